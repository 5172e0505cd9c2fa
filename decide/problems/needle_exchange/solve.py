"""The needle-exchange decision in numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from decide.contract import Problem
from decide.core import Array, Batch, Run
from decide.problems.needle_exchange import _draws, _model
from decide.problems.needle_exchange._costs import Levers, uptake_needed
from decide.problems.needle_exchange._model import Rates
from decide.solvers.returns import SATURATION
from decide.uncertainty import Appraisal, Inputs, Payoffs, appraise, best_of, tail_of

_NEARBY = [[0.5, 1], [1.5, 1], [1, 0.5], [1, 1.5]]


@dataclass(frozen=True, kw_only=True)
class Solution:
    """Thresholds and long-run states are formulas in these rates, so they are not listed."""

    levers: Levers
    drawn: Rates
    """Today's rates in each draw."""
    plan: Rates
    spend: float
    least_cost: float | None
    """Of reaching the target at the central inputs; None if it is out of reach."""
    drawn_least_cost: Array
    chances: Mapping[str, float]
    chance_of_meeting: float
    months: Array
    paths: dict[str, Array]
    """The "present" course over the months, and the "plan" if it differs."""
    appraisal: Appraisal


def solve(problem: Problem, run: Run) -> Solution:
    settings, inputs = problem.settings, Inputs(problem, run)
    budget, years, target = settings["budget"], settings["horizon_years"], settings["target"]
    run.tell("Finding the best plan")
    levers, drawn = (_draws.levers_of(settings, each) for each in (problem.values, inputs.draws))
    cheapest = levers.cheapest(target)
    least_cost = None if cheapest is None else float(levers.spending(cheapest).total)
    must_meet = least_cost is not None and (budget is None or least_cost <= budget)
    if budget is None:
        plan = cheapest or levers.now
    else:
        plan = levers.best_within(budget, years, target if must_meet else None, run)
    money = float(levers.spending(plan).total) if budget is None else budget
    # The plan for the central inputs, plans near it, and a wide choice of others, of which the first is uptake alone.
    own = levers.efforts_of(plan)
    efforts = np.vstack([own, own * _NEARBY, _draws.effort_grid(4)]).clip(0, SATURATION)
    menu = run.over_sets(partial(_draws.sharing_averted, settings, efforts, money), inputs.draws)
    chosen = 0
    if budget:
        central = levers.affordable(efforts[:, 0], efforts[:, 1], budget)
        meeting = (central.q > uptake_needed(central, target)) | (not must_meet)
        allowed = np.union1d(0, np.flatnonzero(meeting))
        if chosen := int(allowed[best_of(menu[allowed], tail_of(settings))]):
            plan = levers.now._replace(**{name: float(getattr(central, name)[chosen]) for name in ("q", "p2", "p3")})

    def standing(sets: Batch) -> list[str]:
        costs = _draws.reachability(_draws.levers_of(settings, sets), target)[1]
        return ["met" if cost == 0 else "within reach" if np.isfinite(cost) else "out of reach" for cost in costs]

    payoffs = Payoffs(
        plan=menu[chosen],
        rivals={"present": 0 * menu[0], "uptake_only": menu[1 + len(_NEARBY)]},
        menu=np.vstack([menu[chosen], menu]),
        result=lambda sets: _draws.sharing_averted(settings, efforts[[chosen]], money, sets)[0],
        choice=standing,
    )
    chances, costs = _draws.reachability(drawn, target)
    months = np.unique(np.append(np.arange(0.0, 12 * years), 12 * years))
    courses = {"present": levers.now, **({} if plan == levers.now else {"plan": plan})}
    return Solution(
        levers=levers,
        drawn=drawn.now,
        plan=plan,
        spend=float(levers.spending(plan).total),
        least_cost=least_cost,
        drawn_least_cost=costs[:0] if least_cost is None else costs,
        chances=chances,
        chance_of_meeting=_draws.chance_of_meeting(drawn, efforts[chosen], money, target),
        months=months,
        paths={name: _model.trajectory(rates, levers.start, months) for name, rates in courses.items()},
        appraisal=appraise(inputs, payoffs),
    )
