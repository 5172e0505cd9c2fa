"""Maximizing a smooth concave function over linear rules, where some variables may be only 0 or 1.

The continuous part takes Newton steps, each a quadratic program for Clarabel. The whole variables are chosen by outer
approximation (Duran and Grossmann 1986): tangent planes at the points tried so far give a mixed-integer linear program,
whose answer is the next choice to try and whose value bounds every other. The bound holds if the function is concave.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, InfeasibleError, Run
from decide.solvers import highs

_MOST_STEPS = 60
_MOST_HALVINGS = 8
_SLACK = 1e-7
_ROUGH_PRECISION = 2e-4

# These programs are small and many, so HiGHS's heuristics cost more than they save.
_HIGHS_OPTIONS = {
    "mip_heuristic_effort": 0.0,
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
}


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
    """The points with rows @ x <= limits and lower <= x <= upper. Variables that are `whole` may be only 0 or 1."""

    rows: Array
    limits: Array
    lower: Array
    upper: Array
    whole: NDArray[np.bool_]

    @property
    def is_free(self) -> NDArray[np.bool_]:
        """Whether each variable has room to move."""
        return self.lower < self.upper

    def holds(self, x: Array, slack: float = _SLACK) -> bool:
        """Return whether x keeps the linear rules and the bounds, to within `slack`."""
        is_within_bounds = (self.lower - slack <= x) & (x <= self.upper + slack)
        return bool(is_within_bounds.all() and (self.rows @ x <= self.limits + slack).all())

    def with_choice(self, x: Array) -> "Region":
        """Return the region with the whole variables held at those of x."""
        chosen = x.round()
        lower = np.where(self.whole, chosen, self.lower)
        upper = np.where(self.whole, chosen, self.upper)
        return self._replace(lower=lower, upper=upper)


class Optimum(NamedTuple):
    """No point in the region has a value above `bound`. `tried` has the best point of each choice that was tried."""

    point: Point
    bound: float
    tried: list[Point]


def maximize(
    function: Function,
    region: Region,
    start: Array,
    run: Run,
    gap: float,
    most_rounds: int,
    known: Sequence[Point] = (),
    landmarks: Sequence[Array] = (),
) -> Optimum:
    """Return the best point found, with the whole variables at 0 or 1.

    Args:
        function: The concave function.
        region: The rules.
        start: Where the search begins. It need not keep the rules.
        run: Lets the search be canceled.
        gap: The search stops once the bound is within this share of the best point.
        most_rounds: It also stops after this many choices of the whole variables.
        known: The best points of choices that were tried already.
        landmarks: Points that are likely to be near the answer, whether or not they keep the rules. Their tangent
            planes rule out poor choices that would otherwise each take a round.

    Raises:
        InfeasibleError: If no point keeps the rules.
    """
    if not (region.whole & region.is_free).any():
        point = climb(function, region, start, run)
        _, bound = highest_under([point], region, run, gap)
        return Optimum(point, bound, [point])

    relaxed = climb(function, region, start, run, _ROUGH_PRECISION)
    planes = [relaxed, *map(function, landmarks)]
    tried = list(known)
    for _ in range(most_rounds):
        proposed, bound = highest_under([*planes, *tried], region, run, gap / 2)
        choice = proposed.round()
        best = max(tried, key=_value_of, default=relaxed)

        is_a_repeat = any((point.x == choice)[region.whole].all() for point in tried)
        bounds_meet = bound - best.height <= gap * abs(bound)
        if tried and (is_a_repeat or bounds_meet):
            break

        near_the_best = np.where(region.whole, choice, best.x)
        tried.append(climb(function, region.with_choice(choice), near_the_best, run, _ROUGH_PRECISION))
    return Optimum(max(tried, key=_value_of), bound, tried)


def _value_of(point: Point) -> float:
    return point.value


def climb(function: Function, region: Region, start: Array, run: Run, precision: float = 1e-6) -> Point:
    """Return the best point if the whole variables could be fractions.

    The climb stops when a step would add less than the share `precision` of the value.
    """
    if not region.holds(start):
        start = nearest_within(region, start)
    point = function(start)
    if not region.is_free.any():
        return point

    for _ in range(_MOST_STEPS):
        run.tell()
        second_derivatives, reach = point.curvature()
        bend = _downward_bend(second_derivatives)
        step = _step_within(region, point.x, point.slope, bend, reach) - point.x
        promised = point.slope @ step - step @ bend @ step / 2
        if promised <= 0:
            break

        better = _first_better(function, point, step)
        if better is None:
            break
        point = better
        if promised <= precision * abs(point.value):
            break
    return point


def _downward_bend(second_derivatives: Array) -> Array:
    """Return minus the second derivatives, made symmetric, and flat in any direction in which they curve upward."""
    symmetric = -(second_derivatives + second_derivatives.T) / 2
    values, axes = np.linalg.eigh(symmetric)
    return np.asarray(axes * np.maximum(values, 0) @ axes.T)


def _first_better(function: Function, point: Point, step: Array) -> Point | None:
    """Return the first point that is higher as the step is halved again and again, if there is one."""
    for halvings in range(_MOST_HALVINGS):
        trial = function(point.x + step / 2**halvings)
        if trial.value > point.value:
            return trial
    return None


def nearest_within(region: Region, x: Array) -> Array:
    """Return the point of the region that is nearest to x, if the whole variables could be fractions."""
    size = len(x)
    return _step_within(region, x, slope=np.zeros(size), bend=np.eye(size), reach=np.full(size, np.inf))


def top_of_expansion(region: Region, x: Array, slope: Array, second_derivatives: Array) -> Array:
    """Return the point of the region that is highest on a function's second-order expansion at x."""
    return _step_within(region, x, slope, _downward_bend(second_derivatives), reach=np.full(len(x), np.inf))


def _step_within(region: Region, x: Array, slope: Array, bend: Array, reach: Array) -> Array:
    """Return the x + d in the region that maximizes slope @ d - d @ bend @ d / 2. No variable moves past its reach."""
    free = region.is_free
    x = np.where(free, x, region.lower)
    rows = region.rows[:, free]
    room = region.limits - region.rows @ x
    can_change = rows.any(axis=1)
    if (room[~can_change] < -_SLACK).any():
        raise InfeasibleError("no answer meets all the rules.")
    if not free.any():
        return x

    identity = np.eye(free.sum())
    most_up = np.minimum(region.upper - x, reach)[free]
    most_down = np.minimum(x - region.lower, reach)[free]
    x[free] += _quadratic_maximum(
        slope=slope[free],
        bend=bend[np.ix_(free, free)],
        rows=np.vstack([rows[can_change], identity, -identity]),
        limits=np.concatenate([room[can_change], most_up, most_down]),
    )
    if not region.holds(x, 100 * _SLACK):
        raise InfeasibleError("no answer meets all the rules.")
    return np.asarray(x.clip(region.lower, region.upper))


def _quadratic_maximum(slope: Array, bend: Array, rows: Array, limits: Array) -> Array:
    """Return Clarabel's answer, unchecked, for the d with rows @ d <= limits that is best for `_step_within`."""
    import clarabel
    from scipy import sparse

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.direct_solve_method = "qdldl"
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-10

    scale = np.abs(slope).max() or 1.0
    quadratic = sparse.csc_matrix(np.triu(bend) / scale)
    linear = -slope / scale
    cones = [clarabel.NonnegativeConeT(len(limits))]
    sparse_rows = sparse.csc_matrix(rows)

    # Refining each of its steps takes a third of Clarabel's time, and it can nearly always meet the tolerances without.
    for refines in (False, True):
        settings.iterative_refinement_enable = refines
        solution = clarabel.DefaultSolver(quadratic, linear, sparse_rows, limits, cones, settings).solve()
        if solution.status == clarabel.SolverStatus.Solved:
            break
    return np.asarray(solution.x)


def highest_under(planes: list[Point], region: Region, run: Run, gap: float) -> tuple[Array, float]:
    """Return where the lowest of these tangent planes is highest, to within the share `gap`, and a bound on it."""
    # Heights are divided by `unit`, so that they are near 1.
    tallest = max(abs(plane.height) for plane in planes)
    steepest = max(np.abs(plane.slope).max() for plane in planes)
    unit = max(tallest, 1e-3 * steepest) or 1.0
    slopes = np.array([plane.slope for plane in planes]) / unit
    intercepts = np.array([plane.height - plane.slope @ plane.x for plane in planes]) / unit

    # The variables are x, and last a height that no plane may be below.
    rules = np.column_stack([region.rows, np.zeros(len(region.rows))])
    under_each_plane = np.column_stack([-slopes, np.ones(len(planes))])
    problem = highs.Linear(
        cost=np.append(np.zeros(len(region.lower)), -1),
        rows=np.vstack([rules, under_each_plane]),
        limits=np.concatenate([region.limits, intercepts]),
        lower=np.append(region.lower, -np.inf),
        upper=np.append(region.upper, np.inf),
        whole=np.append(region.whole & region.is_free, False),
    )
    answer, ending = highs.solve_small(problem, run, mip_rel_gap=gap, **_HIGHS_OPTIONS)
    height = unit * float(answer[-1])
    return answer[:-1], height + ending.gap * abs(height)
