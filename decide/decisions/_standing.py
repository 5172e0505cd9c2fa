"""Whether a result may be put to a vote: of whose place it is, how old its data are, and what it rests on."""

from collections.abc import Iterator
from dataclasses import replace

from decide.baseline import out_of_date
from decide.contract import Findings, Problem, money_by_program
from decide.core import Notice, say
from decide.data import is_respelled, refuse_other_place
from decide.decisions._borrowing import borrowed_sizes, place_of_size
from decide.decisions._resolution import without_resolution
from decide.law import is_abroad

_LARGE_SHARE = 0.1

# Each warning that rules out advice, with what is said in its place. The first that applies is used.
_INSTEAD = {
    "too-few-deaths": (
        "There are too few deaths to estimate what money would do here, so plan with neighboring counties."
    ),
    "borrowed-size": "No plan can be advised until local figures replace the population of {home}.",
    "off-baseline": "No plan can be advised, because the deaths that the model expects are far from the data.",
    "implausible": "No plan can be advised until local figures replace the inputs that make this result implausible.",
}


def place_notices(problem: Problem) -> Iterator[Notice]:
    """Raises InputError if the data are plainly of another county or state than the one named."""
    yield from _of_another_place(problem)
    last_year = _last_year_of_data(problem)
    if last_year:
        yield from out_of_date(last_year, problem.first_year)
    yield from borrowed_sizes(problem)
    yield from _in_another_countrys_dollars(problem)


def _of_another_place(problem: Problem) -> Iterator[Notice]:
    place_of_data = problem.record.place if problem.record else problem.calibration["place"]
    if not place_of_data:
        return
    refuse_other_place(problem.place, place_of_data)
    if problem.record and not place_of_data.isdigit() and not is_respelled(problem.place, place_of_data):
        message = f"These results go under the name {problem.place}, but the data are those of {place_of_data}."
        yield Notice("other-place", message)


def _last_year_of_data(problem: Problem) -> int | None:
    """The last year that was fitted to, or else that of the defaults, if the problem still rests on them."""
    if problem.record:
        return max(each.end.year for each in problem.record.used)
    has_own_size = any(problem.is_local(name) for name in problem.sizes())
    return problem.home_year if problem.is_at_home and not has_own_size else None


def _in_another_countrys_dollars(problem: Problem) -> Iterator[Notice]:
    """Only US dollars are written with a bare "$", which a reader abroad would take for their own."""
    if problem.currency != "USD" or not is_abroad(problem.place_names, problem.currency):
        return
    message = "The budget and all prices are in US dollars."
    prices = [name for name, each in problem.in_use().items() if each.kind == "money"]
    if any(name not in problem.given.parameters for name in prices):
        message += " Local prices should replace the defaults."
    yield Notice("foreign-costs", message)


def unstudied_effects(problem: Problem, findings: Findings) -> Iterator[Notice]:
    """A warning for each program that gets a large share of the money on an effect that is only assumed."""
    money = money_by_program(findings)
    whole = sum(money.values())
    for program in problem.programs():
        if program.is_unstudied and money.get(program.name, 0) > _LARGE_SHARE * whole:
            yield Notice(
                "unstudied-effect",
                f"We found no study of whether {say.lower_first(program.label)} prevents deaths, so its effect is "
                f"assumed. It gets {money[program.name] / whole:.0%} of this money.",
            )


def withheld(problem: Problem, findings: Findings) -> Findings | None:
    """The findings without their advice, if a warning rules that out. The numbers stay, as an illustration."""
    codes = {each.code for each in findings.warnings}
    reasons = [words for code, words in _INSTEAD.items() if code in codes]
    if not reasons or not findings.needs_the_model:
        return None
    instead = reasons[0].format(home=place_of_size(problem))
    if findings.illustration and reasons == [_INSTEAD["implausible"]]:
        instead = f"{findings.illustration}, which is not advice because its inputs are implausible for a real place."
    return replace(
        without_resolution(findings),
        recommendation=instead,
        is_advice=False,
        headlines=(),
        remarks=(),
        handouts=(),
        own_memo=None,
    )
