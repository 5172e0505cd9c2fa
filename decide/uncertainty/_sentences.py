"""What a memo says of uncertainty: what would change the advice, and what to measure next."""

from collections.abc import Sequence

from decide.contract import Column
from decide.core import say
from decide.uncertainty._advice import Advice
from decide.uncertainty._appraisal import MOST_SHOWN, Appraisal
from decide.uncertainty._inputs import AHEAD
from decide.uncertainty._sensitivity import FURTHEST_PRICE, Swing, Turn

_MOST_TURNS_TOLD = 2
_MOST_PRICES_TOLD = 3
_MOST_ASSUMPTIONS_TOLD = 3
_MOST_MEASUREMENTS_TOLD = 2
_SWING_WORTH_TELLING = 0.1
"""As a share of the result."""
_NEGLIGIBLE_GAIN = 0.005
"""As a share of the best plan's result."""
_SMALL_GAIN = 0.05
"""Likewise."""


class Sentences:
    """The sentences about one appraisal. `figure` is as `appraised` takes it.

    Turning points and the value of information are always about the best plan. If the plan that is reported on
    `is_own`, the sentences say so.
    """

    def __init__(self, appraisal: Appraisal, figure: Column, advice: Advice, is_own: bool) -> None:
        self._appraisal = appraisal
        self._inputs = appraisal.inputs
        self._figure = figure
        self._result_name = say.lower_first(figure.label)
        self._advice = advice
        self._is_own = is_own

    def method(self) -> str:
        """How the draws were made, for the appendix."""
        return (
            f"The model was run {self._inputs.count} times, each with another plausible set of inputs, called a draw. "
            "Fitted inputs vary as far as the data allow, and the others within their ranges. A likely range holds "
            "nine in ten of the results. It does not cover the chance that the model itself is wrong."
        )

    def would_change(self) -> list[str]:
        """The inputs that turn the advice within their range, and then those that move the result most."""
        at_the_center = self._about_the_central_choice()
        by_input: dict[str, str] = {}
        for turn in self._appraisal.changes_of_advice():
            if turn.factor not in by_input and len(by_input) < _MOST_TURNS_TOLD:
                by_input[turn.factor] = self._about_turn(turn)

        most_sentences = 3 if self._appraisal.turns else 2
        for swing in self._appraisal.swings:
            if len(by_input) >= most_sentences:
                break
            if swing.factor in self._inputs.ranges and swing.factor not in by_input and _is_large(swing):
                by_input[swing.factor] = self._about_swing(swing)
        return [*at_the_center, *by_input.values()][:most_sentences]

    def measure_next(self) -> list[str]:
        """What to find out: local prices, the inputs most worth measuring, and the assumptions that matter most."""
        return [*self._about_prices(), self._about_information(), *self._about_assumptions()]

    def _about_the_central_choice(self) -> list[str]:
        """Says so if the plan that is best at the central inputs is not the one that is best over all the draws."""
        advised = self._appraisal.payoffs.advised
        turns = self._appraisal.turns
        if advised is None or not turns or turns[0].before == advised:
            return []
        advice = self._advice.in_words(turns[0].before)
        return [
            f"If every input were exactly as we took it, the model's best plan would be {advice}. "
            "It chooses otherwise because it allows for their ranges."
        ]

    def _to_other_advice(self, turns: Sequence[Turn]) -> list[Turn]:
        """Leaves out a turn that leads to what is already advised, which a reader would take for a change."""
        return [turn for turn in turns if turn.choice != self._appraisal.payoffs.advised]

    def _about_turn(self, turn: Turn) -> str:
        return f"{self._taken_as(turn.factor)} {self.past_turn(turn)}"

    def past_turn(self, turn: Turn) -> str:
        """What is best on the far side of a turning point, for a reader who knows which input is meant."""
        side = "Below" if turn.value < self._inputs.centre[turn.factor] else "Above"
        value = self._inputs.in_words(turn.factor, turn.value)
        return f"{side} {value}, {self._what_is_best_past(turn)}."

    def if_past_turn(self, turn: Turn) -> str:
        """The same with the input named, in words that can follow a colon."""
        side = "below" if turn.value < self._inputs.centre[turn.factor] else "above"
        value = self._inputs.in_words(turn.factor, turn.value)
        if turn.factor == AHEAD.name:
            condition = f"deaths in the plan's years {side} {value} of the number expected"
        else:
            condition = f"the {self._as_subject(turn.factor)} {side} {value}"
        return f"with {condition}, {self._what_is_best_past(turn)}"

    def _what_is_best_past(self, turn: Turn) -> str:
        lead_in = self._advice.lead_in(turn)
        advice = self._advice.in_words(turn.choice)
        if self._is_own:
            return f"{lead_in}the model would change its own choice, and its best plan would be {advice}"
        return f"{lead_in}the best plan is {advice}"

    def _about_swing(self, swing: Swing) -> str:
        span = self._inputs.ranges[swing.factor]
        low = self._inputs.in_words(swing.factor, span.low)
        high = self._inputs.in_words(swing.factor, span.high)
        if swing.factor == AHEAD.name:
            doubt = f"Deaths in the plan's years could be from {low} to {high} of the number expected."
        else:
            doubt = f"The {self._as_subject(swing.factor)} could be from {low} to {high}."

        least, most = map(self._result_value, sorted([swing.at_low, swing.at_high]))
        return f"{doubt} The {self._result_name} would then be between {least} and {most}."

    def _about_prices(self) -> list[str]:
        turns = self._appraisal.price_turns
        if turns:
            money = "the money in the model's best plan" if self._is_own else "the money"
            lead = (
                "Check local prices first. The ones used here are from elsewhere, and local ones could change the "
                f"division of {money}."
            )
            told = self._to_other_advice(turns)[:_MOST_PRICES_TOLD]
            return [lead, *map(self._about_price_turn, told)]
        if self._inputs.borrowed_prices:
            choice = "the model's main choice" if self._is_own else "the main choice"
            return [
                "The prices used here are from elsewhere. Local ones would change what the money buys, but they do "
                f"not change {choice} at up to {FURTHEST_PRICE} times higher or lower."
            ]
        return []

    def _about_price_turn(self, turn: Turn) -> str:
        prices = self._inputs.in_words(turn.factor, turn.value)
        if turn.with_others:
            multiple = self._inputs.centre[turn.factor] / turn.value
            prices += f", and the other prices are {say.number(multiple, 2)} times ours"
        return f"{self._taken_as(turn.factor)} If the local price is {prices}, {self._what_is_best_past(turn)}."

    def _about_information(self) -> str:
        """What to find out, and whether that could change the plan. A planner's own plan is not the one meant."""
        payoffs = self._appraisal.payoffs
        result = payoffs.menu.mean(axis=1).max() if self._is_own else payoffs.plan.mean()
        gain = self._appraisal.worth_of_everything
        plan = "the model's best plan" if self._is_own else "the plan"
        leading = list(self._appraisal.worth_knowing())[:_MOST_MEASUREMENTS_TOLD]

        if gain <= _NEGLIGIBLE_GAIN * abs(result):
            sentences = [
                f"If every input is within its range, better figures would hardly change {plan}.",
                *self._about_narrowing(),
            ]
        elif leading:
            to_measure = "; and ".join(f"the {self._label(name)}" for name in leading)
            sentences = [f"Find out {to_measure}.", f"That could change {plan}."]
            sentences.append(self._about_the_gain(gain, result))
        else:
            sentences = [f"No one figure is likely to change {plan}, but several together could."]
            sentences += [self._about_the_gain(gain, result), *self._about_narrowing()]

        if self._is_own:
            sentences.append("That says nothing of how far your plan is from the model's.")
        return " ".join(sentences)

    def _about_the_gain(self, gain: float, result: float) -> str:
        if gain < _SMALL_GAIN * abs(result):
            return "Little is at stake, since even with every input known, another plan would do only slightly better."
        amount = self._result_value(gain)
        return f"With every input known, a better plan would add about {amount} to the {self._result_name}."

    def _about_narrowing(self) -> list[str]:
        """Names the input that moves the result most, of those that can be measured before the plan begins."""
        for swing in self._appraisal.swings:
            if swing.factor in self._inputs.ranges and swing.factor != AHEAD.name:
                return [f"To narrow the estimate, find out the {self._label(swing.factor)}."]
        return []

    def _about_assumptions(self) -> list[str]:
        assumed = []
        for swing in self._appraisal.swings[:MOST_SHOWN]:
            if swing.factor in self._inputs.ranges and self._inputs.is_assumed(swing.factor):
                assumed.append(self._label(swing.factor))
        if not assumed:
            return []
        listed = "; ".join(assumed[:_MOST_ASSUMPTIONS_TOLD])
        return [f"Of the assumed inputs, these move the estimate most: {listed}."]

    def _taken_as(self, name: str) -> str:
        if name == AHEAD.name:
            return "We took the deaths in the plan's years as 100% of the number expected."
        value = self._inputs.in_words(name, self._inputs.centre[name])
        return f"We took the {self._as_subject(name)} as {value}."

    def _label(self, name: str) -> str:
        return say.lower_first(self._inputs.label(name))

    def _as_subject(self, name: str) -> str:
        """An input's label with more of the sentence to follow, so that a clause which a comma opens is closed."""
        label = self._label(name)
        return f"{label}," if ", " in label else label

    def _result_value(self, value: float) -> str:
        if self._figure.style == "count":
            return say.about(value)
        return say.cell(value, self._figure.style, self._inputs.problem.currency)


def _is_large(swing: Swing) -> bool:
    larger_end = max(abs(swing.at_low), abs(swing.at_high))
    return abs(swing.at_high - swing.at_low) > _SWING_WORTH_TELLING * larger_end
