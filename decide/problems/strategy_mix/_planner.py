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

from decide.core import Array, Batch, Run, Values, batch, without_crumbs
from decide.problems.strategy_mix import _model as model
from decide.problems.strategy_mix._outlook import Outlook
from decide.problems.strategy_mix._parameters import STRATEGIES
from decide.programs import kits
from decide.solvers.allocation import Limits, equal_shares, tail_mean
from decide.solvers.returns import SATURATION

_SIZE = len(STRATEGIES)
_NOTHING = np.zeros(_SIZE)
_ALL_ON_ONE = np.eye(_SIZE)
_MOST_CLIMBS = 3
_PLANS_A_TASK = 3
_NUDGE = 1e-5  # The step by which slopes are measured.
_CAP_MARGIN = 0.9995  # A cap is lowered by this much, so that rounding it to four digits cannot raise it.
_SHARES_MOVED = (0.02, 0.08, 0.2)


def lattice(steps: int) -> Array:
    """Return every way to divide 1 among the strategies in multiples of 1/steps, as [way, strategy]."""
    # The steps and the dividers between strategies stand in a row. Each choice of the dividers' places is one way.
    places = steps + _SIZE - 1
    dividers = np.array(list(combinations(range(places), _SIZE - 1)))
    steps_between = np.diff(dividers, prepend=-1, append=places) - 1
    return np.asarray(steps_between / steps)


class Planner:
    """Finds and scores plans for one place.

    Args:
        p: The central values, at which the floor on prescriptions is held.
        draws: The sets of values over which plans are judged.
        settings: The problem's settings.
        run: Shares the work.
        tail: The share of the draws, from the worst up, on which plans are judged.

    Attributes:
        centre: The outlook at the central values.
        outlook: The outlook in the draws.
        caps: The most that each strategy may get.
        unsettled: The budgets for which the climb has failed from every start.
    """

    def __init__(self, p: Values, draws: Batch, settings: Mapping[str, Any], run: Run, tail: float = 1.0) -> None:
        self.run = run
        self.tail = tail
        self.centre = Outlook(batch(p), settings)
        self.outlook = Outlook(draws, settings)
        self.unsettled: list[float] = []

        caps = _most_of_use(p, self.centre)
        caps[model.PRESCRIBING] = _prescribing_cap(self.centre, caps, settings["prescription_floor"])
        self.caps = np.array([float(f"{cap * _CAP_MARGIN:.4g}") for cap in caps])

    def with_tail(self, tail: float) -> "Planner":
        other = copy.copy(self)
        other.tail = tail
        return other

    def averted(self, spends: Array) -> Array:
        """Return the deaths that each plan averts, as [plan, draw]."""
        firsts = range(0, len(spends), _PLANS_A_TASK)
        tasks = [spends[first : first + _PLANS_A_TASK] for first in firsts]
        return np.vstack(self.run.map(self.outlook.averted, tasks))

    def scores(self, spends: Array) -> Array:
        """Return the figure by which each plan is judged."""
        return np.array([tail_mean(by_draw, self.tail) for by_draw in self.averted(spends)])

    def within_caps(self, shares: Array, budget: float) -> Array:
        """Return these shares of the budget, with what passes a cap shared among the others in proportion."""
        spend = np.minimum(shares * budget, self.caps)
        for _ in range(_SIZE):
            spare = budget - spend.sum(axis=-1, keepdims=True)
            weights = np.where(spend < self.caps, shares + 1e-9, 0.0)
            total = np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)
            spend = np.minimum(spend + spare * weights / total, self.caps)
        return np.asarray(spend)

    def even(self, budget: float) -> Array:
        """Return the plan whose shares are as equal as the caps allow."""
        return equal_shares(Limits(np.zeros(_SIZE), self.caps), budget)

    def best(self, budget: float, near: Array | None = None) -> Array:
        """Return the best plan. `near` is a good plan for a similar budget, which saves scoring the lattice."""
        if budget == 0:
            return np.zeros(_SIZE)
        starts = self._starts(budget, near)
        scores = self.scores(starts)
        best_first = starts[np.argsort(-scores, kind="stable")]
        score_unit = max(np.abs(scores).max(), 1e-12)

        reached = []
        for start in best_first[:_MOST_CLIMBS]:
            end, has_settled = self._climb(start, budget, score_unit)
            reached += [spend for spend in (end, start) if np.isfinite(spend).all()]
            if has_settled:
                break
        else:
            self.unsettled.append(budget)

        rounded = np.array([self._rounded(spend, budget) for spend in reached])
        affordable = rounded[rounded.sum(axis=1) <= budget * (1 + 1e-9)]
        return np.asarray(affordable[self.scores(affordable).argmax()])

    def _starts(self, budget: float, near: Array | None) -> Array:
        shares = lattice(4)
        if near is not None and near.any():
            shares = np.vstack([near / near.sum(), _ALL_ON_ONE])
        return np.vstack([self.within_caps(shares, budget), self.even(budget), _NOTHING])

    def _climb(self, start: Array, budget: float, score_unit: float) -> tuple[Array, bool]:
        """Return the plan that SLSQP reaches from `start`, and whether it settled there."""
        # Each strategy is measured against the most that it can take, so that a small cap is not lost in rounding.
        most = np.minimum(self.caps, budget)
        unit = np.maximum(most, 1e-12 * budget)
        nudges = np.vstack([_NOTHING, _NUDGE * _ALL_ON_ONE])

        def loss_and_slopes(x: Array) -> tuple[float, Array]:
            here, *nudged = self.scores((x + nudges) * unit) / score_unit
            return -here, -(np.array(nudged) - here) / _NUDGE

        within_budget: Any = {
            "type": "ineq",
            "fun": lambda x: 1 - x @ unit / budget,
            "jac": lambda _: -unit / budget,
        }
        result = minimize(
            loss_and_slopes,
            start / unit,
            jac=True,
            method="SLSQP",
            bounds=[(0.0, float(top)) for top in most / unit],
            constraints=[within_budget],
            tol=1e-6,
        )
        return result.x * unit, bool(result.success)

    def _rounded(self, spend: Array, budget: float) -> Array:
        """Return the plan in round sums. One that spends nearly all of the budget, or more, spends just that."""
        most_spent = min(budget, self.caps.sum() or budget)
        digits = 4 - int(np.floor(np.log10(most_spent)))
        spend = np.clip(np.round(spend, digits), 0, self.caps)

        left_over = budget - spend.sum()
        if left_over < 1e-3 * budget:
            has_room = spend + left_over <= self.caps
            largest = int(np.where(has_room, spend, 0).argmax())
            spend[largest] = np.clip(spend[largest] + left_over, 0, self.caps[largest])
        return without_crumbs(spend, caps=self.caps)

    def neighbors(self, spend: Array, budget: float) -> Array:
        """Return the plans that move some of the budget from one strategy to another."""
        plans = []
        for receiver, giver in permutations(range(_SIZE), 2):
            direction = _ALL_ON_ONE[receiver] - _ALL_ON_ONE[giver]
            most = min(spend[giver], self.caps[receiver] - spend[receiver])
            for share in _SHARES_MOVED:
                plans.append(spend + min(share * budget, most) * direction)
        return np.unique(plans, axis=0)


def _most_of_use(p: Values, centre: Outlook) -> Array:
    """Return the spending past which each strategy has next to nothing more to give, even when need is greatest."""
    times = np.linspace(centre.begins, centre.ends, 7)
    (path,) = centre.path(_NOTHING, times)
    most_people = path.max(axis=0) * p["population"]
    in_need = most_people[model.A] + most_people[model.H]

    scales = np.zeros(_SIZE)
    scales[model.PRESCRIBING] = p["prescribing_ceiling"] * p["prescribing_cost"] / model.PRICED_CUT * p["population"]
    scales[model.TREATMENT] = p["treatment_ceiling"] * in_need * p["treatment_cost"]
    scales[model.RELAPSE] = p["relapse_prevention_ceiling"] * most_people[model.R] * p["relapse_prevention_cost"]
    if p["naloxone_ceiling"] > p["naloxone_coverage"]:
        scales[model.RESCUE] = in_need * kits.cost_to_fill(p)
    return np.asarray(SATURATION * scales)


def _prescribing_cap(centre: Outlook, most_of_use: Array, floor: float) -> float:
    """Return the most for prescribing that keeps the floor, whether each other strategy gets nothing or its most."""

    def slack(on_prescribing: float) -> float:
        amounts = [[0, most] for most in most_of_use]
        amounts[model.PRESCRIBING] = [on_prescribing]
        kept = [centre.kept(np.array(corner))[0] for corner in product(*amounts)]
        return float(min(kept)) - floor

    most = float(most_of_use[model.PRESCRIBING])
    if slack(most) >= 0:
        return most
    if slack(0) <= 0:
        return 0.0
    return float(brentq(slack, 0, most, rtol=1e-6))
