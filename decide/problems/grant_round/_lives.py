"""What the cohort model says of any awards from one list.

Each modeled application is one entry of a vector x, which holds the share of its request that it gets.
"""

import copy
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import compress

import numpy as np

from decide.applications import Application, purchases_of
from decide.core import Array, Memory, Run
from decide.models.cohort.chain import Ints
from decide.models.cohort.model import Model, Outcomes
from decide.models.cohort.purchases import Purchases, Slopes, Valuation
from decide.models.cohort.sizes import kits_bought, sizes_of, units_paid_for
from decide.programs import Program
from decide.programs.growth import Leap, leaps
from decide.programs.kits import Kits

_MOST_REMEMBERED = 200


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
    """The modeled applications of one list, and their value in years of life.

    They are kept in the order of their labels, so that neither the order of the rows nor a score can sway the search.

    Attributes:
        model: The model with every draw of the inputs.
        center: The model with the central inputs.
        row_of: The number of the program for each activity that is modeled.
        price_limit: The most dollars to pay for a year of life.
        numbers: The number in the list of each entry of x.
        entry_of: The entry of x for each modeled application, by its number in the list.
    """

    def __init__(
        self,
        applications: Sequence[Application],
        *,
        model: Model,
        center: Model,
        row_of: Mapping[str, int],
        price_limit: float,
        run: Run,
    ) -> None:
        self.model = model
        self.center = center
        self.row_of = row_of
        self.price_limit = price_limit
        self.run = run

        modeled = [number for number, application in enumerate(applications) if self._has_a_program(application)]
        self.numbers = sorted(modeled, key=lambda number: applications[number].label.casefold())
        self.entry_of = {number: entry for entry, number in enumerate(self.numbers)}

        purchases = self._purchases_of([applications[number] for number in self.numbers])
        self.valuation = _RememberingValuation(model, center, purchases, Memory(_MOST_REMEMBERED))

    def _has_a_program(self, application: Application) -> bool:
        return any(share.activity in self.row_of for share in application.activities.shares)

    def _purchases_of(self, applications: Sequence[Application]) -> Purchases:
        shape = (len(self.model.programs), self.model.years)
        return purchases_of(applications, self.row_of, shape)

    def is_modeled(self, number: int) -> bool:
        return number in self.entry_of

    def promised_units(self, number: int) -> Array:
        """Returns the units of each program that a modeled application promises over its whole term."""
        by_program_and_year = self.valuation.purchases.promised[..., self.entry_of[number]]
        return np.asarray(by_program_and_year.sum(axis=1))

    def programs_of(self, number: int) -> list[Program]:
        """Returns the programs that a modeled application would pay for."""
        is_bought = np.asarray(self.valuation.ways[..., self.entry_of[number]].any(axis=(0, 2)))
        return list(compress(self.model.programs, is_bought))

    def leaps(self, fractions: Mapping[int, float]) -> list[Leap]:
        """Returns the steep growth in programs, if each application gets this share of its request."""
        added = units_paid_for(self.valuation.purchases, self.center) @ self.as_x(fractions)
        return leaps(sizes_of(self.center), added)

    def kits(self, fractions: Mapping[int, float]) -> Kits:
        """Returns the naloxone kits paid for and handed out, if each application gets this share of its request."""
        as_awarded = Purchases(*self.valuation.ways * self.as_x(fractions))
        return kits_bought(as_awarded, self.center)

    def with_changed(self, number: int, application: Application) -> "Lives":
        """Returns the same list with another request from one modeled application."""
        ways = self.valuation.ways.copy()
        ways[..., [self.entry_of[number]]] = self._purchases_of([application])
        other = copy.copy(self)
        other.valuation = _RememberingValuation(self.model, self.center, Purchases(*ways), self.valuation.memory)
        return other

    def as_x(self, fractions: Mapping[int, float]) -> Array:
        """Returns x, from the share of its request that each application gets. One that is left out gets nothing."""
        return np.array([fractions.get(number, 0.0) for number in self.numbers])

    def outcomes(self, fractions: Mapping[int, float]) -> Outcomes:
        """Returns the outcomes in each draw, if each application gets this share of its request."""
        return self.valuation.outcomes(self.as_x(fractions))
