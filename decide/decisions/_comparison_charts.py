"""The charts of a comparison, which are made from its tables."""

from collections.abc import Iterator, Mapping, Sequence

from decide.contract import Amounts, Axis, BarChart, Chart, Column, StackedBars, Table
from decide.core import say

_MOST_PARTS = 6
_MAIN_OUTCOME = "deaths_averted"


def comparison_charts(
    outcomes: Table, figures: Mapping[str, Column], spending: Table, currency: str
) -> Iterator[Chart]:
    """Yield a chart of the main outcome, one of the money, and one of each other outcome, which reports leave out."""
    main_first = sorted(figures.values(), key=lambda figure: figure.name != _MAIN_OUTCOME)
    for figure in main_first[:1]:
        yield _outcome_chart(outcomes, figure, currency, is_detail=False)
    if spending.rows:
        yield _spending_chart(spending, currency)
    for figure in main_first[1:]:
        yield _outcome_chart(outcomes, figure, currency, is_detail=True)


def _outcome_chart(outcomes: Table, figure: Column, currency: str, *, is_detail: bool) -> BarChart:
    """A scenario that has no estimate of this outcome has no bar."""
    rows = [row for row in outcomes.records() if row["outcome"] == figure.name]
    names = [str(row["scenario"]) for row in rows]
    values = [float(row["value"] or 0) for row in rows]
    low = [float(row["low"] or 0) for row in rows]
    high = [float(row["high"] or 0) for row in rows]
    has_ranges = low != high

    style: say.Style = "about" if figure.style == "count" else figure.style
    each = [f'{say.cell(value, style, currency)} in "{name}"' for name, value in zip(names, values, strict=True)]
    title = f"{figure.label} in each scenario"
    return BarChart(
        name=figure.name,
        title=f"{title}, with the likely range" if has_ranges else title,
        alt=f"{figure.label}: {say.listing(each)}.",
        axis=Axis(figure.label, style),
        labels=names,
        values=values,
        low=low if has_ranges else (),
        high=high if has_ranges else (),
        detail=is_detail,
    )


def _spending_chart(spending: Table, currency: str) -> StackedBars:
    scenarios = list(dict.fromkeys(str(row["scenario"]) for row in spending.records()))
    by_label: dict[str, list[float]] = {}
    for row in spending.records():
        amounts = by_label.setdefault(str(row["label"]), [0.0] * len(scenarios))
        amounts[scenarios.index(str(row["scenario"]))] += float(row["spend"] or 0)

    parts = [Amounts(label, amounts) for label, amounts in by_label.items()]
    parts.sort(key=lambda part: -sum(part.values))
    totals = [say.money(total, currency) for total in _added(parts)]
    each = [f'{total} in "{name}"' for name, total in zip(scenarios, totals, strict=True)]

    if len(parts) > _MOST_PARTS:
        smallest = parts[_MOST_PARTS - 1 :]
        parts[_MOST_PARTS - 1 :] = [Amounts(f"{len(smallest)} others", _added(smallest))]
    return StackedBars(
        name="spending",
        title="Where each scenario's money goes",
        alt=f"A column for each scenario divides its money by program. The totals are {say.listing(each)}.",
        axis=Axis("Over all the years", "large-money"),
        heading="Scenario",
        columns=scenarios,
        parts=tuple(parts),
    )


def _added(parts: Sequence[Amounts]) -> list[float]:
    return [sum(column) for column in zip(*(part.values for part in parts), strict=True)]
