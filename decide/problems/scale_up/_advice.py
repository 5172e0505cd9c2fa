"""The scale-up recommendation and its warnings."""

from collections.abc import Iterator

import numpy as np

from decide.contract import Problem
from decide.core import Notice, say
from decide.models.individual.services import LABELS, SITES, by_name
from decide.problems.common import VALUE_OF_A_DEATH, benefit_caution
from decide.problems.scale_up._limits import limits
from decide.problems.scale_up.solve import Solution
from decide.problems.sentences import action, against
from decide.problems.tables import largest_first

_RULES = {"floors": "least amounts", "caps": "greatest amounts", "exclude": "exclusions"}


def recommendation(problem: Problem, found: Solution) -> str:
    plan, averted = found.plan, found.plan.deaths_averted
    funded = largest_first(by_name(plan.spend))
    items = say.listing(f"{say.money(x, problem.currency)} on {LABELS[name].lower()}" for name, x in funded.items())
    if not funded:
        reason = "within this budget and these rules, none would avert a death" if plan.budget else "the budget is zero"
        return f"Spend nothing on these programs: {reason}."
    if averted > 0:
        return action(f"Each year, spend {items}", plan.averted, found.baseline, "opioid deaths expected")
    effect = f"adds about {say.about(-averted)} deaths" if averted < 0 else "averts no deaths"
    return (
        f"Lower the floors: they force spending {problem.money(plan.spent)} a year, which with these inputs {effect}."
    )


def remarks(problem: Problem, found: Solution) -> Iterator[str]:
    if proposed := found.rivals.get("proposal"):
        yield against("Your proposal", proposed.deaths_averted, proposed.budget, found.plan.spent, problem.currency)
    if found.to_target:
        target = problem.settings["target_deaths_averted"]
        yield f"Averting {target:,g} deaths a year would take {problem.money(found.to_target.budget)} a year."


def _waste(problem: Problem, found: Solution) -> Iterator[Notice]:
    """Money that is left over, or that buys next to nothing."""
    plan, money = found.plan, problem.money
    yield from benefit_caution(plan.spent, plan.deaths_averted, problem.currency)
    if (unspent := plan.budget - plan.spent) > 1e-6 * plan.budget:
        if plan.spend[SITES] < found.useful.caps[SITES]:
            reason = f"only a site could use it, and one needs {money(found.useful.lump - unspent)} more"
        else:
            reason = "each program is ruled out, at its cap, or has no more to give"
        yield Notice("unspent", f"{money(unspent)} a year is left unspent: {reason}.")
    if found.worthwhile_budget is not None:
        yield Notice(
            "little-benefit",
            f"Past about {money(float(f'{found.worthwhile_budget:.2g}'))} a year, these programs avert less than one "
            f"more death for each {money(VALUE_OF_A_DEATH)}. Consider other uses for the rest.",
        )


def warnings(problem: Problem, found: Solution) -> Iterator[Notice]:
    plan, p, settings = found.plan, problem.values, problem.settings
    if "budget" not in problem.given.decision:
        typical = problem.money(plan.budget)
        yield Notice("assumed-budget", f"No budget was given, so a typical county's {typical} a year is assumed.")
    yield from _waste(problem, found)
    # A board must not take the planner's own rule for the model's choice.
    if (free := found.without_rules) and np.abs(free.spend - plan.spend).max() > 0.01 * plan.budget:
        set_by = (f"{words} ({say.listing(settings[name])})" for name, words in _RULES.items() if settings[name])
        yield Notice(
            "binding-rule",
            f"This split follows the planner's own {say.listing(set_by)}. Without them the best plan would avert about "
            f"{say.about(free.deaths_averted)} deaths, against {say.about(plan.deaths_averted)}.",
        )
    if "deaths_per_person" in problem.given.parameters and "deaths_per_person" in problem.unused():
        message = "deaths_per_person has no effect here. Calibration uses it, and only when people is not given."
        yield Notice("unused-setting", message)
    if found.with_planning_inputs is not None:
        yield Notice(
            "optimistic",
            "These inputs have naloxone reach, or reverse, nearly every overdose. Field studies find that about half "
            "are witnessed and that some people die despite it. With those planning figures, this plan would avert "
            f"about {say.about(found.with_planning_inputs)} deaths, not {say.about(plan.deaths_averted)}.",
        )
    if found.most_averted is not None:
        yield Notice(
            "target-unreachable",
            f"No budget averts {settings['target_deaths_averted']:,g} deaths a year within these ceilings "
            f"and rules. The most is {say.count(found.most_averted)}.",
        )
    if proposed := found.rivals.get("proposal"):
        floors, caps, *_ = limits(p, settings)
        cost = problem.money(proposed.budget)
        faults = {
            f"costs {cost}, not the budget": abs(proposed.budget - plan.budget) > 1e-3 * plan.budget,
            "has money for part of a site, which buys nothing": proposed.budget > proposed.spent * (1 + 1e-9),
            "breaks a floor, a cap or a rule": ((proposed.spend < floors) | (proposed.spend > caps)).any(),
        }
        if true := [fault for fault, holds in faults.items() if holds]:
            yield Notice("unlike-proposal", f"The proposal {say.listing(true)}, so compare it with care.")
