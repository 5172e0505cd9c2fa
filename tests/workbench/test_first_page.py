"""Whatever is given or chosen on the first page leads somewhere."""

import base64
import html
import io
import json
import re

import pypdf
import pytest
from support import CASES, ROOT, solved
from wonder_exports import export

KNOX = (ROOT / "calibration" / "knox.csv").read_bytes()
LIST = (ROOT / "calibration" / "invented-applications.csv").read_bytes()
PROBLEM = (ROOT / "problems" / "needle-exchange-baltimore.toml").read_bytes()
DEATHS_ONE_BY_ONE = "Case number,Name,Date of death,Age,Cause of death\n" + "".join(
    f"{number},Person {number},2023-{1 + number % 12:02}-15,40,Fentanyl toxicity\n" for number in range(40)
)


def posted(served, route, content, **query):
    merged = {}
    for line in served.client.post(route, params=query, content=content).text.splitlines():
        merged |= json.loads(line)
    return merged


def words_in(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


@pytest.mark.parametrize(
    ("content", "sort"),
    [
        (KNOX, "data"),
        (export().encode(), "data"),
        (DEATHS_ONE_BY_ONE.encode(), "data"),
        (LIST, "list"),
        ((ROOT / "calibration" / "example-applications.csv").read_bytes(), "list"),
        (PROBLEM, "inputs"),
        (b'kind = "portfolio\n', "inputs"),
        (b"A,B\nx,1\ny,2\n", "table"),
    ],
    ids=range(8),
)
@pytest.mark.parametrize("name", ["misnamed.toml", "misnamed.csv"])
def test_a_file_is_known_by_its_content(served, content, sort, name):
    assert posted(served, "dropped", content, file=name)["sort"] == sort


def test_an_input_workbook_opens_under_any_name(served):
    download = served.job(served.example("needle-exchange-baltimore"), "download", file="inputs.xlsx")["download"]
    workbook = base64.b64decode(download["content"])
    assert posted(served, "dropped", workbook, file="renamed.csv")["sort"] == "inputs"
    assert posted(served, "open", workbook, file="renamed.csv")["open"] == "renamed"


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7\n\x00\x01", b"\x89PNG\r\n\x1a\n\x00\x00", b"Dear board\nHello\n"])
def test_any_other_file_is_told_what_is_taken(served, content):
    message = posted(served, "dropped", content, file="other.toml")["error"]["message"]
    assert "takes a list of applications or counts of deaths" in message
    assert "TOML" not in message


def test_no_plan_is_made_until_the_data_can_be_read_for_the_place(served):
    before = served.kept()
    content = export().encode()
    misspelled = posted(served, "from/data", content, file="tn.txt", place="Picket County, TN")
    assert "Did you mean Pickett County, TN?" in misspelled["ask"]
    absent = posted(served, "from/data", content, file="tn.txt", place="Pickett County, TN")
    assert "Its population, of all ages" in absent["ask"]
    assert served.kept() == before

    options = json.dumps({"population": "20k"})
    plan = posted(served, "from/data", content, file="tn.txt", place="Pickett, TN", options=options)["open"]
    assert plan == "Pickett County, TN"
    assert "0 to 9" in next(each["show"] for each in list(served.events(plan, "deaths")) if "show" in each)["deaths"]

    # One county's population must not be taken for the next one's.
    served.client.post(served.page_of(plan, "fields"), json={"place": [plan, "Lake County, TN"]})
    assert served.job(plan, "deaths")["lacks_population"]


def test_a_states_file_starts_a_plan_for_its_counties(served):
    plan = posted(served, "from/data", export().encode(), file="tn.txt", place="TN")["open"]
    assert 'kind = "regional"' in served.file_of(plan).read_text()


@pytest.mark.parametrize("case", CASES)
def test_every_example_opens_on_a_result(served, case):
    assert f'data-case="{case}"' in served.client.get("").text
    lead = solved(case).recommendation
    assert re.search(r"\d", lead)
    assert not lead.startswith("No plan")


def test_the_papers_exercise_opens_on_its_result_and_keeps_its_warning(served):
    events = served.events(served.example("prevention-site-published"), "solve")
    shown = next(event["show"] for event in events if "show" in event)
    events.close()
    advice = words_in(shown["advice"])
    assert advice.startswith("In the paper's exercise, deaths are fewest with 61% in site access and 39% in referral,")
    assert "not advice" in advice
    assert "41.5% of the people at risk die" in words_in(shown["cautions"])


def test_the_preview_has_the_pages_and_the_words_of_the_pdf(served):
    plan = served.example("needle-exchange-baltimore")
    served.client.post(served.page_of(plan, "fields"), json={"decision.prepared_by": ["", "<b>Pat</b> Doe"]})
    shown = served.job(plan, "preview")["show"]
    download = served.job(plan, "download", file="report.pdf")["download"]
    pages = pypdf.PdfReader(io.BytesIO(base64.b64decode(download["content"]))).pages
    assert shown["pages"].count("data:image/png") == len(pages)
    assert "&lt;b&gt;Pat&lt;/b&gt; Doe" in shown["memo"]
    assert "What would end needle sharing?" in words_in(shown["memo"])
    assert not re.search("style=|contenteditable|<h1", shown["memo"])
