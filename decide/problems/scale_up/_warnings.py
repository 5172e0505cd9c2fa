"""The warnings that a scale-up plan can draw. Each rule yields its warning if that applies."""

from collections.abc import Iterator

import numpy as np

from decide.contract import Problem, breaks_rule
from decide.core import Notice, say
from decide.models.individual.services import SITES, by_name, ruled_out
from decide.problems.common import VALUE_OF_A_DEATH, benefit_caution
from decide.problems.scale_up._limits import in_whole_sites, limits, ruling_out
from decide.problems.scale_up.solve import Solution
from decide.problems.sentences import costs_differ
from decide.problems.steep_growth import STEADY, steep_growth, without_it

_RULE_NAMES = {"floors": "least amounts", "caps": "greatest amounts", "exclude": "exclusions"}
_ROUNDING = 1e-9  # Sums that differ by a smaller share than this are the same.


def warnings(problem: Problem, found: Solution) -> Iterator[Notice]:
    """Yield every warning that applies, in the order in which they are shown."""
    rules = [_assumed_budget]
    if found.is_own:
        rules += [_broken_rules, _little_benefit, _own_money_unspent]
    else:
        rules += [_little_benefit, _money_unspent, _last_money_wasted, _binding_rule]
    rules += [_steep_growth, _unused_death_rate, _optimistic_naloxone, _unreachable_target, _unlike_proposal]
    for rule in rules:
        yield from rule(problem, found)


def _assumed_budget(problem: Problem, found: Solution) -> Iterator[Notice]:
    if "budget" not in problem.given.decision:
        typical = problem.money(found.plan.budget)
        yield Notice("assumed-budget", f"No budget was given, so a typical county's {typical} a year is assumed.")


def _steep_growth(problem: Problem, found: Solution) -> Iterator[Notice]:
    steady = found.rivals.get(STEADY)
    instead = ""
    if steady and steady.spent:
        cost = f", at {problem.money(steady.spent)} a year" if costs_differ(steady.spent, found.plan.spent) else ""
        instead = without_it(steady.deaths_averted, cost)
    services = [purchase.service for purchase in found.purchases]
    programs = [service.program for service in services]
    yield from steep_growth(found.leaps, programs, [service.unit for service in services], instead)


def _broken_rules(problem: Problem, found: Solution) -> Iterator[Notice]:
    def money(amount: float) -> str:
        return say.exact_money(amount, problem.currency)

    plan = found.plan
    settings = problem.settings
    if _exceeds(plan.spent, plan.budget):
        yield breaks_rule(f"Your plan spends {money(plan.spent)} a year, but the budget is {money(plan.budget)}.")

    amounts = by_name(plan.spend)
    floors = settings["floors"] or {}
    caps = settings["caps"] or {}
    for name, amount in amounts.items():
        gives = f"Your plan gives {name} {money(amount)} a year"
        if name in floors and _exceeds(floors[name], amount):
            yield breaks_rule(f"{gives}, but its floor is {money(floors[name])}.")
        if name in caps and _exceeds(amount, caps[name]):
            yield breaks_rule(f"{gives}, but its cap is {money(caps[name])}.")
        if amount > 0 and name in ruled_out(settings):
            yield breaks_rule(f"{gives}, but {ruling_out(name, settings)} rules it out.")

    site_cost = problem.values["site_cost"]
    for_whole_sites = in_whole_sites(amounts["sites"], site_cost)
    if _exceeds(amounts["sites"], for_whole_sites):
        yield breaks_rule(
            f"Your plan gives sites {money(amounts['sites'])} a year, but they come whole, at {money(site_cost)} "
            f"each. The last {money(amounts['sites'] - for_whole_sites)} buys nothing."
        )


def _exceeds(amount: float, limit: float) -> bool:
    return amount > limit * (1 + _ROUNDING)


def _little_benefit(problem: Problem, found: Solution) -> Iterator[Notice]:
    return benefit_caution(found.plan.spent, found.plan.deaths_averted, problem.currency)


def _leaves_money(found: Solution) -> bool:
    return found.plan.unspent > 1e-6 * found.plan.budget


def _own_money_unspent(problem: Problem, found: Solution) -> Iterator[Notice]:
    if _leaves_money(found):
        yield Notice("unspent", f"Your plan leaves {problem.sum_of_money(found.plan.unspent)} a year unspent.")


def _money_unspent(problem: Problem, found: Solution) -> Iterator[Notice]:
    if not _leaves_money(found):
        return
    plan = found.plan
    if plan.spend[SITES] < found.useful.caps[SITES]:
        short_of_a_site = found.useful.lump - plan.unspent
        reason = f"only a site could use it, and one needs {problem.money(short_of_a_site)} more"
    else:
        reason = "each program is ruled out, at its cap, or has no more to give"
    yield Notice("unspent", f"{problem.sum_of_money(plan.unspent)} a year is left unspent: {reason}.")


def _last_money_wasted(problem: Problem, found: Solution) -> Iterator[Notice]:
    if found.worthwhile_budget is None:
        return
    rounded = float(f"{found.worthwhile_budget:.2g}")
    yield Notice(
        "little-benefit",
        f"Past about {problem.money(rounded)} a year, these programs avert less than one "
        f"more death for each {problem.money(VALUE_OF_A_DEATH)}. Consider other uses for the rest.",
    )


def _binding_rule(problem: Problem, found: Solution) -> Iterator[Notice]:
    """Warn if the planner's rules shaped the split, so that a board does not take them for the model's choice."""
    plan = found.plan
    unbound = found.without_rules
    if unbound is None or np.abs(unbound.spend - plan.spend).max() <= 0.01 * plan.budget:
        return

    rules = []
    for setting, words in _RULE_NAMES.items():
        if programs := problem.settings[setting]:
            rules.append(f"{words} ({say.listing(programs)})")
    yield Notice(
        "binding-rule",
        f"This split follows the planner's own {say.listing(rules)}. Without them the best plan would avert about "
        f"{say.about(unbound.deaths_averted)} deaths, against {say.about(plan.deaths_averted)}.",
    )


def _unused_death_rate(problem: Problem, found: Solution) -> Iterator[Notice]:
    if "deaths_per_person" in problem.given.parameters and "deaths_per_person" in problem.unused():
        message = "deaths_per_person has no effect here. Calibration uses it, and only when people is not given."
        yield Notice("unused-setting", message)


def _optimistic_naloxone(problem: Problem, found: Solution) -> Iterator[Notice]:
    if found.with_planning_inputs is not None:
        yield Notice(
            "optimistic",
            "These inputs have naloxone reach, or reverse, nearly every overdose. Field studies find that about half "
            "are witnessed and that some people die despite it. With those planning figures, this plan would avert "
            f"about {say.about(found.with_planning_inputs)} deaths, not {say.about(found.plan.deaths_averted)}.",
        )


def _unreachable_target(problem: Problem, found: Solution) -> Iterator[Notice]:
    if found.most_averted is not None:
        yield Notice(
            "target-unreachable",
            f"No budget averts {problem.settings['target_deaths_averted']:,g} deaths a year within these ceilings "
            f"and rules. The most is {say.count(found.most_averted)}.",
        )


def _unlike_proposal(problem: Problem, found: Solution) -> Iterator[Notice]:
    proposed = found.rivals.get("proposal")
    if proposed is None:
        return
    budget = found.plan.budget
    allowed = limits(problem.values, problem.settings)

    faults = []
    if abs(proposed.budget - budget) > 1e-3 * budget:
        faults.append(f"costs {problem.money(proposed.budget)}, not the budget")
    if _exceeds(proposed.budget, proposed.spent):
        faults.append("has money for part of a site, which buys nothing")
    if (proposed.spend < allowed.floors).any() or (proposed.spend > allowed.caps).any():
        faults.append("breaks a floor, a cap or a rule")
    if faults:
        yield Notice("unlike-proposal", f"The proposal {say.listing(faults)}, so compare it with care.")
