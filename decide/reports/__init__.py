"""From decisions to a memo, its appendix, and tables."""

from decide.reports._comparison import readable_tables
from decide.reports._drafter import Drafter, drafter_for
from decide.reports._edits import sealed_archive, with_edits_kept
from decide.reports._figures import chart_figure
from decide.reports._files import (
    COMPARISON_FILES,
    REPORT_FILES,
    check_logo,
    comparison_files,
    paper_size,
    report_files,
    table_files,
)
from decide.reports._logo import logo_of
from decide.reports._screen import STYLE_SHEET, Screen

__all__ = [
    "COMPARISON_FILES",
    "REPORT_FILES",
    "STYLE_SHEET",
    "Drafter",
    "Screen",
    "chart_figure",
    "check_logo",
    "comparison_files",
    "drafter_for",
    "logo_of",
    "paper_size",
    "readable_tables",
    "report_files",
    "sealed_archive",
    "table_files",
    "with_edits_kept",
]
