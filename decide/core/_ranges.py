"""A parameter's range as a distribution.

The value is the median, and low and high bound the middle 95%. Each half is normal on a scale that suits the
parameter: log-odds for a probability, logarithms for other positive figures, and the plain scale for a range
that touches zero.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from decide.core._parameters import Parameter, ParameterSpec
from decide.core._types import Array, Numeric

Z_95 = 1.959964


@dataclass(frozen=True)
class Range:
    spec: ParameterSpec
    low: float
    middle: float
    high: float

    @classmethod
    def of(cls, spec: ParameterSpec, parameter: Parameter) -> "Range | None":
        if parameter.low is None or parameter.high is None or parameter.low == parameter.high:
            return None
        return cls(spec, parameter.low, parameter.value, parameter.high)

    @property
    def _scale(self) -> str:
        if self.low <= 0 <= self.high:
            return "plain"
        return "odds" if (self.spec.kind == "probability" or self.spec.in_odds) and self.high < 1 else "log"

    def _to_scale(self, value: Numeric) -> Array:
        if self._scale == "plain":
            return np.asarray(value)
        logs = np.sign(self.high) * np.log(np.maximum(np.abs(value), 1e-300))
        return np.asarray(logs - np.log1p(-np.minimum(value, 1 - 1e-15)) if self._scale == "odds" else logs)

    def _halves(self) -> tuple[float, float, float]:
        low, middle, high = self._to_scale(np.array([self.low, self.middle, self.high]))
        return middle, (middle - low) / Z_95, (high - middle) / Z_95

    def value(self, z: Numeric) -> Array:
        """The value that lies z standard deviations from the middle."""
        middle, below, above = self._halves()
        scaled, sign = middle + z * np.where(np.less(z, 0), below, above), np.sign(self.high)
        if self._scale != "plain":
            scaled = 1 / (1 + np.exp(-scaled)) if self._scale == "odds" else sign * np.exp(sign * scaled)
        least, most = self.spec.limits
        return np.asarray(np.clip(scaled, max(least, 1e-3 * self.low) if self.spec.positive else least, most))

    def z(self, value: Numeric) -> Array:
        middle, below, above = self._halves()
        distance = self._to_scale(value) - middle
        return np.asarray(distance / np.maximum(np.where(distance < 0, below, above), 1e-2 * max(below, above)))


def normal_scores(shares: Array) -> Array:
    """The standard normal's quantiles. SciPy has them too, but takes a third of a second to import."""
    return np.array([*map(NormalDist().inv_cdf, shares.tolist())])


def spread_normals(random: np.random.Generator, rows: int, columns: int) -> Array:
    """Standard normal draws by Latin hypercube: each column has one from each equally likely slice."""
    slices = random.permuted(np.tile(np.arange(rows), (columns, 1)), axis=1).T
    return np.asarray(normal_scores((np.arange(rows) + 0.5) / rows)[slices])


def ranges_of(specs: Mapping[str, ParameterSpec], parameters: Mapping[str, Parameter]) -> dict[str, Range]:
    """For each of these parameters that has one."""
    return {name: found for name, each in parameters.items() if (found := Range.of(specs[name], each))}
