"""The strategy-mix decision in numbers. A plan is a year's spending on each of STRATEGIES."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from decide.contract import Problem
from decide.core import Array, Batch, Run
from decide.problems.strategy_mix import _model as model
from decide.problems.strategy_mix._parameters import EXPECTED, STRATEGIES
from decide.problems.strategy_mix._planner import Outlook, Planner, averted_in, lattice
from decide.programs import catalog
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
    with_protection: tuple[float, float] | None
    """If treatment is taken not to protect from overdose: its money, and the deaths averted, in the best plan if it
    did."""
    unsettled: list[float]
    appraisal: Appraisal


def solve(problem: Problem, run: Run) -> Solution:
    settings, budget, inputs = problem.settings, problem.settings["budget"], Inputs(problem, run)
    run.tell(f"Finding the best plan over {inputs.count} draws of the inputs")
    planner = Planner(inputs.centre, inputs.draws, settings, run, tail_of(settings))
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

    expected = float(planner.centre.baseline[0])
    own, *others = planner.averted(np.array([plan, *rivals.values()]))
    payoffs = Payoffs(
        plan=own,
        rivals=dict(zip(rivals, others, strict=True)),
        menu=planner.averted(menu),
        result=partial(run.over_sets, partial(averted_in, settings, plan)),
        choice=leading,
    ).at_most(expected)
    return Solution(
        plan=plan,
        rivals=rivals,
        averted_central=float(planner.centre.averted(plan)[0, 0]),
        averted_alone=planner.outlook.averted(np.diag(plan)).mean(axis=1),
        baseline=expected,
        drawn_baseline=planner.outlook.baseline,
        prescriptions_kept=float(planner.centre.kept(plan)[0]),
        caps=planner.caps,
        budgets=budgets,
        frontier=frontier,
        frontier_averted=np.minimum(planner.averted(frontier), expected),
        courses=dict(_courses(planner.centre, plan)),
        with_protection=_with_protection(problem, budget, run),
        unsettled=planner.unsettled,
        appraisal=appraise(inputs, payoffs),
    )


def _with_protection(problem: Problem, budget: float, run: Run) -> tuple[float, float] | None:
    if problem.values["treatment_fatality_ratio"] < 1 or not budget:
        return None
    inputs = Inputs(problem.replace(treatment_fatality_ratio=catalog.PROTECTION.standard()), run)
    planner = Planner(inputs.centre, inputs.draws, problem.settings, run, tail_of(problem.settings))
    plan = planner.best(budget)
    return float(plan[model.TREATMENT]), float(np.minimum(planner.averted(plan[None]), planner.centre.baseline).mean())


def _courses(centre: Outlook, plan: Array) -> Iterator[tuple[str, Course]]:
    def quarters(first: float, last: float) -> Array:
        return np.linspace(first, last, max(1, round(4 * (last - first))) + 1)

    past, future = quarters(0, centre.times[0]), quarters(*centre.times)
    if past[-1] > 0:
        yield "past", Course(past, model.run(centre.sets, centre.trends, model.start_of(centre.sets), past)[0])
    without, within = (centre.path(spend, future)[0] for spend in (0 * plan, plan))
    if EXPECTED in centre.sets:
        deaths = [model.DEATHS_A, model.DEATHS_H]
        expected = centre.sets[EXPECTED] / centre.sets["population"] * np.diff(future)
        scale = expected / np.maximum(np.diff(without[:, deaths].sum(axis=1)), 1e-300)
        for path in (without, within):
            path[1:, deaths] = np.cumsum(np.diff(path[:, deaths], axis=0) * scale[:, None], axis=0)
    yield "baseline", Course(future, without)
    yield "plan", Course(future, within)
