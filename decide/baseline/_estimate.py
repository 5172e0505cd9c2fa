"""From the observations in a file to each place's estimate."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import NamedTuple, TypeAlias

import numpy as np

from decide.baseline._filter import DRIFT, SHOCK, Counts, filtered
from decide.core import Level, Observation
from decide.data import Dataset, Place, Series, by_series, is_informative, kin_of, newest_year, whole_periods

_Period: TypeAlias = tuple[date, date]
_BROADEST_FIRST = ("overdose_deaths", "opioid_deaths")
_LARGEST_HIDDEN = 9.0


class Estimate(NamedTuple):
    """`figures` are the place's own, oldest first, and `unused` any later ones that are not whole.

    `path` has the deaths a year that were expected once each period was known. `ceased` marks a place that seems to
    have been merged or renamed, so that its deaths now count under another name.
    """

    level: Level
    figures: Series
    unused: Series
    path: Mapping[_Period, float]
    population: float | None
    ceased: bool = False

    def expected_in(self, period: Observation) -> float:
        return self.path.get((period.start, period.end), self.level.deaths) * period.years


def deaths_measure(measures: Collection[str]) -> str | None:
    """The broadest count of deaths. None if there is none, or only several of single drugs, which overlap."""
    held = {name for name in measures if name.endswith("_deaths")}
    return next((name for name in _BROADEST_FIRST if name in held), held.pop() if len(held) == 1 else None)


def estimates(
    data: Dataset, measure: str, through: int | None, populations: Mapping[Place, float] | None = None
) -> dict[Place, Estimate]:
    """For each place in the data that has a count or a population. `populations` replace the data's own."""
    rows = (o for o in (*data.observations, *data.peers) if o.measure == measure and o.end.year <= (through or 9999))
    groups: dict[str, dict[Place, Series]] = defaultdict(dict)
    for series in by_series(rows):
        place = Place(series[0].place, series[0].place_code)
        groups[kin_of(place)][place] = series
    hides_rows = any(each.code == "absent-rows" for each in data.warnings)
    found = {
        place: each
        for group in groups.values()
        for place, each in _of_group(group, populations or {}, hides_rows).items()
    }
    return {place: found[place] for place in sorted({Place(*each[:2]) for each in data.observations}) if place in found}


def _figures(series: Series) -> Series:
    whole = [each for each in whole_periods(series) if is_informative(each)]
    if (newest := newest_year(series)) and (not whole or newest.end > whole[-1].end or whole[-1].years < 1):
        whole.append(newest)
    return sorted(whole, key=lambda each: (each.end, -each.years))


def _of_group(
    group: dict[Place, Series], populations: Mapping[Place, float], hides_rows: bool
) -> dict[Place, Estimate]:
    figures = {place: _figures(series) for place, series in group.items()}
    held = Counter((each.start, each.end) for series in figures.values() for each in series)
    if not held:
        return {}
    # A period that only a few places have is still being reported, and moves only those places.
    usual = sorted(period for period, places in held.items() if hides_rows or 2 * places >= max(held.values()))
    if hides_rows:
        figures = {place: _with_absent(own, group[place], usual) for place, own in figures.items()}
    last_day = max(end for _, end in usual)
    ends = {place: max(own[-1].end, last_day) if own else last_day for place, own in figures.items()}
    people = {
        place: populations.get(place) or next((o.population for o in reversed(series) if o.population), None)
        for place, series in group.items()
    }
    beginnings = {own[0].opens for own in figures.values() if own}
    found = {}
    for last in set(ends.values()):
        periods, counts = _counts([[o for o in own if o.end <= last] for own in figures.values()], people.values())
        result = filtered(counts)
        for n, (place, own) in enumerate(figures.items()):
            if ends[place] == last and math.isfinite(deaths := float(result.ahead[n])):
                spread, final = math.sqrt(result.variance[n]), group[place][-1]
                level = Level(final.measure, deaths, spread, DRIFT, SHOCK, float(counts.middles[-1]), last.year + 1)
                path = {period: x for period, x in zip(periods, result.path[:, n].tolist(), strict=True) if x > 0}
                unused = [o for o in group[place] if own and o.end > own[-1].end and o.status != "missing"]
                # Either the file marks the place as gone, or another begins as it ends.
                gone = (final.status == "missing" and not final.population) or bool(
                    own and own[-1].closes in beginnings
                )
                ceased = gone and not (own and own[-1].end == last)
                found[place] = Estimate(level, own, unused, path, people[place], ceased)
    return found


def _with_absent(own: Series, given: Series, periods: Sequence[_Period]) -> Series:
    """Where an export leaves out small counts, a year with no row held fewer than ten deaths."""
    blank = given[-1]._replace(value=None, low=0.0, high=_LARGEST_HIDDEN, status="suppressed")
    absent = [
        blank._replace(start=start, end=end)
        for start, end in periods
        if not any(each.start <= end and start <= each.end for each in given)
    ]
    return sorted(own + absent, key=lambda each: (each.end, -each.years)) if absent else own


def _counts(figures: Sequence[Series], people: Collection[float | None]) -> tuple[list[_Period], Counts]:
    """Of two figures that overlap, the newer counts in full and the older only for the time that is its own."""
    middles = {(each.start, each.end): each.middle for series in figures for each in series}
    row = {period: n for n, period in enumerate(sorted(middles, key=middles.__getitem__))}
    table = np.full((3, len(row), len(figures)), np.nan)
    for column, series in enumerate(figures):
        covered = math.inf
        for each in reversed(series):
            if (years := min(each.closes, covered) - each.opens) > 1e-9:
                low, high = each.count_range
                table[:, row[each.start, each.end], column] = low * years / each.years, high * years / each.years, years
            covered = min(covered, each.opens)
    times = np.array([middles[period] for period in row])
    return list(row), Counts(times, table[0], table[1], table[2], np.array(list(people), dtype=float))


def summed(parts: Collection[Estimate]) -> Estimate:
    """A state's estimate from its counties'. Their drifts partly cancel, but they all share the shocks."""
    parts = [each for each in parts if not each.ceased]
    if len(parts) == 1:
        return parts[0]
    deaths = np.array([each.level.deaths for each in parts])
    shares, spreads = deaths / deaths.sum(), np.array([each.level.spread for each in parts])
    level = parts[int(deaths.argmax())].level._replace(
        deaths=float(deaths.sum()),
        spread=float(np.linalg.norm(shares * spreads)),
        drift=DRIFT * float(np.linalg.norm(shares)),
    )
    path: dict[_Period, float] = defaultdict(float)
    for period, value in (pair for each in parts for pair in each.path.items()):
        path[period] += value
    people = [each.population or 0 for each in parts]
    return Estimate(level, [], [], dict(path), sum(people) if all(people) else None)
