"""Reviewers' scores: the mean of those given for each row, all on one scale."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from decide.applications._table import ListTable
from decide.core import InputError, read

_SCORE = re.compile(
    r"(?P<value>-?(\d+([.,]\d*)?|[.,]\d+)) ?(pts\.?|points)? ?((?P<percent>%)|(/|out of|of) ?(?P<top>[1-9]\d*))?", re.I
)
_NOT_GIVEN = re.compile(
    r"[-\u2013\u2014.?*x]*|#?n/?a|#div/0!|nan|null|none|tbd|coi|pending|absent|(not |un)scored|no score|"
    r"(conflict|recus|abstain).*",
    re.I,
)
_TOP_IN_A_HEADING = re.compile(r"(?:out of|of|max\.?|/|\((?=\d+(?: p\w+)?\))|\b[01] ?(?:-|\u2013|to)) ?(\d+)", re.I)
_USUAL_TOPS = (1, 5, 10, 100)
_SMALL_SCALE, _LARGE_SCALE = 10, 40
"""Scores of at most the first, beside others that are all at least the second, are taken to be on another scale."""


class Scores(NamedTuple):
    """`top` is the highest score that the scale allows, as far as that can be told."""

    by_row: dict[int, float]
    top: float | None


class _Given(NamedTuple):
    row: int
    column: int
    value: float
    top: float | None


def scores_in(table: ListTable, rows: Sequence[int]) -> Scores:
    """A column of overall scores outranks the reviewers' own columns."""
    columns = table.holding("score") or table.holding("reviewer")
    given = [score for index in rows for column in columns if (score := _score(table, index, column))]
    if not given:
        return Scores({}, None)
    _refuse_two_scales(table, given)

    values: dict[int, list[float]] = {}
    for each in given:
        values.setdefault(each.row, []).append(each.value)
    means = {index: mean_of(own) for index, own in values.items()}
    highest = max(each.value for each in given)
    stated_top = next((each.top for each in given if each.top), None)
    return Scores(means, stated_top or next((top for top in _USUAL_TOPS if highest <= top), None))


def mean_of(scores: Sequence[float]) -> float:
    """Rounded, so that equal means tie."""
    return round(math.fsum(scores) / len(scores), 9)


def _score(table: ListTable, index: int, column: int) -> _Given | None:
    cell = table.cell(index, column)
    if _NOT_GIVEN.fullmatch(cell):
        return None
    if not (found := _SCORE.fullmatch(cell)):
        message = f"{read.shown(cell)} is not a score. Give a number, or leave the cell empty."
        raise InputError(message, where=table.where(index, column))
    value = float(found["value"].replace(",", "."))
    in_the_heading = _TOP_IN_A_HEADING.search(table.columns[column].heading)
    top = "100" if found["percent"] else found["top"] or (in_the_heading and in_the_heading[1])
    if top and value > float(top):
        message = f"{read.shown(cell)} is above {top}, the top of its scale. Put all the scores on one scale."
        raise InputError(message, where=table.where(index, column))
    return _Given(index, column, value, float(top) if top else None)


def _refuse_two_scales(table: ListTable, given: Sequence[_Given]) -> None:
    pair = _with_unlike_tops(given) or _far_apart(given) or _from_unlike_reviewers(given)
    if pair is None:
        return
    low, high = pair
    low_cell = table.cell(low.row, low.column)
    raise InputError(
        f"the scores seem to be on two scales: {low_cell} here, and {table.cell(high.row, high.column)} in "
        f"{table.where(high.row, high.column)}. Put them all on one scale. If they already are, write the low ones "
        "with the top of that scale, as in 8/100.",
        where=table.where(low.row, low.column),
    )


def _with_unlike_tops(given: Sequence[_Given]) -> tuple[_Given, _Given] | None:
    stated = [each for each in given if each.top]
    if not stated:
        return None
    smallest = min(stated, key=lambda each: each.top or 0)
    for each in given:
        if (each.top or smallest.top) != smallest.top or each.value > (smallest.top or 0):
            return smallest, each
    return None


def _far_apart(given: Sequence[_Given]) -> tuple[_Given, _Given] | None:
    small = [each for each in given if 0 < each.value <= _SMALL_SCALE and not each.top]
    large = [each for each in given if each.value > _SMALL_SCALE]
    if small and large and min(each.value for each in large) >= _LARGE_SCALE:
        return small[0], large[0]
    return None


def _from_unlike_reviewers(given: Sequence[_Given]) -> tuple[_Given, _Given] | None:
    """One reviewer never goes above 5 or 10, and another always does."""
    by_reviewer: dict[int, list[_Given]] = {}
    for each in given:
        if each.value > 0 and not each.top:
            by_reviewer.setdefault(each.column, []).append(each)
    ranked = [sorted(own, key=lambda each: each.value) for own in by_reviewer.values() if len(own) >= 3]
    if len(ranked) < 2:
        return None
    lowest_best = min((own[-1] for own in ranked), key=lambda each: each.value)
    highest_worst = max((own[0] for own in ranked), key=lambda each: each.value)
    if any(lowest_best.value <= top < highest_worst.value for top in _USUAL_TOPS):
        return lowest_best, highest_worst
    return None
