"""What a cell of a health department's own table counts."""

import re

from decide.core import InputError, snake_case
from decide.data._measures import is_standard, mentions_deaths, worded_measure
from decide.data._table_rows import TOTAL, Rows

_STATE_MEASURE = 'with an option such as measure = "opioid_deaths"'
_OPTION = {"measure": "opioid_deaths"}


def measure_of(table: Rows, column: int, label: str) -> str:
    """From the row's label, the column's heading, the option, or the titles, in that order."""
    layout = table.layout
    heading = "" if layout.across in ("parts", "places", "years") else layout.header[column]
    if column in layout.stated_measures:
        return layout.stated_measures[column]
    context = " ".join([heading, *table.titles[:2], table.sheet.name])
    own = f"{label} {heading}" if re.search(r"(?i)non.?fatal|visit|hospital", heading) else label or heading
    stated: str | None = table.options.get("measure")
    deaths = mentions_deaths(f"{context} {stated or ''}") or any(map(mentions_deaths, layout.values.values()))
    if is_standard(snake_case(label)):
        return snake_case(label)
    if label and re.fullmatch(r"[a-z]+(_[a-z0-9]+)+", label) and not worded_measure(label):
        return label
    if found := worded_measure(own, deaths):
        return found
    if label and not TOTAL.fullmatch(label) and not mentions_deaths(label):
        if not deaths and worded_measure(label, True):
            raise InputError(
                f'nothing says whether "{label}" counts deaths. State it {_STATE_MEASURE}.', options=_OPTION
            )
        return snake_case(label)
    if not label and layout.across == "measures" and _is_narrowed(heading, len(layout.values)):
        return snake_case(heading)
    if stated:
        return stated
    titles = [*table.titles[:2], table.sheet.name]
    named = next(filter(None, (worded_measure(line, mentions_deaths(heading)) for line in titles)), None)
    if named and is_standard(named) and not label and not worded_measure(heading, True):
        return named
    if not (deaths or mentions_deaths(label)) or (named and not is_standard(named)):
        raise InputError(
            f'nothing says what "{heading or "this table"}" counts. State it {_STATE_MEASURE}.', options=_OPTION
        )
    message = (
        f'"{label or heading or table.titles[0]}" is taken to be overdose deaths from all drugs. If not, state it '
        f"{_STATE_MEASURE}."
    )
    table.reading.warn("assumed-measure", message)
    return "overdose_deaths"


def _is_narrowed(heading: str, columns: int) -> bool:
    """Whether a heading says more than "deaths" or "count", beside other columns of counts."""
    plain = {"total", "all", "number", "of", "no", "n", "count", "counts", "death", "deaths", "value", "fatalities"}
    return columns > 1 and not set(snake_case(heading).split("_")) <= plain
