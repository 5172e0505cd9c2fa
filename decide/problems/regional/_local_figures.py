"""The optional table of what is known of each region."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decide.core import Array, InputError, Notice, Run, Source, located, nearest, read, say, snake_case
from decide.data import SIZE_LIMIT, Place, Sheet, decimal_mark, find, fips, parse_count, sheets_of
from decide.files import read_bytes
from decide.models.individual.services import COVERAGES

_FIGURES = {
    "people": read.number(1, 1e8),
    "population": read.number(1, 1e10),
    **dict.fromkeys(COVERAGES, read.number(0, 1)),
    "cost_index": read.number(0.1, 10),
    "vulnerability": read.number(0, 1e6),
}
_OTHER_NAMES = {
    "people_at_risk": "people",
    "vulnerability_weight": "vulnerability",
    **dict.fromkeys(("fips", "fips_code", "county_code", "county_fips", "geoid", "code"), "place_code"),
    **dict.fromkeys(("county", "county_name", "region", "name", "locality"), "place"),
}


class LocalFigures(NamedTuple):
    """`figures` has each figure by region, with NaN where the tables give none."""

    figures: dict[str, Array]
    notices: list[Notice]
    hashes: dict[str, str]


def local_figures(sources: Sequence[Source], places: list[Place]) -> LocalFigures:
    found = LocalFigures({name: np.full(len(places), np.nan) for name in _FIGURES}, [], {})
    strangers: list[str] = []
    seen: set[int] = set()
    for source in sources:
        with located(source.path):
            content = read_bytes(source.path, SIZE_LIMIT)
            found.hashes[source.path.name] = hashlib.sha256(content).hexdigest()
            seen |= _fill(found.figures, strangers, content, source, places)
    left = [f"{place.name} {place.code}".strip() for n, place in enumerate(places) if sources and n not in seen]
    for names, lead in (
        (strangers, "These rows of the regions table match no region in the data"),
        (left, "These regions are not in the regions table, so they take the defaults"),
    ):
        if names:
            found.notices.append(Notice("unmatched-region", f"{lead}: {'; '.join(names)}."))
    return found


def _fill(
    figures: dict[str, Array], strangers: list[str], content: bytes, source: Source, places: list[Place]
) -> set[int]:
    """Add one table's figures, and its rows that match no region. Returns the regions that it lists."""
    sheet, names, top = _table(content, source)
    by_code = {place.code: n for n, place in enumerate(places) if place.code}
    filled = {n: row for n, row in enumerate(sheet.rows) if n > top and sum(map(bool, row)) > 1}
    rows = {n: dict(zip(names, row, strict=False)) for n, row in filled.items()}
    cells = (row.get(name, "") for row in rows.values() for name in _FIGURES)
    mark, listed = decimal_mark(cells, sheet.delimiter, source.options.get("decimal")), set()
    for line, row in rows.items():
        if any(sheet.rows[line][len(names) :]):
            message = "there are more cells than headings. Put quotes round a cell that holds a comma."
            raise InputError(message, where=sheet.where(line))
        name, code = row.get("place", ""), row.get("place_code", "")
        region = by_code.get(fips(code)) if code and by_code else _by_name(name, places)
        if region is None:
            strangers.append(f"{name} {code}".strip())
            continue
        if region in listed:
            raise InputError(f"{places[region].name} is listed twice. Keep one row.", where=sheet.where(line))
        listed.add(region)
        for figure in _FIGURES.keys() & row.keys():
            with located(where=sheet.where(line, figure)):
                if (value := parse_count(row[figure].rstrip("% "), mark).value) is not None:
                    figures[figure][region] = _FIGURES[figure](value / 100 if "%" in row[figure] else value)
    return listed


def _table(content: bytes, source: Source) -> tuple[Sheet, list[str], int]:
    for sheet in sheets_of(content, Run()):
        if source.options.get("sheet", sheet.name).casefold() != sheet.name.casefold():
            continue
        for top, row in enumerate(sheet.rows[:30]):
            names = [_OTHER_NAMES.get(snake_case(cell), snake_case(cell)) for cell in row]
            if {"place", "place_code"} & set(names) and len(names) > 1:
                for name in names:
                    if name not in (*_FIGURES, "place", "place_code") and (meant := nearest(name, _FIGURES)):
                        raise InputError(f'there is no column "{name}". Did you mean {meant}?', where=sheet.where(top))
                    if name in _FIGURES and names.count(name) > 1:
                        raise InputError(f'two columns hold "{name}". Keep one.', where=sheet.where(top))
                if set(names) & set(_FIGURES):
                    return sheet, names, top
    raise InputError(
        f"the table needs a column place or place_code, and at least one of {say.listing(_FIGURES, 'or')}."
    )


def _by_name(name: str, places: list[Place]) -> int | None:
    try:
        found = find(name, places)
    except InputError:
        return None
    return places.index(found[0]) if len(found) == 1 else None
