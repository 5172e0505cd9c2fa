"""The awards as a board votes on them, each with its recipient, period and settlement code."""

from collections.abc import Iterator
from datetime import date

from decide.applications import MONTHS_IN_A_YEAR, Application, dollars
from decide.contract import Column, Table, columns_of
from decide.core import say
from decide.law import missing_code, settlement_code, settlements_apply
from decide.problems.grant_round._wording import NOT_SURE, OTHER_ACTIVITY, Wording, table_of
from decide.programs.references import ABOUT_CODES

_TITLE = "Awards to authorize"
_TO_BE_NAMED = "To be named"


def resolution_table(words: Wording) -> Table:
    """Returns the exact table, with the columns that the resolution of every kind has."""
    columns = (
        *columns_of("text", recipient="Recipient", name="For", programme="Activity"),
        Column("amount", "Amount", "exact-money"),
        *columns_of("text", period="Period", code="Code"),
        Column("total", "Total", "exact-money"),
        Column("settlement_code", "Settlement code", "text"),
    )
    note = ABOUT_CODES if settlements_apply(words.problem) else ""
    return table_of("resolution", _TITLE, columns, _records(words), note, detail=True)


def items_table(words: Wording) -> Table:
    """Returns the shorter table that the memo's draft resolution shows."""
    columns = (
        *columns_of("text", recipient="Recipient", item="For", settlement_code="Settlement code", period="Period"),
        Column("total", "Amount", "exact-money"),
    )
    records = _records(words)
    if len(records) > 1:
        spent = dollars(words.figures.spent)
        records.append({"recipient": "Total", "item": "", "settlement_code": "", "period": "", "total": spent})

    notes = []
    if settlements_apply(words.problem):
        notes.append(ABOUT_CODES)
    has_codes = any(record["settlement_code"] for record in records)
    if has_codes and any(words.applications[number].activities.is_suggested for number in words.figures.awards):
        notes.append("Some codes follow from suggested activities, so check them.")
    return table_of("resolution", _TITLE, columns, records, " ".join(notes))


def further_clauses(words: Wording) -> Iterator[str]:
    if words.rules.years > 1:
        yield "Each award is paid over its period, and no money is paid before it is received."
    if _awards_with_no_recipient(words):
        yield (
            "Where a recipient is still to be named, the money is only reserved. Staff shall seek proposals, and none "
            "of it is paid until this body approves a recipient."
        )
    if held := words.held():
        yield f"The following is held for later awards: {held}."


def _awards_with_no_recipient(words: Wording) -> set[int]:
    labels = set(words.solution.listed.without_a_recipient)
    return {number for number in words.figures.awards if words.applications[number].label in labels}


def _records(words: Wording) -> list[dict[str, object]]:
    with_no_recipient = _awards_with_no_recipient(words)
    records = []
    for number, cents in words.figures.awarded.items():
        application = words.applications[number]
        code = _code(application, words)
        lacks_a_recipient = number in with_no_recipient
        record: dict[str, object] = {
            "recipient": _TO_BE_NAMED if lacks_a_recipient else application.recipient,
            "name": application.name,
            "item": application.name if lacks_a_recipient else _item(application, words),
            "programme": words.activities_of(application),
            "amount": dollars(cents),
            "total": dollars(cents),
            "period": _period(application, words),
            "code": code,
            "settlement_code": code,
        }
        records.append(record)
    return records


def _item(application: Application, words: Wording) -> str:
    """Says what an award is for: the project's own name if it has one, and otherwise its activity."""
    name = application.name
    repeats_the_recipient = name == application.recipient or name.startswith(f"{application.recipient}: ")
    item = words.activities_of(application) if repeats_the_recipient else name
    if item in (NOT_SURE, OTHER_ACTIVITY):
        return "As in its application"
    return item


def _code(application: Application, words: Wording) -> str:
    """Returns the list's own settlement code, or else the codes of the application's activities."""
    if application.code:
        return application.code
    codes = []
    for share in application.activities.shares:
        if share.activity:
            codes += settlement_code(words.problem, share.activity).split(", ")
    distinct = dict.fromkeys(code for code in codes if code)
    return ", ".join(distinct) or missing_code(words.problem)


def _period(application: Application, words: Wording) -> str:
    begins = words.solution.listed.begins
    if begins:
        last_month = application.first_month + application.months - 1
        return f"{_month_after(begins, application.first_month)} to {_month_after(begins, last_month)}"

    span = say.span_of_months(application.months)
    start_year = application.first_month // MONTHS_IN_A_YEAR
    if "period" in words.problem.given.decision and start_year == 0:
        return f"{words.problem.settings['period']} ({span})"
    if words.first_year or start_year:
        return f"{span}, starting in {words.year_in_words(start_year)}"
    return span


def _month_after(begins: date, months: int) -> str:
    """Writes the month that is so many months after `begins`, as in "July 2027"."""
    years_later, month_from_zero = divmod(begins.month - 1 + months, MONTHS_IN_A_YEAR)
    return f"{month_name(month_from_zero + 1)} {begins.year + years_later}"


def month_name(month: int) -> str:
    """Returns a month's English name, whatever the computer's language. January is 1."""
    name, _, _ = say.long_date(f"2000-{month}-1").partition(" ")
    return name
