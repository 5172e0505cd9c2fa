"""The table that a board votes on: each programme with its settlement code, amount and period."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from decide.core import _readers as read
from decide.core._decision import Findings
from decide.core._parameters import Setting
from decide.core._tables import Column, Table


class Programme(NamedTuple):
    """`code` is the letter in Schedule A of the opioid settlements' Exhibit E, if one fits."""

    label: str
    code: str


RESOLUTION_SETTINGS = (
    Setting(
        "settlement_codes",
        "Your state's code for each programme, for the resolution.",
        read.table_of(read.text, lambda raw: ", ".join(read.list_of(lambda each: read.text(str(each)))(raw))),
        example={},
    ),
    Setting("period", "The period that the resolution covers.", lambda raw: read.text(str(raw)), "One year"),
)


def resolution(findings: Findings, programmes: Mapping[str, Programme], settings: Mapping[str, Any]) -> list[Table]:
    """From the table `allocation`, in whole currency units. Nothing, if there is no money to assign."""
    amounts: dict[str, float] = defaultdict(float)
    for row in (row for table in findings.tables if table.name == "allocation" for row in table.records()):
        amounts[str(row["programme"])] += float(row["spend"] or 0)
    whole = {name: round(amount) for name, amount in amounts.items() if round(amount) > 0}
    if not whole:
        return []
    whole[max(whole, key=whole.__getitem__)] += round(sum(amounts.values())) - sum(whole.values())
    codes = {name: each.code for name, each in programmes.items()} | (settings["settlement_codes"] or {})
    columns = (
        Column("programme", "Programme", "text"),
        Column("code", "Settlement code", "text"),
        Column("amount", "Amount a year", "money"),
        Column("period", "Period", "text"),
    )
    rows = (
        (programmes[name].label, codes[name] or "to be assigned", x, settings["period"]) for name, x in whole.items()
    )
    note = (
        "Unless you have set your own, codes are the letters of Schedule A in the settlements' Exhibit E, as "
        "Pennsylvania reports them. States differ, and one programme can carry several: check yours."
    )
    return [Table.of("resolution", "For the resolution", columns, rows, note)]
