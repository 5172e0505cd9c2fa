"""Setting a document as HTML and as PDF. Text reaches both as data, never as markup."""

import base64
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import typst

from decide.reports._blocks import Block, Document
from decide.reports._columns import with_columns_joined
from decide.reports._fonts import fonts_for

_TEMPLATES = Path(__file__).parent / "templates"
_CHART = b"""#set page(width: auto, height: auto, margin: 0pt)
#set text(font: "DejaVu Sans")
#image(bytes(sys.inputs.content), format: "svg")"""
_PIXELS_PER_INCH = 220
_PIXELS_PER_INCH_OF_A_PAGE = 144
_ONLY_FOR_A_BROWSER = ("download", "for_phones", "narrow", "stops", "table")


def html(document: Document, appendix: Document | None = None) -> bytes:
    """Return a document as one web page that needs no other file. Any appendix is folded away at its end."""
    appendix_parts = []
    for part in appendix["parts"] if appendix else []:
        appendix_parts.append([block for block in part if not block.get("is_only_on_paper")])
    return _template("report.html").render(document, appendix=appendix_parts).encode()


def fragment(blocks: list[Block], key: str) -> str:
    """Return blocks as a part of some other page. `key` keeps their ids apart from those in the rest of it."""
    macros = vars(_template("blocks.html").module)
    return str(macros["blocks"](blocks, key))


@cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name)


def pdf(document: Document) -> bytes:
    """Return a tagged PDF/UA-1 file. If no font on this machine has one of its letters, it is a plain tagged PDF."""
    options = typst_options(document)
    try:
        result = typst.compile(**options, pdf_standards=["ua-1"])
    except typst.TypstError:
        result = typst.compile(**options)
    assert isinstance(result, bytes)
    return result


def page_pictures(document: Document) -> list[bytes]:
    """Return each page of the document's PDF as a PNG picture."""
    result = typst.compile(**typst_options(document), format="png", ppi=_PIXELS_PER_INCH_OF_A_PAGE)
    assert result is not None
    return [result] if isinstance(result, bytes) else result


def page_count(content: bytes) -> int:
    return len(re.findall(rb"/Type ?/Page\b", content))


def png(drawing: str) -> bytes:
    """Return a chart's SVG as a picture that is sharp in print."""
    result = typst.compile(**_options(_CHART, drawing), format="png", ppi=_PIXELS_PER_INCH)
    assert isinstance(result, bytes)
    return result


def typst_options(document: Document) -> dict[str, Any]:
    """Return the arguments with which `typst.compile` sets a document."""
    template = (_TEMPLATES / "report.typ").read_bytes()
    return _options(template, typst_content(document))


def typst_content(document: Document) -> str:
    """Return all that Typst is told of a document."""
    parts = [list(with_columns_joined(map(_for_typst, part))) for part in document["parts"]]
    return json.dumps({**document, "parts": parts}, allow_nan=False, ensure_ascii=False)


def _options(template: bytes, content: str) -> dict[str, Any]:
    return {"input": template, "sys_inputs": {"content": content}, **fonts_for(content)}


def _for_typst(block: Block) -> Block:
    kept = {key: value for key, value in block.items() if key not in _ONLY_FOR_A_BROWSER}
    if "png" in block:
        kept["png"] = list(base64.b64decode(block["png"]))  # Typst cannot decode base 64.
    return kept
