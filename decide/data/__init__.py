"""From a planner's files to observations."""

from decide.data._counties import code_named, counties_of, current_code, is_abolished, outlines, successors
from decide.data._counts_file import counts_file, is_a_counts_file
from decide.data._data import Dataset
from decide.data._files import fetch_file, hash_as_read, holds_people, read_files, read_state
from decide.data._individual_layout import lists_people
from decide.data._measures import adds_over_time, counts_events
from decide.data._numbers import decimal_mark, is_mark, parse_count
from decide.data._places import (
    NATION,
    PROVINCES,
    Place,
    State,
    find,
    fips,
    fuller_name,
    identity,
    is_county,
    is_nation,
    is_same,
    kin_of,
    refuse_other_place,
    short_name,
    state_named,
    state_of,
)
from decide.data._sheets import SIZE_LIMIT, Sheet, is_a_workbook, sheets_of
from decide.data._sums import Series, annual, by_series, is_informative, newest_year, total, whole_periods
from decide.data._wonder import NOT_OVERDOSES

__all__ = [
    "NATION", "NOT_OVERDOSES", "PROVINCES", "SIZE_LIMIT", "Dataset", "Place", "Series", "Sheet", "State",
    "adds_over_time", "annual", "by_series", "code_named", "counties_of", "counts_events", "counts_file",
    "current_code", "decimal_mark", "fetch_file", "find", "fips", "fuller_name", "hash_as_read", "holds_people",
    "identity", "is_a_counts_file", "is_a_workbook", "is_abolished", "is_county", "is_informative", "is_mark",
    "is_nation", "is_same", "kin_of", "lists_people", "newest_year", "outlines", "parse_count", "read_files",
    "read_state", "refuse_other_place", "sheets_of", "short_name", "state_named", "state_of", "successors", "total",
    "whole_periods",
]  # fmt: skip
