"""Overdose prevention sites against referral to treatment (King, Terdiman and Radunskaya 2023)."""

from decide.problems.prevention_site._problem import PreventionSite

__all__ = ["PreventionSite"]
