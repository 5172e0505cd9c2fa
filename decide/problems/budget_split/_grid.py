"""The paper's approximation: the shares S/N and I/N are rounded to the midpoints of equal cells.

A cell is possible if its midpoints add up to 1 or less. From each midpoint the two binomials are exact, and
their outcomes are gathered by cell. A move into an impossible cell counts as staying put.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, xlog1py, xlogy

from decide.core import Array
from decide.problems.budget_split._model import Model
from decide.solvers.small_mdp import solve_explicit

Cells = NDArray[np.intp]


class GridPolicy(NamedTuple):
    """By [S cell, I cell]: the action (-1 if the cell is impossible) and the grid's own estimate of the cost."""

    actions: Cells
    costs: Array
    smoothed: int

    def cell(self, cohort: int, susceptible: Cells, access: Cells) -> tuple[Cells, Cells]:
        """The possible cell that stands for each exact state."""
        cells = len(self.actions)
        across = _cell(susceptible, cohort, cells)
        return across, np.minimum(_cell(access, cohort, cells), cells - 1 - across)

    def on_exact_states(self, cohort: int) -> NDArray[np.int16]:
        rows = (np.arange(alive + 1) for alive in range(cohort, -1, -1))
        return np.concatenate([self.actions[self.cell(cohort, row, row[::-1])].astype(np.int16) for row in rows])


def _cell(count: Cells, cohort: int, cells: int) -> Cells:
    return np.minimum(count * cells // cohort, cells - 1)


def _binomial(trials: int, chance: float) -> tuple[Cells, Array]:
    k = np.arange(trials + 1)
    ways = gammaln(trials + 1) - gammaln(k + 1) - gammaln(trials - k + 1)
    terms = np.exp(ways + xlogy(k, chance) + xlog1py(trials - k, -chance))
    return k[terms > 1e-16], terms[terms > 1e-16]


def possible_cells(cells: int) -> NDArray[np.bool_]:
    return np.add.outer(np.arange(cells), np.arange(cells)) < cells


def matrices(model: Model, cells: int) -> tuple[Array, Array]:
    """Transitions [action, from, to] and costs [action, from] over the possible cells, in row order."""
    gains, dies, cost_with_access, cost_when_dead, _ = model.arrays()
    possible, size = possible_cells(cells), model.cohort
    states = np.argwhere(possible)
    number = np.cumsum(possible).reshape(possible.shape) - 1
    transitions, costs = np.zeros((len(dies), len(states), len(states))), np.zeros((len(dies), len(states)))
    for here, midpoint in enumerate((states + 0.5) / cells):
        susceptible, access = model.state(*midpoint)
        costs[:, here] = cost_with_access * access + cost_when_dead * (size - susceptible - access)
        for action in range(len(dies)):
            new, new_chance = _binomial(susceptible, gains[action, access])
            dead, dead_chance = _binomial(access, dies[action])
            target = _cell(susceptible - new[:, None], size, cells), _cell(access + new[:, None] - dead, size, cells)
            reached = np.where(possible[target], number[target], here)
            row = np.bincount(reached.ravel(), np.outer(new_chance, dead_chance).ravel(), len(states))
            transitions[action, here] = row / row.sum()
    return transitions, costs


def smooth(actions: Cells, action_costs: Array, threshold: float) -> Cells:
    """A cell whose neighbors all agree on another action takes theirs, if that costs under `threshold` more."""
    smoothed = actions.copy()
    for i, j in np.argwhere(actions >= 0):
        around = np.pad(actions, 1, constant_values=-1)[i : i + 3, j : j + 3]
        others = set(np.delete(around, 4).tolist()) - {-1}
        if len(others) == 1:
            other = others.pop()
            if action_costs[other, i, j] < (1 + threshold) * action_costs[actions[i, j], i, j]:
                smoothed[i, j] = other
    return smoothed


def solve_grid(model: Model, cells: int, threshold: float) -> GridPolicy:
    possible = possible_cells(cells)
    best, costs = solve_explicit(*matrices(model, cells), model.p["discount_factor"])
    actions, action_costs = np.full(possible.shape, -1), np.full((len(costs), *possible.shape), np.nan)
    actions[possible], action_costs[:, possible] = best, costs
    smoothed = smooth(actions, action_costs, threshold)
    return GridPolicy(smoothed, action_costs.min(axis=0), int((smoothed != actions).sum()))
