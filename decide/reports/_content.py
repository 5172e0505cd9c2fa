"""A report's content as plain blocks. HTML and PDF are two settings of the same blocks."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any, TypeAlias

from decide.core import _wording as say
from decide.core._charts import Chart
from decide.core._decision import Decision
from decide.core._tables import Column, Table
from decide.core._version import VERSION
from decide.reports._figures import svg

Block: TypeAlias = dict[str, Any]

# Warnings that a reader of the first page alone must see.
_GRAVE = (
    "implausible",
    "not-advice",
    "stale-calibration",
    "borrowed-input",
    "poor-fit",
    "extrapolation",
    "full-impact",
    "more-deaths",
    "little-benefit",
    "opioid-share",
    "approximate",
    "assumed-budget",
    "target-unreachable",
    "optimistic",
)


def content(decisions: Sequence[Decision]) -> dict[str, Any]:
    places = say.listing(dict.fromkeys(decision.place for decision in decisions))
    figures = count(1)
    return {
        "title": f"Decision report: {places}",
        "footer": f"opioid-decide {VERSION}",
        "parts": [list(_Part(decision, figures).blocks()) for decision in decisions],
    }


def _heading(text: str, level: int = 2) -> Block:
    return {"type": "heading", "level": level, "text": text}


def _text(text: str, style: str = "paragraph") -> Block:
    return {"type": style, "text": text}


def _list(title: str, items: Iterable[str], level: int = 2) -> Iterator[Block]:
    if items := list(items):
        yield _heading(title, level)
        yield {"type": "list", "entries": items}


class _Part:
    """The blocks for one decision."""

    def __init__(self, decision: Decision, figures: Iterator[int]) -> None:
        self.decision, self.found, self.figures = decision, decision._findings, figures

    def blocks(self) -> Iterator[Block]:
        yield from self._first_page()
        yield {"type": "break"}
        yield _heading("Policy tables")
        yield from (self._table(table) for table in self.found.tables if not table.detail)
        if self.found.charts[1:]:
            yield _heading("Charts")
            yield from map(self._chart, self.found.charts[1:])
        yield from self._fit()
        yield from _list("Cautions", (w.message for w in self.decision.warnings if w.code not in _GRAVE))
        yield _heading("How this was worked out")
        yield from map(_text, self.found.method)
        yield from _list("What was not modelled", self.found.not_modelled)
        yield from _list("Limits", self.found.limits)
        yield from self._appendix()

    def _first_page(self) -> Iterator[Block]:
        yield _text(self.decision.place, "kicker")
        yield _heading(self.found.question, 1)
        yield _text(self.found.recommendation, "lead")
        yield from (_text(w.message, "warning") for w in self.decision.warnings if w.code in _GRAVE)
        yield {"type": "headlines", "entries": [headline._asdict() for headline in self.found.headlines]}
        yield from map(self._chart, self.found.charts[:1])
        yield from _list("What would change this advice", self.found.would_change[:3])
        yield _text("These are model estimates at one set of inputs, some of them assumed.", "note")

    def _fit(self) -> Iterator[Block]:
        yield _heading("How well the model fits this place")
        if fit := self.decision._fit:
            yield _text(fit.recommendation)
            yield from map(self._chart, fit.charts)
            yield from map(self._table, fit.tables)
        else:
            yield _text("This problem holds no record of a fit to local data, so its fit cannot be shown.")

    def _appendix(self) -> Iterator[Block]:
        yield _heading("Appendix")
        if left_out := [say.lower_first(table.title) for table in self.found.tables if table.detail]:
            yield _text(f"The workbook tables.xlsx has every table here, and also: {'; '.join(left_out)}.")
        if inputs := self.decision._inputs:
            yield self._table(_readable_inputs(inputs))
        columns = (Column("item", "Item", "text"), Column("value", "Value", "text"))
        facts = ((name.replace("_sha256", " hash"), value) for name, value in self.decision.provenance.items())
        yield self._table(Table.of("provenance", "To reproduce this report", columns, facts))

    def _table(self, table: Table) -> Block:
        rows = table.written(self.decision._currency)
        return {
            "type": "table",
            "title": table.title,
            "note": table.note,
            "columns": [
                {
                    "label": column.label,
                    "numeric": column.style != "text",
                    "longest": max((len(row[index]) for row in rows), default=0),
                }
                for index, column in enumerate(table.columns)
            ],
            "rows": rows,
        }

    def _chart(self, chart: Chart) -> Block:
        drawing = svg(chart, self.decision._currency, f"figure{next(self.figures)}")
        return {"type": "chart", "title": chart.title, "alt": chart.alt, "svg": drawing}


def _readable_inputs(inputs: Table) -> Table:
    """The inputs in few enough columns for a page."""
    rows = []
    for row in inputs.records():
        value, low, high = (say.cell(row[key], "number") for key in ("value", "low", "high"))
        span = "" if row["low"] is None else f"{low} to {high}"
        name = f"{row['label']} ({row['parameter']})"
        rows.append((name, f"{value} {row['unit']}".strip(), span, row["origin"], row["source"]))
    columns = (Column(label, label, "text") for label in ("Input", "Value", "Range", "Origin", "Source"))
    return Table.of(inputs.name, inputs.title, columns, rows)
