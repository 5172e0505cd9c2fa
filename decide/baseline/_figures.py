"""Which of a group's observations the estimate rests on."""

from collections import Counter
from collections.abc import Collection, Mapping
from datetime import date, timedelta
from itertools import pairwise
from typing import TypeAlias

from decide.core import Observation
from decide.data import Dataset, Place, Series, is_informative, newest_year, total, whole_periods

Period: TypeAlias = tuple[date, date]
_LARGEST_HIDDEN = 9.0


def figures_of(group: Mapping[Place, Series], data: Dataset) -> tuple[dict[Place, Series], date | None]:
    """Each place's figures, oldest first, and the last day that most of the places have reached.

    A later period is still being reported, so it moves only the places that have it.
    """
    hides_rows = any(each.code == "absent-rows" for each in data.warnings)
    given = _with_absent_months(group) if hides_rows else group
    figures = {place: _whole(series, data.underreported) for place, series in given.items()}
    held = Counter((each.start, each.end) for series in figures.values() for each in series)
    if not held:
        return figures, None
    if not hides_rows:
        return figures, max(end for (_, end), places in held.items() if 2 * places >= max(held.values()))
    listing = {period: [place for place in given if _overlaps(given[place], period)] for period in held}
    usual = [period for period, places in held.items() if 2 * places >= len(listing[period])] or [min(held)]
    for period in usual:
        for place in given.keys() - listing[period]:
            figures[place] = _in_order([*figures[place], _hidden(given[place][-1], period)])
    return figures, max(end for _, end in usual)


def _in_order(series: Series) -> Series:
    return sorted(series, key=lambda each: (each.end, -each.years))


def _overlaps(series: Series, period: Period) -> bool:
    return any(each.start <= period[1] and period[0] <= each.end for each in series)


def _hidden(like: Observation, period: Period) -> Observation:
    """Where an export leaves out small counts, a period with no row held fewer than ten deaths."""
    return like._replace(start=period[0], end=period[1], value=None, low=0.0, high=_LARGEST_HIDDEN, status="suppressed")


def _with_absent_months(group: Mapping[Place, Series]) -> Mapping[Place, Series]:
    rows = [each for series in group.values() for each in series]
    if any(round(12 * each.years) != 1 for each in rows):
        return group
    first, last = round(12 * min(each.opens for each in rows)), round(12 * max(each.closes for each in rows))
    starts = [date(month // 12, month % 12 + 1, 1) for month in range(first, last + 1)]
    months = [(start, after - timedelta(1)) for start, after in pairwise(starts)]

    def filled(series: Series) -> Series:
        listed = {each.start for each in series}
        return _in_order(series + [_hidden(series[-1], month) for month in months if month[0] not in listed])

    return {place: filled(series) for place, series in group.items()}


def _whole(series: Series, underreported: Collection[Observation]) -> Series:
    """Whole years and the newest 12 months. If there are neither, the complete months that there are, as one figure."""
    whole = [each for each in whole_periods(series) if is_informative(each)]
    sound = [each for each in series if each not in underreported] if underreported else series
    newest = newest_year(sound) if sound else None
    if whole and whole[-1].years < 1:
        is_unbroken = abs(sum(each.years for each in whole) - whole[-1].closes + whole[0].opens) < 1e-6
        return [newest] if newest else [total(whole)._replace(end=whole[-1].end)] if is_unbroken else whole
    return _in_order([*whole, newest] if newest and (not whole or newest.end > whole[-1].end) else whole)
