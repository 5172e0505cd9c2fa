"""Plans in a folder: fields to files and back, edits from several sides, and the folder's bounds."""

import json
import re
import shutil
from pathlib import Path

import pytest
from plan_fields import change, fields
from support import CASES, ROOT, write

import decide
from decide.core import Source
from decide.problems.common import usual_plan_year
from decide.workbench import _applications, _files, _new_plans, _plans, _round
from decide.workbench._edits import edited
from decide.workbench._errors import explained
from decide.workbench._folder import Folder, file_name
from decide.workbench._pages import STEPS, Pages


@pytest.fixture
def folder(tmp_path):
    return Folder.made(tmp_path / "plans")


@pytest.fixture
def knox(folder):
    return _new_plans.start_from_case(folder, "portfolio-knox")


def table_of(*rows):
    """The field `applications`, for rows of a name and the number served."""
    return json.dumps([_applications.Row(name, amount="5", serves=serves, must_fund="no") for name, serves in rows])


@pytest.mark.parametrize("case", CASES)
def test_every_case_has_its_forms_and_survives_having_every_field_typed_again(folder, case):
    plan = _new_plans.start_from_case(folder, case)
    problem = folder.load(plan)
    texts = fields(folder, plan)
    steps = _round.STEPS if problem.kind == _round.KIND else STEPS
    pages = "".join(Pages(folder, "").step(plan, step) for step in steps)
    from_its_data = {"deaths"} if problem.kind == _round.KIND else set()
    assert all(f'name="parameters.{name}.value"' in pages for name in problem.specs.keys() - from_its_data)
    for check_box in re.findall(r'<input type="checkbox"[^>]*data-was[^>]*>', pages):
        as_shown = "yes" if " checked" in check_box else "no"
        assert f'data-was="{as_shown}"' in check_box  # Otherwise the page would take it for an edit, and save it.
    texts.pop("applications", None)
    again = edited(problem, {name: text for name, text in texts.items() if f'name="{name}"' in pages})
    assert again.values == pytest.approx(problem.values, rel=1e-9)
    assert again.settings == problem.settings


def test_what_is_typed_is_saved_as_a_problem_file_that_the_commands_protect(folder, cli):
    plan = _new_plans.start(folder, "Elm County", False)
    typed = {
        "decision.budget": "$1.5M",
        "decision.inflation": "3%",
        "decision.date": "3/15/2027",
        "parameters.funder_share.value": "10%",
        "parameters.funder_share.low": "0.05",
        "parameters.funder_share.high": "20%",
        "floors.outreach": "50,000",
        "allowed.retention": "no",
        "allowed.sites": "yes",
        "new-program.label": "Peer vans",
        "new-program.group": "using",
        "new-program.cost": "900",
        "new-program.kits": "2",
    }
    assert change(folder, plan, typed)["saved"]["decision.budget"] == "1,500,000"
    rules = {"budget": 1.5e6, "years": 5, "inflation": 0.03, "date": "2027-03-15", "floors": {"outreach": 50_000}}
    rules |= {"exclude": ["retention"], "allow_sites": True, "plan_year": folder.load(plan).settings["plan_year"]}
    vans = {"peer-vans": {"label": "Peer vans", "group": "using", "cost": 900, "kits": 2}}
    path = folder.path_of(plan)
    share = {"funder_share": {"value": 0.1, "low": 0.05, "high": 0.2}}
    assert decide.load(path) == decide.Portfolio(share, rules | {"programs": vans}, place="Elm County")
    cli("new", "portfolio", path).refused("may hold your edits")

    change(folder, plan, {"caps.peer-vans": "1k", "allowed.peer-vans": "no", "parameters.peer_vans_cost.value": "800"})
    change(folder, plan, {"program.peer-vans": ""})
    assert decide.load(path) == decide.Portfolio(share, rules, place="Elm County")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"decision.budget": "lots"}, "not a number"),
        ({"decision.budget": "1M"}, "both payments and a budget"),
        ({"parameters.people.low": "5"}, "no figure"),
        ({"parameters.people.source": "Our survey"}, "no figure"),
        ({"new-program.label": "Ours", "new-program.cost": "9", "new-program.death_ratio": "20%"}, "Give a ratio"),
        ({"place": " "}, "needs a place"),
        ({"decision.applications": "../other.csv"}, "no such setting"),
        ({"calibration.data": "../other.csv"}, "no such setting"),
        ({"new-program.label": "Naloxone", "new-program.group": "using"}, "already a program"),
        (
            {"applications": table_of(("Total", ""), ("Van", ""))},
            "row 1 reads as a total",
        ),
        (
            {"applications": table_of(("Van", ""), ("Bus", "some"))},
            "in row 2",
        ),
        ({"applications": "[[1]]"}, "text|damaged"),
    ],
)
def test_a_refused_edit_changes_nothing(folder, knox, texts, message):
    before = {path: path.read_bytes() for path in folder.root.glob("*.*")}
    with pytest.raises(decide.InputError, match=message):
        change(folder, knox, texts)
    assert {path: path.read_bytes() for path in folder.root.glob("*.*")} == before


def test_an_edit_made_elsewhere_is_kept_or_shown_but_never_overwritten(folder, knox):
    path = folder.path_of(knox)
    write(path, path.read_text("utf-8").replace("[decision]", "[decision]\nbalance = 5_000  # From last year."))
    assert "saved" in _plans.change(folder, knox, {"decision.years": _plans.Edit("", "6")})
    reply = _plans.change(folder, knox, {"decision.balance": _plans.Edit("", "9")})
    assert reply == {"theirs": {"decision.balance": "5,000"}}
    assert "balance = 5_000  # From last year." in path.read_text("utf-8")


def test_a_table_of_applications_that_was_edited_elsewhere_is_left_as_it_is(folder, knox):
    (table,) = folder.root.glob("*.csv")
    rows = json.loads(fields(folder, knox)["applications"])
    change(folder, knox, {"applications": json.dumps(rows[1:])})
    assert list(folder.root.glob("*.csv")) == [table]
    theirs = write(table, "name,program,amount,Our notes\nVan,naloxone,9000,Call Pat\n").read_bytes()
    change(folder, knox, {"applications": json.dumps(rows[:2])})
    assert (table.read_bytes(), json.loads(fields(folder, knox)["applications"])) == (theirs, rows[:2])


def test_a_copy_is_a_scenario_of_its_own(folder, knox):
    before = fields(folder, knox)
    copy = _new_plans.copy(folder, knox, "Less")
    assert fields(folder, copy) == before
    change(folder, copy, {"force.Response team (example)": "in"})
    change(folder, copy, {"applications": ""})
    assert fields(folder, knox) == before
    assert not folder.load(copy).settings["force_in"]
    with pytest.raises(decide.InputError, match="already a scenario"):
        _new_plans.copy(folder, knox, "LESS")
    assert folder.remove(copy).exists() and folder.names() == [knox]


@pytest.mark.parametrize("heading", ["", "Applicant\tType\tRequest\r\n"])
def test_rows_pasted_from_excel_join_the_table_and_stay_text(folder, heading):
    plan = _new_plans.start(folder, "Elm County", False)
    for amount in ("$90,000", "$95,000"):
        rows = f"{heading}=Hope, Inc.\tNarcan\t{amount}\r\nSchool\tschool talks\t20k\r\n"
        told = _plans.add_applications(folder, plan, _applications.pasted(rows.encode()))
    assert told.startswith("Read 2 applications, of which 2 took the place")
    kept = [row[:3] for row in json.loads(fields(folder, plan)["applications"])]
    assert kept == [["=Hope, Inc.", "Naloxone", "95,000"], ["School", "school talks", "20,000"]]
    assert "\n\"'=Hope" in next(folder.root.glob("*.csv")).read_text("utf-8")


@pytest.mark.parametrize("way", ["relative", "absolute", "link"])
def test_a_file_outside_the_folder_is_never_read(folder, way):
    outside = write(folder.root.parent / "secret.csv", "name,program,amount\nSecret,naloxone,5000\n")
    if way == "link":
        try:
            (folder.root / "secret.csv").symlink_to(outside)
        except OSError:
            pytest.skip("links cannot be made here")
    named = {"relative": "../secret.csv", "absolute": outside.as_posix(), "link": "secret.csv"}[way]
    text = f"kind = 'portfolio'\n[decision]\napplications = '{named}'\napplications_only = true\nlogo = '{named}'\n"
    text += f"[calibration]\ndata = [{{ file = '{named}' }}]\n"
    write(folder.root / "placed.toml", text)
    with pytest.raises(decide.InputError, match="outside the workbench's folder"):
        folder.load("placed")
    plan, told = _new_plans.take_in(folder, Source(Path("sent.toml"), content=text.encode()))
    assert "secret.csv" in told and folder.load(plan).files == (folder.path_of(plan),)


def test_nothing_is_written_through_a_link(folder):
    (outside := folder.root.parent / "outside").mkdir()
    try:
        (folder.root / "uploads").symlink_to(outside, target_is_directory=True)
    except OSError:
        pytest.skip("links cannot be made here")
    with pytest.raises(decide.InputError, match="leads outside"):
        _new_plans.start_from_case(folder, "portfolio-knox")
    assert not list(outside.iterdir())


def test_the_folder_that_plan_writes_opens_with_its_saved_copy_of_the_data(cli, few_draws):
    shutil.copy(ROOT / "calibration" / "knox.csv", "knox.csv")
    assert cli("plan", "knox.csv", "--budget", "1M", "--years", "1", "--set", "central=true").code == 0
    assert Folder(Path("plan")).load("problem").sources[0].path.is_relative_to(Path("plan/saved-data").resolve())


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("a/b\\c: d?", "a b c d"),
        ("..", "Unnamed"),
        ("CON", "_CON"),
        ("nul.csv", "_nul.csv"),
        ("Doña Ana 県.", "Doña Ana 県"),
    ],
)
def test_names_suit_windows(words, name):
    assert file_name(words) == name


def test_a_forced_application_stays_forced_under_a_new_name_and_a_shared_table_is_left_alone(folder, knox):
    change(folder, knox, {"force.Mobile clinic (example)": "in"})
    shutil.copy(folder.path_of(knox), folder.root / "by hand.toml")
    before = fields(folder, "by hand")
    reply = change(folder, knox, {"applications": before["applications"].replace("Mobile clinic (example)", "Van")})
    assert f"are now in {knox} applications 2.csv" in reply["say"]
    assert (folder.load(knox).settings["force_in"], fields(folder, "by hand")) == (("Van",), before)


def test_an_old_page_or_a_late_upload_acts_on_nothing(folder, knox):
    problem = folder.load(knox)
    late = Source(Path("late.csv"), content=b"year,opioid deaths\n2023,30\n")
    with pytest.raises(decide.InputError, match="place was changed"):
        _files.with_data(problem, _files.NewData(late, read_for="Blount County, TN"))
    folder.save(_files.with_data(problem, _files.NewData(late, read_for=problem.place)))
    with pytest.raises(decide.InputError, match="no longer has that file"):
        _files.remove_file(folder, knox, "data", _files.mark_of(problem.sources[0]))
    _files.remove_file(folder, knox, "data", _files.mark_of(folder.load(knox).sources[0]))
    assert not folder.load(knox).sources


def test_a_conflict_names_the_application_and_leads_to_the_programs(folder, knox):
    change(folder, knox, {"force.Jail medication (example)": "in", "allowed.jail-medication": "no"})
    with pytest.raises(decide.InputError) as raised:
        decide.solve(folder.path_of(knox), quick=True)
    shown = explained(raised.value)
    assert "programs" in shown["step"].split()
    assert 'to fund "Jail medication (example)", but it is ruled out' in shown["full"]


def test_a_name_of_the_other_sort_leads_to_a_new_plan(folder, knox):
    assert "start a new plan" in change(folder, knox, {"place": "Tennessee"})["say"]
    with pytest.raises(decide.InputError, match="For one county, start a new plan"):
        change(folder, _new_plans.start(folder, "Ohio", False), {"place": "Knox County, TN"})


@pytest.mark.parametrize("case", [case for case in CASES if case.startswith(("needle", "strategy", "scale"))])
def test_an_example_with_the_planners_own_data_is_for_the_coming_year_and_can_lose_them_again(folder, case):
    plan = _new_plans.start_from_case(folder, case)
    example = folder.load(plan)
    own = Source(Path("own.csv"), content=b"year,opioid deaths\n2023,300\n")
    folder.save(_files.with_data(example, _files.NewData(own, read_for=example.place)))
    problem = folder.load(plan)
    assert problem.settings["plan_year"] == usual_plan_year()

    _files.remove_file(folder, plan, "data", _files.mark_of(problem.sources[0]))
    assert not folder.load(plan).sources


def test_a_later_year_is_kept_when_the_data_are_replaced(folder):
    problem = folder.load(_new_plans.start_a_question(folder, "Rivertown", "strategy-mix"))
    later = usual_plan_year() + 2
    new = _files.NewData(Source(Path("own.csv"), content=b"year,opioid deaths\n2023,300\n"), read_for="Rivertown")
    assert _files.with_data(problem.replace(plan_year=later), new).settings["plan_year"] == later


@pytest.mark.parametrize("kind", ["budget-split", "needle-exchange", "prevention-site", "scale-up", "strategy-mix"])
def test_each_question_can_be_started_and_says_whom_its_population_counts(folder, kind):
    page = Pages(folder, "").step(_new_plans.start_a_question(folder, "Rivertown", kind), "place")
    assert ("leave out younger children" in page) == (kind in ("budget-split", "strategy-mix"))
