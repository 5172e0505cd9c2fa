"""The level of deaths behind the counts of a group of places, such as the counties of a state.

A count is a Poisson draw around its place's level. Each year the log of the level takes two normal steps: a shock that
all the places share, and a drift of its own. The other places' counts show what the shock was, so a place's earlier
years still say a good deal about its present. A place starts near its group's death rate, if populations are known.

The log level is carried as a normal distribution (assumed-density filtering). Each update is integrated numerically, so
zeros and counts known only as a range need no special treatment. docs/forecast.md says how the constants were set.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc, wrightomega

from decide.core import Array

DRIFT, SHOCK = 0.10, 0.20
MOMENTUM = 1 / 3
"""The share of a group's last growth that carries into the next year. One or two places show too little of it."""

_FEWEST_FOR_MOMENTUM = 3
_USUAL_RATE, _BETWEEN_GROUPS, _WITHIN_GROUP = 20e-5, 0.75, 0.5
_WITHOUT_POPULATION = 2.0
_NODES = np.linspace(0, 1, 64)


class Counts(NamedTuple):
    """The least and the most of each count, and the years that it covers, as [period, place]. NaN is no figure."""

    middles: Array
    low: Array
    high: Array
    years: Array
    population: Array


class Filtered(NamedTuple):
    """`path` is the expected level after each period, as [period, place]. `ahead` is that for the years to come."""

    path: Array
    ahead: Array
    variance: Array


def filtered(counts: Counts) -> Filtered:
    yearly = (counts.low + counts.high) / 2 / counts.years
    mean, variance = np.full((2, len(counts.population)), np.nan)
    path, index = [], [0.0]
    for now, gap in enumerate(np.diff(counts.middles, prepend=counts.middles[0])):
        if now:
            both = ~np.isnan(yearly[now - 1] + yearly[now])
            before, after = np.where(both, yearly[now - 1 : now + 1], 0)
            parts = np.array([before, after, ((before + after) / 2) ** 2])
            whole = parts.sum(axis=1, keepdims=True)
            shock, seen = _shock(whole - parts, gap)
            mean, variance = mean + shock, variance + (DRIFT**2 + (1 - seen) * SHOCK**2) * gap
            index.append(index[-1] + float(_shock(whole, gap)[0][0]) * (both.sum() >= _FEWEST_FOR_MOMENTUM))
        known = ~np.isnan(yearly[now])
        if (starting := np.isnan(mean) & (known | (now == len(yearly) - 1))).any():
            mean, variance = np.where(starting, _prior(counts, now), (mean, variance))
        figures = (mean, variance, counts.low[now], counts.high[now], counts.years[now])
        mean[known], variance[known] = _updated(*(each[known, None] for each in figures))
        path.append(np.exp(mean + variance / 2))
    # Less than a year of data shows the seasons and the lag in reporting, not growth.
    growth = index[-1] - np.interp(counts.middles[-1] - 1 + 1e-9, counts.middles, index, left=index[-1])
    return Filtered(np.array(path), path[-1] * np.exp(MOMENTUM * growth), variance)


def _shock(sums: Array, gap: float) -> tuple[Array, Array]:
    """The shock that some places show, and the share of its variance that this settles.

    `sums` has their deaths a year before and after it, and the sum of each place's square.
    """
    before, after, squares = np.maximum(sums, 0) + 1e-9
    noise = 1 / before + 1 / after + DRIFT**2 * gap * squares / ((before + after) / 2) ** 2
    seen = SHOCK**2 * gap / (SHOCK**2 * gap + noise)
    return seen * np.log((after + 0.5) / (before + 0.5)), seen


def _prior(counts: Counts, now: int) -> tuple[Array, Array]:
    """Each place's log level before its own first count: near the other places' rates, or else only loosely known."""
    low, high, people = counts.low[now] / counts.years[now], counts.high[now] / counts.years[now], counts.population
    usual, rate = 1 / _BETWEEN_GROUPS**2, np.full(len(people), _USUAL_RATE)
    for _ in range(8):
        # A hidden count is as near the others' rate as its range allows. No place weighs more than a few small ones.
        rates = np.nan_to_num(np.clip(rate * people, low, high) / people)
        weights = np.where(np.isnan(low + people), 0, 1 / (_WITHIN_GROUP**2 + 1 / (rate * people)))
        known = usual + weights.sum() - weights
        rate = (usual * _USUAL_RATE + weights @ rates - weights * rates) / known
    loose = np.isnan(people)
    mean = np.where(loose, np.log(np.maximum((low + high) / 2, 1)), np.log(rate * people) - _WITHIN_GROUP**2 / 2)
    return mean, np.where(loose, _WITHOUT_POPULATION**2, _WITHIN_GROUP**2 + 1 / known)


def _updated(mean: Array, variance: Array, low: Array, high: Array, years: Array) -> tuple[Array, Array]:
    """The normal distribution with the posterior's mean level and its variance of the log. Arguments are columns."""

    def end(count: Array, spreads: float) -> Array:
        """So many spreads from the posterior's mode, had this been the count."""
        pull = wrightomega(mean + variance * count + np.log(variance * years)).real
        return np.asarray(mean + variance * count - pull + spreads * np.sqrt(variance / (1 + pull)))

    first = end(low, -7)
    logs = first + (end(high, 6) - first) * _NODES
    expected = years * np.exp(logs)
    fit = low * logs - expected
    hidden = (low < high)[:, 0]
    fit[hidden] = _log_chance_between(low[hidden], high[hidden], expected[hidden])
    fit -= (logs - mean) ** 2 / (2 * variance)
    weights = np.exp(fit - fit.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    spread = (weights * (logs - (weights * logs).sum(axis=1, keepdims=True)) ** 2).sum(axis=1)
    return np.log((weights * np.exp(logs)).sum(axis=1)) - spread / 2, spread


def _log_chance_between(low: Array, high: Array, expected: Array) -> Array:
    """Of a Poisson count, from whichever tail keeps its precision. Far outside the range it is the nearer end's."""
    first = np.maximum(low, 1e-12)
    below = np.where(low > 0, gammainc(first, expected), 1) - gammainc(high + 1, expected)
    above = gammaincc(high + 1, expected) - np.where(low > 0, gammaincc(first, expected), 0)
    chance, nearer = np.where(expected > high, above, below), np.clip(expected, first, np.maximum(high, first))
    far = nearer * np.log(expected / nearer) - expected + nearer
    return np.where(chance > 1e-250, np.log(np.maximum(chance, 1e-250)), np.minimum(far, np.log(1e-250)))
