"""The budget-split decision in numbers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from decide.contract import Problem
from decide.core import Run, in_whole_units
from decide.problems.budget_split import _sensitivity as sensitivity
from decide.problems.budget_split import _ten_years as ten_years
from decide.problems.budget_split._draws import Drawn, across_draws
from decide.problems.budget_split._exact import Policy, following, optimal
from decide.problems.budget_split._grid import solve_grid
from decide.problems.budget_split._model import Model, Split
from decide.problems.budget_split._outlook import Outlook, outlook
from decide.uncertainty import Inputs


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A plan, and all that is known of it. The plan is `split` this year, and `policy` in every year after."""

    split: Split
    """It is the policy's own advice, unless it is the planner's."""
    is_own: bool
    money: Mapping[str, float] | None
    """This year's money for prevention and for mitigation, if there is a budget."""
    cost: float
    """The plan's expected discounted cost, per cohort."""
    policy: Policy
    """The one that the settings ask for: the `best`, or the one `by_grid`."""
    best: Policy
    by_grid: Policy
    idle: Policy
    even: Policy
    grid_estimate: float
    cases: dict[str, Policy]
    flips: list[sensitivity.Flip]
    runs: dict[str, ten_years.Paths]
    """Ten years of each scenario, by where they start."""
    deaths: Mapping[str, float]
    """The deaths over ten years from today, by scenario."""
    saving_at_a_tenth: float
    """The share of the cost of harm that is saved if both impacts are a tenth of those given."""
    drawn: Drawn
    expected: float
    """The deaths in the first year, with no spending."""
    outlook: Outlook | None
    """The deaths in each draw, if the inputs are estimated for a place."""

    @property
    def model(self) -> Model:
        return self.best.model

    @property
    def other_costing(self) -> Policy:
        """The best policy if a death were charged the other way."""
        return next(case for case in self.cases.values() if case.model.death_cost != self.model.death_cost)


def solve(problem: Problem, run: Run, own_amounts: Mapping[str, float] | None = None) -> Solution:
    """Find the policy, and score its split for this year or the planner's own.

    Args:
        problem: A budget-split problem.
        run: Gives the seed and the workers.
        own_amounts: This year's money for "prevention" and "mitigation", to report on in place of the policy's.
    """
    settings = problem.settings
    model = Model.of(problem.values, settings)
    run.tell("Solving the paper's grid")
    grid = solve_grid(model, min(settings["grid_cells"], model.cohort), settings["smoothing_threshold"])
    jobs: list[Callable[[], Policy]] = [
        lambda: optimal(model, run),
        lambda: following(model, run, grid.on_exact_states(model.cohort)),
        lambda: following(model.idle(), run),
        lambda: following(model.even(), run),
    ]
    best, by_grid, idle, even = run.map(lambda job: job(), jobs, "Solving every stage of the epidemic")
    policy = by_grid if settings["method"] == "grid" else best

    advised = Split.of(policy.advice)
    split = advised if own_amounts is None else _own_split(own_amounts, settings["budget"], model)
    departure = None if split == advised else split
    runs = ten_years.from_each_start(policy, departure)

    stand_in = sensitivity.stand_in(best, run)
    cases = sensitivity.cases(stand_in, run)
    idle_cost = following(stand_in.idle(), run).cost_today
    cost_at_a_tenth = cases[sensitivity.A_TENTH].cost_today
    inputs = Inputs(problem, run)
    expected = float(ten_years.deaths_by_year(runs["today"]["none"], model)[0])
    return Solution(
        split=split,
        is_own=own_amounts is not None,
        money=_money(split, settings["budget"], own_amounts),
        cost=policy.cost_after(departure) if departure else policy.cost_today,
        policy=policy,
        best=best,
        by_grid=by_grid,
        idle=idle,
        even=even,
        grid_estimate=grid.estimate(model.cohort, model.start),
        cases=cases,
        flips=sensitivity.flips(stand_in, run),
        runs=runs,
        deaths={scenario: ten_years.deaths(path, model) for scenario, path in runs["today"].items()},
        saving_at_a_tenth=1 - cost_at_a_tenth / idle_cost if idle_cost else 0.0,
        drawn=across_draws(policy, inputs, departure),
        expected=expected,
        outlook=outlook(model, inputs, split, expected) if model.is_for_a_place else None,
    )


def _own_split(amounts: Mapping[str, float], budget: float | None, model: Model) -> Split:
    """Return the amounts as shares of the budget, or as shares of their own total if there is no budget."""
    whole = budget or sum(amounts.values())
    if not whole:
        return Split(0.0, 0.0)
    split = Split(amounts.get("prevention", 0.0) / whole, amounts.get("mitigation", 0.0) / whole)
    for offered in map(Split.of, model.shares):
        if math.dist(split, offered) < 1e-9:  # They differ only by rounding.
            return offered
    return split


def _money(split: Split, budget: float | None, own_amounts: Mapping[str, float] | None) -> dict[str, float] | None:
    if budget is None:
        return None
    if own_amounts is not None:
        return {"prevention": 0.0, "mitigation": 0.0, **own_amounts}
    to_prevention = split.prevention * budget
    prevention, mitigation = in_whole_units([to_prevention, budget - to_prevention])
    return {"prevention": prevention, "mitigation": mitigation}
