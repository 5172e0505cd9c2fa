"""Fitting any kind of problem to a place's observations."""
