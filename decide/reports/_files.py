"""The files that a decision or a comparison is written as. Each function returns their contents by their names."""

import json
from collections.abc import Sequence

from decide.contract import Decision, Problem
from decide.core import Run, located, read
from decide.decisions import SideBySide
from decide.reports._comparison import comparison_page, readable_tables
from decide.reports._drafter import Drafter
from decide.reports._logo import logo_of
from decide.reports._result_book import result_book
from decide.reports._spreadsheets import Line, Words, spreadsheet
from decide.reports._tables import csv_bytes

REPORT_FILES = ("report.html", "report.pdf", "tables.xlsx", "report.docx", "appendix.pdf")
COMPARISON_FILES = ("comparison.html", "comparison.pdf", "comparison.docx", "comparison.xlsx", "comparison.json")


def paper_size(name: str) -> str:
    """Return "letter" or "a4", and raise InputError for any other name."""
    with located(where="paper"):
        return read.choice("letter", "a4")(name)


def check_logo(problem: Problem) -> None:
    """Raise InputError if the problem's logo cannot be shown. Call this before any long work."""
    for logo in problem.given.found(problem.settings["logo"]):
        logo_of(logo.path)


def table_files(decision: Decision) -> dict[str, bytes]:
    """Return each table as CSV, all of them as `tables.xlsx`, and the whole decision as `decision.json`."""
    files = {f"{table.name}.csv": csv_bytes(table) for table in (decision.results_table, *decision.tables)}
    files["tables.xlsx"] = result_book([decision])
    files["decision.json"] = f"{decision.to_json()}\n".encode()
    return files


def report_files(
    decisions: Sequence[Decision], paper: str, run: Run, drafter: Drafter | None = None
) -> dict[str, bytes]:
    """Return each of `REPORT_FILES`, and `county-sheets.pdf` too if a plan is shared among counties.

    Args:
        decisions: One decision, or several to report together.
        paper: "letter" or "a4".
        run: Is told of the progress, and can cancel the work.
        drafter: Draws the charts, if one was got ready by `drafter_for`.

    Raises:
        InputError: If the logo cannot be shown.
    """
    from decide.reports._documents import Documents

    documents = Documents(decisions, paper, run, drafter)
    documents.order_charts()

    # These load while the first charts are drawn.
    from decide.reports._render import html, pdf
    from decide.reports._word import word

    # Each file is begun as soon as it can be, to use the time in which we wait for Typst or for a drawing.
    with run.alongside() as begin:
        tables = begin(lambda: result_book(decisions))
        memo = documents.memo()
        memo_in_word = begin(lambda: word(memo))
        appendix = documents.appendix()
        appendix_pdf = begin(lambda: pdf(appendix))

        makers = {
            "report.html": lambda: html(documents.web_memo(), documents.for_a_browser(appendix)),
            "report.pdf": lambda: documents.pdf(memo),
            "tables.xlsx": tables,
            "report.docx": memo_in_word,
            "appendix.pdf": appendix_pdf,
        }
        if any(decision.findings.handouts for decision in decisions):
            handouts = documents.handouts()
            makers["county-sheets.pdf"] = begin(lambda: pdf(handouts))
        return {name: make() for name, make in run.counted("Writing the report", makers.items())}


def comparison_files(compared: SideBySide, paper: str, run: Run) -> dict[str, bytes]:
    """Return each of `COMPARISON_FILES`.

    Args:
        compared: The scenarios, side by side.
        paper: "letter" or "a4".
        run: Is told of the progress, and can cancel the work.

    Raises:
        InputError: If the first scenario's logo cannot be shown.
    """
    from decide.reports._documents import Documents
    from decide.reports._render import html, pdf
    from decide.reports._word import word

    documents = Documents(list(compared.decisions.values()), paper, run)
    page = documents.document("Comparison of scenarios", [list(comparison_page(compared))])

    overview: list[Line] = [Words(page["title"], "title"), Words(compared.summary, "lead")]
    overview += [Words(f"Caution. {notice.message}") for notice in compared.warnings]
    overview += readable_tables(compared)
    sheets = {table.name: table for table in compared.tables}

    as_json = json.dumps(compared.to_dict(), allow_nan=False)
    return {
        "comparison.html": html(documents.for_a_browser(page)),
        "comparison.pdf": pdf(page),
        "comparison.docx": word(page),
        "comparison.xlsx": spreadsheet(sheets, overview),
        "comparison.json": f"{as_json}\n".encode(),
    }
