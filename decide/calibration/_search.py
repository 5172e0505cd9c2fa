"""Optuna searches the bounds, then SciPy polishes from the best points found."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import optuna
from scipy.optimize import least_squares

from decide.calibration._journal import Journal, unit_cube
from decide.calibration._target import Target
from decide.core._errors import SolverError
from decide.core._run import Run
from decide.core._types import Array

_TRIALS_A_BATCH, _STARTS_A_BATCH = 32, 4
_MOST_STEPS, _MOST_REWEIGHTINGS = 400, 30


class Found(NamedTuple):
    point: Array
    objective: float
    counts: dict[str, int]
    converged: bool


@contextmanager
def _optuna_hushed() -> Iterator[None]:
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(level)


def search(target: Target, run: Run, journal_path: Path | None, fingerprint: str) -> Found:
    size = len(target.space.names)
    trials, starts = _TRIALS_A_BATCH * (1 + size // 8), 3 + size // 4
    with _optuna_hushed():
        journal = Journal(journal_path, fingerprint)
        if journal.done:
            run.tell(f"Resuming from {len(journal.done)} steps in {journal_path}")
        _explore(target, trials, run, journal)
        tried = [journal.done[f"trial {n}"] for n in range(trials)]
        worked = sorted((each for each in tried if np.isfinite(each[1])), key=lambda each: each[1])
        points = [target.space.start, *(point for point, _ in worked)][:starts]
        ends = _polish_in_batches(target, points, run, journal)
    if not (polished := [each for each in ends if np.isfinite(each[1])]):
        raise SolverError(f"the model failed at every one of {trials} trial values within the bounds")
    # Of fits that are equally good, the one nearest the given values is kept.
    least = min(value for _, value in polished)
    point = next(point for point, value in polished if value <= least + 1e-7 * (1 + least))
    before = float(target.objective(point[None])[0])
    point = _polish(target, point)
    objective = float(target.objective(point[None])[0])
    counts = {"seed": run.seed, "trials": trials, "failed_trials": trials - len(worked), "starts": len(ends)}
    return Found(point, objective, counts, before - objective <= 0.01 * (1 + objective))


def _explore(target: Target, trials: int, run: Run, journal: Journal) -> None:
    """Scrambled Sobol points, which do not depend on earlier results, so a resumed search meets the same ones."""
    first_point = optuna.samplers.RandomSampler(run.seed)
    sampler = optuna.samplers.QMCSampler(scramble=True, seed=run.seed, independent_sampler=first_point)
    study, space = optuna.create_study(sampler=sampler), unit_cube(len(target.space.names))
    for first in range(0, trials, _TRIALS_A_BATCH):
        run.tell(f"Searching the bounds: trial {first + 1} of {trials}")
        points = {}
        for n in range(first, first + _TRIALS_A_BATCH):
            trial = study.ask(space)
            study.tell(trial, state=optuna.trial.TrialState.PRUNED)  # Results are kept in the journal instead.
            points[f"trial {n}"] = np.array([*map(trial.params.get, space)])
        if not points.keys() <= journal.done.keys():
            for (step, point), value in zip(
                points.items(), target.objective(np.array([*points.values()])), strict=True
            ):
                if step not in journal.done:
                    journal.add(step, point, float(value))


def _polish_in_batches(target: Target, points: list[Array], run: Run, journal: Journal) -> list[tuple[Array, float]]:
    """Where each start ends, with its objective. If a whole batch agrees on the best, the rest are not needed."""
    ends = []
    for first in range(0, len(points), _STARTS_A_BATCH):
        batch = range(first, min(first + _STARTS_A_BATCH, len(points)))
        if waiting := [n for n in batch if f"start {n}" not in journal.done]:
            run.tell(f"Polishing from start {waiting[0] + 1} of {len(points)}")
            for n, point in zip(waiting, run.map(partial(_polish, target), [points[n] for n in waiting]), strict=True):
                journal.add(f"start {n}", point, float(target.objective(point[None])[0]))
        ends += [journal.done[f"start {n}"] for n in batch]
        if np.allclose([value for _, value in ends], ends[0][1], rtol=1e-4):
            break
    return ends


def _polish(target: Target, point: Array) -> Array:
    if not np.isfinite(target.objective(point[None])[0]):
        return point
    if target.objective_name != "relative-norm":
        return _least_squares(target, point, None, _MOST_STEPS)
    # A sum of norms is minimised by least squares with each series weighted by the inverse root of its norm.
    previous = np.inf
    for _ in range(_MOST_REWEIGHTINGS):
        errors = target.series_errors(point[None])[0]
        if previous - errors.sum() < 2e-5 * errors.sum():
            break
        previous, point = errors.sum(), _least_squares(target, point, np.maximum(errors, 1e-4) ** -0.5, 25)
    return point


def _least_squares(target: Target, point: Array, weights: Array | None, most_steps: int) -> Array:
    @lru_cache(maxsize=1)
    def both(key: bytes) -> tuple[Array, Array]:
        residuals, jacobian = target.linearised(np.frombuffer(key)[None], weights=weights)
        return residuals[0], jacobian[0]

    start = np.clip(point, 1e-9, 1 - 1e-9)
    if not np.isfinite(both(start.tobytes())[0]).all():
        return point

    def part(index: int) -> Any:
        return lambda x: both(x.tobytes())[index]

    # A failed step gives NaN, on which SciPy shortens the step.
    result = least_squares(
        part(0),
        start,
        part(1),
        bounds=(0, 1),
        ftol=1e-7,
        xtol=1e-10,
        gtol=1e-10,
        max_nfev=most_steps,
    )
    return np.asarray(result.x)
