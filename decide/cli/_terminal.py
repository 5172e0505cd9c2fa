"""Showing results: tables on standard output, warnings and progress on standard error."""

import io
import sys
from collections.abc import Collection, Iterable
from itertools import chain
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from decide.api import Comparison, Data, Decision, Forecast, inside
from decide.contract import Table
from decide.core import Listener, Notice, Observation, Progress
from decide.files import write_csv
from decide.reports import readable_tables

_WIDTH_IN_A_FILE = 160
_REMEDIES = {"assumed-measure": "On the command line, use --measure.", "sheet-chosen": "Use --sheet for that."}
"""What is added to a warning, by its code. Only this package may name a flag."""


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(notices: Iterable[Notice]) -> None:
    sys.stdout.flush()  # So that the warnings come after the results, when both go to one place.
    for notice in notices:
        line = f"Warning ({notice.code}): {notice.message}"
        if notice.code in _REMEDIES:
            line += f" {_REMEDIES[notice.code]}"
        tell(line)


def wrote(paths: Iterable[Path]) -> None:
    for path in paths:
        tell(f"Wrote {path}")


def show_step(event: Progress) -> None:
    """Name each step of the work once, as it begins."""
    if not event.done:
        tell(event)


def watcher() -> Listener | None:
    """Return the listener for the quicker commands, which show their steps only to a person at a terminal."""
    return show_step if sys.stderr.isatty() else None


def show(decision: Decision, as_json: bool, only: Collection[str] = ()) -> None:
    """Print the advice, and then all the tables with the results, or `only` the tables that are named."""
    if as_json:
        print(decision.to_json())
    else:
        _show_advice(decision)
        _show_tables(decision, only)
    warn(decision.warnings)


def _show_advice(decision: Decision) -> None:
    findings = inside(decision).findings
    sentences = [decision.recommendation, *findings.remarks]
    if not findings.is_advice:
        sentences.append("The tables below only illustrate the model.")

    console = _console()
    console.print(Text(f"{decision.place}: {findings.question}", "bold"), soft_wrap=True)
    console.print(Text("\n" + " ".join(sentences)), soft_wrap=not console.is_terminal)
    if findings.paper_terms:
        lines = [term.in_words for term in findings.paper_terms]
        console.print(Text("\nIn the terms of the published model", "bold"))
        console.print(Text("\n".join(lines)), soft_wrap=not console.is_terminal)


def _show_tables(decision: Decision, only: Collection[str]) -> None:
    solved = inside(decision)
    tables = [*solved.findings.tables, solved.results_table]
    if only:
        tables = [table for table in tables if table.name in only]
    for table in tables:
        if table.rows and not table.detail:
            show_table(table.to_read(), solved.problem.currency)

    not_shown = [table.name for table in tables if table.detail]
    if not_shown and not only:
        _console().print(Text(f"\nMore tables, with --out or --json: {', '.join(not_shown)}."))


def show_data(data: Data, as_json: bool) -> None:
    if not sys.stdout.isatty() and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # The CSV may be saved, so no letter may be lost.
    if as_json:
        sys.stdout.writelines(inside(data).json_pieces())
        print()
    else:
        write_csv(sys.stdout, chain([Observation._fields], inside(data).rows()))
    sys.stdout.flush()

    for measure, words in data.counted.items():
        if words and words != measure:
            tell(f"Counted as {measure}: {words}")
    warn(data.warnings)


def show_forecast(forecast: Forecast, as_json: bool) -> None:
    if as_json:
        print(forecast.to_json())
    else:
        show_table(inside(forecast), "USD")
    warn(forecast.warnings)


def show_comparison(comparison: Comparison, as_json: bool) -> None:
    if as_json:
        print(comparison.to_json())
    else:
        compared = inside(comparison)
        _console().print(Text(comparison.summary), soft_wrap=True)
        for table in readable_tables(compared):
            show_table(table, compared.first.problem.currency)
    warn(comparison.warnings)


def show_table(table: Table, currency: str) -> None:
    """Print a table. All its words go to rich as `Text`, so that square brackets in a name are not read as markup."""
    console = _console()
    rules = box.SIMPLE_HEAD if console.is_terminal else box.ASCII2
    drawn = RichTable(box=rules, show_edge=False, pad_edge=False)
    for column in table.columns:
        drawn.add_column(Text(column.label), justify="left" if column.style == "text" else "right", overflow="fold")

    dividers = dict(table.dividers)
    for number, row in enumerate(table.written(currency)):
        if number in dividers:
            first_sentence, _, _ = dividers[number].partition(".")
            drawn.add_section()
            drawn.add_row("", Text(first_sentence.upper(), "bold"), end_section=True)
        drawn.add_row(*map(Text, row))

    console.print(Text(f"\n{table.title}", "bold"))
    console.print(drawn)
    if table.note:
        console.print(Text(table.note, "dim"))


def _console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else _WIDTH_IN_A_FILE)
