"""Scenarios side by side."""

import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pypdf
import pytest
from support import BALTIMORE, SAN_FRANCISCO, codes, solved

import decide
from decide.api import inside
from decide.contract import Column, Table
from decide.decisions import side_by_side
from decide.decisions._comparison_charts import comparison_charts

pytestmark = pytest.mark.usefixtures("few_draws")
BASE = decide.Portfolio(decision={"budget": 300_000, "years": 3})


def test_what_differs_and_what_it_does_on_the_same_draws():
    scenarios = {
        "Base": BASE,
        "More": BASE.replace(budget=330_000),
        "No kits": BASE.replace(exclude="naloxone", funder_share=0.1),
    }
    found = decide.compare(scenarios)
    assert set(found.tables["inputs"].input) == {"budget", "exclude", "funder_share"}
    money = found.tables["spending"].pivot(index="programme", columns="scenario", values="spend")
    assert (money.sum()[list(scenarios)].tolist(), money["No kits"]["naloxone"]) == (
        pytest.approx([9e5, 9.9e5, 9e5], abs=3),
        0,
    )
    deaths = found.tables["outcomes"].query("outcome == 'deaths_averted'").set_index("scenario")
    assert deaths.value.tolist() == pytest.approx(
        [each.solve().results["deaths_averted"] for each in scenarios.values()]
    )
    more = deaths.loc["More"]
    assert more.difference == pytest.approx(more.value - deaths.value["Base"])
    assert 0 < more.difference_low < more.difference_high < 0.15 * more.high, "a tenth more money helps in every draw"
    assert '"More" gives about' in found.summary
    assert "for $90,000 more." in found.summary

    assert list(found.charts) == ["deaths_averted", "spending", "life_years_gained"]
    averted, spending, _ = inside(found).charts
    assert (averted.labels, averted.values) == (list(scenarios), deaths.value.tolist())
    assert (averted.low, averted.high) == (deaths.low.tolist(), deaths.high.tolist())
    totals = [sum(column) for column in zip(*(part.values for part in spending.parts), strict=True)]
    assert totals == pytest.approx([9e5, 9.9e5, 9e5], abs=3)
    assert found.charts["deaths_averted"].get_suptitle().startswith("Deaths averted in each scenario")


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [
        (0.6, 0.8, 'about the same deaths averted as "A", for about the same money.'),
        (
            -4,
            16,
            'about 6 more deaths averted than "A", for about the same money. '
            "That is not sure: the difference is likely from 3 fewer to 15 more.",
        ),
        (2, 10, 'about 6 more deaths averted than "A", for about the same money.'),
    ],
)
def test_noise_is_not_claimed_and_a_difference_that_could_go_either_way_says_so(low, high, words):
    base = inside(BASE.solve(quick=True))
    averted = Column("deaths_averted", "Deaths averted", "count")

    def averting(draws):
        return replace(base, findings=replace(base.findings, by_draw={averted: draws}))

    scenarios = {"A": averting(np.full(101, 35.0)), "B": averting(35 + np.linspace(low, high, 101))}
    assert side_by_side(scenarios).summary.endswith(words)


@pytest.mark.parametrize("kind", [decide.Portfolio, decide.GrantRound])
def test_what_differs_between_two_lists_is_said(kind, tmp_path):
    money = {"budget": 300_000, "years": 3} if kind is decide.Portfolio else {"money": 300_000}

    def differences(*rows):
        decisions = {}
        for name, row in zip("ab", rows, strict=True):
            path = tmp_path / f"{name}.csv"
            path.write_text(f"name,program,annual request,years,serves\nVan,syringe-services,9000,1,9\n{row}\n")
            decisions[name] = inside(kind(decision={"applications": path, **money}).solve(quick=True))
        return [(row["label"], row["value"]) for row in side_by_side(decisions).inputs.records()]

    kits = "Kits,naloxone,50000,1,900"
    label = "Application: Kits (number served)"
    assert differences(kits, kits.replace("900", "800")) == [(label, "900"), (label, "800")]
    assert [label for label, _ in differences(kits, "")] == ["Application: Kits"] * 2
    assert [value for _, value in differences(kits, f"{kits}\n")] == ["a.csv", "b.csv"]
    assert differences(kits, kits) == []


def test_a_chart_of_many_programs_names_the_five_largest_and_loses_no_money():
    columns = [Column("scenario", "Scenario", "text"), Column("label", "Program", "text"), Column("spend", "In all")]
    rows = [(name, f"Program {size}", times * size) for size in range(1, 9) for name, times in (("A", 1), ("B", 10))]
    no_outcomes = Table.of("outcomes", "", columns, [])
    (chart,) = comparison_charts(no_outcomes, {}, Table.of("spending", "", columns, rows), "USD")
    assert [part.label for part in chart.parts] == [*(f"Program {size}" for size in (8, 7, 6, 5, 4)), "3 others"]
    assert (chart.columns, chart.parts[-1].values) == (["A", "B"], [6, 60])


def test_fitted_scenarios_share_their_draws_of_deaths_too():
    fitted = [
        decide.calibrate(BASE.replace(**x), SAN_FRANCISCO.parents[1] / "calibration" / "knox.csv")
        for x in ({}, {"jail_releases": 5000})
    ]
    row = decide.compare(fitted).tables["outcomes"].query("outcome == 'deaths_averted'").iloc[1]
    assert row.difference_high - row.difference_low < 0.05 * (row.high - row.low)


def test_unlike_scenarios_are_said_to_be():
    found = decide.compare([solved(SAN_FRANCISCO.stem), BASE])
    assert codes(found).count("unlike-scenarios") == 3
    assert found.tables["outcomes"].difference_low.isna().all()
    with pytest.raises(decide.InputError, match="from 2 to 6"):
        decide.compare(BALTIMORE)


def test_the_command_takes_either_kind_of_file_and_writes_every_form(cli):
    BASE.save("now.toml")
    BASE.replace(budget=600_000).save("=double.xlsx")
    found = cli("compare", "now.toml", "=double.xlsx", "--out", "out", "--json").json
    assert (found["scenarios"], json.loads(Path("out/comparison.json").read_text())) == (["now", "=double"], found)
    text = "".join(pypdf.PdfReader(io.BytesIO(Path("out/comparison.pdf").read_bytes())).pages[0].extract_text().split())
    assert "".join(found["summary"].split()) in text
    cells = [cell for sheet in openpyxl.load_workbook("out/comparison.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=double"} == {"s"}
    assert "The inputs that differ" in cli("compare", "now.toml", "=double.xlsx").out
