"""What becomes of an entry: it is used or remarked on, a count is whole, and a removal can be undone."""

import json
from pathlib import Path

import pytest
from plan_fields import change, fields

import decide
from decide.calibration import calibrated
from decide.core import Run, Source, batch
from decide.models.cohort.today import today
from decide.workbench import _files, _losses, _new_plans, _plans
from decide.workbench._folder import Folder
from decide.workbench._pages import Pages
from decide.workbench._remarks import remarks_on
from decide.workbench._removals import Removals

DEATHS = b"year,opioid deaths\n2023,100\n2024,100\n2025,100\n"


@pytest.fixture
def folder(tmp_path):
    return Folder.made(tmp_path / "plans")


@pytest.fixture
def elm(folder):
    return _new_plans.start(folder, "Elm County", False)


def remarks(folder, plan):
    return {remark.field: remark for remark in remarks_on(folder.load(plan))}


def accept(folder, plan, offer):
    _plans.change(folder, plan, {field: _plans.Edit(*edit) for field, edit in offer.edits.items()})


def give_data(folder, plan, content=DEATHS):
    problem = folder.load(plan)
    new = _files.NewData(Source(Path("own.csv"), content=content), read_for=problem.place)
    folder.save(_files.with_data(problem, new))


def fit(folder, plan):
    folder.save(calibrated(folder.load(plan), Run()))


def test_typed_deaths_that_a_fit_replaces_are_remarked_on_here_and_in_the_memo(folder, elm):
    change(folder, elm, {"parameters.deaths.value": "500"})
    assert "parameters.deaths.value" not in remarks(folder, elm)
    give_data(folder, elm)
    fit(folder, elm)
    remark = remarks(folder, elm)["parameters.deaths.value"]
    assert remark.doubt and "does not use 500" in remark.words
    (warning,) = folder.load(elm).set_aside()
    assert "Your deaths of 500 was replaced" in warning.message

    _files.remove_file(folder, elm, *remark.offers[0].without.split("/"))
    assert folder.load(elm).values["deaths"] == 500


def test_a_figure_typed_over_an_examples_loses_that_source_but_keeps_the_planners_own(folder):
    plan = _new_plans.start_from_case(folder, "portfolio-knox")
    change(folder, plan, {"parameters.deaths.value": "500"})
    assert folder.load(plan).parameters["deaths"].source == ""
    change(folder, plan, {"parameters.deaths.source": "Our coroner"})
    change(folder, plan, {"parameters.deaths.value": "510"})
    assert folder.load(plan).parameters["deaths"].source == "Our coroner"


def test_a_typed_count_can_be_held_while_the_deaths_are_still_fitted(folder, elm):
    change(folder, elm, {"parameters.people_in_treatment.value": "700"})
    give_data(folder, elm, b"year,opioid deaths,people in treatment\n2024,100,1500\n2025,100,1500\n")
    fit(folder, elm)
    accept(folder, elm, remarks(folder, elm)["parameters.people_in_treatment.value"].offers[0])
    fit(folder, elm)
    assert folder.load(elm).values["people_in_treatment"] == 700
    assert folder.load(elm).record.fitted == ("deaths",)
    accept(folder, elm, remarks(folder, elm)["parameters.people_in_treatment.value"].offers[0])
    assert not folder.load(elm).calibration["fix"]


@pytest.mark.parametrize(
    ("name", "other", "reason"),
    [
        ("kits_per_person", {"parameters.kits_per_year.value": "900"}, 'follows from "Naloxone kits handed out today"'),
        ("outreach_cost", {"allowed.outreach": "no"}, "is switched off"),
    ],
)
def test_a_figure_that_plays_no_part_says_why_and_its_offer_puts_it_to_use(folder, elm, name, other, reason):
    field = f"parameters.{name}.value"
    change(folder, elm, {field: "2", **other})
    remark = remarks(folder, elm)[field]
    assert reason in remark.words
    accept(folder, elm, remark.offers[0])
    assert name in folder.load(elm).in_use()
    assert field not in remarks(folder, elm)


def test_an_empty_count_shows_what_its_default_comes_to(folder, elm):
    assert remarks(folder, elm) == {}  # The size of the place is not known yet.
    change(folder, elm, {"parameters.deaths.value": "110"})
    usual = {field.split(".")[1]: remark.usual for field, remark in remarks(folder, elm).items()}
    # 110 deaths at 0.011 each, of whom 22% are in treatment, with 1.2 kits each.
    assert (usual["people"], usual["people_in_treatment"], usual["kits_per_year"]) == ("10,000", "2,200", "12,000")


def test_giving_a_count_at_its_usual_value_changes_no_rate(folder, elm):
    problem = folder.load(elm).replace(deaths=110)
    counted = problem.replace(**problem.usual_counts())
    steady = today(batch(counted.values), counted.counts)
    assert steady.jail_rate[0] == pytest.approx(problem.values["jail_rate"])
    assert steady.overdoses_per_death[0] == pytest.approx(problem.values["overdoses_per_death"])

    scale_up = folder.load(_new_plans.start_a_question(folder, "Rivertown", "scale-up")).replace(people=5000)
    assert scale_up.replace(**scale_up.usual_counts()).values["naloxone_coverage"] == pytest.approx(
        scale_up.values["naloxone_coverage"]
    )


def test_half_a_kit_is_refused_in_the_form_but_opens_from_a_file(folder, elm):
    with pytest.raises(decide.InputError, match="not a whole number"):
        change(folder, elm, {"parameters.kits_per_year.value": "0.5"})
    change(folder, elm, {"parameters.kits_per_year.value": "1.1k", "parameters.deaths.value": "12.5"})
    folder.save(folder.load(elm).replace(kits_per_year=900.5))
    change(folder, elm, {"parameters.kits_per_year.source": "An average of two years"})
    assert folder.load(elm).values["kits_per_year"] == 900.5


@pytest.mark.parametrize(
    ("deaths", "budget", "is_asked"), [("200", "30M", True), ("200", "3M", False), ("", "30M", True)]
)
def test_a_budget_shows_its_total_and_can_be_spread_over_the_years(folder, elm, deaths, budget, is_asked):
    change(folder, elm, {"parameters.deaths.value": deaths, "decision.budget": budget, "decision.years": "10"})
    typed = folder.load(elm).settings["budget"]
    remark = remarks(folder, elm)["decision.budget"]
    assert f"${10 * typed:,.0f} over 10 years" in remark.words
    assert bool(remark.doubt) == is_asked
    accept(folder, elm, remark.offers[0])
    assert sum(folder.load(elm).payments) == typed


def test_those_served_follow_the_amount_unless_they_were_changed_too(folder):
    plan = _new_plans.start_from_case(folder, "portfolio-knox")
    rows = json.loads(fields(folder, plan)["applications"])
    rows[0][2] = "225k"  # It asked 450,000 to serve 160.
    rows[1][2:4] = ["160k", "300"]
    kept = json.loads(change(folder, plan, {"applications": json.dumps(rows)})["saved"]["applications"])
    assert [row[3] for row in kept[:3]] == ["80", "300", "130"]


def test_a_removed_program_comes_back_with_its_rules_and_later_changes_stay(folder, elm):
    program = {"label": "Peer vans", "group": "using", "cost": "900", "kits": "2"}
    change(folder, elm, {f"new-program.{field}": text for field, text in program.items()})
    change(folder, elm, {"caps.peer-vans": "1k", "parameters.peer_vans_cost.value": "800"})
    before = fields(folder, elm)
    removals = Removals(folder)
    token = removals.of_a_part(elm, lambda: change(folder, elm, {"program.peer-vans": ""}))
    change(folder, elm, {"decision.balance": "5k"})
    removals.undo(token)
    assert fields(folder, elm) == before | {"decision.balance": "5,000"}
    with pytest.raises(decide.InputError, match="no longer be undone"):
        removals.undo(token)


def dropped_by(folder, plan, texts):
    """Return what the planner is told of a change, after checking that Undo puts everything back."""
    shown = fields(folder, plan)
    before = folder.path_of(plan).read_text()
    removals = Removals(folder)
    edits = {name: _plans.Edit(was=shown.get(name, ""), now=text) for name, text in texts.items()}
    dropped = _losses.change(folder, removals, plan, edits).get("dropped")
    if dropped is None:
        return None
    removals.undo(dropped["token"])
    assert sorted(folder.path_of(plan).read_text().splitlines()) == sorted(before.splitlines())
    return dropped["say"]


def test_money_that_gives_way_to_the_other_kind_is_named_and_can_be_had_back(folder, elm):
    change(folder, elm, {"decision.budget": "700k"})
    uneven = {"decision.budget": "", "decision.payments": "1.4M\n0\n650k"}
    assert "your $700,000 a year" in dropped_by(folder, elm, uneven)
    change(folder, elm, uneven)
    level = {"decision.budget": "700k", "decision.payments": "", "decision.years": "3"}
    assert "($1,400,000; $0; $650,000)" in dropped_by(folder, elm, level)
    assert dropped_by(folder, elm, {"decision.payments": "1M\n2M"}) is None


def test_so_is_a_population_that_goes_with_its_place(folder, elm):
    data = Source(Path("own.csv"), {"population": 90_000}, DEATHS)
    folder.save(_files.with_data(folder.load(elm), _files.NewData(data, read_for="Elm County")))
    assert "the population that you gave for Elm County" in dropped_by(folder, elm, {"place": "Oak County"})


def test_and_so_are_the_meanings_of_columns_that_go_with_their_sheet(folder):
    plan = _new_plans.start_a_round(folder, Source(Path("list.csv"), content=b"Name,Total request,Mark\nA,5000,7\n"))
    change(folder, plan, {"column.Mark": "score"})
    assert "what you said the columns hold" in dropped_by(folder, plan, {"sheet": "Other"})


@pytest.mark.parametrize(
    ("field", "example"),
    [
        ("decision.budget", "250,000"),
        ("decision.payments", "250,000"),
        ("caps.naloxone", "250,000"),
        ("parameters.naloxone_cost.value", "250,000"),
        ("parameters.people.value", "1,200"),
        ("decision.years", "5"),
        ("decision.plan_year", "2027"),
        ("decision.inflation", "0.05"),
    ],
)
def test_text_that_is_no_number_gets_an_example_of_what_is_wanted(folder, elm, field, example):
    with pytest.raises(decide.InputError, match=f"as in {example}"):
        change(folder, elm, {field: "abc"})


def test_undoing_never_overwrites_later_work(folder, elm):
    removals = Removals(folder)
    give_data(folder, elm)
    token = removals.of_a_part(elm, lambda: _files.remove_file(folder, elm, "data", _files.EVERY_FILE))
    give_data(folder, elm, DEATHS.replace(b"100", b"200"))
    with pytest.raises(decide.InputError, match='later change to "data"'):
        removals.undo(token)

    content = folder.path_of(elm).read_bytes()
    token, _ = removals.of_a_plan(elm)
    assert _new_plans.start(folder, "Elm County", False) == elm
    removals.undo(token)
    assert folder.path_of(f"{elm} 2").read_bytes() == content


@pytest.mark.parametrize(("place", "is_offered"), [("Toronto", False), ("Knox County, TN", True)])
def test_settlement_codes_are_offered_only_in_the_united_states(folder, place, is_offered):
    page = Pages(folder, "").step(_new_plans.start(folder, place, False), "programs")
    assert ("Settlement code" in page) == ("A-A" in page) == is_offered
