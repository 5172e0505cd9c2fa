"""The meeting view's server side, on invented applications. The browser's side is in test_meeting_in_a_browser.py."""

import json
from types import SimpleNamespace

import pytest
from meetings import PAYMENTS, a_portfolio, a_round

import decide
from decide.api import inside
from decide.core import InputError
from decide.workbench._answers import answers, charts_for
from decide.workbench._key_figures import change_in, key_figures
from decide.workbench._what_ifs import WhatIf, fields_for, money_of, what_keeping_does, with_fields


def tried(problem, fields, money):
    problem = inside(problem)
    return with_fields(problem, fields_for(problem, WhatIf(fields, money)))


def test_a_portfolios_payments_scale_together_and_its_balance_stays():
    problem = decide.Portfolio({"deaths": 100}, {"payments": [300_000, 0, 100_000], "years": 4, "balance": 50_000})
    doubled = tried(problem, {"decision.payments": "300,000\n0\n100,000"}, "200k")
    assert doubled.payments == [600_000, 0, 200_000, 0]
    assert doubled.settings["balance"] == 50_000


@pytest.mark.parametrize("money", [0, 1, 777_777, 1_000_000.5])
def test_all_of_a_rounds_money_comes_to_the_sum_that_was_typed(money):
    problem = decide.GrantRound({}, {"money": 100_000, "payments": [100_000, 100_000]})
    fields = {"decision.money": "100,000", "decision.payments": "100,000\n100,000"}
    scaled = tried(problem, fields, str(money))
    assert money_of(scaled) == money
    assert scaled.settings["payments"] == pytest.approx([money / 3] * 2, abs=1)


def test_typing_the_average_that_is_shown_changes_no_payment():
    problem = inside(decide.Portfolio({"deaths": 100}, {"payments": [100_000, 50_000, 50_000]}))
    fields = {"decision.payments": "100,000\n50,000\n50,000"}
    assert fields_for(problem, WhatIf(fields, "$66,667")) == fields


@pytest.mark.parametrize(
    "what_if", [WhatIf({}, "lots"), WhatIf({}, "-5"), WhatIf({}, "50%"), WhatIf({"parameters.deaths.value": "9"})]
)
def test_what_cannot_be_tried_is_refused(what_if):
    with pytest.raises(InputError):
        fields_for(inside(decide.Portfolio({"deaths": 100})), what_if)


def test_keeping_says_each_thing_that_it_overwrites():
    saved = {"decision.payments": "300,000\n100,000", "force.Van": "out"}
    now = {"decision.payments": "600,000\n200,000", "decision.lives_share": "0.5", "force.Beds": "in"}
    assert what_keeping_does(saved, now, "USD") == [
        "Your payments of $300,000 and $100,000 are replaced by $600,000 and $200,000.",
        '"Van" is no longer forced in or out.',
        "The most to award for saving lives goes from 100% to 50%.",
        '"Beds" is funded whatever its rank.',
    ]
    assert what_keeping_does(saved, saved, "USD") == []


def events_of(served, plan, saved, tried=None, money=""):
    """Yield the views and errors that answer a what-if, with the saved plan pinned."""
    asked = {"saved": saved, "pinned": {"fields": saved}, "tried": {"fields": tried or saved, "money": money}}
    with served.client.stream("POST", served.page_of(plan, "meeting"), json=asked) as reply:
        for event in map(json.loads, reply.iter_lines()):
            if event.keys() & {"view", "error"}:
                yield event.get("view", event)


def test_a_plan_that_needs_a_fit_is_not_written_to(served):
    plan = served.example("grant-round-knox")
    before = served.kept()
    view = next(events_of(served, plan, {"decision.money": "1,500,000"}, money="1M"))
    assert view["money"] == 1_000_000
    assert any("provisional" in caution for caution in view["cautions"])
    assert served.kept() == before


def test_a_round_with_no_deaths_says_why_two_questions_have_no_picture(served):
    plan = a_round(served.folder, "No deaths", parameters="")
    *_, view = events_of(served, plan, {"decision.money": "400,000"})
    assert view["pictures"].keys() == {"awards", "against", "by_year"}
    assert "No deaths were given" in view["answers"]["more"]
    assert "No deaths were given" in view["answers"]["sure"]
    assert [each["figure"] for each in view["figures"] if each["name"] == "deaths_averted"] == ["Not known"]


def test_an_effect_that_is_not_counted_is_not_called_no_effect(served):
    rows = "name,activity,total,score\nKits,naloxone,100000,80\nTalks,school-curriculum,50000,70\n"
    plan = a_round(served.folder, "Uncounted", rows=rows, settings='money = 400_000\nforce_out = ["Talks"]')
    saved = {"decision.money": "400,000", "force.Talks": "out"}
    view = next(events_of(served, plan, saved, saved | {"force.Talks": "in"}))
    assert "deaths" not in view["answers"]["what-if"]
    assert view["remarks"]["what-if"] == "The model cannot estimate what “Talks” does, so its effect is not counted."


def with_results(**results):
    return SimpleNamespace(results=results)


@pytest.mark.parametrize(
    ("result", "now", "before", "change"),
    [
        ("deaths_averted", 2.8095, 2.8, 0),
        ("deaths_averted", 2.82, 2.8, 0.02),
        ("spent", 1_500_000, 1_498_000, 2_000),
        ("mean_score", 75.6, 76.36, -0.8),
    ],
)
def test_a_change_is_no_finer_than_its_figure(result, now, before, change):
    assert change_in(result, with_results(**{result: now}), with_results(**{result: before})) == pytest.approx(change)


@pytest.mark.parametrize(
    ("before", "now", "words"),
    [(3.74, 3.4, "▼ 0.34 fewer (3.74 to 3.40)"), (35.4, 40.6, "▲ 5 more (35.4 to 40.6)"), (35.1, 40.2, "▲ 5 more")],
)
def test_a_change_in_deaths_can_be_checked_by_subtracting(before, now, words):
    def plan(averted):
        results = {"deaths_averted": averted, "spent": 1, "unspent": 0}
        problem = inside(decide.Portfolio({"deaths": 100}))
        return SimpleNamespace(results=results, problem=problem, findings=SimpleNamespace(is_advice=True))

    assert key_figures(plan(now), plan(before))[-1]["change"] == words


def test_the_most_is_never_said_to_go_to_the_small_programs_together():
    problem = decide.Portfolio({"deaths": 100}, {"budget": 1e6, "years": 2, "central": True})
    plan = {name: 5_000 for name in inside(problem).program_names if name != "sites"} | {"naloxone": 6_000}
    decision = inside(problem.evaluate(plan))
    assert "the most on naloxone ($12,000)" in answers(decision, None, charts_for(decision, None))["years"]


def test_a_draft_says_so(served):
    rows = "name,description,total,score\nVan,Hands out naloxone kits,300000,80\nTalks,School lessons,300000,90\n"
    plan = a_round(served.folder, "Draft", rows=rows)
    view = next(events_of(served, plan, {"decision.money": "400,000"}))
    assert view["standing"]["label"] == "Draft"
    assert "awards" in view["pictures"]


def test_a_result_that_is_not_advice_shows_no_plan(served):
    plan = a_portfolio(served.folder, "Nobody's deaths", parameters="")
    decision = decide.solve(served.file_of(plan), quick=True)
    (view,) = events_of(served, plan, {"decision.payments": PAYMENTS})
    assert view["standing"]["label"] == "Not advice"
    assert set(view["answers"].values()) == {decision.recommendation}
    assert (view["pictures"], view["figures"]) == ({}, [])


def test_a_what_if_can_mend_a_saved_plan_that_is_impossible(served):
    plan = a_round(served.folder, "Impossible", settings='money = 1000\nforce_in = ["Recovery beds"]')
    saved = {"decision.money": "1,000", "force.Recovery beds": "in"}
    assert "error" in next(events_of(served, plan, saved))
    view = next(events_of(served, plan, saved, money="400k"))
    assert view["pinned"] == "a plan that cannot be made"
    assert {each["change"] for each in view["figures"]} == {""}


def test_a_list_that_is_edited_is_read_again(served):
    plan = a_portfolio(served.folder, "Edited list")
    saved = {"decision.payments": PAYMENTS}
    next(events_of(served, plan, saved))
    listed = served.folder / f"{plan}.csv"
    listed.write_text(listed.read_text("utf-8").replace("Syringe van", "Syringe bus"), "utf-8")
    names = [each["name"] for each in next(events_of(served, plan, saved))["applications"]]
    assert "Syringe bus" in names


def test_other_kinds_have_no_meeting_view(served):
    plan = served.example("needle-exchange-baltimore")
    assert "/meeting" not in served.client.get(served.page_of(plan, "plan")).text
    assert "only for a grant round" in served.client.get(served.page_of(plan, "meeting")).json()["error"]["message"]
