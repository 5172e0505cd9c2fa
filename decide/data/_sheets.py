"""A delimited text file as rows of trimmed cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from decide.core._errors import InputError
from decide.core._text import decode

_DELIMITERS = "\t;,|"


@dataclass(frozen=True)
class Sheet:
    """Rows that are not blank, each with its line number in the file."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ""

    def where(self, index: int, column: str = "") -> str:
        return f"line {self.lines[index]}" + (f', column "{column}"' if column else "")


def text_sheet(content: bytes) -> Sheet:
    text = decode(content)
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text)
    delimiter = declared[1] if declared else _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, lines = [], []
    try:
        for raw in islice(reader, 1 if declared else 0, None):
            row = [" ".join(cell.split()) for cell in raw]
            if any(row):
                rows.append(row)
                lines.append(reader.line_num)
    except csv.Error:
        message = "a quotation mark is never closed, or a cell is far too long. Save the file again as CSV."
        raise InputError(message, where=f"line {lines[-1] + 1 if lines else 1}") from None
    return Sheet(rows, lines, delimiter)


def _delimiter(text: str) -> str:
    """The separator that splits the most of the first lines into the same number of cells."""
    lines = text[:60_000].split("\n")[:200]

    def score(delimiter: str) -> tuple[int, int]:
        rows = (next(csv.reader([line], delimiter=delimiter), []) for line in lines)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(((lines * width, width) for width, lines in widths.items()), default=(0, 0))

    return max(_DELIMITERS, key=score)
