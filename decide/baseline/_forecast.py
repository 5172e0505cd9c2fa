"""The counts to expect in the years ahead."""

from collections.abc import Sequence

import numpy as np
from scipy.special import digamma, ndtr, polygamma

from decide.core import Array, Level

_SHARES = np.array([[0.05], [0.95]])


def count_ranges(levels: Sequence[Level], ahead: int = 0) -> Array:
    """Each place's 90% interval for the count `ahead` years after its next one, as [place, 2].

    The level is log-normal, and as likely to rise as to fall from its expected value. A Poisson count is k or less
    when a gamma variable of shape k + 1 exceeds the level, and the log of that variable is close to normal.
    """
    deaths = np.array([each.deaths for each in levels])
    variance = np.array([each.spread**2 + each.change(each.year + ahead) ** 2 for each in levels])
    center = np.log(deaths) - np.array([each.spread for each in levels]) ** 2 / 2
    below, within = np.full((2, len(levels)), -1.0), np.ceil(deaths * np.exp(3 * np.sqrt(variance)) + 20)
    while (open_ := within - below > 1).any():
        count = np.maximum((below + within) // 2, 0)
        chance = ndtr((digamma(count + 1) - center) / np.sqrt(variance + polygamma(1, count + 1)))
        below, within = np.where(open_ & (chance < _SHARES), count, below), np.where(chance >= _SHARES, count, within)
    return np.column_stack([np.minimum(within[0], deaths), np.maximum(within[1], deaths)])


def forecast_results(level: Level) -> dict[str, float]:
    """For the calendar year after the data, under the names that results have."""
    deaths = float(f"{level.deaths:.6g}")
    low, high = count_ranges([level._replace(deaths=deaths)])[0].tolist()
    return {
        "forecast_deaths": deaths,
        "forecast_deaths_low": low,
        "forecast_deaths_high": high,
        "forecast_year": level.year,
    }
