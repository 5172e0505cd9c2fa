"""Questions to put to applicants before their figures are trusted."""

from collections.abc import Iterator, Sequence

from decide.applications._application import Application
from decide.core import Notice, say

_LEAST_DELIVERED = 0.8
_LEAST_PRICE = 1 / 3
"""A promise is queried if last year fell below the first share of it, or its price is below the second of the usual.
Both are assumed."""


def shortfalls(applications: Sequence[Application]) -> Iterator[Notice]:
    for each in sorted(applications, key=lambda each: each.label):
        if each.serves and each.delivered is not None and each.delivered < _LEAST_DELIVERED * each.serves:
            yield Notice(
                "fell-short",
                f'"{each.label}" promises {say.number(each.serves, 6)} a year, but the same money delivered '
                f"{say.number(each.delivered, 6)} last year. The smaller figure was used. Ask what has changed.",
            )


def low_price(name: str, price: float, usual: float, currency: str) -> Iterator[Notice]:
    if price < _LEAST_PRICE * usual:
        yield Notice(
            "low-price",
            f'"{name}" would deliver each kit or serve each person for {say.large_money(price, currency)}, where '
            f"{say.large_money(usual, currency)} is usual. Check that it counts the same thing, since its gain rests "
            "on that.",
        )
