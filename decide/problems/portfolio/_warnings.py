"""What a planner should know before acting on a portfolio."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from decide.applications import low_price
from decide.core import Array, Notice, say
from decide.problems.cohort_place import local_cost_request
from decide.problems.common import VALUE_OF_A_DEATH, benefit_caution, last_money_caution
from decide.problems.portfolio._breaches import breaches
from decide.problems.portfolio._choices import NOT_SCORED
from decide.problems.portfolio._growth import leaps_of
from decide.problems.portfolio._rules import Rules
from decide.problems.portfolio._sentences import cost_if_unlike, quoted
from decide.problems.portfolio._setup import PortfolioSetup
from decide.problems.portfolio.solve import Solution
from decide.problems.steep_growth import STEADY, steep_growth, without_it
from decide.programs.benefits import but_uncounted

_PROMISED_GAP = 0.005
_MOST_FOR_A_PERSON = 2_000  # Assumed.
_LEVEL_WITHIN = 0.01
"""Years whose money differs by no more than this share count as level."""
_MOST_NAMED = 3
_WORTH_TELLING = 1e-3
"""The share of the money that may be left over without a warning."""


def warnings(problem: PortfolioSetup, found: Solution) -> Iterator[Notice]:
    yield from found.applications.notices
    if found.from_totals is not None:
        yield from _uneven_years(problem, found.from_totals)
    if found.plan is not found.best:
        yield from breaches(found.choices, found.plan.outlay)
    yield from _assumed_budget(problem)
    yield from _value_for_money(problem, found)
    yield from _steep_growth(problem, found)
    yield from _unspent(problem, found)
    if not found.is_own:
        yield from _why_it_may_not_be_best(problem, found)
    yield from _unlike_proposal(problem, found)
    yield from _queries(problem, found)
    funded = list(compress(found.rules.programs, found.plan.totals))
    yield from local_cost_request(problem, funded)


def _uneven_years(problem: PortfolioSetup, money: Array) -> Iterator[Notice]:
    """Warn if a table's totals give later years other money than the first, as when only `spend` was edited."""
    uneven = []
    for name, by_year in zip([*problem.program_names, NOT_SCORED], money, strict=True):
        if np.ptp(by_year) > _LEVEL_WITHIN * by_year.max():
            first = problem.sum_of_money(by_year[0])
            later = problem.sum_of_money(by_year[-1])
            uneven.append(f"{name} gets {first} in the first year and {later} in each later one")
    if uneven:
        yield Notice(
            "uneven-years",
            "In your table, spend is the first year's money, and the rest of total goes to the later years. So "
            f"{say.some(uneven, _MOST_NAMED)}. If you meant spend for every year, change total too, or leave it out.",
        )


def _assumed_budget(problem: PortfolioSetup) -> Iterator[Notice]:
    settings = problem.settings
    if settings["budget"] is None and not (settings["payments"] or settings["balance"]):
        typical = problem.money(problem.payments[0])
        yield Notice("assumed-budget", f"No budget was given, so a typical county's {typical} a year is assumed.")


def _value_for_money(problem: PortfolioSetup, found: Solution) -> Iterator[Notice]:
    plan = found.plan
    funded = [program for program, total in zip(found.model.programs, plan.totals, strict=False) if total]
    but = but_uncounted(funded, "deaths", found.center.p)
    on_the_whole = list(benefit_caution(plan.scored_money, plan.outcomes.deaths.mean(), problem.currency, but))
    yield from on_the_whole

    people = problem.values["people"]
    for_each_person = plan.scored_money / found.model.years / people
    if for_each_person > _MOST_FOR_A_PERSON:
        rounded = problem.money(float(f"{for_each_person:.2g}"))
        yield Notice(
            "unusual-count",
            f"This is {rounded} a year for each of the {say.about(people)} people at risk, which is more than these "
            "programs can use well. Check the money and the count of people, or plan together with neighboring "
            "counties.",
        )

    last = found.margins.last if found.margins and plan is found.best else None
    if not on_the_whole and last and problem.currency == "USD" and last.deaths * VALUE_OF_A_DEATH < 1:
        yield last_money_caution(but)


def _steep_growth(problem: PortfolioSetup, found: Solution) -> Iterator[Notice]:
    steady = found.rivals.get(STEADY)
    instead = ""
    if steady and steady.spent:
        instead = without_it(found.averted_by(steady).mean(), cost_if_unlike(problem, found, steady))
    leaps = leaps_of(found.plan.outlay.bought, found.center)
    yield from steep_growth(leaps, found.model.programs, instead=instead)


def _unspent(problem: PortfolioSetup, found: Solution) -> Iterator[Notice]:
    rules = found.rules
    least = _WORTH_TELLING * rules.money.sum()
    lapsed = rules.carried(found.plan.by_year).lapsed.sum()
    if found.unspent <= least:
        return

    unspent = f"{problem.sum_of_money(found.unspent)} is left unspent"
    lost = f"{problem.sum_of_money(lapsed)} would be lost, since it is not spent in time"
    if not found.is_own:
        why = say.listing(_rules_that_hold_money_back(rules, bool(found.choices.open), lapsed > 0))
        why = why or "the programs are at their limits"
        unspent += f", because {why}"
        lost += f". It is left because {why}"

    yield Notice("unspent", f"{unspent}.")
    if lapsed > least:
        yield Notice("lapsed", f"{lost}.")


def _rules_that_hold_money_back(rules: Rules, has_open_spending: bool, has_lapsed: bool) -> Iterator[str]:
    spends_uneven_money = has_open_spending and np.ptp(rules.money) > 0
    if rules.applications_only:
        yield "no other application fits"
    if spends_uneven_money and rules.level:
        yield "spending must be level (level)"
    if spends_uneven_money and not rules.level and has_lapsed and rules.largest_cut < 1:
        yield f"no program may be cut by over {say.percent(rules.largest_cut)} a year (largest_cut)"
    if rules.largest_share < 1:
        yield f"no program may get over {say.percent(rules.largest_share)} (largest_share)"
    if rules.caps:
        yield "some programs are capped (caps)"


def _why_it_may_not_be_best(problem: PortfolioSetup, found: Solution) -> Iterator[Notice]:
    settings = problem.settings
    if found.plan.gap > _PROMISED_GAP:
        yield Notice("approximate", f"Another plan might score up to {say.percent(found.plan.gap, 2)} better.")
    if settings["floors"] or settings["caps"] or settings["largest_share"] < 1:
        yield Notice(
            "binding-rule",
            "This plan keeps limits that staff set on what programs get, so it is not the model's choice alone.",
        )

    forcings = []
    for way, is_in in (("in", True), ("out", False)):
        names = [name for name, is_forced_in in found.rules.forced.items() if is_forced_in == is_in]
        if names:
            forcings.append(f"{quoted(names)} {way}")
    if forcings:
        said = ", and ".join(forcings)
        yield Notice("forced", f"This plan is not the model's choice alone, because it forces {said}.")


def _unlike_proposal(problem: PortfolioSetup, found: Solution) -> Iterator[Notice]:
    proposal = found.rivals.get("proposal")
    if proposal and cost_if_unlike(problem, found, proposal):
        yield Notice("unlike-proposal", "The proposal does not cost what the plan does, so compare it with care.")


def _queries(problem: PortfolioSetup, found: Solution) -> Iterator[Notice]:
    usual_prices = dict(zip(found.rules.programs, found.center.price[0], strict=True))
    listed = found.applications.listed
    for application in listed:
        if application.serves and found.rules.may_fund(application):
            price = application.amount / application.serves
            usual = usual_prices[application.program] if application.program else 0
            yield from low_price(application.name, price, usual, problem.currency)

    unscored = [application.name for application in listed if application.program is None]
    if unscored:
        yield Notice(
            "not-scored",
            "These applications name no program that the model can score, which says nothing of their worth: "
            f"{quoted(unscored)}.",
        )
