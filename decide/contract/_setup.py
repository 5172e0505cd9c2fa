"""A planner's values, read and checked against what a kind declares."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from decide.contract._given import FILE_SETTINGS, TABLES, Given
from decide.contract._settings import CALIBRATION_SETTINGS, COMMON_SETTINGS
from decide.core import InputError, Parameter, ParameterSpec, Setting, located, read, read_settings, refuse_unknown, say


class Setup:
    """`settings` and `calibration` are those two tables with their defaults. `values` has each parameter's number."""

    kind: ClassVar[str]
    home: ClassVar[str] = ""
    """The place that the defaults describe."""
    parameter_specs: ClassVar[tuple[ParameterSpec, ...]]
    setting_specs: ClassVar[tuple[Setting, ...]]

    @classmethod
    def own_parameters(cls, settings: Mapping[str, Any]) -> Iterable[ParameterSpec]:
        """Further parameters that only a problem with these settings has, such as the costs of its own programs."""
        return ()

    def __init__(self, given: Given) -> None:
        self.given = given = copy.deepcopy(given)
        self.record = given.record
        self._refuse_misplaced()
        with located(where="place"):
            self.place = read.text("" if given.place is None else given.place) or "Unnamed place"
        self.settings = read.FrozenTable(read_settings(self.all_settings(), given.decision, "decision"))
        self.currency: str = self.settings["currency"]
        self.specs = self.specs_under(self.settings)
        self.parameters = read.FrozenTable(self._read_parameters())
        self.values = read.FrozenTable({name: each.value for name, each in self.parameters.items()})
        self.calibration = read_settings(CALIBRATION_SETTINGS, given.calibration, "calibration")

    @classmethod
    def all_settings(cls) -> tuple[Setting, ...]:
        return cls.setting_specs + COMMON_SETTINGS

    @classmethod
    def specs_under(cls, settings: Mapping[str, Any]) -> dict[str, ParameterSpec]:
        return {spec.name: spec for spec in (*cls.parameter_specs, *cls.own_parameters(settings))}

    def _refuse_misplaced(self) -> None:
        declared: tuple[Sequence[Any], ...] = (self.parameter_specs, self.all_settings(), CALIBRATION_SETTINGS)
        homes = {table: [each.name for each in specs] for table, specs in zip(TABLES, declared, strict=True)}
        for table, own in homes.items():
            for name in getattr(self.given, table):
                if name not in own and (home := next((t for t, names in homes.items() if name in names), None)):
                    raise InputError(f"this belongs under [{home}]. Move it.", where=f"{table}.{name}")

    def _read_parameters(self) -> dict[str, Parameter]:
        given = self.given.parameters
        refuse_unknown(given, self.specs, f"parameter in {self.kind}", "parameters.")
        currency, price_year = self.settings["currency"], self.settings["price_year"]
        parameters = {}
        for name, spec in self.specs.items():
            with located(where=f"parameters.{name}"):
                parameters[name] = spec.read(given[name], currency, price_year) if name in given else spec.standard()
        if foreign := [name for name, each in parameters.items() if each.currency not in (None, currency)]:
            raise InputError(
                f"the problem is in {currency}, but these costs are not: {', '.join(foreign)}. "
                f"Give each in {currency} under [parameters]; currencies are never converted.",
                where="decision.currency",
            )
        return parameters

    @property
    def is_at_home(self) -> bool:
        return self.home.casefold() in self.place.casefold()

    def is_local(self, name: str) -> bool:
        """Whether the planner has given this parameter a value of their own."""
        return self.parameters[name].origin == "local"

    def fitted_to(self, measure: str) -> bool:
        return bool(self.record and any(each.measure == measure for each in self.record.used))

    def money(self, amount: float) -> str:
        return say.large_money(amount, self.currency)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Setup) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((self.kind, self.place, *self.parameters.values()))

    def _identity(self) -> tuple[object, ...]:
        """A file counts as the same however its path is written."""
        files = {name: x for name, x in self.given.with_paths(Path.resolve).decision.items() if name in FILE_SETTINGS}
        return self.kind, self.place, self.parameters, self.settings | files, self.record
