"""A place's level of deaths and its forecast: the one estimate that every kind plans on."""

from decide.baseline._doubts import doubts, out_of_date
from decide.baseline._estimate import Estimate, deaths_measure, estimates, summed
from decide.baseline._forecast import count_ranges, forecast_results

__all__ = [
    "Estimate", "count_ranges", "deaths_measure", "doubts", "estimates", "forecast_results", "out_of_date", "summed",
]  # fmt: skip
