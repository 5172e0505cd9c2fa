"""Finding the list in a file: its sheet, its row of headings, and the rows below them."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from decide.applications._formatting import formatting_of
from decide.applications._headings import IGNORE, REQUESTS, Column, columns_under, stated_meaning
from decide.core import InputError, Notice, Run, Source, located, say, snake_case, suggest
from decide.data import SIZE_LIMIT, Sheet, sheets_of
from decide.files import read_bytes

MOST_ROWS = 2_000
COLUMNS_SHEET = "Columns"
COLUMNS_HEADINGS = ("Column", "Read as")
"""A workbook that we hand back says on this sheet, under these headings, how its list was read."""
_HEADINGS_WITHIN = 30
_POINTS = re.compile(r"1?\d?\d([.,]\d+)?")
_DOLLARS = re.compile(r"\$? ?(?!20\d\d$)[\d,.]{3,}")


@dataclass(frozen=True)
class ListTable:
    """`top` is the row of headings among the sheet's rows, and `body` has those below it that can be seen."""

    source: Source
    digest: str
    sheet: Sheet
    top: int
    columns: tuple[Column, ...]
    body: tuple[int, ...]
    struck_through: frozenset[int]
    notices: tuple[Notice, ...] = ()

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
        formatting = formatting_of(content)
        candidates = _candidates(sheets, source.options.get("sheet"), formatting.hidden_sheets)
        found = [(sheet, *_headings_of(sheet, stated, saved)) for sheet in candidates]
        sheet, top, columns = max(found, key=lambda each: _is_a_list(each[2]))
        _refuse_absent_headings(source.options.get("columns", {}), columns, sheet.where(top))

    below = [n for n in range(top + 1, len(sheet.rows)) if sheet.rows[n] != sheet.rows[top]]
    hidden = [n for n in below if sheet.lines[n] in formatting.hidden_rows.get(sheet.name, ())]
    body = tuple(sorted(set(below) - set(hidden)))
    struck = frozenset(n for n in body if sheet.lines[n] in formatting.struck_rows.get(sheet.name, ()))
    table = ListTable(source, hashlib.sha256(content).hexdigest(), sheet, top, tuple(columns), body, struck)
    other_lists = [other.name for other, _, own in found if other is not sheet and _is_a_list(own)]
    return replace(table, columns=_without_points(table), notices=tuple(_notices(table, hidden, other_lists)))


def _without_points(table: ListTable) -> tuple[Column, ...]:
    """A rubric has columns such as Budget and Total, which hold points and not dollars."""

    def holds_points(n: int) -> bool:
        cells = [cell for index in table.body if (cell := table.cell(index, n))]
        return bool(cells) and all(_POINTS.fullmatch(cell) for cell in cells)

    requests = [n for n, column in enumerate(table.columns) if column.meaning in REQUESTS]
    points = [n for n in requests if not table.columns[n].is_stated and holds_points(n)]
    columns = list(table.columns)
    for n in points if len(points) < len(requests) else ():
        is_the_score = columns[n].meaning == "total" and not table.holding("score")
        columns[n] = columns[n]._replace(meaning="score" if is_the_score else IGNORE)
    return tuple(columns)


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


def _candidates(sheets: Sequence[Sheet], named: str | None, hidden: frozenset[str]) -> list[Sheet]:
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
            if both := _with_the_row_below(sheet, top, columns):
                return top + 1, _columns(both, stated, saved)
            return top, columns
    return fullest, _columns(first_rows[fullest], stated, saved)


def _with_the_row_below(sheet: Sheet, top: int, columns: Sequence[Column]) -> list[str] | None:
    """The headings, if they take two rows, as where "Scores" stands over each reviewer's name."""
    upper = sheet.rows[top]
    lower = sheet.rows[top + 1] if top + 1 < len(sheet.rows) else []
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    naming = (pairs[n] for n, column in enumerate(columns) if column.meaning in ("recipient", "name"))
    names_nobody = all(below in ("", above) for above, below in naming)
    fills_a_gap = any(below and not above for above, below in pairs)
    if names_nobody and fills_a_gap and not any(map(_DOLLARS.fullmatch, lower)):
        return [below or above for above, below in pairs]
    return None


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
