"""Amounts of money that a board can vote on: whole, adding up to their total, and none too small to be meant."""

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
