"""The scale-up decision, put into results and words."""

from functools import partial

import numpy as np

from decide.core import _wording as say
from decide.core._batches import batch
from decide.core._decision import Findings, Headline, Scope
from decide.core._problem import Problem
from decide.core._run import Run
from decide.problems._common import DELIVERY_LIMIT
from decide.problems._frontier import AVERTED, frontier_chart
from decide.problems.scale_up import _advice, _money, _plan_tables
from decide.problems.scale_up import _experiments as experiments
from decide.problems.scale_up._engine import FATAL, NONFATAL, PEOPLE_AT_END
from decide.problems.scale_up._parameters import PROGRAMMES
from decide.problems.scale_up._planner import Planner
from decide.uncertainty._appraisal import WORST_SHARE, Rival, Stakes, appraised, interval, likely, tail_of
from decide.uncertainty._inputs import Inputs

NEXT_SUM = 100_000
SCOPE = Scope("People who use unregulated opioids", "Opioid overdose deaths averted", "One year")
NOT_MODELLED = (
    "Syringe services, housing, recovery support, prevention, and care in pregnancy or on leaving jail. This "
    "decision cannot give them money, which says nothing about whether they work.",
    "Every benefit but fewer opioid deaths within the year. Treatment also improves health and lives for "
    "years after, so this undervalues it.",
)
_FRONTIER_STEPS = 8  # Up to the budget.
_CONFIRMATION_RUNS = 12  # For each run on a curve.


def findings(problem: Problem, run: Run) -> Findings:
    p, settings, inputs = problem._values, problem.settings, Inputs(problem, run)
    budget, target, tail = settings["budget"], settings["target_deaths_averted"], tail_of(settings)
    run.tell(f"Finding the best plan over {inputs.count} draws of the inputs")
    planner = Planner(p, inputs.draws, settings, run, tail)
    plan, further, frontier = planner.best(budget), planner.best(budget + NEXT_SUM), planner.frontier(_FRONTIER_STEPS)
    even, proposed = planner.even(), planner.proposed()
    other = planner.with_tail(WORST_SHARE if tail == 1 else 1).best(budget)
    to_target = None if target is None else planner.cheapest(target)
    baseline, spent = float(_money.deaths([p])[0]), float(plan.spend.sum())
    rivals = {
        ("present", "Today's coverage"): frontier[0],
        ("even", "Even split"): even,
        ("proposal", "Your proposal"): proposed,
        ("cautious", "Cautious plan") if tail == 1 else ("neutral", "Best on average"): other,
    }
    compared = {
        "Recommended": plan,
        **{label: each for (_, label), each in rivals.items()},
        f"With {problem._money(NEXT_SUM)} more": further,
        "Cheapest to reach the target": to_target,
    }

    run.tell("Checking the plan in the full simulation")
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

    along = _plan_tables.by_budget(frontier)
    found = Findings(
        question="How to spend the overdose budget",
        recommendation=_advice.recommendation(problem, plan, baseline, proposed, to_target),
        results={
            **interval("baseline_deaths", planner.baseline, baseline),
            **interval("deaths_averted", plan.averted),
            "deaths_averted_central": float(_money.averted(plan.spend, batch(p))[0]),
            "sites": round(plan.spend[_money.SITES] / p["site_cost"]),
            "unspent": max(0.0, budget - spent),
            "cost_per_death_averted": spent / plan.deaths_averted if plan.deaths_averted > 0 else None,
            **interval("deaths_averted_next_100k", further.averted - plan.averted),
            "deaths_averted_even": even.deaths_averted,
            "deaths_averted_proposal": proposed.deaths_averted if proposed else None,
            "budget_for_target": to_target.budget if to_target else None,
            "deaths_averted_convex": float(planner.allocator.response.gain(plan.spend).mean()),
            "optimality_gap": planner.allocator.gap(plan.spend, budget) if tail == 1 else None,
            **measured,
        },
        tables=(
            _plan_tables.allocation(p, plan),
            _plan_tables.alternatives({name: each for name, each in compared.items() if each}),
            *along,
            experiments.combination_table(p),
            experiments.breakdown(without),
            experiments.outside_check(p),
            curves,
        ),
        charts=(
            frontier_chart(along[1], budget, plan.deaths_averted, "a year", settings["currency"]),
            _plan_tables.spending_chart(frontier, settings["currency"]),
            *experiments.curve_charts(curves),
        ),
        warnings=(
            *_advice.warnings(problem, planner, plan, proposed, reached=target is None or to_target is not None),
        ),
        headlines=(
            Headline(say.about(plan.deaths_averted), f"deaths averted a year{likely(plan.averted)}"),
            *(
                Headline(say.money(amount, settings["currency"]), f"a year on {_money.LABELS[name].lower()}: {buys}")
                for name, amount, buys in zip(PROGRAMMES, plan.spend, _money.bought(p, plan.spend), strict=True)
                if amount > 0
            ),
        ),
        would_change=(
            f"The size of the budget. Another {problem._money(NEXT_SUM)} a year would avert "
            f"{say.count(further.deaths_averted - plan.deaths_averted)} more deaths.",
        ),
        method=(
            "The model of Gallant and Lukeman (2024) follows each person who uses unregulated opioids, day by day, "
            "for a year. Their table of parameters was not available, so the values here are derived from the "
            "results that they report, or come from other studies.",
            "Money buys coverage with diminishing returns, up to a ceiling. The best split is found by convex "
            "optimisation, scored on the model's exact averages, and checked by simulating every person: at the "
            "central inputs that gave "
            f"{say.count(measured['deaths_averted_simulated'])} deaths averted, with a standard error of "
            f"{say.number(measured['deaths_averted_simulated_se'], 2)}.",
        ),
        scope=SCOPE,
        not_modelled=NOT_MODELLED,
        limits=(
            "Figures are for a year in which the spending is already in full effect. Programmes take time to start.",
            "Services reach people at random, not those at most risk.",
            DELIVERY_LIMIT,
        ),
    )
    run.tell("Finding what would change the advice")
    response, best_known = planner.allocator.response, planner.allocator.in_hindsight(budget)
    # Any mix of two allowed plans with the same sites is allowed, and is what partial knowledge would choose.
    mixable = best_known[best_known[:, _money.SITES] == plan.spend[_money.SITES]]
    menu = np.vstack(
        [plan.spend, other.spend, best_known, *(plan.spend + part * (mixable - plan.spend) for part in (0.2, 0.5))]
    )
    stakes = Stakes(
        figure=AVERTED,
        payoff=plan.averted,
        rivals=[Rival(*names, each.averted) for names, each in rivals.items() if each],
        menu=response.gain(menu[:, None]),
        result=partial(run.over_sets, partial(_money.averted, plan.spend)),
        advice=planner.advice,
    )
    return appraised(found, inputs, stakes)
