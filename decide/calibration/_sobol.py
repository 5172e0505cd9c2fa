"""Scrambled Sobol points, which fill a unit cube evenly.

These are the very points of `scipy.stats.qmc.Sobol`, and the tests hold them to that. Importing `scipy.stats` takes
longer than most whole fits, so SciPy is asked only when there are more axes than the table below has.

Each axis has a list of directions, which are binary fractions. A point is the exclusive or of the directions that the
bits of its number's Gray code pick out. Scrambling multiplies each direction's digits by a random triangular matrix,
and then shifts the points by random digits.
"""

import numpy as np
from numpy.typing import NDArray

from decide.core import Array

_DIGITS = 30
_JOE_AND_KUO = (
    (3, (1,)),
    (7, (1, 3)),
    (11, (1, 3, 1)),
    (13, (1, 1, 1)),
    (19, (1, 1, 3, 3)),
    (25, (1, 3, 5, 13)),
    (37, (1, 1, 5, 5, 17)),
    (41, (1, 1, 5, 5, 5)),
    (47, (1, 1, 7, 11, 19)),
    (55, (1, 1, 5, 1, 1)),
    (59, (1, 1, 1, 3, 11)),
    (61, (1, 3, 5, 5, 31)),
)
"""For each axis after the first, the bits of its polynomial and its first numerators (Joe and Kuo 2008)."""


def sobol_points(count: int, axes: int, seed: int) -> Array:
    """Return the first points of the sequence that this seed scrambles, as [point, axis]."""
    if axes > 1 + len(_JOE_AND_KUO):
        from scipy.stats import qmc

        power = count.bit_length()  # SciPy warns unless it is asked for a power of 2.
        return np.asarray(qmc.Sobol(axes, seed=seed).random_base2(power)[:count])

    random = np.random.default_rng(seed)
    shifts = random.integers(2, size=(axes, _DIGITS), dtype=np.uint32)[:, ::-1]
    triangles = random.integers(2, size=(axes, _DIGITS, _DIGITS), dtype=np.uint32)
    scramblers = np.tril(triangles, -1) + np.eye(_DIGITS, dtype=int)

    numbers = np.arange(count)
    gray_codes = numbers ^ (numbers >> 1)
    picked = (gray_codes[:, None] >> np.arange(_DIGITS)) & 1
    place_values = 0.5 ** np.arange(1, _DIGITS + 1)

    points = np.zeros((count, axes))
    for axis in range(axes):
        directions = _directions(axis) @ scramblers[axis].T
        digits = (picked @ directions + shifts[axis]) % 2
        points[:, axis] = digits @ place_values
    return points


def _directions(axis: int) -> NDArray[np.int64]:
    """Return an axis's directions as [direction, digit]. Direction k is its numerator over 2 ** (k + 1)."""
    numerators = np.array(_numerators(axis))
    last_digit_first = np.arange(_DIGITS)[::-1]
    whole_numbers = numerators << last_digit_first
    return np.asarray((whole_numbers[:, None] >> last_digit_first) & 1)


def _numerators(axis: int) -> list[int]:
    """Extend an axis's first numerators by the recurrence that its polynomial stands for."""
    if axis == 0:
        return [1] * _DIGITS

    polynomial, first = _JOE_AND_KUO[axis - 1]
    degree = len(first)
    numerators = list(first)
    while len(numerators) < _DIGITS:
        following = numerators[-degree]
        for back in range(1, degree + 1):
            if (polynomial >> (degree - back)) & 1:
                following ^= numerators[-back] << back
        numerators.append(following)
    return numerators
