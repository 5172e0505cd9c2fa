"""Amounts that a board can vote on or check: adding up to their total, and none too small to be meant."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from decide.core._types import Array

CRUMB = 100.0
"""A year's money for a program is a crumb if it is less than this, and also less than a hundredth of all the money."""
_SHARE_OF_A_CRUMB = 0.01


def crumbs(amounts: Array, whole: float) -> NDArray[np.bool_]:
    """Return whether each amount is a crumb, which only rounding or a solver's noise would give to a program."""
    return np.asarray((amounts > 0) & (amounts < min(CRUMB, _SHARE_OF_A_CRUMB * whole)))


def without_crumbs(amounts: Array, floors: Array | float = 0.0, caps: Array | float = np.inf) -> Array:
    """Return the amounts with their crumbs given to the largest that has room, or left unspent if none has.

    An amount that has a floor is what the planner asked for, however small.
    """
    is_dropped = crumbs(amounts, float(amounts.sum())) & (np.asarray(floors) == 0)
    freed = amounts[is_dropped].sum()
    kept = np.where(is_dropped, 0.0, amounts)

    with_room = np.where(kept + freed <= caps, kept, 0.0)
    if with_room.any():
        kept[with_room.argmax()] += freed
    return kept


def in_whole_units(amounts: Sequence[float] | Array) -> list[float]:
    """Return whole amounts that add up to the rounded total. The largest takes what rounding gains or loses."""
    whole = [float(round(amount)) for amount in amounts]
    if whole:
        whole[int(np.argmax(amounts))] += round(sum(amounts)) - sum(whole)
    return whole


def adding_up(parts: Sequence[float] | Array, decimals: int) -> list[float]:
    """Return the parts rounded so that they add up to their rounded total. Each goes up or down to its next step."""
    exact = np.asarray(parts, dtype=float) * 10**decimals
    steps = np.floor(exact)
    left_over = round(exact.sum() - steps.sum()) if len(exact) else 0
    largest_remainders = np.argsort(steps - exact, kind="stable")
    steps[largest_remainders[:left_over]] += 1
    return [float(step) / 10**decimals for step in steps]
