"""The forecast against what happened and against "the same as last year", in counties with 20 or more deaths.

Give the path of a file of every county's overdose deaths by year. Each year is forecast from the earlier years alone.
"""

import sys

import numpy as np

import decide
from decide.api import inside
from decide.baseline import count_ranges, estimates
from decide.data import Place, by_series

MEASURE = "overdose_deaths"
data = inside(decide.read_data(sys.argv[1]))
series = {Place(*each[0][:2]): each for each in by_series(data.observations)}
# A suppressed count is scored at the middle of its range.
counts = {(Place(*o[:2]), o.start.year): np.mean(o.count_range) for o in data.observations}
years = sorted({year for _, year in counts})


def forecasts(through, alone):
    large = [place for place in series if counts.get((place, through), 0) >= 20]
    parts = [data._replace(observations=tuple(series[place])) for place in large] if alone else [data]
    found = {place: each.level for part in parts for place, each in estimates(part, MEASURE, through).items()}
    return {place: found[place] for place in large}


def scores(levels, through, ahead):
    """For each county: whether the interval held, its error, and that of repeating the last year."""
    ours, (low, high) = (
        np.array([each.deaths for each in levels.values()]),
        count_ranges([*levels.values()], ahead - 1).T,
    )
    last, actual = (np.array([counts.get((place, through + n), np.nan) for place in levels]) for n in (0, ahead))
    errors = np.abs(np.array([ours, last]) / np.maximum(actual, 1) - 1)
    return np.column_stack([(low <= actual) & (actual <= high), *errors])[~np.isnan(actual)]


for alone in (False, True):
    made = {through: forecasts(through, alone) for through in years[1:-1]}
    for ahead in (1, 3):
        by_year = {y + ahead: scores(made[y], y, ahead) for y in made if y + ahead in years}
        spans = {"to 2017": range(2018), "2018 on": range(2018, 9999)}
        pooled = {name: [by_year[y] for y in by_year if y in span] for name, span in spans.items()}
        print(f"\n{'Each county alone' if alone else 'With the whole file'}, {ahead} year(s) ahead")
        print("   Year  Counties  Covered  Median error  Same as last year")
        for name, rows in (by_year | {name: np.vstack(each) for name, each in pooled.items() if each}).items():
            covered, ours, naive = rows.T
            print(f"{name:>7} {len(rows):9} {covered.mean():8.1%} {np.median(ours):13.1%} {np.median(naive):18.1%}")
