"""The regional decision in numbers."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from decide.contract import Problem
from decide.core import Array, Batch, InfeasibleError, Run, in_parts
from decide.models.individual.services import PROGRAMS, SITES
from decide.problems.common import NEXT_SUM
from decide.problems.regional._planner import GAP, Plan, Planner
from decide.problems.regional._regions import Regions
from decide.problems.regional._rules import OFF, in_force
from decide.problems.regional._state import StateModel
from decide.solvers.allocation import Response, water_fill
from decide.solvers.many_budgets import Rules
from decide.uncertainty import Appraisal, Payoffs, appraise

_MOST_FOR_A_FRONTIER, _CELLS_AT_ONCE = 500, 200_000


@dataclass(frozen=True, kw_only=True)
class Solution:
    regions: Regions
    rules: Rules
    plan: Plan
    objective: float
    gap: float
    at_limit: bool
    formulas: Mapping[str, Plan]
    further: Plan
    """The plan with NEXT_SUM more."""
    baseline: float
    drawn_baseline: Array
    rule_costs: Mapping[str, float]
    """By setting, the deaths that would also be averted without it."""
    equity: list[Plan]
    """The best plans as the most vulnerable quarter of the regions is guaranteed more."""
    frontier: Mapping[float, Plan]
    appraisal: Appraisal


def solve(problem: Problem, run: Run) -> Solution:
    run.tell("Estimating each region's deaths")
    state = StateModel(problem, run)
    planner = state.planner(state.settings)
    run.tell(f"Dividing the budget among {len(state.deaths):,} regions")
    plan, gap, formulas = state.solve(planner)
    # Each solution leaves planes that the next starts from, so the order of these can move their last digits.
    found = Solution(
        regions=state.regions,
        rules=planner.rules,
        plan=plan,
        objective=planner.score(plan),
        gap=gap,
        at_limit=planner.at_limit,
        formulas=formulas,
        further=planner.topped_up(plan, NEXT_SUM),
        baseline=float(state.deaths.sum()),
        drawn_baseline=state.drawn.base.sum(axis=1),
        equity=_equity_curve(state, planner, plan),
        rule_costs=_rule_costs(state, planner, plan),
        frontier=_frontier(state, planner, plan) if len(state.deaths) <= _MOST_FOR_A_FRONTIER else {},
        appraisal=appraise(state.inputs, _payoffs(state, planner, plan, formulas).at_most(state.deaths.sum())),
    )
    return _within_baseline(found)


def _within_baseline(found: Solution) -> Solution:
    def cut(plan: Plan) -> Plan:
        return Plan(plan.spend, plan.averted * (found.baseline / np.maximum(plan.total, found.baseline))[:, None])

    return replace(
        found,
        plan=cut(found.plan),
        further=cut(found.further),
        formulas={name: cut(each) for name, each in found.formulas.items()},
        equity=[cut(each) for each in found.equity],
        frontier={budget: cut(each) for budget, each in found.frontier.items()},
    )


def _equity_curve(state: StateModel, planner: Planner, plan: Plan) -> list[Plan]:
    def guaranteeing(share: float, gap: float) -> Plan:
        return planner.under(state.rules(state.settings | {"vulnerable_share": share}), gap)[0]

    plans = [guaranteeing(0.0, GAP) if planner.rules.favoured_least else plan]
    natural = plans[0].spend[planner.rules.favoured].sum() / planner.rules.budget
    for part in state.run.counted("Trying larger shares for vulnerable regions", (0.1, 0.25, 0.5)):
        with suppress(InfeasibleError):
            plans.append(guaranteeing(natural + (1 - natural) * part, 3 * GAP))
    return plans


def _rule_costs(state: StateModel, planner: Planner, plan: Plan) -> dict[str, float]:
    settings = state.settings
    names = state.run.counted("Costing the rules", in_force(settings))
    without = {name: planner.under(state.rules(settings | {name: OFF[name]}), GAP / 2)[0] for name in names}
    if settings["exclude"]:
        without["exclude"] = state.planner(settings | {"exclude": ()}).best()[0]
    if not settings["allow_sites"] and "sites" not in settings["exclude"]:
        without["allow_sites"] = state.planner(settings | {"allow_sites": True}).best()[0]
    # Plans are found only to within the gap, so a smaller difference is noise.
    return {
        name: float(other.total.mean() - plan.total.mean())
        if planner.score(other) > (1 + GAP) * planner.score(plan)
        else 0.0
        for name, other in without.items()
    }


def _frontier(state: StateModel, planner: Planner, plan: Plan) -> dict[float, Plan]:
    plans = {0: Plan(0 * plan.spend, 0 * plan.averted), planner.rules.budget: plan}
    for multiple in state.run.counted("Trying other budgets", (0.25, 0.5, 0.75, 1.25, 1.5, 2, 2.5, 3)):
        with suppress(InfeasibleError):
            if (budget := int(multiple * planner.rules.budget)) not in plans:
                fresh = state.planner(state.settings | {"budget": budget})
                plans[budget] = fresh.best()[0] if fresh.tail < 1 else fresh.under(fresh.rules, 2 * GAP)[0]
    return {budget: plans[budget] for budget in sorted(plans)}


def _payoffs(state: StateModel, planner: Planner, plan: Plan, formulas: Mapping[str, Plan]) -> Payoffs:
    """Information is valued for the mix within each region's grant, so its value is a lower bound."""
    allowed, each_program = planner.mixes.allowed, np.eye(len(PROGRAMS))
    floors = plan.spend * each_program[SITES]
    caps = np.where(each_program[allowed].any(axis=0), np.inf, floors)
    movable = plan.grants - floors[:, SITES]
    # The gist of the best mix is much the same in every region, so the larger ones stand for all.
    largest = np.argsort(-movable, kind="stable")[:10]

    def responses(sets: Batch) -> Iterator[Response]:
        return map(state.response, in_parts(sets, max(1, _CELLS_AT_ONCE // len(movable))))

    def leading(response: Response) -> list[str]:
        few = Response(*(each[:, largest] for each in response))
        spend = water_fill(few, floors[largest], caps[largest], plan.grants[largest]).sum(axis=1)
        return [PROGRAMS[k] for k in allowed[spend[:, allowed].argmax(axis=1)]]

    extremes = [floors + np.outer(movable, each_program[k]) for k in allowed]
    tilted = [plan.spend + part * (each - plan.spend) for each in extremes for part in (0.1, 0.25, 0.5, 1)]
    return Payoffs(
        plan=plan.total,
        rivals={"present": 0 * plan.total, **{f"by_{name}": each.total for name, each in formulas.items()}},
        menu=np.array([plan.total, *(state.drawn.gain(each).sum(axis=1) for each in tilted)]),
        hindsight=state.drawn.gain(water_fill(state.drawn, floors, caps, plan.grants)).sum(axis=1),
        result=lambda sets: np.concatenate([each.gain(plan.spend).sum(axis=1) for each in responses(sets)]),
        choice=lambda sets: [name for each in responses(sets) for name in leading(each)],
    )
