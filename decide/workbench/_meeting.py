"""The meeting view: what its page begins with, and the job that answers a what-if. Nothing here writes a file."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import decide
from decide.api import inside, public
from decide.contract import Decision, Given, Problem, RankedBars
from decide.core import InputError
from decide.problems.registry import problem_from
from decide.reports import Screen
from decide.workbench import _round, _what_ifs
from decide.workbench._answers import QUESTIONS, answers, awards_of, charts_for, remarks
from decide.workbench._key_figures import key_figures, small_print
from decide.workbench._solving import Results, fitted, token_of
from decide.workbench._what_ifs import Fields, WhatIf
from decide.workbench._worker import Event, Watch

_BREATH = 0.4
"""The seconds before the full solve begins, in which the browser draws and the next change often comes."""
_memory = Results()


@dataclass(frozen=True)
class Asked:
    """What the page sends: the plan to show, the one to set it against, and the fields that it knows to be saved."""

    tried: WhatIf
    pinned: WhatIf
    saved: dict[str, str]


class _Plan(NamedTuple):
    """A what-if as a problem, with the token under which its results are remembered."""

    problem: Problem
    fields: Fields
    token: str


def has_a_view(problem: Problem) -> bool:
    return problem.kind in (_round.KIND, "portfolio")


def refuse_other_kinds(problem: Problem) -> None:
    if not has_a_view(problem):
        raise InputError("the meeting view is only for a grant round, or for one place's plan over several years.")


def opening(problem: Problem) -> dict[str, Any]:
    """What the page's template needs before anything is solved."""
    refuse_other_kinds(problem)
    is_a_round = problem.kind == _round.KIND
    money = _what_ifs.money_of(problem)
    balance = problem.settings.get("balance") or 0
    return {
        "questions": QUESTIONS,
        "is_a_round": is_a_round,
        "fields": _what_ifs.fields_to_try(problem),
        "money": money,
        "slider_base": money or balance / problem.years_counted(),
        "has_payments": bool(problem.settings["payments"]),
        "balance": problem.money(balance) if balance else "",
    }


def answer(watch: Watch, given: Given, asked: Asked) -> Iterator[Event]:
    """Show a what-if against the pinned plan. A quick solve is shown first, and then the full one."""
    saved_token = token_of(problem_from(given))
    saved = _memory.get_or_make(saved_token, "fitted", lambda: _fitted_in_memory(watch, given))

    def plan_of(what_if: WhatIf) -> _Plan:
        fields = _what_ifs.fields_for(saved, what_if)
        token = repr((saved_token, sorted(fields.items())))
        if known := _memory.get(token, "decision"):
            return _Plan(known.problem, fields, token)
        return _Plan(_what_ifs.with_fields(saved, fields), fields, token)

    tried = plan_of(asked.tried)
    decision = _at_hand_or_quick(watch, tried)
    try:
        pinned = plan_of(asked.pinned)
        pinned_decision = _at_hand_or_quick(watch, pinned)
    except InputError:  # A what-if may be the way out of a saved plan that is impossible.
        pinned = None
        pinned_decision = None

    about_the_plans = {
        "fields": tried.fields,
        "money": _what_ifs.money_of(tried.problem),
        "keeping": _what_ifs.what_keeping_does(asked.saved, tried.fields, saved.currency),
        "pinned": _name_of_the_pinned(pinned, asked.saved),
        "is_pinned": pinned is not None and pinned.fields == tried.fields,
    }
    yield {"view": about_the_plans | _view(decision, pinned_decision)}
    if not decision.is_quick or not decision.findings.is_advice:
        return

    watch.pause(_BREATH)
    if watch.cancel.is_set():
        return
    whole = _solved(watch, tried, quick=False)
    _memory.forget(tried.token, "decision")
    _memory.get_or_make(tried.token, "decision", lambda: whole)
    yield {"view": about_the_plans | _view(whole, pinned_decision)}


def _fitted_in_memory(watch: Watch, given: Given) -> Problem:
    """The problem with a fit that holds. A new fit is not passed on to be saved, so the file stays as it is."""
    fitting = fitted(watch, given)
    while True:
        try:
            next(fitting)
        except StopIteration as finished:
            problem: Problem = finished.value
            return problem


def _solved(watch: Watch, plan: _Plan, quick: bool) -> Decision:
    return inside(decide.solve(public(plan.problem), quick=quick, **watch._asdict()))


def _at_hand_or_quick(watch: Watch, plan: _Plan) -> Decision:
    return _memory.get_or_make(plan.token, "decision", lambda: _solved(watch, plan, quick=True))


def _name_of_the_pinned(pinned: _Plan | None, saved: Fields) -> str:
    if pinned is None:
        return "a plan that cannot be made"
    if pinned.fields == saved:
        return "the saved plan"
    return _what_ifs.in_brief(pinned.problem, pinned.fields)


def _view(decision: Decision, pinned: Decision | None) -> dict[str, object]:
    """All that the page shows of a decision. `is_whole` is false while the slower pictures are still to come."""
    if pinned and not pinned.findings.is_advice:
        pinned = None
    screen = Screen()
    charts = charts_for(decision, pinned)
    return {
        "is_whole": not (decision.is_quick and decision.findings.is_advice),
        "pictures": screen.pictures(charts.values(), decision.problem.currency),
        "answers": answers(decision, pinned, charts),
        "remarks": remarks(decision, charts),
        "figures": key_figures(decision, pinned),
        "small_print": small_print(decision),
        "standing": _standing(decision),
        "cautions": screen.cautions(decision),
        "applications": _applications(awards_of(decision)),
    }


def _standing(decision: Decision) -> dict[str, str] | None:
    """What must be said above every picture, if the result is not ready for a vote."""
    if not decision.findings.is_advice:
        return {"label": "Not advice", "words": "The model cannot be trusted for this plan. The cautions say why."}
    is_a_round = decision.problem.kind == _round.KIND
    if is_a_round and any(notice.code == "unconfirmed" for notice in decision.findings.warnings):
        return {
            "label": "Draft",
            "words": "Some activities are not confirmed yet, and they could change who is funded.",
        }
    return None


def _applications(awards: RankedBars | None) -> list[dict[str, object]]:
    """The applications that can be forced in or out, in alphabetical order so that their list holds still."""
    requests = [request for request in awards.requests if request.forced_as] if awards else []
    requests.sort(key=lambda request: request.label.casefold())
    return [
        {"name": request.forced_as, "label": request.label, "is_funded": request.award > request.requested - 1}
        for request in requests
    ]
