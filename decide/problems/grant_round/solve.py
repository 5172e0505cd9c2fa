"""The grant round in numbers: the awards that its five steps make, or what a planner's own awards would do."""

from dataclasses import replace

from decide.applications import ApplicationList
from decide.contract import OwnPlan
from decide.core import Run, batch
from decide.problems.grant_round._budgets import plans_by_budget
from decide.problems.grant_round._choice import choose
from decide.problems.grant_round._commitments import check_commitments, keeps_commitments
from decide.problems.grant_round._gains import gains_for_lives
from decide.problems.grant_round._gaps import gaps_beside, return_on_last_dollar
from decide.problems.grant_round._lives import Lives
from decide.problems.grant_round._lives_step import opening_of, optimality_gap
from decide.problems.grant_round._own_awards import own_choice
from decide.problems.grant_round._payoffs import model_of, payoffs_of
from decide.problems.grant_round._plans import Plan, better_smaller_share, plan_of, plans_by_share, without_setbacks
from decide.problems.grant_round._round import Round
from decide.problems.grant_round._setup import GrantRoundSetup
from decide.problems.grant_round._solution import Solution
from decide.problems.grant_round._stated_rules import rules_of
from decide.problems.grant_round._unconfirmed import could_change_the_awards
from decide.problems.grant_round._what_if import WhatIf
from decide.problems.grant_round._winning import winning_figures
from decide.uncertainty import Inputs, appraise

_MOST_TURNED = 8
"""The most inputs that are shown as moving the result, and are searched for turning points."""


def solve(problem: GrantRoundSetup, run: Run) -> Solution:
    """Returns the recommended awards, with what each loser needed in order to win."""
    listed = problem.listed(run)
    round_ = _round_of(problem, listed)
    recommended, what_if = _recommended(problem, listed, round_, run)

    solution = replace(recommended, winning=winning_figures(what_if, listed.top_score, run))
    if round_.rules.forced and not run.is_quick:
        solution = replace(solution, unforced=_with_nothing_forced(recommended))
    return _completed(problem, solution, recommended, run)


def evaluate(problem: GrantRoundSetup, plan: OwnPlan, run: Run) -> Solution:
    """Returns what the planner's own awards would do, beside the recommended ones."""
    listed = problem.listed(run)
    round_ = _round_of(problem, listed)
    choice = own_choice(plan, round_)
    recommended, _ = _recommended(problem, listed, round_, run)

    own_plan = plan_of(round_, choice, recommended.lives)
    solution = replace(recommended, is_own=True, choice=choice, plan=own_plan, to_confirm=(), gains={}, twins={})
    return _completed(problem, solution, recommended, run)


def check_files(problem: GrantRoundSetup, run: Run) -> None:
    """Raises an error if the list cannot be read, or if the money cannot cover what is promised and set aside."""
    _round_of(problem, problem.listed(run))


def _round_of(problem: GrantRoundSetup, listed: ApplicationList) -> Round:
    rules = rules_of(problem.settings, listed.applications, problem.activities)
    round_ = Round(listed.applications, rules)
    check_commitments(round_, problem.currency, problem.first_year)
    return round_


def _lives_of(problem: GrantRoundSetup, round_: Round, inputs: Inputs) -> Lives:
    model = model_of(problem, inputs.draws)
    programs = [program.name for program in model.programs]
    row_of = {}
    for name, activity in problem.activities.items():
        if activity.program:
            row_of[name] = programs.index(activity.program)
    return Lives(
        round_.applications,
        model=model,
        center=model_of(problem, batch(inputs.centre)),
        row_of=row_of,
        price_limit=problem.settings["price_limit"],
        run=inputs.run,
    )


def _recommended(problem: GrantRoundSetup, listed: ApplicationList, round_: Round, run: Run) -> tuple[Solution, WhatIf]:
    """Takes the five steps. Returns their awards as a quick solution, and the record from which to try changes."""
    run.tell("Deciding the awards")
    inputs = Inputs(problem, run) if problem.counts_lives else None
    lives = _lives_of(problem, round_, inputs) if inputs else None
    share = problem.settings["lives_share"] if lives else 0.0

    choice = choose(round_, lives, share)
    plan = plan_of(round_, choice, lives)
    by_ranking = plan
    if share:
        by_ranking = plan_of(round_, choose(round_, lives=None, share=0.0), lives)

    what_if = WhatIf(round_, choice, lives)
    to_confirm = [] if problem.settings["accept_suggestions"] else could_change_the_awards(round_, choice)
    solution = Solution(
        listed=listed,
        round=round_,
        inputs=inputs,
        lives=lives,
        choice=choice,
        plan=plan,
        recommended=plan,
        by_ranking=by_ranking,
        is_proven=choice.for_lives.is_proven,
        to_confirm=to_confirm,
        gains=gains_for_lives(round_, choice, lives) if lives else {},
        twins=what_if.twins,
    )
    return solution, what_if


def _with_nothing_forced(recommended: Solution) -> Plan | None:
    """Returns None if the money covers the promises only because one of them is forced out."""
    rules = replace(recommended.round.rules, forced={})
    round_ = Round(recommended.round.applications, rules)
    if not keeps_commitments(round_):
        return None
    choice = choose(round_, recommended.lives, recommended.choice.share)
    return plan_of(round_, choice, recommended.lives)


def _completed(problem: GrantRoundSetup, solution: Solution, recommended: Solution, run: Run) -> Solution:
    """Adds what a quick run leaves out: the trade with scores, other sums of money, the gaps, and the appraisal."""
    round_ = solution.round
    lives = solution.lives
    if lives is None or solution.inputs is None:
        return replace(solution, is_quick=False, trade_off=[recommended.plan])
    if run.is_quick:
        return solution

    plans = plans_by_share(round_, lives, known=(recommended.by_ranking, recommended.plan))
    to_beat = return_on_last_dollar(round_, solution.choice, solution.gains, lives.price_limit)
    gaps = gaps_beside(round_, solution.choice, lives, to_beat)

    unproven_gain = 0.0
    if not recommended.is_proven:
        opening = opening_of(round_, lives, recommended.choice.share)
        unproven_gain = optimality_gap(opening, lives)

    appraisal = None
    funded = (*solution.choice.awards, *recommended.choice.awards)
    if any(lives.is_modeled(number) for number in funded):
        appraisal = appraise(solution.inputs, payoffs_of(problem, solution, recommended), _MOST_TURNED)

    return replace(
        solution,
        is_quick=False,
        trade_off=without_setbacks(plans),
        better=better_smaller_share(plans, recommended.plan),
        by_budget=plans_by_budget(problem.settings, round_, lives, today=recommended.plan),
        gaps=gaps,
        optimality_gap=unproven_gain,
        appraisal=appraisal,
    )
