"""The needle-exchange decision, put into results and words."""

import numpy as np

from decide.core import _wording as say
from decide.core._decision import Findings, Headline, Notice
from decide.core._problem import Problem
from decide.core._tables import Column
from decide.core._types import Values
from decide.problems._common import DELIVERY_LIMIT
from decide.problems.needle_exchange import _charts, _model, _tables
from decide.problems.needle_exchange import _thresholds as thresholds
from decide.problems.needle_exchange._costs import Programmes, meets, uptake_needed
from decide.problems.needle_exchange._model import Rates
from decide.uncertainty._one_way import Answer, swing_table, swings

_GOALS = {"elimination": "end needle sharing in the long run", "r0": "bring R0 below 1"}


def programmes_of(problem: Problem, p: Values) -> Programmes:
    """The programmes on offer in the plan's first year."""
    start, settings = _model.start_of(p), problem.settings
    if settings["plan_year"] is not None:
        elapsed = np.array([12 * (settings["plan_year"] - settings["start_year"])])
        start = _model.trajectory(_model.rates_of(p), start, elapsed)[:4, 0]
    return Programmes(p, start)


def findings(problem: Problem) -> Findings:
    budget, years, target = (problem.settings[name] for name in ("budget", "horizon_years", "target"))
    programmes = programmes_of(problem, problem._values)
    now, cheapest = programmes.now, programmes.cheapest(target)
    least_cost = None if cheapest is None else float(programmes.spending(cheapest).total)
    if budget is None:
        plan = cheapest or now
    else:
        affordable = least_cost is not None and least_cost <= budget
        plan = programmes.best_within(budget, years, target if affordable else None)
    spend = float(programmes.spending(plan).total)

    months = np.unique(np.append(np.arange(0.0, 12 * years), 12 * years))
    paths = {"present": _model.trajectory(now, programmes.start, months)}
    if plan != now:
        paths["plan"] = _model.trajectory(plan, programmes.start, months)
    without, within = paths["present"][:, -1], paths.get("plan", paths["present"])[:, -1]

    def answer(values: Values) -> Answer:
        others = programmes_of(problem, values)
        found = others.cheapest(target)
        if found is None:
            return Answer(None, "out of reach")
        return Answer(float(others.spending(found).total), "already met" if found == others.now else "within reach")

    moves = swings(problem, [name for name in problem.parameters if name != "opioid_share"], answer)
    alpha_curve = _tables.alpha_table(now)
    labels = {name: spec.label for name, spec in problem._specs.items()}
    span = say.span_of_years(years)
    return Findings(
        question="What would end needle sharing?",
        recommendation=_recommendation(problem, now, plan, spend, least_cost, (without[1], within[1])),
        results={
            "r0": float(now.r0),
            **_tables.threshold_values(now),
            "alpha": thresholds.ineffectiveness(float(now.p2), now.p3),
            "backward_relapse_rate": thresholds.backward_relapse(now),
            "endemic_sharing": thresholds.equilibria(now)[0].state[1],
            "cost_to_target": least_cost,
            "plan_cost": spend,
            "plan_uptake_rate": float(plan.q),
            "plan_dropout_rate": float(plan.p2),
            "plan_referral_rate": float(plan.p3),
            "plan_r0": float(plan.r0),
            "baseline_sharing": without[1],
            "plan_sharing": within[1],
            "sharing_years_averted": (without[4] - within[4]) / 12,
        },
        tables=(
            _tables.allocation_table(programmes, plan),
            _tables.threshold_table(now),
            _tables.equilibrium_table(now),
            swing_table(moves, Column("cost_to_target", "Cost of the target", "large-money")),
            _tables.elasticity_table(now),
            alpha_curve,
            _tables.trajectory_table(months, paths),
        ),
        charts=(
            _charts.sharing_chart(months, paths),
            *_charts.bifurcation_chart(now),
            _charts.groups_chart(months, paths["present"]),
            *_charts.elasticity_chart(now, labels),
            *_charts.alpha_charts(alpha_curve),
        ),
        warnings=_warnings(problem, now, spend, without[1] / max(programmes.start[1:3].sum(), 1e-9)),
        headlines=(
            Headline(problem._money(spend), "to spend a year"),
            Headline(say.count(within[1]), f"share needles after {span}"),
            Headline(say.count(without[1]), "would with today's programme"),
        ),
        would_change=(
            *(
                f"{swing.label}: across its range, the cost of the target runs from "
                + " to ".join(a.advice if a.figure is None else problem._money(a.figure) for a in swing.answers)
                + "."
                for swing in moves[:3]
                if swing.width > 0
            ),
            "The limits set on uptake, dropout and referral, which decide whether the target is within reach.",
        ),
        method=(
            "The model of Coronado and colleagues follows four groups: people at risk of injecting, people "
            "who share needles, clients of the exchange, and people in treatment. Only people who share "
            "needles lead others to start or to relapse. Thresholds and long-run states are exact formulas.",
            "The paper has no costs. Ours price outreach, retention and referral with diminishing returns up "
            "to a limit, and add the cost of serving more clients.",
        ),
        not_modelled=(
            "HIV and hepatitis C, whose prevention is the main reason for an exchange.",
            "Any effect of the exchange or of treatment on a person's risk of overdose.",
            "The cost of the treatment that people are referred to.",
        ),
        limits=(
            "A threshold says where things settle in the end. Just past it, the decline takes many decades.",
            "Nobody stops injecting except through treatment, and nobody stops being at risk.",
            "Costs are for the number of people who inject when the plan begins, and grow if that does.",
            DELIVERY_LIMIT,
        ),
    )


def _recommendation(
    problem: Problem, now: Rates, plan: Rates, spend: float, least_cost: float | None, sharing: tuple[float, float]
) -> str:
    """`sharing` is the number who share needles at the horizon, without and with the plan."""
    target, budget = problem.settings["target"], problem.settings["budget"]
    goal, money = _GOALS[target], problem._money
    if meets(now, target):
        why = "" if meets(now, "elimination") else ", though relapse keeps established sharing going"
        if plan == now:
            return f"Keep today's programme, which is already enough to {goal}{why}."
    elif now.b1 > now.q + now.c:
        why = "; better retention alone could not, because people start injecting faster than they join"
    else:
        why = "; R0 is already below 1, but relapse keeps established sharing going" if now.r0 < 1 else ""
    reach = "no mix within the stated limits can" if least_cost is None else f"that takes {money(least_cost)} a year"
    if plan == now:
        alone = say.number(float(uptake_needed(now, target)))
        return (
            f"Today's programme will not {goal}, and {reach}; by uptake alone, the rate of joining would have to "
            f"rise from {say.number(float(now.q))} to {alone} a month{why}."
        )
    moves = (("uptake", now.q, plan.q), ("dropout", now.p2, plan.p2), ("referral", now.p3, plan.p3))
    written = ((name, say.percent(float(old)), say.percent(float(new))) for name, old, new in moves)
    changes = say.listing(f"{name} from {old} to {new}" for name, old, new in written if old != new)
    action = f"Spend {money(spend)} a year " + (f"to take monthly {changes}" if changes else "on the exchange")
    if budget is None:
        verdict = f"is the cheapest way to just {goal}{why}"
    else:
        verdict = f"is enough to {goal}" if meets(plan, target) else f"does not {goal} ({reach})"
    span = say.span_of_years(problem.settings["horizon_years"])
    without, within = map(say.count, sharing)
    return f"{action}, which leaves {within} people sharing needles after {span}, not {without}, and {verdict}."


def _warnings(problem: Problem, now: Rates, spend: float, growth: float) -> tuple[Notice, ...]:
    notices = []
    q_star, ending = float(thresholds.q_star(now)), float(thresholds.q_elimination(now))
    if say.number(ending) != say.number(q_star):
        message = (
            "Because of relapse, bringing R0 below 1 does not end needle sharing once it is established. Act "
            f"on an uptake of {say.number(ending)} a month (q_elimination), not {say.number(q_star)} (q_star)."
        )
        notices.append(Notice("backward-bifurcation", message))
    if growth > 2:
        message = (
            f"With today's programme, the model has needle sharing grow to {say.number(growth, 2)} times the "
            "number who inject at the start. If that is not the local trend, the gain and the cost are both "
            "overstated: check start_at_risk and recruitment, and calibrate initiation_rate to local counts."
        )
        notices.append(Notice("extrapolation", message))
    budget = problem.settings["budget"]
    if budget is not None and budget - spend > max(1, 1e-3 * budget):
        message = f"{problem._money(budget - spend)} a year is left unspent: the programme is at its limits."
        notices.append(Notice("unspent", message))
    return tuple(notices)
