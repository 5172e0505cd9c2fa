"""Likelihoods as residuals: half the sum of their squares is the negative log-likelihood, up to a constant.

A count is negative binomial, with variance mean + (noise * mean)^2. A suppressed count contributes the chance
of its whole range. An estimate with a 95% interval, and a share, are log-normal.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import betainc, xlogy

from decide.core import Z_95, Array, Numeric, Observation


class Likelihood:
    def __init__(self, observations: Sequence[Observation], noise: Numeric) -> None:
        value, low, high = np.array([(each.value, each.low, each.high) for each in observations], dtype=float).T
        self.size = np.broadcast_to(1 / np.square(noise), value.shape)
        self.hidden = np.isnan(value)
        is_share = np.array([each.measure.endswith("_share") for each in observations])
        self.estimated = ~self.hidden & (~np.isnan(high) | is_share)
        self.counted = ~self.hidden & ~self.estimated
        self.counts = value[self.counted]

        # An estimate printed as 0 is only known to be well under its upper limit.
        centre = np.where(value > 0, value, np.fmax(high / 3, 1e-6))
        with np.errstate(divide="ignore", invalid="ignore"):
            width = np.nan_to_num(np.where(low > 0, np.log(high / low) / 2, np.log(high / centre)) / Z_95, neginf=0)
        self.log_centre, self.spread = np.log(centre[self.estimated]), np.sqrt(width**2 + 1 / self.size)[self.estimated]

        self.low, self.high = np.nan_to_num(low[self.hidden]), high[self.hidden]
        means = np.geomspace(np.maximum(self.low, 1e-9) / 2, self.high + 1, 400)
        chances = self._log_chance(means)
        self.peak, self.best = means[chances.argmax(axis=0), np.arange(len(self.low))], chances.max(axis=0)

    def _log_chance(self, mean: Array) -> Array:
        """log P(low <= count <= high), from whichever tail keeps its precision."""
        size = self.size[self.hidden]
        stays, fails, first = size / (size + mean), mean / (size + mean), np.maximum(self.low, 1e-9)
        lower = betainc(size, self.high + 1, stays) - np.where(self.low > 0, betainc(size, first, stays), 0)
        upper = np.where(self.low > 0, betainc(first, size, fails), 1) - betainc(self.high + 1, size, fails)
        chance = np.where(mean > self.high, lower, upper)
        # Far outside the range the chance underflows; the deviance from its nearer end takes over.
        far = -_deviance(np.clip(mean, self.low, self.high), mean, size) / 2
        return np.where(chance > 1e-250, np.log(np.maximum(chance, 1e-250)), np.minimum(far, np.log(1e-250)))

    def residuals(self, predicted: Array) -> Array:
        """Signed so that a positive one means that the model is too high. Both are [set, observation]."""
        mean = np.maximum(predicted, 1e-12)
        found = np.empty_like(mean)
        counted, hidden = mean[:, self.counted], mean[:, self.hidden]
        deviance = _deviance(self.counts, counted, self.size[self.counted])
        # Next to a perfect fit the deviance is lost in rounding, and Pearson's residual equals its root.
        pearson = (counted - self.counts) / np.sqrt(counted + counted**2 / self.size[self.counted])
        signed = np.sign(counted - self.counts) * np.sqrt(np.abs(deviance))
        found[:, self.counted] = np.where(deviance < 1e-5, pearson, signed)
        found[:, self.estimated] = (np.log(mean[:, self.estimated]) - self.log_centre) / self.spread
        if hidden.size:
            shortfall = np.maximum(self.best - self._log_chance(hidden), 0)
            found[:, self.hidden] = np.where((hidden < self.peak) & (self.low > 0), -1, 1) * np.sqrt(2 * shortfall)
        return found


def _deviance(count: Array, mean: Array, size: Array) -> Array:
    return np.asarray(2 * (xlogy(count, count / mean) - (count + size) * np.log1p((count - mean) / (mean + size))))
