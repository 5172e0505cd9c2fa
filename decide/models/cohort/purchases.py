"""What a set of choices buys of each program, and what the cohort model says that this is worth.

A choice x has an entry for each thing that money can go to. Each entry buys units of some programs in some years, in
up to three ways: dollars at the usual price, units that are promised, and units that are sure to be delivered. A cell
is one program in one year.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from decide.core import Array
from decide.solvers.concave import Point

if TYPE_CHECKING:  # The model loads Numba, which a list of purchases does not need.
    from decide.models.cohort.chain import Ints
    from decide.models.cohort.model import Model
    from decide.models.cohort.outcomes import Outcomes

_WAYS = 3
_NUDGE = 1e-5
"""The step in an aim over which the change in a slope is measured."""
_REACH = 0.8
"""How far the argument of a program's tanh can move before its curvature must be worked out again."""
_LEAST_FULLNESS = 0.05
"""A program is taken to bend at least as it does when this full, because tanh has no bend at 0."""
_SOFTNESS = 0.005
"""How far the edge of the worst tail is blurred, as a share of the objective's usual size."""
_BLUR_WIDTHS = 40
"""So many widths of that blur from the edge, a draw is wholly inside the tail or wholly outside."""


class Purchases(NamedTuple):
    """What each entry buys in each of the three ways. Each array is [program, year, entry]."""

    priced: Array
    promised: Array
    delivered: Array

    @classmethod
    def nothing(cls, programs: int, years: int, entries: int) -> Self:
        """Return purchases of this shape that are all zero."""
        return cls(*np.zeros((_WAYS, programs, years, entries)))

    @classmethod
    def joined(cls, *parts: Purchases) -> Self:
        """Return purchases with the entries of each part in turn."""
        return cls(*np.concatenate(parts, axis=-1))

    def units(self, model: Model, x: Array) -> Array:
        """Return the units that x buys, as [draw, program, year], before any shortfall in delivery."""
        bought = np.asarray(self) @ x
        return np.asarray(np.einsum("wdk,wky->dky", units_for_one(model), bought))


def units_for_one(model: Model) -> Array:
    """Return the units that one of each way of buying comes to, as [way, draw, program]."""
    priced = 1 / model.price
    promised = np.ones_like(model.price)
    delivered = 1 / np.maximum(model.delivery, 1e-12)
    return np.array([priced, promised, delivered])


class Slopes(NamedTuple):
    """The objective in each draw, and its slopes, as [draw, program, year]."""

    values: Array
    by_aim: Array
    by_unit: Array
    fullness: Array
    """Each aim's share of its program's room."""


class _Weighing(NamedTuple):
    """How the draws count in the figure that is made largest."""

    value: float
    """That figure."""
    weights: Array
    wavering: Array
    """How fast each draw's weight falls as its value rises."""


class Valuation:
    """An objective as a function of x, with the slope and curvature that the solvers need.

    Args:
        model: The model over the draws.
        center: The model at the central inputs.
        purchases: What each entry of x buys.
        objective: One of `outcomes.OBJECTIVES`.
        tail: The objective is the mean over this worst share of the draws.
    """

    def __init__(self, model: Model, center: Model, purchases: Purchases, objective: str, tail: float = 1.0) -> None:
        self.model = model
        self.center = center
        self.purchases = purchases
        self.objective = objective
        self.tail = tail if model.size > 1 else 1.0
        self.ways = np.array(purchases)

        programs, years, entries = purchases.priced.shape
        self._by_cell = self.ways.reshape(_WAYS, programs * years, entries)
        self._units_for_one = units_for_one(model)[..., None]
        self._softness = 0.0  # It is set at the first point that gains anything, and then kept.

    def aims(self, x: Array, model: Model | None = None) -> Array:
        """Return the added coverage that x aims at, in this valuation's model or in another."""
        model = model or self.model
        return model.aims(self.purchases.units(model, x))

    def outcomes(self, x: Array) -> Outcomes:
        return self.model.outcomes(self.aims(x))

    def slopes(self, x: Array) -> Slopes:
        return self.slopes_at(self.aims(x))

    def slopes_at(self, aims: Array) -> Slopes:
        model = self.model
        values, by_aim = model.with_gradient(aims, self.objective)
        fullness = aims / np.maximum(model.room, 1e-300)[..., None]
        first_rise = (model.room * model.per_unit)[..., None]
        return Slopes(values=values, by_aim=by_aim, by_unit=by_aim * first_rise * (1 - fullness**2), fullness=fullness)

    def at(self, x: Array) -> Point:
        """Return the objective and its slope at x. Its curvature is worked out only if a solver asks."""
        slopes = self.slopes(x)
        weighing = self._weigh(slopes.values)

        def curvature() -> tuple[Array, Array]:
            second, reach = self._curvature(weighing.weights, slopes)
            if self.tail != 1:
                second = second - self._bend_of_the_tail(weighing.wavering, slopes)
            return second, reach

        height = float(weighing.weights @ slopes.values)
        slope = self._by_entry(weighing.weights, slopes.by_unit).sum(axis=0)
        return Point(x=x, value=weighing.value, height=height, slope=slope, curvature=curvature)

    def central_derivatives(self, aims: Array, cells: Ints) -> tuple[Array, Array]:
        """Return the objective's first and second derivatives in the aims of these cells, at the central inputs."""
        nudges = np.vstack([np.zeros(aims.size), _NUDGE * np.eye(aims.size)[cells]])
        nudged = aims + nudges.reshape(-1, *aims.shape)
        _, gradients = self.center.with_gradient(nudged, self.objective)
        in_cells = gradients.reshape(len(nudged), -1)[:, cells]
        unnudged = in_cells[0]
        return unnudged, (in_cells[1:] - unnudged) / _NUDGE

    def _weigh(self, values: Array) -> _Weighing:
        if self.tail == 1:
            evenly = np.full(len(values), 1 / len(values))
            return _Weighing(float(values.mean()), weights=evenly, wavering=np.zeros_like(values))
        if not self._softness:
            self._softness = _SOFTNESS * float(np.abs(values).mean())
        return _weigh_the_tail(values, self.tail, self._softness or 1.0)

    def _by_entry(self, weights: Array, by_unit: Array) -> Array:
        """Turn a figure for each unit in each draw into its mean for each entry, as [cell, entry]."""
        weighted = self._units_for_one[..., 0] * weights[:, None]
        by_way = (weighted.transpose(2, 0, 1) @ by_unit.swapaxes(0, 1)).swapaxes(0, 1)  # As [way, program, year].
        return np.asarray((by_way.reshape(_WAYS, -1, 1) * self._by_cell).sum(axis=0))

    def _curvature(self, weights: Array, slopes: Slopes) -> tuple[Array, Array]:
        """Return the second derivatives in x, and how far each entry can move while they hold."""
        speed = self.model.per_unit[..., None]
        rise = self.model.room[..., None] * speed * (1 - slopes.fullness**2)  # An aim's slope in its units.
        second = self._overlap(weights, slopes, rise) + self._own_bend(weights, slopes, rise)

        fastest = self._by_entry(weights, speed * np.ones_like(rise)).max(axis=0)
        return second, _REACH / np.maximum(fastest, 1e-12)

    def _own_bend(self, weights: Array, slopes: Slopes, rise: Array) -> Array | float:
        """Return the curvature that comes of each program's own diminishing returns, over the draws."""
        speed = self.model.per_unit[..., None]
        bend = -2 * np.abs(slopes.by_aim) * rise * speed * np.maximum(slopes.fullness, _LEAST_FULLNESS)
        second: Array | float = 0.0
        for cells, units in zip(self._by_cell, self._units_for_one, strict=True):
            if cells.any():
                second = second + cells.T @ self._by_entry(weights, bend * units)
        return second

    def _overlap(self, weights: Array, slopes: Slopes, rise: Array) -> Array:
        """Return the curvature that comes of programs saving the same people.

        It is found at the central inputs, and scaled as the slope over the draws is to the slope there.
        """
        cells = np.flatnonzero(self._by_cell.any(axis=(0, 2)))
        moves = self._by_entry(weights, rise)[cells]
        central_aims = np.tensordot(weights, self.center.room[..., None] * slopes.fullness, 1)
        first, second = self.central_derivatives(central_aims, cells)

        drawn_slope = self._by_entry(weights, slopes.by_unit).sum(axis=0)
        scale = np.abs(drawn_slope).sum() / (np.abs(first @ moves).sum() or 1)
        return np.asarray(scale * (moves.T @ second @ moves))

    def _bend_of_the_tail(self, wavering: Array, slopes: Slopes) -> Array:
        """Return the downward curvature that comes of draws passing in and out of the worst tail."""
        by_way = (self._units_for_one * slopes.by_unit).reshape(_WAYS, self.model.size, -1)
        by_entry = (by_way @ self._by_cell).sum(axis=0)
        from_the_mean = by_entry - wavering @ by_entry / (wavering.sum() or 1)
        return np.asarray((from_the_mean.T * wavering) @ from_the_mean)


def _weigh_the_tail(values: Array, tail: float, softness: float) -> _Weighing:
    """The mean of the worst tail is the most, over t, of t - mean(max(t - values, 0)) / tail.

    The corner of max is rounded over about `softness`, so that the figure has a curvature.
    """
    from scipy.optimize import brentq
    from scipy.special import expit

    count = tail * len(values)

    def too_many_inside(edge: float) -> float:
        return float(expit((edge - values) / softness).sum() - count)

    margin = _BLUR_WIDTHS * softness
    edge = brentq(too_many_inside, values.min() - margin, values.max() + margin)
    depth = (edge - values) / softness
    inside = expit(depth)
    value = edge - softness * np.logaddexp(0, depth).sum() / count
    return _Weighing(float(value), weights=inside / count, wavering=inside * (1 - inside) / count / softness)
