"""Policy tables: exact values, with the labels and number styles that every output shares."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from decide.core import _wording as say
from decide.core._wording import Cell, Style


class Column(NamedTuple):
    name: str
    label: str
    style: Style = "number"


def plain(value: object) -> Cell:
    """A value that strict JSON can hold: NumPy scalars become Python's, NaN and infinity become None."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    raise TypeError(f"a table cannot hold a {type(value).__name__}")


@dataclass(frozen=True)
class Table:
    """A table marked `detail` is too long or technical to show: it goes only to files and DataFrames."""

    name: str
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""
    detail: bool = False

    @classmethod
    def of(
        cls,
        name: str,
        title: str,
        columns: Iterable[Column],
        rows: Iterable[Iterable[object]],
        note: str = "",
        detail: bool = False,
    ) -> "Table":
        return cls(name, title, tuple(columns), tuple(tuple(map(plain, row)) for row in rows), note, detail)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def records(self) -> list[dict[str, Cell]]:
        names = self.names
        return [dict(zip(names, row, strict=True)) for row in self.rows]

    def column(self, name: str) -> list[float]:
        """A numeric column, with NaN for empty cells."""
        index = self.names.index(name)
        return [math.nan if (value := row[index]) is None else float(value) for row in self.rows]

    def written(self, currency: str) -> list[list[str]]:
        return [
            [say.cell(value, column.style, currency) for value, column in zip(row, self.columns, strict=True)]
            for row in self.rows
        ]
