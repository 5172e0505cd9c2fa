"""The other plans that a plan is compared with, each under the key that names its results."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from decide.core import InfeasibleError
from decide.models.cohort.outcomes import OBJECTIVES
from decide.problems.portfolio._growth import Pace, leaps_of
from decide.problems.portfolio._planner import BRIEF, Plan, Planner
from decide.problems.portfolio._rules import Rules
from decide.problems.portfolio._setup import PortfolioSetup
from decide.problems.steep_growth import STEADY
from decide.uncertainty import other_risk


class _Question(NamedTuple):
    """What a search is asked."""

    rules: Rules
    objective: str
    tail: float


def given_rivals(problem: PortfolioSetup, planner: Planner) -> dict[str, Plan]:
    """Return those that need no search: spending nothing, and the proposal in every year, whatever the rules."""
    choices = planner.choices
    rivals = {"present": planner.scored(np.zeros(len(choices.whole)))}

    proposal = problem.by_program("proposal")
    if proposal:
        money = np.zeros((len(planner.rules.programs) + 1, planner.rules.years))
        for name, amount in proposal.items():
            money[planner.rules.programs.index(name)] = amount
        rivals["proposal"] = planner.plan_of(choices.outlay_of(money))
    return rivals


def searched_rivals(problem: PortfolioSetup, planner: Planner, best: Plan, shown: Plan) -> dict[str, Plan]:
    """Return the best plans for other aims and rules. Where `best` is as good for one of them, it is the rival too.

    If the plan that is `shown` grows steeply, one of them is the best plan that does not.
    """
    questions = _other_questions(problem, planner)
    if leaps_of(shown.outlay.bought, planner.center):
        steady_rules = planner.rules._replace(pace=Pace(planner.center))
        questions = {STEADY: _Question(steady_rules, planner.objective, planner.tail), **questions}

    rivals = {}
    with planner.run.alongside() as begin:
        answers = {key: begin(partial(_answer, question, planner, best)) for key, question in questions.items()}
        for key, answer in planner.run.counted("Trying other plans", answers.items()):
            with suppress(InfeasibleError):
                rivals[key] = answer()
    return rivals


def _other_questions(problem: PortfolioSetup, planner: Planner) -> dict[str, _Question]:
    rules = planner.rules
    asked = _Question(rules, planner.objective, planner.tail)

    def under(other_rules: Rules) -> _Question:
        return asked._replace(rules=other_rules)

    questions = {name: asked._replace(objective=name) for name in OBJECTIVES if name != planner.objective}
    if rules.forced:
        questions["unforced"] = under(rules._replace(forced={}))
    questions["half"] = under(rules._replace(largest_share=min(rules.largest_share, 0.5)))
    questions["as_paid"] = under(rules._replace(spend_within=1, largest_cut=1.0, level=False))
    if rules.applications_only:
        questions["open"] = under(rules._replace(applications_only=False))
    elif problem.settings["applications"]:
        questions["applications"] = under(rules._replace(applications_only=True))

    risk, tail = other_risk(problem.settings)
    questions[risk] = asked._replace(tail=tail)
    return questions


def _answer(question: _Question, planner: Planner, best: Plan) -> Plan:
    other = Planner(planner.model, planner.center, question.rules, question.objective, planner.run, question.tail)
    has_the_same_entries = other.choices.open == planner.choices.open and len(other.choices.whole) == len(best.x)

    # If only the rules differ, what the first search learned of the objective need not be learned again.
    has_the_same_aim = other.objective == planner.objective and other.tail == planner.tail
    landmarks = best.tried if has_the_same_entries and has_the_same_aim else ()
    found = other.best(best.x, BRIEF, landmarks)

    # A brief search must not make the best plan look better than it is, by ending on a worse one that it could beat.
    is_allowed = has_the_same_entries and other.region.holds(best.x, 1e-4)
    if is_allowed and other.scored(best.x).score >= found.score * (1 - 1e-6):
        return best
    return found
