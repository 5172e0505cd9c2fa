"""Tables made fit for a reader: without the columns that only programs need, and with labels in place of names."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from decide.contract import Column, Problem, Table
from decide.core import say
from decide.files import csv_file

_COLUMNS_OF_NAMES = ("parameter", "threshold")


def csv_bytes(table: Table) -> bytes:
    """Return a table as a CSV file, with its exact values under the names of its columns."""
    return csv_file([table.names, *table.rows])


def column_named(table: Table, name: str) -> Column:
    return table.columns[table.names.index(name)]


def without_columns(table: Table, names: Collection[str]) -> Table:
    kept = [index for index, name in enumerate(table.names) if name not in names]
    rows = []
    for row in table.rows:
        rows.append(tuple(row[index] for index in kept))
    return replace(table, columns=tuple(table.columns[index] for index in kept), rows=tuple(rows))


def without_empty_columns(table: Table) -> Table:
    """Return a table without the columns that have nothing in them. One with nothing at all keeps its headings."""
    empty = []
    for index, name in enumerate(table.names):
        if all(row[index] in (None, "") for row in table.rows):
            empty.append(name)
    if len(empty) == len(table.columns):
        return table
    return without_columns(table, empty)


def program_labels(problem: Problem) -> dict[str, str]:
    return {program.name: program.label for program in problem.programs()}


def readable(table: Table, problem: Problem) -> Table:
    """Return a table with labels in place of the names of programs and rules.

    A column with the names of parameters or thresholds is dropped if the second column says the same in words.
    """
    table = table.to_read()
    has_names = any(name in _COLUMNS_OF_NAMES for name in table.names)
    if has_names and table.columns[1].style == "text":
        table = without_columns(table, _COLUMNS_OF_NAMES)

    labels = program_labels(problem) | {"not-scored": "Not scored"}

    def in_words(value: say.Cell, column_name: str) -> say.Cell:
        if column_name == "rule":
            return str(value).replace("_", " ").capitalize()
        if column_name == "programme":
            return labels.get(str(value), value)
        return value

    names = table.names
    rows = tuple(tuple(map(in_words, row, names)) for row in table.rows)
    return replace(table, rows=rows)


def readable_fit(table: Table, measure_labels: Mapping[str, str]) -> Table:
    """Return one of a fit's tables with its measures named in words."""
    table = without_columns(table, ["parameter"])

    # The status "observed" says only that the file has a figure, not how it was got.
    labels = {**measure_labels, "observed": "given"}
    rows = []
    for row in table.rows:
        rows.append(tuple(labels.get(str(value), value) for value in row))
    return replace(table, rows=tuple(rows))
