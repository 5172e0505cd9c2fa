"""The level behind a series of counts, when its logarithm drifts as a random walk.

The level's distribution is carried on a grid, so zeros and counts known only as a range are handled exactly.
Many series are filtered at once.
"""

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln, xlogy

from decide.core import Array

_CELLS = 400


def grid_for(largest: float, smallest: float = 0.02) -> Array:
    """Evenly spaced logs of the level, wide enough for counts in this range."""
    return np.linspace(np.log(smallest), np.log(6 * largest + 60), _CELLS)


def chance_of(low: Array, high: Array, means: Array) -> Array:
    """The Poisson chance of a count from `low` to `high`, as [series, cell], up to a factor. NaN says nothing."""
    low, high = low[:, None], high[:, None]
    logs = xlogy(low, means) - means - gammaln(low + 1)
    exact = np.exp(logs - logs.max(axis=1, keepdims=True))
    first = np.maximum(low, 1e-12)
    below = np.where(low > 0, gammainc(first, means), 1) - gammainc(high + 1, means)
    above = gammaincc(high + 1, means) - np.where(low > 0, gammaincc(first, means), 0)
    return np.asarray(np.nan_to_num(np.where(low == high, exact, np.where(means > high, above, below)), nan=1.0))


def drifted(belief: Array, grid: Array, mean: float, spread: float) -> Array:
    """After a step of the walk. One step in a thousand is of any size, so that a break in a series is followed."""
    moves = np.exp(-0.5 * ((grid - grid[:, None] - mean) / max(spread, grid[1] - grid[0])) ** 2)
    moves = 0.999 * moves / np.maximum(moves.sum(axis=1, keepdims=True), 1e-300) + 0.001 / len(grid)
    return np.asarray(np.einsum("sa,ab->sb", belief, moves))


def normalised(belief: Array) -> Array:
    belief = np.maximum(belief, 1e-300)
    return np.asarray(belief / belief.sum(axis=-1, keepdims=True))


def quantiles(belief: Array, grid: Array, shares: Array) -> Array:
    """Of the log level, for one series."""
    return np.asarray(np.interp(shares, np.cumsum(belief) - belief / 2, grid))


def count_quantile(belief: Array, grid: Array, share: float) -> float:
    """The least count that a Poisson draw at this uncertain level stays within with chance `share`."""
    low, high = -1, int(3 * np.exp(grid[-1]))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if belief @ gammaincc(middle + 1, np.exp(grid)) >= share else (middle, high)
    return float(high)
