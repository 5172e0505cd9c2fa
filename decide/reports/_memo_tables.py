"""The tables of the usual memo, for a kind that does not supply its own: the money, and the other plans."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from decide.contract import CAUTIOUS_PLAN, Column, Problem, Table, against_the_plan
from decide.core import say
from decide.reports._tables import column_named, program_labels

_ROUNDED_FROM = 1000


def money_by_program(problem: Problem, tables: Mapping[str, Table]) -> Table:
    """Return the funded rows of the table `allocation`.

    Each has the amount that is in the resolution, which is rounded so that the total comes out even.
    """
    voted = {}
    if "resolution" in tables:
        voted = {item["programme"]: item["amount"] for item in tables["resolution"].records()}

    allocation = tables["allocation"]
    labels = program_labels(problem)
    rows = []
    for row in allocation.records():
        if row["spend"]:
            label = labels.get(str(row["programme"]))
            row["spend"] = voted.get(label, row["spend"])
            rows.append(tuple(row.values()))

    note = allocation.note
    years = problem.years_counted()
    if years > 1:
        note = f"The amounts are the same in each of the {years:g} years. {note}"
    return replace(allocation, name="money", title="The money by program", rows=tuple(rows), note=note.strip())


def options_from(comparison: Table) -> Table:
    """Return the table `comparison` as a board reads it: what each plan achieves, beside the first."""
    outcome = column_named(comparison, "mean").label.removesuffix(", on average")
    if outcome.startswith("Deaths"):
        title = "What each would cost or save in lives"
        unit = "lives saved"
    else:
        title = "What each would achieve"
        unit = ""

    names = [row["plan"] for row in comparison.records()]
    means = comparison.column("mean")
    plans_own, *others = means
    differences = ["", *(against_the_plan(mean, plans_own, unit) for mean in others)]

    columns = (
        column_named(comparison, "plan"),
        Column("mean", outcome, "about"),
        Column("versus", "Against the plan", "text"),
    )
    rows = zip(names, means, differences, strict=True)
    note = CAUTIOUS_PLAN if "Cautious plan" in names else ""
    return Table.of("options", title, columns, rows, note=note)


def with_note_on_rounding(options: Table) -> Table:
    """Return the table of other plans, saying that its figures are rounded wherever that would show."""
    outcome = next(column for column in options.columns if column.style == "about")
    note = options.note
    figures = [figure for figure in options.column(outcome.name) if math.isfinite(figure)]
    if not _subtract_as_shown(figures):
        note += " Figures are rounded, so a difference may not match them exactly."
    elif max(figures, default=0) >= _ROUNDED_FROM:
        note += " Figures are rounded."
    return replace(options, note=note.strip())


def _subtract_as_shown(figures: Sequence[float]) -> bool:
    """Return whether a reader who takes each figure from the first gets the difference that is shown."""

    def shown(figure: float) -> float:
        return float(say.about(figure).replace(",", ""))

    return all(math.isclose(shown(figures[0]) - shown(other), shown(figures[0] - other)) for other in figures[1:])
