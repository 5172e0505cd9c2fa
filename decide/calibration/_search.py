"""The search for the best fit.

Optuna scores points spread over the bounds (scrambled Sobol), and SciPy polishes the given values and the best of
those. If these first starts end equally well, the search is over. If not, the objective has several valleys: Optuna's
CMA-ES takes over, starting from all the scores so far and learning from each new one. Its best points are polished too.
Every point follows from the seed and the earlier scores, so a search resumed from its journal meets the same ones.
"""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import optuna

from decide.calibration._journal import Journal, Scored, Steps, as_trial, unit_cube
from decide.calibration._polish import polish
from decide.calibration._sobol import sobol_points
from decide.calibration._target import Target
from decide.core import Array, Run, SolverError

_TRIALS_A_BATCH = 32
_STARTS_A_BATCH = 4
_GENERATIONS = 12
_FEWEST_TO_LEARN_FROM = 10
_HUSHED = optuna.logging.ERROR

# Relative differences between two values of the objective.
_STARTS_AGREE = 1e-4
_EQUALLY_GOOD = 1e-7
_CONVERGED = 0.01


class Effort(NamedTuple):
    """How much searching was done. A calibrated problem stores these figures under these names."""

    seed: int
    trials: int
    failed_trials: int
    starts: int
    adaptive_trials: int


class Found(NamedTuple):
    """The best fit. It has `converged` if polishing it once more changed little."""

    point: Array
    objective: float
    effort: Effort
    converged: bool


class _Explored(NamedTuple):
    """The trials spread over the bounds, the adaptive ones, and where each polished start ended."""

    spread: list[Scored]
    adaptive: list[Scored]
    ends: list[Scored]


def search(target: Target, run: Run, journal_path: Path | None, fingerprint: str) -> Found:
    """Find the point with the least objective.

    Args:
        target: What to minimize.
        run: The seed, the workers and where to report progress.
        journal_path: The file from which an interrupted search resumes, if there is to be one.
        fingerprint: The name of this fit in that file.

    Raises:
        SolverError: If the model fails wherever it is tried.
    """
    with _optuna_hushed():
        journal = Journal(journal_path, fingerprint, still_hold=partial(_still_hold, target, run))
        if journal.done:
            run.tell(f"Resuming from {len(journal.done)} steps in {journal_path}")
        explored = _Searcher(target, run, journal).explore()

    if not any(end.worked for end in explored.ends):
        raise SolverError(f"the model failed at every one of {len(explored.spread)} trial values within the bounds")

    best = _first_of_the_best(explored.ends)
    point = polish(target, run, best.point)
    objective = target.objective_at(point)
    converged = best.score - objective <= _CONVERGED * (1 + objective)

    trials = explored.spread + explored.adaptive
    effort = Effort(
        seed=run.seed,
        trials=len(trials),
        failed_trials=sum(not trial.worked for trial in trials),
        starts=len(explored.ends),
        adaptive_trials=len(explored.adaptive),
    )
    return Found(point, objective, effort, converged)


@dataclass(frozen=True)
class _Searcher:
    target: Target
    run: Run
    journal: Journal

    def explore(self) -> _Explored:
        size = len(self.target.space.names)
        spread = self._spread(trials=_TRIALS_A_BATCH * (1 + size // 8))

        promising = [trial.point for trial in _best_first(spread)]
        most_starts = 3 + size // 4
        starts = [self.target.space.start, *promising][:most_starts]
        ends = self._polished("start", starts[:_STARTS_A_BATCH])
        if np.allclose([end.score for end in ends], ends[0].score, rtol=_STARTS_AGREE):
            return _Explored(spread, [], ends)

        ends = self._polished("start", starts)
        adaptive = self._adapt(_best_first(spread + ends))
        ends += self._polished("adaptive start", [trial.point for trial in _leaders(adaptive)])
        return _Explored(spread, adaptive, ends)

    def _spread(self, trials: int) -> list[Scored]:
        """Score points that are spread evenly over the bounds."""
        space = unit_cube(len(self.target.space.names))
        study = optuna.create_study(sampler=optuna.samplers.RandomSampler(self.run.seed))
        scored = self._trials(study, ["trial 0"])

        # The first point is at random. The rest are those of Optuna's QMCSampler, which would import `scipy.stats`.
        for point in sobol_points(trials - 1, len(space), self.run.seed):
            study.enqueue_trial(dict(zip(space, point.tolist(), strict=True)))

        batches = np.split(np.arange(1, trials), range(_TRIALS_A_BATCH - 1, trials - 1, _TRIALS_A_BATCH))
        for numbers in self.run.counted("Searching the bounds", batches):
            scored += self._trials(study, [f"trial {number}" for number in numbers])
        return scored

    def _adapt(self, known: list[Scored]) -> list[Scored]:
        """Run CMA-ES, whose first guesses are spread as the best of the known points are."""
        if len(known) < _FEWEST_TO_LEARN_FROM:
            return []
        earlier = [as_trial(trial, step="") for trial in known]
        sampler = optuna.samplers.CmaEsSampler(seed=self.run.seed, popsize=_TRIALS_A_BATCH, source_trials=earlier)
        study = optuna.create_study(sampler=sampler)
        study.add_trial(earlier[0])

        scored = []
        for generation in self.run.counted("The starts disagree, so searching adaptively", range(_GENERATIONS)):
            steps = [f"generation {generation} trial {number}" for number in range(_TRIALS_A_BATCH)]
            scored += self._trials(study, steps)
        return scored

    def _trials(self, study: optuna.Study, steps: list[str]) -> list[Scored]:
        """Ask the study for a point for each step, score them together, and tell it the scores."""
        space = unit_cube(len(self.target.space.names))
        trials = [study.ask(space) for _ in steps]

        if any(step not in self.journal.done for step in steps):
            points = np.array([_point_of(trial, space) for trial in trials])
            scores = self.target.objective(points)
            for step, point, score in zip(steps, points, scores, strict=True):
                self.journal.add(step, Scored(point, float(score)))

        outcomes = [self.journal.done[step] for step in steps]
        for trial, outcome in zip(trials, outcomes, strict=True):
            study.tell(trial, outcome.score if outcome.worked else np.inf)
        return outcomes

    def _polished(self, name: str, starts: list[Array]) -> list[Scored]:
        """Where each start ends. Ends that the journal holds are not sought again."""
        steps = {f"{name} {number}": point for number, point in enumerate(starts)}
        waiting = {step: point for step, point in steps.items() if step not in self.journal.done}

        work = partial(polish, self.target, self.run)
        ends = self.run.map(work, list(waiting.values()), "Polishing the best points")
        for step, point in zip(waiting, ends, strict=True):
            self.journal.add(step, Scored(point, self.target.objective_at(point)))
        return [self.journal.done[step] for step in steps]


def _point_of(trial: optuna.Trial, axes: Iterable[str]) -> list[float]:
    return [trial.params[axis] for axis in axes]


def _best_first(steps: Iterable[Scored]) -> list[Scored]:
    """The steps at which the model worked, in order of their scores."""
    return sorted((step for step in steps if step.worked), key=lambda step: step.score)


def _first_of_the_best(ends: list[Scored]) -> Scored:
    """The first of the ends that are equally good. The given values are the first start, so they win a tie."""
    least = _best_first(ends)[0].score
    good_enough = least + _EQUALLY_GOOD * (1 + least)
    return next(end for end in ends if end.score <= good_enough)


def _leaders(adaptive: list[Scored]) -> list[Scored]:
    """The best trial of each stretch of the adaptive search. The best overall would all lie in one valley."""
    length = _GENERATIONS * _TRIALS_A_BATCH // _STARTS_A_BATCH
    leaders = []
    for first in range(0, len(adaptive), length):
        stretch = adaptive[first : first + length]
        leaders += _best_first(stretch)[:1]
    return leaders


def _still_hold(target: Target, run: Run, steps: Steps) -> bool:
    """Whether saved steps began at this search's first point, and still have the scores that were saved."""
    space = unit_cube(len(target.space.names))
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(run.seed))
    first_point = _point_of(study.ask(space), space)
    if "trial 0" not in steps or steps["trial 0"].point.tolist() != first_point:
        return False

    points = np.array([step.point for step in steps.values()])
    scores = np.array([step.score for step in steps.values()])
    return bool(np.allclose(target.objective(points), scores, rtol=_EQUALLY_GOOD, equal_nan=True))


@contextmanager
def _optuna_hushed() -> Iterator[None]:
    """Silence Optuna. A search that begins during another finds it silent, and leaves it to that one to restore."""
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(_HUSHED)
    try:
        with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
            yield
    finally:
        if level != _HUSHED:
            optuna.logging.set_verbosity(level)
