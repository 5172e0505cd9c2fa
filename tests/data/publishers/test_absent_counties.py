"""A county with no row in a WONDER export, in small files with made-up figures."""

import pytest
from support import codes, write
from wonder_exports import ROWS, export

import decide

PICKETT = "Pickett County, TN"


def read(text, place=PICKETT):
    return decide.read_data(write("export.txt", text), place=place)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", [PICKETT, "pickett", "Pickett Tennessee", "47137"])
@pytest.mark.parametrize(
    "limit", ["States: Tennessee (47)", "States: Knox County, TN (47093); Pickett County, TN (47137)", "Title: All"]
)
def test_a_county_that_was_asked_about_had_under_ten_deaths(name, limit):
    data = read(export(limit), name)
    columns = data.observations[["place", "place_code", "low", "high", "status"]]
    assert columns.to_numpy().tolist() == [[PICKETT, "47137", 0, 9, "suppressed"]] * 2
    assert data.observations.value.isna().all()
    assert "absent-county" in codes(data)
    assert f"{PICKETT} has no row" in data.warnings[0].message


def test_a_total_does_not_narrow_the_range():
    with_a_total = export().replace('"---"', '"Total"\t""\t""\t""\t""\t1001\t2000000\n"---"', 1)
    assert read(with_a_total).observations.high.tolist() == [9, 9]


BY_SEX = export().replace('"Year Code"', '"Year Code"\t"Sex"\t"Sex Code"')
for year in ("2021", "2022"):
    BY_SEX = BY_SEX.replace(f'"{year}"\t"{year}"', f'"{year}"\t"{year}"\t"Male"\t"M"')


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (export(), "Picket County, TN", "Did you mean Pickett County, TN"),
        (export(), "Knoxx County, TN", "Did you mean Knox County, TN"),
        (export(), "Nashville, TN", "full name and state"),
        (export(), "47999", "no place"),
        (export(), "Adams County, OH", "may not be why"),
        (export("Title: The nation"), "Adams County, OH", "may not be why"),
        (export("States: Knox County, TN (47093); Shelby County, TN (47157)"), PICKETT, "may not be why"),
        (export("2013 Urbanization: Large Central Metro"), PICKETT, "may not be why"),
        (export("Occurrence States: Tennessee (47)"), PICKETT, "may not be why"),
        (export(shown=True), PICKETT, "no place"),
        (BY_SEX, PICKETT, "may not be why"),
        (export("States: Tennessee (47); Alaska (02)"), "Valdez-Cordova Census Area, AK", "its code"),
    ],
)
def test_absence_that_could_mean_something_else_is_refused(text, place, words):
    with pytest.raises(decide.InputError, match=words):
        read(text, place)


def test_a_file_that_is_cut_short_says_nothing_of_a_county():
    body, _, _ = export().partition('"---"')
    source = {"file": str(write("cut.txt", body)), "measure": "overdose_deaths"}
    with pytest.raises(decide.InputError, match="may not be why"):
        decide.read_data(source, place=PICKETT)


def test_only_the_years_in_which_the_code_was_in_use_are_read():
    rows = [("Anchorage Borough, AK", "02020", year, 50) for year in (2013, 2014)]
    data = read(export("States: Alaska (02)", rows), "Skagway, AK")
    assert data.observations.start.dt.year.tolist() == [2014]


def test_a_county_that_is_listed_under_its_former_name_is_not_absent():
    rows = [*ROWS, ("Shannon County, SD", "46113", 2021, 12)]
    data = read(export("Title: The nation", rows), "Oglala Lakota County, SD")
    assert data.observations.value.tolist() == [12]


def test_a_count_in_another_file_is_used_before_the_range():
    own = write("own.csv", f'place,year,overdose_deaths\n"{PICKETT}",2022,4\n')
    data = decide.read_data([write("export.txt", export()), own], place=PICKETT)
    assert data.observations.value.fillna(-1).tolist() == [-1, 4]


def test_the_commands_ask_for_the_population_and_then_plan(cli, few_draws):
    arguments = (write("export.txt", export()), "--place", PICKETT)
    cli("forecast", *arguments).refused("Give its population", "--population")
    planning = ("plan", *arguments, "--budget", "50k", "--workers", "1", "--out", "plan")
    refusal = cli(*planning)
    assert refusal.code == 2
    assert "--population" in refusal.err

    outcome = cli(*planning, "--population", "20000", "--json")
    assert 1 < outcome.json["results"]["baseline_deaths"] < 9
    assert "absent-county" in {warning["code"] for warning in outcome.json["warnings"]}


def test_a_planning_region_is_told_that_the_export_has_the_old_counties():
    old = export("States: Connecticut (09)", [("Hartford County, CT", "09003", 2021, 300)])
    with pytest.raises(decide.InputError, match=r"counties that this area replaced.*Hartford County, CT"):
        read(old, "Capitol Planning Region, CT")
