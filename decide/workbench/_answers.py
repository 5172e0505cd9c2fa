"""A board's five questions: the charts that answer each one, and its answer in a sentence."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from decide.contract import Chart, Decision, LineChart, RankedBars, Request, StackedBars, TornadoChart
from decide.core import say
from decide.workbench import _round
from decide.workbench._key_figures import change_in, deaths_range, known, points


class Question(NamedTuple):
    """`charts` are the names of the charts that answer it. If it `is_slow`, they need the full solve."""

    name: str
    words: str
    charts: tuple[str, ...]
    is_slow: bool = False


QUESTIONS = (
    Question("who", "Who gets money, and why not the others?", ("awards",)),
    Question("what-if", "What if we fund this one anyway?", ("against",)),
    Question("more", "What would more or less money buy?", ("by_budget", "trade_off"), is_slow=True),
    Question("years", "Where does it go each year, and what is left?", ("by_year",)),
    Question("sure", "How sure is this?", ("sensitivity",), is_slow=True),
)
_PINNED = "the pinned plan"
_LONGEST_NAME = 42
_ENDING = re.compile(r"\s.{1,12}$")
"""A name that is too long keeps the words at its end, where long names often differ."""
_MOST_NAMED = 4
_ROOM_FOR_NAMES = 130
"""The letters in which to say what entered and what dropped out. The picture has any that do not fit."""
_CHANGES = {
    "enters": "enter",
    "drops out": "drop out",
    "gets more": "get more",
    "gets less": "get less",
}
"""Each way in which an award can change, with the words for it when several do."""


def awards_of(decision: Decision) -> RankedBars | None:
    """The chart of awards alone. A memo may set it against the unforced plan, but a meeting has its pinned one."""
    for chart in decision.findings.charts:
        if chart.name == "awards" and isinstance(chart, RankedBars):
            requests = tuple(request._replace(award_before=None) for request in chart.requests)
            return replace(chart, requests=requests, before="")
    return None


def charts_for(decision: Decision, pinned: Decision | None) -> dict[str, Chart]:
    """The charts of the five questions by name. A result that is not advice has none."""
    if not decision.findings.is_advice:
        return {}
    wanted = {name for question in QUESTIONS for name in question.charts}
    charts = {chart.name: chart for chart in decision.findings.charts if chart.name in wanted}

    if awards := awards_of(decision):
        pinned_awards = awards_of(pinned) if pinned else None
        compared = awards.against(pinned_awards, _PINNED) if pinned_awards else awards
        charts["awards"] = awards
        charts["against"] = replace(compared, name="against")
    return charts


def answers(decision: Decision, pinned: Decision | None, charts: Mapping[str, Chart]) -> dict[str, str]:
    """Each question's answer by its name. A quick solve leaves out those of the slow questions."""
    if not decision.findings.is_advice:
        return {question.name: decision.findings.recommendation for question in QUESTIONS}
    sentences = {
        "who": _who(decision, charts.get("awards")),
        "what-if": _what_if(decision, pinned, charts.get("against")),
        "years": _years(decision, charts.get("by_year")),
    }
    if not decision.is_quick:
        sentences["more"] = _more_or_less(decision, charts.get("by_budget"), "trade_off" in charts)
        sentences["sure"] = _how_sure(decision, charts.get("sensitivity"))
    return sentences


def remarks(decision: Decision, charts: Mapping[str, Chart]) -> dict[str, str]:
    """What is said after an answer, in lighter type, so that it is not misread. They are by the question's name."""
    said = {}
    for question in QUESTIONS:
        shown = [charts[name] for name in question.charts if name in charts]
        said[question.name] = " ".join(_with_short_names(chart.remark) for chart in shown if chart.remark)
    if isinstance(compared := charts.get("against"), RankedBars):
        said["what-if"] = _about_the_comparison(decision, compared)
    return said


def _with_short_names(words: str) -> str:
    return re.sub(r'"([^"]+)"', lambda quoted: _in_quotes(quoted[1]), words)


def _about_the_comparison(decision: Decision, compared: RankedBars) -> str:
    if not any(request.change for request in compared.requests):
        return "The pinned plan is the one that changes are compared with. “Pin this plan” pins the one on screen."
    uncounted = _uncounted_changes(compared.requests)
    if not uncounted or decision.results.get("deaths_averted") is None:
        return ""
    if len(uncounted) == 1:
        return f"The model cannot estimate what {_called(uncounted[0])} does, so its effect is not counted."
    is_every_change = len(uncounted) == sum(bool(request.change) for request in compared.requests)
    which = "these" if is_every_change else f"{len(uncounted):,} of these"
    return f"The model cannot estimate what {which} do, so their effect on deaths is not counted."


def _uncounted_changes(requests: Sequence[Request]) -> list[Request]:
    return [request for request in requests if request.change and not request.is_estimated]


def _period(decision: Decision) -> str:
    return say.span_of_years(decision.problem.years_counted())


def _money(decision: Decision, value: float | None) -> str:
    return say.exact_money(value or 0, decision.problem.currency)


def _called(request: Request) -> str:
    return _in_quotes(request.label)


def _in_quotes(name: str) -> str:
    """A name that is too long loses whole words from its middle."""
    if len(name) > _LONGEST_NAME:
        found = _ENDING.search(name)
        ending = found[0] if found else ""
        beginning = textwrap.wrap(name.removesuffix(ending), _LONGEST_NAME - len(ending) - 1)[0]
        name = f"{beginning}…{ending}"
    return f"“{name}”"


def _deaths(averted: float) -> str:
    count = say.about(averted)
    return "1 death" if count == "1" else f"{count} deaths"


def _who(decision: Decision, awards: Chart | None) -> str:
    if not isinstance(awards, RankedBars):
        return decision.findings.recommendation
    applications = [request for request in awards.requests if request.forced_as]
    refused = [request for request in applications if not request.award]
    programs = [request for request in awards.requests if request.award and not request.forced_as]

    receivers = []
    if applications:
        receivers.append(f"{len(applications) - len(refused):,} of {say.plural(len(applications), 'application')}")
    if programs:
        receivers.append(say.plural(len(programs), "program"))
    if not any(request.award for request in awards.requests):
        sentence = "Nobody gets money"
    else:
        sentence = f"{_money(decision, decision.results['spent'])} goes to {say.listing(receivers)}"
        if decision.problem.kind != _round.KIND:
            sentence += f" in {_period(decision)}"

    if not refused:
        return f"{sentence}."
    first = refused[0]
    which = "only one" if len(refused) == 1 else "first one"
    return f"{sentence}, and the {which} left out is {_called(first)} ({say.lower_first(first.brief)})."


def _what_if(decision: Decision, pinned: Decision | None, compared: Chart | None) -> str:
    if pinned is None:
        return "The pinned plan gives no advice to set this one against, so pin this plan and then try a change."
    requests = compared.requests if isinstance(compared, RankedBars) else ()
    if any(request.change for request in requests):
        effects = say.listing(_effects(decision, pinned, requests))
        sentence = f"Against {_PINNED}, {_moves_that_fit(requests)}"
        return f"{sentence}, with {effects}." if effects else f"{sentence}."
    if any(request.forced_as for request in requests):
        return (
            f"The awards are those of {_PINNED}: choose a bar, or an application from the list, to force it in or out."
        )
    return f"The awards are those of {_PINNED}, and there are no applications to force in or out, so try other money."


def _moves_that_fit(requests: Sequence[Request]) -> str:
    for most_named in range(_MOST_NAMED, 0, -1):
        first, *others = _moves(requests, most_named)
        words = f"{first}, while {say.listing(others)}" if others else first
        if len(words) <= _ROOM_FOR_NAMES:
            break
    return words


def _moves(requests: Sequence[Request], most_named: int) -> Iterator[str]:
    """What entered and dropped out, by name. If anything did, awards that only changed in size are just counted."""
    has_comings_or_goings = any(request.change in ("enters", "drops out") for request in requests)
    for change, of_several in _CHANGES.items():
        moved = [request for request in requests if request.change == change]
        if not moved:
            continue
        if has_comings_or_goings and change.startswith("gets"):
            who = say.plural(len(moved), "other")
        else:
            who = say.some(map(_called, moved), most_named)
        yield f"{who} {change if len(moved) == 1 else of_several}"


def _effects(decision: Decision, pinned: Decision, requests: Sequence[Request]) -> Iterator[str]:
    """No change in deaths goes unsaid if an effect is not counted, since it would be heard as "it does nothing"."""
    deaths = change_in("deaths_averted", decision, pinned)
    if deaths == 0 and not _uncounted_changes(requests):
        yield "about as many deaths averted"
    elif deaths:
        count, noun = _deaths(abs(deaths)).split()
        yield f"about {count} {'more' if deaths > 0 else 'fewer'} {noun} averted"

    if score := change_in("mean_score", decision, pinned):
        yield f"an average score {points(abs(score))} {'higher' if score > 0 else 'lower'}"


def _why_no_picture_of_lives(decision: Decision) -> str:
    if not decision.results["spent"]:
        return "This plan spends no money, so this cannot be shown."
    if decision.results.get("deaths_averted") is None:
        return "No deaths were given for this place, so lives were not estimated and this cannot be shown."
    return "The model cannot estimate what this plan's money does, so this cannot be shown."


def _more_or_less(decision: Decision, by_budget: Chart | None, has_trade_off: bool) -> str:
    if not isinstance(by_budget, LineChart) or not by_budget.markers:
        return _why_no_picture_of_lives(decision)
    is_a_round = decision.problem.kind == _round.KIND
    today = by_budget.markers[0]
    curve = by_budget.series[0]
    tried = list(zip(curve.x, curve.y, strict=True))

    def money(value: float) -> str:
        return say.large_money(value, decision.problem.currency)

    less = [point for point in tried if 0 < point[0] < today.x - 1]
    more = [point for point in tried if point[0] > today.x + 1]
    others = []
    for side, aim in ((less, 0.5 * today.x), (more, 1.5 * today.x)):
        if side:
            budget, averted = min(side, key=lambda point: abs(point[0] - aim))
            outcome = f"avert {_deaths(averted)}" if averted else "buy nothing that the model can estimate"
            others.append(f"{money(budget)} would {outcome}")

    period = "" if is_a_round else " a year"
    if decision.problem.settings.get("balance"):
        period += ", with the money in hand,"
    is_estimated = known("deaths_averted", decision) is not None
    averts = f"averts about {_deaths(today.y)} in {_period(decision)}"
    result = averts if is_estimated else "buys nothing that the model can estimate"
    sentence = f"This plan's {money(today.x)}{period} {result}"
    if others:
        sentence += f", while {say.listing(others)}"
    if is_a_round and not has_trade_off and decision.results["spent"]:
        sentence += "; there are no scores to set against lives"
    return f"{sentence}."


def _years(decision: Decision, by_year: Chart | None) -> str:
    spent = _money(decision, decision.results["spent"])
    unspent = decision.results["unspent"] or 0
    left = f"{_money(decision, unspent)} is left" if round(unspent, 2) else "nothing is left"
    if not isinstance(by_year, StackedBars) or not by_year.parts:
        return f"This plan spends {spent}, and {left}."

    span = say.span_of_years(len(by_year.columns))
    largest = by_year.parts[0]  # The last part may be larger, but only by joining several small ones.
    purpose = say.lower_first(largest.label)
    if len(by_year.parts) == 1:
        return f"This plan spends {spent} in {span}, all on {purpose}, and {left} at the end."
    most = _money(decision, sum(largest.values))
    return f"This plan spends {spent} in {span}, with the most on {purpose} ({most}), and {left} at the end."


def _how_sure(decision: Decision, tornado: Chart | None) -> str:
    likely = deaths_range(decision)
    averts = f"This plan likely averts {likely} deaths in {_period(decision)} (nine chances in ten)"
    if not isinstance(tornado, TornadoChart) or not tornado.labels:
        if decision.problem.settings.get("central"):
            return "Every input was taken as exact in this plan, so it cannot say how sure it is."
        if likely:
            return f"{averts}, and no one input stands out as the cause of that range."
        return _why_no_picture_of_lives(decision)

    sentences = [f"{averts}." if likely else "This plan's deaths averted have no range."]
    measure = say.lower_first(tornado.axis.label.partition(" (")[0])
    if "deaths" not in measure:
        sentences.append(f"The bars show the {measure}.")
    if tornado.swings and not any(swing.turns for swing in tornado.swings):
        which = "shown" if all(swing.is_searched for swing in tornado.swings) else "that was tested"
        sentences.append(f"No input {which} would change the advice by itself.")
    return " ".join(sentences)
