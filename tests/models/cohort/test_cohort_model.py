"""The portfolio's chain, against its reference values, a slow second implementation and its own properties."""

import numpy as np
import portfolio_reference as reference
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import all_printed, printed

import decide
from decide.api import inside
from decide.core import Run, batch
from decide.models.cohort.chain import run_chain
from decide.problems.portfolio._checks import outside_checks
from decide.problems.portfolio._payoffs import model_of
from decide.uncertainty import Inputs

PLAIN = inside(decide.Portfolio())
CENTER = model_of(PLAIN, batch(PLAIN.values))
# A program of the planner's own brings in the one lever that ours leave out.
OWN = {"take-home": {"group": "treated", "cost": 90, "death_ratio": 0.7, "kits": 1}}
WIDE = inside(decide.Portfolio(decision={"programs": OWN, "allow_sites": True, "years": 2}))
DRAWS = Inputs(WIDE, Run()).draws


def drawn(number):
    """One draw of the inputs, its model, and some aims."""
    p = {name: values[number] for name, values in DRAWS.items()}
    model = model_of(WIDE, batch(p))
    fullness = np.random.default_rng(number).random((1, len(model.programs), 2))
    return p, model, model.room[..., None] * fullness


def aims_of_100000_a_year(name):
    chosen = np.array([each.name == name for each in CENTER.programs])
    units = (1e5 * chosen / CENTER.price)[..., None] * np.ones(5)
    return CENTER.aims(units)


def test_todays_steady_state():
    today = CENTER.today
    assert [today.death_rate[0], today.start_rate[0], 12 * today.arrivals[0]] == all_printed("0.012507 0.40289 282.21")
    assert today.counts[:, 0].tolist() == all_printed("6,428.1 223.1 179.0 117.3 2,000.0 143.3 2,640.3")
    assert [CENTER.groups[name][0] for name in ("release", "overdose")] == all_printed("1,720.0 371.9")
    assert [CENTER.left[name][0, 0] for name in ("life_years", "qalys")] == all_printed("18.56 12.49")


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("naloxone", "60 9.890 2.748 222.33 149.67"),
        ("release-naloxone", "200 1.310 0.003 23.97 16.12"),
        ("jail-medication", "1,328 1.375 0.338 44.15 41.25"),
        ("hospital-medication", "740 0.736 0.227 26.24 26.02"),
        ("outreach", "1,794 0.631 0.091 15.63 12.96"),
        ("low-barrier-medication", "1,874 0.4225 0.145 21.96 23.66"),
        ("retention", "1,973 0.341 0.124 16.12 18.08"),
        ("syringe-services", "1,140 1.194 0.222 36.62 35.83"),
        ("drug-checking", "1,350 0.591 0.002 10.81 7.27"),
        ("recovery-housing", "9,000 0.064 0.067 4.00 5.35"),
    ],
)
def test_100000_a_year_on_each_program(name, figures):
    chosen = np.array([each.name == name for each in CENTER.programs])
    found = CENTER.outcomes(aims_of_100000_a_year(name))
    ours = (CENTER.price[:, chosen][0], found.in_the_plan, found.later, found.life_years, found.qalys)
    assert [each[0] for each in ours] == all_printed(figures)


def test_infections_averted_by_100000_a_year():
    by_syringes = CENTER.infections_averted(aims_of_100000_a_year("syringe-services"))
    assert [by_syringes["hiv_averted"][0], by_syringes["hepatitis_c_averted"][0]] == all_printed("0.639 4.47")
    assert not any(CENTER.infections_averted(aims_of_100000_a_year("naloxone")).values())


def test_outside_checks():
    ours = [each.ours[0] for each in outside_checks(batch(PLAIN.values), PLAIN.programs(), [])]
    assert [*ours[:3], ours[4], *ours[6:10]] == all_printed("0.95 0.93 5.2 4.2 5.7 7.0 12.5 0.5")
    assert (ours[3] / 100, ours[5] / 1000) == (printed("396"), printed("38"))
    assert ours[10] > 1.05


def test_a_draw_gives_the_same_alone_as_among_others_that_drop_out_faster_or_slower():
    count = 37
    random = np.random.default_rng(0)
    model = model_of(WIDE, {name: values[:count] for name, values in DRAWS.items()})
    rates = model._rates.copy()
    rates["drop_out"][::3] = 5  # This is too fast for the series that the other draws use.
    inputs = {
        "rates": rates,
        "pulls": model._pulls,
        "pace": model._pace,
        "aims": model.room[..., None] * random.random((count, len(model.programs), 2)),
        "worth": model._worth["qalys"],
    }
    paths = run_chain(**inputs, years=7)

    for number in (0, 1, 15, 16, 36):
        its_paths = run_chain(**{name: values[[number]] for name, values in inputs.items()}, years=7)
        for among_others, by_itself in zip(paths, its_paths, strict=True):
            assert among_others[number].tolist() == by_itself[0].tolist()


@given(st.integers(0, 199))
def test_a_plain_matrix_chain_agrees_and_conserves_people(number):
    p, model, aims = drawn(number)
    deaths, others, last, _ = reference.run(p, model.today, model.groups, model.programs, aims[0])
    found = model.outcomes(aims)
    assert model.baseline[0] - found.averted[0] == pytest.approx(deaths, rel=1e-9)
    arrived = model.today.counts.sum() + 84 * model.today.arrivals[0]
    assert last.sum() + deaths.sum() + others == pytest.approx(arrived, rel=1e-12)
    idle_others = 84 * model.today.arrivals[0] - 7 * p["deaths"]
    assert idle_others - found.others_averted.sum() == pytest.approx(others, rel=1e-8)


@given(st.integers(0, 199))
def test_a_plain_monthly_sum_agrees_on_the_effects_outside_the_chain(number):
    p, model, aims = drawn(number)
    expected = reference.run(p, model.today, model.groups, model.programs, aims[0]).outside_the_chain
    chain_alone = model_of(WIDE, batch(p, syringe_services_other_life_years=0, syringe_services_other_qalys=0))
    found = {
        "other_life_years": model.outcomes(aims).life_years - chain_alone.outcomes(aims).life_years,
        "other_qalys": model.outcomes(aims).qalys - chain_alone.outcomes(aims).qalys,
        **model.infections_averted(aims),
    }
    assert {name: by_set[0] for name, by_set in found.items()} == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"treatment_coverage": 0.01},
        {"treatment_coverage": 0},
        {"treatment_coverage": 0.8},
        {"jail_rate": 0},
        {"deaths_per_person": 0.09, "overdoses_per_death": 30, "leave_rate": 6},
    ],
)
def test_no_spending_changes_nothing(changes):
    problem = PLAIN.replace(**changes)
    p = problem.values
    model = model_of(problem, batch(p))
    path = reference.run(p, model.today, model.groups, model.programs, np.zeros((len(model.programs), 5)))
    assert path.deaths == pytest.approx(np.full(10, 100))
    assert path.last_counts == pytest.approx(model.today.counts[:, 0], abs=1e-6)
    at_risk = path.last_counts[: reference.M].sum()
    assert path.last_counts[reference.T] / at_risk == pytest.approx(p["treatment_coverage"], abs=1e-9)
    assert model.today.start_rate[0] >= 0
    *by_year, lifetime = model.outcomes(np.zeros((1, len(model.programs), 5)))
    assert not any(change.any() for change in (*by_year, *lifetime.values()))


@given(st.integers(0, 199), st.sampled_from(["life_years", "deaths", "qalys"]))
def test_the_gradient_matches_finite_differences(number, objective):
    _, model, aims = drawn(number)
    nudges = 1e-5 * np.eye(aims.size).reshape(-1, *aims.shape[1:])
    up = model.outcomes(aims + nudges).of(objective)
    down = model.outcomes(aims - nudges).of(objective)
    _, gradient = model.with_gradient(aims, objective)
    assert gradient.ravel() == pytest.approx((up - down) / 2e-5, rel=1e-5, abs=1e-3)


def test_counts_hold_in_every_draw():
    counts = {"people_in_treatment": 2500, "kits_per_year": 4000, "jail_releases": 900, "nonfatal_overdoses": 600}
    problem = PLAIN.replace(**counts)
    draws = Inputs(problem, Run()).draws
    model = model_of(problem, draws)
    held = (
        model.groups["treated"],
        draws["kits_per_person"] * draws["people"],
        model.groups["release"],
        model.groups["overdose"],
    )
    assert np.ptp(draws["people"]) > 5000
    assert np.array(held) == pytest.approx(np.outer(list(counts.values()), np.ones(200)))


def test_delivery_is_drawn_apart_for_each_program_and_small_ratios_in_log_odds():
    assert abs(np.corrcoef(DRAWS["naloxone_delivery"], DRAWS["outreach_delivery"])[0, 1]) < 0.2
    assert DRAWS["naloxone_fatality_ratio"].max() < 1 < DRAWS["drug_checking_death_ratio"].max()
    assert set(Inputs(PLAIN.replace(delivery=1), Run()).draws["outreach_delivery"]) == {1}
