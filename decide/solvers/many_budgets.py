"""Dividing one budget among many units, each with its own concave return, by cutting planes.

Unit u gets b_u of divisible money and n_u whole lumps. Its return is at most every tangent plane

    intercept + slope * b_u + step * n_u

that has been measured for it. The best division on those planes gives an upper bound on the true optimum, and the true
return of that division gives a lower one. Measuring there adds planes, and this repeats until the bounds meet. A unit
may also have to get either nothing or at least a least grant.

The best division on the planes is found on each unit's concave hull, and goes to HiGHS only if that cannot be rounded.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from decide.core import Array, InfeasibleError, Run
from decide.solvers import highs
from decide.solvers._grants import OnPlanes, Rules, Tangent, apportion, in_proportion, whole_grants
from decide.solvers._mixed_integer import best_mixed_integer
from decide.solvers.hulls import UNFUNDED, Filled, fill, hull_of

__all__ = ["Division", "Planes", "Rules", "Tangent", "apportion", "divide", "in_proportion"]

_MOST_ROUNDS = 20
_MOST_UNITS_FOR_A_FULL_SEARCH = 300


class Division(NamedTuple):
    """Each unit's divisible money and lumps, their true return, and a return that no division can pass."""

    divisible: Array
    lumps: Array
    value: float
    bound: float
    at_limit: bool = False
    """Whether HiGHS was cut short in some round."""


@dataclass
class Planes:
    """The tangents measured so far. They hold for any rules, so later searches start from them.

    Attributes:
        measure: Takes each unit's divisible money and lumps, and gives the tangents there.
        found: The tangents so far.
    """

    measure: Callable[[Array, Array], Tangent]
    found: list[Tangent] = field(default_factory=list)

    def add(self, divisible: Array, lumps: Array) -> float:
        """Measure the tangents at a division, and return its true total return."""
        tangent = self.measure(divisible, lumps)
        self.found.append(tangent)
        return float(tangent.value.sum())


def divide(planes: Planes, rules: Rules, gap: float, run: Run) -> Division:
    """Return the best division found, in whole units of money.

    Args:
        planes: The tangents to start from. More are added to it.
        rules: The budget and the limits on each unit.
        gap: The search stops when the bound is within this share of the best division.
        run: Lets the search be canceled.

    Raises:
        InfeasibleError: If no division keeps the rules.
        LimitError: If HiGHS reaches its limit before there is any division.
    """
    best: Division | None = None
    bound = np.inf
    for _ in range(_MOST_ROUNDS):
        try:
            found = _best_on_the_planes(planes.found, rules, gap / 2, run)
        except highs.LimitError:
            if best is None:
                raise
            return best._replace(bound=max(bound, best.value), at_limit=True)

        on_lumps = found.lumps * rules.lump
        divisible = whole_grants(found.totals, on_lumps, rules) - on_lumps
        value = planes.add(divisible, found.lumps)
        bound = min(bound, found.bound)
        if best is None or value > best.value:
            best = Division(divisible, found.lumps, value, bound)

        bounds_meet = bound - best.value <= gap * abs(bound)
        planes_are_close = found.value - best.value <= gap / 2 * abs(bound)
        if found.at_limit or bounds_meet or planes_are_close:
            break

    assert best is not None
    return best._replace(bound=max(bound, best.value), at_limit=found.at_limit)


def _best_on_the_planes(tangents: list[Tangent], rules: Rules, gap: float, run: Run) -> OnPlanes:
    """The hulls leave at most two units between options, so only those are searched, unless that falls short."""
    hulls = _Hulls(tangents, rules, run)
    may_get_nothing = (rules.floors == 0) & (rules.least_grant > 0)
    relaxed = hulls.filled(first=np.where(may_get_nothing, UNFUNDED, 0), last=rules.most_lumps)
    if np.array_equal(relaxed.before, relaxed.after):
        return OnPlanes(relaxed.totals, np.maximum(relaxed.after, 0), relaxed.value, bound=relaxed.value)

    rounded = max(hulls.roundings(relaxed), key=lambda each: each.value, default=None)
    if rounded:
        is_close = rounded.bound - rounded.value <= gap * abs(rounded.bound)
        if is_close or len(rules.floors) > _MOST_UNITS_FOR_A_FULL_SEARCH:
            return rounded

    try:
        searched = best_mixed_integer(tangents, rules, gap, run)
    except highs.LimitError:
        if not rounded:
            raise
        return rounded._replace(at_limit=True)

    if rounded and searched.at_limit and rounded.value >= searched.value:
        return rounded._replace(at_limit=True)
    return searched._replace(bound=min(searched.bound, relaxed.value))


class _Hulls:
    """The units' concave hulls under some tangents. An option is a number of lumps, or UNFUNDED."""

    def __init__(self, tangents: list[Tangent], rules: Rules, run: Run) -> None:
        self.rules = rules
        self.run = run
        by_tangent = [(each.intercept, each.slope, each.step) for each in tangents]
        self.planes_by_unit = np.ascontiguousarray(np.transpose(by_tangent, (2, 0, 1)))

    def filled(self, first: Array, last: Array) -> Filled:
        """Return the best division when each unit may take any option from its `first` to its `last`."""
        self.run.tell()
        rules = self.rules
        hulls = map(
            hull_of,
            self.planes_by_unit,
            rules.least_if_funded,
            rules.most_if_funded,
            rules.lump,
            first.astype(int),
            last.astype(int),
        )
        return fill(list(hulls), rules.budget, rules.favored, rules.favored_least)

    def roundings(self, relaxed: Filled) -> Iterator[OnPlanes]:
        """Yield the best division for each way to settle the units that lie between two options."""
        unsettled = np.flatnonzero(relaxed.before != relaxed.after)
        choices = zip(relaxed.before[unsettled], relaxed.after[unsettled], strict=True)
        for chosen in product(*choices):
            options = relaxed.after.copy()
            options[unsettled] = chosen
            try:
                found = self.filled(first=options, last=options)
            except InfeasibleError:
                continue
            yield OnPlanes(found.totals, np.maximum(options, 0), found.value, bound=relaxed.value)
