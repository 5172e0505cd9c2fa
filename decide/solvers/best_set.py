"""The set of items with the highest value under linear rules, where value is smooth, concave and slow to work out.

A set is a vector x of 0s and 1s. Items are first added by their gain for the money. Then a core of the items whose fate
is closest is tried in every combination, under an estimate of the value: the lowest of the second-order expansion at
the best set so far, and the tangent planes at every set that was worked out. The best estimate is worked out exactly,
and this repeats until none beats the best set.

If the core holds every item, the search goes on under the planes alone. They lie above a concave function, so the set
that it ends with is then the best of all.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, InfeasibleError, Run
from decide.solvers.concave import Function, Point, Region

CORE = 12
_SWAPS_IN_THE_CORE = 2
_BATCH_GROWTH = 1.0
"""Between two exact values, the set may grow by this share of its size."""
_MOST_ROUNDS = 200
_NOISE = 1e-10
Items = NDArray[np.intp]


class BestSet(NamedTuple):
    """`tried` has every set that keeps the rules and was worked out exactly."""

    point: Point
    tried: list[Point]
    is_proven: bool


@cache
def _every_subset(size: int) -> Array:
    return (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(float)


def best_set(function: Function, region: Region, costs: Array, run: Run) -> BestSet:
    """`costs` are what the items take of the money. They guide the search, and the rules are all in `region`.

    Raises InfeasibleError if it finds no set that keeps the rules. With at most CORE free items, none then does.
    """
    search = _Search(function, region, costs, run)
    search.add_by_gain()
    search.improve(with_curvature=True)
    if search.best is None:
        raise InfeasibleError("no answer meets all the rules.")
    is_proven = len(search.free) <= CORE and search.improve(with_curvature=False)
    return BestSet(search.best, [each for each in search.points if region.holds(each.x)], is_proven)


class _Search:
    def __init__(self, function: Function, region: Region, costs: Array, run: Run) -> None:
        self.function = function
        self.region = region
        self.costs = np.maximum(costs, 1e-300)
        self.run = run
        self.free = np.flatnonzero(region.lower < region.upper)
        most_used = region.rows @ region.lower + np.maximum(region.rows[:, self.free], 0).sum(axis=1)
        can_bind = most_used > region.limits
        self.rows = region.rows[can_bind]
        self.limits = region.limits[can_bind] + 1e-9
        self.points: list[Point] = []
        self.best: Point | None = None
        self._bend: tuple[Point, Array] | None = None
        self._work_out(region.lower.astype(float))

    @property
    def center(self) -> Point:
        return self.best or self.points[-1]

    @property
    def bend(self) -> Array:
        """The second derivatives at the center."""
        if self._bend is None or self._bend[0] is not self.center:
            self._bend = (self.center, self.center.curvature()[0])
        return self._bend[1]

    def _work_out(self, x: Array) -> Point:
        self.run.tell()
        point = self.function(x)
        self.points.append(point)
        is_allowed = (self.rows @ x <= self.limits).all()
        if is_allowed and (self.best is None or point.value > self.best.value):
            self.best = point
        return point

    def add_by_gain(self) -> None:
        while self.best is not None:
            x = self._with_a_batch_added()
            if (x == self.best.x).all() or self._work_out(x) is not self.best:
                return

    def _with_a_batch_added(self) -> Array:
        x = self.center.x.copy()
        outside = self.free[x[self.free] == 0]
        gains = self._gains_of_flipping()
        room = self.limits - self.rows @ x
        for _ in range(1 + math.floor(_BATCH_GROWTH * x[self.free].sum())):
            fits = (self.rows[:, outside] <= room[:, None]).all(axis=0)
            outside = outside[fits & (gains[outside] > 0) & (x[outside] == 0)]
            if not len(outside):
                break
            item = outside[(gains[outside] / self.costs[outside]).argmax()]
            x[item] = 1
            room -= self.rows[:, item]
            gains += self.bend[item]
        return x

    def _gains_of_flipping(self) -> Array:
        """The estimated gain from adding each item that is outside the set, or dropping each that is in it."""
        direction = 1 - 2 * self.center.x
        return np.asarray(direction * self.center.slope + self.bend.diagonal() / 2)

    def improve(self, with_curvature: bool) -> bool:
        """Returns whether it came to an end by itself."""
        for _ in range(_MOST_ROUNDS):
            x = self._most_promising(with_curvature)
            if x is None:
                return True
            self._work_out(x)
        return False

    def _most_promising(self, with_curvature: bool) -> Array | None:
        """None if no untried set that differs only in the core is estimated to beat the best."""
        center = self.center
        core = self._core()
        subsets = _every_subset(len(core))
        rest = center.x.copy()
        rest[core] = 0

        is_open = (subsets @ self.rows[:, core].T <= self.limits - self.rows @ rest).all(axis=1)
        for point in self.points:
            if (np.delete(point.x, core) == np.delete(rest, core)).all():
                is_open[int(point.x[core] @ 2.0 ** np.arange(len(core)))] = False
        subsets = subsets[is_open]
        if not len(subsets):
            return None

        slopes = np.array([point.slope[core] for point in self.points])
        heights = np.array([point.height + point.slope @ (rest - point.x) for point in self.points])
        estimates = (heights[:, None] + slopes @ subsets.T).min(axis=0)
        if with_curvature:
            steps = subsets - center.x[core]
            bent = np.einsum("si,si->s", steps @ self.bend[np.ix_(core, core)], steps) / 2
            estimates = np.minimum(estimates, center.value + steps @ center.slope[core] + bent)
        if self.best is not None and estimates.max() <= center.value + _NOISE * abs(center.value):
            return None
        rest[core] = subsets[estimates.argmax()]
        return rest

    def _core(self) -> Items:
        """The items of the best swaps, then those whose gain is nearest to what their money could gain elsewhere."""
        if len(self.free) <= CORE:
            return self.free
        x = self.center.x
        inside = self.free[x[self.free] == 1]
        outside = self.free[x[self.free] == 0]
        gains = self._gains_of_flipping()
        worth_of_money = (gains[outside] / self.costs[outside]).max(initial=0)
        if len(inside):
            worth_of_money = min(worth_of_money, max((-gains[inside] / self.costs[inside]).min(), 0))

        loss_if_flipped = (1 - 2 * x) * worth_of_money * self.costs - gains
        nearest_inside = inside[np.argsort(loss_if_flipped[inside], kind="stable")]
        nearest_outside = outside[np.argsort(loss_if_flipped[outside], kind="stable")]
        places = np.concatenate([np.arange(len(inside)), np.arange(len(outside))])
        in_turn = np.concatenate([nearest_inside, nearest_outside])[np.argsort(places, kind="stable")]
        wanted = [*self._best_swaps(inside, outside, gains), *in_turn[:CORE]]
        return np.sort(np.array(list(dict.fromkeys(wanted))[:CORE], dtype=np.intp))

    def _best_swaps(self, inside: Items, outside: Items, gains: Array) -> list[int]:
        """The items in the allowed swaps of one for another that are estimated to gain most."""
        if not (len(inside) and len(outside)):
            return []
        swapped = gains[inside, None] + gains[outside] - self.bend[np.ix_(inside, outside)]
        for row, room in zip(self.rows, self.limits - self.rows @ self.center.x, strict=True):
            if row[outside].max() - row[inside].min() > room:
                swapped[row[outside] - row[inside, None] > room] = -np.inf
        items = []
        for _ in range(_SWAPS_IN_THE_CORE):
            leaving, entering = np.unravel_index(swapped.argmax(), swapped.shape)
            if swapped[leaving, entering] > -np.inf:
                items += [inside[leaving], outside[entering]]
            swapped[leaving, entering] = -np.inf
        return items
