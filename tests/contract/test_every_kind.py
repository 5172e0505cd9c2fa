"""What every kind must do. A new kind joins by having a folder and a bundled case."""

import json
import math
import pickle
import re
from datetime import date
from functools import cache

import numpy as np
import pytest
from support import CASES, codes, solved

import decide
from decide.api import inside
from decide.core import Observation, batch
from decide.problems.registry import kinds, problem_class
from decide.programs import Program, catalog
from decide.reports._memo_forms import memo_for

SLOW_OR_NEVER_FITTED = ("budget-split", "regional", "scale-up", "strategy-mix")

every_kind = pytest.mark.parametrize("kind", kinds())
every_case = pytest.mark.parametrize("case", CASES)


def case_of(kind):
    return decide.load([path for name, path in CASES.items() if name.startswith(kind)][-1])


@every_kind
def test_kind_is_public_and_has_a_case(kind):
    cls = problem_class(kind)
    assert cls.kind == kind == case_of(kind).kind
    assert type(case_of(kind)) is getattr(decide, cls.__name__)


@every_kind
def test_every_default_is_valid_and_sourced_or_assumed(kind):
    cls = problem_class(kind)
    names = [each.name for each in (*cls.parameter_specs, *cls.all_settings())]
    assert len(names) == len(set(names))
    for spec in cls.parameter_specs:
        assert spec.read(spec.standard(), "USD", None) == spec.standard()
        assert spec.origin in ("published", "derived", "assumed", "calibrated")
        assert spec.source or (spec.origin == "assumed" and spec.span), spec.name
        assert spec.per or spec.kind != "rate", spec.name
    for setting in cls.all_settings():
        if setting.default is not None:
            assert setting.reader(setting.default) == setting.default


@every_kind
@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e15, True, "many", [1, 2]])
def test_bad_value_is_refused_by_name(kind, bad):
    problem = case_of(kind)
    for name in problem.parameters:
        with pytest.raises(decide.InputError, match=name):
            problem.replace(**{name: bad})


@every_kind
def test_problem_is_immutable(kind):
    problem = case_of(kind)
    name, before = next(iter(problem.parameters.items()))
    with pytest.raises(AttributeError):
        problem.place = "Elsewhere"
    with pytest.raises(TypeError):
        problem.parameters[name] = 1
    changed = problem.replace(**{name: before.value * 0.99})
    assert problem.parameters[name] == before
    assert (changed.parameters[name].value, changed.parameters[name].origin) == (before.value * 0.99, "local")
    assert changed != problem


@every_case
def test_problem_survives_saving_and_pickling(case, tmp_path):
    problem = decide.load(CASES[case])
    problem.save(tmp_path / "copy.toml")
    assert decide.load(tmp_path / "copy.toml") == problem == pickle.loads(pickle.dumps(problem))


@every_case
def test_decision_has_the_agreed_shape(case):
    decision = solved(case)
    content = json.loads(decision.to_json(), parse_constant=pytest.fail)
    assert list(content) == ["format", "kind", "place", "recommendation", "results", "tables", "warnings"]
    assert content["recommendation"].endswith(".")
    assert not re.search(r"\. [A-Z]", content["recommendation"]), "one sentence"
    assert all(value is None or type(value) in (int, float) for value in content["results"].values())
    for name, frame in decision.tables.items():
        rows = content["tables"][name]
        assert len(frame) == len(rows)
        assert rows or name == "gaps", "only a round's table of programs to seek may be empty"
        assert all(list(row) == list(frame.columns) for row in rows)
    found = inside(decision).findings
    for field in ("charts", "would_change", "method", "not_modelled", "limits"):
        assert getattr(found, field), f"the findings have no {field}"
    assert found.headlines or not found.is_advice
    assert all(chart.alt for chart in found.charts)
    assert list(decision.charts) == [chart.name for chart in found.charts], "each chart has a name of its own"
    assert not re.search(r"\b(addicts?|abusers?|drug users?|nan|None)\b", decision.to_json())


@pytest.mark.parametrize("kind", [kind for kind in kinds() if kind not in SLOW_OR_NEVER_FITTED])
def test_a_fitted_kind_has_no_two_charts_of_one_name(kind, few_draws, tmp_path):
    """Local deaths add a chart, which a bundled case may lack. The cases' own names are checked above."""
    problem = case_of(kind)
    data = tmp_path / "deaths.csv"
    rows = [f"{year},{deaths}" for year, deaths in zip(range(2020, 2024), (190, 205, 220, 211), strict=True)]
    data.write_text("\n".join(["Year,Opioid deaths", *rows]))
    decision = decide.solve(decide.calibrate(problem, data, workers=1), workers=1)
    assert list(decision.charts) == [chart.name for chart in inside(decision).findings.charts]


@every_case
def test_uncertainty_is_coherent(case):
    results = solved(case).results
    for name in results:
        if results.get(f"{name}_low") is not None:
            assert results[f"{name}_low"] <= results[name] <= results[f"{name}_high"]
    assert all(0 <= value <= 1 for name, value in results.items() if name.startswith("chance_"))
    assert 0 <= results["value_of_information"] <= results["expected_regret"] * (1 + 1e-9) + 1e-9
    assert results["chance_beats_present"] > 0.9


@cache
def solved_with_money(kind):
    """The kind's case, solved. One that comes without a budget is given one, so that its plan is in money."""
    case = [name for name in CASES if name.startswith(kind)][-1]
    if {"allocation", "applications"} & solved(case).tables.keys():
        return solved(case)
    return solved(case).problem.replace(budget=1_000_000).solve()


def plan_of(decision):
    """The decision's own plan, in the form that `evaluate` takes."""
    tables = decision.tables
    if decision.kind == "grant-round":
        return dict(zip(tables["applications"]["name"], tables["applications"]["award"], strict=True))
    return tables.get("schedule", tables["allocation"])


@every_kind
def test_evaluating_the_solved_plan_gives_its_results(kind):
    best = solved_with_money(kind)
    scored = best.problem.evaluate(plan_of(best))
    assert scored.results.keys() == best.results.keys()
    for name, figure in best.results.items():
        expected = None if figure is None else pytest.approx(figure, rel=1e-6, abs=1e-6)
        assert scored.results[name] == expected, name
    assert "breaks-rule" not in codes(scored)
    assert not re.search("recommend|best", scored.recommendation)


@every_kind
def test_a_plan_that_names_something_unknown_is_refused(kind):
    with pytest.raises(decide.InputError, match="teleportation"):
        solved_with_money(kind).problem.evaluate({"teleportation": 1_000})


def halved(decision):
    """A table of the decision's plan with half of the money, and the name of its column of money."""
    if decision.kind == "grant-round":
        table, money = decision.tables["applications"][["application", "award"]], "award"
    else:
        table, money = plan_of(decision), "spend"
    return table.assign(**{money: table[money] / 2}), money


@cache
def scored_at_half(kind):
    best = solved_with_money(kind)
    plan, _ = halved(best)
    return best.problem.evaluate(plan)


@every_kind
def test_the_value_of_information_is_about_the_best_plan_whatever_is_scored(kind):
    best = solved_with_money(kind)
    own = scored_at_half(kind)
    assert own.results["value_of_information"] == pytest.approx(best.results["value_of_information"])

    found = inside(own).findings
    (about_information,) = [sentence for sentence in found.measure_next if "every input" in sentence]
    assert "the model's best plan" in about_information
    assert "the best plan is" not in " ".join([*found.would_change, *found.measure_next])


@every_kind
def test_the_memo_sets_an_own_plan_beside_the_models_and_does_not_call_it_advice(kind):
    own = inside(scored_at_half(kind))
    if own.findings.is_advice:
        assert re.search("model's (choice|own plan|best)|Solving the round", " ".join(own.findings.remarks))
    assert "this advice" not in str(list(memo_for(own).blocks()))
    assert not any("advice" in table.title for table in own.tables)


@every_kind
def test_a_chart_of_budgets_marks_an_own_plan_and_the_best(kind):
    own = scored_at_half(kind)
    for chart in inside(own).findings.charts:
        if chart.name == "frontier":
            mine, best = chart.markers
            assert mine.y == pytest.approx(own.results["deaths_averted"])
            assert best.y == pytest.approx(solved_with_money(kind).results["deaths_averted"])
            assert re.search("Your plan.*The model's best", mine.label + best.label, flags=re.S)


@every_kind
@pytest.mark.parametrize("empty", [None, math.nan])
def test_an_empty_amount_is_called_empty(kind, empty):
    best = solved_with_money(kind)
    plan, money = halved(best)
    rows = [{**row, money: empty} for row in plan.to_dict("records")]
    with pytest.raises(decide.InputError, match=r"the amount is empty\. Write 0"):
        best.problem.evaluate(rows)


@every_kind
@pytest.mark.parametrize("heading", ["fiscal_year", "FY27", "Period"])
def test_a_column_of_periods_that_would_be_ignored_is_refused(kind, heading):
    best = solved_with_money(kind)
    plan, _ = halved(best)
    with pytest.raises(decide.InputError, match=f"{heading.lower()} looks like a year or a period"):
        best.problem.evaluate(plan.drop(columns="year", errors="ignore").assign(**{heading: 1}))


# The cluster test does the same for the regional case.
@pytest.mark.parametrize("case", [case for case in CASES if not any(w in case for w in ("draft", "publ", "regional"))])
def test_same_seed_gives_same_numbers_on_any_number_of_workers(case):
    assert decide.solve(CASES[case], workers=1).to_json() == solved(case).to_json()


@every_kind
def test_model_predicts_each_of_its_measures(kind):
    problem = inside(case_of(kind))
    fitting = problem.fitting
    for measure in problem.measures():
        seen = [Observation("", "", date(2016, 1, 1), date(2016, 12, 31), measure, 100.0, population=1e6)]
        aligned = problem.replace(**fitting.taken_from_data(problem, seen))
        assert 0 <= fitting.predictor(aligned.settings, seen)(batch(aligned.values))[0, 0] < np.inf
        assert all(problem.specs[name].search for name in fitting.fitted_by_default(problem, seen))


@every_kind
def test_programs_and_costs_come_from_the_catalog(kind):
    programs = [each for each in vars(catalog).values() if isinstance(each, Program)]
    programs += catalog.COHORT_PROGRAMS
    listed = [catalog.DEATH_COST, catalog.DISORDER_COST, *(spec for each in programs for spec in each.costs)]
    problem = inside(case_of(kind))
    assert all(any(each is program for program in programs) for each in problem.programs())
    assert all(any(spec is each for each in listed) for spec in problem.specs.values() if spec.kind == "money")
    assert len({id(each) for each in listed}) == len({(each.name, each.label) for each in listed}), (
        "no cost is stated twice"
    )


@every_kind
def test_template_loads_as_written_and_with_every_parameter_uncommented(kind, cli, tmp_path):
    assert cli("new", kind, "ours.toml").code == 0
    plain = decide.load("ours.toml")
    text = (tmp_path / "ours.toml").read_text(encoding="utf-8")
    for name in plain.parameters:
        text, found = re.subn(f"^# ({name} = )", r"\1", text, flags=re.M)
        assert found == 1
    (tmp_path / "ours.toml").write_text(text, encoding="utf-8")
    for name, parameter in decide.load("ours.toml").parameters.items():
        assert parameter.value == pytest.approx(plain.parameters[name].value, rel=1e-9)
