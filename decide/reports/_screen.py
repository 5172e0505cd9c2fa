"""Parts of the memo as pieces of HTML, for a page that is redrawn as its inputs change."""

import base64
from collections.abc import Iterable
from pathlib import Path

from decide.contract import Chart, Decision, Findings, Table
from decide.core import Notice, Run
from decide.decisions import SideBySide
from decide.reports._blocks import Block, chart, heading, headlines, list_section, text, under_heading
from decide.reports._cautions import ONLY_AN_ESTIMATE, cautions_of, for_a_board
from decide.reports._comparison import comparison_body
from decide.reports._figures import svg
from decide.reports._memo import Memo
from decide.reports._memo_forms import memo_for
from decide.reports._pictures import Picture, picture_of
from decide.reports._table_blocks import table_block

STYLE_SHEET = Path(__file__).parent / "templates" / "report.css"
_ROOM_FOR_EVERY_ROW = 5_000
_MOST_CHARTS_OF_A_FIT = 4
_ANY_CURRENCY = "USD"  # For charts and tables that have no money in them.


class Screen:
    """Sets parts of a memo for a page. Each method returns pieces of HTML by the names of their places in the page.

    Charts are pictures, so the page needs no inline style.

    Args:
        is_narrow: Whether to draw charts at the width of a phone.
    """

    def __init__(self, is_narrow: bool = False) -> None:
        self.is_narrow = is_narrow

    def plan(self, decision: Decision) -> dict[str, str]:
        """Return `headlines`, `advice`, `charts`, `years`, `cautions` and `money`. A quick solve has all of these."""
        memo = memo_for(decision, _ROOM_FOR_EVERY_ROW)
        findings = decision.findings

        estimate = ONLY_AN_ESTIMATE if memo.has_an_estimate else ""
        small_print = f"{estimate} {memo.basis()} {findings.left_out}".strip()
        advice = [text(findings.recommendation, "lead")]
        if not findings.is_advice:
            advice += memo.paper_terms()
        return self._html(
            headlines=[headlines(findings.headlines)] if findings.headlines else [],
            advice=advice,
            charts=[chart(described, memo.currency) for described in memo.charts],
            years=_table_if_any(memo, memo.table_by_year) if findings.is_advice else [],
            cautions=[*_cautions(memo.cautions.urgent), text(small_print, "note")],
            money=memo.money_on_screen(),
        )

    def around_the_plan(self, decision: Decision) -> dict[str, str]:
        """Return `more`, which is the rest of the memo, and `details`: the other cautions and every table."""
        memo = memo_for(decision, _ROOM_FOR_EVERY_ROW)
        findings = decision.findings

        more = []
        if findings.is_advice:
            more += under_heading("What a larger budget would add", _table_if_any(memo, "ladder"))
            more += list_section("About this plan", findings.remarks)
            more += memo.more_on_screen()

        details = list_section("Other cautions", map(for_a_board, memo.cautions.others))
        for table in findings.tables:
            if table.rows and not table.detail:
                details.append(memo.table_block(table, is_in_memo=False))
        return self._html(more=more, details=details)

    def memo(self, decision: Decision, run: Run) -> dict[str, str]:
        """Return `pages`, which are pictures of the memo's PDF, and `memo`, which is the same as text."""
        from decide.reports._documents import Documents
        from decide.reports._render import fragment, page_pictures

        document = Documents([decision], "letter", run).memo()
        pictures = page_pictures(document)
        pages = []
        for number, picture in enumerate(pictures, start=1):
            alt = f"Page {number} of {len(pictures)} of the memo. Its text follows the pages."
            pages.append(f'<img alt="{alt}" src="data:image/png;base64,{base64.b64encode(picture).decode()}">')

        (blocks,) = document["parts"]
        words = [_in_words(block) for block in blocks if block["type"] != "slider"]
        return {"pages": "".join(pages), "memo": fragment(words, key="memo")}

    def deaths(
        self, notices: Iterable[Notice], charts: Iterable[Chart], summary: Table, *figures: Table
    ) -> dict[str, str]:
        """Return a place's data: `caveats`, the charts as `trend`, the summary as `deaths`, and all the `figures`."""
        return self._html(
            caveats=_cautions(notices),
            trend=[chart(described, _ANY_CURRENCY) for described in charts],
            deaths=[table_block(summary, _ANY_CURRENCY)],
            figures=[table_block(table, _ANY_CURRENCY) for table in figures],
        )

    def fit(self, fit: Findings, currency: str, known: Iterable[Notice]) -> dict[str, str]:
        """Return `fit`, which describes a calibration, without the warnings that are `known` already."""
        already_said = {for_a_board(notice) for notice in known}
        new_warnings = [notice for notice in fit.warnings if for_a_board(notice) not in already_said]
        charts = [chart(described, currency) for described in fit.charts[:_MOST_CHARTS_OF_A_FIT]]
        return self._html(fit=[heading(fit.question), text(fit.recommendation), *_cautions(new_warnings), *charts])

    def comparison(self, compared: SideBySide) -> dict[str, str]:
        """Return `comparison`, which is the page of scenarios without its masthead."""
        return self._html(comparison=comparison_body(compared))

    def pictures(self, charts: Iterable[Chart], currency: str) -> dict[str, Picture]:
        """Return each chart by its name, as plain data that a page draws with `pictures.js`."""
        return {described.name: picture_of(described, currency) for described in charts}

    def cautions(self, decision: Decision) -> list[str]:
        """Return the cautions of a memo's first page as plain sentences, with the gravest first."""
        return list(dict.fromkeys(map(for_a_board, cautions_of(decision).urgent)))

    def _html(self, **parts: Iterable[Block]) -> dict[str, str]:
        from decide.reports._render import fragment

        pieces = {}
        for name, blocks in parts.items():
            drawn = [self._as_picture(block) if block["type"] == "chart" else block for block in blocks]
            pieces[name] = fragment(drawn, key=name)
        return pieces

    def _as_picture(self, block: Block) -> Block:
        drawing = svg(block["undrawn"], block["currency"], key="figure", narrow=self.is_narrow)
        return block | {"type": "picture", "svg": base64.b64encode(drawing.encode()).decode()}


def _in_words(block: Block) -> Block:
    """Return a block for reading only, under the headings of the page that shows it. A chart becomes its words."""
    if block["type"] == "chart":
        return text(f"Chart: {block['title']}. {block['alt']}", "note")
    if block["type"] == "heading":
        return block | {"level": block["level"] + 2}
    if block["type"] == "table":
        return block | {"columns": [{**column, "editable": False} for column in block["columns"]]}
    return block


def _table_if_any(memo: Memo, name: str) -> list[Block]:
    if name not in memo.tables:
        return []
    return [memo.table_block(memo.tables[name])]


def _cautions(notices: Iterable[Notice]) -> list[Block]:
    messages = dict.fromkeys(map(for_a_board, notices))
    return [text(message, "warning") for message in messages]
