"""The warnings that a budget split can draw. Each rule yields its warning if that applies."""

from collections.abc import Iterator

from decide.contract import Problem, breaks_rule
from decide.core import Notice, Values, say
from decide.problems.budget_split._advice import percent_lower
from decide.problems.budget_split._model import death_chance, growth
from decide.problems.budget_split.solve import Solution

_LEAST_COST_OF_A_LIFE = 10_000  # Assumed: about a third of the lowest estimate for naloxone (Zang et al. 2022).
_LEAST_RISE = 0.02  # Deaths that grow by less than this share a year are called about level.
_ROUNDING = 1e-9  # Shares of the budget that differ by less than this are the same.


def warnings(problem: Problem, found: Solution) -> Iterator[Notice]:
    """Yield every warning that applies, in the order in which they are shown."""
    rules = [_grid_loss, _rounded_state, _more_deaths, _close_call, _flat_trend, _full_impact, _implausible_impact]
    if found.is_own:
        rules = [_not_the_budget, _split_not_on_offer, *rules]
    for rule in rules:
        yield from rule(problem, found)


def _not_the_budget(problem: Problem, found: Solution) -> Iterator[Notice]:
    if found.money is None:
        return
    budget = problem.settings["budget"]
    spent = sum(found.money.values())
    if spent > budget * (1 + _ROUNDING):
        yield breaks_rule(
            f"Your plan spends {say.exact_money(spent, problem.currency)} this year, but the budget is "
            f"{say.exact_money(budget, problem.currency)}."
        )
    elif spent < budget * (1 - _ROUNDING):
        yield Notice(
            "unspent", f"Your plan leaves {problem.sum_of_money(budget - spent)} of this year's budget unspent."
        )


def _split_not_on_offer(problem: Problem, found: Solution) -> Iterator[Notice]:
    spent = found.split.prevention + found.split.mitigation
    if not spent:
        return
    share = found.split.prevention / spent
    offered = sorted(found.model.shares)
    if all(abs(share - each) > _ROUNDING for each in offered):
        allowed = say.some(map(say.percent, offered), 5, "or")
        yield breaks_rule(
            f"Your plan gives prevention {say.percent(share)} of its money, but prevention_shares allows {allowed}."
        )


def _grid_loss(problem: Problem, found: Solution) -> Iterator[Notice]:
    cost = found.policy.cost_today
    lowest = found.best.cost_today
    if cost > 1.01 * lowest:
        loss = say.percent(cost / lowest - 1, 2)
        message = f"The grid's policy costs {loss} more than the exact one, which the other tables describe."
        yield Notice("approximate", message)


def _rounded_state(problem: Problem, found: Solution) -> Iterator[Notice]:
    model = found.model
    given = model.p["access_share"]
    rounded = model.start.access / model.cohort
    if abs(rounded - given) > max(0.05 * given, 1e-3):
        yield Notice(
            "approximate",
            f"A cohort of {model.cohort:,} rounds the share with access to {rounded:.1%}, "
            "which distorts the costs. Use a larger cohort.",
        )


def _more_deaths(problem: Problem, found: Solution) -> Iterator[Notice]:
    with_plan = found.deaths["policy"]
    with_even_split = found.deaths["even"]
    if with_plan <= 1.005 * with_even_split:
        return
    deaths = f"{say.about(with_plan)} deaths, against {say.about(with_even_split)} with an even split"
    if found.is_own:
        message = f"Over ten years, your plan and the model's splits after it have {deaths}."
    else:
        message = f"The lowest cost is not the fewest deaths: over ten years this policy has {deaths}."
    yield Notice("more-deaths", message)


def _close_call(problem: Problem, found: Solution) -> Iterator[Notice]:
    if found.drawn.is_close and not found.is_own:
        better = f"{say.percent(found.drawn.on_average)} to prevention does better"
        yield Notice("close-call", f"It is a close call: across the ranges of the inputs, {better}.")


def _flat_trend(problem: Problem, found: Solution) -> Iterator[Notice]:
    record = problem.record
    is_fitted = record and "access_rate" in record.fitted and problem.parameters["access_rate"].origin == "calibrated"
    if not is_fitted or growth(problem.values) >= _LEAST_RISE:
        return
    if problem.is_undetermined("access_rate"):
        reason = "The data are too few to show a trend"
    else:
        reason = "The data show little or no lasting rise that is due to pills"
    yield Notice(
        "flat-trend",
        f"{reason}, so the model has few people starting on pills, and little for prevention to do. In life people "
        "both start and stop. The model lets nobody stop, so it cannot show a fall, and may undervalue prevention.",
    )


def _has_full_impact(p: Values) -> bool:
    return max(p["prevention_impact"], p["mitigation_impact"]) == 1


def _full_impact(problem: Problem, found: Solution) -> Iterator[Notice]:
    if _has_full_impact(problem.values):
        saving = percent_lower(found.policy.cost_today, found.idle.cost_today)
        yield Notice(
            "full-impact",
            "An impact of 100%, as in the paper, means that the budget could stop all new access or all deaths. No "
            "real budget does: in a large trial, deaths fell by about a tenth. With both impacts at a tenth of those "
            f"here, the cost of harm falls by {say.percent(found.saving_at_a_tenth, 2)}, not {saving}.",
        )


def _implausible_impact(problem: Problem, found: Solution) -> Iterator[Notice]:
    p = problem.values
    budget = problem.settings["budget"]
    if not budget:
        return
    deaths_a_year = p["population"] * p["access_share"] * float(death_chance(p))
    stopped = deaths_a_year * p["mitigation_impact"]
    if budget < _LEAST_COST_OF_A_LIFE * stopped or _has_full_impact(p):
        yield Notice(
            "implausible",
            f"These inputs have {problem.money(budget)} a year stop {say.percent(p['prevention_impact'])} of new "
            f"access to pills, or {say.percent(p['mitigation_impact'])} of deaths, which is {say.about(stopped)} a "
            "year. Local figures are needed for the share of each that this budget could stop.",
        )
