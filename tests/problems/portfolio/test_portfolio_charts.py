"""A portfolio's pictures for a meeting: who gets money, where it goes each year, and what more or less would buy."""

import numpy as np
import pytest
from support import inside, solved, write

import decide
from decide.core import InfeasibleError

APPLICATIONS = """name,program,amount,serves,years,must_fund
Dear kits,naloxone,50000,100,,
School,prevention,30000,,,
Fair kits,naloxone,40000,700,,
Cheap kits,naloxone,40000,2000,,
Huge,jail-medication,9000000,150,,
Coalition,prevention,10000,,2,yes
"""


def problem_with(**decision):
    return decide.Portfolio({"deaths": 100}, {"central": True, **decision})


@pytest.fixture
def listed(tmp_path):
    return write(tmp_path / "a.csv", APPLICATIONS)


def chart_of(decision, name):
    (chart,) = [each for each in inside(decision).findings.charts if each.name == name]
    return chart


def bars_of(decision):
    return {request.label: request for request in chart_of(decision, "awards").requests}


def check_that_the_charts_add_up(decision):
    awards = chart_of(decision, "awards")
    line = len(awards.requests) if awards.funding_line is None else awards.funding_line
    assert all(request.award for request in awards.requests[:line])
    assert not any(request.award for request in awards.requests[line:])
    assert len({request.label for request in awards.requests}) == len(awards.requests)
    assert all(0 < len(request.brief) <= 45 for request in awards.requests)
    assert sum(request.award for request in awards.requests) == pytest.approx(decision.results["spent"], abs=0.05)

    years = chart_of(decision, "by_year")
    cash = decision.tables["cash"]
    scheduled = decision.tables["schedule"].groupby("year").spend.sum()
    assert len(years.parts) <= 6
    assert np.sum([part.values for part in years.parts], axis=0) == pytest.approx(scheduled.to_numpy(), abs=0.005)
    assert [list(each.values) for each in years.beside] == [cash.paid.tolist(), cash.carried.tolist()]


def test_applications_are_ranked_by_what_they_do_for_their_cost(listed):
    decision = problem_with(applications=listed, applications_only=True, budget=90_000, years=3).solve(quick=True)
    bars = bars_of(decision)
    assert list(bars) == ["Cheap kits", "Fair kits", "Coalition", "Dear kits", "Huge", "School"]
    assert [bar.verdict for bar in bars.values()] == [*["Funded"] * 3, *["Not funded"] * 2, "Not scored"]
    assert [bar.requested for bar in bars.values()] == [120_000, 120_000, 20_000, 150_000, 27_000_000, 90_000]
    assert bars["Huge"].brief == "Asks for more than there is to spend"
    assert bars["Dear kits"].brief == "Does less per dollar, and too little is left"

    reasons = decision.tables["verdicts"].set_index("name").reason
    assert {label: bar.reason for label, bar in bars.items()} == reasons.to_dict()
    check_that_the_charts_add_up(decision)


@pytest.mark.parametrize("budget", [135_000, 90_000])
def test_the_brief_reason_is_the_same_whether_much_or_little_is_left(listed, budget):
    decision = problem_with(applications=listed, applications_only=True, budget=budget, years=2).solve(quick=True)
    assert bars_of(decision)["Dear kits"].brief == "Does less per dollar, and too little is left"


def test_a_flat_line_says_that_the_money_stays_unspent(listed):
    decision = problem_with(applications=listed, applications_only=True, budget=100_000, years=2).solve()
    assert chart_of(decision, "by_budget").remark.startswith("Past $150,000 a year the line is flat because")


def test_an_impossible_plan_names_only_the_rules_that_are_set(listed):
    rules = {"applications_only": True, "force_in": ["Cheap kits"], "largest_share": 0.5}
    with pytest.raises(InfeasibleError, match="over 50% of a year's spending") as raised:
        problem_with(applications=listed, budget=100_000, years=2, **rules).solve(quick=True)
    assert not any(word in str(raised.value) for word in ("largest_", "floor", "cap", "cut"))


def test_with_no_applications_every_program_is_a_bar_that_says_why():
    rules = {"exclude": ["jail-medication"], "floors": {"outreach": 20_000}, "caps": {"naloxone": 50_000}}
    decision = problem_with(budget=3e5, years=2, **rules).solve()
    labels = {program.name: program.label for program in inside(decision).problem.programs()}
    bars = bars_of(decision)
    assert set(bars) == set(labels.values())
    assert bars[labels["jail-medication"]].brief == "Ruled out"
    assert bars[labels["outreach"]].brief == "Gets the least that the rules allow"
    assert bars[labels["naloxone"]].brief == "Gets the most that the rules allow"

    needs = decision.tables["break_even"].query("effect_multiple > 1.1").sort_values("effect_multiple")
    in_order = [labels[name] for name in needs.programme]
    assert len(in_order) > 2
    assert [label for label in bars if label in in_order] == in_order
    check_that_the_charts_add_up(decision)


def test_a_county_with_applications_and_open_spending_adds_up():
    check_that_the_charts_add_up(solved("portfolio-knox"))


def test_an_own_plan_with_many_programs_and_money_that_lapses_adds_up(listed):
    problem = problem_with(applications=listed, payments=[2e6, 1e5], balance=5e4, spend_within=1)
    names = [name for name in inside(problem).program_names if name != "sites"]
    plan = dict.fromkeys(names, 5_000) | {"naloxone": 85_000, "not-scored": 11_000}
    decision = problem.evaluate(plan)
    check_that_the_charts_add_up(decision)

    bars = bars_of(decision)
    assert [label for label in bars if "kits" in label.split()[-1]] == ["Cheap kits", "Fair kits", "Dear kits"]
    assert bars["School"].verdict == "Not scored"
    assert chart_of(decision, "by_year").parts[-1].label == "Other programs"
    assert "not spent in time" in chart_of(decision, "by_year").alt


def test_what_is_forced_is_set_against_the_plan_with_nothing_forced(listed):
    problem = problem_with(applications=listed, applications_only=True, budget=100_000, years=2, force_in=["Dear kits"])
    changes = {label: bar.change for label, bar in bars_of(problem.solve()).items() if bar.change}
    assert changes == {"Dear kits": "enters", "Fair kits": "drops out"}


# ---- What more or less money would buy

RANGE = ["deaths_averted", "deaths_averted_low", "deaths_averted_high"]


def by_budget(decision):
    return decision.tables["by_budget"].set_index("budget")


def test_todays_budget_has_the_headline_and_a_smaller_one_has_its_own_solves_range():
    decision = solved("portfolio-knox")
    table = by_budget(decision)
    assert table.loc[1_400_000].tolist() == [decision.results[name] for name in RANGE]
    (marker,) = chart_of(decision, "by_budget").markers
    assert (marker.x, marker.y) == (1_400_000, decision.results["deaths_averted"])

    halved = decision.problem.replace(payments=[1.2e6, 6.5e5, 6.5e5, 5e5, 5e5]).solve(quick=True)
    assert table.loc[700_000].tolist() == pytest.approx([halved.results[name] for name in RANGE])
    assert "by_budget" not in halved.tables


@pytest.mark.parametrize(
    "rules",
    [
        {"balance": 2e5, "inflation": 0.03, "largest_share": 0.6, "spend_within": 2},
        {"applications": True, "caps": {"naloxone": 150_000}, "objective": "qalys"},
        {"allow_sites": True, "level": True},
        {"risk": "cautious", "central": False},
    ],
)
def test_each_budget_has_the_figure_of_a_separate_solve(listed, rules):
    if "applications" in rules:
        rules = rules | {"applications": listed}
    payments = np.array([1.2e6, 6e5, 6e5])
    problem = problem_with(payments=payments.tolist(), **rules)
    averted = by_budget(problem.solve()).deaths_averted
    assert {200_000, 800_000, 2_400_000} < set(averted.index)
    for budget, deaths in averted.items():
        alone = problem.replace(payments=(payments * budget / 800_000).tolist()).solve(quick=True)
        assert deaths == pytest.approx(alone.results["deaths_averted"], rel=1e-3)


def test_more_money_never_averts_fewer_deaths_and_no_money_averts_none():
    averted = by_budget(problem_with(budget=1e6, years=3, objective="deaths").solve()).deaths_averted
    assert averted.index.is_monotonic_increasing
    assert averted[0] == 0
    assert (averted.diff().dropna() > 0).all()


def test_a_budget_that_cannot_keep_the_floors_is_left_out():
    table = by_budget(problem_with(budget=4e5, years=2, floors={"outreach": 150_000}).solve())
    assert table.index.tolist() == [200_000, 300_000, 400_000, 600_000, 800_000, 1_200_000]


def test_with_only_a_balance_new_money_is_added_to_it():
    problem = problem_with(balance=6e5, years=2)
    averted = by_budget(problem.solve()).deaths_averted
    assert averted.index.tolist() == [0, 150_000, 300_000, 600_000]
    alone = problem.replace(budget=3e5).solve(quick=True)
    assert averted[300_000] == pytest.approx(alone.results["deaths_averted"], rel=1e-3)


def test_an_own_plan_is_marked_below_the_best_plan_of_equal_cost():
    decision = problem_with(budget=4e5, years=2).evaluate({"outreach": 200_000})
    (marker,) = chart_of(decision, "by_budget").markers
    assert marker == ("Your plan", 200_000, decision.results["deaths_averted"])
    assert marker.y < by_budget(decision).deaths_averted[200_000]


def test_the_memo_has_the_meetings_pictures():
    findings = inside(solved("portfolio-knox")).findings
    in_the_memo = [chart.name for chart in findings.charts[: 1 + findings.memo_charts]]
    assert in_the_memo == ["deaths", "awards", "by_year", "by_budget", "sensitivity"]
