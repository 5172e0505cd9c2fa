"""Maximizing a smooth concave function over linear rules, where some variables may be only 0 or 1.

The continuous part takes Newton steps, each a quadratic program for Clarabel. The whole variables are chosen by outer
approximation (Duran and Grossmann 1986): tangent planes at the points tried so far give a mixed-integer linear program,
whose answer is the next choice to try and whose value bounds every other. The bound holds if the function is concave.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, InfeasibleError, Run
from decide.solvers import highs

_MOST_STEPS, _MOST_HALVINGS = 60, 8
_SLACK, _ROUGHLY = 1e-7, 2e-4


class Point(NamedTuple):
    """The function at `x`. The plane with `slope` and this `height` at x lies above it everywhere.

    `curvature` gives roughly its second derivatives, and how far each variable can move before those fail.
    """

    x: Array
    value: float
    height: float
    slope: Array
    curvature: Callable[[], tuple[Array, Array]]


Function: TypeAlias = Callable[[Array], Point]


class Region(NamedTuple):
    """rows @ x <= limits, and lower <= x <= upper."""

    rows: Array
    limits: Array
    lower: Array
    upper: Array
    whole: NDArray[np.bool_]

    def holds(self, x: Array, slack: float = _SLACK) -> bool:
        within = (self.lower - slack <= x) & (x <= self.upper + slack)
        return bool(within.all() and (self.rows @ x <= self.limits + slack).all())

    def with_choice(self, x: Array) -> "Region":
        """With the whole variables held at those of x."""
        fixed = x.round()
        return self._replace(
            lower=np.where(self.whole, fixed, self.lower), upper=np.where(self.whole, fixed, self.upper)
        )


class Optimum(NamedTuple):
    """No point in the region has a value above `bound`. `tried` has the best point of each choice that was tried."""

    point: Point
    bound: float
    tried: list[Point]


def _step_within(region: Region, x: Array, slope: Array, bend: Array, reach: Array) -> Array:
    """The point that maximizes slope @ d - d @ bend @ d / 2, where d is its distance from x."""
    import clarabel
    from scipy import sparse

    free = region.lower < region.upper
    x = np.where(free, x, region.lower)
    rows, room = region.rows[:, free], region.limits - region.rows @ x
    moving = rows.any(axis=1)
    if (room[~moving] < -_SLACK).any():
        raise InfeasibleError("no answer meets all the rules.")
    if not free.any():
        return x
    scale, identity = np.abs(slope[free]).max() or 1.0, np.eye(free.sum())
    up, down = np.minimum(region.upper - x, reach)[free], np.minimum(x - region.lower, reach)[free]
    matrix, limits = np.vstack([rows[moving], identity, -identity]), np.concatenate([room[moving], up, down])
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.direct_solve_method = False, "qdldl"
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-10
    square, cones = (
        sparse.csc_matrix(np.triu(bend[np.ix_(free, free)]) / scale),
        [clarabel.NonnegativeConeT(len(limits))],
    )
    found = clarabel.DefaultSolver(
        square, -slope[free] / scale, sparse.csc_matrix(matrix), limits, cones, settings
    ).solve()
    x[free] += found.x
    if not region.holds(x, 100 * _SLACK):
        raise InfeasibleError("no answer meets all the rules.")
    return np.asarray(x.clip(region.lower, region.upper))


def nearest_within(region: Region, x: Array) -> Array:
    size = len(x)
    return _step_within(region, x, np.zeros(size), np.eye(size), np.full(size, np.inf))


def climb(function: Function, region: Region, start: Array, run: Run, precision: float = 1e-6) -> Point:
    """The best point if the whole variables could be fractions. It stops when a step would add under `precision` of
    it."""
    if not region.holds(start):
        start = nearest_within(region, start)
    point = function(start)
    for _ in range(_MOST_STEPS if (region.lower < region.upper).any() else 0):
        run.tell()
        second, reach = point.curvature()
        values, axes = np.linalg.eigh(-(second + second.T) / 2)
        bend = axes * np.maximum(values, 0) @ axes.T
        step = _step_within(region, point.x, point.slope, bend, reach) - point.x
        promised = point.slope @ step - step @ bend @ step / 2
        if promised <= 0:
            break
        trials = (function(point.x + step / 2**n) for n in range(_MOST_HALVINGS))
        if (better := next((each for each in trials if each.value > point.value), None)) is None:
            break
        point = better
        if promised <= precision * abs(point.value):
            break
    return point


def highest_under(planes: list[Point], region: Region, run: Run, gap: float) -> tuple[Array, float]:
    """Where the lowest of these tangent planes is highest, and a bound on that height."""
    import cvxpy as cp

    unit = max(max(abs(each.height), 1e-3 * np.abs(each.slope).max()) for each in planes) or 1.0
    slopes = np.array([each.slope for each in planes]) / unit
    heights = np.array([each.height - each.slope @ each.x for each in planes]) / unit
    x, top = cp.Variable(len(region.lower), bounds=[region.lower, region.upper]), cp.Variable()
    rules: list[Any] = [region.rows @ x <= region.limits, top <= heights + slopes @ x]
    if (choices := np.flatnonzero(region.whole & (region.lower < region.upper))).size:
        rules.append(x[choices] == cp.Variable(len(choices), boolean=True))
    quick = {
        "mip_heuristic_effort": 0.0,
        "mip_allow_restart": False,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_heuristic_run_feasibility_jump": False,
        "mip_rel_gap": gap,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": 1e-8,
    }
    ending = highs.solve(cp.Problem(cp.Maximize(top), rules), run, **quick)
    height = unit * float(np.asarray(top.value))
    return np.asarray(x.value), height + ending.gap * abs(height)


def maximize(
    function: Function,
    region: Region,
    start: Array,
    run: Run,
    gap: float,
    most_rounds: int,
    known: Sequence[Point] = (),
) -> Optimum:
    """Stops once the bound is within the share `gap` of the best point, or after so many choices of the whole
    variables. `known` has choices that were tried already."""
    if not (region.whole & (region.lower < region.upper)).any():
        point = climb(function, region, start, run)
        return Optimum(point, highest_under([point], region, run, gap)[1], [point])
    planes = [climb(function, region, start, run, _ROUGHLY), *known]
    tried = list(known)
    for _ in range(most_rounds):
        x, bound = highest_under(planes, region, run, gap / 2)
        best = max(tried, key=lambda each: each.value, default=planes[0])
        is_repeat = any((each.x == x.round())[region.whole].all() for each in tried)
        if tried and (is_repeat or bound - best.height <= gap * abs(bound)):
            break
        tried.append(climb(function, region.with_choice(x), np.where(region.whole, x.round(), best.x), run, _ROUGHLY))
        planes.append(tried[-1])
    return Optimum(max(tried, key=lambda each: each.value), bound, tried)
