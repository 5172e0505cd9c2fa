"""Joint draws of the parameters, given the data.

Each draw first takes its own values of the uncertain parameters that are not fitted, from their ranges. The fit
is then repeated with every residual shifted by a standard normal draw (randomized maximum likelihood), which
gives the posterior exactly for a linear model. Metropolis steps, scaled by the curvature there, then correct for
the model not being linear and for the bounds. So correlations are kept, among the fitted parameters and between
them and the others.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from decide.calibration._target import Target
from decide.contract import Problem
from decide.core import Array, Batch, Range, Run, batch, joined, ranges_of, spread_normals

_DRAWS_A_TASK = 100
_MOST_REFITS, _SWEEPS, _JOINT_STEPS = 20, 3, 10
_CUBE_PRECISION = 12.0  # Of a uniform variable on the unit interval.


def nuisance_ranges(problem: Problem, target: Target, point: Array) -> dict[str, Range]:
    """The unfitted parameters that have a range and that the fit depends on."""
    center, found = target.residuals(point[None]), dict[str, Range]()
    for name, each in ranges_of(problem.specs, problem.parameters).items():
        if name not in target.space.names:
            moved = target.residuals(np.array([point] * 2), {name: each.value(np.array([-1, 1]))})
            found |= {} if np.allclose(moved, center, 0, 1e-5) else {name: each}
    return found


def joint_draws(target: Target, point: Array, ranges: dict[str, Range], count: int, run: Run) -> dict[str, Array]:
    random = run.random("calibration draws")
    shifts = spread_normals(random, count, target.residuals(point[None]).shape[1])
    others = dict(zip(ranges, spread_normals(random, count, len(ranges)).T, strict=True))
    tasks = [
        (shifts[part], {name: ranges[name].value(z[part]) for name, z in others.items()}, run.random("chains", first))
        for first in range(0, count, _DRAWS_A_TASK)
        for part in [slice(first, first + _DRAWS_A_TASK)]
    ]
    sets = joined(run.map(partial(_draw, target, point, run), tasks, f"Taking {count} joint draws of the parameters"))
    implied = target.fitting.implied(batch(target.values), target.space.names)
    return {name: sets[name] for name in (*target.space.names, *implied, *ranges)}


def _rows(nuisance: Batch, rows: NDArray[np.intp]) -> Batch:
    return {name: each[rows] for name, each in nuisance.items()}


def _cost(residuals: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.asarray(np.nan_to_num((residuals**2).sum(axis=1) / 2, nan=np.inf, posinf=np.inf))


def _draw(target: Target, point: Array, run: Run, task: tuple[Array, Batch, np.random.Generator]) -> Batch:
    shifts, nuisance, random = task
    count, size = len(shifts), len(point)
    # A pull toward a random point stands for the even prior within the bounds.
    points = _refit(target, np.tile(point, (count, 1)), nuisance, shifts, random.random((count, size)), run)
    residuals, jacobian = target.linearised(points, nuisance)
    curvature, axes = np.linalg.eigh(jacobian.transpose(0, 2, 1) @ jacobian)
    reach = axes / np.sqrt(np.maximum(curvature, 0) + _CUBE_PRECISION)[:, None, :]
    cost = _cost(residuals)

    def consider(proposed: Array) -> None:
        if len(inside := np.flatnonzero(((proposed >= 0) & (proposed <= 1)).all(axis=1))):
            new_cost = _cost(target.residuals(proposed[inside], _rows(nuisance, inside)))
            accepted = new_cost - random.standard_exponential(len(inside)) < cost[inside]
            points[inside[accepted]], cost[inside[accepted]] = proposed[inside[accepted]], new_cost[accepted]

    # From a corner of the bounds nearly every joint step leaves them, so parameters also move singly, by reflection.
    alone = 2 / np.sqrt((jacobian**2).sum(axis=1) + _CUBE_PRECISION)
    for _ in range(_SWEEPS):
        run.tell()
        for axis in np.eye(size):
            consider(1 - np.abs(1 - np.abs(points + axis * alone * random.standard_normal((count, 1)))))
        for step in range(_JOINT_STEPS):
            length = (2.4 if step % 2 else 0.8) / np.sqrt(size)
            consider(points + length * np.einsum("dij,dj->di", reach, random.standard_normal((count, size))))
    return target.sets(points, nuisance)


def _refit(target: Target, points: Array, nuisance: Batch, shifts: Array, pulls: Array, run: Run) -> Array:
    """Levenberg-Marquardt within the unit cube, on every draw at once; SciPy's takes them one at a time."""
    size, pull = points.shape[1], _CUBE_PRECISION
    damping, active = np.full(len(points), 1e-4), np.arange(len(points))

    def cost(residuals: Array, at: Array) -> Array:
        return np.asarray(_cost(residuals + shifts[active]) + pull * ((at - pulls[active]) ** 2).sum(axis=1) / 2)

    for _ in range(_MOST_REFITS):
        run.tell()
        here = points[active]
        residuals, jacobian = target.linearised(here, _rows(nuisance, active))
        slope = np.einsum("dri,dr->di", jacobian, np.nan_to_num(residuals + shifts[active]))
        slope += pull * (here - pulls[active])
        free = ~(((here <= 0) & (slope > 0)) | ((here >= 1) & (slope < 0)))
        curvature = jacobian.transpose(0, 2, 1) @ jacobian * free[:, :, None] * free[:, None, :]
        before = least = cost(residuals, here)
        best, chosen = here, 100 * damping[active]
        for factor in (0.1, 10, 1000):
            ridge = (pull + factor * damping[active])[:, None, None] * np.eye(size)
            ridge = ridge + 1e-12 * curvature.max(axis=(1, 2), keepdims=True) * np.eye(size)
            trial = np.clip(here - np.linalg.solve(curvature + ridge, (slope * free)[..., None])[..., 0], 0, 1)
            found = cost(target.residuals(trial, _rows(nuisance, active)), trial)
            better = found < least
            best, least = np.where(better[:, None], trial, best), np.where(better, found, least)
            chosen = np.where(better, factor * damping[active], chosen)
        points[active], damping[active] = best, np.maximum(chosen, 1e-4)
        settled = (least < before) & (least > before - 0.01) | (chosen > 1e7)
        if not len(active := active[~settled]):
            break
    return points
