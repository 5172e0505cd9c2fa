"""The meeting view in a real browser, at a projector's size and by keyboard alone."""

import re
import tomllib

import pytest
from meetings import a_portfolio, a_round

import decide
from decide.core import say

expect = pytest.importorskip("playwright.sync_api").expect
Axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe

PATIENCE = 180_000  # The first solve on a new machine compiles its loops.
expect.set_options(timeout=PATIENCE)
# Whatever is cut off by the window, or has to be scrolled. Tables for screen readers are meant to be out of sight.
OUT_OF_VIEW = """() => {
    const root = document.documentElement;
    const faults = root.scrollHeight > innerHeight || root.scrollWidth > innerWidth ? ["the page"] : [];
    for (const each of document.querySelectorAll("#room *:not(.picture-table, .picture-table *, option)")) {
        const box = each.getBoundingClientRect();
        const isOutside = box.left < -1 || box.top < -1 || box.right > innerWidth + 1 || box.bottom > innerHeight + 1;
        const scrolls = /auto|scroll/.test(getComputedStyle(each).overflowY) && each.scrollHeight > each.clientHeight + 1;
        if (isOutside || scrolls) faults.push(each.outerHTML.slice(0, 80));
    }
    return faults;
}"""


@pytest.fixture
def page(browser):
    """A tab of 1280 by 720. The test fails if anything is written to its console."""
    faults = []
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.set_default_timeout(PATIENCE)
    context.on("console", lambda message: faults.append(message.text))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    yield context.new_page()
    context.close()
    assert faults == []


def reach(page, selector):
    """Move to an element by the Tab key alone, and return the keyboard."""
    expect(page.locator(selector).first).to_be_visible()
    for _ in range(100):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return page.keyboard
        page.keyboard.press("Tab")
    pytest.fail(f"{selector} cannot be reached by keyboard")


def wait_for(page, states="planned|solved"):
    expect(page.locator("#room")).to_have_attribute("data-state", re.compile(states))


def try_money(page, text):
    reach(page, "#money").press("Control+a")
    page.keyboard.type(text)
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")


def is_fit_for_a_projector(page):
    assert page.evaluate(OUT_OF_VIEW) == []
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == []


def shows_the_figures_of(page, decision):
    results = decision.results
    expect(page.locator("#figure-spent strong")).to_have_text(f"${results['spent']:,.0f}")
    expect(page.locator("#figure-unspent strong")).to_have_text(f"${results['unspent']:,.0f}")
    mean, low, high = (say.about(results[f"deaths_averted{end}"]) for end in ("", "_low", "_high"))
    expect(page.locator("#figure-deaths_averted")).to_contain_text(f"{mean} likely {low} to {high}")
    if "mean_score" in results:
        expect(page.locator("#figure-mean_score strong")).to_have_text(say.number(results["mean_score"]))


def funded_in(decision):
    table = decision.to_dict()["tables"]["applications"]
    return {row["name"] for row in table if row["funded"]}


def ask(page, number, pictures=1):
    """Press a question's key, check that all of its answer is in view, and return its sentence."""
    page.keyboard.press(str(number))
    expect(page.locator("[aria-current=true] kbd")).to_have_text(str(number))
    expect(page.locator(".picture:visible")).to_have_count(pictures)
    expect(page.locator("#stale")).to_be_hidden()
    is_fit_for_a_projector(page)
    return page.inner_text("#answer")


@pytest.mark.parametrize(("make", "pictures_of_money"), [(a_round, 2), (a_portfolio, 1)])
def test_five_questions_are_answered_and_the_saved_plan_is_untouched(served, page, make, pictures_of_money):
    plan = make(served.folder, f"Five questions for {make.__name__}")
    files = served.kept()
    problem = decide.load(served.file_of(plan))
    saved = problem.solve(quick=True)
    forced = problem.replace(force_in=["Recovery beds"]).solve(quick=True)
    spent = f"${saved.results['spent']:,.0f}"
    averted = saved.results["deaths_averted"]

    page.goto(served.address)
    reach(page, f"[aria-label='Meeting view of {plan}']").press("Enter")
    wait_for(page, "solved")
    shows_the_figures_of(page, saved)
    assert ask(page, 1).startswith(f"{spent} goes to {len(funded_in(saved))} of ")
    assert "choose a bar" in ask(page, 2)
    assert f"averts about {say.about(averted)} deaths" in ask(page, 3, pictures_of_money)
    assert f"spends {spent}" in ask(page, 4)
    assert f"likely averts {say.about(saved.results['deaths_averted_low'])} to" in ask(page, 5)

    page.keyboard.press("2")
    reach(page, ".picture-canvas")
    for _ in range(6):
        page.keyboard.press("ArrowDown")
        if page.inner_text("#first-picture .picture-readout").startswith("Recovery beds"):
            break
    page.keyboard.press("Enter")
    shows_the_figures_of(page, forced)
    sentence = ask(page, 2)
    dropped = funded_in(saved) - funded_in(forced)
    assert dropped
    assert "“Recovery beds” enters" in sentence
    assert all(name in sentence for name in dropped)
    lost = say.about(averted - forced.results["deaths_averted"])
    expect(page.locator("#figure-deaths_averted .difference")).to_contain_text(f"▼ {lost} fewer")

    page.reload()
    shows_the_figures_of(page, forced)
    assert page.inner_text("#answer") == sentence
    for width, height in ((1366, 625), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(f"() => ({OUT_OF_VIEW})().length === 0")
    reach(page, "#forced button").press("Enter")
    shows_the_figures_of(page, saved)
    expect(page.locator("#whose")).to_have_text("This is the saved plan")
    assert served.kept() == files


def test_an_impossible_what_if_keeps_the_last_picture_and_can_be_undone(served, page):
    plan = a_round(served.folder, "Impossible in a meeting", settings='money = 400_000\nforce_in = ["Billboards"]')
    page.goto(served.page_of(plan, "meeting"))
    wait_for(page, "solved")
    picture = page.inner_text(".picture-canvas")
    assert "Drops out" not in picture  # Nothing has changed since the pin, though the saved plan forces an award.

    try_money(page, "5k")
    wait_for(page, "refused")
    expect(page.locator("#trouble")).to_contain_text("$90,000")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#keep")).to_have_attribute("aria-disabled", "true")
    assert page.inner_text(".picture-canvas") == picture
    is_fit_for_a_projector(page)

    page.reload()
    expect(page.locator(".picture-canvas")).to_contain_text("Billboards")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#trouble")).to_contain_text("$90,000")

    page.keyboard.press("Control+z")
    wait_for(page)
    expect(page.locator("#money")).to_have_value("$400,000")
    expect(page.locator("#trouble")).to_be_hidden()

    reach(page, "#share").press("Home")
    expect(page.locator("#figure-spent strong")).to_have_text("$360,000")  # The two best scores, and what is forced.
    expect(page.locator("#figure-deaths_averted strong")).to_have_text("Not known")
    page.keyboard.press("End")
    expect(page.locator("#whose")).to_have_text("This is the saved plan")


def test_pinning_and_keeping_are_undone_and_redone(served, page):
    plan = a_portfolio(served.folder, "Kept in a meeting")
    file = served.file_of(plan)

    def payments():
        return tomllib.loads(file.read_text("utf-8"))["decision"]["payments"]

    def keep():
        reach(page, "#keep").press("Enter")
        expect(page.locator("#keeping")).to_contain_text(
            "Your payments of $300,000, $100,000 and $200,000 are replaced"
        )
        reach(page, "#overwrite").press("Enter")

    page.goto(served.page_of(plan, "meeting"))
    wait_for(page)
    try_money(page, "0.4 million")
    reach(page, "#pin").press("Enter")
    expect(page.locator("#pinned")).to_have_text("Pinned: $400,000 a year")
    expect(page.locator("#figure-spent .difference")).to_have_text("Same as pinned")
    keep()
    expect(page.locator("#whose")).to_have_text("This is the saved plan")
    assert payments() == [600_000, 200_000, 400_000]

    page.keyboard.press("Control+z")
    expect(page.locator("#whose")).to_have_text("A what-if, not saved")
    assert payments() == [300_000, 100_000, 200_000]
    page.keyboard.press("Control+y")
    expect(page.locator("#whose")).to_have_text("This is the saved plan")
    assert payments() == [600_000, 200_000, 400_000]
    page.keyboard.press("Control+z")
    expect(page.locator("#whose")).to_have_text("A what-if, not saved")
    page.keyboard.press("Control+z")
    expect(page.locator("#pinned")).to_have_text("Pinned: the saved plan")

    theirs = ["300,000\n100,000\n200,000", "1M\n1M\n1M"]
    served.client.post(served.page_of(plan, "fields"), json={"decision.payments": theirs})
    keep()
    expect(page.locator("#trouble")).to_contain_text("nothing was overwritten")
    assert payments() == [1_000_000] * 3
    reach(page, "#trouble button").press("Enter")
    expect(page.locator("#money")).to_have_value("$1,000,000")
    page.keyboard.press("Control+z")
    expect(page.locator("#money")).to_have_value("$400,000")
    assert payments() == [1_000_000] * 3
