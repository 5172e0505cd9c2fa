"""From the observations in a file to each place's estimate."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from decide.baseline._figures import Period, figures_of
from decide.baseline._filter import DRIFT, SHOCK, Counts, filtered
from decide.contract import DEATHS
from decide.core import Level, Observation
from decide.data import Dataset, Place, Series, by_series, is_informative, kin_of

_BEHIND = 2


class Estimate(NamedTuple):
    """`figures` are the place's own, oldest first, and `unused` any later ones that are not whole.

    `path` has the deaths a year that were expected once each period was known. `ceased` marks a place that seems to
    have been merged or renamed, so that its deaths now count under another name.
    """

    level: Level
    figures: Series
    unused: Series
    path: Mapping[Period, float]
    population: float | None
    ceased: bool = False

    def expected_in(self, period: Observation) -> float:
        return self.path.get((period.start, period.end), self.level.deaths) * period.years


def best_of_rivals(rivals: Sequence[str], newest: Mapping[str, float]) -> str | None:
    """The first of these measures, unless another runs two years later. `newest` is when each one's figures end."""
    present = [measure for measure in rivals if measure in newest]
    return next((each for each in present if newest[each] > max(newest[other] for other in present) - _BEHIND), None)


def deaths_measure(figures: Iterable[Observation]) -> str | None:
    """The count of deaths to plan on. None if there is none, or only several of single drugs, which overlap."""
    held = (each for each in figures if each.measure.endswith("_deaths") and is_informative(each))
    newest = {each.measure: each.closes for each in sorted(held, key=lambda each: each.end)}
    return best_of_rivals(tuple(DEATHS), newest) or (next(iter(newest)) if len(newest) == 1 else None)


def estimates(
    data: Dataset, measure: str, through: int | None, populations: Mapping[Place, float] | None = None
) -> dict[Place, Estimate]:
    """For each place in the data that has a count or a population. `populations` replace the data's own."""
    rows = (o for o in (*data.observations, *data.peers) if o.measure == measure and o.end.year <= (through or 9999))
    groups: dict[str, dict[Place, Series]] = defaultdict(dict)
    for series in by_series(rows):
        place = Place(series[0].place, series[0].place_code)
        groups[kin_of(place)][place] = series
    found = {
        place: each for group in groups.values() for place, each in _of_group(group, populations or {}, data).items()
    }
    return {place: found[place] for place in sorted({Place(*each[:2]) for each in data.observations}) if place in found}


def _of_group(group: dict[Place, Series], populations: Mapping[Place, float], data: Dataset) -> dict[Place, Estimate]:
    figures, last_day = figures_of(group, data)
    if last_day is None:
        return {}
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
                is_marked = final.status == "missing" and not final.population and any(people.values())
                gone = is_marked or bool(own and own[-1].closes in beginnings)
                ceased = gone and not (own and own[-1].end == last)
                found[place] = Estimate(level, own, unused, path, people[place], ceased)
    return found


def _counts(figures: Sequence[Series], people: Collection[float | None]) -> tuple[list[Period], Counts]:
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
    parts = [each for each in parts if not each.ceased] or list(parts)
    if len(parts) == 1:
        return parts[0]
    deaths = np.array([each.level.deaths for each in parts])
    shares, spreads = deaths / deaths.sum(), np.array([each.level.spread for each in parts])
    level = parts[int(deaths.argmax())].level._replace(
        deaths=float(deaths.sum()),
        spread=float(np.linalg.norm(shares * spreads)),
        drift=DRIFT * float(np.linalg.norm(shares)),
    )
    path: dict[Period, float] = defaultdict(float)
    for period, value in (pair for each in parts for pair in each.path.items()):
        path[period] += value
    people = [each.population or 0 for each in parts]
    return Estimate(level, [], [], dict(path), sum(people) if all(people) else None)
