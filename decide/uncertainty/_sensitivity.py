"""Moving one input at a time: how far it moves the result, and at what value it changes the advice."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from decide.core import Z_95, Array, Batch, batch, joined
from decide.uncertainty._inputs import FIT, Inputs

_Choice: TypeAlias = Callable[[Batch], Sequence[Any]]

_STEPS = 40
_FURTHEST_SCORE = 2.6
"""How far an input is moved, as a normal score. Its range ends at 1.96."""
FURTHEST_PRICE = 5
"""A borrowed price is tried at up to this many times higher and lower."""
_PRICE_STEPS = 8


class Swing(NamedTuple):
    """The result with one factor at each end of its range."""

    factor: str
    at_low: float
    at_high: float


class Turn(NamedTuple):
    """The `value` of one factor at which the best plan becomes `choice`, having been `before`."""

    factor: str
    value: float
    choice: Any
    before: Any
    with_others: bool = False
    """Whether it takes the other prices, moved as far the other way, to change the plan."""


def find_swings(inputs: Inputs, result: Callable[[Batch], Array]) -> tuple[float, list[Swing]]:
    """The result at the central inputs, and the swing of each factor that moves it, with the widest first."""
    names = list(inputs.ranges)
    count = len(names)
    # One row has every input central. In the next rows one input at a time is low, and in the last it is high.
    scores = _central_scores(inputs, rows=1 + 2 * count)
    for row, name in enumerate(names, 1):
        scores[name][[row, row + count]] = -Z_95, Z_95
    results = result(inputs.at(scores))
    central = results[0]
    at_low = results[1 : count + 1]
    at_high = results[count + 1 :]
    swings = list(map(Swing, names, at_low, at_high))
    if inputs.fitted:
        low, high = np.quantile(result(inputs.across_the_fit()), [0.025, 0.975])
        swings.append(Swing(FIT, low, high))

    def moves_the_result(swing: Swing) -> bool:
        furthest = max(abs(swing.at_low - central), abs(swing.at_high - central))
        return bool(furthest > 1e-6 * abs(central))

    def width(swing: Swing) -> float:
        return float(np.ptp([swing.at_low, central, swing.at_high]))

    return central, sorted(filter(moves_the_result, swings), key=width, reverse=True)


def _central_scores(inputs: Inputs, rows: int) -> dict[str, Array]:
    """Rows of scores in which no input is moved. A swing, a turn and its mark all start from these same values."""
    return {name: np.full(rows, inputs.central_score(name)) for name in inputs.ranges}


def find_turns(inputs: Inputs, choice: _Choice, names: Sequence[str]) -> list[Turn]:
    """On each side of each named input, the nearest value at which the advice for the central inputs changes."""
    paths = []
    for name in names:
        for furthest in (-_FURTHEST_SCORE, _FURTHEST_SCORE):
            paths.append((name, np.linspace(inputs.central_score(name), furthest, _STEPS + 1)))
    choices = _choices_along(choice, [inputs.at({name: scores}) for name, scores in paths])

    turns = []
    for (name, scores), along_path in zip(paths, choices, strict=True):
        step = _first_change(along_path)
        if step is not None:
            midway = scores[step - 1 : step + 1].mean()
            turns.append(Turn(name, float(inputs.ranges[name].value(midway)), along_path[step], along_path[0]))
    return turns


def results_at(
    inputs: Inputs, result: Callable[[Batch], Array], turns: Sequence[Turn]
) -> dict[tuple[str, float], float]:
    """The result at each turning point, by its factor and its value."""
    if not turns:
        return {}
    scores = _central_scores(inputs, rows=len(turns))
    for row, turn in enumerate(turns):
        scores[turn.factor][row] = inputs.ranges[turn.factor].z(np.array([turn.value]))[0]
    results = result(inputs.at(scores))
    return {(turn.factor, turn.value): float(there) for turn, there in zip(turns, results, strict=True)}


def find_price_turns(inputs: Inputs, choice: _Choice) -> list[Turn]:
    """For each borrowed price, the nearest value within FURTHEST_PRICE times at which the advice changes.

    What a county itself pays can be far outside a price's range, as when Medicaid pays for most of treatment.
    If no price changes the advice alone, this gives the first that does so when the others move as far the other way.
    """
    turns = _price_turns(inputs, choice, with_others=False)
    if turns or len(inputs.borrowed_prices) < 2:
        return turns
    return _price_turns(inputs, choice, with_others=True)[:1]


def _price_turns(inputs: Inputs, choice: _Choice, with_others: bool) -> list[Turn]:
    prices = inputs.borrowed_prices
    steps = [0]
    for step in range(1, _PRICE_STEPS + 1):
        steps += [-step, step]
    multiples = FURTHEST_PRICE ** (np.array(steps) / _PRICE_STEPS)

    others = {name: inputs.centre[name] / multiples for name in prices} if with_others else {}
    paths = []
    for name in prices:
        moved = others | {name: inputs.centre[name] * multiples}
        paths.append(batch(inputs.centre, **moved))

    turns = []
    step_of = {}
    for name, along_path in zip(prices, _choices_along(choice, paths), strict=True):
        first = _first_change(along_path)
        if first is not None:
            step_of[name] = first
            price = inputs.centre[name] * multiples[first]
            turns.append(Turn(name, price, along_path[first], along_path[0], with_others))
    return sorted(turns, key=lambda turn: step_of[turn.factor])


def _choices_along(choice: _Choice, paths: Sequence[Batch]) -> list[Sequence[Any]]:
    """The best choice at each step of each path. The paths are of one length, and the model is run once for all."""
    if not paths:
        return []
    choices = choice(joined(paths))
    length = len(choices) // len(paths)
    return [choices[start : start + length] for start in range(0, len(choices), length)]


def _first_change(choices: Sequence[Any]) -> int | None:
    for step, choice in enumerate(choices):
        if choice != choices[0]:
            return step
    return None
