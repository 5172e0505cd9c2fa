"""Columns, labels and the best plan at each budget, as every kind shows them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from decide.contract import OWN_PLAN, Axis, Column, LineChart, Marker, Series, Table
from decide.core import Array, adding_up, say

AVERTED = Column("deaths_averted", "Deaths averted", "count")
PLAN = Column("plan", "Plan", "text")
PROGRAM = Column("programme", "Program", "text")
SPEND = Column("spend", "A year", "money")
RIVALS = {
    "present": "No new spending",
    "even": "Even split",
    "proposal": "Your proposal",
    "cautious": "Cautious plan",
    "neutral": "Best on average",
}

# The room that a marker's label takes, as shares of the chart.
_LABEL_WIDTH = 0.4
_LABEL_HEIGHT = 0.12

_BUDGET = Column("budget", "Budget", "money")
_LOW = Column("deaths_averted_low", "Low", "count")
_HIGH = Column("deaths_averted_high", "High", "count")
_MOST_ROWS = 13
_LEAST_STEPS = 2.95
"""Years are shown with enough decimals for the average one to come to this many of the last digit."""
_MOST_DECIMALS = 4


def largest_first(spend: Mapping[str, float]) -> dict[str, float]:
    """The programs that get money, from the most to the least."""
    funded = [name for name in spend if spend[name] > 0]
    funded.sort(key=lambda name: -spend[name])
    return {name: spend[name] for name in funded}


def with_deaths_that_add_up(by_year: Table) -> Table:
    """A table of deaths by year, shown so that each row subtracts and the deaths averted add up to the headline.

    The headline of a very small or very large total is rounder than its years can be, and then the note says so.
    """
    averted = by_year.column(AVERTED.name)
    total = sum(averted)
    decimals = 0
    while 0 < abs(total) / len(averted) * 10**decimals < _LEAST_STEPS and decimals < _MOST_DECIMALS:
        decimals += 1

    def written(value: float) -> str:
        return f"{value:z,.{decimals}f}"

    parts = adding_up(averted, decimals)
    baseline = [round(deaths, decimals) for deaths in by_year.column("baseline_deaths")]
    remaining = [deaths - part for deaths, part in zip(baseline, parts, strict=True)]
    figures = {"baseline_deaths": baseline, "deaths": remaining, AVERTED.name: parts}
    as_shown = tuple((name, tuple(map(written, values))) for name, values in figures.items())

    note = by_year.note
    headline = say.about(total)
    if not math.isclose(sum(parts), float(headline.replace(",", "")), abs_tol=1e-9):
        note += f" The deaths averted add up to {written(sum(parts))}, which is rounded to {headline} elsewhere."
    return replace(by_year, as_shown=as_shown, note=note.strip())


def frontier_tables(
    budgets: Sequence[float], spending: Sequence[Column], spends: Array, averted: Array
) -> tuple[Table, Table]:
    """The best plan at each budget: the short table `by_budget` to read, and the whole table `frontier`.

    Args:
        budgets: The budgets, in rising order.
        spending: The columns that describe a plan.
        spends: The values of those columns, as [budget, column].
        averted: The deaths averted, as [budget, draw].
    """
    mean = averted.mean(axis=1)
    low, high = np.quantile(averted, [0.05, 0.95], axis=1)
    columns = (_BUDGET, *spending, AVERTED, _LOW, _HIGH)
    rows = np.column_stack([budgets, spends, mean, np.minimum(low, mean), np.maximum(high, mean)])

    note = "Spending is a year's. Low and high are the ends of the likely range."
    by_budget = Table.of("by_budget", "The best plan at each budget", columns, _thinned(rows), note)
    frontier = Table.of("frontier", "The best plan at every budget solved", columns, rows, detail=True)
    return by_budget, frontier


def _thinned(rows: Array) -> Array:
    """A few evenly spaced rows, which always include the last."""
    last = len(rows) - 1
    step = max(1, math.ceil(last / (_MOST_ROWS - 1)))
    return rows[last % step :: step]


class Outcome(NamedTuple):
    """A plan's place on the chart of budgets: its money for a year, and the deaths that it averts."""

    money: float
    averted: float


def frontier_chart(
    frontier: Table, budget: float, averted: float, when: str, currency: str, own: Outcome | None = None
) -> LineChart:
    """The deaths averted at each budget.

    Args:
        frontier: The whole table from `frontier_tables`.
        budget: The problem's own budget, which is marked.
        averted: The deaths averted at that budget.
        when: The time over which deaths are counted, such as "in 3 years".
        currency: The currency of the budgets.
        own: The planner's own plan, if that is the one reported on. It is marked beside the best plan.
    """
    budgets = frontier.column(_BUDGET.name)
    mean = frontier.column(AVERTED.name)
    low = frontier.column(_LOW.name)
    high = frontier.column(_HIGH.name)

    at_largest = f"{say.about(mean[-1])} at {say.large_money(budgets[-1], currency)}"
    x_label = "Budget a year" if low == high else "Budget a year (the band is the likely range)"
    chart = LineChart(
        name="frontier",
        title="What each budget could achieve",
        alt=f"Deaths averted rise with the budget: about {say.about(averted)} at this one, and {at_largest}.",
        x=Axis(x_label, "large-money"),
        y=Axis(f"Deaths averted {when}", "count"),
        series=(Series("Best plan", budgets, mean, "line", low, high),),
        markers=(Marker("This budget", budget, averted),),
    )
    if own is None:
        return chart

    corner = Outcome(max(budgets[-1], own.money), max(*high, own.averted))
    return replace(
        chart,
        title="Your plan, beside the model's best plan at each budget",
        alt=(
            f"Your plan averts about {say.about(own.averted)} deaths for {say.large_money(own.money, currency)}. The "
            f"model's best plan averts about {say.about(averted)} at this budget, and {at_largest}."
        ),
        markers=_own_and_best(own, Outcome(budget, averted), corner),
    )


def _own_and_best(own: Outcome, best: Outcome, corner: Outcome) -> tuple[Marker, Marker]:
    """Mark both plans on a chart that reaches to `corner`. Two that are too close for a label each share one."""
    own_label = f"{OWN_PLAN}: {say.about(own.averted)}"
    best_label = f"The model's best: {say.about(best.averted)}"
    is_close_across = abs(own.money - best.money) <= _LABEL_WIDTH * corner.money
    is_close_upward = abs(own.averted - best.averted) <= _LABEL_HEIGHT * corner.averted
    if is_close_across and is_close_upward:
        return Marker(f"{own_label}\n{best_label}", *own), Marker("", *best)
    return Marker(own_label, *own), Marker(best_label, *best)
