import csv
import html
import io
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pypdf
import pytest
from support import CASES, SAN_FRANCISCO, solved

import decide
from decide.api import inside
from decide.core import Notice, Run
from decide.reports import report_files

AWKWARD = '<b>=1+1 #set "Doña Ana" [x]'


def squeezed(text):
    return re.sub(r"\s+", "", text)


def pdf_pages(path):
    return [squeezed(page.extract_text()) for page in pypdf.PdfReader(path).pages]


@pytest.mark.parametrize("case", [case for case in CASES if not case.endswith("-draft")])
def test_html_and_pdf_hold_the_same_decision(case, tmp_path):
    decision = solved(case)
    paths = decide.report(decision, tmp_path)
    source, pages = paths["html"].read_text("utf-8"), pdf_pages(paths["pdf"])
    page, everything = squeezed(html.unescape(source)), "".join(pages)
    assert squeezed(decision.recommendation) in pages[0]
    assert squeezed("real programs often deliver less.") in pages[0], "the first page stands alone"
    shown = [cell for t in inside(decision).findings.tables if not t.detail for row in t.written("USD") for cell in row]
    for text in (decision.recommendation, *shown):
        assert squeezed(text) in page
        assert squeezed(text) in everything
    assert source.count('role="img"') >= len(inside(decision).findings.charts)
    assert not re.search(r'(src|href)="(?!#|data:)|@import|url\((?!#)', source), "nothing is fetched"
    ids = re.findall(r' id="([^"]+)"', source)
    assert len(ids) == len(set(ids))


def test_several_decisions_share_one_report(tmp_path):
    decisions = [solved("needle-exchange-baltimore"), solved("prevention-site-san-francisco")]
    paths = decide.report(decisions, tmp_path)
    assert all(squeezed(each.recommendation) in "".join(pdf_pages(paths["pdf"])) for each in decisions)
    assert {"1 thresholds", "2 by_budget"} <= set(openpyxl.load_workbook(paths["xlsx"]).sheetnames)
    assert "/StructTreeRoot" in pypdf.PdfReader(paths["pdf"]).trailer["/Root"]


@pytest.mark.parametrize("name", [AWKWARD, "=1+1", "@SUM(A1) $x$"])
def test_users_text_stays_text(cli, name):
    changes = ("--set", f"place={name}", "--set", f"people={{value = 25000, source = '{name}'}}")
    assert name in cli("solve", SAN_FRANCISCO, *changes, "--out", "out").out
    assert cli("report", SAN_FRANCISCO, *changes, "--out", "out").code == 0
    source = Path("out/report.html").read_text("utf-8")
    assert name in html.unescape(source)
    assert "<b>" not in source
    assert squeezed(name) in pdf_pages("out/report.pdf")[0]
    cells = [cell for sheet in openpyxl.load_workbook("out/tables.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == name} == {"s"}
    with Path("out/parameters.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["source"] == (name if name == AWKWARD else f"'{name}")


def test_a_name_with_no_font_still_gives_a_report(tmp_path):
    paths = decide.report(decide.load(SAN_FRANCISCO).replace(place="서울"), tmp_path)
    assert "Overdosepreventionsites" in pdf_pages(paths["pdf"])[0]


@pytest.mark.parametrize("doubts", [3, 7])
def test_the_first_page_holds_every_doubt_and_the_chart_gives_way(doubts):
    decision = inside(solved("prevention-site-san-francisco"))
    warnings = tuple(
        Notice("provisional", f"Doubt {n}: {'the count may be low, ' * 7}so check it.") for n in range(doubts)
    )
    crowded = replace(decision, findings=replace(decision.findings, warnings=warnings))
    first, *rest = pdf_pages(io.BytesIO(report_files([crowded], "letter", Run())["report.pdf"]))
    assert all(squeezed(words) in first for words in (warnings[-1].message, "outcomes that the inputs allow."))
    assert squeezed("What each budget could achieve") in (first if doubts == 3 else rest[0])
