"""The figure on which a chart is drawn: its size, its style, its title, and which function draws each type of chart."""

import io
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure, FigureBase

from decide.contract import (
    AreaMap,
    BarChart,
    Chart,
    ContourChart,
    Diagram,
    LineChart,
    LinePanels,
    PolicyMaps,
    RankedBars,
    StackedBars,
    TornadoChart,
)
from decide.reports._area_map import draw_areas
from decide.reports._axes import HEIGHT, NARROW_WIDTH, WIDTH
from decide.reports._diagram import draw_diagram
from decide.reports._plots import draw_bars, draw_contours, draw_line_panels, draw_lines
from decide.reports._policy_maps import draw_policy_maps
from decide.reports._ranked_bars import draw_ranked_bars
from decide.reports._stacked_bars import draw_stacked_bars
from decide.reports._tornado import draw_tornado

_DRAW: dict[type[Chart], Callable[[Axes, Any, str], None]] = {
    AreaMap: draw_areas,
    BarChart: draw_bars,
    ContourChart: draw_contours,
    Diagram: draw_diagram,
    LineChart: draw_lines,
    LinePanels: draw_line_panels,
    PolicyMaps: draw_policy_maps,
    RankedBars: draw_ranked_bars,
    StackedBars: draw_stacked_bars,
    TornadoChart: draw_tornado,
}
_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 9.5,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#666666",
    "axes.axisbelow": True,
    "grid.color": "#e3e3e3",
    "legend.frameon": False,
    "hatch.linewidth": 0.5,
}
_ONE_AT_A_TIME = threading.RLock()  # matplotlib's settings and fonts belong to the whole process.
_NARROW_TYPE = 8.5
_SVG_DPI = 72
_SCREEN_DPI = 130
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))

_TITLE_POINTS = 10.5
_TITLE_LETTERS = 62
_TITLE_LINE_INCHES = 0.22


@contextmanager
def _report_style() -> Iterator[None]:
    """Put the report's style in place of the planner's own matplotlib settings, which must not change a chart."""
    with _ONE_AT_A_TIME, mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        yield


class ChartFigure(Figure):
    """A figure that keeps the report's style whenever it is drawn, and that a notebook shows by itself."""

    def draw(self, renderer: RendererBase) -> None:
        # matplotlib makes ticks only as it draws them, from the settings that are in force then.
        with _report_style():
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi="figure")
        return picture.getvalue()


def titled_figure(chart: Chart, currency: str) -> ChartFigure:
    """Return a new figure of a chart, with its title above it."""
    with _report_style():
        figure = ChartFigure(figsize=(WIDTH, HEIGHT), dpi=_SCREEN_DPI, layout="constrained")
        # In a part of its own, or matplotlib would set the title and a legend on top of each other.
        below_the_title = figure.add_subfigure(figure.add_gridspec()[0])
        _draw(below_the_title, chart, currency)
        _add_title(figure, chart.title)
    return figure


def svg_file(chart: Chart, currency: str, *, key: str, narrow: bool) -> str:
    """Return a chart as the text of an SVG file, whose element ids are made from `key`."""
    text = io.StringIO()
    with _report_style(), warnings.catch_warnings():
        mpl.rcParams["svg.hashsalt"] = key
        # Text stays text in the SVG, so the reader's fonts supply any letter that DejaVu lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")

        if narrow:
            mpl.rcParams["font.size"] = _NARROW_TYPE
        width = NARROW_WIDTH if narrow else WIDTH
        figure = Figure(figsize=(width, HEIGHT), layout="constrained")
        _draw(figure, chart, currency)
        _lay_out_for_svg(figure)
        figure.savefig(text, format="svg", metadata=_NO_METADATA)
    return text.getvalue()


def _draw(figure: FigureBase, chart: Chart, currency: str) -> None:
    draw = _DRAW[type(chart)]
    draw(figure.add_subplot(), chart, currency)


def _lay_out_for_svg(figure: Figure) -> None:
    """Arrange the figure as saving would, but without drawing the whole chart an extra time."""
    FigureCanvasSVG(figure)
    figure.set_dpi(_SVG_DPI)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)


def _add_title(figure: Figure, title: str) -> None:
    """Write the title at the top, and make the figure taller by as much as that takes."""
    lines = textwrap.wrap(title, _TITLE_LETTERS)
    figure.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=_TITLE_POINTS, fontweight="bold")
    figure.set_figheight(figure.get_figheight() + len(lines) * _TITLE_LINE_INCHES)
