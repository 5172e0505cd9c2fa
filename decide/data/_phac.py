"""The Public Health Agency of Canada's file of opioid- and stimulant-related harms."""

import re
from collections.abc import Mapping
from typing import Any

from decide.core import InputError, Observation, located
from decide.data._numbers import decimal_mark, parse_count
from decide.data._periods import parse_period
from decide.data._places import PROVINCES, plain_code
from decide.data._reading import Reading
from decide.data._sheets import Sheet

_EVENTS = {"death": "deaths", "hospital": "hospitalizations", "department": "ed_visits", "ems": "ems_responses"}
_WITH_OWN_CODE = {*PROVINCES.values(), "Canada", "Territories"}


def header_row(sheet: Sheet) -> int | None:
    return sheet.find_header("substance", "source", "specific_measure", "region", "unit", "value")


def _measure(row: dict[str, str]) -> str | None:
    """None for rates, percentages and every breakdown, which overlap the totals."""
    is_split = row.get("aggregator") or row.get("disaggregator")
    is_part = is_split or re.match("accidental|suicide|intentional", row.get("type_event", ""), re.I)
    if is_part or row["unit"].lower() != "number" or not row["specific_measure"].lower().startswith("overall"):
        return None
    event = next((name for word, name in _EVENTS.items() if word in row["source"].lower()), None)
    return event and f"{row['substance'].lower().removesuffix('s')}_{event}"


def read_phac(sheet: Sheet, top: int, options: Mapping[str, Any]) -> Reading:
    rows, reading = sheet.records(top), Reading()
    if rows and "year_quarter" not in next(iter(rows.values())):
        raise InputError(
            "this copy of the Canadian file has no year column (Year_Quarter), so its figures cannot be dated. "
            "Download the current file from the Public Health Agency of Canada.",
            where=sheet.where(top),
        )
    counts = {index: (measure, row) for index, row in rows.items() if (measure := _measure(row))}
    mark = decimal_mark({row["value"] for _, row in counts.values()}, sheet.delimiter, options.get("decimal"))
    years: list[Observation] = []
    quarters: list[Observation] = []
    for index, (measure, row) in counts.items():
        with located(where=sheet.where(index)):
            period, (value, low, high, status) = parse_period(row["year_quarter"]), parse_count(row["value"], mark)
        is_quarter = "Q" in row["year_quarter"].upper()
        if not is_quarter and status == "observed" and (period.end - period.start).days < 364:
            status = "partial"
        code = plain_code(row.get("pruid", "")) if row["region"] in _WITH_OWN_CODE else ""
        seen = Observation(row["region"], code, *period, measure, value, low, high, status)
        (quarters if is_quarter else years).append(seen)
        reading.counted[measure] = f"Public Health Agency of Canada: {row.get('type_event') or row['source']}"
    whole = {(each.place, each.measure, each.start.year) for each in years if each.period.isdigit()}
    extra = [each for each in quarters if (each.place, each.measure, each.start.year) not in whole]
    by_quarter = {(each.place, each.measure, each.start.year) for each in extra}
    kept = [each for each in years if (each.place, each.measure, each.start.year) not in by_quarter]
    reading.observations = extra + kept
    return reading
