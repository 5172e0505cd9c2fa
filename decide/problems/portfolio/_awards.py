"""The chart of who gets money, and why the others do not."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decide.contract import RankedBars, Request
from decide.core import say
from decide.models.cohort.outcomes import OBJECTIVES
from decide.problems.portfolio._choices import SITES
from decide.problems.portfolio._planner import Plan
from decide.problems.portfolio._tables import labels_of
from decide.problems.portfolio._verdicts import Verdict
from decide.problems.portfolio.solve import Solution
from decide.programs.benefits import but_uncounted

_NO_WORTH = float("-inf")
"""What cannot be scored, or is ruled out, comes last on its side of the funding line."""
_AT_A_LIMIT = 1e-3
"""Spending that is within this share of a floor or a cap is at it."""


class _Bar(NamedTuple):
    request: Request
    worth: float


class _Why(NamedTuple):
    brief: str
    reason: str


def awards_chart(found: Solution, verdicts: Sequence[Verdict], objective: str) -> RankedBars:
    """Return the chart. If anything is forced in or out, a full solve sets it against the plan with nothing forced."""
    bars = [*_application_bars(found, verdicts), *_program_bars(found, objective)]
    bars.sort(key=lambda bar: (not bar.request.award, -bar.worth))
    requests = tuple(bar.request for bar in bars)
    funded = [request for request in requests if request.award]

    chart = RankedBars(
        title="Who gets money, ranked by what each does for its cost",
        alt=_in_words(found, funded, objective),
        requests=requests,
        funding_line=len(funded) if len(funded) < len(requests) else None,
        name="awards",
    )
    unforced = found.rivals.get("unforced")
    if unforced is None or found.is_own:
        return chart
    return chart.against(_awards_in(found, unforced), "the plan with nothing forced")


def _in_words(found: Solution, funded: Sequence[Request], objective: str) -> str:
    period = say.span_of_years(found.model.years)
    gained = say.lower_first(OBJECTIVES[objective].label)
    ranking = (
        f"Each bar is the money over {period}. Those that are funded come first, and each group is ranked by what it "
        f"adds for its cost, in {gained}."
    )
    if not funded:
        return f"Nothing is funded. {ranking}"
    largest = max(funded, key=lambda request: request.award)
    amount = say.sum_of_money(largest.award, found.rules.currency)
    return f'{ranking} The most, {amount}, goes to "{largest.label}".'


def _awards_in(found: Solution, plan: Plan) -> RankedBars:
    """Return another plan's awards, with no reasons, for the chart to be set against."""
    labels = [*(application.name for application in found.rules.applications), *_labels_of_programs(found)]
    costs = found.choices.application_costs.sum(axis=(0, 1))
    amounts = [*(costs * plan.outlay.funded), *plan.outlay.open_money.sum(axis=1)]

    requests = []
    for label, amount in zip(labels, amounts, strict=True):
        award = round(float(amount), 2)
        requests.append(Request(label, requested=award, award=award, verdict="", brief="", reason=""))
    return RankedBars("", "", tuple(requests), name="awards")


# ---- Applications


def _application_bars(found: Solution, verdicts: Sequence[Verdict]) -> Iterator[_Bar]:
    program_labels = {program.name: program.label for program in found.model.programs}
    costs = found.choices.application_costs.sum(axis=(0, 1))
    for number, application in enumerate(found.rules.applications):
        verdict = verdicts[number]
        is_funded = bool(found.plan.outlay.funded[number])
        is_scored = application.program is not None
        cost = round(float(costs[number]), 2)
        request = Request(
            label=application.name,
            requested=cost,
            award=cost if is_funded else 0.0,
            verdict=str(verdict["verdict"]),
            brief=str(verdict["brief"]),
            reason=str(verdict["reason"]),
            about=program_labels.get(application.program or "", application.described),
            forced_as="" if found.is_own else application.name,
            is_estimated=is_scored,
        )
        yield _Bar(request, found.worth.applications[number] if is_scored else _NO_WORTH)


# ---- Money that goes to a program, and to no application


def _program_bars(found: Solution, objective: str) -> Iterator[_Bar]:
    """Yield a bar for each program that gets such money. If nobody has applied, yield one for each of the rest too."""
    labels = _labels_of_programs(found)
    *totals, unscored = found.plan.outlay.open_money.sum(axis=1).round(2).tolist()
    with_applications = {application.program for application in found.rules.applications}

    for row, name in enumerate(found.rules.programs):
        total = totals[row]
        if total > 0:
            why = _why_funded(found, row)
            request = Request(labels[row], total, total, "Funded", *why, about="No recipient is named yet")
            yield _Bar(request, found.worth.programs[row])
        elif not found.applications.listed and name not in with_applications:
            request = Request(labels[row], 0.0, 0.0, "Not funded", *_why_not_funded(found, row, objective))
            yield _Bar(request, _NO_WORTH if name in found.rules.ruled_out else found.worth.programs[row])

    if unscored > 0:  # Only a planner's own plan can have any.
        why = _Why("In your plan, but not scored", "Your plan spends it. The model cannot score it.")
        yield _Bar(Request(labels[-1], unscored, unscored, "Funded", *why, is_estimated=False), _NO_WORTH)


def _labels_of_programs(found: Solution) -> list[str]:
    """Return a label for each row of a plan's open spending. None is the same as another, or as an application's."""
    taken = {application.name for application in found.rules.applications}
    ending = " (no recipient yet)" if found.applications.listed else ""

    labels = []
    for words in (*labels_of(found)[:-1], "Other spending"):
        label = words + ending
        copy = 1
        while label in taken:
            copy += 1
            label = f"{words}{ending} ({copy})"
        taken.add(label)
        labels.append(label)
    return labels


def _why_funded(found: Solution, row: int) -> _Why:
    if found.is_own:
        return _Why("In your plan", "Your plan gives it this money.")

    rules = found.rules
    name = rules.programs[row]
    by_year = found.plan.cost[row]
    if name in rules.floors and by_year.max() <= (1 + _AT_A_LIMIT) * rules.floors[name]:
        floor = say.money(rules.floors[name], rules.currency)
        return _Why("Gets the least that the rules allow", f"The rules give it at least {floor} a year.")
    if name in rules.caps and by_year.min() >= (1 - _AT_A_LIMIT) * rules.caps[name]:
        cap = say.money(rules.caps[name], rules.currency)
        return _Why("Gets the most that the rules allow", f"The rules give it at most {cap} a year.")
    return _Why("Among the best uses of the money", "It is among the best uses of the money.")


def _why_not_funded(found: Solution, row: int, objective: str) -> _Why:
    rules = found.rules
    name = rules.programs[row]
    if found.is_own:
        return _Why("Not in your plan", "Your plan's money goes elsewhere.")
    if name in rules.ruled_out or rules.caps.get(name) == 0:
        return _Why("Ruled out", "The rules give it nothing, however much good it might do.")
    if not rules.money.any():
        return _Why("There is no money to spend", "There is no money to spend.")
    if name == SITES and rules.site_cost > rules.money.mean():
        cost = say.money(rules.site_cost, rules.currency)
        return _Why("Costs more than there is to spend", f"One site costs {cost} a year, which is more than there is.")

    but = but_uncounted([found.model.programs[row]], objective, found.center.p)
    first_money = found.worth.programs[row]
    last_money = found.margins.last if found.margins else None
    if first_money <= 0:
        why = _Why("Gains nothing with these inputs", f"With these inputs it gains nothing{but}.")
    elif last_money and first_money < 0.99 * last_money.gain:
        reason = f"It does less for its cost than what is funded{but}."
        if entering := found.entering_costs.get(row):
            times = say.number(entering.multiple)
            reason = f"It would be worth funding if it did {times} times what it usually does for the money{but}."
        why = _Why("The money does more elsewhere", reason)
    else:
        reason = f"It does not fit in the money and rules without displacing something as good{but}."
        return _Why("Would displace something as good", reason)
    return why._replace(brief="Its main benefit is not counted here") if but else why
