"""The needle exchange under uncertain inputs.

Across draws a plan keeps its budget and its efforts at retention and referral. What is left goes on uptake.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from decide.core import AnyValues, Array, Batch
from decide.problems.needle_exchange import _model
from decide.problems.needle_exchange import _thresholds as thresholds
from decide.problems.needle_exchange._costs import Levers, uptake_needed
from decide.problems.needle_exchange._model import Rates
from decide.solvers.returns import SATURATION


def levers_of(settings: Mapping[str, Any], p: AnyValues) -> Levers:
    """The levers as they stand in the plan's first year."""
    start = _model.start_of(p)
    if settings["plan_year"] is not None:
        elapsed = np.array([12 * (settings["plan_year"] - settings["start_year"])])
        start = _model.trajectory(_model.rates_of(p), start, elapsed)[:4, ..., 0]
    return Levers(p, start)


def effort_grid(points: int) -> Array:
    """Efforts at retention and referral, as [plan, 2]. They crowd near none, where small budgets act."""
    steps = SATURATION * np.linspace(0, 1, points + 1)[:-1] ** 2.5
    return np.array([(a, b) for a in steps for b in steps])


def funded(levers: Levers, efforts: Array, budget: float) -> Rates:
    """The levers that each pair of efforts reaches in each set of inputs, as [plan, set]."""
    wide = np.zeros(np.shape(levers.start[0]))
    return levers.affordable(efforts[:, :1] + wide, efforts[:, 1:] + wide, budget)


def sharing_averted(settings: Mapping[str, Any], efforts: Array, budget: float, sets: Batch) -> Array:
    levers, months = levers_of(settings, sets), np.array([12 * settings["horizon_years"]])
    without, within = (
        _model.trajectory(each, levers.start, months, 4)[4, ..., 0]
        for each in (levers.now, funded(levers, efforts, budget))
    )
    return np.asarray((without - within) / 12 * (budget > 0))


def reachability(levers: Levers, target: str) -> tuple[dict[str, float], Array]:
    """The share of draws in which each threshold lies within the levers' limits, and each draw's cost of the target."""
    now, ceiling = levers.now, levers.uptake[1]
    by_retention = float(np.mean(now._replace(p2=levers.dropout[1]).r0 < 1))
    efforts = effort_grid(16)
    cost = levers.spending(levers.sufficient(efforts[:, :1], efforts[:, 1:], target)).total.min(axis=0)
    chances = {
        "q_elimination": float(np.mean(thresholds.q_elimination(now) <= ceiling)),
        "q_star": float(np.mean(thresholds.q_star(now) <= ceiling)),
        # With referral fixed, these two thresholds are the same condition.
        "p2_star": by_retention,
        "alpha_star": by_retention,
        "target": float(np.mean(np.isfinite(cost))),
    }
    return chances, cost


def chance_of_meeting(levers: Levers, efforts: Array, budget: float, target: str) -> float:
    reached = funded(levers, efforts[None], budget)
    return float(np.mean(reached.q >= uptake_needed(reached, target)))
