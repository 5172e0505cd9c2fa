"""The best plan at each budget, as every budget problem shows it."""

from collections.abc import Sequence

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, LineChart, Marker, Series
from decide.core._tables import Column, Table
from decide.core._types import Array

AVERTED = Column("deaths_averted", "Deaths averted", "count")
_MOST_ROWS = 13


def frontier_tables(
    budgets: Sequence[float], spending: Sequence[Column], spends: Array, averted: Array
) -> tuple[Table, Table]:
    """A short table to read, and the whole frontier. `averted` is by budget and draw."""
    ends = (Column("deaths_averted_low", "Low", "count"), Column("deaths_averted_high", "High", "count"))
    columns = (Column("budget", "Budget", "money"), *spending, AVERTED, *ends)
    mean, (low, high) = averted.mean(axis=1), np.quantile(averted, [0.05, 0.95], axis=1)
    rows = np.column_stack([budgets, spends, mean, np.minimum(low, mean), np.maximum(high, mean)])
    every = -(-(len(rows) - 1) // (_MOST_ROWS - 1)) or 1
    note = "Spending is a year's. Low and high bound a 90% interval."
    return (
        Table.of("by_budget", "The best plan at each budget", columns, rows[::-every][::-1], note),
        Table.of("frontier", "The best plan at every budget solved", columns, rows, detail=True),
    )


def frontier_chart(frontier: Table, budget: float, averted: float, when: str, currency: str) -> LineChart:
    budgets, mean, low, high = (frontier.column(name) for name in ("budget", *frontier.names[-3:]))
    return LineChart(
        "What each budget could achieve",
        f"Deaths averted rise with the budget: about {say.about(averted)} at this one, and {say.about(mean[-1])} at "
        f"{say.large_money(budgets[-1], currency)}.",
        Axis("Budget a year (the band is the likely range)" if low != high else "Budget a year", "large-money"),
        Axis(f"Deaths averted {when}", "count"),
        (Series("Best plan", budgets, mean, "line", low, high),),
        (Marker("This budget", budget, averted),),
    )
