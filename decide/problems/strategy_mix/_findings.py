"""The strategy-mix decision, put into results, tables and words."""

from functools import partial

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, LineChart, Series
from decide.core._decision import Findings, Headline, Notice, Scope
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._tables import Column, Table
from decide.core._types import Array, Batch
from decide.problems._common import DELIVERY_LIMIT, benefit_caution
from decide.problems._frontier import AVERTED, frontier_chart, frontier_tables
from decide.problems.strategy_mix import _model as model
from decide.problems.strategy_mix._parameters import STRATEGIES
from decide.problems.strategy_mix._planner import Outlook, Planner, averted_in, lattice
from decide.uncertainty._appraisal import WORST_SHARE, Rival, Stakes, appraised, interval, likely, tail_of
from decide.uncertainty._inputs import Inputs

LABELS = ("safer prescribing", "treatment", "relapse prevention", "overdose rescue")
_CLASSES = {
    "prescribed": "With a prescription",
    "addicted": "Disorder of pills",
    "heroin": "Heroin or fentanyl",
    "recovered": "In recovery",
}
_SPEND = tuple(Column(name, label.capitalize(), "money") for name, label in zip(STRATEGIES, LABELS, strict=True))
_LONGEST_HORIZON, _PAPERS_SPAN = 5, 6


def findings(problem: Problem, run: Run) -> Findings:
    p, settings = problem._values, problem.settings
    budget, years, currency = settings["budget"], settings["horizon_years"], settings["currency"]
    inputs, tail = Inputs(problem, run), tail_of(settings)
    planner = Planner(p, inputs.draws, settings, run, tail)
    plan = planner.best(budget)
    other = planner.with_tail(WORST_SHARE if tail == 1 else 1).best(budget, plan)
    plans = {
        ("", "Recommended"): plan,
        ("present", "No new spending"): 0 * plan,
        ("even", "Even split"): planner.even(budget),
    }
    if settings["proposal"]:
        plans["proposal", "Your proposal"] = np.array([settings["proposal"].get(name, 0.0) for name in STRATEGIES])
    plans[("cautious", "Cautious plan") if tail == 1 else ("neutral", "Best on average")] = other
    payoffs = planner.averted(np.array([*plans.values()]))
    by_plan = {label: float(payoff.mean()) for (_, label), payoff in zip(plans, payoffs, strict=True)}
    averted, baseline, kept = (
        by_plan["Recommended"],
        float(planner.centre.baseline[0]),
        float(planner.centre.kept(plan)[0]),
    )
    budgets = np.arange(13) / 4 * (budget or 1e6)
    frontier = np.array([plan if each == budget else planner.best(each, plan) for each in budgets])
    along = frontier_tables(budgets.tolist(), _SPEND, frontier, planner.averted(frontier))
    paths, span = _trajectories(planner.centre, plan, settings["start_year"]), say.span_of_years(years)
    order = [k for k in np.argsort(-plan, kind="stable") if plan[k] > 0]
    items = say.listing(f"{say.money(plan[k], currency)} on {LABELS[k]}" for k in order)
    found = Findings(
        question="Which mix of strategies saves the most lives?",
        recommendation=(
            f"Each year, spend {items}, to avert about {say.about(averted)}{likely(payoffs[0])} of the "
            f"{say.about(baseline)} opioid "
            f"deaths expected in {span} with no new spending."
            if order
            else "Spend nothing on these strategies: within this budget and these rules, none would avert a death."
        ),
        results={
            **interval("baseline_deaths", planner.outlook.baseline, baseline),
            **interval("deaths_averted", payoffs[0]),
            "deaths_averted_central": float(planner.centre.averted(plan)[0, 0]),
            "deaths_averted_even": by_plan["Even split"],
            "deaths_averted_proposal": by_plan.get("Your proposal"),
            "prescriptions_kept": kept,
            "unspent": max(0.0, budget - plan.sum()),
            "cost_per_death_averted": plan.sum() * years / averted if averted > 0 else None,
        },
        tables=(
            Table.of(
                "allocation",
                "The plan",
                (
                    Column("programme", "Programme", "text"),
                    Column("spend", "A year", "money"),
                    AVERTED._replace(label="Deaths averted, if alone"),
                ),
                zip(STRATEGIES, plan, planner.outlook.averted(np.diag(plan)).mean(axis=1), strict=True),
                f"It keeps {say.percent(kept)} of pain prescriptions. Deaths are over {span}.",
            ),
            Table.of(
                "alternatives",
                "Plans compared",
                (Column("plan", "Plan", "text"), *_SPEND, AVERTED),
                ((name, *spend, by_plan[name]) for (_, name), spend in plans.items()),
            ),
            *along,
            paths,
        ),
        charts=(
            frontier_chart(along[1], budget, averted, f"in {span}", currency),
            _path_chart(paths, "deaths", "Opioid deaths a year"),
            *(_path_chart(paths, name, f"People: {say.lower_first(label)}") for name, label in _CLASSES.items()),
        ),
        warnings=(*benefit_caution(plan.sum() * years, averted, currency), *_warnings(problem, planner, plan)),
        headlines=(
            Headline(say.about(averted), f"deaths averted in {span}{likely(payoffs[0])}"),
            *(Headline(problem._money(plan[k]), f"a year on {LABELS[k]}") for k in order[:3]),
        ),
        would_change=("The horizon. Rescue saves lives at once; the other strategies save more as the years pass.",),
        method=(
            "The model of Lenhart, Phillips and Strickland follows the shares of people who have a prescription, have "
            "a disorder of prescription opioids, use heroin or fentanyl, or are in stable recovery. The plan begins "
            f"in {int(settings['plan_year'])}.",
            "The paper has no costs. Ours are assumed: money buys coverage with diminishing returns, up to a ceiling, "
            "and the same sum covers fewer people if more come to need it.",
        ),
        scope=Scope("Everyone aged 12 and over", "Opioid overdose deaths averted", span.capitalize()),
        not_modelled=(
            "The protection that treatment gives from overdose while a person is in it. Here it only leads to "
            "recovery.",
            "People moving to heroin or fentanyl because a prescription was stopped, and the harm of untreated pain.",
            "Consumption sites, drug checking and syringe services.",
        ),
        limits=(
            "Heroin and fentanyl use grows almost exponentially in this model, and the trends are straight lines. "
            "Neither can last, so short horizons deserve more trust.",
            DELIVERY_LIMIT,
        ),
    )
    menu = np.vstack([plan, other, planner.within_caps(lattice(5), budget), planner.neighbours(plan, budget)])
    choices = np.vstack([plan, planner.within_caps(lattice(3), budget)])

    def advice(sets: Batch) -> list[str]:
        best = choices[Outlook(sets, settings).averted(choices).argmax(axis=0)]
        return [f"to spend most on {LABELS[spend.argmax()]}" for spend in best]

    stakes = Stakes(
        figure=AVERTED,
        payoff=payoffs[0],
        rivals=[Rival(*names, payoff) for names, payoff in zip(plans, payoffs, strict=True) if names[0]],
        menu=planner.averted(menu),
        result=partial(run.over_sets, partial(averted_in, dict(settings), plan)),
        advice=advice,
    )
    return appraised(found, inputs, stakes)


def _warnings(problem: Problem, planner: Planner, plan: Array) -> list[Notice]:
    notices, settings = [], problem.settings
    record = problem._record
    ends = [each.observation.closes for each in record.comparisons if each.used] if record else []
    beyond = (
        settings["plan_year"] + settings["horizon_years"] - max(ends, default=settings["start_year"] + _PAPERS_SPAN)
    )
    if beyond > _LONGEST_HORIZON + 0.01:
        message = (
            f"The plan ends {beyond:.0f} years after the data do. Past {_LONGEST_HORIZON}, the model's growth "
            "and trends "
            "cannot be trusted. Fit it to later data, or use a shorter horizon."
        )
        notices.append(Notice("extrapolation", message))
    if np.ptp(planner.outlook.baseline) == 0:
        message = (
            "The epidemic's rates are taken as exact, so the ranges here are too narrow. Calibration gives them some."
        )
        notices.append(Notice("exact-input", message))
    if (unspent := settings["budget"] - plan.sum()) > 1e-3 * settings["budget"]:
        notices.append(
            Notice("unspent", f"{problem._money(unspent)} a year is left unspent: no strategy has more to give.")
        )
    if proposal := settings["proposal"]:
        other_total = abs(sum(proposal.values()) - settings["budget"]) > 1e-3 * settings["budget"]
        if other_total or proposal.get("prescribing", 0) > planner.caps[0]:
            message = (
                "The proposal has another total than the budget, or cuts too many prescriptions, so compare it with "
                "care."
            )
            notices.append(Notice("unlike-proposal", message))
    return notices


def _trajectories(centre: Outlook, plan: Array, start_year: float) -> Table:
    """Quarter by quarter at the central inputs. Deaths are a yearly rate, over the quarter that ends then."""
    population, rows = centre.sets["population"][0], []

    def quarters(first: float, last: float) -> Array:
        return np.linspace(first, last, max(1, round(4 * (last - first))) + 1)

    past, future = quarters(0, centre.times[0]), quarters(*centre.times)
    runs = {"baseline": (future, centre.path(0 * plan, future)[0]), "plan": (future, centre.path(plan, future)[0])}
    if past[-1] > 0:
        runs = {"past": (past, model.run(centre.sets, centre.trends, model.start_of(centre.sets), past)[0]), **runs}
    for name, (times, path) in runs.items():
        deaths = np.append(np.nan, np.diff(path[:, model.DEATHS_A] + path[:, model.DEATHS_H]) / np.diff(times))
        rows += [
            (name, start_year + t, *(population * row[:4]), population * rate)
            for t, row, rate in zip(times, path, deaths, strict=True)
        ]
    columns = (
        Column("scenario", "Scenario", "text"),
        Column("year", "Year", "plain"),
        *(Column(n, label, "count") for n, label in _CLASSES.items()),
        Column("deaths", "Deaths a year", "count"),
    )
    return Table.of("trajectories", "People and deaths, quarter by quarter", columns, rows, detail=True)


def _path_chart(paths: Table, column: str, title: str) -> LineChart:
    def series(label: str, *scenarios: str) -> Series:
        points = zip(paths.rows, paths.column("year"), paths.column(column), strict=True)
        x, y = zip(
            *((year, value) for row, year, value in points if row[0] in scenarios and not np.isnan(value)), strict=True
        )
        return Series(label, x, y)

    without, within = series("No new spending", "past", "baseline"), series("With the plan", "plan")
    return LineChart(
        title,
        f"{title}: {say.about(without.y[-1])} at the horizon with no new spending, and {say.about(within.y[-1])} "
        "with the plan.",
        Axis("Year", "plain"),
        Axis(title.partition(":")[0], "count"),
        (without, within),
    )
