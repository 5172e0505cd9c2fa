"""The portfolio's charts."""

from collections.abc import Iterator

import numpy as np

from decide.contract import Amounts, Axis, BarChart, LineChart, Series, StackedBars
from decide.core import say
from decide.models.cohort.outcomes import LATER_YEARS
from decide.problems.portfolio._tables import labels_of, paid_in, years_of
from decide.problems.portfolio.solve import Solution

_MOST_PARTS = 6


def deaths_chart(found: Solution, is_for_page_one: bool) -> LineChart:
    """Return the chart. Reports leave it out when page one has a chart of the place's recorded deaths."""
    years = years_of(found, LATER_YEARS)
    expected = found.yearly_deaths
    deaths = expected - found.averted_each_year()
    low, high = np.quantile(deaths, [0.05, 0.95], axis=0).tolist()
    mean = deaths.mean(axis=0).tolist()

    alt = (
        f"With no new spending, {say.about(expected)} a year are expected. With the plan they fall to about "
        f"{say.about(min(mean))}, and return after it ends."
    )
    across = Axis("Year" if low == high else "Year (the band is the likely range of the plan's effect)", "plain")
    lines = (
        Series("No new spending", years, [expected] * len(years)),
        Series("With the plan", years, mean, "line", low, high),
    )
    title = "Opioid deaths a year, during the plan and after it"
    return LineChart(
        title, alt, across, Axis("Opioid deaths", "count"), lines, name="deaths", detail=not is_for_page_one
    )


def spending_chart(found: Solution) -> Iterator[BarChart]:
    """Yield the chart, if the money goes to more than one thing. Reports have `money_by_year` in its place."""
    rows = found.plan.largest_first()
    if len(rows) < 2:
        return
    every_label = labels_of(found)
    labels = [every_label[row] for row in rows]
    alt = f"The most goes to {say.lower_first(labels[0])}. The table of the plan has the figures."
    axis = Axis("Spent over all the years", "large-money")
    totals = found.plan.totals[rows].tolist()
    yield BarChart("Where the money goes", alt, axis, labels, totals, name="allocation", detail=True)


def money_by_year(found: Solution, balance: float) -> StackedBars:
    """Return the chart of each year's spending by program, beside the money received and the cash carried."""
    currency = found.rules.currency
    received = paid_in(found, balance)
    carried = found.rules.carried(found.plan.by_year)
    beside = (Amounts("Money received", received.tolist()), Amounts("Left at the year's end", carried.kept.tolist()))

    has_a_calendar = found.rules.first_year > 1
    years = [str(year) if has_a_calendar else f"Year {year}" for year in years_of(found)]

    spent = say.large_money(found.plan.spent, currency)
    sentences = [f"The plan spends {spent} in {say.span_of_years(found.model.years)}."]
    if balance:
        sentences.append(f"It starts with {say.large_money(balance, currency)} in hand.")
    if carried.lapsed.sum() >= 1:
        sentences.append(f"It loses {say.large_money(carried.lapsed.sum(), currency)} that is not spent in time.")
    left = say.large_money(carried.kept[-1], currency) if carried.kept[-1] >= 1 else "nothing"
    sentences.append(f"At the end, {left} is left.")

    return StackedBars(
        title="Where the money goes each year, and what is left",
        alt=" ".join(sentences),
        axis=Axis("Money", "large-money"),
        heading="Year",
        columns=years,
        parts=_largest_programs(found),
        beside=beside,
        name="by_year",
        detail=len(years) == 1,  # One column says no more than the memo's table does.
    )


def _largest_programs(found: Solution) -> tuple[Amounts, ...]:
    """Return each funded program's money by year, with the smallest ones together if there are too many."""
    cost = found.plan.cost
    labels = labels_of(found)
    rows = found.plan.largest_first()
    parts = [Amounts(labels[row], cost[row].tolist()) for row in rows]
    if len(parts) <= _MOST_PARTS:
        return tuple(parts)
    named = _MOST_PARTS - 1
    the_rest = Amounts("Other programs", cost[rows[named:]].sum(axis=0).tolist())
    return (*parts[:named], the_rest)
