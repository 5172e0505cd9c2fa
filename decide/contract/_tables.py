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

    @classmethod
    def of(
        cls, name: str, title: str, columns: Iterable[Column], rows: _Rows, note: str = "", detail: bool = False
    ) -> Self:
        return cls(name, title, tuple(columns), tuple(tuple(map(plain, row)) for row in rows), note, detail)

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
        return [math.nan if (value := row[index]) is None else float(value) for row in self.rows]

    def written(self, currency: str) -> list[list[str]]:
        styles = [column.style for column in self.columns]
        return [[say.cell(x, style, currency) for x, style in zip(row, styles, strict=True)] for row in self.rows]


def against_the_plan(figure: float, plans_own: float, what: str = "lives saved") -> str:
    """How another plan's figure differs from the recommended one's. Half a percent, or less than a life, is noise."""
    if abs(figure - plans_own) <= max(0.005 * abs(plans_own), min(0.995, 0.1 * abs(plans_own))):
        return "About the same"
    size = say.about(abs(figure - plans_own))
    what = what.replace("lives", "life") if size == "1" else what
    return f"{size} {'more' if figure > plans_own else 'fewer'} {what}".strip()
