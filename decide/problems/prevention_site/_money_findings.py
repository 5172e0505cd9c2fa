"""The decision in money, put into tables, charts and words."""

import numpy as np

from decide.core import _wording as say
from decide.core._batches import batch
from decide.core._charts import Axis, LineChart, Marker, Series
from decide.core._decision import Findings, Headline, Notice, Scope
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._tables import Column, Table
from decide.core._types import Array, Batch
from decide.problems._common import DELIVERY_LIMIT, benefit_caution
from decide.problems._frontier import AVERTED, frontier_chart, frontier_tables
from decide.problems.prevention_site import _model, _notes
from decide.problems.prevention_site._money import Plan, effects, plans, shortlist, sites_to_meet_demand
from decide.uncertainty._appraisal import WORST_SHARE, Rival, Stakes, appraised, best_of, interval, likely, tail_of
from decide.uncertainty._inputs import Inputs

_SPENDING = (
    Column("sites", "New sites", "whole"),
    Column("site_spend", "On sites", "money"),
    Column("referral_spend", "On referral", "money"),
    Column("unspent", "Unspent", "money"),
)


def findings(problem: Problem, run: Run) -> Findings:
    p, settings, inputs = problem._values, dict(problem.settings), Inputs(problem, run)
    budget, years, tail = settings["budget"], settings["horizon_years"], tail_of(settings)

    def averted_by(chosen: list[Plan], sets: Batch) -> Array:
        return run.over_sets(lambda part: effects(settings, chosen, part).deaths_averted, sets, 200)

    menu = shortlist(p, settings, budget, 6)
    drawn = effects(settings, menu, inputs.draws)
    best, other = (best_of(drawn.deaths_averted.round(9), each) for each in (tail, WORST_SHARE if tail == 1 else 1))
    plan, averted, entries = menu[best], drawn.deaths_averted[best], drawn.treatment_entries[best]
    central = effects(settings, [plan], batch(p))
    baseline, drawn_baseline = (_model.present(each, settings["existing_sites"], years) for each in (p, inputs.draws))
    baseline_deaths, spent = p["people"] * float(baseline.deaths), plan.site_spend + plan.referral_spend

    # A budget below one site would give a frontier of zeros, so it shows what a few sites would need.
    budgets = sorted({budget, *(np.arange(13) / 4 * max(budget, p["site_cost"])).tolist()})
    options = [[plan] if each == budget else shortlist(p, settings, each, 1) for each in budgets]
    scored = np.split(
        averted_by([each for group in options for each in group], inputs.draws), np.cumsum([*map(len, options)])
    )
    picks = [
        (group[n], rows[n])
        for group, rows in zip(options, scored, strict=False)
        for n in [best_of(rows.round(9), tail)]
    ]
    along = frontier_tables(budgets, _SPENDING, np.array([each for each, _ in picks]), np.array([x for _, x in picks]))
    span = say.span_of_years(years)
    among_more = effects(settings, [plan], batch(p, people=2 * p["people"], fatal_per_use=p["fatal_per_use"] / 2))
    found = Findings(
        question="Overdose prevention sites, or referral to treatment?",
        recommendation=_recommendation(problem, plan, averted, baseline_deaths),
        results={
            **plan._asdict(),
            "x": float(central.x[0, 0]),
            "y": float(central.y[0, 0]),
            **interval("baseline_deaths", inputs.draws["people"] * drawn_baseline.deaths, baseline_deaths),
            **interval("deaths_averted", averted),
            "deaths_averted_central": float(central.deaths_averted[0, 0]),
            **interval("treatment_entries", entries),
            "baseline_treatment_entries": p["people"] * float(baseline.treatment_entries),
            "cost_per_death_averted": spent * years / averted.mean() if averted.mean() > 0 else None,
        },
        tables=(
            _allocation(problem, plan, float(central.y[0, 0])),
            Table.of(
                "alternatives",
                "The same budget with more or fewer sites",
                (*_SPENDING, AVERTED, Column("treatment_entries", "Extra entries to treatment", "count")),
                (
                    (*each, drawn.deaths_averted[n].mean(), drawn.treatment_entries[n].mean())
                    for n, each in enumerate(menu)
                ),
            ),
            *along,
        ),
        charts=(
            frontier_chart(along[1], budget, averted.mean(), f"in {span}", settings["currency"]),
            _sites_chart(menu, drawn.deaths_averted, best, span),
        ),
        warnings=(*benefit_caution(spent * years, averted.mean(), settings["currency"]), *_warnings(problem, plan)),
        headlines=(
            Headline(say.about(averted.mean()), f"deaths averted in {span}{likely(averted)}"),
            Headline(problem._money(spent), "to spend a year"),
            Headline(str(plan.sites), "new site" if plan.sites == 1 else "new sites"),
            Headline(say.about(entries.mean()), "extra entries to treatment"),
        ),
        would_change=(
            f"The number of people who use opioids, taken as {say.count(p['people'])}. If the same deaths fall "
            f"among twice as many, this plan averts about {say.about(among_more.deaths_averted[0, 0])}."
            if spent
            else f"A budget of {problem._money(p['site_cost'])} a year, which is what one site costs to run.",
        ),
        method=(
            _notes.METHOD,
            "Every whole number of sites within the budget is tried, with the rest of the money spent on "
            "referral, where each further entry to treatment costs more than the last.",
        ),
        scope=Scope("People who use opioids", "Overdose deaths averted, and entries to treatment", span.capitalize()),
        not_modelled=_notes.NOT_MODELLED,
        limits=(*_notes.LIMITS, DELIVERY_LIMIT),
    )
    every = plans(p, settings, budget)
    even = every[min(int(budget / 2 / p["site_cost"]), len(every) - 1)]
    stakes = Stakes(
        figure=AVERTED,
        payoff=averted,
        rivals=(
            Rival("present", "No new spending", 0 * averted),
            Rival("even", "Half on sites", averted_by([even], inputs.draws)[0]),
            Rival(
                *(("cautious", "Cautious plan") if tail == 1 else ("neutral", "Best on average")),
                drawn.deaths_averted[other],
            ),
        ),
        menu=np.vstack([averted, drawn.deaths_averted]),
        result=lambda sets: averted_by([plan], sets)[0],
        advice=lambda sets: [
            f"to spend {problem._money(menu[n].site_spend)} on sites"
            for n in averted_by(menu, sets).round(9).argmax(axis=0)
        ],
    )
    return appraised(found, inputs, stakes)


def _recommendation(problem: Problem, plan: Plan, averted: Array, baseline_deaths: float) -> str:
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
        f"{action[0].upper()}{action[1:]}, to avert about {say.about(averted.mean())}{likely(averted)} of the "
        f"{say.about(baseline_deaths)} deaths expected in "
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
        referral = (
            "more referral would add next to nothing"
            if plan.sites + problem.settings["existing_sites"]
            else "referral needs a site to refer from"
        )
        message = (
            f"{problem._money(plan.unspent)} a year is left unspent: {reason}, and {referral}. Consider other "
            "programmes for it."
        )
        notices.append(Notice("unspent", message))
    if "cost_ratio" in problem._statement.decision:
        notices.append(Notice("unused-setting", "cost_ratio is ignored, because a budget is given."))
    return tuple(notices)


def _allocation(problem: Problem, plan: Plan, y: float) -> Table:
    columns = (
        Column("programme", "Programme", "text"),
        Column("spend", "A year", "money"),
        Column("buys", "What it buys", "text"),
    )
    seats = say.plural(plan.sites * problem._values["seats_per_site"], "seat")
    before, after = (say.number(10_000 * each, 2) for each in (problem._values["treatment_from_site"], y))
    rows = (
        ("sites", plan.site_spend, f"{say.plural(plan.sites, 'site')}, {seats}"),
        (
            "referral",
            plan.referral_spend,
            f"{after} entries to treatment per 10,000 visits, against {before}",
        ),
    )
    return Table.of("allocation", "The plan", columns, rows)


def _sites_chart(menu: list[Plan], averted: Array, best: int, span: str) -> LineChart:
    mean, (low, high) = averted.mean(axis=1), np.quantile(averted, [0.05, 0.95], axis=1).tolist()
    return LineChart(
        "The same budget with more or fewer sites",
        f"The recommended plan has {say.plural(menu[best].sites, 'new site')}. Bars show the likely range.",
        Axis("New sites, with the rest spent on referral", "whole"),
        Axis(f"Deaths averted in {span}", "count"),
        (Series("Plans", [each.sites for each in menu], mean.tolist(), "points", low, high),),
        (Marker("Recommended", menu[best].sites, mean[best]),),
    )
