"""Rebuild the sample report, its picture, and the tables in docs/validation.md: `python run.py sample`."""

from pathlib import Path

import typst

import decide
from decide.api import inside
from decide.cli._validate import as_markdown
from decide.core import Run
from decide.problems.registry import published_figures
from decide.reports import _content, _render

HERE = Path(__file__).parent
decision = decide.plan(
    HERE.parent / "calibration/knox.csv",
    payments="4M,3M,3M,2.5M,2.5M",
    applications=HERE.parent / "calibration/example-applications.csv",
)
content = _content.content([inside(decision)], "letter", Run())
(HERE / "sample.html").write_bytes(_render.html(content))
(HERE / "sample.pdf").write_bytes(_render.pdf(content))
pages = typst.compile(**_render.typst_options(content), format="png", ppi=90, ignore_system_fonts=True)
(HERE / "page-one.png").write_bytes(pages[0])

page = HERE.parent / "docs/validation.md"
introduction = page.read_text(encoding="utf-8").partition("\n## ")[0]
page.write_text(f"{introduction}\n{as_markdown(published_figures())}", encoding="utf-8", newline="\n")
