"""Rebuild the sample report, its picture, and the tables in docs/validation.md: `python run.py sample`."""

from pathlib import Path

import typst

import decide
from decide.api import inside
from decide.cli._validate import as_markdown
from decide.core import Run
from decide.problems.papers import published_figures
from decide.reports._documents import Documents
from decide.reports._render import typst_options

HERE = Path(__file__).parent


def sample():
    memo = {"prepared_for": "the County Commission", "date": "2026-11-16"}
    return decide.awards(HERE.parent / "problems/grant-round-knox.toml", changes=memo)


if __name__ == "__main__":
    decision = sample()
    files = decide.report_bytes(decision)
    for form in ("html", "pdf", "docx"):
        (HERE / f"sample.{form}").write_bytes(files[f"report.{form}"])
    memo = Documents([inside(decision)], "letter", Run()).memo()
    (HERE / "page-one.png").write_bytes(typst.compile(**typst_options(memo), format="png", ppi=90)[0])

    page = HERE.parent / "docs/validation.md"
    introduction = page.read_text(encoding="utf-8").partition("\n## ")[0]
    page.write_text(f"{introduction}\n{as_markdown(published_figures())}", encoding="utf-8", newline="\n")
