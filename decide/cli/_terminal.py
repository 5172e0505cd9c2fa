"""Showing results: tables on standard output, warnings and progress on standard error."""

import io
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from decide.core._decision import Decision, Notice
from decide.core._tables import Table
from decide.data._data import COLUMNS, Data
from decide.reports._spreadsheets import csv_text

_WIDTH_IN_A_FILE = 160


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(notices: Iterable[Notice]) -> None:
    for notice in notices:
        tell(f"Warning ({notice.code}): {notice.message}")


def wrote(paths: Iterable[Path]) -> None:
    for path in paths:
        tell(f"Wrote {path}")


def show(decision: Decision, as_json: bool, with_results: bool = True) -> None:
    if as_json:
        print(decision.to_json())
    else:
        console = _console()
        console.print(Text(f"{decision.place}: {decision._findings.question}", "bold"), soft_wrap=True)
        console.print(Text(f"\n{decision.recommendation}"), soft_wrap=not console.is_terminal)
        for table in (*decision._findings.tables, *[decision._results_table] * with_results):
            if not table.detail:
                show_table(table, decision._currency)
        if hidden := [table.name for table in decision._findings.tables if table.detail]:
            console.print(Text(f"\nMore tables, with --out or --json: {', '.join(hidden)}."))
    sys.stdout.flush()
    warn(decision.warnings)


def show_plan(decision: Decision, as_json: bool) -> None:
    """Only the advice and its main tables, since the report has the rest."""
    main = ("allocation", "by_programme", "comparison")
    brief = replace(
        decision._findings, tables=tuple(t for t in decision._findings.tables if t.name in main and not t.detail)
    )
    show(decision if as_json else replace(decision, _findings=brief), as_json, with_results=False)


def show_data(data: Data, as_json: bool) -> None:
    if not sys.stdout.isatty() and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # The CSV may be saved, so no letter may be lost.
    print(data.to_json() if as_json else csv_text(COLUMNS, data._rows()).rstrip("\n"), flush=True)
    for measure, words in data.counted.items():
        if words and words != measure:
            tell(f"Counted as {measure}: {words}")
    warn(data.warnings)


def _console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else _WIDTH_IN_A_FILE)


def show_table(table: Table, currency: str) -> None:
    console = _console()
    drawn = RichTable(box=box.SIMPLE_HEAD if console.is_terminal else box.ASCII2, show_edge=False, pad_edge=False)
    for column in table.columns:
        drawn.add_column(Text(column.label), justify="left" if column.style == "text" else "right", overflow="fold")
    for row in table.written(currency):
        drawn.add_row(*map(Text, row))  # Text, so that square brackets in a name are not read as markup.
    console.print(Text(f"\n{table.title}", "bold"))
    console.print(drawn)
    if table.note:
        console.print(Text(table.note, "dim"))
