"""A report's documents, ready to be set: their blocks in order, with the charts drawn."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from decide.contract import AreaMap, Chart, Decision, Handout
from decide.core import Run
from decide.reports._appendix import appendix
from decide.reports._blocks import Block, Document, heading, headlines, text
from decide.reports._cautions import OF_EVERY_PLACE, ONLY_AN_ESTIMATE, caution_block, cautions_of
from decide.reports._chart_tables import short_table_of_chart
from decide.reports._drafter import Drafter, Order
from decide.reports._masthead import date_of, masthead, places_of
from decide.reports._memo import Memo
from decide.reports._memo_forms import memo_for
from decide.reports._render import page_count, pdf, typst_content
from decide.reports._table_blocks import table_block
from decide.version import VERSION

_MOST_DOUBTS_ON_A_HANDOUT = 2
_MEMO_TITLE = "Memo on overdose spending"


class Documents:
    """Makes the documents of one report. A chart is drawn only once, however often its block is made.

    Args:
        decisions: What the report is about. The first gives its author and date.
        paper: "letter" or "a4".
        run: Is told of the progress in drawing charts, and can cancel that.
        drafter: Draws the charts.
    """

    def __init__(self, decisions: Sequence[Decision], paper: str, run: Run, drafter: Drafter | None = None) -> None:
        self._decisions = decisions
        self._paper = paper
        self._run = run
        self._drafter = drafter or Drafter()
        self._drawings: dict[tuple[bytes, bool], Callable[[], str]] = {}  # By the chart, and by whether it is narrow.
        self._announced: set[Callable[[], str]] = set()
        self._pdfs: dict[str, bytes] = {}

    def order_charts(self) -> None:
        """Tell the drafter of the charts that the memo and its appendix are likely to have, as they will be needed."""
        memos = [memo_for(decision).versions()[0] for decision in self._decisions]
        blocks = _undrawn([*(memo.blocks() for memo in memos), *map(appendix, memos)])
        for block in blocks:
            self._drawing(block["undrawn"], block["currency"], narrow=_is_in_a_column(block))
        for block in filter(_is_for_phones, blocks):
            self._drawing(block["undrawn"], block["currency"], narrow=False)
            self._drawing(block["undrawn"], block["currency"], narrow=True)

    def memo(self) -> Document:
        """Return the memo. With several decisions, it begins with a page on them all."""
        return self._memo_document(self._memos)

    def web_memo(self) -> Document:
        """Return the memo for a browser, which has no pages to fit and so has every chart."""
        return self.for_a_browser(self._memo_document([memo.in_a_browser() for memo in self._memos]))

    def _memo_document(self, memos: Sequence[Memo]) -> Document:
        parts = [list(memo.blocks()) for memo in memos]
        if len(parts) > 1:
            parts.insert(0, list(_overview(self._decisions)))
        return self.document(_MEMO_TITLE, parts)

    def appendix(self) -> Document:
        """Return the appendix to the memo."""
        return self.document("Appendix on overdose spending", [list(appendix(memo)) for memo in self._memos])

    @cached_property
    def _memos(self) -> list[Memo]:
        return [memo_for(decision).fitted_to_pages(self._count_pages) for decision in self._decisions]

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

    def for_a_browser(self, document: Document) -> Document:
        """Return a copy of a document, in which the charts that phones need drawn narrow have those drawings too."""

        def with_narrow_drawing(block: Block) -> Block:
            if not block.get("for_phones"):
                return block
            return {**block, "narrow": self._drawing(block["for_phones"], block["currency"], narrow=True)()}

        parts = [list(map(with_narrow_drawing, part)) for part in document["parts"]]
        return {**document, "parts": parts}

    def pdf(self, document: Document) -> bytes:
        """Return a document as a PDF. A memo that was set in type to count its pages is not set again."""
        content = typst_content(document)
        if content not in self._pdfs:
            self._pdfs[content] = pdf(document)
        return self._pdfs[content]

    def _count_pages(self, memo: Memo) -> int:
        trial = self.document(_MEMO_TITLE, [list(memo.blocks())])
        return page_count(self.pdf(trial))

    def _draw_charts(self, parts: list[list[Block]], *, document_name: str) -> None:
        waiting = _undrawn(parts)
        drawings = {
            self._drawing(block["undrawn"], block["currency"], narrow=_is_in_a_column(block)) for block in waiting
        }
        progress = "" if drawings <= self._announced else f"Drawing the charts of the {document_name}"
        self._announced |= drawings
        for block in self._run.counted(progress, waiting):
            block["for_phones"] = block["undrawn"] if _is_for_phones(block) else None
            chart = block.pop("undrawn")
            block["table"] = _hidden_table(chart, block["currency"])
            block["svg"] = self._drawing(chart, block["currency"], narrow=_is_in_a_column(block))()
            block["narrow"] = ""

    def _drawing(self, chart: Chart, currency: str, *, narrow: bool) -> Callable[[], str]:
        """Order a drawing unless its like has been ordered, and return the function that gives it."""
        key = (pickle.dumps((chart, currency)), narrow)
        if key not in self._drawings:
            order = Order(chart, currency, key=f"figure{len(self._drawings)}", narrow=narrow)
            self._drawings[key] = self._drafter.order(order)
        return self._drawings[key]


def _undrawn(parts: Iterable[Iterable[Block]]) -> list[Block]:
    blocks: list[Block] = []
    for part in parts:
        blocks.extend(block for block in part if "undrawn" in block)
    return blocks


def _is_in_a_column(block: Block) -> bool:
    return "column" in block


def _is_for_phones(block: Block) -> bool:
    return bool(block["is_in_memo"]) or isinstance(block["undrawn"], AreaMap)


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
