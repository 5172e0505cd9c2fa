"""Setting a document in Word's own styles, so that an analyst can edit it."""

import base64
import io
import re
import zipfile
from collections.abc import Mapping
from datetime import datetime
from itertools import pairwise
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor

from decide.reports._blocks import Block
from decide.reports._edits import sealed_archive
from decide.reports._render import png

_ACCENT, _INK, _SOFT = "0B5481", "1C2430", "56606D"
_PAPERS = {"letter": (Inches(8.5), Inches(11)), "a4": (Mm(210), Mm(297))}
_MARGIN, _CHART_WIDTH = Inches(0.85), Inches(4.7)
# Each style's size, color and boldness, and the space before and after it. Those that Word lacks are added.
_STYLES = {
    "Normal": (10, _INK, False, 0, 5), "Title": (17, _INK, True, 0, 3), "Subtitle": (12, _ACCENT, True, 0, 0),
    "Heading 1": (13, _ACCENT, True, 10, 3), "Caption": (10, _INK, True, 7, 2), "Footer": (8, _SOFT, False, 0, 0),
    "List Bullet": (10, _INK, False, 0, 2), "List Number": (10, _INK, False, 0, 3), "Action": (12, _INK, False, 8, 8),
    "Caution": (9, _INK, False, 3, 4), "Note": (8.5, _SOFT, False, 3, 4), "Table Text": (8, _INK, False, 1, 1),
    "Key Figure": (15, _ACCENT, True, 0, 0), "Small Print": (8.5, _INK, False, 0, 2),
    "Signatures": (9, _INK, False, 16, 6),
}  # fmt: skip
_SHADED = {"Action": (_ACCENT, "EEF4F8"), "Caution": ("B34700", "FDF1E7")}
_STYLE_OF = {
    "paragraph": "Normal", "aside": "Small Print", "kicker": "Subtitle", "lead": "Action", "note": "Note",
    "signatures": "Signatures", "list": "List Bullet", "clauses": "List Number", "references": "Small Print",
}  # fmt: skip
_TABLE_STYLE = "Memo Table"
_SHORT = 9
"""A table of at most this many rows is kept on one page."""
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def word(document: Mapping[str, Any]) -> bytes:
    writer = _Writer(document)
    for number, part in enumerate(document["parts"]):
        writer.starts_a_page = bool(number)
        for block in part:
            writer.add(block)
    return writer.saved()


def _element(tag: str, *children: Any, **attributes: str) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})
    element.extend(children)
    return element


def _xml(paragraph: Any) -> Any:
    """Its own element. In a table, the parent of that is the cell's, and the parent of the cell's is the row's."""
    return paragraph.paragraph_format.element


def _line(side: str, color: str, eighths: int, space: int = 0) -> Any:
    return _element(side, val="single", sz=str(eighths), space=str(space), color=color)


class _Writer:
    def __init__(self, document: Mapping[str, Any]) -> None:
        self.file: Any = docx.Document()
        self.starts_a_page = False
        page, about = self.file.sections[0], self.file.core_properties
        page.page_width, page.page_height = _PAPERS[document["paper"]]
        page.left_margin = page.right_margin = page.bottom_margin = _MARGIN
        page.top_margin, self.width = Inches(0.7), page.page_width - 2 * _MARGIN
        about.title, about.author = (_NOT_XML.sub("", document[name])[:255] for name in ("title", "author"))
        about.language, about.comments, about.last_modified_by = "en-US", "", ""
        about.created = about.modified = datetime.fromisoformat(document["date"])
        self._define_styles()
        footer = page.footer.paragraphs[0]
        footer.text = f"{document['footer']}  |  Page "
        _xml(footer).append(_element("fldSimple", _element("r"), instr="PAGE"))

    def _define_styles(self) -> None:
        styles = self.file.styles
        for name, (size, color, is_bold, before, after) in _STYLES.items():
            style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            for own in style.element.xpath("w:rPr|w:pPr/w:pBdr|w:pPr/w:contextualSpacing"):
                own.getparent().remove(own)
            style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), is_bold
            style.font.color.rgb = RGBColor.from_string(color)
            if name in _SHADED:
                bar, tint = _SHADED[name]
                edges = (
                    _line(x, bar if x == "left" else tint, 24 if x == "left" else 4, 4)
                    for x in ("top", "left", "bottom", "right")
                )
                style.element.get_or_add_pPr().extend(
                    [_element("pBdr", *edges), _element("shd", val="clear", color="auto", fill=tint)]
                )
            spacing = style.paragraph_format
            spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
        styles["Caption"].paragraph_format.keep_with_next = True
        table = styles.add_style(_TABLE_STYLE, WD_STYLE_TYPE.TABLE)
        table.base_style = styles["Normal Table"]
        borders = _element("tblBorders", _line("bottom", "D5DAE0", 4), _line("insideH", "D5DAE0", 4))
        margins = _element("tblCellMar", *(_element(side, w="60", type="dxa") for side in ("left", "right")))
        table.element.append(_element("tblPr", borders, margins))
        underline = _element("tcPr", _element("tcBorders", _line("bottom", _ACCENT, 8)))
        table.element.append(_element("tblStylePr", underline, type="firstRow"))

    def _paragraph(self, words: str, style: str) -> Any:
        paragraph = self.file.add_paragraph(_NOT_XML.sub("", words), style)
        if self.starts_a_page:
            paragraph.paragraph_format.page_break_before, self.starts_a_page = True, False
        return paragraph

    def _labeled(self, label: str, words: str, style: str) -> Any:
        paragraph = self._paragraph("", style)
        paragraph.add_run(label, "Strong")
        paragraph.add_run(_NOT_XML.sub("", words))
        return paragraph

    def add(self, block: Block) -> None:
        """Sliders and downloads are for the browser only, and a first page runs on unless each topic has a page."""
        match kind := block["type"]:
            case "heading":
                self._paragraph(block["text"], "Title" if block["level"] == 1 else "Heading 1")
            case "warning":
                self._labeled("Caution. ", block["text"], "Caution")
            case "parties":
                for each in block["entries"]:
                    self._labeled(f"{each['label']}: ", each["text"], "Normal").paragraph_format.space_after = 0
            case "new-page" | "break":
                self.starts_a_page = block.get("is_firm", kind == "new-page")
            case "logo":
                self._picture(base64.b64decode(block["png"]), Inches(block["width"]), "Logo")
            case "chart":
                self._paragraph(block["title"], "Caption")
                self._picture(png(block["svg"]), _CHART_WIDTH, block["alt"])
            case "headlines":
                self._headlines(block["entries"])
            case "table":
                self._table(block)
            case _ if kind in _STYLE_OF:
                numbering = self._new_numbering() if kind in ("clauses", "references") else None
                for words in block.get("entries") or [block["text"]]:
                    paragraph = self._paragraph(words, _STYLE_OF[kind])
                    if numbering:
                        _xml(paragraph).get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = numbering

    def _new_numbering(self) -> int:
        """So that each list begins at 1."""
        lists = self.file.part.numbering_part.element
        own = lists.add_num(
            lists.num_having_numId(self.file.styles["List Number"].element.pPr.numPr.numId.val).abstractNumId.val
        )
        own.add_lvlOverride(0).add_startOverride(1)
        return int(own.numId)

    def _picture(self, content: bytes, width: int, alt: str) -> None:
        paragraph = self._paragraph("", "Normal")
        paragraph.add_run().add_picture(io.BytesIO(content), width=width)
        _xml(paragraph).xpath(".//wp:docPr")[0].set("descr", _NOT_XML.sub("", alt))

    def _headlines(self, entries: list[dict[str, str]]) -> None:
        for cell, each in zip(self.file.add_table(1, len(entries)).rows[0].cells, entries, strict=True):
            cell.paragraphs[0].text, cell.paragraphs[0].style = each["figure"], "Key Figure"
            cell.add_paragraph(_NOT_XML.sub("", each["label"]), "Note")

    def _table(self, block: Block) -> None:
        self._paragraph(block["title"], "Caption")
        columns, rows = block["columns"], [[each["label"] for each in block["columns"]], *block["rows"]]
        table, whole = (
            self.file.add_table(len(rows), len(columns), _TABLE_STYLE),
            sum(each["width"] for each in columns),
        )
        table.autofit = False
        text_style = self.file.styles["Table Text"].style_id  # Looking it up for each cell is slow in a long table.
        after_a_number = [b for a, b in pairwise(columns) if a["numeric"] and not b["numeric"]]
        for own, column in zip(table.columns, columns, strict=True):
            own.width = int(self.width * column["width"] / whole)
        for number, (row, cells) in enumerate(zip(table.rows, rows, strict=True)):
            marks = _xml(row.cells[0].paragraphs[0]).getparent().getparent().get_or_add_trPr()
            marks.extend([_element("cantSplit"), *[_element("tblHeader")] * (not number)])
            for cell, own, column, words in zip(row.cells, table.columns, columns, cells, strict=True):
                cell.width, paragraph = own.width, cell.paragraphs[0]
                _xml(paragraph).style = text_style
                run = paragraph.add_run(_NOT_XML.sub("", words), None if number else "Strong")
                if block["size"] < _STYLES["Table Text"][0]:  # So that no figure in a wide table has to break.
                    run.font.size = Pt(int(2 * block["size"]) / 2)
                if number - 1 in block["strong"]:
                    _xml(paragraph).getparent().get_or_add_tcPr().append(
                        _element("shd", val="clear", color="auto", fill=_SHADED["Action"][1])
                    )
                paragraph.paragraph_format.keep_with_next = (
                    number < (len(rows) - 1 if len(rows) <= _SHORT else 2) or None
                )
                if column in after_a_number:
                    paragraph.paragraph_format.left_indent = Pt(8)
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if column["numeric"] else None
        for before_row, words in block["dividers"].items():
            self._divider(table, int(before_row), words)
        if block["note"]:
            self._paragraph(block["note"], "Note")

    def _divider(self, table: Any, before_row: int, words: str) -> None:
        """A band across the table. Its rows are counted from below the headings."""
        above = _xml(table.rows[before_row].cells[0].paragraphs[0]).getparent().getparent()
        cells = table.add_row().cells
        paragraph = cells[0].merge(cells[-1]).paragraphs[0]
        paragraph.style = "Table Text"
        paragraph.add_run(words, "Strong").font.color.rgb = RGBColor.from_string("FFFFFF")
        cell = _xml(paragraph).getparent()
        cell.get_or_add_tcPr().append(_element("shd", val="clear", color="auto", fill=_ACCENT))
        above.addnext(cell.getparent())

    def saved(self) -> bytes:
        """Packed again without the time of day, so that the same memo gives the same file."""
        first, steady = io.BytesIO(), io.BytesIO()
        self.file.save(first)
        with zipfile.ZipFile(first) as source, zipfile.ZipFile(steady, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
        return sealed_archive(steady.getvalue())
