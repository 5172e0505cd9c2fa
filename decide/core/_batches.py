"""Working with many sets of parameter values at once."""

from collections.abc import Iterable, Sequence

import numpy as np

from decide.core._types import AnyValues, Array, Batch, Values


def batch(values: AnyValues, least: int = 1, /, **changes: Array | float) -> dict[str, Array]:
    """The values with some replaced, each repeated as needed to one length, which is at least `least`."""
    merged = {**values, **changes}
    size = max(least, *(np.size(each) for each in merged.values()))
    return {name: np.full(size, each, dtype=float) for name, each in merged.items()}


def size_of(sets: Batch) -> int:
    return len(next(iter(sets.values())))


def joined(parts: Sequence[Batch]) -> dict[str, Array]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def stacked(sets: Iterable[Values]) -> dict[str, Array]:
    sets = list(sets)
    return {name: np.array([each[name] for each in sets], dtype=float) for name in sets[0]}


def in_parts(sets: Batch, each: int) -> list[Batch]:
    return [{name: x[first : first + each] for name, x in sets.items()} for first in range(0, size_of(sets), each)]
