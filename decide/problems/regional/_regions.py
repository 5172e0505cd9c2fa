"""The regions of a state, each with draws of its deaths."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from decide.baseline import Estimate, doubts, estimates, out_of_date, summed
from decide.contract import Problem
from decide.core import Array, InputError, Notice, Observation, Run, located, say, spread_normals
from decide.data import (
    Dataset,
    Place,
    by_series,
    is_county,
    is_informative,
    is_nation,
    is_same,
    read_files,
    state_named,
    state_of,
    whole_periods,
)
from decide.problems.regional._local_figures import local_figures
from decide.problems.regional._parameters import MOST_REGIONS


class Regions(NamedTuple):
    """`deaths` is a year's, in the data's own measure, as [draw, region]. A population or a local figure may be NaN.

    The draws hold what is unsure about each region alone. `shock` is the spread of what may befall them all.
    """

    places: list[Place]
    population: Array
    deaths: Array
    shock: float
    latest: list[Observation | None]
    measure: str
    year: int
    local: dict[str, Array]
    notices: list[Notice]
    hashes: dict[str, str]


def read_regions(problem: Problem, draws: int, run: Run) -> Regions:
    """A population in the planner's table of regions replaces the data's."""
    settings = problem.settings
    for name, example in (("data", '"deaths-by-county.txt"'), ("budget", "30_000_000")):
        if not settings[name]:
            raise InputError(f"this is needed. Write {name} = {example} under [decision].", where=f"decision.{name}")
    sources = problem.given.found(settings["data"])
    data = _of_state(partial(read_files, sources, run), problem.place)
    with located(say.listing(str(each.path) for each in sources)):
        measure, rows = _deaths(data, settings["through"])
        places = _places(rows)
    _refuse_one_of_them(problem.place, places)
    local = local_figures(problem.given.found(settings["regions"]), places)
    stated = {place: x for place, x in zip(places, local.figures["population"].tolist(), strict=True) if x > 0}
    found = estimates(data._replace(observations=tuple(rows)), measure, settings["through"], stated)
    found = {place: each for place, each in found.items() if not each.ceased}
    whole = summed(found.values()).level
    year = Counter(each.level.year for each in found.values()).most_common(1)[0][0] - 1
    years = whole.years_of_change(settings["plan_year"])
    known = [found.get(place) for place in places]
    mean = np.array([each.level.deaths if each else 0.0 for each in known])
    spread = np.sqrt([each.level.spread**2 + each.level.drift**2 * years if each else 0.0 for each in known])
    multiples = np.exp(spread * spread_normals(run.random("regions"), draws, len(places)))
    last = [each.figures[-1] if each and each.figures else None for each in known]
    notices = [each for each in data.warnings if each.code != "rolling-totals"]
    notices += [*doubts(found.values()), *out_of_date(year, settings["plan_year"]), *_gaps(places, found, year)]
    return Regions(
        places=places,
        population=np.array([each.population if each else 0 for each in known], dtype=float),
        deaths=mean * multiples / multiples.mean(axis=0),
        shock=whole.shock * years**0.5,
        latest=[each if each and each.end.year >= year else None for each in last],
        measure=measure,
        year=year,
        local=local.figures,
        notices=notices + local.notices,
        hashes={**data.hashes, **local.hashes},
    )


def _of_state(read_place: Callable[[str | None], Dataset], place: str) -> Dataset:
    """The regions of the state that `place` names, or else all that the files have."""
    if not (state := state_named(place)):
        return read_place(None)
    try:
        own = read_place(place)
    except InputError:  # A state's own file may not say which state its counties are in.
        own = read_place(None)
        if any(state_of(Place(*each[:2])) or state_named(each.place) for each in own.observations):
            raise
    if len({each.place for each in own.observations}) > 1:
        return own
    # The file has a row for the state itself; its counties, if any, are the other rows.
    data = read_place(None)
    inside = (o for o in data.observations if not state_named(o.place) and state_of(Place(*o[:2])) in (None, state))
    return data._replace(observations=tuple(inside) or own.observations)


def _deaths(data: Dataset, through: int | None) -> tuple[str, list[Observation]]:
    """The measure to plan on, and its figures for the regions."""
    held = Counter(each.measure for each in data.observations)
    usable = [name for name in ("opioid_deaths", "overdose_deaths") if held[name] * 2 > held["overdose_deaths"]]
    if not usable:
        raise InputError(f"the data count {say.listing(held)}. This needs opioid_deaths or overdose_deaths by region.")
    rows = [o for o in data.observations if o.measure == usable[0] and o.end.year <= (through or 9999)]
    rows = [each for each in rows if not is_nation(Place(*each[:2]))]
    if any(state_of(Place(*each[:2])) for each in rows):  # A state's row would count its counties twice.
        rows = [each for each in rows if state_of(Place(*each[:2])) or not state_named(each.place)]
    return usable[0], rows


def _places(rows: list[Observation]) -> list[Place]:
    places = sorted({Place(*each[:2]) for each in rows})
    count = len(places) * any(is_informative(each) for series in by_series(rows) for each in whole_periods(series))
    if not 2 <= count <= MOST_REGIONS:
        raise InputError(
            f"the data have whole years of deaths for {count:,} regions, and from 2 to {MOST_REGIONS:,} are needed. "
            "Get deaths by county and year; for one place, use scale-up."
        )
    return places


def _refuse_one_of_them(name: str, places: list[Place]) -> None:
    counties = sum(bool(state_of(place) or is_county(place.name)) for place in places)
    is_one = any(is_same(name, place.name) or name == place.code for place in places)
    if not state_named(name) and (is_one or (is_county(name) and counties > 1)):
        raise InputError(
            f"{name} is one place, but this plan divides money among all {len(places):,} in the data. Name their "
            f"state, or plan for {name} from the data file itself.",
            where="place",
        )


def _gaps(places: list[Place], found: Mapping[Place, Estimate], year: int) -> Iterator[Notice]:
    late = [place for place, each in found.items() if not each.figures or each.figures[-1].end.year < year]
    for chosen, outcome in (
        ([place for place in places if place not in found], "no deaths are counted in them"),
        (late, "their deaths are estimated from the rest of the data"),
    ):
        if chosen:
            named = "; ".join(f"{place.name} ({place.code})".removesuffix(" ()") for place in chosen)
            yield Notice("unmatched-region", f"These regions have no figures for {year}, so {outcome}: {named}.")
