"""Deaths averted in each region, on the individual model's product of one factor a program.

Deaths are close to linear in each coverage: 1 - e*c. The slope e comes from the model's exact means, and with a
region's own coverage gives that region's reach. Regions differ in their deaths, people at risk, coverage and costs.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, Batch, Run
from decide.models.individual import spending
from decide.models.individual.services import COVERAGES, PROGRAMS, SITES
from decide.problems.regional._parameters import MODEL_CHANCES
from decide.solvers.allocation import Response
from decide.solvers.compiled import compiled
from decide.solvers.many_budgets import Tangent
from decide.uncertainty import AHEAD

_REGIONS_A_TASK = 200
_MOST_EXCHANGES = 40
_SIZE = len(PROGRAMS)


def slopes(sets: Batch) -> Array:
    """e, as [program, set]."""
    p = {**sets, **{name: np.full(len(sets["daily_share"]), value) for name, value in MODEL_CHANCES.items()}}
    found = []
    for name, ceiling in zip(COVERAGES, np.maximum(spending.coverage_range(p)[1].T, 0.01), strict=True):
        none, full = (spending.deaths({**p, name: level}) for level in (0 * ceiling, ceiling))
        found.append(np.clip((1 - full / np.maximum(none, 1e-300)) / ceiling, 0, 1))
    return np.array(found)


def response(sets: Batch, slope: Array, deaths: Array, all_drugs: bool, local: Mapping[str, Array]) -> Response:
    """With `base` as [set, region], and `reach` and `scale` as [set, region, program]."""
    p = {name: values[:, None] for name, values in sets.items()}
    base = deaths * (p["opioid_share"] if all_drugs else 1 + 0 * p["opioid_share"])
    p["people"] = np.where(np.isnan(local["people"]), np.maximum(base / p["deaths_per_person"], 1e-6), local["people"])
    p |= {name: np.where(np.isnan(local[name]), p[name], local[name]) for name in COVERAGES}
    (now, ceiling), e = spending.coverage_range(p), slope.T[:, None, :]
    scale = spending.scales(p) * np.nan_to_num(local["cost_index"], nan=1.0)[:, None]
    reach = e * (ceiling - now) / np.maximum(1 - e * now, 1e-12) * (scale > 0)
    return Response(base * p[AHEAD.name], np.minimum(reach, 1 - 1e-9), np.where(scale > 0, scale, 1.0))


class Mixes:
    """Each region's best mix of programs for its money, judged by a weighted mean over the draws."""

    def __init__(self, drawn: Response, allowed: NDArray[np.intp], site_cost: Array, run: Run) -> None:
        self.base, self.reach, self.scale = (np.ascontiguousarray(np.swapaxes(each, 0, 1)) for each in drawn)
        self.allowed, self.site_cost, self.run = allowed, site_cost, run

    def best(self, weights: Array, divisible: Array, sites: Array) -> tuple[Array, Array, Array]:
        """The spending, its weighted gain, and that gain's slope in each program. `weights` is [region, draw]."""
        columns = (self.base * weights, self.reach, self.scale, divisible, sites * self.site_cost)
        parts = [[each[n : n + _REGIONS_A_TASK] for each in columns] for n in range(0, len(sites), _REGIONS_A_TASK)]
        spend, gain, slope = map(np.concatenate, zip(*self.run.map(partial(_task, self.allowed), parts), strict=True))
        return spend, gain, slope

    def tangent(self, weights: Array, divisible: Array, sites: Array) -> Tangent:
        """Gain is concave in all the spends, so this plane is above it even if the mix is not quite the best."""
        spend, gain, slope = self.best(weights, divisible, sites)
        intercept = np.maximum(gain - (slope * spend).sum(axis=1), 0)
        return Tangent(gain, intercept, slope[:, self.allowed].max(axis=1), slope[:, SITES] * self.site_cost)


def _task(allowed: NDArray[np.intp], columns: list[Array]) -> tuple[Array, Array, Array]:
    return _best_mixes(allowed, columns[0], columns[1], columns[2], columns[3], columns[4])


@compiled
def _measure(base: Array, reach: Array, scale: Array, spend: Array, slope: Array, curve: Array) -> float:
    """One region's gain. Fills in its slopes, and the second derivatives of its loss."""
    gain, pull = 0.0, np.zeros(_SIZE)
    slope[:], curve[:] = 0.0, 0.0
    for d in range(len(base)):
        left = base[d]
        for k in range(_SIZE):
            rest = reach[d, k] * (np.exp(-spend[k] / scale[d, k]) if spend[k] > 0 else 1.0)
            factor = 1 - reach[d, k] + rest
            left *= factor
            pull[k] = rest / (scale[d, k] * factor)
        gain += base[d] - left
        for k in range(_SIZE):
            slope[k] += left * pull[k]
            for j in range(_SIZE):
                curve[k, j] += left * pull[k] * (1 / scale[d, k] if j == k else pull[j])
    return gain


@compiled
def _best_mixes(
    allowed: NDArray[np.intp], base: Array, reach: Array, scale: Array, divisible: Array, on_sites: Array
) -> tuple[Array, Array, Array]:
    """Newton steps that move money from the flattest program to the steepest, halved until they gain."""
    spends, gains, slopes = np.zeros((len(base), _SIZE)), np.zeros(len(base)), np.zeros((len(base), _SIZE))
    curve, trial_slope, trial_curve = np.zeros((_SIZE, _SIZE)), np.zeros(_SIZE), np.zeros((_SIZE, _SIZE))
    for r in range(len(base)):
        spend, slope = spends[r], slopes[r]
        spend[allowed[0]], spend[SITES] = divisible[r], on_sites[r]
        gain = _measure(base[r], reach[r], scale[r], spend, slope, curve)
        for _ in range(_MOST_EXCHANGES):
            to, away = allowed[0], -1
            for k in allowed:
                to = k if slope[k] > slope[to] else to
                away = k if spend[k] > 0 and (away < 0 or slope[k] < slope[away]) else away
            if away < 0 or (slope[to] - slope[away]) * spend[away] <= 1e-6 * gain:
                break
            bend = curve[to, to] + curve[away, away] - 2 * curve[to, away]
            step = min((slope[to] - slope[away]) / max(bend, 1e-300), spend[away])
            found, trial = gain, spend.copy()
            while found <= gain and step > 1e-9 * divisible[r]:
                trial[to], trial[away] = spend[to] + step, spend[away] - step
                found = _measure(base[r], reach[r], scale[r], trial, trial_slope, trial_curve)
                step /= 2
            if found <= gain:
                break
            gain, spend[:], slope[:], curve[:] = found, trial, trial_slope, trial_curve
        gains[r] = gain
    return spends, gains, slopes
