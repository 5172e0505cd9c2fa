"""A table as a block of a report: its cells written out, its widths in print, and its exact values to download."""

import base64
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decide.contract import OWN_PLAN, RECOMMENDED, Column, Table
from decide.core import Array
from decide.reports._blocks import Block
from decide.reports._tables import csv_bytes, without_empty_columns

_STRONG_ROWS = ("Total", "Total spent", RECOMMENDED, OWN_PLAN)
"""A row that begins with one of these is shaded."""
_DECIDING_COLUMNS = ("verdict", "award", "deaths_averted", "mean", "total", "spend", "value")
"""The first of these that a table has is the one a reader most needs, and it stays in view on a narrow screen."""

# The average width of a letter of DejaVu Sans, as a share of the size of the type.
_LETTER = 0.6
_BOLD_LETTER = 0.69

# In points. The width of the text is that of A4, the narrower paper.
_TEXT_WIDTH = 470
_CELL_PADDING = 8
_TYPE_SIZE = 8
_DENSE_TYPE_SIZE = 7
_MOST_BESIDE_A_REASON = 150

_LONGEST_UNBROKEN_WORD = 22
_SHARE_OF_CELLS_ON_ONE_LINE = 0.9
_WRAPS_ABOVE = 1.3  # What a column wants, against what it has.
_WIDTHS_TRIED = 30
_ROWS_MEASURED = 30


class _Need(NamedTuple):
    """The width of a column in type of size 1: the `least` at which no word breaks, and the `wanted` width."""

    least: float
    wanted: float


class _Layout(NamedTuple):
    type_size: float
    widths: list[float]


def download(table: Table) -> Block:
    """Return a link that holds the whole table as a CSV file."""
    content = base64.b64encode(csv_bytes(table)).decode()
    return {"title": table.title, "file": f"{table.name}.csv", "link": f"data:text/csv;base64,{content}"}


def table_block(
    table: Table,
    currency: str,
    *,
    exact: Table | None = None,
    editable: Sequence[str] = (),
    is_dense: bool = False,
    is_in_memo: bool = False,
) -> Block:
    """Return the block that shows a table. A column with nothing in it is not shown, but stays in the download.

    Args:
        table: The table as a reader should see it.
        currency: The code of the currency in which money is written.
        exact: The table to download, if that is not the one shown.
        editable: The names of the columns that can be typed over in a browser.
        is_dense: Whether to use smaller type, which suits a table that is mostly sentences.
        is_in_memo: Whether it is in the memo, where a phone shows each row as a card.
    """
    shown = without_empty_columns(table)
    rows = shown.written(currency)
    layout = _layout(shown.columns, rows, largest_type=_DENSE_TYPE_SIZE if is_dense else _TYPE_SIZE)
    deciding = next((name for name in _DECIDING_COLUMNS if name in shown.names), None)

    columns = [
        {
            "label": column.label,
            "numeric": column.style != "text",
            "width": width,
            "editable": column.name in editable,
            "deciding": column.name == deciding,
        }
        for column, width in zip(shown.columns, layout.widths, strict=True)
    ]
    return {
        "type": "table",
        "name": table.name,
        "title": table.title,
        "note": table.note,
        "columns": columns,
        "rows": rows,
        "dividers": {str(before_row): words for before_row, words in table.dividers},
        "is_in_memo": is_in_memo,
        "strong": [number for number, row in enumerate(rows) if row[0] in _STRONG_ROWS],
        "size": layout.type_size,
        "reasons_below": _with_reasons_below(shown, rows, layout.type_size) if is_in_memo else None,
        "download": download(exact or table),
    }


def _with_reasons_below(table: Table, rows: Sequence[Sequence[str]], type_size: float) -> Block | None:
    """Return how the PDF sets a list of applications: each reason has a line of its own, under the rest of its row.

    In a narrow column of their own, long reasons would make the list half as long again.
    """
    if table.name != "verdicts" or "reason" not in table.names[1:]:
        return None

    reason = table.names.index("reason")
    kept = [index for index in range(len(table.columns)) if index != reason]
    upper_rows = [[row[index] for index in kept] for row in rows]
    layout = _layout([table.columns[index] for index in kept], upper_rows, largest_type=type_size)

    # One column stands beside both lines: the last if it is words, such as the evidence, and otherwise the first.
    beside = len(kept) - 1 if table.columns[kept[-1]].style == "text" else 0
    widths = np.array(layout.widths)
    if beside > 0:
        excess = max(widths[beside] - _MOST_BESIDE_A_REASON, 0)
        widths[beside] -= excess
        widths[0] += excess
    return {"column": reason, "beside": beside, "rows": upper_rows, "widths": widths.tolist()}


def _layout(columns: Sequence[Column], rows: Sequence[Sequence[str]], *, largest_type: float) -> _Layout:
    """Return a size of type and the widths of the columns for print, such that no number or word has to break."""
    needs = []
    for index, column in enumerate(columns):
        cells = [row[index] for row in rows]
        needs.append(_need(column, cells or [""]))
    least = [need.least for need in needs]
    wanted = [need.wanted for need in needs]

    room = _TEXT_WIDTH - _CELL_PADDING * len(columns)
    type_size = min(largest_type, room / sum(least))

    # The room to spare is shared by how much more each column wants, and every column gets a little.
    spare_room = room - type_size * sum(least)
    claims = np.array(wanted) - least + 0.5
    widths = type_size * np.array(least) + spare_room * claims / claims.sum() + _CELL_PADDING
    widths = _with_fewest_lines(widths, needs, rows, type_size)
    return _Layout(float(type_size), widths.round(1).tolist())


def _with_fewest_lines(widths: Array, needs: Sequence[_Need], rows: Sequence[Sequence[str]], type_size: float) -> Array:
    """Shift width between two columns that both wrap, so that the table is as short as it can be."""
    wanted = type_size * np.array([need.wanted for need in needs]) + _CELL_PADDING
    wrapping = np.flatnonzero(wanted > _WRAPS_ABOVE * widths)
    if len(wrapping) != 2:
        return widths

    first, second = map(int, wrapping)
    both = widths[first] + widths[second]
    narrowest = type_size * needs[first].least + _CELL_PADDING
    widest = both - type_size * needs[second].least - _CELL_PADDING
    trials = np.array([widths[first], *np.linspace(narrowest, widest, _WIDTHS_TRIED)])

    def lines(cell: str, column_widths: Array) -> Array:
        letters = (column_widths - _CELL_PADDING) / (_LETTER * type_size)
        count = np.zeros(len(column_widths))
        for line in cell.split("\n"):
            count += np.ceil(max(len(line), 1) / letters)
        return count

    heights = np.zeros(len(trials))
    for row in rows[:_ROWS_MEASURED]:
        heights += np.maximum(lines(row[first], trials), lines(row[second], both - trials))

    shifted = widths.copy()
    shifted[first] = trials[heights.argmin()]
    shifted[second] = both - shifted[first]
    return shifted


def _need(column: Column, cells: Sequence[str]) -> _Need:
    # Text may break between words, but a figure such as "$2 million" stays whole.
    unbroken = " ".join(cells).split() if column.style == "text" else cells
    longest_in_cells = min(_longest(unbroken), _LONGEST_UNBROKEN_WORD)
    longest_in_label = _longest(column.label.split())
    least = max(_BOLD_LETTER * longest_in_label, _LETTER * longest_in_cells)

    usual_cell = _LETTER * np.quantile([len(cell) for cell in cells], _SHARE_OF_CELLS_ON_ONE_LINE)
    label_on_two_lines = _BOLD_LETTER * len(column.label) / 2
    return _Need(least, wanted=max(least, usual_cell, label_on_two_lines))


def _longest(words: Sequence[str]) -> int:
    return max(map(len, words), default=0)
