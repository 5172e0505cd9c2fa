"""The best plan for other amounts of money, under the same rules and draws.

A budget is the mean of the yearly payments. They are all scaled together, and a balance in hand stays as it is.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from decide.core import Array, InfeasibleError, InputError
from decide.problems.portfolio._planner import Effort, Plan, Planner
from decide.problems.portfolio._region import in_whole_money
from decide.problems.portfolio._rules import Rules
from decide.problems.portfolio._setup import PortfolioSetup
from decide.solvers.concave import climb

_SMALLER = (0.75, 0.5, 0.25, 0.0)
_LARGER = (1.5, 2.0, 3.0)
"""Multiples of today's budget. They run outward from it, so that each search can begin at the plan before."""
_EFFORT = Effort(gap=8e-4, gap_among_applications=8e-4, rounds=8)
_PRECISION = 1e-3
"""A climb ends with the first step that promises less than this share. The step after it would add far less."""

RulesFor: TypeAlias = Callable[[Sequence[float]], Rules]
"""Gives the problem's rules with other payments."""


class AtBudget(NamedTuple):
    """The best plan for so much money a year."""

    budget: float
    plan: Plan


def todays_budget(problem: PortfolioSetup) -> float:
    """Return the mean of the yearly payments, to the cent."""
    return round(float(np.mean(problem.payments)), 2)


def plans_by_budget(
    problem: PortfolioSetup, planner: Planner, best: Plan | None, rules_for: RulesFor
) -> list[AtBudget]:
    """Return the best plans from the smallest budget up, without the budgets at which the rules cannot be kept.

    Args:
        problem: The problem.
        planner: The planner for today's money.
        best: Its best plan, if any plan keeps the rules.
        rules_for: Gives the rules with other payments.
    """
    payments = np.array(problem.payments)
    smaller = [multiple * payments for multiple in _SMALLER]
    larger = [multiple * payments for multiple in _LARGER]
    if not payments.any():
        # There are no payments to scale, so level ones are added to the balance, up to three times the money in all.
        yearly = np.full(len(payments), problem.settings["balance"] / len(payments))
        smaller = []
        larger = [(multiple - 1) * yearly for multiple in _LARGER] if yearly.any() else []

    below = list(_each_in_turn(smaller, planner, best, rules_for))
    today = [AtBudget(todays_budget(problem), best)] if best else []
    above = list(_each_in_turn(larger, planner, best, rules_for))
    return [*reversed(below), *today, *above]


def _each_in_turn(
    schedules: Sequence[Array], planner: Planner, plan: Plan | None, rules_for: RulesFor
) -> Iterator[AtBudget]:
    """Yield the best plan for each schedule of payments that has one. `plan` is the best for this `planner`."""
    for payments in schedules:
        planner.run.tell()
        try:
            rules = rules_for(payments.tolist())
        except InputError:  # A consumption site is forced in or out, and this money could not pay for so many.
            continue

        other = Planner(planner.model, planner.center, rules, planner.objective, planner.run, planner.tail)
        try:
            start = _carried_over(plan, planner, other) if plan else None
            plan = _best(other, start)
        except InfeasibleError:
            continue
        planner = other
        yield AtBudget(round(float(payments.mean()), 2), plan)


def _carried_over(plan: Plan, planner: Planner, other: Planner) -> Array:
    """Return the plan as a choice for the `other` planner, with its open spending scaled as the money is."""
    growth = other.rules.money.sum() / planner.rules.money.sum()
    x = np.zeros(len(other.choices.whole))
    shared = min(len(x), len(plan.x))  # The last entries are consumption sites, and their number follows the money.
    x[:shared] = plan.x[:shared]
    x[~other.choices.whole] *= growth * planner.choices.unit / other.choices.unit
    return x.clip(other.region.lower, other.region.upper)


def _best(planner: Planner, start: Array | None) -> Plan:
    """With no application to choose, one climb finds the plan, and the bound on other plans is not needed."""
    region = planner.region
    if not planner.rules.money.any() and region.holds(region.lower):
        return planner.scored(region.lower)

    if planner.tail < 1:
        # The edge of the worst draws is rounded by an amount that the search's first point sets. So a cautious search
        # begins where a separate solve would, or it would end at a slightly different plan.
        return planner.best(effort=_EFFORT)

    has_a_choice_of_applications = (region.whole & region.is_free).any()
    if start is None or has_a_choice_of_applications or not planner.choices.open:
        return planner.best(start, _EFFORT)
    point = climb(planner.at, region, start, planner.run, _PRECISION)
    return planner.scored(in_whole_money(planner.choices, region, point.x))
