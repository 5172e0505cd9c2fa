"""The catalog of programs, with their costs and effects. A kind states no cost of its own."""

from decide.programs._program import Program, kit_year_cost

__all__ = ["Program", "kit_year_cost"]
