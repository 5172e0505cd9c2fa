"""One budget divided among a state's counties and the scale-up programs."""
