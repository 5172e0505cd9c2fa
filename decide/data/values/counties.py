"""Each state's counties and their outlines: the Census Bureau's of 2009, from bokeh-sampledata, with later changes."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from typing import Any

import numpy as np

from decide.core import Array
from decide.data.values.places import Place, State, short_name, spelling_key

ASSUMED_POPULATION = 11_000
"""In 2017, the median of the counties that WONDER's national export for 2018 to 2023 leaves out."""

_NEW_CODES = {"02270": "02158", "46113": "46102"}
_NEW_NAMES = {
    "02158": "Kusilvak Census Area",
    "02195": "Petersburg Borough",
    "02230": "Skagway Municipality",
    "46102": "Oglala Lakota County",
}
_ABOLISHED = {
    "02201": "Prince of Wales-Outer Ketchikan Census Area",
    "02232": "Skagway-Hoonah-Angoon Census Area",
    "02280": "Wrangell-Petersburg Census Area",
    "51515": "Bedford city",
    "51560": "Clifton Forge city",
}

# CDC still reports on the areas that these replaced, so either may be in a file.
_CONNECTICUT_REGIONS = {
    "09110": "Capitol Planning Region",
    "09120": "Greater Bridgeport Planning Region",
    "09130": "Lower Connecticut River Valley Planning Region",
    "09140": "Naugatuck Valley Planning Region",
    "09150": "Northeastern Connecticut Planning Region",
    "09160": "Northwest Hills Planning Region",
    "09170": "South Central Connecticut Planning Region",
    "09180": "Southeastern Connecticut Planning Region",
    "09190": "Western Connecticut Planning Region",
}
_PARTS_OF_VALDEZ_CORDOVA = {"02063": "Chugach Census Area", "02066": "Copper River Census Area"}
_NEWER_AREAS = _CONNECTICUT_REGIONS | _PARTS_OF_VALDEZ_CORDOVA

_CONNECTICUT_COUNTIES = ("09001", "09003", "09005", "09007", "09009", "09011", "09013", "09015")
_VALDEZ_CORDOVA = "02261"
_SUCCESSORS = {
    **dict.fromkeys(_CONNECTICUT_COUNTIES, tuple(_CONNECTICUT_REGIONS)),
    _VALDEZ_CORDOVA: tuple(_PARTS_OF_VALDEZ_CORDOVA),
}

# The years in which we trust a county's absence from an export, where those are not all the years since 1999.
# Alaska's 2014 is from WONDER's own footnotes. The other years are assumed, and are meant to err toward refusing.
_FIRST_YEAR_OF_MOST = 1999
_FIRST_YEARS = {"08014": 2003, **dict.fromkeys(("02105", "02195", "02198", "02230", "02275"), 2014)}
_LAST_YEARS = {_VALDEZ_CORDOVA: 2018, **dict.fromkeys(_CONNECTICUT_COUNTIES, 2021)}

_LIKENESS = 0.85
_WEST_OF_NIIHAU = -161  # Honolulu County also has atolls that lie a thousand miles further out.
_POINTS_ACROSS = 500
_SMALLEST_ISLAND = 1e-5  # As a share of the state's area.


def current_code(code: str) -> str:
    """Return the code that a county has today, given either that code or a former one."""
    return _NEW_CODES.get(code, code)


def is_abolished(code: str) -> bool:
    return code in _ABOLISHED


def is_in_use(code: str, first_year: int, last_year: int) -> bool:
    """Return whether deaths can be taken to be counted under a county's code in all of these years."""
    had_begun = first_year >= _FIRST_YEARS.get(code, _FIRST_YEAR_OF_MOST)
    return had_begun and last_year <= _LAST_YEARS.get(code, last_year)


def successors(code: str) -> tuple[str, ...]:
    """Return the codes of the newer areas that cover a county's ground, if any do."""
    return _SUCCESSORS.get(code, ())


@cache
def _records(state: State) -> dict[str, Any]:
    """Return the Census Bureau's record of each county, by its current code."""
    from bokeh_sampledata.us_counties import records

    return {current_code(record["fips"]): record for record in records(state=state.abbreviation)}


def _name_in(record: Any) -> str:
    name: str = record["detailed_name"]
    return name.rpartition(",")[0]


def _as_places(names_by_code: dict[str, str], state: State) -> list[Place]:
    codes = sorted(code for code in names_by_code if code.startswith(state.code))
    return [Place(f"{names_by_code[code]}, {state.abbreviation}", code) for code in codes]


@cache
def counties_of(state: State) -> list[Place]:
    """Return a state's counties as CDC reports deaths for them, in the order of their codes."""
    names = {code: _name_in(record) for code, record in _records(state).items()}
    counties = _as_places(names | _NEW_NAMES, state)
    return [county for county in counties if not is_abolished(county.code)]


def counties_lacking(state: State, codes: Iterable[str]) -> list[Place]:
    """Return those of a state's counties whose ground none of these codes covers."""
    held = set(map(current_code, codes))
    unlisted = [county for county in counties_of(state) if county.code not in held]
    return [county for county in unlisted if held.isdisjoint(successors(county.code))]


def _key(name: str) -> str:
    return spelling_key(name).own.replace(" ", "")


@cache
def _codes_by_name(state: State) -> dict[str, str]:
    """Return the code for each name, past or present. A bare "Richmond" means the county, if there is also a city."""
    former = {record["fips"]: _name_in(record) for record in _records(state).values()}
    places = _as_places(former | _ABOLISHED | _NEWER_AREAS, state) + counties_of(state)

    by_short_name = {short_name(place.name).replace(" ", ""): place.code for place in places}
    by_full_name = {_key(place.name): place.code for place in places}
    return by_short_name | by_full_name


def code_named(name: str, state: State, allow_slips: bool = False) -> str:
    """Return the code of a state's county.

    Args:
        name: The county's name, with or without its state or a word such as "County".
        state: The state to look in.
        allow_slips: Whether to take a misspelled name, if just one county's is close to it.

    Returns:
        The code, or "" if the state has no such county.
    """
    codes = _codes_by_name(state)
    key = _key(name)
    for spelling in (key, key.removesuffix("county").removesuffix("parish")):
        if spelling in codes:
            return codes[spelling]

    if name.lower().startswith("city of "):
        return codes.get(f"{key.removeprefix('cityof')}city", "")
    if not allow_slips:
        return ""

    close = {codes[spelling] for spelling in get_close_matches(key, codes, n=2, cutoff=_LIKENESS)}
    return close.pop() if len(close) == 1 else ""


def outlines(state: State) -> dict[str, list[Array]]:
    """Return each county's rings of longitude and latitude by its current code, with the detail a page can show."""
    import shapely

    shapes = {code: shapely.transform(record["geometry"], _unwrapped) for code, record in _records(state).items()}
    state_area = sum(shape.area for shape in shapes.values())
    tolerance = state_area**0.5 / _POINTS_ACROSS

    rings = {}
    for code, shape in shapes.items():
        largest, *islands = sorted(shapely.get_parts(shape), key=lambda part: -part.area)
        parts = [largest] + [island for island in islands if island.area > _SMALLEST_ISLAND * state_area]
        if state.abbreviation == "HI":
            parts = [part for part in parts if _western_edge(part) > _WEST_OF_NIIHAU]
        rings[code] = [np.array(part.simplify(tolerance).exterior.coords) for part in parts]
    return rings


def _western_edge(polygon: Any) -> float:
    west, _south, _east, _north = polygon.bounds
    return float(west)


def _unwrapped(points: Array) -> Array:
    """Return points with eastern longitudes counted westward, because the Aleutians cross the 180th meridian."""
    longitudes = points[:, :1]
    return np.where(longitudes > 0, points - [360, 0], points)
