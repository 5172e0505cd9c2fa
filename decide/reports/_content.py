"""A report's documents as blocks, with their charts drawn."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from decide.contract import AreaMap, Chart, Decision, Handout
from decide.core import Run, say
from decide.reports._appendix import appendix
from decide.reports._blocks import Block, heading, headlines, table, text
from decide.reports._cautions import OF_EVERY_PLACE, ONLY_AN_ESTIMATE, for_a_board, gravest
from decide.reports._figures import svg
from decide.reports._memo import ROOMS, Memo, date_of, masthead
from decide.reports._render import page_count, pdf
from decide.version import VERSION

Document: TypeAlias = dict[str, Any]
"""Each of its `parts` is a list of blocks that begins a new page."""
MOST_PAGES = 4
_MOST_ROWS_THAT_COULD_FIT = 80


class Documents:
    """Makes the documents of one report. A chart is drawn only once, however often its block is made."""

    def __init__(self, decisions: Sequence[Decision], paper: str, run: Run) -> None:
        self.decisions, self.paper, self.run = decisions, paper, run
        self.places = say.listing(dict.fromkeys(each.problem.place for each in decisions))
        self._drawn: dict[tuple[int, bool], str] = {}
        self._charts: list[object] = []  # Kept so that no two have the same id.

    def of(self, title: str, parts: list[list[Block]]) -> Document:
        waiting = [block for part in parts for block in part if "description" in block]
        is_new = any((id(block["description"][0]), False) not in self._drawn for block in waiting)
        for block in self.run.counted(f"Drawing the charts of the {title.split()[0].lower()}" * is_new, waiting):
            chart, currency = block.pop("description")
            block["svg"] = self._svg(chart, currency, False)
            is_for_phones = block["is_in_memo"] or isinstance(chart, AreaMap)
            block["narrow"] = self._svg(chart, currency, True) if is_for_phones else ""
        first = self.decisions[0]
        about = {
            "title": f"{title}: {self.places}",
            "author": first.problem.settings["prepared_by"] or "",
            "date": date_of(first),
        }
        return {**about, "footer": f"Made with opioid-decide {VERSION}", "paper": self.paper, "parts": parts}

    def _svg(self, chart: Chart, currency: str, narrow: bool) -> str:
        if (key := (id(chart), narrow)) not in self._drawn:
            self._charts.append(chart)
            self._drawn[key] = svg(chart, currency, f"figure{len(self._drawn)}", narrow)
        return self._drawn[key]

    def memo_and_appendix(self) -> tuple[Document, Document]:
        memos = [*map(self._fitting, self.decisions)]
        overview = [list(_overview(self.decisions))] * (len(memos) > 1)
        memo = self.of("Memo on overdose spending", [*overview, *(list(each.blocks()) for each in memos)])
        return memo, self.of("Appendix on overdose spending", [list(appendix(each)) for each in memos])

    def _fitting(self, decision: Decision) -> Memo:
        """With as much of its long tables as its pages can hold, and a page for each topic if that takes no more."""
        if decision.findings.own_memo:
            return self._whole_or_brief(decision)
        for room in ROOMS:
            if (pages := self._pages(memo := Memo(decision, room))) <= MOST_PAGES:
                break
        spread = Memo(decision, room, is_spread=True)
        return spread if decision.findings.money_tables and pages == MOST_PAGES == self._pages(spread) else memo

    def _whole_or_brief(self, decision: Decision) -> Memo:
        """A long list runs on. A short one is kept to the usual pages, if leaving out the extras is enough."""
        whole = Memo(decision)
        brief = Memo(decision, ROOMS[-1])
        rows = sum(len(block.get("rows", ())) for block in brief.blocks())
        if rows <= _MOST_ROWS_THAT_COULD_FIT and self._pages(whole) > MOST_PAGES >= self._pages(brief):
            return brief
        return whole

    def _pages(self, memo: Memo) -> int:
        return page_count(pdf(self.of("Memo", [list(memo.blocks())])))

    def handouts(self) -> Document:
        """A page for each place that shares in a plan."""
        return self.of(
            "County sheets", [list(_handout(x, each)) for x in self.decisions for each in x.findings.handouts]
        )


def _handout(decision: Decision, page: Handout) -> Iterator[Block]:
    yield from masthead(decision, page.title, page.place)
    yield text(page.lead, "lead")
    yield headlines(page.headlines)
    doubts = [each for each in gravest(decision)[0] if each.code in OF_EVERY_PLACE]
    yield from (text(for_a_board(each), "warning") for each in doubts[:2])
    yield from (table(each, decision.problem.currency) for each in page.tables)
    yield text(" ".join((*page.remarks, ONLY_AN_ESTIMATE)), "note")


def _overview(decisions: Sequence[Decision]) -> Iterator[Block]:
    places = say.listing(dict.fromkeys(each.problem.place for each in decisions))
    yield from masthead(decisions[0], f"{len(decisions)} decisions on overdose", places)
    for decision in decisions:
        yield heading(f"{decision.problem.place}: {decision.findings.question}")
        yield text(decision.findings.recommendation, "lead")
        yield from (text(for_a_board(notice), "warning") for notice in gravest(decision, 0)[0][:1])
    yield text(
        "Each comes from its own model, and has its own pages below. Do not add their results: two plans for one "
        "place would partly avert the same deaths. Real programs often deliver less than models.",
        "note",
    )
