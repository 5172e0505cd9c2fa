"""Choosing what a memo with many charts leaves to the appendix, so that it keeps to its pages."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence

from decide.contract import Chart
from decide.reports._memo import MOST_PAGES, Memo

_FIRST_TO_MOVE = ("trade_off", "by_year", "sensitivity", "by_budget", "awards")
"""The charts in the order in which a memo gives them up. One that is not named here goes before them all."""
_TRIED_IN_TURN = 3
"""One of the fullest versions usually fits, so they are tried before the rest are searched by halves."""
_MOST_APPLICATIONS_OF_A_SHORT_LIST = 8
"""A longer list is what makes a memo run on, so no chart gives way to it."""
_MOST_APPLICATIONS_THAT_COULD_FIT = 25


def in_order_of_moving(charts: Iterable[Chart]) -> list[Chart]:
    """Return the charts, beginning with the one that the memo can best do without."""
    return sorted(charts, key=lambda chart: _FIRST_TO_MOVE.index(chart.name) if chart.name in _FIRST_TO_MOVE else -1)


def worth_trying(versions: Sequence[Memo], *, applications: int) -> Sequence[Memo]:
    """Return those of ever shorter versions that a memo with a list of this length may take."""
    if applications > _MOST_APPLICATIONS_THAT_COULD_FIT:
        return versions[:1]
    if applications > _MOST_APPLICATIONS_OF_A_SHORT_LIST:
        return [memo for memo in versions if not any(isinstance(part, Chart) for part in memo.moved)]
    return versions


def fullest_that_fits(versions: Sequence[Memo], count_pages: Callable[[Memo], int]) -> Memo:
    """Return the first of ever shorter versions that fits the pages.

    If none does, the memo runs on whatever is moved, so the fullest is returned.
    """

    def fits(memo: Memo) -> bool:
        return count_pages(memo) <= MOST_PAGES

    if len(versions) == 1:
        return versions[0]
    for memo in versions[:_TRIED_IN_TURN]:
        if fits(memo):
            return memo

    shorter = versions[_TRIED_IN_TURN:]
    first_to_fit = bisect_left(shorter, True, key=fits)
    return shorter[first_to_fit] if first_to_fit < len(shorter) else versions[0]
