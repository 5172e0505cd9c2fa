"""The last page of a memo: a resolution that a board can adopt."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from decide.contract import UNNAMED, Column, Decision, Table
from decide.core import say
from decide.law import is_abroad
from decide.reports._blocks import NEW_PAGE, Block, heading, item_list, text
from decide.reports._masthead import date_of
from decide.reports._table_blocks import table_block

_BLANK = "_" * 20
_TO_SIGN = ("Adopted on", "Chair:", "Clerk:")
_RESERVED = "Reserved for proposals"
_THE_APPLICANT = "The applicant"


class _Row(NamedTuple):
    item: say.Cell
    recipient: say.Cell
    settlement_code: say.Cell
    period: str
    amount: say.Cell
    total: say.Cell


def draft_resolution(decision: Decision, *, items: Table, exact: Table, total: float) -> Iterator[Block]:
    """Yield the page of the resolution.

    Args:
        decision: The decision to adopt.
        items: What is authorized, as the board reads it.
        exact: The table that a reader downloads in place of `items`.
        total: The whole sum to authorize.
    """
    problem = decision.problem
    place = _BLANK if problem.place == UNNAMED else problem.place
    board = problem.settings["prepared_for"] or f"the governing body of {place}"
    spending = say.exact_money(total, problem.currency)
    if problem.currency == "USD" and is_abroad(problem.place_names, problem.currency):
        spending += " in US dollars"
    clauses = (
        f"Spending of {spending} is authorized for the items below, in the amounts and for the periods shown.",
        *_on_what_is_reserved(exact, problem.currency),
        *decision.findings.terms,
        "Staff shall report at least once a year on what was spent and what it achieved.",
    )
    signatures = [f"{words} {_BLANK}".replace(" ", "\N{NO-BREAK SPACE}") for words in _TO_SIGN]

    yield NEW_PAGE
    yield heading("Draft resolution")
    yield text(f"Whereas {place} has funds to spend against opioid overdose; and")
    if decision.is_own_plan:
        yield text("Whereas staff have estimated what the plan in this memo would achieve;")
    else:
        yield text("Whereas staff have compared ways to spend them, and recommend the plan in this memo;")
    yield text(f"Now, therefore, be it resolved by {board}, that:")
    yield item_list(clauses, "clauses")
    yield table_block(items, problem.currency, exact=exact, editable=("settlement_code", "period"), is_in_memo=True)
    yield text("  ".join(signatures), "signatures")


def _on_what_is_reserved(resolution: Table, currency: str) -> Iterator[str]:
    """Money cannot be paid to a program. Yield the clauses that set it aside until somebody is chosen to spend it."""
    awarded = 0.0
    reserved = 0.0
    for record, total in zip(resolution.records(), resolution.column("total"), strict=True):
        if _is_reserved(record):
            reserved += total
        else:
            awarded += total
    if not reserved:
        return

    if awarded:
        yield (
            f"Of that sum, {say.exact_money(awarded, currency)} is awarded to the applicants named below, and "
            f"{say.exact_money(reserved, currency)} is reserved for the other items."
        )
    else:
        yield "That sum is reserved for those items. This resolution awards none of it."
    yield (
        "Staff shall seek proposals for each reserved item, and bring the awards that they recommend to this body. No "
        "reserved money is paid until an award is approved."
    )


def _is_reserved(record: Mapping[str, say.Cell]) -> bool:
    """In a grant round, the `name` of an application stands for a recipient that its list does not give."""
    return not (record.get("recipient") or record.get("name"))


def _who_gets(record: Mapping[str, say.Cell]) -> say.Cell:
    if _is_reserved(record):
        return _RESERVED
    return _THE_APPLICANT if record["recipient"] == record["programme"] else record["recipient"]


def items_to_authorize(decision: Decision, resolution: Table) -> Table:
    """Return the table `resolution` as a board reads it, with every item."""
    start = _start_in_words(decision)
    rows = [
        _Row(
            item=record["programme"],
            recipient=_who_gets(record),
            settlement_code=record["settlement_code"],
            period=f"{record['period']}{start}",
            amount=record["amount"],
            total=record["total"],
        )
        for record in resolution.records()
    ]
    if len(rows) > 1:
        total = sum(resolution.column("total"))
        rows.append(_Row(item="Total", recipient="", settlement_code="", period="", amount="", total=total))

    columns = (
        Column("item", "Item", "text"),
        Column("recipient", "Goes to", "text"),
        Column("settlement_code", "Settlement code", "text"),
        Column("period", "Period", "text"),
        Column("amount", "A year, on average" if decision.findings.items else "A year", "money"),
        Column("total", "Total", "exact-money"),
    )
    return Table.of(resolution.name, resolution.title, columns, rows, note=resolution.note)


def _start_in_words(decision: Decision) -> str:
    """Return " from 2027", or nothing if the plan's first year is unknown or past, or the planner gave the period."""
    first_year = decision.problem.first_year
    if not first_year or "period" in decision.problem.given.decision:
        return ""
    if first_year < date.fromisoformat(date_of(decision)).year:
        return ""
    return f" from {first_year}"
