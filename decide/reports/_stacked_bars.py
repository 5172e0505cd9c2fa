"""Columns of parts that stand on one another. Neighbors differ in lightness or hatching, so they read in gray."""

import math
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from decide.contract import StackedBars
from decide.core import say
from decide.reports._axes import BLUE, INK, is_narrow, label_y, whole_figure
from decide.reports._lettering import lines_of, width_of

_FILLS = (
    (BLUE, ""),
    ("#F0B27A", ""),
    ("#7fd1b9", "////"),
    ("#7b5ea7", ""),
    ("#f3d9e8", "|||"),
    ("#e8ecef", "\\\\\\\\"),
)
_HALF_A_COLUMN = 0.34
_HALF_A_LEVEL = 0.42
_TYPE = 8.5
_LINE_INCHES = 0.155
_PLOT_INCHES = 2.0
_NARROW_PLOT_INCHES = 1.5
_AXIS_POINTS = 75  # About what the vertical axis takes, with its label and its ticks.
_KEY_POINTS = 34
_MOST_LINES_UNDER_A_COLUMN = 4
_LEAST_POINTS_FOR_A_NAME = 40


def draw_stacked_bars(axes: Axes, chart: StackedBars, currency: str) -> None:
    """Draw the columns, mark the figures that go beside them, and make the figure as tall as its words need."""
    figure = whole_figure(axes)
    width = 72 * figure.get_figwidth()
    step = (width - _AXIS_POINTS) / _count(chart)
    keys = [*_draw_parts(axes, chart), *_mark_beside(axes, chart, step=step)]
    if not chart.beside:
        _write_totals(axes, chart, currency, step=step)

    axes.update_datalim([(0, 0)])
    axes.margins(y=0.12)
    axes.autoscale_view()
    axes.set_xlim(-0.6, _count(chart) - 0.4)
    if axes.dataLim.y0 >= 0:
        axes.set_ylim(bottom=0)
    axes.grid(axis="y")
    label_y(axes, chart.axis, currency, most_ticks=5)

    lines_below = _name_columns(axes, chart, room=width - _AXIS_POINTS)
    lines_above = _add_legend(axes, chart, keys, room=width - 10)
    plot = _NARROW_PLOT_INCHES if is_narrow(axes) else _PLOT_INCHES
    figure.set_figheight(plot + _LINE_INCHES * (lines_above + lines_below))


def _count(chart: StackedBars) -> int:
    return max(len(chart.columns), 1)


def _draw_parts(axes: Axes, chart: StackedBars) -> list[Artist]:
    drawn: list[Artist] = []
    floors = np.zeros(len(chart.columns))
    for part, (color, hatch) in zip(chart.parts, cycle(_FILLS)):
        tops = floors + np.array(part.values)
        boxes = []
        for place, (floor, top) in enumerate(zip(floors, tops, strict=True)):
            left = place - _HALF_A_COLUMN
            right = place + _HALF_A_COLUMN
            if top != floor:
                boxes.append([(left, floor), (right, floor), (right, top), (left, top)])
        layer = PolyCollection(boxes, facecolor=color, edgecolor="#444444", linewidth=0.4, hatch=hatch)
        drawn.append(axes.add_collection(layer))
        floors = tops
    return drawn


def _mark_beside(axes: Axes, chart: StackedBars, *, step: float) -> list[Artist]:
    """Mark the first figure with a level bar and the second with a diamond, as the meeting view does.

    `step` is the points from column to column.
    """
    drawn: list[Artist] = []
    for figures in chart.beside[:1]:
        places = np.arange(len(figures.values))
        levels = axes.hlines(figures.values, places - _HALF_A_LEVEL, places + _HALF_A_LEVEL, color=INK, lw=1.6)
        levels.set(clip_on=False, zorder=4)
        drawn.append(levels)
    for figures in chart.beside[1:2]:
        size = min(6, 0.45 * step)
        drawn += axes.plot(figures.values, "D", ms=size, mfc="white", mec=INK, mew=1.3, clip_on=False, zorder=5)
    return drawn


def _write_totals(axes: Axes, chart: StackedBars, currency: str, *, step: float) -> None:
    """Write each column's total over it, if all of them fit."""
    totals = [sum(column) for column in zip(*(part.values for part in chart.parts), strict=True)]
    written = [say.cell(total, chart.axis.style, currency) for total in totals]
    if all(width_of(words, _TYPE) < step for words in written):
        for place, (total, words) in enumerate(zip(totals, written, strict=True)):
            axes.annotate(words, (place, total), (0, 3), textcoords="offset points", ha="center", fontsize=_TYPE)


def _name_columns(axes: Axes, chart: StackedBars, *, room: float) -> int:
    """Write the columns' names under them, and return how many lines that takes. Of many years, only some are named."""
    step = room / _count(chart)
    widest = max((width_of(name, _TYPE) for name in chart.columns), default=0) + 6
    is_short = widest <= _LEAST_POINTS_FOR_A_NAME + 6
    every = math.ceil(widest / step) if is_short else 1
    axes.tick_params(axis="x", length=0, pad=6)

    places = range(0, len(chart.columns), every)
    if not is_short and step < _LEAST_POINTS_FOR_A_NAME:
        slanted = [lines_of(name, 100, _TYPE, most=1)[0] for name in chart.columns]
        axes.set_xticks(places, slanted, fontsize=_TYPE, rotation=45, ha="right", rotation_mode="anchor")
        return 7

    most = _MOST_LINES_UNDER_A_COLUMN
    names = [lines_of(chart.columns[place], every * step - 5, _TYPE, most=most) for place in places]
    axes.set_xticks(places, ["\n".join(lines) for lines in names], fontsize=_TYPE)
    lines_taken = max(map(len, names), default=1)
    if all(name.isdigit() and len(name) < 4 for name in chart.columns):  # A bare "3" does not say what it counts.
        axes.set_xlabel(chart.heading)
        lines_taken += 1
    return lines_taken


def _add_legend(axes: Axes, chart: StackedBars, keys: list[Artist], *, room: float) -> int:
    """Name the parts and the marks at the top of the figure, and return how many lines that takes."""
    labels = [each.label for each in (*chart.parts, *chart.beside)][: len(keys)]
    if not labels:
        return 0

    widest = max(width_of(label, _TYPE) for label in labels) + _KEY_POINTS
    least_columns = 1 if is_narrow(axes) else 2
    columns = min(max(least_columns, int(room // widest)), len(labels))
    wrapped = [lines_of(label, room / columns - _KEY_POINTS + 1, _TYPE, most=2) for label in labels]
    axes.figure.legend(
        keys,
        ["\n".join(lines) for lines in wrapped],
        loc="outside upper center",
        ncols=columns,
        fontsize=_TYPE,
        columnspacing=1,
        labelspacing=0.3,
    )
    lines = np.array([len(each) for each in wrapped])
    return max(int(column.sum()) for column in np.array_split(lines, columns))
