"""Setting a document in Word's own styles, so that an analyst can edit it."""

import base64
import io
import zipfile
from datetime import datetime
from functools import cache
from itertools import chain
from typing import Any

import docx
from docx.shared import Inches, Length, Mm, Pt

from decide.reports._blocks import Block, Document
from decide.reports._columns import with_columns_joined
from decide.reports._edits import sealed_archive
from decide.reports._render import png
from decide.reports._word_styles import define_styles
from decide.reports._word_tables import add_table
from decide.reports._word_xml import clean, element, paragraph_element, row_element

_PAPERS = {"letter": (Inches(8.5), Inches(11)), "a4": (Mm(210), Mm(297))}
_MARGIN = Inches(0.85)
_TOP_MARGIN = Inches(0.7)
_CHART_SCALE = 0.96  # Against the PDF, since Word sets the words around a chart more loosely.
_WIDEST_LEAD_CHART = 4.7  # Word cannot shrink it to fit the first page.
_LONGEST_PROPERTY = 255
_CELL_MARGINS = Inches(0.16)
_LETTER_WIDTH = 0.6
"""The width of a bold digit, with some to spare, as a share of the type's size."""

# Word's style for each type of block that is only words.
_PARAGRAPH_STYLES = {
    "paragraph": "Normal",
    "aside": "Small Print",
    "kicker": "Subtitle",
    "lead": "Action",
    "note": "Note",
    "signatures": "Signatures",
}
# What takes a style's place where the memo is set closely.
_COMPACT_STYLES = {
    "Heading 1": "Compact Heading",
    "Caption": "Compact Caption",
    "Normal": "Compact Text",
    "List Bullet": "Compact Bullet",
    "Note": "Compact Note",
}
_NUMBERED_LIST_STYLES = {"clauses": "List Number", "references": "Small Print"}


def word(document: Document) -> bytes:
    """Return a document as a docx file."""
    writer = _Writer(document)
    for number, part in enumerate(document["parts"]):
        writer.starts_a_page = number > 0
        for block in with_columns_joined(part):
            writer.add(block)
    return writer.saved()


def _chart_width(block: Block) -> int:
    inches = _CHART_SCALE * block["width"]
    return Inches(min(inches, _WIDEST_LEAD_CHART) if block["lead"] else inches)


class _Writer:
    """Adds blocks to a new Word file. If `starts_a_page` is set, the next paragraph begins a new page."""

    def __init__(self, document: Document) -> None:
        self._file: Any = docx.Document()
        self._container: Any = self._file  # What is being added to, which is a cell while a column is written.
        self.starts_a_page = False
        self._is_compact = False
        self._text_width = self._lay_out_page(document["paper"])
        self._set_properties(document)
        define_styles(self._file.styles)
        self._style_id = cache(lambda name: self._file.styles[name].style_id)  # python-docx is slow to find a style.
        self._add_footer(document["footer"])

    def _lay_out_page(self, paper: str) -> int:
        """Set the paper and its margins, and return the width that is left for text."""
        page = self._file.sections[0]
        page.page_width, page.page_height = _PAPERS[paper]
        page.left_margin = page.right_margin = page.bottom_margin = _MARGIN
        page.top_margin = _TOP_MARGIN
        return int(page.page_width - 2 * _MARGIN)

    def _set_properties(self, document: Document) -> None:
        about = self._file.core_properties
        about.title = clean(document["title"])[:_LONGEST_PROPERTY]
        about.author = clean(document["author"])[:_LONGEST_PROPERTY]
        about.language = "en-US"
        about.comments = ""
        about.last_modified_by = ""
        about.created = about.modified = datetime.fromisoformat(document["date"])

    def _add_footer(self, words: str) -> None:
        footer = self._file.sections[0].footer.paragraphs[0]
        footer.text = f"{words}  |  Page "
        page_number = element("fldSimple", element("r"), instr="PAGE")
        paragraph_element(footer).append(page_number)

    def add(self, block: Block) -> None:
        self._is_compact = block.get("is_compact", False)
        match block["type"]:
            case "heading":
                self._paragraph(block["text"], "Title" if block["level"] == 1 else "Heading 1")
            case "columns":
                self._columns(block)
            case kind if kind in _PARAGRAPH_STYLES:
                self._paragraph(block["text"], _PARAGRAPH_STYLES[kind])
            case "warning":
                self._labeled("Caution. ", block["text"], "Caution")
            case "list":
                for words in block["entries"]:
                    self._paragraph(words, "List Bullet")
            case kind if kind in _NUMBERED_LIST_STYLES:
                self._numbered_list(block["entries"], _NUMBERED_LIST_STYLES[kind])
            case "parties":
                self._parties(block["entries"])
            case "headlines":
                self._headlines(block["entries"])
            case "table":
                self._table(block)
            case "logo":
                self._picture(base64.b64decode(block["png"]), Inches(block["width"]), alt="Logo")
            case "chart":
                if block["has_caption"]:
                    self._paragraph(block["title"], "Caption")
                self._picture(png(block["svg"]), _chart_width(block), alt=block["alt"])
            case "new-page":
                self.starts_a_page = True
            case "break":
                self.starts_a_page = block["is_firm"]
            case "slider" | "downloads":
                pass  # These work only in a browser.
            case unknown:
                raise ValueError(f"Word has no way to set a block of type {unknown!r}")

    def _paragraph(self, words: str, style: str) -> Any:
        paragraph = self._container.add_paragraph(clean(words))
        if self._is_compact:
            style = _COMPACT_STYLES.get(style, style)
        if style != "Normal":
            paragraph_element(paragraph).style = self._style_id(style)
        if self.starts_a_page:
            paragraph.paragraph_format.page_break_before = True
            self.starts_a_page = False
        return paragraph

    def _labeled(self, label: str, words: str, style: str) -> Any:
        paragraph = self._paragraph("", style)
        paragraph.add_run(label, "Strong")
        paragraph.add_run(clean(words))
        return paragraph

    def _numbered_list(self, entries: list[str], style: str) -> None:
        numbering = self._new_numbering()
        for words in entries:
            paragraph = self._paragraph(words, style)
            properties = paragraph_element(paragraph).get_or_add_pPr()
            properties.get_or_add_numPr().get_or_add_numId().val = numbering

    def _new_numbering(self) -> int:
        """Return the id of a numbering that looks like the usual one, and begins again at 1."""
        numberings = self._file.part.numbering_part.element
        usual_id = self._file.styles["List Number"].element.pPr.numPr.numId.val
        usual = numberings.num_having_numId(usual_id)
        new = numberings.add_num(usual.abstractNumId.val)
        new.add_lvlOverride(0).add_startOverride(1)
        return int(new.numId)

    def _parties(self, entries: list[dict[str, str]]) -> None:
        for entry in entries:
            paragraph = self._labeled(f"{entry['label']}: ", entry["text"], "Normal")
            paragraph.paragraph_format.space_after = 0

    def _headlines(self, entries: list[dict[str, str]]) -> None:
        table = self._file.add_table(rows=1, cols=len(entries))
        size_that_fits = self._size_for_one_line([entry["figure"] for entry in entries])
        for cell, entry in zip(table.rows[0].cells, entries, strict=True):
            figure = cell.paragraphs[0]
            figure.text = entry["figure"]
            figure.style = "Key Figure"
            if size_that_fits < figure.style.font.size:
                figure.runs[0].font.size = size_that_fits
            cell.add_paragraph(clean(entry["label"]), "Note")

    def _size_for_one_line(self, figures: list[str]) -> Length:
        """The largest type in which none of these figures wraps, when each has an equal part of the page's width."""
        room = self._text_width / len(figures) - _CELL_MARGINS
        longest = max(1, *map(len, figures))
        points = Length(int(room / (longest * _LETTER_WIDTH))).pt
        return Pt(int(points))

    def _columns(self, block: Block) -> None:
        """Set two columns as the cells of a table with no lines."""
        if self.starts_a_page:
            self._paragraph("", "Compact Text")
        table = self._file.add_table(rows=1, cols=2)
        for cell, side in zip(table.rows[0].cells, ("left", "right"), strict=True):
            empty = paragraph_element(cell.paragraphs[0])
            self._container = cell
            for each in chain.from_iterable(block["topics"]):
                if each["column"] == side:
                    self.add(each)
            empty.getparent().remove(empty)
        self._container = self._file

        if len(block["topics"]) == len(table.columns):
            # Two topics always fit a page. A caption that keeps with the next would tie their row to what follows it.
            row_element(table.rows[0]).get_or_add_trPr().append(element("cantSplit"))
            for cell in table.rows[0].cells:
                cell.paragraphs[0].paragraph_format.keep_with_next = False

    def _table(self, block: Block) -> None:
        self._paragraph(block["title"], "Caption")
        width = self._text_width if self._container is self._file else self._container.width - _CELL_MARGINS
        add_table(self._container, self._file.styles, block, width)
        if block["note"]:
            if self._container is not self._file:  # In a cell, python-docx puts an empty paragraph after a table.
                empty = paragraph_element(self._container.paragraphs[-1])
                empty.getparent().remove(empty)
            self._paragraph(block["note"], "Note")

    def _picture(self, content: bytes, width: int, *, alt: str) -> None:
        paragraph = self._paragraph("", "Normal")
        paragraph.add_run().add_picture(io.BytesIO(content), width=width)
        (properties,) = paragraph_element(paragraph).xpath(".//wp:docPr")
        properties.set("descr", clean(alt))

    def saved(self) -> bytes:
        """Return the file, packed again without the time of day so that the same memo gives the same bytes."""
        with_times = io.BytesIO()
        self._file.save(with_times)

        without_times = io.BytesIO()
        with zipfile.ZipFile(with_times) as source, zipfile.ZipFile(without_times, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
        return sealed_archive(without_times.getvalue())
