"""Policy tables: exact values, with the labels and number styles that every output shares."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from decide.core import say
from decide.core.say import Cell, Style

_Rows: TypeAlias = Iterable[Iterable[object]]
CAUTIOUS_PLAN = "The cautious plan is the one that does best if things go badly."


class Column(NamedTuple):
    name: str
    label: str
    style: Style = "number"


def columns_of(style: Style, **labels: str) -> tuple[Column, ...]:
    """Several columns of one style, as name="Label"."""
    return tuple(Column(name, label, style) for name, label in labels.items())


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
    dividers: tuple[tuple[int, str], ...] = ()
    """Lines to draw across it when it is shown: the number of the row that each comes before, and its words."""
    as_shown: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """The name and the text of each column whose figures are rounded together, so that they add up as shown."""

    @classmethod
    def of(
        cls, name: str, title: str, columns: Iterable[Column], rows: _Rows, note: str = "", detail: bool = False
    ) -> Self:
        """A table from any rows of numbers and text. NaN and None both make an empty cell."""
        plain_rows = tuple(tuple(map(plain, row)) for row in rows)
        return cls(name, title, tuple(columns), plain_rows, note, detail)

    def with_divider(self, before_row: int, words: str) -> Self:
        return replace(self, dividers=(*self.dividers, (before_row, words)))

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def records(self) -> list[dict[str, Cell]]:
        names = self.names
        return [dict(zip(names, row, strict=True)) for row in self.rows]

    def column(self, name: str) -> list[float]:
        """A numeric column, with NaN for empty cells."""
        index = self.names.index(name)
        cells = [row[index] for row in self.rows]
        return [math.nan if cell is None else float(cell) for cell in cells]

    def to_read(self) -> Self:
        """The table as a person reads it. Where it has a `verdict`, that stands in for the yes or no of `funded`."""
        if not {"funded", "verdict"} <= set(self.names):
            return self
        index = self.names.index("funded")
        columns = self.columns[:index] + self.columns[index + 1 :]
        return replace(self, columns=columns, rows=tuple(row[:index] + row[index + 1 :] for row in self.rows))

    def written(self, currency: str) -> list[list[str]]:
        """Each row's cells as text, in their columns' styles."""
        written = []
        for row in self.rows:
            cells = zip(row, self.columns, strict=True)
            written.append([say.cell(cell, column.style, currency) for cell, column in cells])

        for name, texts in self.as_shown:
            if name in self.names:
                for cells_of_row, text in zip(written, texts, strict=False):
                    cells_of_row[self.names.index(name)] = text
        return written


def is_noise(difference: float, plans_own: float) -> bool:
    """Whether a difference from a plan's figure is too small to mean anything: half a percent, or less than a life."""
    half_a_percent = 0.005 * abs(plans_own)
    under_one_life = min(0.995, 0.1 * abs(plans_own))  # In a small place, a tenth of the result is no longer noise.
    return abs(difference) <= max(half_a_percent, under_one_life)


def against_the_plan(figure: float, plans_own: float, what: str = "lives saved") -> str:
    """How another plan's figure differs from the recommended one's."""
    difference = abs(figure - plans_own)
    if is_noise(difference, plans_own):
        return "About the same"
    size = say.about(difference)
    direction = "more" if figure > plans_own else "fewer"
    if size == "1":
        what = what.replace("lives", "life")
    return f"{size} {direction} {what}".strip()
