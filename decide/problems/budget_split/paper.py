"""The figures in Ansari, Enayati, Akhavan-Tabatabaei and Kapp (2024), recomputed."""

from collections.abc import Iterator
from dataclasses import replace

from decide.core import Run
from decide.problems.budget_split._exact import optimal
from decide.problems.budget_split._model import Model
from decide.problems.budget_split._ten_years import PAPER_FIRST_YEAR, PAPER_MEANS, as_the_paper
from decide.problems.figures import FED, UNREPRODUCED, Figure
from decide.problems.registry import bundled_case

_COSTS, _OTHERS = ("disorder", "overdose", "total"), ("no spending", "an even split")
_SAVINGS = [f"{cost} cost against {other}" for other in _OTHERS for cost in _COSTS]


def figures() -> Iterator[Figure]:
    problem = bundled_case("budget-split-us")
    model = replace(Model.of(problem.values, problem.settings), death_cost="every-year")
    savings = 100 * as_the_paper(model)
    for what, figure, ours in zip(_SAVINGS, PAPER_FIRST_YEAR, savings[0], strict=True):
        note = "The two impacts were derived from these"
        yield Figure(f"Year 1: % saved in {what}", str(figure), ours, FED, note, within=0.025)
    for what, figure, ours in zip(_SAVINGS, PAPER_MEANS, savings.mean(axis=0), strict=True):
        note = "Its yearly update of rates could not be rebuilt"
        yield Figure(f"Ten years: % saved in {what}", str(figure), ours, UNREPRODUCED, note)
    policy = optimal(model, Run())
    step = (policy.cost(700, 200) - policy.cost(800, 200)) / 1e9
    note = "The discount factor was derived from this"
    yield Figure("Billions for each tenth fewer never exposed", "10", step, FED, note)
    note = "The same direction. Charging a death once, as we do by default, gives 60"
    yield Figure("% never exposed from which prevention wins", "45", (policy.switch() or 0) / 10, UNREPRODUCED, note)
