"""The lives step: the set of modeled applications that gains most years of life, less their cost at the price limit."""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from decide.applications import Application, dollars, purchases_of
from decide.core import Array, Memory, Run
from decide.models.cohort.chain import Ints
from decide.models.cohort.model import Model, Outcomes
from decide.models.cohort.purchases import Purchases, Slopes, Valuation
from decide.problems.grant_round._purse import Purse
from decide.problems.grant_round._rules import Claim, Group, Limit
from decide.solvers import concave
from decide.solvers.best_set import BestSet, best_set
from decide.solvers.concave import Function, Point, Region

_MOST_REMEMBERED = 200
_BOUND_WITHIN = 2e-3


class LivesSet(NamedTuple):
    """`chosen` has numbers in the list. `rivals` has other allowed sets that were tried, with the best first."""

    chosen: frozenset[int] = frozenset()
    is_proven: bool = True
    rivals: tuple[frozenset[int], ...] = ()


class Opening(NamedTuple):
    """What the step starts from. `claims` has each application that it may choose, by its number in the list."""

    purse: Purse
    promised: Collection[int]
    claims: Mapping[int, Claim]
    budget: int


class _RememberingValuation(Valuation):
    """Searches on nearly the same list pass through the same sets, so the chain need not run for them again."""

    def __init__(self, model: Model, center: Model, purchases: Purchases, memory: Memory) -> None:
        super().__init__(model, center, purchases, "life_years")
        self.memory = memory

    def slopes(self, x: Array) -> Slopes:
        bought = (self.ways @ x).tobytes()
        return self.memory.recall(bought, partial(super().slopes, x))

    def central_derivatives(self, aims: Array, cells: Ints) -> tuple[Array, Array]:
        key = (aims.tobytes(), cells.tobytes())
        return self.memory.recall(key, partial(super().central_derivatives, aims, cells))


class Lives:
    """The modeled applications of one list. `row_of` has the number of each modeled activity's program.

    They are kept in the order of their labels, so that neither the order of the rows nor a score can sway the search.
    """

    def __init__(
        self,
        model: Model,
        center: Model,
        applications: Sequence[Application],
        row_of: Mapping[str, int],
        price_limit: float,
        run: Run,
    ) -> None:
        self.model = model
        self.center = center
        self.row_of = row_of
        self.price_limit = price_limit
        self.run = run
        modeled = [n for n, each in enumerate(applications) if self.is_modeled(each)]
        self.numbers = sorted(modeled, key=lambda n: applications[n].label.casefold())
        self.entry_of = {n: entry for entry, n in enumerate(self.numbers)}
        purchases = self.purchases_of([applications[n] for n in self.numbers])
        self.valuation = _RememberingValuation(model, center, purchases, Memory(_MOST_REMEMBERED))

    def is_modeled(self, application: Application) -> bool:
        return any(share.activity in self.row_of for share in application.activities.shares)

    def purchases_of(self, applications: Sequence[Application]) -> Purchases:
        return purchases_of(applications, self.row_of, (len(self.model.programs), self.model.years))

    def with_changed(self, n: int, application: Application) -> "Lives":
        """For the same list with another request from one modeled application."""
        ways = self.valuation.ways.copy()
        ways[..., [self.entry_of[n]]] = self.purchases_of([application])
        other = copy.copy(self)
        other.valuation = _RememberingValuation(self.model, self.center, Purchases(*ways), self.valuation.memory)
        return other

    def as_x(self, fractions: Mapping[int, float]) -> Array:
        """From the share of its request that each application gets."""
        return np.array([fractions.get(n, 0.0) for n in self.numbers])

    def outcomes(self, fractions: Mapping[int, float]) -> Outcomes:
        return self.valuation.outcomes(self.as_x(fractions))

    def best(self, opening: Opening) -> LivesSet:
        if not (opening.claims and opening.budget):
            return LivesSet()
        found, _ = self._search(opening)
        others = sorted((each for each in found.tried if each is not found.point), key=lambda each: -each.value)
        rivals = tuple(self._chosen_in(each, opening) for each in others)
        return LivesSet(self._chosen_in(found.point, opening), found.is_proven, rivals)

    def gap(self, opening: Opening) -> float:
        """A bound on how much more another set could gain, as a share of the years of life that this one does."""
        found, region = self._search(opening)
        scale = np.maximum(np.abs(region.rows).max(axis=1), 1)
        scaled = region._replace(rows=region.rows / scale[:, None], limits=region.limits / scale)
        function = self._net_gain(self._costs(opening))
        bound = concave.maximize(function, scaled, found.point.x, self.run, _BOUND_WITHIN, 1, found.tried).bound
        gained = self.valuation.at(found.point.x).value
        return max(bound - found.point.value, 0) / gained if gained > 0 else 0.0

    def twins(self, claims: Mapping[int, Claim]) -> list[list[int]]:
        """Groups of applications that buy the same and take the same, so that the step cannot tell them apart."""
        groups = defaultdict(list)
        ways = self.valuation.ways
        for n, claim in claims.items():
            groups[ways[..., self.entry_of[n]].tobytes(), *claim.takes.items(), *claim.gives.items()].append(n)
        return [group for group in groups.values() if len(group) > 1]

    def _chosen_in(self, point: Point, opening: Opening) -> frozenset[int]:
        return frozenset(self.numbers[entry] for entry in np.flatnonzero(point.x)) - set(opening.promised)

    def _costs(self, opening: Opening) -> Array:
        return self._row({n: claim.cents for n, claim in opening.claims.items()})

    def _row(self, by_number: Mapping[int, int]) -> Array:
        row = np.zeros(len(self.numbers))
        row[[self.entry_of[n] for n in by_number]] = list(by_number.values())
        return row

    def _net_gain(self, costs: Array) -> Function:
        years_foregone = costs * dollars(1) / self.price_limit

        def net_gain(x: Array) -> Point:
            point = self.valuation.at(x)
            cost = float(years_foregone @ x)
            return point._replace(
                value=point.value - cost, height=point.height - cost, slope=point.slope - years_foregone
            )

        return net_gain

    def _search(self, opening: Opening) -> tuple[BestSet, Region]:
        """What must be held back depends on which set-asides a set meets. So if the best set leaves too little, the
        rule for those that it leaves unmet is added, and the search is made again."""
        costs = self._costs(opening)
        purse = opening.purse
        region = self._region(opening, costs)
        unmet = list(purse.held_for)
        while True:
            if unmet:
                region = self._holding_back(region, opening, unmet)
            found = best_set(self._net_gain(costs), region, costs, self.run)
            after = purse
            for n in self._chosen_in(found.point, opening):
                after = after.after(opening.claims[n])
            if after.spent + after.held <= purse.rules.money:
                return found, region
            unmet = list(after.held_for)

    def _region(self, opening: Opening, costs: Array) -> Region:
        takers: dict[Limit, dict[int, int]] = defaultdict(dict)
        for n in self.numbers:
            for limit, taken in opening.claims[n].takes.items() if n in opening.claims else ():
                takers[limit][n] = taken
        rows = [costs]
        limits = [opening.budget]
        for limit, taken_by in takers.items():
            if sum(taken_by.values()) > opening.purse.room(limit):
                rows.append(self._row(taken_by))
                limits.append(max(opening.purse.room(limit), 0))
        lower = self.as_x(dict.fromkeys(opening.promised, 1.0))
        affordable = (np.array(rows) <= np.array(limits)[:, None]).all(axis=0)
        upper = np.maximum(lower, affordable * (costs > 0))
        return Region(np.array(rows), np.array(limits, dtype=float), lower, upper, np.ones(len(costs), dtype=bool))

    def _holding_back(self, region: Region, opening: Opening, groups: Iterable[Group]) -> Region:
        """Whatever goes to none of these set-asides must leave all that they lack."""
        groups = list(groups)
        purse = opening.purse
        elsewhere = {n: x.cents - sum(x.gives.get(group, 0) for group in groups) for n, x in opening.claims.items()}
        free = purse.rules.money - purse.spent - sum(purse.unmet[group] for group in groups)
        return region._replace(
            rows=np.vstack([region.rows, self._row(elsewhere)]), limits=np.append(region.limits, free)
        )
