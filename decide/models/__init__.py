"""Models that more than one kind is built on."""
