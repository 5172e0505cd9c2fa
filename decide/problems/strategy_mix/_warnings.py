"""The warnings that a strategy mix can draw. Each rule yields its warning if that applies."""

from collections.abc import Iterator

import numpy as np

from decide.contract import Problem, breaks_rule
from decide.core import Array, Notice, say
from decide.problems.common import benefit_caution
from decide.problems.strategy_mix import _model as model
from decide.problems.strategy_mix.solve import Solution

_MOST_YEARS_PAST_THE_DATA = 5
_YEARS_OF_THE_PAPERS_DATA = 6
_NEAR_THE_BUDGET = 1e-3  # A total within this share of the budget counts as all of it.


def warnings(problem: Problem, found: Solution) -> Iterator[Notice]:
    """Yield every warning that applies, in the order in which they are shown."""
    if found.is_own:
        yield from _broken_rules(problem, found)
    total_cost = found.spent * problem.settings["horizon_years"]
    yield from benefit_caution(total_cost, found.averted.mean(), problem.currency)
    for rule in (_extrapolation, _no_protection, _exact_rates, _money_unspent, _unlike_proposal, _unsettled):
        yield from rule(problem, found)


def _broken_rules(problem: Problem, found: Solution) -> Iterator[Notice]:
    if found.spent > found.budget * (1 + 1e-9):
        spent = say.exact_money(found.spent, problem.currency)
        allowed = say.exact_money(found.budget, problem.currency)
        yield breaks_rule(f"Your plan spends {spent} a year, but the budget is {allowed}.")

    # The cap is on the safe side, so a plan that passes it may still keep the floor.
    floor = problem.settings["prescription_floor"]
    if _passes_prescribing_cap(found.plan, found) and found.prescriptions_kept < floor:
        kept = say.percent(found.prescriptions_kept)
        yield breaks_rule(
            f"Your plan keeps {kept} of pain prescriptions, but prescription_floor is {say.percent(floor)}."
        )


def _passes_prescribing_cap(spend: Array, found: Solution) -> bool:
    return bool(spend[model.PRESCRIBING] > found.caps[model.PRESCRIBING])


def _extrapolation(problem: Problem, found: Solution) -> Iterator[Notice]:
    settings = problem.settings
    if settings["steady"]:
        yield from _level_for_long(settings["horizon_years"])
        return
    if problem.record:
        data_end = max(observation.closes for observation in problem.record.used)
    else:
        data_end = settings["start_year"] + _YEARS_OF_THE_PAPERS_DATA
    years_past = settings["plan_year"] + settings["horizon_years"] - data_end
    if years_past > _MOST_YEARS_PAST_THE_DATA + 0.01:
        yield Notice(
            "extrapolation",
            f"The plan ends {years_past:.0f} years after the data do. Past {_MOST_YEARS_PAST_THE_DATA}, the model's "
            "growth and trends cannot be trusted. Fit it to later data, or use a shorter horizon.",
        )


def _level_for_long(years: float) -> Iterator[Notice]:
    """A level model has no growth to run away. The age of its data has a warning of its own."""
    if years > _MOST_YEARS_PAST_THE_DATA:
        yield Notice(
            "extrapolation",
            f"Deaths are taken to stay level for {say.span_of_years(years)}, which they seldom do. Use a horizon of "
            f"{_MOST_YEARS_PAST_THE_DATA} years or less.",
        )


def _no_protection(problem: Problem, found: Solution) -> Iterator[Notice]:
    protected = found.with_protection
    if protected is None:
        return
    then = problem.money(protected.on_treatment)
    now = problem.sum_of_money(found.plan[model.TREATMENT])
    instead = "as now" if then == now else f"not {now}"
    yield Notice(
        "no-protection",
        "As in the paper, treatment here does not protect from overdose, but field studies find that it cuts "
        f"deaths by about two thirds. With that figure, the best plan gives treatment {then} a "
        f"year, {instead}, and averts about {say.about(protected.deaths_averted)} deaths.",
    )


def _exact_rates(problem: Problem, found: Solution) -> Iterator[Notice]:
    if np.ptp(found.drawn_baseline) == 0:
        yield Notice(
            "exact-input",
            "The epidemic's rates are taken as exact, so the ranges here are too narrow. Calibration gives them some.",
        )


def _money_unspent(problem: Problem, found: Solution) -> Iterator[Notice]:
    if found.unspent <= _NEAR_THE_BUDGET * found.budget:
        return
    unspent = problem.sum_of_money(found.unspent)
    if found.is_own:
        yield Notice("unspent", f"Your plan leaves {unspent} a year unspent.")
    else:
        yield Notice("unspent", f"{unspent} a year is left unspent: no strategy has more to give.")


def _unlike_proposal(problem: Problem, found: Solution) -> Iterator[Notice]:
    proposal = found.rivals.get("proposal")
    if proposal is None:
        return
    has_another_total = abs(proposal.sum() - found.budget) > _NEAR_THE_BUDGET * found.budget
    if has_another_total or _passes_prescribing_cap(proposal, found):
        yield Notice(
            "unlike-proposal",
            "The proposal has another total than the budget, or cuts too many prescriptions, so compare it with care.",
        )


def _unsettled(problem: Problem, found: Solution) -> Iterator[Notice]:
    if not found.unsettled:
        return
    budgets = say.listing(problem.money(budget) for budget in sorted(set(found.unsettled)))
    yield Notice(
        "approximate",
        f"The search for the best mix did not settle for a budget of {budgets} a year. "
        "The best mix that it tried is shown, and another may do better.",
    )
