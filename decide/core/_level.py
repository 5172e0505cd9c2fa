"""A place's deaths a year with no new spending, and how sure that is."""

import math
from typing import NamedTuple


class Level(NamedTuple):
    """`deaths` is the number expected in each year after the data, counted as `measure` counts them.

    The three spreads are standard deviations of its logarithm: `spread` for what the data leave open, and `drift` and
    `shock` for one year's change in this place alone and in all places together. `time` is the middle of the last
    period in the data, and `year` is the calendar year after it.
    """

    measure: str
    deaths: float
    spread: float
    drift: float
    shock: float
    time: float
    year: int

    def years_of_change(self, first: float | None, length: float = 1.0) -> float:
        """How many years' changes lie between the data and the average of `length` years that begin with `first`."""
        whole = max(length, 1.0)
        within = (whole - 1) * (2 * whole - 1) / (6 * whole)
        return max((first or self.year) + 0.5 - self.time, 0.5) + within

    def change(self, first: float | None, length: float = 1.0) -> float:
        """The spread that those changes add."""
        return math.hypot(self.drift, self.shock) * math.sqrt(self.years_of_change(first, length))
