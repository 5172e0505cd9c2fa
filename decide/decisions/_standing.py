"""Whether a result may be put to a vote: of whose place it is, how old its data are, and what it rests on."""

from collections.abc import Iterator
from dataclasses import replace

from decide.baseline import out_of_date
from decide.contract import UNNAMED, Findings, Problem
from decide.core import Notice, say
from decide.data import is_same, refuse_other_place

# Each warning that rules out advice, with what is said in its place. The first that applies is used.
_INSTEAD = {
    "too-few-deaths": (
        "There are too few deaths to estimate what money would do here, so plan with neighboring counties."
    ),
    "borrowed-size": "No plan can be advised until local figures replace the population of {home}.",
    "off-baseline": "No plan can be advised until this problem is calibrated again, because it misses the data.",
    "implausible": "No plan can be advised until local figures replace the inputs that make this result implausible.",
}


def place_notices(problem: Problem) -> Iterator[Notice]:
    """Raises InputError if the data are plainly of another county or state than the one named."""
    record, named = problem.record, problem.calibration["place"]
    if place := record.place if record else named:
        refuse_other_place(problem.place, place)
    if record and place and not place.isdigit() and not is_same(problem.place, place):
        yield Notice(
            "other-place", f"These results go under the name {problem.place}, but the data are those of {place}."
        )
    last = max(each.end.year for each in record.used) if record else problem.is_at_home and problem.home_year
    if last and (record or not any(map(problem.is_local, problem.sizes()))):
        yield from out_of_date(last, problem.settings.get("plan_year"))
    sizes = [name for name in problem.sizes() if problem.is_borrowed(name)]
    if sizes and problem.place != UNNAMED:
        needed = "; ".join(f"{say.lower_first(problem.specs[name].label)} ({name})" for name in sizes)
        yield Notice(
            "borrowed-size", f"These figures are those of {problem.home}, and {problem.place} needs its own: {needed}."
        )


def withheld(problem: Problem, findings: Findings) -> Findings | None:
    """The findings without their advice, if a warning rules that out. The numbers stay, as an illustration."""
    codes = {each.code for each in findings.warnings if findings.needs_the_model}
    if (instead := next((words for code, words in _INSTEAD.items() if code in codes), None)) is None:
        return None
    return replace(
        findings,
        recommendation=instead.format(home=problem.home),
        is_advice=False,
        headlines=(),
        remarks=(),
        handouts=(),
        own_memo=None,
        tables=tuple(table for table in findings.tables if table.name != "resolution"),
    )
