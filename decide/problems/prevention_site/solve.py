"""The two prevention-site decisions in numbers: in money, and the paper's own split."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from decide.contract import Problem
from decide.core import AnyValues, Array, Batch, Numeric, Run, batch
from decide.problems.prevention_site import _model
from decide.problems.prevention_site._money import Effects, Plan, effects, plans, shortlist
from decide.solvers.search import zoom_minimum
from decide.uncertainty import Appraisal, Inputs, Payoffs, appraise, best_of, other_risk, tail_of

_POINTS_ON_THE_LINE = 21


class InMoney(NamedTuple):
    """`plan` is number `best` on the `menu`, whose effects in each draw are `drawn`."""

    plan: Plan
    menu: list[Plan]
    best: int
    drawn: Effects
    central: Effects
    averted_among_twice_as_many: float
    baseline: _model.Outcomes
    drawn_baseline: Array
    frontier: Mapping[float, tuple[Plan, Array]]
    rival_costs: Mapping[str, float]
    appraisal: Appraisal


class Split(NamedTuple):
    """The least chance of death on the line cost_ratio * x + y = 1. Each array ends in x, y, death and recovery."""

    best: Array
    line: Array
    fine_line: Array
    plane: Array
    drawn_death: Array
    death_without_sites: float
    appraisal: Appraisal


def solve(problem: Problem, run: Run) -> InMoney | Split:
    run.tell("Finding the best plan")
    return (_split if problem.settings["budget"] is None else _in_money)(problem, Inputs(problem, run))


def _in_money(problem: Problem, inputs: Inputs) -> InMoney:
    p, settings, budget = problem.values, problem.settings, problem.settings["budget"]

    def today(sets: AnyValues, years: float = settings["horizon_years"]) -> _model.Outcomes:
        return _model.present(sets, settings["existing_sites"], years)

    def upkeep(sets: AnyValues) -> Array:
        """The chain's people dwindle, but the estimate from the data holds for every year. So it gives the share
        averted."""
        if not (problem.record and problem.record.level) or settings["horizon_years"] == 1:
            return np.ones(())
        return np.asarray(today(sets, 1).deaths * settings["horizon_years"] / np.maximum(today(sets).deaths, 1e-300))

    baseline = today(p)._replace(deaths=today(p).deaths * upkeep(p))
    expected = p["people"] * float(baseline.deaths)

    def effects_of(chosen: list[Plan], sets: Batch) -> Effects:
        found = effects(settings, chosen, sets)
        return found._replace(deaths_averted=np.minimum(found.deaths_averted * upkeep(sets), expected))

    def averted_by(chosen: list[Plan], sets: Batch = inputs.draws) -> Array:
        return inputs.run.over_sets(lambda part: effects_of(chosen, part).deaths_averted, sets, 200)

    menu, every = shortlist(p, settings, budget, 6), plans(p, settings, budget)
    drawn = effects_of(menu, inputs.draws)
    risk, other_tail = other_risk(settings)
    best, other = (best_of(drawn.deaths_averted.round(9), tail) for tail in (tail_of(settings), other_tail))
    plan, averted = menu[best], drawn.deaths_averted[best]
    frontier = {}
    # A budget below one site would give a frontier of zeros, so it shows what a few sites would need.
    for each in sorted({budget, *(np.arange(13) / 4 * max(budget, p["site_cost"])).tolist()}):
        options = [plan] if each == budget else shortlist(p, settings, each, 1)
        scored = averted_by(options)
        chosen = best_of(scored.round(9), tail_of(settings))
        frontier[each] = options[chosen], scored[chosen]
    half_on_sites = every[min(int(budget / 2 / p["site_cost"]), len(every) - 1)]
    payoffs = Payoffs(
        plan=averted,
        rivals={"present": 0 * averted, "even": averted_by([half_on_sites])[0], risk: drawn.deaths_averted[other]},
        menu=np.vstack([averted, drawn.deaths_averted]),
        result=lambda sets: averted_by([plan], sets)[0],
        choice=lambda sets: [menu[n].site_spend for n in averted_by(menu, sets).round(9).argmax(axis=0)],
    )
    central = effects_of([plan], batch(p))
    among_more = averted_by([plan], batch(p, people=2 * p["people"], fatal_per_use=p["fatal_per_use"] / 2))[0, 0]
    deaths = inputs.draws["people"] * today(inputs.draws).deaths * upkeep(inputs.draws)
    costs = {"even": half_on_sites.spent, risk: menu[other].spent}
    return InMoney(
        plan, menu, best, drawn, central, among_more, baseline, deaths, frontier, costs, appraise(inputs, payoffs)
    )


def _split(problem: Problem, inputs: Inputs) -> Split:
    p, ratio, years = problem.values, problem.settings["cost_ratio"], problem.settings["horizon_years"]

    def on_line(x: Numeric) -> Array:
        return np.asarray(np.maximum(1 - ratio * x, 0.0))

    def death(values: AnyValues, x: Numeric, y: Numeric) -> Array:
        return _model.distribution(values, x, y, years)[..., _model.DEAD]

    def rows(x: Numeric, y: Numeric) -> Array:
        return np.stack(np.broadcast_arrays(x, y, death(p, x, y), _model.first_recovery(p, x, y, years)), axis=-1)

    def saved(sets: Batch, x: Array) -> Array:
        return sets["people"] * (death(sets, 0, 0) - death(sets, x, on_line(x)))

    least, most = p["nonfatal_per_use"] / ratio, min(p["use_probability"], 1 / ratio)
    (x,), _ = zoom_minimum(lambda x: death(p, x, on_line(x)), [(least, most)], points=201)
    along = np.linspace(least, most, _POINTS_ON_THE_LINE)
    # The chance of death soars at both ends of the line, so the chart's points crowd there.
    fine = least + (most - least) * np.sin(np.linspace(0, np.pi / 2, 161)) ** 2
    # Nearly all the change comes at small x and y, so the plane is spaced by ratios.
    xs = np.append(0, np.geomspace(1e-3, 1, 31) * p["use_probability"])
    ys = np.append(0, np.geomspace(1e-5, 1, 31) * (1 - p["nonfatal_per_use"]))
    menu = saved(inputs.draws, np.append(x, along)[:, None])
    payoffs = Payoffs(
        plan=menu[0],
        rivals={"present": 0 * menu[0], "even": menu[1 + _POINTS_ON_THE_LINE // 2]},
        menu=menu,
        result=lambda sets: saved(sets, np.array([x])),
        choice=lambda sets: (ratio * along[saved(sets, along[:, None]).argmax(axis=0)]).tolist(),
    )
    best, line, fine_line = (rows(each, on_line(each)) for each in (x, along, fine))
    drawn, without = death(inputs.draws, x, on_line(x)), float(death(p, 0, 0))
    return Split(best, line, fine_line, rows(xs[None, :], ys[:, None]), drawn, without, appraise(inputs, payoffs))
