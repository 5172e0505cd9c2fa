"""The table that a board votes on: each program with its settlement code, amount and period."""

from collections import defaultdict
from dataclasses import replace

from decide.contract import Findings, Item, Problem, Table, columns_of
from decide.core import say


def with_resolution(problem: Problem, findings: Findings) -> Findings:
    """The findings with the table to vote on, and with its whole sum if that is more than a year's."""
    tables, years = _resolution(problem, findings), problem.years_counted()
    sums = (problem.money(sum(table.column("total"))) for table in tables if years != 1 and not findings.items)
    remarks = (f"These results take {each} in all, over {say.plural(years, 'year')}." for each in sums)
    return replace(findings, tables=(*tables, *findings.tables), remarks=(*remarks, *findings.remarks))


def _items(problem: Problem, findings: Findings) -> list[Item]:
    """From the table `allocation`, with a year's amounts in whole currency units that add up."""
    amounts: dict[str, float] = defaultdict(float)
    for row in (row for table in findings.tables if table.name == "allocation" for row in table.records()):
        amounts[str(row["programme"])] += float(row["spend"] or 0)
    if not (whole := {name: round(amount) for name, amount in amounts.items() if round(amount) > 0}):
        return []
    whole[max(whole, key=whole.__getitem__)] += round(sum(amounts.values())) - sum(whole.values())
    labels, years = {each.name: each.label for each in problem.programs()}, problem.years_counted()
    return [Item(labels[name], problem.code_of(name), amount * years, years) for name, amount in whole.items()]


def _period(problem: Problem, years: float) -> str:
    span = "One year" if years == 1 else say.plural(years, "year")
    if "period" not in problem.given.decision or years != problem.years_counted():
        return span
    return str(problem.settings["period"] + f" ({span})" * (years != 1))


def _resolution(problem: Problem, findings: Findings) -> list[Table]:
    """Nothing, if there is no money to assign."""
    columns = columns_of("text", programme="Program", code="Settlement code") + columns_of(
        "money", amount="Amount a year"
    )
    columns += columns_of("text", period="Period") + columns_of("money", total="Total")
    rows = [
        (label, code or "to be assigned", round(total / years), _period(problem, years), round(total))
        for label, code, total, years in findings.items or _items(problem, findings)
    ]
    note = (
        "Unless you have set your own, codes are the letters of Schedule A in the settlements' Exhibit E, as "
        "Pennsylvania reports them. States differ, and one program can carry several: check yours."
    )
    uneven = " A program's amount is its average; the schedule has each year's." * bool(findings.items)
    return [Table.of("resolution", "For the resolution", columns, rows, note + uneven)] if rows else []
