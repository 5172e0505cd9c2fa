"""What every type of chart shares: its size, the labels and ticks of its axes, and its marked points."""

import re
import textwrap
from collections.abc import Sequence

import matplotlib as mpl
import matplotlib.axis
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from decide.contract import Axis, Marker
from decide.core import say
from decide.reports._lettering import width_of

# The usual size of a figure, in inches.
WIDTH = 6.0
NARROW_WIDTH = 3.9
HEIGHT = 2.9
NARROW_LINES_HEIGHT = 2.0
PAGE_WIDTH = 6.8  # For a chart that is mostly words, and takes all the room between a page's margins.

BLUE = "#0072B2"
INK = "#1c2430"
SOFT = "#56606d"

_TYPE = 9.5
_LETTERS_PER_INCH = 11.5  # In type of that size.
_LETTERS_PER_X_TICK = 11
_MOST_Y_TICKS = 6
_Y_LABEL_LETTERS = 34
_NARROW_Y_LABEL_LETTERS = 20
_ROUND_STEPS = (1, 2, 5, 10)
_MILLION_OR_MORE = re.compile(r" (?P<initial>[mbt])r?illion")


def whole_figure(axes: Axes) -> Figure:
    """Return the whole figure that the axes are in."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    return figure


def is_narrow(axes: Axes) -> bool:
    """Return whether the figure is drawn for a phone, or for half of a page."""
    return whole_figure(axes).get_figwidth() < WIDTH


def letters_across(axes: Axes) -> int:
    """Return about how many letters fit across the figure."""
    return round(_LETTERS_PER_INCH * axes.figure.bbox.width / axes.figure.dpi)


def tick_formatter(axis: Axis, currency: str) -> FuncFormatter:
    """Return what writes an axis's ticks. They are not rounded as counts are, and "$2 million" becomes "$2M"."""
    style: say.Style = "number" if axis.style in ("count", "about") else axis.style

    def write(value: float, _position: object) -> str:
        words = say.cell(round(value, 12), style, currency)
        return _MILLION_OR_MORE.sub(lambda match: match["initial"].upper(), words)

    return FuncFormatter(write)


def label_x(axes: Axes, axis: Axis, currency: str, *, most_ticks: int | None = None) -> None:
    """Give the horizontal axis its label, its scale and its ticks. By default it has as many as fit the figure."""
    letters = letters_across(axes)
    axes.xaxis.set_label_text(textwrap.fill(axis.label, round(letters * _TYPE / mpl.rcParams["font.size"])))
    if axis.log:
        axes.set_xscale("log")
    _set_ticks(axes.xaxis, axis, currency, most=most_ticks or letters // _LETTERS_PER_X_TICK)


def label_y(axes: Axes, axis: Axis, currency: str, *, most_ticks: int = _MOST_Y_TICKS) -> None:
    """Give the vertical axis its label, its scale and its ticks."""
    letters = _NARROW_Y_LABEL_LETTERS if is_narrow(axes) else _Y_LABEL_LETTERS
    axes.yaxis.set_label_text(textwrap.fill(axis.label, letters))
    if axis.log:
        axes.set_yscale("log")
    _set_ticks(axes.yaxis, axis, currency, most=most_ticks)


def _set_ticks(drawn: matplotlib.axis.Axis, axis: Axis, currency: str, *, most: int) -> None:
    if axis.log:
        drawn.set_minor_formatter(NullFormatter())
    elif axis.style in ("whole", "plain"):
        drawn.set_major_locator(MaxNLocator(most, integer=True, min_n_ticks=1, steps=_ROUND_STEPS))
    else:
        drawn.set_major_locator(MaxNLocator(most, min_n_ticks=2, steps=_ROUND_STEPS))
    drawn.set_major_formatter(tick_formatter(axis, currency))


def mark_points(axes: Axes, markers: Sequence[Marker]) -> None:
    """Draw each marker as a ring with its label beside it."""
    for marker in markers:
        axes.plot(marker.x, marker.y, "o", ms=9, mfc="white", mec="black", mew=1.8, zorder=5, clip_on=False)
    axes.autoscale_view()  # Where a label fits depends on the limits, so they are settled first.
    for marker in markers:
        _label_point(axes, marker)


def _has_a_dot_above(axes: Axes, marker: Marker, *, is_to_the_left: bool) -> bool:
    """Whether a label above the marker would hide one of the chart's dots."""
    points_per_pixel = 72 / whole_figure(axes).dpi
    origin = axes.transData.transform((marker.x, marker.y))
    reach = 12 + width_of(marker.label, matplotlib.rcParams["font.size"], is_bold=True)
    for dots in (line for line in axes.lines if line.get_linestyle() == "None"):
        for across, up in points_per_pixel * (axes.transData.transform(dots.get_xydata()) - origin):
            along_the_label = -across if is_to_the_left else across
            if 4 < along_the_label < reach and 4 < up < 22:
                return True
    return False


def _label_point(axes: Axes, marker: Marker) -> None:
    """Write a marker's label above it, on the side where there is room, or below it if a dot is in the way."""
    point = (marker.x, marker.y)
    share_across, share_up = axes.transAxes.inverted().transform(axes.transData.transform(point))
    has_room_above = share_up < 0.85

    if share_across > 0.8 or (share_across > 0.25 and has_room_above):
        offset = (-8, 9)
        alignment = "right"
    else:
        offset = (8, 9 if has_room_above else 6)
        alignment = "left"

    if share_up > 0.2 and _has_a_dot_above(axes, marker, is_to_the_left=alignment == "right"):
        offset = (offset[0], -15)

    label = axes.annotate(marker.label, point, offset, textcoords="offset points", ha=alignment)
    label.set(fontweight="bold", bbox={"facecolor": "white", "alpha": 0.85, "edgecolor": "none", "pad": 1})
