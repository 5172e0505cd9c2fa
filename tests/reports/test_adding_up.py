"""Figures that a reader will add or subtract come out as they are shown, or a note says why not."""

import pytest

import decide
from decide.api import inside
from decide.contract import Column, Table, columns_of
from decide.problems.tables import with_deaths_that_add_up
from decide.reports._memo_tables import with_note_on_rounding


def by_year(averted):
    columns = columns_of("count", year="Year", baseline_deaths="Without", deaths="With", deaths_averted="Averted")
    rows = [(year, 209.4, 209.4 - part, part) for year, part in enumerate(averted, 1)]
    return with_deaths_that_add_up(Table.of("by_year", "By year", columns, rows))


def test_the_years_add_up_to_the_headline_and_stay_exact():
    averted = [3.7, 6.55, 7.8, 8.4, 8.8]
    table = by_year(averted)
    assert [row[3] for row in table.written("USD")] == ["4", "6", "8", "8", "9"]
    assert [row[2] for row in table.written("USD")] == ["205", "203", "201", "201", "200"]
    assert table.column("deaths_averted") == averted
    assert not table.note


def test_small_years_keep_a_decimal_and_the_note_gives_their_total():
    table = by_year([0.34, 0.74, 0.83, 0.82, 0.86])
    assert sum(float(row[3]) for row in table.written("USD")) == pytest.approx(3.6)
    assert table.note == "The deaths averted add up to 3.6, which is rounded to 4 elsewhere."
    assert [row[3] for row in by_year([0, 0]).written("USD")] == ["0", "0"]


def test_a_plans_own_years_add_up():
    findings = inside(decide.Portfolio({"deaths": 400}, {"budget": 1e6}).solve(quick=True)).findings
    table = next(table for table in findings.tables if table.name == "by_year")
    assert table.as_shown
    assert sum(int(row[3]) for row in table.written("USD")) == round(findings.results["deaths_averted"])


@pytest.mark.parametrize(("other", "has_a_note"), [(30.6, True), (30.3, False)])
def test_other_plans_say_that_they_are_rounded_when_they_do_not_subtract(other, has_a_note):
    options = Table.of("options", "Other plans", [Column("mean", "Deaths averted", "about")], [(35.4,), (other,)])
    assert ("rounded" in with_note_on_rounding(options).note) == has_a_note
