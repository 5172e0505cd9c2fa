"""The Problem contract, which every kind of decision meets."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any, ClassVar, Self

from decide.core import _readers as read
from decide.core import _wording as say
from decide.core._decision import Decision, Findings, Notice
from decide.core._errors import InputError, located, refuse_unknown
from decide.core._fit_summary import summarise
from decide.core._fitting import CALIBRATION_SETTINGS, FitRecord, Fitting, NotFitted
from decide.core._inputs import input_notices, inputs_table, provenance
from decide.core._parameters import MONEY_SETTINGS, Parameter, ParameterSpec, Setting, read_settings
from decide.core._problem_file import Statement
from decide.core._problem_writer import save_statement
from decide.core._resolution import RESOLUTION_SETTINGS, Programme, resolution
from decide.core._run import Run
from decide.core._sources import Source
from decide.core._types import AnyPath, Values


class Problem(ABC):
    """An immutable decision problem: parameters, what may be chosen, constraints and a value model.

    `parameters` and `decision` take what the tables of those names take in a problem file. Whatever is
    left out keeps its default.
    """

    kind: ClassVar[str]

    # What a kind declares; see docs/architecture.md.
    _summary: ClassVar[str]
    _parameter_specs: ClassVar[tuple[ParameterSpec, ...]]
    _setting_specs: ClassVar[tuple[Setting, ...]]
    _fitting: ClassVar[Fitting] = NotFitted()
    _programmes: ClassVar[Mapping[str, Programme]]
    _home: ClassVar[str]
    """The place that the defaults describe."""

    _statement: Statement
    _parameters: dict[str, Parameter]
    _settings: dict[str, Any]

    def __init__(
        self,
        parameters: Mapping[str, object] | None = None,
        decision: Mapping[str, object] | None = None,
        *,
        place: str | None = None,
    ) -> None:
        with located(where="parameters"):
            stated = read.table(parameters or {})
        with located(where="decision"):
            asked = read.table(decision or {})
        self._adopt(Statement(kind=self.kind, place=place, parameters=stated, decision=asked))

    @classmethod
    def _from_statement(cls, statement: Statement) -> Self:
        problem = cls.__new__(cls)
        problem._adopt(statement)
        return problem

    def _adopt(self, statement: Statement) -> None:
        self.__dict__["_statement"] = statement = copy.deepcopy(statement)
        with located(statement.path):
            self._refuse_misplaced()
            if statement.place is not None:
                with located(where="place"):
                    read.text(statement.place)
            self.__dict__["_settings"] = read_settings(self._all_settings(), statement.decision, "decision")
            self.__dict__["_parameters"] = self._read_parameters()
            read_settings(CALIBRATION_SETTINGS, statement.calibration, "calibration")
            if record := statement.record:
                refuse_unknown([*record.fitted, *record.draws], self._specs, "parameter", "calibrated.fitted: ")
                measures = (each.observation.measure for each in record.comparisons)
                refuse_unknown(measures, self._fitting.measures, "measure", "calibrated.observations: ")
            codes = self._settings["settlement_codes"] or ()
            refuse_unknown(codes, self._programmes, "programme", "decision.settlement_codes.")
            self._check()

    @classmethod
    def _all_settings(cls) -> tuple[Setting, ...]:
        return cls._setting_specs + MONEY_SETTINGS + RESOLUTION_SETTINGS

    def _refuse_misplaced(self) -> None:
        settings = [setting.name for setting in self._all_settings()]
        homes = {
            "parameters": list(self._specs),
            "decision": settings,
            "calibration": [setting.name for setting in CALIBRATION_SETTINGS],
        }
        for table, own in homes.items():
            for name in getattr(self._statement, table):
                if name not in own and (home := next((t for t, names in homes.items() if name in names), None)):
                    raise InputError(f"this belongs under [{home}]. Move it.", where=f"{table}.{name}")

    def _read_parameters(self) -> dict[str, Parameter]:
        given = self._statement.parameters
        refuse_unknown(given, self._specs, f"parameter in {self.kind}", "parameters.")
        currency, price_year = self._settings["currency"], self._settings["price_year"]
        parameters = {}
        for name, spec in self._specs.items():
            with located(where=f"parameters.{name}"):
                parameters[name] = spec.read(given[name], currency, price_year) if name in given else spec.standard()
        if foreign := [name for name, each in parameters.items() if each.currency not in (None, currency)]:
            raise InputError(
                f"the problem is in {currency}, but these costs are not: {', '.join(foreign)}. "
                f"Give each in {currency} under [parameters]; currencies are never converted.",
                where="decision.currency",
            )
        return parameters

    def _check(self) -> None:  # noqa: B027 (a kind may have no such rules)
        """Raise InputError if values that are valid alone are impossible together."""

    @abstractmethod
    def _solve(self, run: Run) -> Findings:
        """Find the best plan."""

    def _unused(self) -> Iterable[str]:
        """Parameters that play no part in the question asked."""
        return ()

    @property
    def place(self) -> str:
        return read.text(self._statement.place or "") or "Unnamed place"

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        """Every parameter, with `value`, `kind`, `unit`, `low`, `high`, `origin` and `source`."""
        return MappingProxyType(self._parameters)

    @property
    def settings(self) -> Mapping[str, Any]:
        """Every setting of the [decision] table."""
        return MappingProxyType(self._settings)

    @property
    def fit(self) -> Decision | None:
        """The calibration's fitted values, tables and warnings; None if there has been none."""
        if self._record is None:
            return None
        return Decision(
            kind=self.kind,
            place=self.place,
            provenance=provenance(self),
            _findings=summarise(self, self._record),
            _problem=self,
        )

    def replace(self, **changes: object) -> Self:
        """A copy with other values for any parameters or settings, or another `place`."""
        settings = [setting.name for setting in self._all_settings()]
        refuse_unknown(changes, [*self._specs, *settings, "place"], f"parameter or setting in {self.kind}")
        statement = self._statement
        return self._restated(
            place=changes.get("place", statement.place),
            parameters={**statement.parameters, **{k: v for k, v in changes.items() if k in self._specs}},
            decision={**statement.decision, **{k: v for k, v in changes.items() if k in settings}},
        )

    def solve(self, *, seed: int = 0, workers: int | None = None, cluster: str | None = None) -> Decision:
        """The best plan. The same problem and seed give the same numbers, on any workers or cluster."""
        with Run(seed, workers).on(cluster) as run:
            return self._decision(run)

    def _decision(self, run: Run) -> Decision:
        with located(self._statement.path):
            findings = self._solve(run)
        fit = summarise(self, self._record) if self._record else None
        if self._record:
            findings = replace(findings, results={**findings.results, **self._record.forecast})
        warnings: tuple[Notice, ...] = findings.warnings + (fit.warnings if fit else ()) + input_notices(self)
        tables = (*resolution(findings, self._programmes, self._settings), *findings.tables)
        distinct = tuple(dict.fromkeys(warnings))
        return Decision(
            kind=self.kind,
            place=self.place,
            provenance={**provenance(self), **findings.provenance, "seed": str(run.seed)},
            _findings=replace(findings, warnings=distinct, tables=tables),
            _problem=self,
            _inputs=inputs_table(self),
            _fit=fit,
        )

    def save(self, path: AnyPath, *, force: bool = False) -> None:
        """Write a problem file, keeping the comments of the one that this came from.

        A file that someone has edited is replaced only with `force`, and an input never is.
        """
        save_statement(self._statement, Path(path), self._files, force)

    def _restated(self, **changes: Any) -> Self:
        return self._from_statement(replace(self._statement, **changes))

    def _cautions(self) -> tuple[Notice, ...]:
        """Warnings that the parameter values deserve, whatever is asked of them."""
        return ()

    def _fitted_to(self, measure: str) -> bool:
        return bool(self._record and any(c.used and c.observation.measure == measure for c in self._record.comparisons))

    def _money(self, amount: float) -> str:
        return say.large_money(amount, self._settings["currency"])

    @property
    def _is_at_home(self) -> bool:
        return self._home.casefold() in self.place.casefold()

    @property
    def _specs(self) -> dict[str, ParameterSpec]:
        return {spec.name: spec for spec in self._parameter_specs}

    @property
    def _values(self) -> Values:
        return {name: parameter.value for name, parameter in self._parameters.items()}

    @property
    def _record(self) -> FitRecord | None:
        return self._statement.record

    @property
    def _calibration(self) -> dict[str, Any]:
        return read_settings(CALIBRATION_SETTINGS, self._statement.calibration, "calibration")

    @property
    def _sources(self) -> tuple[Source, ...]:
        return tuple(source.under(self._statement.folder) for source in self._calibration["data"])

    @property
    def _data_files(self) -> tuple[Path, ...]:
        return tuple(source.path for source in self._sources)

    @property
    def _files(self) -> tuple[Path, ...]:
        """Every file that this problem was read from or refers to."""
        return ((self._statement.path,) if self._statement.path else ()) + self._statement.files()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a problem cannot be changed; use problem.replace({name}=...)")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((self.kind, self.place, *self._parameters.values()))

    def _identity(self) -> tuple[object, ...]:
        files = self._statement.with_paths(Path.resolve).decision
        settings = {name: files.get(name) if name in ("data", "regions") else x for name, x in self._settings.items()}
        return self.kind, self.place, self._parameters, settings, self._record

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.place}>"
