"""The round decided again with less money and with more."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from decide.problems.grant_round._choice import choose
from decide.problems.grant_round._commitments import keeps_commitments
from decide.problems.grant_round._lives import Lives
from decide.problems.grant_round._lives_step import opening_of
from decide.problems.grant_round._plans import Plan, plan_of
from decide.problems.grant_round._round import Round
from decide.problems.grant_round._stated_rules import rules_of

_MULTIPLES = [tenths / 10 for tenths in range(1, 21) if tenths != 10]
_MULTIPLES_FOR_A_LONG_LIST = [0.25, 0.5, 0.75, 1.25, 1.5, 2.0]
_LONG_LIST = 100
"""With more applications than this, each run is slow, and no one award is large enough to make a step in the curve."""


class AtBudget(NamedTuple):
    """What the five steps award from `money`, which is in cents over all the years."""

    money: int
    plan: Plan
    funds_all_modeled: bool
    """Whether it fully funds every modeled application that is not barred by its score, its size or a veto."""


def plans_by_budget(settings: Mapping[str, Any], round_: Round, lives: Lives, today: Plan) -> list[AtBudget]:
    """Returns the awards at each sum from a small part of the money to twice it, with `today`'s among them.

    A sum that cannot cover the promises and the set-asides is left out.
    """

    def decided_with(multiple: float) -> AtBudget | None:
        rules = rules_of(_with_money_times(multiple, settings), round_.applications, round_.rules.activities)
        other_round = Round(round_.applications, rules)
        if not keeps_commitments(other_round):
            return None
        choice = choose(other_round, lives, today.share)
        return _at_budget(other_round, lives, plan_of(other_round, choice, lives))

    multiples = _MULTIPLES_FOR_A_LONG_LIST if len(round_.applications) > _LONG_LIST else _MULTIPLES
    others = lives.run.map(decided_with, multiples, "Trying less money and more")

    by_money = {point.money: point for point in others if point}
    by_money[round_.rules.money] = _at_budget(round_, lives, today)
    return [by_money[money] for money in sorted(by_money)]


def _with_money_times(multiple: float, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Scales the sum in hand and each payment, to whole dollars. A rule that is a share of the money follows it."""
    money = round(multiple * (settings["money"] or 0))
    payments = [round(multiple * payment) for payment in settings["payments"] or ()]
    return {**settings, "money": money, "payments": payments}


def _at_budget(round_: Round, lives: Lives, plan: Plan) -> AtBudget:
    candidates = opening_of(round_, lives, plan.share).claims
    funds_all_modeled = all(plan.amounts.get(number) == claim.cents for number, claim in candidates.items())
    return AtBudget(round_.rules.money, plan, funds_all_modeled)
