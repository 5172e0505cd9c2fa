"""Telling a list's applications from its totals, notes, section headings and budget lines."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from decide.applications._application import as_money, in_cents
from decide.applications._cells import figure_in
from decide.applications._headings import IGNORE
from decide.applications._table import ListTable
from decide.core import InputError, Notice, say, snake_case
from decide.programs.activities import PURPOSES, plain_name

_BESIDE_A_TOTAL = (
    r"amounts?|requests?|requested|ask|asked|awards?|awarded|funding|funded|funds|budget|costs?|all|overall|grand|sub|"
    r"applications|projects|programs|grants|spent|dollars|money|round|year|to|date|score|fy\d*|\d+"
)
_A_TOTAL = re.compile(
    rf"(({_BESIDE_A_TOTAL})_)*((sub)?totals?|sum)((_({_BESIDE_A_TOTAL}))*|_(for|of|across|in)_\w+)|\w+_sub_?totals?|"
    r"combined|overall|all_(applications|projects|programs|requests|awards)|\d+_(applications|projects|requests|awards)"
)
_OF_ANOTHER_FIGURE = "average|mean|median|minimum|maximum|available|remaining|balance|left|difference|shortfall|unspent"
_ANOTHER_FIGURE = re.compile(
    rf"(({_BESIDE_A_TOTAL}|total)_)*({_OF_ANOTHER_FIGURE})(_({_OF_ANOTHER_FIGURE}|{_BESIDE_A_TOTAL}))*"
)
_PERHAPS_A_TOTAL = re.compile(r"(sub)?totals?_\w+|\w+_totals?")
_WORDS = re.compile(r"[^\W\d_]{2}")
_A_FIGURE = re.compile(r"(US ?D? ?)?\$? ?[\d,.]+ ?(k|m|usd)?", re.I)
_SPLIT_AMOUNT = re.compile(r"[1-9]\d{0,2},(0\d\d|\d{3}\.\d\d)|\$\d{1,3},\d{3}(\.\d\d)?")
_NOTE = re.compile(r"[#*`]|(notes?|source|prepared|updated|as of|page|printed|exported)\b|(\S+ ){6}|.*:$", re.I)
_MOST_NAMED = 8


class Sorted(NamedTuple):
    """`applications` has the rows that ask for money."""

    applications: list[int]
    notices: list[Notice]


def sort_rows(table: ListTable, mark: str) -> Sorted:
    return _Sorter(table, mark).sorted()


class _Sorter:
    """Goes down the rows, with the sum of the applications so far and of those since the last heading or total."""

    def __init__(self, table: ListTable, mark: str) -> None:
        self.table = table
        self.requests = [n for n, column in enumerate(table.columns) if column.holds_a_request]
        self.naming = [*table.holding("recipient"), *table.holding("name")]
        self.cents = {index: self._cents_asked(index, mark) for index in table.body}
        bare_rows = sum(map(self._is_bare, table.body))
        self.rows_say_more = bare_rows <= len(table.body) / 2

        self.applications: list[int] = []
        self.whole_sum = 0
        self.section: list[int] = []
        self.plainly_not: list[int] = []
        self.taken_as_sums: list[int] = []
        self.perhaps_sums: list[int] = []
        self.notices: list[Notice] = []

    def sorted(self) -> Sorted:
        parts = self._parts_of_rows_above()
        for index in self.table.body:
            if index not in parts:
                self._sort(index)
        self._tell("not-applications", "These rows are totals, headings or notes, not applications", self.plainly_not)
        self._tell("taken-as-totals", "These equal the sum of the rows above, and were left out", self.taken_as_sums)
        self._tell(
            "taken-as-totals", "These were taken as parts of the row above, and not counted again", sorted(parts)
        )
        counted = "These equal the sum of the rows above, but were counted as applications. Remove any that is a total"
        self._tell("perhaps-totals", counted, self.perhaps_sums)
        return Sorted(self.applications, self.notices)

    def _tell(self, code: str, words: str, rows: Sequence[int]) -> None:
        table = self.table
        if rows:
            named = say.some((f'"{table.name_of(n)[:40]}" ({table.where(n)})' for n in rows), _MOST_NAMED)
            self.notices.append(Notice(code, f"{table.source.path.name}: {words}: {named}."))

    def _cents_asked(self, index: int, mark: str) -> int | None:
        """The row's figure in the column of requests, or else in the columns for each year together."""
        whole_term = [n for n in self.requests if not self.table.columns[n].year_number]
        for columns in (whole_term, self.requests):
            figures = [figure_in(self.table.cell(index, n), mark) for n in columns]
            if any(figure is not None for figure in figures):
                return sum(in_cents(figure) for figure in figures if figure is not None)
        return None

    def _is_bare(self, index: int) -> bool:
        """Whether a row has one label and its money, and nothing else."""
        return sum(bool(cell) for n, cell in enumerate(self.table.sheet.rows[index]) if n not in self.requests) <= 1

    def _labels(self, index: int) -> list[str]:
        """A row's words, without any in a column that is not used, such as one of notes."""
        table = self.table
        cells = (table.cell(index, n) for n, column in enumerate(table.columns) if column.meaning != IGNORE)
        return [snake_case(cell) for cell in cells if _WORDS.search(cell) and not _A_FIGURE.fullmatch(cell)]

    def _parts_of_rows_above(self) -> set[int]:
        """Rows that share a merged cell of money with the row above, and unsigned budget lines that add up to it."""
        table = self.table
        merged = table.sheet.merged_down
        parts = {index for index in table.body if any((table.sheet.lines[index], n) in merged for n in self.requests)}
        if not (table.holding("recipient") and table.holding("name")):
            return parts
        owner = None
        lines: list[int] = []
        for index in table.body:
            if table.cell(index, self.naming[0]):
                owner = index
                lines = []
            elif owner is not None and table.cell(index, self.naming[-1]):
                lines.append(index)
                if len(lines) > 1 and sum(self.cents[n] or 0 for n in lines) == self.cents[owner]:
                    parts.update(lines)
        return parts

    def _sort(self, index: int) -> None:
        cents = self.cents[index]
        labels = self._labels(index)
        sums = (self.whole_sum, sum(self.section))
        if self._is_a_note(index) or (len(labels) == 1 and _ANOTHER_FIGURE.fullmatch(labels[0])):
            self._pass_over(index, self.plainly_not)
        elif self._is_called_a_total(index, labels):
            if cents is not None and cents not in sums:
                self.notices.append(self._disagreement(index, cents, sums))
            self._pass_over(index, self.plainly_not)
        elif cents and cents in sums and self._looks_like_a_total(index, labels):
            self._pass_over(index, self.taken_as_sums)
        else:
            is_last = index == self.table.body[-1]
            if is_last and cents == self.whole_sum and len(self.applications) > 1 and self._is_bare(index):
                self.perhaps_sums.append(index)
            self._refuse_if_split(index)
            self.applications.append(index)
            self.whole_sum += cents or 0
            self.section.append(cents or 0)

    def _pass_over(self, index: int, among: list[int]) -> None:
        among.append(index)
        self.section = []

    def _is_a_note(self, index: int) -> bool:
        filled = [cell for cell in self.table.sheet.rows[index] if cell]
        if len(filled) != 1:
            return False
        return _names_a_purpose(filled[0]) or _NOTE.match(filled[0]) is not None

    def _is_called_a_total(self, index: int, labels: Sequence[str]) -> bool:
        """A row with no name and no words is one too. Beside the name "Total", only a remark may stand."""
        table = self.table
        names = [snake_case(cell) for n in self.naming if (cell := table.cell(index, n))]
        if not names:
            return all(map(_A_TOTAL.fullmatch, labels))
        kinds = (table.cell(index, n) for meaning in ("activity", "category") for n in table.holding(meaning))
        return all(map(_A_TOTAL.fullmatch, names)) and not any(_WORDS.search(cell) for cell in kinds)

    def _looks_like_a_total(self, index: int, labels: Sequence[str]) -> bool:
        """For a row that equals a sum. A recipient's name may begin with "Total", so the row must also lack details."""
        if any(map(_A_TOTAL.fullmatch, labels)):
            return not all(self.table.cell(index, n) for n in self.naming)
        if not (labels and self._is_bare(index)):
            return False
        if _names_a_purpose(labels[0]):
            return True
        return len(self.applications) > 1 and (self.rows_say_more or _PERHAPS_A_TOTAL.fullmatch(labels[0]) is not None)

    def _disagreement(self, index: int, stated: int, sums: Sequence[int]) -> Notice:
        nearest = min(filter(None, sums), key=lambda cents: abs(cents - stated), default=0)
        return Notice(
            "total-differs",
            f"{self.table.source.path.name}: The list states a total of {as_money(stated)} in "
            f"{self.table.where(index)}, but the rows above it add up to {as_money(nearest)}. "
            "The rows were used. Check whether one is missing or mistyped.",
        )

    def _refuse_if_split(self, index: int) -> None:
        """An amount such as $50,000 without quotes around it falls into two cells of a CSV file."""
        table = self.table
        if table.sheet.delimiter != ",":
            return
        is_too_long = any(table.sheet.rows[index][len(table.columns) :])
        pairs = (f"{table.cell(index, n)},{table.cell(index, n + 1)}" for n in self.requests)
        if is_too_long or any(map(_SPLIT_AMOUNT.fullmatch, pairs)):
            message = "a comma seems to split a cell in two. Put quotes around a cell that holds a comma."
            raise InputError(message, where=table.where(index))


def _names_a_purpose(words: str) -> bool:
    return re.sub("-(support|programs|services)$", "", plain_name(words)) in PURPOSES
