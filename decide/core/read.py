"""Readers for single values, as they come from a problem file, the command line or Python.

Each reader takes any object and returns a clean value, or raises an InputError that says what is wanted.
Text is accepted wherever its meaning is certain: "0.05", "5%", "1,500,000", "$1.5M".
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias, TypeVar

from decide.core._errors import InputError, suggest

T = TypeVar("T")
Reader: TypeAlias = Callable[[object], T]

_NUMBER = re.compile(
    r"(?P<sign>[-+]?)\$?\s*"
    r"(?P<digits>[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?)"
    r"\s*(?P<scale>%|k|thousand|m|million|b|bn|billion)?",
    re.IGNORECASE,
)
_POWERS = {"": 0, "%": -2, "k": 3, "thousand": 3, "m": 6, "million": 6, "b": 9, "bn": 9, "billion": 9}
LARGEST_SUM = 1e13
AS_A_NUMBER = "Write digits with a decimal point, as in 0.05."
AS_MONEY = "Write a sum of money, as in 250,000 or 1.5M."


def shown(raw: object) -> str:
    """A value as the user would have typed it."""
    if isinstance(raw, bool):
        return str(raw).lower()
    if isinstance(raw, float):
        return f"{raw:.12g}"
    written = f'"{raw}"' if isinstance(raw, str) else str(raw)
    return written if len(written) <= 60 else f"{written[:57]}..."


def _finite(raw: object, advice: str) -> float:
    if isinstance(raw, str) and (match := _NUMBER.fullmatch(raw.strip())):
        digits = Decimal(match["sign"] + match["digits"].replace(",", ""))
        raw = float(digits.scaleb(_POWERS[(match["scale"] or "").lower()]))
    if isinstance(raw, bool) or not isinstance(raw, Real):
        raise InputError(f"{shown(raw)} is not a number. {advice}")
    try:
        value = float(raw)
    except OverflowError:
        value = math.inf
    if not math.isfinite(value):
        raise InputError(f"{shown(raw)} is not a finite number. Give a number, or leave the line out.")
    return value


def number(
    least: float = -math.inf, most: float = math.inf, *, positive: bool = False, advice: str = AS_A_NUMBER
) -> Reader[float]:
    """A finite number within limits; `positive` also rules out zero. `advice` is for text that is no number."""

    def read(raw: object) -> float:
        value = _finite(raw, advice)
        if value < least:
            raise InputError(f"{shown(value)} is below {least:,.15g}.")
        if positive and value <= 0:
            raise InputError(f"{shown(value)} is not above 0.")
        if value > most:
            raise InputError(f"{shown(value)} is above {most:,.15g}.")
        return value

    return read


def whole(least: float = 0, most: float = math.inf, *, example: int | None = None) -> Reader[int]:
    if example is None:
        example = int(min(max(least, 5), most))
    advice = f"Write a whole number, as in {example}."

    def read(raw: object) -> int:
        value = number(least, most, advice=advice)(raw)
        if not value.is_integer():
            raise InputError(f"{shown(value)} is not a whole number.")
        return int(value)

    return read


def sum_of_money(least: float = 0, *, positive: bool = False) -> Reader[float]:
    return number(least, LARGEST_SUM, positive=positive, advice=AS_MONEY)


money = sum_of_money()
year = whole(1900, 2200, example=2027)


def text(raw: object) -> str:
    if not isinstance(raw, str):
        raise InputError(f"{shown(raw)} is not text. Put it in double quotes.")
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", raw).split())


def words(raw: object) -> str:
    """Text, or a number that is meant as text."""
    return text(str(raw))


def _hyphenated(name: str) -> str:
    return name.replace(" ", "-").replace("_", "-")


class Choice:
    """Reads one of some words, whatever its case and whether a space, a hyphen or an underscore joins its parts."""

    def __init__(self, *options: str) -> None:
        self.options = options

    def __call__(self, raw: object) -> str:
        key = _hyphenated(text(raw).lower())
        for option in self.options:
            if _hyphenated(option) == key:
                return option
        raise InputError(f"{shown(raw)} is not one of the choices. {suggest(key, self.options)}")


choice = Choice


def day(raw: object) -> str:
    """A date, as 2027-03-15. Text may also be 3/15/2027, which is read month first, or March 15, 2027."""
    if isinstance(raw, date):
        return f"{raw:%Y-%m-%d}"
    for form in ("%Y-%m-%d", "%m/%d/%Y", "%B %d, %Y", "%b %d, %Y"):
        with suppress(ValueError):
            return f"{datetime.strptime(words(raw), form):%Y-%m-%d}"
    raise InputError(f"{shown(raw)} is not a date. Write it as 2027-03-15.")


def currency(raw: object) -> str:
    code = text(raw).upper()
    if not re.fullmatch("[A-Z]{3}", code):
        raise InputError(f'{shown(raw)} is not a currency code. Use three letters, as in "USD" or "CAD".')
    return code


def list_of(item: Reader[T]) -> Reader[tuple[T, ...]]:
    """A list, a single item, or items with commas between them."""

    def read(raw: object) -> tuple[T, ...]:
        if isinstance(raw, str):
            return tuple(item(part.strip()) for part in raw.strip("[] ").split(",") if part.strip())
        if isinstance(raw, Iterable) and not isinstance(raw, Mapping):
            return tuple(item(part) for part in raw)
        return (item(raw),)

    return read


def phrases(raw: object) -> tuple[str, ...]:
    """A list of names or phrases. Text is only one, since it may hold a comma."""
    return list_of(words)([raw] if isinstance(raw, str) else raw)


def flag(raw: object) -> bool:
    answers = {"true": True, "yes": True, "false": False, "no": False}
    if (word := str(raw).strip().lower()) not in answers:
        raise InputError(f"{shown(raw)} is neither true nor false.")
    return answers[word]


def table_of(key: Reader[str], item: Reader[T]) -> Reader[Mapping[str, T]]:
    """A table whose names are each read by `key`, and whose values by `item`."""

    def read(raw: object) -> Mapping[str, T]:
        return FrozenTable({key(name): item(value) for name, value in table(raw).items()})

    return read


class FrozenTable(dict[str, T]):
    """A dictionary that cannot be changed. Unlike a mapping proxy, it can be pickled and written as JSON."""

    def _refuse(self, *_: object, **__: object) -> Any:
        raise TypeError("a problem cannot be changed; use problem.replace")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenTable, (dict(self),)


def table(raw: object) -> dict[str, object]:
    if not isinstance(raw, Mapping):
        raise InputError(f"{shown(raw)} is not a table. Give lines of the form name = value.")
    return {str(key): value for key, value in raw.items()}
