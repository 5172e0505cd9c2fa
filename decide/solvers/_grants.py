"""The rules on dividing one budget among many units, and rounding to whole amounts that keep those rules."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from decide.core import Array, SolverError
from decide.solvers.hulls import Flags


@dataclass(frozen=True)
class Rules:
    """What a division must keep to. Arrays are by unit, and all but `most_lumps` are in money.

    Attributes:
        budget: The sum of all the grants.
        floors: The least that each unit gets.
        caps: The most that each unit gets.
        lump: The price of a lump.
        most_lumps: The most lumps that each unit may buy.
        least_grant: A unit gets either nothing or at least this.
        favored: Whether each unit is in the favored group.
        favored_least: The least that the favored group gets in all.
    """

    budget: float
    floors: Array
    caps: Array
    lump: Array
    most_lumps: Array
    least_grant: float
    favored: Flags
    favored_least: float

    @property
    def least_if_funded(self) -> Array:
        return np.maximum(self.floors, self.least_grant)

    @property
    def most_if_funded(self) -> Array:
        return np.minimum(self.caps, self.budget)

    def hold_for(self, totals: Array) -> bool:
        """Return whether these grants keep every rule, leaving aside the budget and the lumps."""
        is_worth_making = (totals == 0) | (totals >= self.least_grant)
        is_within_limits = (totals >= self.floors) & (totals <= self.caps)
        favored_have_enough = totals[self.favored].sum() >= self.favored_least
        return bool(is_worth_making.all() and is_within_limits.all() and favored_have_enough)


class Tangent(NamedTuple):
    """By unit, the return at a point, and a plane that lies on or above the return everywhere."""

    value: Array
    intercept: Array
    slope: Array
    """The plane's rise for each unit of divisible money."""
    step: Array
    """Its rise for each lump."""


class OnPlanes(NamedTuple):
    """A division before rounding, with its return on the tangent planes and a bound on any other's."""

    totals: Array
    lumps: Array
    value: float
    bound: float
    at_limit: bool = False


def whole_grants(totals: Array, on_lumps: Array, rules: Rules) -> Array:
    """Return whole grants that keep every rule, cover each unit's lumps, and add up to the budget."""
    is_funded = totals > 0.5 if rules.least_grant else np.ones(len(totals), dtype=bool)
    low = np.max([rules.floors, on_lumps, rules.least_grant * is_funded], axis=0)
    high = np.maximum(np.where(is_funded, rules.most_if_funded, 0), low)
    rounded = np.clip(np.round(totals), low, high)

    def shift(amount: float, among: Flags) -> None:
        """Add the amount to these units, or take it away if it is negative, starting with the largest grants."""
        largest_first = np.argsort(-rounded, kind="stable")
        leeway = high - rounded if amount > 0 else rounded - low
        room = (leeway * among)[largest_first]
        taken_by_larger = np.cumsum(room) - room
        rounded[largest_first] += np.sign(amount) * np.clip(abs(amount) - taken_by_larger, 0, room)

    owed_to_the_favored = rules.favored_least - rounded[rules.favored].sum()
    shift(max(0.0, owed_to_the_favored), rules.favored)
    shift(rules.budget - rounded.sum(), ~rules.favored)
    shift(rules.budget - rounded.sum(), rules.favored)

    if rounded.sum() != rules.budget or not rules.hold_for(rounded):
        raise SolverError("the division could not be rounded to whole units within the rules")
    return np.asarray(rounded)


def in_proportion(shares: Array, rules: Rules) -> Array | None:
    """Return whole grants in proportion to the shares, except where a rule holds one at a limit.

    The answer is None if no such grants keep the rules, or if limits would set most of the money.
    """
    has_share = shares > 0
    low = np.where(has_share | (rules.floors > 0), rules.least_if_funded, 0)
    high = np.where(has_share, rules.most_if_funded, low)
    if (low > high).any() or not low.sum() <= rules.budget <= high.sum():
        return None

    # The sum is linear in the multiple of the shares, between the multiples at which some unit meets a limit.
    limits = np.array([low, high])[:, has_share]
    multiples = np.unique(limits / shares[has_share])
    sums = [np.clip(multiple * shares, low, high).sum() for multiple in multiples]
    totals = np.clip(np.interp(rules.budget, sums, multiples) * shares, low, high)

    is_off_its_limits = (low < totals) & (totals < high)
    if 2 * totals[is_off_its_limits].sum() < rules.budget:
        return None
    if totals[rules.favored].sum() < rules.favored_least:
        return None
    return whole_grants(totals, np.zeros_like(totals), rules)


def apportion(weights: Array, total: Array | float) -> Array:
    """Return whole amounts in proportion to the weights, by the method of largest remainders.

    The amounts along the last axis add up to `total`. A weight of 0 gets nothing.
    """
    total = np.asarray(total)[..., None]
    sum_of_weights = np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)
    exact = weights / sum_of_weights * total
    rounded_down = np.floor(exact)

    left_over = total - rounded_down.sum(axis=-1, keepdims=True)
    by_remainder = np.argsort(rounded_down - exact, axis=-1, kind="stable")
    gets_one_more = (by_remainder.argsort(axis=-1) < left_over) & (weights > 0)
    return np.asarray(rounded_down + gets_one_more)
