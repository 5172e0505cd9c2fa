"""A table's block set as a table in Word."""

from typing import Any, NamedTuple

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Pt, RGBColor

from decide.reports._blocks import Block
from decide.reports._word_styles import ACCENT, TABLE_STYLE, TABLE_TEXT_SIZE, TINT
from decide.reports._word_xml import cell_element, clean, element, paragraph_element, row_element, shading

_MOST_ROWS_KEPT_ON_ONE_PAGE = 9
_COMPACT_TYPE_SIZE = 7.5
_INDENT_AFTER_A_NUMBER = Pt(8)


class _Column(NamedTuple):
    width: int
    is_numeric: bool
    follows_a_number: bool


class _Row(NamedTuple):
    cells: list[str]
    is_heading: bool
    is_shaded: bool
    stays_with_next: bool


def add_table(container: Any, styles: Any, block: Block, text_width: int) -> None:
    """Add a table at the end of a Word file or of a cell, as wide as its text."""
    rows = _rows_of(block)
    table = container.add_table(len(rows), len(block["columns"]))
    table.style = styles[TABLE_STYLE]
    table.autofit = False

    widths = _set_widths(table, [column["width"] for column in block["columns"]], text_width)
    columns = _columns_of(block, widths)
    style_id = styles["Table Text"].style_id  # Looking it up for each cell is slow in a long table.
    type_size = min(block["size"], _COMPACT_TYPE_SIZE) if block.get("is_compact") else block["size"]

    for table_row, row in zip(table.rows, rows, strict=True):
        properties = row_element(table_row).get_or_add_trPr()
        properties.append(element("cantSplit"))
        if row.is_heading:
            properties.append(element("tblHeader"))
        for cell, column, words in zip(table_row.cells, columns, row.cells, strict=True):
            _fill_cell(cell, words, row=row, column=column, style_id=style_id, type_size=type_size)

    for before_row, words in block["dividers"].items():
        _add_divider(table, int(before_row), words)


def _rows_of(block: Block) -> list[_Row]:
    """Return the headings and then the rows. A short table stays on one page, and a long one leaves no row alone."""
    count = 1 + len(block["rows"])
    kept_together = count if count <= _MOST_ROWS_KEPT_ON_ONE_PAGE else 3

    labels = [column["label"] for column in block["columns"]]
    rows = [_Row(labels, is_heading=True, is_shaded=False, stays_with_next=kept_together > 1)]
    for number, cells in enumerate(block["rows"]):
        is_shaded = number in block["strong"]
        stays_with_next = len(rows) + 1 < kept_together
        rows.append(_Row(cells, is_heading=False, is_shaded=is_shaded, stays_with_next=stays_with_next))
    return rows


def _set_widths(table: Any, shares: list[float], text_width: int) -> list[int]:
    """Divide the width among the columns, and return the widths as Word has rounded them."""
    for column, share in zip(table.columns, shares, strict=True):
        column.width = int(text_width * share / sum(shares))
    return [column.width for column in table.columns]


def _columns_of(block: Block, widths: list[int]) -> list[_Column]:
    columns = []
    follows_a_number = False
    for column, width in zip(block["columns"], widths, strict=True):
        columns.append(_Column(width, is_numeric=column["numeric"], follows_a_number=follows_a_number))
        follows_a_number = column["numeric"]
    return columns


def _fill_cell(cell: Any, words: str, *, row: _Row, column: _Column, style_id: str, type_size: float) -> None:
    cell.width = column.width
    if row.is_shaded:
        _shade(cell, TINT)

    paragraph = cell.paragraphs[0]
    paragraph_element(paragraph).style = style_id
    if row.stays_with_next:
        paragraph.paragraph_format.keep_with_next = True
    if column.is_numeric:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    elif column.follows_a_number:
        paragraph.paragraph_format.left_indent = _INDENT_AFTER_A_NUMBER

    run = paragraph.add_run(clean(words), "Strong" if row.is_heading else None)
    if type_size < TABLE_TEXT_SIZE:
        # A wide table has smaller type, so that no figure has to break. Word takes whole half points.
        run.font.size = Pt(int(2 * type_size) / 2)


def _shade(cell: Any, color: str) -> None:
    cell_element(cell).get_or_add_tcPr().append(shading(color))


def _add_divider(table: Any, before_row: int, words: str) -> None:
    """Add a band across the table. The rows are counted from 0, beginning below the headings."""
    row_above = table.rows[before_row]
    band = table.add_row()
    cell = band.cells[0].merge(band.cells[-1])
    _shade(cell, ACCENT)

    paragraph = cell.paragraphs[0]
    paragraph.style = "Table Text"
    run = paragraph.add_run(words, "Strong")
    run.font.color.rgb = RGBColor.from_string("FFFFFF")
    row_element(row_above).addnext(row_element(band))
