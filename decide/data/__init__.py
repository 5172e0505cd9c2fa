"""From a planner's files to observations. `read_files` is the way in.

sheets       A text file or a workbook as rows of cells, and the one finder of headings.
values       Numbers, periods, places, drugs and measures, as people write them.
publishers   A reader for each layout that CDC or another publisher has.
own_table    A health department's own table of counts, in any layout.
individuals  A list with a row for each death or call.
checks       Whether the figures that were read make sense.
download     Fetching a publisher's data.
"""

from decide.data._disagreements import preferred_first, refuse_disagreement
from decide.data._files import (
    fetch_file,
    hash_as_read,
    holds_people,
    read_apart,
    read_files,
    read_state,
    refuse_unheeded_options,
)
from decide.data.individuals.layout import lists_people
from decide.data.own_table.counts_file import counts_file, is_a_counts_file
from decide.data.publishers.wonder import NOT_OVERDOSES
from decide.data.sheets.cells import Sheet
from decide.data.sheets.headings import (
    PartOfHeading,
    Vocabulary,
    WholeHeading,
    WordsOfHeading,
    refuse_absent_headings,
    stated_columns,
)
from decide.data.sheets.opening import SIZE_LIMIT, sheets_of
from decide.data.sheets.workbook import is_a_workbook
from decide.data.values.absence import lacks_a_scale, refuse_without_a_scale
from decide.data.values.counties import (
    ASSUMED_POPULATION,
    code_named,
    counties_lacking,
    counties_of,
    current_code,
    is_abolished,
    outlines,
    successors,
)
from decide.data.values.dataset import Dataset
from decide.data.values.measures import adds_over_time, counts_events
from decide.data.values.numbers import decimal_mark, is_mark, parse_count
from decide.data.values.places import (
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
    place_of,
    refuse_other_place,
    short_name,
    state_named,
    state_of,
)
from decide.data.values.respelling import is_respelled
from decide.data.values.sums import (
    Series,
    annual,
    by_series,
    each_year_once,
    is_informative,
    newest_year,
    total,
    whole_periods,
)

__all__ = [
    "ASSUMED_POPULATION",
    "NATION",
    "NOT_OVERDOSES",
    "PROVINCES",
    "SIZE_LIMIT",
    "Dataset",
    "PartOfHeading",
    "Place",
    "Series",
    "Sheet",
    "State",
    "Vocabulary",
    "WholeHeading",
    "WordsOfHeading",
    "adds_over_time",
    "annual",
    "by_series",
    "code_named",
    "counties_lacking",
    "counties_of",
    "counts_events",
    "counts_file",
    "current_code",
    "decimal_mark",
    "each_year_once",
    "fetch_file",
    "find",
    "fips",
    "fuller_name",
    "hash_as_read",
    "holds_people",
    "identity",
    "is_a_counts_file",
    "is_a_workbook",
    "is_abolished",
    "is_county",
    "is_informative",
    "is_mark",
    "is_nation",
    "is_respelled",
    "is_same",
    "kin_of",
    "lacks_a_scale",
    "lists_people",
    "newest_year",
    "outlines",
    "parse_count",
    "place_of",
    "preferred_first",
    "read_apart",
    "read_files",
    "read_state",
    "refuse_absent_headings",
    "refuse_disagreement",
    "refuse_other_place",
    "refuse_unheeded_options",
    "refuse_without_a_scale",
    "sheets_of",
    "short_name",
    "state_named",
    "state_of",
    "stated_columns",
    "successors",
    "total",
    "whole_periods",
]
