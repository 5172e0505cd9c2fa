"""The grant round, put into results and words."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from decide.applications import Application, dollars
from decide.contract import Chart, Findings, Table, plan_label
from decide.core import say
from decide.models.cohort import declaration
from decide.models.cohort.outcomes import INFECTIONS, LATER_YEARS
from decide.problems.common import DELIVERY_LIMIT
from decide.problems.grant_round import _page_one as page_one
from decide.problems.grant_round import _tables as tables
from decide.problems.grant_round._awards_chart import awards_chart
from decide.problems.grant_round._memo import own_memo, to_confirm_table, verdicts_table
from decide.problems.grant_round._other_money import by_budget_chart, by_budget_table
from decide.problems.grant_round._payoffs import Swap
from decide.problems.grant_round._purposes import purposes_chart, purposes_table
from decide.problems.grant_round._reasons import reason_for
from decide.problems.grant_round._resolution import further_clauses, resolution_table
from decide.problems.grant_round._setup import GrantRoundSetup
from decide.problems.grant_round._solution import Solution
from decide.problems.grant_round._trade import gaps_table, trade_chart, trade_off_table
from decide.problems.grant_round._warnings import warnings
from decide.problems.grant_round._wording import LIFE_YEARS, Wording
from decide.problems.grant_round._years_chart import years_chart
from decide.problems.tables import AVERTED
from decide.problems.trend import level_trend
from decide.uncertainty import Appraisal, appraised, interval

_RIVALS = {"present": "No awards", "ranking": "The ranking alone"}
_STEPS = (
    "Awards are made in five steps. First come those that are promised. Second, among applications whose activity can "
    "be modeled, comes the set that gains most years of life, less its cost at the price limit. Third, each set-aside "
    "is filled in rank order. Fourth, each application that still fits is funded in rank order. Last, what is left "
    "goes to the first one whose minimum it meets. The ranking is by score, then evidence, then the smaller request."
)
_ABOUT_OWN_AWARDS = (
    "Your awards are scored as you gave them. A part award buys its share of the units, and money beyond a request "
    "buys nothing. What follows tells how the round is solved, for comparison."
)
_ESTIMATES = ("baseline_deaths", "deaths_averted", "deaths_averted_later", "life_years_gained", "qalys_gained")
_SMALLEST_GAP_SHOWN = 1e-4
_MOST_NAMED = 3


def present(problem: GrantRoundSetup, solution: Solution) -> Findings:
    """Returns the findings for the awards that `solve` made, or for those that `evaluate` scored."""
    words = Wording(problem, solution)
    results = _money_results(words) | _lives_results(words)
    reasons = {number: reason_for(number, words) for number in solution.round.ranking}
    verdicts = verdicts_table(words, reasons)
    listed = solution.listed.table

    findings = Findings(
        question=page_one.question(words),
        recommendation=page_one.recommendation(words),
        results=results,
        tables=(verdicts, *_tables(words, reasons)),
        charts=tuple(_charts(words, results, reasons)),
        warnings=tuple(warnings(words)),
        headlines=tuple(page_one.headlines(words)),
        is_quick=solution.is_quick,
        remarks=tuple(page_one.remarks(words)),
        left_out=page_one.left_out(words),
        also_funded=tuple(_words_for_awards(words)),
        needs_the_model=bool(solution.choice.for_lives.chosen),
        terms=tuple(further_clauses(words)),
        basis=page_one.basis(words),
        method=(_ABOUT_OWN_AWARDS, _STEPS) if solution.is_own else (_STEPS,),
        not_modelled=("What any activity does, other than those for which the model has a program.",),
        limits=("Reviewers' scores and applicants' own figures are taken as they stand.",),
        provenance={f"data_sha256 {listed.source.path.name}": listed.digest},
        application_terms={each.label: _terms_in_words(each, words) for each in words.applications},
    )
    if solution.lives is not None:
        findings = _with_the_model(findings, words)
    if solution.appraisal is not None:
        findings = _with_appraisal(findings, solution.appraisal, words)
    charts = {chart.name: chart for chart in findings.charts}
    return replace(findings, own_memo=own_memo(words, verdicts, charts))


def _money_results(words: Wording) -> dict[str, float | None]:
    figures = words.figures
    return {
        "requested": dollars(figures.requested),
        "spent": dollars(figures.spent),
        "unspent": dollars(figures.unspent),
        "held": dollars(sum(figures.held_for.values())),
        "applications_funded": len(figures.awards),
        "mean_score": figures.mean_score(words.solution.plan),
        "modeled_share": figures.modeled_share,
    }


def _lives_results(words: Wording) -> dict[str, float | None]:
    solution = words.solution
    outcomes = solution.plan.outcomes
    results: dict[str, float | None] = {}
    if solution.lives is None or outcomes is None:
        for name in (*_ESTIMATES, *INFECTIONS):
            results |= {name: None, f"{name}_low": None, f"{name}_high": None}
        return results

    model = solution.lives.model
    averted_later = outcomes.averted[:, -LATER_YEARS:].sum(axis=1)
    results |= interval("baseline_deaths", model.years * model.baseline, words.figures.expected_deaths)
    results |= interval("deaths_averted", words.figures.averted(solution.plan))
    results |= interval("deaths_averted_later", averted_later)
    results |= interval("life_years_gained", outcomes.life_years)
    results |= interval("qalys_gained", outcomes.qalys)

    as_awarded = solution.lives.as_x(solution.choice.fractions(solution.round))
    for name, averted in model.infections_averted(solution.lives.valuation.aims(as_awarded)).items():
        results |= interval(name, averted)
    if not solution.is_quick:
        results["optimality_gap"] = solution.optimality_gap
    return results


def _tables(words: Wording, reasons: Mapping[int, str]) -> Iterator[Table]:
    if words.solution.to_confirm:
        yield to_confirm_table(words)
    elif words.figures.awards:
        yield resolution_table(words)
    yield purposes_table(words)
    yield tables.applications_table(words, reasons)
    yield tables.ledger_table(words)
    yield tables.allocation_table(words)
    yield tables.by_purpose_table(words)
    yield tables.cash_table(words)
    if not words.solution.is_quick:
        yield trade_off_table(words)
        yield gaps_table(words)
    if words.solution.by_budget:
        yield by_budget_table(words)
    yield tables.evidence_table(words)
    yield tables.columns_table(words)


def _charts(words: Wording, results: Mapping[str, float | None], reasons: Mapping[int, str]) -> Iterator[Chart]:
    """Yields the chart for page one first. That shows the place's deaths by year, if there are data."""
    lives = words.solution.lives
    outcomes = words.solution.plan.outcomes
    if lives and outcomes:
        expected_in_a_year = lives.center.baseline[0]
        averted_by_year = np.minimum(outcomes.averted, expected_in_a_year).mean(axis=0)
        yield from level_trend(words.problem, "Opioid deaths", results, averted_by_year[: lives.model.years])
    yield purposes_chart(words)
    yield awards_chart(words, reasons)
    yield years_chart(words)
    if lives is None or words.solution.is_quick:
        return

    yield by_budget_chart(words)
    if trade := trade_chart(words):
        yield trade


def _terms_in_words(application: Application, words: Wording) -> dict[str, str]:
    """Returns what an application states besides its request and its activity."""
    return {
        "score": "" if application.score is None else f"{application.score:g}",
        "term": say.plural(application.months, "month"),
        "first month": str(application.first_month + 1),
        "one-time cost": words.money(application.one_time),
        "minimum": "" if application.minimum is None else words.money(application.minimum),
        "number served": say.number(application.serves, 6) if application.serves else "",
        "number served last year": say.number(application.delivered, 6) if application.delivered else "",
        "area": application.area,
        "already promised": "yes" if application.must_fund else "no",
    }


def _words_for_awards(words: Wording) -> Iterator[str]:
    """Yields each award's name and category, and the label and program of each activity that gets money."""
    for number, cents in words.solution.plan.amounts.items():
        if cents:
            yield words.applications[number].name
            yield words.applications[number].category
    for line in words.figures.every_line():
        if line.activity and line.cents:
            yield words.activities[line.activity].label
            yield words.activities[line.activity].program or ""


def _with_the_model(findings: Findings, words: Wording) -> Findings:
    """Adds the outcomes by draw, and what the appendix must say of the cohort model."""
    solution = words.solution
    outcomes = solution.plan.outcomes
    assert solution.lives and outcomes

    scope = declaration.scope(solution.lives.model.years)
    discount = say.percent(words.problem.values["discount"])
    return replace(
        findings,
        by_draw={AVERTED: words.figures.averted(solution.plan), LIFE_YEARS: outcomes.life_years},
        method=(*findings.method, declaration.METHOD, _about_the_search(solution)),
        scope=scope._replace(
            outcome=f"{scope.outcome}, and years of life",
            horizon=f"{scope.horizon}; years of life to the end of life",
            discounting=f"Health by {discount} a year; money not at all",
            perspective="The funder's: the awards",
        ),
        not_modelled=(*findings.not_modelled, *declaration.NOT_MODELED),
        limits=(*findings.limits, *declaration.LIMITS, DELIVERY_LIMIT),
    )


def _about_the_search(solution: Solution) -> str:
    others = "no other set for lives gains more"
    if solution.is_own:
        others = "no set for lives gains more than the one that solving finds"
    if solution.is_proven:
        return f"If returns diminish everywhere, as they do in every case tried, {others}."
    gap = say.percent(max(solution.optimality_gap or 0, _SMALLEST_GAP_SHOWN), 1)
    beyond = " than the one that solving finds" if solution.is_own else ""
    return (
        "There are too many sets for lives to try them all. "
        f"If returns diminish, none could gain over {gap} more{beyond}."
    )


def _with_appraisal(findings: Findings, appraisal: Appraisal, words: Wording) -> Findings:
    advice = partial(_swap_in_words, words=words)
    findings = appraised(findings, appraisal, LIFE_YEARS, _RIVALS, advice, plan_label(words.solution.is_own))

    if not findings.would_change:
        return findings
    also = "Other scores, another price limit, or local counts of people and kits could also change it."
    return replace(findings, would_change=(*findings.would_change, also))


def _swap_in_words(swap: Swap, words: Wording) -> str:
    """Returns words that can follow "the best plan is". A swap is a change to the solved awards."""
    changes = []
    if swap.added:
        changes.append(f"to fund {words.named(swap.added, _MOST_NAMED)} for lives")
    if swap.dropped:
        changes.append(f"to let {words.named(swap.dropped, _MOST_NAMED)} compete on rank alone")
    change = ", and ".join(changes)

    if not words.solution.is_own:
        return change or "the one shown"
    return f"the solved one, changed {change}" if change else "the solved one"
