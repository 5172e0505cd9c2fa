"""What a planner should know before acting on a regional plan."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from decide.core import Notice, say
from decide.models.cohort.parameters import MOST_KITS_A_PERSON
from decide.models.cohort.today import MOST_TREATED
from decide.problems.cohort_place import local_cost_request
from decide.problems.common import FEWEST_KITS_A_PERSON, VALUE_OF_A_DEATH, benefit_caution, last_money_caution
from decide.problems.regional._breaches import breaches
from decide.problems.regional._growth import steep_growth_in_regions
from decide.problems.regional._regions import Regions
from decide.problems.regional._roster import named
from decide.problems.regional._setup import RegionalSetup
from decide.problems.regional._state import PROMISED_GAP
from decide.problems.regional.solve import Solution
from decide.problems.sentences import costs_differ
from decide.problems.steep_growth import without_it
from decide.programs.benefits import but_uncounted

_LOWEST_MORTALITY = 0.0005
_HIGHEST_MORTALITY = 0.1
_TRIFLING_SHARE = 1e-3

# The local figures that can move the money, each with the columns that give it.
_TELLING_FIGURES = {
    "count of people at risk": ("people",),
    "patients in treatment": ("people_in_treatment", "treatment_coverage"),
    "naloxone kits handed out": ("kits_per_year", "naloxone_coverage"),
    "prices": ("cost_index",),
}


def wanted_figures(regions: Regions) -> list[str]:
    """Return the local figures that could move the money, and that most of the regions lack."""
    wanted = []
    for words, names in _TELLING_FIGURES.items():
        columns = [regions.local[name] for name in names]
        is_lacking = np.isnan(columns).all(axis=0)
        if is_lacking.mean() > 0.5:
            wanted.append(words)
    return wanted


def warnings(problem: RegionalSetup, found: Solution) -> Iterator[Notice]:
    """Yield the warnings about the plan. Those about reading the files are in `found.regions`."""
    if found.own:
        yield from breaches(problem, found)
    yield from _little_benefit(problem, found)
    yield from _steep_growth(problem, found)
    yield from _unusual_counts(found)
    yield from _deaths_only(problem, found.regions)
    yield from _opioid_share(problem, found.regions)
    yield from _unspent_payments(problem, found)
    yield from _unspent_budget(problem, found)
    yield from _approximate(found)
    yield from local_cost_request(problem, funded=list(compress(found.programs, found.plan.by_program)))


def _little_benefit(problem: RegionalSetup, found: Solution) -> Iterator[Notice]:
    years = problem.years_counted()
    but = but_uncounted(compress(problem.programs(), found.plan.by_program), "deaths", problem.values)
    about_the_whole = list(benefit_caution(years * found.spent, found.in_all["plan"], problem.currency, but))
    if about_the_whole:
        yield from about_the_whole
        return

    added = years * found.next_sum.spent
    worth = found.next_sum.averted_in_all * VALUE_OF_A_DEATH
    if added and problem.currency == "USD" and worth < added:
        yield last_money_caution(but)


def _steep_growth(problem: RegionalSetup, found: Solution) -> Iterator[Notice]:
    if found.growth is None:
        return
    steady = found.growth.steady
    spent = float(steady.grants.sum())
    cost = f", at {problem.money(spent)} a year" if costs_differ(spent, found.spent) else ""
    instead = without_it(steady.expected, cost)
    yield from steep_growth_in_regions(found.growth.is_steep, problem.programs(), found.regions.nouns, instead)


def _unusual_counts(found: Solution) -> Iterator[Notice]:
    local = found.regions.local
    mortality = found.deaths / local["people"]
    estimated_people = found.deaths / found.appraisal.inputs.centre["deaths_per_person"]
    people = np.where(np.isnan(local["people"]), estimated_people, local["people"])

    too_many_die = mortality > _HIGHEST_MORTALITY
    too_few_die = (mortality < _LOWEST_MORTALITY) & (found.deaths >= 1)
    too_many_treated = local["people_in_treatment"] > MOST_TREATED * people
    too_many_kits = local["kits_per_year"] > MOST_KITS_A_PERSON * people
    too_few_kits = local["kits_per_year"] < FEWEST_KITS_A_PERSON * people
    oddities = {
        f"over {say.percent(_HIGHEST_MORTALITY)} of the people at risk would die of overdose in a year": too_many_die,
        "almost none of the people at risk would die of overdose": too_few_die,
        "nearly all the people at risk would be in treatment": too_many_treated,
        f"there are over {MOST_KITS_A_PERSON} kits a year for each person at risk": too_many_kits,
        "kits are so few that they may be only one department's": too_few_kits,
    }
    for what, is_odd in oddities.items():
        if is_odd.any():
            where = named(found.regions.where(is_odd))
            message = f"By the regions table, {what} in {where}. Check those figures, which move the money."
            yield Notice("unusual-count", message)


def _deaths_only(problem: RegionalSetup, regions: Regions) -> Iterator[Notice]:
    if any(regions.gives(name) for name in problem.local_inputs if name != "cost_index"):
        return
    yield Notice(
        "deaths-only",
        f"Death counts show how large each {regions.noun}'s problem is, but not where money goes furthest. That "
        f"takes each one's {say.listing(wanted_figures(regions))}, in the regions table.",
    )


def _opioid_share(problem: RegionalSetup, regions: Regions) -> Iterator[Notice]:
    share = problem.values["opioid_share"]
    if regions.counts_all_drugs and share < 1:
        yield Notice(
            "opioid-share",
            "The data count overdose deaths from all drugs. The results count only opioid deaths, taken as "
            f"{say.percent(share)} of them.",
        )


def _unspent_payments(problem: RegionalSetup, found: Solution) -> Iterator[Notice]:
    paid = sum(problem.settings["payments"] or ())
    granted = problem.years_counted() * max(found.rules.budget, found.spent)
    left = paid - granted
    if left > _TRIFLING_SHARE * paid:
        reason = "because the grants are the same in every year, and money cannot be spent before it comes"
        yield Notice("unspent", f"{problem.sum_of_money(left)} is left unspent, {reason}.")


def _unspent_budget(problem: RegionalSetup, found: Solution) -> Iterator[Notice]:
    """Only a planner's own plan can spend less than the budget."""
    budget = found.rules.budget
    left = budget - found.spent
    if left > _TRIFLING_SHARE * budget:
        unspent = problem.sum_of_money(left)
        message = f"Your plan leaves {unspent} a year unspent, of the {problem.sum_of_money(budget)} that it has."
        yield Notice("unspent", message)


def _approximate(found: Solution) -> Iterator[Notice]:
    stopped = "The search reached its limit and kept the best division that it had found."
    if found.own:
        # The gap of a planner's own plan measures that plan, and not the search.
        if found.at_limit:
            yield Notice("approximate", f"{stopped} Your plan is compared with that one.")
        return

    shortfall = f"Another division might score up to {say.percent(found.gap, 2)} better."
    if found.at_limit:
        yield Notice("approximate", f"{stopped} {shortfall}")
    elif found.gap > PROMISED_GAP:
        yield Notice("approximate", shortfall)
