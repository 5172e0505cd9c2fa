"""Reading data files: recognizing each, picking the place, and combining several."""

import gc
import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from decide.core import InputError, Notice, Observation, Run, Source, located, say, suggest
from decide.data import _nsduh, _phac, _vsrr, _wonder
from decide.data._checks import named, summary, warnings_about
from decide.data._data import Dataset
from decide.data._general import read_general
from decide.data._places import Place, find, identity, kin_of
from decide.data._reading import Reading
from decide.data._sheets import SIZE_LIMIT, Sheet, sheets_of
from decide.data._sums import Series, annual
from decide.files import read_bytes

_PUBLISHERS: tuple[tuple[Callable[[Sheet], int | None], Callable[[Sheet, int, Mapping[str, Any]], Reading]], ...] = (
    (_wonder.header_row, _wonder.read_wonder),
    (_vsrr.header_row, _vsrr.read_vsrr),
    (_phac.header_row, _phac.read_phac),
    (_nsduh.header_row, _nsduh.read_nsduh),
)
_FIRMEST_FIRST = ("observed", "provisional", "suppressed", "partial", "missing")


def read_files(sources: Sequence[Source], run: Run, place: str | None = None, in_years: bool = False) -> Dataset:
    """A run parses each file only once, however many places it asks for."""
    if not sources:
        raise InputError("no data file is named. Give at least one.")
    series, notices, counted, hashes = [], [], dict[str, str](), {}
    peers: list[Series] = []
    underreported: set[Observation] = set()
    for source in sources:
        with located(source.path), _collector_paused():
            key = repr((source.path.absolute(), source.options))
            reading, hashes[source.path.name] = run.once(key, partial(_read_file, source, run))
            observations = _of_place(reading.observations, place)
        peers.append(_peers(reading.observations, observations) if place else [])
        underreported |= reading.underreported
        places = {each.place for each in observations}
        about = [notice for name, notice in reading.about.items() if name in places]
        own = [*reading.notices, *_briefly(about), *warnings_about(observations)]
        own += [each.notice for each in reading.caveats if each.concerns(observations)]
        notices += [Notice(code, f"{source.path.name}: {message}") for code, message in own]
        counted = {**{each.measure: reading.counted.get(each.measure, "") for each in observations}, **counted}
        series.append(observations)
    names = [source.path.name for source in sources]
    if len(series) > 1:
        # A year in one file is also checked against the sum of its months in another.
        in_whole_years = _combined(list(map(annual, series)), names, bool(place))[1]
        conflicts = _combined(series, names, bool(place))[1] | in_whole_years
        advice = "A final figure is used before a provisional one, and otherwise the file given first."
        notices += summary("conflict", "The files disagree", list(conflicts), advice)
    observations = _combined(list(map(annual, series)) if in_years else series, names, bool(place))[0]
    observations.sort(key=lambda o: (o.place, o.place_code, o.measure, o.start, o.end))
    return Dataset(
        tuple(observations),
        tuple(notices),
        counted,
        hashes,
        tuple(_combined(peers, names, False)[0]),
        frozenset(underreported),
    )


def _read_file(source: Source, run: Run) -> tuple[Reading, str]:
    content = read_bytes(source.path, SIZE_LIMIT)
    return _read(sheets_of(content, run), source.options), hashlib.sha256(content).hexdigest()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of small objects and no cycles. Collecting meanwhile would double the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _read(sheets: list[Sheet], options: Mapping[str, Any]) -> Reading:
    if "sheet" in options and sheets and sheets[0].name:
        names = [sheet.name for sheet in sheets]
        sheets = [sheet for sheet in sheets if sheet.name.casefold() == options["sheet"].casefold()]
        if not sheets:
            raise InputError(f'there is no sheet "{options["sheet"]}". {suggest(options["sheet"], names)}')
    readings, errors = {}, []
    for sheet in sheets:
        try:
            readings[sheet.name] = _read_sheet(sheet, options)
        except InputError as error:
            errors.append((len(sheet.rows), error))
    if len(readings) > 1:
        message = f'{len(readings)} sheets hold tables: {say.listing(readings)}. Choose one, as in sheet = "NAME".'
        raise InputError(message, options={"sheet": "NAME"})
    if not readings:
        raise max(errors, key=lambda pair: pair[0])[1] if errors else InputError("the file holds no table.")
    name, reading = readings.popitem()
    if errors:
        reading.warn("sheet-chosen", f'Only the sheet "{name}" could be read as a table. Name another to read that.')
    return reading


def _read_sheet(sheet: Sheet, options: Mapping[str, Any]) -> Reading:
    publisher = next(((top, read) for find_top, read in _PUBLISHERS if (top := find_top(sheet)) is not None), None)
    reading = publisher[1](sheet, publisher[0], options) if publisher else read_general(sheet, options)
    if publisher:
        if ignored := [name for name in ("columns", "where") if name in options]:
            reading.warn("unused-setting", f"This is a publisher's own layout, so {say.listing(ignored)} is ignored.")
        reading.observations = _without_repeats(reading.observations)
    if not reading.observations:
        raise InputError("the table has no figures. Fill it in, or check the options that select its rows.")
    if wanted := options.get("measure"):
        held = dict.fromkeys(each.measure for each in reading.observations)
        if wanted not in held:
            remedy = "Leave out the measure, or get another file."
            raise InputError(f"the file counts {say.listing(held)}, not {wanted}. {remedy}")
        reading.observations = [each for each in reading.observations if each.measure == wanted]
    return reading


def _without_repeats(observations: Series) -> Series:
    found: dict[tuple[object, ...], Observation] = {}
    for each in observations:
        if each.value is not None and each.value < 0:
            fault = "is negative, which no count is"
            raise InputError(f"{named(each)} for {each.period} {fault}. Download the file again.")
        first = found.setdefault((each.place, each.place_code, each.start, each.end, each.measure), each)
        if first is not each and first != each:
            raise InputError(f"{named(each)} for {each.period} is given twice, differently. Download the file again.")
    return list(found.values())


def _of_place(observations: Series, place: str | None) -> Series:
    if not place:
        return observations
    places = {Place(each.place, each.place_code) for each in observations}
    if places == {Place("", "")}:
        return [each._replace(place=place) for each in observations]
    chosen = set(find(place, places))
    return [each for each in observations if (each.place, each.place_code) in chosen]


def _briefly(about: list[Notice]) -> list[Notice]:
    """Of many places' warnings with one code, the first, with a count of the others."""
    found = []
    for code in dict.fromkeys(each.code for each in about):
        first, *rest = (each for each in about if each.code == code)
        found += (
            [first, *rest]
            if len(rest) < 3
            else [Notice(code, (f"{first.message} So too for {len(rest)} more places."))]
        )
    return found


def _peers(everything: Series, chosen: Series) -> Series:
    places = {Place(*each[:2]) for each in chosen}
    kin = {kin_of(place) for place in places}
    others = {place for place in {Place(*o[:2]) for o in everything} - places if place.name and kin_of(place) in kin}
    return [each for each in everything if each[:2] in others and each.measure.endswith("_deaths")]


def _combined(series: list[Series], names: list[str], one_place: bool) -> tuple[Series, dict[str, None]]:
    """One figure for each place, period and measure, and a description of each disagreement."""
    if len(series) == 1:
        return list(series[0]), {}
    places = [{Place(each.place, each.place_code) for each in part} for part in series]
    one_place = one_place and all(len(each) == 1 for each in places)
    spelling: dict[str, Place] = {}
    for place in sorted((place for each in places for place in each), key=lambda p: (not p.code, -len(p.name), p)):
        spelling.setdefault("" if one_place else identity(place), place)
    found: dict[tuple[object, ...], tuple[Observation, str]] = {}
    conflicts: dict[str, None] = {}
    for part, name in zip(series, names, strict=True):
        for raw in part:
            place = spelling["" if one_place else identity(Place(raw.place, raw.place_code))]
            each = raw._replace(place=place.name, place_code=place.code)
            key = (place, each.start, each.end, each.measure)
            first, first_name = found.setdefault(key, (each, name))
            if _disagree(first, each):
                both = f"{_shown(first)} in {first_name} and {_shown(each)} in {name}"
                conflicts[f"{named(each)}, {each.period}, is {both}"] = None
            if _FIRMEST_FIRST.index(each.status) < _FIRMEST_FIRST.index(first.status):
                found[key] = (each._replace(population=each.population or first.population), name)
    return [each for each, _ in found.values()], conflicts


def _range(each: Observation) -> tuple[float, float]:
    if each.value is not None and each.status != "partial":
        return each.value, each.value
    return each.value or each.low or 0.0, float("inf") if each.high is None else each.high


def _disagree(first: Observation, second: Observation) -> bool:
    (a, b), (c, d) = _range(first), _range(second)
    return b < c or d < a


def _shown(each: Observation) -> str:
    return each.status if each.value is None else f"{each.value:,.10g}"
