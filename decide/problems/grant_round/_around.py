"""What lies around the awards: the trade between scores and lives, and what nobody applied for."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from decide.applications import dollars
from decide.core import Array
from decide.models.cohort.model import Outcomes
from decide.problems.grant_round._choice import Choice, Round, choose
from decide.problems.grant_round._lives import Lives

_SHARES = [step / 20 for step in range(21)]
_BETTER_BY = 0.01
_LEAST_PROPOSAL = 1_000
_STEP = 0.01


class Plan(NamedTuple):
    """The awards at one value of `lives_share`. `amounts` has each award's cents, by its number in the list."""

    share: float
    amounts: Mapping[int, int]
    outcomes: Outcomes | None

    @property
    def life_years(self) -> float:
        return float(self.outcomes.life_years.mean()) if self.outcomes else 0.0


def plan_of(round_: Round, choice: Choice, lives: Lives | None) -> Plan:
    return Plan(choice.share, choice.amounts, lives.outcomes(choice.fractions(round_)) if lives else None)


def plans_by_share(round_: Round, lives: Lives, known: Iterable[Plan]) -> list[Plan]:
    """Each distinct plan as the share goes from 0 to 1, at the first share that gives it."""
    by_share = {plan.share: plan for plan in known}
    unknown = [share for share in _SHARES if share not in by_share]
    choices = lives.run.map(lambda share: choose(round_, lives, share), unknown, "Trading scores against lives")
    by_choice = dict(zip(unknown, choices, strict=True))
    plans: list[Plan] = []
    for share in _SHARES:
        amounts = (by_share.get(share) or by_choice[share]).amounts
        if all(amounts != plan.amounts for plan in plans):
            plans.append(by_share.get(share) or plan_of(round_, by_choice[share], lives))
    return plans


def without_setbacks(plans: Iterable[Plan]) -> list[Plan]:
    """Whole awards are lumpy, so a larger share can by luck gain fewer years of life. Such plans are left out."""
    kept: list[Plan] = []
    for plan in plans:
        if not kept or plan.life_years >= kept[-1].life_years:
            kept.append(plan)
    return kept


def better_smaller_share(plans: Iterable[Plan], chosen: Plan) -> Plan | None:
    best = max((plan for plan in plans if plan.share < chosen.share), key=lambda plan: plan.life_years, default=None)
    if best and best.life_years > (1 + _BETTER_BY) * chosen.life_years:
        return best
    return None


class Gain(NamedTuple):
    """On average over the draws. The deaths are those averted within the round's years."""

    deaths: float
    life_years: float


def gain_between(more: Outcomes, less: Outcomes) -> Gain:
    return Gain(float((more.in_the_plan - less.in_the_plan).mean()), float((more.life_years - less.life_years).mean()))


def gains_for_lives(round_: Round, choice: Choice, lives: Lives) -> dict[int, Gain]:
    """What each award that was made for lives adds to the others of that step, and what each loser would have added."""
    chosen = choice.for_lives.chosen
    funded = dict.fromkeys((*round_.promised, *chosen), 1.0)
    candidates = round_.opening(lives, choice.share).claims if choice.share else {}
    has_time_for_losers = choice.for_lives.is_proven or not lives.run.is_quick
    numbers = [n for n in candidates if n in chosen or (has_time_for_losers and n not in choice.awards)]
    as_chosen = lives.outcomes(funded)

    def gain_of(n: int) -> Gain:
        if n in chosen:
            return gain_between(as_chosen, lives.outcomes({**funded, n: 0.0}))
        return gain_between(lives.outcomes({**funded, n: 1.0}), as_chosen)

    return dict(zip(numbers, lives.run.map(gain_of, numbers), strict=True))


class Gap(NamedTuple):
    """A program on which `yearly` dollars in each of the round's years would beat the last dollar funded."""

    program: int
    yearly: float
    gain: Gain
    was_applied_for: bool


def last_dollar(round_: Round, choice: Choice, gains: Mapping[int, Gain], price_limit: float) -> float:
    """The years of life from a dollar of the weakest award that was made for lives, or else at the price limit."""
    returns = (gains[n].life_years / dollars(round_.applications[n].requested) for n in choice.for_lives.chosen)
    return max(min(returns, default=0), 1 / price_limit)


def gaps(round_: Round, choice: Choice, lives: Lives, to_beat: float) -> Iterator[Gap]:
    """Each is worked out alone, on top of the awards, at the program's usual price and up to all the round's money."""
    model = lives.model
    x = lives.as_x(choice.fractions(round_))
    funded = lives.valuation.purchases.units(model, x)
    as_awarded = model.outcomes(model.aims(funded))
    first_returns = (lives.valuation.slopes(x).by_unit.mean(axis=2) / model.price).mean(axis=0)
    applied_for = {lives.row_of.get(share.activity or "") for x in round_.applications for share in x.activities.shares}
    most = dollars(round_.rules.money) / model.years

    def gap_in(program: int) -> Gap | None:
        yearly = _level_spending(lives, funded, program, to_beat, most)
        if yearly * model.years < _LEAST_PROPOSAL:
            return None
        outcomes = model.outcomes(model.aims(_with_more(lives, funded, program, yearly)))
        return Gap(program, yearly, gain_between(outcomes, as_awarded), program in applied_for)

    programs = sorted(set(lives.row_of.values()), key=lambda program: -first_returns[program])
    promising = [program for program in programs if first_returns[program] > to_beat]
    yield from filter(None, lives.run.map(gap_in, promising))


def _with_more(lives: Lives, units: Array, program: int, yearly: float) -> Array:
    more = units.copy()
    more[:, program] += (yearly / lives.model.price[:, program])[:, None]
    return more


def _level_spending(lives: Lives, funded: Array, program: int, to_beat: float, most: float) -> float:
    """The yearly sum at which one more dollar on the program just matches the last dollar funded, to two figures."""
    from scipy.optimize import brentq

    model = lives.model

    def lead(yearly: float) -> float:
        slopes = lives.valuation.slopes_at(model.aims(_with_more(lives, funded, program, yearly)))
        returns = slopes.by_unit[:, program].mean(axis=1) / model.price[:, program]
        return float(np.log(max(returns.mean(), 1e-300) / to_beat))

    yearly = most if lead(most) >= 0 else brentq(lead, 0, most, rtol=_STEP)
    step = 10.0 ** (math.floor(math.log10(max(yearly, 10))) - 1)
    return min(round(yearly / step), math.floor(most / step)) * step
