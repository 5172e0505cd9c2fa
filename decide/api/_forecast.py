"""`forecast`: the deaths to expect with no new spending."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from decide.api._objects import Face
from decide.contract import RESULT_FORMAT, Table, columns_of
from decide.core import InputError, Notice, Run, Source, located, read, say
from decide.data import NOT_OVERDOSES, read_files

if TYPE_CHECKING:
    import pandas as pd

_MOST_YEARS = 20


@dataclass(frozen=True, repr=False)
class Forecast(Face[Table]):
    """Each place's deaths in the years after its data, counted as `measure` counts them.

    Get one from `decide.forecast`; the constructor is not public.
    """

    _inside: Table
    measure: str
    warnings: tuple[Notice, ...]

    @property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The one table, `forecast`, as a new DataFrame."""
        import pandas as pd

        return {self._inside.name: pd.DataFrame(list(self._inside.rows), columns=self._inside.names)}

    def to_dict(self) -> dict[str, Any]:
        tables, warnings = {self._inside.name: self._inside.records()}, [each._asdict() for each in self.warnings]
        return {"format": RESULT_FORMAT, "measure": self.measure, "tables": tables, "warnings": warnings}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def __repr__(self) -> str:
        return f"<Forecast of {self.measure}: {say.plural(len(self._inside.rows), 'row')}>"


def make_forecast(files: Sequence[Source], place: str | None, through: object, years: object, run: Run) -> Forecast:
    from decide.baseline import count_ranges, deaths_measure, doubts_about, estimates

    with located(where="years"):
        count = read.whole(1, _MOST_YEARS)(years)
    with located(where="through"):
        last = None if through is None else read.year(through)
    data = read_files(files, run, place)
    with located(say.listing(str(each.path) for each in files)):
        usable = [each for each in data.observations if each.measure not in NOT_OVERDOSES]
        usable = [each for each in usable if each.end.year <= (last or 9999)] or usable
        if (measure := deaths_measure(usable)) is None:
            message = (
                f"the data count {say.listing(data.counted)}. A forecast needs whole counts of one measure of "
                "overdose deaths."
            )
            raise InputError(message, options={"measure": "NAME"})
        run.tell("Estimating each place's deaths")
        every = estimates(data, measure, last)
        found = {where: each for where, each in every.items() if not each.ceased} or every
        if not any(each.figures for each in found.values()):
            until = f" through {last}" if last else ""
            raise InputError(f"there are no whole counts of deaths{until} to forecast from. Give more years of data.")
    levels = [each.level for each in found.values()]
    ranges = [count_ranges(levels, ahead).tolist() for ahead in run.counted("Forecasting", range(count))]
    rows = (
        (where.name or None, where.code or None, level.year + ahead, level.deaths, *ranges[ahead][n])
        for n, (where, level) in enumerate(zip(found, levels, strict=True))
        for ahead in range(count)
    )
    columns = columns_of("text", place="Place", place_code="Code") + columns_of("plain", year="Year")
    columns += columns_of("count", deaths="Deaths expected", low="Low", high="High")
    note = "Nine times in ten, the year's count should fall between low and high."
    table = Table.of("forecast", f"Forecast of {measure.replace('_', ' ')} with no new spending", columns, rows, note)
    return Forecast(table, measure, (*data.warnings, *doubts_about(every, is_replay=last is not None)))
