"""One budget divided among a state's counties and the scale-up programmes."""

from decide.problems.regional._problem import Regional

__all__ = ["Regional"]
