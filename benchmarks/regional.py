"""From the raw national county file to a regional decision, for Tennessee and for every county.

Give the path of a WONDER export of all counties by year. The peer is pandas reading that file.
"""

import sys
import time

from timing import best_of, machine, peak_megabytes, python

RUNS = {
    "Tennessee": ("Tennessee", {"budget": 31_070_000}),
    "Tennessee, sites and least grants": (
        "Tennessee",
        {"budget": 31_070_000, "allow_sites": True, "minimum_grant": 50_000},
    ),
    "Every county": ("United States", {"budget": 1e9}),
}

if len(sys.argv) > 2:  # One run in a process of its own.
    import decide

    place, settings = RUNS[sys.argv[2]]
    results = decide.Regional(decision={"data": sys.argv[1], **settings}, place=place).solve().results
    print(results["regions"], results["optimality_gap"], peak_megabytes())
    sys.exit()

machine()
peer, _ = best_of(lambda: python("-c", f"import pandas; pandas.read_csv({sys.argv[1]!r}, dtype=str)"))
for name in RUNS:
    start = time.perf_counter()
    regions, gap, megabytes = map(float, python(__file__, sys.argv[1], name).split())
    seconds = time.perf_counter() - start
    print(
        f"{name:37} {regions:5.0f} regions {seconds:6.1f} s ({seconds / peer:.0f} x peer) {megabytes:5.0f} MB, "
        f"gap {gap:.2%}",
        flush=True,
    )
