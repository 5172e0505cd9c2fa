"""A budget saved 500 times in a real browser: the time until the plan's page is redrawn, and the memory as it goes.

Forcing an application in or out on that page takes the same path. Changes that are not saved are timed in `meeting.py`.
The peer is `decide solve` on the same file, which is what an analyst would otherwise run after each change.
"""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright
from timing import TEST_HELPERS, best_of, command, print_machine

sys.path.insert(0, str(TEST_HELPERS))
from served import Served

CHANGES = 500
TIMED_CHANGES = 40
# From sending the new money, through saving the file and solving, to the frame in which the new chart is painted.
# The plan's page has no field for the money, so this saves the one from the money's page. Payments move in proportion.
MOVE = """async (mean) => {
    const { sendEdits } = await import(`${document.body.dataset.base}/static/saving.js`);
    const moneyPage = new DOMParser().parseFromString(await (await fetch("money")).text(), "text/html");
    const fields = ["money", "payments", "budget"].map((name) => moneyPage.getElementById(`decision.${name}`));
    const field = fields.find((each) => each?.dataset.was);
    const sums = field.dataset.was.replaceAll(",", "").split("\\n").map(Number);
    const scale = (mean * sums.length) / sums.reduce((total, each) => total + each);
    const text = sums.map((each) => Math.round(each * scale)).join("\\n");

    const charts = document.querySelector("#meeting [data-part=charts]");
    const replaced = new Promise((done) => {
        new MutationObserver((_, own) => done(own.disconnect())).observe(charts, { childList: true });
    });
    const begun = performance.now();
    await sendEdits({ [field.name]: [field.dataset.was, text] });
    document.querySelector("#meeting").dispatchEvent(new Event("saved"));
    await replaced;
    await charts.querySelector("img").decode();
    await new Promise(requestAnimationFrame);
    return (performance.now() - begun) / 1000;
}"""
SCENARIOS = {
    "Five uneven payments, among ten programs": {"applications": ""},
    "The same, for seven applications alone": {},
    "The same, for the applications and the programs together": {"decision.applications_only": "no"},
}


def open_the_example(served, page, changes):
    """Open a new copy of the example plan with these fields changed, and return its file once it is solved."""
    plan = served.example()
    page.goto(served.page_of(plan, "programs"))
    edits = {}
    for name, new_text in changes.items():
        old_text = page.locator(f"[name='{name}']").get_attribute("data-was")
        edits[name] = [old_text, new_text]
    served.client.post(served.page_of(plan, "fields"), json=edits)

    page.goto(served.page_of(plan, "plan"))
    page.wait_for_selector("[data-state=solved]", timeout=180_000)
    return served.folder / f"{plan}.toml"


def move_the_budget(page, move):
    """Return the seconds until the plan is redrawn. Every tenth move is then left to be solved in full."""
    budget = 500_000 + move * 811_003 % 3_000_000  # None comes twice, so none is answered from memory.
    seconds = page.evaluate(MOVE, str(budget))
    if move % 10 == 0:
        page.wait_for_selector("[data-state=solved]")
    return seconds


def time_a_scenario(served, page, name, changes):
    file = open_the_example(served, page, changes)
    peer = best_of(3, command, "solve", file).seconds
    times = sorted(move_the_budget(page, move) for move in range(1, TIMED_CHANGES + 1))
    median = statistics.median(times)
    nine_in_ten = times[TIMED_CHANGES * 9 // 10]
    print(
        f"{name}: median {median:.2f} s, nine in ten {nine_in_ten:.2f} s; {peer / median:.0f} "
        f"times faster than the command's {peer:.1f} s"
    )


def megabytes_of_page(page):
    session = page.context.new_cdp_session(page)
    session.send("HeapProfiler.collectGarbage")
    heap = session.send("Runtime.getHeapUsage")["usedSize"]
    session.detach()
    return heap / 1e6


def megabytes_of(process):
    return process.memory_info().rss / 1e6


def watch_the_memory(served, page):
    for changes in range(1, CHANGES + 1):
        move_the_budget(page, TIMED_CHANGES + changes)
        if changes == 10 or changes % 100 == 0:
            heap = megabytes_of_page(page)
            server = megabytes_of(psutil.Process(served.process.pid))
            worker = megabytes_of(served.worker())
            print(f"After {changes} changes: server {server:.0f} MB, worker {worker:.0f} MB, page {heap:.1f} MB")


def main():
    print_machine()
    with tempfile.TemporaryDirectory() as folder, Served(Path(folder)) as served, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for name, changes in SCENARIOS.items():
            time_a_scenario(served, page, name, changes)
        watch_the_memory(served, page)


if __name__ == "__main__":
    main()
