"""The scale-up decision, put into results and words."""

import numpy as np

from decide.core import _wording as say
from decide.core._decision import Findings, Headline
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._types import Values
from decide.problems._common import DELIVERY_LIMIT
from decide.problems.scale_up import _advice, _money, _plan_tables
from decide.problems.scale_up import _experiments as experiments
from decide.problems.scale_up._engine import FATAL, NONFATAL, PEOPLE_AT_END
from decide.problems.scale_up._parameters import COSTS, EFFECTS, PROGRAMMES
from decide.problems.scale_up._planner import Planner
from decide.uncertainty._one_way import Answer, changes_of_advice, swing_table, swings

NEXT_SUM = 100_000
_CONFIRMATION_RUNS = 12  # For each run on a curve.


def findings(problem: Problem, run: Run) -> Findings:
    p, settings = problem._values, problem.settings
    budget, target = settings["budget"], settings["target_deaths_averted"]
    planner = Planner(p, [p], settings)
    plan, further, frontier = planner.best(budget), planner.best(budget + NEXT_SUM), planner.frontier(4)
    even, proposed = planner.even(), planner.proposed()
    to_target = None if target is None else planner.cheapest(target)
    baseline, spent = float(planner.baseline.mean()), float(plan.spend.sum())
    compared = {
        "Recommended": plan,
        "Today's coverage": frontier[0],
        "Even split": even,
        "Your proposal": proposed,
        f"With {problem._money(NEXT_SUM)} more": further,
        "Cheapest to reach the target": to_target,
    }

    simulated = settings["simulated_people"] or int(np.clip(round(p["people"]), 2_000, 10_000))
    runs = _CONFIRMATION_RUNS * settings["runs"]
    without, within = experiments.scaled_runs([p, _money.funded(p, plan.spend)], simulated, runs, run)
    curves = experiments.curves(p, simulated, settings["runs"], run)
    by_run = {
        "fatal_overdoses": without[:, FATAL, 0],
        "nonfatal_overdoses": without[:, NONFATAL, 0],
        "people_at_year_end": without[:, PEOPLE_AT_END, 0],
        "deaths_averted_simulated": without[:, FATAL, 0] - within[:, FATAL, 0],
    }
    measured = {
        name + end: figure
        for name, values in by_run.items()
        for end, figure in zip(("", "_se"), experiments.mean_and_error(values), strict=True)
    }

    def answer(values: Values) -> Answer:
        found = Planner(values, [values], {**settings, "floors": None}).best(budget)
        return Answer(found.deaths_averted, f"most to {PROGRAMMES[found.spend.argmax()]}")

    moves = swings(problem, [spec.name for spec in (*EFFECTS, *COSTS)], answer)
    return Findings(
        question="How to spend the overdose budget",
        recommendation=_advice.recommendation(problem, plan, baseline, proposed, to_target),
        results={
            "baseline_deaths": baseline,
            "deaths_averted": plan.deaths_averted,
            "sites": round(plan.spend[_money.SITES] / p["site_cost"]),
            "unspent": max(0.0, budget - spent),
            "cost_per_death_averted": spent / plan.deaths_averted if plan.deaths_averted > 0 else None,
            "deaths_averted_next_100k": further.deaths_averted - plan.deaths_averted,
            "deaths_averted_even": even.deaths_averted,
            "deaths_averted_proposal": proposed.deaths_averted if proposed else None,
            "budget_for_target": to_target.budget if to_target else None,
            "deaths_averted_convex": planner.allocator.score(plan.spend),
            "optimality_gap": planner.allocator.gap(plan.spend, budget),
            **measured,
        },
        tables=(
            _plan_tables.allocation(p, plan),
            _plan_tables.alternatives({name: each for name, each in compared.items() if each}),
            _plan_tables.by_budget(frontier),
            swing_table(moves, _plan_tables.AVERTED),
            experiments.combination_table(p),
            experiments.breakdown(without),
            experiments.outside_check(p),
            curves,
        ),
        charts=(
            _plan_tables.frontier_chart(frontier, plan, settings["currency"]),
            _plan_tables.spending_chart(frontier, settings["currency"]),
            *experiments.curve_charts(curves),
        ),
        warnings=(
            *_advice.warnings(problem, planner, plan, proposed, reached=target is None or to_target is not None),
        ),
        headlines=(
            Headline(say.count(plan.deaths_averted), "deaths averted a year"),
            *(
                Headline(say.money(amount, settings["currency"]), f"{name}: {buys}")
                for name, amount, buys in zip(PROGRAMMES, plan.spend, _money.bought(p, plan.spend), strict=True)
                if amount > 0
            ),
        ),
        would_change=(
            *changes_of_advice(problem, moves, f"most to {PROGRAMMES[plan.spend.argmax()]}"),
            f"The size of the budget. Another {problem._money(NEXT_SUM)} a year would avert "
            f"{say.count(further.deaths_averted - plan.deaths_averted)} more deaths.",
        ),
        method=(
            "The model of Gallant and Lukeman (2024) follows each person who uses unregulated opioids, day by day, "
            "for a year. Their table of parameters was not available, so the values here are derived from the "
            "results that they report, or come from other studies.",
            "Money buys coverage with diminishing returns, up to a ceiling. The best split is found by convex "
            "optimisation, scored on the model's exact averages, and checked by simulating every person: that gave "
            f"{say.count(measured['deaths_averted_simulated'])} deaths averted, with a standard error of "
            f"{say.number(measured['deaths_averted_simulated_se'], 2)}.",
        ),
        not_modelled=(
            "Syringe services, housing, recovery support, prevention, and care in pregnancy or on leaving jail. This "
            "decision cannot give them money, which says nothing about whether they work.",
            "Every benefit but fewer opioid deaths within the year. Treatment also improves health and lives for "
            "years after, so this undervalues it.",
        ),
        limits=(
            "Figures are for a year in which the spending is already in full effect. Programmes take time to start.",
            "Services reach people at random, not those at most risk.",
            DELIVERY_LIMIT,
        ),
    )
