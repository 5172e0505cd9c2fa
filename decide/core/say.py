"""Numbers as a reader wants them: rounded to what they can bear, the same in every output."""

import math
from collections.abc import Callable, Iterable
from decimal import ROUND_FLOOR, Context
from typing import Literal, TypeAlias

Style: TypeAlias = Literal[
    "text",
    "plain",
    "whole",
    "count",
    "about",
    "number",
    "percent",
    "share",
    "chance",
    "change",
    "money",
    "large-money",
    "exact-money",
]
Cell: TypeAlias = str | float | int | bool | None
_MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)


def number(value: float, digits: int = 3) -> str:
    """`digits` significant figures, with every digit before the point kept."""
    if value == 0:
        return "0"
    if abs(value) < 1e-6:
        return f"{value:.{digits - 1}e}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    written = f"{value:,.{decimals}f}"
    return written.rstrip("0").rstrip(".") if decimals else written


def rounded_down(value: float, digits: int) -> float:
    """The largest figure of so many significant digits that is not above `value`. A price to beat is rounded so."""
    return float(Context(prec=digits, rounding=ROUND_FLOOR).create_decimal(repr(float(value))))


def rounded_up(value: float, digits: int) -> float:
    """The smallest figure of so many significant digits that is not below `value`."""
    return -rounded_down(-value, digits)


def count(value: float) -> str:
    """An expected number of people or events: whole from 3 up, one decimal below, two below 1."""
    size = abs(value)
    if size < 5e-5:
        return "0"
    if size < 0.095:
        return number(value, 2)
    if size < 0.995:
        return f"{value:,.2f}"
    if size < 2.95:
        return f"{value:,.1f}".removesuffix(".0")
    return f"{value:,.0f}"


def about(value: float) -> str:
    """A count to two or three significant figures, for a sentence."""
    return count(value if abs(value) < 1000 else float(f"{value:.2g}"))


def percent(share: float, digits: int = 3) -> str:
    return f"{number(round(100 * share, 6), digits)}%"


def chance(share: float) -> str:
    """To the nearest 5%, and never as certain: 200 draws of a model can say no more."""
    if share > 0.95:
        return "over 95%"
    if share < 0.05:
        return "under 5%"
    return f"{round(share * 20) / 20:.0%}"


def change(share: float) -> str:
    """A rise or a fall in percent, with its sign: +34%, -0.5%, 0%."""
    percentage = round(100 * share, 1)
    if percentage == 0:
        return "0%"
    decimals = 1 if abs(percentage) < 10 and not percentage.is_integer() else 0
    return f"{percentage:+,.{decimals}f}%"


def _with_currency(value: float, amount: str, currency: str) -> str:
    sign = "-" if value < 0 and amount != "0" else ""
    return f"{sign}${amount}" if currency == "USD" else f"{sign}{amount} {currency}"


def money(value: float, currency: str) -> str:
    """Whole currency units; cents only on small sums that have them."""
    has_cents = abs(value - round(value)) >= 0.005
    decimals = 2 if has_cents and abs(value) < 100 else 0
    return _with_currency(value, f"{abs(value):,.{decimals}f}", currency)


def exact_money(value: float, currency: str) -> str:
    """To the cent, if there are any: $80,000, $4,200.50."""
    return _with_currency(value, f"{abs(value):,.2f}".removesuffix(".00"), currency)


def large_money(value: float, currency: str) -> str:
    """Three significant figures: $1.82 million, $347,000."""
    rounded = float(f"{abs(value):.3g}")
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if rounded >= size:
            return _with_currency(value, f"{number(rounded / size)} {word}", currency)
    return money(math.copysign(rounded, value), currency)


def sum_of_money(value: float, currency: str) -> str:
    """Money that a plan spends, which a reader may add up. It is never rounded: $1.5 million, but $1,498,000."""
    to_the_cent = round(value, 2)
    is_round = float(f"{to_the_cent:.3g}") == to_the_cent
    return large_money(to_the_cent, currency) if is_round else exact_money(to_the_cent, currency)


_SUMS_OF_MONEY: dict[Style, Callable[[float, str], str]] = {
    "money": money,
    "large-money": large_money,
    "exact-money": exact_money,
}
_OTHER_NUMBERS: dict[Style, Callable[[float], str]] = {
    "whole": lambda value: f"{round(value):,}",
    "count": count,
    "about": about,
    "number": number,
    "percent": percent,
    "share": lambda value: f"{value:.0%}",
    "chance": chance,
    "change": change,
}


def cell(value: Cell, style: Style, currency: str = "USD") -> str:
    """A table's cell as text, in its column's style."""
    if value is None:
        return "" if style == "text" else "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str) or style in ("text", "plain"):
        return f"{value:g}" if isinstance(value, float) else str(value)
    if style in _SUMS_OF_MONEY:
        return _SUMS_OF_MONEY[style](value, currency)
    return _OTHER_NUMBERS[style](value)


def plural(amount: float, noun: str) -> str:
    return f"{amount:,g} {noun}{'' if amount == 1 else 's'}"


def span_of_years(years: float) -> str:
    return "a year" if years == 1 else plural(years, "year")


def span_of_months(months: int) -> str:
    """In years, if they are whole."""
    return plural(months, "month") if months % 12 else plural(months // 12, "year")


def ordinal(number: int) -> str:
    """1st, 2nd, 11th, 23rd."""
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number:,}{endings.get(number % 10, 'th')}"


def listing(items: Iterable[str], last: str = "and") -> str:
    """The items as in a sentence: "a, b and c"."""
    *most, final = list(items) or [""]
    return f"{', '.join(most)} {last} {final}" if most else final


def some(items: Iterable[str], most: int, last: str = "and") -> str:
    """The first few, and a count of the rest."""
    listed = list(items)
    others = len(listed) - most
    if others > 1:
        listed = [*listed[:most], f"{others:,} more"]
    return listing(listed, last)


def long_date(day: str) -> str:
    """March 15, 2027, from 2027-03-15, whatever the computer's language."""
    year, month, number = map(int, day.split("-"))
    return f"{_MONTHS[month - 1]} {number}, {year}"


def lower_first(words: str) -> str:
    """A label as it reads inside a sentence. Abbreviations keep their capitals."""
    second_letter = words[1:2]
    if second_letter.isupper() or second_letter.isdigit():
        return words
    return words[:1].lower() + words[1:]
