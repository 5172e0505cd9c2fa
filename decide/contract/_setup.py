"""A planner's values, read and checked against what a kind declares."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from decide.contract._given import FILE_SETTINGS, Given
from decide.contract._settings import CALIBRATION_SETTINGS, COMMON_SETTINGS
from decide.contract._stated_for import StatedFor, read_stated_for
from decide.core import (
    AnyValues,
    InputError,
    Parameter,
    ParameterSpec,
    Setting,
    located,
    read,
    read_settings,
    refuse_unknown,
    say,
)

UNNAMED = "Unnamed place"


def _own_copy(given: Given) -> Given:
    """A copy that the caller cannot change. The record of a fit is large and never changes, so it is shared."""
    without_record = replace(given.with_frames_read(), record=None)
    return replace(copy.deepcopy(without_record), record=given.record)


class Setup:
    """The half of a problem that reads its inputs. `Problem` adds what is done with them.

    Attributes:
        given: What the planner gave, as they gave it.
        record: What a calibration left behind, or None.
        settings: The [decision] table, with its defaults filled in.
        calibration: The same for the [calibration] table.
        place_names: The place's name, and then whatever else the data and their fit call it.
        specs: What the kind declares about each parameter.
        place_defaults: Those of them whose default is not the usual one in this place.
        parameters: Each parameter, with its range and origin.
        values: Each parameter's number alone, along with those that are derived from them.
        stated_for: The place that each stated figure is of, where that is known, by the figure's name.
    """

    kind: ClassVar[str]
    home: ClassVar[str] = ""
    """The place that the defaults describe."""
    home_year: ClassVar[int | None] = None
    """The last year of the data behind them."""
    also_home: ClassVar[tuple[str, ...]] = ()
    """The place's other names."""
    parameter_specs: ClassVar[tuple[ParameterSpec, ...]]
    setting_specs: ClassVar[tuple[Setting, ...]]

    @classmethod
    def own_parameters(cls, settings: Mapping[str, Any]) -> Iterable[ParameterSpec]:
        """Further parameters that only a problem with these settings has, such as the costs of its own programs."""
        return ()

    @classmethod
    def defaults_in(cls, place_names: Sequence[str], settings: Mapping[str, Any]) -> dict[str, ParameterSpec]:
        """The parameters that have another default in the place with these names, as under its state's law."""
        return {}

    def __init__(self, given: Given) -> None:
        given = _own_copy(given)
        self.given = given
        self.record = given.record
        self._refuse_misplaced()
        with located(where="place"):
            self.place = read.text("" if given.place is None else given.place) or UNNAMED
        self.settings = read.FrozenTable(read_settings(self.all_settings(), given.decision, "decision"))
        self.currency: str = self.settings["currency"]
        self.calibration = read_settings(CALIBRATION_SETTINGS, given.calibration, "calibration")
        self.place_names = self._place_names()
        self.place_defaults = self.defaults_in(self.place_names, self.settings)
        self.specs = self.specs_under(self.settings) | self.place_defaults
        self.former_defaults = self._former_defaults()
        self.specs |= self.former_defaults
        self.parameters = read.FrozenTable(self._read_parameters())
        if estimated := self.estimated_defaults():
            self.specs |= estimated
            self.parameters = read.FrozenTable(self._read_parameters())
        stated = {name: each.value for name, each in self.parameters.items()}
        derived = {name: float(value) for name, value in self.derived(stated).items()}
        self.values = read.FrozenTable(stated | derived)
        self.stated_for = self._still_stated_for()
        self.given = replace(given, stated_for={name: given.stated_for[name] for name in self.stated_for})

    @classmethod
    def all_settings(cls) -> tuple[Setting, ...]:
        return cls.setting_specs + COMMON_SETTINGS

    @classmethod
    def specs_under(cls, settings: Mapping[str, Any]) -> dict[str, ParameterSpec]:
        """The parameters that a problem with these settings has."""
        return {spec.name: spec for spec in (*cls.parameter_specs, *cls.own_parameters(settings))}

    def estimated_defaults(self) -> dict[str, ParameterSpec]:
        """The parameters whose defaults follow from the settings and from the other `parameters`, as first read."""
        return {}

    def derived(self, p: AnyValues) -> dict[str, Any]:
        """Parameters that follow from counts which the planner gave, such as coverage from kits."""
        return {}

    def _place_names(self) -> tuple[str, ...]:
        of_the_fit = (self.record.place, self.record.state) if self.record else ()
        names = (self.place, *of_the_fit, self.calibration["place"])
        return tuple(str(name) for name in names if name)

    def _former_defaults(self) -> dict[str, ParameterSpec]:
        """A stored fit holds only with the defaults that it was made with."""
        if self.record is None:
            return {}
        source = "The default when this problem was calibrated"
        former_specs = {}
        for name, spec in self.specs.items():
            if name in self.given.parameters:
                continue
            for default, span in spec.former:
                if self.record.was_made_with(name, default):
                    former_specs[name] = replace(spec, default=default, span=span, origin="assumed", source=source)
                    break
        return former_specs

    def _refuse_misplaced(self) -> None:
        """Raise InputError for a name that stands in the wrong table of a problem file."""
        names_by_table = {
            "parameters": {spec.name for spec in self.parameter_specs},
            "decision": {setting.name for setting in self.all_settings()},
            "calibration": {setting.name for setting in CALIBRATION_SETTINGS},
        }
        for table in names_by_table:
            for name in getattr(self.given, table):
                homes = [home for home, names in names_by_table.items() if name in names]
                if homes and table not in homes:
                    raise InputError(f"this belongs under [{homes[0]}]. Move it.", where=f"{table}.{name}")

    def _read_parameters(self) -> dict[str, Parameter]:
        given = self.given.parameters
        refuse_unknown(given, self.specs, f"parameter in {self.kind}", "parameters.")
        parameters: dict[str, Parameter] = {}
        for name, spec in self.specs.items():
            if name in given:
                with located(where=f"parameters.{name}"):
                    parameters[name] = spec.read(given[name], self.currency, self.settings["price_year"])
            elif spec.like in parameters:
                parameters[name] = parameters[spec.like]
            else:
                parameters[name] = spec.standard()

        foreign = [name for name, each in parameters.items() if each.currency not in (None, self.currency)]
        if foreign:
            raise InputError(
                f"the problem is in {self.currency}, but these costs are not: {', '.join(foreign)}. "
                f"Give each in {self.currency} under [parameters]; currencies are never converted.",
                where="decision.currency",
            )
        return parameters

    def _still_stated_for(self) -> dict[str, StatedFor]:
        """The entries of [stated_for] whose figures the planner has neither changed nor removed."""
        entries = read_stated_for(self.given.stated_for)
        return {name: entry for name, entry in entries.items() if self.as_stated(name) == entry.figure}

    def as_stated(self, name: str) -> float | None:
        """The number that the planner gave for this parameter or setting, even if a fit has since replaced it."""
        if name in self.settings:
            value = self.settings[name]
            is_stated = self.given.decision.get(name) is not None and isinstance(value, int | float)
            return value if is_stated else None
        parameter = self.stated_parameter(name)
        return parameter.value if parameter else None

    def stated_parameter(self, name: str) -> Parameter | None:
        """A parameter as the planner gave it, even if a fit has since replaced it. None if they did not give it."""
        if name not in self.given.parameters:
            return None
        if not (self.record and self.is_set_by_the_fit(name)):
            return self.parameters[name]
        before = self.record.before.get(name, "")
        if before == "":
            return None
        with located(where=f"calibrated.before.{name}"):
            return self.specs[name].read(before, self.currency, self.settings["price_year"])

    def own_parameter(self, name: str) -> Parameter | None:
        """The same, unless it only repeats the paper's default or an earlier fit's value.

        Unlike `is_local`, this counts a figure to which the planner gave another origin, such as a published one.
        """
        stated = self.stated_parameter(name)
        if stated is None or stated.origin == "calibrated" or self._repeats_the_paper(name, stated):
            return None
        return stated

    def _repeats_the_paper(self, name: str, parameter: Parameter) -> bool:
        return parameter.origin == "published" and parameter.value == self.specs[name].default

    def is_set_by_the_fit(self, name: str) -> bool:
        """Whether this parameter has the value that a fit, or the data of that fit, gave it."""
        record = self.record
        if record is None or name not in self.parameters or name not in (*record.before, *record.fitted):
            return False
        parameter = self.parameters[name]
        return not self.is_local(name) and record.was_made_with(name, parameter.value)

    @property
    def is_at_home(self) -> bool:
        """Whether this is the place that the defaults describe."""
        return self.is_home(self.place)

    @classmethod
    def is_home(cls, place: str) -> bool:
        """Whether this is a name of the place that the defaults describe."""
        without_state = place.partition(",")[0]
        name = re.sub(r"^(the|city of|state of) | city$", "", without_state.strip().casefold())
        return name in (each.casefold() for each in (cls.home, *cls.also_home))

    def is_local(self, name: str) -> bool:
        """Whether the planner has given this parameter a value of their own."""
        return self.parameters[name].origin == "local"

    def is_borrowed(self, name: str) -> bool:
        """Whether this parameter describes the home of the defaults, and this is another place."""
        is_default = name not in self.given.parameters or self._repeats_the_paper(name, self.parameters[name])
        return self.specs[name].local and is_default and not self.is_at_home

    def is_undetermined(self, name: str) -> bool:
        """Whether a fit set this parameter although the data leave it open."""
        if self.record is None:
            return False
        return name in self.record.undetermined and self.parameters[name].origin == "calibrated"

    def fitted_to(self, measure: str) -> bool:
        return bool(self.record and any(each.measure == measure for each in self.record.used))

    def money(self, amount: float) -> str:
        """Return an estimate in money, to three figures."""
        return say.large_money(amount, self.currency)

    def sum_of_money(self, amount: float) -> str:
        """Return money that a plan spends or leaves, in the whole units in which its tables and resolution have it."""
        return say.sum_of_money(round(amount), self.currency)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Setup) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((self.kind, self.place, *self.parameters.values()))

    def _identity(self) -> tuple[object, ...]:
        """A file counts as the same however its path is written."""
        resolved = self.given.with_paths(Path.resolve).decision
        files = {name: resolved[name] for name in FILE_SETTINGS if name in resolved}
        return self.kind, self.place, self.parameters, self.settings | files, self.record, self.stated_for
