"""Telling a list's applications from its totals, notes and section headings."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from decide.applications._application import dollars, in_cents
from decide.applications._cells import figure_in
from decide.applications._table import ListTable
from decide.core import InputError, Notice, say, snake_case
from decide.programs.activities import PURPOSES, plain_name

_TOTAL_WORDS = "amount|requests?|requested|asked|awards?|awarded|funding|funded|funds|budget|costs?|all|overall|grand|"
_TOTAL_WORDS += r"sub|applications|projects|grants|spent|dollars|round|year|fy\d*|\d+"
_PLAINLY_A_TOTAL = re.compile(
    rf"(({_TOTAL_WORDS})_)*((sub)?totals?|sum)((_({_TOTAL_WORDS}))*|_(for|of|across|in)_\w+)|\w+_sub_?totals?"
)
_PERHAPS_A_TOTAL = re.compile(r"(sub)?totals?_\w+|\w+_totals?")
_A_SIGN_OF_A_TOTAL = re.compile(r"total|\bsum\b", re.I)
_WORDS = re.compile(r"[^\W\d_]{2}")
_A_COUNT = re.compile(r"(US ?D? ?)?\$? ?[\d,.]+ ?\w*")
_SPLIT_AMOUNT = re.compile(r"[1-9]\d{0,2},(0\d\d|\d{3}\.\d\d)|\$\d{1,3},\d{3}(\.\d\d)?")
_NOTE = re.compile(
    r"[#*]|(notes?|source|prepared|updated|as of|page|printed|exported|generated)\b|(\S+ ){6}|.*:$", re.I
)


class Sorted(NamedTuple):
    """`applications` has the rows that ask for money."""

    applications: list[int]
    notices: list[Notice]


def sort_rows(table: ListTable, mark: str) -> Sorted:
    """A stated total that disagrees with the rows above it is reported."""
    found = Sorted([], [])
    passed_over = []
    whole_sum = 0
    section_sum = 0
    requests = [n for n, column in enumerate(table.columns) if column.holds_a_request]
    for index in table.body:
        cents = _cents_asked(table, index, requests, mark)
        if _is_a_note(table, index):
            passed_over.append(index)
        elif _is_a_total(table, index, cents in (whole_sum, section_sum)):
            passed_over.append(index)
            if cents is not None and cents not in (whole_sum, section_sum):
                found.notices.append(_disagreement(table, index, cents, whole_sum, section_sum))
            section_sum = 0
        else:
            _refuse_if_split(table, index, requests)
            found.applications.append(index)
            whole_sum += cents or 0
            section_sum += cents or 0
    if passed_over:
        rows = say.some((f'"{table.name_of(n)[:40]}" ({table.where(n)})' for n in passed_over), 10)
        message = f"{table.source.path.name}: These rows are totals, headings or notes, not applications: {rows}."
        found.notices.append(Notice("not-applications", message))
    return found


def _cents_asked(table: ListTable, index: int, requests: Sequence[int], mark: str) -> int | None:
    """The row's figure in the column of requests, or in the columns for each year together."""
    whole_term = [n for n in requests if not table.columns[n].year_number]
    for columns in (whole_term, requests):
        figures = [figure_in(table.cell(index, n), mark) for n in columns]
        if any(figure is not None for figure in figures):
            return sum(in_cents(figure) for figure in figures if figure is not None)
    return None


def _is_a_note(table: ListTable, index: int) -> bool:
    filled = [cell for cell in table.sheet.rows[index] if cell]
    if len(filled) != 1:
        return False
    is_a_section = re.sub("-(support|programs|services)$", "", plain_name(filled[0])) in PURPOSES
    return is_a_section or _NOTE.match(filled[0]) is not None


def _is_a_total(table: ListTable, index: int, equals_the_sum: bool) -> bool:
    """A recipient's name may begin with "Total". So unless its words leave no doubt, a total must add up."""
    row = table.sheet.rows[index]
    names = [table.cell(index, n) for meaning in ("recipient", "name") for n in table.holding(meaning)]
    if any(names) and not _A_SIGN_OF_A_TOTAL.search(" ".join(row)):
        return False
    words = [snake_case(cell) for cell in row if _WORDS.search(cell) and not _A_COUNT.fullmatch(cell)]
    if not words:
        return not any(names)
    if all(_PLAINLY_A_TOTAL.fullmatch(each) for each in words):
        return True
    if any(_PLAINLY_A_TOTAL.fullmatch(each) for each in words):
        return equals_the_sum and not all(names)
    return len(words) == 1 and equals_the_sum and _PERHAPS_A_TOTAL.fullmatch(words[0]) is not None


def _disagreement(table: ListTable, index: int, stated: int, whole_sum: int, section_sum: int) -> Notice:
    nearest = min((whole_sum, section_sum), key=lambda cents: abs(cents - stated))
    return Notice(
        "total-differs",
        f"{table.source.path.name}: The list states a total of {say.exact_money(dollars(stated), 'USD')} in "
        f"{table.where(index)}, but the rows above it add up to {say.exact_money(dollars(nearest), 'USD')}. The rows "
        "were used. Check whether one is missing or mistyped.",
    )


def _refuse_if_split(table: ListTable, index: int, requests: Sequence[int]) -> None:
    """An amount such as $50,000 without quotes around it falls into two cells of a CSV file."""
    if table.sheet.delimiter != ",":
        return
    is_too_long = any(table.sheet.rows[index][len(table.columns) :])
    pairs = (f"{table.cell(index, n)},{table.cell(index, n + 1)}" for n in requests)
    if is_too_long or any(map(_SPLIT_AMOUNT.fullmatch, pairs)):
        message = "a comma seems to split a cell in two. Put quotes around a cell that holds a comma."
        raise InputError(message, where=table.where(index))
