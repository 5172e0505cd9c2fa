"""Policies on the exact chain."""

from dataclasses import dataclass

import numpy as np

from decide.core import Array, Run
from decide.problems.budget_split._model import Model
from decide.solvers import binomial_chain as chain


@dataclass(frozen=True)
class Policy:
    """A split for every state, and the expected discounted cost of following them, per cohort."""

    model: Model
    solution: chain.Solution

    def share(self, susceptible: int, access: int) -> float:
        return self.model.shares[int(self.solution.actions[chain.position(self.model.cohort, susceptible, access)])]

    def cost(self, susceptible: int, access: int) -> float:
        return float(self.solution.values[chain.position(self.model.cohort, susceptible, access)])

    def share_near(self, susceptible: float, access: float) -> float:
        return self.share(*self.model.state(susceptible, access))

    @property
    def advice(self) -> float:
        return self.share(*self.model.start)

    @property
    def cost_today(self) -> float:
        return self.cost(*self.model.start)

    def switch(self) -> int | None:
        """With nobody dead, the S from which prevention always gets over half; None if it does not at the top."""
        size, found = self.model.cohort, None
        for susceptible in range(size, -1, -1):
            if self.share(susceptible, size - susceptible) <= 0.5:
                break
            found = susceptible
        return found

    def picture(self, steps: int) -> Array:
        """The split at each of (steps + 1)^2 pairs of shares, as [access, susceptible]; NaN where impossible."""
        grid = np.full((steps + 1, steps + 1), np.nan)
        for j in range(steps + 1):
            grid[j, : steps + 1 - j] = [self.share_near(i / steps, j / steps) for i in range(steps + 1 - j)]
        return grid


def optimal(model: Model, run: Run) -> Policy:
    return Policy(model, chain.solve(chain.Chain(*model.arrays()), run))


def following(model: Model, run: Run, actions: chain.Actions | None = None) -> Policy:
    """The cost of given actions; by default, of always taking the model's first split."""
    if actions is None:
        actions = np.zeros(chain.state_count(model.cohort), dtype=np.int16)
    return Policy(model, chain.Solution(chain.evaluate(chain.Chain(*model.arrays()), actions, run), actions, 0, 0.0))
