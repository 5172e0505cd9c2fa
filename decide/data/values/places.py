"""Places as people write them: telling what kind a place is, and finding one by name, abbreviation or code.

Names are compared in their plain form: in lower case, without accents or punctuation, and with "Saint" as "st".
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple

from decide.core import InputError, Observation, say


class State(NamedTuple):
    code: str
    abbreviation: str
    name: str


class Place(NamedTuple):
    """A place as a file gives it. Either its name or its code may be empty."""

    name: str
    code: str


NOWHERE = Place("", "")
"""The place of figures whose file names none."""

# FIPS code, postal abbreviation and name.
_STATE_LIST = """01 AL Alabama; 02 AK Alaska; 04 AZ Arizona; 05 AR Arkansas; 06 CA California; 08 CO Colorado;
09 CT Connecticut; 10 DE Delaware; 11 DC District of Columbia; 12 FL Florida; 13 GA Georgia; 15 HI Hawaii; 16 ID Idaho;
17 IL Illinois; 18 IN Indiana; 19 IA Iowa; 20 KS Kansas; 21 KY Kentucky; 22 LA Louisiana; 23 ME Maine; 24 MD Maryland;
25 MA Massachusetts; 26 MI Michigan; 27 MN Minnesota; 28 MS Mississippi; 29 MO Missouri; 30 MT Montana; 31 NE Nebraska;
32 NV Nevada; 33 NH New Hampshire; 34 NJ New Jersey; 35 NM New Mexico; 36 NY New York; 37 NC North Carolina;
38 ND North Dakota; 39 OH Ohio; 40 OK Oklahoma; 41 OR Oregon; 42 PA Pennsylvania; 44 RI Rhode Island;
45 SC South Carolina; 46 SD South Dakota; 47 TN Tennessee; 48 TX Texas; 49 UT Utah; 50 VT Vermont; 51 VA Virginia;
53 WA Washington; 54 WV West Virginia; 55 WI Wisconsin; 56 WY Wyoming; 72 PR Puerto Rico"""
STATES = [State(*entry.split(maxsplit=2)) for entry in _STATE_LIST.split(";")]
PROVINCES = {
    "AB": "Alberta",
    "BC": "British Columbia",
    "MB": "Manitoba",
    "NB": "New Brunswick",
    "NL": "Newfoundland and Labrador",
    "NS": "Nova Scotia",
    "NT": "Northwest Territories",
    "NU": "Nunavut",
    "ON": "Ontario",
    "PE": "Prince Edward Island",
    "QC": "Quebec",
    "SK": "Saskatchewan",
    "YT": "Yukon",
}
NATION = "United States"

_STATE_BY_KEY = {
    **{state.code: state for state in STATES},
    **{state.abbreviation.lower(): state for state in STATES},
    **{state.name.lower(): state for state in STATES},
}
_ABBREVIATED = {**PROVINCES, "US": NATION, "USA": NATION, "U S": NATION, "NYC": "New York City", "YC": "New York City"}
_NAMES_OF_THE_WHOLE = (NATION.lower(), "canada", "all", "total", "overall")

_ANY_SUFFIX = re.compile(" (county|parish|city and borough|borough|census area|municipality|planning region|city|co)$")
_OPTIONAL_SUFFIX = re.compile(" (county|co|parish)$")
_COUNTY_SUFFIX = re.compile(r"\w (county|parish|borough|census area|planning region)$")
_SCIENTIFIC = re.compile(r"(?P<whole>\d)[.,](?P<decimals>\d+)[eE]\+0?(?P<exponent>\d)")
_NUMBER_FORMATTING = re.compile(r"[.,]0{1,2}$|(?<=\d)[ ,.'](?=\d{3})")

_COUNTY_CODE_LENGTH = 5
_LIKENESS = 0.75


def place_of(figure: Observation) -> Place:
    return Place(figure.place, figure.place_code)


def places_in(observations: Iterable[Observation]) -> set[Place]:
    pairs = {(figure.place, figure.place_code) for figure in observations}
    return set(starmap(Place, pairs))


def figures_for(places: Collection[Place], observations: Iterable[Observation]) -> list[Observation]:
    """Return those of the observations that belong to these places."""
    return [figure for figure in observations if (figure.place, figure.place_code) in places]


def moved_to(place: Place, figure: Observation) -> Observation:
    return figure._replace(place=place.name, place_code=place.code)


def plain_code(code: str) -> str:
    """Return the digits of a code that a spreadsheet has treated as a number, such as 24,510 or 2.4510E+04."""
    if scientific := _SCIENTIFIC.fullmatch(code):
        exponent = int(scientific["exponent"])
        if len(scientific["decimals"]) >= exponent:
            return scientific["whole"] + scientific["decimals"][:exponent]

    unquoted = code.lstrip("'=").strip('"')
    return _NUMBER_FORMATTING.sub("", unquoted)


@lru_cache(maxsize=16_384)
def fips(code: str) -> str:
    """Return a state's or county's code, with the leading zero that a spreadsheet drops."""
    code = plain_code(code)
    has_lost_a_zero = code.isdigit() and len(code) in (1, 4)
    return code.zfill(len(code) + 1) if has_lost_a_zero else code


def is_county_code(code: str) -> bool:
    return len(code) == _COUNTY_CODE_LENGTH and code.isdigit()


def _plain(name: str) -> str:
    decomposed = unicodedata.normalize("NFKD", name.casefold())
    letters = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    without_apostrophes = re.sub("['\u2019]", "", letters)
    words = re.findall(r"\w+", without_apostrophes)
    return " ".join("st" if word == "saint" else word for word in words)


@lru_cache(maxsize=16_384)
def state_named(name: str) -> State | None:
    """Return the state with this name, abbreviation or code, or None."""
    key = _plain(name).removeprefix("state of ")
    if key.isdigit():
        return _STATE_BY_KEY.get(key.zfill(2))
    return _STATE_BY_KEY.get(key.removesuffix(" state"))


def state_or_named(name: str) -> Place:
    """Return a state under its full name and code, or any other place as it is written."""
    state = state_named(name)
    return Place(state.name, state.code) if state else Place(name, "")


def county_in(name: str, state: str, code: str = "") -> Place:
    """Return a county as a place, with its state's abbreviation after its name."""
    known = state_named(state)
    if known and "," not in name:
        name = f"{name}, {known.abbreviation}"
    return Place(name, fips(code))


class SplitName(NamedTuple):
    """A plain name without its state, and the state that was written after it, if one was."""

    own: str
    state: State | None


@lru_cache(maxsize=16_384)
def _split(name: str) -> SplitName:
    plain = _plain(name)
    if state_named(plain):
        return SplitName(plain, None)

    words = plain.split()
    for length in (3, 2, 1):  # The longest first, so that West Virginia is not taken for Virginia.
        ending = " ".join(words[-length:])
        if len(words) > length and ending in _STATE_BY_KEY and not ending.isdigit():
            return SplitName(" ".join(words[:-length]), _STATE_BY_KEY[ending])
    return SplitName(plain, None)


def _without_suffix(plain: str) -> str:
    return _ANY_SUFFIX.sub("", plain)


def short_name(name: str) -> str:
    """Return a name in its plain form, without its state or a word such as "County"."""
    return _without_suffix(_split(name).own)


def spelling_key(name: str) -> SplitName:
    """Return a key that "St. Mary's County" and "SAINT MARYS" share.

    A county does not share it with the city or the state that it is named after.
    """
    split = _split(name)
    bare = _OPTIONAL_SUFFIX.sub("", split.own)
    return split if state_named(bare) else SplitName(bare, split.state)


@lru_cache(maxsize=16_384)
def identity(place: Place) -> str:
    """Return a key that is the same for one place, however two files spell it."""
    if is_county_code(place.code):
        return place.code
    if state := state_named(place.name):
        return _plain(state.name)

    plain = _plain(place.name)
    written_out = _ABBREVIATED.get(plain.upper())
    return _plain(written_out) if written_out else plain


def identity_of_name(name: str) -> str:
    return identity(Place(name, ""))


def state_of(place: Place) -> State | None:
    """Return the state that a county lies in, from its name or its code, or None."""
    if state := _split(place.name).state:
        return state
    return _STATE_BY_KEY.get(place.code[:2]) if len(place.code) == _COUNTY_CODE_LENGTH else None


def is_nation(place: Place) -> bool:
    """Return whether a place is a whole country, or a row such as "Total"."""
    return identity(place) in _NAMES_OF_THE_WHOLE


def is_state_or_province(name: str) -> bool:
    return state_named(name) is not None or name in PROVINCES.values()


def is_county(name: str) -> bool:
    """Return whether this is plainly the name of a county or its like."""
    return _COUNTY_SUFFIX.search(_split(name).own) is not None


def kin_of(place: Place) -> str:
    """Return a key shared by places whose deaths move together: a state's counties, the states, or all the others."""
    if state := state_of(place):
        return state.code
    if is_nation(place):
        return "nation"
    return "states" if is_state_or_province(place.name) else ""


def find(query: str, places: Collection[Place]) -> list[Place]:
    """Return the place that a name or a code means.

    Args:
        query: A name, an abbreviation or a code, as the user wrote it.
        places: The places to choose from.

    Returns:
        The one place meant, in each of its spellings. For a state in a file of counties, all its counties.

    Raises:
        InputError: No place fits, or several do.
    """
    found = _by_code_or_full_name(query, places)
    if not found and (counties := _counties_in(query, places)):
        return counties

    found = found or _by_short_name(query, places)
    if not found:
        raise no_such_place(query, offer_nearest(query, places))
    if len(set(map(identity, found))) > 1:
        choices = sorted(f"{place.name} ({place.code})" if place.code else place.name for place in found)
        raise InputError(f'"{query}" could be {say.some(choices, 12, "or")}. Give the full name or the code.')
    return found


def is_among(query: str, places: Collection[Place]) -> bool:
    """Return whether a name or a code fits any of these places."""
    return bool(_by_code_or_full_name(query, places) or _counties_in(query, places) or _by_short_name(query, places))


def no_such_place(query: str, advice: str) -> InputError:
    return InputError(f'there is no place "{query}" here. {advice}')


def _by_code_or_full_name(query: str, places: Collection[Place]) -> list[Place]:
    code = query.strip()
    if code.isdigit():
        coded = [place for place in places if place.code and place.code.lstrip("0") == code.lstrip("0")]
        if coded:
            return coded

    wanted = identity_of_name(query)
    return [place for place in places if identity_of_name(place.name) == wanted]


def _counties_in(query: str, places: Collection[Place]) -> list[Place]:
    state = state_named(query)
    return [place for place in places if state_of(place) == state] if state else []


def _by_short_name(query: str, places: Collection[Place]) -> list[Place]:
    """Return the places that match when a state, or a word such as "County", is lacking on either side."""
    split = _split(query)
    found = _named_within(split, places)
    if not found and split.state:  # What looked like a state may be part of the name, as in Port Washington.
        return _named_within(SplitName(_plain(query), None), places)
    return found


def _named_within(wanted: SplitName, places: Collection[Place]) -> list[Place]:
    as_full = []  # The places whose name is at least as full as the one wanted.
    shorter = []
    for place in places:
        state = state_of(place)
        if wanted.state and state and state != wanted.state:
            continue
        own = _split(place.name).own
        if wanted.own in (own, _without_suffix(own)):
            as_full.append(place)
        elif _without_suffix(wanted.own) == own and (state or not state_named(own)):  # Ohio County is not Ohio.
            shorter.append(place)
    return as_full or shorter


def offer_nearest(query: str, places: Collection[Place]) -> str:
    """Return a sentence that offers the places or states with the nearest name, or else lists some of the places."""
    names_by_key: dict[str, list[str]] = defaultdict(list)
    for place in sorted(places):
        for key in {_plain(place.name), _split(place.name).own, short_name(place.name)}:
            names_by_key[key].append(place.name)
        if state := state_of(place):
            namesakes = names_by_key[_plain(state.name)]
            if state.name not in namesakes:
                namesakes.append(state.name)

    for spelling in (_plain(query), short_name(query)):
        if close := get_close_matches(spelling, names_by_key, n=1, cutoff=_LIKENESS):
            names = names_by_key[close[0]]
            return f"Did you mean {say.listing(names[:4], 'or')}?"

    every_name = sorted({place.name for place in places})
    return f"It has {say.some(every_name, 5)}."


def is_same(name: str, other: str) -> bool:
    """Return whether two names can be those of one place."""
    state = state_named(name)
    other_state = state_named(other)
    if state and other_state:
        return state == other_state
    if (state and is_county(other)) or (other_state and is_county(name)):
        return False

    places = [Place(other, "")]
    return bool(_by_code_or_full_name(name, places) or _by_short_name(name, places))


def fuller_name(given: str, in_the_data: str) -> str:
    """Return the data's spelling, unless it only lacks a state or a word such as "County" that the given one has."""
    says_more = _details_in(given) > _details_in(in_the_data)
    return given if says_more and is_same(given, in_the_data) else in_the_data


def _details_in(name: str) -> set[str]:
    details = set()
    if is_county(name):
        details.add("county")
    if state := _split(name).state:
        details.add(state.name)
    return details


def refuse_other_place(name: str, in_the_data: str) -> None:
    """Raise an InputError if one county's or state's figures would go under the name of another."""
    are_both_clear = all(is_county(either) or state_named(either) for either in (name, in_the_data))
    if are_both_clear and not is_same(name, in_the_data):
        raise InputError(
            f"the data are those of {in_the_data}, so the results cannot go under the name {name}. "
            "Calibrate to that place's own data.",
            where="place",
            options={"place": "NAME"},
        )
