"""Charts as data for the page to draw, and as tables for a screen reader."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from decide.contract import (
    Amounts,
    Axis,
    LineChart,
    Marker,
    RankedBars,
    Request,
    Series,
    StackedBars,
    Swing,
    TornadoChart,
)
from decide.reports import Screen
from decide.reports._scales import Scale, short_figure


def picture(chart):
    return Screen().pictures([chart], "USD")[chart.name]


def awards(**money):
    """Each keyword is a request's name, with what it asks for and what it gets."""
    requests = [Request(name, asked, award, "Verdict", "Brief", "A reason") for name, (asked, award) in money.items()]
    return RankedBars("Awards", "Bars", tuple(requests), funding_line=1, name="awards")


@given(st.lists(st.floats(-1e12, 1e12).map(lambda value: round(value, 4)), min_size=1, max_size=6))
def test_an_axis_holds_every_value_between_a_few_distinct_ticks(values):
    scale = Scale(values)
    ticks = scale.ticks("number", "USD")
    assert all(0 <= scale.at(value) <= 1 for value in values)
    assert (ticks[0]["at"], ticks[-1]["at"]) == (0, 1)
    assert 2 <= len(ticks) <= 7


@pytest.mark.parametrize(
    ("dollars", "words"), [(0, "$0"), (950, "$950"), (72_000, "$72K"), (999_600, "$1M"), (-1_254_000, "-$1.25M")]
)
def test_money_is_shortened_to_three_figures(dollars, words):
    assert short_figure(dollars, "money", "USD") == words


def test_bars_are_in_proportion_to_their_dollars():
    rows = picture(awards(Van=(200, 200), Beds=(400, 100), Radio=(100, 0)))["rows"]
    assert [(row["asked"], row["awarded"]) for row in rows] == [(0.5, 0.5), (1, 0.25), (0.25, 0)]
    assert rows[1]["figures"] == "It asks for $400, and gets $100. A reason."


def test_a_plan_set_against_another_marks_every_change():
    pinned = awards(Van=(200, 200), Beds=(400, 100), Radio=(100, 0), Kits=(50, 50), Gone=(70, 70))
    tried = awards(Van=(200, 0), Beds=(400, 400), Radio=(100, 100), Kits=(50, 50))
    drawn = picture(tried.against(pinned, "the pinned plan"))

    changes = {row["label"]: row["change"] for row in drawn["rows"]}
    assert changes == {"Van": "drops out", "Beds": "gets more", "Radio": "enters", "Kits": "", "Gone": "drops out"}
    assert "against $100 in the pinned plan" in drawn["rows"][1]["figures"]
    assert drawn["table"]["headings"][-1] == "Against the pinned plan"
    assert drawn["table"]["rows"][0] == ["Van", "$200", "$0", "Verdict", "A reason", "drops out"]


def test_a_round_that_asks_for_nothing_is_still_drawn():
    assert picture(awards(Van=(0, 0)))["rows"][0]["asked"] == 0
    assert picture(awards())["rows"] == []


def test_stacks_share_one_scale_with_the_figures_beside_them():
    parts = (Amounts("Treatment", [300, 100]), Amounts("Naloxone", [100, 0]))
    beside = (Amounts("Received", [1000, 0]), Amounts("Left", [600, 500]))
    chart = StackedBars("Years", "Bars", Axis("Spent", "money"), "Year", ["2027", "2028"], parts, beside, name="years")
    first, second = picture(chart)["columns"]

    assert (first["parts"], first["beside"]) == ([0.3, 0.1], [1, 0.6])
    assert first["below"] == ["$400", "$1K", "$600"]
    assert second["figures"] == "Treatment: $100. Received: $0. Left: $500."
    assert picture(chart)["table"]["rows"][1] == ["2028", "$100", "$0", "$0", "$500"]


def test_a_tornado_marks_where_the_advice_changes():
    swings = (Swing("$30", "$180", ((25, "Above $120, fund the van."),)),)
    chart = TornadoChart("Sure", "Bars", Axis("Lives", "count"), ["A kit"], [100], [0], 50, swings, name="sure")
    (row,) = picture(chart)["rows"]

    assert (row["low"]["at"], row["high"]["at"], row["turns"]) == (1, 0, [0.25])
    assert row["figures"] == "Lives: 100 at $30, and 0 at $180. Above $120, fund the van."


def test_a_line_has_its_band_and_its_marker_on_one_scale():
    series = Series("Averted", [0, 500, 1000], [0, 4, 6], "line", [0, 2, 3], [0, 8, 10])
    axes = (Axis("Money (a remark)", "money"), Axis("Deaths averted", "count"))
    drawn = picture(LineChart("More", "A line", *axes, (series,), (Marker("Today", 500, 4),), name="more"))
    (line,) = drawn["series"]

    assert drawn["markers"] == [{"label": "Today", "x": 0.5, "y": 0.4}]
    assert line["band"] == [(0, 0), (0.5, 0.2), (1, 0.3), (1, 1), (0.5, 0.8), (0, 0)]
    assert line["points"][1]["label"] == "Money: $500"
    assert line["points"][1]["figures"] == "Deaths averted: 4, and likely between 2 and 8."
    assert drawn["table"]["rows"][1] == ["Averted", "$500", "4", "2", "8"]


def test_an_axis_of_no_money_has_no_ticks_between_whole_dollars():
    assert [tick["words"] for tick in Scale([0, 0]).ticks("money", "USD")] == ["$0", "$1"]
