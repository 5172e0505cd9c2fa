"""What the decision in money says of a plan."""

from collections.abc import Iterator

from decide.contract import Headline, Problem, breaks_rule
from decide.core import Notice, say
from decide.problems.common import benefit_caution
from decide.problems.prevention_site._demand import sites_filled, sites_to_meet_demand, sites_worth_opening
from decide.problems.prevention_site._money import Plan
from decide.problems.prevention_site.solve import InMoney
from decide.problems.sentences import FROM_THE_START, action, against, costs_differ
from decide.uncertainty import likely

_NEARLY_FULL = 0.95
_WORTH_A_REMARK = 0.1  # As a share of the plan's spending.
_OTHER_USES = "Naloxone and treatment can be bought in smaller amounts, and a scale-up plan compares them."


def recommendation(problem: Problem, found: InMoney) -> str:
    plan = found.plan
    if plan.spent == 0:
        return "Your plan spends nothing, so it averts no deaths." if found.is_own else _why_nothing_is_spent(problem)

    spending = (
        f"Your plan spends {problem.sum_of_money(plan.spent)} a year" if found.is_own else _what_to_do(problem, plan)
    )
    span = say.span_of_years(problem.settings["horizon_years"])
    return action(spending, found.drawn.deaths_averted, found.baseline_deaths, f"deaths expected in {span}")


def _is_too_small(problem: Problem) -> bool:
    """Whether the place has no site, and too few people who would come to one."""
    return not problem.settings["existing_sites"] and not sites_worth_opening(problem)


def _why_nothing_is_spent(problem: Problem) -> str:
    budget = problem.settings["budget"]
    site_cost = problem.values["site_cost"]
    if budget == 0:
        return "Spend nothing: the budget is zero."
    if _is_too_small(problem):
        filled = say.percent(float(sites_filled(problem.values)), 2)
        return f"Spend nothing on sites: people here would fill only about {filled} of one, and referral needs a site."
    if budget < site_cost and not problem.settings["existing_sites"]:
        return (
            f"Spend nothing on sites: {problem.money(budget)} a year is less than the {problem.money(site_cost)} that "
            "one costs to run, and referral needs a site."
        )
    return "Spend nothing on sites: with these inputs and limits no new site would avert a death."


def _what_to_do(problem: Problem, plan: Plan) -> str:
    on_referral = f"{problem.sum_of_money(plan.referral_spend)} a year on referral"
    if not plan.sites:
        return f"Spend {on_referral}"
    open_sites = f"Open {say.plural(plan.sites, 'site')} for {problem.sum_of_money(plan.site_spend)} a year"
    if plan.referral_spend > 0:
        return f"{open_sites} and spend {on_referral}"
    return open_sites


def headlines(problem: Problem, found: InMoney) -> tuple[Headline, ...]:
    plan = found.plan
    averted = found.drawn.deaths_averted
    span = say.span_of_years(problem.settings["horizon_years"])
    return (
        Headline(say.about(averted.mean()), f"deaths averted in {span}{likely(averted)}"),
        Headline(problem.sum_of_money(plan.spent), "to spend a year"),
        Headline(str(round(plan.sites, 2)), "new site" if plan.sites == 1 else "new sites"),
        Headline(say.about(found.drawn.treatment_entries.mean()), "extra entries to treatment"),
    )


def remarks(problem: Problem, found: InMoney) -> Iterator[str]:
    if found.is_own:
        yield from _beside_the_best(problem, found)
    elif found.plan.spent:
        yield FROM_THE_START
        yield from _if_not_filled(problem, found.plan)
        yield from _if_referral_is_overfunded(problem, found)
    elif problem.settings["budget"]:
        yield from _what_one_site_would_do(problem, found)
        yield _OTHER_USES


def _if_not_filled(problem: Problem, plan: Plan) -> Iterator[str]:
    sites = plan.sites + problem.settings["existing_sites"]
    filled = float(sites_filled(problem.values)) / sites
    if plan.sites and filled < _NEARLY_FULL:
        subject = "The site" if sites == 1 else "The sites"
        yield f"{subject} would be only about {say.percent(filled, 2)} as busy as usual, so consider fewer seats."


def _if_referral_is_overfunded(problem: Problem, found: InMoney) -> Iterator[str]:
    if found.spare_referral > _WORTH_A_REMARK * found.plan.spent:
        spare = problem.money(found.spare_referral)
        yield f"The last {spare} a year for referral gives only about 5% of its effect. Consider other uses for it."


def _what_one_site_would_do(problem: Problem, found: InMoney) -> Iterator[str]:
    """The frontier has the best plan for the price of one site, whenever the budget is below that."""
    with_one_site = found.frontier.get(problem.values["site_cost"])
    if with_one_site and with_one_site.plan.sites:
        averted = say.about(with_one_site.averted.mean())
        span = say.span_of_years(problem.settings["horizon_years"])
        expected = say.about(found.baseline_deaths)
        yield f"One site would avert about {averted} of the {expected} deaths expected in {span}."


def _beside_the_best(problem: Problem, found: InMoney) -> Iterator[str]:
    """Set the planner's own plan beside the best one for the budget, and the best one for the same money."""
    if found.best_for_same_money is None:
        return
    budget = problem.settings["budget"]
    spent = found.plan.spent
    best = found.frontier[budget]
    yield against("The model's choice within the rules", best.averted.mean(), best.plan.spent, spent, problem.currency)
    if spent and costs_differ(budget, spent) and costs_differ(best.plan.spent, spent):
        averted = say.about(found.best_for_same_money.averted.mean())
        yield f"With the same money as your plan, the model's choice would avert about {averted}."


def would_change(problem: Problem, found: InMoney) -> str:
    if not found.plan.spent and _is_too_small(problem):
        p = problem.values
        willing = say.percent(p["willingness"], 2)
        return (
            f"We took {_people(problem)} to use opioids, and to bring {willing} of their uses to a site. "
            f"More visits could justify one, and so could a cheaper site with fewer than {p['seats_per_site']:g} seats."
        )
    if not found.plan.spent:
        return f"One site would take a budget of {problem.money(problem.values['site_cost'])} a year."
    return (
        f"We took {_people(problem)} to use opioids. If the same deaths fall among twice as "
        f"many, this plan averts about {say.about(found.averted_among_twice_as_many)}."
    )


def _people(problem: Problem) -> str:
    """A number that came from a fit is only rough."""
    people = problem.values["people"]
    if problem.parameters["people"].origin == "calibrated":
        return f"about {say.about(people)} people"
    return f"{say.count(people)} people"


def warnings(problem: Problem, found: InMoney) -> Iterator[Notice]:
    plan = found.plan
    if found.is_own:
        yield from _broken_rules(problem, plan)
        yield from _idle_money(problem, plan)

    total_cost = plan.spent * problem.settings["horizon_years"]
    yield from benefit_caution(total_cost, found.drawn.deaths_averted.mean(), problem.currency)

    if plan.unspent >= 1:
        reason = "your plan is below the budget." if found.is_own else _why_money_is_left(problem, plan)
        yield Notice("unspent", f"{problem.sum_of_money(plan.unspent)} a year is left unspent: {reason}")
    if "cost_ratio" in problem.given.decision:
        yield Notice("unused-setting", "cost_ratio does not change the plan, because a budget is given.")
    if "deaths_per_person" in problem.given.parameters and "deaths_per_person" in problem.unused():
        message = "deaths_per_person has no effect here. Calibration uses it, and only when people is not given."
        yield Notice("unused-setting", message)


def _why_money_is_left(problem: Problem, plan: Plan) -> str:
    existing = problem.settings["existing_sites"]
    if plan.sites == problem.settings["max_sites"]:
        about_sites = "your limit on sites allows no more"
    elif plan.sites == sites_to_meet_demand(problem.values, existing):
        about_sites = "another site would stand empty"
    elif plan.sites == sites_worth_opening(problem):
        about_sites = "a new site would stand more than half empty"
    else:
        about_sites = "it is too little for a site"

    has_site = plan.sites + existing > 0
    about_referral = "more referral would add next to nothing" if has_site else "referral needs a site to refer from"
    return f"{about_sites}, and {about_referral}. Consider other programs for it."


def _broken_rules(problem: Problem, plan: Plan) -> Iterator[Notice]:
    money = problem.money
    budget = problem.settings["budget"]
    if plan.spent > budget * (1 + 1e-9):
        yield breaks_rule(f"Your plan spends {money(plan.spent)} a year, which is over the budget of {money(budget)}.")

    sites = say.plural(plan.sites, "new site")
    if plan.sites != round(plan.sites):
        yield breaks_rule(
            f"Sites come whole, at {money(problem.values['site_cost'])} a year each, and your plan's "
            f"{money(plan.site_spend)} pays for {sites}. The results count a part of a site as one open for part of "
            "its hours."
        )

    most = problem.settings["max_sites"]
    if most is not None and plan.sites > most:
        yield breaks_rule(f"Your plan pays for {sites}, and max_sites allows {most:,}.")


def _idle_money(problem: Problem, plan: Plan) -> Iterator[Notice]:
    existing = problem.settings["existing_sites"]
    needed = sites_to_meet_demand(problem.values, existing)
    if plan.sites > needed:
        message = f"Some of your plan's sites would stand empty: {say.plural(needed, 'new site')} would meet demand."
        yield Notice("unspent", message)
    if plan.referral_spend > 0 and plan.sites + existing == 0:
        yield Notice("unspent", "The money for referral buys nothing: referral needs a site to refer from.")
