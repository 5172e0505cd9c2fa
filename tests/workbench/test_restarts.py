"""Who is given the new key after a restart, and where the secret behind that is kept."""

import hmac
import sys
import time
from pathlib import Path

import pytest
from served import Served

from decide.workbench._folder import Folder
from decide.workbench._tickets import Tickets, secret_file, users_secret

SECRET = b"s" * 32
FOLDER = Path("plans")
HOST = "127.0.0.1:8742"


def signed(ticket, words):
    return hmac.new(ticket["ticket"].encode(), words.encode(), "sha256").hexdigest()


def shown_to(server, ticket):
    return server.countersign(ticket["issued"], signed(ticket, f"tab {server.start}"))


def test_a_ticket_is_good_for_one_user_folder_and_port_for_a_week(monkeypatch):
    ticket = Tickets(SECRET, FOLDER, HOST).issue()
    again = Tickets(SECRET, FOLDER, HOST)
    assert shown_to(again, ticket) == signed(ticket, f"server {again.start}")

    assert shown_to(Tickets(b"t" * 32, FOLDER, HOST), ticket) is None
    assert shown_to(Tickets(SECRET, Path("others"), HOST), ticket) is None
    assert shown_to(Tickets(SECRET, FOLDER, "127.0.0.1:8743"), ticket) is None
    assert shown_to(again, {**ticket, "issued": str(int(ticket["issued"]) + 1)}) is None
    in_eight_days = time.time() + 8 * 24 * 3600
    monkeypatch.setattr(time, "time", lambda: in_eight_days)
    assert shown_to(again, ticket) is None


def test_a_signature_for_one_start_is_no_use_at_the_next():
    first = Tickets(SECRET, FOLDER, HOST)
    ticket = first.issue()
    assert Tickets(SECRET, FOLDER, HOST).countersign(ticket["issued"], signed(ticket, f"tab {first.start}")) is None


def test_only_a_ticket_from_the_workbenchs_own_page_gets_the_key(served):
    root = f"http://127.0.0.1:{served.port}"
    ticket = served.client.get("ticket").json()
    stranger = served.client.get(f"{root}/ticket")
    assert (stranger.status_code, "x-seal" in stranger.headers) == (403, False)

    good = {"issued": ticket["issued"], "signature": signed(ticket, f"tab {stranger.headers['x-start']}")}
    assert root + served.client.post(f"{root}/rejoin", params=good).json()["base"] + "/" == served.address
    refused = [
        ({}, {}),
        ({**good, "signature": "\N{SNOWMAN}"}, {}),
        ({**good, "issued": "soon"}, {}),
        (good, {"Origin": "http://elsewhere.test"}),
        (good, {"Host": f"rebound.test:{served.port}"}),
    ]
    for query, headers in refused:
        assert served.client.post(f"{root}/rejoin", params=query, headers=headers).status_code == 403


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions")
def test_the_secret_is_private_and_is_replaced_once_it_is_not(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    secret = users_secret()
    assert users_secret() == secret
    assert secret_file().stat().st_mode & 0o777 == 0o600
    assert not Folder(tmp_path).holds(secret_file())
    assert Folder(tmp_path).holds(secret_file().with_name("other"))

    secret_file().chmod(0o644)
    assert users_secret() != secret
    assert secret_file().stat().st_mode & 0o777 == 0o600


def test_the_workbench_starts_with_nowhere_to_keep_a_secret(tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "a file"))
    assert users_secret() != users_secret()


def test_unsaved_entries_go_with_a_tab_to_another_port(browser, tmp_path):
    expect = pytest.importorskip("playwright.sync_api").expect
    page = browser.new_page()
    with Served(tmp_path) as first:
        plan = first.start("Elm County")
        page.goto(first.page_of(plan, "place"))
        page.wait_for_selector("body[data-ready]")
    page.get_by_label("Name", exact=True).fill("Oak County")
    page.keyboard.press("Tab")
    expect(page.locator("#notice-lost")).to_contain_text("Start it again", timeout=60_000)
    page.get_by_role("link", name="Memo and scenarios").click()
    assert page.url == first.page_of(plan, "place")

    with Served(tmp_path) as second:
        page.get_by_label("If it has a new address").fill(f"The workbench is at {second.address}")
        page.keyboard.press("Enter")
        page.wait_for_selector(f"body[data-ready][data-base='/{second.address.split('/')[-2]}']")
        expect(page.locator("#saved")).to_have_text("Saved", timeout=60_000)
        assert page.url == second.page_of(plan, "place")
        assert "Oak County" in second.file_of(plan).read_text()
        assert list(second.kept()) == [second.file_of(plan)]
        page.close()
