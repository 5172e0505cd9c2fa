"""The scale-up recommendation and its warnings."""

import numpy as np

from decide.core import _wording as say
from decide.core._decision import Notice
from decide.core._problem import Problem
from decide.problems._common import VALUE_OF_A_DEATH, benefit_caution
from decide.problems.scale_up import _money
from decide.problems.scale_up._parameters import PROGRAMMES
from decide.problems.scale_up._planner import Plan, Planner
from decide.uncertainty._appraisal import likely


def recommendation(problem: Problem, plan: Plan, baseline: float, proposed: Plan | None, to_target: Plan | None) -> str:
    currency, averted = problem.settings["currency"], plan.deaths_averted
    order = [k for k in np.argsort(-plan.spend, kind="stable") if plan.spend[k] > 0]
    items = say.listing(
        f"{say.money(plan.spend[k], currency)} on {_money.LABELS[PROGRAMMES[k]].lower()}" for k in order
    )
    if not order:
        reason = "within this budget and these rules, none would avert a death" if plan.budget else "the budget is zero"
        advice = f"Spend nothing on these programmes: {reason}"
    elif averted > 0:
        advice = (
            f"Each year, spend {items}, to avert about {say.about(averted)}{likely(plan.averted)} of the "
            f"{say.about(baseline)} opioid "
            "deaths expected at today's coverage"
        )
    else:
        effect = f"adds about {say.about(-averted)} deaths" if averted < 0 else "averts no deaths"
        advice = f"Lower the floors: they force {items} a year, which with these inputs {effect}"
    if proposed:
        advice += f"; your proposal would avert about {say.about(proposed.deaths_averted)}"
    if to_target:
        target = problem.settings["target_deaths_averted"]
        advice += f"; averting {target:,g} would take {problem._money(to_target.budget)} a year"
    return f"{advice}."


def _waste(problem: Problem, planner: Planner, plan: Plan) -> list[Notice]:
    """Money that is left over, or that buys next to nothing."""
    money, spent, currency = problem._money, float(plan.spend.sum()), problem.settings["currency"]
    notices = list(benefit_caution(spent, plan.deaths_averted, currency))
    useful = planner.allocator.useful
    if (unspent := plan.budget - spent) > 1e-6 * plan.budget:
        if plan.spend[_money.SITES] < useful.caps[_money.SITES]:
            reason = f"only a site could use it, and one needs {money(useful.lump - unspent)} more"
        else:
            reason = "each programme is ruled out, at its cap, or has no more to give"
        notices.append(Notice("unspent", f"{money(unspent)} a year is left unspent: {reason}."))

    def last_tenth_is_worthwhile(budget: float) -> bool:
        less, more = (planner.allocator.hindsight(max(part * budget, planner.least)).mean() for part in (0.9, 1))
        return bool(0.1 * budget <= VALUE_OF_A_DEATH * (more - less))

    if currency == "USD" and 0.9 * spent > planner.least and not benefit_caution(spent, plan.deaths_averted, currency):
        steps = (spent * 0.9**n for n in range(60))
        enough = next((b for b in steps if b < planner.least or last_tenth_is_worthwhile(b)), 0.0)
        if (
            enough < spent
            and plan.deaths_averted - planner.best(max(enough, planner.least)).deaths_averted
            < (spent - enough) / VALUE_OF_A_DEATH
        ):
            message = (
                f"Past about {money(float(f'{enough:.2g}'))} a year, these programmes avert less than one more death "
                f"for each {money(VALUE_OF_A_DEATH)}. Consider other uses for the rest."
            )
            notices.append(Notice("little-benefit", message))
    return notices


def _binding_rules(planner: Planner, plan: Plan) -> list[Notice]:
    """A board must not take the planner's own rule for the model's choice."""
    off = {"floors": None, "caps": None, "exclude": ()}
    if not (rules := [name for name in off if planner.settings[name]]):
        return []
    free = Planner(planner.p, planner.draws, {**planner.settings, **off}, planner.run, planner.allocator.tail)
    best = free.best(plan.budget)
    if np.abs(best.spend - plan.spend).max() <= 0.01 * plan.budget:
        return []
    words = {"floors": "least amounts", "caps": "greatest amounts", "exclude": "exclusions"}
    set_by = (f"{words[name]} ({say.listing(planner.settings[name])})" for name in rules)
    message = (
        f"This split follows the planner's own {say.listing(set_by)}. Without them the best plan would avert about "
        f"{say.about(best.deaths_averted)} deaths, against {say.about(plan.deaths_averted)}."
    )
    return [Notice("binding-rule", message)]


def warnings(problem: Problem, planner: Planner, plan: Plan, proposed: Plan | None, reached: bool) -> list[Notice]:
    money, notices = problem._money, []
    if "budget" not in problem._statement.decision:
        message = f"No budget was given, so a typical county's {money(plan.budget)} a year is assumed."
        notices.append(Notice("assumed-budget", message))
    notices += _waste(problem, planner, plan) + _binding_rules(planner, plan)
    if "deaths_per_person" in problem._statement.parameters and "deaths_per_person" in problem._unused():
        message = "deaths_per_person has no effect here. Calibration uses it, and only when people is not given."
        notices.append(Notice("unused-setting", message))
    if plan.spend[0] > 0 and (planner.p["naloxone_fatality_ratio"] < 0.05 or planner.p["naloxone_ceiling"] > 0.85):
        message = (
            "These inputs have naloxone reach, or reverse, nearly every overdose. Other studies find that about half "
            "are witnessed and that some people die despite it, so the deaths averted here are optimistic."
        )
        notices.append(Notice("optimistic", message))
    if not reached:
        message = (
            f"No budget averts {problem.settings['target_deaths_averted']:,g} deaths a year within these ceilings "
            f"and rules. The most is {say.count(planner.most().deaths_averted)}."
        )
        notices.append(Notice("target-unreachable", message))
    if proposed:
        floors, caps, *_ = planner.allocator.limits
        faults = {
            f"costs {money(proposed.budget)}, not the budget": abs(proposed.budget - plan.budget) > 1e-3 * plan.budget,
            "has money for part of a site, which buys nothing": proposed.budget > proposed.spend.sum() * (1 + 1e-9),
            "breaks a floor, a cap or a rule": ((proposed.spend < floors) | (proposed.spend > caps)).any(),
        }
        if found := [fault for fault, holds in faults.items() if holds]:
            notices.append(Notice("unlike-proposal", f"The proposal {say.listing(found)}, so compare it with care."))
    return notices
