"""The blocks that a report is made of. Each is plain data, which is set alike as HTML, PDF and Word."""

import base64
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from decide.contract import Chart, Headline, Problem, Table
from decide.core import say
from decide.reports._spreadsheets import csv_bytes

Block: TypeAlias = dict[str, Any]

# Measures of DejaVu Sans and of the narrower page, A4, in points.
_LETTER, _BOLD_LETTER, _PADDING, _TEXT_WIDTH, _SIZE = 0.6, 0.69, 8, 470, 8
_DENSE_SIZE = 7
"""For a table that is mostly sentences."""
_LONGEST_WORD = 22
BREAK: Block = {"type": "break"}
"""The end of a first page, which must stand alone."""
NEW_PAGE: Block = {"type": "new-page"}
# The column that a reader most needs, which stays in view on a narrow screen. The first that a table has is taken.
_DECIDING = ("funded", "award", "deaths_averted", "mean", "total", "spend", "value")
_NAMES_ONLY = ("parameter", "threshold")


def heading(words: str, level: int = 2) -> Block:
    return {"type": "heading", "level": level, "text": words}


def text(words: str, style: str = "paragraph") -> Block:
    return {"type": style, "text": words}


def section(title: str, items: Iterable[str], style: str = "list") -> Iterator[Block]:
    """A heading and a list, or nothing if the list is empty."""
    if items := list(items):
        yield heading(title)
        yield {"type": style, "entries": items}


def headlines(entries: Iterable[Headline]) -> Block:
    return {"type": "headlines", "entries": [each._asdict() for each in entries]}


def chart(described: Chart, currency: str, lead: bool = False, is_in_memo: bool = False) -> Block:
    """It is drawn once every block is known, so that progress can be counted. `lead` is for the first page."""
    return {
        "type": "chart",
        "title": described.title,
        "alt": described.alt,
        "description": (described, currency),
        "lead": lead,
        "is_in_memo": lead or is_in_memo,
    }


def readable(shown: Table, problem: Problem) -> Table:
    """With labels in place of the names of programs and rules, and without a column that only gives such names."""
    labels = {each.name: each.label for each in problem.programs()} | {"not-scored": "Not scored"}
    kept = [n for n, name in enumerate(shown.names) if name not in _NAMES_ONLY or shown.columns[1].style != "text"]

    def cell(value: say.Cell, name: str) -> say.Cell:
        if name == "rule":
            return str(value).replace("_", " ").capitalize()
        return labels.get(str(value), value) if name == "programme" else value

    rows = tuple(tuple(cell(row[n], shown.columns[n].name) for n in kept) for row in shown.rows)
    return replace(shown, columns=tuple(shown.columns[n] for n in kept), rows=rows)


def download(source: Table) -> Block:
    link = f"data:text/csv;base64,{base64.b64encode(csv_bytes(source)).decode()}"
    return {"title": source.title, "file": f"{source.name}.csv", "link": link}


def table(
    shown: Table, currency: str, exact: Table | None = None, editable: tuple[str, ...] = (), is_dense: bool = False
) -> Block:
    """`exact` is what downloads, if that differs. Columns in `editable` can be typed over in the browser."""
    rows = shown.written(currency)
    size, widths = _widths(shown, rows, _DENSE_SIZE if is_dense else _SIZE)
    strong = [n for n, row in enumerate(rows) if row[0] in ("Total", "Total spent", "Recommended")]
    deciding = next((name for name in _DECIDING if name in shown.names), "")
    columns = [
        {"label": column.label, "numeric": column.style != "text", "width": width}
        | {"editable": column.name in editable, "deciding": column.name == deciding}
        for column, width in zip(shown.columns, widths, strict=True)
    ]
    block: Block = {"type": "table", "name": shown.name, "title": shown.title, "note": shown.note}
    block |= {"columns": columns, "rows": rows, "dividers": {str(row): words for row, words in shown.dividers}}
    return block | {"is_in_memo": False, "strong": strong, "size": size, "download": download(exact or shown)}


def _widths(shown: Table, rows: list[list[str]], largest_size: float) -> tuple[float, list[float]]:
    """A type size and column widths for the PDF, such that no number or word has to break."""
    least, wanted = [], []
    for index, column in enumerate(shown.columns):
        cells = [row[index] for row in rows] or [""]
        words = [len(word) for cell in cells for word in (cell.split() if column.style == "text" else [cell])]
        label = _BOLD_LETTER * max(map(len, column.label.split() or [""]))
        least.append(max(label, _LETTER * min(max(words, default=0), _LONGEST_WORD)))
        usual = _LETTER * np.quantile([*map(len, cells)], 0.9)
        wanted.append(max(least[-1], usual, _BOLD_LETTER * len(column.label) / 2))
    room = _TEXT_WIDTH - _PADDING * len(least)
    size = min(largest_size, room / sum(least))
    short = np.array(wanted) - least + 0.5
    widths = size * np.array(least) + (room - size * sum(least)) * short / short.sum() + _PADDING
    return float(size), widths.round(1).tolist()
