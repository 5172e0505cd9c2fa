"""From a point to the bottom of its valley, by SciPy's least squares."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from decide.calibration._target import Target
from decide.core import Array, Run

_MOST_STEPS, _MOST_REWEIGHTINGS = 400, 30


def polish(target: Target, run: Run, point: Array) -> Array:
    if not np.isfinite(target.objective(point[None])[0]):
        return point
    if target.objective_name != "relative-norm":
        return _least_squares(target, run, point, None, _MOST_STEPS)
    # A sum of norms is minimized by least squares with each series weighted by the inverse root of its norm.
    previous = np.inf
    for _ in range(_MOST_REWEIGHTINGS):
        errors = target.series_errors(point[None])[0]
        if previous - errors.sum() < 2e-5 * errors.sum():
            break
        previous, point = errors.sum(), _least_squares(target, run, point, np.maximum(errors, 1e-4) ** -0.5, 25)
    return point


def _least_squares(target: Target, run: Run, point: Array, weights: Array | None, most_steps: int) -> Array:
    @lru_cache(maxsize=1)
    def both(key: bytes) -> tuple[Array, Array]:
        run.tell()
        residuals, jacobian = target.linearised(np.frombuffer(key)[None], weights=weights)
        return residuals[0], jacobian[0]

    start = np.clip(point, 1e-9, 1 - 1e-9)
    if not np.isfinite(both(start.tobytes())[0]).all():
        return point

    def part(index: int) -> Any:
        return lambda x: both(x.tobytes())[index]

    # A failed step gives NaN, on which SciPy shortens the step.
    found = least_squares(part(0), start, part(1), (0, 1), ftol=1e-7, xtol=1e-10, gtol=1e-10, max_nfev=most_steps)
    return np.asarray(found.x)
