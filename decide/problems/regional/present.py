"""The regional decision, put into results and words."""

from collections.abc import Iterator

import numpy as np

from decide.contract import Findings, Headline, Problem
from decide.core import Notice, say
from decide.models.individual.account import NOT_MODELLED, SCOPE, left_out
from decide.models.individual.services import COVERAGES, LABELS, SITES, by_name
from decide.problems.common import DELIVERY_LIMIT, benefit_caution
from decide.problems.regional import _tables
from decide.problems.regional.solve import Solution
from decide.problems.sentences import action
from decide.problems.tables import AVERTED, largest_first
from decide.uncertainty import appraised, interval, likely

_PROMISED_GAP = 0.005
_RIVALS = {
    "present": "Today's coverage",
    "by_population": "In proportion to population",
    "by_deaths": "In proportion to deaths",
}
_ACROSS_LINES = "People who use services across a county line, and the cost of administering a grant."


def present(problem: Problem, found: Solution) -> Findings:
    plan, regions, formulas = found.plan, found.regions, found.formulas
    equity = _tables.equity_curve(found)
    compared = {"Recommended": plan, **{_RIVALS[f"by_{name}"]: each for name, each in formulas.items()}}
    findings = Findings(
        question="How to divide the overdose budget among regions",
        recommendation=_recommendation(problem, found),
        results=_results(found),
        tables=(
            _tables.allocation(regions, plan),
            _tables.by_program(plan),
            _tables.alternatives(found.rules, compared),
            *_tables.rule_costs(found),
            equity,
            *_tables.frontier(found.frontier),
            _tables.by_region(regions, plan),
        ),
        charts=(_tables.grants_chart(regions, plan, problem.currency), _tables.equity_chart(equity)),
        warnings=tuple(_warnings(problem, found)),
        headlines=(
            Headline(say.about(plan.total.mean()), f"deaths averted a year{likely(plan.total)}"),
            *(Headline(say.about(each.total.mean()), f"if divided by {name}") for name, each in formulas.items()),
            Headline(f"{np.count_nonzero(plan.grants):,}", "regions funded"),
        ),
        remarks=(_by_program(problem, found),),
        left_out=left_out(problem.settings),
        method=(
            f"Each region's deaths are estimated from all its counts up to {regions.year}. A suppressed count is "
            "treated as a range, and regions borrow from the trend and the rates of the rest. What money does in a "
            "region follows the scale-up model, after Gallant and Lukeman (2024).",
            f"The division is found by linear or mixed-integer programming. No division that keeps the rules could "
            f"score more than {say.percent(max(found.gap, 1e-4), 1)} better.",
        ),
        scope=SCOPE,
        basis=f"It rests on each region's deaths up to {regions.year}.",
        not_modelled=(*NOT_MODELLED, _ACROSS_LINES),
        limits=("Figures are for a year in which the spending is already in full effect.", DELIVERY_LIMIT),
        provenance={f"data_sha256 {name}": digest for name, digest in regions.hashes.items()},
    )
    return appraised(findings, found.appraisal, AVERTED, _RIVALS, lambda x: f"to spend most on {LABELS[x].lower()}")


def _recommendation(problem: Problem, found: Solution) -> str:
    plan, funded = found.plan, np.count_nonzero(found.plan.grants)
    among = f"{'all' if funded == len(plan.grants) else f'{funded:,} of'} {len(plan.grants):,} regions"
    spend = f"Each year, divide {problem.money(found.rules.budget)} among {among} as listed"
    return action(spend, plan.total, found.baseline, "opioid deaths expected")


def _by_program(problem: Problem, found: Solution) -> str:
    spends = largest_first(by_name(found.plan.spend.sum(axis=0)))
    items = say.listing(f"{problem.money(amount)} on {LABELS[name].lower()}" for name, amount in spends.items())
    return f"In all, the regions spend {items} a year."


def _results(found: Solution) -> dict[str, float | None]:
    plan, averted = found.plan, float(found.plan.total.mean())
    by_formula = {name: each.total.mean() for name, each in found.formulas.items()}
    return {
        **interval("baseline_deaths", found.drawn_baseline, found.baseline),
        **interval("deaths_averted", plan.total),
        "deaths_averted_by_population": by_formula.get("population"),
        "deaths_averted_by_deaths": by_formula.get("deaths"),
        "deaths_averted_next_100k": max(0.0, found.further.total.mean() - averted),
        "objective": found.objective,
        "optimality_gap": found.gap,
        "regions": len(plan.grants),
        "regions_funded": int(np.count_nonzero(plan.grants)),
        "sites": round((plan.spend[:, SITES] / found.rules.lump).sum()),
        "cost_per_death_averted": found.rules.budget / averted if averted > 0 else None,
    }


def _warnings(problem: Problem, found: Solution) -> Iterator[Notice]:
    yield from found.regions.notices
    yield from benefit_caution(found.rules.budget, found.plan.total.mean(), problem.currency)
    if all(np.isnan(found.regions.local[name]).all() for name in ("people", *COVERAGES)):
        yield Notice(
            "deaths-only",
            "With only deaths to go on, the best division is close to one in proportion to deaths. Each region's "
            "present coverage and people at risk are what would improve it.",
        )
    if found.regions.measure == "overdose_deaths" and (share := problem.values["opioid_share"]) < 1:
        yield Notice(
            "opioid-share",
            "The data count overdose deaths from all drugs. The results count only opioid deaths, taken as "
            f"{say.percent(share)} of them.",
        )
    if found.gap > _PROMISED_GAP or found.at_limit:
        stopped = "The search reached its limit and kept the best division that it had found. " * found.at_limit
        yield Notice("approximate", f"{stopped}Another division might score up to {say.percent(found.gap, 2)} better.")
