"""Single cells of a list, as people write them: money, counts, terms, dates, and yes or no."""

import calendar
import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from decide.applications._application import in_cents
from decide.core import InputError, read
from decide.data import decimal_mark, is_mark, parse_count

_A_YEAR = re.compile(r"\s*((/ ?|per |a |each )(yr|year)\.?|annually|yearly)$", re.I)
_AROUND_A_FIGURE = re.compile(r"(US ?)?\$\s*|\bUSD\b\s*|\s*\b(dollars|kits|people|clients|total)$", re.I)
_SCALED = re.compile(r"[\d.]+ ?(k|m|thousand|million)", re.I)
_NOTHING = re.compile(r"|[-\u2013\u2014.?]+|#?n/?a|nan|null|none|no|unknown|not applicable|tb[ad]", re.I)
_YES = ("yes", "y", "true", "1", "x", "\N{CHECK MARK}", "\N{HEAVY CHECK MARK}")
_NO = ("no", "n", "false", "0", "", "-", "n/a")
_SMALL_NUMBERS = {"one": "1", "two": "2", "three": "3", "four": "4", "five": "5", "six": "6"}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAYS_IN_A_MONTH = 365.25 / 12
_LONGEST_TERM = 1200
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_TIME_OF_DAY = re.compile(r"[T ]\d\d?:\d\d.*$")
_NUMERIC_DATE = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4}|\d\d)")


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says only that there is nothing to give."""
    return _NOTHING.fullmatch(cell) is not None


def is_for_a_year(cell: str) -> bool:
    return _A_YEAR.search(cell) is not None


def bare_figure(cell: str) -> str:
    """Without its currency and units. An accountant's parentheses become a minus sign."""
    bare = _AROUND_A_FIGURE.sub("", _A_YEAR.sub("", cell)).strip()
    if inside := re.fullmatch(r"\((.*\d.*)\)", bare):
        return f"-{inside[1].strip()}"
    return bare


def mark_of(cells: Iterable[str], delimiter: str, stated: str | None) -> str:
    """The decimal mark of a list's figures."""
    figures = [bare for bare in map(bare_figure, cells) if not _SCALED.fullmatch(bare)]
    return decimal_mark(figures, delimiter, stated)


@lru_cache(maxsize=4096)
def figure_in(cell: str, mark: str) -> float | None:
    """None if the cell does not hold exactly one number."""
    bare = bare_figure(cell)
    try:
        return read.money(bare) if _SCALED.fullmatch(bare) else parse_count(bare, mark).value
    except InputError:
        return None


def cents_in(cell: str, mark: str) -> int:
    if (amount := figure_in(cell, mark)) is None:
        if not cell:
            remedy = "Give it in dollars, or remove the row. If it is a formula, save the workbook in Excel."
            raise InputError(f"the amount is missing. {remedy}")
        raise InputError(f"{read.shown(cell)} is not a sum of money. Give one figure in dollars, as in 80,000.")
    if re.fullmatch(rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}", bare_figure(cell)):
        raise InputError(f"{read.shown(cell)} has three decimals, so it may be a slip for thousands. Write it again.")
    return in_cents(read.number(-read.LARGEST_SUM, read.LARGEST_SUM)(amount))


def optional_cents_in(cell: str, mark: str) -> int | None:
    if is_blank(bare_figure(cell)):
        return None
    cents = cents_in(cell, mark)
    if cents < 0:
        raise InputError(f"{read.shown(cell)} is below 0. Correct it, or leave the cell empty.")
    return cents


def units_in(cell: str, mark: str) -> float | None:
    if (units := figure_in(cell, mark)) is not None:
        return read.number(0, read.LARGEST_SUM)(units)
    if re.search(r"\d", cell) or not (is_blank(cell) or is_mark(cell)):
        raise InputError(f"{read.shown(cell)} is not one figure. Give the people or kits for a year as a number.")
    return None


def is_yes(cell: str) -> bool:
    if cell.lower() not in (*_YES, *_NO):
        raise InputError(f"{read.shown(cell)} is neither yes nor no.")
    return cell.lower() in _YES


class Days(NamedTuple):
    """The first and last day that a cell may mean. They differ if it gives only a month or a year."""

    first: date
    last: date


def is_day_first(cells: Iterable[str], stated: str | None) -> bool:
    """Dates are read as Americans write them, unless one of them can only be day first."""
    if stated:
        return stated == "day-first"
    dates = (match for cell in cells for match in _NUMERIC_DATE.finditer(cell))
    return any(int(match[1]) > 12 or "." in match[0] for match in dates)


def days_in(cell: str, day_first: bool) -> Days:
    try:
        days = _days(_TIME_OF_DAY.sub("", cell).lower(), day_first)
    except ValueError:
        days = None
    if days is None or not 1990 <= days.first.year <= 2200:
        raise InputError(f"{read.shown(cell)} is not a date. Write it as 7/1/2027 or 2027-07-01.")
    return days


def _days(text: str, day_first: bool) -> Days | None:
    if match := re.fullmatch(r"(\d{4})[/.-]?(\d\d?)[/.-]?(\d\d?)", text) if len(text) > 7 else None:
        return _one_day(*map(int, match.groups()))
    if match := _NUMERIC_DATE.fullmatch(text):
        month, day = (match[2], match[1]) if day_first else (match[1], match[2])
        return _one_day(_year(match[3]), int(month), int(day))
    if match := re.fullmatch(r"(?:s?fy|cy)? ?(\d{4})|s?fy ?(\d\d)", text):
        year = _year(match[1] or match[2])
        return Days(date(year, 1, 1), date(year, 12, 31))
    if re.fullmatch(r"\d{5}", text):  # Excel counts days, and shows the count if a date loses its format.
        day_counted = _EXCEL_DAY_ZERO + timedelta(int(text))
        return Days(day_counted, day_counted)
    if match := re.fullmatch(r"(\d{4})-(\d\d)|(\d\d?)/(\d{4})", text):
        return _whole_month(int(match[1] or match[4]), int(match[2] or match[3]))
    return _with_a_named_month(text)


def _with_a_named_month(text: str) -> Days | None:
    months = [n for n, name in enumerate(_MONTHS, 1) if re.search(rf"(?<![a-z]){name}", text)]
    numbers = re.findall(r"\d+", text)
    if len(months) != 1 or len(numbers) not in (1, 2):
        return None
    if len(numbers) == 1:
        return _whole_month(_year(numbers[0]), months[0])
    return _one_day(_year(numbers[1]), months[0], int(numbers[0]))


def _year(digits: str) -> int:
    return int(digits) + 2000 if len(digits) == 2 else int(digits)


def _one_day(year: int, month: int, day: int) -> Days:
    return Days(date(year, month, day), date(year, month, day))


def _whole_month(year: int, month: int) -> Days:
    return Days(date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1]))


class Term(NamedTuple):
    """Either part is None if the list does not give it."""

    start: date | None = None
    months: int | None = None


def term_between(start: date, end: date) -> Term:
    if end < start:
        raise InputError(f"the term ends on {end}, before it starts on {start}. Correct one of the dates.")
    days = (end - start).days + 1
    return Term(start, max(1, round(days / _DAYS_IN_A_MONTH)))


def term_in(cell: str, months_in_a_unit: int, day_first: bool) -> Term:
    """A length, such as 2 or "18 months", or a span of dates."""
    text = re.sub(r"[a-z]+", lambda word: _SMALL_NUMBERS.get(word[0], word[0]), cell.lower())
    if not re.search(r"\d", text) and (is_blank(text) or text == "ongoing"):
        return Term()
    if length := re.fullmatch(r"(\d{1,3}(?:[.,]\d+)?)[ -]?(y(?:ea)?rs?|y|mo(?:nth)?s?|time)?\.?", text):
        unit = months_in_a_unit if not length[2] else 1 if length[2].startswith("mo") else 12
        months = round(float(length[1].replace(",", ".")) * unit)
        if 1 <= months <= _LONGEST_TERM:
            return Term(None, months)
    elif (
        len(ends := re.split(r" ?(?:\u2013|\u2014) ?| (?:-|to|through) |(?<=\d{4})-(?=\d{4}|\d\d?/)|-(?=s?fy)", text))
        == 2
    ):
        return term_between(days_in(ends[0], day_first).first, days_in(ends[1], day_first).last)
    raise InputError(f'{read.shown(cell)} is not a term. Give the years as a number, or write "18 months".')
