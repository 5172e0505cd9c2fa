"""How the best plan's open spending would shift to make room for something else, by its slopes and curvature."""

import numpy as np

from decide.core import Array, InfeasibleError
from decide.problems.portfolio._margins import Margins
from decide.problems.portfolio._planner import Plan, Planner
from decide.problems.portfolio._region import region_of
from decide.solvers.concave import Region, top_of_expansion

_SLACK = 1e-9


class OpenSpending:
    """The objective to second order, around the best plan.

    Attributes:
        slope: The objective's slope in each entry of x.
        second_derivatives: Its curvature.
        last_return: What a unit of money gains in open spending, or 0 if there can be none.
    """

    def __init__(self, planner: Planner, best: Plan, around: Margins) -> None:
        self.choices = planner.choices
        self.x = best.x
        self.region = region_of(self.choices, are_twins_in_turn=False)
        self.is_open = ~self.choices.whole

        point = planner.valuation.at(best.x)
        self.slope = point.slope
        self.second_derivatives, _ = point.curvature()
        self.last_return = self._last_return(around)

    def _last_return(self, around: Margins) -> float:
        """The last money is in the program that gains least, of those that no floor holds up."""
        if not self.choices.open or around.last is None:
            return 0.0
        rules = self.choices.rules
        costs = self.choices.cost.sum(axis=(0, 1))
        returns = []
        for program in self.choices.open:
            x = self.x * (self.is_open & self.choices.cost[program].any(axis=0))
            floor = rules.floors.get(rules.programs[program], 0)
            is_held_by_a_floor = (self.choices.cost[program] @ self.x).max() <= 1.001 * floor
            if x.any() and not is_held_by_a_floor:
                returns.append(float(self.slope @ x / (costs @ x)))
        return max(min(returns, default=0.0), 0.0)

    def limits_on_applications(self) -> tuple[Array, Array]:
        """Return rows and limits that a set of applications must keep, however little goes to open spending."""
        region = self.region
        helped = np.minimum(region.rows[:, self.is_open], 0) @ region.upper[self.is_open]
        return region.rows[:, ~self.is_open], region.limits - helped

    def making_room(self, x: Array, entry: int, share: float) -> Array:
        """Return x with the open spending that does best once this `share` of an application's cost is paid as well.

        Raises:
            InfeasibleError: No open spending keeps the rules.
        """
        limits = self.region.limits - share * self.region.rows[:, entry]
        if self.choices.open:
            changes = x - self.x
            changes[entry] = 1
            slope = self.slope + self.second_derivatives @ changes
            x = self.best_within(self.region.rows, limits, x, slope)
        if (self.region.rows @ x > limits + _SLACK).any():
            raise InfeasibleError("no answer meets all the rules.")
        return x

    def best_within(self, rows: Array, limits: Array, x: Array, slope: Array) -> Array:
        """Return x with the open spending that is estimated to do best with rows @ x <= limits.

        Raises:
            InfeasibleError: There is none.
        """
        is_open = self.is_open
        for_open_spending = Region(
            rows=rows[:, is_open],
            limits=limits - rows[:, ~is_open] @ x[~is_open],
            lower=self.region.lower[is_open],
            upper=self.region.upper[is_open],
            whole=self.region.whole[is_open],
        )
        second_derivatives = self.second_derivatives[np.ix_(is_open, is_open)]
        shifted = x.copy()
        shifted[is_open] = top_of_expansion(for_open_spending, x[is_open], slope[is_open], second_derivatives)
        return shifted

    def estimated_gain(self, x: Array, slope: Array) -> float:
        """Return what x gains over the best plan, if the objective had this slope there."""
        step = x - self.x
        return float(slope @ step + step @ self.second_derivatives @ step / 2)
