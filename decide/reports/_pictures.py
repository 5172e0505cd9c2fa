"""A chart's description as plain data, from which the workbench draws a picture that can be pointed at.

Every figure is put into words here, so the page rounds as the memo does. Every place is a share of its axis, from 0
to 1, so the page does no arithmetic. The `figures` of a bar or a point are what is said when it is pointed at.
"""

from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeAlias

from decide.contract import Axis, Chart, LineChart, RankedBars, Request, Series, StackedBars, Swing, TornadoChart
from decide.core import say
from decide.reports._chart_tables import table_of_chart
from decide.reports._scales import Scale, short_figure

Picture: TypeAlias = dict[str, Any]


def picture_of(chart: Chart, currency: str) -> Picture:
    """Return the picture of a chart. One of a type that the page cannot draw is shown as its words alone."""
    picture: Picture = {"type": "words", "title": chart.title, "alt": chart.alt}
    if table := table_of_chart(chart):
        picture["table"] = {"headings": [column.label for column in table.columns], "rows": table.written(currency)}

    match chart:
        case RankedBars():
            picture |= _requests(chart, currency)
        case StackedBars():
            picture |= _stacks(chart, currency)
        case TornadoChart():
            picture |= _tornado(chart, currency)
        case LineChart():
            picture |= _lines(chart, currency)
    return picture


def _axis(axis: Axis, scale: Scale, currency: str) -> Picture:
    return {"label": axis.label, "ticks": scale.ticks(axis.style, currency)}


def _requests(chart: RankedBars, currency: str) -> Picture:
    sums = [max(each.requested, each.award, each.award_before or 0) for each in chart.requests]
    largest = max(sums, default=0) or 1

    rows = []
    for rank, request in enumerate(chart.requests, start=1):
        row = {
            "rank": rank,
            "label": request.label,
            "forced_as": request.forced_as,
            "asked": max(request.requested, request.award) / largest,
            "awarded": request.award / largest,
            "amount": short_figure(request.award or request.requested, "money", currency),
            "verdict": request.verdict,
            "brief": request.brief,
            "change": request.change,
            "figures": _about_a_request(request, chart.before, currency),
        }
        rows.append(row)
    return {"type": "requests", "rows": rows, "line": chart.funding_line, "line_label": chart.line_label}


def _about_a_request(request: Request, plan_before: str, currency: str) -> str:
    asked = say.exact_money(request.requested, currency)
    awarded = say.exact_money(request.award, currency)
    if not request.award:
        money = f"It asks for {asked}, and gets nothing" if request.requested else "It gets nothing"
    elif asked == awarded:
        money = f"It gets {awarded}"
    else:
        money = f"It asks for {asked}, and gets {awarded}"
    if request.change:
        money += f", against {say.exact_money(request.award_before or 0, currency)} in {plan_before}"

    score = "" if request.score is None else f"Score {say.number(request.score)}"
    sentences = (money, score, request.reason, request.about)
    return " ".join(_as_sentence(words) for words in sentences if words)


def _as_sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:].rstrip('.')}."


def _stacks(chart: StackedBars, currency: str) -> Picture:
    style = chart.axis.style
    totals = [sum(part.values[place] for part in chart.parts) for place in range(len(chart.columns))]
    marked = chain.from_iterable(each.values for each in chart.beside)
    scale = Scale([0, *totals, *marked])

    columns = []
    for place, (label, total) in enumerate(zip(chart.columns, totals, strict=True)):
        parts = [(part.label, part.values[place]) for part in chart.parts]
        beside = [(each.label, each.values[place]) for each in chart.beside]
        named = [(name, value) for name, value in parts if value] + beside
        column = {
            "label": label,
            "parts": [scale.at(value) - scale.at(0) for _, value in parts],
            "beside": [scale.at(value) for _, value in beside],
            "below": [short_figure(value, style, currency) for value in (total, *(value for _, value in beside))],
            "figures": " ".join(f"{name}: {say.cell(value, style, currency)}." for name, value in named),
        }
        columns.append(column)

    return {
        "type": "stacks",
        "axis": _axis(chart.axis, scale, currency),
        "heading": chart.heading,
        "parts": [part.label for part in chart.parts],
        "beside": [each.label for each in chart.beside],
        "columns": columns,
    }


def _tornado(chart: TornadoChart, currency: str) -> Picture:
    swings = chart.swings or [Swing("its low end", "its high end")] * len(chart.labels)
    turns = [result for swing in swings for result, _ in swing.turns]
    scale = Scale([chart.centre, *chart.at_low, *chart.at_high, *turns])
    measure = _without_aside(chart.axis.label)

    def worded(result: float) -> str:
        return say.cell(result, chart.axis.style, currency)

    rows = []
    for label, at_low, at_high, swing in zip(chart.labels, chart.at_low, chart.at_high, swings, strict=True):
        ends = f"{measure}: {worded(at_low)} at {swing.low}, and {worded(at_high)} at {swing.high}."
        advice = " ".join(sentence for _, sentence in swing.turns)
        if not swing.is_searched:
            advice = "Whether it would change the advice was not tested."
        row = {
            "label": label,
            "low": {"at": scale.at(at_low), "words": swing.low},
            "high": {"at": scale.at(at_high), "words": swing.high},
            "turns": [scale.at(result) for result, _ in swing.turns],
            "figures": f"{ends} {advice}".strip(),
        }
        rows.append(row)

    center = {"at": scale.at(chart.centre), "words": "With the usual inputs"}
    return {"type": "tornado", "axis": _axis(chart.axis, scale, currency), "center": center, "rows": rows}


def _lines(chart: LineChart, currency: str) -> Picture:
    xs = [x for series in chart.series for x in series.x]
    ys = [y for series in chart.series for y in (*series.y, *series.low, *series.high)]
    across = Scale([*xs, *(marker.x for marker in chart.markers)])
    upward = Scale([0, *ys, *(marker.y for marker in chart.markers)])

    def places(series: Series, heights: Sequence[float]) -> list[tuple[float, float]]:
        return [(across.at(x), upward.at(y)) for x, y in zip(series.x, heights, strict=False)]

    all_series = []
    for series in chart.series:
        points = []
        for number, (x, y) in enumerate(places(series, series.y)):
            words = short_figure(series.y[number], chart.y.style, currency)
            points.append({"x": x, "y": y, "words": words, **_about_a_point(chart, series, number, currency)})
        band = places(series, series.low) + places(series, series.high)[::-1]
        all_series.append({"label": series.label, "is_line": series.mark == "line", "points": points, "band": band})

    markers = [{"label": each.label, "x": across.at(each.x), "y": upward.at(each.y)} for each in chart.markers]
    return {
        "type": "lines",
        "x": _axis(chart.x, across, currency),
        "y": _axis(chart.y, upward, currency),
        "series": all_series,
        "markers": markers,
    }


def _about_a_point(chart: LineChart, series: Series, number: int, currency: str) -> Picture:
    def height(values: Sequence[float]) -> str:
        return say.cell(values[number], chart.y.style, currency)

    figures = f"{_without_aside(chart.y.label)}: {height(series.y)}"
    if len(series.low) and height(series.low) != height(series.high):
        figures += f", and likely between {height(series.low)} and {height(series.high)}"
    label = f"{_without_aside(chart.x.label)}: {say.cell(series.x[number], chart.x.style, currency)}"
    return {"label": label, "figures": f"{figures}."}


def _without_aside(label: str) -> str:
    """Return an axis's label without any remark in parentheses on how to read the picture."""
    return label.partition(" (")[0]
