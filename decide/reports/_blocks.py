"""The blocks that a report is made of. Each is plain data, which is set alike as HTML, PDF and Word.

A block is a dict whose `type` says what it is. The templates `blocks.html` and `report.typ`, and `_word.py`, each have
a case for every type. Tables are made in `_table_blocks.py`.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias, TypedDict

from decide.contract import Chart, Headline, RankedBars, TornadoChart

Block: TypeAlias = dict[str, Any]

NEW_PAGE: Block = {"type": "new-page"}

# How wide a chart is set on paper, in inches.
_USUAL_CHART = 4.9
_LEAD_CHART = 5.3
_CHART_OF_WORDS = 6.2


class Document(TypedDict):
    """A memo, an appendix or the like, ready to be set. Each of its `parts` begins a new page."""

    title: str
    author: str
    date: str
    footer: str
    paper: str
    parts: list[list[Block]]


def end_of_first_page(*, is_firm: bool) -> Block:
    """Return the end of a first page, which must stand alone. Word starts a new page there only if it `is_firm`."""
    return {"type": "break", "is_firm": is_firm}


def heading(words: str, level: int = 2) -> Block:
    return {"type": "heading", "level": level, "text": words}


def text(words: str, style: str = "paragraph") -> Block:
    """Return a paragraph. The other styles are kicker, lead, warning, aside, note and signatures."""
    return {"type": style, "text": words}


def item_list(items: Iterable[str], style: str = "list") -> Block:
    """Return a list with bullets. The styles "clauses" and "references" are numbered."""
    return {"type": style, "entries": list(items)}


def under_heading(title: str, blocks: Iterable[Block]) -> list[Block]:
    """Return a heading and then the blocks, or nothing if there are no blocks."""
    content = list(blocks)
    if not content:
        return []
    return [heading(title), *content]


def list_section(title: str, items: Iterable[str], style: str = "list") -> list[Block]:
    """Return a heading and a list, or nothing if the list is empty."""
    entries = list(items)
    if not entries:
        return []
    return [heading(title), item_list(entries, style)]


def headlines(entries: Iterable[Headline]) -> Block:
    return {"type": "headlines", "entries": [headline._asdict() for headline in entries]}


def chart(described: Chart, currency: str, *, lead: bool = False, is_in_memo: bool = False) -> Block:
    """Return a chart that is yet to be drawn. All are drawn once every block is known, so progress can be counted.

    Args:
        described: What the chart shows.
        currency: The code of the currency in which money is labeled.
        lead: Whether it is the chart on the first page, which is set larger.
        is_in_memo: Whether it is in the memo, where a narrow copy is also drawn for phones.
    """
    return {
        "type": "chart",
        "title": described.title,
        "has_caption": True,
        "alt": described.alt,
        "undrawn": described,
        "currency": currency,
        "lead": lead,
        "width": _width_on_paper(described, lead=lead),
        "is_in_memo": lead or is_in_memo,
    }


def _width_on_paper(described: Chart, *, lead: bool) -> float:
    if isinstance(described, RankedBars | TornadoChart):
        return _CHART_OF_WORDS
    return _LEAD_CHART if lead else _USUAL_CHART
