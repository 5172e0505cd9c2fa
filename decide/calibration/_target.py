"""What a fit minimizes, as residuals of points in the unit cube."""

import copy
import math
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri

from decide.calibration._likelihood import Likelihood
from decide.calibration._selection import Selection
from decide.calibration._space import Space
from decide.contract import Fitting, Problem
from decide.core import Array, Batch, Numeric, Observation, SolverError, batch, size_of

_ANCHOR_TOLERANCE = 0.002
_ESTIMATE_TOLERANCE = 0.0005
_STEP = 1e-6


class Target:
    """`nuisance`, where given, has other values for unfitted parameters, one for each point."""

    def __init__(self, problem: Problem, fitting: Fitting, space: Space, selection: Selection) -> None:
        used = self.used = selection.used
        self.space, self.values, self.derived = space, problem.values, problem.derived
        self.noise: float = problem.calibration["extra_noise"]
        self.estimated = np.array([each is selection.estimated for each in used])
        self.spread = math.hypot(selection.estimate.level.spread if selection.estimate else 0, self.noise)
        self.objective_name: str = problem.calibration["objective"]
        self.fitting = fitting
        self.predictor = self.fitting.predictor(problem.settings, used)
        self.anchors = self.fitting.anchors(space.names, used)
        self.likelihood = self._likelihood(used, self.noise, _ESTIMATE_TOLERANCE)
        # Least squares can only take a suppressed count at the middle of its range.
        self.data = np.array([((o.low or 0) + (o.high or 0)) / 2 if o.value is None else o.value for o in used])
        keys = [(each.measure, round(each.years, 1)) for each in used]
        self.series = np.array([[key == other for other in keys] for key in dict.fromkeys(keys)], dtype=float)
        self.per_head = np.array([1 if o.measure.endswith("_share") else 1 / (o.population or 1) for o in used])

    def _likelihood(self, figures: Sequence[Observation], noise: Numeric, spread: float) -> Likelihood:
        """An estimate of deaths is no count. It is log-normal, with itself as the mean and with this spread."""
        medians = [(each.value or 0) * math.exp(-(spread**2) / 2) for each in figures]
        stated = zip(figures, medians, self.estimated, strict=True)
        figures = [each._replace(value=x, low=x, high=x) if is_estimate else each for each, x, is_estimate in stated]
        return Likelihood(figures, np.where(self.estimated, spread, noise))

    def sets(self, points: Array, nuisance: Batch | None = None) -> dict[str, Array]:
        values = self.space.values(points)
        sets = batch(self.values, **(nuisance or {}), **dict(zip(self.space.names, values.T, strict=True)))
        derived = {name: x for name, x in self.derived(sets).items() if name not in self.space.names}
        return sets | self.fitting.implied(sets, self.space.names) | derived

    def predict(self, sets: Batch) -> Array:
        """NaN for a set on which the model fails."""
        try:
            with np.errstate(all="ignore"):
                found = self.predictor(sets)
            return np.where(np.isfinite(found) & (found > -1e-6), found, np.nan)
        except (ArithmeticError, SolverError):
            if (size := size_of(sets)) == 1:
                return np.full((1, len(self.used)), np.nan)
            halves = (slice(size // 2), slice(size // 2, None))
            return np.vstack([self.predict({name: each[half] for name, each in sets.items()}) for half in halves])

    def residuals(self, points: Array, nuisance: Batch | None = None, weights: Array | None = None) -> Array:
        """The data's residuals, then the priors' and the anchors'. `weights` reweights the relative norm's series."""
        sets = self.sets(points, nuisance)
        predicted = self.predict(sets)
        with np.errstate(all="ignore"):
            if self.objective_name == "likelihood":
                priors = self.space.prior_residuals(self.space.values(points))
                parts = [self.likelihood.residuals(predicted), priors]
            elif self.objective_name == "least-squares":
                parts = [(predicted - self.data) / self.scale]
            else:
                parts = [self._relative_errors(predicted) * (1 if weights is None else weights @ self.series)]
            if self.anchors:
                parts.append(self.anchors(sets, predicted) / _ANCHOR_TOLERANCE)
        return np.hstack(parts)

    @property
    def scale(self) -> float:
        return float(np.linalg.norm(self.data)) or 1.0

    def _relative_errors(self, predicted: Array) -> Array:
        norms = np.sqrt(self.series @ (self.data * self.per_head) ** 2) @ self.series
        return np.asarray((predicted - self.data) * self.per_head / np.where(norms > 0, norms, self.per_head))

    def series_errors(self, points: Array) -> Array:
        """Each series' 2-norm of error over its 2-norm of data, as shares of the population where that is given."""
        return np.asarray(np.sqrt(self.residuals(points)[:, : len(self.used)] ** 2 @ self.series.T))

    def objective(self, points: Array) -> Array:
        """The figure minimized; NaN where the model fails."""
        with np.errstate(all="ignore"):
            squares = self.residuals(points) ** 2
            if self.objective_name == "relative-norm":
                n = len(self.used)
                return np.asarray(np.sqrt(squares[:, :n] @ self.series.T).sum(axis=1) + squares[:, n:].sum(axis=1))
            return np.asarray(squares.sum(axis=1) * (self.scale**2 if self.objective_name == "least-squares" else 1))

    def linearised(
        self, points: Array, nuisance: Batch | None = None, weights: Array | None = None
    ) -> tuple[Array, Array]:
        """Residuals as [point, residual] and their Jacobian as [point, residual, parameter], in one batch."""
        count, size = points.shape
        steps = np.where(points > 0.5, -_STEP, _STEP)
        moved = points[:, None, :] + np.vstack([np.zeros(size), np.eye(size)]) * steps[:, None, :]
        repeated = nuisance and {name: np.repeat(each, size + 1) for name, each in nuisance.items()}
        found = self.residuals(moved.reshape(-1, size), repeated, weights).reshape(count, size + 1, -1)
        with np.errstate(invalid="ignore"):
            slopes = (found[:, 1:] - found[:, :1]) / steps[:, :, None]
        return found[:, 0], np.nan_to_num(slopes, posinf=0, neginf=0).transpose(0, 2, 1)

    def for_draws(self, point: Array, noise: float) -> "Target":
        """The likelihood that draws come from, with each series' noise raised to the misfit that it shows.

        The best fit meets an estimate of deaths exactly, and the draws spread about it as far as it is unsure.
        The other objectives have no likelihood, so their draws take the fitted curve itself as the data.
        """
        predicted = self.predict(self.sets(point[None]))[0]
        excess = (predicted - self.data) ** 2 - predicted * self.likelihood.counted
        beyond_chance = excess / np.maximum(predicted, 1e-9) ** 2
        counted = self.series * self.likelihood.counted
        misfit = np.sqrt(np.clip(counted @ beyond_chance / np.maximum(counted.sum(axis=1), 1), 0, 4)) @ self.series
        target = copy.copy(self)
        target.objective_name = "likelihood"
        if self.objective_name != "likelihood":
            curve = [o._replace(value=x, low=None, high=None) for o, x in zip(self.used, predicted, strict=True)]
            target.likelihood = self._likelihood(curve, np.maximum(noise, misfit), self.spread)
            target.space = copy.copy(self.space)
            target.space.priors = {}
        else:
            raised = np.maximum(noise, misfit * self.fits_poorly(point))
            target.likelihood = self._likelihood(self.used, raised, self.spread)
        return target

    def fits_poorly(self, point: Array) -> bool:
        """Whether chance would give so large a deviance less than once in a thousand times."""
        likelihood = self._likelihood(self.used, self.noise, self.spread)
        deviance = (likelihood.residuals(self.predict(self.sets(point[None]))) ** 2).sum()
        return bool(deviance > chdtri(max(1, len(self.used) - len(self.space.names) // 2), 1e-3))
