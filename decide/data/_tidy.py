"""Our own table: one row for each place, period and measure."""

import re
from pathlib import Path
from typing import cast, get_args

from decide.core import _readers as read
from decide.core._errors import InputError, located, suggest
from decide.core._observations import Observation, Status
from decide.core._text import MEGABYTE, read_bytes
from decide.data._numbers import decimal_mark, parse_number
from decide.data._periods import day_first, parse_period
from decide.data._sheets import Sheet, text_sheet

SIZE_LIMIT = 200 * MEGABYTE
COLUMNS = ("place", "place_code", "start", "end", "measure", "value", "low", "high", "status", "population")
_NUMBERS = ("value", "low", "high", "population")
_DATES = ("year", "start", "end")


def _key(cell: str) -> str:
    return re.sub(r"\W+", "_", cell.lower()).strip("_")


def read_tidy(path: Path) -> list[Observation]:
    with located(path):
        sheet = text_sheet(read_bytes(path, SIZE_LIMIT))
        top, header = _header(sheet)
        rows = {}
        for index in range(top + 1, len(sheet.rows)):
            cells = sheet.rows[index]
            if len(cells) > len(header) and (any(cells[len(header) :]) or cells[len(header) - 1].isdigit()):
                message = "there are more cells than column names. Put quotes round a cell that holds a comma."
                raise InputError(message, where=sheet.where(index))
            if sum(map(bool, cells)) > 1 and list(map(_key, cells)) != header:
                rows[index] = dict(zip(header, cells, strict=False))
        mark = decimal_mark((row.get(name, "") for row in rows.values() for name in _NUMBERS), sheet.delimiter)
        order = day_first(row.get(name, "") for row in rows.values() for name in _DATES)
        found: dict[tuple[object, ...], Observation] = {}
        for index, row in rows.items():
            if not any(row.get(name) for name in (*_DATES, *_NUMBERS)):
                continue  # A line of the template that was not filled in.
            with located(where=sheet.where(index)):
                new = _observation(row, mark, order)
                if found.setdefault((new.place.casefold(), new.start, new.end, new.measure), new) != new:
                    raise InputError(f"{new.measure} for {new.period} is given twice, differently. Keep one.")
        return list(found.values())


def _header(sheet: Sheet) -> tuple[int, list[str]]:
    for index, row in enumerate(sheet.rows[:50]):
        names = [_key(cell) for cell in row]
        if {"measure", "value"} <= set(names) and ("year" in names or {"start", "end"} <= set(names)):
            for name in filter(None, names):
                if names.count(name) > 1:
                    raise InputError(f'two columns are named "{name}". Keep one.', where=sheet.where(index))
                if name not in COLUMNS and (offer := suggest(name, COLUMNS)).startswith("Did"):
                    raise InputError(f'there is no column "{name}". {offer}', where=sheet.where(index))
            return index, names
    raise InputError("no row names the columns. They must include measure, value, and year (or start and end).")


def _observation(row: dict[str, str], mark: str, order: bool) -> Observation:
    value, low, high, population = (
        read.number(0)(parse_number(row[name], mark)) if row.get(name) else None for name in _NUMBERS
    )
    start = parse_period(row.get("start") or row.get("year", ""), order).start
    end = parse_period(row.get("end") or row.get("year", ""), order).end
    if end < start:
        raise InputError(f"the period ends ({end}) before it starts ({start}). Correct one of the dates.")
    status = read.choice(*get_args(Status))(row.get("status") or ("missing" if value is None else "observed"))
    if (value is None) != (status in ("missing", "suppressed")):
        raise InputError(f'the status "{status}" does not go with this value. Correct one of them.')
    place, code, measure = row.get("place", ""), row.get("place_code", ""), _key(row.get("measure", ""))
    return Observation(place, code, start, end, measure, value, low, high, cast(Status, status), population)
