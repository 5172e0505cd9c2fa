"""The jobs for a file that is given on the first page: telling what it is, and starting a plan from data."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from decide.applications import table_in
from decide.contract import Given
from decide.core import InputError, Run, Source
from decide.data import Dataset, Sheet, holds_people, is_a_workbook, lists_people, read_files, sheets_of
from decide.files import MEGABYTE
from decide.workbench._files import NewData
from decide.workbench._uploads import take_data
from decide.workbench._worker import Event, Watch
from decide.workbook import is_workbook

_WHAT_IS_TAKEN = (
    "This page takes a list of applications or counts of deaths (as CSV, text or Excel), a filled-in input workbook, "
    "or a problem file."
)
_LINE_OF_A_PROBLEM_FILE = re.compile(rb"^\W{0,8}(kind|format)[\"']?[ \t]*=", re.MULTILINE)
_LARGEST_LIST = 2 * MEGABYTE


def sort_out(watch: Watch, upload: Source) -> Iterator[Event]:
    """Say what `sort` of file this is: "inputs", "list", "data", or a "table" that could be either of the last two.

    Data come with their `place`, if they have just one. A table says whether it `may_be_a_list`.

    Raises:
        InputError: If it is none of these.
    """
    run = watch.run()
    if _holds_inputs(upload):
        yield {"sort": "inputs"}
        return

    data = _as_data(upload, run)
    has_names, has_requests = _columns_of_a_list(upload, run)
    counts_deaths = data is not None and _counts_deaths(data) and not holds_people(upload, run)
    if has_names and has_requests and not counts_deaths:
        yield {"sort": "list"}
    elif data is not None:
        yield {"sort": "data", "place": _only_place(data)}
    else:
        tables = _tables_in(upload, run)
        is_of_people = any(map(lists_people, tables))
        yield {"sort": "data" if is_of_people else "table", "may_be_a_list": has_names or has_requests}


def _holds_inputs(upload: Source) -> bool:
    """Whether it is an input workbook or a problem file. A damaged one counts, so that its fault is told."""
    content = upload.content or b""
    if is_a_workbook(content):
        return is_workbook(Path("any.xlsx"), content)
    beginning = content[:_LARGEST_LIST].replace(b"\0", b"")  # Notepad may have saved it as UTF-16.
    return _LINE_OF_A_PROBLEM_FILE.search(beginning) is not None


def _as_data(upload: Source, run: Run) -> Dataset | None:
    with suppress(InputError):
        return read_files([upload], run)
    return None


def _counts_deaths(data: Dataset) -> bool:
    return any(measure.endswith("_deaths") for measure in data.counted)


def _columns_of_a_list(upload: Source, run: Run) -> tuple[bool, bool]:
    """Whether it has a column that names applicants or projects, and whether it has one of requests."""
    if len(upload.content or b"") <= _LARGEST_LIST:
        with suppress(InputError):
            table = table_in(upload, run)
            has_names = bool(table.holding("recipient") or table.holding("name"))
            return has_names, any(column.holds_a_request for column in table.columns)
    return False, False


def _only_place(data: Dataset) -> str:
    """The place that the data were fetched for, or their only one. It is "" if the planner must say."""
    places = {figure.place for figure in data.observations}
    if data.place or len(places) != 1:
        return data.place
    return places.pop()


def _tables_in(upload: Source, run: Run) -> list[Sheet]:
    """The sheets that have rows and columns. Raises InputError, saying what is taken, if there are none."""
    try:
        sheets = sheets_of(upload.content or b"", run)
    except InputError as error:
        raise InputError(f"{error.args[0]} {_WHAT_IS_TAKEN}", file=upload.path) from None
    tables = list(filter(_is_a_table, sheets))
    if not tables:
        raise InputError(f"no table or plan was found in this file. {_WHAT_IS_TAKEN}", file=upload.path)
    return tables


def _is_a_table(sheet: Sheet) -> bool:
    wide_rows = (row for row in sheet.rows if sum(map(bool, row)) > 1)
    return len(list(islice(wide_rows, 2))) == 2


def start_from_data(watch: Watch, given: Given, upload: Source, should_ask: bool) -> Iterator[Event]:
    """Read data for a plan that is not in the folder yet. If they can be used, the server saves the two together."""
    for event in take_data(watch, given, NewData(upload), should_ask):
        yield {"start": (given, event["data"])} if "data" in event else event
