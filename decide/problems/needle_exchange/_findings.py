"""The needle-exchange decision, put into results and words."""

from functools import partial

import numpy as np

from decide.core import _wording as say
from decide.core._decision import Findings, Headline, Notice, Scope
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._types import Batch
from decide.problems._common import DELIVERY_LIMIT
from decide.problems.needle_exchange import _charts, _draws, _model, _tables
from decide.problems.needle_exchange import _thresholds as thresholds
from decide.problems.needle_exchange._costs import meets, uptake_needed
from decide.problems.needle_exchange._model import Rates
from decide.solvers._returns import SATURATION
from decide.uncertainty._appraisal import Rival, Stakes, appraised, best_of, interval, tail_of
from decide.uncertainty._inputs import Inputs

_GOALS = {"elimination": "end needle sharing in the long run", "r0": "bring R0 below 1"}


def findings(problem: Problem, run: Run) -> Findings:
    budget, years, target = (problem.settings[name] for name in ("budget", "horizon_years", "target"))
    settings, inputs = dict(problem.settings), Inputs(problem, run)
    programmes, drawn = (_draws.programmes_of(settings, each) for each in (problem._values, inputs.draws))
    now, cheapest = programmes.now, programmes.cheapest(target)
    least_cost = None if cheapest is None else float(programmes.spending(cheapest).total)
    must_meet = least_cost is not None and (budget is None or least_cost <= budget)
    plan = (cheapest or now) if budget is None else programmes.best_within(budget, years, target if must_meet else None)
    money = float(programmes.spending(plan).total) if budget is None else budget
    # The plan for the central inputs, plans near it, and a wide choice of others.
    own = programmes.efforts_of(plan)
    efforts = np.vstack([own, own * [[0.5, 1], [1.5, 1], [1, 0.5], [1, 1.5]], _draws.effort_grid(4)]).clip(
        0, SATURATION
    )
    menu = run.over_sets(partial(_draws.sharing_averted, settings, efforts, money), inputs.draws)
    chosen = 0
    if budget:
        central = programmes.affordable(efforts[:, 0], efforts[:, 1], budget)
        allowed = np.flatnonzero(
            (central.q > uptake_needed(central, target)) | (not must_meet) | (np.arange(len(efforts)) == 0)
        )
        if chosen := int(allowed[best_of(menu[allowed], tail_of(settings))]):
            plan = now._replace(**{name: float(getattr(central, name)[chosen]) for name in ("q", "p2", "p3")})
    spend = float(programmes.spending(plan).total)
    chances, costs = _draws.reachability(drawn, target)
    meeting = _draws.chance_of_meeting(drawn, efforts[chosen], money, target)

    months = np.unique(np.append(np.arange(0.0, 12 * years), 12 * years))
    paths = {"present": _model.trajectory(now, programmes.start, months)}
    if plan != now:
        paths["plan"] = _model.trajectory(plan, programmes.start, months)
    without, within = paths["present"][:, -1], paths.get("plan", paths["present"])[:, -1]

    alpha_curve = _tables.alpha_table(now)
    labels = {name: spec.label for name, spec in problem._specs.items()}
    span = say.span_of_years(years)
    found = Findings(
        question="What would end needle sharing?",
        recommendation=_recommendation(problem, now, plan, spend, least_cost, (without[1], within[1])),
        results={
            **interval("r0", np.asarray(drawn.now.r0), float(now.r0)),
            **_tables.threshold_values(now),
            **interval("q_star", thresholds.q_star(drawn.now), float(thresholds.q_star(now))),
            **interval("q_elimination", thresholds.q_elimination(drawn.now), float(thresholds.q_elimination(now))),
            **{f"chance_{name}_reachable": chance for name, chance in chances.items()},
            "chance_plan_meets_target": meeting,
            "alpha": thresholds.ineffectiveness(float(now.p2), now.p3),
            "backward_relapse_rate": thresholds.backward_relapse(now),
            "endemic_sharing": thresholds.equilibria(now)[0].state[1],
            **interval("cost_to_target", costs[:0] if least_cost is None else costs, least_cost),
            "plan_cost": spend,
            "plan_uptake_rate": float(plan.q),
            "plan_dropout_rate": float(plan.p2),
            "plan_referral_rate": float(plan.p3),
            "plan_r0": float(plan.r0),
            "baseline_sharing": without[1],
            "plan_sharing": within[1],
            **interval("sharing_years_averted", menu[chosen], (without[4] - within[4]) / 12),
        },
        tables=(
            _tables.allocation_table(programmes, plan),
            _tables.threshold_table(now, chances),
            _tables.equilibrium_table(now),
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
            Headline(
                say.about(within[1]), f"share needles after {span}, against {say.about(without[1])} with no change"
            ),
            Headline(f"{meeting:.0%}", f"chance that this money is enough to {_GOALS[target]}"),
        ),
        would_change=(
            "The limits set on uptake, dropout and referral, which decide whether the target is within reach.",
        ),
        method=(
            "The model of Coronado and colleagues follows four groups: people at risk of injecting, people "
            "who share needles, clients of the exchange, and people in treatment. Only people who share "
            "needles lead others to start or to relapse. Thresholds and long-run states are exact formulas.",
            "The paper has no costs. Ours price outreach, retention and referral with diminishing returns up "
            "to a limit, and add the cost of serving more clients.",
        ),
        scope=Scope("People who inject drugs, or are at risk of it", "People who share needles", span.capitalize()),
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

    def advice(sets: Batch) -> list[str]:
        cost = _draws.reachability(_draws.programmes_of(settings, sets), target)[1]
        return [
            "to keep today's programme"
            if each == 0
            else "to aim for the target"
            if np.isfinite(each)
            else "to aim lower, since the target is out of reach"
            for each in cost
        ]

    stakes = Stakes(
        figure=_draws.SHARING_AVERTED,
        payoff=menu[chosen],
        rivals=(Rival("present", "Today's programme", 0 * menu[0]), Rival("uptake_only", "All on uptake", menu[5])),
        menu=np.vstack([menu[chosen], menu]),
        result=lambda sets: _draws.sharing_averted(settings, efforts[[chosen]], money, sets)[0],
        advice=advice,
    )
    return appraised(found, inputs, stakes)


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
    without, within = map(say.about, sharing)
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
