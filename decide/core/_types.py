"""Type names used throughout."""

from collections.abc import Mapping
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Named: TypeAlias = Mapping[str, object]
"""Anything by name, as a planner gives it."""
Numeric: TypeAlias = float | Array
Values: TypeAlias = Mapping[str, float]
"""Parameter values by name, each in its documented unit."""
AnyPath: TypeAlias = str | PathLike[str]
Batch: TypeAlias = Mapping[str, Array]
"""Many sets of parameter values: for each name, an array with one entry for each set."""
AnyValues: TypeAlias = Mapping[str, Any]
"""Values or a Batch, for arithmetic that serves both."""
