"""What-ifs in the meeting view, in a real browser, for a grant round and a portfolio of 50 invented applications.

Each change is timed until its picture is painted. The peers are `decide solve` on the same file, which is what an
analyst would otherwise run after each change, and the same change of money on the plan's own page.
"""

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from grant_round import write_list
from playwright.sync_api import sync_playwright
from timing import TEST_HELPERS, best_of, command, print_machine
from workbench import MOVE

sys.path.insert(0, str(TEST_HELPERS))
from served import Served

APPLICATIONS = 50
YEARS = 5
CHANGES = 20
INTO_THE_FULL_SOLVE = (0.5, 0.6, 0.8, 1.1)
"""The seconds between one picture and the next change, for the changes that interrupt the slower pictures."""
# From the control's event to the frame after the one in which the new picture is painted.
CHANGE = """async ([money, application]) => {
    const room = document.querySelector("#room");
    const answered = new Promise((done) => {
        const look = (_, own) => room.dataset.state !== "solving" && done(own.disconnect());
        new MutationObserver(look).observe(room, { attributeFilter: ["data-state"] });
    });
    const begun = performance.now();
    if (money) {
        document.querySelector("#money").value = money;
        document.querySelector("#money").dispatchEvent(new Event("change"));
    } else {
        document.querySelector("#application").selectedIndex = application;
        document.querySelector(application % 4 ? "#force-out" : "#force-in").click();
    }
    await answered;
    if (room.dataset.state === "refused") throw new Error(document.querySelector("#trouble").textContent);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return (performance.now() - begun) / 1000;
}"""


def write_plans(folder):
    """Write a round and a portfolio whose money covers a third of one list. Return the money of each, by its name."""
    requested = write_list(folder / "list.csv", APPLICATIONS, YEARS, seed=0)
    total = round(requested / 3, -4)
    payments = [round(total * share) for share in (0.35, 0.2, 0.2, 0.15, 0.1)]
    settings = {
        "grant-round": f"money = {total}",
        "portfolio": f"payments = {payments}\napplications_only = true",
    }
    for kind, lines in settings.items():
        opening = f'format = 1\nkind = "{kind}"\nplace = "Example County"\n[parameters]\ndeaths = 300\n'
        text = f'{opening}[decision]\napplications = "list.csv"\n{lines}\n'
        (folder / f"{kind}.toml").write_text(text, encoding="utf-8")
    return {"grant-round": total, "portfolio": total / YEARS}


def other_sums(money):
    """Yield sums from 0.6 to 1.6 times the money. None comes twice, so none is answered from memory."""
    for number in range(1, 1000):
        yield str(round(money * (0.6 + number * 0.381966 % 1)))


def in_words(seconds):
    return f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s"


def time_the_meeting(served, page, plan, sums):
    """Print the times of each sort of change, and return the median for a change of money."""
    page.goto(served.page_of(plan, "meeting"))
    page.wait_for_selector("#room[data-state=solved]")
    page.keyboard.press("2")

    moves = [page.evaluate(CHANGE, [next(sums), 0]) for _ in range(CHANGES)]
    print(f"  Other money: {in_words(moves)}")

    interruptions = []
    for seconds in INTO_THE_FULL_SOLVE * 3:
        time.sleep(seconds)
        interruptions.append(page.evaluate(CHANGE, [next(sums), 0]))
    print(f"  The same, while the slower pictures are being made: {in_words(interruptions)}")

    begun = time.perf_counter()
    page.wait_for_selector("#room[data-state=solved]")
    print(f"  The slower pictures follow in {time.perf_counter() - begun:.1f} s")

    forcings = []
    for application in range(CHANGES):
        forcings.append(page.evaluate(CHANGE, ["", application]))
        page.keyboard.press("Control+z")
        page.wait_for_selector("#room[data-state=solved]")
    print(f"  An application forced in or out: {in_words(forcings)}")
    return statistics.median(moves)


def time_the_peers(served, page, plan, sums, median):
    seconds = best_of(2, command, "solve", served.file_of(plan)).seconds
    print(f"  Peer, the command: {seconds:.1f} s, which is {seconds / median:.0f} times as long")

    page.goto(served.page_of(plan, "plan"))
    page.wait_for_selector("[data-state=solved]")
    moves = [page.evaluate(MOVE, next(sums)) for _ in range(CHANGES // 2)]
    print(f"  Peer, the plan's page: {in_words(moves)}")


def main():
    print_machine()
    with tempfile.TemporaryDirectory() as folder, Served(Path(folder)) as served, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(180_000)
        for plan, money in write_plans(Path(folder)).items():
            print(f"A {plan} with {APPLICATIONS} applications")
            sums = other_sums(money)
            median = time_the_meeting(served, page, plan, sums)
            time_the_peers(served, page, plan, sums, median)


if __name__ == "__main__":
    main()
