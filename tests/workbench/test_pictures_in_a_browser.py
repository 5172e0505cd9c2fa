"""The picture of applications in a real browser, with lists that fit their box and lists that do not."""

import pytest

from decide.contract import RankedBars, Request
from decide.reports import Screen

DRAW = """async (picture) => {
    const { drawPicture } = await import("./static/pictures.js");
    if (!window.box) {
        window.box = document.createElement("div");
        Object.assign(box.style, { width: "940px", height: "480px" });
        document.querySelector("main").replaceChildren(box);
    }
    drawPicture(box, picture, { onChoose: (request) => (window.chosen = request.forced_as) });
}"""


@pytest.fixture
def page(browser, served):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(served.address)
    page.wait_for_selector("body[data-ready]")
    yield page
    page.close()


def round_of(count, funded):
    requests = []
    for rank in range(1, count + 1):
        name = f"<b>A partnership with a name that is far too long for its row</b>, site {rank}"
        award = 1000 if rank in funded else 0
        requests.append(Request(name, 1000, award, "Verdict", "Brief", f"Reason {rank}", forced_as=f"site {rank}"))
    return RankedBars("Awards", "Bars", tuple(requests), funding_line=count // 2, name="awards")


def draw(page, chart):
    page.evaluate(DRAW, Screen().pictures([chart], "USD")["awards"])


def ranks_in_view(page):
    return [int(rank) for rank in page.locator(".request .rank").all_inner_texts()]


def test_fourteen_applications_fit_at_once_and_their_names_stay_text(page):
    draw(page, round_of(14, funded=range(8)))
    assert ranks_in_view(page) == list(range(1, 15))
    assert page.locator(".picture b").count() == 0
    assert page.locator(".request .ending").last.inner_text().strip() == "site 14"


def test_a_long_list_opens_at_its_funding_line_and_the_keyboard_reaches_every_row(page):
    draw(page, round_of(200, funded=range(101)))
    assert {100, 101} <= set(ranks_in_view(page))
    assert page.locator(".picture-table tbody tr").count() == 200

    page.focus(".picture-canvas")
    page.keyboard.press("End")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    assert ranks_in_view(page)[-1] == 200
    assert "Reason 199" in page.inner_text(".picture-readout")
    assert page.evaluate("chosen") == "site 199"


def test_a_long_list_shows_what_changed_and_keeps_its_focus(page):
    pinned = round_of(200, funded=range(101))
    draw(page, pinned)
    page.focus(".picture-canvas")
    page.keyboard.press("End")

    draw(page, round_of(200, funded=[*range(100), 200]).against(pinned, "the pinned plan"))
    assert ranks_in_view(page) == [100, 200]
    assert page.locator(".moved").all_inner_texts() == ["▼ Drops out", "▲ Enters"]
    assert page.evaluate("document.activeElement.className") == "picture-canvas"
    assert "Reason 200" in page.inner_text(".picture-readout")
