"""Which inputs move the result (a tornado, Sobol indices), and at what values they change the advice."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from decide.core import Z_95, Array, Batch, batch, joined, normal_scores
from decide.uncertainty._inputs import FIT, Inputs

_SOBOL_POINTS, _MOST_SOBOL_FACTORS = 384, 8
_FLIP_STEPS, _FURTHEST = 40, 2.6
FURTHEST_PRICE = 5


class Swing(NamedTuple):
    factor: str
    at_low: float
    at_high: float


class Flip(NamedTuple):
    factor: str
    value: float
    choice: Any
    with_others: bool = False


def swings(inputs: Inputs, result: Callable[[Batch], Array]) -> tuple[float, list[Swing]]:
    """The result at the central inputs, and with each factor at both ends of its range, widest first."""
    names = list(inputs.ranges)
    z = np.vstack([np.zeros(len(names)), -Z_95 * np.eye(len(names)), Z_95 * np.eye(len(names))])
    centre, *ends = result(inputs.at(dict(zip(names, z.T, strict=True))))
    found = [Swing(name, ends[n], ends[n + len(names)]) for n, name in enumerate(names)]
    if inputs.fitted:
        found.append(Swing(FIT, *np.quantile(result(inputs.at({}, np.arange(float(inputs.count)))), [0.025, 0.975])))
    moving = [each for each in found if max(abs(each.at_low - centre), abs(each.at_high - centre)) > 1e-6 * abs(centre)]
    return centre, sorted(moving, key=lambda each: -np.ptp([each.at_low, centre, each.at_high]))


def _halton(dimensions: int, random: np.random.Generator) -> Array:
    """Evenly spread points in the unit cube: Halton's sequence, with its digits scrambled."""
    points = np.zeros((_SOBOL_POINTS, dimensions))
    for column, base in enumerate((2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53)[:dimensions]):
        for place in range(10):
            digits = random.permutation(base)[np.arange(_SOBOL_POINTS) // base**place % base]
            points[:, column] += digits / base ** (place + 1)
    return points


def sobol(inputs: Inputs, result: Callable[[Batch], Array], factors: Sequence[str]) -> dict[str, tuple[float, float]]:
    """First-order and total indices of the leading factors, with the others held central."""
    factors = factors[:_MOST_SOBOL_FACTORS]
    if len(factors) < 2:
        return dict.fromkeys(factors, (1.0, 1.0))
    size = len(factors)
    points = _halton(2 * size, inputs.run.random("sobol"))
    a, b = points[:, :size], points[:, size:]
    uniform = np.vstack([a, b, *(np.where(np.arange(size) == k, b, a) for k in range(size))])
    columns = dict(zip(factors, np.clip(uniform, 1e-4, 1 - 1e-4).T, strict=True))
    draw = None
    if FIT in columns:  # In order of their results, the fit's draws make a smooth factor.
        order = result(inputs.at({}, np.arange(float(inputs.count)))).argsort(kind="stable")
        draw = order[(columns.pop(FIT) * inputs.count).astype(int)].astype(float)
    found = result(inputs.at({name: normal_scores(u) for name, u in columns.items()}, draw)).reshape(size + 2, -1)
    # The estimators of Saltelli et al. (2010), as in scipy.stats, whose import alone would take a second.
    at_a, at_b, mixed = found[0] - found[:2].mean(), found[1] - found[:2].mean(), found[2:] - found[:2].mean()
    parts = [(at_b * (mixed - at_a)).mean(axis=1), ((at_a - mixed) ** 2).mean(axis=1) / 2]
    pairs = np.clip(np.array(parts) / (found[:2].var() or 1), 0, 1).T.tolist()
    return {name: (min(first, total), total) for name, (first, total) in zip(factors, pairs, strict=True)}


def flips(inputs: Inputs, choice: Callable[[Batch], Sequence[Any]], factors: Sequence[str]) -> list[Flip]:
    """On each side of each input, the nearest value at which the advice for the central inputs changes."""
    sides = [(name, sign) for name in factors if name != FIT for sign in (-1, 1)]
    steps = np.linspace(0, _FURTHEST, _FLIP_STEPS + 1)
    if not sides:
        return []
    choices = choice(joined([inputs.at({name: sign * steps}) for name, sign in sides]))
    found = []
    for side, (name, sign) in enumerate(sides):
        row = choices[side * len(steps) : (side + 1) * len(steps)]
        if first := next((n for n, each in enumerate(row) if each != row[0]), 0):
            value = inputs.ranges[name].value(sign * steps[first - 1 : first + 1].mean())
            found.append(Flip(name, float(value), row[first]))
    return found


def price_flips(inputs: Inputs, choice: Callable[[Batch], Sequence[Any]], together: bool) -> list[Flip]:
    """For each borrowed price, the nearest value within FURTHEST_PRICE times at which the advice changes.

    What a county itself pays can be far outside a price's range, as when Medicaid pays for most of treatment.
    With `together`, the other prices move as far the other way.
    """
    if len(prices := inputs.borrowed_prices) <= together:
        return []
    factors = FURTHEST_PRICE ** (np.array([0, *(sign * n for n in range(1, 9) for sign in (-1, 1))]) / 8)
    others = {name: inputs.centre[name] / factors for name in prices if together}
    moves = (others | {name: inputs.centre[name] * factors} for name in prices)
    choices, found = choice(joined([batch(inputs.centre, **each) for each in moves])), []
    for place, name in enumerate(prices):
        row = choices[place * len(factors) : (place + 1) * len(factors)]
        if first := next((n for n, each in enumerate(row) if each != row[0]), 0):
            found.append((first, Flip(name, inputs.centre[name] * factors[first], row[first], together)))
    return [flip for _, flip in sorted(found, key=lambda pair: pair[0])]
