"""The sentences that say what a scale-up plan is, and how it stands beside others."""

from collections.abc import Iterator

from decide.contract import Problem
from decide.core import say
from decide.models.individual.services import LABELS, by_name, ruled_out
from decide.problems.common import NEXT_SUM
from decide.problems.scale_up.solve import Solution
from decide.problems.sentences import IF_RENEWED, IN_FULL_EFFECT, action, against, kits_not_handed_out
from decide.problems.tables import largest_first

_DEATHS = "opioid deaths expected"


def recommendation(problem: Problem, found: Solution) -> str:
    """Return the one sentence that says what to do, or what the planner's own plan would do."""
    if found.is_own:
        return _about_own_plan(problem, found)

    plan = found.plan
    funded = largest_first(by_name(plan.spend))
    if not funded:
        reason = "within this budget and these rules, none would avert a death" if plan.budget else "the budget is zero"
        return f"Spend nothing on these programs: {reason}."
    if plan.deaths_averted <= 0:
        forced = problem.sum_of_money(plan.spent)
        effect = _lack_of_benefit(plan.deaths_averted)
        return f"Lower the floors: they force spending {forced} a year, which with these inputs {effect}."

    items = []
    for name, amount in funded.items():
        items.append(f"{say.money(amount, problem.currency)} on {LABELS[name].lower()}")
    return action(f"Each year, spend {say.listing(items)}", plan.averted, found.baseline, _DEATHS, IN_FULL_EFFECT)


def _about_own_plan(problem: Problem, found: Solution) -> str:
    plan = found.plan
    spends = f"Your plan spends {problem.sum_of_money(plan.spent)} a year"
    if plan.deaths_averted <= 0:
        return f"{spends}, and with these inputs it {_lack_of_benefit(plan.deaths_averted)}."
    return action(spends, plan.averted, found.baseline, _DEATHS, IN_FULL_EFFECT)


def _lack_of_benefit(averted: float) -> str:
    if averted < 0:
        return f"adds about {say.about(-averted)} deaths"
    return "averts no deaths"


def remarks(problem: Problem, found: Solution) -> Iterator[str]:
    """Yield what the headline needs, and a sentence on each other plan that this one will be held against."""
    if found.plan.deaths_averted > 0:
        yield IF_RENEWED

    spent = found.plan.spent
    yield from kits_not_handed_out(found.kits)
    is_treatment_passed_over = not by_name(found.plan.spend)["treatment"] and not found.is_own
    if spent and is_treatment_passed_over and "treatment" not in ruled_out(problem.settings):
        yield "Treatment gets nothing on this one-year view."

    if found.is_own:
        best = found.best
        yield against("The model's choice within the rules", best.deaths_averted, best.spent, spent, problem.currency)

    proposed = found.rivals.get("proposal")
    if proposed:
        yield against("Your proposal", proposed.deaths_averted, proposed.budget, spent, problem.currency)

    if found.to_target:
        target = problem.settings["target_deaths_averted"]
        needed = problem.money(found.to_target.budget)
        yield f"Averting {target:,g} deaths a year would take {needed} a year. That sum could still fall well short."


def about_next_sum(problem: Problem, found: Solution) -> str:
    """Return the sentence on what a larger budget would add."""
    more = f"Another {problem.money(NEXT_SUM)} a year"
    gain = say.count(found.further.deaths_averted - found.best.deaths_averted)
    if found.is_own:
        return f"{more} would let the model's choice avert {gain} more deaths."
    return f"{more} would avert {gain} more deaths."
