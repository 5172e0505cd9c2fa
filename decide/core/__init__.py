"""What everything else shares: errors, units, parameters, observations, seeds, progress and canceling."""

from decide.core._amounts import CRUMB, adding_up, crumbs, in_whole_units, without_crumbs
from decide.core._batches import batch, in_parts, joined, size_of, stacked
from decide.core._errors import (
    CancelledError,
    DecideError,
    InfeasibleError,
    InputError,
    Notice,
    SolverError,
    located,
    nearest,
    refuse_unknown,
    suggest,
)
from decide.core._frames import is_data_frame
from decide.core._level import Level
from decide.core._memory import Memory
from decide.core._observations import OPIOID_SHARE, Observation, Status, year_of
from decide.core._parameters import ONLY_IF_GIVEN, Origin, Parameter, ParameterSpec, Setting, read_settings
from decide.core._ranges import Z_95, Range, normal_scores, ranges_of, spread_normals
from decide.core._run import Listener, Progress, Run
from decide.core._sources import READING_OPTIONS, Source, snake_case, sources, with_frames_read
from decide.core._types import AnyPath, AnyValues, Array, Batch, Named, Numeric, Values

__all__ = [
    "CRUMB",
    "ONLY_IF_GIVEN",
    "OPIOID_SHARE",
    "READING_OPTIONS",
    "Z_95",
    "AnyPath",
    "AnyValues",
    "Array",
    "Batch",
    "CancelledError",
    "DecideError",
    "InfeasibleError",
    "InputError",
    "Level",
    "Listener",
    "Memory",
    "Named",
    "Notice",
    "Numeric",
    "Observation",
    "Origin",
    "Parameter",
    "ParameterSpec",
    "Progress",
    "Range",
    "Run",
    "Setting",
    "SolverError",
    "Source",
    "Status",
    "Values",
    "adding_up",
    "batch",
    "crumbs",
    "in_parts",
    "in_whole_units",
    "is_data_frame",
    "joined",
    "located",
    "nearest",
    "normal_scores",
    "ranges_of",
    "read_settings",
    "refuse_unknown",
    "size_of",
    "snake_case",
    "sources",
    "spread_normals",
    "stacked",
    "suggest",
    "with_frames_read",
    "without_crumbs",
    "year_of",
]
