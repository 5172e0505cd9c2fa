"""What a stronger program costs, the cheapest that reaches the target, and the best within a budget.

The paper has no costs; this part is ours. The U people who inject today settle into S = U/(1+Q) who share
and E = U*Q/(1+Q) who are clients. A year of a program costs, beyond today's:

    outreach    12 * S * enrolment_cost * h(q)
    retention   12 * E * retention_cost * h(p2)
    referral    12 * E * referral_cost * h(p3)
    service     client_cost * (E - today's settled E), if that is positive

where h is how far a lever has moved, priced with diminishing returns up to its limit (`solvers.returns`).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from decide.core import AnyValues, Array, Numeric, Run
from decide.problems.needle_exchange import _model, _thresholds
from decide.problems.needle_exchange._model import Rates
from decide.solvers.returns import SATURATION, level, units_needed
from decide.solvers.search import zoom_minimum

_MARGIN = 1 + 1e-9  # A target is met strictly above its threshold.


class Spending(NamedTuple):
    outreach: Array
    retention: Array
    referral: Array
    service: Array

    @property
    def total(self) -> Array:
        return self.outreach + self.retention + self.referral + self.service


def uptake_needed(r: Rates, target: str) -> Array:
    return _thresholds.q_star(r) if target == "r0" else _thresholds.q_elimination(r)


def meets(r: Rates, target: str) -> bool:
    needed = float(uptake_needed(r, target))
    return needed == 0 or bool(r.q > needed)


class Levers:
    """What a place can do to its exchange, and what that costs. `start` is its four groups when the plan begins.

    `p` may be a batch, except in `cheapest`, `best_within` and `efforts_of`.
    """

    def __init__(self, p: AnyValues, start: Array) -> None:
        self.p, self.start, self.now = p, start, _model.rates_of(p)
        # A lever already past its limit stays where it is.
        self.uptake = (p["uptake_rate"], np.maximum(p["uptake_rate"], p["uptake_ceiling"]))
        self.dropout = (p["dropout_rate"], np.minimum(p["dropout_rate"], p["dropout_floor"]))
        self.referral = (p["referral_rate"], np.maximum(p["referral_rate"], p["referral_ceiling"]))

    def clients(self, r: Rates) -> Numeric:
        return np.asarray((self.start[1] + self.start[2]) * r.Q / (1 + r.Q))[()]

    def spending(self, r: Rates) -> Spending:
        """A year's extra cost; infinite for a lever at or past its limit."""
        clients = self.clients(r)
        sharing = self.start[1] + self.start[2] - clients

        def lever(people: Numeric, price: str, target: Numeric, ends: tuple[float, float]) -> Array:
            units = units_needed(target, *ends)
            reachable = np.isfinite(units)
            return np.where(reachable, 12 * people * self.p[price] * np.where(reachable, units, 0), np.inf)

        return Spending(
            lever(sharing, "enrolment_cost", r.q, self.uptake),
            lever(clients, "retention_cost", r.p2, self.dropout),
            lever(clients, "referral_cost", r.p3, self.referral),
            np.asarray(self.p["client_cost"] * np.maximum(clients - self.clients(self.now), 0)),
        )

    def _with_effort(self, retention: Numeric, referral: Numeric) -> Rates:
        return self.now._replace(p2=level(retention, *self.dropout, 1.0), p3=level(referral, *self.referral, 1.0))

    def sufficient(self, retention: Numeric, referral: Numeric, target: str) -> Rates:
        """These efforts, with the least uptake that meets the target."""
        r = self._with_effort(retention, referral)
        return r._replace(q=np.maximum(self.now.q, _MARGIN * uptake_needed(r, target)))

    def efforts_of(self, r: Rates) -> Array:
        levers = ((r.p2, self.dropout), (r.p3, self.referral))
        return np.array([units_needed(x, *ends) / (abs(ends[1] - ends[0]) or 1) for x, ends in levers])

    def cheapest(self, target: str) -> Rates | None:
        """The cheapest program that meets the target, or None if none within the limits does.

        Cost rises with uptake, so for each retention and referral only the least sufficient uptake counts.
        """
        if meets(self.now, target):
            return self.now

        def sufficient(retention: Numeric, referral: Numeric) -> Rates:
            return self.sufficient(retention, referral, target)

        efforts, cost = zoom_minimum(lambda *e: self.spending(sufficient(*e)).total, [(0, SATURATION)] * 2, 61)
        if np.isinf(cost):
            return None
        # The plan must meet the target as it is printed, so its levers are rounded to the safe side.
        exact = _scalar(sufficient(*efforts))
        p2 = exact.p2 if exact.p2 == self.now.p2 else _three_figures(float(exact.p2), math.floor)
        p3 = exact.p3 if exact.p3 == self.now.p3 else _three_figures(float(exact.p3), math.ceil)
        needed = _three_figures(_MARGIN * float(uptake_needed(exact._replace(p2=p2, p3=p3), target)), math.ceil)
        rounded = exact._replace(q=max(float(self.now.q), needed), p2=p2, p3=p3)
        return rounded if self.spending(rounded).total <= 1.01 * cost else exact

    def best_within(self, budget: float, years: float, target: str | None, run: Run) -> Rates:
        """The program within the budget that leaves the fewest person-years of sharing.

        Given a target, which must be affordable, only programs that meet it count.
        """
        if budget == 0:
            return self.now
        months = np.array([12 * years])

        def sharing(retention: Array, referral: Array) -> Array:
            run.tell()
            r = self.affordable(retention**2, referral**2, budget)
            person_months = _model.trajectory(r, self.start, months, 2)[4, ..., 0]
            return np.where(target is None or r.q >= _MARGIN * uptake_needed(r, target), person_months, np.inf)

        # The square root of effort is searched, since small budgets buy only small efforts.
        roots, least = zoom_minimum(sharing, [(0, np.sqrt(SATURATION))] * 2, points=17, tolerance=1e-5)
        if target and np.isinf(least):  # The budget barely covers the cheapest program.
            return self.cheapest(target) or self.now
        return _scalar(self.affordable(roots[0] ** 2, roots[1] ** 2, budget))

    def affordable(self, retention: Numeric, referral: Numeric, budget: float) -> Rates:
        """These efforts, cut back in proportion if they alone pass the budget, with the rest on uptake."""
        shape = np.broadcast(retention, referral).shape

        def largest(program: Callable[[Array], Rates]) -> Array:
            low, high = np.zeros(shape), np.ones(shape)
            whole = self.spending(program(high)).total <= budget
            for _ in range(30):
                middle = (low + high) / 2
                fits = self.spending(program(middle)).total <= budget
                low, high = np.where(fits, middle, low), np.where(fits, high, middle)
            return np.where(whole, 1.0, low)

        part = largest(lambda part: self._with_effort(part * retention, part * referral))
        r = self._with_effort(part * retention, part * referral)

        def with_uptake(part: Array) -> Rates:
            return r._replace(q=level(part * SATURATION, *self.uptake, 1.0))

        return with_uptake(largest(with_uptake))


def _three_figures(value: float, direction: Callable[[float], int]) -> float:
    unit = 10.0 ** (math.floor(math.log10(value)) - 2) if value > 0 else 1.0
    return float(f"{direction(value / unit) * unit:.3g}")


def _scalar(r: Rates) -> Rates:
    return r._replace(q=float(r.q), p2=float(r.p2), p3=float(r.p3))
