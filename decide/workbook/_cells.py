"""A workbook's cells, each with its address, as they were last calculated."""

import io
import tomllib
import warnings
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from decide.core import InputError
from decide.workbook._layout import TEXTS

_HEADINGS_WITHIN, _MOST_ROWS, _MOST_COLUMNS = 12, 20_000, 60


class Cell(NamedTuple):
    """`value` is None if the cell is empty."""

    value: Any
    where: str

    def read_as(self, name: str) -> Any:
        """Text that is written as a problem file's list or table becomes one."""
        if isinstance(self.value, str) and self.value[0] in "[{" and name not in TEXTS:
            with suppress(ValueError, RecursionError):
                return tomllib.loads(f"v = {self.value}")["v"]
        return self.value


class Cells:
    """The sheets of one workbook, by name in lower case."""

    def __init__(self, content: bytes) -> None:
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It warns of each feature of Excel's that it does not read.
            try:
                shown, typed = (openpyxl.load_workbook(io.BytesIO(content), data_only=x) for x in (True, False))
            except Exception:  # A damaged file can raise almost anything.
                raise InputError("this workbook cannot be read. Open it in Excel, and save it again as xlsx.") from None
        self.sheets = {each.title.strip().casefold(): list(_rows(each, typed[each.title])) for each in shown.worksheets}
        self.titles: list[str] = shown.sheetnames

    def ignore(self, sheet: str) -> None:
        """For a sheet of ours on which nothing is entered."""
        self.titles = [each for each in self.titles if each != sheet]

    def refuse_renamed(self, expected: Collection[str]) -> None:
        """A sheet may be deleted, and others added. If both were done, its entries may be under the other name."""
        known = {each.casefold() for each in expected}
        others = [each for each in self.titles if each.strip().casefold() not in known]
        if others and (lacking := [each for each in expected if each.casefold() not in self.sheets]):
            raise InputError(
                f'the sheet "{lacking[0]}" is missing. If it is now "{others[0]}", give it back its name. If you have '
                "nothing for it, add an empty sheet of that name."
            )

    def refuse_reworded(self, sheet: str, key: str, expected: Collection[str], others: Collection[str]) -> None:
        """The same for columns. `others` are the headings of ours under which nothing is entered."""
        for row in self.records(sheet, key):
            strays = [cell for x, cell in row.items() if x not in (*expected, *others, key) and cell.value is not None]
            if strays and (lacking := [each for each in expected if each not in row]):
                message = (
                    f'the heading "{lacking[0]}" is missing, so this may not be read. Put it back above its column.'
                )
                raise InputError(message, where=strays[0].where)

    def records(self, sheet: str, key: str) -> Iterator[dict[str, Cell]]:
        """The rows below the headings, by heading. `key` is one that the row of headings must have."""
        rows = self.sheets.get(sheet.casefold(), [])
        headed = (n for n, row in enumerate(rows[:_HEADINGS_WITHIN]) if any(cell.value == key for cell in row))
        if (top := next(headed, None)) is None:
            if any(cell.value is not None for row in rows for cell in row):
                raise InputError(
                    f'the heading "{key}" is missing. Put it back above its column.', where=f'sheet "{sheet}"'
                )
            return
        for row in rows[top + 1 :]:
            if any(cell.value is not None for cell in row):
                yield {str(heading.value): cell for heading, cell in reversed(list(zip(rows[top], row, strict=True)))}


def _rows(shown: Any, typed: Any) -> Iterator[list[Cell]]:
    size = {"max_row": min(shown.max_row, _MOST_ROWS), "max_col": min(shown.max_column, _MOST_COLUMNS)}
    for row, formulas in zip(shown.iter_rows(**size), typed.iter_rows(**size), strict=True):
        yield [_cell(cell, formula, shown.title) for cell, formula in zip(row, formulas, strict=True)]


def _cell(cell: Any, formula: Any, sheet: str) -> Cell:
    where, value = f'sheet "{sheet}", cell {cell.coordinate}', cell.value
    if cell.data_type == "e":
        raise InputError(f"this cell shows the error {value}. Correct it, or empty it.", where=where)
    if value is None and formula.data_type == "f" and cell.data_type not in ("s", "str"):
        raise InputError("this formula has not been calculated. Open the workbook in Excel, and save it.", where=where)
    return Cell(value.strip() or None if isinstance(value, str) else value, where)
