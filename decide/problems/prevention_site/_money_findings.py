"""The decision in money, put into tables, charts and words."""

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, LineChart, Marker, Series
from decide.core._decision import Findings, Headline, Notice
from decide.core._problem import Problem
from decide.core._tables import Column, Table
from decide.core._types import Values
from decide.problems._common import DELIVERY_LIMIT, benefit_caution
from decide.problems.prevention_site import _model, _notes
from decide.problems.prevention_site._money import Plan, best, plans, sites_to_meet_demand
from decide.problems.prevention_site._parameters import COSTS
from decide.uncertainty._one_way import Answer, changes_of_advice, swing_table, swings

_BUDGET_MULTIPLES = (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3)
_AVERTED = Column("deaths_averted", "Deaths averted", "count")
_PLAN_COLUMNS = (
    Column("sites", "New sites", "whole"),
    Column("site_spend", "On sites", "money"),
    Column("referral_spend", "On referral", "money"),
    Column("unspent", "Unspent", "money"),
    _AVERTED,
    Column("treatment_entries", "Extra entries to treatment", "count"),
)


def findings(problem: Problem) -> Findings:
    p, settings = problem._values, problem.settings
    budget, years = settings["budget"], settings["horizon_years"]
    candidates = plans(p, settings, budget)
    plan = best(candidates)
    baseline = _model.present(p, settings["existing_sites"], years)
    baseline_deaths = p["people"] * float(baseline.deaths)
    spent = plan.site_spend + plan.referral_spend

    def answer(values: Values) -> Answer:
        chosen = best(plans(values, settings, budget))
        return Answer(chosen.deaths_averted, say.plural(chosen.sites, "new site"))

    among_more = best(
        plans({**p, "people": 2 * p["people"], "fatal_per_use": p["fatal_per_use"] / 2}, settings, budget)
    )
    moves = swings(problem, ["willingness", *(spec.name for spec in COSTS)], answer)
    return Findings(
        question="Overdose prevention sites, or referral to treatment?",
        recommendation=_recommendation(problem, plan, baseline_deaths),
        results={
            **plan._asdict(),
            "baseline_deaths": baseline_deaths,
            "baseline_treatment_entries": p["people"] * float(baseline.treatment_entries),
            "cost_per_death_averted": spent * years / plan.deaths_averted if plan.deaths_averted > 0 else None,
        },
        tables=(
            _allocation(problem, plan),
            _by_budget(problem),
            _alternatives(candidates, plan),
            swing_table(moves, _AVERTED),
        ),
        charts=_charts(problem, candidates, plan),
        warnings=(
            *benefit_caution(spent * years, plan.deaths_averted, settings["currency"]),
            *_warnings(problem, plan),
        ),
        headlines=(
            Headline(problem._money(spent), "to spend a year"),
            Headline(str(plan.sites), "new site" if plan.sites == 1 else "new sites"),
            Headline(say.count(plan.deaths_averted), f"deaths averted in {say.span_of_years(years)}"),
            Headline(say.count(plan.treatment_entries), "extra entries to treatment"),
        ),
        would_change=(
            *changes_of_advice(problem, moves, say.plural(plan.sites, "new site")),
            f"The number of people who use opioids, taken as {say.count(p['people'])}. If the same deaths fall "
            f"among twice as many, the best plan averts {say.count(among_more.deaths_averted)}."
            if spent
            else f"A budget of {problem._money(p['site_cost'])} a year, which is what one site costs to run.",
        ),
        method=(
            _notes.METHOD,
            "Every whole number of sites within the budget is tried, with the rest of the money spent on "
            "referral, where each further entry to treatment costs more than the last.",
        ),
        not_modelled=_notes.NOT_MODELLED,
        limits=(*_notes.LIMITS, DELIVERY_LIMIT),
    )


def _recommendation(problem: Problem, plan: Plan, baseline_deaths: float) -> str:
    money, budget = problem._money, problem.settings["budget"]
    if plan.site_spend + plan.referral_spend == 0:
        cost = problem._values["site_cost"]
        if budget == 0:
            return "Spend nothing: the budget is zero."
        if budget < cost and not problem.settings["existing_sites"]:
            return (
                f"Spend nothing on sites: {money(budget)} a year is less than the {money(cost)} that one "
                "costs to run, and referral needs a site to refer from."
            )
        return "Spend nothing on sites: with these inputs and limits no new site would avert a death."
    actions = [f"open {say.plural(plan.sites, 'site')} for {money(plan.site_spend)} a year"] if plan.sites else []
    if plan.referral_spend > 0:
        actions.append(f"spend {money(plan.referral_spend)} a year on referral to treatment")
    action = say.listing(actions)
    return (
        f"{action[0].upper()}{action[1:]}, to avert about {say.count(plan.deaths_averted)} of the "
        f"{say.count(baseline_deaths)} deaths expected in "
        f"{say.span_of_years(problem.settings['horizon_years'])} with no new spending."
    )


def _warnings(problem: Problem, plan: Plan) -> tuple[Notice, ...]:
    notices = []
    if plan.unspent >= 1:
        if plan.sites == problem.settings["max_sites"]:
            reason = "max_sites allows no more sites"
        elif plan.sites == sites_to_meet_demand(problem._values, problem.settings["existing_sites"]):
            reason = "another site would stand empty"
        else:
            reason = "it is too little for a site"
        referral = "more referral would add next to nothing" if plan.x else "referral needs a site to refer from"
        message = (
            f"{problem._money(plan.unspent)} a year is left unspent: {reason}, and {referral}. Consider other "
            "programmes for it."
        )
        notices.append(Notice("unspent", message))
    if "cost_ratio" in problem._statement.decision:
        notices.append(Notice("unused-setting", "cost_ratio is ignored, because a budget is given."))
    return tuple(notices)


def _row(plan: Plan) -> list[float]:
    return [getattr(plan, column.name) for column in _PLAN_COLUMNS]


def _allocation(problem: Problem, plan: Plan) -> Table:
    columns = (
        Column("programme", "Programme", "text"),
        Column("spend", "A year", "money"),
        Column("buys", "What it buys", "text"),
    )
    seats = say.plural(plan.sites * problem._values["seats_per_site"], "seat")
    before, after = (say.number(10_000 * y, 2) for y in (problem._values["treatment_from_site"], plan.y))
    rows = (
        ("sites", plan.site_spend, f"{say.plural(plan.sites, 'site')}, {seats}"),
        (
            "referral",
            plan.referral_spend,
            f"{after} entries to treatment per 10,000 visits, against {before}",
        ),
    )
    return Table.of("allocation", "The plan", columns, rows)


def _by_budget(problem: Problem) -> Table:
    # A budget below one site would give a table of zeros, so it shows what a few sites would need.
    unit = max(problem.settings["budget"], problem._values["site_cost"])
    budgets = [multiple * unit for multiple in _BUDGET_MULTIPLES]
    rows = ([each, *_row(best(plans(problem._values, problem.settings, each)))] for each in budgets)
    note = f"Spending is a year's; outcomes are over {say.span_of_years(problem.settings['horizon_years'])}."
    columns = (Column("budget", "Budget", "money"), *_PLAN_COLUMNS)
    return Table.of("by_budget", "The best plan at each budget", columns, rows, note)


def _alternatives(candidates: list[Plan], plan: Plan) -> Table:
    near = [_row(each) for each in candidates if abs(each.sites - plan.sites) <= 5 or each.sites == 0]
    return Table.of("alternatives", "The same budget with more or fewer sites", _PLAN_COLUMNS, near)


def _charts(problem: Problem, candidates: list[Plan], plan: Plan) -> tuple[LineChart, ...]:
    p, settings = problem._values, problem.settings
    budget = settings["budget"]
    budgets = np.linspace(0, 3 * max(budget, p["site_cost"]), 121).tolist()
    averted = [best(plans(p, settings, each)).deaths_averted for each in budgets]
    axis = Axis(f"Deaths averted in {say.span_of_years(settings['horizon_years'])}", "count")
    return (
        LineChart(
            "What each budget could achieve",
            f"Deaths averted rise in steps, one for each site, from {say.count(plan.deaths_averted)} at this "
            f"budget to {say.count(averted[-1])} at {problem._money(budgets[-1])} a year.",
            Axis("Budget a year", "large-money"),
            axis,
            (Series("Best plan", budgets, averted),),
            (Marker("This budget", budget, plan.deaths_averted),),
        ),
        LineChart(
            "The same budget with more or fewer sites",
            f"Deaths averted are highest with {say.plural(plan.sites, 'new site')}.",
            Axis("New sites, with the rest spent on referral", "whole"),
            axis,
            (Series("Plans", [c.sites for c in candidates], [c.deaths_averted for c in candidates], "points"),),
            (Marker("Best", plan.sites, plan.deaths_averted),),
        ),
    )
