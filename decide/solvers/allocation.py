"""Dividing a budget among options whose effects multiply, with diminishing returns.

In scenario d, spending x leaves this much of a loss:

    loss_d(x) = base_d * product over k of (1 - reach_dk + reach_dk * exp(-x_k / scale_dk))

The log of each factor is a log-sum-exp, so the loss is convex, and so are its mean over scenarios and the
mean of its worst tail. One option may come in whole lumps. The best loss is convex in that option's spending
too, so the best whole number is next to the best fractional one.
"""

import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from decide.core import Array, Numeric, SolverError
from decide.solvers.highs import CVXPY
from decide.solvers.returns import SATURATION

_LARGEST_GAP = 5e-3


class Response(NamedTuple):
    """`base` is by scenario; `reach` (from 0 to 1) and `scale` (above 0) are by scenario and option."""

    base: Array
    reach: Array
    scale: Array

    def factors(self, spend: Array) -> Array:
        return np.asarray(1 + self.reach * np.expm1(-spend / self.scale))

    def gain(self, spend: Array) -> Array:
        """The loss avoided, by scenario."""
        return np.asarray(self.base * (1 - self.factors(spend).prod(axis=-1)))

    def marginal_gain(self, spend: Array) -> Array:
        """The slope of `gain`, by scenario and option."""
        factors = self.factors(spend)
        left = (self.base * factors.prod(axis=-1))[..., None]
        return np.asarray(left * self.reach * np.exp(-spend / self.scale) / (self.scale * np.maximum(factors, 1e-300)))


class Limits(NamedTuple):
    """Spending on each option lies between its floor and cap. Option `lumpy` comes in multiples of `lump`."""

    floors: Array
    caps: Array
    lumpy: int = 0
    lump: float = 0.0

    def with_lumps(self, count: float) -> "Limits":
        floors, caps = self.floors.copy(), self.caps.copy()
        floors[self.lumpy] = caps[self.lumpy] = count * self.lump
        return Limits(floors, caps)

    def lump_range(self, budget: float) -> tuple[int, int]:
        room = min(self.caps[self.lumpy], budget - self.floors.sum() + self.floors[self.lumpy])
        return round(self.floors[self.lumpy] / self.lump), math.floor(room / self.lump + 1e-9)


def water_fill(response: Response, floors: Array, caps: Array, budget: Numeric) -> Array:
    """Each scenario's own best spending, with no lumps: all options not on a limit get the same return.

    That return, as a share of the loss, fixes each option's spending in closed form; it is found by bisection.
    """
    reach, scale = np.clip(response.reach, 1e-300, 1 - 1e-12), response.scale
    log_odds, budget = np.log(reach) - np.log1p(-reach), np.asarray(budget)[..., None]

    def spending(log_return: Array) -> Array:
        relative = np.minimum(log_return + np.log(scale), -1e-300)
        return np.asarray(np.clip(scale * (log_odds + np.log(-np.expm1(relative)) - relative), floors, caps))

    high = -np.log(scale).min(axis=-1, keepdims=True) + np.zeros_like(budget)
    low = high - 120
    for _ in range(56):
        middle = (low + high) / 2
        over = spending(middle).sum(axis=-1, keepdims=True) > budget
        low, high = np.where(over, middle, low), np.where(over, high, middle)
    return spending(high)


def equal_shares(limits: Limits, budget: float) -> Array:
    """The same amount for each option, except where a floor or a cap holds it."""
    levels = np.unique(np.minimum([0, budget, *limits.floors, *limits.caps], budget))
    totals = np.clip(levels[:, None], limits.floors, limits.caps).sum(axis=1)
    return np.asarray(np.clip(np.interp(budget, totals, levels), limits.floors, limits.caps))


def tail_mean(values: Array, tail: float) -> float:
    """The mean of the lowest `tail` share of the values."""
    weights = np.clip(tail * len(values) - np.arange(len(values)), 0, 1)
    return float(np.sort(values) @ weights / weights.sum())


@dataclass(frozen=True)
class Allocator:
    """Finds the spending with the best mean gain; with `tail` below 1, the best mean of that worst share."""

    response: Response
    limits: Limits
    tail: float = 1.0
    conic: bool = True
    """Without it the polish starts from equal shares, which is quicker when there are many scenarios."""

    @cached_property
    def useful(self) -> Limits:
        """The limits, with each cap lowered to where more money adds next to nothing."""
        floors, caps, lumpy, lump = self.limits
        helps = self.response.reach > 0
        enough = SATURATION * (self.response.scale * helps).sum(axis=0) / np.maximum(helps.sum(axis=0), 1)
        enough = np.array([float(f"{amount:.3g}") for amount in enough])
        if lump:
            enough[lumpy] = math.ceil(enough[lumpy] / lump) * lump
        return Limits(floors, np.maximum(floors, np.minimum(caps, enough)), lumpy, lump)

    def score(self, spend: Array) -> float:
        return tail_mean(self.response.gain(spend), self.tail)

    def candidates(self, budget: float) -> list[Array]:
        """The best spending for each number of lumps that could be the best. The floors must fit the budget."""
        limits = self.useful
        if not limits.lump:
            return [self._solve(limits, budget)]
        fewest, most = limits.lump_range(budget)
        counts = {fewest, most}
        if most - fewest > 1:
            relaxed = self._solve(limits, budget)[limits.lumpy] / limits.lump
            counts = {min(max(rounding(relaxed), fewest), most) for rounding in (math.floor, math.ceil)}
        return [self._solve(limits.with_lumps(count), budget) for count in sorted(counts)]

    def best(self, budget: float) -> Array:
        return max(self.candidates(budget), key=self.score)

    def in_hindsight(self, budget: float) -> Array:
        """For each scenario, the spending that is best for that scenario."""
        limits = self.useful
        spend = water_fill(self.response, limits.floors, limits.caps, budget)
        if not limits.lump:
            return spend
        options = []
        for rounding in (np.floor, np.ceil):
            floors, caps = (np.broadcast_to(each, spend.shape).copy() for each in limits[:2])
            count = np.clip(rounding(spend[:, limits.lumpy] / limits.lump), *limits.lump_range(budget))
            floors[:, limits.lumpy] = caps[:, limits.lumpy] = count * limits.lump
            options.append(water_fill(self.response, floors, caps, budget))
        fewer, more = options
        return np.where((self.response.gain(more) > self.response.gain(fewer))[:, None], more, fewer)

    def hindsight(self, budget: float) -> Array:
        return self.response.gain(self.in_hindsight(budget))

    def gap(self, spend: Array, budget: float) -> float:
        """A bound on how much more mean gain, as a share, any spending with these lumps could give.

        The gain is concave, so it lies below its tangent, whose maximum is found by filling the steepest first.
        """
        limits = self.useful
        if limits.lump:
            limits = limits.with_lumps(round(spend[limits.lumpy] / limits.lump))
        return self._gap(spend, limits, budget)

    def _gap(self, spend: Array, limits: Limits, budget: float) -> float:
        slope, corner = self.response.marginal_gain(spend).mean(axis=0), limits.floors.copy()
        for option in np.argsort(-slope):
            corner[option] += np.clip(budget - corner.sum(), 0, limits.caps[option] - corner[option])
        gain = float(self.response.gain(spend).mean())
        return max(0.0, float(slope @ (corner - spend)) / gain) if gain > 0 else 0.0

    def _solve(self, limits: Limits, budget: float) -> Array:
        free, room = budget - limits.floors.sum(), limits.caps - limits.floors
        if free <= 1e-12 * budget or room.sum() <= free or np.count_nonzero(room) == 1:
            return np.asarray(limits.floors + np.clip(free, 0, room))
        if self.tail < 1:
            return _tidy(self._cautious(limits, budget), limits, budget)
        spend = self._convex(limits, budget) if self.conic else None
        if spend is None:
            spend = limits.floors + room * free / room.sum()
        spend = _tidy(self._polish(spend, limits), limits, budget)
        if (gap := self._gap(spend, limits, budget)) > _LARGEST_GAP:
            raise SolverError(f"the allocation could be {gap:.1%} short of the best")
        return spend

    def _cautious(self, limits: Limits, budget: float) -> Array:
        """Kelley's cutting planes. The worst tail's mean has kinks, on which a conic solver often stalls."""
        from scipy.optimize import linprog

        free, room = budget - limits.floors.sum(), limits.caps - limits.floors
        best = spend = limits.floors + room * free / room.sum()
        unit, count = self.score(spend) or 1.0, len(self.response.base)
        weights, rows, tops = np.clip(self.tail * count - np.arange(count), 0, 1), [], []
        for _ in range(300):
            worst = self.response.gain(spend).argsort(kind="stable")
            slope = weights @ self.response.marginal_gain(spend)[worst] / weights.sum() / unit
            rows.append([*(-slope * free), 1.0])
            tops.append(self.score(spend) / unit - slope @ (spend - limits.floors))
            best = max(best, spend, key=self.score)
            bounds: Any = [*((0, min(each / free, 1)) for each in room), (None, None)]
            found = linprog([*0 * room, -1], rows, tops, [[*np.ones_like(room), 0]], [1], bounds)
            if found.x is None:
                break
            if found.x[-1] <= self.score(best) / unit * (1 + 1e-5) + 1e-7:
                return np.asarray(best)
            spend = np.clip(limits.floors + free * found.x[:-1], limits.floors, limits.caps)
        raise SolverError("the cautious allocation did not converge")

    def _polish(self, spend: Array, limits: Limits) -> Array:
        """Move money from the flattest option to the steepest until they agree.

        An interior-point answer is loose when the budget is tiny beside the scales, and never quite on a limit.
        """
        from scipy.optimize import brentq

        def slopes(at: Array) -> Array:
            return np.asarray(self.response.marginal_gain(at).mean(axis=0))

        for _ in range(60):
            slope = slopes(spend)
            up = np.where(spend < limits.caps, slope, -np.inf)
            down = np.where(spend > limits.floors, slope, np.inf)
            if up.max() <= down.min() * (1 + 1e-7):
                break
            to, away = up.argmax(), down.argmin()
            move = np.eye(len(spend))[to] - np.eye(len(spend))[away]
            step = min(limits.caps[to] - spend[to], spend[away] - limits.floors[away])
            if slopes(spend + step * move) @ move < 0:
                step *= brentq(lambda part, at, way: slopes(at + part * way) @ way, 0, 1, (spend, step * move))
            spend = np.clip(spend + step * move, limits.floors, limits.caps)
        return spend

    @cached_property
    def _conic_problem(self) -> tuple[Any, ...]:
        """The cvxpy problem, in shares of the budget so that its variables are near 1 in any currency unit."""
        import cvxpy

        cp: Any = cvxpy
        base, reach, scale = self.response
        scenarios, options = reach.shape
        unit = float(np.median(scale))
        share, size = cp.Variable(options), cp.Parameter(nonneg=True)
        floors, caps = cp.Parameter(options), cp.Parameter(options)
        reach = np.clip(reach, 1e-12, 1 - 1e-9)
        log_left = sum(
            np.log1p(-r) + cp.logistic(np.log(r / (1 - r)) - size * share[k] * (unit / s))
            for k, (r, s) in enumerate(zip(reach.T, scale.T, strict=True))
            if self.useful.caps[k] > 0
        )
        missed = cp.multiply(base / (base.mean() or 1), cp.exp(log_left) - 1)
        objective = cp.Minimize(cp.sum(missed) / scenarios)
        problem = cp.Problem(objective, [share >= floors, share <= caps, cp.sum(share) == 1])
        return problem, share, size, floors, caps, unit

    def _convex(self, limits: Limits, budget: float) -> Array | None:
        from cvxpy.error import SolverError as CvxpyError

        problem, share, size, floors, caps, unit = self._conic_problem
        size.value = budget / unit
        floors.value = limits.floors / budget
        caps.value = np.minimum(limits.caps / budget, 1)
        try:
            with CVXPY, warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")  # Its gap is measured afterwards.
                problem.solve(solver="CLARABEL", warm_start=False)
        except CvxpyError:
            return None
        if problem.status not in ("optimal", "optimal_inaccurate"):
            return None
        return _use_budget(np.clip(budget * share.value, limits.floors, limits.caps), limits, budget)


def _use_budget(spend: Array, limits: Limits, budget: float) -> Array:
    """Make the spending add up to the budget, by adjusting the largest items that have room."""
    spend = spend.copy()
    for option in np.argsort(limits.floors - spend):
        if abs(short := budget - spend.sum()) > 1e-13 * budget:
            spend[option] = np.clip(spend[option] + short, limits.floors[option], limits.caps[option])
    return spend


def _tidy(spend: Array, limits: Limits, budget: float) -> Array:
    """Round to the fifth digit of the budget, so that no option gets a trifle."""
    digits = 4 - math.floor(math.log10(min(budget - limits.floors.sum(), 1e2 * spend[spend > 1e-7 * budget].min())))
    on_limit = (spend == limits.floors) | (spend == limits.caps)
    rounded = np.where(on_limit, spend, np.clip(np.round(spend, digits), limits.floors, limits.caps))
    return _use_budget(rounded, limits, budget)
