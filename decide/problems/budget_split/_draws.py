"""The budget split under uncertain inputs.

An exact solution for every draw would take minutes. A large cohort moves almost as its means do, so draws are
scored on those: at the defaults, within 0.1% of the exact chain. The policies on offer are this year's splits
followed by the central policy, and most prevention for some years followed by least.
"""

import math
from typing import NamedTuple

import numpy as np

from decide.core import Array, Batch
from decide.problems.budget_split import _model
from decide.problems.budget_split._exact import Policy
from decide.uncertainty import WORST_SHARE, Appraisal, Inputs, Payoffs, appraise, best_of

_MOST_YEARS = 250
_SWITCH_YEARS = (0, 1, 2, 4, 7, 11, 16, 24, 40, _MOST_YEARS)


def mean_costs(policy: Policy, sets: Batch, schedules: Array, spending: float = 1.0) -> Array:
    """Discounted cost a person, as [schedule, set]. A schedule has a split for each year, or NaN to follow `policy`."""
    model, p = policy.model, sets
    size, power = model.cohort, 0.5 if model.impact_shape == "sqrt" else 1.0
    susceptible, access = (p[name] + np.zeros((len(schedules), 1)) for name in ("susceptible_share", "access_share"))
    total, discount, splits = 0 * access, p["discount_factor"], np.array(model.shares)
    years = min(_MOST_YEARS, math.ceil(math.log(1e-4) / math.log(min(discount.max(), 0.9999))))
    for year in range(years):
        third = np.clip(np.rint(size * (1 - susceptible - access)), 0, size).astype(int)
        first = np.minimum(np.rint(size * susceptible).astype(int), size - third)
        chosen = splits[policy.solution.actions[third * (size + 1) - third * (third - 1) // 2 + first]]
        share = np.where(np.isnan(schedules[:, [year]]), chosen, schedules[:, [year]])
        gaining = susceptible * -np.expm1(-_model.access_pressure(p, access))
        new = gaining * (1 - spending * p["prevention_impact"] * share**power)
        deaths = access * _model.death_chance(p) * (1 - spending * p["mitigation_impact"] * (1 - share) ** power)
        charged = deaths if model.death_cost == "once" else np.maximum(1 - susceptible - access, 0)
        cost = p["cost_per_disorder"] * _model.disorder_share(p) * access + p["cost_per_death"] * charged
        total += cost * discount**year / (1 if year < years - 1 else 1 - np.minimum(discount, 0.9999))
        susceptible, access = susceptible - new, access + new - deaths
    return total


def _schedules(policy: Policy) -> Array:
    """The policy itself, then the others on offer."""
    shares, years = policy.model.shares, np.arange(_MOST_YEARS)
    some = np.unique(np.array(shares)[np.linspace(0, len(shares) - 1, 11).round().astype(int)])
    this_year = [np.where(years == 0, share, np.nan) for share in some]
    switching = [np.where(years < switch, shares[0], shares[-1]) for switch in _SWITCH_YEARS]
    steady = [np.full(_MOST_YEARS, share) for share in some[1:-1]]
    return np.array([np.full(_MOST_YEARS, np.nan), *this_year, *switching, *steady])


class Drawn(NamedTuple):
    """The policy's cost per cohort in each draw, and this year's split under the policies that do best across them."""

    cost: Array
    on_average: float
    cautious: float
    is_close: bool
    appraisal: Appraisal


def across_draws(policy: Policy, inputs: Inputs) -> Drawn:
    schedules, even = _schedules(policy), np.full((1, _MOST_YEARS), 0.5)
    now = np.where(np.isnan(schedules[:, 0]), policy.advice, schedules[:, 0])

    def saved(sets: Batch, chosen: Array = schedules) -> Array:
        return np.asarray(sets["population"] * (mean_costs(policy, sets, even, 0) - mean_costs(policy, sets, chosen)))

    menu = inputs.run.over_sets(saved, inputs.draws)
    payoffs = Payoffs(
        plan=menu[0],
        rivals={"present": 0 * menu[0], "even": saved(inputs.draws, even)[0]},
        menu=menu,
        result=lambda sets: saved(sets, schedules[:1])[0],
        choice=lambda sets: now[saved(sets).argmax(axis=0)].tolist(),
    )
    on_average, cautious = now[best_of(menu, 1)], now[best_of(menu, WORST_SHARE)]
    is_close = on_average != policy.advice and menu.mean(axis=1).max() > 1.002 * menu[0].mean()
    cost = policy.model.cohort * mean_costs(policy, inputs.draws, schedules[:1])[0]
    return Drawn(cost, on_average, cautious, is_close, appraise(inputs, payoffs))
