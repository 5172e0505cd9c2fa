"""What a meeting may try: other money, another share for lives, and applications forced in or out.

A what-if states all of these, and not only how they differ from the saved plan. It therefore means the same after
another one has been kept.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias, cast

from decide.contract import Problem
from decide.core import InputError, read, say
from decide.workbench import _round
from decide.workbench._edits import edited
from decide.workbench._fields import fields_of, written

Fields: TypeAlias = Mapping[str, str]
"""The text of each field that is not empty, by the names that `_fields` lists."""

_IN_HAND = "decision.money"
_BUDGET = "decision.budget"
_PAYMENTS = "decision.payments"
_SHARE = "decision.lives_share"
_FORCE = "force."
_FORCED_WORDS = {"in": "funded whatever its rank", "out": "left out whatever its rank"}


@dataclass(frozen=True)
class WhatIf:
    """A plan to try.

    Attributes:
        fields: The text of every field that a meeting may change.
        money: A sum as it was typed, to which the money in `fields` is scaled. If it is empty, that money stands.
    """

    fields: dict[str, str]
    money: str = ""


class _HasPayments(Protocol):
    """What a portfolio has, beyond what every problem has."""

    @property
    def payments(self) -> list[float]: ...


def _may_be_tried(field: str) -> bool:
    return field in (_IN_HAND, _BUDGET, _PAYMENTS, _SHARE) or field.startswith(_FORCE)


def fields_to_try(problem: Problem) -> dict[str, str]:
    """Those of a problem's fields that a meeting may change."""
    return {field: text for field, text in fields_of(problem).items() if _may_be_tried(field)}


def money_of(problem: Problem) -> float:
    """The sum that the meeting moves: all of a round's money, or a portfolio's new money in an average year."""
    if problem.kind == _round.KIND:
        in_hand = problem.settings["money"] or 0
        return float(in_hand + sum(problem.settings["payments"] or ()))
    payments = cast(_HasPayments, problem).payments
    return sum(payments) / len(payments)


def fields_for(problem: Problem, what_if: WhatIf) -> dict[str, str]:
    """The fields that a what-if comes to, once its money is scaled.

    Raises:
        InputError: If its money cannot be read, or it has a field that a meeting may not change.
    """
    if not all(map(_may_be_tried, what_if.fields)):
        raise InputError("only the money, the share for lives and the forced applications can be tried here.")

    fields = dict(what_if.fields)
    if what_if.money:
        if "%" in what_if.money:
            raise InputError("give the money as a sum, such as 1,500,000 or 1.5M, and not as a percentage.")
        money = read.money(what_if.money)
        is_a_round = problem.kind == _round.KIND
        fields |= _money_of_a_round(fields, money) if is_a_round else _money_of_a_portfolio(problem, fields, money)
    return {field: text for field, text in fields.items() if text}


def _sums_in(fields: Fields, field: str) -> list[float]:
    return [read.money(line) for line in fields.get(field, "").splitlines()]


def _money_of_a_round(fields: Fields, total: float) -> dict[str, str]:
    in_hand = sum(_sums_in(fields, _IN_HAND))
    payments = _sums_in(fields, _PAYMENTS)
    if not any(payments):
        return {_IN_HAND: written(total)}

    new_in_hand, *new_payments = _scaled([in_hand, *payments], total)
    scaled = {_PAYMENTS: written(new_payments, "payments")}
    if in_hand:
        scaled[_IN_HAND] = written(new_in_hand)
    return scaled


def _money_of_a_portfolio(problem: Problem, fields: Fields, yearly: float) -> dict[str, str]:
    payments = _sums_in(fields, _PAYMENTS)
    if not payments:
        return {_BUDGET: written(yearly)}
    years = problem.settings["years"] or len(payments)
    if round(yearly) == round(sum(payments) / years):  # The page shows their average to the dollar.
        return {}
    return {_PAYMENTS: written(_scaled(payments, yearly * years), "payments")}


def _scaled(sums: Sequence[float], total: float) -> list[float]:
    """The sums in the same proportions, adding up to `total`. They are whole, but for any cents in the total."""
    if abs(sum(sums) - total) < 0.005:
        return list(sums)
    weights = sums if any(sums) else [1.0] * len(sums)
    scaled = [float(int(total * weight / sum(weights))) for weight in weights]
    largest = weights.index(max(weights))
    scaled[largest] = round(scaled[largest] + total - sum(scaled), 2)
    return scaled


def differences(before: Fields, now: Fields) -> dict[str, str]:
    """The new text of each field that differs. It is empty for one that is gone."""
    every_field = {**before, **now}
    return {field: now.get(field, "") for field in every_field if now.get(field) != before.get(field)}


def with_fields(problem: Problem, fields: Fields) -> Problem:
    """The problem with these as its only fields of those that a meeting may change. Its fit is kept."""
    return edited(problem, differences(fields_to_try(problem), fields))


def what_keeping_does(saved: Fields, tried: Fields, currency: str) -> list[str]:
    """A sentence for each thing in the saved plan that keeping the tried one would overwrite."""

    def money(fields: Fields, field: str) -> str:
        sums = [say.exact_money(each, currency) for each in _sums_in(fields, field)]
        return say.listing(sums) or "none"

    def share(fields: Fields) -> str:
        return say.percent(read.number(0, 1)(fields.get(_SHARE, 1)))

    sentences = []
    for field, text in differences(saved, tried).items():
        if field == _PAYMENTS:
            sentences.append(f"Your payments of {money(saved, field)} are replaced by {money(tried, field)}.")
        elif field == _IN_HAND:
            sentences.append(f"The money in hand goes from {money(saved, field)} to {money(tried, field)}.")
        elif field == _BUDGET:
            sentences.append(f"The new money each year goes from {money(saved, field)} to {money(tried, field)}.")
        elif field == _SHARE:
            sentences.append(f"The most to award for saving lives goes from {share(saved)} to {share(tried)}.")
        else:
            name = field.removeprefix(_FORCE)
            sentences.append(f'"{name}" is {_FORCED_WORDS.get(text, "no longer forced in or out")}.')
    return sentences


def in_brief(problem: Problem, fields: Fields) -> str:
    """A few words that tell one tried plan from another."""
    money = say.large_money(money_of(problem), problem.currency)
    parts = [money if problem.kind == _round.KIND else f"{money} a year"]
    share = problem.settings.get("lives_share", 1)
    if share < 1:
        parts.append(f"{say.percent(share)} for lives")
    if forced := sum(field.startswith(_FORCE) for field in fields):
        parts.append(f"{forced} forced")
    return ", ".join(parts)
