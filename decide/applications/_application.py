"""One application: who asks, for what, for how much and when. Money is in whole cents, so that every sum is exact."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple, Self

from decide.core import say


def in_cents(amount: float) -> int:
    return round(100 * amount)


def dollars(cents: float) -> float:
    return cents / 100


def as_money(cents: float, currency: str = "USD") -> str:
    return say.exact_money(dollars(cents), currency)


def apportioned(cents: int, weights: Sequence[float]) -> list[int]:
    """Whole parts in proportion to the weights, which add up to exactly `cents`."""
    if len(weights) == 1:
        return [cents]
    running = list(accumulate(weights, initial=0))
    marks = [round(cents * (each / running[-1])) for each in running]
    return [after - before for before, after in pairwise(marks)]


class Share(NamedTuple):
    """One activity's part of an application. The activity is None if it is not known, and the purpose may be too."""

    activity: str | None
    purpose: str | None
    weight: float = 1.0


class Activities(NamedTuple):
    """What an application is for, and how that is known."""

    shares: tuple[Share, ...]
    origin: Literal["given", "suggested", "none"]
    as_a_cell: str = ""
    """What to write in the column `activity` to mean the same."""
    others: tuple[str, ...] = ()
    """The next likeliest activities, if this is a suggestion or we are not sure."""

    @property
    def main(self) -> Share:
        return max(self.shares, key=lambda share: share.weight)


class Charge(NamedTuple):
    """Money that is spread evenly over some months. The first month of year one is month 0."""

    first_month: int
    months: int
    cents: int


@dataclass(frozen=True, kw_only=True)
class Application:
    """`charges` are the recurring part of the request, and `one_time` is paid in the first month of the first."""

    label: str
    """Its name, with as much added as tells it apart from the others in its list."""
    activities: Activities
    charges: tuple[Charge, ...]
    recipient: str = ""
    name: str = ""
    category: str = ""
    """The list's own words for what it is."""
    area: str = ""
    code: str = ""
    one_time: int = 0
    is_yearly: bool = False
    """Whether the list gives its request as an amount for each year."""
    has_term: bool = False
    serves: float | None = None
    delivered: float | None = None
    score: float | None = None
    minimum: int | None = None
    """The least award that the applicant would accept, over the whole term."""
    must_fund: bool = False
    rows: tuple[int, ...] = ()
    """Where it stands among its sheet's rows."""

    @property
    def recurring(self) -> int:
        return sum(charge.cents for charge in self.charges)

    @property
    def requested(self) -> int:
        return self.recurring + self.one_time

    @property
    def first_month(self) -> int:
        return self.charges[0].first_month

    @property
    def months(self) -> int:
        """The length of its term."""
        last = self.charges[-1]
        return last.first_month + last.months - self.first_month

    @property
    def years_reached(self) -> int:
        """The number of years from the start of year one to the end of its term."""
        return math.ceil((self.first_month + self.months) / 12)

    def asking(self, cents: int) -> Self:
        """With another request, for the same one-time cost and the same units."""
        weights = [charge.cents or not self.recurring for charge in self.charges]
        parts = apportioned(cents - self.one_time, weights)
        charges = tuple(charge._replace(cents=part) for charge, part in zip(self.charges, parts, strict=True))
        return replace(self, charges=charges)

    def cut_to(self, cents: int) -> Self:
        """With a smaller award, by which every cost and the units fall in proportion."""
        fraction = cents / self.requested
        smaller = replace(
            self,
            one_time=round(fraction * self.one_time),
            serves=None if self.serves is None else fraction * self.serves,
            delivered=None if self.delivered is None else fraction * self.delivered,
        )
        return smaller.asking(cents)

    def later_by(self, months: int) -> Self:
        charges = tuple(charge._replace(first_month=charge.first_month + months) for charge in self.charges)
        return replace(self, charges=charges)
