"""What a fit minimises, as residuals of points in the unit cube."""

import copy
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri

from decide.calibration._likelihood import Likelihood
from decide.calibration._selection import ENOUGH_EVENTS, known_events
from decide.calibration._space import Space
from decide.contract import Fitting, Problem
from decide.core import Array, Batch, Observation, SolverError, batch, size_of

_ANCHOR_TOLERANCE = 0.002
_STEP = 1e-6

# Where deaths are too few to go on, this weak prior keeps the fit from drifting to none. Both are assumed.
_DEATHS_A_RESIDENT, _SPREAD_WITH_POPULATION = 20e-5, 0.9
_DEATHS_A_YEAR, _SPREAD_WITHOUT = 3.0, 1.2


class Target:
    """`nuisance`, where given, has other values for unfitted parameters, one for each point."""

    def __init__(self, problem: Problem, fitting: Fitting, space: Space, used: Sequence[Observation]) -> None:
        self.space, self.used, self.values = space, list(used), problem.values
        self.objective_name: str = problem.calibration["objective"]
        self.fitting = fitting
        self.predictor = self.fitting.predictor(problem.settings, used)
        self.anchors = self.fitting.anchors(space.names, used)
        self.likelihood = Likelihood(used, problem.calibration["extra_noise"])
        # Least squares can only take a suppressed count at the middle of its range.
        self.data = np.array([((o.low or 0) + (o.high or 0)) / 2 if o.value is None else o.value for o in used])
        keys = [(each.measure, round(each.years, 1)) for each in used]
        self.series = np.array([[key == other for other in keys] for key in dict.fromkeys(keys)], dtype=float)
        self.per_head = np.array([1 if o.measure.endswith("_share") else 1 / (o.population or 1) for o in used])
        deaths = [n for n, each in enumerate(used) if each.measure.endswith("_deaths")]
        self.has_few_deaths = bool(deaths) and known_events([used[n] for n in deaths]) < ENOUGH_EVENTS
        self.sparse = deaths[-1] if self.has_few_deaths and self.fitting.steady else None

    def sets(self, points: Array, nuisance: Batch | None = None) -> dict[str, Array]:
        values = self.space.values(points)
        sets = batch(self.values, **(nuisance or {}), **dict(zip(self.space.names, values.T, strict=True)))
        return sets | self.fitting.implied(sets, self.space.names)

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
                parts = [self.likelihood.residuals(predicted), priors, self._sparse_prior(predicted)]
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

    def _sparse_prior(self, predicted: Array) -> Array:
        if self.sparse is None:
            return np.empty((len(predicted), 0))
        seen = self.used[self.sparse]
        centre = _DEATHS_A_RESIDENT * seen.population if seen.population else _DEATHS_A_YEAR
        spread = _SPREAD_WITH_POPULATION if seen.population else _SPREAD_WITHOUT
        return np.asarray(np.log(predicted[:, [self.sparse]] / seen.years / centre) / spread)

    def series_errors(self, points: Array) -> Array:
        """Each series' 2-norm of error over its 2-norm of data, as shares of the population where that is given."""
        return np.asarray(np.sqrt(self.residuals(points)[:, : len(self.used)] ** 2 @ self.series.T))

    def objective(self, points: Array) -> Array:
        """The figure minimised; NaN where the model fails."""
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
            target.likelihood = Likelihood(curve, np.maximum(noise, misfit))
            target.space = copy.copy(self.space)
            target.space.priors = {}
        elif self.fits_poorly(point):
            target.likelihood = Likelihood(self.used, np.maximum(noise, misfit))
        return target

    def fits_poorly(self, point: Array) -> bool:
        """Whether chance would give so large a deviance less than once in a thousand times."""
        deviance = (self.likelihood.residuals(self.predict(self.sets(point[None]))) ** 2).sum()
        return bool(deviance > chdtri(max(1, len(self.used) - len(self.space.names) // 2), 1e-3))
