"""The ledger: an application's dollars by activity and year, and the units of each program that they buy."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from decide.applications._application import Application, Charge, apportioned, dollars
from decide.models.cohort.purchases import Purchases


class Line(NamedTuple):
    """`year` counts from 0. Of the `cents`, those that are `recurring` buy units, and a one-time cost does not."""

    activity: str | None
    purpose: str | None
    year: int
    cents: int
    recurring: int


def _months_by_year(charge: Charge) -> dict[int, int]:
    end = charge.first_month + charge.months
    years = range(charge.first_month // 12, (end - 1) // 12 + 1)
    return {year: min(end, 12 * year + 12) - max(charge.first_month, 12 * year) for year in years}


def lines_of(application: Application) -> list[Line]:
    """They add up to exactly its request."""
    recurring: dict[int, int] = defaultdict(int)
    for charge in application.charges:
        months = _months_by_year(charge)
        for year, cents in zip(months, apportioned(charge.cents, list(months.values())), strict=True):
            recurring[year] += cents

    shares = application.activities.shares
    weights = [share.weight for share in shares]
    lines = []
    for year, cents in recurring.items():
        one_time = application.one_time if year == application.first_month // 12 else 0
        parts = zip(shares, apportioned(cents, weights), apportioned(one_time, weights), strict=True)
        for share, own_recurring, own_one_time in parts:
            if own_recurring or own_one_time:
                lines.append(Line(share.activity, share.purpose, year, own_recurring + own_one_time, own_recurring))
    return lines


def purchases_of(applications: Sequence[Application], row_of: Mapping[str, int], shape: tuple[int, int]) -> Purchases:
    """What each application buys of each program in each year.

    `row_of` has the program's number for each activity that is modeled, and `shape` the counts of programs and years.
    The units that an application states are those of its largest modeled activity. The rest buy at the usual price.
    """
    bought = Purchases.nothing(*shape, len(applications))
    for entry, each in enumerate(applications):
        modeled = [share for share in each.activities.shares if share.activity in row_of]
        if not modeled:
            continue
        largest = max(modeled, key=lambda share: share.weight).activity
        active = _active_share_by_year(each)
        for line in lines_of(each):
            if line.activity is None or line.activity not in row_of or line.year >= shape[1] or not line.recurring:
                continue
            cell = (row_of[line.activity], line.year, entry)
            if line.activity == largest and each.delivered is not None:
                bought.delivered[cell] += each.delivered * active[line.year]
            elif line.activity == largest and each.serves is not None:
                bought.promised[cell] += each.serves * active[line.year]
            else:
                bought.priced[cell] += dollars(line.recurring)
    return bought


def _active_share_by_year(application: Application) -> dict[int, float]:
    shares: dict[int, float] = defaultdict(float)
    for charge in application.charges:
        for year, months in _months_by_year(charge).items():
            shares[year] += months / 12
    return shares
