"""Dividing one budget among many units, each with its own concave return, by cutting planes in HiGHS.

Unit u gets b_u of divisible money and n_u whole lumps. Its return is at most every tangent plane
a + slope*b + step*n that has been measured for it. The programme on those planes gives an upper bound on the true
optimum, and the true return of its answer a lower one. Measuring there adds planes, until the bounds meet.
A unit may also have to get nothing or at least a least grant.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.core._errors import InfeasibleError, SolverError
from decide.core._types import Array

_MOST_ROUNDS = 12


class Tangent(NamedTuple):
    """By unit: the return at a point, and a plane that lies on or above the return everywhere."""

    value: Array
    intercept: Array
    slope: Array
    step: Array


@dataclass(frozen=True)
class Rules:
    """Floors, caps and lump prices are by unit, and in money. The units in `favoured` get at least `favoured_least`."""

    budget: float
    floors: Array
    caps: Array
    lump: Array
    most_lumps: Array
    least_grant: float
    favoured: NDArray[np.bool_]
    favoured_least: float

    def hold_for(self, totals: Array) -> bool:
        granted = (totals == 0) | (totals >= self.least_grant)
        within = (totals >= self.floors) & (totals <= self.caps)
        return bool((granted & within).all() and totals[self.favoured].sum() >= self.favoured_least)


class Division(NamedTuple):
    divisible: Array
    lumps: Array
    value: float
    bound: float


@dataclass
class Planes:
    """The tangents measured so far. They hold for any rules, so later solutions start from them."""

    measure: Callable[[Array, Array], Tangent]
    found: list[Tangent] = field(default_factory=list)

    def add(self, divisible: Array, lumps: Array) -> float:
        self.found.append(self.measure(divisible, lumps))
        return float(self.found[-1].value.sum())


def divide(planes: Planes, rules: Rules, gap: float, rounds: int = _MOST_ROUNDS) -> Division:
    """The best division found, in whole units of money, and a bound that no division can pass."""
    best, bound = None, np.inf
    for _ in range(rounds):
        totals, lumps, top = _programme(planes, rules, gap / 2)
        divisible = _in_whole_units(totals, lumps * rules.lump, rules) - lumps * rules.lump
        value, bound = planes.add(divisible, lumps), min(bound, top)
        if best is None or value > best.value:
            best = Division(divisible, lumps, value, bound)
        if bound - best.value <= gap * abs(bound):
            break
    assert best is not None
    return best._replace(bound=max(bound, best.value))


def _programme(planes: Planes, rules: Rules, gap: float) -> tuple[Array, Array, float]:
    """Money is measured in average grants and returns in average returns, so that the variables are near 1."""
    import cvxpy

    cp: Any = cvxpy
    size = len(rules.floors)
    money = rules.budget / size
    worth = max(abs(each.value.mean()) for each in planes.found) or 1.0
    caps = np.minimum(rules.caps, rules.budget) / money
    divisible, gain = cp.Variable(size, nonneg=True), cp.Variable(size)
    lumps = cp.Variable(size, integer=True, bounds=[0 * caps, rules.most_lumps]) if rules.most_lumps.any() else 0 * caps
    funded = cp.Variable(size, boolean=True) if rules.least_grant else np.ones(size)
    totals = divisible + cp.multiply(rules.lump / money, lumps)
    constraints = [
        cp.sum(totals) == size,
        totals >= rules.floors / money,
        totals <= cp.multiply(caps, funded),
        totals >= rules.least_grant / money * funded,
        rules.favoured.astype(float) @ totals >= rules.favoured_least / money,
    ]
    for each in planes.found:
        # An unfunded unit returns nothing, so its intercept goes too. That makes the relaxation much tighter.
        plane = (
            cp.multiply(each.intercept, funded)
            + cp.multiply(each.slope * money, divisible)
            + cp.multiply(each.step, lumps)
        )
        constraints.append(gain <= plane / worth)
    problem = cp.Problem(cp.Maximize(cp.sum(gain)), constraints)
    problem.solve(solver="HIGHS", mip_rel_gap=gap, mip_feasibility_tolerance=1e-8, primal_feasibility_tolerance=1e-9)
    if "infeasible" in problem.status:
        raise InfeasibleError("no division of the budget meets all the rules.")
    if problem.status != "optimal":
        raise SolverError(f"HiGHS ended with the status {problem.status}")
    slack = problem.solver_stats.extra_stats.mip_gap if problem.is_mixed_integer() else 0.0
    chosen, whole = (np.round(getattr(each, "value", each)) for each in (funded, lumps))
    return totals.value * money * chosen, whole, float(problem.value * (1 + np.nan_to_num(slack, posinf=0))) * worth


def _in_whole_units(totals: Array, fixed: Array, rules: Rules) -> Array:
    """Rounded so that every rule still holds and the sum is the budget."""
    funded = totals > 0.5 if rules.least_grant else np.ones(len(totals), dtype=bool)
    low = np.maximum(np.maximum(rules.floors, fixed), rules.least_grant * funded)
    high = np.maximum(np.where(funded, np.minimum(rules.caps, rules.budget), 0), low)
    rounded = np.clip(np.round(totals), low, high)

    def shift(amount: float, among: NDArray[np.bool_]) -> None:
        """Add or take away, starting with the largest grants."""
        order = np.argsort(-rounded, kind="stable")
        room = ((high - rounded if amount > 0 else rounded - low) * among)[order]
        rounded[order] += np.sign(amount) * np.clip(abs(amount) - (np.cumsum(room) - room), 0, room)

    shift(max(0.0, rules.favoured_least - rounded[rules.favoured].sum()), rules.favoured)
    shift(rules.budget - rounded.sum(), ~rules.favoured)
    shift(rules.budget - rounded.sum(), rules.favoured)
    if rounded.sum() != rules.budget or not rules.hold_for(rounded):
        raise SolverError("the division could not be rounded to whole units within the rules")
    return np.asarray(rounded)


def apportion(weights: Array, total: Array | float) -> Array:
    """Whole amounts along the last axis, in proportion to the weights, that add up to `total`: largest remainders."""
    total = np.asarray(total)[..., None]
    exact = weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300) * total
    floors = np.floor(exact)
    rank = np.argsort(floors - exact, axis=-1, kind="stable").argsort(axis=-1)
    return np.asarray(floors + (rank < total - floors.sum(axis=-1, keepdims=True)) * (weights > 0))
