"""The two sides of calibration that `core` must know: what a kind offers, and what a fit leaves behind."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from decide.core import _readers as read
from decide.core._decision import Notice
from decide.core._errors import InputError
from decide.core._observations import Observation
from decide.core._parameters import Parameter, Setting
from decide.core._sources import sources
from decide.core._types import Array, Batch

if TYPE_CHECKING:
    from decide.core._problem import Problem

Predictor: TypeAlias = Callable[[Batch], Array]
"""From sets of parameter values to expected values, as [set, observation]."""

NOTHING_TO_FIT = "this kind reads its own data when it is solved, so it needs no calibrating. Solve it."
OBJECTIVES = ("likelihood", "least-squares", "relative-norm")


def _bounds(raw: object) -> tuple[float, ...]:
    ends = read.list_of(read.number())(raw)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{read.shown(raw)} is not a lower and a higher number.")
    return ends


_NAMES = read.list_of(read.text)

# fmt: off
CALIBRATION_SETTINGS = (
    Setting("data", "The data files to fit to, relative to this file.", sources, ()),
    Setting("place", "The place as the data name it, if that differs.", read.text, example="Davidson County"),
    Setting("through", "The last year to fit to. Later data are held back.", read.year, example=2023),
    Setting("fit", "The parameters to fit, instead of the usual ones.", _NAMES, example=[]),
    Setting("free", "Parameters to fit as well as the usual ones.", _NAMES, ()),
    Setting("fix", "Parameters not to fit.", _NAMES, ()),
    Setting("bounds", "Limits on fitted values, as { name = [low, high] }.", read.table_of(read.text, _bounds),
            example={}),
    Setting("objective", f"What to minimise: {', '.join(OBJECTIVES)}.", read.choice(*OBJECTIVES), "likelihood"),
    Setting("extra_noise", "How far counts stray from the model beyond chance, as a share (assumed).",
            read.number(0.001, 2), 0.05),
    Setting("draws", "How many joint draws of the parameters to keep.", read.whole(20, 1_000), 200),
)
# fmt: on


class Fitting(ABC):
    """How one kind is held against data."""

    measures: ClassVar[Mapping[str, str]]
    """The measures that the model can predict, each with a label."""

    steady: ClassVar[bool] = False
    """Whether the model describes one present year, so that only the latest data apply."""

    @abstractmethod
    def fitted_by_default(self, problem: "Problem", observations: Sequence[Observation]) -> tuple[str, ...]:
        """The parameters that these observations inform."""

    @abstractmethod
    def predictor(self, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Predictor:
        """The model's expected value of each observation. It must not be random."""

    def rivals(self, measures: Collection[str]) -> Sequence[Sequence[str]]:
        """Groups of measures that count the same thing, the best first. One of each group is fitted to."""
        return [("opioid_deaths", "overdose_deaths")]

    def taken_from_data(self, problem: "Problem", observations: Sequence[Observation]) -> dict[str, object]:
        """Settings and parameters that the data state outright, such as their first year or the population."""
        return {}

    def anchors(
        self, fitted: Sequence[str], observations: Sequence[Observation]
    ) -> Callable[[Batch, Array], Array] | None:
        """Relations that a fit must keep: from values and predictions to errors that should be 0."""
        return None

    def implied(self, values: Batch, fitted: Sequence[str]) -> dict[str, Array]:
        """Parameters that must follow the fitted ones."""
        return {}

    def cautions(self, observations: Sequence[Observation]) -> tuple[Notice, ...]:
        """Warnings that fitting to these observations deserves."""
        return ()


class NotFitted(Fitting):
    """For a kind that estimates what it needs from its own data when it is solved."""

    measures: ClassVar = {}

    def fitted_by_default(self, problem: "Problem", observations: Sequence[Observation]) -> tuple[str, ...]:
        return ()

    def predictor(self, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Predictor:
        raise InputError(NOTHING_TO_FIT)


def steady_predictions(observations: Sequence[Observation], flows: Batch, stocks: Batch) -> Array:
    """Predictions for a model of one year. Its flows, which are a year's, are scaled to each period."""
    return np.column_stack(
        [flows[o.measure] * o.years if o.measure in flows else stocks[o.measure] for o in observations]
    )


def is_local(problem: "Problem", name: str) -> bool:
    """Whether the planner has given this parameter a value of their own."""
    return problem.parameters[name].origin == "local"


def population_in(problem: "Problem", observations: Sequence[Observation]) -> dict[str, object]:
    """The parameter `population` from the data's latest figure, unless the planner has given one."""
    known = [each for each in observations if each.population]
    if not known or is_local(problem, "population"):
        return {}
    latest = max(known, key=lambda each: each.end)
    return {
        "population": {"value": latest.population, "origin": "calibrated", "source": f"The data, {latest.end.year}"}
    }


def clock_of(problem: "Problem", observations: Sequence[Observation]) -> dict[str, object]:
    """`start_year` and `plan_year` for a model that runs through the years of the data."""
    first, stated = min(each.opens for each in observations), problem._statement.decision.get("start_year")
    start = first if stated is None else problem.settings["start_year"]
    if start > first:
        message = f"{start:g} is later than the first data ({int(first)}). Leave it out, or remove those data."
        raise InputError(message, where="decision.start_year")
    return {"start_year": start, "plan_year": max(each.closes for each in observations)}


class Comparison(NamedTuple):
    """An observation beside the model's value. `used` is false for one that the fit did not see."""

    observation: Observation
    model: float
    used: bool


@dataclass(frozen=True, kw_only=True)
class FitRecord:
    """What a calibrated problem remembers of its fit."""

    fitted: tuple[str, ...]
    objective: float
    comparisons: tuple[Comparison, ...]
    files: Mapping[str, str]
    """Each data file's SHA-256, by name."""
    warnings: tuple[Notice, ...]
    undetermined: tuple[str, ...] = ()
    search: Mapping[str, float] = field(default_factory=dict)
    """The seed, and counts of trials and starts."""
    forecast: Mapping[str, float] = field(default_factory=dict)
    """Next year's deaths in the data's own measure, under their result names."""
    before: Mapping[str, Any] = field(default_factory=dict)
    """What the file said of each value that the fit replaced, so that a later fit starts afresh. "" if nothing."""
    after: Mapping[str, float] = field(default_factory=dict)
    """Every parameter's value after the fit, the drawn ones' ranges, and the settings in use, to notice later edits."""
    draws: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """Joint draws of the fitted parameters, and of the uncertain ones that the fit depends on."""

    def drew(self, name: str, parameter: Parameter) -> bool:
        """Whether the draws still belong to this parameter: neither its value nor its range has been edited."""
        return parameter.low is not None and self.after.get(name) == parameter.value and self.has_range(name, parameter)

    def has_range(self, name: str, parameter: Parameter) -> bool:
        return all(self.after.get(key, end) == end for key, end in ends_of({name: parameter}).items())


def ends_of(parameters: Mapping[str, Parameter]) -> dict[str, float]:
    """The ends of these parameters' ranges, as a record keeps them."""
    ends = {f"{name}_{end}": getattr(each, end) for name, each in parameters.items() for end in ("low", "high")}
    return {key: value for key, value in ends.items() if value is not None}
