"""A problem's uncertain inputs: joint draws of them, and a way to move one at a time.

Calibrated values come from the fit's joint draws. Every other input with a range is drawn from it, independently.

Sensitivity needs independent factors. These are the unfitted inputs, plus one, FIT, that stands for what is left of
the fitted values once those are accounted for. When a factor is moved, the fitted values follow it as they do across
the draws, by regression, so that the model keeps fitting the data.

One more factor, AHEAD, is how deaths in the plan's years compare with the estimate from the data. Its mean is 1.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from decide.contract import Problem
from decide.core import Z_95, Array, Batch, ParameterSpec, Range, Run, batch, ranges_of, say, size_of, spread_normals
from decide.uncertainty._following import FittedValues

DRAWS = 200
FIT = "the fit"
AHEAD = ParameterSpec(
    "deaths_ahead", "Death toll in the years ahead (100% is as expected)", "ratio", 1, "derived", "", positive=True
)


class Inputs:
    """The draws of one problem's inputs.

    Args:
        problem: Gives the values, their ranges and the fit's draws.
        run: Gives the seed.
        least: The number of draws if nothing is uncertain.
        change: For a kind that estimates deaths itself, what `Problem.change_in_deaths` would give.

    Attributes:
        centre: Each input's central value, with those that follow from the others.
        ranges: The range of each uncertain input that was not fitted.
        fitted: The names of the inputs that were fitted and have draws.
        factors: The independent sources of uncertainty: the names in `ranges`, and FIT if anything was fitted.
        count: The number of draws.
        as_drawn: Each input in each draw.
        draws: The same, with the values that follow from them. This is what a model runs on.
    """

    def __init__(self, problem: Problem, run: Run, least: int = 1, change: float | None = None) -> None:
        self.problem = problem
        self.run = run
        self.specs = {**problem.specs, AHEAD.name: AHEAD}
        self._values = {**problem.values, AHEAD.name: 1.0}
        central = self._with_what_follows(batch(self._values))
        self.centre = {name: float(values[0]) for name, values in central.items()}

        is_central_only = problem.settings.get("central", False)
        from_fit = {} if is_central_only else _draws_from_fit(problem)
        self.fitted = [name for name in from_fit if problem.record and name in problem.record.before]
        self.ranges = {} if is_central_only else _ranges(problem, self.fitted, change)
        self.factors = [*self.ranges, FIT] if self.fitted else list(self.ranges)

        if from_fit:
            self.count = size_of(from_fit)
        elif self.ranges:
            self.count = DRAWS
        else:
            self.count = least
        self.as_drawn: Batch = batch({**self._values, **self._draws_from_ranges(), **from_fit}, self.count)
        self.draws: Batch = self._with_what_follows(self.as_drawn)

        self._fitted_values = None
        if self.fitted:
            drawn_with_fit = {name: span for name, span in self.ranges.items() if name in from_fit}
            self._fitted_values = FittedValues(problem, self.fitted, drawn_with_fit, self.centre, self.as_drawn)

    def _draws_from_ranges(self) -> dict[str, Array]:
        draws = {}
        for name, span in self.ranges.items():
            scores = spread_normals(self.run.random("draws", name), self.count, 1)[:, 0]
            draws[name] = span.value(scores)
        return draws

    def _with_what_follows(self, sets: Batch) -> Batch:
        derived = self.problem.derived(sets)
        in_years_ahead = self.problem.with_deaths_times(sets, sets[AHEAD.name])
        return {**sets, **derived, **in_years_ahead}

    def at(self, scores: Mapping[str, Array], fit_draws: NDArray[np.intp] | None = None) -> Batch:
        """Sets of inputs in which some are moved, the fitted ones follow them, and the rest are central.

        Args:
            scores: For each input to move, its normal score in each set.
            fit_draws: For each set, the number of the draw whose noise the fitted values take. None adds no noise.
        """
        moved = {name: self.ranges[name].value(values) for name, values in scores.items()}
        if fit_draws is not None:
            size = len(fit_draws)
        elif moved:
            size = size_of(moved)
        else:
            size = 1
        sets = batch(self._values, size, **moved)
        if self._fitted_values:
            sets |= self._fitted_values.following(sets, fit_draws)
        return self._with_what_follows(sets)

    def central_score(self, name: str) -> float:
        """The normal score of an input's central value. It is 0 but for AHEAD, whose center is its mean."""
        return float(self.ranges[name].z(self._values[name])) if name == AHEAD.name else 0.0

    def across_the_fit(self) -> Batch:
        """A set of inputs for each draw, in which only what the data leave open in the fit varies."""
        return self.at({}, fit_draws=np.arange(self.count))

    @property
    def borrowed_prices(self) -> list[str]:
        """The programs' prices that are in use and are not the planner's own."""
        in_use = self.problem.in_use()
        names = []
        for program in self.problem.programs():
            names += [cost.name for cost in program.costs if cost.kind == "money"]
        return [name for name in names if name in in_use and not self.problem.is_local(name)]

    def is_assumed(self, name: str) -> bool:
        parameter = self.problem.parameters.get(name)
        return parameter is not None and parameter.origin == "assumed"

    def label(self, factor: str) -> str:
        if factor == FIT:
            return "What the local data cannot pin down"
        return self.specs[factor].label

    def in_words(self, name: str, value: float) -> str:
        """An input's value to two digits, in words that need no key."""
        spec = self.specs[name]
        rounded = float(f"{value:.2g}")
        if spec.kind == "money":
            return self.problem.money(rounded)

        if spec.counted_in:
            number = "1.0" if rounded == 1 else say.number(rounded)  # The unit is a plural.
            written = f"{number} {spec.counted_in}"
        elif spec.kind in ("probability", "rate", "ratio"):
            written = say.percent(rounded)
        else:
            written = say.number(rounded)
        return f"{written} a {spec.per}" if spec.per else written


def _draws_from_fit(problem: Problem) -> dict[str, Array]:
    """The fit's draws of each input that has not been changed since."""
    record = problem.record
    if record is None:
        return {}
    draws = {}
    for name, values in record.draws.items():
        if record.drew(name, problem.parameters[name]):
            draws[name] = np.clip(values, *problem.specs[name].limits)
    return draws


def _ranges(problem: Problem, fitted: list[str], change: float | None) -> dict[str, Range]:
    unfitted = {name: parameter for name, parameter in problem.in_use().items() if name not in fitted}
    ranges = ranges_of(problem.specs, unfitted)
    if change is None:
        change = problem.change_in_deaths()
    if change:
        # A lognormal whose log has the deviation `change`, shifted so that its mean is 1.
        low, median, high = np.exp(np.array([-Z_95, 0, Z_95]) * change - change**2 / 2)
        ranges[AHEAD.name] = Range(AHEAD, low, median, high)
    return ranges
