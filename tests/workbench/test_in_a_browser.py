"""The workbench in a real browser. Each test also fails on an error in the console, or a request to any other server."""

import csv
import io
import tomllib
from pathlib import Path
from urllib.parse import urlsplit

import docx
import psutil
import pypdf
import pytest
from served import Served
from support import ROOT, write
from wonder_exports import export

import decide
from decide.core import say

expect = pytest.importorskip("playwright.sync_api").expect
Axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe

KNOX = ROOT / "calibration" / "knox.csv"
APPLICATIONS = ROOT / "calibration" / "example-applications.csv"
PATIENCE = 180_000  # The first solve on a new machine compiles its loops.
expect.set_options(timeout=PATIENCE)


@pytest.fixture
def tabs(browser):
    """A function that opens an address in a new tab. Afterward, the tabs' errors and requests are checked."""
    faults = []
    requests = []
    context = browser.new_context()
    context.set_default_timeout(PATIENCE)
    context.on("console", lambda message: faults.append(message.text))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("request", lambda request: requests.append(request.url))

    def opened(address):
        page = context.new_page()
        page.goto(address)
        return ready(page)

    opened.faults = faults
    yield opened
    context.close()
    assert faults == []
    addresses = [urlsplit(url) for url in requests if not url.startswith(("blob:", "data:"))]
    assert {address.hostname for address in addresses} == {"127.0.0.1"}
    assert len({address.port for address in addresses}) == 1


def ready(page):
    page.wait_for_selector("body[data-ready]")
    return page


def is_accessible(page):
    """Check that the page fits a phone and a laptop, and has no serious fault, with everything unfolded."""
    expect(page.locator("#working")).to_be_hidden()
    folded = page.locator("details:not([open])").element_handles()
    for each in folded:
        each.evaluate("x => x.open = true")
    for width in (360, 1280):
        page.set_viewport_size({"width": width, "height": 720})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == []
    for each in folded:
        each.evaluate("x => x.open = false")


def reach(page, selector):
    """Move to an element by the Tab key alone, and return the keyboard."""
    expect(page.locator(selector).first).to_be_visible()
    for _ in range(200):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return page.keyboard
        page.keyboard.press("Tab")
    pytest.fail(f"{selector} cannot be reached by keyboard")


def follow(page, selector):
    """Press a link or a button by keyboard, and wait for the next page."""
    with page.expect_navigation():
        reach(page, selector).press("Enter")
    ready(page)


def choose(page, selector, file):
    """Give a file by keyboard, and wait for the next page."""
    with page.expect_navigation(), page.expect_file_chooser() as chooser:
        reach(page, selector).press("Space")
        chooser.value.set_files(file)
    ready(page)


def solved(page):
    expect(page.locator("#meeting")).to_have_attribute("data-state", "solved")


def saved(served, plan):
    return tomllib.loads(served.file_of(plan).read_text("utf-8"))


def pages_of(pdf):
    return [page.extract_text() for page in pypdf.PdfReader(pdf).pages]


def test_from_an_upload_to_the_commands_own_memo_by_keyboard_alone(served, tabs, cli):
    page = tabs(served.address)
    is_accessible(page)
    reach(page, "#place").type("Knox County, TN")
    follow(page, "#start button")
    choose(page, "#data-file", KNOX)
    expect(page.locator("#as-read")).to_contain_text("430 (provisional)")
    is_accessible(page)

    follow(page, ".onward a")
    reach(page, "[name=coming]").press("ArrowRight")
    reach(page, "[name='decision.payments']").type("2.4M\n1,300,000\n1.3M\n1M\n1M")
    reach(page, "[name='parameters.kits_per_year.value']").type("4000")
    page.keyboard.press("Tab")
    expect(page.locator("#deciding")).not_to_contain_text("Working out")
    is_accessible(page)

    follow(page, ".onward a")
    choose(page, "#applications-file", APPLICATIONS)
    reach(page, "[name='decision.applications_only']").press("Space")
    is_accessible(page)

    follow(page, ".onward a")
    solved(page)
    is_accessible(page)
    advice = page.locator(".lead").inner_text()
    expect(page.get_by_role("table", name="The order in which programs enter")).to_be_visible()
    follow(page, ".onward a")
    is_accessible(page)
    files = {}
    for name in ("report.pdf", "report.docx", "tables.xlsx"):
        with page.expect_download() as started:
            reach(page, f"[data-download='{name}']").press("Enter")
        files[name] = Path(started.value.path()).read_bytes()

    money = ("--payments", "2.4M,1.3M,1.3M,1M,1M", "--kits", 4000, "--set", "applications_only=true")
    assert cli("plan", KNOX, *money, "--applications", APPLICATIONS, "--json").json["recommendation"] == advice
    ours = pages_of(io.BytesIO(files["report.pdf"]))
    theirs = pages_of("plan/report.pdf")
    assert ours == [each.replace(APPLICATIONS.name, "Knox County, TN applications.csv") for each in theirs]
    assert advice in [each.text for each in docx.Document(io.BytesIO(files["report.docx"])).paragraphs]
    assert cli("report", served.folder / "Knox County, TN.toml", "--out", "board").code == 0
    assert files == {name: Path("board", name).read_bytes() for name in files}


def test_a_scenario_forces_an_application_shows_a_conflict_in_view_and_is_compared(served, tabs):
    plan = served.example()
    page = tabs(served.page_of(plan, "share"))
    page.fill("#new-name", "In the meeting")
    follow(page, "#copying button")
    solved(page)
    before = decide.solve(served.folder / "In the meeting.toml", quick=True)
    change = page.locator("#change")
    page.get_by_label("Your choice for Vending machines").select_option("out")
    expect(change).to_contain_text("No longer funded: Vending machines")
    after = decide.solve(served.folder / "In the meeting.toml", quick=True)
    lives_lost = before.results["deaths_averted"] - after.results["deaths_averted"]
    assert f"about {say.about(lives_lost)} fewer deaths" in change.inner_text()
    assert page.locator(".lead").inner_text() == after.recommendation

    assert page.locator("#amount, #slider").count() == 0

    page.get_by_role("button", name="Undo my changes").click()
    expect(page.locator(".lead")).to_have_text(before.recommendation)
    for name in ("Jail", "Syringe", "Response", "Recovery", "Vending", "Mobile", "School"):
        choice = page.get_by_label(f"Your choice for {name}")
        choice.scroll_into_view_if_needed()
        choice.select_option("in")
    expect(page.locator("#solving")).to_contain_text("runs short")
    expect(page.locator("#solving")).to_be_in_viewport(ratio=1)
    expect(page.locator("#solving a")).to_have_text(['"Money and local figures"', '"Applications and programs"'])
    expect(change).to_contain_text("from before your last change")
    assert saved(served, "In the meeting")["decision"]["payments"] == saved(served, plan)["decision"]["payments"]
    page.get_by_role("button", name="Undo my changes").click()
    expect(page.locator("#solving")).not_to_contain_text("runs short")
    expect(page.locator(".lead")).to_have_text(before.recommendation)
    follow(page, "[data-step=money]")
    page.fill("[name='decision.payments']", "1.2M\n650k\n650k\n500k\n500k")
    follow(page, "[data-step=share]")

    page.get_by_label(f"Compare {plan}", exact=True).check()
    follow(page, "#scenarios > button")
    expect(page.get_by_role("table", name="The inputs that differ")).to_contain_text("$1,200,000; $650,000")
    is_accessible(page)
    with page.expect_download() as started:
        page.get_by_role("button", name="In Word").click()
    assert started.value.suggested_filename == "comparison.docx"


def test_canceling_stops_the_work_and_it_can_be_done_again(served, tabs):
    plan = served.start("Elm County, AL")
    page = tabs(served.page_of(plan, "place"))
    served.cdc.script.append(lambda _: (None, b"", {}))  # CDC does not answer.
    page.get_by_role("button", name="Fetch").click()
    while served.cdc.script:
        page.wait_for_timeout(10)
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#working")).to_be_hidden()
    assert served.job(plan, "solve", tab="other")["end"] == "finished"
    assert not list(served.folder.glob("uploads/cdc-elm*"))
    page.get_by_role("button", name="Fetch").click()
    expect(page.locator("#as-read")).to_contain_text("Elm, AL, by year")
    expect(page.locator("[data-part=deaths] tr").last).to_contain_text("2024-07-01 to 2025-06-30126")

    worker = served.worker()
    worker.suspend()  # So that the solve surely lasts until it is canceled.
    try:
        follow(page, "[data-step=plan]")
        page.get_by_role("button", name="Cancel").click()
    finally:
        worker.resume()
    expect(page.locator("#change")).to_have_text("Canceled.")
    page.get_by_role("button", name="Solve again").click()
    solved(page)


def test_a_bad_file_is_explained_and_an_ambiguous_one_is_settled_in_a_preview(served, tabs, tmp_path):
    page = tabs(served.page_of(served.start("Fir County"), "place"))
    before = served.kept()
    question = page.locator("#question")
    (tmp_path / "scan.pdf").write_bytes(b"%PDF-1.7 and so on")
    page.set_input_files("#data-file", tmp_path / "scan.pdf")
    expect(question.get_by_role("alert")).to_contain_text("scan.pdf: this is a PDF")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(200_000_001)
    page.set_input_files("#data-file", tmp_path / "huge.csv")
    expect(page.locator("#giving")).to_contain_text("limit of 200 MB")
    page.set_input_files(
        "#data-file", write(tmp_path / "ours.csv", "When,Alpha,Beta\n2021,300,51\n2022,310,72\n2023,280,93\n")
    )
    page.get_by_label("What the column When holds").select_option("year")
    page.get_by_label("What the column Beta holds").select_option("opioid_deaths")
    is_accessible(page)
    assert served.kept() == before
    follow(page, "[data-again]")
    expect(page.get_by_role("table", name="Fir County, by year").locator("td.n")).to_have_text(["51", "72", "93"])

    page.get_by_role("button", name="Choose how to read").click()
    page.get_by_label("What the column Beta holds").select_option("ignore")
    page.get_by_label("What the column Alpha holds").select_option("overdose_deaths")
    follow(page, "[data-again]")
    expect(page.get_by_role("table", name="Fir County, by year").locator("td.n")).to_have_text(["300", "310", "280"])


def test_an_error_stands_beside_its_field_and_two_tabs_overwrite_nothing(served, tabs):
    plan = served.start("Two tabs")
    one, other = (tabs(served.page_of(plan, "money")) for _ in range(2))
    share = one.locator("[data-input=funder_share]")
    share.locator(".figure").fill("30")
    share.locator(".figure").press("Tab")
    for _ in range(2):
        expect(share.get_by_role("alert")).to_contain_text("30 is above 1")
        expect(share.locator(".figure")).to_have_attribute("aria-invalid", "true")
        one.reload()
    ready(one)

    for page, field, text in (
        (one, "New money a year", "1M"),
        (other, "Money in hand", "5k"),
        (other, "New money a year", "2M"),
    ):
        page.get_by_label(field).fill(text)
        page.get_by_label(field).press("Tab")
        expect(page.locator("#saved")).not_to_have_text("Saving")
    expect(other.locator("#money")).to_contain_text('changed elsewhere, to "1,000,000"')
    assert {"budget": 1e6, "balance": 5000}.items() <= saved(served, plan)["decision"].items()
    other.get_by_role("button", name="Replace it with mine").click()
    expect(one.locator("#notices")).to_contain_text("changed in another tab")
    assert saved(served, plan)["decision"]["budget"] == 2e6
    follow(one, "[data-step=programs]")
    expect(one.locator("#notices")).to_contain_text("could not be saved")


def test_users_text_stays_text(served, tabs):
    markup = "<img src=x onerror=alert(1)>\"'</script>{{7*7}}"
    plan = served.start(markup)
    table = f'year,opioid deaths,"{markup[:28]}"\n2023,40,1\n2024,44,2\n'
    assert served.job(plan, "data", table.encode(), file=markup)["kept"]
    page = tabs(served.page_of(plan, "programs"))
    page.get_by_role("button", name="Add an application").click()
    for text in (markup, "Naloxone", "lots"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    expect(page.get_by_label("Amount a year, row 1")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Amount a year, row 1").fill("50k")
    page.get_by_text("Add a program of your own").click()
    for field, text in (("label", markup), ("cost", "900"), ("kits", "2")):
        page.fill(f"#new-{field}", text)
    follow(page, "#new-program button")
    for step in ("place", "money", "programs", "share", "plan"):
        page.goto(served.page_of(plan, step))
        expect(ready(page).locator("#working")).to_be_hidden()
        assert page.locator("img[src=x]").count() == 0
    solved(page)
    assert page.locator("h1").inner_text() == page.locator(".verdicts strong").inner_text() == markup
    assert page.locator(".verdict").inner_text() == "Funded"


def test_a_killed_server_loses_nothing_and_its_old_key_is_refused(tabs, tmp_path):
    with Served(tmp_path) as first:
        plan = first.start("Elm County")
        page = tabs(first.page_of(plan, "share"))
        page.get_by_label("Prepared by").fill("Pat Doe")
        page.keyboard.press("Tab")
        expect(page.locator("#saved")).to_have_text("Saved")
        worker = first.worker()
    page.get_by_label("Prepared for").fill("the Board")
    page.keyboard.press("Tab")
    expect(page.locator("#saved")).to_have_text("Not all saved")
    expect(page.get_by_role("alert").filter(has_text="not answering")).to_be_visible()
    page.get_by_label("Keep this one").fill("Not a field of the plan")
    while worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE:
        page.wait_for_timeout(20)
    with Served(tmp_path, first.port) as second:
        expect(page.locator("#saved")).to_have_text("Saved")
        expect(page.get_by_text("not answering")).to_have_count(0)
        expect(page.get_by_label("Keep this one")).to_have_value("Not a field of the plan")
        assert page.url == second.page_of(plan, "share")
        settings = saved(second, plan)["decision"]
        assert settings["prepared_by"] == "Pat Doe"
        assert settings["prepared_for"] == "the Board"
        page.get_by_role("link", name="Place and deaths").first.click()
        page.wait_for_url(second.page_of(plan, "place"))
        assert page.goto(first.address).status == 403
        page.close()
    tabs.faults[:] = [each for each in tabs.faults if "Failed to load resource" not in each]


def test_a_held_key_ends_on_a_solved_trial_which_is_saved_only_when_it_is_kept(served, tabs):
    plan = served.example("prevention-site-san-francisco")
    path = served.file_of(plan)
    page = tabs(served.page_of(plan, "plan"))
    solved(page)
    before = path.read_bytes()
    advice = page.locator(".lead").inner_text()
    problem = decide.load(path)
    page.get_by_label("Move the budget").focus()
    for _ in range(20):
        page.keyboard.down("ArrowRight")
    page.keyboard.up("ArrowRight")
    doubled = problem.replace(budget=2 * saved(served, plan)["decision"]["budget"])
    expect(page.locator(".lead")).to_have_text(decide.solve(doubled, quick=True).recommendation)
    solved(page)
    expect(page.locator("#trial")).to_contain_text("The saved plan and its memo still have")
    page.get_by_role("button", name="Go back").click()
    expect(page.locator(".lead")).to_have_text(advice)
    assert path.read_bytes() == before

    page.fill("#amount", "1,050,001")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Keep this").click()
    expect(page.locator("#trial")).to_be_hidden()
    assert saved(served, plan)["decision"]["budget"] == 1_050_001


def test_uneven_payments_are_tried_in_proportion_and_stay_as_they_were(served, tabs):
    plan = served.start("Ohio")
    served.client.post(served.page_of(plan, "fields"), json={"decision.payments": ["", "3M\n1M"]})
    page = tabs(served.page_of(plan, "plan"))
    page.fill("#amount", "1,000,001")
    page.keyboard.press("Enter")
    expect(page.locator("#trial")).to_contain_text("trying 1,500,001; 500,001.")
    assert saved(served, plan)["decision"]["payments"] == [3e6, 1e6]


def test_an_edit_elsewhere_is_not_credited_to_a_click(served, tabs):
    plan = served.example()
    page = tabs(served.page_of(plan, "plan"))
    solved(page)
    table = served.folder / f"{plan} applications.csv"
    write(table, table.read_text("utf-8").replace("450,000", "455,000"))
    page.get_by_label("Your choice for Vending machines").select_option("out")
    expect(page.locator(".verdicts")).to_contain_text("$455,000")
    solved(page)
    expect(page.get_by_text("also changed")).to_be_in_viewport()
    expect(page.get_by_label("Your choice for Vending machines")).to_have_value("out")
    expect(page.locator("#change")).to_be_empty()


def test_trying_uneven_payments_loses_no_years(served, tabs):
    plan = served.start("Oak County")
    page = tabs(served.page_of(plan, "money"))

    def money_after(field, text=None):
        control = page.get_by_label(field).first
        if text is None:
            control.check()
        else:
            control.fill(text)
        control.blur()
        expect(page.locator("#saved")).to_have_text("Saved")
        return {name: x for name, x in saved(served, plan)["decision"].items() if name != "plan_year"}

    money_after("New money a year", "1M")
    level = money_after("Years to plan for", "10")
    assert money_after("Uneven payments") == level == {"budget": 1e6, "years": 10}
    expect(page.locator("#meanwhile")).to_be_visible()
    page.fill("[name='decision.payments']", "2M\n1M")
    assert money_after("First year of the plan", "2030") == {"payments": [2e6, 1e6]}
    assert money_after("The same every year") == level
    assert money_after("Uneven payments") == {"payments": [2e6, 1e6]}

    money_after("The same every year")
    expect(page.locator("#notice-undo")).to_contain_text("dropped your uneven payments ($2,000,000; $1,000,000)")
    follow(page, "#notice-undo button:first-of-type")
    expect(page.locator("[name='decision.payments']")).to_have_value("2,000,000\n1,000,000")

    assert money_after("The same every year")["budget"] == 1e6
    page.reload()
    ready(page)
    assert money_after("Uneven payments") == {"payments": [2e6, 1e6]}, "a reload loses neither way"


def test_the_scenario_that_is_checked_first_is_the_baseline(served, tabs):
    plans = [served.start("Ash County"), served.start("Fir County")]
    for first, second in (plans, plans[::-1]):
        page = tabs(served.page_of(first, "place"))
        follow(page, "header a")
        page.get_by_label(f"Compare {first}", exact=True).check()
        page.get_by_label(f"Compare {second}", exact=True).check()
        follow(page, "#scenarios > button")
        expect(page.locator(".intro")).to_contain_text(f'Each is measured against "{first}"')
    follow(page, ".intro a:first-of-type")
    expect(page.locator(".intro")).to_contain_text(f'Each is measured against "{second}"')


def test_the_deaths_follow_the_place_while_a_preview_is_open(served, tabs, tmp_path):
    plan = served.start("Pine County")
    table = "year,county,opioid deaths\n2023,Pine County,50\n2023,Yew County,400\n"
    assert served.job(plan, "data", table.encode(), file="two.csv")["kept"]
    page = tabs(served.page_of(plan, "place"))
    page.get_by_label("Let me choose").check()
    page.set_input_files("#data-file", write(tmp_path / "more.csv", table))
    expect(page.locator("#question")).to_contain_text("How to read this file")
    page.fill("#place", "Yew County")
    page.keyboard.press("Tab")
    expect(page.get_by_role("table", name="Yew County, by year").locator("td.n")).to_have_text(["400"])
    expect(page.locator("#question")).to_contain_text("more.csv")


ROUND = """Agency,What for,Sum,Term,Average score
<b>Ash</b> Clinic,Hand out Narcan kits at the bus station,60000,2,70
Birch School,A prevention curriculum for the middle school,50000,1,90
Cedar Church,Zzz,45000,1,80
"""


def choose_and_reload(page, selector, value):
    with page.expect_navigation():
        page.select_option(selector, value)
    ready(page)


def test_a_grant_round_from_its_list_to_the_commands_own_memo(served, tabs, cli):
    page = tabs(served.address)
    choose(page, "#round-file", write("spring round.csv", ROUND))
    expect(page.locator("#unread")).to_contain_text("no column seems to hold the amount")
    choose_and_reload(page, "[name='column.Sum']", "amount")
    expect(page.locator("#unread")).to_contain_text("could be for each year or for the whole 2 years")
    choose_and_reload(page, "[name='decision.amounts']", "total")
    choose_and_reload(page, "[name='column.What for']", "description")
    expect(page.locator("#summary")).to_have_text("Read 3 applications from 3 recipients, for $155,000 in all.")
    is_accessible(page)

    follow(page, ".onward a")
    expect(page.locator("#waiting")).to_have_text("3 of 3 still to confirm.")
    expect(page.locator("[name='entry.confirmed.Cedar Church'] option:checked")).to_have_text("Not sure")
    is_accessible(page)
    page.get_by_label("Confirm the suggestion for <b>Ash</b> Clinic").click()
    page.get_by_label("Confirm the suggestion for Birch School").click()
    expect(page.locator("#waiting")).to_have_text("1 of 3 still to confirm.")

    follow(page, ".onward a")
    page.fill("#place", "Alder County")
    page.fill("[name='parameters.deaths.value']", "100")
    follow(page, ".onward a")
    page.fill("[name='decision.money']", "120k")
    page.fill("[name='entry.set_aside.prevention']", "10%")
    is_accessible(page)
    follow(page, ".onward a")
    solved(page)
    expect(page.locator("[data-part=advice]")).to_contain_text("As a draft, fund 2 of 3 applications for $110,000")

    follow(page, "a[data-step=activities]")
    page.select_option("[name='entry.confirmed.Cedar Church']", "family-support")
    expect(page.locator("#waiting")).to_have_text("Every activity is settled.")
    follow(page, "a[data-step=plan]")
    solved(page)
    expect(page.locator(".verdicts strong")).to_have_text(["Birch School", "Cedar Church", "<b>Ash</b> Clinic"])
    expect(page.locator(".verdict")).to_have_text(["$50,000", "Not funded", "$60,000"])
    is_accessible(page)
    follow(page, "a[data-step=money]")
    page.fill("[name='decision.lives_share']", "0%")
    follow(page, "a[data-step=plan]")
    expect(page.locator(".verdict")).to_have_text(["$50,000", "$45,000", "Not funded"])
    page.get_by_label("Your choice for <b>Ash</b> Clinic").select_option("in")
    expect(page.locator("#change")).to_contain_text("Now funded: <b>Ash</b> Clinic")

    follow(page, ".onward a")
    with page.expect_download() as download:
        page.click("[data-download='report.pdf']")
    assert cli("report", served.folder / "spring round.toml", "--out", "again").code == 0
    assert Path(download.value.path()).read_bytes() == Path("again/report.pdf").read_bytes()
    with page.expect_download() as download:
        page.click("[data-download='applications.xlsx']")
    download.value.save_as("confirmed.xlsx")
    rows = decide.awards("confirmed.xlsx", money="120k").tables["applications"]
    assert rows.activity.tolist() == ["naloxone", "school-curriculum", "family-support"]
    assert set(rows.activity_from) == {"given"}


def test_a_portfolios_list_with_dates_is_kept_whole(served, tabs, tmp_path):
    plan = served.start("Dated County, TN")
    page = tabs(served.page_of(plan, "programs"))
    dated = "Agency,Program,Total award,Start,End\nAsh,Naloxone,90000,7/1/2040,12/31/2041\n"
    choose(page, "#applications-file", write(tmp_path / "dated.csv", dated))
    expect(page.locator("#kept-list")).to_contain_text("dated.csv")
    (kept,) = saved(served, plan)["decision"]["applications"]
    assert (served.folder / kept).read_text("utf-8") == dated
    with page.expect_navigation():
        page.click("[data-without]")
    assert "applications" not in saved(served, plan)["decision"]
    follow(ready(page), "#notice-undo button")
    expect(page.locator("#kept-list")).to_contain_text("dated.csv")


def test_a_published_models_question_is_asked_of_a_new_place_and_gives_the_commands_advice(served, tabs, cli, tmp_path):
    deaths = tmp_path / "alder.csv"
    deaths.write_text("year,opioid_deaths\n2022,118\n2023,124\n2024,121\n2025,119\n")
    page = tabs(served.address)
    assert page.locator("#asking [name=kind]").count() == 5
    reach(page, "#place-to-ask").type("Alder")
    page.keyboard.press("Enter")
    expect(page.locator("#asking")).to_contain_text("needs a question")

    page.get_by_label("starting on pain pills").check()
    follow(page, "#asking button")
    choose(page, "#data-file", deaths)
    expect(page.locator("#as-read [role=alert]")).to_contain_text("population")
    reach(page, "[name='parameters.population.value']").type("400,000")
    page.keyboard.press("Tab")
    expect(page.locator("[data-part=fit]")).to_contain_text("was fitted to")
    is_accessible(page)

    follow(page, ".onward a")
    reach(page, "[name='decision.budget']").type("1M")
    page.keyboard.press("Tab")
    follow(page, ".onward a")
    follow(page, ".onward a")
    solved(page)
    flags = ("--place", "Alder", "--kind", "budget-split", "--budget", "1M", "--set", "population=400k", "--json")
    command = cli("plan", deaths, *flags).json
    assert "resolution" in command["tables"]
    assert page.locator(".lead").inner_text() == command["recommendation"]


def put(page, label, text):
    """Type in a field, leave it, and wait until all that follows from that is saved or refused."""
    control = page.get_by_label(label, exact=True)
    control.fill(text)
    control.press("Tab")
    expect(page.locator("#saved")).not_to_have_text("Saving")


def applications_of(served, plan):
    """The amount and the number served of each application in the plan's file, by the first word of its name."""
    with (served.folder / f"{plan} applications.csv").open(encoding="utf-8-sig", newline="") as table:
        return {row["name"].split()[0]: (row["amount"], row["serves"]) for row in csv.DictReader(table)}


def test_a_bad_cell_holds_back_only_itself_and_those_served_follow_the_amount(served, tabs):
    plan = served.example()
    page = tabs(served.page_of(plan, "programs"))
    put(page, "Serves, row 2", "lots")
    put(page, "Name, row 2", "Needle van")
    put(page, "Serves, row 5", "999.5")
    put(page, "Amount a year, row 1", "450")  # A slip, which must not distort what follows.
    put(page, "Amount a year, row 1", "225k")
    expect(page.get_by_label("Serves, row 1")).to_have_value("80")
    expect(page.locator(".scaled").first).to_contain_text("from 160 to 80")
    expect(page.locator(".scaled").first).to_contain_text("does it serve fewer, or the same? The plan now uses 80")
    is_accessible(page)
    kept = applications_of(served, plan)
    assert (kept["Jail"], kept["Needle"], kept["Vending"]) == (
        ("225,000", "80"),
        ("320,000", "350"),
        ("90,000", "1,000"),
    )
    page.get_by_role("button", name="It still serves 160").click()
    expect(page.locator("#saved")).to_have_text("Not all saved")
    assert applications_of(served, plan)["Jail"] == ("225,000", "160")

    page.reload()
    expect(page.locator("[aria-invalid]")).to_have_count(2)
    expect(page.get_by_label("Serves, row 2")).to_have_value("lots")
    put(page, "Serves, row 2", "300")
    put(page, "Serves, row 5", "999")
    expect(page.locator("#saved")).to_have_text("Saved")
    assert applications_of(served, plan)["Needle"] == ("320,000", "300")


def test_a_removed_row_comes_back_in_its_place_and_a_conflict_is_shown_in_view(served, tabs):
    plan = served.example()
    served.client.post(served.page_of(plan, "fields"), json={"force.Syringe service (example)": ["", "in"]})
    before = (saved(served, plan), list(applications_of(served, plan).items()))
    page = tabs(served.page_of(plan, "programs"))
    page.get_by_label("Remove row 2").click()
    expect(page.locator("#notices")).to_contain_text('"Syringe service (example)" was removed')
    assert "Syringe" not in applications_of(served, plan)
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#saved")).to_have_text("Saved")
    assert (saved(served, plan), list(applications_of(served, plan).items())) == before

    table = served.folder / f"{plan} applications.csv"
    write(table, table.read_text("utf-8").replace("450,000", "455,000"))
    page.set_viewport_size({"width": 1280, "height": 400})
    put(page, "Years, row 1", "2")
    expect(page.locator("#notices").get_by_text("yours is not saved yet")).to_be_in_viewport()
    page.get_by_role("button", name="Show me").click()
    expect(page.get_by_role("button", name="Use theirs")).to_be_in_viewport()


def test_the_page_asks_about_a_huge_budget_and_offers_to_use_typed_deaths(served, tabs):
    plan = served.start("Knox County, TN")
    assert served.job(plan, "data", KNOX.read_bytes(), file="knox.csv")["kept"]
    page = tabs(served.page_of(plan, "money"))
    put(page, "New money a year", "30M")
    expect(page.locator("#money .doubt")).to_contain_text("$150,000,000 over 5 years")
    follow(page, "#money .remark button")
    assert saved(served, plan)["decision"]["budget"] == 6e6

    page.get_by_text("All the other inputs").click()
    page.fill("[name='parameters.deaths.value']", "550")
    page.keyboard.press("Tab")
    expect(page.locator("[data-input=deaths] .doubt")).to_contain_text("The plan does not use 550")
    follow(page, "[data-input=deaths] .remark button")
    expect(page.locator("[name='parameters.people.value']")).to_have_attribute("placeholder", "50,000")  # 550 / 0.011
    assert decide.load(served.file_of(plan)).parameters["deaths"].value == 550
    expect(page.locator(".doubt")).to_have_count(0)


def test_a_small_countys_export_on_the_wrong_zone_leads_to_a_memo_that_can_be_seen(served, tabs, cli):
    page = tabs(served.address)
    page.set_input_files("#round-file", write("export.txt", export()))
    page.get_by_label("Which place is the plan for?").fill("Clay County, TN")
    page.keyboard.press("Enter")
    page.get_by_label("Its population").fill("20,000")
    is_accessible(page)
    with page.expect_navigation():
        page.get_by_label("Its population").press("Enter")
    expect(ready(page).locator("[data-part=caveats]")).to_contain_text("Clay County, TN has no row")

    served.client.post(served.page_of("Clay County, TN", "fields"), json={"decision.budget": ["", "80k"]})
    page.goto(served.page_of("Clay County, TN", "share"))
    ready(page).get_by_label("Prepared by").fill("Pat Doe")
    with page.expect_download():  # Saving the field draws the pages again, which must not cancel the download.
        page.get_by_role("button", name="The inputs in Excel").click()
    expect(page.locator("#preview")).to_have_attribute("data-state", "drawn")
    expect(page.locator("#memo-text")).to_contain_text("Pat Doe")
    assert page.get_by_alt_text("Page 1 of").evaluate("image => image.decode().then(() => image.naturalWidth)") > 1000
    is_accessible(page)
