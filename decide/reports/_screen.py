"""Parts of the memo as pieces of HTML, for a page that is redrawn as its inputs change."""

import base64
from collections.abc import Iterable, Iterator
from pathlib import Path

from decide.contract import Chart, Decision, Findings, Table
from decide.core import Notice
from decide.decisions import SideBySide
from decide.reports._blocks import Block, chart, heading, headlines, section, table, text
from decide.reports._cautions import ONLY_AN_ESTIMATE, for_a_board
from decide.reports._comparison import comparison
from decide.reports._memo import Memo

STYLE_SHEET = Path(__file__).parent / "templates" / "report.css"
_EVERY_ROW = 5_000
_MASTHEAD = ("logo", "kicker", "parties")


class Screen:
    """Each method gives HTML by the name of its part. Charts are pictures, so the page needs no inline style."""

    def __init__(self, is_narrow: bool = False) -> None:
        self.is_narrow = is_narrow

    def _html(self, **parts: Iterable[Block]) -> dict[str, str]:
        from decide.reports._render import fragment

        return {name: fragment([*map(self._drawn, blocks)], name) for name, blocks in parts.items()}

    def _drawn(self, block: Block) -> Block:
        from decide.reports._figures import svg

        if "description" not in block:
            return block
        drawing = svg(block["description"][0], block["description"][1], "figure", self.is_narrow)
        return block | {"type": "picture", "svg": base64.b64encode(drawing.encode()).decode()}

    def plan(self, decision: Decision) -> dict[str, str]:
        """What a quick solve gives too."""
        memo, found = Memo(decision, _EVERY_ROW), decision.findings
        money = list(memo.money()) if found.is_advice and not found.own_memo else []
        by_year = "cash" if found.own_memo else "by_year"
        estimate = ONLY_AN_ESTIMATE if memo.has_an_estimate else ""
        return self._html(
            headlines=[headlines(found.headlines)] * bool(found.headlines),
            advice=[text(found.recommendation, "lead")],
            charts=(chart(each, memo.currency) for each in memo.charts),
            years=(memo.table(each) for each in found.tables if each.name == by_year and found.is_advice),
            cautions=[*_cautions(memo.urgent), text(f"{estimate} {memo.basis()} {found.left_out}".strip(), "note")],
            money=(x for x in money if x["type"] != "chart" and x.get("name") != "verdicts" and len(money) > 1),
        )

    def around_the_plan(self, decision: Decision) -> dict[str, str]:
        memo, found = Memo(decision, _EVERY_ROW), decision.findings
        ladder = [each for each in found.tables if each.name == "ladder"]
        more = [
            *[heading("What a larger budget would add"), *map(memo.table, ladder)] * bool(ladder),
            *section("About this plan", found.remarks),
            *(memo.sections(found.own_memo.sections[1:]) if found.own_memo else memo.other_plans()),
        ]
        return self._html(
            more=more * found.is_advice,
            details=[
                *section("Other cautions", map(for_a_board, memo.other_cautions)),
                *(memo.table(each) | {"is_in_memo": False} for each in found.tables if each.rows and not each.detail),
            ],
        )

    def deaths(self, notices: Iterable[Notice], charts: Iterable[Chart], *tables: Table) -> dict[str, str]:
        """The first table is a summary of the others."""
        first, *others = (table(each, "USD") for each in tables)
        return self._html(
            caveats=_cautions(notices), trend=(chart(each, "USD") for each in charts), deaths=[first], figures=others
        )

    def fit(self, fit: Findings, currency: str, known: Iterable[Notice]) -> dict[str, str]:
        """Without the warnings that are `known` already."""
        said = {for_a_board(each) for each in known}
        blocks = [heading(fit.question), text(fit.recommendation)]
        blocks += _cautions(each for each in fit.warnings if for_a_board(each) not in said)
        return self._html(fit=[*blocks, *(chart(each, currency) for each in fit.charts[:4])])

    def comparison(self, found: SideBySide) -> dict[str, str]:
        return self._html(
            comparison=(x for x in comparison(found) if x["type"] not in _MASTHEAD and x.get("level") != 1)
        )


def _cautions(notices: Iterable[Notice]) -> Iterator[Block]:
    return (text(words, "warning") for words in dict.fromkeys(map(for_a_board, notices)))
