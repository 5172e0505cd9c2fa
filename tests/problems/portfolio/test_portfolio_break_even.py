"""A figure that is said to fund an application, or to let a program in, does so when it is entered as shown."""

import math
import re

import numpy as np
import pytest
from support import write

import decide
from decide.core import say

USUAL_PRICES = {"naloxone": 60, "jail-medication": 1300, "outreach": 1800, "retention": 2000, "syringe-services": 1100}
RULES = ({}, {"level": True}, {"caps": {"naloxone": 70_000}}, {"risk": "cautious"}, {"inflation": 0.04})


@pytest.fixture(autouse=True)
def with_no_appraisal(monkeypatch, few_draws):
    """A full solve finds the figures. Its other plans and its appraisal would only cost time."""
    monkeypatch.setattr("decide.problems.portfolio.solve.completed", lambda problem, inputs, planner, find: find())


@pytest.fixture
def solve(tmp_path):
    def solved(rows, settings, quick=False):
        lines = [",".join(rows[0])]
        lines += [",".join(map(str, row.values())) for row in rows]
        listed = write(tmp_path / "list.csv", "\n".join(lines))
        return decide.Portfolio({"deaths": 100}, {"applications": listed, **settings}).solve(quick=quick, workers=1)

    return solved


def random_case(seed):
    random = np.random.default_rng(seed)
    years = int(random.integers(1, 4))
    rows = []
    for number in range(6):
        program = random.choice(list(USUAL_PRICES))
        amount = int(random.integers(20_000, 150_000))
        units = math.ceil(random.uniform(0.5, 1.8) * amount / USUAL_PRICES[program])
        serves = units if random.random() < 0.8 else ""
        term = random.integers(1, years + 1)
        rows.append(
            {"name": f"Request {number}", "program": program, "amount": amount, "serves": serves, "years": term}
        )
    payments = random.integers(150_000, 300_000, years).tolist()
    return rows, {"payments": payments, "applications_only": bool(seed % 2), **RULES[seed % len(RULES)]}


def changes_in(reason, row):
    """The cells that a reader would type, given only the sentence."""
    if price := re.search(r"[Aa]t \$([\d,]+)", reason):
        yield {"amount": int(price[1].replace(",", ""))}
    if multiple := re.search(r"([\d.]+) times as much", reason):
        yield {"serves": float(multiple[1]) * row["serves"]}
    if units := re.search(r"by serving ([\d,]+)", reason):
        yield {"serves": int(units[1].replace(",", ""))}


@pytest.mark.parametrize("seed", range(10))
def test_each_figure_in_a_reason_funds_the_application_when_it_is_entered(solve, seed):
    rows, settings = random_case(seed)
    verdicts = solve(rows, settings).tables["applications"]
    tried = 0
    for number, reason in enumerate(verdicts.reason):
        for change in changes_in(reason, rows[number]):
            changed = [*rows[:number], rows[number] | change, *rows[number + 1 :]]
            assert solve(changed, settings, quick=True).tables["applications"].funded[number], (reason, change)
            assert change.get("amount") in (None, verdicts.break_even_amount[number])
            tried += 1
    assert tried


@pytest.mark.parametrize("seed", range(3))
def test_a_program_gets_money_at_its_break_even_cost_and_none_well_above_it(seed):
    random = np.random.default_rng(seed)
    settings = {"payments": random.integers(100_000, 900_000, 2).tolist(), **RULES[seed]}
    needs = decide.Portfolio({"deaths": 100}, settings).solve().tables["break_even"]
    needs = needs.query("break_even_basis == 'checked'").dropna(subset="break_even_cost")
    assert len(needs) >= 3
    for program, cost in zip(needs.programme, needs.break_even_cost, strict=True):
        shown = float(say.cell(cost, "money").strip("$").replace(",", ""))
        for entered, enters in ((shown, True), (1.5 * shown, False)):
            repriced = decide.Portfolio({"deaths": 100}, {**settings, "programs": {program: {"cost": entered}}})
            totals = repriced.solve(quick=True).tables["allocation"].set_index("programme").total
            assert (totals[program] > 0) == enters, (program, entered)


def test_among_applications_the_price_is_the_money_that_it_can_free(solve):
    """It does more than the smaller award and less than the larger, so it can have what the larger one leaves."""
    rows = [
        {"name": "Large", "program": "naloxone", "amount": 70_000, "serves": 1500},
        {"name": "Small", "program": "naloxone", "amount": 25_000, "serves": 200},
        {"name": "Dear", "program": "naloxone", "amount": 90_000, "serves": 400},
    ]
    settings = {"budget": 100_000, "years": 1, "applications_only": True}
    whole = solve(rows, settings)
    assert whole.tables["applications"].break_even_amount[2] == 30_000
    assert whole.tables["applications"].break_even_basis[2] == "checked"
    assert set(whole.tables["break_even"].break_even_basis) == {"estimate"}, "no cost lets in what nobody applied for"
    assert (whole.tables["break_even"].break_even_price > 0).all()

    quick = solve(rows, settings, quick=True).tables["applications"]
    assert not re.search(r"\d", quick.reason[2])
    assert quick.break_even_basis[2] == "estimate"
    assert quick.break_even_amount[2] == pytest.approx(25_000 * quick.gain[2] / quick.gain[1])


def test_a_quick_solve_estimates_what_a_full_one_checks():
    problem = decide.Portfolio({"deaths": 100}, {"budget": 300_000, "years": 2, "level": True, "central": True})
    quick = problem.solve(quick=True).tables["break_even"]
    whole = problem.solve().tables["break_even"]
    assert (set(quick.break_even_basis), set(whole.break_even_basis)) == ({"estimate"}, {"checked"})
    for column in ("break_even_price", "effect_multiple"):
        assert quick[column].tolist() == pytest.approx(whole[column].tolist(), rel=0.15)
    assert quick.nlargest(1, "break_even_price").index == whole.nlargest(1, "break_even_price").index


def test_a_column_of_numbers_with_every_cell_empty_is_still_numeric(solve):
    row = {"name": "Kits", "program": "naloxone", "amount": 10_000, "serves": 200}
    table = solve([row], {"budget": 100_000, "applications_only": True}, quick=True).tables["applications"]
    assert table.break_even_amount.isna().all()
    assert table.break_even_amount.dtype == table.deaths_to_match.dtype == float


def test_an_application_with_a_one_time_cost_is_funded_if_all_its_costs_are_cut_as_stated(solve):
    row = {"name": "Van", "program": "naloxone", "annual amount": 60_000, "one-time cost": 30_000, "serves": 500}
    settings = {"budget": 200_000, "years": 2}
    reason = solve([row], settings).tables["applications"].reason[0]
    average = int(re.search(r"cut alike, to an average of \$([\d,]+)", reason)[1].replace(",", ""))
    share = average / 75_000
    cut = row | {"annual amount": round(60_000 * share, 2), "one-time cost": round(30_000 * share, 2)}
    assert solve([cut], settings, quick=True).tables["applications"].funded[0]


@pytest.mark.parametrize(
    ("value", "down", "up"), [(36_899.9, 36_800, 36_900), (1.1, 1.1, 1.1), (0.2999, 0.299, 0.3), (9995, 9990, 10_000)]
)
def test_rounding_the_safe_way(value, down, up):
    assert (say.rounded_down(value, 3), say.rounded_up(value, 3)) == (down, up)


def test_a_gain_too_small_to_check_at_any_price_is_only_estimated(solve):
    """With this much money, what the second application adds is less than the search may overlook."""
    rows = [
        {"name": "Beds", "program": "recovery-housing", "amount": 150_000, "serves": 20, "years": 5},
        {"name": "Bridge", "program": "hospital-medication", "amount": 130_000, "serves": 100, "years": 2},
        {"name": "Jail", "program": "jail-medication", "amount": 159_000, "serves": 200, "years": 3},
        {"name": "Kits", "program": "naloxone", "amount": 90_000, "serves": 2_500, "years": 5},
    ]
    table = solve(rows, {"budget": 15e6, "years": 5, "central": True}).tables["applications"].set_index("name")
    assert not table.funded["Bridge"]
    assert table.break_even_basis["Bridge"] == "estimate"
