import csv
import html
import io
import re
import runpy
from dataclasses import replace
from pathlib import Path
from unittest import mock

import docx
import openpyxl
import pandas as pd
import pypdf
import pytest
import typst
from docx.oxml.ns import qn
from PIL import Image
from support import CASES, ROOT, SAN_FRANCISCO, solved, write

import decide
from decide.api import inside
from decide.contract import Axis, BarChart
from decide.core import Notice, Run
from decide.reports import _fonts, _render, report_files
from decide.reports._figures import svg
from decide.reports._memo_forms import memo_for
from decide.reports._tables import readable

AWKWARD = '<b>=1+1 #set "Doña Ana" [x]'


def squeezed(text):
    """Text without its spaces, since each form breaks its lines in other places."""
    return re.sub(r"\s+", "", text)


def pdf_pages(path):
    return [squeezed(page.extract_text()) for page in pypdf.PdfReader(path).pages]


def pdf_text(path):
    return "".join(pdf_pages(path))


def word_text(path):
    runs = docx.Document(path).element.body.iter(qn("w:t"))
    return squeezed("".join(run.text or "" for run in runs))


def words_of(block):
    """A block's paragraph, the cells of its table, or the entries of its list."""
    yield block.get("text", "")
    for row in block.get("rows", ()):
        yield from row
    yield from (entry for entry in block.get("entries", ()) if isinstance(entry, str))


def cells_of_the_tables(decision):
    for table in decision.findings.tables:
        if not table.detail and table.name != "resolution":
            for row in readable(table, decision.problem).written("USD"):
                yield from row


def assert_plain_american_words(decision, paths):
    memo = " ".join(page.extract_text() for page in pypdf.PdfReader(paths["pdf"]).pages)
    memo = memo.replace("p_fatal = ", "")  # One of the paper's terms, which its own sentence explains.
    assert not re.search(r"[a-z]_[a-z]|to be assigned|Pennsylvania", memo)
    before_the_papers_terms, *_ = memo.partition("In the terms of the published model")
    assert not re.search(r"\bR0\b", before_the_papers_terms)

    source = paths["html"].read_text("utf-8")
    everything = re.sub(r"<style.*?</style>|<script.*?</script>|<[^>]*>", " ", source, flags=re.S)
    jargon_or_british = r"(?i)sobol|p2_star|eigenvalue|programme|modell[ei]|centre|colour|behaviour|per cent\b"
    assert not re.search(jargon_or_british, everything)
    if decision.kind == "budget-split":
        assert not re.search(r"\bstates?\b", everything)


def assert_page_is_self_contained(source):
    assert not re.search(r'(src|href)="(?!#|data:)|@import|url\((?!#)', source), "nothing is fetched"
    ids = re.findall(r' id="([^"]+)"', source)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'<a href="#([^"]+)"', source)) <= set(ids)


@pytest.mark.parametrize("case", [case for case in CASES if not case.endswith("-draft")])
def test_every_form_holds_the_same_memo_in_plain_words(case, tmp_path):
    decision = solved(case)
    paths = decide.report(decision, tmp_path)

    pages = pdf_pages(paths["pdf"])
    assert len(pages) <= 4
    assert squeezed(decision.recommendation) in pages[0]
    assert squeezed("real programs often deliver less.") in pages[0], "the first page stands alone"
    assert ("Draftresolution" in pages[-1]) == ("resolution" in decision.tables)
    assert "References" in pages[-1]

    source = paths["html"].read_text("utf-8")
    web_page = squeezed(html.unescape(source))
    memo = "".join(pages)
    word = word_text(paths["docx"])
    for block in memo_for(inside(decision)).versions()[-1].blocks():
        for text in words_of(block):
            if "appendix has" not in text:  # That depends on how much room the memo had.
                assert all(squeezed(text) in form for form in (web_page, memo, word)), text

    appendix = pdf_text(paths["appendix"])
    for cell in map(squeezed, cells_of_the_tables(inside(decision))):
        assert cell in web_page
        assert cell in appendix or (decision.kind == "grant-round" and cell in memo)

    for_reports = [chart for chart in inside(decision).findings.charts if not chart.detail]
    assert source.count('role="img"') >= len(for_reports)
    assert_plain_american_words(decision, paths)
    assert_page_is_self_contained(source)


def test_the_same_inputs_and_date_give_the_same_files_with_the_names_and_the_logo(tmp_path):
    Image.new("RGB", (300, 100), "navy").save(tmp_path / "logo.jpg")
    memo = {
        "prepared_by": "Pat Doe",
        "prepared_for": "the Board of Health",
        "date": "3/15/2027",
        "logo": tmp_path / "logo.jpg",
    }
    decision = decide.load(SAN_FRANCISCO).replace(**memo).solve()
    assert decision.provenance == solved(SAN_FRANCISCO.stem).provenance
    files = decide.report_bytes(decision)
    with mock.patch("time.time", return_value=2e9):
        assert decide.report_bytes(decision) == files
    word = docx.Document(io.BytesIO(files["report.docx"]))
    first = pypdf.PdfReader(io.BytesIO(files["report.pdf"])).pages[0]
    for text in (
        squeezed(first.extract_text()),
        word_text(io.BytesIO(files["report.docx"])),
        squeezed(files["report.html"].decode()),
    ):
        assert all(squeezed(each) in text for each in ("Pat Doe", "the Board of Health", "March 15, 2027"))
    assert len(first.images) == 1
    assert b'alt="Logo"' in files["report.html"]
    assert {"Title", "Heading 1", "Caption", "List Bullet", "List Number"} <= {
        each.style.name for each in word.paragraphs
    }
    assert [len(each._inline.docPr.get("descr")) > 3 for each in word.inline_shapes] == [True, True]
    assert all(each._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader") for each in word.tables[1:])
    with pytest.raises(decide.InputError, match="not a PNG or JPEG"):
        decide.report_bytes(decision.problem.replace(logo=SAN_FRANCISCO))


@pytest.mark.usefixtures("few_draws")
@pytest.mark.parametrize("years", [5, 18])
def test_a_memo_runs_on_to_list_every_application_and_every_award(tmp_path, years):
    programs = [each.name for each in inside(decide.Portfolio()).programs()][:10]
    rows = (
        f"Application {n} of the county's coalition for recovery,{programs[n % 10]},{9000 + n},{n < 40}"
        for n in range(50)
    )
    table = write(tmp_path / "a.csv", "\n".join(["name,program,amount,must_fund", *rows]))
    decision = decide.Portfolio(
        decision={"budget": 2e6, "years": years, "applications": table, "central": True}
    ).solve()
    files = decide.report_bytes(decision)
    pages = pdf_pages(io.BytesIO(files["report.pdf"]))
    appendix = pdf_text(io.BytesIO(files["appendix.pdf"]))
    memo, _, resolution = "".join(pages).partition("Draftresolution")
    funded = decision.tables["applications"].funded
    assert len(pages) > 4
    assert all(f"Application{n}of" in memo for n in range(50))
    assert [f"Application{n}of" in resolution for n in range(50)] == funded.tolist()
    assert f"${decision.tables['resolution'].total.sum():,}" in resolution
    assert all(f"Application{n}of" in appendix for n in range(50))


def test_the_trend_runs_from_the_recorded_deaths_into_the_plan(few_draws):
    decision = decide.plan(ROOT / "calibration" / "knox.csv", budget=1e6, years=3, changes={"plan_year": 2027})
    recorded, without, within = inside(decision).findings.charts[0].series
    counts = decide.read_data(ROOT / "calibration" / "knox.csv").observations
    assert (recorded.x, recorded.y) == (counts.start.dt.year.tolist(), pytest.approx(0.75 * counts.value))
    assert (without.x, sum(without.y)) == ([2027, 2028, 2029], pytest.approx(decision.results["baseline_deaths"]))
    assert sum(without.y) - sum(within.y) == pytest.approx(decision.results["deaths_averted"])


def test_every_program_has_a_code():
    for kind in (
        decide.Portfolio,
        decide.ScaleUp,
        decide.PreventionSite,
        decide.NeedleExchange,
        decide.StrategyMix,
        decide.BudgetSplit,
    ):
        assert all(re.fullmatch("(A-[A-I], )?B-[A-L]", each.codes) for each in inside(kind()).programs())
    vote = solved("portfolio-knox").tables["resolution"]
    assert (vote.code[0], vote.settlement_code[0]) == ("F", "A-F, B-D")


def test_the_tables_open_on_an_overview_and_keep_the_names_that_programs_read(tmp_path):
    decision = solved("portfolio-knox")
    book = openpyxl.load_workbook(path := decide.report(decision, tmp_path)["xlsx"])
    shown = {cell for row in book.active.iter_rows(values_only=True) for cell in row}
    assert {decision.recommendation, "Settlement code", "Evidence for the program"} <= shown
    assert book.sheetnames[:2] == ["summary", "results"]
    assert list(pd.read_excel(path, "allocation", engine="openpyxl").columns) == list(
        decision.tables["allocation"].columns
    )
    assert (book["allocation"]["A1"].value, book["allocation"]["A1"].number_format) == ("programme", '0;0;0;"Program"')


def test_the_font_has_every_letter_that_it_is_trusted_to_have():
    assert _fonts._letters() >= _fonts._USUAL_LETTERS


@pytest.mark.parametrize("has_no_fonts", [True, False])
def test_a_chinese_character_leaves_the_rest_of_a_charts_label(has_no_fonts):
    drawing = svg(BarChart("Title", "Alt", Axis("Axis"), ["Hope 希望 clinic"], [1], name="bars"), "USD", "key")
    options = _render._options(_render._CHART, drawing) | {"ignore_system_fonts": has_no_fonts}
    assert re.search("Hope.*clinic", pdf_pages(io.BytesIO(typst.compile(**options)))[0])


def words_and_figures(source):
    """The text of a memo's web page with # for each number, and those numbers. The appendix is left out."""
    memo, _, _appendix = source.partition("<details")
    text = " ".join(re.sub(r"<svg.*?</svg>|<[^>]*>", " ", memo, flags=re.S).split())
    number = re.compile(r"\d[\d,]*\.?\d*")
    figures = [float(figure.replace(",", "")) for figure in number.findall(text)]
    return number.sub("#", text), figures


def letters_of(text):
    return sorted(re.sub(r"[\d,.]+", "", text))


def test_the_sample_is_what_the_code_makes():
    """If this fails, run `python run.py sample`. Solvers may stop at slightly other figures on another machine."""
    folder = ROOT / "reports"
    sample = runpy.run_path(str(folder / "rebuild.py"))["sample"]
    made = decide.report_bytes(sample())

    words, figures = words_and_figures(made["report.html"].decode())
    kept_words, kept_figures = words_and_figures((folder / "sample.html").read_text("utf-8"))
    assert kept_words == words
    assert kept_figures == pytest.approx(figures, rel=0.05)
    for form, text_of in (("pdf", pdf_text), ("docx", word_text)):
        kept = text_of(folder / f"sample.{form}")
        now = text_of(io.BytesIO(made[f"report.{form}"]))
        assert letters_of(kept) == letters_of(now)


def test_several_decisions_share_one_report(tmp_path):
    decisions = [solved("needle-exchange-baltimore"), solved("prevention-site-san-francisco")]
    paths = decide.report(decisions, tmp_path)
    assert all(squeezed(each.recommendation) in pdf_text(paths["pdf"]) for each in decisions)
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
    assert squeezed(name) in word_text("out/report.docx")
    cells = [cell for sheet in openpyxl.load_workbook("out/tables.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == name} == {"s"}
    with Path("out/parameters.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["source"] == (name if name == AWKWARD else f"'{name}")


def test_a_name_with_no_font_still_gives_a_report(tmp_path):
    paths = decide.report(decide.load(SAN_FRANCISCO).replace(place="서울"), tmp_path)
    assert "Overdosepreventionsites" in pdf_pages(paths["pdf"])[0]


@pytest.mark.parametrize("doubts", [3, 12])
def test_the_first_page_holds_every_doubt_and_the_chart_gives_way(doubts):
    decision = inside(solved("prevention-site-san-francisco"))
    warnings = tuple(
        Notice("unusual-count", f"Doubt {n}: {'the count may be low, ' * 7}so check it.") for n in range(doubts)
    )
    crowded = replace(decision, findings=replace(decision.findings, warnings=warnings))
    first, *rest = pdf_pages(io.BytesIO(report_files([crowded], "letter", Run())["report.pdf"]))
    assert all(squeezed(words) in first for words in (warnings[-1].message, "outcomes that the inputs allow."))
    assert squeezed("What each budget could achieve") in (first if doubts == 3 else rest[0])
