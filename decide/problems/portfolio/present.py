"""The portfolio decision, put into results, tables and words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from decide.contract import Chart, Findings, Item, Scope, Table, plan_label
from decide.core import say
from decide.law import settlement_code
from decide.models.cohort import declaration
from decide.models.cohort.outcomes import OBJECTIVES
from decide.problems.common import DELIVERY_LIMIT
from decide.problems.portfolio import _by_budget, _charts, _margin_tables, _memo_tables, _sentences, _tables
from decide.problems.portfolio._awards import awards_chart
from decide.problems.portfolio._choices import UNSCORED_ROW
from decide.problems.portfolio._planner import Plan
from decide.problems.portfolio._setup import PortfolioSetup
from decide.problems.portfolio._tables import FIGURES
from decide.problems.portfolio._verdicts import Verdict, verdict_tables, verdicts_of
from decide.problems.portfolio._warnings import warnings
from decide.problems.portfolio.solve import Solution
from decide.problems.steep_growth import STEADY, STEADY_LABEL
from decide.problems.tables import AVERTED, RIVALS
from decide.problems.trend import level_trend
from decide.uncertainty import appraised, interval

_RIVALS = RIVALS | {
    STEADY: STEADY_LABEL,
    "half": "No program above half",
    "as_paid": "Spending each payment when it comes",
    "applications": "Applications alone",
    "open": "Any program, not only applications",
    "unforced": "With nothing forced in or out",
}
_TERMS = ("Each year's spending follows the schedule in the staff memo, and no money is spent before it is received.",)
_IN_THE_MEMO = ("awards", "by_year", "by_budget", "sensitivity")
"""The charts that follow the one on page one."""
_NOT_MODELED = (
    "Prevention, such as programs in schools, and care in pregnancy. An application for these is listed as not scored.",
    *declaration.NOT_MODELED,
)


def present(problem: PortfolioSetup, found: Solution) -> Findings:
    """Return the findings for the best plan or for a planner's own, with what is unsure unless the solve was quick."""
    label = plan_label(found.is_own)
    names = _names_of_rivals(problem)
    plans = {label: found.plan}
    if found.is_own and found.best:
        plans["The model's own plan"] = found.best
    plans |= {names[key]: rival for key, rival in found.rivals.items()}

    findings = _findings(problem, found, plans)
    if found.appraisal is None:
        return replace(findings, is_quick=True)

    labels = {key: names[key] + _sentences.cost_if_unlike(problem, found, rival) for key, rival in found.rivals.items()}
    figure = FIGURES[problem.settings["objective"]]
    advice = partial(_sentences.gist_in_words, found)
    emphasis = partial(_sentences.emphasis_of, found)
    return _with_charts_in_the_memo(appraised(findings, found.appraisal, figure, labels, advice, label, emphasis))


def _with_charts_in_the_memo(findings: Findings) -> Findings:
    on_page_one, *later = findings.charts
    in_the_memo = [chart for chart in later if chart.name in _IN_THE_MEMO and not chart.detail]
    others = [chart for chart in later if chart not in in_the_memo]
    return replace(findings, charts=(on_page_one, *in_the_memo, *others), memo_charts=len(in_the_memo))


def _names_of_rivals(problem: PortfolioSetup) -> dict[str, str]:
    judged = ", in the worst tenth" if problem.settings["risk"] == "cautious" else ""
    return _RIVALS | {name: objective.best_plan + judged for name, objective in OBJECTIVES.items()}


def _findings(problem: PortfolioSetup, found: Solution, plans: Mapping[str, Plan]) -> Findings:
    objective = problem.settings["objective"]
    years = found.model.years
    results = _results(found, objective)
    verdicts = verdicts_of(found, objective)
    by_budget = _by_budget.table(problem, found)
    unscored = [application for application in found.applications.listed if application.program is None]

    return Findings(
        question="Which programs to fund, year by year",
        recommendation=_sentences.recommendation(problem, found),
        results=results,
        tables=tuple(_every_table(problem, found, plans, verdicts, by_budget)),
        charts=tuple(_every_chart(problem, found, results, verdicts, by_budget)),
        warnings=tuple(warnings(problem, found)),
        money_tables=tuple(_memo_tables.money(found, problem.settings["balance"], verdicts)),
        options=_memo_tables.options(found, plans),
        not_scored=tuple(f'"{application.name}"' for application in unscored),
        terms=_TERMS if years > 1 else (),
        by_draw={AVERTED: found.averted_by(found.plan), FIGURES["life_years"]: found.plan.outcomes.life_years},
        headlines=tuple(_sentences.headlines(problem, found)),
        remarks=tuple(_sentences.remarks(problem, found)),
        left_out=_sentences.left_out(problem, found),
        items=(*_items_for_applications(problem, found), *_items_for_open_spending(problem, found)),
        also_funded=tuple(_words_for_applications(found)),
        would_change=("Local prices, and local counts of people at risk, patients and kits, could also change it.",),
        method=(declaration.METHOD, _sentences.how_it_was_chosen(found, objective)),
        scope=_scope(problem, years),
        not_modelled=_NOT_MODELED,
        limits=(*declaration.LIMITS, DELIVERY_LIMIT),
        provenance={f"data_sha256 {name}": digest for name, digest in found.applications.hashes.items()},
        application_terms={each.name: each.terms_in_words() for each in found.applications.listed},
    )


def _every_table(
    problem: PortfolioSetup,
    found: Solution,
    plans: Mapping[str, Plan],
    verdicts: Sequence[Verdict],
    by_budget: Table | None,
) -> Iterator[Table]:
    objective = problem.settings["objective"]
    yield _tables.allocation(found)
    yield _tables.alternatives(found, plans)
    yield from verdict_tables(verdicts, objective)
    yield _tables.spending(found)
    yield _tables.schedule(found)
    yield _tables.cash(found, problem.settings["balance"])
    yield _tables.by_year(found)
    if by_budget:
        yield by_budget
    yield from _margin_tables.ladder(found, objective)
    yield from _margin_tables.break_even(found, objective)
    if found.checks:
        yield _tables.outside_check(found)
    yield _tables.today(found)


def _every_chart(
    problem: PortfolioSetup,
    found: Solution,
    results: Mapping[str, float | None],
    verdicts: Sequence[Verdict],
    by_budget: Table | None,
) -> Iterator[Chart]:
    """Yield the chart for page one first."""
    averted_by_year = found.averted_each_year().mean(axis=0)[: found.model.years]
    trend = level_trend(problem, "Opioid deaths", results, averted_by_year)
    yield from (replace(chart, name="deaths_trend") for chart in trend)
    yield _charts.deaths_chart(found, is_for_page_one=not trend)
    yield awards_chart(found, verdicts, problem.settings["objective"])
    yield _charts.money_by_year(found, problem.settings["balance"])
    if by_budget and len(by_budget.rows) > 1:
        yield _by_budget.chart(problem, found, by_budget)
    yield from _charts.spending_chart(found)


def _scope(problem: PortfolioSetup, years: int) -> Scope:
    scope = declaration.scope(years)
    return scope._replace(
        outcome=f"{scope.outcome}, years of life and quality-adjusted years",
        horizon=f"{scope.horizon}; years of life to the end of life",
        discounting=f"Health by {say.percent(problem.values['discount'])} a year; money not at all",
    )


def _results(found: Solution, objective: str) -> dict[str, float | None]:
    plan = found.plan
    outcomes = plan.outcomes
    years = found.model.years
    averted = found.averted_by(plan)
    proposal = found.rivals.get("proposal")
    today = found.center.today

    def cost_of_each(gained: float) -> float | None:
        return plan.scored_money / gained if gained > 0 else None

    return {
        **interval("baseline_deaths", years * found.model.baseline, years * found.yearly_deaths),
        **interval("deaths_averted", averted),
        **interval("deaths_averted_later", outcomes.later),
        **interval("other_deaths_averted", outcomes.others_averted[:, :years].sum(axis=1)),
        **interval("life_years_gained", outcomes.life_years),
        **interval("qalys_gained", outcomes.qalys),
        **interval("hiv_averted", found.infections_averted["hiv_averted"]),
        **interval("hepatitis_c_averted", found.infections_averted["hepatitis_c_averted"]),
        "deaths_averted_central": found.central.in_the_plan[0],
        "deaths_averted_proposal": found.averted_by(proposal).mean() if proposal else None,
        "objective": plan.score,
        "objective_proposal": proposal.outcomes.of(objective).mean() if proposal else None,
        "optimality_gap": plan.gap if found.best else None,
        "spent": plan.spent,
        "unspent": found.unspent,
        "cost_per_death_averted": cost_of_each(averted.mean()),
        "cost_per_life_year": cost_of_each(outcomes.life_years.mean()),
        "applications_funded": len(found.funded()),
        "people": found.center.groups["people"][0],
        "base_death_rate": today.death_rate[0],
        "treatment_start_rate": today.start_rate[0],
        "new_people": 12 * today.arrivals[0],
    }


def _items_for_applications(problem: PortfolioSetup, found: Solution) -> Iterator[Item]:
    years = found.model.years
    costs = found.choices.application_costs
    for number, application in enumerate(found.rules.applications):
        if found.plan.outlay.funded[number]:
            yield Item(
                label=application.name,
                code=application.code or settlement_code(problem, application.program or ""),
                total=round(float(costs[..., number].sum()), 2),
                years=min(application.years or years, years),
                recipient="" if application.recipient is None else application.recipient or application.name,
            )


def _words_for_applications(found: Solution) -> Iterator[str]:
    for application in found.funded():
        yield application.name
        yield application.described


def _items_for_open_spending(problem: PortfolioSetup, found: Solution) -> Iterator[Item]:
    years = found.model.years
    totals = found.plan.outlay.open_money.sum(axis=1)
    with_applications = {application.program for application in found.funded()}
    for program, total in zip(found.model.programs, totals, strict=False):
        if total > 0:
            label = program.label
            if program.name in with_applications:
                label += ", beyond the applications above"
            yield Item(label, settlement_code(problem, program.name), total, years)

    if totals[UNSCORED_ROW] > 0:  # Only a planner's own plan can have any.
        yield Item("Other spending, which is not scored", "", totals[UNSCORED_ROW], years)
