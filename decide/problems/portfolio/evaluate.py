"""A planner's own plan in numbers.

The plan gives money by program and year, and does not say which applications get it. So each program's money goes first
to applications that fit in it, and the rest buys units at the usual price.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from decide.contract import OwnPlan
from decide.core import Array, InfeasibleError, InputError, Named, Run, located, read, snake_case
from decide.models.cohort.purchases import units_for_one
from decide.problems.portfolio._choices import NOT_SCORED, SCORED_ROWS
from decide.problems.portfolio._planner import Plan, Planner, shortfall
from decide.problems.portfolio._setup import PortfolioSetup
from decide.problems.portfolio.solve import Solution, completed, planner_for, quick_solution
from decide.solvers import highs
from decide.uncertainty import Inputs

_HALF_A_CENT = 0.005
_TIE = 0.999
"""Money at the usual price counts for this much of its worth, so that a tie goes to the application."""


def evaluate(problem: PortfolioSetup, stated: OwnPlan, run: Run) -> Solution:
    """Score the plan as it is, beside the best plan. Raises InputError if it cannot be read."""
    money = _money_in(stated, problem)
    listed = problem.applications(run).listed
    inputs = Inputs(problem, run)
    planner = planner_for(problem, inputs, listed)

    run.tell(f"Finding a plan to compare yours with, over {inputs.count} draws of the inputs")
    try:
        best = planner.best()
    except InfeasibleError:
        best = None

    # A plan that says just what the best one does is that plan, with the same applications.
    own = best if best and _describes(stated, money, best) else _scored(planner, money, best)
    found = quick_solution(problem, planner, best, own)
    if own is not best and _has_totals(stated):
        found = replace(found, from_totals=money)
    return completed(problem, inputs, planner, lambda: found)


def _describes(stated: OwnPlan, money: Array, plan: Plan) -> bool:
    """Return whether every amount that the planner stated is that of this plan."""
    difference = money - plan.cost
    if _has_totals(stated):
        difference = np.append(difference[:, 0], difference.sum(axis=1))
    return bool(np.abs(difference).max() < _HALF_A_CENT)


def _scored(planner: Planner, money: Array, best: Plan | None) -> Plan:
    own = planner.plan_of(planner.choices.outlay_of(money, _applications_within(planner, money)))
    if best is None:
        return own
    bound = best.score / (1 - best.gap) if best.gap < 1 else 0.0
    return own._replace(gap=shortfall(own.score, bound))


# ---- Reading the plan


def _has_totals(stated: OwnPlan) -> bool:
    """Return whether it is a table like `allocation`, with the money for the first year and for all of them."""
    return stated.has_column("total") and not stated.has_column("year")


def _money_in(stated: OwnPlan, problem: PortfolioSetup) -> Array:
    """Return the plan's money, as [row, year]."""
    if stated.has_column("year"):
        return np.column_stack([_amounts(part, problem) for part in _each_year(stated, problem)])

    stated.refuse_periods(
        "Name it year if it gives each row's year, as in a decision's table \"schedule\". If not, leave it out."
    )
    years = len(problem.payments)
    first_year = _amounts(stated, problem)
    money = np.repeat(first_year[:, None], years, axis=1)
    if not _has_totals(stated):
        return money

    later = _amounts(stated, problem, "total") - first_year
    for name, amount in zip([*problem.program_names, NOT_SCORED], later, strict=True):
        if amount < 0:
            message = "its total is less than its first year's spend. Correct it, or leave out the column total."
            raise InputError(message, where=f"plan.{name}")
        if years == 1 and amount > _HALF_A_CENT:
            message = "its total is more than its spend in the only year. Correct it, or leave out the column total."
            raise InputError(message, where=f"plan.{name}")
    if years > 1:
        money[:, 1:] = later[:, None] / (years - 1)
    return money


def _amounts(stated: OwnPlan, problem: PortfolioSetup, column: str = "spend") -> Array:
    """Return one amount for each row of a table of money."""

    def proper_name(words: str) -> str:
        return NOT_SCORED if snake_case(words) == snake_case(NOT_SCORED) else problem.program_named(words)

    amounts = stated.amounts(proper_name, money_column=column)
    return np.array([amounts.get(name, 0.0) for name in (*problem.program_names, NOT_SCORED)])


def _each_year(stated: OwnPlan, problem: PortfolioSetup) -> list[OwnPlan]:
    """Return the part of a table like `schedule` that is for each of the problem's years."""
    first = problem.first_year or 1
    last = first + len(problem.payments) - 1
    years = range(first, last + 1)
    rows: dict[int, list[Named]] = {year: [] for year in years}
    for written, program, spend in stated.cells("year", "programme", "spend"):
        with located(where="plan.year"):
            year = read.whole()(written)
            if year not in rows:
                raise InputError(f"{year} is not one of the plan's years, which run from {first} to {last}.")
        rows[year].append({"programme": program, "spend": spend})
    return [OwnPlan(rows=in_one_year) for in_one_year in rows.values()]


# ---- Which applications it funds


def _applications_within(planner: Planner, money: Array) -> NDArray[np.bool_]:
    """Return which applications the money funds, among the sets that fit in it in every row and year.

    As much as possible goes to those that must be funded. Then as little as possible is left where the rules allow no
    open spending. Then an application is funded if it does at least as much as its money would at the usual price.
    """
    rules = planner.rules
    costs = planner.choices.application_costs
    fits = (costs <= money[..., None] + _HALF_A_CENT).all(axis=(0, 1))
    is_in_the_plans_years = costs.any(axis=(0, 1))
    is_not_forced_out = [rules.forced.get(application.name, True) for application in rules.applications]
    possible = fits & is_in_the_plans_years & np.array(is_not_forced_out, dtype=bool)
    funded = np.zeros(len(possible), dtype=bool)
    if not possible.any():
        return funded

    is_required = np.array([rules.must_fund(application) for application in rules.applications])
    closed_rows = np.delete(costs, planner.choices.open, axis=0)
    aims = np.array(
        [
            costs.sum(axis=(0, 1)) * is_required,
            closed_rows.sum(axis=(0, 1)),
            _gains_over_the_usual_price(planner, money),
        ]
    )
    by_cell = costs.reshape(money.size, -1)
    limits = money.ravel() + _HALF_A_CENT
    funded[possible] = _best_in_turn(aims[:, possible], by_cell[:, possible], limits, planner.run)
    return funded


def _gains_over_the_usual_price(planner: Planner, money: Array) -> Array:
    """Return what each application gains over the same money at the usual price, by the slopes at this plan."""
    choices = planner.choices
    model = planner.model
    by_unit = planner.valuation.slopes_at(choices.outlay_of(money).aims(model)).by_unit
    by_way = np.einsum("wdk,dky->wky", units_for_one(model), by_unit)
    as_applications = np.tensordot(by_way, planner.valuation.ways[..., choices.whole], 3)

    by_dollar = (by_unit / model.price[..., None]).sum(axis=0) / choices.prices
    at_the_usual_price = np.tensordot(by_dollar, choices.application_costs[SCORED_ROWS], 2)
    return np.asarray(as_applications - _TIE * at_the_usual_price)


def _best_in_turn(aims: Array, rows: Array, limits: Array, run: Run) -> NDArray[np.bool_]:
    """Return the set with rows @ set <= limits that has the most of the first aim, then of the second, and so on."""
    import cvxpy as cp

    scale = limits.max()
    chosen = cp.Variable(rows.shape[1], boolean=True)
    constraints = [rows / scale @ chosen <= limits / scale]
    answer = np.zeros(rows.shape[1])
    for aim in aims:
        if not aim.any():
            continue
        weights = aim / np.abs(aim).max()
        problem = cp.Problem(cp.Maximize(weights @ chosen), constraints)
        highs.solve(problem, run, mip_rel_gap=0.0, mip_abs_gap=1e-9, mip_feasibility_tolerance=1e-9)
        answer = np.round(np.asarray(chosen.value))
        constraints.append(weights @ chosen >= weights @ answer - 1e-8)
    return answer > 0
