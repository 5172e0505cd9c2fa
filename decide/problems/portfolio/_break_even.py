"""For an application that lost: the price at which it would be funded, and how much more it would have to do.

Solving again for each would be slow, and is not needed. Changing a loser's terms changes no plan that leaves it out,
and the best of those is known. So if some plan keeps every rule, funds the loser on its new terms, and scores more than
that, then the best plan on those terms funds it too. It must win by more than the search can overlook.

Estimates suggest such a plan. Each figure is then rounded as it will be shown, and is given only if the plan for that
very figure keeps the rules and wins in the full model. A figure may be more demanding than it need be, but never less.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.contract import Column
from decide.core import Array, InfeasibleError, say
from decide.models.cohort.purchases import Purchases
from decide.problems.portfolio._choices import Choices
from decide.problems.portfolio._margins import Margins
from decide.problems.portfolio._open_spending import OpenSpending
from decide.problems.portfolio._planner import Plan, Planner
from decide.solvers.allocation import tail_mean

_WEAKEST_FUNDED = 8
_MOST_VARIED = 11
"""So many applications are tried in every combination: the weakest that are funded, and the strongest that are not."""
_MOST_TRIES = 6
_LARGEST_MULTIPLE = 1000
_LEAST_MULTIPLE = 1.01
_LEAD_IN_ITS_GAIN = 0.005
"""Beside open spending, a plan must also win by this share of what the application adds."""
_LEAD_IN_THE_SCORE = 1e-6

CHECKED = "checked"
"""The basis of a figure that gets money when it is entered as shown."""
ESTIMATE = "estimate"
"""The basis of one at which the money would only do as much as the plan's last money. It promises nothing."""
BASIS = Column("break_even_basis", "Checked, or an estimate", "text")


class BreakEven(NamedTuple):
    """What one application would need in order to be funded. A figure that was not found is None."""

    amount: float | None = None
    """The yearly request, for all that it now promises."""
    multiple: float | None = None
    """How many times as much it would have to do, for what it now asks."""
    serves: int | None = None
    """The units a year that this comes to, if it states none."""


def break_evens(planner: Planner, best: Plan, around: Margins, spending: OpenSpending) -> dict[int, BreakEven]:
    """Return what each application would need, by its number, if it could be funded and would gain anything."""
    gains = _gains_in_the_score(planner, best, around)
    is_free = planner.region.is_free[planner.choices.whole]
    losers = np.flatnonzero(is_free & ~best.outlay.funded & (gains > 0)).tolist()
    if not losers:
        return {}

    sets = _Sets(planner, best, spending, gains)
    found = {}
    for number in planner.run.counted("Finding what each application would need", losers):
        found[number] = _Loser(planner, best, spending, sets, number).break_even()
    return found


def _gains_in_the_score(planner: Planner, best: Plan, around: Margins) -> Array:
    """Return what each application adds to the figure that plans are judged by, which may be a mean of the worst."""
    by_draw = best.outcomes.of(planner.objective)
    signs = np.where(best.outlay.funded, -1.0, 1.0)
    gains = []
    for sign, added in zip(signs, around.gains, strict=True):
        switched = tail_mean(by_draw + sign * added, planner.tail)
        gains.append(sign * (switched - best.score))
    return np.array(gains)


class _Sets:
    """Sets of applications that are near the plan's own. Arrays are by set.

    Attributes:
        gains: What each application adds to the rest of the plan.
        overlap: What each pair of applications adds, beyond the sum of their gains.
        chosen: Whether each set has each application.
        changes: How each set differs from the plan's own, as 1, 0 or -1 for each application.
        worth: An estimate of what each gains over the plan, counting the money that it frees for open spending.
        rows: The limits that the applications must keep by themselves.
        room: What each set leaves under each of those limits.
    """

    def __init__(self, planner: Planner, best: Plan, spending: OpenSpending, gains: Array) -> None:
        choices = planner.choices
        funded = best.x[choices.whole]
        self.gains = gains
        self.costs = choices.application_costs.sum(axis=(0, 1))
        self.overlap = spending.second_derivatives[np.ix_(choices.whole, choices.whole)].copy()
        np.fill_diagonal(self.overlap, 0)

        self.chosen = self._near(funded, free=np.flatnonzero(planner.region.is_free[choices.whole]))
        self.changes = self.chosen - funded
        together = ((self.changes @ self.overlap) * self.changes).sum(axis=1) / 2
        self.worth = self.changes @ (gains - spending.last_return * self.costs) + together

        self.rows, limits = spending.limits_on_applications()
        self.room = limits - self.chosen @ self.rows.T

    def _near(self, funded: Array, free: NDArray[np.intp]) -> Array:
        """Return every combination of the closest calls, and the sets that drop any one or all of the weakest few."""
        weakest_first = free[np.argsort(self.gains[free] / np.maximum(self.costs[free], 1e-9), kind="stable")]
        inside = weakest_first[funded[weakest_first] == 1]
        outside = weakest_first[funded[weakest_first] == 0][::-1]
        from_inside = max(_WEAKEST_FUNDED, _MOST_VARIED - len(outside))
        varied = np.concatenate([inside[:from_inside], outside])[:_MOST_VARIED]

        combinations = np.tile(funded, (2 ** len(varied), 1))
        combinations[:, varied] = list(product((0, 1), repeat=len(varied)))
        each_dropped = np.eye(len(funded))[inside]
        return np.vstack([combinations, funded - each_dropped, funded - each_dropped.cumsum(axis=0)])


class _Loser:
    """One application that is not funded. A `share` is a price, as a share of what it asks."""

    def __init__(self, planner: Planner, best: Plan, spending: OpenSpending, sets: _Sets, number: int) -> None:
        self.planner = planner
        self.best = best
        self.spending = spending
        self.application = planner.rules.applications[number]
        self.entry = planner.choices.first_application + number
        self.gain = float(sets.gains[number])
        self.forgone = float(spending.last_return * sets.costs[number])  # What its money gains in open spending.
        self.usual_units, self.bought = self._what_it_buys()

        most_without_it = best.score / (1 - best.gap) if best.gap < 1 else math.inf
        lead = (planner.gap_sought() + _LEAD_IN_THE_SCORE) * abs(best.score)
        if planner.choices.open:
            lead += _LEAD_IN_ITS_GAIN * self.gain
        self.to_beat = most_without_it + lead

        lacks_it = sets.chosen[:, number] == 0
        self.sets = sets.chosen[lacks_it]
        self.worth_of_the_rest = sets.worth[lacks_it] - (self.to_beat - best.score)
        self.gains = self.gain + sets.changes[lacks_it] @ sets.overlap[number]
        self.least_share, self.most_share = _shares_that_fit(sets.rows[:, number], sets.room[lacks_it])

    def break_even(self) -> BreakEven:
        multiple = self._least_multiple()
        if self.usual_units is None:
            amount = self._amount_beside_open_spending() if self.forgone else self._amount_among_applications()
            return BreakEven(amount, multiple)
        if multiple is None:
            return BreakEven()
        return BreakEven(None, multiple, serves=math.ceil(multiple * self.usual_units))

    def _what_it_buys(self) -> tuple[float | None, Purchases]:
        """If it states no units, return those that its money usually buys in a year, and have it promise them."""
        planner = self.planner
        application = self.application
        as_it_stands = Purchases(*planner.valuation.ways[..., self.entry])
        if application.serves is not None:
            return None, as_it_stands

        uneven = replace(application.uneven, serves=1.0) if application.uneven else None
        for_one_unit = planner.rules._replace(applications=[application._replace(serves=1.0, uneven=uneven)])
        promising = Purchases(*np.asarray(Choices(for_one_unit).purchases)[..., -1])
        money = (as_it_stands.priced - promising.priced).sum(axis=1)
        units = float((money / planner.center.price[0]).sum() / promising.promised.sum())
        return units, promising._replace(promised=units * promising.promised)

    # ---- The price

    def _amount_at(self, share: float) -> float | None:
        """Return a lower request, in round figures that are no higher than this share."""
        if not share > 0:  # It is minus infinity if no price lets the application win by enough.
            return None
        asked = self.application.amount
        amount = math.floor(say.rounded_down(min(share * asked + 1e-6, math.ceil(asked) - 1), 3))
        return amount if amount >= 1 else None

    def _amount_among_applications(self) -> float | None:
        """The price changes nothing but whether it fits, so find the set that wins and leaves it the most room."""
        estimates = self.worth_of_the_rest + self.gains
        is_hopeful = (estimates > 0) & (self.least_share <= np.minimum(self.most_share, 1))
        for _ in range(_MOST_TRIES):
            if not is_hopeful.any():
                break
            roomiest = int(np.where(is_hopeful, self.most_share, -np.inf).argmax())
            is_hopeful[roomiest] = False
            amount = self._amount_at(self.most_share[roomiest])
            if amount is None:
                break

            lead = self._lead(roomiest, amount / self.application.amount, 1.0)
            if lead is None:
                continue
            if lead > 0:
                return amount
            is_hopeful &= estimates > estimates[roomiest] - lead  # The others are likely to be overrated as much.
        return None

    def _amount_beside_open_spending(self) -> float | None:
        """Each dollar that it asks for comes out of open spending, so its lead falls as its price rises."""
        asked = self.application.amount
        shares = np.minimum((self.worth_of_the_rest + self.gains) / self.forgone, self.most_share)
        shares[shares < self.least_share] = -np.inf
        chosen = int(shares.argmax())
        return self._nearest_that_wins(
            lead_at=lambda amount: self._lead(chosen, amount / asked, 1.0),
            rounded=lambda amount: self._amount_at(min(amount / asked, self.most_share[chosen])),
            guess=shares[chosen] * asked,
            slope=-self.forgone / asked,
        )

    # ---- The multiple

    def _least_multiple(self) -> float | None:
        fits = (self.least_share <= 1) & (self.most_share >= 1) & (self.gains > 0)
        if not fits.any():
            return None
        multiples = np.full(len(fits), np.inf)
        np.divide(self.forgone - self.worth_of_the_rest, self.gains, out=multiples, where=fits)
        chosen = int(multiples.argmin())

        rest = self._rest_of_the_plan(chosen, 1.0)
        if rest is None:
            return None
        return self._nearest_that_wins(
            lead_at=lambda multiple: self._lead_with(rest, 1.0, multiple),
            rounded=_round_multiple,
            guess=multiples[chosen],
            slope=self.gains[chosen],
        )

    # ---- Trying a figure

    def _nearest_that_wins(
        self,
        lead_at: Callable[[float], float | None],
        rounded: Callable[[float], float | None],
        guess: float,
        slope: float,
    ) -> float | None:
        """Return the round figure that wins by least, of those that the secant method tries.

        Args:
            lead_at: By how much the plan for a figure wins. It is None if that plan cannot keep the rules.
            rounded: Rounds a figure the safe way. It is None if the figure is out of bounds.
            guess: Where to begin.
            slope: An estimate of how the lead changes with the figure.
        """
        leads: dict[float, float] = {}
        for _ in range(_MOST_TRIES):
            figure = rounded(guess)
            if figure is None and leads and guess < min(leads):  # The step has overshot zero.
                figure = rounded(min(leads) / 2)
            if figure is None or figure in leads:
                break
            lead = lead_at(figure)
            if lead is None:
                guess = figure / 2
                continue

            if leads:
                last_figure, last_lead = list(leads.items())[-1]
                secant = (lead - last_lead) / (figure - last_figure)
                slope = secant if secant * slope > 0 else slope
            leads[figure] = lead
            if 0 < lead < 2 * _LEAD_IN_ITS_GAIN * self.gain:
                break
            guess = figure + (_LEAD_IN_ITS_GAIN * self.gain / 2 - lead) / slope

        winners = [figure for figure, lead in leads.items() if lead > 0]
        return min(winners, key=leads.__getitem__, default=None)

    def _lead(self, chosen: int, share: float, multiple: float) -> float | None:
        rest = self._rest_of_the_plan(chosen, share)
        return None if rest is None else self._lead_with(rest, share, multiple)

    def _rest_of_the_plan(self, chosen: int, share: float) -> Array | None:
        """Return a choice that has this set, and keeps the rules once the application is added at this share."""
        x = self.best.x.copy()
        x[self.planner.choices.whole] = self.sets[chosen]
        try:
            return self.spending.making_room(x, self.entry, share)
        except InfeasibleError:
            return None

    def _lead_with(self, rest: Array, share: float, multiple: float) -> float:
        """Return by how much the `rest` of a plan, with the application on these terms, beats every plan without it."""
        model = self.planner.model
        its_own = Purchases(
            priced=share * self.bought.priced,
            promised=multiple * self.bought.promised,
            delivered=multiple * self.bought.delivered,
        )
        in_all = self.planner.valuation.ways @ rest + np.asarray(its_own)
        units = Purchases(*in_all[..., None]).units(model, np.ones(1))
        by_draw = model.outcomes(model.aims(units)).of(self.planner.objective)
        return tail_mean(by_draw, self.planner.tail) - self.to_beat


def _shares_that_fit(row: Array, room: Array) -> tuple[Array, Array]:
    """Return the least and the most share of an application's `row` that fits in each set's `room` [set, limit]."""
    room = room + 1e-9
    most = (room[:, row > 0] / row[row > 0]).min(axis=1, initial=np.inf)
    least = (room[:, row < 0] / row[row < 0]).max(axis=1, initial=0)
    breaks_another_limit = (room[:, row == 0] < 0).any(axis=1)
    return least, np.where(breaks_another_limit, -np.inf, most)


def _round_multiple(multiple: float) -> float | None:
    if not multiple <= _LARGEST_MULTIPLE:
        return None
    return rounded_multiple(multiple)


def rounded_multiple(multiple: float) -> float:
    """Return a multiple as it is shown, which is rounded up: 1.03, 1.4 or 25."""
    return say.rounded_up(max(multiple, _LEAST_MULTIPLE), 3 if multiple < 1.1 else 2)
