"""Charts of lines, bars and contours. Series differ in dash or shape as well as in color, so they read in gray."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from decide.contract import BarChart, ContourChart, LineChart, LinePanels, Marker, Series
from decide.core import say
from decide.reports._axes import (
    BLUE,
    INK,
    NARROW_LINES_HEIGHT,
    is_narrow,
    label_x,
    label_y,
    letters_across,
    mark_points,
    tick_formatter,
    whole_figure,
)
from decide.reports._lettering import lines_of

_PALE_BLUE = "#8fc3e3"
_COLORS = (BLUE, "#D55E00", "#222222", "#009E73", "#CC79A7", "#E69F00")  # Okabe and Ito's palette, darkest first.
_DASHES = ("-", (0, (5, 2)), (0, (1, 1.3)), (0, (6, 1.5, 1, 1.5)), (0, (2.5, 1)), (0, (9, 2)))
_SHAPES = ("o", "s", "^", "D", "v")

_LEGEND_LETTERS_PER_LETTER = 1.25  # The type of a legend is smaller than the rest.
_LEGEND_KEY_LETTERS = 6
_SHARE_FOR_BAR_LABELS = 0.4
_MOST_INCHES_FOR_A_BAR = 0.6
_BARS_FRAME_INCHES = 0.6
_BAR_LINE_INCHES = 0.17
_LETTERS_PER_BAR_TICK = 18
_PANEL_INCHES = 1.5
_PANELS_FRAME_INCHES = 0.9
_MOST_TICKS_ON_A_PANEL = 3


def draw_lines(axes: Axes, chart: LineChart, currency: str) -> None:
    """Draw each series as a line or as points. A vertical axis that is not logarithmic takes in zero."""
    if is_narrow(axes) and len(chart.series) == 1:
        whole_figure(axes).set_figheight(NARROW_LINES_HEIGHT)
    _draw_series(axes, chart.series)
    label_x(axes, chart.x, currency)
    label_y(axes, chart.y, currency)

    leftmost = axes.dataLim.x0
    if axes.dataLim.width == 0:
        axes.set_xlim(leftmost - 1, leftmost + 1)
    if not chart.y.log:
        axes.update_datalim([(leftmost, 0)])
        axes.margins(y=0.1)

    mark_points(axes, chart.markers)
    if not chart.y.log and axes.dataLim.y0 >= 0:
        axes.set_ylim(bottom=0)
    axes.grid(axis="y")
    if len(chart.markers) == 1:
        _drop_lines(axes, chart.markers[0])

    if len(chart.series) > 1:
        _add_legend(axes)


def _drop_lines(axes: Axes, marker: Marker) -> None:
    """Join a marked point to both axes, so that its two figures can be read off."""
    left = axes.get_xlim()[0]
    bottom = axes.get_ylim()[0]
    corner = Line2D([left, marker.x, marker.x], [marker.y, marker.y, bottom], color=INK, lw=0.8, ls=(0, (1, 2)))
    axes.add_artist(corner)


def draw_line_panels(axes: Axes, chart: LinePanels, currency: str) -> None:
    """Put rows of small line charts in place of the axes, and make the figure as tall as they need."""
    figure = axes.figure
    whole_figure(axes).set_figheight(_PANELS_FRAME_INCHES + _PANEL_INCHES * len(chart.rows))
    axes.remove()
    grid = figure.subplots(len(chart.rows), len(chart.headings), sharex=True, sharey="row", squeeze=False)

    for row, row_of_axes in zip(chart.rows, grid, strict=True):
        for all_series, panel in zip(row.panels, row_of_axes, strict=True):
            _draw_series(panel, all_series)
            panel.axhline(0, color="#666666", lw=0.8, zorder=1)
            panel.tick_params(labelsize=8.5)
            panel.grid(axis="y")
        if all(panel.dataLim.y0 >= 0 for panel in row_of_axes):
            row_of_axes[0].set_ylim(bottom=0)
        label_y(row_of_axes[0], row.y, currency, most_ticks=_MOST_TICKS_ON_A_PANEL + 1)

    for heading, top in zip(chart.headings, grid[0], strict=True):
        top.set_title(heading, fontsize=9.5, y=1)  # With its height given, matplotlib need not search for one.
    middle_of_last_row = grid[-1, len(chart.headings) // 2]
    label_x(middle_of_last_row, chart.x, currency, most_ticks=_MOST_TICKS_ON_A_PANEL)
    _add_legend(grid[0, 0])


def _add_legend(axes: Axes) -> None:
    """Name the series of these axes at the top of the figure."""
    keys, labels = axes.get_legend_handles_labels()
    columns = _legend_columns(axes, labels)
    axes.figure.legend(
        keys, labels, loc="outside upper center", ncols=columns, handlelength=2.4, columnspacing=1, fontsize=8.5
    )


def _draw_series(axes: Axes, all_series: Sequence[Series]) -> None:
    dashes = cycle(_DASHES)
    shapes = cycle(_SHAPES)
    for series, color in zip(all_series, cycle(_COLORS)):
        has_range = len(series.low) > 0
        if series.mark == "points":
            axes.plot(series.x, series.y, next(shapes), color=color, label=series.label, ms=5.5, clip_on=False)
            if has_range:
                axes.vlines(series.x, series.low, series.high, color=color)
        else:
            stub = "_" if len(series.x) == 1 else None  # A line through one point would not show.
            axes.plot(series.x, series.y, color=color, ls=next(dashes), lw=2, label=series.label, marker=stub, ms=25)
            if has_range:
                axes.fill_between(series.x, series.low, series.high, color=color, alpha=0.16, lw=0)


def _legend_columns(axes: Axes, labels: Sequence[str]) -> int:
    """Return how many of a legend's entries fit side by side."""
    room = _LEGEND_LETTERS_PER_LETTER * letters_across(axes)
    widths = [len(label) + _LEGEND_KEY_LETTERS for label in labels]
    if sum(widths) <= room:
        return len(labels)
    return max(1, round(room) // (max(widths) + 1))


def draw_bars(axes: Axes, chart: BarChart, currency: str) -> None:
    """Draw horizontal bars from the top down, each with its value at its end."""
    has_ranges = len(chart.low) > 0
    room = _SHARE_FOR_BAR_LABELS * 72 * whole_figure(axes).get_figwidth()
    labels = [lines_of(label, room, 8.5, most=4) for label in chart.labels]

    bars = axes.barh(range(len(labels)), chart.values, color=_PALE_BLUE if has_ranges else BLUE, height=0.62)
    axes.set_yticks(range(len(labels)), ["\n".join(lines) for lines in labels], fontsize=8.5)
    if has_ranges:
        _draw_ranges(axes, chart, currency)
        most_lines = max(2, *map(len, labels))
        whole_figure(axes).set_figheight(_BARS_FRAME_INCHES + _BAR_LINE_INCHES * most_lines * len(labels))
    else:
        axes.bar_label(bars, [say.cell(value, chart.axis.style, currency) for value in chart.values], padding=3)
        figure = whole_figure(axes)
        figure.set_figheight(min(figure.get_figheight(), _BARS_FRAME_INCHES + _MOST_INCHES_FOR_A_BAR * len(labels)))

    axes.axvline(0, color="#666666", lw=0.8)
    axes.invert_yaxis()
    axes.margins(x=0.05 if has_ranges else 0.25)
    axes.tick_params(axis="y", length=0)
    label_x(axes, chart.axis, currency)
    axes.xaxis.set_major_locator(MaxNLocator(letters_across(axes) // _LETTERS_PER_BAR_TICK))


def _draw_ranges(axes: Axes, chart: BarChart, currency: str) -> None:
    """Draw a whisker across the end of each bar, and write its value and its range to the right of the axes."""
    rows = range(len(chart.values))
    axes.hlines(rows, chart.low, chart.high, color=INK, lw=1.2)
    axes.plot([*chart.low, *chart.high], [*rows, *rows], "|", color=INK, ms=7, mew=1.2)

    for row, figures in enumerate(zip(chart.values, chart.low, chart.high, strict=True)):
        value, low, high = (say.cell(figure, chart.axis.style, currency) for figure in figures)
        words = value if low == high else f"{value}\n({low} to {high})"
        axes.text(1.02, row, words, transform=axes.get_yaxis_transform(), va="center", fontsize=8.5)


def draw_contours(axes: Axes, chart: ContourChart, currency: str) -> None:
    """Draw filled contours, with their scale beside them."""
    filled = axes.contourf(chart.xs, chart.ys, np.array(chart.z), levels=8, cmap="cividis")
    axes.figure.colorbar(filled, label=chart.shade.label, format=tick_formatter(chart.shade, currency))
    label_x(axes, chart.x, currency)
    label_y(axes, chart.y, currency)
    mark_points(axes, chart.markers)
