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
        "Short": ("Not funded", "Only $50,000 was left at its turn"),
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


def memo_words(decision):
    """Returns the paragraphs of each section of the memo, by its title."""
    words = {}
    for section in inside(decision).findings.own_memo.sections:
        words[section.title] = " ".join(part for part in section.parts if isinstance(part, str))
    return words


def test_the_memo_says_what_forcing_costs_in_deaths_and_in_score():
    rows = [simple("Kits", 100_000, 60, "naloxone"), simple("Beds", 90_000, 90), simple("Rides", 10_000, 70)]
    lost = decided(rows, deaths=1000, money=110_000)["results"]["deaths_averted"]
    decision = round_of(rows, deaths=1000, money=110_000, force_in=["Beds"]).solve()

    assert 0.1 < lost < 0.95, "so that it is written to one decimal"
    assert memo_words(decision)["What forcing changes"] == (
        'This plan forces in "Beds". Against the plan with nothing forced, it gives $90,000 more to "Beds", and '
        f'$100,000 less to "Kits". It averts about {lost:.1f} fewer deaths. That counts nothing for "Beds", which the '
        "model cannot estimate. The mean score rises from 60.9 to 88."
    )
    needless = round_of(rows, money=110_000, force_out=["Beds"]).solve()
    assert memo_words(needless)["What forcing changes"].endswith("The awards would be the same with nothing forced.")


def test_each_budget_is_the_round_decided_afresh_and_one_that_breaks_a_promise_is_left_out():
    rows = [*random_rows(4, 10), simple("Promised", 100_000, must_fund="yes")]
    rules = {"set_aside": {"prevention": 0.1}, "caps": {"harm-reduction": 0.4}, "lives_share": 0.6}
    table = round_of(rows, money=100_000, payments=[200_000, 300_000], **rules).solve().to_dict()["tables"]["by_budget"]

    # The first year has half of the money, and must pay the promise.
    assert [row["budget"] for row in table] == [60_000 * tenths for tenths in range(4, 21)]
    for row in table[::2]:
        sixth = row["budget"] / 6
        afresh = decided(rows, money=sixth, payments=[2 * sixth, 3 * sixth], **rules)["results"]
        for name in ("deaths_averted", "applications_funded", "spent"):
            assert row[name] == afresh[name]


def test_todays_budget_has_the_headline_and_its_range_and_a_level_line_is_explained():
    rows = [simple("Kits", 50_000, 60, "naloxone"), simple("Beds", 90_000, 90)]
    decision = round_of(rows, money=100_000, central=False).solve()
    chart = charts_of(decision)["by_budget"]
    [line] = chart.series
    today = line.x.index(100_000)
    headline = [decision.results[f"deaths_averted{end}"] for end in ("", "_low", "_high")]

    assert [line.y[today], line.low[today], line.high[today]] == headline
    assert [(marker.x, marker.y) for marker in chart.markers] == [(100_000, headline[0])]
    assert list(line.y) == [0] * 4 + [headline[0]] * 16
    assert "From $50,000 on, deaths averted stay level, because every application" in chart.alt


def test_a_level_line_is_not_put_down_to_full_funding_while_a_modeled_application_is_left():
    rows = [simple("Kits", 50_000, 60, "naloxone"), simple("Jail", 900_000, 90, "jail-medication")]
    assert "already funded" not in charts_of(round_of(rows, money=100_000).solve())["by_budget"].alt


def test_the_trade_marks_these_awards_even_where_there_is_no_trade():
    rows = [simple("Kits", 100_000, 60, "naloxone"), simple("Beds", 90_000, 90)]
    decision = round_of(rows, money=100_000).solve()
    averted = decision.results["deaths_averted"]
    assert charts_of(decision)["trade_off"].markers == (("These awards", 60, averted), ("Scores alone", 90, 0))

    alone = charts_of(round_of(rows[:1], money=100_000).solve())["trade_off"]
    assert alone.markers == (("These awards", 60, averted),)
    assert alone.alt.startswith("There is no trade here.")


def test_a_chart_that_cannot_be_made_is_left_out():
    unscored = [simple("Kits", 100_000, None, "naloxone")]
    assert {"by_budget", "trade_off"} & charts_of(round_of(unscored, money=100_000).solve()).keys() == {"by_budget"}
    without_deaths = round_of([simple("Beds", 90_000, 90)], deaths=None, money=100_000).solve()
    assert charts_of(without_deaths).keys() == {"purposes", "awards", "by_year"}


@pytest.mark.parametrize("modeled", [0.2, 0.7])
def test_a_quick_solve_has_the_awards_and_headlines_of_the_full_one(modeled):
    problem = round_of(random_rows(5, 24, modeled), money=900_000, force_in=["Project 3"])
    quick = problem.solve(quick=True)
    full = problem.solve()

    assert dict(quick.results).items() <= dict(full.results).items()
    assert inside(quick).findings.headlines == inside(full).findings.headlines
    assert charts_of(quick)["by_year"] == charts_of(full)["by_year"]
    bars = [[(bar.award, bar.brief) for bar in charts_of(each)["awards"].requests] for each in (quick, full)]
    assert bars[0] == bars[1]


def remarks_on(rows, **decision):
    return " ".join(inside(round_of(rows, **decision).solve(quick=True)).findings.remarks)


def test_page_one_says_when_many_kits_are_not_counted_as_handed_out():
    modest = simple("Kits", 20_000, 60, "naloxone", serves=400)
    flood = simple("Flood", 900_000, 60, "naloxone", serves=200_000)
    assert "handed out" in remarks_on([modest, flood], money=920_000)
    assert "handed out" not in remarks_on([modest, flood], money=20_000)


def test_a_part_of_the_dollars_is_never_rounded_up_to_all_of_them():
    rows = [simple("Kits", 999_000, 60, "naloxone"), simple("Rides", 1_000, 70)]
    assert "speaks for 99% of the dollars" in remarks_on(rows, money=1_000_000)


def test_awards_that_cannot_be_estimated_are_not_said_to_avert_few_deaths():
    rows = [simple("Kits", 50_000, 60, "naloxone"), simple("Beds", 90_000, 90)]
    charts = charts_of(round_of(rows, money=100_000, lives_share=0).solve())
    assert "would fund 1 application, whose effect the model cannot estimate." in charts["by_budget"].alt
    assert "a larger sum can happen to avert fewer deaths" in charts["by_budget"].alt
    assert "of 90, and no effect on deaths that the model can estimate." in charts["trade_off"].alt


def test_the_cost_of_forcing_in_housing_comes_with_the_benefit_that_is_not_counted():
    rows = [simple("Kits", 100_000, 60, "naloxone"), simple("Beds", 90_000, 90, "recovery-housing")]
    words = memo_words(round_of(rows, money=100_000, force_in=["Beds"]).solve())["What forcing changes"]
    assert "fewer deaths, but that does not count the main benefit of recovery housing" in words


def test_the_line_says_when_awards_for_lives_below_it_were_paid_first():
    rows = [simple("Kits", 100_000, 60, "naloxone"), simple("Beds", 90_000, 90)]
    assert quick_charts(rows, money=100_000)["awards"].line_label.startswith("Lives took ")
    assert "Lives" not in quick_charts(rows, money=100_000, lives_share=0)["awards"].line_label


def test_the_line_says_how_the_money_went():
    rows = [
        simple("Short", 90_000, 90),
        simple("Kits", 30_000, 70, "naloxone"),
        simple("School", 40_000, 65, "school-curriculum"),
        simple("Promised", 20_000, 50, must_fund="yes"),
    ]
    chart = quick_charts(rows, money=100_000, set_aside={"prevention": 40_000})["awards"]
    assert chart.line_label == "Lives, set-asides and promises took $90,000 first, leaving $10,000 to go by score"
    assert [bar.label for bar in chart.requests if bar.is_estimated] == ["Kits"]


def test_a_flat_line_says_where_further_money_goes_and_one_dot_is_no_trade():
    rows = [simple("Kits", 30_000, 90, "naloxone"), simple("School", 20_000, 65, "school-curriculum")]
    charts = charts_of(round_of(rows, money=30_000).solve())
    assert charts["by_budget"].remark == (
        "Of $30,000 more, $20,000 would go to work whose effect cannot be counted and $10,000 would stay unspent."
    )
    assert charts["trade_off"].remark.startswith("There is no trade")
