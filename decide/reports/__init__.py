"""From decisions to CSV, a workbook, HTML and PDF."""

from decide.reports._files import REPORT_FILES, paper_size, report_files, table_files
from decide.reports._spreadsheets import csv_text

__all__ = ["REPORT_FILES", "csv_text", "paper_size", "report_files", "table_files"]
