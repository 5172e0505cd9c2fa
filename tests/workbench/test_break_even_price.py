"""A break-even price, entered in the workbench as its reason gives it, funds the application."""

import json
import re

from plan_fields import change, fields

import decide
from decide.workbench import _new_plans
from decide.workbench._applications import Row
from decide.workbench._folder import Folder


def test_a_break_even_price_wins_once_the_planner_answers_that_it_serves_the_same(served, monkeypatch, few_draws):
    monkeypatch.setattr("decide.problems.portfolio.solve.completed", lambda problem, inputs, planner, find: find())
    folder = Folder.made(served.folder)
    plan = _new_plans.start(folder, "Alder County", False)
    change(folder, plan, {"parameters.deaths.value": "100", "decision.years": "1", "decision.payments": "300k"})

    def enter(amount, serves):
        """Save the row as the page does, and return the number that the plan then has it serve."""
        row = Row("Jail", "jail-medication", amount, serves, must_fund="no")
        edit = [fields(folder, plan).get("applications", ""), json.dumps([row])]
        served.client.post(served.page_of(plan, "fields"), json={"applications": edit}).raise_for_status()
        (saved,) = json.loads(fields(folder, plan)["applications"])
        return int(Row(*saved).serves)

    def verdict():
        return decide.load(served.file_of(plan)).solve(workers=1).tables["applications"].iloc[0]

    enter("200,000", "40")
    price, serves = re.search(r"at \$([\d,]+) a year, still serving (\d+)", verdict().reason).groups()
    assert serves == "40"

    assert enter(price, serves) < 40
    assert not verdict().funded
    assert enter(price, serves) == 40  # This is what the button "It still serves 40" sends.
    assert verdict().funded
