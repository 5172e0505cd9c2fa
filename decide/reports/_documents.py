"""A report's documents, ready to be set: their blocks in order, with the charts drawn."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decide.contract import AreaMap, Chart, Decision, Handout
from decide.core import Run
from decide.reports._appendix import appendix
from decide.reports._blocks import Block, Document, heading, headlines, text
from decide.reports._cautions import OF_EVERY_PLACE, ONLY_AN_ESTIMATE, caution_block, cautions_of
from decide.reports._chart_tables import short_table_of_chart
from decide.reports._figures import svg
from decide.reports._masthead import date_of, masthead, places_of
from decide.reports._memo import Memo
from decide.reports._memo_forms import memo_for
from decide.reports._render import page_count, pdf
from decide.reports._table_blocks import table_block
from decide.version import VERSION

_MOST_DOUBTS_ON_A_HANDOUT = 2


class MemoAndAppendix(NamedTuple):
    memo: Document
    appendix: Document


class Documents:
    """Makes the documents of one report. A chart is drawn only once, however often its block is made.

    Args:
        decisions: What the report is about. The first gives its author and date.
        paper: "letter" or "a4".
        run: Is told of the progress in drawing charts, and can cancel that.
    """

    def __init__(self, decisions: Sequence[Decision], paper: str, run: Run) -> None:
        self._decisions = decisions
        self._paper = paper
        self._run = run
        self._drawings: dict[tuple[int, bool], str] = {}  # By the chart's id, and by whether it is narrow.
        self._charts: list[Chart] = []  # Kept alive, so that no two have the same id.

    def memo_and_appendix(self) -> MemoAndAppendix:
        """Return the memo and its appendix. With several decisions, the memo begins with a page on them all."""
        memos = [memo_for(decision).fitted_to_pages(self._count_pages) for decision in self._decisions]

        parts = [list(memo.blocks()) for memo in memos]
        if len(memos) > 1:
            parts.insert(0, list(_overview(self._decisions)))
        return MemoAndAppendix(
            memo=self.document("Memo on overdose spending", parts),
            appendix=self.document("Appendix on overdose spending", [list(appendix(memo)) for memo in memos]),
        )

    def handouts(self) -> Document:
        """Return a page for each place that shares in a plan."""
        pages = []
        for decision in self._decisions:
            for handout in decision.findings.handouts:
                pages.append(list(_handout_page(decision, handout)))
        return self.document("County sheets", pages)

    def document(self, title: str, parts: list[list[Block]]) -> Document:
        """Return a document in which each of the `parts` begins a new page. Their charts are drawn in place."""
        self._draw_charts(parts, document_name=title.split()[0].lower())
        first = self._decisions[0]
        return {
            "title": f"{title}: {places_of(self._decisions)}",
            "author": first.problem.settings["prepared_by"] or "",
            "date": date_of(first),
            "footer": f"Made with opioid-decide {VERSION}",
            "paper": self._paper,
            "parts": parts,
        }

    def _count_pages(self, memo: Memo) -> int:
        trial = self.document("Memo", [list(memo.blocks())])
        return page_count(pdf(trial))

    def _draw_charts(self, parts: list[list[Block]], *, document_name: str) -> None:
        waiting: list[Block] = []
        for part in parts:
            waiting.extend(block for block in part if "undrawn" in block)

        is_all_drawn = all((id(block["undrawn"]), False) in self._drawings for block in waiting)
        progress = "" if is_all_drawn else f"Drawing the charts of the {document_name}"
        for block in self._run.counted(progress, waiting):
            chart = block.pop("undrawn")
            is_for_phones = block["is_in_memo"] or isinstance(chart, AreaMap)
            block["table"] = _hidden_table(chart, block["currency"])
            block["svg"] = self._drawing(chart, block["currency"], narrow=False)
            block["narrow"] = self._drawing(chart, block["currency"], narrow=True) if is_for_phones else ""

    def _drawing(self, chart: Chart, currency: str, *, narrow: bool) -> str:
        key = (id(chart), narrow)
        if key not in self._drawings:
            self._charts.append(chart)
            self._drawings[key] = svg(chart, currency, key=f"figure{len(self._drawings)}", narrow=narrow)
        return self._drawings[key]


def _hidden_table(chart: Chart, currency: str) -> Block | None:
    """Return a chart's figures for a screen reader, if it has a table of them."""
    table = short_table_of_chart(chart)
    if table is None:
        return None
    return {"headings": [column.label for column in table.columns], "rows": table.written(currency)}


def _handout_page(decision: Decision, handout: Handout) -> Iterator[Block]:
    yield from masthead(decision, title=handout.title, place=handout.place)
    yield text(handout.lead, "lead")
    yield headlines(handout.headlines)

    doubts = [notice for notice in cautions_of(decision).urgent if notice.code in OF_EVERY_PLACE]
    yield from map(caution_block, doubts[:_MOST_DOUBTS_ON_A_HANDOUT])

    for table in handout.tables:
        yield table_block(table, decision.problem.currency)
    yield text(" ".join((*handout.remarks, ONLY_AN_ESTIMATE)), "note")


def _overview(decisions: Sequence[Decision]) -> Iterator[Block]:
    """Yield the page that opens a report on several decisions, with the advice and gravest warning of each."""
    yield from masthead(decisions[0], title=f"{len(decisions)} decisions on overdose", place=places_of(decisions))
    for decision in decisions:
        yield heading(f"{decision.problem.place}: {decision.findings.question}")
        yield text(decision.findings.recommendation, "lead")
        urgent = cautions_of(decision).urgent
        if urgent:
            yield caution_block(urgent[0])
    yield text(
        "Each comes from its own model, and has its own pages below. Do not add their results: two plans for one "
        "place would partly avert the same deaths. Real programs often deliver less than models.",
        "note",
    )
