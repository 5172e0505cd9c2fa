"""The value of information. `payoffs[plan, draw]` is what each plan gives in each draw; more is better."""

import numpy as np

from decide.core import Array, normal_scores

_SHUFFLES, _BEYOND_NOISE = 12, 3
_KNOTS = np.array([-1.75, -1, 0, 1, 1.75])  # A plan often changes only in a tail, which a polynomial follows badly.


def value_of_everything(payoffs: Array, hindsight: Array) -> float:
    """What knowing every input first would add, on average, to the best plan without that knowledge."""
    return max(0.0, float(hindsight.mean() - payoffs.mean(axis=1).max()))


def value_of_one(payoffs: Array, values: Array, random: np.random.Generator) -> float:
    """The same for one input, by regression (Strong, Oakley and Brennan's method).

    Each plan's payoff is regressed on a linear spline in the input's normal score. Noise alone gives the regression
    some value, so what it gives for the input shuffled is taken off. What is left counts only if it is well
    above the scatter of those shuffles.
    """
    if np.ptp(values) == 0:
        return 0.0
    scores = normal_scores((values.argsort(kind="stable").argsort() + 0.5) / len(values))
    basis, _ = np.linalg.qr(np.column_stack([np.vander(scores, 2), np.maximum(scores[:, None] - _KNOTS, 0)]))
    gains = payoffs - payoffs[payoffs.mean(axis=1).argmax()]

    def value(rows: Array) -> float:
        return float((gains @ rows @ rows.T).max(axis=0).mean())

    by_chance = np.array([value(random.permutation(basis)) for _ in range(_SHUFFLES)])
    beyond = value(basis) - float(by_chance.mean())
    return beyond if beyond > _BEYOND_NOISE * by_chance.std(ddof=1) else 0.0
