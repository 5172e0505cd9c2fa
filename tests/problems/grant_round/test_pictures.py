"""The charts that answer a board's questions about a round, against its tables and against rounds decided afresh."""

from collections import Counter

import pytest
from rounds import awards_in, decided, random_rows, round_of

from decide.api import inside
from decide.programs.activities import PURPOSES, our_activities

RULES = [
    {"money": 900_000},
    {"payments": [300_000, 500_000, 400_000], "least_score": 60, "largest_award": 200_000},
    {"money": 900_000, "set_aside": {"prevention": 0.2}, "caps": {"harm-reduction": 0.1}, "most_per_recipient": 1},
    {"money": 90_000_000},
]


def simple(name, total, score=None, activity="peer-support", **more):
    return {"name": name, "total": total, "score": score, "activity": activity, **more}


def charts_of(decision):
    return {chart.name: chart for chart in inside(decision).findings.charts}


def quick_charts(rows, deaths=100, **decision):
    return charts_of(round_of(rows, deaths, **decision).solve(quick=True))


@pytest.mark.parametrize("rules", RULES)
def test_the_awards_chart_has_every_row_of_the_table_of_verdicts(rules):
    decision = round_of(random_rows(1, 30, modeled=0.2), **rules).solve(quick=True)
    chart = charts_of(decision)["awards"]
    verdicts = decision.to_dict()["tables"]["verdicts"]

    in_the_table = [(row["requested"], row["award"], row["score"], row["reason"]) for row in verdicts]
    assert [(bar.requested, bar.award, bar.score, bar.reason) for bar in chart.requests] == in_the_table
    assert len({bar.label for bar in chart.requests}) == 30
    assert all(0 < len(bar.brief) <= 45 for bar in chart.requests)


def test_each_brief_reason_is_from_the_step_that_settled_it():
    rows = [
        simple("Too large", 500_000, 99),
        simple("Capped", 60_000, 98, "awareness"),
        simple("First", 100_000, 95),
        simple("Vetoed", 10_000, 94),
        simple("Short", 200_000, 90),
        simple("Part", 150_000, 85, minimum=20_000),
        simple("Kits", 30_000, 70, "naloxone"),
        simple("School", 40_000, 65, "school-curriculum"),
        simple("Favored", 10_000, 62),
        simple("Weak", 5_000, 40),
        simple("Promised", 20_000, must_fund="yes"),
        simple("Unread", 5_000),
    ]
    rules = {"set_aside": {"prevention": 40_000}, "caps": {"awareness": 50_000}, "largest_award": 300_000}
    forced = {"force_in": ["Favored"], "force_out": ["Vetoed"]}
    chart = quick_charts(rows, money=250_000, least_score=60, **rules, **forced)["awards"]

    assert {bar.label: (bar.verdict, bar.brief) for bar in chart.requests} == {
        "Too large": ("Not funded", "Asks for more than the largest award allowed"),
        "Capped": ("Not funded", "Would pass a cap on its kind of work"),
        "First": ("Funded", "Its turn came, and it fit the money"),
        "Vetoed": ("Not funded", "Forced out"),
        "Short": ("Not funded", "Asks for $150,000 more than was left"),
        "Part": ("In part", "Gets the part that still fit"),
        "Kits": ("Funded", "Chosen for the lives it saves"),
        "School": ("Funded", "From the prevention set-aside"),
        "Favored": ("Funded", "Forced in"),
        "Weak": ("Not funded", "Scored below the 60 required"),
        "Promised": ("Funded", "Already promised"),
        "Unread": ("Not scored", "No score, and one is required"),
    }


def test_the_line_is_above_the_first_application_that_the_money_cannot_cover():
    rows = [simple("A", 60_000, 90), simple("B", 60_000, 80), simple("C", 30_000, 70), simple("D", 20_000)]
    chart = quick_charts(rows, money=100_000)["awards"]
    assert chart.funding_line == 1
    assert chart.requests[-1].verdict == "Not scored"
    assert chart.requests[-1].reason.startswith("It has no score, so it ranks below all that have one, and it asks")
    assert quick_charts(rows, money=170_000)["awards"].funding_line == 4


def test_a_forced_round_is_set_against_the_one_with_nothing_forced():
    rows = [simple("A", 60_000, 90), simple("B", 60_000, 80), simple("C", 30_000, 70)]
    chart = charts_of(round_of(rows, money=100_000, force_in=["B"]).solve())["awards"]
    assert [bar.change for bar in chart.requests] == ["drops out", "enters", ""]
    before = {bar.label: bar.award_before for bar in chart.requests if bar.award_before}
    assert before == awards_in(decided(rows, money=100_000))


def test_there_is_nothing_to_compare_with_if_only_forcing_makes_the_promises_fit():
    rows = [simple("A", 60_000, 90), simple("B", 600_000, 80, must_fund="yes")]
    chart = charts_of(round_of(rows, money=100_000, force_out=["B"]).solve())["awards"]
    assert [bar.award_before for bar in chart.requests] == [None, None]


@pytest.mark.parametrize("rules", RULES)
def test_each_year_is_a_sum_over_the_ledger(rules):
    decision = round_of(random_rows(2, 20, modeled=0.2), **rules).solve(quick=True)
    chart = charts_of(decision)["by_year"]
    tables = decision.to_dict()["tables"]

    in_the_ledger = Counter()
    for line in tables["ledger"]:
        purpose = PURPOSES[our_activities()[line["activity"]].purpose]
        in_the_ledger[purpose, line["year"]] += line["spend"]
    for part in chart.parts:
        assert part.values == pytest.approx([in_the_ledger[part.label, year] for year in (1, 2, 3)])
    assert sum(sum(part.values) for part in chart.parts) == pytest.approx(in_the_ledger.total())

    received, carried = chart.beside
    assert list(received.values) == [row["paid"] for row in tables["cash"]]
    assert list(carried.values) == [row["carried"] for row in tables["cash"]]


def test_seven_purposes_in_one_year_make_one_column_of_six_parts():
    activity_for = {activity.purpose: name for name, activity in our_activities().items()}
    activities = [*(activity_for[purpose] for purpose in PURPOSES), "other"]
    rows = [simple(f"Row {n}", 10_000 * n, 50, activity) for n, activity in enumerate(activities, 1)]
    chart = quick_charts(rows, deaths=None, money=300_000)["by_year"]

    assert chart.columns == ["Year 1"]
    assert [part.values for part in chart.parts] == [[70_000], [60_000], [50_000], [40_000], [30_000], [30_000]]
    assert chart.parts[-1].label == "Other purposes"
    assert chart.alt == "The awards pay out $280,000 in one year, and $20,000 is left."
