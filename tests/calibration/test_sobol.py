"""Our Sobol points are SciPy's, so that a search meets the points that it met when SciPy made them."""

import numpy as np
import pytest
from scipy.stats import qmc

from decide.calibration._sobol import sobol_points


@pytest.mark.parametrize("axes", [1, 2, 5, 13, 14])
@pytest.mark.parametrize("seed", [0, 7, 2**32 - 1])
def test_the_points_are_scipys(axes, seed):
    expected = qmc.Sobol(axes, seed=seed).random(512)
    np.testing.assert_array_equal(sobol_points(511, axes, seed), expected[:511])
