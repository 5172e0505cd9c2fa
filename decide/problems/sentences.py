"""Sentences that every kind words alike on a report's first page."""

import numpy as np

from decide.core import Array, say
from decide.uncertainty import likely

_MOST_WORDS = 30


def action(spend: str, averted: Array, expected: float, deaths: str) -> str:
    """What to do and what it should achieve, with as much detail as the sentence has room for."""
    outcome, whole = f"{spend}, to avert about {say.about(averted.mean())}", f"of the {say.about(expected)} {deaths}."
    # A range that was cut off at the deaths expected would read as if all of them could be averted.
    span = likely(averted) * bool(np.quantile(averted, 0.95) < expected)
    choices = (f"{outcome}{span} {whole}", f"{outcome} {whole}")
    return next(
        (each for each in choices if len(each.split()) <= _MOST_WORDS), (f"{outcome} of {say.about(expected)} deaths.")
    )


def costs_differ(cost: float, plan_cost: float) -> bool:
    return bool(abs(cost - plan_cost) > 0.01 * plan_cost)


def against(name: str, averted: float, cost: float, plan_cost: float, currency: str) -> str:
    """Another plan's result, with its cost if that is not the recommended plan's."""
    costs = (say.large_money(each, currency) for each in (cost, plan_cost))
    unlike = ", but it costs {} a year and this plan {}".format(*costs) * costs_differ(cost, plan_cost)
    return f"{name} would avert about {say.about(averted)} deaths{unlike}."


def at_its_cost(name: str, cost: float, plan_cost: float, currency: str) -> str:
    """Another plan's name in a table that has no column of costs."""
    is_unlike = cost > 0 and costs_differ(cost, plan_cost)
    return f"{name}, at {say.large_money(cost, currency)} a year" if is_unlike else name
