"""What more or less money would buy: the table, the chart and the memo's words."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from decide.applications import dollars
from decide.contract import Axis, Chart, Column, LineChart, Marker, Section, Series, Table
from decide.core import say
from decide.problems.grant_round._budgets import AtBudget
from decide.problems.grant_round._plans import Plan
from decide.problems.grant_round._wording import FEWEST_DEATHS_SHOWN, Wording, deaths_in_words, table_of
from decide.problems.tables import AVERTED
from decide.uncertainty import interval

_TITLE = "What more or less money would buy"
_COLUMNS = (
    Column("budget", "Money in all", "exact-money"),
    AVERTED,
    Column("deaths_averted_low", "Low", "count"),
    Column("deaths_averted_high", "High", "count"),
    Column("applications_funded", "Applications funded", "whole"),
    Column("spent", "Awarded", "exact-money"),
)
_SHARE_OF_THE_MONEY_NAMED = 0.5
"""The words compare today's money with about this much less, and this much more."""
_CANNOT_ESTIMATE = (
    "The model cannot estimate what any of the awards would do at any of these sums, which says nothing of their worth."
)


def by_budget_table(words: Wording) -> Table:
    records = []
    for point in words.solution.by_budget:
        record = {
            "budget": dollars(point.money),
            **interval(AVERTED.name, words.figures.averted(point.plan)),
            "applications_funded": len(point.plan.amounts),
            "spent": dollars(point.plan.cents),
        }
        records.append(record)
    note = (
        "Each row is the round decided again, with the sum in hand and every payment changed in proportion. Low and "
        "high are the ends of the likely range."
    )
    if words.round.promised or words.rules.set_asides:
        note += " A sum that cannot cover the promises and the set-asides is left out."
    return table_of("by_budget", _TITLE, _COLUMNS, records, note)


def by_budget_chart(words: Wording) -> LineChart:
    table = by_budget_table(words)
    low = table.column("deaths_averted_low")
    high = table.column("deaths_averted_high")
    line = Series("The round decided again", table.column("budget"), table.column(AVERTED.name), "line", low, high)

    today = Marker(words.these_awards, dollars(words.rules.money), words.figures.mean_averted(words.solution.plan))
    money_label = "Money for the round" if low == high else "Money for the round (the band is the likely range)"
    return LineChart(
        _TITLE,
        " ".join(_sentences(words)),
        Axis(money_label, "large-money"),
        Axis(words.deaths_averted_label(), "count"),
        (line,),
        (today,),
        name="by_budget",
        remark=_where_more_would_go(words),
    )


def other_money_section(words: Wording, chart: Chart) -> Section:
    """Returns the chart's words, and the chart too unless its line is level."""
    deaths = [words.figures.mean_averted(point.plan) for point in words.solution.by_budget]
    if max(deaths) - min(deaths) < FEWEST_DEATHS_SHOWN:
        return Section(_TITLE, (chart.alt,))
    return Section(_TITLE, (chart.alt, chart))


def _sentences(words: Wording) -> Iterator[str]:
    points = words.solution.by_budget
    deaths = [words.figures.mean_averted(point.plan) for point in points]
    if not any(point.plan.amounts for point in points):
        yield "No application would be funded at any of these sums."
        return
    if not any(deaths):
        yield _CANNOT_ESTIMATE
        return

    yield _less_and_more(words)
    flat = _flat_end(points)
    if len(flat) > 1:
        where = "At every sum shown" if len(flat) == len(points) else f"From {words.money(flat[0].money)} on"
        yield (
            f"{where}, deaths averted stay level, because every application that the model can estimate, and the "
            "rules allow, is already funded."
        )
    if further := _where_more_would_go(words):
        yield further
    if any(before - after >= FEWEST_DEATHS_SHOWN for before, after in pairwise(deaths)):
        yield "Awards are whole, so a larger sum can happen to avert fewer deaths."


def _less_and_more(words: Wording) -> str:
    """Sets today's money between two other sums. There may be no smaller one that keeps the promises."""
    points = words.solution.by_budget
    money = words.rules.money

    def nearest_to(cents: float) -> AtBudget:
        return min(points, key=lambda point: abs(point.money - cents))

    step = _SHARE_OF_THE_MONEY_NAMED * money
    today = nearest_to(money)
    others = [point for point in (nearest_to(money - step), nearest_to(money + step)) if point is not today]

    subject = "solving the round" if words.solution.is_own else "the round"
    applications = say.plural(len(today.plan.amounts), "application")
    sentences = [f"With {words.money(money)}, {subject} would fund {applications}{_effect_of(today.plan, words)}."]
    for point in others:
        outcome = f"fund {len(point.plan.amounts):,}{_effect_of(point.plan, words)}"
        sentences.append(f"With {words.money(point.money)} it would {outcome}.")
    return " ".join(sentences)


def _where_more_would_go(words: Wording) -> str:
    """Says how much of the largest sum's further money adds nothing to the line, lest it be taken for useless."""
    points = words.solution.by_budget
    today = next(point for point in points if point.money == words.rules.money)
    largest = points[-1]
    further = largest.money - today.money

    def uncounted_in(plan: Plan) -> int:
        return round(plan.cents * (1 - (words.figures.modeled_share_of(plan) or 0)))

    awarded = min(max(largest.plan.cents - today.plan.cents, 0), further)
    uncounted = min(uncounted_in(largest.plan) - uncounted_in(today.plan), awarded)
    fates = {"go to work whose effect cannot be counted": uncounted, "stay unspent": further - awarded}

    clauses = []
    for fate, cents in fates.items():
        if cents > 0:
            clauses.append(f"{'all' if cents == further else words.money(cents)} would {fate}")
    return f"Of {words.money(further)} more, {say.listing(clauses)}." if clauses else ""


def _flat_end(points: Sequence[AtBudget]) -> Sequence[AtBudget]:
    """Returns the last run of sums at which every modeled application is funded."""
    first = len(points)
    while first > 0 and points[first - 1].funds_all_modeled:
        first -= 1
    return points[first:]


def _effect_of(plan: Plan, words: Wording) -> str:
    """Returns words that can follow "would fund 3". An effect that cannot be estimated is never called small."""
    if not plan.amounts:
        return ""
    if not words.figures.modeled_share_of(plan):
        return ", whose effect the model cannot estimate"
    return f" and avert {deaths_in_words(words.figures.mean_averted(plan))}"
