"""The portfolio decision in numbers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import compress

import numpy as np

from decide.core import Array, Run, batch
from decide.models.cohort.model import Model, Outcomes
from decide.problems.portfolio._applications import Application, Applications
from decide.problems.portfolio._break_even import BreakEven, break_evens
from decide.problems.portfolio._budgets import AtBudget, plans_by_budget
from decide.problems.portfolio._checks import Check, outside_checks
from decide.problems.portfolio._choices import SITES, Choices
from decide.problems.portfolio._entering_costs import EnteringCost, entering_costs
from decide.problems.portfolio._ladder import Rung, ladder
from decide.problems.portfolio._margins import Margins, margins
from decide.problems.portfolio._open_spending import OpenSpending
from decide.problems.portfolio._payoffs import Menu, menu_around, model_of, payoffs_of
from decide.problems.portfolio._planner import Plan, Planner
from decide.problems.portfolio._region import region_of
from decide.problems.portfolio._rivals import given_rivals, searched_rivals
from decide.problems.portfolio._rules import Rules
from decide.problems.portfolio._setup import PortfolioSetup
from decide.problems.portfolio._worth import Worth, worth_in
from decide.programs import SITE_CLIENTS
from decide.uncertainty import Appraisal, Inputs, appraise, tail_of

_SATURATED = 6.0  # The argument of tanh at which a program is within a part in 80,000 of its ceiling.
_MOST_SITES = 20
_MOST_TURNED = 12


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A plan, and all that is known of it.

    A quick solution has no ladder, other budgets, checks or appraisal. Its only rivals are no spending and the
    proposal.
    """

    choices: Choices
    applications: Applications
    model: Model
    center: Model
    plan: Plan
    """The plan that is shown."""
    is_own: bool
    """Whether it is the planner's own."""
    central: Outcomes
    """What it achieves at the central inputs."""
    best: Plan | None
    """The best plan. There may be none when a planner's own is scored under rules that cannot all be kept."""
    margins: Margins | None
    """Those of the best plan."""
    worth: Worth
    """What each application and program does for its money, in the plan that is shown."""
    rivals: Mapping[str, Plan]
    break_evens: Mapping[int, BreakEven] = field(default_factory=dict)
    """What each application that lost would need, by its number. A quick solution has none."""
    entering_costs: Mapping[int, EnteringCost] = field(default_factory=dict)
    """The same for each program that gets no money."""
    ladder: Sequence[Rung] = ()
    by_budget: Sequence[AtBudget] = ()
    checks: Sequence[tuple[Check, Check]] = ()
    """Each at the central inputs, and over the draws."""
    appraisal: Appraisal | None = None
    from_totals: Array | None = None
    """A planner's own money, as [row, year], if that of the later years was worked out from a column of totals."""

    @property
    def rules(self) -> Rules:
        return self.choices.rules

    @property
    def yearly_deaths(self) -> float:
        """The opioid deaths expected in a year with no new spending."""
        return float(self.center.baseline[0])

    @property
    def unspent(self) -> float:
        return max(0.0, float(self.rules.money.sum()) - self.plan.spent)

    @property
    def has_open_spending(self) -> bool:
        """Whether money could go to programs outside the applications, or a planner's own plan sends some there."""
        return bool(self.choices.open) or bool(self.plan.outlay.open_money.any())

    @cached_property
    def infections_averted(self) -> dict[str, Array]:
        """The infections that the plan averts in its years, by the result's name and then by draw."""
        return self.model.infections_averted(self.plan.outlay.aims(self.model))

    def averted_by(self, plan: Plan) -> Array:
        """Return the deaths that a plan averts in its years, by draw. They are never more than those expected."""
        return np.asarray(np.minimum(plan.outcomes.in_the_plan, self.yearly_deaths * self.model.years))

    def averted_each_year(self) -> Array:
        """Return the same for the plan that is shown, as [draw, year], through its years and the later ones."""
        return np.asarray(np.minimum(self.plan.outcomes.averted, self.yearly_deaths))

    def funded(self) -> list[Application]:
        """Return the applications that the plan funds."""
        return list(compress(self.rules.applications, self.plan.outlay.funded))


def solve(problem: PortfolioSetup, run: Run) -> Solution:
    """Find the best plan. Raises InfeasibleError if no plan keeps the rules."""
    applications = problem.applications(run)
    inputs = Inputs(problem, run)
    run.tell(f"Finding the best plan over {inputs.count} draws of the inputs")
    planner = planner_for(problem, inputs, applications.listed)

    def find() -> Solution:
        return quick_solution(problem, planner, best=planner.best())

    if run.is_quick:
        return find()
    return completed(problem, inputs, planner, lambda: with_break_evens(planner, find()))


def with_break_evens(planner: Planner, found: Solution) -> Solution:
    """Return the solution for the best plan, with what each application and program outside it would need."""
    assert found.margins is not None
    if not len(found.plan.x):
        return found
    spending = OpenSpending(planner, found.plan, found.margins)
    return replace(
        found,
        break_evens=break_evens(planner, found.plan, found.margins, spending),
        entering_costs=entering_costs(planner, found.plan, spending),
    )


def check_files(problem: PortfolioSetup, run: Run) -> None:
    """Raise InputError if the applications cannot be read, or if the money does not cover what must be funded."""
    center = model_of(problem, batch(problem.values))
    rules = _rules(problem, center, problem.applications(run).listed, problem.payments)
    region_of(Choices(rules))


def planner_for(problem: PortfolioSetup, inputs: Inputs, listed: list[Application]) -> Planner:
    """Return the planner for this problem's rules, with the `listed` applications."""
    model = model_of(problem, inputs.draws)
    center = model_of(problem, batch(inputs.centre))
    rules = _rules(problem, center, listed, problem.payments)
    return Planner(model, center, rules, problem.settings["objective"], inputs.run, tail_of(problem.settings))


def quick_solution(problem: PortfolioSetup, planner: Planner, best: Plan | None, own: Plan | None = None) -> Solution:
    """Return what is known, with no further search, of the planner's `own` plan or else of the `best` one."""
    plan = own or best
    assert plan is not None
    around_the_best = margins(planner, best) if best else None
    return Solution(
        choices=planner.choices,
        applications=problem.applications(planner.run),
        model=planner.model,
        center=planner.center,
        plan=plan,
        is_own=own is not None,
        central=planner.center.outcomes(plan.outlay.aims(planner.center)),
        best=best,
        rivals=given_rivals(problem, planner),
        margins=around_the_best,
        worth=worth_in(planner, plan, around_the_best if plan is best else None),
    )


def completed(problem: PortfolioSetup, inputs: Inputs, planner: Planner, find: Callable[[], Solution]) -> Solution:
    """Return the quick solution that `find` gives, with its rivals, ladder, other budgets, checks and appraisal."""
    run = planner.run
    with run.alongside() as begin:
        # The ladder does not depend on the plan, so it is begun first.
        finding_rungs = begin(lambda: ladder(planner.model, planner.center, planner.rules, planner.objective, run))
        found = find()
        rules_for = partial(_rules, problem, planner.center, found.applications.listed)
        trying_budgets = begin(lambda: plans_by_budget(problem, planner, found.best, rules_for))
        appraised = _appraised(problem, inputs, planner, found)

        run.tell("Finding what more or less money would buy")
        by_budget = trying_budgets()
        run.tell("Finding where each program would enter")
        rungs = finding_rungs()
    return replace(appraised, ladder=rungs, by_budget=by_budget)


def _appraised(problem: PortfolioSetup, inputs: Inputs, planner: Planner, found: Solution) -> Solution:
    """Return a quick solution with its other rivals, its checks and its appraisal."""
    rivals = dict(found.rivals)
    if found.best and found.margins:
        rivals |= searched_rivals(problem, planner, found.best, shown=found.plan)
        menu = menu_around(planner, found.best, found.margins, rivals)
    else:
        menu = Menu(unlike=[found.plan.outlay], near=[])

    at_the_center = outside_checks(planner.center.p, planner.model.programs, problem.counts)
    over_the_draws = outside_checks(planner.model.p, planner.model.programs, problem.counts)
    checks = list(zip(at_the_center, over_the_draws, strict=True))

    payoffs = payoffs_of(problem, planner, found.plan, found.best or found.plan, rivals, menu)
    appraisal = appraise(inputs, payoffs, _MOST_TURNED)
    return replace(found, rivals=rivals, checks=checks, appraisal=appraisal)


def _rules(problem: PortfolioSetup, center: Model, listed: list[Application], payments: Sequence[float]) -> Rules:
    settings = problem.settings
    names = [program.name for program in center.programs]
    money = np.array(payments)
    money[0] += settings["balance"]
    useful = _most_useful_money(center)

    site_cost = problem.values["site_cost"]
    if SITES not in problem.ruled_out and all(application.program != SITES for application in listed):
        affordable = math.floor(money.mean() / site_cost)
        needed = math.ceil(useful[names.index(SITES)] / site_cost)
        listed = [*listed, *_sites(min(_MOST_SITES, affordable, needed), site_cost)]

    return Rules(
        programs=names,
        money=money,
        useful=useful,
        currency=problem.currency,
        site_cost=site_cost,
        first_year=problem.first_year or 1,
        applications=listed,
        applications_only=settings["applications_only"],
        forced=problem.forced(listed),
        ruled_out=frozenset(problem.ruled_out),
        floors=problem.by_program("floors"),
        caps=problem.by_program("caps"),
        largest_share=settings["largest_share"],
        largest_cut=settings["largest_cut"],
        spend_within=settings["spend_within"],
        level=settings["level"],
        inflation=settings["inflation"],
    )


def _most_useful_money(center: Model) -> Array:
    """Return the yearly money that takes each program to its ceiling, or 0 if money cannot raise it."""
    per_unit = center.per_unit[0]
    can_grow = center.room[0] * per_unit > 0
    return np.where(can_grow, _SATURATED * center.price[0] / np.maximum(per_unit, 1e-300), 0.0)


def _sites(count: int, cost: float) -> list[Application]:
    names = [f"Consumption site {n}" for n in range(1, count + 1)]
    return [Application(name, SITES, cost, SITE_CLIENTS, recipient=None) for name in names]
