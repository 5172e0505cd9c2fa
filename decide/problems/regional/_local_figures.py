"""The optional table of what is known of each region."""

from collections.abc import Sequence

import numpy as np

from decide.core import _readers as read
from decide.core import _wording as say
from decide.core._decision import Notice
from decide.core._errors import InputError, located, suggest
from decide.core._sources import Source, snake_case
from decide.core._text import read_bytes
from decide.core._types import Array
from decide.data._numbers import decimal_mark, parse_count
from decide.data._places import Place, find, fips
from decide.data._sheets import SIZE_LIMIT, Sheet, sheets_of
from decide.problems.scale_up._money import COVERAGES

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


def local_figures(sources: Sequence[Source], places: list[Place]) -> tuple[dict[str, Array], list[Notice]]:
    """Each figure by region, with NaN where the table gives none."""
    figures, strangers, seen = {name: np.full(len(places), np.nan) for name in _FIGURES}, [], set()
    by_code = {place.code: n for n, place in enumerate(places) if place.code}
    for source in sources:
        with located(source.path):
            sheet, names, top = _table(source)
            rows = {
                n: dict(zip(names, row, strict=False))
                for n, row in enumerate(sheet.rows)
                if n > top and sum(map(bool, row)) > 1
            }
            cells = (row.get(name, "") for row in rows.values() for name in _FIGURES)
            mark, listed = decimal_mark(cells, sheet.delimiter, source.options.get("decimal")), set()
            for line, row in rows.items():
                if any(sheet.rows[line][len(names) :]):
                    raise InputError(
                        "there are more cells than headings. Put quotes round a cell that holds a comma.",
                        where=sheet.where(line),
                    )
                region = (
                    by_code.get(fips(row["place_code"]))
                    if row.get("place_code") and by_code
                    else _by_name(row.get("place", ""), places)
                )
                if region is None:
                    strangers.append(" ".join(filter(None, (row.get("place"), row.get("place_code")))))
                    continue
                if region in listed:
                    raise InputError(f"{places[region].name} is listed twice. Keep one row.", where=sheet.where(line))
                listed.add(region)
                for name in _FIGURES.keys() & row.keys():
                    with located(where=sheet.where(line, name)):
                        if (value := parse_count(row[name].rstrip("% "), mark).value) is not None:
                            figures[name][region] = _FIGURES[name](value / 100 if "%" in row[name] else value)
            seen |= listed
    notices = []
    if strangers:
        notices.append(
            Notice(
                "unmatched-region",
                f"These rows of the regions table match no region in the data: {'; '.join(strangers)}.",
            )
        )
    if sources and (left := [f"{place.name} {place.code}".strip() for n, place in enumerate(places) if n not in seen]):
        notices.append(
            Notice(
                "unmatched-region",
                f"These regions are not in the regions table, so they take the defaults: {'; '.join(left)}.",
            )
        )
    return figures, notices


def _table(source: Source) -> tuple[Sheet, list[str], int]:
    for sheet in sheets_of(read_bytes(source.path, SIZE_LIMIT)):
        if source.options.get("sheet", sheet.name).casefold() != sheet.name.casefold():
            continue
        for top, row in enumerate(sheet.rows[:30]):
            names = [_OTHER_NAMES.get(snake_case(cell), snake_case(cell)) for cell in row]
            if {"place", "place_code"} & set(names) and len(names) > 1:
                for name in names:
                    if (
                        name
                        and name not in (*_FIGURES, "place", "place_code")
                        and (offer := suggest(name, _FIGURES)).startswith("Did")
                    ):
                        raise InputError(f'there is no column "{name}". {offer}', where=sheet.where(top))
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
