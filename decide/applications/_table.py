"""Finding the list in a file: its sheet, its row of headings, and the rows below them."""

import hashlib
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from decide.applications._headings import IGNORE, Column, columns_under, stated_meaning
from decide.core import InputError, Notice, Run, Source, located, say, snake_case, suggest
from decide.data import SIZE_LIMIT, Sheet, sheets_of
from decide.files import read_bytes

MOST_ROWS = 2_000
COLUMNS_SHEET = "Columns"
COLUMNS_HEADINGS = ("Column", "Read as")
"""A workbook that we hand back says on this sheet, under these headings, how its list was read."""
_HEADINGS_WITHIN = 30


@dataclass(frozen=True)
class ListTable:
    """`top` is the row of headings among the sheet's rows, and `body` has those below it that can be seen."""

    source: Source
    digest: str
    sheet: Sheet
    top: int
    columns: tuple[Column, ...]
    body: tuple[int, ...]
    notices: tuple[Notice, ...]

    def holding(self, meaning: str) -> list[int]:
        """The numbers of the columns with this meaning."""
        return [n for n, column in enumerate(self.columns) if column.meaning == meaning]

    def cell(self, index: int, column: int) -> str:
        row = self.sheet.rows[index]
        return row[column] if column < len(row) else ""

    def where(self, index: int, column: int | None = None) -> str:
        return self.sheet.where(index, "" if column is None else self.columns[column].heading)

    def name_of(self, index: int) -> str:
        """Words by which to find a row."""
        names = (self.cell(index, n) for meaning in ("name", "recipient") for n in self.holding(meaning))
        return next(filter(None, (*names, *self.sheet.rows[index])))


def table_in(source: Source, run: Run) -> ListTable:
    """The list, with its columns as far as they are understood. They may not be enough to read it by."""
    with located(source.path):
        content = read_bytes(source.path, SIZE_LIMIT, source.content)
        sheets = sheets_of(content, run)
        stated = _stated_meanings(source.options)
        saved = _saved_meanings(sheets)
        hidden_sheets, hidden_lines = _hidden_in(content)
        candidates = _candidates(sheets, source.options.get("sheet"), hidden_sheets)
        found = [(sheet, *_headings_of(sheet, stated, saved)) for sheet in candidates]
        sheet, top, columns = max(found, key=lambda each: _is_a_list(each[2]))
        _refuse_absent_headings(source.options.get("columns", {}), columns, sheet.where(top))

    below = [n for n in range(top + 1, len(sheet.rows)) if sheet.rows[n] != sheet.rows[top]]
    hidden = [n for n in below if sheet.lines[n] in hidden_lines.get(sheet.name, ())]
    body = tuple(sorted(set(below) - set(hidden)))
    table = ListTable(source, hashlib.sha256(content).hexdigest(), sheet, top, tuple(columns), body, ())
    other_lists = [other.name for other, _, own in found if other is not sheet and _is_a_list(own)]
    notices = tuple(_notices(table, hidden, other_lists))
    return ListTable(source, table.digest, sheet, top, table.columns, body, notices)


def _stated_meanings(options: Mapping[str, Any]) -> dict[str, str]:
    stated = {}
    for heading, meaning in options.get("columns", {}).items():
        with located(where=f'column "{heading}"'):
            stated[snake_case(heading)] = stated_meaning(meaning)
    return stated


def _saved_meanings(sheets: Sequence[Sheet]) -> dict[str, str]:
    saved = {}
    for sheet in filter(_is_our_sheet_of_columns, sheets):
        for index, (heading, meaning, *_) in enumerate(sheet.rows[1:], 1):
            if meaning:
                with located(where=sheet.where(index)):
                    saved[snake_case(heading)] = stated_meaning(meaning)
    return saved


def _is_our_sheet_of_columns(sheet: Sheet) -> bool:
    return sheet.name == COLUMNS_SHEET and tuple(sheet.rows[0][:2]) == COLUMNS_HEADINGS


def _candidates(sheets: Sequence[Sheet], named: str | None, hidden: set[str]) -> list[Sheet]:
    if named is not None and any(sheet.name for sheet in sheets):
        chosen = [sheet for sheet in sheets if sheet.name.strip().casefold() == named.casefold()]
        if not chosen:
            raise InputError(f'there is no sheet "{named}". {suggest(named, (sheet.name for sheet in sheets))}')
        return chosen
    usable = [sheet for sheet in sheets if sheet.rows and not _is_our_sheet_of_columns(sheet)]
    if not usable:
        raise InputError("the file holds no table. Give a row of headings, and a row for each application.")
    return [sheet for sheet in usable if sheet.name not in hidden] or usable


def _is_a_list(columns: Sequence[Column]) -> bool:
    has_a_name = any(column.meaning in ("recipient", "name") for column in columns)
    return has_a_name and any(column.holds_a_request for column in columns)


def _headings_of(sheet: Sheet, stated: Mapping[str, str], saved: Mapping[str, str]) -> tuple[int, list[Column]]:
    """The first row that heads a list. If none does, it is the first of the fullest rows near the top."""
    first_rows = sheet.rows[:_HEADINGS_WITHIN]
    widths = [sum(map(bool, row)) for row in first_rows]
    fullest = next(n for n, width in enumerate(widths) if width >= 0.75 * max(widths))
    for top, row in enumerate(first_rows):
        if top > fullest and any(re.fullmatch(r"\$? ?[\d,.]{5,}", cell) for cell in row):
            break
        if _is_a_list(columns := _columns(row, stated, saved)) and 3 * widths[top] >= max(widths):
            return top, columns
    return fullest, _columns(first_rows[fullest], stated, saved)


def _columns(headings: Sequence[str], stated: Mapping[str, str], saved: Mapping[str, str]) -> list[Column]:
    """What the planner states now outranks what a workbook saved."""
    if not saved:
        return columns_under(headings, stated)
    fresh = columns_under(headings, stated)
    unstated = columns_under(headings, {})
    changed = {snake_case(new.heading): new.meaning for new, old in zip(fresh, unstated, strict=True) if new != old}
    return columns_under(headings, {**saved, **changed})


def _refuse_absent_headings(stated: Mapping[str, str], columns: Sequence[Column], where: str) -> None:
    headings = [column.heading for column in columns if column.heading]
    present = set(map(snake_case, headings))
    for heading, meaning in stated.items():
        if snake_case(heading) not in present and meaning != IGNORE:
            raise InputError(f'there is no column "{heading}". {suggest(heading, headings)}', where=where)


def _hidden_in(content: bytes) -> tuple[set[str], dict[str, set[int]]]:
    """An xlsx workbook's hidden sheets, and the numbers of each sheet's hidden rows."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return set(), {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = (name for name in archive.namelist() if re.fullmatch(r"xl/(workbook|worksheets/[^/]+)\.xml", name))
        sign = rb'<row [^>]*hidden="(1|true)"|state="(hidden|veryHidden)"'
        if not any(re.search(sign, archive.read(name)) for name in parts):
            return set(), {}

    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of each feature of Excel's that it does not read.
        try:
            sheets = openpyxl.load_workbook(io.BytesIO(content)).worksheets
        except Exception:  # A damaged file can raise almost anything.
            raise InputError("this workbook cannot be read. Open it in Excel, and save it again as xlsx.") from None
    hidden_sheets = {sheet.title for sheet in sheets if sheet.sheet_state != "visible"}
    lines = {sheet.title: {n for n, row in sheet.row_dimensions.items() if row.hidden} for sheet in sheets}
    return hidden_sheets, lines


def _notices(table: ListTable, hidden: Sequence[int], other_lists: Sequence[str]) -> Iterator[Notice]:
    file = table.source.path.name
    if hidden:
        rows = say.some((f'"{table.name_of(n)}" (row {table.sheet.lines[n]})' for n in hidden), 10)
        message = f"{file}: Rows that are hidden or filtered out in the list were left out: {rows}."
        yield Notice("hidden-rows", f"{message} To count them, show them and save the workbook.")
    if other_lists:
        others = say.listing(f'"{name}"' for name in other_lists)
        message = f'{file}: The sheet "{table.sheet.name}" was read, and the list on {others} was not.'
        yield Notice("other-sheets", message)
