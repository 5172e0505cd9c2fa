"""A round's exact tables of applications and money, which are for files and DataFrames."""

from collections import Counter
from collections.abc import Mapping

from decide.applications import dollars
from decide.contract import Column, Table, columns_of
from decide.problems.grant_round._resolution import month_name
from decide.problems.grant_round._winning import Winning
from decide.problems.grant_round._wording import ABOUT_GRADES, Wording, table_of
from decide.problems.tables import PROGRAM

_LABEL = Column("application", "Known as", "text")
_YEAR = Column("year", "Year", "plain")
_APPLICATION_COLUMNS = (
    *columns_of("text", recipient="Recipient", name="Name", activity="Activity", activity_from="Activity from"),
    *columns_of("text", other_suggestions="Other suggestions", grade="Evidence"),
    Column("score", "Score"),
    *columns_of("exact-money", requested="Requested", award="Award"),
    *columns_of("text", funded="Funded", reason="Why"),
    Column("rank", "Rank", "whole"),
    *columns_of("text", step="Step", purpose="Purpose", needs_confirming="Needs confirming"),
    Column("winning_score", "Would win at a score of"),
    Column("winning_request", "Would win at a total request of", "exact-money"),
    _LABEL,
    Column("verdict", "Verdict", "text"),
)
PURPOSE_TITLE = "Dollars by purpose and evidence"
PURPOSE_COLUMNS = (
    *columns_of("text", purpose="Purpose", grade="Evidence"),
    *columns_of("exact-money", requested="Requested", spend="Awarded"),
)


def applications_table(words: Wording, reasons: Mapping[int, str]) -> Table:
    to_confirm = set(words.solution.to_confirm)
    records = []
    for number, application in enumerate(words.applications):
        activities = application.activities
        award = words.figures.awards.get(number)
        winning = words.solution.winning.get(number, Winning())
        record = {
            "recipient": application.recipient,
            "name": application.name,
            "activity": activities.main.activity,
            "activity_from": activities.origin,
            "other_suggestions": ", ".join(activities.others),
            "grade": words.rules.grade_of(application),
            "score": application.score,
            "requested": dollars(application.requested),
            "award": dollars(words.figures.awarded.get(number, 0)),
            "funded": award is not None,
            "verdict": words.verdict(number),
            "reason": reasons[number],
            "rank": words.rank_of[number],
            "step": award.step if award else None,
            "purpose": activities.main.purpose,
            "needs_confirming": number in to_confirm,
            "winning_score": winning.score,
            "winning_request": winning.total,
            "application": application.label,
        }
        records.append(record)
    title = "The applications, in the list's order"
    return table_of("applications", title, _APPLICATION_COLUMNS, records, ABOUT_GRADES, detail=True)


def ledger_table(words: Wording) -> Table:
    columns = (
        *columns_of("text", name="Name", activity="Activity"),
        _YEAR,
        Column("spend", "Spend", "exact-money"),
        *columns_of("text", recipient="Recipient", activity_from="Activity from"),
        _LABEL,
    )
    records = []
    for number, lines in words.figures.lines.items():
        application = words.applications[number]
        for line in lines:
            record = {
                "name": application.name,
                "activity": line.activity,
                "year": words.year(line.year),
                "spend": dollars(line.cents),
                "recipient": application.recipient,
                "activity_from": application.activities.origin,
                "application": application.label,
            }
            records.append(record)
    return table_of("ledger", "The awards by activity and year", columns, records, detail=True)


def allocation_table(words: Wording) -> Table:
    in_first_year: Counter[str | None] = Counter()
    in_all: Counter[str | None] = Counter()
    for line in words.figures.every_line():
        in_all[line.activity] += line.cents
        if line.year == 0:
            in_first_year[line.activity] += line.cents

    columns = (
        PROGRAM,
        Column("label", "Activity", "text"),
        *columns_of("exact-money", spend="First year", total="All years"),
    )
    largest_first = sorted(in_all, key=lambda activity: (-in_all[activity], activity or ""))
    records = []
    for activity in largest_first:
        record = {
            PROGRAM.name: activity or "other",
            "label": words.activities[activity].label if activity else "No known activity",
            "spend": dollars(in_first_year[activity]),
            "total": dollars(in_all[activity]),
        }
        records.append(record)
    return table_of("allocation", "The awards by activity", columns, records, detail=True)


def by_purpose_table(words: Wording) -> Table:
    rows = []
    for tally in words.figures.tallies:
        rows.append((tally.purpose, tally.grade, dollars(tally.requested), dollars(tally.awarded)))
    return Table.of("by_purpose", PURPOSE_TITLE, PURPOSE_COLUMNS, rows, detail=True)


def cash_table(words: Wording) -> Table:
    rows = []
    for year, cash in enumerate(words.figures.cash):
        rows.append((words.year(year), dollars(cash.received), dollars(cash.spent), dollars(cash.carried)))

    borrows = any(cash.carried < 0 for cash in words.figures.cash)
    note = "A figure below 0 is money that is lacking." if borrows else "No year borrows from a later one."
    begins = words.solution.listed.begins
    if begins and begins.month > 1:
        note += f" Each year begins in {month_name(begins.month)}."
    columns = (_YEAR, *columns_of("exact-money", paid="Received", spent="Paid out", carried="Left at its end"))
    return Table.of("cash", "The money by year", columns, rows, note)


def evidence_table(words: Wording) -> Table:
    applied_for: set[str | None] = set()
    for application in words.applications:
        applied_for.update(share.activity for share in application.activities.shares)

    rows = []
    for activity in words.activities.values():
        if activity.name in applied_for:
            rows.append((activity.label, activity.grade, activity.outcome, activity.source, activity.graded_by))

    columns = columns_of(
        "text", activity="Activity", grade="Grade", outcome="For what outcome", source="Source", graded_by="Graded"
    )
    note = (
        f"{ABOUT_GRADES} Supported means that several controlled studies agree, promising that there is one or "
        "only weak ones, and untested that a short search found none."
    )
    return Table.of("evidence", "The evidence for each activity", columns, rows, note)


def columns_table(words: Wording) -> Table:
    headed = [column for column in words.solution.listed.table.columns if column.heading]
    rows = [(column.heading, column.meaning, column.in_words) for column in headed]
    columns = columns_of("text", heading="Column", meaning="Read as", holds="Which is")
    return Table.of("columns", "How the list was read", columns, rows)
