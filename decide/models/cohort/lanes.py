"""Laying runs of the chain side by side, so that one instruction of the processor can advance several of them.

The runs are taken `LANES` at a time, in blocks. Within a block, every number becomes a row with a lane for each run.
Runs never mix, so a run's result does not depend on its lane or on the other runs.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decide.core import Array

LANES = 16


def with_lanes(record: np.dtype[Any]) -> np.dtype[Any]:
    """Return a type of record that has the same fields, each with a last axis for the lanes."""
    return np.dtype([(name, float, (*record[name].shape, LANES)) for name in record.names or ()])


def blocks_for(runs: int) -> int:
    """Return how many blocks hold so many runs."""
    return math.ceil(runs / LANES)


def in_lanes(rows: Array, runs: int) -> Array:
    """Turn [run, ...] into [block, ..., lane]. The rows are repeated in turn until every lane is full."""
    places = np.arange(blocks_for(runs) * LANES).reshape(-1, LANES)
    by_block = rows[places % len(rows)]
    lanes_last = (0, *range(2, by_block.ndim), 1)
    return np.ascontiguousarray(by_block.transpose(lanes_last), dtype=float)


def records_in_lanes(records: NDArray[Any], runs: int, laned: np.dtype[Any]) -> NDArray[Any]:
    """Do the same for records of numbers, and return one record of the type `laned` for each block."""
    numbers = np.ascontiguousarray(records)[:, None].view(float)
    return in_lanes(numbers, runs).reshape(-1).view(laned)


def by_run(laned: Array, runs: int) -> Array:
    """Turn [block, ..., lane] back into [run, ...]."""
    lanes_second = (0, laned.ndim - 1, *range(1, laned.ndim - 1))
    return laned.transpose(lanes_second).reshape(len(laned) * LANES, *laned.shape[1:-1])[:runs]
