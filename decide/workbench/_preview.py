"""Asking how to read a file: the reader's own suggestions, and a preview in which to choose the columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from decide.core import InputError, Run, Source, say
from decide.data import SIZE_LIMIT, Sheet, is_a_workbook, lists_people, sheets_of
from decide.files import read_bytes
from decide.workbench._errors import explained
from decide.workbench._render import render

_ROLES = {
    "year": "The year",
    "quarter": "The quarter",
    "month": "The month",
    "date": "A date",
    "start": "The period's start",
    "end": "The period's end",
    "place": "The place",
    "place_code": "The place's FIPS code",
    "state": "The state",
    "population": "The population",
    "measure": "What each row counts",
    "value": "The count",
    "status": "Final or provisional",
    "sum": "Groups to add together",
    "ignore": "Nothing to use",
}
_OPTIONS_IN_WORDS = {
    "decimal": "The decimal mark is a {}",
    "date_order": "Dates are written {}",
    "measure": "The file counts {}",
    "each_row": "Each row is one of the {}",
    "period": "Each figure is a total for {}",
}
_PLACEHOLDER = re.compile(r"[A-Z-]+")
"""What an error offers in place of a value that only the planner knows. It cannot be chosen as it is."""

_BYTES_READ = 2_000_000
_ROWS_SEARCHED_FOR_HEADINGS = 30
_ROWS_SEARCHED_FOR_VALUES = 20_000
_ROWS_SHOWN = 6
_MOST_COLUMNS = 60
_MOST_VALUES = 25


class _Column(NamedTuple):
    """`cells` are its first few. `values` are those that rows can be chosen by, if they are few."""

    heading: str
    cells: list[str]
    values: list[str]


class _Suggestion(NamedTuple):
    """Reading options that would mend the error, and the words on the button that chooses them."""

    words: str
    options: dict[str, Any]


def question(source: Source, error: InputError | None, labels: Mapping[str, str], run: Run, *, is_open: bool) -> str:
    """The HTML that asks how to read a file. It shows no row of a file that has one for each death.

    Args:
        source: The file, with the options that were chosen so far.
        error: Why the file could not be used, or None if the planner asked to choose.
        labels: The label of each measure that the plan can use.
        run: For progress and canceling.
        is_open: Whether the preview starts unfolded.
    """
    offered: Mapping[str, Any] = error.options if error else {}
    sheets = _sheets_to_preview(source, run)
    sheet = _sheet_to_show(sheets, source.options.get("sheet"), offered.get("sheet", ()))
    has_several_sheets = len(sheets) > 1

    has_people = "each_row" in offered or "each_row" in source.options
    columns = []
    if sheet and sheet.rows:
        has_people = has_people or lists_people(sheet)
        columns = list(_columns(sheet, has_people))

    roles = {**_ROLES, **labels}
    return render(
        "question.html",
        file=source.path.name,
        sheet=sheet.name if sheet and has_several_sheets else "",
        error=explained(error) if error else None,
        suggestions=list(_suggestions(offered, roles)),
        columns=columns,
        sheets={each.name: each.name for each in sheets} if has_several_sheets else {},
        chosen=dict(source.options),
        roles=roles,
        measures=labels,
        has_people=has_people,
        is_open=is_open,
        asks_population="population" in offered,
    )


def _sheets_to_preview(source: Source, run: Run) -> list[Sheet]:
    """There are none if the file cannot be opened. A long text file is cut short at the end of a line."""
    try:
        content = read_bytes(source.path, SIZE_LIMIT, source.content)
        can_be_cut = not is_a_workbook(content) and b"\0" not in content[:100]
        line_end = content.find(b"\n", _BYTES_READ)
        if can_be_cut and line_end >= 0:
            content = content[: line_end + 1]
        return sheets_of(content, run)
    except InputError:
        return []


def _sheet_to_show(sheets: Sequence[Sheet], chosen: str | None, offered: Sequence[str]) -> Sheet | None:
    """The sheet that was chosen, or else the longest that the error offers, or else the longest of all."""
    chosen_sheets = [sheet for sheet in sheets if sheet.name == chosen]
    offered_sheets = [sheet for sheet in sheets if sheet.name in offered]
    candidates = chosen_sheets or offered_sheets or sheets
    return max(candidates, key=lambda sheet: len(sheet.rows), default=None)


def _columns(sheet: Sheet, has_people: bool) -> Iterator[_Column]:
    top = _row_of_headings(sheet)
    headings = sheet.rows[top][:_MOST_COLUMNS]
    body = sheet.rows[top + 1 : top + _ROWS_SEARCHED_FOR_VALUES]
    for index, heading in enumerate(headings):
        if not heading:
            continue
        cells = [row[index] if index < len(row) else "" for row in body]
        shown = [] if has_people else cells[:_ROWS_SHOWN]
        yield _Column(heading, shown, _categories(cells, has_people))


def _row_of_headings(sheet: Sheet) -> int:
    """The headings are taken to be the first row near the top that is nearly as full as the fullest."""
    filled_cells = [sum(map(bool, row)) for row in sheet.rows[:_ROWS_SEARCHED_FOR_HEADINGS]]
    enough = 0.75 * max(filled_cells)
    return next(index for index, count in enumerate(filled_cells) if count >= enough)


def _categories(cells: Sequence[str], has_people: bool) -> list[str]:
    """A column's values, if they are few and repeat. In a list of people, they must repeat more often to be shown."""
    values = sorted(set(cells) - {""})
    rows_for_each_value = 10 if has_people else 2
    most = min(_MOST_VALUES, len(cells) / rows_for_each_value)
    return values if 1 < len(values) <= most else []


def _suggestions(offered: Mapping[str, Any], roles: Mapping[str, str]) -> Iterator[_Suggestion]:
    """An error offers one value for a reading option, or a tuple of values to choose from."""
    for option, value in offered.items():
        choices = value if isinstance(value, tuple) else [value]
        for choice in choices:
            if words := _choice_in_words(option, choice, roles):
                yield _Suggestion(words, {option: choice})


def _choice_in_words(option: str, choice: Any, roles: Mapping[str, str]) -> str | None:
    """None if this is nothing that a button could choose."""
    if option == "columns":
        clauses = [f'"{heading}" holds {_in_words(role, roles)}' for heading, role in choice.items()]
        return say.listing(clauses)
    if option == "where":
        conditions = say.listing(f'"{heading}" is "{value}"' for heading, value in choice.items())
        return f"Keep only the rows in which {conditions}"
    if option == "sheet":
        return f'Read the sheet "{choice}"'
    if option in _OPTIONS_IN_WORDS and not _PLACEHOLDER.fullmatch(str(choice)):
        return _OPTIONS_IN_WORDS[option].format(_in_words(choice, roles))
    return None


def _in_words(name: str, roles: Mapping[str, str]) -> str:
    spaced = re.sub("[_-]", " ", name)
    return say.lower_first(roles.get(name, spaced))
