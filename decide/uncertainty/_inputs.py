"""A problem's uncertain inputs: joint draws of them, and a way to move one at a time.

Calibrated values come from the fit's joint draws. Every other input with a range is drawn from it, independently.

Sensitivity needs independent factors. These are the unfitted inputs, plus one that stands for what is left of the
fitted values once those are accounted for. When a factor is moved, the fitted values follow it as they do across
the draws, by regression, so that the model keeps fitting the data.

One more factor, AHEAD, is how deaths in the plan's years compare with the estimate from the data. Its mean is 1.
"""

from collections.abc import Mapping

import numpy as np

from decide.contract import Problem
from decide.core import Z_95, Array, Batch, ParameterSpec, Range, Run, batch, ranges_of, spread_normals

DRAWS = 200
FIT = "the fit"
AHEAD = ParameterSpec(
    "deaths_ahead", "Deaths in the plan's years, against the number expected", "ratio", 1, "derived", "", positive=True
)


class Inputs:
    def __init__(self, problem: Problem, run: Run, least: int = 1, change: float | None = None) -> None:
        """There is one draw if nothing is uncertain, unless `least` asks for more.

        A kind that estimates deaths itself gives their `change`, as Problem.change_in_deaths defines it.
        """
        self.problem, self.run = problem, run
        self.specs = {**problem.specs, AHEAD.name: AHEAD}
        self._values = {**problem.values, AHEAD.name: 1.0}
        self.centre = {name: float(x[0]) for name, x in self._settled(batch(self._values)).items()}
        is_exact = problem.settings.get("central", False)
        record = None if is_exact else problem.record
        kept = {n: x for n, x in record.draws.items() if record.drew(n, problem.parameters[n])} if record else {}
        stored = {name: np.clip(values, *problem.specs[name].limits) for name, values in kept.items()}
        self.fitted = [name for name in stored if record and name in record.before]
        self.ranges = ranges_of(problem.specs, {n: x for n, x in problem.in_use().items() if n not in self.fitted})
        if change := problem.change_in_deaths() if change is None else change:
            self.ranges[AHEAD.name] = Range(AHEAD, *np.exp(np.array([-Z_95, 0, Z_95]) * change - change**2 / 2))
        if is_exact:
            self.ranges = {}
        self.count = len(next(iter(stored.values()))) if stored else DRAWS if self.ranges else least
        normals = {name: spread_normals(run.random("draws", name), self.count, 1)[:, 0] for name in self.ranges}
        fresh = {name: self.ranges[name].value(z) for name, z in normals.items()}
        self.as_drawn: Batch = batch({**self._values, **fresh, **stored}, self.count)
        self.draws: Batch = self._settled(self.as_drawn)
        self.factors = [*self.ranges, *([FIT] if self.fitted else [])]
        self._leading = [name for name in self.ranges if name in stored]
        if self.fitted:
            values = np.column_stack([stored[name] for name in self.fitted])
            self._logged = (values > 0).all(axis=0)
            design = self._design(self.as_drawn)
            scaled = self._scaled(values)
            self._slopes = np.linalg.lstsq(design, scaled, rcond=1e-8)[0]
            self._residuals = scaled - design @ self._slopes

    def _settled(self, sets: Batch) -> Batch:
        """With every value that follows from the others."""
        return {**sets, **self.problem.derived(sets), **self.problem.with_deaths_times(sets, sets[AHEAD.name])}

    def _scaled(self, values: Array) -> Array:
        return np.where(self._logged, np.log(np.maximum(values, 1e-300)), values)

    def _design(self, sets: Batch) -> Array:
        """Each input that the fit depends on, in proportion and in logs, measured from its central value."""
        columns = [np.ones_like(sets[self.fitted[0]])]
        for name in self._leading:
            columns.append((sets[name] - self.centre[name]) / (self.ranges[name].high - self.ranges[name].low))
            if self.ranges[name].low > 0:
                columns.append(np.log(np.maximum(sets[name], 1e-300) / self.centre[name]))
        return np.column_stack(columns)

    def at(self, z: Mapping[str, Array], draw: Array | None = None) -> Batch:
        """Inputs at these standard normal values, and the rest central. `draw` picks rows of the fit's own noise."""
        moved = {name: self.ranges[name].value(values) for name, values in z.items()}
        size = len(draw) if draw is not None else len(next(iter(z.values()), [0]))
        sets = batch(self._values, size, **moved)
        if self.fitted:
            scaled = self._scaled(np.array([self.centre[name] for name in self.fitted]))
            scaled = scaled + self._design(sets)[:, 1:] @ self._slopes[1:]
            if draw is not None:
                scaled = scaled + self._residuals[draw.astype(int)]
            values = np.where(self._logged, np.exp(np.where(self._logged, scaled, 0)), scaled)
            for name, column in zip(self.fitted, values.T, strict=True):
                sets[name] = np.clip(column, *self.problem.specs[name].limits)
            assert self.problem.record is not None and self.problem.fitting is not None
            sets |= self.problem.fitting.implied(sets, self.problem.record.fitted)
        return self._settled(sets)

    @property
    def borrowed_prices(self) -> list[str]:
        """The programs' prices that are in use and are not the planner's own."""
        in_use, costs = self.problem.in_use(), (spec for each in self.problem.programs() for spec in each.costs)
        return [x.name for x in costs if x.kind == "money" and x.name in in_use and not self.problem.is_local(x.name)]

    def is_assumed(self, name: str) -> bool:
        return name in self.problem.parameters and self.problem.parameters[name].origin == "assumed"

    def label(self, factor: str) -> str:
        return "What the data leave open in the fit" if factor == FIT else self.specs[factor].label
