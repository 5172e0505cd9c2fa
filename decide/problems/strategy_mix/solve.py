"""The strategy-mix decision in numbers. A plan is a year's spending on each of STRATEGIES."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from decide.contract import Problem
from decide.core import Array, Batch, Run
from decide.problems.strategy_mix import _model as model
from decide.problems.strategy_mix._parameters import STRATEGIES
from decide.problems.strategy_mix._planner import Outlook, Planner, averted_in, lattice
from decide.uncertainty import Appraisal, Inputs, Payoffs, appraise, other_risk, tail_of


class Course(NamedTuple):
    """`quantities` has the model's nine at each of `times`, which are years from the start."""

    times: Array
    quantities: Array


@dataclass(frozen=True, kw_only=True)
class Solution:
    plan: Array
    rivals: Mapping[str, Array]
    averted_central: float
    averted_alone: Array
    """By strategy, the deaths that its money would avert with none of the others."""
    baseline: float
    drawn_baseline: Array
    prescriptions_kept: float
    caps: Array
    budgets: Array
    frontier: Array
    frontier_averted: Array
    courses: Mapping[str, Course]
    """At the central inputs, quarter by quarter: the "past" if there is one, then the "baseline" and the "plan"."""
    unsettled: list[float]
    appraisal: Appraisal


def solve(problem: Problem, run: Run) -> Solution:
    settings, budget, inputs = problem.settings, problem.settings["budget"], Inputs(problem, run)
    run.tell(f"Finding the best plan over {inputs.count} draws of the inputs")
    planner = Planner(problem.values, inputs.draws, settings, run, tail_of(settings))
    plan = planner.best(budget)
    rivals = {"present": 0 * plan, "even": planner.even(budget)}
    if settings["proposal"]:
        rivals["proposal"] = np.array([settings["proposal"].get(name, 0.0) for name in STRATEGIES])
    risk, other_tail = other_risk(settings)
    rivals[risk] = planner.with_tail(other_tail).best(budget, plan)
    budgets = np.arange(13) / 4 * (budget or 1e6)
    frontier = np.array(
        [plan if x == budget else planner.best(x, plan) for x in run.counted("Trying other budgets", budgets)]
    )
    menu = np.vstack([plan, rivals[risk], planner.within_caps(lattice(5), budget), planner.neighbours(plan, budget)])
    choices = np.vstack([plan, planner.within_caps(lattice(3), budget)])

    def leading(sets: Batch) -> list[str]:
        best = choices[run.over_sets(lambda part: Outlook(part, settings).averted(choices), sets).argmax(axis=0)]
        return [STRATEGIES[spend.argmax()] for spend in best]

    own, *others = planner.averted(np.array([plan, *rivals.values()]))
    payoffs = Payoffs(
        plan=own,
        rivals=dict(zip(rivals, others, strict=True)),
        menu=planner.averted(menu),
        result=partial(run.over_sets, partial(averted_in, settings, plan)),
        choice=leading,
    )
    return Solution(
        plan=plan,
        rivals=rivals,
        averted_central=float(planner.centre.averted(plan)[0, 0]),
        averted_alone=planner.outlook.averted(np.diag(plan)).mean(axis=1),
        baseline=float(planner.centre.baseline[0]),
        drawn_baseline=planner.outlook.baseline,
        prescriptions_kept=float(planner.centre.kept(plan)[0]),
        caps=planner.caps,
        budgets=budgets,
        frontier=frontier,
        frontier_averted=planner.averted(frontier),
        courses=dict(_courses(planner.centre, plan)),
        unsettled=planner.unsettled,
        appraisal=appraise(inputs, payoffs),
    )


def _courses(centre: Outlook, plan: Array) -> Iterator[tuple[str, Course]]:
    def quarters(first: float, last: float) -> Array:
        return np.linspace(first, last, max(1, round(4 * (last - first))) + 1)

    past, future = quarters(0, centre.times[0]), quarters(*centre.times)
    if past[-1] > 0:
        yield "past", Course(past, model.run(centre.sets, centre.trends, model.start_of(centre.sets), past)[0])
    yield "baseline", Course(future, centre.path(0 * plan, future)[0])
    yield "plan", Course(future, centre.path(plan, future)[0])
