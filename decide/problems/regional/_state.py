"""A regional problem with its files read and its draws taken."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from decide.contract import Problem
from decide.core import Array, Batch, InfeasibleError, Run, batch, say
from decide.models.individual.services import PROGRAMS, SITES, divisible, ruled_out
from decide.problems.regional import _model
from decide.problems.regional._planner import Plan, Planner
from decide.problems.regional._regions import read_regions
from decide.problems.regional._rules import in_force, rules_of
from decide.solvers.allocation import Response
from decide.solvers.many_budgets import Rules
from decide.solvers.returns import SATURATION
from decide.uncertainty import DRAWS, WORST_SHARE, Inputs


class StateModel:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.settings, self.run = problem.settings, run
        self.regions = regions = read_regions(problem, DRAWS, run)
        self.inputs = Inputs(problem, run, DRAWS, regions.shock)
        self.local = regions.local
        self.drawn = self.response(self.inputs.draws, regions.deaths)
        self.deaths = self.response(batch(self.inputs.centre)).base[0]
        cost_index = np.nan_to_num(self.local["cost_index"], nan=1.0)
        self.site_cost = np.round(problem.values["site_cost"] * cost_index).clip(1)
        self.vulnerability = self._vulnerability()

    def response(self, sets: Batch, deaths: Array | None = None) -> Response:
        """With each region's expected deaths, unless others are given."""
        deaths = self.regions.deaths.mean(axis=0) if deaths is None else deaths
        slope = self.run.over_sets(_model.slopes, sets)
        return _model.response(sets, slope, deaths, self.regions.measure == "overdose_deaths", self.local)

    def _vulnerability(self) -> Array:
        """The table's weights; without any, each region's death rate. Scaled so that the average death weighs 1."""
        weights = self.local["vulnerability"]
        if np.isnan(weights).all():
            weights = self.deaths / np.where(self.regions.population > 0, self.regions.population, np.nan)
        weights = np.nan_to_num(weights, nan=1.0 if np.isnan(weights).all() else float(np.nanmedian(weights)))
        return np.asarray(weights / (float(np.average(weights, weights=self.deaths + 1e-12)) or 1.0))

    def rules(self, settings: Mapping[str, Any]) -> Rules:
        useful = np.ceil(SATURATION * self.drawn.scale[..., SITES].mean(axis=0) / self.site_cost)
        sites = useful * (self.deaths > 0) * ("sites" not in ruled_out(settings))
        return rules_of(settings, self.regions, self.vulnerability, self.site_cost, sites)

    def planner(self, settings: Mapping[str, Any]) -> Planner:
        allowed = np.array([PROGRAMS.index(name) for name in divisible(settings)])
        equity = self.vulnerability if settings["objective"] == "equity" else np.ones(len(self.deaths))
        tail = WORST_SHARE if settings["objective"] == "cautious" else 1.0
        mixes = _model.Mixes(self.drawn, allowed, self.site_cost, self.run)
        return Planner(self.drawn, mixes, self.rules(settings), equity, tail)

    def formulas(self, planner: Planner) -> dict[str, Plan]:
        shares = {"population": self.regions.population, "deaths": self.deaths}
        return {name: planner.by_formula(each) for name, each in shares.items() if each.sum() > 0}

    def solve(self, planner: Planner) -> tuple[Plan, float, dict[str, Plan]]:
        """The plan, its optimality gap, and the formulas. A formula that obeys the rules and scores better wins."""
        try:
            plan, bound = planner.best()
        except InfeasibleError:
            names = say.listing(in_force(self.settings))
            budget = say.money(planner.rules.budget, self.settings["currency"])
            message = f"no grants that keep {names} add up to the budget of {budget}. Ease one of them."
            raise InfeasibleError(message, where="decision") from None
        formulas = self.formulas(planner)
        allowed = (each for each in formulas.values() if planner.rules.hold_for(each.grants))
        plan = max([plan, *allowed], key=planner.score)
        return plan, max(0.0, 1 - planner.score(plan) / bound) if bound > 0 else 0.0, formulas
