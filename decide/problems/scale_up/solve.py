"""The scale-up decision in numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from decide.contract import Problem
from decide.core import Array, Run, batch
from decide.models.individual import spending
from decide.models.individual.services import SITES, by_name
from decide.problems.common import NEXT_SUM, VALUE_OF_A_DEATH
from decide.problems.scale_up import _experiments as experiments
from decide.problems.scale_up._planner import Plan, Planner
from decide.programs import catalog
from decide.solvers.allocation import Limits
from decide.uncertainty import Appraisal, Inputs, Payoffs, appraise, other_risk, tail_of

_FRONTIER_STEPS = 8  # Up to the budget.
_CONFIRMATION_RUNS = 12  # For each run on a curve.


class Simulated(NamedTuple):
    """`without` and `within` are each run's tallies at the central inputs, with no new spending and with the plan."""

    without: Array
    within: Array
    curves: list[experiments.CurvePoint]


@dataclass(frozen=True, kw_only=True)
class Solution:
    plan: Plan
    rivals: Mapping[str, Plan]
    further: Plan
    """The best plan with NEXT_SUM more."""
    frontier: list[Plan]
    to_target: Plan | None
    most_averted: float | None
    """The most that any budget could avert, if that falls short of the target."""
    without_rules: Plan | None
    """The best plan without the planner's floors, caps and exclusions, if there are any."""
    worthwhile_budget: float | None
    useful: Limits
    baseline: float
    drawn_baseline: Array
    averted_central: float
    averted_convex: float
    with_planning_inputs: float | None
    """The deaths that the plan would avert with the catalog's naloxone, if the inputs are far more hopeful."""
    gap: float | None
    simulated: Simulated
    combinations: list[experiments.Combination]
    first_units: experiments.FirstUnits
    appraisal: Appraisal


def solve(problem: Problem, run: Run) -> Solution:
    p, settings, inputs = problem.values, problem.settings, Inputs(problem, run)
    budget, target = settings["budget"], settings["target_deaths_averted"]
    run.tell(f"Finding the best plan over {inputs.count} draws of the inputs")
    planner = Planner(p, inputs.draws, settings, run, tail_of(settings))
    plan, frontier = planner.best(budget), planner.frontier(_FRONTIER_STEPS)
    risk, other_tail = other_risk(settings)
    rivals = {"present": frontier[0], "even": planner.even()}
    if proposed := planner.proposed():
        rivals["proposal"] = proposed
    rivals[risk] = planner.with_tail(other_tail).best(budget)
    to_target = None if target is None else planner.cheapest(target)
    return Solution(
        plan=plan,
        rivals=rivals,
        further=planner.best(budget + NEXT_SUM),
        frontier=frontier,
        to_target=to_target,
        most_averted=None if target is None or to_target else planner.most().deaths_averted,
        without_rules=planner.without_rules()
        if settings["floors"] or settings["caps"] or settings["exclude"]
        else None,
        worthwhile_budget=planner.worthwhile_budget(plan, VALUE_OF_A_DEATH) if problem.currency == "USD" else None,
        useful=planner.allocator.useful,
        baseline=planner.expected,
        drawn_baseline=planner.baseline,
        averted_central=float(spending.averted(plan.spend, batch(p))[0]),
        averted_convex=float(planner.allocator.response.gain(plan.spend).mean()),
        with_planning_inputs=_with_planning_inputs(problem, plan, run),
        gap=planner.allocator.gap(plan.spend, budget) if planner.allocator.tail == 1 else None,
        simulated=_simulated(problem, plan, run),
        combinations=experiments.combined(p),
        first_units=experiments.first_units(p),
        appraisal=appraise(inputs, _payoffs(planner, plan, rivals, rivals[risk]).at_most(planner.expected)),
    )


def _with_planning_inputs(problem: Problem, plan: Plan, run: Run) -> float | None:
    p = problem.values
    if not by_name(plan.spend)["naloxone"] or (p["naloxone_fatality_ratio"] >= 0.05 and p["naloxone_ceiling"] <= 0.85):
        return None
    usual = {spec.name: spec.standard() for spec in (*catalog.NALOXONE.effects, *catalog.NALOXONE.limits)}
    sets = Inputs(problem.replace(**usual), run).draws
    share = spending.averted(plan.spend, sets) / np.maximum(spending.deaths(sets), 1e-300)
    return float(share.mean() * spending.deaths([p])[0])


def _simulated(problem: Problem, plan: Plan, run: Run) -> Simulated:
    p, runs = problem.values, problem.settings["runs"]
    people = problem.settings["simulated_people"] or int(np.clip(round(p["people"]), 2_000, 10_000))
    without, within = experiments.scaled_runs(
        [p, spending.funded(p, plan.spend)], people, _CONFIRMATION_RUNS * runs, run
    )
    return Simulated(without, within, experiments.curves(p, people, runs, run))


def _payoffs(planner: Planner, plan: Plan, rivals: Mapping[str, Plan], other: Plan) -> Payoffs:
    best_known = planner.allocator.in_hindsight(plan.budget)
    # Any mix of two allowed plans with the same sites is allowed, and is what partial knowledge would choose.
    mixable = best_known[best_known[:, SITES] == plan.spend[SITES]]
    mixed = (plan.spend + part * (mixable - plan.spend) for part in (0.2, 0.5))
    return Payoffs(
        plan=plan.averted,
        rivals={key: each.averted for key, each in rivals.items()},
        menu=planner.allocator.response.gain(np.vstack([plan.spend, other.spend, best_known, *mixed])[:, None]),
        result=partial(planner.run.over_sets, partial(spending.averted, plan.spend)),
        choice=planner.choice,
    )
