"""From a planner's files to observations."""

from decide.data._data import Dataset
from decide.data._files import read_files
from decide.data._measures import adds_over_time
from decide.data._numbers import decimal_mark, parse_count
from decide.data._places import NATION, PROVINCES, Place, find, fips, identity, state_named, state_of
from decide.data._sheets import SIZE_LIMIT, Sheet, sheets_of
from decide.data._sums import Series, by_series, is_informative, total, whole_periods

__all__ = [
    "NATION", "PROVINCES", "SIZE_LIMIT", "Dataset", "Place", "Series", "Sheet", "adds_over_time", "by_series",
    "decimal_mark", "find", "fips", "identity", "is_informative", "parse_count", "read_files", "sheets_of",
    "state_named", "state_of", "total", "whole_periods",
]  # fmt: skip
