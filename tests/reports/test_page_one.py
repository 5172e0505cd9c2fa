"""Ten rules for the page that a board reads, held for every bundled case and for the ways in which they were broken."""

import re
from base64 import b64decode
from dataclasses import replace
from datetime import date
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from support import CASES, ROOT, SAN_FRANCISCO, codes, remarks, solved, write

import decide
from decide.api import inside
from decide.contract import OWN_PLAN, Table, breaks_rule, columns_of
from decide.core import Notice, say
from decide.problems.registry import kinds, problem_class
from decide.reports._appendix import appendix
from decide.reports._memo_forms import memo_for
from decide.reports._table_blocks import table_block
from decide.uncertainty._information import value_of_one

COUNTIES = ROOT / "calibration" / "tennessee-counties.csv"
QUICK = {"draws": 20}
every_case = pytest.mark.parametrize("case", CASES)


def strings(content):
    """Every piece of text in some blocks, however deep it lies."""
    if isinstance(content, str):
        yield content
    elif isinstance(content, dict):
        yield from strings(list(content.values()))
    elif isinstance(content, list | tuple):
        for part in content:
            yield from strings(part)


class Pages(NamedTuple):
    first: str
    rest: str


def pages(decision):
    """The words of a memo's first page, and those of the rest of it with its appendix."""
    memo = memo_for(inside(decision))
    blocks = list(memo.blocks())
    first = list(takewhile(lambda block: block["type"] != "break", blocks))
    rest = [*blocks[len(first) :], *appendix(memo)]
    return Pages(first=" ".join(strings(first)), rest=" ".join(strings(rest)))


def city(tmp_path, text, **parameters):
    problem = decide.PreventionSite({"people": 9000, "willingness": 0.5, **parameters}, {"budget": 4e6})
    return decide.calibrate(problem, write(tmp_path / "d.csv", text), place="Alder County, NC", options=QUICK).solve()


COLUMNS_OF_THE_OUTCOME = {"comparison": ("mean", "high"), "sensitivity": ("result_at_low", "result_at_high")}


def most_averted(decision):
    """The largest number of deaths averted in any result or table."""
    figures = [value for name, value in decision.results.items() if name.startswith("deaths_averted") and value]
    outcome_is_years_of_life = decision.kind in ("portfolio", "grant-round")
    for name, frame in decision.tables.items():
        if outcome_is_years_of_life and name in COLUMNS_OF_THE_OUTCOME:
            continue
        for column in frame.columns:
            if column.startswith("deaths_averted") or column in COLUMNS_OF_THE_OUTCOME.get(name, ()):
                figures.append(frame[column].max())
    return max(figures)


def test_1_one_countys_figures_never_go_under_anothers_name(cli, few_draws):
    knox = (
        f'kind = "scale-up"\nplace = "Knox County, TN"\n[decision]\nruns = 2\n[calibration]\ndata = [\'{COUNTIES}\']\n'
    )
    write("knox.toml", f'{knox}place = "Knox County, TN"\n')
    anderson = ("--set", "place=Anderson County, TN")
    own = cli("plan", "knox.toml", "--place", "Anderson County, TN", "--json").json
    assert (own["place"], own["results"]["forecast_deaths"]) == ("Anderson County, TN", pytest.approx(35, rel=0.25))
    cli("solve", "knox.toml", *anderson).refused("Knox County, TN", "Anderson County, TN")
    cli("calibrate", "knox.toml", "--out", "k.toml", *anderson).refused("Knox County, TN", "Anderson County, TN")
    fitted = decide.calibrate(write("plain.toml", knox))
    fitted.save("k.toml")
    cli("solve", "k.toml", *anderson).refused("the data are those of Knox County, TN")
    write("typed.toml", re.sub("Knox County, TN", "Tennessee", Path("k.toml").read_text("utf-8"), count=1))
    cli("solve", "typed.toml").refused("the data are those of Knox County, TN")
    cli("solve", CASES["regional-tennessee"], *anderson).refused("Anderson County, TN is one place")
    assert "the data are those of Knox County, TN" in pages(fitted.replace(place="Knoxville").solve()).first
    assert "other-place" not in codes(fitted.replace(place="Knox County").solve())


@pytest.mark.parametrize("case", [case for case in CASES if not re.search("budget|needle|published", case)])
def test_2_deaths_averted_never_pass_the_deaths_expected(case):
    decision = solved(case)
    assert "baseline_deaths" in decision.results, "a kind that averts deaths must say how many are expected"
    assert most_averted(decision) <= decision.results["baseline_deaths"] * (1 + 1e-9)


@pytest.mark.parametrize("place", ["Davidson County, TN", "Tennessee"])
def test_2_one_figure_is_expected_even_with_old_data_and_endless_money(place, few_draws, tmp_path):
    data = COUNTIES
    if place == "Tennessee":
        data = write(tmp_path / "d.csv", "county,fips,year,opioid deaths\nAsh,47001,2015,90\nBay,47003,2015,40")
    decision = decide.plan(data, place=place, budget=1e9, changes={"plan_year": 2035})
    expected = decision.results["baseline_deaths"]
    assert decision.results["baseline_deaths_high"] > 2 * expected >= 2 * most_averted(decision) * (1 - 1e-9)
    stated = re.findall(r"expect about ([\d,]+)|([\d,]+) (?:opioid )?deaths expected", " ".join(pages(decision)))
    assert {"".join(pair) for pair in stated} == {say.about(expected)}


@pytest.mark.parametrize("case", [case for case in CASES if not re.search("-us$|published|portfolio|round", case)])
def test_3_the_vote_buys_the_headline(case):
    decision = solved(case)
    years = decision.problem.settings.get("horizon_years", 1)
    vote = decision.tables["resolution"]
    assert set(vote.period) == {"One year" if years == 1 else f"{years:g} years"}
    assert vote.total.sum() == pytest.approx(years * decision.tables["allocation"].spend.sum(), abs=years)
    assert years == 1 or f"{say.sum_of_money(vote.total.sum(), 'USD')} in all" in pages(decision).first
    if cost := decision.results.get("cost_per_death_averted"):
        assert vote.total.sum() == pytest.approx(cost * decision.results["deaths_averted"])


@pytest.mark.parametrize(
    ("case", "is_full_effect"), [("scale-up-toronto", True), ("regional-tennessee", True), ("portfolio-knox", False)]
)
def test_3_a_headline_in_full_effect_says_that_one_vote_does_not_buy_it(case, is_full_effect):
    first, rest = pages(solved(case))
    resolution = rest.partition("Draft resolution")[2].partition("Adopted")[0]
    assert ("renewed each year. The first year averts fewer" in first) == is_full_effect
    assert ("renewed each year, and the first year is expected to avert fewer" in resolution) == is_full_effect


def test_3_the_chart_of_deaths_does_not_pass_the_full_effect_off_as_the_first_year():
    charts = {chart.name: chart for chart in inside(solved("regional-tennessee")).findings.charts}
    assert charts["deaths"].series[-1].label == "With the plan in full effect"


def test_a_column_with_nothing_in_it_is_not_shown_but_a_column_of_zeros_is():
    columns = (*columns_of("text", place="County", code="Code"), *columns_of("money", each="Each", spend="A year"))
    block = table_block(Table.of("grants", "Grants", columns, [("Ash", "", None, 0), ("Bay", None, np.nan, 0)]), "USD")
    assert [column["label"] for column in block["columns"]] == ["County", "A year"]
    assert block["rows"] == [["Ash", "$0"], ["Bay", "$0"]]
    assert b64decode(block["download"]["link"].partition(",")[2]).count(b"place,code,each,spend") == 1
    assert len(table_block(Table.of("grants", "Grants", columns, []), "USD")["columns"]) == 4


def test_4_a_plan_of_another_cost_is_compared_with_its_cost_in_the_same_sentence(few_draws):
    for problem, name in ((decide.ScaleUp(decision={"runs": 2}), "naloxone"), (decide.StrategyMix(), "rescue")):
        decision = problem.replace(budget=1_530_000, proposal={name: 730_000}).solve()
        assert re.search(
            r"proposal would avert[^.]* \$730,000 a year and this plan \$1.53 million", pages(decision).first
        )
        assert "Your proposal, at $730,000 a year" in decision.tables["comparison"].plan.tolist()
    assert (
        "costs"
        not in remarks(problem.replace(budget=730_000, proposal={name: 730_000}).solve()).split("Your proposal")[1]
    )


@every_case
def test_5_what_was_not_an_option_and_what_is_not_costed(case):
    first = pages(solved(case)).first
    assert "not considered here" in first, "the findings' left_out must say which options were not considered here"
    assert "left out" in first or "No program is priced" in first, "left_out must say which costs are left out"


def test_5_san_francisco_and_an_excluded_program(few_draws):
    assert re.search(
        "Naloxone.* not considered.* cost of treating the people who are referred",
        pages(solved(SAN_FRANCISCO.stem)).first,
    )
    without = decide.ScaleUp(decision={"runs": 2, "exclude": ["naloxone"]}).solve()
    assert re.search(r"Naloxone, consumption sites, [^.]* not considered", pages(without).first)


WONDER = """"Notes","County","County Code","Year","Year Code",Deaths
,"Alder County, {state}","{code}901","2022","2022",240
,"Alder County, {state}","{code}901","2023","2023",188
"---"
"Dataset: Multiple Cause of Death, 2018-2023"
"Query Parameters:"
"UCD - ICD-10 Codes: X40; X41; X42; X43; X44; X60; X61; X62; X63; X64; X85; Y10; Y11; Y12; Y13; Y14"
"Group By: County; Year"
"---"
Caveats:
"1. Data are Suppressed when they meet the criteria."
"2. Overdose deaths in North Carolina in 2023 are"
"undercounted by some hundreds. These will not be updated."
"""


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year,opioid_deaths\n2023,190\n2024 (provisional),200", "for 2024 are provisional"),
        ("year,opioid_deaths\n2023,190\n2024 (partial),120", "in 2024, are not complete"),
        ("year,opioid_deaths\n2022,190\n2023,200\n2024,0", "probably incomplete"),
        ("year,opioid_deaths\n2016,190\n2017,200", "The data end in 2017"),
        ("year,opioid_deaths\n2023,130\n2024,210", "one unusual year"),
        (WONDER.format(state="NC", code=37), "North Carolina in 2023 are undercounted by some hundreds."),
    ],
    ids=["provisional", "partial", "unfilled", "old", "unusual", "undercounted"],
)
def test_6_whatever_makes_the_data_doubtful(text, said, tmp_path):
    assert said in pages(city(tmp_path, text)).first


def test_6_sound_data_raise_no_doubt(tmp_path):
    year = date.today().year - 1
    assert set(codes(city(tmp_path, f"year,opioid_deaths\n{year - 1},190\n{year},200"))) == {
        "assumed-input",
        "left-out",
        "legal-check",
    }
    assert "undercount" not in codes(decide.read_data(write(tmp_path / "w.csv", WONDER.format(state="OH", code=39))))


def gives_no_advice(decision, *needed):
    first, rest = pages(decision)
    assert "resolution" not in decision.tables
    assert not re.search(r"\$|avert|Spend", decision.recommendation)
    assert all(each in first for each in needed)
    assert "not a plan to vote on" in rest


@pytest.mark.parametrize("kind", [kind for kind in kinds() if problem_class(kind).home])
def test_7_another_places_size_gets_no_advice(kind, few_draws):
    quick = {"scale-up": {"runs": 2}, "budget-split": {"cohort": 50}}.get(kind, {})
    public = getattr(decide, problem_class(kind).__name__)
    decision = public(decision={"budget": 1.5e6, **quick}, place="Knox County, Tennessee").solve()
    gives_no_advice(decision, problem_class(kind).home, *inside(decision.problem).sizes())


def test_7_nor_does_a_calibrated_city_with_borrowed_people_or_a_tiny_county_or_an_absurd_saving(tmp_path, few_draws):
    dated_counts = decide.NeedleExchange(decision={"budget": 4e6, "start_year": 2010})  # They stay Baltimore's.
    gives_no_advice(decide.calibrate(dated_counts, COUNTIES, place="Knox").solve(), "needs its own")
    tiny = write(tmp_path / "d.csv", "year,overdose_deaths,population\n2021,0,60\n2022,0,60\n2023,0,60")
    gives_no_advice(decide.plan(tiny, place="Loving County, TX", budget=20_000), "too few deaths", "neighboring")
    county = decide.BudgetSplit({"population": 400_000}, {"budget": 1.5e6, "cohort": 50}, place="Knox County, TN")
    gives_no_advice(county.solve(), "Local figures are needed")
    halved = {"prevention_impact": 0.5, "mitigation_impact": 0.5}
    gives_no_advice(county.replace(population=2e8, **halved).solve(), "Local figures are needed")
    assert "resolution" in county.replace(prevention_impact=0.02, mitigation_impact=0.05).solve().tables


@pytest.mark.parametrize(
    ("case", "pattern"),
    [
        ("scale-up-toronto", r"With those planning figures, this plan would avert about \d+ deaths, not \d+"),
        ("strategy-mix-tennessee", r"With that figure, the best plan gives treatment \$.* averts about [\d,]+ deaths"),
        ("budget-split-us", r"the cost of harm falls by [\d.]+%, not \d+%"),
        ("prevention-site-published", r"\d+ times the 2% that is usual"),
    ],
)
def test_8_a_papers_case_says_how_far_planning_inputs_differ(case, pattern):
    assert re.search(pattern, pages(solved(case)).first)


@every_case
def test_9_nothing_is_shown_as_certain(case):
    decision = solved(case)
    for table in inside(decision).findings.tables:
        chances = [n for n, column in enumerate(table.columns) if column.name.startswith("chance")]
        assert not {row[n] for row in table.written("USD") for n in chances} & {"0%", "100%", "99%", "98%"}
    assert not re.search(r"(100|9[6-9])% chance", pages(decision).first)
    if "comparison" in decision.tables:
        assert np.isnan(decision.tables["comparison"].chance_beaten.astype(float)[1]), "against no spending"


def test_9_an_input_that_matters_to_nothing_is_worth_nothing():
    random = np.random.default_rng(0)
    payoffs = random.standard_normal((5, 200))
    assert sum(value_of_one(payoffs, random.standard_normal(200), random) > 0 for _ in range(100)) <= 4
    assert value_of_one(payoffs, payoffs[0], random) > 0.25


def test_9_inputs_that_the_data_cannot_separate_are_not_called_fitted_and_own_prices_come_first(few_draws):
    decision = decide.plan(COUNTIES, place="Davidson", budget=600_000)
    rest = pages(decision).rest
    assert "Fitted to data: none." in rest
    assert "Not determined by the data, and resting on assumed ranges (3)" in rest
    assert (
        "calibrated"
        not in decision.tables["parameters"].set_index("parameter").origin[["people", "fatal_per_overdose"]].tolist()
    )
    advice = inside(decision).findings.measure_next
    assert advice[0].startswith("Check local prices first")
    said = re.search(
        r"checking .* is \$([\d.]+), and the other prices are ([\d.]+) times ours.* on drug checking", advice[1]
    )
    price, multiple = map(float, said.groups())
    others = {name: multiple * decision.problem.parameters[name].value for name in ("naloxone_cost", "treatment_cost")}
    moved = decision.problem.replace(checking_cost=0.8 * price, **others).solve()
    leading = [each.tables["allocation"].set_index("programme").spend.idxmax() for each in (decision, moved)]
    assert leading == ["naloxone", "checking"]


def is_plain(decision):
    sentence = decision.recommendation
    assert len(sentence.split()) <= 30
    assert not re.search(r"\w_\w|R0|\b[xyq]\b|[=<>]|\. [A-Z]", sentence)
    figures = (sentence, *(each.figure for each in inside(decision).findings.headlines))
    assert not re.search(r"(?<![$\d,.])([3-9]|\d\d+)\.\d(?!\d*%)", " ".join(figures))


@every_case
def test_10_the_action_is_one_short_plain_sentence(case):
    is_plain(solved(case))


def test_10_even_with_every_program_funded_or_a_technical_target(few_draws):
    floors = {"naloxone": 111_111, "treatment": 222_222, "checking": 33_333, "sites": 1.8e6}
    is_plain(decide.ScaleUp(decision={"runs": 2, "budget": 3e6, "allow_sites": True, "floors": floors}).solve())
    is_plain(decide.StrategyMix(decision={"budget": 2e9}).solve())
    is_plain(decide.load(SAN_FRANCISCO).replace(horizon_years=5, budget=12_345_678).solve())
    for budget in (None, 1e5):
        is_plain(decide.NeedleExchange(decision={"target": "r0", "budget": budget}).solve())
    assert [say.count(x) for x in (0.42, 2.54, 3.2, 7.6)] == ["0.42", "2.5", "3", "8"]


def test_7_nor_does_a_model_that_was_moved_off_its_data(few_draws):
    site = decide.calibrate(decide.PreventionSite(decision={"budget": 3e6}), COUNTIES, place="Knox")
    gives_no_advice(site.replace(people=8000).solve(), "Calibrate it again")
    assert "resolution" in decide.calibrate(site.replace(people=8000)).solve().tables
    mix = decide.calibrate(decide.StrategyMix(decision={"budget": 1e6}), COUNTIES, place="Knox")
    gives_no_advice(mix.replace(population=5000).solve(), "of the population each year")


def test_a_broken_rule_is_on_the_first_page_however_many_doubts_come_with_it():
    decision = inside(solved(SAN_FRANCISCO.stem))
    broken = [breaks_rule(f"Rule {number} is broken.") for number in range(3)]
    long_doubt = Notice("implausible", "This is hard to believe. " * 30)
    findings = replace(decision.findings, warnings=(long_doubt, *broken))
    blocks = memo_for(replace(decision, findings=findings)).blocks()
    first_page = takewhile(lambda block: block["type"] != "break", blocks)
    warnings = [block["text"] for block in first_page if block["type"] == "warning"]
    assert warnings == [notice.message for notice in (long_doubt, *broken)]


@pytest.mark.parametrize("label", ["Recommended", OWN_PLAN])
def test_the_row_of_the_plan_stands_out(label):
    table = Table.of("options", "Plans", columns_of("text", plan="Plan"), [["No new spending"], [label]])
    assert table_block(table, "USD")["strong"] == [1]
