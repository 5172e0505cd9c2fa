"""The look of a Word file. It is all in named styles, so that an analyst can change it in one place."""

from typing import Any, NamedTuple

from docx.enum.style import WD_STYLE_TYPE
from docx.shared import Pt, RGBColor

from decide.reports._word_xml import border, element, shading

ACCENT = "0B5481"
TINT = "EEF4F8"
TABLE_STYLE = "Memo Table"
TABLE_TEXT_SIZE = 8

_INK = "1C2430"
_SOFT_INK = "56606D"
_TABLE_RULE = "D5DAE0"
_DEFAULT_LOOK = "w:rPr|w:pPr/w:pBdr|w:pPr/w:contextualSpacing"


class _Box(NamedTuple):
    """The colors of a shaded paragraph with a bar down its left side."""

    bar: str
    tint: str


class _Style(NamedTuple):
    """A paragraph's style. The size, and the space `before` and `after` it, are in points."""

    size: float
    color: str = _INK
    is_bold: bool = False
    before: int = 0
    after: int = 0
    box: _Box | None = None


_STYLES = {
    "Normal": _Style(10, after=5),
    "Title": _Style(17, is_bold=True, after=3),
    "Subtitle": _Style(12, ACCENT, is_bold=True),
    "Heading 1": _Style(13, ACCENT, is_bold=True, before=10, after=3),
    "Caption": _Style(10, is_bold=True, before=7, after=2),
    "Footer": _Style(8, _SOFT_INK),
    "List Bullet": _Style(10, after=2),
    "List Number": _Style(10, after=3),
    "Compact Heading": _Style(11, ACCENT, is_bold=True, before=8, after=2),
    "Compact Caption": _Style(8.5, is_bold=True, before=5, after=2),
    "Compact Text": _Style(8.5, after=3),
    "Compact Bullet": _Style(8.5, after=2),
    "Compact Note": _Style(7.5, _SOFT_INK, before=2, after=2),
    "Action": _Style(12, before=8, after=8, box=_Box(bar=ACCENT, tint=TINT)),
    "Caution": _Style(9, before=3, after=4, box=_Box(bar="B34700", tint="FDF1E7")),
    "Note": _Style(8.5, _SOFT_INK, before=3, after=4),
    "Table Text": _Style(TABLE_TEXT_SIZE, before=1, after=1),
    "Key Figure": _Style(15, ACCENT, is_bold=True),
    "Small Print": _Style(8.5, after=2),
    "Signatures": _Style(9, before=16, after=6),
}


def define_styles(styles: Any) -> None:
    """Give Word's own styles our look, and add those that it lacks."""
    for name, look in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        _restyle(styles[name], look)
    styles["Compact Bullet"].base_style = styles["List Bullet"]
    styles["Compact Heading"].base_style = styles["Heading 1"]
    styles["Compact Caption"].base_style = styles["Caption"]
    styles["Caption"].paragraph_format.keep_with_next = True
    _add_table_style(styles)


def _restyle(style: Any, look: _Style) -> None:
    for default in style.element.xpath(_DEFAULT_LOOK):
        default.getparent().remove(default)

    style.font.name = "Arial"
    style.font.size = Pt(look.size)
    style.font.bold = look.is_bold
    style.font.color.rgb = RGBColor.from_string(look.color)
    if look.box:
        style.element.get_or_add_pPr().extend([_edges(look.box), shading(look.box.tint)])

    style.paragraph_format.space_before = Pt(look.before)
    style.paragraph_format.space_after = Pt(look.after)
    style.paragraph_format.line_spacing = 1


def _edges(box: _Box) -> Any:
    return element(
        "pBdr",
        border("top", box.tint, eighths_of_a_point=4, space=4),
        border("left", box.bar, eighths_of_a_point=24, space=4),
        border("bottom", box.tint, eighths_of_a_point=4, space=4),
        border("right", box.tint, eighths_of_a_point=4, space=4),
    )


def _add_table_style(styles: Any) -> None:
    style = styles.add_style(TABLE_STYLE, WD_STYLE_TYPE.TABLE)
    style.base_style = styles["Normal Table"]

    rules = [border(side, _TABLE_RULE, eighths_of_a_point=4) for side in ("bottom", "insideH")]
    margins = [element(side, w="60", type="dxa") for side in ("left", "right")]
    style.element.append(element("tblPr", element("tblBorders", *rules), element("tblCellMar", *margins)))

    underline = element("tcBorders", border("bottom", ACCENT, eighths_of_a_point=8))
    style.element.append(element("tblStylePr", element("tcPr", underline), type="firstRow"))
