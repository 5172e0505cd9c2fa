"""A headline's figure stays on one line, in every format."""

import io

import docx
import pypdf

from decide.contract import Headline
from decide.reports._blocks import Document, headlines
from decide.reports._render import html, pdf
from decide.reports._word import word

FIGURES = ["1,234 of 2,000", "123.4 million CAD", "$1,234,567", "12.5 million CAD", "97"]
BLOCKS = [headlines(Headline(figure, "to spend in all") for figure in FIGURES)]
DOCUMENT = Document(title="Long figures", author="", date="2027-03-15", footer="", paper="letter", parts=[BLOCKS])


def test_in_the_pdf():
    (page,) = pypdf.PdfReader(io.BytesIO(pdf(DOCUMENT))).pages
    lines = page.extract_text().splitlines()
    for figure in FIGURES:
        assert any(figure in line for line in lines)


def test_in_word_the_type_is_made_smaller():
    (table,) = docx.Document(io.BytesIO(word(DOCUMENT))).tables
    for cell in table.rows[0].cells:
        (figure,) = cell.paragraphs[0].runs
        width_of_a_digit = 0.56 * figure.font.size  # As in Arial's bold.
        assert len(figure.text) * width_of_a_digit < cell.width


def test_in_the_web_page(browser):
    page = browser.new_page()
    page.set_content(html(DOCUMENT).decode())
    for width in (360, 700, 1280):
        page.set_viewport_size({"width": width, "height": 720})
        figures = page.locator(".headlines strong")
        assert len({figure.bounding_box()["height"] for figure in figures.all()}) == 1
        assert figures.evaluate_all("all => all.every((each) => each.scrollWidth <= each.clientWidth)")
    page.close()
