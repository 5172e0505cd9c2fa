"""Reading a national county export, and one ten times its size, against pandas reading it as plain text.

Give the path of a real WONDER export of all counties, or none to use a made-up one of the same shape.
"""

import sys
import tempfile
from pathlib import Path

from timing import best_of, machine, peak_megabytes, python

from decide.api import inside

if sys.argv[1:2] == ["--child"]:
    import decide

    print(best_of(lambda: len(inside(decide.read_data(sys.argv[2])).observations))[0], peak_megabytes())
    sys.exit()

if sys.argv[1:]:
    table, mark, footer = Path(sys.argv[1]).read_text().partition('"---"')
    header, *rows = table.splitlines()
else:
    header, mark = '"Notes","County","County Code","Year","Year Code",Deaths,Population', '"---"'
    footer = '\n"Query Parameters:"\n"UCD - ICD-10 Codes: X40-X44"\n"Group By: County; Year"\n'
    rows = [
        f',"No. {n} County, TN","{n + 10_000}","{y}","{y}",{n % 50 + 10},{n * y}'
        for n in range(3147)
        for y in range(2008, 2018)
    ]

machine()
print("   Rows  read_data  Peak MB  decide data  pandas, whole process")
with tempfile.TemporaryDirectory() as folder:
    for copies in (1, 10):
        path = Path(folder) / "counties.csv"
        body = [row.replace(',"', f',"{"x" * copy}', 1) for copy in range(copies) for row in rows]
        path.write_text("\n".join([header, *body, mark + footer]))
        seconds, megabytes = map(float, python(__file__, "--child", path).split())
        command, _ = best_of(lambda path=path: python("-m", "decide", "data", path))
        peer, _ = best_of(
            lambda path=path: python("-c", f"import pandas; pandas.read_csv({str(path)!r}, dtype=str).to_csv()")
        )
        print(
            f"{len(body):7,} {seconds:8.2f} s {megabytes:8.0f} {command:10.2f} s {peer:6.2f} s ({command / peer:.1f} x)"
        )
