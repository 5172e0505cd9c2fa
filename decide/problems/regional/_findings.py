"""The regional decision, put into results and words."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from decide.core import _wording as say
from decide.core._batches import size_of
from decide.core._decision import Findings, Headline, Notice
from decide.core._errors import InfeasibleError
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._tables import Column, Table
from decide.core._types import Array, Batch
from decide.problems._common import DELIVERY_LIMIT, benefit_caution
from decide.problems._frontier import AVERTED, frontier_tables
from decide.problems.regional import _tables
from decide.problems.regional._case import Case
from decide.problems.regional._planner import GAP, Plan, Planner
from decide.problems.scale_up._findings import NEXT_SUM, NOT_MODELLED, SCOPE
from decide.problems.scale_up._money import COVERAGES, LABELS, SITES
from decide.problems.scale_up._parameters import PROGRAMMES
from decide.solvers._allocation import Response, water_fill
from decide.uncertainty._appraisal import Rival, Stakes, appraised, interval, likely

_PROMISED_GAP = 0.005
_FORMULAS = {"population": "In proportion to population", "deaths": "In proportion to deaths"}
_MOST_FOR_A_FRONTIER, _CELLS_AT_ONCE = 500, 200_000


def findings(problem: Problem, run: Run) -> Findings:
    run.tell("Estimating each region's deaths")
    case, currency = Case(problem, run), problem.settings["currency"]
    planner = case.planner(case.settings)
    run.tell(f"Dividing the budget among {len(case.deaths):,} regions")
    plan, gap, formulas = case.solve(planner)
    run.tell("Costing the rules")
    further, equity = planner.topped_up(plan, NEXT_SUM), _tables.equity_curve(case, planner, plan)
    baseline, averted, budget = case.drawn.base.sum(axis=1), float(plan.total.mean()), planner.rules.budget
    by_programme, funded = plan.spend.sum(axis=0), int(plan.spend.any(axis=1).sum())
    order = [k for k in np.argsort(-by_programme, kind="stable") if by_programme[k] > 0]
    items = say.listing(f"{problem._money(by_programme[k])} on {LABELS[PROGRAMMES[k]].lower()}" for k in order)
    found = Findings(
        question="How to divide the overdose budget among regions",
        recommendation=(
            f"Each year, divide {problem._money(budget)} among "
            f"{'all' if funded == len(case.deaths) else f'{funded:,} of'} "
            f"{len(case.deaths):,} regions as listed, "
            f"with {items}, to avert about {say.about(averted)}{likely(plan.total)} of the "
            f"{say.about(baseline.mean())} opioid deaths expected at today's coverage."
        ),
        results={
            **interval("baseline_deaths", baseline),
            **interval("deaths_averted", plan.total),
            **{
                f"deaths_averted_by_{name}": formulas[name].total.mean() if name in formulas else None
                for name in _FORMULAS
            },
            "deaths_averted_next_100k": max(0.0, further.total.mean() - averted),
            "objective": planner.score(plan),
            "optimality_gap": gap,
            "regions": len(case.deaths),
            "regions_funded": funded,
            "sites": round((plan.spend[:, SITES] / case.site_cost).sum()),
            "cost_per_death_averted": budget / averted if averted > 0 else None,
        },
        tables=(
            _tables.allocation(case, plan),
            _tables.by_programme(plan),
            _tables.alternatives(
                planner, {"Recommended": plan, **{_FORMULAS[name]: each for name, each in formulas.items()}}
            ),
            *_tables.rule_costs(case, planner, plan),
            equity,
            *_frontier(case, planner, plan),
            _tables.by_region(case, plan),
        ),
        charts=(_tables.grants_chart(case, plan, currency), _tables.equity_chart(equity)),
        warnings=(*case.notices, *benefit_caution(budget, averted, currency), *_warnings(problem, case, gap)),
        headlines=(
            Headline(say.about(averted), f"deaths averted a year{likely(plan.total)}"),
            *(Headline(say.about(each.total.mean()), f"if divided by {name}") for name, each in formulas.items()),
            Headline(f"{funded:,}", "regions funded"),
        ),
        method=(
            f"Each region's deaths are estimated from its counts up to {case.regions.year}. A suppressed count is "
            "treated as a range, and small regions borrow from the rates of the rest. What money does in a region "
            "follows the scale-up model, after Gallant and Lukeman (2024).",
            f"The division is found by linear or mixed-integer programming. No division that keeps the rules could "
            f"score more than {say.percent(max(gap, 1e-4), 1)} better.",
        ),
        scope=SCOPE,
        basis=f"It rests on each region's deaths up to {case.regions.year}.",
        not_modelled=(
            *NOT_MODELLED,
            "People who use services across a county line, and the cost of administering a grant.",
        ),
        limits=("Figures are for a year in which the spending is already in full effect.", DELIVERY_LIMIT),
        provenance={f"data_sha256 {name}": digest for name, digest in case.hashes.items()},
    )
    run.tell("Finding what would change the advice")
    return appraised(found, case.inputs, _stakes(case, planner, plan, formulas))


def _frontier(case: Case, planner: Planner, plan: Plan) -> tuple[Table, ...]:
    if len(case.deaths) > _MOST_FOR_A_FRONTIER:
        return ()
    plans = {0: Plan(0 * plan.spend, 0 * plan.averted), planner.rules.budget: plan}
    for multiple in (0.25, 0.5, 0.75, 1.25, 1.5, 2, 2.5, 3):
        with suppress(InfeasibleError):
            if (budget := int(multiple * planner.rules.budget)) not in plans:
                fresh = case.planner(case.settings | {"budget": budget})
                plans[budget] = fresh.best()[0] if fresh.tail < 1 else fresh.under(fresh.rules, 2 * GAP)[0]
    budgets, columns = sorted(plans), [Column(name, name.capitalize(), "money") for name in PROGRAMMES]
    spends, averted = (
        np.array([plans[b].spend.sum(axis=0) for b in budgets]),
        np.array([plans[b].total for b in budgets]),
    )
    return frontier_tables(budgets, columns, spends, averted)


def _stakes(case: Case, planner: Planner, plan: Plan, formulas: dict[str, Plan]) -> Stakes:
    """Information is valued for the mix within each region's grant, so its value is a lower bound."""
    allowed, regions = planner.mixes.allowed, len(case.deaths)
    floors = np.where(np.arange(len(PROGRAMMES)) == SITES, plan.spend, 0)
    caps = np.where(np.isin(np.arange(len(PROGRAMMES)), allowed), np.inf, floors)
    divisible = plan.spend.sum(axis=1) - floors[:, SITES]

    def in_parts(function: Callable[[Response], Array], sets: Batch) -> Array:
        each = max(1, _CELLS_AT_ONCE // regions)
        parts = ({name: x[n : n + each] for name, x in sets.items()} for n in range(0, size_of(sets), each))
        return np.concatenate([function(case.response(part)) for part in parts])

    def remixed(response: Response) -> Array:
        return water_fill(response, floors, caps, plan.spend.sum(axis=1))

    # The gist of the best mix is much the same in every region, so the larger ones stand for all.
    largest = np.argsort(-divisible, kind="stable")[:10]

    def leading(response: Response) -> Array:
        few = Response(*(each[:, largest] for each in response))
        return np.asarray(
            water_fill(few, floors[largest], caps[largest], plan.spend[largest].sum(axis=1))
            .sum(axis=1)[:, allowed]
            .argmax(axis=1)
        )

    extremes = [floors + np.outer(divisible, np.eye(len(PROGRAMMES))[k]) for k in allowed]
    tilted = [plan.spend + part * (each - plan.spend) for each in extremes for part in (0.1, 0.25, 0.5, 1)]
    return Stakes(
        figure=AVERTED,
        payoff=plan.total,
        rivals=(
            Rival("present", "Today's coverage", 0 * plan.total),
            *(Rival(f"by_{n}", _FORMULAS[n], each.total) for n, each in formulas.items()),
        ),
        menu=np.array([plan.total, *(case.drawn.gain(each).sum(axis=1) for each in tilted)]),
        hindsight=case.drawn.gain(remixed(case.drawn)).sum(axis=1),
        result=lambda sets: in_parts(lambda response: response.gain(plan.spend).sum(axis=1), sets),
        advice=lambda sets: [
            f"to spend most on {LABELS[PROGRAMMES[allowed[int(k)]]].lower()}" for k in in_parts(leading, sets)
        ],
    )


def _warnings(problem: Problem, case: Case, gap: float) -> list[Notice]:
    notices = []
    if all(np.isnan(case.local[name]).all() for name in ("people", *COVERAGES)):
        message = (
            "With only deaths to go on, the best division is close to one in proportion to deaths. Each region's "
            "present coverage and people at risk are what would improve it."
        )
        notices.append(Notice("deaths-only", message))
    if case.regions.measure == "overdose_deaths" and (share := problem._values["opioid_share"]) < 1:
        message = (
            "The data count overdose deaths from all drugs. The results count only opioid deaths, taken as "
            f"{say.percent(share)} of them."
        )
        notices.append(Notice("opioid-share", message))
    if gap > _PROMISED_GAP:
        notices.append(Notice("approximate", f"Another division might score up to {say.percent(gap, 2)} better."))
    return notices
