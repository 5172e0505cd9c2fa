"""The fonts for a PDF: the one that comes with matplotlib, and the computer's own if that lacks a letter."""

import shutil
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

_COPYING = threading.Lock()  # A second thread would make a second folder, which is removed as soon as it is dropped.
_USUAL_LETTERS = frozenset(map(chr, [*range(0xA0, 0x180), *range(0x2010, 0x2027), 0x20AC, 0x2212]))
"""Latin letters, punctuation, the euro and the minus. DejaVu Sans has them all, so it need not be opened to see."""


@cache
def _folder() -> Path:
    """Return the folder of matplotlib's fonts. Only if it is not in the usual place is matplotlib loaded to ask."""
    package = find_spec("matplotlib")
    if package and package.origin:
        usual = Path(package.origin).with_name("mpl-data") / "fonts" / "ttf"
        if (usual / "DejaVuSans.ttf").exists():
            return usual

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


@cache
def _read_once() -> typst.Fonts:
    """Return matplotlib's fonts. Given their folder, Typst would read them again for each document and picture."""
    return typst.Fonts(include_system_fonts=False, font_paths=[str(_folder())])


def fonts_for(words: str) -> dict[str, Any]:
    """Return Typst's options for fonts. The computer's own are searched only if need be, since that is slow."""
    unusual = {letter for letter in set(words) - _USUAL_LETTERS if not letter.isascii()}
    if not unusual or unusual <= _letters():
        return {"font_paths": _read_once(), "ignore_system_fonts": True}
    with _COPYING:
        return {"font_paths": [_ours_alone().name], "ignore_system_fonts": False}
