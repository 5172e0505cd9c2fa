"""The search for the best division under one objective and one set of rules.

A region's grant has two parts: whole sites, and the divisible money that goes to all the other programs.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from decide.core import CRUMB, Array
from decide.problems.regional._curves import Ints, Mixes
from decide.solvers.allocation import tail_mean
from decide.solvers.many_budgets import Planes, Rules, apportion, divide

GAP = 1e-3
"""The search stops when no division could score more than this share better."""

_MOST_REWEIGHTINGS = 20
_SMALLEST_SHARE_OF_A_GRANT = 1e-3
_PIECES_OF_A_TOP_UP = 5
_NEARLY_AS_STEEP = 0.97

# Where the first planes are measured, as multiples of each region's money.
_AROUND_THE_USUAL = (0, 0.3, 0.6, 0.8, 1, 1.25, 1.7, 3)
_AROUND_A_PLAN = (0, 0.8, 0.95, 1.05, 1.25)
_DIVISIBLE_AND_ON_SITES = ((0.5, 0.5), (0.8, 0.2), (1, 0))


class Plan(NamedTuple):
    """A year's `spend` as [region, program], and the deaths `averted` as [draw, region]."""

    spend: Array
    averted: Array

    @property
    def total(self) -> Array:
        """The deaths averted in all regions, by draw."""
        return np.asarray(self.averted.sum(axis=1))

    @property
    def expected(self) -> float:
        """The mean of `total` over the draws."""
        return float(self.total.mean())

    @property
    def grants(self) -> Array:
        """Each region's money."""
        return np.asarray(self.spend.sum(axis=1))

    @property
    def by_program(self) -> Array:
        """Each program's money."""
        return np.asarray(self.spend.sum(axis=0))

    @property
    def regions_funded(self) -> int:
        return int(np.count_nonzero(self.grants))


class Bounded(NamedTuple):
    """A plan, and a score that no plan within the same rules can pass."""

    plan: Plan
    bound: float


class Planner:
    """Finds plans. It keeps the tangent planes that it has measured, so each search starts where the last ended.

    Args:
        mixes: What money does in each region.
        allowed: The positions of the programs that may get divisible money.
        rules: The budget and the limits on grants.
        equity: The weight of a death averted in each region.
        tail: If below 1, only this worst share of the draws counts.
    """

    def __init__(self, mixes: Mixes, allowed: Ints, rules: Rules, equity: Array, tail: float = 1.0) -> None:
        self.mixes = mixes
        self.allowed = allowed
        self.rules = rules
        self.equity = equity
        self.tail = tail
        self.site = mixes.site
        self.sizes = mixes.base.mean(axis=1) + 1e-9
        self.at_limit = False  # Whether HiGHS has been cut short.

        draws = mixes.base.shape[1]
        self._start_planes(np.full(draws, 1 / draws))

    def _start_planes(self, by_draw: Array, near: Plan | None = None) -> None:
        """Start new planes for these weights on the draws, around a plan or around shares in proportion to deaths."""
        rules = self.rules
        self.weights = np.outer(self.equity, by_draw)
        self.planes = Planes(partial(self.mixes.tangent, self.allowed, self.weights))
        usual = rules.budget * self.sizes / self.sizes.sum()
        no_sites = np.zeros_like(usual)

        if near is None:
            for multiple in _AROUND_THE_USUAL:
                self.planes.add(multiple * usual, no_sites)
        else:
            for multiple in _AROUND_A_PLAN:
                self.planes.add(multiple * self._divisible(near), self._sites(near))

        if rules.least_grant or rules.floors.any():
            self.planes.add(rules.least_if_funded, no_sites)
        if rules.most_lumps.any():
            for divisible, on_sites in _DIVISIBLE_AND_ON_SITES:
                sites = np.round(on_sites * usual / rules.lump)
                self.planes.add(divisible * usual, np.clip(sites, 1, rules.most_lumps))

    def _sites(self, plan: Plan) -> Array:
        return np.asarray(plan.spend[:, self.site] / self.rules.lump)

    def _divisible(self, plan: Plan) -> Array:
        return np.asarray(plan.grants - plan.spend[:, self.site])

    def score(self, plan: Plan) -> float:
        """Return the plan's value on the objective."""
        return tail_mean(plan.averted @ self.equity, self.tail)

    def _at_best_mix(self, divisible: Array, sites: Array) -> Plan:
        """Return the plan in which each region has these sites, and spends its other money best, in whole units."""
        mix = self.mixes.best(self.allowed, self.weights, divisible, sites).spend
        mix[:, self.site] = 0
        smallest = np.maximum(_SMALLEST_SHARE_OF_A_GRANT * mix.sum(axis=1, keepdims=True), CRUMB)
        smallest = np.minimum(smallest, mix.max(axis=1, keepdims=True))
        spend = apportion(np.where(mix >= smallest, mix, 0), divisible)
        spend[:, self.site] = sites * self.rules.lump
        return Plan(spend, self.mixes.gain(spend))

    def under(self, rules: Rules, gap: float = GAP) -> Bounded:
        """Return the best plan within these rules, for the present weights on the draws."""
        found = divide(self.planes, rules, gap, self.mixes.run)
        self.at_limit |= found.at_limit
        return Bounded(self._at_best_mix(found.divisible, found.lumps), found.bound)

    def best(self) -> Bounded:
        """Return the best plan on the objective."""
        on_average = self.under(self.rules)
        if self.tail == 1:
            return on_average
        return self._best_in_the_tail(on_average)

    def _best_in_the_tail(self, start: Bounded) -> Bounded:
        """Return the plan with the best worst tail.

        The worst tail's mean is the least of all the means that give no draw too much weight, so the best plan under
        any such weights gives a bound. The next weights are those under which the plans found so far do worst.
        """
        best, bound = start
        best_weights = self.weights
        best_planes = self.planes
        plans = [best]
        for _ in range(_MOST_REWEIGHTINGS):
            totals = np.array([plan.averted @ self.equity for plan in plans])
            self._start_planes(_hardest_weights(totals, self.tail), near=plans[-1])
            latest = self.under(self.rules)
            plans.append(latest.plan)
            if self.score(latest.plan) > self.score(best):
                best = latest.plan
                best_weights = self.weights
                best_planes = self.planes
            bound = min(bound, latest.bound)
            if bound - self.score(best) <= 3 * GAP * bound:
                break

        self.weights = best_weights
        self.planes = best_planes
        return Bounded(best, bound)

    def with_grants(self, grants: Array) -> Plan:
        """Return the plan in which each region spends its grant on its own best mix, sites included."""
        site_cost = self.rules.lump

        def gain_with(sites: Array) -> Array:
            divisible = grants - sites * site_cost
            return self.mixes.best(self.allowed, self.weights, divisible, sites).gain

        most_sites = np.minimum(self.rules.most_lumps, grants // site_cost)
        sites = np.zeros_like(grants)
        gain = gain_with(sites)
        is_trying = sites < most_sites
        while is_trying.any():
            with_one_more = gain_with(sites + is_trying)
            is_better = is_trying & (with_one_more > gain)
            sites = sites + is_better
            gain = np.where(is_better, with_one_more, gain)
            is_trying = is_better & (sites < most_sites)
        return self._at_best_mix(grants - sites * site_cost, sites)

    def remixed(self, plan: Plan) -> Plan:
        """Return the plan with the same grants and sites, and the rest of each grant at its best mix."""
        return self._at_best_mix(self._divisible(plan), self._sites(plan))

    def could_use_sites(self, plan: Plan) -> bool:
        """Return whether the first money for a site would anywhere gain more than the last money of this plan does."""
        here = self.planes.measure(plan.grants, np.zeros_like(plan.grants))
        return bool((here.step > here.slope * self.rules.lump).any())

    def topped_up(self, plan: Plan, extra: float) -> Plan:
        """Return the plan with a little more money, where it gains most. Nothing is taken from any region."""
        on_sites = plan.spend[:, self.site]
        sites = self._sites(plan)
        divisible = self._divisible(plan)
        for _ in range(_PIECES_OF_A_TOP_UP):
            slope = self.planes.measure(divisible, sites).slope
            is_funded = divisible + on_sites >= self.rules.least_grant
            room = np.clip(self.rules.caps - divisible - on_sites, 0, extra) * is_funded
            has_room = room > 0
            if not has_room.any():
                break
            is_steepest = has_room & (slope >= _NEARLY_AS_STEEP * slope[has_room].max())
            pieces = apportion(is_steepest * self.sizes, extra // _PIECES_OF_A_TOP_UP)
            divisible = divisible + np.minimum(pieces, room)
        return self._at_best_mix(divisible, sites)


def _hardest_weights(totals: Array, tail: float) -> Array:
    """Return the weights on draws under which the best of some plans is lowest. None is above 1 / (tail * draws).

    Args:
        totals: Each plan's result, as [plan, draw].
        tail: The share of the draws that the objective counts.
    """
    from scipy.optimize import linprog

    # The variables are the weights, and then the best plan's weighted result.
    plans, draws = totals.shape
    scaled = totals / (totals.max() or 1)
    weight_bounds: Any = [(0, 1 / (tail * draws))] * draws
    found = linprog(
        c=[0.0] * draws + [1.0],
        A_ub=np.column_stack([scaled, -np.ones(plans)]),
        b_ub=np.zeros(plans),
        A_eq=[[1.0] * draws + [0.0]],
        b_eq=[1],
        bounds=[*weight_bounds, (None, None)],
    )
    weights = np.asarray(found.x)[:draws]
    return np.asarray(np.maximum(weights, 0))
