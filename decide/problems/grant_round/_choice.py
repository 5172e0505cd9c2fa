"""The choice, in five steps: what is promised, lives, the set-asides, the ranking, and the rest."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from decide.applications import CENTS_IN_A_DOLLAR, Application, dollars, in_cents
from decide.problems.grant_round._lives import Lives
from decide.problems.grant_round._lives_step import LivesSet, choose_for_lives, opening_of
from decide.problems.grant_round._purse import Purse
from decide.problems.grant_round._round import Round
from decide.problems.grant_round._rules import Claim, Group, Limit, RankKey
from decide.problems.grant_round._settings import LEAST_SUM

Step = Literal["promised", "lives", "set-aside", "ranking", "rest", "own"]
"""The step that made an award. An award in a planner's own plan is "own"."""


class Award(NamedTuple):
    step: Step
    application: Application
    """The application as it is funded. In the last step, that is for less than it asked."""
    set_aside: Group | None = None

    @property
    def cents(self) -> int:
        return self.application.requested


class Turn(NamedTuple):
    """An award that was made in going down a ranking, with the purse just before it."""

    key: RankKey
    number: int
    before: Purse


class Descent(NamedTuple):
    """The record of one trip down the ranking."""

    set_aside: Group | None
    """The set-aside that the trip was to fill, or None if it was open to all the applications."""
    turns: list[Turn]
    after: Purse

    def turns_before(self, key: RankKey) -> int:
        """Returns how many awards the trip had made when it reached this place."""
        return bisect_left(self.turns, key, key=lambda turn: turn.key)

    def purse_at(self, key: RankKey) -> Purse:
        """Returns what was left when the trip reached this place."""
        count = self.turns_before(key)
        if count == len(self.turns):
            return self.after
        return self.turns[count].before

    def takes(self, claim: Claim, purse: Purse) -> bool:
        """Returns whether the trip would fund this claim from this purse."""
        if self.set_aside:
            is_wanted = self.set_aside in claim.gives and purse.unmet[self.set_aside] > 0
            if not is_wanted:
                return False
        return purse.fits(claim)

    def last_with_room_for(self, claim: Claim) -> int | None:
        """Returns the last application to be funded while this claim would still have been taken, if there is one."""
        count = bisect_left(self.turns, True, key=lambda turn: not self.takes(claim, turn.before))
        if count == 0:
            return None
        return self.turns[count - 1].number


@dataclass
class Choice:
    """A round's awards, with the record of how they were made."""

    share: float
    """The share of the money that the lives step could award."""
    purse: Purse
    awards: dict[int, Award] = field(default_factory=dict)
    """Each funded application, by its number in the list."""
    for_lives: LivesSet = field(default_factory=LivesSet)
    descents: list[Descent] = field(default_factory=list)
    """A trip for each set-aside, and then the open one."""

    def add(self, number: int, award: Award, claim: Claim) -> None:
        """Makes an award, and pays its claim from the purse."""
        self.awards[number] = award
        self.purse = self.purse.after(claim)

    @property
    def amounts(self) -> dict[int, int]:
        """The cents that each funded application gets."""
        return {number: award.cents for number, award in self.awards.items()}

    def limits_passed_at_turn(self, number: int, round_: Round) -> dict[Limit, float]:
        """Returns the limits that it would have passed when the open trip reached it, and by how much."""
        open_descent = self.descents[-1]
        purse = open_descent.purse_at(round_.keys[number])
        return purse.passed_by(round_.claims[number])

    def obstacle_to(self, number: int, round_: Round) -> tuple[Limit, float]:
        """Returns the one limit to name for a loser that competed, and by how much it would have passed that.

        One of the committee's own rules comes before the money, since more money would not get around a rule. Of the
        limits on money, it is the one passed by most, and of equal ones the money in all.
        """
        passed = self.limits_passed_at_turn(number, round_)
        for limit, excess in passed.items():
            if not limit.is_of_money:
                return limit, excess
        tightest = max(passed, key=lambda limit: (passed[limit], limit == round_.rules.cash_in_all))
        return tightest, passed[tightest]

    def is_funded_in_full(self, number: int) -> bool:
        """Returns whether a step before the last one funded it."""
        return number in self.awards and self.awards[number].step != "rest"

    def fractions(self, round_: Round) -> Mapping[int, float]:
        """Returns the share of its request that each funded application gets. Money beyond a request buys nothing."""
        fractions = {}
        for number, award in self.awards.items():
            requested = round_.applications[number].requested
            fractions[number] = min(award.cents / requested, 1.0)
        return fractions


def choose(round_: Round, lives: Lives | None, share: float) -> Choice:
    """Returns the awards that the five steps make.

    Args:
        round_: The list and its rules.
        lives: The value of the modeled applications. With None, the lives step is skipped.
        share: The share of all the money that the lives step may award.
    """
    promised = {number: Award("promised", round_.applications[number]) for number in round_.promised}
    choice = Choice(share=share, purse=round_.after_promises, awards=promised)
    if lives:
        _fund_for_lives(choice, round_, lives)
    for set_aside in round_.rules.set_asides:
        _go_down_the_ranking(choice, round_, set_aside)
    _go_down_the_ranking(choice, round_, set_aside=None)
    _give_the_rest(choice, round_)
    return choice


def _fund_for_lives(choice: Choice, round_: Round, lives: Lives) -> None:
    opening = opening_of(round_, lives, choice.share)
    choice.for_lives = choose_for_lives(opening, lives, round_.keys)
    for number in round_.in_rank_order(choice.for_lives.chosen):
        award = Award("lives", round_.applications[number])
        choice.add(number, award, round_.claims[number])


def _go_down_the_ranking(choice: Choice, round_: Round, set_aside: Group | None) -> None:
    step: Step = "set-aside" if set_aside else "ranking"
    descent = Descent(set_aside, turns=[], after=choice.purse)
    for number in round_.competing:
        claim = round_.claims[number]
        if number in choice.awards or not descent.takes(claim, choice.purse):
            continue
        descent.turns.append(Turn(round_.keys[number], number, before=choice.purse))
        award = Award(step, round_.applications[number], set_aside)
        choice.add(number, award, claim)
    choice.descents.append(descent._replace(after=choice.purse))


def _give_the_rest(choice: Choice, round_: Round) -> None:
    """Makes at most one part award, to the first application whose minimum still fits."""
    for number in round_.competing:
        if number in choice.awards:
            continue
        smaller = _cut_to_fit(round_.applications[number], choice.purse)
        if smaller:
            choice.add(number, Award("rest", smaller), round_.rules.claim_of(smaller))
            return


def _cut_to_fit(application: Application, purse: Purse) -> Application | None:
    """Returns the application cut to the most whole dollars that fit, or None if that is below its minimum.

    A minimum of 0 does not make an award of the few dollars that are left over.
    """
    if application.minimum is None:
        return None

    def claim_at(whole_dollars: int) -> Claim:
        return purse.rules.claim_of(application.cut_to(in_cents(whole_dollars)))

    least = max(math.ceil(dollars(application.minimum)), LEAST_SUM)
    most = application.requested // CENTS_IN_A_DOLLAR
    award = purse.largest_fitting(claim_at, least, most)
    if award is None:
        return None
    return application.cut_to(in_cents(award))
