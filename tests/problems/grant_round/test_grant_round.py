"""A round's choice: reference values, a slow second implementation, and what must hold for every list."""

import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rounds import SlowRound, awards_in, decided, random_rows, round_of, warned
from support import all_printed, printed

import decide
from decide.api import inside

# The figures of the reference case, under names of our own.
COLUMNS = ("activity", "total", "years", "one_time", "serves", "score", "minimum", "must_fund")
FIGURES = [
    ("naloxone", 150_000, 2, 30_000, 1000, 71),
    ("jail-medication", 360_000, 2, None, 170, 68),
    ("syringe-services", 240_000, 2, None, 120, 62),
    ("hospital-medication", 90_000, 1, None, 110, 80),
    ("outreach", 300_000, 2, None, 20, 84),
    ("recovery-housing", 320_000, 2, 140_000, 10, 88),
    ("school-curriculum", 120_000, 3, None, None, 91),
    ("family-support", 80_000, 1, None, None, 86),
    ("peer-support", 260_000, 2, None, None, 83, 50_000),
    ("transport", 45_000, 1, None, None, 77),
    ("awareness", 110_000, 1, None, None, 74),
    ("enforcement", 95_000, 1, 95_000, None, 55),
    ("youth-activities", 70_000, 1, None, None, 66),
    ("administration", 75_000, 1, None, None, None, None, "yes"),
]
REFERENCE = [{"name": f"Row {n}", **dict(zip(COLUMNS, row, strict=False))} for n, row in enumerate(FIGURES, 1)]
CASES = [
    ({}, [1, 2, 3, 4, 7, 8, 10, 11, 14], 1_270_000, "72.48", "4.639 124.25"),
    ({"lives_share": 0.2}, [1, 4, 5, 6, 7, 8, 10, 11, 14], 1_290_000, "82.81", "2.819 66.70"),
    ({"lives_share": 0}, [4, 5, 6, 7, 8, 9, 10, 14], 1_290_000, "85.11", "0.265 8.56"),
    ({"set_aside": {"prevention": 0.2}}, [1, 2, 3, 4, 7, 8, 11, 13, 14], 1_295_000, "71.94", "4.639 124.25"),
    ({"money": 1_215_000}, [1, 2, 3, 4, 7, 8, 9, 10, 14], 1_215_000, "72.84", "4.639 124.25"),
]


def simple(name, total, score=None, activity="peer-support", **more):
    return {"name": name, "total": total, "score": score, "activity": activity, **more}


def reasons_in(outcome):
    return {row["application"]: row["reason"] for row in outcome["tables"]["applications"]}


@pytest.mark.parametrize(("changes", "funded", "spent", "score", "lives"), CASES)
def test_reference_values(changes, funded, spent, score, lives):
    outcome = decided(REFERENCE, **{"money": 1_300_000, **changes})
    assert list(awards_in(outcome)) == [f"Row {n}" for n in funded]
    assert (outcome["results"]["spent"], outcome["results"]["mean_score"]) == (spent, printed(score))
    assert [outcome["results"]["deaths_averted"], outcome["results"]["life_years_gained"]] == all_printed(lives)
    assert awards_in(outcome).get("Row 9") == {1_215_000: 55_000}.get(spent, 260_000 if 9 in funded else None)


def test_a_round_reports_infections_and_asks_for_the_jails_cost_only_if_it_funds_those_programs():
    for_lives = decided(REFERENCE, money=1_300_000)
    by_rank = decided(REFERENCE, money=1_300_000, lives_share=0)
    assert "local-cost" in [each["code"] for each in for_lives["warnings"]]
    assert "local-cost" not in [each["code"] for each in by_rank["warnings"]]

    # 120 clients for two years, 85% delivered. A lag of nine months leaves 91.3% within the round's three years.
    assert for_lives["results"]["hiv_averted"] == pytest.approx(120 * 2 * 0.85 * 0.002 * 0.913, rel=0.005)
    assert by_rank["results"]["hiv_averted"] == 0


seeds = st.integers(0, 10_000)
payments = st.sampled_from([[300_000], [900_000], [400_000, 100_000, 300_000], [150_000, 400_000, 0, 200_000]])
rules = st.fixed_dictionaries(
    {},
    optional={
        "set_aside": st.sampled_from(
            [{"prevention": 0.3}, {"treatment": 0.35, "harm-reduction": 0.3, "recovery": 0.3}]
        ),
        "caps": st.just({"harm-reduction": 0.4}),
        "most_per_recipient": st.just(200_000),
    },
)
shares = st.sampled_from([0.3, 0.6, 1])


@settings(max_examples=30)
@given(seeds, st.sampled_from([4, 8, 12]), payments, rules, shares)
def test_the_lives_step_is_that_of_enumeration(seed, count, paid, ruled, share):
    rows = random_rows(seed, count, modeled=1)
    slow = SlowRound(rows, paid, **ruled)
    table = decided(rows, payments=paid, lives_share=share, **ruled)["tables"]["applications"]
    ours = [n for n, row in enumerate(table) if row["step"] == "lives"]
    assert slow.net_gain(ours) == pytest.approx(slow.net_gain(slow.best_for_lives(share)), rel=1e-9, abs=1e-9)


def test_and_with_more_than_twelve_it_is_within_its_stated_gap():
    rows = random_rows(5, 15, modeled=1)
    slow = SlowRound(rows, [900_000])
    decision = round_of(rows, money=900_000).solve()
    ours = slow.net_gain(list(decision.tables["applications"].query("step == 'lives'").index))
    best = slow.net_gain(slow.best_for_lives(1))
    assert 0.999 * best <= ours <= best + 1e-9
    assert best - ours <= decision.results["optimality_gap"] * decision.results["life_years_gained"] + 1e-9


@given(seeds, payments, rules, shares, st.booleans())
def test_the_later_steps_are_those_of_a_slow_round(seed, paid, ruled, share, scored):
    rows = random_rows(seed, 14, 0.3, scored)
    outcome = decided(rows, payments=paid, lives_share=share, **ruled)
    for_lives = [n for n, row in enumerate(outcome["tables"]["applications"]) if row["step"] == "lives"]
    assert awards_in(outcome) == pytest.approx(SlowRound(rows, paid, **ruled).awards(for_lives), abs=1)


@given(seeds, payments)
def test_with_no_share_for_lives_or_no_deaths_it_is_the_plain_ranking(seed, paid):
    rows = random_rows(seed, 12)
    plain = pytest.approx(SlowRound(rows, paid).awards(), abs=1)
    assert awards_in(decided(rows, payments=paid, lives_share=0)) == plain
    without = decided(rows, None, payments=paid)
    assert (awards_in(without), without["results"]["deaths_averted"]) == (plain, None)
    assert "no-deaths" in warned(without)


@settings(max_examples=25)
@given(seeds, payments, rules)
def test_the_ledger_adds_up_to_every_total_and_no_year_borrows(seed, paid, ruled):
    rows = random_rows(seed, 10)
    rows[0] |= {"total": 33_333.33, "activity": "naloxone; transport; awareness", "years": 3, "one_time": 0.01}
    outcome = decided(rows, payments=paid, **ruled)
    tables = outcome["tables"]

    def cents(table, column, by=None):
        sums = Counter()
        for row in tables.get(table, ()):
            sums[row.get(by)] += round(100 * row[column])
        return +sums

    spent = +Counter({None: round(100 * outcome["results"]["spent"])})
    for table, column in (("ledger", "spend"), ("by_purpose", "spend"), ("resolution", "amount"), ("cash", "spent")):
        assert cents(table, column) == spent
    assert cents("ledger", "spend", "application") == cents("applications", "award", "application")
    assert cents("ledger", "spend", "year") == cents("cash", "spent", "year")
    assert cents("by_purpose", "requested")[None] == round(100 * sum(row["total"] for row in rows))
    assert outcome["results"]["spent"] + outcome["results"]["unspent"] == pytest.approx(sum(paid))
    for year in range(1, 5):
        so_far = sum(row["spend"] for row in tables["ledger"] if row["year"] <= year)
        assert so_far <= sum(paid[:year]) + 1e-6


@settings(max_examples=15)
@given(seeds, st.sampled_from([10, 40]), rules, st.booleans())
def test_the_order_of_rows_changes_nothing(seed, count, ruled, scored):
    rows = random_rows(seed, count, scored=scored)
    rows += [{**row, "name": f"{row['name']} again"} for row in rows[:3]]
    shuffled = random.Random(seed).sample(rows, len(rows))
    first, second = (decided(each, money=45_000 * count, **ruled) for each in (rows, shuffled))
    for outcome in (first, second):
        outcome["tables"]["applications"].sort(key=lambda row: row["application"])
        del outcome["tables"]["columns"]
    assert first == second


def assert_that_every_winning_figure_wins(rows, table, **decision):
    tried = 0
    for n, row in enumerate(table):
        for column, figure in (("score", row["winning_score"]), ("total", row["winning_request"])):
            if figure is not None:
                assert f"{figure:,.0f}" in row["reason"]
                entered = [*rows[:n], {**rows[n], column: figure}, *rows[n + 1 :]]
                again = decided(entered, **decision)["tables"]["applications"][n]
                assert again["award"] == again["requested"], (row["reason"], again["reason"])
                tried += 1
    return tried


@settings(max_examples=20)
@given(seeds, payments, rules, shares, st.booleans(), st.booleans())
def test_entering_a_losers_winning_score_or_request_funds_it(seed, paid, ruled, share, scored, is_strict):
    rows = random_rows(seed, 9, scored=scored)
    rows.append({**rows[0], "name": "Twin", **({"score": 55} if scored else {})})
    decision = {"payments": paid, "lives_share": share, **ruled}
    if is_strict:
        decision |= {"largest_award": 170_000, "least_score": 65 if scored else None}
    table = round_of(rows, **decision).solve().to_dict()["tables"]["applications"]
    assert_that_every_winning_figure_wins(rows, table, **decision)

    quick_table = decided(rows, **decision)["tables"]["applications"]
    for quick, full in zip(quick_table, table, strict=True):
        assert full["reason"].startswith(quick["reason"]), "a quick solve may say less, but nothing else"


def test_and_so_in_the_reference_round_and_in_one_too_long_to_enumerate():
    table = decided(REFERENCE, money=1_300_000)["tables"]["applications"]
    assert all(row["funded"] or row["winning_score"] or row["winning_request"] for row in table)
    assert assert_that_every_winning_figure_wins(REFERENCE, table, money=1_300_000) == 9
    rows = random_rows(3, 30, modeled=0.8)
    table = round_of(rows, money=1_000_000).solve().to_dict()["tables"]["applications"]
    assert assert_that_every_winning_figure_wins(rows, table, money=1_000_000) >= 10


def test_in_a_very_long_list_only_the_best_ranked_losers_get_a_long_search_and_the_rest_are_told(monkeypatch):
    rows = random_rows(3, 30, modeled=1)
    whole = round_of(rows, money=1_000_000).solve().to_dict()["tables"]["applications"]
    monkeypatch.setattr("decide.problems.grant_round._winning._MOST_SEARCHING", 4 * len(rows))
    limited = round_of(rows, money=1_000_000).solve().to_dict()["tables"]["applications"]

    assert [row["award"] for row in limited] == [row["award"] for row in whole]
    losers = sorted((row for row in limited if not row["funded"]), key=lambda row: row["rank"])
    assert all(row in whole for row in losers[:4])
    without_a_score = [row for row in losers[4:] if row["winning_score"] is None]
    assert without_a_score
    for row in without_a_score:
        assert row["winning_request"] is None
        assert "too long to work out" in row["reason"]


def test_a_quick_solve_with_many_modeled_losers_leaves_their_winning_requests_to_the_full_one():
    rows = [simple(f"Kits {n}", 150_000 + n, 80, "naloxone") for n in range(3)]

    def requests(outcome):
        return [row["winning_request"] for row in outcome["tables"]["applications"]]

    assert requests(decided(rows, money=100_000)) == [None] * 3
    assert requests(decided(rows[:2], money=100_000)) == [100_000] * 2
    assert requests(round_of(rows, money=100_000).solve().to_dict()) == [100_000] * 3


def test_a_winning_request_is_a_years_if_the_list_gives_yearly_amounts():
    rows = [{"name": name, "annual request": 50_000, "years": 2, "score": 100} for name in "AB"]
    assert "a request of $49,999 a year" in reasons_in(decided(rows, None, money=130_000))["B"]
    rows[1]["score"] = 90
    reason = reasons_in(decided(rows, None, money=130_000))["B"]
    assert reason.endswith("It would have won with a request of $15,000 a year."), "no score above 100 is offered"


def test_no_winning_request_is_under_the_applicants_own_minimum():
    def loser(minimum, **decision):
        rows = [simple("First", 80_000, 100), simple("Next", 10_000, 50), simple("House", 300_000, 90, minimum=minimum)]
        return decided(rows, None, **{"money": 100_000, **decision})["tables"]["applications"][2]

    assert loser(20_000)["winning_request"] == 20_000
    refused = loser(20_001)
    assert refused["winning_request"] is None
    assert refused["reason"].endswith("Only $20,000 was left for it, which is under its minimum of $20,001.")
    capped = loser(100_000, money=900_000, largest_award=90_000)
    assert capped["reason"].endswith("Only $90,000 could have gone to it, which is under its minimum of $100,000.")


def test_each_reason_names_what_settled_it():
    rows = [
        simple("Kits", 60_000, 50, "naloxone", serves=900),
        simple("First", 50_000, 95),
        simple("Same but dearer", 50_001, 95),
        simple("Over by one", 40_001, 90),
        simple("Strong", 30_000, 80, "school-curriculum"),
        simple("Weak", 30_000, 80, "awareness"),
        simple("Owed", 5_000, must_fund="yes"),
        simple("Low", 1_000, 45),
        simple("Barred", 1_000, 99),
    ]
    reasons = reasons_in(decided(rows, money=155_000, least_score=48, force_out="Barred"))
    assert reasons["Kits"].startswith("Funded for lives: about ")
    assert reasons["First"].startswith("Ranked 2nd")
    assert 'tied with "First", which asks for less' in reasons["Same but dearer"]
    assert "$1 more than was left" in reasons["Over by one"]
    assert "a request of $40,000" in reasons["Over by one"]
    assert 'tied in score with "Strong", whose evidence is stronger' in reasons["Weak"]
    assert reasons["Low"] == "Its score is below the 48 that is required. It would have won with a score of 48."
    assert (reasons["Owed"], reasons["Barred"]) == ("Already promised.", "Forced out, whatever its rank.")


def test_a_dead_heat_is_the_boards_and_of_equals_for_lives_the_better_score_wins():
    twins = [simple(name, 100_000, 80, "naloxone", serves=1500) for name in ("West", "East")]
    outcome = decided(twins, money=100_000)
    assert "the choice between them is the board's" in reasons_in(outcome)["West"]
    assert "tied" in warned(outcome)
    twins[0]["score"] = 81
    assert list(awards_in(decided(twins, money=100_000))) == ["West"]


@pytest.mark.parametrize(
    ("rule", "funded", "reason"),
    [
        ({"largest_award": 35_000}, "BC", "$5,000 more than the largest award"),
        ({"most_per_recipient": 1}, "AC", "already has 1 award"),
        ({"most_per_recipient": 60_000}, "AC", "pass the most for one recipient by $10,000"),
        ({"caps": {"Peer support": 45_000}}, "AC", "pass the cap on peer support by $25,000"),
        ({"caps": {"recovery": "25%"}}, "C", "pass the cap on recovery by $15,000"),
        ({"set_aside": {"area.Hills": 0.5}}, "A", "apart from the money set aside"),
        ({"set_aside": {"south": 0.4}}, "AC", "apart from the money set aside"),
        ({"money": 20_000, "payments": [25_000, 55_000]}, "A", "by the end of year 1 it needs $25,000 more"),
    ],
)
def test_each_rule_holds_and_is_named(rule, funded, reason):
    rows = [
        simple("A", 40_000, 90, recipient="One", area="North"),
        simple("B", 30_000, 80, recipient="ONE", area="North"),
        simple("C", 20_000, 70, "awareness", recipient="Two", area="South"),
    ]
    outcome = decided(rows, None, **{"money": 100_000, **rule})
    assert "".join(awards_in(outcome)) == funded
    assert reason in " ".join(reasons_in(outcome).values())


def test_what_cannot_be_placed_is_held_and_a_promise_outranks_a_rule():
    rows = [simple("Owed", 60_000, must_fund="yes"), simple("Talks", 10_000, 70, "awareness"), simple("B", 20_000, 99)]
    outcome = decided(rows, None, money=100_000, set_aside={"prevention": 0.3}, largest_award=50_000)
    assert (list(awards_in(outcome)), outcome["results"]["held"]) == (["Owed", "Talks"], 20_000)
    assert "$20,000 for prevention" in warned(outcome)["held"]
    assert '"Owed"' in warned(outcome)["breaks-rule"]
    assert sum(row["total"] for row in outcome["tables"]["resolution"]) == 70_000
    assert '"Talks"' in warned(outcome)["weak-evidence"]


@pytest.mark.parametrize(
    "set_aside", [{"prevention": 0.6, "North": 0.6}, {"prevention": 0.6, "school-curriculum": 0.5}]
)
def test_set_asides_that_one_award_can_meet_together_are_not_refused(set_aside):
    rows = [
        simple("Kits", 50_000, 90, "naloxone", area="South"),
        simple("School", 60_000, 70, "school-curriculum", area="North"),
    ]
    assert list(awards_in(decided(rows, money=100_000, set_aside=set_aside))) == ["School"]


def test_the_order_of_equal_shares_changes_nothing_and_a_reason_names_the_tightest_limit():
    for mix in ("naloxone; awareness", "awareness; naloxone"):
        rows = [simple("Mixed", 60_000, activity=mix), simple("Rides", 60_000, activity="transport")]
        assert list(awards_in(decided(rows, None, money=60_000))) == ["Mixed"]
    reason = reasons_in(decided([simple("A", 80_000, 90)], None, payments=[5e4] * 3, set_aside={"prevention": 0.5}))[
        "A"
    ]
    assert "by the end of year 1 it needs $30,000 more" in reason
    rows = [simple("Kits", 60_000, 70, "naloxone"), simple("Peers", 60_000, 90)]
    assert (
        "more than the $20,000 that may go for lives" in reasons_in(decided(rows, money=1e5, lives_share=0.2))["Kits"]
    )


def life_years(row, **decision):
    return decided([{"name": "A", **row}], **{"money": 1e6, **decision})["results"]["life_years_gained"]


def test_only_recurring_money_for_a_modeled_activity_buys_units():
    kits = {"activity": "naloxone", "total": 60_000}
    portfolio = decide.Portfolio({"deaths": 100}, {"budget": 60_000, "years": 1, "central": True}).solve(quick=True)
    alone = pytest.approx(life_years(kits))
    assert portfolio.results["life_years_gained"] == alone
    assert life_years({**kits, "total": 100_000, "one_time": 40_000}) == alone
    assert life_years({"activity": "naloxone 30%; peer-support 70%", "total": 200_000}) == alone
    assert life_years({**kits, "total": 240_000, "minimum": 1_000}, money=60_000) == alone
    assert life_years({**kits, "serves": 5_000, "delivered": 850}) == pytest.approx(
        life_years({**kits, "serves": 1_000})
    )
    assert life_years({**kits, "activity": "peer-support"}) == 0


def test_two_grants_for_one_program_overlap_and_a_dear_one_is_left_to_the_ranking():
    kits = [simple(name, 100_000, 70, "naloxone", serves=2_000) for name in "AB"]
    one, both = (decided(rows, money=1e6)["results"]["life_years_gained"] for rows in (kits[:1], kits))
    assert one < both < 1.8 * one
    steps = [
        decided(kits[:1], money=1e6, price_limit=part * 100_000 / one)["tables"]["applications"][0]["step"]
        for part in (0.99, 1.01)
    ]
    assert steps == ["ranking", "lives"]


def test_each_row_of_the_trade_is_the_plan_at_its_share():
    trade = round_of(REFERENCE, money=1_300_000).solve().tables["trade_off"]
    assert (trade.lives_share[0], trade.life_years_gained.is_monotonic_increasing, len(trade) > 3) == (0, True, True)
    before = {}
    for row in trade.itertuples():
        outcome = decided(REFERENCE, money=1_300_000, lives_share=row.lives_share)
        for name in ("deaths_averted", "life_years_gained", "mean_score"):
            assert getattr(row, name) == pytest.approx(outcome["results"][name])
        now = awards_in(outcome)
        if before:
            assert set(row.enters.split("; ")) == {name for name in now if now[name] > before.get(name, 0)}
            assert set(row.leaves.split("; ")) == {name for name in before if before[name] > now.get(name, 0)}
        before = now


def test_a_share_that_by_luck_does_worse_is_left_out_and_the_better_one_is_named():
    rows = [simple("Big", 100_000, 90, "naloxone", serves=1_500), simple("Small", 30_000, 50, "naloxone", serves=100)]
    decision = round_of(rows, money=100_000, lives_share=0.5).solve()
    assert list(awards_in(decision.to_dict())) == ["Small"]
    assert "lives_share = 0)" in warned(decision.to_dict())["better-share"]
    assert decision.tables["trade_off"].lives_share.tolist() == [0]


def test_a_gap_gets_no_money_and_its_last_dollar_matches_the_last_one_funded():
    rows = [simple("Syringes", 200_000, 80, "syringe-services"), simple("Peers", 2_000_000, 70)]
    decision = round_of(rows, money=2_200_000).solve()
    gaps = decision.tables["gaps"].set_index("programme")
    assert (gaps.index[0], "syringe-services" in gaps.index, "recovery-housing" in gaps.index) == (
        "naloxone",
        False,
        False,
    )
    assert set(decision.tables["ledger"].activity) == {"syringe-services", "peer-support"}

    def with_kits(amount):
        return decided([*rows, simple("Kits", amount, 70, "naloxone")], money=1e7)["results"]["life_years_gained"]

    amount = gaps.amount["naloxone"]
    as_awarded = decision.results["life_years_gained"]
    assert with_kits(amount) - as_awarded == pytest.approx(gaps.life_years_gained["naloxone"])
    below, above = ((with_kits(x + 1_000) - with_kits(x)) / 1_000 for x in (0.9 * amount, 1.1 * amount))
    assert above < as_awarded / 200_000 < below


DESCRIBED = [
    {"name": "A", "description": "Narcan kits for the public", "total": 50_000, "score": 60},
    {"name": "B", "description": "Billboards", "total": 50_000, "score": 90},
    {"name": "C", "description": "Anything at all", "total": 900_000, "score": 70},
]


@pytest.mark.parametrize(
    ("decision", "waiting"),
    [
        ({}, "AB"),
        ({"money": 100_000}, ""),
        ({"lives_share": 0}, ""),
        ({"money": 100_000, "caps": {"prevention": 0.1}}, "AB"),
        ({"accept_suggestions": True}, ""),
        ({"confirmed": {"a": "naloxone"}}, "B"),
        ({"confirmed": {"A": "naloxone", "B": "other"}}, ""),
    ],
)
def test_there_is_no_resolution_while_a_suggestion_could_change_who_is_funded(decision, waiting):
    outcome = decided(DESCRIBED, **{"money": 60_000, **decision})
    assert "".join(row["name"] for row in outcome["tables"]["applications"] if row["needs_confirming"]) == waiting
    assert ("resolution" in outcome["tables"]) == (not waiting) == ("draft" not in outcome["recommendation"])
    assert all(f'"{name}"' in warned(outcome)["unconfirmed"] for name in waiting)
    assert ("suggestions-accepted" in warned(outcome)) == ("accept_suggestions" in decision)


@settings(max_examples=25)
@given(seeds, st.sampled_from([0, 1]), st.sampled_from([4e5, 1e7]))
def test_a_row_that_is_not_queried_cannot_change_the_awards_whatever_its_activity(seed, share, money):
    rows = random_rows(seed, 6)
    rows[0] |= {"activity": "", "description": np.random.default_rng(seed).choice(["Billboards", "Narcan", "Rides"])}
    outcome = decided(rows, money=money, lives_share=share)
    first = outcome["tables"]["applications"][0]
    for activity in () if first["needs_confirming"] else ("naloxone", "enforcement", "other"):
        confirmed = decided(rows, money=money, lives_share=share, confirmed={"Project 0": activity})
        assert awards_in(confirmed) == awards_in(outcome)


def test_an_activity_or_a_program_of_ones_own():
    own = {"vans": {"purpose": "treatment", "grade": "promising", "program": "vans", "phrases": ["a roving clinic"]}}
    programs = {"vans": {"group": "using", "cost": 500, "starts": 0.5}}
    rows = [
        simple("Ads", 50_000, 80, "awareness"),
        simple("Peers", 50_000, 80),
        simple("A roving clinic", 9_000, 1e2, ""),
    ]
    regraded = {**own, "awareness.grade": "supported"}
    outcome = decided(rows, money=60_000, activities=regraded, programs=programs)
    table = outcome["tables"]["applications"]
    assert [(row["activity"], row["step"]) for row in table] == [
        ("awareness", "ranking"),
        ("peer-support", None),
        ("vans", "lives"),
    ]
    graded_by = {row["activity"]: row["graded_by"] for row in outcome["tables"]["evidence"]}
    assert (graded_by["Peer support"], graded_by["Awareness campaigns and events"]) == ("model-assigned", "local")
    with pytest.raises(decide.InputError, match="not one of our activities"):
        decided(rows, money=1, activities={"awarenes": {"grade": "mixed"}})


def test_a_few_dollars_that_are_left_over_make_no_part_award():
    rows = [simple("First", 99_997, 90), simple("Anything", 50_000, 80, minimum=0)]
    outcome = decided(rows, money=100_000)
    assert awards_in(outcome) == {"First": 99_997}
    assert "by then not even $100 of it fit" in reasons_in(outcome)["Anything"]
    assert awards_in(decided(rows, money=100_097))["Anything"] == 100


def test_the_resolution_only_reserves_the_money_of_an_award_with_no_recipient():
    rows = [simple("Coaches", 60_000, 90, recipient="Alliance"), simple("Rides", 40_000, 80, recipient="")]
    problem = round_of(rows, money=100_000)
    decision = problem.solve(quick=True)
    findings = inside(decision).findings

    named = [row[:2] for row in findings.own_memo.items.rows]
    assert named == [("Alliance", "Coaches"), ("To be named", "Rides"), ("Total", "")]
    assert "Staff shall seek proposals" in " ".join(findings.terms)
    assert problem.evaluate(decision.tables["resolution"]).results["spent"] == 100_000
    assert inside(problem.replace(money=60_000).solve(quick=True)).findings.terms == ()
