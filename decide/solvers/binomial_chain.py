"""Exact policy iteration for a closed group that flows one way through three stages.

A state is (i, j, k), the numbers in each stage, with i + j + k = N. Under action a, independently,

    n ~ Binomial(i, advance[a, j]) move from the first stage to the second,
    d ~ Binomial(j, leave[a])      move from the second to the third,
    V(i, k) = min over a of  second_cost[a]*j + third_cost*k + discount * E[V(i - n, k + d)].

i never rises and k never falls, so apart from staying put a state leads only to states earlier in the order
"k downward, then i upward". One sweep in that order therefore evaluates a policy exactly, with the chance of
staying put solved for. Improving each state as the sweep reaches it (Gauss-Seidel policy iteration)
makes that policy the optimal one. No matrix is stored.

Stopping rule: after each sweep the Bellman operator is applied afresh, with no use of the order. Iteration
ends when it changes no value by more than `TOLERANCE` of the largest; otherwise SolverError is raised.
Binomial terms under 1e-14 of the largest are dropped, which loses less than 1e-12 of the probability.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, Run, SolverError
from decide.solvers.compiled import compiled

Actions = NDArray[np.int16]
TOLERANCE = 1e-10
_MOST_ITERATIONS = 5
_NEGLIGIBLE = 1e-14
_TIE = 1e-11
_BLOCK = 630**3  # A sweep's work grows as the cube of the size. This much takes a fraction of a second.


class Chain(NamedTuple):
    """Where actions tie, the earliest is taken."""

    advance: Array
    leave: Array
    second_cost: Array
    third_cost: float
    discount: float

    @property
    def size(self) -> int:
        return int(self.advance.shape[1]) - 1


class Solution(NamedTuple):
    """Values and actions are packed by `position`. `residual` is in the units of cost."""

    values: Array
    actions: Actions
    iterations: int
    residual: float


def state_count(size: int) -> int:
    return (size + 1) * (size + 2) // 2


def position(size: int, first: int, second: int) -> int:
    """Where a state is stored: in rows of equal k, each from i = 0 up."""
    third = size - first - second
    return third * (size + 1) - third * (third - 1) // 2 + first


def solve(chain: Chain, run: Run) -> Solution:
    """The optimal values and actions."""
    values, actions = np.zeros(state_count(chain.size)), np.zeros(state_count(chain.size), dtype=np.int16)
    for iteration in range(1, _MOST_ITERATIONS + 1):
        for rows in run.counted("", _blocks(chain)):
            _sweep(chain, values, actions, _IMPROVE, rows)
        residual = max(run.map(lambda rows: _sweep(chain, values, actions, _CHECK, rows), _blocks(chain)))
        if np.isfinite(values).all() and residual <= TOLERANCE * values.max():
            return Solution(values, actions, iteration, residual)
    raise SolverError(f"policy iteration left a Bellman residual of {residual:g} after {iteration} iterations")


def evaluate(chain: Chain, actions: Actions, run: Run) -> Array:
    """The value of following `actions`."""
    values = np.zeros(state_count(chain.size))
    for rows in run.counted("", _blocks(chain)):
        _sweep(chain, values, actions, _FOLLOW, rows)
    return values


def _blocks(chain: Chain) -> list[NDArray[np.intp]]:
    """The rows in the order of a sweep, in blocks between which the work can be stopped."""
    return np.array_split(np.arange(chain.size + 1)[::-1].copy(), 1 + chain.size**3 // _BLOCK)


_FOLLOW, _IMPROVE, _CHECK = range(3)


@compiled
def _binomial(trials: int, chance: float, inverse: Array, weights: Array) -> tuple[int, int, float]:
    """Fill weights[low:high] in proportion to the binomial's terms. Returns low, high and their sum."""
    mode = min(int((trials + 1) * chance), trials)
    weights[mode] = total = term = 1.0
    low, high = mode, mode + 1
    if 0 < chance < 1:
        odds = chance / (1 - chance)
        while high <= trials and term > _NEGLIGIBLE:
            term *= odds * (trials - high + 1) * inverse[np.uint64(high)]
            weights[np.uint64(high)] = term
            total += term
            high += 1
        term, odds = 1.0, 1 / odds
        while low > 0 and term > _NEGLIGIBLE:
            term *= odds * low * inverse[np.uint64(trials - low + 1)]
            low -= 1
            weights[np.uint64(low)] = term
            total += term
    return low, high, total


@compiled
def _sweep(chain: Chain, values: Array, actions: Actions, mode: int, visited: NDArray[np.intp]) -> float:
    """Visit these rows, each of equal k. _CHECK writes nothing and returns the largest Bellman residual."""
    advance, leave, second_cost, third_cost, discount = chain
    choices, size = advance.shape[0], advance.shape[1] - 1
    inverse = 1 / np.maximum(np.arange(size + 2), 1)
    rows = np.zeros(size + 6, dtype=np.int64)
    for k in range(size + 1):
        rows[k + 1] = rows[k] + size + 1 - k

    # How many leave depends only on the action and j, so those terms are worked out once.
    staying = np.zeros(size + 1)
    spans = np.zeros((choices, size + 1, 2), dtype=np.int64)
    for a in range(choices):
        for j in range(size + 1):
            spans[a, j, 0], spans[a, j, 1], _ = _binomial(j, leave[a], inverse, staying)
    leaving = np.zeros((choices, size + 1, (spans[:, :, 1] - spans[:, :, 0]).max() + 3))
    for a in range(choices):
        for j in range(size + 1):
            low, high, total = _binomial(j, leave[a], inverse, staying)
            for d in range(low, high):
                leaving[a, j, d - low] = staying[d] / total

    worst = 0.0
    for k in visited:
        for i in range(size - k + 1):
            j, here = size - k - i, rows[k] + i
            if mode != _CHECK:
                values[here] = 0.0  # Leaves staying put out of the sum below.
            best, chosen = np.inf, 0
            first, last = (int(actions[here]), actions[here] + 1) if mode == _FOLLOW else (0, choices)
            for a in range(first, last):
                low, high, total = _binomial(i, 1 - advance[a, j], inverse, staying)
                fewest, most = spans[a, j, 0], spans[a, j, 1]
                expected = 0.0
                # Four rows at a time share each load of `staying`. Rows past the last have no weight.
                for d in range(fewest, most, 4):
                    w, top = d - fewest, k + most - 1
                    w0, w1, w2, w3 = leaving[a, j, w], leaving[a, j, w + 1], leaving[a, j, w + 2], leaving[a, j, w + 3]
                    r0, r1 = np.uint64(rows[k + d]), np.uint64(rows[min(k + d + 1, top)])
                    r2, r3 = np.uint64(rows[min(k + d + 2, top)]), np.uint64(rows[min(k + d + 3, top)])
                    for n in range(np.uint64(low), np.uint64(high)):
                        m = np.uint64(n)
                        mixed = w0 * values[r0 + m] + w1 * values[r1 + m] + w2 * values[r2 + m] + w3 * values[r3 + m]
                        expected += staying[m] * mixed
                value = second_cost[a] * j + third_cost * k + discount * expected / total
                if mode != _CHECK and high > i and fewest == 0:
                    value /= 1 - discount * leaving[a, j, 0] * staying[i] / total
                if value < best * (1 - _TIE):
                    best, chosen = value, a
            if mode == _CHECK:
                worst = max(worst, abs(best - values[here]))
            else:
                values[here], actions[here] = best, chosen
    return worst
