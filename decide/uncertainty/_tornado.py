"""The chart of how sure a plan is: the few inputs that move its result most, and any that would change the advice."""

from collections import defaultdict

import numpy as np

from decide import contract
from decide.contract import Axis, Column, TornadoChart
from decide.core import say
from decide.uncertainty._appraisal import USUAL_BARS, Appraisal
from decide.uncertainty._inputs import Inputs
from decide.uncertainty._sensitivity import Swing, Turn
from decide.uncertainty._sentences import Sentences

_LEAST_WIDEST_BARS = 3
"""However many inputs would change the advice, this many of the widest bars are shown too."""


def tornado(appraisal: Appraisal, figure: Column, sentences: Sentences) -> TornadoChart:
    """Return a bar for each input that is shown, with the widest first.

    The result at the central inputs is not the headline, which is a mean over draws. So that a reader does not meet
    two figures for one thing, the bars are changes in percent, unless there is no positive result to take them of.
    """
    center = appraisal.central_result
    result_name = say.lower_first(figure.label)
    is_relative = center > 0
    if is_relative:
        axis = Axis(f"Change in {result_name} (at the line, no input is moved)", "change")
    else:
        axis = Axis(f"{figure.label} (at the line, no input is moved)", figure.style)

    def on_the_axis(result: float) -> float:
        return result / center - 1 if is_relative else result

    turns: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for turn in appraisal.changes_of_advice():
        result = appraisal.results_at_turns[turn.factor, turn.value]
        turns[turn.factor].append((on_the_axis(result), sentences.past_turn(turn)))

    inputs = appraisal.inputs
    swings = _swings_to_show(appraisal, deciding=list(turns))
    labels = [inputs.label(swing.factor) for swing in swings]
    in_words = []
    for swing in swings:
        low, high = _ends(inputs, swing.factor)
        its_turns = tuple(turns.get(swing.factor, ()))
        in_words.append(contract.Swing(low, high, its_turns, is_searched=swing.factor in appraisal.searched))

    alt = f"A bar for each input shows {result_name} across its range. The widest is: {say.lower_first(labels[0])}."
    if turns:
        alt += f" Marks show where {say.plural(len(turns), 'input')} would change the best plan."
    return TornadoChart(
        name="sensitivity",
        title=f"How far each uncertain input could move the {result_name}",
        alt=alt,
        axis=axis,
        labels=labels,
        at_low=[on_the_axis(swing.at_low) for swing in swings],
        at_high=[on_the_axis(swing.at_high) for swing in swings],
        centre=on_the_axis(center),
        swings=tuple(in_words),
        remark=_about_the_likeliest_turn(appraisal, sentences),
    )


def _about_the_likeliest_turn(appraisal: Appraisal, sentences: Sentences) -> str:
    """The likeliest turn is the one that its input has the best chance of passing."""

    def distance(turn: Turn) -> float:
        span = appraisal.inputs.ranges[turn.factor]
        return abs(float(span.z(np.array([turn.value]))[0]))

    turns = appraisal.changes_of_advice()
    if not turns:
        return ""
    return f"The likeliest change of advice: {sentences.if_past_turn(min(turns, key=distance))}."


def _swings_to_show(appraisal: Appraisal, deciding: list[str]) -> list[Swing]:
    """Return the swing of every `deciding` input, however narrow, and of as many of the widest as there is room for."""
    by_factor = {swing.factor: swing for swing in (*appraisal.swings, *appraisal.lesser_swings)}
    widest_first = list(by_factor)

    shown = {*deciding, *widest_first[:_LEAST_WIDEST_BARS]}
    for factor in widest_first:
        if len(shown) < USUAL_BARS:
            shown.add(factor)

    # A figure of a program that gets no money can change the advice without moving this plan's result at all.
    center = appraisal.central_result
    for factor in deciding:
        by_factor.setdefault(factor, Swing(factor, center, center))
    return [swing for factor, swing in by_factor.items() if factor in shown]


def _ends(inputs: Inputs, factor: str) -> tuple[str, str]:
    span = inputs.ranges.get(factor)
    if span is None:  # The fit, taken as a factor, has no unit.
        return "its low end", "its high end"
    return inputs.in_words(factor, span.low), inputs.in_words(factor, span.high)
