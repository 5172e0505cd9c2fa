"""One row of a list, with each cell read and checked."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from decide.applications import _cells as cells
from decide.applications._application import as_money
from decide.applications._cells import Term
from decide.applications._headings import REQUESTS
from decide.applications._table import ListTable
from decide.core import InputError, located, read, snake_case
from decide.files import unguarded

T = TypeVar("T")
_FEWEST_MONTHS = 6
_DITTO = ('"', "''", "\u201d", "\u3003", "ditto", "same", "same as above", "as above")


@dataclass(frozen=True, kw_only=True)
class Entry:
    """`basis` says what `cents` covers: "total", "yearly", or "amount" if the list does not say."""

    index: int
    recipient: str
    name: str
    description: str
    area: str
    code: str
    activity: str
    categories: dict[str, str]
    cents: int
    basis: str
    by_year: dict[int, int]
    """The request for each year of the term, from 0, if the list has a column for each."""
    term: Term
    one_time: int
    minimum: int | None
    minimum_share: float | None
    serves: float | None
    delivered: float | None
    score: float | None
    must_fund: bool

    @property
    def category(self) -> str:
        return "; ".join(filter(None, self.categories.values()))


class EntryReader:
    def __init__(self, table: ListTable) -> None:
        self.table = table
        self._columns = {column.meaning: table.holding(column.meaning) for column in table.columns}
        self._years = {column.year_number - 1: n for n, column in enumerate(table.columns) if column.year_number}
        self.request_column = next((n for n, x in enumerate(table.columns) if x.meaning in REQUESTS), None)

        options = table.source.options
        figures = self._cells_under(*REQUESTS, "one_time", "minimum", "serves", "delivered")
        figures += [table.cell(index, n) for index in table.body for n in self._years.values()]
        self.mark = cells.mark_of(figures, table.sheet.delimiter, options.get("decimal"))
        dates = self._cells_under("start", "end", "date", "years")
        self.day_first = cells.is_day_first(dates, options.get("date_order"))

    def _cells_under(self, *meanings: str) -> list[str]:
        columns = [n for meaning in meanings for n in self._columns.get(meaning, ())]
        return [self.table.cell(index, n) for index in self.table.body for n in columns]

    def _read(self, index: int, column: int | None, reader: Callable[[str], T]) -> T:
        """A column that the list lacks is read as an empty cell."""
        if column is None:
            return reader("")
        try:
            return reader(self.table.cell(index, column))
        except InputError:
            with located(where=self.table.where(index, column)):
                raise

    def _under(self, index: int, meaning: str, reader: Callable[[str], T]) -> T:
        return self._read(index, next(iter(self._columns.get(meaning, ())), None), reader)

    def _texts(self, index: int, meaning: str) -> dict[str, str]:
        columns = self._columns.get(meaning, ())
        return {self.table.columns[n].heading: self._read(index, n, _text) for n in columns}

    def entry(self, index: int, score: float | None) -> Entry:
        recipient = self._recipient(index)
        name = self._under(index, "name", _text)
        if not (recipient or name):
            column = (self._columns.get("recipient") or self._columns["name"])[0]
            raise InputError("the application has no name. Give it one.", where=self.table.where(index, column))

        by_year = {year: self._read(index, n, self._optional_cents) or 0 for year, n in self._years.items()}
        cents, basis = self._request(index, by_year)
        minimum_share = self._under(index, "minimum", _share_or_none)
        return Entry(
            index=index,
            recipient=recipient,
            name=name,
            description=" ".join(self._texts(index, "description").values()).strip(),
            area=self._under(index, "area", _text),
            code=self._under(index, "code", _text),
            activity=self._under(index, "activity", _text_unless_blank),
            categories={x: _text_unless_blank(cell) for x, cell in self._texts(index, "category").items()},
            cents=cents,
            basis=basis,
            by_year={year: own for year, own in sorted(by_year.items()) if own},
            term=self._term(index),
            one_time=self._under(index, "one_time", lambda cell: self._one_time(cell, cents, basis)),
            minimum=None if minimum_share else self._under(index, "minimum", self._optional_cents),
            minimum_share=minimum_share,
            serves=self._under(index, "serves", self._units),
            delivered=self._under(index, "delivered", self._units),
            score=score,
            must_fund=self._under(index, "must_fund", cells.is_yes),
        )

    def _recipient(self, index: int) -> str:
        """A ditto mark stands for the name above it."""
        while (recipient := self._under(index, "recipient", _text)).lower() in _DITTO and index > self.table.top + 1:
            index -= 1
        return recipient

    def _optional_cents(self, cell: str) -> int | None:
        return cells.optional_cents_in(cell, self.mark)

    def _units(self, cell: str) -> float | None:
        return cells.units_in(cell, self.mark)

    def _one_time(self, cell: str, request: int, basis: str) -> int:
        """A mark in this column says that the whole request is paid once."""
        if cell.lower() in ("yes", "y", "x", "true") and basis != "yearly":
            return request
        return 0 if cell.lower() in ("n", "false") else self._optional_cents(cell) or 0

    def _request(self, index: int, by_year: dict[int, int]) -> tuple[int, str]:
        column = self.request_column
        if any(by_year.values()) or column is None:
            self._check_sum_of_years(index, sum(by_year.values()))
            return sum(by_year.values()), "total"
        cents = self._read(index, column, lambda cell: cells.cents_in(cell, self.mark))
        basis = self.table.columns[column].meaning
        if not cells.is_for_a_year(cell := self.table.cell(index, column)):
            return cents, basis
        if basis == "total":
            message = f"{read.shown(cell)} is for a year, but this column holds totals. Give the whole term's request."
            raise InputError(message, where=self.table.where(index, column))
        return cents, "yearly"

    def _check_sum_of_years(self, index: int, of_the_years: int) -> None:
        stated = self._read(index, self.request_column, self._optional_cents)
        if stated is None or self.request_column is None or abs(stated - of_the_years) <= 100:
            return
        heading = self.table.columns[self.request_column].heading
        raise InputError(
            f"this says {as_money(stated)}, but the columns for each year add up to "
            f"{as_money(of_the_years)}. Correct one of them, or say which to use.",
            where=self.table.where(index, self.request_column),
            options={"columns": ({heading: "ignore"}, {heading: "total"})},
        )

    def _days(self, cell: str) -> cells.Days | None:
        return None if cells.is_blank(cell) else cells.days_in(cell, self.day_first)

    def _term(self, index: int) -> Term:
        in_years = self._under(index, "years", self._years_or_months)
        in_months = self._under(index, "months", lambda cell: cells.term_in(cell, 1, self.day_first))
        stated = in_months if in_months.months else in_years
        if stated == Term() and self.request_column is not None:
            years = self.table.columns[self.request_column].years_named
            stated = Term(None, years and 12 * years)
        start = self._under(index, "start", self._days)
        end = self._under(index, "end", self._days)
        if start and end:
            dated = self._under(index, "end", lambda _: cells.term_between(start.first, end.last))
            self._refuse_two_terms(index, dated, stated)
            return dated
        if end and not stated.months:
            message = "there is an end, but no start. Give the start of the term, or its years."
            raise InputError(message, where=self.table.where(index, self._columns["end"][0]))
        return Term(start.first if start else stated.start, stated.months)

    def _years_or_months(self, cell: str) -> Term:
        """Under a heading with no unit, such as Duration, a large bare number is more likely months."""
        if cell.isdecimal() and _FEWEST_MONTHS <= int(cell) < 1000:
            column = self.table.columns[self._columns["years"][0]]
            if not (column.is_stated or re.search("year|yr", column.heading, re.I)):
                choices = ({column.heading: "months"}, {column.heading: "years"})
                raise InputError(f"{cell} could be months or years. Say which.", options={"columns": choices})
        return cells.term_in(cell, 12, self.day_first)

    def _refuse_two_terms(self, index: int, dated: Term, stated: Term) -> None:
        """A count of years may be rounded, so it need only be within a year of the dates."""
        if dated.months and stated.months and abs(dated.months - stated.months) >= 12:
            message = f"the dates span {dated.months} months, but the term is given as {stated.months}. Correct one."
            raise InputError(message, where=self.table.where(index))

    def paid_on(self, entry: Entry) -> date | None:
        days = self._under(entry.index, "date", self._days)
        return days.first if days else None

    @property
    def minimum_basis(self) -> str | None:
        """What the minimum covers, if its heading says. Otherwise it covers what the request does."""
        headings = [snake_case(self.table.columns[n].heading) for n in self._columns.get("minimum", ())]
        return _basis_named(headings)


def _basis_named(headings: Sequence[str]) -> str | None:
    if any(re.search("annual|year", heading) for heading in headings):
        return "yearly"
    return "total" if any("total" in heading for heading in headings) else None


def _text(cell: str) -> str:
    return read.text(unguarded(cell)) if cell else ""


def _text_unless_blank(cell: str) -> str:
    return "" if cells.is_blank(cell) else _text(cell)


def _share_or_none(cell: str) -> float | None:
    return read.number(0, 1, positive=True)(cell) if cell.endswith("%") else None
