"""How sure a plan is, in numbers, for any kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from decide.core import Array, Batch
from decide.solvers.allocation import tail_mean
from decide.uncertainty._information import value_of_everything, value_of_one
from decide.uncertainty._inputs import Inputs
from decide.uncertainty._sensitivity import Flip, Swing, flips, price_flips, sobol, swings

WORST_SHARE = 0.1


@dataclass(frozen=True, kw_only=True)
class Payoffs:
    """What a kind tells about its recommended plan, in one figure of which more is better."""

    plan: Array
    """The recommended plan's figure in each draw."""
    rivals: Mapping[str, Array]
    """The same for other plans, by the key that names their results."""
    menu: Array
    """The figure for a wide choice of allowed plans, as [plan, draw]. The first is the recommended one."""
    hindsight: Array | None = None
    """The best figure in each draw, if the kind can do better than the best on the menu."""
    result: Callable[[Batch], Array]
    """The recommended plan's figure for any inputs."""
    choice: Callable[[Batch], Sequence[Any]]
    """The gist of what would be best if the inputs were known, as values that are equal when it is the same."""

    def at_most(self, expected: float) -> "Payoffs":
        """Deaths averted are never shown above the deaths expected, even in a draw that has many more deaths."""
        return replace(
            self,
            plan=np.minimum(self.plan, expected),
            rivals={key: np.minimum(each, expected) for key, each in self.rivals.items()},
            result=lambda sets: np.minimum(self.result(sets), expected),
        )


class Appraisal(NamedTuple):
    """`worth` is the value of knowing each input, and `everything` of knowing all. `center` is the central result."""

    inputs: Inputs
    payoffs: Payoffs
    regret: float
    everything: float
    worth: Mapping[str, float] = {}
    center: float = 0.0
    moves: Sequence[Swing] = ()
    indices: Mapping[str, tuple[float, float]] = {}
    turns: Sequence[Flip] = ()
    price_turns: Sequence[Flip] = ()


def appraise(inputs: Inputs, payoffs: Payoffs, most_turned: int | None = None) -> Appraisal:
    """A kind with very many inputs can have only the `most_turned` leading ones shown, and searched for turning
    points."""
    hindsight = np.maximum(payoffs.menu.max(axis=0), -np.inf if payoffs.hindsight is None else payoffs.hindsight)
    regret = max(0.0, float((hindsight - payoffs.menu[0]).mean()))
    everything = value_of_everything(payoffs.menu, hindsight)
    if not inputs.factors:
        return Appraisal(inputs, payoffs, regret, everything)
    worth = {
        name: min(everything, value_of_one(payoffs.menu, inputs.as_drawn[name], inputs.run.random("information")))
        for name in (*inputs.ranges, *inputs.fitted)
    }
    worth = dict(sorted(worth.items(), key=lambda pair: -pair[1]))
    tell = partial(inputs.run.tell, "Finding what would change the advice", total=3)
    tell(0)
    center, moves = swings(inputs, payoffs.result)
    tell(1)
    indices = sobol(inputs, payoffs.result, [each.factor for each in moves])
    tell(2)
    turns = flips(inputs, payoffs.choice, [name for name in worth if name in inputs.ranges][:most_turned])
    price_turns = price_flips(inputs, payoffs.choice, False) or price_flips(inputs, payoffs.choice, True)[:1]
    tell(3)
    return Appraisal(
        inputs, payoffs, regret, everything, worth, center, moves[:most_turned], indices, turns, price_turns
    )


def other_risk(settings: Mapping[str, object]) -> tuple[str, float]:
    """The attitude to risk that was not asked for, as a rival's key, and its tail."""
    return ("neutral", 1.0) if settings["risk"] == "cautious" else ("cautious", WORST_SHARE)


def tail_of(settings: Mapping[str, object]) -> float:
    """The share of the draws, from the worst up, on which a plan is judged."""
    return WORST_SHARE if settings["risk"] == "cautious" else 1.0


def best_of(payoffs: Array, tail: float) -> int:
    """The plan with the best mean over its worst `tail` of the draws; the first, of any that tie."""
    scores = np.array([tail_mean(row, tail) for row in payoffs])
    return int((scores >= scores.max() - 1e-10 * np.abs(scores).max()).argmax())


def chance_to_beat(payoff: Array, other: Array) -> float:
    return float(np.mean(payoff > other + 1e-9 * max(np.abs(payoff).max(), np.abs(other).max())))
