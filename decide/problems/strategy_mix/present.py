"""The strategy-mix decision, put into results and words."""

from collections.abc import Iterator, Mapping

from decide.contract import Findings, Headline, LineChart, Problem, Scope, Table, plan_label
from decide.core import say
from decide.problems.common import DELIVERY_LIMIT
from decide.problems.sentences import FROM_THE_START, action, against, at_its_cost
from decide.problems.strategy_mix import _tables
from decide.problems.strategy_mix._parameters import STRATEGIES
from decide.problems.strategy_mix._predictor import DEATH_TOTALS
from decide.problems.strategy_mix._tables import LABELS
from decide.problems.strategy_mix._terms import paper_terms
from decide.problems.strategy_mix._warnings import warnings
from decide.problems.strategy_mix.solve import Solution
from decide.problems.tables import AVERTED, RIVALS, Outcome, frontier_chart, largest_first
from decide.problems.trend import by_year, level_trend
from decide.uncertainty import appraised, interval, likely

_MOST_AMOUNTS_IN_HEADLINES = 3
_LEFT_OUT = (
    "Consumption sites, drug checking and syringe services were not considered here. The costs of starting "
    "programs and of untreated pain are left out."
)
_WOULD_CHANGE = (
    "Counting more years could change it too, because rescue saves lives at once and the others take longer.",
)
_NOT_MODELED = (
    "People moving to heroin or fentanyl because a prescription was stopped, and the harm of untreated pain.",
    "Consumption sites, drug checking and syringe services.",
)
_GROWTH_LIMIT = (
    "Heroin and fentanyl use grows almost exponentially in this model, and the trends are straight lines. "
    "Neither can last, so short horizons deserve more trust."
)
_LEVEL_LIMIT = (
    "The data count only deaths, so the model is kept level, and most of its rates are Tennessee's from 2013 to 2018. "
    "What safer prescribing and relapse prevention would do rests on those rates."
)


def present(problem: Problem, found: Solution) -> Findings:
    """Return the results, tables, charts and words for a plan that was solved for, or for the planner's own."""
    label = plan_label(found.is_own)
    span = say.span_of_years(problem.settings["horizon_years"])
    paths = _tables.trajectories(problem, found)
    by_budget, frontier = _tables.by_budget(found.frontier)
    own = Outcome(found.spent, found.averted.mean()) if found.is_own else None
    results = _results(problem, found)
    findings = Findings(
        question="Which mix of strategies saves the most lives?",
        recommendation=_recommendation(problem, found, span),
        results=results,
        tables=(_tables.allocation(found, span), _tables.alternatives(found, label), by_budget, frontier, paths),
        charts=(
            _deaths_chart(problem, found, results, paths),
            frontier_chart(frontier, found.budget, found.best_averted, f"in {span}", problem.currency, own),
            *_tables.people_charts(paths),
        ),
        warnings=tuple(warnings(problem, found)),
        headlines=tuple(_headlines(problem, found, span)),
        remarks=tuple(_remarks(problem, found)),
        left_out=_LEFT_OUT,
        expected_deaths=_expected_deaths(problem, found),
        would_change=_WOULD_CHANGE,
        paper_terms=paper_terms(problem),
        method=_method(problem),
        scope=Scope("Everyone aged 12 and over", "Opioid overdose deaths averted", span.capitalize()),
        not_modelled=_NOT_MODELED,
        limits=(_LEVEL_LIMIT if problem.settings["steady"] else _GROWTH_LIMIT, DELIVERY_LIMIT),
    )
    labels = {}
    for key, spend in found.rivals.items():
        labels[key] = at_its_cost(RIVALS[key], spend.sum(), found.spent, problem.currency)
    return appraised(findings, found.appraisal, AVERTED, labels, _in_words, label, lambda leading: {leading: 1})


def _deaths_chart(problem: Problem, found: Solution, results: Mapping[str, float | None], paths: Table) -> LineChart:
    """Return the chart that other level models have, with its likely range, or else the model's own course."""
    if problem.settings["steady"]:
        for chart in level_trend(problem, "Opioid deaths", results, _tables.averted_by_year(found)):
            return chart
    return _tables.deaths_chart(problem, paths)


def _funded(found: Solution) -> dict[str, float]:
    return largest_first(dict(zip(STRATEGIES, found.plan, strict=True)))


def _recommendation(problem: Problem, found: Solution, span: str) -> str:
    deaths = f"opioid deaths expected in {span}"
    if found.is_own:
        spends = f"Your plan spends {problem.sum_of_money(found.spent)} a year"
        if found.averted.mean() <= 0:
            return f"{spends}, and with these inputs it averts no deaths."
        return action(spends, found.averted, found.baseline, deaths)

    items = []
    for name, amount in _funded(found).items():
        items.append(f"{say.money(amount, problem.currency)} on {LABELS[name]}")
    if not items:
        return "Spend nothing on these strategies: within this budget and these rules, none would avert a death."
    return action(f"Each year, spend {say.listing(items)}", found.averted, found.baseline, deaths)


def _results(problem: Problem, found: Solution) -> dict[str, float | None]:
    averted = found.averted.mean()
    total_cost = found.spent * problem.settings["horizon_years"]
    return {
        **interval("baseline_deaths", found.drawn_baseline, found.baseline),
        **interval("deaths_averted", found.averted),
        "deaths_averted_central": found.averted_central,
        "deaths_averted_even": found.averted_by("even"),
        "deaths_averted_proposal": found.averted_by("proposal") if "proposal" in found.rivals else None,
        "prescriptions_kept": found.prescriptions_kept,
        "unspent": found.unspent,
        "cost_per_death_averted": total_cost / averted if averted > 0 else None,
    }


def _expected_deaths(problem: Problem, found: Solution) -> dict[str, list[float]]:
    course = found.courses["baseline"]
    running_totals = problem.values["population"] * course.quantities
    expected = {}
    for measure, rows in DEATH_TOTALS.items():
        if measure != "overdose_deaths":  # The model counts only opioid deaths.
            expected[measure] = by_year(course.times, running_totals[:, rows].sum(axis=1))
    return expected


def _headlines(problem: Problem, found: Solution, span: str) -> Iterator[Headline]:
    yield Headline(say.about(found.averted.mean()), f"deaths averted in {span}{likely(found.averted)}")
    largest = list(_funded(found).items())[:_MOST_AMOUNTS_IN_HEADLINES]
    for name, amount in largest:
        yield Headline(say.money(amount, problem.currency), f"a year on {LABELS[name]}")


def _remarks(problem: Problem, found: Solution) -> Iterator[str]:
    currency = problem.currency
    if found.spent:
        yield FROM_THE_START
    if found.is_own:
        cost = found.best.sum()
        yield against("The model's choice within the rules", found.best_averted, cost, found.spent, currency)
    if "proposal" in found.rivals:
        cost = found.rivals["proposal"].sum()
        yield against("Your proposal", found.averted_by("proposal"), cost, found.spent, currency)


def _method(problem: Problem) -> tuple[str, ...]:
    return (
        "The model of Lenhart, Phillips and Strickland follows the shares of people who have a prescription, have "
        "a disorder of prescription opioids, use heroin or fentanyl, or are in stable recovery. The plan begins "
        f"in {int(problem.settings['plan_year'])}.",
        "The paper has no costs. Ours are assumed: money buys coverage with diminishing returns, up to a ceiling, "
        "and the same sum covers fewer people if more come to need it.",
    )


def _in_words(leading_strategy: str) -> str:
    return f"to spend most on {LABELS[leading_strategy]}"
