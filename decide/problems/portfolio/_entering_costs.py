"""For a program that gets no money: the cost of a unit at which it would get some.

A little money is moved to the program, from wherever the rules let it be spared at the least loss. The program enters
if that money gains more than was lost. A cost that is typed in is exact, so it stands in every draw.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from decide.core import CRUMB, Array, InfeasibleError, say
from decide.problems.portfolio._break_even import rounded_multiple
from decide.problems.portfolio._open_spending import OpenSpending
from decide.problems.portfolio._planner import Plan, Planner

_LITTLE_MONEY = 3 * CRUMB
"""The money a year that is moved. A program that would get much less gets none."""
_LEAD = 1.02
"""That money must gain this many times what it did before, for the search to notice it."""
_HALVINGS = 20


class EnteringCost(NamedTuple):
    """What one program would need in order to get money. Each figure is rounded the safe way."""

    price: float
    """The whole price of a unit, at the central inputs."""
    cost: float | None
    """The program's own part of that price. It is None if the treatment that it causes costs too much by itself."""
    multiple: float
    """How many times as much a unit would have to do, at today's price."""


def entering_costs(planner: Planner, best: Plan, spending: OpenSpending) -> dict[int, EnteringCost]:
    """Return what each unfunded program would need, by its number, unless the rules keep it out at any cost."""
    unfunded = [program for program in planner.choices.open if not best.cost[program].any()]
    if not unfunded or not spending.last_return:
        return {}

    region = spending.region
    polished = spending.best_within(region.rows, region.limits, best.x, spending.slope)
    still_to_gain = max(spending.estimated_gain(polished, spending.slope), 0)
    by_unit = planner.valuation.slopes(best.x).by_unit * _weights(planner, best)[:, None, None]

    found = {}
    for program in planner.run.counted("", unfunded):
        try:
            money, lost = _money_moved(planner, spending, program)
        except InfeasibleError:
            continue
        gain_by_unit = by_unit[:, program] @ (money / planner.choices.prices)
        entering = _entering_cost(planner, program, gain_by_unit, needed=_LEAD * (lost + still_to_gain))
        if entering:
            found[program] = entering
    return found


def _weights(planner: Planner, best: Plan) -> Array:
    """Return how much each draw counts in the figure that plans are judged by."""
    places = best.outcomes.of(planner.objective).argsort().argsort()
    weights = np.clip(planner.tail * len(places) - places, 0, 1)
    return np.asarray(weights / weights.sum())


def _money_moved(planner: Planner, spending: OpenSpending, program: int) -> tuple[Array, float]:
    """Return the money by year that gives the program a little gain at the least loss to the others, and that loss."""
    choices = planner.choices
    is_its_own = spending.is_open & choices.cost[program].any(axis=0)
    own_slope = spending.slope * is_its_own
    if own_slope.sum() <= 0:
        raise InfeasibleError("it gains nothing.")

    # The new limit is that it gains as much as a little money in every year would.
    rows = np.vstack([spending.region.rows, -own_slope / own_slope.sum()])
    limits = np.append(spending.region.limits, -_LITTLE_MONEY / choices.unit)
    others_slope = spending.slope - own_slope
    x = spending.best_within(rows, limits, spending.x, others_slope)
    return choices.cost[program] @ (x * is_its_own), -spending.estimated_gain(x, others_slope)


def _entering_cost(planner: Planner, program: int, gain_by_unit: Array, needed: float) -> EnteringCost | None:
    """`gain_by_unit` is what the money would gain in each draw, if a unit cost 1 and returns did not diminish."""
    prices = planner.model.prices
    for_treatment = prices.total[:, program] - prices.own[:, program]

    def gain_at(price: Array) -> float:
        fullness = np.tanh(planner.model.per_unit[:, program] * _LITTLE_MONEY / price)
        return float((gain_by_unit * (1 - fullness**2) / price).sum())

    gain_today = gain_at(prices.total[:, program])
    if not 0 < gain_today < needed:
        return None
    multiple = needed / gain_today

    central = planner.center.prices.in_set(0)
    cost = _highest_that_enters(lambda own: gain_at(own + for_treatment) >= needed, central.own[program])
    price = central.total[program] / multiple
    if cost is not None:
        price = cost + central.total[program] - central.own[program]
    return EnteringCost(_as_shown(price), cost, rounded_multiple(multiple))


def _highest_that_enters(enters: Callable[[float], bool], today: float) -> float | None:
    """Return the highest round cost below today's at which it enters. At a very low one it can use too little money."""
    high = today
    low = today / 2
    while not enters(low):
        high = low
        low /= 2
        if low < 0.01:
            return None

    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if enters(middle):
            low = middle
        else:
            high = middle
    cost = _as_shown(low)
    return cost if cost and enters(cost) else None


def _as_shown(money: float) -> float:
    """Return money rounded down to three figures, and to whole cents."""
    return math.floor(100 * say.rounded_down(money, 3) + 1e-6) / 100
