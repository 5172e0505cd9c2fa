"""Tables as CSV and as a workbook, with exact values. Text stays text: nothing starts a formula."""

import io
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, TypeAlias

from decide.contract import Column, Decision, Table
from decide.core import say
from decide.files import csv_file
from decide.reports._cautions import for_a_board, gravest

_FORMATS = {
    "money": "#,##0", "large-money": "#,##0", "whole": "#,##0", "count": "#,##0.0", "percent": "0.00%", "chance": "0%",
    "share": "0%", "about": "#,##0", "exact-money": "#,##0.00",
}  # fmt: skip
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": "#0B5481"},
    "lead": {"font_size": 12, "bg_color": "#EEF4F8"},
    "text": {},
    "heading": {"bold": True, "bottom": 1},
}
_ACROSS, _LETTER_POINTS = 4, 1300
_FIRST_WIDTH, _WIDTH, _LINE = 42, 24, 15
Line: TypeAlias = tuple[str, str] | Table
"""Of an overview: words with their style, or a table."""


def csv_bytes(table: Table) -> bytes:
    return csv_file([table.names, *table.rows])


def _summary(decisions: Sequence[Decision]) -> Table:
    rows = []
    for each in decisions:
        facts = [("place", each.problem.place), ("recommendation", each.findings.recommendation)]
        facts += [(f"warning: {notice.code}", notice.message) for notice in each.findings.warnings]
        rows += [(each.problem.kind, *fact) for fact in (*facts, *each.provenance.items())]
    return Table.of(
        "summary",
        "The recommendation, every warning, and how to reproduce the results",
        (Column(name, name.capitalize(), "text") for name in ("kind", "item", "text")),
        rows,
    )


def workbook_bytes(decisions: Sequence[Decision]) -> bytes:
    """A sheet of facts and one for each table, all for programs to read, and last an overview, on which it opens.

    With several decisions, the tables' sheets are numbered.
    """
    sheets = {"summary": _summary(decisions)}
    for number, decision in enumerate(decisions, 1):
        for table in (decision.results_table, *decision.tables, *(decision.fit.tables if decision.fit else ())):
            sheets[(f"{number} {table.name}" if len(decisions) > 1 else table.name)[:31]] = table
    return book_of(sheets, [line for each in decisions for line in _overview(each)])


def _overview(decision: Decision) -> Iterator[Line]:
    found = decision.findings
    yield f"{decision.problem.place}: {found.question}", "title"
    yield found.recommendation, "lead"
    yield from ((f"{each.figure} {each.label}", "text") for each in found.headlines)
    yield from ((f"Caution. {for_a_board(each)}", "text") for each in gravest(decision)[0])
    if found.own_memo:
        parts = (part for section in found.own_memo.sections for part in section.parts)
        yield from (part for part in (*parts, found.own_memo.items) if isinstance(part, Table))
    elif found.is_advice:
        yield from (each for each in (*found.money_tables, found.options) if each)
        for items in (each for each in found.tables if each.name == "resolution"):
            kept = [n for n, name in enumerate(items.names) if name != "code"]
            yield Table.of(
                items.name,
                items.title,
                (items.columns[n] for n in kept),
                ([row[n] for n in kept] for row in items.rows),
            )


def book_of(sheets: Mapping[str, Table], overview: Sequence[Line]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # So that equal results give equal files.
        for name, table in sheets.items():
            _add_sheet(book, name, table)
        _add_overview(book, overview, sheets)
    return content.getvalue()


def _add_overview(book: Any, lines: Sequence[Line], sheets: Mapping[str, Table]) -> None:
    sheet, row = book.add_worksheet("Overview"), 0
    styles = {name: book.add_format({"text_wrap": True, "valign": "top", **own}) for name, own in _STYLES.items()}
    sheet.set_column(0, 0, _FIRST_WIDTH)
    sheet.set_column(1, 8, _WIDTH)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.hide_gridlines(2)
    for line in lines:
        if isinstance(line, Table):
            _add_table(book, sheet, row + 1, line)
            row += len(line.rows) + 4
        else:
            words, style = line
            sheet.merge_range(row, 0, row, _ACROSS, "", styles[style])
            sheet.write_string(row, 0, words, styles[style])
            size = _STYLES[style].get("font_size", 11)
            sheet.set_row(row, 1.45 * size * (1 + len(words) * size // _LETTER_POINTS))
            row += 1
    sheet.write_string(row + 1, 0, "The other sheets", book.add_format({"bold": True, "font_size": 12}))
    for n, (name, table) in enumerate(sheets.items(), row + 2):
        sheet.write_url(n, 0, f"internal:'{name}'!A1", string=name)
        sheet.write_string(n, 1, table.title)
    sheet.activate()
    sheet.set_first_sheet()


def _add_table(book: Any, sheet: Any, top: int, table: Table) -> None:
    """Each row is given its height, since not every spreadsheet fits rows to wrapped text."""
    sheet.write_string(top, 0, table.title, book.add_format({"bold": True, "font_size": 12}))
    for j, column in enumerate(table.columns):
        own = {
            "text_wrap": True,
            **({"align": "left", "indent": min(j, 1)} if column.style == "text" else {"align": "right"}),
        }
        sheet.write_string(top + 1, j, column.label, book.add_format({**own, **_STYLES["heading"]}))
        _write_column(sheet, top + 2, j, table, book.add_format({**own, "valign": "top", **_number(column)}))
    for i, cells in enumerate([[each.label for each in table.columns], *table.rows], top + 1):
        lines = (len(textwrap.wrap(str(x), (_WIDTH if j else _FIRST_WIDTH) - 3)) for j, x in enumerate(cells))
        sheet.set_row(i, _LINE * max(1, *lines))


def _number(column: Column) -> dict[str, str]:
    return {"num_format": _FORMATS.get(column.style, "General")}


def _write_column(sheet: Any, top: int, j: int, table: Table, style: Any = None) -> None:
    for i, row in enumerate(table.rows, top):
        value = say.cell(row[j], "text") if style and isinstance(row[j], bool) else row[j]
        if value is not None:
            (sheet.write_string if isinstance(value, str) else sheet.write)(i, j, value, style)


def _add_sheet(book: Any, name: str, table: Table) -> None:
    """A heading's cell holds the name that programs read, and its format shows the label in place of that."""
    sheet = book.add_worksheet(name)
    for j, column in enumerate(table.columns):
        longest = max((len(row[j]) for row in table.rows[:500] if isinstance(row[j], str)), default=0)  # type: ignore[arg-type]
        style = book.add_format({**_number(column), "text_wrap": longest > 80})
        sheet.set_column(j, j, min(max(longest, len(column.label), 12), 80) + 2, style)
        label = column.label.replace('"', "'")[:200]
        sheet.write_string(0, j, column.name, book.add_format({**_STYLES["heading"], "num_format": f'0;0;0;"{label}"'}))
        _write_column(sheet, 1, j, table)
    sheet.freeze_panes(1, 0)
