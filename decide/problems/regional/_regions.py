"""The regions of a state, with an estimate of each one's deaths.

A region's recent counts give a likelihood for its present level, in which a suppressed count is a range. The logs
of the regions' death rates are taken to be normal about their state's, with a mean and spread that are fitted to
all of them (empirical Bayes). So a small region borrows from the rest, and a large one hardly does.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.contract import Problem
from decide.core import DRIFT, Array, InputError, Notice, Observation, Run, located, say, spread_normals
from decide.data import NATION, Dataset, Place, read_files, state_named, state_of
from decide.problems.regional._local_figures import local_figures
from decide.problems.regional._parameters import MOST_REGIONS
from decide.solvers import levels

_YEARS = 5
_WHOLE = (NATION.casefold(), "canada", "us", "usa", "all")


class Regions(NamedTuple):
    """`deaths` is a year's, in the data's own measure, as [draw, region]. A population or a local figure may be NaN."""

    places: list[Place]
    population: Array
    deaths: Array
    latest: list[Observation | None]
    measure: str
    year: int
    local: dict[str, Array]
    notices: list[Notice]
    hashes: dict[str, str]


class _Counts(NamedTuple):
    """`ranges` has the least and the most of each count, by period and then as [region, 2]."""

    places: list[Place]
    ranges: dict[tuple[date, date], Array]
    population: Array
    latest: list[Observation | None]
    measure: str
    year: int


def read_regions(problem: Problem, draws: int, run: Run) -> Regions:
    """A population in the planner's table of regions replaces the data's."""
    for name, example in (("data", '"deaths-by-county.txt"'), ("budget", "30_000_000")):
        if not problem.settings[name]:
            raise InputError(f"this is needed. Write {name} = {example} under [decision].", where=f"decision.{name}")
    sources = problem.given.found(problem.settings["data"])
    data = _of_state(partial(read_files, sources, run, in_years=True), problem.place)
    with located(say.listing(str(each.path) for each in sources)):
        counts = _counts(data, problem.settings["through"])
    places, year = counts.places, counts.year
    local = local_figures(problem.given.found(problem.settings["regions"]), places)
    population = np.where(np.isnan(local.figures["population"]), counts.population, local.figures["population"])
    given = ~np.isnan(np.array([*counts.ranges.values()])[..., 0])
    unknown = _defunct(given, counts.latest, places, year) | (~given.any(axis=0) & np.isnan(population))
    grid = levels.grid_for(max(np.nanmax(each) for each in counts.ranges.values()))
    likelihood = _likelihood(counts, grid, data.growth)
    belief = _with_borrowing(likelihood, grid, np.where(unknown, np.nan, population), places, ~unknown)
    ranks = spread_normals(run.random("regions"), draws, len(places)).argsort(axis=0).argsort(axis=0)
    logs = [levels.quantiles(row, grid, (rank + 0.5) / draws) for row, rank in zip(belief, ranks.T, strict=True)]
    notices = [each for each in data.warnings if each.code != "rolling-totals"]
    return Regions(
        places,
        np.where(unknown, 0, population),
        np.exp(logs).T * ~unknown,
        [each if each and each.end.year == year else None for each in counts.latest],
        counts.measure,
        year,
        local.figures,
        [*notices, *_gaps(places, unknown, ~given[-1] & ~unknown, year), *local.notices],
        {**data.hashes, **local.hashes},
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
    rows = [each for each in rows if each.place.casefold() not in _WHOLE]
    if any(state_of(Place(*each[:2])) for each in rows):  # A state's row would count its counties twice.
        rows = [each for each in rows if state_of(Place(*each[:2])) or not state_named(each.place)]
    return usable[0], rows


def _counts(data: Dataset, through: int | None) -> _Counts:
    measure, rows = _deaths(data, through)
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
    index = {place: n for n, place in enumerate(places)}
    population = np.full(len(places), np.nan)
    latest: list[Observation | None] = [None] * len(places)
    # Where the export hides small counts, a row that is absent held fewer than ten deaths.
    absent = (0.0, 9.0) if any(each.code == "absent-rows" for each in data.warnings) else (np.nan, np.nan)
    periods = sorted({(each.start, each.end) for each in informative if year - _YEARS < each.end.year <= year})
    counts = {period: np.tile(absent, (len(places), 1)) for period in periods}
    for each in sorted(rows, key=lambda o: o.end):
        if (each.start, each.end) in counts:
            n = index[Place(*each[:2])]
            counts[each.start, each.end][n], latest[n] = each.count_range, each
            population[n] = each.population or population[n]
    return _Counts(places, counts, population, latest, measure, year)


def _likelihood(counts: _Counts, grid: Array, growth: Mapping[tuple[str, int], float]) -> Array:
    """Of each region's level in the last period, as [region, cell]."""
    likelihood, before = np.ones((len(counts.places), len(grid))), None
    for (start, end), ranges in counts.ranges.items():
        if before:
            step = growth.get((counts.measure, end.year), 0.0)
            likelihood = levels.drifted(likelihood, grid, step, DRIFT * ((end - before).days / 365) ** 0.5)
        years, before = round((end - start).days / 365), end
        likelihood = levels.normalised(likelihood * levels.chance_of(ranges[:, 0], ranges[:, 1], years * np.exp(grid)))
    return likelihood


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
