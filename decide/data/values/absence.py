"""What it means that a county has no row in an export which leaves out small counts.

It means fewer than 10 deaths only if the query asked about that county, in years when its code was in use. Nothing
is ever worked out from totals: each count stays the whole range from 0 to 9.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from decide.core import InputError, Notice, Observation
from decide.data.values.counties import code_named, counties_of, current_code, is_in_use
from decide.data.values.dataset import Dataset
from decide.data.values.numbers import LARGEST_SUPPRESSED
from decide.data.values.places import Place, State, fips, is_county_code, state_of
from decide.data.values.sums import Series

_ABSENT_COUNTY = "absent-county"


class Coverage(NamedTuple):
    """The codes of the whole states and of the single counties that a query asked about."""

    states: frozenset[str]
    counties: frozenset[str]

    def includes(self, county: Place) -> bool:
        return county.code[:2] in self.states or county.code in self.counties


def county_meant(name: str, listed: Collection[Place], allow_slips: bool = False) -> Place | None:
    """Return the real county that a name or a code means, or None.

    Args:
        name: What the planner wrote.
        listed: The file's places. If they are all in one state, the name needs no state.
        allow_slips: Whether to take a misspelled name.
    """
    code = fips(name.strip())
    state = state_of(Place(name, code if is_county_code(code) else "")) or _only_state(listed)
    if state is None:
        return None
    if not is_county_code(code):
        code = code_named(name, state, allow_slips)
    return next((county for county in counties_of(state) if county.code == current_code(code)), None)


def _only_state(places: Iterable[Place]) -> State | None:
    states = set(map(state_of, places))
    return states.pop() if len(states) == 1 else None


def hidden_figures(county: Place, listed: Iterable[Observation]) -> Series:
    """Return a suppressed count for each measure and period of the `listed` figures in which the county existed."""
    hidden: dict[object, Observation] = {}
    for figure in listed:
        key = (figure.measure, figure.start, figure.end)
        is_partial = figure.status == "partial"
        if key in hidden and not is_partial:
            continue
        hidden[key] = Observation(
            place=county.name,
            place_code=county.code,
            start=figure.start,
            end=figure.end,
            measure=figure.measure,
            value=None,
            low=0.0,
            high=None if is_partial else LARGEST_SUPPRESSED,  # A part of a period sets no limit on the whole.
            status="partial" if is_partial else "suppressed",
        )
    return [figure for figure in hidden.values() if is_in_use(county.code, figure.start.year, figure.end.year)]


def absence_notice(county: Place) -> Notice:
    return Notice(
        _ABSENT_COUNTY,
        f"{county.name} has no row in this export, which leaves out counts under 10. So each of its counts is taken "
        "to be from 0 to 9, which is wrong if rows were deleted from the file.",
    )


def lacks_a_scale(data: Dataset) -> bool:
    """Return whether all that is known of a place is that an export leaves it out, without even its population."""
    if not any(warning.code == _ABSENT_COUNTY for warning in data.warnings):
        return False
    return not any(figure.value is not None or figure.low or figure.population for figure in data.observations)


def refuse_without_a_scale(data: Dataset) -> None:
    """Raise an InputError that asks for the population, if the place's deaths cannot be estimated without it."""
    if lacks_a_scale(data):
        raise InputError(
            f"{data.observations[0].place} is left out because each of its counts is under 10, so the export gives "
            "neither its counts nor its population. Give its population, and its deaths can be estimated.",
            options={"population": "N"},
        )
