"""The table that a board votes on: each item with its settlement code, amount, period and recipient, if it has one."""

from collections import defaultdict
from dataclasses import replace

from decide.contract import Findings, Item, Problem, Table, allocation_rows, columns_of, funded_programs
from decide.core import in_whole_units, say
from decide.law import missing_code, settlement_code, settlements_apply
from decide.programs.references import ABOUT_CODES

_COLUMNS = (
    *columns_of("text", programme="Program", code="Short code"),
    *columns_of("money", amount="Amount a year"),
    *columns_of("text", period="Period"),
    *columns_of("exact-money", total="Total"),
    *columns_of("text", settlement_code="Settlement code", recipient="Recipient"),
)


def with_resolution(problem: Problem, findings: Findings) -> Findings:
    """The findings with the table to vote on, and with its whole sum if that is more than a year's."""
    if findings.own_memo:
        return findings
    items = list(findings.items) or _items_of_allocation(problem, findings)
    if not items:
        return findings

    table = _resolution(problem, findings, items)
    remarks = findings.remarks
    years = problem.years_counted()
    if years != 1 and not findings.items:
        total = problem.sum_of_money(sum(table.column("total")))
        remarks = (f"The plan costs {total} in all, over {say.plural(years, 'year')}.", *remarks)
    return replace(findings, tables=(table, *findings.tables), remarks=remarks)


def without_resolution(findings: Findings) -> Findings:
    """The findings with nothing to vote on."""
    tables = tuple(table for table in findings.tables if table.name != "resolution")
    own_memo = findings.own_memo._replace(items=None) if findings.own_memo else None
    return replace(findings, tables=tables, own_memo=own_memo)


def _items_of_allocation(problem: Problem, findings: Findings) -> list[Item]:
    """From the table `allocation`, with a year's amounts in whole currency units that add up."""
    amounts: dict[str, float] = defaultdict(float)
    for row in allocation_rows(findings):
        amounts[str(row["programme"])] += float(row["spend"] or 0)
    whole_amounts = in_whole_units(list(amounts.values()))

    labels = {each.name: each.label for each in problem.programs()}
    years = problem.years_counted()
    items = []
    for name, amount in zip(amounts, whole_amounts, strict=True):
        if amount > 0:
            code = settlement_code(problem, name)
            items.append(Item(labels[name], code, round(amount * years), years, findings.recipients))
    return items


def _resolution(problem: Problem, findings: Findings, items: list[Item]) -> Table:
    """The column `code` has only Schedule A's letter, where there is one."""
    short_codes = {each.codes: each.code or each.codes for each in problem.programs()}
    no_code = missing_code(problem)
    rows = []
    for item in items:
        short_code = short_codes.get(item.code, item.code) or no_code
        yearly = round(item.total / item.years)
        period = _period(problem, item.years)
        total = _to_the_cent(item.total)
        rows.append((item.label, short_code, yearly, period, total, item.code or no_code, item.recipient))

    notes = []
    codes_used = {item.code for item in items}
    uses_our_codes = any(each.wider_code and each.codes in codes_used for each in problem.programs())
    if uses_our_codes and settlements_apply(problem):
        notes.append(ABOUT_CODES)
    if "sites" in funded_programs(findings):
        notes.append("Ask counsel whether these funds may pay for sites.")
    return Table.of("resolution", "Items to authorize", _COLUMNS, rows, " ".join(notes))


def _to_the_cent(amount: float) -> float:
    """A sum with no cents is an integer, so that files show it as one."""
    cents = round(100 * amount)
    return cents / 100 if cents % 100 else cents // 100


def _period(problem: Problem, years: float) -> str:
    """The planner's own name for the plan's years, if they gave one and the item runs for all of them."""
    span = "One year" if years == 1 else say.plural(years, "year")
    if "period" not in problem.given.decision or years != problem.years_counted():
        return span
    name = str(problem.settings["period"])
    return name if years == 1 else f"{name} ({span})"
