from pathlib import Path

import pytest
from support import BALTIMORE, SAN_FRANCISCO, codes, write

import decide


def test_from_template_to_advice(cli):
    cli("new", "prevention-site", "ours.toml", "--place", "Rivertown")
    text = Path("ours.toml").read_text().replace("# people = 55000", "people = 8000  # From the 2024 survey")
    write("ours.toml", text.replace("# budget =", "budget ="))
    write(
        "ours-data.csv",
        Path("ours-data.csv").read_text().replace(',opioid_deaths,"Opioid deaths",', "2024,opioid_deaths,,150"),
    )
    fit = cli("calibrate", "ours.toml", "--out", "sub/fitted.toml", "--json").json
    assert fit["results"]["objective"] == pytest.approx(0, abs=1e-6)
    assert "people = 8000  # From the 2024 survey" in Path("sub/fitted.toml").read_text()
    assert cli("solve", "sub/fitted.toml", "--json").json["results"]["baseline_deaths"] == pytest.approx(150, rel=1e-4)
    assert cli("calibrate", "sub/fitted.toml", "--out", "again.toml").code == 0, "data paths follow the file"


def test_calibrated_problem_is_the_same_after_saving(tmp_path):
    fitted = decide.calibrate(SAN_FRANCISCO)
    fitted.save(tmp_path / "p.toml")
    assert decide.load(tmp_path / "p.toml") == fitted
    assert decide.load(tmp_path / "p.toml").fit.to_dict() == fitted.fit.to_dict()


@pytest.mark.parametrize(("through", "deaths"), [(2020, 725), (2024, 635)])
def test_a_one_year_model_fits_the_latest_year(through, deaths):
    results = decide.calibrate(SAN_FRANCISCO, through=through).solve().results
    assert results["baseline_deaths"] == pytest.approx(deaths, rel=1e-4)


def test_editing_a_calibrated_problem_is_noticed():
    fitted = decide.calibrate(SAN_FRANCISCO)
    assert "stale-calibration" in codes(fitted.replace(people=50_000).solve())
    assert "stale-calibration" not in codes(fitted.replace(budget=4e6).solve())


def test_known_rates_are_recovered_from_a_simulated_series(tmp_path):
    truth = {"initiation_rate": 0.012, "uptake_rate": 0.05, "start_sharing": 4000, "start_in_exchange": 900}
    path = decide.NeedleExchange(truth).solve().tables["trajectories"].query("scenario == 'present'").set_index("month")
    rows = [
        f"{2015 + year},people_{group},{path[group][12 * year + 6]}"
        for year in range(6)
        for group in ("sharing", "in_exchange")
    ]
    fitted = decide.calibrate(BALTIMORE, write(tmp_path / "d.csv", "\n".join(["year,measure,value", *rows])))
    assert {name: fitted.fit.results[name] for name in truth} == pytest.approx(truth, rel=0.01)
    assert (fitted.settings["start_year"], fitted.settings["plan_year"]) == (2015, 2021)


def test_impossible_deaths_are_flagged(tmp_path):
    data = write(tmp_path / "d.csv", "year,measure,value\n2020,overdose_deaths,30000")
    assert {"at-bound", "implausible", "poor-fit"} <= set(codes(decide.calibrate(SAN_FRANCISCO, data).fit))


@pytest.mark.parametrize(
    ("rows", "phrase"),
    [
        ("year,measure,value\n2020,overdose_deths,5", "Did you mean overdose_deaths?"),
        ("year,measure,value\n2020,overdose_deaths,", "no figures"),
        ("place,year,measure,value\nSan Fransisco,2020,overdose_deaths,5", "Did you mean San Fransisco?"),
        ("year,measure,value\n2020,overdose_deaths,five", "line 2"),
        ("year,measure,value,note\n2020,overdose_deaths,1,200,", "more cells"),
    ],
)
def test_bad_data_is_refused_and_nothing_is_written(cli, rows, phrase):
    write("d.csv", rows)
    cli("calibrate", SAN_FRANCISCO, "--data", "d.csv", "--out", "out.toml").refused("d.csv", phrase)
    assert not Path("out.toml").exists()
