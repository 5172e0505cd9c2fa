"""A tornado: for each input, a bar from the central result to the result at each end of the input's range."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from decide.contract import TornadoChart
from decide.reports._axes import BLUE, INK, PAGE_WIDTH, SOFT, is_narrow, label_x, whole_figure
from decide.reports._lettering import lines_of, width_of

_PALE_ORANGE = "#F0B27A"
_TYPE = 8.0
_LINE = 9.6
_BAR = 10.0
_ROW_GAP = 3.5
_GAP_TO_WORDS = 7.0  # It leaves room for a mark at the very end of a bar.
_MARGINS = 16.0
_FRAME = 50.0  # The legend, the ticks and one line of the axis's label.
_MOST_FOR_NAMES = 0.48
_MOST_FOR_WORDS = 0.3
_POINTS_PER_LETTER = 4.5
_ROUNDS_TO_SETTLE = 6


class _End(NamedTuple):
    """The words for one end of an input's range, which are written on one side of its bar."""

    row: int
    result: float
    words: str


def draw_tornado(axes: Axes, chart: TornadoChart, currency: str) -> None:
    """Draw the bars from the top down, and make the figure as tall as their names need. Heights are in points."""
    figure = whole_figure(axes)
    if not is_narrow(axes):
        figure.set_figwidth(PAGE_WIDTH)
    width = 72 * figure.get_figwidth() - _MARGINS

    if is_narrow(axes):
        middles = _name_above(axes, chart.labels, room=width)
    else:
        middles, taken = _name_beside(axes, chart.labels, room=_MOST_FOR_NAMES * width)
        width -= taken
    height = middles[-1] + _LINE + _ROW_GAP

    _draw_side(axes, chart.centre, chart.at_low, middles, label="Its low end", facecolor=BLUE)
    _draw_side(axes, chart.centre, chart.at_high, middles, label="Its high end", facecolor=_PALE_ORANGE, hatch="///")
    axes.axvline(chart.centre, color=INK, lw=1)
    _mark_turns(axes, chart, middles)
    _write_ends(axes, chart, middles, width=width)

    axes.set_ylim(height, 0)
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    axes.tick_params(axis="x", labelsize=_TYPE)
    label_x(axes, chart.axis, currency, most_ticks=5)
    if min(*chart.at_low, *chart.at_high) >= 0:  # The room for words must not suggest a result below zero.
        left, right = axes.get_xlim()
        axes.set_xticks([tick for tick in axes.get_xticks() if max(left, 0) <= tick <= right])
    label = textwrap.wrap(chart.axis.label, round(width / _POINTS_PER_LETTER))
    axes.set_xlabel("\n".join(label), fontsize=_TYPE)

    axes.figure.legend(
        loc="outside upper right",
        ncols=3,
        fontsize=_TYPE,
        borderpad=0,
        columnspacing=0.8,
        handlelength=1.1,
        handletextpad=0.4,
    )
    figure.set_figheight((height + _FRAME + _LINE * (len(label) - 1)) / 72)


def _name_beside(axes: Axes, labels: Sequence[str], *, room: float) -> tuple[list[float], float]:
    """Write each name to the left of its bar. Return how far down each bar is, and the width that the names take."""
    names = [lines_of(label, room, _TYPE, most=3) for label in labels]
    middles = []
    top = 0.0
    taken = 0.0
    for lines in names:
        height = _LINE * max(len(lines), 1.5) + _ROW_GAP
        middles.append(top + height / 2)
        top += height
        taken = max(taken, *(width_of(line, _TYPE) for line in lines))
    axes.set_yticks(middles, ["\n".join(lines) for lines in names], fontsize=_TYPE, linespacing=1.1)
    return middles, taken


def _name_above(axes: Axes, labels: Sequence[str], *, room: float) -> list[float]:
    """Write each name over its bar, and return how far down each bar is."""
    middles = []
    top = 0.0
    for label in labels:
        lines = lines_of(label, room, _TYPE, most=3)
        name = axes.text(0, top, "\n".join(lines), transform=axes.get_yaxis_transform(), va="top", fontsize=_TYPE)
        name.set(in_layout=False, linespacing=1.1, bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5})
        top += _LINE * len(lines) + 2
        middles.append(top + _BAR / 2)
        top += _BAR + 2 * _ROW_GAP
    axes.set_yticks([])
    return middles


def _draw_side(
    axes: Axes,
    center: float,
    ends: Sequence[float],
    middles: Sequence[float],
    *,
    label: str,
    facecolor: str,
    hatch: str = "",
) -> None:
    boxes = []
    for end, middle in zip(ends, middles, strict=True):
        top = middle - _BAR / 2
        bottom = middle + _BAR / 2
        boxes.append([(center, top), (end, top), (end, bottom), (center, bottom)])
    axes.add_collection(PolyCollection(boxes, facecolor=facecolor, hatch=hatch, linewidth=0, label=label))


def _mark_turns(axes: Axes, chart: TornadoChart, middles: Sequence[float]) -> None:
    marks = []
    for swing, middle in zip(chart.swings, middles, strict=False):
        marks += [(result, middle) for result, _ in swing.turns]
    if marks:
        results, heights = zip(*marks, strict=True)
        axes.plot(results, heights, "D", ms=6, mfc="white", mec=INK, mew=1.5, label="The best plan changes here")


def _write_ends(axes: Axes, chart: TornadoChart, middles: Sequence[float], *, width: float) -> None:
    """Write the input's value at each end of its bar, and set the axis, `width` points long, to hold them."""
    on_the_left = []
    on_the_right = []
    for row, swing in enumerate(chart.swings):
        low = _End(row, chart.at_low[row], swing.low)
        high = _End(row, chart.at_high[row], swing.high)
        lesser, greater = (low, high) if low.result <= high.result else (high, low)
        on_the_left.append(lesser._replace(result=min(lesser.result, chart.centre)))
        on_the_right.append(greater._replace(result=max(greater.result, chart.centre)))

    for ends, offset, alignment in ((on_the_left, -_GAP_TO_WORDS, "right"), (on_the_right, _GAP_TO_WORDS, "left")):
        for end in ends:
            point = (end.result, middles[end.row])
            words = axes.annotate(end.words, point, (offset, 0), textcoords="offset points", annotation_clip=False)
            words.set(ha=alignment, va="center", fontsize=_TYPE, color=SOFT, in_layout=False)

    def share_for(end: _End) -> float:
        return min((width_of(end.words, _TYPE) + _GAP_TO_WORDS) / width, _MOST_FOR_WORDS)

    # Widening the axis widens what the words cover of it, so the limits are found by going around a few times.
    results = [chart.centre, *chart.at_low, *chart.at_high]
    margin = 0.03 * (max(results) - min(results) or 1)
    left = min(results) - margin
    right = max(results) + margin
    for _ in range(_ROUNDS_TO_SETTLE):
        whole = right - left
        left = min([left, *(end.result - share_for(end) * whole for end in on_the_left)])
        right = max([right, *(end.result + share_for(end) * whole for end in on_the_right)])
    axes.set_xlim(left, right)
