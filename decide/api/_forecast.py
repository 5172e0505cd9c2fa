"""`forecast`: the deaths to expect with no new spending."""

import json
from dataclasses import dataclass
from threading import Event
from typing import TYPE_CHECKING, Any

from decide.api._arguments import DataFiles, name_or_none, sources_of
from decide.api._display import forecast_html
from decide.api._objects import Face, data_frames
from decide.contract import RESULT_FORMAT, Table, columns_of
from decide.core import InputError, Listener, Notice, Run, located, read, say
from decide.data import NOT_OVERDOSES, Dataset, read_files, refuse_without_a_scale

if TYPE_CHECKING:
    import pandas as pd

    from decide.baseline import Outlook

_MOST_YEARS = 20
_COLUMNS = (
    *columns_of("text", place="Place", place_code="Code"),
    *columns_of("plain", year="Year"),
    *columns_of("count", deaths="Deaths expected", low="Low", high="High"),
)


@dataclass(frozen=True, repr=False)
class Forecast(Face[Table]):
    """Each place's deaths in the years after its data. Get one from `forecast`.

    Attributes:
        measure: The deaths that are counted, such as "opioid_deaths".
        warnings: Each has a `code` and a `message`.

    Example:
        >>> import pandas as pd
        >>> made_up = pd.DataFrame({"year": [2023, 2024, 2025], "opioid_deaths": [118, 125, 121]})
        >>> list(decide.forecast(made_up).tables["forecast"].columns)
        ['place', 'place_code', 'year', 'deaths', 'low', 'high']
    """

    _inside: Table
    measure: str
    warnings: tuple[Notice, ...]

    @property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The one table, `forecast`, as a new DataFrame."""
        return data_frames([self._inside])

    def to_dict(self) -> dict[str, Any]:
        """Return the measure, the table and the warnings in plain lists and dictionaries."""
        return {
            "format": RESULT_FORMAT,
            "measure": self.measure,
            "tables": {self._inside.name: self._inside.records()},
            "warnings": [each._asdict() for each in self.warnings],
        }

    def to_json(self) -> str:
        """Return the same as strict JSON."""
        return json.dumps(self.to_dict(), allow_nan=False)

    def __repr__(self) -> str:
        return f"<Forecast of {self.measure}: {say.plural(len(self._inside.rows), 'row')}>"

    def _repr_html_(self) -> str:
        return forecast_html(self._inside, self.warnings)


def forecast(
    data: DataFiles,
    *,
    place: str | None = None,
    through: int | None = None,
    years: int = 1,
    national_trend: bool = True,
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> Forecast:
    """Estimate the deaths to expect with no new spending, in each place in the data.

    Args:
        data: A data file or a DataFrame, or a list of them.
        place: The one place to forecast, by its name, abbreviation or code.
        through: The last year of data to use.
        years: How many years after the data to forecast, from 1 to 20.
        national_trend: Whether a place in the United States follows the nation's change since its data ended, in the
            years for which that is known.
        progress: A function that is called with a `Progress` at each step.
        cancel: An event that stops the work, with `CancelledError`, once it is set.

    Returns:
        The forecast, with a range that should hold the year's count nine times in ten.

    Raises:
        InputError: The data cannot be read, or have no whole counts of overdose deaths.

    Example:
        >>> import pandas as pd
        >>> made_up = pd.DataFrame({"year": [2023, 2024, 2025], "opioid_deaths": [118, 125, 121]})
        >>> decide.forecast(made_up, years=2).tables["forecast"]["year"].tolist()
        [2026, 2027]
    """
    from decide.baseline import Outlook, doubts_about, estimates

    run = Run(progress=progress, cancel=cancel)
    files = sources_of(data)
    with located(where="years"):
        years_ahead = read.whole(1, _MOST_YEARS)(years)
    with located(where="through"):
        last_year = None if through is None else read.year(through)
    with located(where="national_trend"):
        follows_the_nation = read.flag(national_trend)
    dataset = read_files(files, run, name_or_none(place))

    with located(say.listing(str(each.path) for each in files)):
        refuse_without_a_scale(dataset)
        measure = _measure_to_forecast(dataset, last_year)
        run.tell("Estimating each place's deaths")
        every_place = estimates(dataset, measure, last_year)
        still_counted = {where: each for where, each in every_place.items() if not each.ceased} or every_place
        if not any(each.figures for each in still_counted.values()):
            until = f" through {last_year}" if last_year else ""
            raise InputError(f"there are no whole counts of deaths{until} to forecast from. Give more years of data.")

    outlook = Outlook(still_counted, last_year, follows_the_nation, name_or_none(place) or dataset.place)
    table = _forecast_table(outlook, measure, years_ahead, run)
    doubts = doubts_about(every_place, is_replay=last_year is not None)
    return Forecast(table, measure, (*dataset.warnings, *outlook.notices(years_ahead), *doubts))


def _measure_to_forecast(dataset: Dataset, last_year: int | None) -> str:
    from decide.baseline import deaths_measure

    usable = [each for each in dataset.observations if each.measure not in NOT_OVERDOSES]
    if last_year:
        usable = [each for each in usable if each.end.year <= last_year] or usable
    measure = deaths_measure(usable)
    if measure is None:
        counted = say.listing(dataset.counted)
        message = f"the data count {counted}. A forecast needs whole counts of one measure of overdose deaths."
        raise InputError(message, options={"measure": "NAME"})
    return measure


def _forecast_table(outlook: "Outlook", measure: str, years: int, run: Run) -> Table:
    by_year = [outlook.year(ahead) for ahead in run.counted("Forecasting", range(years))]
    rows = []
    for place in outlook.estimates:
        for expected in by_year:
            rows.append((place.name or None, place.code or None, *expected[place]))
    title = f"Forecast of {measure.replace('_', ' ')} with no new spending"
    note = "Nine times in ten, the year's count should fall between low and high."
    return Table.of("forecast", title, _COLUMNS, rows, note)
