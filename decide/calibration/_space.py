"""The fitted parameters as a point in the unit cube, with their bounds and priors."""

from collections.abc import Mapping, Sequence

import numpy as np

from decide.contract import Problem
from decide.core import Array, InputError, Range, refuse_unknown


def fitted_names(problem: Problem, usual: Sequence[str]) -> tuple[str, ...]:
    options = problem.calibration
    for key in ("fit", "free", "fix", "bounds"):
        refuse_unknown(options[key] or (), problem.specs, "parameter", f"calibration.{key}: ")
    if both := set(options["fix"]) & {*options["free"], *(options["fit"] or ())}:
        raise InputError(f"{min(both)} is both fixed and freed. Take it out of one list.", where="calibration.fix")
    names = tuple(
        name for name in dict.fromkeys([*(options["fit"] or usual), *options["free"]]) if name not in options["fix"]
    )
    if not names:
        raise InputError("every parameter is fixed, so there is nothing to fit. Free one.", where="calibration.fix")
    return names


class Space:
    """Bounds that do not include zero are spanned in logarithms."""

    def __init__(self, problem: Problem, names: Sequence[str], stated: Mapping[str, Sequence[float]]) -> None:
        self.names = tuple(names)
        self.priors = {n: prior for n, name in enumerate(names) if (prior := _prior(problem, name))}
        self.low, self.high = np.array([_bounds(problem, name, stated.get(name)) for name in names], dtype=float).T
        self.logged, self.sign = self.low * self.high > 0, np.where(self.high < 0, -1.0, 1.0)
        self.origin = self._scaled(self.low)
        self.width = self._scaled(self.high) - self.origin
        self.start = self.point(np.array([problem.values[name] for name in names]))

    def _scaled(self, values: Array) -> Array:
        return np.where(self.logged, np.log(np.maximum(np.abs(values), 1e-300)), values)

    def point(self, values: Array) -> Array:
        return np.asarray((self._scaled(np.clip(values, self.low, self.high)) - self.origin) / self.width)

    def values(self, points: Array) -> Array:
        scaled = self.origin + points * self.width
        plain = np.where(self.logged, self.sign * np.exp(np.where(self.logged, scaled, 0)), scaled)
        return np.asarray(np.where(points == 0, self.low, np.where(points == 1, self.high, plain)))

    def prior_residuals(self, values: Array) -> Array:
        return np.array([prior.z(values[:, n]) for n, prior in self.priors.items()]).reshape(-1, len(values)).T


def _prior(problem: Problem, name: str) -> Range | None:
    spec, parameter = problem.specs[name], problem.parameters[name]
    if spec.prior and name not in problem.given.parameters:
        return Range(spec, spec.prior[0], spec.default, spec.prior[1])
    return Range.of(spec, parameter)


def _bounds(problem: Problem, name: str, stated: Sequence[float] | None) -> Sequence[float]:
    spec, parameter = problem.specs[name], problem.parameters[name]
    least, most = spec.limits
    if stated:
        if stated[0] < least or stated[1] > most or (spec.positive and stated[0] <= 0):
            message = f"{list(stated)} goes outside what {name} can be ({least:g} to {most:g}). Narrow it."
            raise InputError(message, where=f"calibration.bounds.{name}")
        return stated
    if spec.search:
        return spec.search
    if parameter.value == 0:
        return (0.0, min(most, parameter.high or 1.0))
    low, high = sorted((parameter.value / 100, parameter.value * 100))
    return max(low, least), min(high, most)
