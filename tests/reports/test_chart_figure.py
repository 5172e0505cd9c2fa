"""A chart as a matplotlib figure, for a notebook."""

import io
import subprocess
import sys
from itertools import combinations

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.legend import Legend
from PIL import Image

from decide.contract import (
    Amounts,
    Area,
    AreaMap,
    Arrow,
    Axis,
    BarChart,
    Box,
    Chart,
    ContourChart,
    Diagram,
    LineChart,
    LinePanels,
    MapPanel,
    PanelRow,
    PolicyMaps,
    RankedBars,
    Request,
    Series,
    StackedBars,
    TornadoChart,
)
from decide.reports import chart_figure

TITLE = "What $1 million or $2 million would buy in a county whose name takes up a second line"
MONEY = Axis("Budget", "large-money")
DEATHS = Axis("Deaths", "count")
SHARE = Axis("Share", "percent")
GRID = [[0.0, 0.5], [0.5, 1.0]]
SQUARE = np.array([(-84.0, 36.0), (-83.0, 36.0), (-83.0, 37.0), (-84.0, 37.0), (-84.0, 36.0)])
LINES = (Series("With the plan", [0, 2e6], [9, 4]), Series("Without it", [0, 2e6], [9, 9]))
PARTS = (Amounts("Naloxone", [1e6, 2e6]), Amounts("Treatment", [5e5, 0]))
CHARTS = [
    RankedBars(TITLE, "Alt", (Request("Kits", 9e4, 6e4, "In part", "The money ran out", "Why."),), 1, name="chart"),
    StackedBars(TITLE, "Alt", MONEY, "Year", ["2027", "2028"], PARTS, PARTS[:1], name="chart"),
    LineChart(TITLE, "Alt", MONEY, DEATHS, LINES, name="chart"),
    LinePanels(TITLE, "Alt", MONEY, ("Here", "There"), (PanelRow(DEATHS, (LINES, LINES)),) * 2, name="chart"),
    BarChart(TITLE, "Alt", MONEY, ["Naloxone", "Treatment"], [1e6, 2e6], name="chart"),
    TornadoChart(TITLE, "Alt", DEATHS, ["Price"], at_low=[3], at_high=[8], centre=5, name="chart"),
    ContourChart(TITLE, "Alt", MONEY, SHARE, DEATHS, xs=[0, 2e6], ys=[0, 1], z=GRID, name="chart"),
    PolicyMaps(TITLE, "Alt", SHARE, SHARE, SHARE, (MapPanel("Year 1", GRID),) * 4, name="chart"),
    AreaMap(TITLE, "Alt", DEATHS, (Area([SQUARE], 3, "Knox"), Area([SQUARE + 1], None)), "Suppressed", name="chart"),
    Diagram(TITLE, "Alt", (Arrow(Box("Well", 0, 0), Box("Ill", 1, 1), "β", bend=0.2),), {}, name="chart"),
]
every_chart = pytest.mark.parametrize("chart", CHARTS, ids=lambda chart: type(chart).__name__)


def test_every_type_of_chart_is_tried():
    assert {type(chart) for chart in CHARTS} == set(Chart.__subclasses__())


@every_chart
def test_the_title_is_whole_and_covers_nothing(chart):
    figure = chart_figure(chart, "USD")
    assert Image.open(io.BytesIO(figure._repr_png_())).format == "PNG"
    assert figure.get_suptitle().split() == TITLE.split()

    legends = figure.findobj(Legend)
    boxes = [part.get_tightbbox() for part in (*figure.texts, *legends, *figure.axes)]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    for text in figure.texts:
        assert figure.bbox.count_contains(text.get_tightbbox().corners()) == 4


@every_chart
def test_the_planners_own_settings_change_nothing_and_are_kept(chart):
    expected = chart_figure(chart, "USD")._repr_png_()
    with mpl.rc_context({"font.size": 30, "font.family": "serif", "xtick.major.size": 20, "axes.grid": True}):
        assert chart_figure(chart, "USD")._repr_png_() == expected
        assert mpl.rcParams["font.size"] == 30


def test_matplotlib_is_loaded_on_use_and_pyplot_never():
    code = """
import sys
from decide.contract import Axis, BarChart
from decide.reports import chart_figure
assert "matplotlib" not in sys.modules
chart_figure(BarChart("Title", "Alt", Axis("Axis"), ["One"], [1], name="bars"), "USD")._repr_png_()
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_long_label_stays_whole_under_a_tornado_with_long_names():
    axis = Axis("Deaths averted in the first year (the line is the result at the central inputs)", "count")
    names = ["Share of deaths that the whole budget would avert if it all went to mitigation"]
    figure = chart_figure(TornadoChart(TITLE, "Alt", axis, names, at_low=[3], at_high=[8], centre=5, name="t"), "USD")
    figure._repr_png_()
    (axes,) = figure.axes
    assert figure.bbox.count_contains(axes.xaxis.label.get_window_extent().corners()) == 4
