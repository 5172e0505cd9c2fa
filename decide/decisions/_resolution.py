"""The table that a board votes on: each program with its settlement code, amount and period."""

from collections import defaultdict
from dataclasses import replace

from decide.contract import Findings, Item, Problem, Table, columns_of, funded_programs
from decide.core import say
from decide.programs.references import ABOUT_CODES, NO_CODE


def with_resolution(problem: Problem, findings: Findings) -> Findings:
    """The findings with the table to vote on, and with its whole sum if that is more than a year's."""
    if findings.own_memo:
        return findings
    tables, years = _resolution(problem, findings), problem.years_counted()
    sums = (problem.money(sum(table.column("total"))) for table in tables if years != 1 and not findings.items)
    remarks = (f"The plan costs {each} in all, over {say.plural(years, 'year')}." for each in sums)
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
    """Nothing, if there is no money to assign. The column `code` has only Schedule A's letter, where there is one."""
    columns = columns_of("text", programme="Program", code="Short code") + columns_of("money", amount="Amount a year")
    columns += columns_of("text", period="Period") + columns_of("money", total="Total")
    columns += columns_of("text", settlement_code="Settlement code")
    letters = {each.codes: each.code or each.codes for each in problem.programs()}
    rows = [
        (
            label,
            letters.get(code, code) or NO_CODE,
            round(total / years),
            _period(problem, years),
            round(total),
            code or NO_CODE,
        )
        for label, code, total, years in findings.items or _items(problem, findings)
    ]
    ours = [each for each in problem.programs() if each.wider_code and any(row[-1] == each.codes for row in rows)]
    note = ABOUT_CODES if ours else ""
    note += " Ask counsel whether these funds may pay for sites." * ("sites" in funded_programs(findings))
    return [Table.of("resolution", "Items to authorize", columns, rows, note.strip())] if rows else []
