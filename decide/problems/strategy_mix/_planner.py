"""The split of a budget among the four strategies that averts the most deaths and keeps enough prescriptions.

The deaths averted need not be concave in the spending, so a lattice of splits is scored first, and SLSQP then
climbs from the best of them, or from the next best if it fails.
The floor on prescriptions becomes a cap on spending for safer prescribing.
"""

import copy
from collections.abc import Mapping
from itertools import combinations, permutations, product
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize

from decide.core import Array, Batch, Run, SolverError, Values, batch, size_of
from decide.problems.strategy_mix import _model as model
from decide.problems.strategy_mix._parameters import EXPECTED, STRATEGIES
from decide.programs import kit_year_cost
from decide.solvers.allocation import Limits, equal_shares, tail_mean
from decide.solvers.returns import SATURATION

_SIZE = len(STRATEGIES)
_MOST_CLIMBS = 3
_COARSENESS = 6  # Plans are compared to a part in a thousand, not in a million.


def lattice(steps: int) -> Array:
    """Every way to divide 1 among the strategies in multiples of 1/steps."""
    cuts = np.array(list(combinations(range(steps + _SIZE - 1), _SIZE - 1)))
    return np.asarray((np.diff(cuts, prepend=-1, append=steps + _SIZE - 1) - 1) / steps)


class Outlook:
    """What happens over the horizon in each of several sets of inputs.

    Where the data count deaths, the number to expect is their estimate, and the model gives the share that is averted.
    """

    def __init__(self, sets: Batch, settings: Mapping[str, Any]) -> None:
        self.sets, self.trends = sets, settings["trends"]
        begins = settings["plan_year"] - settings["start_year"]
        self.times = np.array([begins, begins + settings["horizon_years"]])
        self.state = model.run(sets, self.trends, model.start_of(sets), np.array([0, begins]))[:, -1, :4]
        self.idle = self.totals(np.zeros((1, _SIZE)))[0]
        self.scale = sets["population"]
        if EXPECTED in sets:
            self.scale = (
                self.scale * sets[EXPECTED] * settings["horizon_years"] / np.maximum(self._deaths(self.idle), 1e-300)
            )
        self.baseline = self._deaths(self.idle)
        if not np.isfinite(self.baseline).all():
            raise SolverError("the strategy-mix equations could not be integrated with these rates")

    def path(self, spend: Array, times: Array) -> Array:
        return model.run(self.sets, self.trends, self.state, times, spend)

    def totals(self, spends: Array) -> Array:
        """The nine quantities at the horizon, as [plan, set, quantity]."""
        sets = {name: np.tile(values, len(spends)) for name, values in self.sets.items()}
        each = np.repeat(spends, size_of(self.sets), axis=0)
        path = model.run(sets, self.trends, np.tile(self.state, (len(spends), 1)), self.times, each, _COARSENESS)
        return path[:, -1].reshape(len(spends), -1, 9)

    def _deaths(self, totals: Array) -> Array:
        return np.asarray((totals[..., model.DEATHS_A] + totals[..., model.DEATHS_H]) * self.scale)

    def averted(self, spends: Array) -> Array:
        """As [plan, set]."""
        return self.baseline - self._deaths(self.totals(np.atleast_2d(spends)))

    def kept(self, spend: Array) -> Array:
        """The share of prescriptions that are still started."""
        before = self.idle[:, model.NEW_P]
        return np.where(before > 0, self.totals(spend[None])[0, :, model.NEW_P] / np.maximum(before, 1e-300), 1.0)


def averted_in(settings: Mapping[str, Any], spend: Array, sets: Batch) -> Array:
    return np.asarray(Outlook(sets, settings).averted(spend)[0])


class Planner:
    """Plans are judged over `draws`. The floor on prescriptions is held at the central values `p`."""

    def __init__(self, p: Values, draws: Batch, settings: Mapping[str, Any], run: Run, tail: float = 1.0) -> None:
        self.run = run
        self.unsettled: list[float] = []  # The budgets for which the climb failed from every start.
        self.centre, self.outlook, self.tail = Outlook(batch(p), settings), Outlook(draws, settings), tail
        times = np.linspace(self.centre.times[0], self.centre.times[1], 7)
        most = self.centre.path(np.zeros(_SIZE), times)[0].max(axis=0) * p["population"]
        in_need = most[model.A] + most[model.H]
        self.caps = SATURATION * np.array(
            [
                p["prescribing_ceiling"] * p["prescribing_cost"] / 0.05 * p["population"],
                p["treatment_ceiling"] * in_need * p["treatment_cost"],
                p["relapse_prevention_ceiling"] * most[model.R] * p["relapse_prevention_cost"],
                in_need * kit_year_cost(p) * (p["naloxone_ceiling"] > p["naloxone_coverage"]),
            ]
        )
        self.caps[model.PRESCRIBING] = self._prescribing_cap(settings["prescription_floor"])
        self.caps = np.array([float(f"{cap * 0.9995:.4g}") for cap in self.caps])

    def _prescribing_cap(self, floor: float) -> float:
        """The most that keeps the floor, whether each other strategy gets nothing or all that it can use."""

        def slack(spend: float) -> float:
            corners = product([spend], *((0, cap) for cap in self.caps[1:]))
            return min(float(self.centre.kept(np.array(corner))[0]) for corner in corners) - floor

        if slack(self.caps[model.PRESCRIBING]) >= 0:
            return float(self.caps[model.PRESCRIBING])
        return 0.0 if slack(0) <= 0 else float(brentq(slack, 0, self.caps[model.PRESCRIBING], rtol=1e-6))

    def with_tail(self, tail: float) -> "Planner":
        other = copy.copy(self)
        other.tail = tail
        return other

    def averted(self, spends: Array) -> Array:
        """As [plan, draw]."""
        return np.vstack(self.run.map(self.outlook.averted, [spends[n : n + 3] for n in range(0, len(spends), 3)]))

    def scores(self, spends: Array) -> Array:
        return np.array([tail_mean(row, self.tail) for row in self.averted(spends)])

    def within_caps(self, shares: Array, budget: float) -> Array:
        """These shares of the budget, with what passes a cap shared among the others in proportion."""
        spend = np.minimum(shares * budget, self.caps)
        for _ in range(_SIZE):
            weights = (spend < self.caps) * (shares + 1e-9)
            spare = budget - spend.sum(axis=-1, keepdims=True)
            total = np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)
            spend = np.minimum(spend + spare * weights / total, self.caps)
        return np.asarray(spend)

    def even(self, budget: float) -> Array:
        return equal_shares(Limits(np.zeros(_SIZE), self.caps), budget)

    def best(self, budget: float, near: Array | None = None) -> Array:
        """`near` is a good plan for a similar budget, which saves the lattice."""
        if budget == 0:
            return np.zeros(_SIZE)
        shares = lattice(4) if near is None or not near.any() else np.vstack([near / near.sum(), np.eye(_SIZE)])
        starts = np.vstack([self.within_caps(shares, budget), self.even(budget), np.zeros(_SIZE)])
        found = self.scores(starts)
        unit = max(np.abs(found).max(), 1e-12)
        # Each strategy is measured against the most that it can take, so that a small cap is not lost in rounding.
        size = np.maximum(np.minimum(self.caps, budget), 1e-12 * budget)

        def loss(x: Array) -> tuple[float, Array]:
            values = self.scores((x + np.vstack([np.zeros(_SIZE), 1e-5 * np.eye(_SIZE)])) * size) / unit
            return -values[0], -(values[1:] - values[0]) / 1e-5

        rule: Any = {"type": "ineq", "fun": lambda x: 1 - x @ size / budget, "jac": lambda _: -size / budget}
        bounds = [(0.0, float(top)) for top in np.minimum(self.caps, budget) / size]
        reached = []
        for start in starts[np.argsort(-found, kind="stable")[:_MOST_CLIMBS]]:
            result = minimize(loss, start / size, jac=True, method="SLSQP", bounds=bounds, constraints=[rule], tol=1e-6)
            reached += [each for each in (result.x * size, start) if np.isfinite(each).all()]
            if result.success:
                break
        else:
            self.unsettled.append(budget)
        options = np.array([self._rounded(each, budget) for each in reached])
        options = options[options.sum(axis=1) <= budget * (1 + 1e-9)]
        return np.asarray(options[self.scores(options).argmax()])

    def _rounded(self, spend: Array, budget: float) -> Array:
        digits = 4 - int(np.floor(np.log10(min(budget, self.caps.sum() or budget))))
        spend = np.clip(np.round(spend, digits), 0, self.caps)
        if abs(short := budget - spend.sum()) < 1e-3 * budget or short < 0:
            index = int((spend * (spend + short <= self.caps)).argmax())
            spend[index] = np.clip(spend[index] + short, 0, self.caps[index])
        return spend

    def neighbours(self, spend: Array, budget: float) -> Array:
        """Plans that move some of the budget from one strategy to another."""
        moves = [
            min(part * budget, spend[away], self.caps[to] - spend[to]) * (np.eye(_SIZE)[to] - np.eye(_SIZE)[away])
            for to, away in permutations(range(_SIZE), 2)
            for part in (0.02, 0.08, 0.2)
        ]
        return np.unique(spend + np.array(moves), axis=0)
