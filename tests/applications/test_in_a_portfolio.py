"""The same reader under `plan`, where a plain table keeps its own meaning."""

from pathlib import Path

import pytest
from rounds import warned
from support import ROOT, write

import decide


@pytest.fixture
def planned(tmp_path):
    def plan(text, **decision):
        asked = {"applications": write(tmp_path / "list.csv", text), "applications_only": True, "central": True}
        asked |= {"budget": 1e6, "years": 3, "plan_year": 2027, **decision}
        return decide.Portfolio({"deaths": 100}, asked).solve(quick=True).to_dict()

    return plan


def spent(outcome):
    return [row["spent"] for row in outcome["tables"]["cash"]]


@pytest.mark.parametrize(
    ("text", "by_year"),
    [
        ("name,program,amount\nA,Narcan,60000", [60_000] * 3),
        ("name,program,amount,years\nA,Narcan,60000,2", [60_000, 60_000, 0]),
        ("name,program,amount,total,score\nA,Narcan,60000,999,great", [60_000] * 3),
        ("name,program,amount,start,end\nA,Narcan,60000,1/1/2027,6/30/2028", [60_000] * 3),
        ("name,program,annual amount,one-time cost\nA,Narcan,60000,see budget", [60_000] * 3),
        ("name,program,amount,one-time cost\nA,Narcan,60000,25000", [60_000] * 3),
        ("name,program,amount,FY25 award,FY26 award\nA,Narcan,60000,,60000", [60_000] * 3),
        ("name,program,amount,notes\nA,Narcan,60000,\n,,,pending\nTotal,,60000,by Pat\nTotal left,,-5,", [60_000] * 3),
        ("name,program,amount\nA,Buprenorphine started in the ambulance by the crew on scene,60000", [60_000] * 3),
        ("name,program,amount,description\nA,,60000,Narcan", [0] * 3),
        ("name,program,annual amount,one-time cost\nA,Narcan,60000,25000", [85_000, 60_000, 60_000]),
        ("Applicant,Program,Total Request\nA,Narcan,60000", [60_000, 0, 0]),
        ("Agency,Program,Total award,Start,End\nA,Narcan,60000,7/1/2027,6/30/2029", [15_000, 30_000, 15_000]),
        ("Agency,Activity,Total,Years\nA,naloxone 50%; transport 50%,60000,2", [30_000, 30_000, 0]),
    ],
)
def test_a_plain_table_is_yearly_and_others_are_read_as_in_a_round(planned, text, by_year):
    assert spent(planned(text)) == by_year


def test_a_list_of_several_categories_is_not_all_counted_as_the_one_that_saves_most(planned):
    outcome = planned('name,program,amount\nA,"Linkage to care, transportation, naloxone",60000')
    assert outcome["tables"]["applications"][0]["programme"] is None
    assert '"A"' in warned(outcome)["unconfirmed"]


def test_one_dollar_too_many_and_a_tie_are_called_that(planned):
    rows = "name,program,amount,serves\nMail,naloxone,70000,1000\nShelf,naloxone,{},400"
    over = planned(rows.format(30_001), budget=1e5, years=1)["tables"]["applications"][1]
    assert over["reason"] == "It is $1 over the money that is left. At $30,000 it is funded."
    assert planned(rows.format(30_000), budget=1e5, years=1)["results"]["applications_funded"] == 2
    tied = planned("name,program,amount\nA,naloxone,90000\nB,naloxone,90000", budget=1e5)["tables"]["applications"]
    assert [row["chance"] for row in tied] == [None, None]
    assert 'tied with "A"' in tied[1]["reason"]
    assert 'tied with "B"' in tied[0]["reason"]


def test_the_workbook_that_plan_writes_loses_nothing_of_a_list_with_dates(cli, few_draws):
    write("list.csv", "Agency,Program,Total,One-time,Years\nA,Narcan,90000,30000,2")
    asked = ("--payments", "1M,1M", "--applications", "list.csv", "--set", "applications_only=true", "--json")
    first = cli("plan", ROOT / "calibration" / "knox.csv", *asked).json
    assert spent(first) == [60_000, 30_000] == spent(decide.solve(Path("plan/problem.xlsx"), quick=True).to_dict())
