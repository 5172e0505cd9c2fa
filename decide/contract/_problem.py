"""The contract that every kind of decision meets: it declares, solves to numbers, and presents them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from decide.contract._charts import Diagram
from decide.contract._findings import Findings
from decide.contract._fitting import Fitting
from decide.contract._given import Given
from decide.contract._own_plan import OwnPlan
from decide.contract._setup import UNNAMED, Setup
from decide.contract._stated_for import StatedFor
from decide.core import (
    OPIOID_SHARE,
    Array,
    Batch,
    Notice,
    Parameter,
    ParameterSpec,
    Run,
    Source,
    located,
    read,
    read_settings,
    refuse_unknown,
)
from decide.programs import Program

_LEADING = 10


class Problem(Setup):
    """One place's decision. It is never changed: `replace` and `restated` make another."""

    summary: ClassVar[str]
    plain_question: ClassVar[str] = ""
    """Its question with no term of the trade. The workbench offers each kind that has one, for any place."""
    fitting: Fitting | None = None
    """None for a kind that estimates what it needs from its own data when it is solved."""
    needs_data: ClassVar[bool] = True
    """Whether a new problem is of little use until it has a place's data."""
    needs_population: ClassVar[bool] = False
    """Whether its parameter `population` must be the place's own before it is fitted to the place's counts."""
    papers: ClassVar[tuple[str, ...]] = ()
    """The keys, in the list of references, of the papers that its model comes from."""
    diagram: ClassVar[Diagram | None] = None
    """A picture of its model, for the appendix."""
    leading_inputs: ClassVar[tuple[str, ...]] = ()
    """The parameters for which a local figure matters most. Templates list them first."""
    starting_settings: ClassVar[Mapping[str, object]] = {}
    """The settings, of [decision] or [calibration], with which `plan` and the workbench start a new problem."""
    stand_ins: ClassVar[Mapping[str, str]] = {}
    """Each count that a planner may give, with the parameter whose place it takes."""
    stated_sizes: ClassVar[tuple[str, ...]] = ("people", "population")
    """Parameters that say how large the place is once they are stated or fitted, even if they are not in `sizes`."""
    death_risk: ClassVar[str] = ""
    """The parameter that deaths follow in proportion, through which the uncertain years ahead enter a plan."""
    rules_by_program: ClassVar[tuple[str, ...]] = ("floors", "caps", "proposal", "settlement_codes")
    """The settings that forms show beside each program, of those that the kind has."""

    def __init__(self, given: Given) -> None:
        with given.locating():
            super().__init__(given)
            if record := self.record:
                refuse_unknown([*record.fitted, *record.draws], self.specs, "parameter", "calibrated.fitted: ")
                measures = (each.observation.measure for each in record.comparisons)
                refuse_unknown(measures, self.measures(), "measure", "calibrated.observations: ")
            codes = self.settings["settlement_codes"] or ()
            refuse_unknown(codes, self.coded(), "program", "decision.settlement_codes.")
            self.check()

    def programs(self) -> Sequence[Program]:
        """What the table `allocation` can give money to."""
        return ()

    def coded(self) -> Iterable[str]:
        """The names of whatever has a settlement code."""
        return (each.name for each in self.programs())

    def program_named(self, words: str) -> str:
        """The name of the program that a setting means. Raises InputError if there is none."""
        return read.choice(*(each.name for each in self.programs()))(words)

    def by_program(self, setting: str) -> dict[str, Any]:
        """A setting that names programs, under their own names. One that only lists them has 0 for each."""
        stated = self.settings[setting] or ()
        with located(where=f"decision.{setting}"):
            if isinstance(stated, Mapping):
                return {self.program_named(words): value for words, value in stated.items()}
            return {self.program_named(words): 0.0 for words in stated}

    @classmethod
    def tables_to_fill(cls, place: str) -> dict[str, list[Sequence[str]]]:
        """Blank tables that a new problem for this place starts with, each by the setting that names its file."""
        return {}

    @classmethod
    def by_importance(cls, specs: Iterable[ParameterSpec]) -> tuple[list[ParameterSpec], list[ParameterSpec]]:
        """The ten that matter most, and then the rest, with those that describe one place first."""
        by_name = {spec.name: spec for spec in specs}
        leading_names = [name for name in cls.leading_inputs if name in by_name]
        leading = [by_name.pop(name) for name in leading_names[:_LEADING]]
        others = sorted(by_name.values(), key=lambda spec: not spec.local)
        return leading, others

    def rows_of(self, setting: str, run: Run) -> list[Sequence[object]]:
        """The rows below the headings of a table that a setting names, if a workbook can hold it for editing."""
        return []

    def rows_hold_all_of(self, setting: str, run: Run) -> bool:
        """Whether those rows mean just what the file does. If they only sum it up, the file itself must be kept."""
        return True

    def notices_of(self, setting: str, run: Run) -> list[Notice]:
        """The warnings from reading that table."""
        return []

    def code_of(self, program: str) -> str:
        """Its settlement code: the planner's own, or else the catalog's."""
        codes = {each.name: each.codes for each in self.programs()} | (self.settings["settlement_codes"] or {})
        return str(codes.get(program, ""))

    @property
    def first_year(self) -> int | None:
        """The calendar year in which the plan begins, if that is known."""
        if year := self.settings.get("plan_year"):
            return int(year)
        if self.record and self.record.level:
            return self.record.level.year
        return None

    @property
    def follows_the_nation(self) -> bool:
        """Whether old data are to be brought up to date, if they are of a place in the United States."""
        return bool(self.settings.get("national_trend"))

    def check(self) -> None:
        """Raise InputError if values that are valid alone are impossible together."""

    def unused(self) -> Iterable[str]:
        """Parameters that play no part in the question asked."""
        return ()

    def cautions(self) -> Iterable[Notice]:
        """Warnings that the parameter values deserve, whatever is asked of them."""
        return ()

    def set_aside(self) -> Iterable[Notice]:
        """Warnings of the planner's figures that are ignored, or that a fit replaced. A fit does not store them."""
        return ()

    def usual_counts(self) -> dict[str, float]:
        """What each of the `stand_ins` comes to here. It is empty until the size of the place is known."""
        return {}

    def to_find_out(self) -> Iterable[str]:
        """Facts about the place that were derived or assumed for want of a local figure, most important first.

        Each is a few plain words, such as "how many people use opioids". The first page names the first three.
        """
        return ()

    def sizes(self) -> Sequence[str]:
        """The parameters that say how large the place is. No advice is given on another place's."""
        return [name for name in ("people", "population") if name in self.specs]

    def years_counted(self) -> float:
        """The years of spending whose results are counted."""
        return float(self.settings.get("horizon_years", 1))

    def change_in_deaths(self) -> float:
        """How far the log of deaths in the plan's years may be from the fitted model's, as a standard deviation."""
        if not (self.death_risk and self.record and self.record.level):
            return 0.0
        return self.record.level.change(self.settings["plan_year"], self.years_counted())

    def with_deaths_times(self, sets: Batch, multiple: Array) -> dict[str, Array]:
        """The values to change so that deaths are this multiple of the estimate."""
        name = self.death_risk
        if not name:
            return {}
        _, most = self.specs[name].limits
        return {name: np.minimum(sets[name] * multiple, most)}

    def check_files(self, run: Run) -> None:
        """Raise InputError, before any long work, if a file that only `solve` reads cannot be used."""

    def files_to_return(self, run: Run) -> dict[str, bytes]:
        """Inputs to hand back beside a plan, by their file names, for the planner to check and run again."""
        return {}

    def solve(self, run: Run) -> Any:
        """The best plan and all that is known of it, as numbers in a type of the kind's own."""
        raise NotImplementedError

    def evaluate(self, plan: OwnPlan, run: Run) -> Any:
        """The same for the planner's own plan, in a form that `present` takes."""
        raise NotImplementedError

    def present(self, solution: Any) -> Findings:
        """What `solve` or `evaluate` found, as named results, tables, charts and words."""
        raise NotImplementedError

    @classmethod
    def measures(cls) -> Mapping[str, str]:
        """The measures that this kind can be fitted to, each with a label."""
        return cls.fitting.measures if cls.fitting else {}

    @property
    def sources(self) -> tuple[Source, ...]:
        """The data files to fit to."""
        return self.given.found(self.calibration["data"])

    @property
    def place_wanted(self) -> str | None:
        """The place to look for in the data, if the planner has named one."""
        if self.calibration["place"]:
            return str(self.calibration["place"])
        return self.place if self.given.place else None

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that this was read from or refers to."""
        named = tuple(self.given.files().values())
        return (self.given.path, *named) if self.given.path else named

    def in_use(self) -> dict[str, Parameter]:
        """The parameters that play a part in the question asked."""
        unused = set(self.unused())
        return {name: parameter for name, parameter in self.parameters.items() if name not in unused}

    def inputs(self) -> dict[str, Parameter]:
        """What a table of inputs lists. A kind may add figures that it works out from those in use."""
        return self.in_use()

    def restated(self, **tables: Any) -> Self:
        """With other values for any fields of `given`."""
        return type(self)(replace(self.given, **tables))

    def replace(self, **changes: object) -> Self:
        """With other values for any parameters or settings, or another `place`.

        The figures that were stated for the old place are remembered as its own, unless they are among the changes.
        """
        new_settings = {name: value for name, value in changes.items() if name in self.settings}
        decision = {**self.given.decision, **new_settings}
        with self.given.locating():
            settings = read_settings(self.all_settings(), decision, "decision")
            specs = self.specs_under(settings)
        refuse_unknown(changes, [*specs, *self.settings, "place"], f"parameter or setting in {self.kind}")
        stated = {**self.given.parameters, **changes}
        parameters = {name: value for name, value in stated.items() if name in specs}
        place = changes.get("place", self.given.place)
        known = self._stated_for_on_moving_to(place)
        stated_for = {name: entry for name, entry in known.items() if name not in changes}
        return self.restated(place=place, parameters=parameters, decision=decision, stated_for=stated_for)

    def _stated_for_on_moving_to(self, place: object) -> dict[str, object]:
        """The [stated_for] table once the place has this name. Whether that is a respelling is judged when solving."""
        table = dict(self.given.stated_for)
        if place == self.given.place or self.place == UNNAMED:
            return table
        for name in self._stated_about_the_place():
            if (figure := self.as_stated(name)) is not None:
                table.setdefault(name, StatedFor(self.place, figure).as_entry())
        return table

    def _stated_about_the_place(self) -> Iterable[str]:
        """The stated parameters and settings that describe this place, and not the world at large."""
        of_any_place = (*self.sizes(), *self.stated_sizes, *self.leading_inputs, OPIOID_SHARE.name)
        for name, spec in self.specs.items():
            stated = self.stated_parameter(name)
            if stated and (spec.local or name in of_any_place or stated.origin in ("local", "calibrated")):
                yield name
        for setting in self.setting_specs:
            if setting.local and self.settings[setting.name] != setting.default:
                yield setting.name

    def focused(self, place: str | None, through: int | None) -> Self:
        """For another place in the same data, or with another last year. None leaves either as it is."""
        problem = self
        if place is not None:
            calibration = {name: x for name, x in self.given.calibration.items() if name != "place"}
            stated_for = self._stated_for_on_moving_to(str(place))
            problem = problem.restated(place=str(place), calibration=calibration, stated_for=stated_for)
        if through is None:
            return problem
        if "through" in self.settings:
            return problem.restated(decision={**problem.given.decision, "through": through})
        return problem.restated(calibration={**problem.given.calibration, "through": through})
