"""The figures of one file for the place that was asked for, made ready to use."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from decide.core import InputError, Notice, Observation, say
from decide.data.checks.sense import refuse_too_many
from decide.data.checks.series import warnings_about
from decide.data.values.absence import absence_notice, county_meant, hidden_figures
from decide.data.values.caveats import ABSENT_ROWS
from decide.data.values.counties import code_named, current_code, successors
from decide.data.values.numbers import LARGEST_SUPPRESSED
from decide.data.values.places import (
    NOWHERE,
    Place,
    State,
    figures_for,
    find,
    identity_of_name,
    is_among,
    is_same,
    is_state_or_province,
    kin_of,
    no_such_place,
    offer_nearest,
    places_in,
    state_named,
    state_of,
)
from decide.data.values.rates import as_counts
from decide.data.values.reading import Reading
from decide.data.values.sums import Series, by_series, is_calendar_year

_MOST_PLACES_NAMED = 3
_WHY_A_COUNTY_IS_ABSENT = (
    "This export leaves out small counts, but that may not be why {county} has no row. Run the query again for its "
    "state, grouped by County and Year only, with Show Zero Values and Show Suppressed Values checked."
)


class Selection(NamedTuple):
    """A place's figures and warnings. `peers` has the deaths of other places like it, such as its state's counties."""

    observations: Series
    peers: Series
    notices: list[Notice]


def select(
    reading: Reading, place: str | None, options: Mapping[str, Any], exact: bool, as_one_place: bool
) -> Selection:
    """Return what a file says about a place.

    Args:
        reading: The file's figures for all its places.
        place: The name or code that was asked for. With None, all are taken, unless the file was fetched for one.
        options: The file's reading options.
        exact: Unless this is true, small counts made from a row for each death become ranges, so no result shows them.
        as_one_place: Whether several places will be added up, so that the option `population` is that of them all.

    Raises:
        InputError: The place is not in the file, or its figures cannot be used.
    """
    place = place or reading.place
    notices = list(reading.notices)
    places = places_in(reading.observations) | reading.faults.keys()
    chosen = _chosen(place, places, reading, notices) if place else places
    _heed_faults(reading, chosen, notices)

    own = reading.observations if chosen == places else figures_for(chosen, reading.observations)
    if not chosen <= places:
        (absent,) = chosen
        own = _of_an_absent_county(absent, reading, notices)
    if place and places == {NOWHERE}:
        own = [figure._replace(place=place) for figure in own]
    if "population" in options and not (as_one_place and len(chosen) > 1):
        own = _with_population(own, chosen, float(options["population"]))
    if reading.rates:
        own = as_counts(own, reading, notices)
    if reading.undated:
        raise _undated(own, reading)
    refuse_too_many(own, reading.is_vouched_for)

    peers = _peers(reading, places - chosen, chosen)
    if reading.is_of_people and not exact:
        own = _masked(own)
        peers = _masked(peers)

    notices += _notices_about(chosen, reading)
    notices += [caveat.notice for caveat in reading.caveats if caveat.concerns(own)]
    if reading.unread:
        notices.append(Notice("not-read", f"These were not read: {'; '.join(reading.unread)}."))
    notices += warnings_about(own)
    return Selection(own, peers, notices)


def _chosen(place: str, places: set[Place], reading: Reading, notices: list[Notice]) -> set[Place]:
    """Return those of the file's places that the name stands for, or a county that it leaves out for its few deaths.

    An assumption is added to `notices`.
    """
    if places == {NOWHERE}:
        _refuse_a_part(place, reading)
        return places

    state = state_named(place)
    if state and _are_its_counties(places, state):
        message = f"The file names no state, so all its places are taken to be in {state.name}."
        notices.append(Notice("assumed-place", message))
        return places

    may_lack_counties = ABSENT_ROWS in reading.notices and any(map(state_of, places))
    if may_lack_counties and not state and not is_among(place, places):
        return _county_not_found_by_name(place, places, reading)
    return set(find(place, places))


def _county_not_found_by_name(name: str, places: set[Place], reading: Reading) -> set[Place]:
    """Return the county under the file's own name for it, or as a new place if it was left out for its few deaths."""
    county = county_meant(name, places)
    if county is None:
        raise no_such_place(name, _advice_on_the_name(name, places))

    if renamed := {place for place in places if current_code(place.code) == county.code}:
        return renamed
    is_covered = reading.coverage is not None and reading.coverage.includes(county)
    has_successors = any(place.code in successors(county.code) for place in places)
    if not is_covered or has_successors:
        raise no_such_place(name, _WHY_A_COUNTY_IS_ABSENT.format(county=county.name))
    return {county}


def _advice_on_the_name(name: str, places: set[Place]) -> str:
    if nearest := county_meant(name, places, allow_slips=True):
        return f"Did you mean {nearest.name}?"
    if older := sorted(place.name for place in places if _has_given_way_to(place, name)):
        return f"The file uses the counties that this area replaced. Name one of those, such as {older[0]}."
    return f"{offer_nearest(name, places)} For a county with too few deaths to be listed, give its full name and state."


def _has_given_way_to(county: Place, name: str) -> bool:
    """Return whether the name is that of a newer area, which covers some of the county's ground or its neighbors'."""
    state = state_of(county)
    return state is not None and bool(successors(county.code)) and code_named(name, state) in successors(county.code)


def _of_an_absent_county(county: Place, reading: Reading, notices: list[Notice]) -> Series:
    """Return the county's suppressed counts. A warning about them is added to `notices`."""
    figures = hidden_figures(county, reading.observations)
    if not figures:
        advice = "Its borders or its code have changed, so CDC may count its deaths in these years under another name."
        raise no_such_place(county.name, advice)
    notices.insert(0, absence_notice(county))
    return figures


def _refuse_a_part(place: str, reading: Reading) -> None:
    """Raise an InputError if all of a list of deaths would be counted for a town that only some of them belong to."""
    heading = reading.parts.get(place.casefold()) or reading.parts.get(identity_of_name(place))
    if heading:
        raise InputError(
            f'only some rows have {place} under "{heading}". To count those, state columns = {{ "{heading}" = '
            f'"place" }}. To count every row, give the name of the whole area, such as "{place} County".',
            options={"columns": {heading: "place"}},
        )


def _are_its_counties(places: set[Place], state: State) -> bool:
    """Return whether these are several places with no state, and none of them is this state's own row."""
    if len(places) < 2 or any(state_of(place) or is_same(state.name, place.name) for place in places):
        return False
    # A county may bear the name of a state.
    like_states = [place.name for place in places if is_state_or_province(place.name)]
    return len(like_states) < len(places) and all(code_named(name, state) for name in like_states)


def _heed_faults(reading: Reading, chosen: set[Place], notices: list[Notice]) -> None:
    """Raise the fault of a chosen place. The faults of other places only add a warning to `notices`."""
    if not reading.faults:
        return
    for place, error in reading.faults.items():
        if place in chosen:
            raise error

    names = say.some((place.name or "rows with no place" for place in reading.faults), _MOST_PLACES_NAMED)
    first = next(iter(reading.faults.values()))
    notices.append(Notice("bad-cell", f"The figures of {names} cannot be read, and are not used. First: {first}"))


def _with_population(own: Series, chosen: set[Place], population: float) -> Series:
    if len(chosen) > 1:
        raise InputError("one population cannot serve several places. Name one.", options={"place": "NAME"})
    return [figure._replace(population=population) for figure in own]


def _undated(own: Series, reading: Reading) -> InputError:
    example = next((figure for figure in own if figure.value is not None), None)
    gives = f"{example.value:,g} {example.measure} for {example.place}" if example else "counts"
    return InputError(
        f"the table gives {gives}, but not the period. {reading.undated} State the year or years that the figures "
        'cover, as in period = "YYYY" or period = "YYYY-YYYY".',
        options={"period": "YYYY-YYYY"},
    )


def _peers(reading: Reading, others: set[Place], chosen: set[Place]) -> Series:
    """Return the counts of deaths of those other places that are of the same kin as the chosen ones."""
    kin = {kin_of(place) for place in chosen}
    sound = others - reading.faults.keys()
    alike = {place for place in sound if place.name and kin_of(place) in kin}
    if not alike:
        return []
    figures = figures_for(alike, reading.observations)
    return [figure for figure in figures if figure.measure.endswith("_deaths") and figure.measure not in reading.rates]


def _masked(observations: Series) -> Series:
    """Return the observations with no way to learn a count of 1 to 9 from them."""
    kept = []
    for series in by_series(observations):
        # A part of a year, taken together with the latest 12 months that hold it, would give small counts away.
        has_latest_months = not all(map(is_calendar_year, series))
        ends_mid_year = series[-1].status == "partial"
        kept += series[:-1] if has_latest_months and ends_mid_year else series
    return [_hidden_if_small(figure) for figure in kept]


def _hidden_if_small(figure: Observation) -> Observation:
    if not figure.value or figure.value > LARGEST_SUPPRESSED:
        return figure
    if figure.status == "partial":
        return figure._replace(value=None, low=1.0)
    return figure._replace(value=None, low=1.0, high=LARGEST_SUPPRESSED, status="suppressed")


def _notices_about(chosen: set[Place], reading: Reading) -> list[Notice]:
    """Return the warnings about these places. Of many with one code, the first is given with a count of the others."""
    names = {place.name for place in chosen}
    by_code = defaultdict(list)
    for (name, code), notice in reading.about.items():
        if name in names:
            by_code[code].append(notice)

    brief = []
    for code, notices in by_code.items():
        if len(notices) <= _MOST_PLACES_NAMED:
            brief += notices
        else:
            first, *rest = notices
            brief.append(Notice(code, f"{first.message} So too for {len(rest)} more places."))
    return brief
