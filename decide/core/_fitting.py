"""The two sides of calibration that `core` must know: what a kind offers, and what a fit leaves behind."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from decide.core import _readers as read
from decide.core._decision import Notice
from decide.core._observations import Observation
from decide.core._parameters import Setting
from decide.core._sources import sources
from decide.core._types import Array, Values

if TYPE_CHECKING:
    from decide.core._problem import Problem


CALIBRATION_SETTINGS = (
    Setting("data", "The data files to fit to, relative to this file.", sources, ()),
    Setting("place", "The place as the data name it, if that differs.", read.text, example="Davidson County"),
    Setting("through", "The last year to fit to. Later data are held back.", read.year, example=2023),
    Setting("fit", "The parameters to fit, instead of the usual ones.", read.list_of(read.text), example=[]),
)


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
    def predict(self, values: Values, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Array:
        """The expected value of each observation."""

    def settings_for(self, problem: "Problem", observations: Sequence[Observation]) -> dict[str, object]:
        """Settings that tie the model's clock to these data."""
        return {}


class Comparison(NamedTuple):
    """An observation beside the model's value. `used` is false for one that the fit did not see."""

    observation: Observation
    model: float
    used: bool


@dataclass(frozen=True, kw_only=True)
class FitRecord:
    """What a calibrated problem remembers of its fit. `files` maps each data file's name to its SHA-256."""

    fitted: tuple[str, ...]
    objective: float
    comparisons: tuple[Comparison, ...]
    files: Mapping[str, str]
    warnings: tuple[Notice, ...]
