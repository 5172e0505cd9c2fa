"""The list as a workbook to confirm and run again: every column as it came, and a drop-down of activities."""

import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from decide.applications._application import Application
from decide.applications._cells import days_in, figure_in, is_for_a_year
from decide.applications._entries import EntryReader
from decide.applications._headings import IGNORE, MEANINGS, OUR_HEADINGS, Column
from decide.applications._reader import ApplicationList
from decide.applications._table import COLUMNS_HEADINGS, COLUMNS_SHEET
from decide.core import InputError, snake_case
from decide.files import unguarded
from decide.programs.activities import OTHER, PURPOSES, Activity

RETURNED_LIST = "applications.xlsx"
_ACTIVITY = "Activity"
_AS_WRITTEN = "Activity as written"
_ACTIVITIES_SHEET = "Activities"
_HOW_TO = (
    "Choose the activity, or copy the suggestion beside it. For a mix, type shares: naloxone 30%; peer-support 70%. "
    'Choose "other" if none fits.'
)
_MONEY = ("one_time", "minimum")
_COUNTS = ("serves", "delivered")
_DATES = ("start", "end", "date")
_NARROWEST, _WIDEST, _LINE, _MOST_LINES = 12, 60, 15, 8
_STYLES: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "font_color": "white", "bg_color": "#0B5481"},
    "text": {"num_format": "@"},
    "number": {},
    "money": {"num_format": "#,##0.00"},
    "entry": {"bg_color": "#FFF9E5", "border": 1, "border_color": "#D5DAE0"},
    "suggestion": {"italic": True, "font_color": "#56606D"},
}
_Cell = tuple[str | float, str]
"""A value, with the name of its style."""


def returned_workbook(found: ApplicationList, activities: Mapping[str, Activity]) -> bytes:
    """An activity that is only suggested is left empty, so that running the workbook as it is confirms nothing."""
    import xlsxwriter

    layout = _Layout(found)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # So that equal lists give equal files.
        styles = {name: book.add_format({"text_wrap": True, "valign": "top", **own}) for name, own in _STYLES.items()}

        rows = layout.rows()
        sheet = _add_sheet(book, styles, "Applications", [column.heading for column in layout.columns], rows)
        choices = f"={_ACTIVITIES_SHEET}!$A$2:$A${len(activities) + 2}"
        drop_down = {"validate": "list", "source": choices, "show_error": False, "input_message": _HOW_TO}
        sheet.data_validation(1, layout.activity_column, len(rows), layout.activity_column, drop_down)

        headings = ("Activity", "Meaning", "Purpose", "Evidence", "For what outcome", "Graded", "Lives are estimated")
        _add_sheet(book, styles, _ACTIVITIES_SHEET, headings, _activity_rows(activities))

        readings = [[(x.heading, "text"), (x.meaning, "entry")] for x in layout.columns if x.heading]
        sheet = _add_sheet(book, styles, COLUMNS_SHEET, COLUMNS_HEADINGS, readings)
        sheet.data_validation(1, 1, len(readings), 1, {"validate": "list", "source": [*MEANINGS], "show_error": False})
    return content.getvalue()


class _Layout:
    """The list's own columns, with our three put in after those that name and describe an application."""

    def __init__(self, found: ApplicationList) -> None:
        self.found = found
        self.table = found.table
        self.cells = EntryReader(found.table)
        ours = set(map(snake_case, OUR_HEADINGS))
        self.kept = {}
        for n, column in enumerate(self.table.columns):
            if column.meaning == "activity" or snake_case(column.heading) == snake_case(_ACTIVITY):
                if own_words := self._with_its_own_words(n):
                    self.kept[n] = own_words
            elif snake_case(column.heading) not in ours:
                self.kept[n] = column

        describing = ("recipient", "name", "description", "category")
        kept = list(self.kept.values())
        self.activity_column = 1 + max(n for n, column in enumerate(kept) if column.meaning in describing)
        added = [Column(_ACTIVITY, "activity"), *(Column(heading, IGNORE) for heading in OUR_HEADINGS)]
        self.columns = [*kept[: self.activity_column], *added, *kept[self.activity_column :]]

    def _with_its_own_words(self, n: int) -> Column | None:
        """The list's column of activities gives way to ours, unless it holds words that ours would lose."""
        column = self.table.columns[n]
        is_the_same = (
            self.table.cell(index, n) in ("", each.activities.as_a_cell if each.activities.origin == "given" else "")
            for each in self.found.applications
            for index in each.rows
        )
        if column.meaning == "activity" and all(is_the_same):
            return None
        heading = column.heading
        if snake_case(heading) == snake_case(_ACTIVITY):
            is_taken = any(other.heading == _AS_WRITTEN for other in self.table.columns)
            heading = f"{_AS_WRITTEN} later" if is_taken else _AS_WRITTEN
        return Column(heading, "category" if column.meaning == "activity" else column.meaning)

    def rows(self) -> list[list[_Cell]]:
        owners = {index: each for each in self.found.applications for index in each.rows}
        rows = []
        for index in sorted(owners):
            own = [self._cell(self.table.cell(index, n), column) for n, column in self.kept.items()]
            rows.append([*own[: self.activity_column], *_our_cells(owners[index]), *own[self.activity_column :]])
        return rows

    def _cell(self, cell: str, column: Column) -> _Cell:
        """Figures and dates are written in one form, so that they read the same without the original's options."""
        is_money = column.holds_a_request or column.meaning in _MONEY
        figure = figure_in(cell, self.cells.mark) if is_money or column.meaning in _COUNTS else None
        if figure is not None:
            if is_money and is_for_a_year(cell):
                return f"{figure:.2f} a year", "text"
            return figure, "money" if is_money else "number"
        if column.meaning in _DATES:
            with suppress(InputError):
                days = days_in(cell, self.cells.day_first)
                return (str(days.first) if days.first == days.last else cell), "text"
        is_a_plain_number = re.fullmatch(r"(0|[1-9]\d{0,11})(\.\d+)?", cell)
        if is_a_plain_number and column.meaning in ("score", "reviewer", "years", "months", IGNORE):
            return float(cell), "number"
        return unguarded(cell), "text"


def _our_cells(application: Application) -> list[_Cell]:
    activities = application.activities
    if activities.origin == "given":
        return [(activities.as_a_cell, "entry"), ("", "suggestion"), ("", "suggestion")]
    suggested = activities.as_a_cell or "not sure"
    return [("", "entry"), (suggested, "suggestion"), (", ".join(activities.others), "suggestion")]


def _activity_rows(activities: Mapping[str, Activity]) -> list[list[_Cell]]:
    rows = [
        (x.name, x.label, PURPOSES[x.purpose], x.grade, x.outcome, x.graded_by, "yes" if x.program else "no")
        for x in activities.values()
    ]
    rows.append((OTHER, "None of these", "", "", "", "", "no"))
    return [[(cell, "text") for cell in row] for row in rows]


def _add_sheet(
    book: Any, styles: Mapping[str, Any], name: str, headings: Sequence[str], rows: Sequence[Sequence[_Cell]]
) -> Any:
    sheet = book.add_worksheet(name)
    widths = []
    for n, heading in enumerate(headings):
        longest = max((len(str(row[n][0])) for row in rows), default=0)
        least = 28 if heading == _ACTIVITY else _NARROWEST
        widths.append(min(max(longest, len(heading), least), _WIDEST) + 2)
        sheet.set_column(n, n, widths[-1])
        sheet.write_string(0, n, heading, styles["heading"])
    for number, row in enumerate(rows, 1):
        lines = 1
        for n, (value, style) in enumerate(row):
            if not isinstance(value, str):
                sheet.write_number(number, n, value, styles[style])
            elif value:
                sheet.write_string(number, n, value, styles[style])
                if len(value) > widths[n]:
                    lines = max(lines, len(textwrap.wrap(value, widths[n])))
            else:
                sheet.write_blank(number, n, None, styles[style])
        sheet.set_row(number, _LINE * min(lines, _MOST_LINES))
    sheet.freeze_panes(1, 1)
    return sheet
