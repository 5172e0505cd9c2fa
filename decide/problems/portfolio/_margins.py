"""What lies just outside a plan: the order in which programs enter, and what an unfunded one would need."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, Run
from decide.models.cohort.model import Model
from decide.problems.portfolio._planner import Plan, Planner
from decide.problems.portfolio._rules import Rules
from decide.solvers.concave import Region, climb

_MOST_FOR_A_DEATH = 300_000
"""The ladder ends at this budget for each yearly death."""
_MOST_ENUMERATED, _LAST_PART, _TIE = 13, 0.01, 0.99


class Rung(NamedTuple):
    """The level yearly budget at which a program first gets money, and what a further unit of money then gains."""

    program: int
    budget: float
    gain: float


class LastMoney(NamedTuple):
    """What each unit of the least productive money in the plan gains: in the objective, and in deaths then or later."""

    gain: float
    deaths: float


class Margins(NamedTuple):
    """`gains` is what each application adds to the rest of the plan, as [application, draw].

    `returns` is what one more unit of money on each program would gain, on average. `best_sets` has each draw's choice.
    """

    gains: Array
    deaths: Array
    returns: Array
    last: LastMoney | None
    best_sets: NDArray[np.bool_]


def _level(rules: Rules, budget: float) -> Rules:
    """Every program that is allowed, with no other rule."""
    plain = Rules(rules.programs, np.full(len(rules.money), budget), rules.useful, rules.currency, level=True)
    return plain._replace(ruled_out=rules.ruled_out, inflation=rules.inflation)


def ladder(model: Model, center: Model, rules: Rules, objective: str, run: Run) -> Iterator[Rung]:
    """A program enters when the first unit of money on it gains as much as one more on those that are already in."""
    from scipy.optimize import brentq

    deaths = float(center.baseline[0])
    planner = Planner(model, center, _level(rules, 1e4 * deaths), objective, run)
    unit, programs = planner.choices.unit, planner.choices.open
    if not programs:
        return
    entered, point = np.zeros(len(programs), dtype=bool), planner.at(np.zeros(len(programs)))

    def lead(log_budget: float) -> float:
        """How far the best program outside is ahead of those inside."""
        nonlocal point
        money = np.exp([log_budget]) / unit
        within = Region(np.ones((1, len(entered))), money, 0.0 * entered, money * entered, ~np.ones_like(entered))
        shares = np.where(entered, point.x + 1e-6, 0)
        point = climb(planner.at, within, money * shares / shares.sum(), run, 1e-4)
        return float(np.log(max(point.slope[~entered].max(), 1e-300) / max(point.slope[entered].max(), 1e-300)))

    budget, reached = 0.0, np.log(100 * deaths)
    while (outside := np.where(entered, 0, point.slope)).max() > 0:
        entered[best := int(outside.argmax())] = True
        yield Rung(programs[best], budget, float(outside[best]) / unit / len(rules.money))
        if entered.all():
            return
        known = cache(lead)
        while known(reached) < 0 and known(reached + 0.6) < 0:
            if (reached := reached + 0.6) > np.log(_MOST_FOR_A_DEATH * deaths):
                return
        reached = brentq(known, reached, reached + 0.6, xtol=0.01) if known(reached) < 0 else reached
        budget = float(f"{np.exp(reached):.2g}")
        lead(reached)


def margins(planner: Planner, plan: Plan) -> Margins:
    choices, objective = planner.choices, planner.objective
    entries, own = np.flatnonzero(choices.whole), plan.outcomes
    toggled = [np.where(np.arange(len(plan.x)) == entry, 1 - plan.x, plan.x) for entry in entries]
    others = [
        each.outcomes for each in planner.run.map(planner.scored, toggled, "Scoring each application" * bool(toggled))
    ]
    sign, shape = (1 - 2 * plan.x[entries])[:, None], (len(entries), planner.model.size)
    gains, deaths = (
        sign * (np.reshape([each.of(x) for each in others], shape) - own.of(x)) for x in (objective, "deaths")
    )
    by_unit = planner.valuation.slopes(plan.x).by_unit
    returns = (by_unit / choices.prices).mean(axis=2) / planner.model.price
    costs = choices.cost[..., entries].sum(axis=(0, 1))
    # Money that an application does not get goes where the plan's open spending does. A tie goes to the application.
    spending = (choices.cost[:-1] @ (plan.x * ~choices.whole)).sum(axis=1)
    elsewhere = (
        returns @ spending / spending.sum() if spending.any() else returns[:, choices.open].max(axis=1, initial=0)
    )
    elsewhere = _TIE * elsewhere
    best_sets = _best_sets(planner, gains - costs[:, None] * elsewhere, costs)
    last = _last_open_money(planner, plan)
    chosen = [n for n, each in enumerate(choices.rules.applications) if plan.x[entries[n]] and each.program]
    chosen = [n for n in chosen if not choices.rules.must_fund(choices.rules.applications[n])] or chosen
    if last is None and chosen:
        last = min(LastMoney(gains[n].mean() / costs[n], deaths[n].mean() / costs[n]) for n in chosen)
    return Margins(gains, deaths, returns.mean(axis=0), last if last and last.gain > 0 else None, best_sets)


def _last_open_money(planner: Planner, plan: Plan) -> LastMoney | None:
    """From the program that would lose least by a small cut. Money that only a floor keeps there does not count."""
    choices, found = planner.choices, []
    for k in choices.open:
        own = choices.cost[k].any(axis=0) & ~choices.whole
        if plan.x[own].any() and plan.cost[k].max() > 1.001 * choices.rules.floors.get(choices.rules.programs[k], 0):
            less = planner.scored(plan.x * (1 - _LAST_PART * own))
            lost = (plan.outcomes.of(x).mean() - less.outcomes.of(x).mean() for x in (planner.objective, "deaths"))
            found.append(LastMoney(*(each / (_LAST_PART * (choices.cost @ (plan.x * own)).sum()) for each in lost)))
    return min(found, default=None)


def _best_sets(planner: Planner, net: Array, costs: Array) -> NDArray[np.bool_]:
    """For each draw, the affordable applications with most `net` gain, as if gains added up. Many are chosen
    greedily."""
    choices, region = planner.choices, planner.region
    rows, limits = choices.cash_rows[:, choices.whole], choices.cash_limits
    if not choices.open:
        rows, limits = choices.unit * region.rows, choices.unit * region.limits
    must, allowed = region.lower[choices.whole] > 0, region.upper[choices.whole] > 0
    free, limits = np.flatnonzero(allowed & ~must), limits + 1e-6 * choices.unit
    if len(free) <= _MOST_ENUMERATED:
        sets = np.tile(must, (2 ** len(free), 1))
        sets[:, free] = list(product((False, True), repeat=len(free)))
        sets = sets[(sets @ rows.T <= limits).all(axis=1)]
        return np.asarray(sets[(sets @ net).argmax(axis=0)])
    sets, draws = np.tile(must, (net.shape[1], 1)), np.arange(net.shape[1])
    for entry in free[np.argsort(-net[free] / costs[free, None], axis=0)]:
        fits = (sets @ rows.T + rows[:, entry].T <= np.maximum(limits, sets @ rows.T)).all(axis=1)
        sets[draws, entry] = fits & (net[entry, draws] > 0)
    return sets
