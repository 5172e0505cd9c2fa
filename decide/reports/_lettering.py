"""Fitting words into a chart's columns. Widths come from the font's own letters, so nothing is drawn to learn them."""

from functools import cache

from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ft2font import FT2Font, LoadFlags

_ELLIPSIS = "…"
_BOLD_IS_WIDER_BY = 1.14
_WIDTH_OF_M = 0.974  # In DejaVu Sans, as a share of the type's size. Other letters are measured against it.


@cache
def _font() -> FT2Font:
    font = FT2Font(findfont(FontProperties(family="DejaVu Sans", style="normal", weight="normal")))
    font.set_size(100, 72)
    return font


@cache
def _width_of_letter(letter: str) -> float:
    """Return a letter's width as a share of the type's size. One that the font lacks is taken to be square."""
    if not _font().get_char_index(ord(letter)):
        return 1.0
    glyph = _font().load_char(ord(letter), LoadFlags.NO_HINTING)
    width_of_m = _font().load_char(ord("m"), LoadFlags.NO_HINTING).linearHoriAdvance
    return _WIDTH_OF_M * glyph.linearHoriAdvance / width_of_m


def width_of(words: str, size: float, *, is_bold: bool = False) -> float:
    """Return how many points wide the words are, in type of `size` points."""
    width = size * sum(map(_width_of_letter, words))
    return width * _BOLD_IS_WIDER_BY if is_bold else width


def lines_of(words: str, room: float, size: float, *, most: int, is_bold: bool = False) -> list[str]:
    """Return the words in lines that are at most `room` points wide.

    If they need more than `most` lines, the middle of the last is left out, since names often differ only at the end.
    """
    if is_bold:
        room /= _BOLD_IS_WIDER_BY

    lines: list[str] = []
    rest = " ".join(words.split())
    while width_of(rest, size) > room and len(lines) < most - 1:
        fitting = _start_of(rest, room, size)
        last_space = rest.rfind(" ", 0, len(fitting) + 1)
        line = rest[:last_space] if last_space > 0 else fitting
        lines.append(line)
        rest = rest[len(line) :].lstrip()
    return [*lines, _shortened(rest, room, size)]


def _start_of(words: str, room: float, size: float) -> str:
    """Return as many of the first letters as fit, and at least one."""
    used = 0.0
    for count, letter in enumerate(words):
        used += size * _width_of_letter(letter)
        if used > room:
            return words[: max(count, 1)]
    return words


def _shortened(words: str, room: float, size: float) -> str:
    if width_of(words, size) <= room:
        return words
    room -= width_of(_ELLIPSIS, size)
    end = _start_of(words[::-1], 0.4 * room, size)[::-1]
    if " " in end:
        end = end[end.index(" ") :]
    start = _start_of(words, room - width_of(end, size), size)
    return f"{start.rstrip()}{_ELLIPSIS}{end}"
