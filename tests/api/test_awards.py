"""`decide awards`, from a list to the memo, and the workbook that comes back."""

import io
import re
from pathlib import Path

import docx
import openpyxl
import pypdf
import pytest
from rounds import awards_in, random_rows, round_of, saved, warned
from support import CASES, ROOT, solved, write

import decide

pytestmark = pytest.mark.usefixtures("few_draws")
LIST = """Who,What for,Ask,Term,Points,Our file
=SUM(A1),Narcan kits at the bus station,"$60,000.50",2,70,007
<i>Birch</i> #1,A curriculum for the middle school,50000,1,90,x-2
Cedar,Zzz,45000,1,80,
"""
READING = ("--column", "Who=recipient", "--column", "What for=description", "--amounts", "total")
ASKED = ("--money", "120k", "--deaths", "100", "--json")


def squeezed(text):
    return re.sub(r"\s", "", text)


def pdf_pages(content):
    return [squeezed(page.extract_text()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def word_text(content):
    return squeezed("".join(docx.Document(io.BytesIO(content)).element.xpath("//w:t/text()")))


def test_from_a_draft_through_the_workbook_to_a_resolution(cli):
    write("list.csv", LIST)
    draft = cli("awards", "list.csv", *READING, *ASKED)
    assert "resolution" not in draft.json["tables"]
    assert "applications.xlsx" in draft.err
    assert "Draftresolution" not in "".join(pdf_pages(Path("awards/report.pdf").read_bytes()))
    as_written = decide.awards("awards/applications.xlsx", money="120k", deaths=100).to_dict()
    assert as_written["tables"]["applications"] == draft.json["tables"]["applications"], "it confirms nothing by itself"
    for problem in ("awards/problem.toml", "awards/problem.xlsx"):
        assert decide.solve(problem).to_dict()["results"] == draft.json["results"]

    book = openpyxl.load_workbook("awards/applications.xlsx")
    sheet = book["Applications"]
    headings = [cell.value for cell in sheet[1]]
    assert headings == ["Who", "What for", "Activity", "Suggested activity", "Other suggestions", *headings[5:]]
    assert (sheet["A2"].data_type, sheet["A2"].value, sheet["I2"].value) == ("s", "=SUM(A1)", "007")
    assert [cell.value for cell in sheet["D"][1:]] == ["naloxone", "school-curriculum", "not sure"]
    (drop_down,) = sheet.data_validations.dataValidation
    assert (str(drop_down.sqref), drop_down.formula1) == ("C2:C4", "Activities!$A$2:$A$41")
    for cell, activity in zip(sheet["C"][1:], ("naloxone", "school-curriculum", "other"), strict=True):
        cell.value = activity
    book.save("awards/applications.xlsx")
    edited = Path("awards/applications.xlsx").read_bytes()

    final = cli("awards", "awards/applications.xlsx", *READING, *ASKED).json
    voted = [(row["recipient"], row["amount"], row["period"], row["code"]) for row in final["tables"]["resolution"]]
    year = final["tables"]["cash"][0]["year"]
    assert voted == [
        ("<i>Birch</i> #1", 50_000, f"1 year, starting in {year}", "B-G"),
        ("=SUM(A1)", 60_000.5, f"2 years, starting in {year}", "A-A, B-H"),
    ]
    assert Path("awards/applications.xlsx").read_bytes() == edited
    assert "<i>Birch" not in Path("awards/report.html").read_text("utf-8")
    cells = [
        cell for sheet in openpyxl.load_workbook("awards/tables.xlsx") for row in sheet.iter_rows() for cell in row
    ]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=SUM")} == {"s"}
    resolution = pdf_pages(Path("awards/report.pdf").read_bytes())[-1]
    assert all(each in resolution for each in ("Spendingof$110,000.50", "=SUM(A1)", "<i>Birch</i>#1"))

    assert cli("awards", "list.csv", *READING, "--money", "120k").code == 0
    assert Path("awards/applications-edited.xlsx").read_bytes() == edited


def test_page_one_gives_the_count_the_share_modeled_and_the_committees_own_ranking():
    decision = solved("grant-round-knox")
    results = decision.results
    by_ranking = decide.load(CASES["grant-round-knox"]).replace(lives_share=0).solve(quick=True).results
    first = pdf_pages(decide.report_bytes(decision)["report.pdf"])[0]
    for phrase in (
        f"Fund {results['applications_funded']} of 13 applications for ${results['spent']:,.0f}",
        f"speaks for {results['modeled_share']:.0%} of the dollars",
        f"own ranking would fund {by_ranking['applications_funded']}",
        f"mean score of {by_ranking['mean_score']:.3g}",
        'found no effect: "Radio and billboard campaign"',
        "invented",
    ):
        assert squeezed(phrase) in first
    assert decision.tables["resolution"].amount.sum() == results["spent"]


def test_a_long_list_is_never_cut_and_stands_in_rank_order():
    rows = [{**row, "recipient": f"Agency{n}X"} for n, row in enumerate(random_rows(1, 70, modeled=0.1))]
    decision = round_of(rows, money=5e6).solve()
    files = decide.report_bytes(decision)
    table = decision.tables["applications"].sort_values("rank")
    pages = pdf_pages(files["report.pdf"])
    assert len(pages) > 4
    html = squeezed(files["report.html"].decode().partition("<details")[0])
    for text in ("".join(pages), word_text(files["report.docx"]), html):
        every_one, _, resolution = text.rpartition("Draftresolution")
        assert re.findall(r"Agency\d+X", every_one.partition("inrankorder")[2]) == table.recipient.tolist()
        assert re.findall(r"Agency\d+X", resolution) == table.query("funded").recipient.tolist()
        assert every_one.count("Fundingline.") == 1


def test_deaths_come_from_data_and_a_county_with_too_few_still_gets_its_awards(tmp_path):
    rows = saved(random_rows(2, 6))
    knox = decide.awards(rows, money=4e5, data=ROOT / "calibration" / "knox.csv")
    assert knox.place == "Knox County, TN"
    assert knox.results["baseline_deaths"] == pytest.approx(3 * 0.75 * knox.results["forecast_deaths"], rel=1e-3)
    tiny = write(tmp_path / "d.csv", "year,overdose_deaths,population\n2021,0,60\n2022,0,60\n2023,0,60")
    outcome = decide.awards(rows, money=4e5, data=tiny, place="Loving County, TX").to_dict()
    assert "too few deaths" in warned(outcome)["no-deaths"]
    assert "resolution" in outcome["tables"]
    assert awards_in(outcome) == awards_in(decide.awards(rows, money=4e5).to_dict())


def test_a_new_workbook_or_problem_file_is_filled_in_and_decided(cli):
    assert cli("new", "grant-round", "ours.xlsx").code == cli("new", "grant-round", "ours.toml").code == 0
    row = ["Ash", "Kits", "", "naloxone", 60_000, 2]
    book = openpyxl.load_workbook("ours.xlsx")
    for cell, value in zip(book["Applications"][2], row, strict=False):
        cell.value = value
    book.save("ours.xlsx")
    with Path("ours-applications.csv").open("a", encoding="utf-8") as table:
        table.write(",".join(map(str, row)) + "\n")
    for file in ("ours.xlsx", "ours.toml"):
        cli("solve", file).refused("no money")
        assert awards_in(decide.awards(file, money="100k").to_dict()) == {"Kits": 60_000}


def test_two_rounds_are_compared():
    rows = [
        {"name": name, "activity": name, "total": 9e4, "score": x} for name, x in (("naloxone", 60), ("transport", 90))
    ]
    problem = round_of([*rows, {**rows[1], "name": "More rides", "total": 2e4}], money=1e5)
    found = decide.compare({"lives": problem, "scores": problem.replace(lives_share=0)})
    spent = [each.solve(quick=True).results["spent"] for each in (problem, problem.replace(lives_share=0))]
    assert found.tables["scenarios"].spend.tolist() == pytest.approx(spent, abs=5)
    assert "fewer deaths averted" in found.summary


@pytest.mark.parametrize(
    ("arguments", "phrases"),
    [
        ([], ["money is needed", "--money"]),
        (["--money", "lots"], ["money", "not a number"]),
        (["--money", "30k"], ["already promised come to $40,000", "only $30,000"]),
        (["--payments", "10k,90k"], ["year 1", "need $20,000", "only $10,000"]),
        (["--money", "100k", "--set", "set_aside.prevention=70%"], ["$70,000", "$40,000", "$110,000", "only $100,000"]),
        (["--money", "100k", "--set", "set_aside.prevention=20"], ["percentage or dollars"]),
        (["--money", "100k", "--set", "set_aside.preventoin=0.2"], ["Did you mean prevention?"]),
        (["--money", "100k", "--set", "force_in=Kit"], ["Did you mean Kits?"]),
        (["--money", "100k", "--set", "force_in=Ash"], ['could be "Owed" or "Kits"']),
        (["--money", "100k", "--set", "least_score=50"], ["no scores"]),
        (["--money", "100k", "--set", "lives_share=2"], ["lives_share", "above 1"]),
        (["--money", "100k", "--column", "Totl=total"], ["Did you mean Total?"]),
        (["--money", "100k", "--column", "Total=money"], ['cannot hold "money"']),
        (["--money", "100k", "--deaths", "5", "--data", "list.csv"], ["both"]),
    ],
)
def test_bad_input_gets_one_plain_message_and_nothing_is_written(cli, arguments, phrases):
    write("list.csv", "Agency,Project,Total,Years,Must fund\nAsh,Owed,40000,2,yes\nAsh,Kits,10000,1,")
    cli("awards", "list.csv", *arguments).refused(*phrases)
    assert not Path("awards").exists()
