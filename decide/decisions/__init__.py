"""Solving a problem of any kind, and adding what every decision has: its inputs, its fit and its resolution."""

from decide.decisions._assembly import decision_for, fit_of

__all__ = ["decision_for", "fit_of"]
