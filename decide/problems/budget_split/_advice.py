"""The sentences that say how the budget is split, and what would change that."""

from collections.abc import Callable, Iterator

from decide.contract import DEATHS, Problem
from decide.core import say
from decide.problems.budget_split._model import growth
from decide.problems.budget_split._parameters import is_estimated
from decide.problems.budget_split.solve import Solution

CHARGED = {"once": "once", "every-year": "again every year"}


def recommendation(problem: Problem, found: Solution) -> str:
    """Return the one sentence that says what to do, or what the planner's own plan does."""
    to_prevention = _portion(problem, found, "prevention", found.split.prevention)
    to_mitigation = _portion(problem, found, "mitigation", found.split.mitigation)
    split = f"{to_prevention} of the budget to prevention and {to_mitigation} to mitigation"
    if found.is_own:
        return f"This year, your plan gives {split}."
    if found.cost == found.idle.cost_today:
        return "The split makes no difference: with these inputs, spending lowers no cost."
    when = f"In {problem.first_year}" if found.outlook and problem.first_year else "This year"
    return f"{when}, give {split}."


def _portion(problem: Problem, found: Solution, side: str, share: float) -> str:
    if found.money is None:
        return say.percent(share)
    return f"{problem.sum_of_money(found.money[side])} ({say.percent(share)})"


def percent_lower(cost: float, other_cost: float) -> str:
    """Return the percentage by which one cost is below another."""
    whole = other_cost or cost or 1
    return say.percent(1 - cost / whole, 2)


def remarks(problem: Problem, found: Solution) -> Iterator[str]:
    yield (
        "Prevention slows new access to pills, as prescription monitoring does. Mitigation cuts deaths, as naloxone "
        "does."
    )
    if found.is_own:
        yield from _about_own_plan(problem, found)
        return

    share = found.split.prevention
    other = found.other_costing
    if found.best.advice != share:
        yield f"That is by the paper's grid; the exact solution gives prevention {say.percent(found.best.advice)}."
    elif other.advice != share:
        charged = CHARGED[other.model.death_cost]
        yield f"If each death were charged {charged}, prevention would get {say.percent(other.advice)}."
    if found.outlook:
        yield _how_sure(found)
    if found.money:
        year = "that year" if found.outlook and problem.first_year else "this year"
        yield f"The split is the best for {year} if the same budget is spent every year after."


def _how_sure(found: Solution) -> str:
    """The advice is for the central inputs, and a place's trend and impacts can be far from those."""
    drawn = found.drawn
    sentence = f"The chance that another split is better is {say.chance(drawn.chance_of_another)}"
    if drawn.is_close:
        return f"{sentence}, and it is a close call: on average, {say.percent(drawn.on_average)} to prevention wins."
    return f"{sentence}."


def _about_own_plan(problem: Problem, found: Solution) -> Iterator[str]:
    yield "Your plan is scored as this year's split, with the model choosing the split in every year after."

    models_choice = f"The model's choice for this year gives prevention {say.percent(found.policy.advice)}"
    extra_cost = found.model.scale * (found.cost - found.policy.cost_today)
    if not extra_cost:
        yield f"{models_choice}, at the same cost of harm."
        return
    side = "lower" if extra_cost > 0 else "higher"
    yield f"{models_choice}, and its cost of harm over all years is {problem.money(abs(extra_cost))} {side}."


def would_change(problem: Problem, found: Solution) -> tuple[str, ...]:
    """Return a sentence each on how a death is costed and on the two impacts, after one on a place's trend."""

    def as_money(value: float) -> str:
        return problem.money(float(f"{value:.3g}"))

    def as_percent(value: float) -> str:
        return say.percent(value, 2)

    other = found.other_costing
    gets = _prevention_gets(found, is_unchanged=other.advice == found.best.advice)
    costing = (
        f"The cost of a death is charged {CHARGED[found.model.death_cost]} here. If it is charged "
        f"{CHARGED[other.model.death_cost]}, {gets} {say.percent(other.advice)}."
    )
    cost_of_a_death = _value_and_flips(found, "cost_per_death", as_money)
    prevention = _value_and_flips(found, "prevention_impact", as_percent)
    mitigation = _value_and_flips(found, "mitigation_impact", as_percent)
    trend = (_trend_and_flips(found),) if found.outlook else ()
    return (
        *trend,
        f"{costing} We took it as {cost_of_a_death}",
        f"We took the share of new access to pills that the whole budget could stop as {prevention}",
        f"We took the share of deaths that the whole budget could stop as {mitigation}",
    )


def _trend_and_flips(found: Solution) -> str:
    p = found.model.p

    def as_growth(access_rate: float) -> str:
        return f"{say.percent(round(growth({**p, 'access_rate': access_rate}), 3), 2)} a year"

    flips = _value_and_flips(found, "access_rate", as_growth)
    return f"We took the growth in the number of people with access to pills, and so in deaths, as {flips}"


def _prevention_gets(found: Solution, is_unchanged: bool = False) -> str:
    """Return the words before a share that the model would choose, which must not read as the planner's own."""
    still = "still " if is_unchanged else ""
    return f"the model's choice {still}gives prevention" if found.is_own else f"prevention {still}gets"


def _value_and_flips(found: Solution, name: str, write: Callable[[float], str]) -> str:
    """Return a parameter's value, which ends a sentence, and then a sentence on where the advice flips."""
    now = found.model.p[name]
    clauses = []
    for flip in found.flips:
        if flip.name == name:
            side = "below" if flip.value < now else "above"
            clauses.append(f"{side} {write(flip.value)}, {_prevention_gets(found)} {say.percent(flip.share)}")
    if not clauses:
        split = "the model's choice" if found.is_own else "the split"
        return f"{write(now)}. No other value that we tried changes {split} by itself."
    flips = "; ".join(clauses)
    return f"{write(now)}. {flips[0].upper()}{flips[1:]}."


def left_out(problem: Problem) -> str:
    """Return which deaths are counted, and what was not considered."""
    if is_estimated(problem, "mitigation_impact"):
        programs = (
            "Mitigation is valued as the best mix of naloxone, treatment and drug checking. Consumption sites were "
            "not considered here."
        )
    else:
        programs = (
            "Treatment was not considered here, nor any program against heroin or illicit fentanyl. No program is "
            "priced: what the budget achieves is an input."
        )
    if problem.fitted_to("prescription_opioid_deaths"):
        return f"Only deaths that involve prescription opioids are counted. {programs}"
    if any(map(problem.fitted_to, DEATHS)):
        counted = "All opioid deaths are counted and put down to pills, although most now involve illicit fentanyl."
        return f"{counted} {programs}"
    return programs
