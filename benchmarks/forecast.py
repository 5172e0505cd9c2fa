"""Next year's deaths in each county with 20 or more, against "the same as last year".

Give the path of a WONDER export of all counties by year, from 2008 to 2017.
"""

import sys
from itertools import groupby

import numpy as np

import decide
from decide.api import inside
from decide.calibration._forecast import forecast
from decide.calibration._selection import select
from decide.problems.scale_up._fitting import ScaleUpFitting

data = inside(decide.read_data(sys.argv[1]))
counties = [list(rows) for _, rows in groupby(data.observations, lambda each: each.place_code)]
scores = {}
for year in (2014, 2015, 2016):
    for rows in counties:
        counts = {each.start.year: each.value for each in rows}
        # A suppressed next year is under 10, and is scored as 5.
        if (counts.get(year) or 0) >= 20 and (
            later := next(o for o in rows if o.start.year == year + 1)
        ).status != "missing":
            found = forecast(select(ScaleUpFitting(), data._replace(observations=tuple(rows)), year), data.growth)
            actual = later.value or 5
            covered = found["forecast_deaths_low"] <= actual <= found["forecast_deaths_high"]
            scores.setdefault(year, []).append(
                (covered, abs(found["forecast_deaths"] / actual - 1), abs(counts[year] / actual - 1))
            )

print("Through  Counties  Covered  Median error  Same as last year")
for year, rows in {**scores, "pooled": [row for each in scores.values() for row in each]}.items():
    covered, ours, naive = np.array(rows).T
    print(f"{year:>7} {len(rows):9} {covered.mean():8.1%} {np.median(ours):13.1%} {np.median(naive):18.1%}")
