"""The order in which programs enter a plan as its budget grows, and the budget at which each does.

A program enters when the first unit of money on it gains as much as one more unit on those that are already in.
"""

from typing import NamedTuple

import numpy as np

from decide.core import Array, Run
from decide.models.cohort.model import Model
from decide.problems.portfolio._planner import Planner
from decide.problems.portfolio._rules import Rules
from decide.solvers.concave import Point, Region, climb

# Yearly budgets, for each yearly death.
_LEAST_BUDGET = 100
_USUAL_BUDGET = 1e4
_MOST_BUDGET = 300_000
_STRIDE = 0.6
"""The step in the budget's logarithm with which the next rung is sought."""


class Rung(NamedTuple):
    """The level yearly budget at which a program first gets money, and what a further unit of money then gains."""

    program: int
    budget: float
    gain: float


def ladder(model: Model, center: Model, rules: Rules, objective: str, run: Run) -> list[Rung]:
    """Return the rungs for level spending on every program that `rules` allows, with no other rule."""
    deaths = float(center.baseline[0])
    planner = Planner(model, center, _level_rules(rules, _USUAL_BUDGET * deaths), objective, run)
    if not planner.choices.open:
        return []
    return _Ascent(planner, deaths).rungs()


def _level_rules(rules: Rules, budget: float) -> Rules:
    return Rules(
        programs=rules.programs,
        money=np.full(rules.years, budget),
        useful=rules.useful,
        currency=rules.currency,
        site_cost=rules.site_cost,
        ruled_out=rules.ruled_out,
        level=True,
        inflation=rules.inflation,
    )


class _Ascent:
    """A budget that is being raised. `point` is the best plan for it among the programs that have `entered`."""

    def __init__(self, planner: Planner, deaths: float) -> None:
        self.planner = planner
        self.entered = np.zeros(len(planner.choices.open), dtype=bool)
        self.point = planner.at(np.zeros(len(self.entered)))
        self.log_budget = np.log(_LEAST_BUDGET * deaths)
        self.highest = np.log(_MOST_BUDGET * deaths)
        self._solved: dict[float, Point] = {}  # The best plans since the last program entered, by `log_budget`.

    def rungs(self) -> list[Rung]:
        choices = self.planner.choices
        rungs: list[Rung] = []
        budget = 0.0
        while True:
            slopes_outside = np.where(self.entered, 0, self.point.slope)
            if not slopes_outside.max() > 0:
                return rungs

            next_in = int(slopes_outside.argmax())
            self.entered[next_in] = True
            gain = float(slopes_outside[next_in]) / choices.unit / choices.rules.years
            rungs.append(Rung(choices.open[next_in], budget, gain))

            if self.entered.all() or not self._rise_until_another_enters():
                return rungs
            budget = float(f"{np.exp(self.log_budget):.2g}")

    def _rise_until_another_enters(self) -> bool:
        """Return False if none does at any budget worth trying."""
        from scipy.optimize import brentq

        # The plan at which a program enters is still the best one after it has, unless that plan spends nothing.
        self._solved = {self.log_budget: self.point} if self.point.x.any() else {}

        lead = self._lead_at
        while lead(self.log_budget) < 0 and lead(self.log_budget + _STRIDE) < 0:
            self.log_budget += _STRIDE
            if self.log_budget > self.highest:
                return False

        if lead(self.log_budget) < 0:
            self.log_budget = brentq(lead, self.log_budget, self.log_budget + _STRIDE, xtol=0.01)
        self.point = self._best_at(self.log_budget)
        return True

    def _lead_at(self, log_budget: float) -> float:
        """Return how far the best program outside is ahead of those inside, as the logarithm of a ratio of slopes."""
        slope = self._best_at(log_budget).slope
        outside = max(slope[~self.entered].max(), 1e-300)
        inside = max(slope[self.entered].max(), 1e-300)
        return float(np.log(outside / inside))

    def _best_at(self, log_budget: float) -> Point:
        """Return the best plan for this budget among the programs that have entered."""
        if log_budget in self._solved:
            return self._solved[log_budget]

        count = len(self.entered)
        money = np.exp([log_budget]) / self.planner.choices.unit
        region = Region(
            rows=np.ones((1, count)),
            limits=money,
            lower=np.zeros(count),
            upper=money * self.entered,
            whole=np.zeros(count, dtype=bool),
        )
        shares = np.where(self.entered, self._guess_at(log_budget) + 1e-6, 0)
        start = money * shares / shares.sum()
        self._solved[log_budget] = climb(self.planner.at, region, start, self.planner.run, 1e-4)
        return self._solved[log_budget]

    def _guess_at(self, log_budget: float) -> Array:
        """Return roughly how the best plan shares this budget: along the line through the two nearest known plans."""
        nearest = sorted(self._solved, key=lambda known: abs(known - log_budget))[:2]
        if len(nearest) < 2:
            return self.point.x

        first, second = (self._solved[known].x for known in nearest)
        first_budget, second_budget = np.exp(nearest)
        along = (np.exp(log_budget) - first_budget) / (second_budget - first_budget)
        return np.asarray(np.maximum(first + along * (second - first), 0))
