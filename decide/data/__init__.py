"""From a planner's files to observations."""

from decide.data._data import Dataset
from decide.data._files import read_files
from decide.data._measures import adds_over_time
from decide.data._numbers import decimal_mark, parse_count
from decide.data._places import NATION, PROVINCES, Place, find, fips, identity, state_named, state_of
from decide.data._sheets import SIZE_LIMIT, Sheet, sheets_of
from decide.data._sums import Series, annual, by_series, incomplete_tail, total, without_overlap

__all__ = [
    "NATION", "PROVINCES", "SIZE_LIMIT", "Dataset", "Place", "Series", "Sheet", "adds_over_time", "annual", "by_series",
    "decimal_mark", "find", "fips", "identity", "incomplete_tail", "parse_count", "read_files", "sheets_of",
    "state_named", "state_of", "total", "without_overlap",
]  # fmt: skip
