"""What a board reads adds up, gives no crumb to a program, and pays nobody who is not named."""

import re
from decimal import Decimal

import numpy as np
import pytest
from rounds import round_of
from support import CASES, solved, write

import decide
from decide.api import inside
from decide.core import Run, batch, in_whole_units, say, without_crumbs
from decide.problems.scale_up._planner import Planner
from decide.reports._memo_forms import memo_for
from decide.workbench._verdicts import verdicts

WITH_A_RESOLUTION = [case for case in CASES if not re.search("-us$|published", case)]
SEEK_PROPOSALS = "Staff shall seek proposals"


def sums_in(words):
    """Each sum of money in some text, as a reader takes it."""
    sums = []
    for digits, million in re.findall(r"\$([\d,]*\d(?:\.\d+)?)( million)?", words):
        sums.append(Decimal(digits.replace(",", "")) * (10**6 if million else 1))
    return sums


def table_in_the_memo(decision, name):
    (block,) = [block for block in memo_for(inside(decision)).blocks() if block.get("name") == name]
    labels = [column["label"] for column in block["columns"]]
    return [dict(zip(labels, row, strict=True)) for row in block["rows"]]


def clauses_of(decision):
    return " ".join(" ".join(map(str, block.get("entries", ()))) for block in memo_for(inside(decision)).blocks())


@pytest.fixture
def mixed(tmp_path):
    """A plan with cents, open spending, a named recipient, and an application that cannot be scored."""
    rows = [
        "Agency,Project,Program,Total,Years,Serves",
        "Elm Clinic,Kits by mail,naloxone,100000.45,3,1500",
        "Oak Jail,Medication inside,jail-medication,200000,3,200",
        "Ash School,Talks,prevention in schools,50000,3,",
    ]
    listed = write(tmp_path / "list.csv", "\n".join(rows))
    settings = {"applications": listed, "payments": [1_234_567, 345_678, 456_789], "central": True}
    return decide.Portfolio({"deaths": 100}, settings)


@pytest.mark.parametrize("case", WITH_A_RESOLUTION)
def test_the_sums_in_the_advice_are_those_that_are_voted_on(case):
    decision = solved(case)
    vote = decision.tables["resolution"]
    assert sum(sums_in(decision.recommendation)) in (vote.total.sum(), vote.amount.sum())


def test_the_parts_add_up_to_one_total_on_every_page(mixed):
    decision = mixed.solve(quick=True)
    findings = inside(decision).findings
    (total,) = sums_in(decision.recommendation)
    (by_program,) = [remark for remark in findings.remarks if remark.startswith("In all")]
    assert total % 1000
    assert sums_in(findings.headlines[-1].figure) == [total] == [sum(sums_in(by_program))]

    *items, last = table_in_the_memo(decision, "resolution")
    assert sum(sums_in(item["Total"])[0] for item in items) == sums_in(last["Total"])[0] == total

    money = {row["Program"]: sums_in(" ".join(row.values())) for row in table_in_the_memo(decision, "money")}
    *programs, spent, _, _ = money.values()
    assert [sum(column) for column in zip(*programs, strict=True)] == spent
    assert [sum(row[:-1]) for row in (*programs, spent)] == [*(row[-1] for row in programs), total]

    (allocation,) = [table for table in findings.tables if table.name == "allocation"]
    in_the_terminal = [row[allocation.names.index("total")] for row in allocation.written("USD")]
    assert sum(sums_in(" ".join(in_the_terminal))) == total


def test_a_resolution_awards_to_applicants_and_reserves_the_rest(mixed):
    decision = mixed.solve(quick=True)
    *items, last = table_in_the_memo(decision, "resolution")
    recipients = [item["Goes to"] for item in items]
    assert recipients[:2] == ["Elm Clinic", "Oak Jail"]
    assert set(recipients[2:]) == {"Reserved for proposals"}

    clauses = clauses_of(decision)
    reserved = say.exact_money(float(sums_in(last["Total"])[0]) - 300_000.45, "USD")
    assert f"$300,000.45 is awarded to the applicants named below, and {reserved} is reserved" in clauses
    assert SEEK_PROPOSALS in clauses


@pytest.mark.parametrize("case", WITH_A_RESOLUTION)
def test_only_applicants_and_counties_are_paid_without_proposals(case):
    has_recipients = case in ("grant-round-knox", "portfolio-knox", "regional-tennessee")
    assert (SEEK_PROPOSALS in clauses_of(solved(case))) != has_recipients


def test_a_site_that_nobody_applied_for_has_no_recipient():
    settings = {"budget": 3e6, "years": 1, "central": True, "allow_sites": True, "force_in": "Consumption site 1"}
    vote = decide.Portfolio({"deaths": 100}, settings).solve(quick=True).tables["resolution"]
    assert vote.set_index("programme").recipient["Consumption site 1"] == ""


def test_what_was_not_scored_is_marked_so(mixed, cli):
    decision = mixed.solve(quick=True)
    assert decision.tables["applications"].funded.tolist() == [True, True, False]
    assert [row["Verdict"] for row in table_in_the_memo(decision, "verdicts")] == ["Funded", "Funded", "Not scored"]
    assert verdicts(inside(decision))["Talks"]["verdict"] == "Not scored"

    mixed.save("mixed.toml")
    assert re.search(r"Talks .*\| Not scored", cli("solve", "mixed.toml").out)


def test_so_is_an_application_that_reviewers_did_not_score():
    scores = {"High": 90, "Low": 50, "Blank": ""}
    rows = [{"name": name, "activity": "transport", "total": 60_000, "score": each} for name, each in scores.items()]
    shown = verdicts(inside(round_of(rows, money=100_000).solve(quick=True)))
    assert [shown[name]["verdict"] for name in scores] == ["$60,000", "Not funded", "Not scored"]


@pytest.mark.parametrize("spare", [0.73, 40])
@pytest.mark.parametrize(
    ("kind", "budget", "settings"),
    [
        (decide.Portfolio, 50_000, {"caps": {"naloxone": 50_000}, "central": True, "years": 2}),
        (decide.PreventionSite, 1_800_000, {}),
    ],
)
def test_a_little_money_to_spare_is_given_to_no_program(kind, budget, settings, spare, few_draws):
    amounts = kind(decision={"budget": budget + spare, **settings}).solve(quick=True).tables["allocation"].spend
    assert amounts[amounts > 0].tolist() == [budget]


def test_nor_is_it_in_a_scale_up():
    problem = inside(decide.ScaleUp(decision={"budget": 50_040, "caps": {"naloxone": 50_000}}))
    spend = Planner(problem.values, batch(problem.values), problem.settings, Run()).best(50_040).spend
    assert spend[spend > 0].tolist() == [50_000]


def test_a_crumb_goes_to_the_largest_with_room_unless_it_was_asked_for():
    amounts = np.array([9000, 800, 0.75, 20])
    assert without_crumbs(amounts).tolist() == [9020.75, 800, 0, 0]
    assert without_crumbs(amounts, floors=np.array([0, 0, 0, 20]), caps=9000).tolist() == [9000, 800.75, 0, 20]
    assert without_crumbs(np.array([30.0, 20.0])).tolist() == [30, 20], "they are all the money that there is"
    assert in_whole_units([33.4, 33.3, 33.3]) == [34, 33, 33]
