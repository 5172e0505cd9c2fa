"""What a change did to a plan, in a sentence or two. The figures are the differences that `compare` gives."""

from collections.abc import Iterator

from decide.contract import Column, Decision, Problem, is_noise
from decide.core import say
from decide.decisions import SideBySide, side_by_side
from decide.workbench._verdicts import verdicts

_MOST_OUTCOMES = 2
_MOST_NAMED = 3


def what_changed(before: Decision, now: Decision) -> str:
    """Say how the outcomes, the money and the funded applications differ. Say nothing unless both are advice."""
    if not (before.findings.is_advice and now.findings.is_advice):
        return ""
    compared = side_by_side({"before": before, "now": now})
    money = _change_in_money(compared, now.problem)
    if compared.figures:
        gains = say.listing(_changes_in_outcomes(compared, now.problem)) or "about the same result"
        summary = f"That change gives {gains}, for {money}."
    else:
        summary = f"That change awards {money}."
    return " ".join([summary, *_changes_in_funding(before, now)])


def _change_in_money(compared: SideBySide, problem: Problem) -> str:
    old_cost, new_cost = compared.scenarios.column("spend")
    extra = new_cost - old_cost
    if abs(extra) < 1:
        return "the same money"
    direction = "more" if extra > 0 else "less"
    return f"{problem.sum_of_money(abs(extra))} {direction}"


def _changes_in_outcomes(compared: SideBySide, problem: Problem) -> Iterator[str]:
    rows = [row for row in compared.outcomes.records() if row["difference"] is not None]
    for index, row in enumerate(rows[:_MOST_OUTCOMES]):
        outcome = str(row["outcome"])
        if index > 0 and outcome == "deaths_averted_in_all":
            continue  # A second count of deaths, with those of later years, would read as a second answer.
        change = float(row["difference"] or 0)
        value = float(row["value"] or 0)
        if not is_noise(change, value):
            yield _in_words(change, compared.figures[outcome], problem)


def _in_words(change: float, figure: Column, problem: Problem) -> str:
    if figure.style == "count":
        size = say.about(abs(change))
        direction = "more" if change > 0 else "fewer"
    else:
        size = problem.money(abs(change))
        direction = "more" if change > 0 else "less"
    return f"about {size} {direction} {say.lower_first(figure.label)}"


def _changes_in_funding(before: Decision, now: Decision) -> Iterator[str]:
    was_funded = _funded(before)
    is_funded = _funded(now)
    if added := [name for name in is_funded if name not in was_funded]:
        yield f"Now funded: {say.some(added, _MOST_NAMED)}."
    if dropped := [name for name in was_funded if name not in is_funded]:
        yield f"No longer funded: {say.some(dropped, _MOST_NAMED)}."


def _funded(decision: Decision) -> list[str]:
    return [name for name, verdict in verdicts(decision).items() if verdict["funded"]]
