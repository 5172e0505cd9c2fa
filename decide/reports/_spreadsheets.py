"""Tables as an xlsx file, with exact values. Text stays text, so nothing in it can start a formula."""

import io
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple, TypeAlias

from decide.contract import Column, Table
from decide.core import say

_NUMBER_FORMATS = {
    "money": "#,##0",
    "large-money": "#,##0",
    "exact-money": "#,##0.00",
    "whole": "#,##0",
    "about": "#,##0",
    "count": "#,##0.0",
    "percent": "0.00%",
    "chance": "0%",
    "share": "0%",
    "change": "+0%;-0%;0%",
}
_WORD_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": "#0B5481"},
    "lead": {"font_size": 12, "bg_color": "#EEF4F8"},
    "text": {},
}
_CAPTION = {"bold": True, "font_size": 12}
_COLUMN_HEADING = {"bold": True, "bottom": 1}

# The overview. Widths are in letters, and sizes and heights in points.
_FIRST_COLUMN_WIDTH = 42
_OTHER_COLUMN_WIDTH = 24
_LAST_COLUMN = 8
_LAST_COLUMN_OF_WORDS = 4
_MARGIN_OF_A_CELL = 3
_LINE_HEIGHT = 15
_USUAL_TYPE_SIZE = 11
_LINE_SPACING = 1.45
_LETTERS_ON_A_LINE_AT_SIZE_ONE = 1300

# The sheet of one table.
_NARROWEST_COLUMN = 12
_WIDEST_COLUMN = 80
_ROWS_MEASURED = 500
_LONGEST_LABEL = 200


class Words(NamedTuple):
    """A paragraph on the overview."""

    text: str
    style: Literal["title", "lead", "text"] = "text"


Line: TypeAlias = Words | Table


def spreadsheet(sheets: Mapping[str, Table], overview: Sequence[Line]) -> bytes:
    """Return a file with a sheet for each table, by its name, and last the overview, on which the file opens."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # So that equal results give equal files.
        for name, table in sheets.items():
            _add_table_sheet(book, name, table)
        _Overview(book).write(overview, sheets)
    return content.getvalue()


def _add_table_sheet(book: Any, name: str, table: Table) -> None:
    sheet = book.add_worksheet(name)
    for index, column in enumerate(table.columns):
        values = [row[index] for row in table.rows]
        texts = [value for value in values[:_ROWS_MEASURED] if isinstance(value, str)]
        longest = max(map(len, texts), default=0)
        width = min(max(longest, len(column.label), _NARROWEST_COLUMN), _WIDEST_COLUMN)
        style = book.add_format({"num_format": _number_format(column), "text_wrap": longest > _WIDEST_COLUMN})
        sheet.set_column(index, index, width + 2, style)

        # The heading's cell holds the name that programs read. Its format shows people the label in place of that.
        label = column.label.replace('"', "'")[:_LONGEST_LABEL]
        shows_label = book.add_format({**_COLUMN_HEADING, "num_format": f'0;0;0;"{label}"'})
        sheet.write_string(0, index, column.name, shows_label)
        _write_down(sheet, values, top=1, column=index)
    sheet.freeze_panes(1, 0)


def _number_format(column: Column) -> str:
    return _NUMBER_FORMATS.get(column.style, "General")


def _write_down(sheet: Any, values: Iterable[say.Cell], *, top: int, column: int, style: Any = None) -> None:
    for row, value in enumerate(values, top):
        if isinstance(value, str):
            sheet.write_string(row, column, value, style)
        elif value is not None:
            sheet.write(row, column, value, style)


class _Overview:
    """Writes the sheet for people, from the top down.

    Each row is given its height, since not every spreadsheet program fits rows to wrapped text.
    """

    def __init__(self, book: Any) -> None:
        self._book = book
        self._sheet = book.add_worksheet("Overview")
        self._next_row = 0

    def write(self, lines: Iterable[Line], other_sheets: Mapping[str, Table]) -> None:
        sheet = self._sheet
        sheet.set_column(0, 0, _FIRST_COLUMN_WIDTH)
        sheet.set_column(1, _LAST_COLUMN, _OTHER_COLUMN_WIDTH)
        sheet.set_landscape()
        sheet.fit_to_pages(width=1, height=0)
        sheet.hide_gridlines(2)  # Both on screen and in print.

        for line in lines:
            if isinstance(line, Table):
                self._add_table(line)
            else:
                self._add_words(line)
        self._add_links(other_sheets)
        sheet.activate()
        sheet.set_first_sheet()

    def _add_words(self, words: Words) -> None:
        row = self._next_row
        look = _WORD_STYLES[words.style]
        style = self._book.add_format({"text_wrap": True, "valign": "top", **look})
        self._sheet.merge_range(row, 0, row, _LAST_COLUMN_OF_WORDS, "", style)
        self._sheet.write_string(row, 0, words.text, style)

        type_size = look.get("font_size", _USUAL_TYPE_SIZE)
        lines = 1 + len(words.text) * type_size // _LETTERS_ON_A_LINE_AT_SIZE_ONE
        self._sheet.set_row(row, _LINE_SPACING * type_size * lines)
        self._next_row += 1

    def _add_caption(self, words: str) -> None:
        """Write a caption below an empty row."""
        self._sheet.write_string(self._next_row + 1, 0, words, self._book.add_format(_CAPTION))
        self._next_row += 2

    def _add_table(self, table: Table) -> None:
        self._add_caption(table.title)
        for index in range(len(table.columns)):
            self._write_column(table, index)

        labels = [column.label for column in table.columns]
        for cells in (labels, *table.rows):
            self._sheet.set_row(self._next_row, _LINE_HEIGHT * _lines_needed(cells))
            self._next_row += 1
        self._next_row += 1

    def _write_column(self, table: Table, index: int) -> None:
        column = table.columns[index]
        look: dict[str, Any] = {"text_wrap": True, "align": "right"}
        if column.style == "text":
            look |= {"align": "left", "indent": 1 if index else 0}
        heading_style = self._book.add_format({**look, **_COLUMN_HEADING})
        style = self._book.add_format({**look, "valign": "top", "num_format": _number_format(column)})

        values = [_yes_or_no_in_words(row[index]) for row in table.rows]
        self._sheet.write_string(self._next_row, index, column.label, heading_style)
        _write_down(self._sheet, values, top=self._next_row + 1, column=index, style=style)

    def _add_links(self, sheets: Mapping[str, Table]) -> None:
        self._add_caption("The other sheets")
        for name, table in sheets.items():
            self._sheet.write_url(self._next_row, 0, f"internal:'{name}'!A1", string=name)
            self._sheet.write_string(self._next_row, 1, table.title)
            self._next_row += 1


def _yes_or_no_in_words(value: say.Cell) -> say.Cell:
    return say.cell(value, "text") if isinstance(value, bool) else value


def _lines_needed(cells: Sequence[say.Cell]) -> int:
    most_lines = 1
    for index, cell in enumerate(cells):
        width = _OTHER_COLUMN_WIDTH if index else _FIRST_COLUMN_WIDTH
        lines = textwrap.wrap(str(cell), width - _MARGIN_OF_A_CELL)
        most_lines = max(most_lines, len(lines))
    return most_lines
