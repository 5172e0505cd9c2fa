"""The files that a decision is written as, by name."""

from collections.abc import Sequence

from decide.core import _readers as read
from decide.core._decision import Decision
from decide.core._errors import located
from decide.reports._spreadsheets import csv_bytes, workbook_bytes


def table_files(decision: Decision) -> dict[str, bytes]:
    tables = (decision._results_table, *decision._tables)
    return {
        **{f"{table.name}.csv": csv_bytes(table) for table in tables},
        "tables.xlsx": workbook_bytes([decision]),
        "decision.json": f"{decision.to_json()}\n".encode(),
    }


def paper_size(name: str) -> str:
    with located(where="paper"):
        return read.choice("letter", "a4")(name)


def report_files(decisions: Sequence[Decision], paper: str = "letter") -> dict[str, bytes]:
    from decide.reports import _content, _render

    content = _content.content(decisions, paper)
    return {
        "report.html": _render.html(content),
        "report.pdf": _render.pdf(content),
        "tables.xlsx": workbook_bytes(decisions),
    }
