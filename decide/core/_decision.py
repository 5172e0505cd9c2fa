"""What solving a problem gives."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from decide.core._charts import Chart
from decide.core._tables import Column, Table, plain

if TYPE_CHECKING:
    import pandas as pd

    from decide.core._problem import Problem

RESULT_FORMAT = 1


class Notice(NamedTuple):
    """A warning. Programs match on `code`; `message` is for people and may be reworded."""

    code: str
    message: str


class Headline(NamedTuple):
    figure: str
    label: str


class Scope(NamedTuple):
    """What an economic evaluation must state about itself."""

    population: str
    outcome: str
    horizon: str
    discounting: str = "None"
    perspective: str = "The funder's: only the new programmes' costs are counted"


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What a kind returns. The first chart is the one for a report's first page."""

    question: str
    recommendation: str
    results: Mapping[str, float | None]
    tables: tuple[Table, ...]
    charts: tuple[Chart, ...] = ()
    warnings: tuple[Notice, ...] = ()
    headlines: tuple[Headline, ...] = ()
    would_change: tuple[str, ...] = ()
    scope: Scope | None = None
    basis: str = ""
    """The local data behind the result, if it is not in a record of a fit."""
    measure_next: tuple[str, ...] = ()
    method: tuple[str, ...] = ()
    not_modelled: tuple[str, ...] = ()
    limits: tuple[str, ...] = ()
    provenance: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, repr=False)
class Decision:
    """A recommendation with its results, policy tables, warnings and provenance.

    Get one from `decide.solve`; the constructor is not public.
    """

    kind: str
    place: str
    provenance: Mapping[str, str]
    _findings: Findings
    _problem: "Problem"
    _inputs: Table | None = None
    _fit: Findings | None = None

    @property
    def problem(self) -> "Problem":
        """The problem that was solved."""
        return self._problem

    @property
    def _currency(self) -> str:
        return str(self._problem.settings["currency"])

    @property
    def recommendation(self) -> str:
        return self._findings.recommendation

    @property
    def results(self) -> Mapping[str, float | None]:
        """Named numbers. None means that the figure does not exist for this problem."""
        cleaned = {name: plain(value) for name, value in self._findings.results.items()}
        return MappingProxyType({k: v if isinstance(v, int | float) else None for k, v in cleaned.items()})

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return self._findings.warnings

    @property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """Every policy table, as a new DataFrame."""
        import pandas as pd

        return {table.name: pd.DataFrame(list(table.rows), columns=table.names) for table in self._tables}

    @property
    def _tables(self) -> tuple[Table, ...]:
        return self._findings.tables + ((self._inputs,) if self._inputs else ())

    @property
    def _results_table(self) -> Table:
        columns = (Column("result", "Result", "text"), Column("value", "Value"))
        return Table.of("results", "Results", columns, self.results.items())

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "format": RESULT_FORMAT,
            "kind": self.kind,
            "place": self.place,
            "recommendation": self.recommendation,
            "results": dict(self.results),
            "tables": {table.name: table.records() for table in self._tables},
            "warnings": [notice._asdict() for notice in self.warnings],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def __repr__(self) -> str:
        return f"<Decision {self.kind}, {self.place}: {self.recommendation}>"
