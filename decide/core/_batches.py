"""Working with many sets of parameter values at once."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from decide.core._types import AnyValues, Array, Batch, Values


def batch(values: AnyValues, **changes: Array | float) -> dict[str, Array]:
    """The values with some replaced, each repeated as needed to one length."""
    merged = {**values, **changes}
    size = max(np.size(each) for each in merged.values())
    return {name: np.full(size, each, dtype=float) for name, each in merged.items()}


def size_of(sets: Batch) -> int:
    return len(next(iter(sets.values())))


def joined(parts: Sequence[Batch]) -> dict[str, Array]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def stacked(sets: Iterable[Values]) -> dict[str, Array]:
    sets = list(sets)
    return {name: np.array([each[name] for each in sets], dtype=float) for name in sets[0]}


def each_set(sets: Batch) -> Iterator[Values]:
    return (
        dict(zip(sets, row, strict=True)) for row in zip(*(column.tolist() for column in sets.values()), strict=True)
    )
