"""A report's content, in the order that a board reads it."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from decide.core import _wording as say
from decide.core._charts import Chart
from decide.core._decision import Decision, Notice
from decide.core._tables import Table
from decide.core._version import VERSION
from decide.reports import _appendix
from decide.reports._blocks import Block, download, heading, section, table, text
from decide.reports._figures import svg

# Warnings that a reader of the first page alone must see, gravest first.
_GRAVE = (
    "implausible",
    "not-advice",
    "stale-calibration",
    "borrowed-input",
    "subgroup",
    "assumed-budget",
    "few-events",
    "little-benefit",
    "poor-fit",
    "sudden-break",
    "unsteady-deaths",
    "binding-rule",
    "above-ceiling",
    "target-unreachable",
    "extrapolation",
    "full-impact",
    "optimistic",
    "more-deaths",
    "approximate",
    "foreign-costs",
    "exact-input",
    "unspent",
    "assumed-measure",
)
_FIRST_PAGE_LETTERS = 520
_COMPARISONS = ("alternatives", "comparison")
_UNCERTAINTY = ("sensitivity", "turning_points", "information")


def content(decisions: Sequence[Decision], paper: str) -> dict[str, Any]:
    places = say.listing(dict.fromkeys(decision.place for decision in decisions))
    figures = count(1)
    parts = [list(_Part(decision, figures).blocks()) for decision in decisions]
    return {
        "title": f"Decision report: {places}",
        "footer": f"opioid-decide {VERSION}",
        "paper": paper,
        "parts": [list(_overview(decisions)), *parts] if len(parts) > 1 else parts,
    }


def _gravest(decision: Decision, letters: int) -> tuple[list[Notice], list[Notice]]:
    """The warnings for a first page, as many as fit, and all the rest."""
    grave = sorted((w for w in decision.warnings if w.code in _GRAVE), key=lambda w: _GRAVE.index(w.code))
    shown = [w for n, w in enumerate(grave) if n == 0 or sum(len(each.message) for each in grave[: n + 1]) <= letters]
    return shown, [w for w in (*grave, *decision.warnings) if w not in shown]


def _overview(decisions: Sequence[Decision]) -> Iterator[Block]:
    yield heading(f"{len(decisions)} decisions on overdose", 1)
    for decision in decisions:
        yield heading(f"{decision.place}: {decision._findings.question}")
        yield text(decision.recommendation, "lead")
        yield from (text(notice.message, "warning") for notice in _gravest(decision, 0)[0])
    yield text(
        "Each comes from its own model, and has its own pages below. Do not add their results: two plans for one "
        "place would partly avert the same deaths. Real programmes often deliver less than models.",
        "note",
    )


class _Part:
    """The blocks for one decision."""

    def __init__(self, decision: Decision, figures: Iterator[int]) -> None:
        self.decision, self.found, self.figures = decision, decision._findings, figures
        self.tables = {each.name: each for each in self.found.tables if not each.detail}
        self.urgent, self.cautions = _gravest(decision, _FIRST_PAGE_LETTERS)

    def blocks(self) -> Iterator[Block]:
        yield from self._first_page()
        yield from self._slider()
        yield {"type": "break"}
        if "resolution" in self.tables:
            yield heading("What the board is asked to approve")
            yield table(self.tables["resolution"], self.decision._currency, editable=("code", "period"))
        yield from self._tables("Alternatives compared", _COMPARISONS)
        others = [name for name in self.tables if name not in ("resolution", *_COMPARISONS, *_UNCERTAINTY)]
        yield from self._tables("Policy tables", others)
        if self.found.charts[1:]:
            yield heading("Charts")
            yield from map(self._chart, self.found.charts[1:])
        yield from self._fit()
        yield from section("Where the inputs come from", _appendix.origins(self.decision))
        yield from section("What to measure next", self.found.measure_next)
        yield from (table(self.tables[name], self.decision._currency) for name in _UNCERTAINTY if name in self.tables)
        yield from section("Cautions", dict.fromkeys(notice.message for notice in self.cautions))
        yield from section("What was not modelled", self.found.not_modelled)
        yield text(
            "A programme that gets no money here has not been shown to fail. It may be outside the model, or "
            "cost more for this one outcome."
        )
        yield from section("Limits", self.found.limits)
        yield heading("How this was worked out")
        yield from map(text, self.found.method)
        yield heading("Appendix")
        if hidden := [each for each in self.found.tables if each.detail]:
            titles = "; ".join(say.lower_first(each.title) for each in hidden)
            yield text(f"The workbook tables.xlsx has the tables above with exact values, and also: {titles}.")
            yield {"type": "downloads", "entries": [*map(download, hidden)]}
        yield from _appendix.blocks(self.decision)

    def _first_page(self) -> Iterator[Block]:
        yield text(self.decision.place, "kicker")
        yield heading(self.found.question, 1)
        yield text(self.found.recommendation, "lead")
        yield {"type": "headlines", "entries": [headline._asdict() for headline in self.found.headlines]}
        yield from (text(notice.message, "warning") for notice in self.urgent)
        yield from (self._chart(chart, lead=True) for chart in self.found.charts[:1])
        yield from section("What would change this advice", self.found.would_change[:3])
        converted = [notice.message for notice in self.decision.warnings if notice.code == "opioid-share"]
        left = sum(notice.code in _GRAVE for notice in set(self.cautions))
        notes = (
            "This is a model's estimate, and real programmes often deliver less.",
            self._basis(),
            *converted,
            *(
                ["A likely range holds nine in ten of the outcomes that the inputs allow."]
                * bool(self.found.measure_next)
            ),
            *([f"See also {say.plural(left, 'further caution')} inside."] * bool(left)),
        )
        yield text(" ".join(notes), "note")

    def _basis(self) -> str:
        if (record := self.decision.problem._record) is None:
            return self.found.basis or "It holds no record of a fit to local data."
        used = [each.observation for each in record.comparisons if each.used]
        first, last = min(each.start.year for each in used), max(each.end.year for each in used)
        lacking = "" if any(each.measure.endswith("_deaths") for each in used) else " that count no deaths"
        years = first if first == last else f"{first} to {last}"
        return f"It rests on data for {years}{lacking}, and on inputs that are partly assumed."

    def _slider(self) -> Iterator[Block]:
        """Each solved budget's row, already written out, so that the script does no arithmetic."""
        frontier = next((each for each in self.found.tables if each.name == "frontier"), None)
        if frontier is None:
            return
        budgets, money = (
            frontier.column("budget"),
            [n for n, c in enumerate(frontier.columns) if n and c.style == "money"],
        )
        money = [n for n in money if any(row[n] for row in frontier.rows)]
        largest = max((float(row[n] or 0) for row in frontier.rows for n in money), default=1.0)
        stops = [
            {
                "budget": cells[0],
                "outcome": cells[-3],
                "range": "" if cells[-2] == cells[-1] else f"(likely {cells[-2]} to {cells[-1]})",
                "amounts": [cells[n] for n in money],
                "shares": [round(100 * float(row[n] or 0) / largest, 1) for n in money],
            }
            for row, cells in zip(frontier.rows, frontier.written(self.decision._currency), strict=True)
        ]
        start = min(range(len(budgets)), key=lambda n: abs(budgets[n] - self.decision.problem.settings["budget"]))
        yield {"type": "slider", "labels": [frontier.columns[n].label for n in money], "stops": stops, "start": start}

    def _tables(self, title: str, names: Sequence[str]) -> Iterator[Block]:
        chosen: list[Table] = [self.tables[name] for name in names if name in self.tables]
        if chosen:
            yield heading(title)
            yield from (table(each, self.decision._currency) for each in chosen)

    def _fit(self) -> Iterator[Block]:
        yield heading("How well the model fits this place")
        if not (fit := self.decision._fit):
            yield text(
                (self.found.basis and f"The model starts from the data themselves. {self.found.basis}")
                or "This problem holds no record of a fit to local data, so its fit cannot be shown."
            )
            return
        yield from map(text, (fit.recommendation, *fit.method))
        yield from map(self._chart, fit.charts)
        labels = self.decision.problem._fitting.measures
        yield from (table(_appendix.in_words(each, labels), self.decision._currency, each) for each in fit.tables)

    def _chart(self, chart: Chart, lead: bool = False) -> Block:
        key, currency = f"figure{next(self.figures)}", self.decision._currency
        narrow = svg(chart, currency, f"{key} narrow", narrow=True) if lead else ""
        return {
            "type": "chart",
            "title": chart.title,
            "alt": chart.alt,
            "svg": svg(chart, currency, key),
            "narrow": narrow,
        }
