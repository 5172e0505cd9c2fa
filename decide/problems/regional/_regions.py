"""The regions of a state, with an estimate of each one's deaths.

A region's recent counts give a likelihood for its present level, in which a suppressed count is a range. The logs
of the regions' death rates are taken to be normal about their state's, with a mean and spread that are fitted to
all of them (empirical Bayes). So a small region borrows from the rest, and a large one hardly does.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from decide.core import _wording as say
from decide.core._decision import Notice
from decide.core._errors import InputError, located
from decide.core._observations import DRIFT, Observation
from decide.core._problem import Problem
from decide.core._ranges import spread_normals
from decide.core._run import Run
from decide.core._sources import Source
from decide.core._types import Array
from decide.data._data import Data
from decide.data._files import read_files
from decide.data._places import NATION, Place, state_named, state_of
from decide.problems.regional._local_figures import local_figures
from decide.problems.regional._parameters import MOST_REGIONS
from decide.solvers import _levels as levels

_YEARS = 5
_WHOLE = (NATION.casefold(), "canada", "us", "usa", "all")


@dataclass(frozen=True)
class Regions:
    """`deaths` is a year's, in the data's own measure, as [draw, region]. A population may be NaN."""

    places: list[Place]
    population: Array
    deaths: Array
    latest: list[Observation | None]
    measure: str
    year: int
    notices: list[Notice]
    hashes: dict[str, str]


def read_regions(problem: Problem, tables: list[Source], draws: int, run: Run) -> Regions:
    """A population in the planner's `tables` replaces the data's."""
    settings = problem.settings
    if not settings["data"] or settings["budget"] is None:
        missing = "budget" if settings["data"] else "data"
        example = "budget = 30_000_000" if settings["data"] else 'data = "deaths-by-county.txt"'
        raise InputError(f"this is needed. Write {example} under [decision].", where=f"decision.{missing}")
    sources = [each.under(problem._statement.folder) for each in settings["data"]]
    narrowed = problem.place if state_named(problem.place) else None
    data = read_files(sources, None, in_years=True) if not narrowed else _of_state(sources, narrowed)
    with located(say.listing(str(each.path) for each in sources)):
        return _estimate(data, tables, settings["through"], draws, run)


def _of_state(sources: list[Source], state: str) -> Data:
    """A state's own file may not say which state its counties are in."""
    try:
        data = read_files(sources, state, in_years=True)
    except InputError:
        data = read_files(sources, None, in_years=True)
        if any(state_of(Place(*each[:2])) or state_named(each.place) for each in data._observations):
            raise
    return data if len({each.place for each in data._observations}) > 1 else _counties_beside(sources, data, state)


def _counties_beside(sources: list[Source], own: Data, state: str) -> Data:
    """The file has a row for the state itself; its counties, if any, are the other rows."""
    data = read_files(sources, None, in_years=True)
    inside = (
        o
        for o in data._observations
        if not state_named(o.place) and state_of(Place(*o[:2])) in (None, state_named(state))
    )
    return replace(data, _observations=tuple(inside) or own._observations)


def _estimate(data: Data, tables: list[Source], through: int | None, draws: int, run: Run) -> Regions:
    held = Counter(each.measure for each in data._observations)
    measure = next(
        (name for name in ("opioid_deaths", "overdose_deaths") if held[name] * 2 > held["overdose_deaths"]), None
    )
    if measure is None:
        raise InputError(f"the data count {say.listing(held)}. This needs opioid_deaths or overdose_deaths by region.")
    rows = [
        o
        for o in data._observations
        if o.measure == measure and o.place.casefold() not in _WHOLE and o.end.year <= (through or 9999)
    ]
    if any(state_of(Place(*each[:2])) for each in rows):  # A state's row would count its counties twice.
        rows = [each for each in rows if state_of(Place(*each[:2])) or not state_named(each.place)]
    informative = [each for each in rows if not np.isnan(each.count_range[0])]
    places = sorted({Place(*each[:2]) for each in rows})
    if not informative or not 2 <= len(places) <= MOST_REGIONS:
        raise InputError(
            f"the data have whole years of deaths for {len(places) * bool(informative):,} regions, and from 2 to "
            f"{MOST_REGIONS:,} are needed. Get deaths by county and year; for one place, use scale-up."
        )
    # A last year that only a few regions have is still being reported.
    ends = Counter(each.end.year for each in informative)
    year = max(end for end, count in ends.items() if 2 * count >= max(ends.values()))
    index, notices = (
        {place: n for n, place in enumerate(places)},
        [w for w in data.warnings if w.code != "rolling-totals"],
    )
    population = np.full(len(places), np.nan)
    latest: list[Observation | None] = [None] * len(places)
    # Where the export hides small counts, a row that is absent held fewer than ten deaths.
    absent = (0.0, 9.0) if any(each.code == "absent-rows" for each in notices) else (np.nan, np.nan)
    periods = sorted({(each.start, each.end) for each in informative if year - _YEARS < each.end.year <= year})
    counts = {period: np.tile(absent, (len(places), 1)) for period in periods}
    for each in sorted(rows, key=lambda o: o.end):
        if (each.start, each.end) in counts:
            n = index[Place(*each[:2])]
            counts[each.start, each.end][n], latest[n] = each.count_range, each
            population[n] = each.population or population[n]

    grid = levels.grid_for(max(np.nanmax(each) for each in counts.values()))
    likelihood = np.ones((len(places), len(grid)))
    for number, ((start, end), ranges) in enumerate(counts.items()):
        if number:
            likelihood = levels.drifted(
                likelihood,
                grid,
                data._growth.get((measure, end.year), 0.0),
                DRIFT * ((end - periods[number - 1][1]).days / 365) ** 0.5,
            )
        years = round((end - start).days / 365)
        likelihood = levels.normalised(likelihood * levels.chance_of(ranges[:, 0], ranges[:, 1], years * np.exp(grid)))
    stated = local_figures(tables, places)[0]["population"]
    population = np.where(np.isnan(stated), population, stated)
    given = ~np.isnan(np.array([*counts.values()])[..., 0])
    unknown = _defunct(given, latest, places, year) | (~given.any(axis=0) & np.isnan(population))
    notices += _gaps(places, unknown, ~given[-1] & ~unknown, year)
    belief = _with_borrowing(likelihood, grid, np.where(unknown, np.nan, population), places, ~unknown)
    ranks = spread_normals(run.random("regions"), draws, len(places)).argsort(axis=0).argsort(axis=0)
    deaths = np.exp(
        [levels.quantiles(row, grid, (rank + 0.5) / draws) for row, rank in zip(belief, ranks.T, strict=True)]
    ).T
    latest = [each if each and each.end.year == year else None for each in latest]
    return Regions(
        places, np.where(unknown, 0, population), deaths * ~unknown, latest, measure, year, notices, dict(data._hashes)
    )


def _defunct(
    given: NDArray[np.bool_], latest: list[Observation | None], places: list[Place], year: int
) -> NDArray[np.bool_]:
    """Regions that seem to have been merged or renamed, whose deaths would count twice. `given` is [period, region].

    Such a region has no last figure, and either the file marks it so or another of its state begins as it ends.
    """
    first, after = given.argmax(axis=0), len(given) - given[::-1].argmax(axis=0)
    beginnings = {(state_of(place), n) for place, n in zip(places, first, strict=True)}
    gone = [
        each is None
        or (each.status == "missing" and each.end.year == year and not each.population)
        or (state_of(place), n) in beginnings
        for each, place, n in zip(latest, places, after, strict=True)
    ]
    return np.asarray(np.array(gone) & ~given[-1])


def _gaps(places: list[Place], unknown: NDArray[np.bool_], late: NDArray[np.bool_], year: int) -> Iterator[Notice]:
    for chosen, outcome in (
        (unknown, "no deaths are counted in them"),
        (late, "their deaths are estimated from the rest of the data"),
    ):
        if chosen.any():
            named = "; ".join(
                f"{places[n].name} ({places[n].code})".removesuffix(" ()") for n in np.flatnonzero(chosen)
            )
            yield Notice("unmatched-region", f"These regions have no figures for {year}, so {outcome}: {named}.")


def _with_borrowing(
    likelihood: Array, grid: Array, population: Array, places: list[Place], known: NDArray[np.bool_]
) -> Array:
    """Each region's posterior, with the prior fitted by expectation-maximisation."""
    has_people = population > 0
    offset = np.log(np.where(has_people, population, 1.0))
    # Regions with no population form a group of their own, whose prior is on deaths and not on the rate.
    keys = [str(state_of(place)) if people else "" for place, people in zip(places, has_people, strict=True)]
    group = np.unique(keys, return_inverse=True)[1]
    centre, spread = np.where(has_people, np.log(2e-4), 2.0), np.where(has_people, 1.0, 2.0)
    for _ in range(25):
        belief = levels.normalised(
            likelihood * np.exp(-0.5 * ((grid - (offset + centre)[:, None]) / spread[:, None]) ** 2)
        )
        mean = (belief * grid).sum(axis=1) - offset
        variance = (belief * grid**2).sum(axis=1) - (mean + offset) ** 2
        for kind in (has_people, ~has_people):
            if (used := kind & known).any():
                # Each state's mean is drawn toward all regions' by the weight of one region.
                sums, sizes = (np.bincount(group[used], each, group.max() + 1) for each in (mean[used], None))
                centre[kind] = ((sums + mean[used].mean()) / (sizes + 1))[group[kind]]
                spread[kind] = max(0.3, float(np.sqrt(np.mean((mean - centre)[used] ** 2 + variance[used]))))
    return belief
