"""Telling a table's rows of figures from its titles, notes, totals and parts."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from decide.core import InputError, snake_case, suggest
from decide.data._layout import find_layout
from decide.data._periods import is_period, month_number, qualified
from decide.data._reading import Reading
from decide.data._sheets import Sheet

TOTAL = re.compile(r"(?i)(.* )?(sub)?totals?\b.*|all( \w+)?|both( sexes)?|overall|statewide|sum|combined")
_SUBGROUP = re.compile(r"(?i)\b(age|sex|gender|race|ethnicity|intent|manner)")
_FIGURE = re.compile(r"(-?\d|[<\u2264*]).{0,20}$")
_NOTE = re.compile(r"(?i)[*\u2020#^]+ ?\w|-+ \w|(notes?|sources?|data source|data)\b[^,]*:")
NOT_A_COUNT = re.compile(r"(?i)\b(rates?|percent\w*|per \d)|%")


class Rows:
    """`rows` holds the rows of figures by their index in the sheet, each as wide as the headings."""

    def __init__(self, sheet: Sheet, options: Mapping[str, Any]) -> None:
        self.sheet, self.options, self.reading = sheet, options, Reading()
        self.top, self.layout = find_layout(sheet, options.get("columns", {}), options.get("measure"))
        self.titles = [" ".join(filter(None, row)) for row in sheet.rows[: self.top]]
        self.notes: list[str] = []
        self.rows = self._without_parts(dict(self._data_rows()))

    def cell(self, row: list[str], role: str) -> str:
        return "" if (column := self.layout.column(role)) is None else row[column]

    def _data_rows(self) -> Iterator[tuple[int, list[str]]]:
        """Rows of figures: not notes, totals, rates or repeated headings."""
        layout, sheet = self.layout, self.sheet
        width = len(layout.header)
        times = [n for role in ("year", "date", "start", "end", "month", "quarter") for n in layout.roles.get(role, ())]
        named = ("year", "place", "state", "place_code", "measure")
        labels = [n for role in named for n in layout.roles.get(role, ())[:1]]
        totals = {*times, *layout.roles.get("place", ())[:1], *layout.roles.get("place_code", ())[:1]}
        described = [n for role in ("unit", "measure") for n in layout.roles.get(role, ())]
        wanted, above = self._filters(), [""] * width
        is_dated = cache(
            lambda cell: is_period(qualified(cell)[0]) or (layout.across == "years" and bool(month_number(cell)))
        )
        for index in sheet.counted("Finding the rows", range(self.top + 1, len(sheet.rows))):
            cells = sheet.rows[index]
            row = cells + [""] * (width - len(cells))
            has_figure = any(_FIGURE.match(row[n]) for n in layout.values)
            dated = any(is_dated(row[n]) for n in times)
            if re.match(r"(?i)table \d", row[0]):
                message = "a second table begins here. Put each table in a file or sheet of its own."
                raise InputError(message, where=sheet.where(index))
            has_content = has_figure or dated or (not times and any(row[1:]))
            if cells == sheet.rows[self.top] or _NOTE.match(row[0]) or not has_content or not (dated or any(row[1:])):
                self.notes.append(" ".join(filter(None, row)))
                continue
            sheet.refuse_if_cut(index, max(layout.values) + 1)
            if len(cells) > width and (
                any(cells[width:]) or (width - 1 not in layout.values and cells[width - 1].isdigit())
            ):
                message = "there are more cells than headings. Put quotes round a cell that holds a comma."
                raise InputError(message, where=sheet.where(index))
            is_totaled = not dated and TOTAL.fullmatch(row[0]) and 0 not in labels[-1:]
            is_total = is_totaled or any(TOTAL.fullmatch(row[n]) for n in totals)
            if is_total or any(NOT_A_COUNT.search(row[n]) for n in described):
                continue
            if times and not any(row[n] for n in times):
                message = "this row has a figure but no period. Give it one, or label it Total if it is a sum."
                raise InputError(message, where=sheet.where(index))
            for n in labels:
                is_code_of_named = n in layout.roles.get("place_code", ()) and self.cell(cells + row, "place")
                if not row[n] and above[n] and not is_code_of_named:
                    heading = layout.header[n]
                    self.reading.warn(
                        "filled-down", f'Empty cells under "{heading}" are taken to repeat the one above.'
                    )
                    row[n] = above[n]
            above = row
            if all(row[n].casefold() == value.casefold() for n, value in wanted.items()):
                yield index, row

    def _filters(self) -> dict[int, str]:
        names, filters = list(map(snake_case, self.layout.header)), {}
        for heading, value in self.options.get("where", {}).items():
            if snake_case(heading) not in names:
                offer = suggest(heading, filter(None, self.layout.header))
                raise InputError(f'there is no column "{heading}". {offer}')
            filters[names.index(snake_case(heading))] = value
        return filters

    def _without_parts(self, rows: dict[int, list[str]]) -> dict[int, list[str]]:
        """Where a column such as age has rows for "All", only those: the others are parts of them."""
        for column in (*self.layout.roles.get("other", ()), *self.layout.roles.get("sum", ())):
            levels = {row[column] for row in rows.values()}
            heading = self.layout.header[column]
            if len(levels) == 1 and _SUBGROUP.search(heading) and not TOTAL.fullmatch(level := min(levels)) and level:
                self.reading.warn("subgroup", f'The rows cover only some people ("{heading}" is {level}).')
            if len(levels) > 1 and (whole := {level for level in levels if TOTAL.fullmatch(level)}):
                rows = {index: row for index, row in rows.items() if row[column] in whole}
                self.reading.warn("parts-left-out", f'Only the rows with "{min(whole)}" under "{heading}" are read.')
        return rows
