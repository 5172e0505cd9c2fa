"""The table that a board votes on: each program with its settlement code, amount and period."""

from collections import defaultdict
from dataclasses import replace

from decide.contract import Findings, Problem, Table, columns_of
from decide.core import say


def with_resolution(problem: Problem, findings: Findings) -> Findings:
    """The findings with the table to vote on, and with its whole sum if that is more than a year's."""
    tables, years = _resolution(problem, findings), problem.years_counted()
    sums = (problem.money(sum(table.column("total"))) for table in tables if years != 1)
    remarks = (f"These results take {each} in all, over {say.plural(years, 'year')}." for each in sums)
    return replace(findings, tables=(*tables, *findings.tables), remarks=(*remarks, *findings.remarks))


def _resolution(problem: Problem, findings: Findings) -> list[Table]:
    """From the table `allocation`, in whole currency units. Nothing, if there is no money to assign."""
    amounts: dict[str, float] = defaultdict(float)
    for row in (row for table in findings.tables if table.name == "allocation" for row in table.records()):
        amounts[str(row["programme"])] += float(row["spend"] or 0)
    whole = {name: round(amount) for name, amount in amounts.items() if round(amount) > 0}
    if not whole:
        return []
    whole[max(whole, key=whole.__getitem__)] += round(sum(amounts.values())) - sum(whole.values())
    programs = {each.name: each for each in problem.programs()}
    codes = {name: each.code for name, each in programs.items()} | (problem.settings["settlement_codes"] or {})
    columns = columns_of("text", programme="Program", code="Settlement code")
    columns += (
        columns_of("money", amount="Amount a year")
        + columns_of("text", period="Period")
        + columns_of("money", total="Total")
    )
    period, years = problem.settings["period"], problem.years_counted()
    if years != 1:
        span = say.plural(years, "year")
        period = f"{period} ({span})" if "period" in problem.given.decision else span
    rows = (
        (programs[name].label, codes[name] or "to be assigned", x, period, round(x * years))
        for name, x in whole.items()
    )
    note = (
        "Unless you have set your own, codes are the letters of Schedule A in the settlements' Exhibit E, as "
        "Pennsylvania reports them. States differ, and one program can carry several: check yours."
    )
    return [Table.of("resolution", "For the resolution", columns, rows, note)]
