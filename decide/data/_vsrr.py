"""CDC's provisional drug overdose death counts (Vital Statistics Rapid Release): each a 12-month total."""

from collections.abc import Mapping
from typing import Any

from decide.core import InputError, Notice, Observation, Status, located
from decide.data._measures import drug_measure, icd_codes
from decide.data._numbers import decimal_mark, parse_count
from decide.data._periods import month_number, months_from, parse_period
from decide.data._places import fips, state_named
from decide.data._reading import Reading
from decide.data._sheets import Sheet

_COUNTY_COUNTS = ("provisional_drug_overdose_deaths", "provisional_drug_overdose")


def header_row(sheet: Sheet) -> int | None:
    for counts in _COUNTY_COUNTS:
        if (top := sheet.find_header("year", "month", "countyname", counts)) is not None:
            return top
    top = sheet.find_header("year", "month", "period", "indicator", "data_value")
    is_rolling = top is not None and any(
        "12 month" in cell.lower() for row in sheet.rows[top : top + 3] for cell in row
    )
    return top if is_rolling else None


def read_vsrr(sheet: Sheet, top: int, options: Mapping[str, Any]) -> Reading:
    rows, reading = sheet.records(top), Reading()
    for row in rows.values():
        if "countyname" in row:  # The file for counties has one indicator, and leaves 1 to 9 empty.
            row["data_value"] = next(row[name] for name in _COUNTY_COUNTS if name in row)
            row["indicator"] = "Drug overdose deaths"
    mark = decimal_mark({row["data_value"] for row in rows.values()}, sheet.delimiter, options.get("decimal"))
    for index, row in sheet.counted("Reading the figures", rows.items()):
        indicator = row["indicator"]
        if codes := icd_codes(indicator):
            measure = drug_measure(codes)
        elif "overdose" in indicator.lower():
            measure = "overdose_deaths"
        else:
            continue  # Deaths from all causes, and percentages.
        with located(where=sheet.where(index)):
            month = month_number(row["month"]) or (int(row["month"]) if row["month"].isdecimal() else 0)
            if not 1 <= month <= 12:
                raise InputError(f'"{row["month"]}" is not a month. Download the file again.')
            period = months_from(parse_period(row["year"]).start.year - (month < 12), month % 12 + 1, 12)
            value, low, high, read_as = parse_count(row["data_value"], mark)
        footnote = row.get("footnote", "").lower()
        status: Status = "provisional" if value is not None else "suppressed" if "suppressed" in footnote else read_as
        name = row.get("state_name") or row.get("state", "")
        state = state_named(name)
        name, code = (state.name, state.code) if state else (name, "")
        if "countyname" in row:
            name, code = f"{row['countyname']}, {row.get('st_abbrev', name)}", fips(row.get("fips", ""))
            low, high = (1.0, 9.0) if status == "suppressed" else (low, high)
        reading.observations.append(Observation(name, code, *period, measure, value, low, high, status))
        reading.counted[measure] = f"CDC provisional counts, 12-month totals: {indicator}"
        if "underreported" in footnote:
            reading.underreported.add(reading.observations[-1])
            message = f"CDC marks some totals for {name} as underreported, because the data are incomplete."
            reading.about.setdefault(name, Notice("incomplete-period", message))
    reading.about["New York"] = Notice("place-differs", "In this file, New York State leaves out New York City.")
    reading.warn("rolling-totals", "Each figure is a total for 12 months. They overlap, and are never added up.")
    return reading
