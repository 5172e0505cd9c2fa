"""Where a meeting's charts stand in the memo, and what a list of requests shows on a page."""

import html
import io
import re
from itertools import combinations, pairwise

import docx
import pandas as pd
import pypdf
import pytest
from support import CASES, solved

import decide
from decide.api import inside
from decide.contract import Axis, LineChart, Marker, RankedBars, Request, Series
from decide.core import Run
from decide.reports import chart_figure
from decide.reports._appendix import appendix
from decide.reports._chart_tables import short_table_of_chart
from decide.reports._documents import Documents
from decide.reports._fitting import fullest_that_fits, worth_trying
from decide.reports._memo_forms import memo_for

QUESTIONS = {
    "grant-round-knox": ["awards", "by_year", "by_budget", "trade_off", "sensitivity"],
    "portfolio-knox": ["awards", "by_year", "by_budget", "sensitivity"],
}
LONG_NAME = "Greater Valley Community Coalition for Recovery and Harm Reduction Services: a van for the hill towns, no."


def names_of_charts(blocks):
    return [block["undrawn"].name for block in blocks if block["type"] == "chart"]


def descriptions_in(pdf):
    """The text that stands in for each picture of a tagged PDF."""
    reader = pypdf.PdfReader(io.BytesIO(pdf))
    found = []
    waiting = [reader.root_object["/StructTreeRoot"]]
    while waiting:
        node = waiting.pop().get_object()
        if isinstance(node, list):
            waiting += node
        elif isinstance(node, dict):
            found += [node["/Alt"]] if "/Alt" in node else []
            waiting += [node["/K"]] if "/K" in node else []
    return len(reader.pages), found


def words_by_page(pdf):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]


@pytest.mark.parametrize("case", QUESTIONS)
def test_a_usual_memo_has_every_picture_within_four_pages(case):
    decision = solved(case)
    files = decide.report_bytes(decision)
    pages, in_pdf = descriptions_in(files["report.pdf"])
    _, in_appendix = descriptions_in(files["appendix.pdf"])
    in_word = docx.Document(io.BytesIO(files["report.docx"])).element.xpath("//wp:docPr/@descr")
    web_memo, web_appendix = html.unescape(files["report.html"].decode()).split('<details id="appendix">')

    assert pages == 4
    charts = {chart.name: chart for chart in inside(decision).findings.charts}
    for name in QUESTIONS[case]:
        chart = charts[name]
        assert chart.alt in in_pdf
        assert chart.alt in in_word
        assert f'<table aria-label="The figures in the chart: {chart.title}">' in web_memo
        assert chart.alt not in in_appendix
        assert chart.alt not in web_appendix
    assert "What would change this advice" in web_memo
    assert "What would change this advice" in "".join(words_by_page(files["report.pdf"]))
    assert "had no room for" not in web_memo + web_appendix


@pytest.mark.parametrize("case", QUESTIONS)
def test_charts_move_to_the_appendix_one_at_a_time_and_none_is_lost(case):
    counts = []
    for memo in memo_for(inside(solved(case))).versions():
        _page_one, *in_memo = names_of_charts(memo.blocks())
        in_appendix = [name for name in names_of_charts(appendix(memo)) if name in QUESTIONS[case]]
        assert sorted(in_memo + in_appendix) == sorted(QUESTIONS[case])
        assert names_of_charts(memo.in_a_browser().blocks())[1:] == QUESTIONS[case]
        counts.append(len(in_appendix))
    assert (counts[0], counts[-1]) == (0, len(QUESTIONS[case]))
    assert {later - earlier for earlier, later in pairwise(counts)} == {0, 1}


def test_fourteen_applications_cost_a_memo_no_picture_and_each_reason_stays_with_its_name(few_draws):
    programs = ["naloxone", "syringe services", "recovery housing", "MOUD in jail"]
    names = [f"{LONG_NAME} {number}." for number in range(14)]
    rows = [{"name": name, "program": programs[number % 4], "amount": 90_000} for number, name in enumerate(names)]
    problem = decide.load(CASES["portfolio-knox"]).replace(applications=pd.DataFrame(rows), payments=[400_000] * 2)
    decision = decide.solve(problem, workers=1)
    pdf = decide.report_bytes(decision)["report.pdf"]

    _, in_pdf = descriptions_in(pdf)
    charts = {chart.name: chart for chart in inside(decision).findings.charts}
    assert all(charts[name].alt in in_pdf for name in QUESTIONS["portfolio-knox"])

    (verdicts,) = (table for table in inside(decision).findings.money_tables if table.name == "verdicts")
    pages = words_by_page(pdf)[1:]
    for name, *_, reason, _evidence in verdicts.rows:
        assert any(reason in page.partition(name)[2] for page in pages)


def test_a_short_list_may_move_charts_and_a_longer_one_may_not():
    versions = memo_for(inside(solved("grant-round-knox"))).versions()
    for applications, fewest_charts in ((3, 1), (14, 6), (200, 6)):
        briefest = worth_trying(versions, applications=applications)[-1]
        assert len(names_of_charts(briefest.blocks())) == fewest_charts
        assert any(block.get("text") == "What would change this advice" for block in briefest.blocks())


def test_the_briefest_memo_saves_the_page_of_its_resolution():
    decision = inside(solved("portfolio-knox"))
    documents = Documents([decision], "letter", Run())
    briefest = documents.document("Memo", [list(memo_for(decision).versions()[-1].blocks())])
    (page,) = (page for page in words_by_page(documents.pdf(briefest)) if "Draft resolution" in page)
    assert "What to measure" in page


@pytest.mark.parametrize("first_to_fit", range(9))
def test_no_more_is_moved_than_is_needed_and_nothing_if_that_would_not_do(first_to_fit):
    chosen = fullest_that_fits(range(8), lambda version: 4 if version >= first_to_fit else 5)
    assert chosen == (first_to_fit if first_to_fit < 8 else 0)


def ranking(count, *, also_funded=()):
    """The first half get the $1,000 that each asks for."""
    requests = []
    for place in range(count):
        award = 1000 * (place < count // 2 or place in also_funded)
        requests.append(Request(f"{LONG_NAME} {place + 1}", 1000, award, "", "w" * 20 + " " + "w" * 24, "Why."))
    return RankedBars("Title", "Alt", tuple(requests), count // 2, name="awards")


def words_drawn(chart):
    """Return the chart's words, having checked that none covers another or leaves the figure."""
    figure = chart_figure(chart, "USD")
    figure.draw_without_rendering()
    texts = figure.axes[0].texts
    boxes = [text.get_window_extent().padded(-2) for text in texts]
    assert all(figure.bbox.count_contains(box.corners()) == 4 for box in boxes)
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    return "\n".join(text.get_text() for text in texts)


@pytest.mark.parametrize("count", [3, 14])
def test_long_names_that_differ_only_at_the_end_are_told_apart(count):
    numbers = re.findall(r"no\. (\d+)", words_drawn(ranking(count)))
    assert numbers == [str(number) for number in range(1, count + 1)]


def test_a_request_that_is_not_met_has_its_amount_written():
    lines = words_drawn(ranking(2)).splitlines()
    assert [line for line in lines if line.startswith("$")] == ["$1,000", "$0 of $1,000"]


def test_a_long_list_names_those_near_the_line_and_those_that_changed_and_counts_the_rest():
    words = words_drawn(ranking(200, also_funded=[179]).against(ranking(200), "the pinned plan"))
    assert re.findall(r"no\. (\d+)", words) == [*map(str, range(97, 105)), "180"]
    assert "1 to 96: 96 awards, $96,000 in all" in words
    assert "181 to 200: no awards" in words
    assert words.count("Enters") == 1


def test_the_label_of_a_marked_plan_hides_no_other_plan():
    plans = Series("Plans", [76, 83, 84], [2.8, 2.0, 1.8], "points")
    markers = (Marker(x=84, y=1.8, label="Scores alone"),)
    figure = chart_figure(
        LineChart("Title", "Alt", Axis("Score"), Axis("Deaths"), (plans,), markers=markers, name="a"), "USD"
    )
    figure.draw_without_rendering()
    (axes,) = figure.axes
    (label,) = axes.texts
    assert not label.get_window_extent().padded(3).contains(*axes.transData.transform((83, 2.0)))


def test_a_long_line_has_a_short_table_with_both_of_its_ends():
    line = Series("Deaths", range(500), range(500))
    table = short_table_of_chart(LineChart("Title", "Alt", Axis("Month"), Axis("Deaths"), (line,), name="line"))
    assert len(table.rows) <= 12
    assert (table.rows[0][1], table.rows[-1][1]) == (0, 499)
