"""A chart's figures as a table, for readers who cannot see the picture."""

import math
from collections.abc import Sequence
from dataclasses import replace

from decide.contract import BarChart, Chart, Column, LineChart, RankedBars, Series, StackedBars, Table, TornadoChart

_MOST_POINTS = 25
_POINTS_OF_A_LONG_LINE = 10


def table_of_chart(chart: Chart) -> Table | None:
    """Return what the chart shows. A map or a diagram has no such table, and the report lists its figures elsewhere."""
    match chart:
        case RankedBars():
            return _of_requests(chart)
        case StackedBars():
            return _of_stacks(chart)
        case TornadoChart():
            return _of_tornado(chart)
        case LineChart():
            return _of_lines(chart)
        case BarChart():
            return _of_bars(chart)
    return None


def short_table_of_chart(chart: Chart) -> Table | None:
    """Return the table for a report, with brief reasons and only some of the points of a long line."""
    if isinstance(chart, RankedBars):
        chart = replace(chart, requests=tuple(each._replace(reason=each.brief) for each in chart.requests))
    if isinstance(chart, LineChart):
        chart = replace(chart, series=tuple(map(_thinned, chart.series)))
    return table_of_chart(chart)


def _thinned(series: Series) -> Series:
    """Return a few evenly spaced points of a long line, with both of its ends."""
    count = len(series.x)
    if count <= _MOST_POINTS:
        return series
    places = sorted({*range(0, count, math.ceil(count / _POINTS_OF_A_LONG_LINE)), count - 1})

    def kept(figures: Sequence[float]) -> list[float]:
        return [figures[place] for place in places] if len(figures) else []

    return series._replace(x=kept(series.x), y=kept(series.y), low=kept(series.low), high=kept(series.high))


def _of_bars(chart: BarChart) -> Table:
    style = chart.axis.style
    columns = [Column("label", "Name", "text"), Column("value", chart.axis.label, style)]
    figures = [chart.values]
    if len(chart.low):
        columns += [Column("low", "Low", style), Column("high", "High", style)]
        figures += [chart.low, chart.high]
    return Table.of(chart.name, chart.title, columns, zip(chart.labels, *figures, strict=True))


def _of_requests(chart: RankedBars) -> Table:
    columns = [
        Column("label", "In rank order", "text"),
        Column("requested", "Asked", "exact-money"),
        Column("award", "Award", "exact-money"),
        Column("verdict", "Verdict", "text"),
        Column("reason", "Why", "text"),
    ]
    if chart.before:
        columns.append(Column("change", f"Against {chart.before}", "text"))

    rows = []
    for request in chart.requests:
        row: list[object] = [request.label, request.requested, request.award, request.verdict, request.reason]
        if chart.before:
            row.append(request.change or "no change")
        rows.append(row)

    table = Table.of(chart.name, chart.title, columns, rows)
    if chart.funding_line is None:
        return table
    return table.with_divider(chart.funding_line, chart.line_label)


def _of_stacks(chart: StackedBars) -> Table:
    figures = (*chart.parts, *chart.beside)
    columns = [Column("column", chart.heading, "text")]
    columns += [Column(each.label, each.label, chart.axis.style) for each in figures]
    rows = zip(chart.columns, *(each.values for each in figures), strict=True)
    return Table.of(chart.name, chart.title, columns, rows)


def _of_tornado(chart: TornadoChart) -> Table:
    style = chart.axis.style
    columns = [
        Column("input", "Input", "text"),
        Column("at_low", "Result at its low end", style),
        Column("at_high", "Result at its high end", style),
    ]
    rows: list[list[object]] = [list(row) for row in zip(chart.labels, chart.at_low, chart.at_high, strict=True)]
    if chart.swings:
        columns += [Column("range", "Its range", "text"), Column("turns", "Does the advice change?", "text")]
        for row, swing in zip(rows, chart.swings, strict=True):
            turns = " ".join(sentence for _, sentence in swing.turns)
            without_turns = "No" if swing.is_searched else "Not tested"
            row += [f"{swing.low} to {swing.high}", turns or without_turns]
    return Table.of(chart.name, chart.title, columns, rows)


def _of_lines(chart: LineChart) -> Table:
    columns = [
        Column("series", "What is shown", "text"),
        Column("x", chart.x.label, chart.x.style),
        Column("y", chart.y.label, chart.y.style),
    ]
    has_ranges = any(len(series.low) for series in chart.series)
    if has_ranges:
        columns += [Column("low", "Low", chart.y.style), Column("high", "High", chart.y.style)]

    rows: list[list[object]] = []
    for series in chart.series:
        for place, (x, y) in enumerate(zip(series.x, series.y, strict=True)):
            ends = [series.low[place], series.high[place]] if len(series.low) else [None, None]
            rows.append([series.label, x, y, *ends])
    rows += [[marker.label, marker.x, marker.y, None, None] for marker in chart.markers]
    return Table.of(chart.name, chart.title, columns, (row[: len(columns)] for row in rows))
