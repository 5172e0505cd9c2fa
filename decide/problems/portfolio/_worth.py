"""What each application and each program does for its money in one plan. The chart of awards is ranked by it."""

from typing import NamedTuple

import numpy as np

from decide.core import Array
from decide.problems.portfolio._margins import Margins
from decide.problems.portfolio._planner import Plan, Planner


class Worth(NamedTuple):
    """The objective's mean gain for each unit of money."""

    applications: Array
    """What each adds to the rest of the plan."""
    programs: Array
    """What each one's open spending adds to the rest of the plan. If it has none, what its first money would add."""


def worth_in(planner: Planner, plan: Plan, around: Margins | None) -> Worth:
    """Return the worth of everything in this plan or beside it. `around` has the plan's margins, if they are known."""
    costs = planner.choices.application_costs.sum(axis=(0, 1))
    if around:
        gains = around.gains.mean(axis=1)
        first_money = around.returns
    else:
        gains = np.array([_added_by_application(planner, plan, number) for number in range(len(costs))])
        first_money = _returns_on_more_money(planner, plan)

    programs = first_money.copy()
    open_totals = plan.outlay.open_money.sum(axis=1)
    for row in range(len(programs)):
        if open_totals[row] > 0:
            programs[row] = _added_by_open_spending(planner, plan, row) / open_totals[row]

    has_a_cost = costs > 0  # An application that begins after the plan ends has none.
    return Worth(applications=np.divide(gains, costs, out=np.zeros(len(costs)), where=has_a_cost), programs=programs)


def _added_by_application(planner: Planner, plan: Plan, number: int) -> float:
    if planner.rules.applications[number].program is None:
        return 0.0
    sign = -1.0 if plan.outlay.funded[number] else 1.0
    money = plan.cost + sign * planner.choices.application_costs[..., number]
    funded = plan.outlay.funded.copy()
    funded[number] = not funded[number]
    switched = planner.plan_of(planner.choices.outlay_of(money, funded))
    return sign * (_mean_of(planner, switched) - _mean_of(planner, plan))


def _added_by_open_spending(planner: Planner, plan: Plan, row: int) -> float:
    money = plan.cost.copy()
    money[row] -= plan.outlay.open_money[row]
    without = planner.plan_of(planner.choices.outlay_of(money, plan.outlay.funded))
    return _mean_of(planner, plan) - _mean_of(planner, without)


def _returns_on_more_money(planner: Planner, plan: Plan) -> Array:
    by_unit = planner.valuation.slopes_at(plan.outlay.aims(planner.model)).by_unit
    by_draw = (by_unit / planner.choices.prices).mean(axis=2) / planner.model.price
    return np.asarray(by_draw.mean(axis=0))


def _mean_of(planner: Planner, plan: Plan) -> float:
    return float(plan.outcomes.of(planner.objective).mean())
