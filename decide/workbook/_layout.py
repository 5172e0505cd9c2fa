"""The sheets and headings of an input workbook. A value is found by its row's name and its column's heading."""

import hashlib
from collections.abc import Iterable

from decide.contract import Problem
from decide.data import Sheet

FORMAT = 1
START, DEATHS, KNOWN, MONEY = "Start", "Deaths", "What we know", "Payments"
PROGRAMS, OWN_PROGRAMS, APPLICATIONS, COUNTIES, SETTINGS = (
    "Programs",
    "Own programs",
    "Applications",
    "Counties",
    "Settings",
)
NAME, VALUE, PROGRAM, ALLOWED = "Name in a problem file", "Your entry", "Program", "May be funded"
FORMAT_NAME, SEAL_NAME, LISTED_NAME = "workbook_format", "checksum", "programs_listed"
DEFAULT, ABOUT_A_PROGRAM = "Our default", ("Our code", "Evidence", NAME)
ABOUT_AN_INPUT = ("Input", DEFAULT, "Unit", "Where ours comes from")

PARAMETER_KEYS = {
    VALUE: "value",
    "Low": "low",
    "High": "high",
    "Your source": "source",
    "Origin": "origin",
    "Price year": "price_year",
}
BY_PROGRAM = {
    "At least, a year": "floors",
    "At most, a year": "caps",
    "Your proposal, a year": "proposal",
    "Your settlement code": "settlement_codes",
}
PROGRAM_FIELDS = {
    "Label": "label", "Whom it serves": "group", "Cost of a unit": "cost", "Share covered today": "coverage",
    "Highest coverage": "ceiling", "Months to take hold": "months", "Share delivered": "delivery",
    "Kits for each person": "kits", "Starts on medication": "starts", "Risk of death, against without": "death_ratio",
    "Dropping out, against without": "leave_ratio", "Relapse, against without": "relapse_ratio",
    "Settlement code": "code", "Evidence": "evidence",
}  # fmt: skip
APPLICATION_HEADINGS = ("Name", "Program", "Amount a year", "Serves a year", "Years", "Must fund", "Settlement code")
ACTIVITIES = "Activities"
WIDE_HEADINGS = ("Recipient", "Name", "Description", "Activity")
TABLE_SETTINGS = {APPLICATIONS: "applications", COUNTIES: "regions"}
PLACE_HEADINGS = {"County": "place", "FIPS": "place_code"}
YEAR_HEADINGS = {"Year": "year", "Population": "population", "Status": "status"}
DEATH_HEADINGS = {"Opioid deaths": "opioid_deaths", "Overdose deaths from all drugs": "overdose_deaths"}
TEXTS = ("place", "period", "prepared_by", "prepared_for", "label", "code", "evidence", "source")
"""The values that stay text, even if they begin as a list or a table does."""


def rules_of(kind: type[Problem]) -> dict[str, str]:
    """The settings that this kind has on the sheet of programs, by their headings."""
    settings = {each.name for each in kind.all_settings()}.intersection(kind.rules_by_program)
    return {heading: setting for heading, setting in BY_PROGRAM.items() if setting in settings}


def seal_of(sheets: Iterable[Sheet]) -> str:
    """A checksum of what the cells hold, which saving in another program does not change."""
    rows = [
        [(n, cell) for n, cell in enumerate(row) if cell]
        for each in sheets
        for row in each.rows
        if SEAL_NAME not in row
    ]
    return f"x{hashlib.sha256(repr(rows).encode()).hexdigest()[:16]}"


def measure_headings(measures: dict[str, str]) -> dict[str, str]:
    """Each measure by its heading on the sheet of deaths. A kind that is not fitted takes only deaths."""
    deaths = {heading: name for heading, name in DEATH_HEADINGS.items() if name in measures or not measures}
    return deaths | {label: name for name, label in measures.items() if name not in deaths.values()}
