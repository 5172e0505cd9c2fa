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
    """Awards for lives are paid before the ranking begins, which is why the line can stand so high."""
    ranking = words.round.ranking
    if line == len(ranking):
        return "The money did not run out"
    if words.solution.choice.for_lives.chosen.intersection(ranking[line:]):
        return "After the awards for lives, money runs short here"
    return "The ranking runs short of money here"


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
    )
