"""Everything that is said about a decision's uncertainty, for any kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, TornadoChart
from decide.core._decision import Findings
from decide.core._tables import Column, Table
from decide.core._types import Array, Batch
from decide.solvers._allocation import tail_mean
from decide.uncertainty._information import value_of_everything, value_of_one
from decide.uncertainty._inputs import Inputs
from decide.uncertainty._sensitivity import Flip, Swing, flips, sobol, swings

WORST_SHARE = 0.1
_LEADING = 8


class Rival(NamedTuple):
    """Another plan, and what it gives in each draw. `key` names its results."""

    key: str
    label: str
    payoff: Array


@dataclass(frozen=True, kw_only=True)
class Stakes:
    """What a kind tells about its recommended plan. More of `figure` is better."""

    figure: Column
    payoff: Array
    """The recommended plan's figure in each draw."""
    rivals: Sequence[Rival]
    menu: Array
    """The figure for a wide choice of allowed plans, as [plan, draw]. The first is the recommended one."""
    hindsight: Array | None = None
    """The best figure in each draw, if the kind can do better than the best on the menu."""
    result: Callable[[Batch], Array]
    """The recommended plan's figure for any inputs."""
    advice: Callable[[Batch], Sequence[str]]
    """In a few words, what would be best if the inputs were known."""


def tail_of(settings: Mapping[str, object]) -> float:
    """The share of the draws, from the worst up, on which a plan is judged."""
    return WORST_SHARE if settings["risk"] == "cautious" else 1.0


def best_of(payoffs: Array, tail: float) -> int:
    """The plan with the best mean over its worst `tail` of the draws; the first, of any that tie."""
    scores = np.array([tail_mean(row, tail) for row in payoffs])
    return int((scores >= scores.max() - 1e-10 * np.abs(scores).max()).argmax())


def interval(name: str, draws: Array, value: float | None = None) -> dict[str, float | None]:
    """A result and its 90% interval. The result is the mean of the draws unless it is given."""
    known = draws[np.isfinite(draws)]
    if not len(known):
        return {name: value, f"{name}_low": None, f"{name}_high": None}
    middle = float(known.mean()) if value is None else value
    low, high = np.quantile(known, [0.05, 0.95]).tolist()
    return {name: middle, f"{name}_low": min(low, middle), f"{name}_high": max(high, middle)}


def spread(draws: Array, write: Callable[[float], str] = say.about) -> str:
    """ "12 to 40", or nothing if the draws all read the same."""
    low, high = map(write, np.quantile(draws, [0.05, 0.95]).tolist())
    return "" if low == high else f"{low} to {high}"


def likely(draws: Array, write: Callable[[float], str] = say.about) -> str:
    """The same to follow a figure in a sentence."""
    return f" (likely {span})" if (span := spread(draws, write)) else ""


def chance_to_beat(payoff: Array, other: Array) -> float:
    return float(np.mean(payoff > other + 1e-9 * np.abs(other)))


def appraised(findings: Findings, inputs: Inputs, stakes: Stakes) -> Findings:
    """The findings, with the results, tables, chart and words about uncertainty added."""
    hindsight = np.maximum(stakes.menu.max(axis=0), -np.inf if stakes.hindsight is None else stakes.hindsight)
    everything = value_of_everything(stakes.menu, hindsight)
    results = {
        **{f"chance_beats_{rival.key}": chance_to_beat(stakes.payoff, rival.payoff) for rival in stakes.rivals},
        "expected_regret": max(0.0, float((hindsight - stakes.menu[0]).mean())),
        "value_of_information": everything,
    }
    if not inputs.factors:
        note = "No input here has a range, so no uncertainty is shown. That does not make the result certain."
        return replace(findings, results={**findings.results, **results}, limits=(note, *findings.limits))
    worth = {
        name: min(everything, value_of_one(stakes.menu, inputs.draws[name], inputs.run.random("information")))
        for name in (*inputs.ranges, *inputs.fitted)
    }
    worth = dict(sorted(worth.items(), key=lambda pair: -pair[1]))
    centre, moves = swings(inputs, stakes.result)
    indices = sobol(inputs, stakes.result, [each.factor for each in moves])
    turns = flips(inputs, stakes.advice, [name for name in worth if name in inputs.ranges])
    tables = (
        _comparison_table(stakes),
        *([_sensitivity_table(inputs, stakes.figure, moves, indices)] if moves else []),
        *([_turning_table(inputs, turns)] if turns else []),
        _information_table(inputs, stakes.figure, everything, worth),
    )
    shown = next((n for n, table in enumerate(findings.tables) if table.name not in ("allocation", "alternatives")), 0)
    return replace(
        findings,
        results={**findings.results, **results},
        tables=(*findings.tables[:shown], tables[0], *findings.tables[shown:], *tables[1:]),
        charts=(*findings.charts, *([_tornado(inputs, stakes.figure, centre, moves[:_LEADING])] if moves else [])),
        would_change=(*_would_change(inputs, stakes.figure, moves, turns), *findings.would_change),
        measure_next=(*_measure_next(inputs, stakes, everything, worth), *_worth_replacing(inputs, moves)),
        method=(
            *findings.method,
            f"Uncertainty comes from {inputs.count} joint draws of the inputs: fitted values as the data allow, and "
            "the others from their ranges. A likely range holds nine in ten of the draws. It does not cover the "
            "chance that the model itself is wrong.",
        ),
    )


def _comparison_table(stakes: Stakes) -> Table:
    style = stakes.figure.style
    columns = (
        Column("plan", "Plan", "text"),
        Column("mean", f"{stakes.figure.label}, on average", style),
        Column("low", "Low", style),
        Column("high", "High", style),
        Column("worst_tenth", "In the worst tenth", style),
        Column("chance_beaten", "Chance that the recommended plan does better", "chance"),
    )
    rows = (
        (
            label,
            x.mean(),
            *np.quantile(x, [0.05, 0.95]),
            tail_mean(x, WORST_SHARE),
            None if np.allclose(stakes.payoff, x, rtol=1e-6, atol=0) else chance_to_beat(stakes.payoff, x),
        )
        for _, label, x in (Rival("", "Recommended", stakes.payoff), *stakes.rivals)
    )
    note = "Low and high bound a 90% interval. A plan with no chance shown is the same as the recommended one."
    return Table.of("comparison", "How sure the comparison is", columns, rows, note)


def _sensitivity_table(
    inputs: Inputs, figure: Column, moves: list[Swing], indices: Mapping[str, tuple[float, float]]
) -> Table:
    columns = (
        Column("input", "Input", "text"),
        Column("low", "Low"),
        Column("high", "High"),
        Column("result_at_low", "Result at low", figure.style),
        Column("result_at_high", "Result at high", figure.style),
        Column("sobol_first", "Share alone", "chance"),
        Column("sobol_total", "Share with others", "chance"),
    )
    rows = (
        (
            inputs.label(name),
            *((inputs.ranges[name].low, inputs.ranges[name].high) if name in inputs.ranges else (None, None)),
            *ends,
            *indices.get(name, (None, None)),
        )
        for name, *ends in moves
    )
    note = (
        f"The result is the recommended plan's {say.lower_first(figure.label)}. The shares are of its variance: "
        "first-order and total Sobol indices, good to a few points."
    )
    return Table.of("sensitivity", "What the result depends on", columns, rows, note)


def _turning_table(inputs: Inputs, turns: list[Flip]) -> Table:
    columns = (
        Column("input", "Input", "text"),
        Column("value", "Now"),
        Column("changes_at", "Changes at"),
        Column("advice", "Then best", "text"),
    )
    rows = ((inputs.label(name), inputs.centre[name], float(f"{x:.3g}"), advice) for name, x, advice in turns)
    note = "One input moves, a little past its range, and the others are known to be at their central values."
    return Table.of("turning_points", "Where the advice changes", columns, rows, note)


def _information_table(inputs: Inputs, figure: Column, everything: float, worth: Mapping[str, float]) -> Table:
    columns = (
        Column("parameter", "Name", "text"),
        Column("input", "If this were known", "text"),
        Column("value", f"Gain in {say.lower_first(figure.label)}", figure.style),
    )
    rows = [("all", "Every input", everything), *((name, inputs.label(name), x) for name, x in worth.items())]
    note = "What a better-informed plan would add, on average. It is the most that measuring an input could be worth."
    return Table.of("information", "The value of knowing more", columns, rows[: _LEADING + 1], note)


def _tornado(inputs: Inputs, figure: Column, centre: float, moves: list[Swing]) -> TornadoChart:
    return TornadoChart(
        "The inputs that move the result most",
        f"A bar for each input shows {say.lower_first(figure.label)} across its range. The widest is: "
        f"{say.lower_first(inputs.label(moves[0].factor))}.",
        Axis(figure.label, figure.style),
        [inputs.label(each.factor) for each in moves],
        [each.at_low for each in moves],
        [each.at_high for each in moves],
        centre,
    )


def _written(inputs: Inputs, name: str, value: float) -> str:
    """An input's value in words that need no key."""
    spec, value = inputs.problem._specs[name], float(f"{value:.2g}")
    if spec.kind == "money":
        return inputs.problem._money(value)
    per = f" a {spec.per}" if spec.per else ""
    return (
        f"{say.percent(value)}{per}" if spec.kind in ("probability", "rate", "ratio") else f"{say.number(value)}{per}"
    )


def _figure(inputs: Inputs, figure: Column, value: float) -> str:
    return (
        say.about(value)
        if figure.style == "count"
        else say.cell(value, figure.style, inputs.problem.settings["currency"])
    )


def _would_change(inputs: Inputs, figure: Column, moves: list[Swing], turns: list[Flip]) -> list[str]:
    """Up to two inputs that turn the advice within their range, then those that move the result most."""
    sentences: dict[str, str] = {}
    for name, value, advice in turns:
        if inputs.ranges[name].low <= value <= inputs.ranges[name].high and len(sentences) < 2:
            sentences.setdefault(
                name,
                f"{inputs.label(name)}, taken as {_written(inputs, name, inputs.centre[name])}. "
                f"{'Below' if value < inputs.centre[name] else 'Above'} {_written(inputs, name, value)}, the best plan "
                f"is {advice}.",
            )
    for name, *ends in moves:
        matters = abs(ends[1] - ends[0]) > 0.1 * max(map(abs, ends))
        if matters and name in inputs.ranges and name not in sentences and len(sentences) < 3 - (not turns):
            each, assumed = inputs.ranges[name], inputs.problem.parameters[name].origin == "assumed"
            sentences[name] = (
                f"{inputs.label(name)}, which {'is assumed, and ' * assumed}could be from "
                f"{_written(inputs, name, each.low)} to "
                f"{_written(inputs, name, each.high)}. That moves the {say.lower_first(figure.label)} from "
                f"{_figure(inputs, figure, ends[0])} to {_figure(inputs, figure, ends[1])}."
            )
    return list(sentences.values())


def _worth_replacing(inputs: Inputs, moves: list[Swing]) -> list[str]:
    names = [name for name, *_ in moves[:_LEADING] if name in inputs.ranges]
    assumed = [say.lower_first(inputs.label(n)) for n in names if inputs.problem.parameters[n].origin == "assumed"]
    return [f"Of the assumed inputs, these move the estimate most: {'; '.join(assumed[:3])}."] if assumed else []


def _measure_next(inputs: Inputs, stakes: Stakes, everything: float, worth: Mapping[str, float]) -> tuple[str, ...]:
    figure, size = stakes.figure, abs(float(stakes.payoff.mean()))
    what = say.lower_first(figure.label)
    if everything <= 0.005 * size:
        return (
            "Nothing need be measured first. Even with every input known, the best plan would add less than half a "
            f"percent to the {what}. Better inputs would narrow the estimate, but hardly change the plan.",
        )
    leading = [name for name, value in worth.items() if value > 0.05 * everything][:3]
    return (
        f"With every input known, a better plan would add about {_figure(inputs, figure, everything)} to the {what}, "
        f"or {say.percent(everything / (size or everything), 2)}.",
        *(
            f"{inputs.label(name)}: knowing it would add up to {_figure(inputs, figure, worth[name])}."
            for name in leading
        ),
    )
