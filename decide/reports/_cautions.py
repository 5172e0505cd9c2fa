"""Which warnings go on a first page, and how they are worded there."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from decide.contract import BREAKS_RULE, Decision
from decide.core import Notice
from decide.reports._blocks import Block, text


def _codes(words: str) -> tuple[str, ...]:
    return tuple(words.split())


# Within each group, and from one group to the next, the graver warning comes first.
_RULE_OUT_ADVICE = _codes("too-few-deaths borrowed-size off-baseline implausible not-advice")
_DOUBTS_ABOUT_THE_PLAN = _codes(
    "legal-check unconfirmed suggestions-accepted weak-evidence unstudied-effect "
    "total-differs hidden-rows other-sheets repeated-rows held "
    f"{BREAKS_RULE} better-share no-deaths no-scores tied taken-as-totals perhaps-totals marked-out no-recipient "
    "steep-growth added-up uneven-years other-place stale-calibration former-defaults"
)
_DOUBTS_ABOUT_THE_DATA = _codes(
    "national-trend no-state out-of-date undercount reporting-lag provisional preliminary incomplete-period "
    "incomplete-year subgroup wrong-query occurrence place-differs from-rates rows-chosen odd-date absent-rows "
    "absent-county missing-counties not-a-county conflict few-nonfatal no-footer sudden-break unsteady-deaths "
    "few-events"
)
_DOUBTS_ABOUT_THE_INPUTS = _codes(
    "find-out-first foreign-costs unusual-count local-cost free-naloxone forced lapsed optimistic no-protection "
    "full-impact flat-trend"
)
_IF_THERE_IS_ROOM = _codes(
    "assumed-term fell-short asks-nothing suggested ignored-column low-price borrowed-input assumed-budget "
    "little-benefit poor-fit binding-rule above-ceiling target-unreachable extrapolation more-deaths approximate "
    "exact-input unspent assumed-measure no-opioid-share jail-duty"
)

ALWAYS = (*_RULE_OUT_ADVICE, *_DOUBTS_ABOUT_THE_PLAN, *_DOUBTS_ABOUT_THE_DATA, *_DOUBTS_ABOUT_THE_INPUTS)
"""The warnings that are on the first page however long they are."""
GRAVE = (*ALWAYS, *_IF_THERE_IS_ROOM)
"""Every warning that can be on the first page, gravest first."""
OF_EVERY_PLACE = _codes(
    "national-trend out-of-date undercount reporting-lag provisional preliminary subgroup occurrence"
)
"""The doubts about a state's data that hold for each of its counties."""

ONLY_AN_ESTIMATE = "This is a model's estimate, and real programs often deliver less."

_FIRST_PAGE_LETTERS = 520
_LEADING_FILE_NAME = re.compile(r"^[^:]+\.(csv|txt|tsv|xlsx?|ods): ", re.IGNORECASE)
_NAME_OF_A_MEASURE = re.compile(r"\b\w+_(deaths|overdoses)\b")


class Cautions(NamedTuple):
    """A decision's warnings: the `urgent` ones for the first page, gravest first, and the `others`."""

    urgent: list[Notice]
    others: list[Notice]
    """The grave ones that did not fit, and then every warning that is not urgent. A grave one is thus here twice."""


def cautions_of(decision: Decision) -> Cautions:
    """Sort a decision's warnings. The gravest is always urgent, and so are as many more as fit on a first page."""
    warnings = decision.findings.warnings
    grave = [notice for notice in warnings if notice.code in GRAVE]
    grave.sort(key=lambda notice: GRAVE.index(notice.code))

    urgent: list[Notice] = []
    letters = 0
    for notice in grave:
        letters += len(notice.message)
        if not urgent or notice.code in ALWAYS or letters <= _FIRST_PAGE_LETTERS:
            urgent.append(notice)

    # What was left out of the model has a paragraph of its own on the first page.
    others = [notice for notice in (*grave, *warnings) if notice not in urgent and notice.code != "left-out"]
    return Cautions(urgent, others)


def for_a_board(notice: Notice) -> str:
    """Return a warning's message without the name of its file, and with the names of measures as words."""
    message = _LEADING_FILE_NAME.sub("", notice.message)
    return _NAME_OF_A_MEASURE.sub(lambda name: name[0].replace("_", " "), message)


def first_page_cautions(urgent: list[Notice]) -> Iterator[Block]:
    """Yield a box for each warning, except that the doubts about the data share one, to leave room for the chart."""
    for is_about_data, notices in groupby(urgent, key=lambda notice: notice.code in _DOUBTS_ABOUT_THE_DATA):
        if is_about_data:
            yield text(" ".join(map(for_a_board, notices)), "warning")
        else:
            yield from map(caution_block, notices)


def caution_block(notice: Notice) -> Block:
    return text(for_a_board(notice), "warning")
