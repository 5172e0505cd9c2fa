"""The fonts for a PDF: the one that comes with matplotlib, and the computer's own if that lacks a letter."""

import shutil
import threading
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

_COPYING = threading.Lock()  # A second thread would make a second folder, which is removed as soon as it is dropped.


@cache
def _folder() -> Path:
    import matplotlib as mpl

    return Path(mpl.get_data_path()) / "fonts" / "ttf"


@cache
def _letters() -> frozenset[str]:
    from matplotlib.ft2font import FT2Font

    font = FT2Font(str(_folder() / "DejaVuSans.ttf"))
    return frozenset(map(chr, font.get_charmap()))


@cache
def _ours_alone() -> TemporaryDirectory[str]:
    """Return a folder that has only DejaVu Sans.

    matplotlib's folder also has a font that draws every letter as a box, and Typst would set a whole label in that.
    """
    folder = TemporaryDirectory(ignore_cleanup_errors=True)
    for file in _folder().glob("DejaVuSans*.ttf"):
        shutil.copyfile(file, Path(folder.name, file.name))
    return folder


def fonts_for(words: str) -> dict[str, Any]:
    """Return Typst's options for fonts. The computer's own are searched only if need be, since that is slow."""
    lacking = set(words) - _letters()
    if all(letter.isascii() for letter in lacking):  # Those are control characters, such as the end of a line.
        return {"font_paths": [str(_folder())], "ignore_system_fonts": True}
    with _COPYING:
        return {"font_paths": [_ours_alone().name], "ignore_system_fonts": False}
