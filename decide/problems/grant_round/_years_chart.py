"""The picture of where the money goes each year, and what is left."""

from collections import Counter, defaultdict

from decide.applications import dollars
from decide.contract import Amounts, Axis, StackedBars
from decide.core import say
from decide.problems.grant_round._wording import Wording, purpose_in_words

_MOST_PARTS = 6
_THE_SMALLEST = "Other purposes"


def years_chart(words: Wording) -> StackedBars:
    """Returns each year's spending by purpose, with the money received and the cash carried."""
    cash = words.figures.cash
    years = range(len(cash))
    parts = []
    for label, cents_by_year in _spent_by_purpose(words).items():
        parts.append(Amounts(label, [dollars(cents_by_year[year]) for year in years]))

    received = Amounts("Money received", [dollars(year.received) for year in cash])
    carried = Amounts("Left at the year's end", [dollars(year.carried) for year in cash])
    return StackedBars(
        "Where the money goes each year" if len(cash) > 1 else "Where the money goes",
        _in_words(words),
        Axis("Dollars", "exact-money"),
        heading="Year",
        columns=[words.year_in_words(year).capitalize() for year in years],
        parts=tuple(parts),
        beside=(received, carried),
        name="by_year",
    )


def _spent_by_purpose(words: Wording) -> dict[str, Counter[int]]:
    """Returns each purpose's cents by year, with the largest first. If there are too many, the smallest are joined."""
    spent: dict[str, Counter[int]] = defaultdict(Counter)
    for line in words.figures.every_line():
        if line.cents:
            spent[purpose_in_words(line.purpose)][line.year] += line.cents

    labels = sorted(spent, key=lambda label: (-spent[label].total(), label))
    if len(labels) > _MOST_PARTS:
        for label in labels[_MOST_PARTS - 1 :]:
            spent[_THE_SMALLEST] += spent[label]
        labels = [*labels[: _MOST_PARTS - 1], _THE_SMALLEST]
    return {label: spent[label] for label in labels}


def _in_words(words: Wording) -> str:
    figures = words.figures
    years = len(figures.cash)
    period = "in one year" if years == 1 else f"over {say.plural(years, 'year')}"
    paid_out = f"The awards pay out {words.money(figures.spent)} {period}"
    if figures.unspent < 0:
        return f"{paid_out}, which is {words.money(-figures.unspent)} more than is received."
    if figures.unspent == 0:
        return f"{paid_out}, and nothing is left."

    sentence = f"{paid_out}, and {words.money(figures.unspent)} is left."
    if held := sum(figures.held_for.values()):
        sentence += f" Of that, {words.money(held)} is held for the set-asides."
    return sentence
