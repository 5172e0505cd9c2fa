"""Setting a report's content as HTML and as PDF. Text reaches both as data, never as markup."""

import json
from pathlib import Path
from typing import Any

import jinja2
import matplotlib as mpl
import typst

_TEMPLATES = Path(__file__).parent / "templates"


def html(content: dict[str, Any]) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(content).encode()


def typst_options(content: dict[str, Any]) -> dict[str, Any]:
    return {
        "input": (_TEMPLATES / "report.typ").read_bytes(),
        "font_paths": [str(Path(mpl.get_data_path()) / "fonts" / "ttf")],
        "sys_inputs": {"content": json.dumps(content, allow_nan=False)},
    }


def pdf(content: dict[str, Any]) -> bytes:
    """A tagged PDF/UA-1 file; or, if no font on this machine has one of its letters, a tagged plain one."""
    options = typst_options(content)
    try:
        result = typst.compile(**options, ignore_system_fonts=True, pdf_standards=["ua-1"])
    except typst.TypstError:
        # The bundled font has no Chinese, Japanese or Korean. Searching the system's fonts is slow.
        try:
            result = typst.compile(**options, pdf_standards=["ua-1"])
        except typst.TypstError:
            result = typst.compile(**options)
    assert isinstance(result, bytes)
    return result
