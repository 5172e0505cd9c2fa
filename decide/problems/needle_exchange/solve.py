"""The needle-exchange decision in numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from decide.contract import OwnPlan, Problem
from decide.core import Array, Batch, Run, in_whole_units, without_crumbs
from decide.problems.needle_exchange import _draws, _model
from decide.problems.needle_exchange._costs import LEVERS, Efforts, Levers, Spending
from decide.problems.needle_exchange._model import Rates
from decide.problems.needle_exchange._search import best_within, cheapest
from decide.problems.needle_exchange._thresholds import uptake_needed
from decide.solvers.returns import SATURATION
from decide.uncertainty import Appraisal, Inputs, Payoffs, appraise, best_of, tail_of

# A menu holds a plan's own efforts, then these multiples of them, and then a grid that begins with outreach alone.
_NEARBY = (Efforts(0.5, 1), Efforts(1.5, 1), Efforts(1, 0.5), Efforts(1, 1.5))
_OWN_EFFORTS = 0
_OUTREACH_ALONE = 1 + len(_NEARBY)


class Standing(Enum):
    """Where a place stands with its target."""

    MET = auto()
    WITHIN_REACH = auto()
    OUT_OF_REACH = auto()


class ModelsChoice(NamedTuple):
    """What the solved plan costs a year, and how many people share needles at the horizon under it."""

    cost: float
    sharing: float


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A plan and what it does. Thresholds and long-run states are formulas in these rates, so they are not listed."""

    is_level: bool
    """Whether today's rates were set to keep the four groups level."""
    heeds_the_target: bool
    """A level place's thresholds follow from what was assumed, so they do not steer the use of a budget."""
    drawn_sharing: Array
    """The people who share needles when the plan begins, in each draw."""
    levers: Levers
    drawn: Rates
    """Today's rates in each draw."""
    plan: Rates
    cost: Spending
    """What the plan's rates cost."""
    stated: Spending | None
    """The money in the planner's own plan, if that is what was scored."""
    models_choice: ModelsChoice | None
    """What the planner's own plan is compared with."""
    least_cost: float | None
    """The cost of reaching the target at the central inputs, or None if it is out of reach."""
    drawn_least_cost: Array
    chances: Mapping[str, float]
    """The chance that each threshold is within reach."""
    chance_of_meeting: float
    months: Array
    paths: dict[str, Array]
    """The "present" course over the months, and the "plan" if it differs."""
    appraisal: Appraisal

    @property
    def spending(self) -> Spending:
        return self.stated or _to_vote_on(self.cost)

    @property
    def spend(self) -> float:
        return float(self.spending.total)

    @property
    def end_without_plan(self) -> Array:
        return self.paths["present"][:, -1]

    @property
    def end_with_plan(self) -> Array:
        return self.paths.get("plan", self.paths["present"])[:, -1]


class _Menu(NamedTuple):
    """Ways to spend one sum a year: the `efforts` of each, and the years of sharing `averted`, as [way, draw]."""

    money: float
    efforts: Array
    averted: Array


class _Choice(NamedTuple):
    """A plan's rates at the central inputs, and its row on a menu."""

    plan: Rates
    menu: _Menu
    row: int


def _to_vote_on(cost: Spending) -> Spending:
    """Return what a plan costs in whole amounts, with no crumb among them."""
    return Spending(*in_whole_units(without_crumbs(np.array(cost, dtype=float))))


def solve(problem: Problem, is_level: bool, run: Run) -> Solution:
    planner = _Planner(problem, is_level, run)
    best = planner.best()
    return planner.solution(best, best, stated=None)


def evaluate(problem: Problem, is_level: bool, plan: OwnPlan, run: Run) -> Solution:
    amounts = plan.amounts(problem.program_named)
    stated = Spending(**{name: amounts.get(name, 0.0) for name in Spending._fields})
    planner = _Planner(problem, is_level, run)
    best = planner.best()
    return planner.solution(planner.bought_by(stated, best), best, stated)


def _years_before_plan(problem: Problem) -> float | None:
    start_year = problem.settings["start_year"]
    plan_year = problem.settings["plan_year"]
    if problem.settings["steady"] or start_year is None or plan_year is None:
        return None
    return float(plan_year - start_year)


class _Planner:
    """Finds and scores plans for one problem, all on the same draws."""

    def __init__(self, problem: Problem, is_level: bool, run: Run) -> None:
        self.settings = problem.settings
        self.target: str = problem.settings["target"]
        self.course = _draws.Course(_years_before_plan(problem), problem.years_counted(), is_level)
        self.heeds_the_target = not (is_level and problem.settings["budget"])
        self.run = run
        self.inputs = Inputs(problem, run)

        run.tell("Finding the best plan")
        self.levers = _draws.levers_of(self.course, problem.values)
        self.cheapest = cheapest(self.levers, self.target)
        self.least_cost = None if self.cheapest is None else self._cost_of(self.cheapest)

    def _cost_of(self, plan: Rates) -> float:
        return float(self.levers.spending(plan).total)

    def best(self) -> _Choice:
        """The cheapest way to the target, or the best use of the budget if there is one."""
        budget = self.settings["budget"]
        if budget is None:
            return self._at_its_cost(self.cheapest or self.levers.now)

        must_meet = self.heeds_the_target and self.least_cost is not None and self.least_cost <= budget
        target = self.target if must_meet else None
        plan = best_within(self.levers, budget, self.settings["horizon_years"], target, self.run)
        at_central_inputs = _Choice(plan, self._menu_around(plan, budget), _OWN_EFFORTS)
        if budget == 0:
            return at_central_inputs
        return self._best_across_draws(at_central_inputs, must_meet)

    def _best_across_draws(self, at_central_inputs: _Choice, must_meet: bool) -> _Choice:
        menu = at_central_inputs.menu
        reached = self.levers.affordable(Efforts(*menu.efforts.T), menu.money)
        allowed = np.arange(len(menu.efforts))
        if must_meet:
            meeting = np.flatnonzero(reached.q > uptake_needed(reached, self.target))
            allowed = np.union1d(_OWN_EFFORTS, meeting)

        row = int(allowed[best_of(menu.averted[allowed], tail_of(self.settings))])
        if row == _OWN_EFFORTS:
            return at_central_inputs
        by_lever = np.array([reached.q, reached.p2, reached.p3])
        q, p2, p3 = by_lever[:, row].tolist()
        return _Choice(self.levers.now._replace(q=q, p2=p2, p3=p3), menu, row)

    def bought_by(self, stated: Spending, best: _Choice) -> _Choice:
        """The plan that the planner's own amounts buy."""
        # The best plan may hold money or effort in reserve for other draws, which its amounts do not show.
        best_cost = self.levers.spending(best.plan)
        for best_amounts in (best_cost, _to_vote_on(best_cost)):
            if np.allclose(np.array(stated), np.array(best_amounts), rtol=1e-9, atol=0):
                return best
        return self._at_its_cost(self.levers.bought_by(stated))

    def _at_its_cost(self, plan: Rates) -> _Choice:
        return _Choice(plan, self._menu_around(plan, self._cost_of(plan)), _OWN_EFFORTS)

    def _menu_around(self, plan: Rates, money: float) -> _Menu:
        own = np.array(self.levers.efforts_of(plan))
        efforts = np.vstack([own, own * _NEARBY, _draws.effort_grid(4)]).clip(0, SATURATION)
        averted_in = partial(_draws.sharing_averted, self.course, efforts, money)
        return _Menu(money, efforts, self.run.over_sets(averted_in, self.inputs.draws))

    def solution(self, choice: _Choice, best: _Choice, stated: Spending | None) -> Solution:
        """All that is known of `choice`, which is `best` unless the planner `stated` a plan."""
        plan, menu, row = choice
        drawn = _draws.levers_of(self.course, self.inputs.draws)
        costs_of_target = _draws.cost_of_target(drawn, self.target)

        horizon = 12 * self.settings["horizon_years"]
        months = np.unique(np.append(np.arange(0.0, horizon), horizon))
        paths = {"present": _model.trajectory(self.levers.now, self.levers.start, months)}
        if plan != self.levers.now:
            paths["plan"] = _model.trajectory(plan, self.levers.start, months)

        models_choice = None
        if stated:
            sharing = _model.trajectory(best.plan, self.levers.start, months)[_model.SHARING, -1]
            models_choice = ModelsChoice(self._cost_of(best.plan), float(sharing))

        return Solution(
            is_level=self.course.is_level,
            heeds_the_target=self.heeds_the_target,
            drawn_sharing=drawn.start[_model.SHARING],
            levers=self.levers,
            drawn=drawn.now,
            plan=plan,
            cost=self.levers.spending(plan),
            stated=stated,
            models_choice=models_choice,
            least_cost=self.least_cost,
            drawn_least_cost=np.empty(0) if self.least_cost is None else costs_of_target,
            chances=_draws.chances_within_reach(drawn, costs_of_target),
            chance_of_meeting=_draws.chance_of_meeting(drawn, menu.efforts[[row]], menu.money, self.target),
            months=months,
            paths=paths,
            appraisal=appraise(self.inputs, self._payoffs(choice, best)),
        )

    def _payoffs(self, choice: _Choice, best: _Choice) -> Payoffs:
        _, menu, row = choice
        averted = menu.averted[row]

        def averted_in(sets: Batch) -> Array:
            return _draws.sharing_averted(self.course, menu.efforts[[row]], menu.money, sets).ravel()

        def standing_in(sets: Batch) -> list[Standing]:
            costs = _draws.cost_of_target(_draws.levers_of(self.course, sets), self.target)
            return [_standing_at(cost) for cost in costs]

        payoffs = Payoffs(
            plan=averted,
            rivals={"present": np.zeros_like(averted), "uptake_only": menu.averted[_OUTREACH_ALONE]},
            menu=np.vstack([best.menu.averted[best.row], best.menu.averted]),
            off_menu=averted,
            result=averted_in,
            choice=standing_in,
        )
        if self.heeds_the_target:
            return payoffs
        leading_in = partial(_draws.leading_levers, self.course, best.menu.efforts, best.menu.money)
        advised = LEVERS[int(self.levers.spending(best.plan).leading_lever)]
        return replace(payoffs, choice=leading_in, advised=advised)


def _standing_at(cost_of_target: float) -> Standing:
    if cost_of_target == 0:
        return Standing.MET
    return Standing.WITHIN_REACH if np.isfinite(cost_of_target) else Standing.OUT_OF_REACH
