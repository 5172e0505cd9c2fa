"""Global minimization over a few bounded variables, for functions that take whole arrays."""

from collections.abc import Callable, Sequence

import numpy as np

from decide.core import Array, SolverError


def zoom_minimum(
    function: Callable[..., Array], bounds: Sequence[tuple[float, float]], points: int = 41, tolerance: float = 1e-8
) -> tuple[Array, float]:
    """The lowest point of `function(x1, x2, ...)` in a box, and its value (infinite if none is allowed).

    Scans a grid, then a finer one over the four cells around the best point, until cells are `tolerance` of
    the box. A best point on the window's edge moves the window without shrinking it, so that a slanting
    valley is followed. Kinks, and regions forbidden by an infinite value, do no harm.
    """
    floor, ceiling = np.array(bounds, dtype=float).T
    low, high = floor, ceiling
    best, lowest = floor, np.inf
    for _ in range(500):
        axes = [np.linspace(a, b, points if b > a else 1) for a, b in zip(low, high, strict=True)]
        values = function(*np.meshgrid(*axes, indexing="ij"))
        if np.isnan(values).any():
            raise SolverError("the search met a value that is not a number")
        index = np.unravel_index(np.argmin(values), values.shape)
        improved = values[index] < lowest
        if improved:
            best = np.array([axis[i] for axis, i in zip(axes, index, strict=True)])
            lowest = float(values[index])
        cell = (high - low) / (points - 1)
        if np.isinf(lowest) or np.all(cell <= tolerance * (ceiling - floor)):
            return best, lowest
        on_edge = ((best == low) & (low > floor)) | ((best == high) & (high < ceiling))
        reach = (high - low) / 2 if improved and on_edge.any() else 2 * cell
        low, high = np.maximum(floor, best - reach), np.minimum(ceiling, best + reach)
    raise SolverError("the search did not settle in 500 rounds")
