"""How long the commands take, and the prevention-site plane against one matrix power at a time."""

import numpy as np
from timing import best_of, machine, python

import decide
from decide.api import inside
from decide.problems.prevention_site import _model

machine()
numpy_import, _ = best_of(lambda: python("-c", "import numpy, scipy.optimize"))
print(f"{'peer: import numpy and scipy.optimize':55} {numpy_import:6.2f} s")
cases = ("prevention-site-san-francisco", "needle-exchange-baltimore")
for arguments in (["--help"], *(["solve", f"problems/{case}.toml"] for case in cases)):
    seconds, _ = best_of(lambda arguments=arguments: python("-m", "decide", *arguments))
    print(f"{' '.join(map(str, arguments)):55} {seconds:6.2f} s  {seconds / numpy_import:5.1f} x peer")

p = inside(decide.PreventionSite()).values
x, y = np.meshgrid(np.linspace(0, 1 / 12, 200), np.linspace(0, 0.99, 200))
ours, plane = best_of(lambda: _model.distribution(p, x, y, 5))
matrices = _model.transitions(p, x, y).reshape(-1, 6, 6)
peer, loop = best_of(lambda: [np.linalg.matrix_power(matrix, 87_600)[0] for matrix in matrices], 1)
np.testing.assert_allclose(plane.reshape(-1, 6), loop, atol=1e-10)
print(
    f"\n200 x 200 plane of five-year outcomes: {ours:.2f} s, {peer / ours:.0f} times faster than a loop ({peer:.2f} s)"
)
