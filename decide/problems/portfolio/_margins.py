"""What lies just outside a plan: what each application adds to it, and what a little more or less money would do."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.core import Array
from decide.problems.portfolio._choices import SCORED_ROWS
from decide.problems.portfolio._planner import Plan, Planner

_MOST_ENUMERATED = 13
"""With more applications than this to choose among, each draw's best set is chosen greedily."""
_SMALL_CUT = 0.01
_TIE = 0.99
"""Open spending counts for this much of its worth, so that a tie goes to the application."""


class LastMoney(NamedTuple):
    """What each unit of the least productive money in the plan gains: in the objective, and in deaths then or later."""

    gain: float
    deaths: float


class Margins(NamedTuple):
    """What small changes to a plan would do."""

    gains: Array
    """What each application adds to the rest of the plan, as [application, draw]."""
    returns: Array
    """What one more unit of money on each program would gain, on average."""
    last: LastMoney | None
    best_sets: NDArray[np.bool_]
    """The applications that would be chosen if a draw were the truth, as [draw, application]."""


class _Added(NamedTuple):
    """What each application adds to the rest of the plan, as [application, draw]."""

    gain: Array
    deaths: Array


def margins(planner: Planner, plan: Plan) -> Margins:
    """Return the margins of a plan that this planner found."""
    choices = planner.choices
    added = _added_by_each(planner, plan)
    costs = choices.application_costs.sum(axis=(0, 1))

    by_unit = planner.valuation.slopes(plan.x).by_unit
    returns = (by_unit / choices.prices).mean(axis=2) / planner.model.price
    forgone = costs[:, None] * (_TIE * _return_elsewhere(planner, plan, returns))

    last = _last_open_money(planner, plan) or _last_application(planner, plan, added, costs)
    return Margins(
        gains=added.gain,
        returns=returns.mean(axis=0),
        last=last if last and last.gain > 0 else None,
        best_sets=_best_sets(planner, added.gain - forgone, costs),
    )


def _added_by_each(planner: Planner, plan: Plan) -> _Added:
    """Score the plan without each application that it funds, and with each that it does not."""
    entries = np.flatnonzero(planner.choices.whole)

    def switched(number: int) -> Plan:
        if planner.rules.applications[number].program is None:  # It has no effect, so the model need not run.
            return plan
        x = plan.x.copy()
        x[entries[number]] = 1 - x[entries[number]]
        return planner.scored(x)

    others = planner.run.map(switched, range(len(entries)), "Scoring each application" if len(entries) else "")
    sign = np.where(plan.outlay.funded, -1.0, 1.0)[:, None]

    def added_to(objective: str) -> Array:
        figures = np.reshape([other.outcomes.of(objective) for other in others], (len(others), planner.model.size))
        return np.asarray(sign * (figures - plan.outcomes.of(objective)))

    return _Added(gain=added_to(planner.objective), deaths=added_to("deaths"))


def _return_elsewhere(planner: Planner, plan: Plan, returns: Array) -> Array:
    """Return what money gains in each draw if no application gets it, and it goes where open spending does."""
    spending = plan.outlay.open_money[SCORED_ROWS].sum(axis=1)
    if spending.any():
        return np.asarray(returns @ spending / spending.sum())
    return np.asarray(returns[:, planner.choices.open].max(axis=1, initial=0))


def _last_open_money(planner: Planner, plan: Plan) -> LastMoney | None:
    """Find the program that would lose least by a small cut. Money that only a floor keeps there does not count."""
    choices = planner.choices
    candidates = []
    for program in choices.open:
        entries = choices.cost[program].any(axis=0) & ~choices.whole
        floor = planner.rules.floors.get(planner.rules.programs[program], 0)
        if not plan.x[entries].any() or plan.cost[program].max() <= 1.001 * floor:
            continue

        cut = planner.scored(plan.x * (1 - _SMALL_CUT * entries)).outcomes
        saved = _SMALL_CUT * plan.outlay.open_money[program].sum()
        gain_lost = plan.outcomes.of(planner.objective).mean() - cut.of(planner.objective).mean()
        deaths_lost = plan.outcomes.deaths.mean() - cut.deaths.mean()
        candidates.append(LastMoney(gain_lost / saved, deaths_lost / saved))
    return min(candidates, default=None)


def _last_application(planner: Planner, plan: Plan, added: _Added, costs: Array) -> LastMoney | None:
    """Find the funded application that gains least for its money. Required ones count only if there is no other."""
    applications = planner.rules.applications
    scored = [n for n in np.flatnonzero(plan.outlay.funded).tolist() if applications[n].program]
    chosen_freely = [n for n in scored if not planner.rules.must_fund(applications[n])]

    candidates = []
    for n in chosen_freely or scored:
        candidates.append(LastMoney(added.gain[n].mean() / costs[n], added.deaths[n].mean() / costs[n]))
    return min(candidates, default=None)


class _Knapsack(NamedTuple):
    """The sets of applications that can be afforded: rows @ set <= limits, with all the `required` ones in."""

    rows: Array
    limits: Array
    required: NDArray[np.bool_]
    free: NDArray[np.intp]
    """The numbers of those that may be in or out."""


def _best_sets(planner: Planner, net: Array, costs: Array) -> NDArray[np.bool_]:
    """Return, for each draw, the affordable applications with the most `net` gain, as if gains added up."""
    knapsack = _knapsack(planner)
    if len(knapsack.free) <= _MOST_ENUMERATED:
        return _best_of_all_sets(knapsack, net)
    return _greedy_sets(knapsack, net, costs)


def _knapsack(planner: Planner) -> _Knapsack:
    """Beside open spending, only the money limits the applications. Without it, every rule does."""
    choices = planner.choices
    region = planner.region
    if choices.open:
        rows = choices.cash_rows[:, choices.whole]
        limits = choices.cash_limits
    else:
        rows = choices.unit * region.rows
        limits = choices.unit * region.limits

    required = region.lower[choices.whole] > 0
    allowed = region.upper[choices.whole] > 0
    return _Knapsack(rows, limits + 1e-6 * choices.unit, required, free=np.flatnonzero(allowed & ~required))


def _best_of_all_sets(knapsack: _Knapsack, net: Array) -> NDArray[np.bool_]:
    count = len(knapsack.free)
    sets = np.tile(knapsack.required, (2**count, 1))
    digits = np.arange(count)[::-1]
    sets[:, knapsack.free] = (np.arange(2**count)[:, None] >> digits) & 1  # Each row's number, in binary.
    affordable = sets[(sets @ knapsack.rows.T <= knapsack.limits).all(axis=1)]
    return np.asarray(affordable[(affordable.astype(float) @ net).argmax(axis=0)])


def _greedy_sets(knapsack: _Knapsack, net: Array, costs: Array) -> NDArray[np.bool_]:
    """Each draw takes the applications in its own order of gain for the money, and keeps those that fit."""
    free = knapsack.free
    draws = np.arange(net.shape[1])
    sets = np.tile(knapsack.required, (len(draws), 1))
    ranking = free[np.argsort(-net[free] / costs[free, None], axis=0)]

    for candidates in ranking:
        used = sets @ knapsack.rows.T
        used_with_it = used + knapsack.rows[:, candidates].T
        fits = (used_with_it <= np.maximum(knapsack.limits, used)).all(axis=1)
        sets[draws, candidates] = fits & (net[candidates, draws] > 0)
    return sets
