"""The best plan under one set of rules, judged over the draws."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from decide.core import Array, InfeasibleError, Run
from decide.models.cohort.model import Model, Outcomes
from decide.models.cohort.purchases import Valuation
from decide.problems.portfolio._rules import Choices, Rules
from decide.solvers import concave
from decide.solvers.allocation import tail_mean
from decide.solvers.best_set import best_set
from decide.solvers.concave import Optimum, Point

GAP = 8e-4
_EXACT, _MOST_ROUNDS = 1e-7, 60


class Plan(NamedTuple):
    """`cost` is [program, year], with a last row for what cannot be scored. `score` is the figure that was made
    largest."""

    x: Array
    cost: Array
    outcomes: Outcomes
    score: float
    gap: float = 0.0
    tried: tuple[Array, ...] = ()

    @property
    def spent(self) -> float:
        return float(self.cost.sum())

    @property
    def scored_money(self) -> float:
        return float(self.cost[:-1].sum())


def aims_of(model: Model, choices: Choices, x: Array) -> Array:
    return model.aims(choices.purchases.units(model, x))


class Planner:
    """`center` is the model at the central inputs. A plan is judged by its mean over the worst `tail` of the draws."""

    def __init__(self, model: Model, center: Model, rules: Rules, objective: str, run: Run, tail: float = 1.0) -> None:
        self.model = model
        self.center = center
        self.objective = objective
        self.run = run
        self.choices = Choices(rules)
        self.region = self.choices.region()
        self.valuation = Valuation(model, center, self.choices.purchases, objective, tail)
        self.tail = self.valuation.tail

    def scored(self, x: Array) -> Plan:
        outcomes = self.valuation.outcomes(x)
        return Plan(x, (self.choices.cost @ x).round(2), outcomes, tail_mean(outcomes.of(self.objective), self.tail))

    def at(self, x: Array) -> Point:
        """An application is taken or left whole, so no step in it is too long."""
        point = self.valuation.at(x)

        def curvature() -> tuple[Array, Array]:
            second, reach = point.curvature()
            return second, np.where(self.choices.whole, np.inf, reach)

        return point._replace(curvature=curvature)

    def _search(self, start: Array, gap: float, rounds: int) -> Optimum:
        """With applications alone, a grant round's search comes first. It settles a short list by itself."""
        tried: list[Point] = []
        if not self.choices.open:
            with suppress(InfeasibleError):  # Floors may need a set that only the full search finds.
                found = best_set(self.at, self.region, self.choices.cost.sum(axis=(0, 1)), self.run)
                if found.is_proven:
                    return Optimum(found.point, found.point.height, found.tried)
                tried = found.tried
        return concave.maximize(self.at, self.region, start, self.run, gap, rounds, tried)

    def best(self, start: Array | None = None, gap: float = GAP, rounds: int = _MOST_ROUNDS) -> Plan:
        region, choices = self.region, self.choices
        if not len(region.lower):
            return self.scored(region.lower)
        if start is None or len(start) != len(region.lower):
            start = np.where(region.whole, region.lower, np.minimum(0.5 / max(len(choices.open), 1), region.upper))
        # With applications alone each round is quick, so the search goes on until no other set could be better.
        gap = gap if choices.open or rounds < _MOST_ROUNDS else _EXACT
        try:
            found = self._search(start, gap, rounds)
        except InfeasibleError:
            message = "no plan keeps the floors, caps, largest_share and largest_cut with this money. Ease one of them."
            raise InfeasibleError(message, where="decision") from None
        plan = self.scored(choices.in_whole_money(self._with_equal_applications(found.point.x), region))
        short = max(0.0, 1 - plan.score / found.bound) if found.bound > 1e-9 else 0.0
        return plan._replace(gap=short, tried=tuple(each.x for each in found.tried))

    def _with_equal_applications(self, x: Array) -> Array:
        """An application at the usual price does just what open spending does, and is preferred where it can replace
        it."""
        choices = self.choices
        for entry, each in enumerate(choices.rules.applications, choices.first_application):
            is_plain = each.serves is None and not each.uneven
            if choices.open and is_plain and not x[entry] and self.region.upper[entry]:
                open_part = choices.cost[..., ~choices.whole].reshape(-1, choices.first_application)
                less = np.linalg.lstsq(open_part, choices.cost[..., entry].ravel())[0]
                other = np.append(x[~choices.whole] - less, x[choices.whole])
                other[entry] = 1
                if self.region.holds(other) and np.allclose(choices.cost @ other, choices.cost @ x):
                    x = other
        return x
