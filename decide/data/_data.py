"""What `read_data` returns."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from decide.core._decision import Notice
from decide.core._observations import Observation

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = Observation._fields


def _whole(value: float | None) -> float | None:
    return value if value is None or value % 1 else int(value)


@dataclass(frozen=True, repr=False)
class Data:
    """Observations as read from data files, with their warnings and what each measure counts.

    Get one from `decide.read_data`; the constructor is not public.
    """

    _observations: tuple[Observation, ...]
    warnings: tuple[Notice, ...]
    counted: Mapping[str, str]
    _hashes: Mapping[str, str]
    _growth: Mapping[tuple[str, int], float]
    """By measure and year, the log change from the year before over all the places in a file of many."""

    def _rows(self) -> Iterator[tuple[str | float | None, ...]]:
        iso = cache(str)
        for o in self._observations:
            what = o.place or None, o.place_code or None, iso(o.start), iso(o.end), o.measure
            yield *what, _whole(o.value), _whole(o.low), _whole(o.high), o.status, _whole(o.population)

    @property
    def observations(self) -> "pd.DataFrame":
        """A new DataFrame, with a row for each place, period and measure."""
        import pandas as pd

        numbers = dict.fromkeys(("value", "low", "high", "population"), "float64")
        dates = dict.fromkeys(("start", "end"), "datetime64[s]")
        return pd.DataFrame(list(self._rows()), columns=list(COLUMNS)).astype(numbers | dates)

    def to_dict(self) -> dict[str, Any]:
        """The object that `decide data --json` prints."""
        return {
            "observations": [dict(zip(COLUMNS, row, strict=True)) for row in self._rows()],
            "warnings": [notice._asdict() for notice in self.warnings],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def __repr__(self) -> str:
        return f"<Data: {len(self._observations):,} observations of {', '.join(self.counted)}>"
