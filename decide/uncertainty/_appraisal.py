"""How sure a plan is, in numbers, for any kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from decide.core import Array, Batch
from decide.solvers.allocation import tail_mean
from decide.uncertainty._information import value_of_everything, value_of_one
from decide.uncertainty._inputs import Inputs
from decide.uncertainty._sensitivity import Swing, Turn, find_price_turns, find_swings, find_turns, results_at
from decide.uncertainty._variance import VarianceShare, variance_shares

WORST_SHARE = 0.1
"""A cautious planner judges a plan by its mean over this share of the draws, from the worst up."""
MOST_SHOWN = 8
"""The most inputs that a short table names."""
USUAL_BARS = 6
"""The tornado shows up to this many of the widest swings, so each of them is searched for turning points."""


@dataclass(frozen=True, kw_only=True)
class Payoffs:
    """What a kind tells about its plan, in one figure of which more is better."""

    plan: Array
    """The plan's figure in each draw."""
    rivals: Mapping[str, Array]
    """The same for other plans, by the key that names their results."""
    menu: Array
    """The figure for many allowed plans, as [plan, draw]. The plan itself comes first, unless it is `off_menu`."""
    off_menu: Array | None = None
    """The plan's figure, worked out as the menu's are, if the plan may not be the first on the menu."""
    hindsight: Array | None = None
    """The best figure in each draw, if the kind can do better than the best on the menu."""
    result: Callable[[Batch], Array]
    """The plan's figure for any inputs."""
    choice: Callable[[Batch], Sequence[Any]]
    """The gist of what would be best if the inputs were known, as values that are equal when it is the same."""
    advised: Any = None
    """The same gist of the plan that is best over all the draws. It may not be the best at the central inputs."""

    def at_most(self, expected: float) -> "Payoffs":
        """Deaths averted are never shown above the deaths expected, even in a draw that has many more deaths."""
        return replace(
            self,
            plan=np.minimum(self.plan, expected),
            rivals={key: np.minimum(rival, expected) for key, rival in self.rivals.items()},
            result=lambda sets: np.minimum(self.result(sets), expected),
        )


@dataclass(frozen=True, kw_only=True)
class Appraisal:
    """What the uncertain inputs mean for a plan. Every amount is in the payoffs' figure."""

    inputs: Inputs
    payoffs: Payoffs
    regret: float
    """How far the plan falls short of the best one in hindsight, on average."""
    worth_of_everything: float
    """What it would add to know every input before choosing."""
    worth: Mapping[str, float] = field(default_factory=dict)
    """What it would add to know one input, with the most valuable first."""
    central_result: float = 0.0
    swings: Sequence[Swing] = ()
    lesser_swings: Sequence[Swing] = ()
    """Those that follow `swings`, in a kind that has too many inputs to list."""
    variance_shares: Mapping[str, VarianceShare] = field(default_factory=dict)
    searched: Sequence[str] = ()
    """The inputs that were searched for `turns`. Of any other, it is not known whether it changes the advice."""
    turns: Sequence[Turn] = ()
    results_at_turns: Mapping[tuple[str, float], float] = field(default_factory=dict)
    """The plan's figure at each of the `turns`, by its factor and its value."""
    price_turns: Sequence[Turn] = ()

    def worth_knowing(self) -> dict[str, float]:
        """`worth`, without the inputs that are lost in the noise of the result or of the worth of them all."""
        least = max(0.05 * self.worth_of_everything, 0.0025 * abs(self.payoffs.plan.mean()))
        return {name: worth for name, worth in self.worth.items() if worth > least}

    def turns_within_range(self) -> list[Turn]:
        """The turning points at values that are plausible for their inputs."""
        within = []
        for turn in self.turns:
            span = self.inputs.ranges[turn.factor]
            if span.low <= turn.value <= span.high:
                within.append(turn)
        return within

    def changes_of_advice(self) -> list[Turn]:
        """The turning points within range, without any that leads to what is already advised."""
        return [turn for turn in self.turns_within_range() if turn.choice != self.payoffs.advised]

    def deciding_inputs(self) -> list[str]:
        """The inputs whose true values could change the plan, with the likeliest first."""
        names = list(self.worth_knowing())
        names += [turn.factor for turn in self.turns_within_range()]
        names += [turn.factor for turn in self.price_turns]
        return list(dict.fromkeys(names))


def appraise(inputs: Inputs, payoffs: Payoffs, most_turned: int | None = None) -> Appraisal:
    """Find a plan's regret, the worth of better information, and which inputs move its result or change the advice.

    Args:
        inputs: The draws that the payoffs were worked out on.
        payoffs: The plan's figure, and its rivals'.
        most_turned: For a kind with very many inputs, how many of the leading ones to show and to search for turning
            points, beside those that the tornado shows. None means all of them.
    """
    hindsight = payoffs.menu.max(axis=0)
    if payoffs.hindsight is not None:
        hindsight = np.maximum(hindsight, payoffs.hindsight)
    own = payoffs.menu[0] if payoffs.off_menu is None else payoffs.off_menu
    regret = max(0.0, float((hindsight - own).mean()))
    worth_of_everything = value_of_everything(payoffs.menu, hindsight)
    appraisal = Appraisal(inputs=inputs, payoffs=payoffs, regret=regret, worth_of_everything=worth_of_everything)
    if not inputs.factors:
        return appraisal

    worth = _worth_of_each(inputs, payoffs.menu, at_most=worth_of_everything)
    tell = partial(inputs.run.tell, "Finding what would change the advice", total=3)
    tell(0)
    central_result, swings = find_swings(inputs, payoffs.result)
    tell(1)
    shares = variance_shares(inputs, payoffs.result, [swing.factor for swing in swings])
    tell(2)
    most_valuable = [name for name in worth if name in inputs.ranges][:most_turned]
    widest = [swing.factor for swing in swings[:USUAL_BARS] if swing.factor in inputs.ranges]
    searched = [name for name in worth if name in most_valuable or name in widest]
    turns = find_turns(inputs, payoffs.choice, searched)
    price_turns = find_price_turns(inputs, payoffs.choice)
    tell(3)
    return replace(
        appraisal,
        worth=worth,
        central_result=central_result,
        swings=swings[:most_turned],
        lesser_swings=swings[most_turned:] if most_turned else (),
        variance_shares=shares,
        searched=searched,
        turns=turns,
        results_at_turns=results_at(inputs, payoffs.result, turns),
        price_turns=price_turns,
    )


def _worth_of_each(inputs: Inputs, menu: Array, at_most: float) -> dict[str, float]:
    worth = {}
    for name in (*inputs.ranges, *inputs.fitted):
        estimate = value_of_one(menu, inputs.as_drawn[name], inputs.run.random("information"))
        worth[name] = min(at_most, estimate)
    most_valuable_first = sorted(worth, key=lambda name: -worth[name])
    return {name: worth[name] for name in most_valuable_first}


def tail_of(settings: Mapping[str, object]) -> float:
    """The share of the draws, from the worst up, on which a plan is judged."""
    return WORST_SHARE if settings["risk"] == "cautious" else 1.0


def other_risk(settings: Mapping[str, object]) -> tuple[str, float]:
    """The attitude to risk that was not asked for: its key as a rival, and its tail as `tail_of` gives it."""
    if settings["risk"] == "cautious":
        return "neutral", 1.0
    return "cautious", WORST_SHARE


def best_of(payoffs: Array, tail: float) -> int:
    """The row of `payoffs[plan, draw]` with the best mean over its worst `tail` of the draws. Of a tie, the first."""
    scores = np.array([tail_mean(plan, tail) for plan in payoffs])
    rounding = 1e-10 * np.abs(scores).max()
    is_best = scores >= scores.max() - rounding
    return int(is_best.argmax())


def chance_to_beat(payoff: Array, other: Array) -> float:
    """The share of the draws in which `payoff` is above `other` by more than rounding."""
    rounding = 1e-9 * max(np.abs(payoff).max(), np.abs(other).max())
    return float(np.mean(payoff > other + rounding))
