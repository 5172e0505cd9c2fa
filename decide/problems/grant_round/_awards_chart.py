"""The picture of who gets money, and why not the others."""

from collections.abc import Mapping
from dataclasses import replace

from decide.applications import dollars
from decide.contract import RankedBars, Request
from decide.core import say
from decide.problems.grant_round._briefs import brief_for
from decide.problems.grant_round._funding_line import funding_line
from decide.problems.grant_round._wording import Wording

NOTHING_FORCED = "the plan with nothing forced"
_FIRST_STEPS = {"lives": "lives", "set-aside": "set-asides", "promised": "promises"}
"""The steps that make awards before the open ranking does, and what to call those awards."""


def awards_chart(words: Wording, reasons: Mapping[int, str]) -> RankedBars:
    """Returns every application in rank order. If the plan with nothing forced is known, it is set against that."""
    ranking = words.round.ranking
    line = funding_line(words)
    chart = RankedBars(
        "Who gets money, and why not the others",
        _in_words(words),
        tuple(_request(number, reasons[number], words) for number in ranking),
        funding_line=line,
        line_label=_line_label(line, words),
        name="awards",
    )

    unforced = words.solution.unforced
    if unforced is None:
        return chart
    requests_before = []
    for number, request in zip(ranking, chart.requests, strict=True):
        requests_before.append(request._replace(award=dollars(unforced.amounts.get(number, 0))))
    return chart.against(replace(chart, requests=tuple(requests_before)), NOTHING_FORCED)


def _line_label(line: int | None, words: Wording) -> str:
    """Some awards are made before the ranking begins. If any stands below the line, the label says how money went."""
    ranking = words.round.ranking
    if line == len(ranking):
        return "The money did not run out"
    first = {number: award for number, award in words.figures.awards.items() if award.step in _FIRST_STEPS}
    if first.keys().isdisjoint(ranking[line:]):
        return "The ranking runs short of money here"

    steps = {award.step for award in first.values()}
    names = dict(_FIRST_STEPS)
    if any(number in words.rules.forced for number in first):
        names["promised"] = "commitments"
    takers = say.listing(name for step, name in names.items() if step in steps).capitalize()
    taken = sum(award.cents for award in first.values())
    took = f"{takers} took {words.money(taken)} first"

    open_to_all = words.rules.money - taken - words.solution.choice.descents[-1].after.held
    if open_to_all <= 0:
        return f"{took}, leaving nothing for the ranking"
    return f"{took}, leaving {words.money(open_to_all)} to go by {'score' if words.has_scores else 'rank'}"


def _in_words(words: Wording) -> str:
    figures = words.figures
    applications = say.plural(len(words.applications), "application")
    verb = "gets" if len(figures.awards) == 1 else "get"
    return (
        f"Of {applications}, {len(figures.awards):,} {verb} money: {words.money(figures.spent)} of the "
        f"{words.money(figures.requested)} requested."
    )


def _request(number: int, reason: str, words: Wording) -> Request:
    application = words.applications[number]
    lives = words.solution.lives
    about = words.activities_of(application, with_grades=True)
    if application.recipient and not application.label.startswith(application.recipient):
        about = f"{application.recipient}: {say.lower_first(about)}"
    return Request(
        label=application.label,
        requested=dollars(application.requested),
        award=dollars(words.figures.awarded.get(number, 0)),
        verdict=words.verdict(number),
        brief=brief_for(number, words),
        reason=reason,
        about=about,
        score=application.score,
        forced_as="" if words.solution.is_own else application.label,
        is_estimated=lives is not None and lives.is_modeled(number),
    )
