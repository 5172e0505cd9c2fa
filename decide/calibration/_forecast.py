"""Next year's deaths with no new spending, from the counts alone.

The level of deaths drifts from year to year, and each count is a Poisson draw around it. Where the file has many
places, the level also moves as they all did over the last three years.
"""

from collections.abc import Mapping

import numpy as np

from decide.calibration._selection import Selection
from decide.core import DRIFT, Observation
from decide.solvers import levels

_BROADEST_FIRST = ("overdose_deaths", "opioid_deaths")
_YEARS_BACK, _GROWTH_YEARS = 8, 3


def forecast(selection: Selection, growth: Mapping[tuple[str, int], float]) -> dict[str, float]:
    """Results for the calendar year after the last one fitted to; none if no deaths were."""
    measures = [each.measure for each in selection.used if each.measure.endswith("_deaths")]
    measure = next((name for name in _BROADEST_FIRST if name in measures), measures[0] if measures else None)
    if measure is None or (measure not in _BROADEST_FIRST and len(set(measures)) > 1):
        return {}
    last = max((each for each in selection.used if each.measure == measure), key=lambda each: each.end)
    series = [
        o for o in selection.shown if o.measure == measure and last.closes - _YEARS_BACK < o.closes <= last.closes
    ]
    recent = [growth[key] for back in range(_GROWTH_YEARS) if (key := (measure, last.end.year - back)) in growth]
    return next_year(series, sum(recent) / max(len(recent), 1))


def next_year(series: list[Observation], growth: float) -> dict[str, float]:
    ranges = np.array([each.count_range for each in series])
    yearly = ranges / np.array([[each.years] for each in series])
    grid = levels.grid_for(yearly.max(), max(0.02, yearly.min() / 6))
    middles = [(each.opens + each.closes) / 2 for each in series]
    year = series[-1].end.year + 1
    # Before any count, the square root of the level is even, which keeps a run of zeros from meaning none ever.
    belief = np.exp(grid / 2)[None]
    for each, (low, high), gap in zip(series, ranges, np.diff([*middles, year + 0.5]), strict=True):
        belief = levels.normalised(
            belief * levels.chance_of(np.array([low]), np.array([high]), each.years * np.exp(grid))
        )
        belief = levels.drifted(belief, grid, growth * gap, DRIFT * np.sqrt(abs(gap)))
    level = levels.normalised(belief)[0]
    middle = float(np.exp(levels.quantiles(level, grid, np.array(0.5))))
    low, high = (levels.count_quantile(level, grid, share) for share in (0.05, 0.95))
    return {
        "forecast_deaths": float(f"{middle:.5g}"),
        "forecast_deaths_low": min(low, middle),
        "forecast_deaths_high": max(high, middle),
        "forecast_year": year,
    }
