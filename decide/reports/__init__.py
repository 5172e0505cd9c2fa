"""From decisions to CSV, a workbook, HTML and PDF."""
