"""The uptake and retention at which a needle exchange ends needle sharing (Coronado et al.)."""

from decide.problems.needle_exchange._problem import NeedleExchange

__all__ = ["NeedleExchange"]
