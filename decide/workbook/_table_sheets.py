"""The sheets that are tables for a planner to fill in: deaths, programs, applications and counties."""

from collections.abc import Mapping, Sequence
from typing import Any

from decide.contract import Problem
from decide.law import settlements_apply
from decide.programs import GROUPS
from decide.programs.activities import OTHER
from decide.workbook import _layout as layout
from decide.workbook._sheets import (
    GENERAL,
    TEXT,
    THOUSANDS,
    YEAR_CHECK,
    YES_OR_NO,
    Entry,
    Faint,
    SheetWriter,
    list_check,
    money_entry,
    number_check,
    suggestions_from,
)

# How many empty rows each sheet has.
_ROWS_OF_DEATHS = 30
_ROWS_OF_DEATHS_BY_COUNTY = 600
_ROWS_OF_APPLICATIONS = 30
_ROWS_OF_A_GRANT_ROUND = 60
_ROWS_OF_OWN_PROGRAMS = 10

_FIRST_ROW_BELOW_A_TITLE = 4
_FIRST_ROW_BELOW_HEADINGS = 2
_APPLICATION_WIDTHS = {
    "Name": 42,
    "Program": 36,
    "Amount a year": 14,
    "Serves a year": 14,
    "Years": 8,
    "Must fund": 10,
    "Settlement code": 14,
}
_WIDE_IN_A_GRANT_ROUND = ("Recipient", "Name", "Description", "Activity")


def add_deaths(book: Any, problem: Problem) -> None:
    is_by_county = not problem.fitting
    blank_row = {}
    if is_by_county:
        blank_row = dict.fromkeys(layout.PLACE_HEADINGS, Entry(number_format=TEXT))
    blank_row[layout.YEAR] = Entry(check=YEAR_CHECK)
    for heading, measure in layout.measure_headings(problem.measures()).items():
        # Deaths are typed as text, or Excel would take 1-9 for a date.
        blank_row[heading] = Entry(number_format=TEXT if measure.endswith("_deaths") else GENERAL)
    blank_row["Population"] = Entry(check=number_check(1, 1e10), number_format=THOUSANDS)
    blank_row["Status"] = Entry(check=list_check(("final", "provisional", "partial")))

    about = (
        "Give a row for each year, ideally the last five. One kind of deaths is enough, and the other columns may "
        "stay empty. Write a suppressed count as 1-9.\n\nLeave this sheet empty if the sheet Start names a data "
        "file. If there are both, both are used."
    )
    sheet = SheetWriter(book, layout.DEATHS, dict.fromkeys(blank_row, 16), about=about)
    for _ in range(_ROWS_OF_DEATHS_BY_COUNTY if is_by_county else _ROWS_OF_DEATHS):
        sheet.add(list(blank_row.values()))


def add_programs(book: Any, problem: Problem) -> None:
    """Add the sheet of our programs, with a column for each rule that the kind has for a program."""
    can_exclude = "exclude" in problem.settings
    rules = layout.rules_of(type(problem))

    widths = {layout.PROGRAM: 38}
    if can_exclude:
        widths[layout.ALLOWED] = 10
    widths |= dict.fromkeys(rules, 14)
    widths |= {"Our code": 12, "Evidence": 50, layout.NAME: 24}
    if rules:
        about = "Everything here is optional. A proposal is a plan of your own, which the memo compares with ours."
    else:
        about = "These are the programs whose effect on deaths can be estimated. There is nothing to fill in."
    sheet = SheetWriter(book, layout.PROGRAMS, widths, title="The programs", about=about)

    for program in problem.programs():
        entries = [_rule_entry(problem, setting, program.name) for setting in rules.values()]
        if can_exclude:
            entries.insert(0, Entry(_may_be_funded(problem, program.name), YES_OR_NO))
        our_codes = program.codes if settlements_apply(problem) else ""
        sheet.add([program.label, *entries, our_codes, program.evidence, Faint(program.name)])


def _may_be_funded(problem: Problem, program: str) -> bool:
    if program == "sites" and not problem.settings.get("allow_sites"):
        return False
    return program not in problem.by_program("exclude")


def _rule_entry(problem: Problem, setting: str, program: str) -> Entry:
    stated = problem.by_program(setting).get(program)
    if setting == "settlement_codes":
        return Entry(stated, number_format=TEXT)
    return money_entry(stated)


def add_own_programs(book: Any, programs: Mapping[str, Mapping[str, object]]) -> None:
    about = (
        "A program of your own needs a name, whom it serves, a cost and at least one effect. To change one of "
        "ours, give its name and only what differs."
    )
    widths = {layout.PROGRAM: 28, **dict.fromkeys(layout.PROGRAM_FIELDS, 14)}
    sheet = SheetWriter(book, layout.OWN_PROGRAMS, widths, title="Programs of your own", about=about)
    for name, fields in programs.items():
        sheet.add(_own_program_row(name, fields))
    for _ in range(_ROWS_OF_OWN_PROGRAMS):
        sheet.add(_own_program_row(None, {}))


def _own_program_row(name: str | None, fields: Mapping[str, object]) -> list[Entry]:
    row = [Entry(name, number_format=TEXT)]
    for key in layout.PROGRAM_FIELDS.values():
        row.append(Entry(fields.get(key), list_check(GROUPS) if key == "group" else None))
    return row


def add_applications(book: Any, problem: Problem, applications: Sequence[Sequence[object]]) -> None:
    """Add a portfolio's applications, each of which names one of its programs."""
    about = (
        "Give a row for each application. It is funded whole or not at all.\n\nChoose its program from the list. "
        "If none fits, describe it in your own words, and it is listed as not scored.\n\nServes is the people or "
        "kits a year, if you know. Leave Years empty if it runs throughout the plan."
    )
    sheet = SheetWriter(book, layout.APPLICATIONS, _APPLICATION_WIDTHS, about=about)

    programs = suggestions_from(layout.PROGRAMS, first_row=_FIRST_ROW_BELOW_A_TITLE, count=len(problem.programs()))
    blank_row = [
        Entry(number_format=TEXT),  # Name
        Entry(check=programs, number_format=TEXT),  # Program
        money_entry(None),  # Amount a year
        Entry(check=number_check(0, 1e9)),  # Serves a year
        Entry(check=number_check(1, 100, is_whole=True)),  # Years
        Entry(check=YES_OR_NO),  # Must fund
        Entry(number_format=TEXT),  # Settlement code
    ]
    for application in applications:
        sheet.add([blank._replace(value=value) for blank, value in zip(blank_row, application, strict=True)])
    for _ in range(_ROWS_OF_APPLICATIONS):
        sheet.add(blank_row)


def add_grant_round(book: Any, problem: Problem, headings: Sequence[str]) -> None:
    """Add an empty list of applications with these headings, and the sheet of activities that they choose from."""
    about = (
        "Give a row for each application. Only a recipient and a request are needed.\n\nChoose its activity from "
        "the list, or leave that empty to have one suggested from its name and description.\n\nLeave this sheet "
        "empty if the sheet Start names a list of applications."
    )
    widths = {heading: 34 if heading in _WIDE_IN_A_GRANT_ROUND else 13 for heading in headings}
    applications = SheetWriter(book, layout.APPLICATIONS, widths, about=about)

    activities = [*problem.coded(), OTHER]
    choices = suggestions_from(layout.ACTIVITIES, first_row=_FIRST_ROW_BELOW_HEADINGS, count=len(activities))
    blank_row = [Entry(check=choices if heading == "Activity" else None) for heading in headings]
    for _ in range(_ROWS_OF_A_GRANT_ROUND):
        applications.add(blank_row)

    list_of_activities = SheetWriter(book, layout.ACTIVITIES, {"Activity": 34})
    for activity in activities:
        list_of_activities.add([activity])


def add_counties(book: Any, table: Sequence[Sequence[str]]) -> None:
    """Add a row for each county. The `table` has its headings first, and each row begins with a name and a code."""
    headings, *counties = table
    widths = dict.fromkeys(headings, 14)
    widths[headings[0]] = 30
    about = "Give what you know of each county. An empty cell takes the default."
    sheet = SheetWriter(book, layout.COUNTIES, widths, about=about)

    blank = Entry(check=number_check(0, 1e12))
    for name, code, *figures in counties:
        sheet.add([name, code, *(blank for _ in figures)])
