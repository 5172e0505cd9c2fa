"""The search for the best fit.

Optuna scores points spread over the bounds (scrambled Sobol), and SciPy polishes the given values and the best of
those. If these first starts end equally well, the search is over. If not, the objective has several valleys: Optuna's
CMA-ES takes over, starting from all the scores so far and learning from each new one. Its best points are polished too.
Every point follows from the seed and the earlier scores, so a search resumed from its journal meets the same ones.
"""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import optuna

from decide.calibration._journal import Journal, Scored, as_trial, unit_cube
from decide.calibration._polish import polish
from decide.calibration._target import Target
from decide.core import Array, Run, SolverError

_TRIALS_A_BATCH, _STARTS_A_BATCH = 32, 4
_GENERATIONS = 12
_FEWEST_TO_LEARN_FROM = 10
_HUSHED = optuna.logging.ERROR


class Found(NamedTuple):
    point: Array
    objective: float
    counts: dict[str, int]
    converged: bool


@contextmanager
def _optuna_hushed() -> Iterator[None]:
    """A search that begins during another finds the logging hushed, and leaves it to that one to restore."""
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(_HUSHED)
    try:
        with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
            yield
    finally:
        if level != _HUSHED:
            optuna.logging.set_verbosity(level)


def search(target: Target, run: Run, journal_path: Path | None, fingerprint: str) -> Found:
    size = len(target.space.names)
    with _optuna_hushed():
        journal = Journal(journal_path, fingerprint, partial(_still_hold, target, run))
        if journal.done:
            run.tell(f"Resuming from {len(journal.done)} steps in {journal_path}")
        searcher = _Searcher(target, run, journal)
        tried = searcher.spread(_TRIALS_A_BATCH * (1 + size // 8))
        starts = [target.space.start, *(each.point for each in _best_first(tried))][: 3 + size // 4]
        ends = searcher.polished("start", starts[:_STARTS_A_BATCH])
        adaptive = []
        if not np.allclose([each.score for each in ends], ends[0].score, rtol=1e-4):
            ends = searcher.polished("start", starts)
            adaptive = searcher.adapt(_best_first(tried + ends))
            ends += searcher.polished("adaptive start", [each.point for each in _leaders(adaptive)])
    if not (polished := _best_first(ends)):
        raise SolverError(f"the model failed at every one of {len(tried)} trial values within the bounds")
    # Of fits that are equally good, the one nearest the given values is kept.
    point, before = next(each for each in ends if each.score <= polished[0].score + 1e-7 * (1 + polished[0].score))
    point = polish(target, run, point)
    objective = float(target.objective(point[None])[0])
    failed = len(tried + adaptive) - len(_best_first(tried + adaptive))
    counts = {"seed": run.seed, "trials": len(tried + adaptive), "failed_trials": failed, "starts": len(ends)}
    return Found(
        point, objective, counts | {"adaptive_trials": len(adaptive)}, before - objective <= 0.01 * (1 + objective)
    )


def _still_hold(target: Target, run: Run, steps: dict[str, Scored]) -> bool:
    """Whether these steps began at this search's first point, and score now as they did then."""
    space = unit_cube(len(target.space.names))
    first = optuna.create_study(sampler=optuna.samplers.RandomSampler(run.seed)).ask(space).params
    if "trial 0" not in steps or steps["trial 0"].point.tolist() != [first[name] for name in space]:
        return False
    points, scores = map(np.array, zip(*steps.values(), strict=True))
    return bool(np.allclose(target.objective(points), scores, rtol=1e-7, equal_nan=True))


def _best_first(steps: Iterable[Scored]) -> list[Scored]:
    """Without those at which the model failed."""
    return sorted((each for each in steps if np.isfinite(each.score)), key=lambda each: each.score)


def _leaders(adaptive: list[Scored]) -> list[Scored]:
    """The best trial of each stretch of the adaptive search. The best overall would all lie in one valley."""
    length = _GENERATIONS * _TRIALS_A_BATCH // _STARTS_A_BATCH
    return [best for n in range(0, len(adaptive), length) for best in _best_first(adaptive[n : n + length])[:1]]


class _Searcher(NamedTuple):
    target: Target
    run: Run
    journal: Journal

    def spread(self, trials: int) -> list[Scored]:
        first_point = optuna.samplers.RandomSampler(self.run.seed)
        sampler = optuna.samplers.QMCSampler(scramble=True, seed=self.run.seed, independent_sampler=first_point)
        study = optuna.create_study(sampler=sampler)
        # Optuna learns the space from its first trial, so that one is scored before the others are asked for.
        batches = np.split(np.arange(trials), [1, *range(_TRIALS_A_BATCH, trials, _TRIALS_A_BATCH)])
        steps = self.run.counted("Searching the bounds", batches)
        return [each for batch in steps for each in self._trials(study, [f"trial {n}" for n in batch])]

    def adapt(self, known: list[Scored]) -> list[Scored]:
        """CMA-ES, whose first guesses are spread as the best of the known points are."""
        if len(known) < _FEWEST_TO_LEARN_FROM:
            return []
        earlier = [as_trial(each, "") for each in known]
        sampler = optuna.samplers.CmaEsSampler(seed=self.run.seed, popsize=_TRIALS_A_BATCH, source_trials=earlier)
        study, found = optuna.create_study(sampler=sampler), []
        study.add_trial(earlier[0])
        for generation in self.run.counted("The starts disagree, so searching adaptively", range(_GENERATIONS)):
            found += self._trials(study, [f"generation {generation} trial {n}" for n in range(_TRIALS_A_BATCH)])
        return found

    def _trials(self, study: optuna.Study, steps: list[str]) -> list[Scored]:
        """Ask the study for a point for each step, score them together, and tell it the scores."""
        space = unit_cube(len(self.target.space.names))
        trials = [study.ask(space) for _ in steps]
        if not set(steps) <= self.journal.done.keys():
            points = np.array([[trial.params[name] for name in space] for trial in trials])
            for step, point, score in zip(steps, points, self.target.objective(points), strict=True):
                self.journal.add(step, Scored(point, float(score)))
        found = [self.journal.done[step] for step in steps]
        for trial, each in zip(trials, found, strict=True):
            study.tell(trial, each.score if np.isfinite(each.score) else np.inf)
        return found

    def polished(self, name: str, starts: list[Array]) -> list[Scored]:
        """Where each start ends. Ends that the journal holds are not sought again."""
        steps = {f"{name} {n}": point for n, point in enumerate(starts)}
        waiting = [step for step in steps if step not in self.journal.done]
        work = partial(polish, self.target, self.run)
        ends = self.run.map(work, [steps[step] for step in waiting], "Polishing the best points")
        for step, point in zip(waiting, ends, strict=True):
            self.journal.add(step, Scored(point, float(self.target.objective(point[None])[0])))
        return [self.journal.done[step] for step in steps]
