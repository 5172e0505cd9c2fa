"""The tornado's choice of bars, their words, and the marks where the advice changes."""

from dataclasses import replace

import numpy as np
import pytest

import decide
from decide.api import inside
from decide.contract import Column
from decide.core import Run
from decide.reports import Screen
from decide.uncertainty import Inputs, Payoffs, appraise
from decide.uncertainty._advice import Advice
from decide.uncertainty._sentences import Sentences
from decide.uncertainty._tornado import tornado

INPUTS = Inputs(inside(decide.Portfolio(decision={"budget": 1e6})), Run(), change=0.1)
YEARS = Column("life_years", "Years of life gained", "count")
WIDE = ["witnessed_share", "kit_reach", "leave_rate", "jail_rate", "remit_rate", "relapse_rate", "remit_share"]


def tornado_of(choice, *, weight_of_months=0.001, most_turned=7):
    """Seven inputs move the result by tens, and the months that a kit lasts hardly move it."""

    def result(sets):
        wide = sum(sets[name] / INPUTS.centre[name] - 1 for name in WIDE)
        return 500 * sets["deaths_ahead"] + 50 * wide + weight_of_months * sets["kit_months"]

    plan = result(INPUTS.draws)
    other = plan + INPUTS.draws["kit_months"] - 16  # Its worth turns on the months, so they are searched for a turn.
    payoffs = Payoffs(plan=plan, rivals={}, menu=np.array([plan, other]), result=result, choice=choice, advised="kits")
    appraisal = appraise(INPUTS, payoffs, most_turned)
    sentences = Sentences(appraisal, YEARS, Advice(INPUTS, "to buy {}".format), is_own=False)
    return tornado(appraisal, YEARS, sentences)


def vans_above(months):
    return lambda sets: np.where(sets["kit_months"] > months, "vans", "kits")


@pytest.mark.parametrize("weight", [0.001, 0])
def test_an_input_that_changes_the_advice_is_shown_however_narrow(weight):
    chart = tornado_of(vans_above(20), weight_of_months=weight)
    assert len(chart.labels) == 6
    assert chart.labels[-1] == "Months that a kit stays in use"
    assert "years of life gained" in chart.title

    *others, months = chart.swings
    assert (months.low, months.high) == ("6 months", "24 months")
    ((result, sentence),) = months.turns
    assert result == pytest.approx(weight * (20 - 15.5) / 500, abs=6e-7)
    assert sentence == "Above 20 months, the best plan is to buy vans."
    assert not any(swing.turns for swing in others)


def test_every_bar_is_searched_though_knowing_its_input_is_worth_little():
    chart = tornado_of(lambda sets: np.where(sets["deaths_ahead"] > 1.1, "vans", "kits"), most_turned=1)
    assert all(swing.is_searched for swing in chart.swings)
    assert sum(len(swing.turns) for swing in chart.swings) == 1


def test_the_line_and_the_marks_hold_future_deaths_at_the_number_expected():
    """The median is 99.5% of that number, so a turn between the two must be marked below the line."""
    chart = tornado_of(lambda sets: np.where(sets["deaths_ahead"] < 0.9985, "vans", "kits"), weight_of_months=0)
    assert chart.centre == 0
    ((result, sentence),) = [turn for swing in chart.swings for turn in swing.turns]
    assert sentence.startswith("Below")
    assert -0.006 < result < 0


def test_a_bar_that_was_not_searched_says_so():
    chart = tornado_of(vans_above(25))
    first, *others = chart.swings
    chart = replace(chart, swings=(first._replace(is_searched=False), *others))
    picture = Screen().pictures([chart], "USD")["sensitivity"]
    assert ["not tested" in row["figures"] for row in picture["rows"]] == [True] + [False] * len(others)
    assert str(picture).count("Not tested") == 1


def test_the_likeliest_turn_is_the_one_nearest_to_the_usual_value():
    def choice(sets):
        return np.select([sets["kit_months"] > 23, sets["kit_months"] < 14], ["vans", "beds"], "kits")

    def other_way(sets):
        return np.select([sets["kit_months"] > 17, sets["kit_months"] < 7], ["vans", "beds"], "kits")

    assert tornado_of(choice).remark.endswith("stays in use below 14 months, the best plan is to buy beds.")
    assert tornado_of(other_way).remark.endswith("above 17 months, the best plan is to buy vans.")


def test_a_turn_outside_the_range_or_toward_the_advice_is_not_marked():
    for choice in (vans_above(25), lambda sets: np.where(sets["kit_months"] > 20, "kits", "vans")):
        chart = tornado_of(choice)
        assert "Months that a kit stays in use" not in chart.labels
        assert not any(swing.turns for swing in chart.swings)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("witnessed_share", 0.3, "30%"),
        ("kits_per_person", 1, "1.0 kits a year"),
        ("syringe_services_kits", 3, "3 kits"),
        ("released_ratio", 2.4, "2.4 times the usual"),
        ("naloxone_cost", 180, "$180"),
    ],
)
def test_a_value_is_written_in_its_own_unit(name, value, words):
    assert INPUTS.in_words(name, value) == words
