"""Whatever makes an estimate doubtful, in a planner's words."""

import math
from collections.abc import Collection, Iterator, Mapping
from datetime import date

from decide.baseline._estimate import Estimate
from decide.core import Notice, say
from decide.data import Place, is_nation, state_of

_FEW, _TOO_FEW = 10, 1
_UNUSUAL_STEP, _BEYOND_CHANCE = 0.3, 2.5
_OLDEST_IN_YEARS, _MOST_NAMED = 2, 10


def doubts(parts: Collection[Estimate]) -> Iterator[Notice]:
    """About one place, or about several taken together."""
    counted = [each.figures for each in parts if each.figures]
    if provisional := {figures[-1].period for figures in counted if figures[-1].status == "provisional"}:
        message = (
            f"The deaths for {max(provisional)} are provisional. Such counts usually rise as late reports come in."
        )
        yield Notice("provisional", message)
    if late := [each.unused[-1] for each in parts if each.unused]:
        some = f" in {say.plural(len(late), 'place')}" * (len(parts) > 1)
        message = (
            f"The latest deaths, in {max(o.end.year for o in late)}, are not complete{some}, so they were left out."
        )
        yield Notice("incomplete-year", message)
    if len(parts) == 1 and all(each.ceased for each in parts):
        message = "This place's counts stop before the file does, so it may have been merged or renamed."
        yield Notice("incomplete-year", f"{message} Look for its deaths under another name.")
    yield from _unusual(parts)
    deaths = sum(each.level.deaths for each in parts if not each.ceased or len(parts) == 1)
    if deaths < _TOO_FEW:
        yield Notice(
            "too-few-deaths",
            "Less than one overdose death a year is expected here, which is too few to estimate what money would do. "
            "Plan together with neighboring counties, using the sum of their deaths.",
        )
    if deaths < _FEW or all(figures[-1].value is None for figures in counted):
        yield Notice(
            "few-events",
            "The counts of deaths are small or suppressed, so the estimate leans on earlier years and on typical death "
            "rates. It is rough, and is not any year's count.",
        )


def _unusual(parts: Collection[Estimate]) -> Iterator[Notice]:
    steps = [(each.figures[-2], each.figures[-1]) for each in parts if len(each.figures) > 1 and not each.ceased]
    steps = [(a, b) for a, b in steps if None not in (a.value, b.value) and round(a.years) == round(b.years) == 1]
    before, after = (sum(pair[n].value or 0 for pair in steps) for n in (0, 1))
    if abs(after - before) > max(_UNUSUAL_STEP * before, _BEYOND_CHANCE * math.sqrt(before + after)):
        yield Notice(
            "unsteady-deaths",
            f"Deaths went from {say.count(before)} in {steps[0][0].period} to {say.count(after)} in "
            f"{steps[0][1].period}. If that was one unusual year, the deaths expected and averted are too "
            f"{'high' if after > before else 'low'}.",
        )


def out_of_date(last: int, plan_year: float | None) -> Iterator[Notice]:
    """Warn if the data end more than two years before the plan begins, or before today. `last` is their last year."""
    begins = max(int(plan_year or 0), last + 1)
    if begins - 1 - last > _OLDEST_IN_YEARS:
        yield Notice(
            "out-of-date",
            f"The data end in {last} and the plan is for {begins}. Deaths may have changed greatly since, so get "
            "newer data before a vote.",
        )
    elif date.today().year - 1 - last > _OLDEST_IN_YEARS:
        yield Notice(
            "out-of-date",
            f"The data end in {last}, and these results are for the years from {begins}, not for today. Get newer "
            "data before a vote.",
        )


def doubts_about(found: Mapping[Place, Estimate], is_replay: bool) -> Iterator[Notice]:
    """For a file of places that may lie within each other. A replay of the past is not out of date."""
    counties = [each for place, each in found.items() if state_of(place)]
    parts = counties or [each for place, each in found.items() if not is_nation(place)] or list(found.values())
    yield from doubts(parts)
    late = [place for place, each in found.items() if each.figures and each.figures[-1].end.year + 1 < each.level.year]
    for chosen, outcome in (
        (
            [place for place in found if found[place].ceased and len(found) > 1],
            "seem to be merged or renamed, and are left out",
        ),
        ([place for place in late if not found[place].ceased], "have no recent count, so they follow the other places"),
    ):
        if chosen:
            more = f"; and {len(chosen) - _MOST_NAMED} more" * (len(chosen) > _MOST_NAMED)
            yield Notice(
                "unmatched-region",
                (f"These places {outcome}: {'; '.join(x.name for x in chosen[:_MOST_NAMED])}{more}."),
            )
    if not is_replay:
        yield from out_of_date(max(each.level.year for each in parts) - 1, None)
