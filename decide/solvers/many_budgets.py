"""Dividing one budget among many units, each with its own concave return, by cutting planes in HiGHS.

Unit u gets b_u of divisible money and n_u whole lumps. Its return is at most every tangent plane
a + slope*b + step*n that has been measured for it. The program on those planes gives an upper bound on the true
optimum, and the true return of its answer a lower one. Measuring there adds planes, until the bounds meet.
A unit may also have to get nothing or at least a least grant.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, InfeasibleError, Run, SolverError
from decide.solvers import highs

_MOST_ROUNDS, _MOST_FOR_A_FULL_SEARCH = 12, 300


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
    """`at_limit` says that HiGHS was cut short in some round."""

    divisible: Array
    lumps: Array
    value: float
    bound: float
    at_limit: bool = False


@dataclass
class Planes:
    """The tangents measured so far. They hold for any rules, so later solutions start from them."""

    measure: Callable[[Array, Array], Tangent]
    found: list[Tangent] = field(default_factory=list)

    def add(self, divisible: Array, lumps: Array) -> float:
        self.found.append(self.measure(divisible, lumps))
        return float(self.found[-1].value.sum())


def divide(planes: Planes, rules: Rules, gap: float, run: Run) -> Division:
    """The best division found, in whole units of money, and a bound that no division can pass."""
    best: Division | None = None
    bound = np.inf
    for _ in range(_MOST_ROUNDS):
        try:
            found = _on_the_planes(planes, rules, gap / 2, run)
        except highs.LimitError:
            if best is None:
                raise
            return best._replace(bound=max(bound, best.value), at_limit=True)
        lumps = found.choices.lumps.round()
        totals = found.totals * found.choices.funded.round()
        divisible = _in_whole_units(totals, lumps * rules.lump, rules) - lumps * rules.lump
        value, bound = planes.add(divisible, lumps), min(bound, found.bound)
        if best is None or value > best.value:
            best = Division(divisible, lumps, value, bound)
        if found.at_limit or bound - best.value <= gap * abs(bound) or found.value - best.value <= gap / 2 * abs(bound):
            break
    assert best is not None
    return best._replace(bound=max(bound, best.value), at_limit=found.at_limit)


class _Choices(NamedTuple):
    """By unit: whether it is funded, whether it has any lump, and how many."""

    funded: Array
    some: Array
    lumps: Array


class _Solution(NamedTuple):
    totals: Array
    choices: _Choices
    value: float
    bound: float
    at_limit: bool


def _on_the_planes(planes: Planes, rules: Rules, gap: float, run: Run) -> _Solution:
    """The relaxation leaves few choices fractional, so only those are searched, unless that falls short of it."""
    ones = np.ones(len(rules.floors))
    low = _Choices(ones * (not rules.least_grant), 0 * ones, 0 * ones)
    high = _Choices(ones, np.minimum(rules.most_lumps, 1), rules.most_lumps)
    relaxed = _linear(planes, rules, low, high, None, run)
    below = _Choices(*(np.floor(each + 1e-7) for each in relaxed.choices))
    above = _Choices(*(np.ceil(each - 1e-7) for each in relaxed.choices))
    if np.array_equal(below, above):
        return relaxed
    try:
        near = _linear(planes, rules, below, above, gap / 2, run)._replace(bound=relaxed.bound)
    except InfeasibleError:
        full = _linear(planes, rules, low, high, gap, run)
        return full._replace(bound=min(full.bound, relaxed.bound))
    if relaxed.bound - near.value <= gap * abs(relaxed.bound) or len(ones) > _MOST_FOR_A_FULL_SEARCH:
        return near
    with suppress(highs.LimitError):
        full = _linear(planes, rules, low, high, gap, run)
        if not full.at_limit or full.value > near.value:
            return full._replace(bound=min(full.bound, relaxed.bound))
    return near._replace(at_limit=True)


def _linear(planes: Planes, rules: Rules, low: _Choices, high: _Choices, gap: float | None, run: Run) -> _Solution:
    """With no `gap`, choices may be fractions. Money and returns are scaled by their averages, to be near 1."""
    import cvxpy

    cp: Any = cvxpy
    size = len(rules.floors)
    money = rules.budget / size
    worth = max(abs(each.value.mean()) for each in planes.found) or 1.0
    caps, least = np.minimum(rules.caps, rules.budget) / money, rules.least_grant / money
    divisible = cp.Variable(size, nonneg=True)
    funded, some, lumps = (
        cp.Constant(a) if np.array_equal(a, b) else cp.Variable(size, integer=gap is not None, bounds=[a, b])
        for a, b in zip(low, high, strict=True)
    )
    totals = divisible + cp.multiply(rules.lump / money, lumps)
    constraints = [
        cp.sum(totals) == size,
        totals >= rules.floors / money,
        totals <= cp.multiply(caps, funded),
        totals >= least * funded,
        rules.favoured.astype(float) @ totals >= rules.favoured_least / money,
    ]
    # A unit is unfunded, funded without lumps, or funded with some. Each state has its own money and its own copy of
    # the planes, scaled by whether it is chosen, so that the relaxation gains nothing from a fraction of a first lump.
    states = [(funded, divisible, 0 * caps)]
    if high.some.any():
        beside = cp.Variable(size, nonneg=True)
        states = [(funded - some, divisible - beside, 0 * caps), (some, beside, lumps)]
        constraints += [some <= funded, some <= lumps, lumps <= cp.multiply(rules.most_lumps, some)]
        constraints += [own <= cp.multiply(caps, chosen) for chosen, own, _ in states]
        constraints.append(divisible - beside >= least * (funded - some))
    gains = [cp.Variable(size) for _ in states]
    for each in planes.found:
        for gain, (chosen, own, count) in zip(gains, states, strict=True):
            plane = cp.multiply(each.intercept, chosen) + cp.multiply(each.slope * money, own)
            constraints.append(gain <= (plane + cp.multiply(each.step, count)) / worth)
    problem = cp.Problem(cp.Maximize(cp.sum(sum(gains))), constraints)
    # Units share only two rows, which suits an interior-point method far better than the simplex method.
    options = {"solver": "ipm"} if gap is None else {"mip_rel_gap": gap, "mip_feasibility_tolerance": 1e-8}
    ending = highs.solve(problem, run, **options, primal_feasibility_tolerance=1e-9)
    value, choices = float(problem.value) * worth, _Choices(funded.value, some.value, lumps.value)
    bound = value * (1 + ending.gap) if np.isfinite(ending.gap) else np.inf if ending.at_limit else value
    return _Solution(totals.value * money, choices, value, bound, ending.at_limit)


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
