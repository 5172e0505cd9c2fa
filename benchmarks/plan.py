"""`decide plan` for one county, from the raw national file to the written report.

Give the path of a WONDER export of all counties by year. The peer is pandas reading that file.
"""

import sys
import tempfile

from timing import best_of, machine, python

machine()
peer, _ = best_of(lambda: python("-c", f"import pandas; pandas.read_csv({sys.argv[1]!r}, dtype=str)"))
with tempfile.TemporaryDirectory() as out:
    words = ("plan", sys.argv[1], "--place", "Davidson County, TN", "--budget", "1.5M", "--out", out)
    seconds, _ = best_of(lambda: python("-m", "decide", *words), 2)
print(f"decide plan: {seconds:.1f} s, {seconds / peer:.0f} x peer")
