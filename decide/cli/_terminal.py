"""Showing results: tables on standard output, warnings and progress on standard error."""

import io
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from decide.api import Comparison, Data, Decision, Forecast, inside
from decide.contract import Table
from decide.core import DecideError, Listener, Notice, Observation, Progress
from decide.files import write_csv
from decide.reports import readable_tables

_WIDTH_IN_A_FILE = 160
_MENDED_BY = {"assumed-measure": " On the command line, use --measure.", "sheet-chosen": " Use --sheet for that."}


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(notices: Iterable[Notice]) -> None:
    for notice in notices:
        tell(f"Warning ({notice.code}): {notice.message}{_MENDED_BY.get(notice.code, '')}")


def show_step(event: Progress) -> None:
    if not event.done:
        tell(event)


def watcher() -> Listener | None:
    """For the quicker commands, which show their steps only to a person at a terminal."""
    return show_step if sys.stderr.isatty() else None


def wrote(paths: Iterable[Path]) -> None:
    for path in paths:
        tell(f"Wrote {path}")


def show(decision: Decision, as_json: bool, only: Collection[str] = ()) -> None:
    """The advice and its tables: all of them with the results, or `only` those named."""
    solved, console = inside(decision), _console()
    if as_json:
        print(decision.to_json())
    else:
        console.print(Text(f"{decision.place}: {solved.findings.question}", "bold"), soft_wrap=True)
        advice = " ".join([decision.recommendation, *solved.findings.remarks])
        if not solved.findings.is_advice:
            advice += " The tables below only illustrate the model."
        console.print(Text(f"\n{advice}"), soft_wrap=not console.is_terminal)
        for table in (*solved.findings.tables, solved.results_table):
            if table.rows and not table.detail and (table.name in only or not only):
                show_table(table, solved.problem.currency)
        if not only and (hidden := [table.name for table in solved.findings.tables if table.detail]):
            console.print(Text(f"\nMore tables, with --out or --json: {', '.join(hidden)}."))
    sys.stdout.flush()
    warn(decision.warnings)


def show_data(data: Data, as_json: bool) -> None:
    if not sys.stdout.isatty() and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # The CSV may be saved, so no letter may be lost.
    if as_json:
        sys.stdout.writelines(chain(inside(data).json_pieces(), "\n"))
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
    sys.stdout.flush()
    warn(forecast.warnings)


def show_comparison(comparison: Comparison, as_json: bool) -> None:
    found = inside(comparison)
    if as_json:
        print(comparison.to_json())
    else:
        _console().print(Text(comparison.summary), soft_wrap=True)
        for table in readable_tables(found):
            show_table(table, next(iter(found.decisions.values())).problem.currency)
    sys.stdout.flush()
    warn(comparison.warnings)


def _console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else _WIDTH_IN_A_FILE)


def show_table(table: Table, currency: str) -> None:
    console = _console()
    drawn = RichTable(box=box.SIMPLE_HEAD if console.is_terminal else box.ASCII2, show_edge=False, pad_edge=False)
    for column in table.columns:
        drawn.add_column(Text(column.label), justify="left" if column.style == "text" else "right", overflow="fold")
    dividers = dict(table.dividers)
    for number, row in enumerate(table.written(currency)):
        if number in dividers:
            drawn.add_section()
            drawn.add_row("", Text(dividers[number].partition(".")[0].upper(), "bold"), end_section=True)
        drawn.add_row(*map(Text, row))  # Text, so that square brackets in a name are not read as markup.
    console.print(Text(f"\n{table.title}", "bold"))
    console.print(drawn)
    if table.note:
        console.print(Text(table.note, "dim"))


@contextmanager
def journal_beside(out: Path) -> Iterator[Path]:
    """The journal's path. It is removed when the work succeeds or is refused, and kept when it is cut short."""
    folder = next(parent for parent in out.absolute().parents if parent.is_dir())
    journal = folder / f"{out.name}.journal"
    was_there = journal.exists()
    try:
        yield journal
    except KeyboardInterrupt:
        tell("Stopped. Run the same command again to resume.")
        raise
    except DecideError:
        if not was_there:
            journal.unlink(missing_ok=True)
        raise
    journal.unlink(missing_ok=True)
