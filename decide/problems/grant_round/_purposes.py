"""The money by purpose, as the memo shows it."""

from collections import Counter

from decide.applications import dollars
from decide.contract import Axis, BarChart, Table
from decide.core import say
from decide.problems.grant_round._tables import PURPOSE_COLUMNS, PURPOSE_TITLE
from decide.problems.grant_round._wording import Wording, grade_in_words, purpose_in_words


def purposes_table(words: Wording) -> Table:
    """Returns the table `by_purpose` in words, with its total."""
    figures = words.figures
    rows = []
    for tally in figures.tallies:
        evidence = grade_in_words(tally.grade) if tally.grade else "not graded"
        rows.append((purpose_in_words(tally.purpose), evidence, dollars(tally.requested), dollars(tally.awarded)))
    rows.append(("Total", "", dollars(figures.requested), dollars(figures.spent)))

    note = "These rest in part on suggested activities." if _has_suggestions(words) else ""
    return Table.of("purposes", PURPOSE_TITLE, PURPOSE_COLUMNS, rows, note)


def purposes_chart(words: Wording) -> BarChart:
    """Returns a chart of the awards, or of the requests if there are no awards."""
    has_awards = words.figures.spent > 0
    cents: Counter[str] = Counter()
    for tally in words.figures.tallies:
        cents[purpose_in_words(tally.purpose)] += tally.awarded if has_awards else tally.requested
    labels = [label for label, amount in cents.most_common() if amount]
    amounts = [dollars(cents[label]) for label in labels]

    verb = "awarded" if has_awards else "requested"
    title = f"Dollars {verb}, by purpose"
    if _has_suggestions(words):
        title += " (partly from suggested activities)"
    largest = labels[0]
    alt = f"The largest sum {verb} is {words.money(cents[largest])}, under {say.lower_first(largest)}."
    return BarChart(title, alt, Axis(f"Dollars {verb}", "money"), labels, amounts, name="purposes")


def _has_suggestions(words: Wording) -> bool:
    return any(application.activities.is_suggested for application in words.applications)
