"""The choice, in five steps: what is promised, lives, the set-asides, the ranking, and the rest."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from decide.applications import Application
from decide.problems.grant_round._lives import Lives, LivesSet, Opening
from decide.problems.grant_round._purse import Purse
from decide.problems.grant_round._rules import Claim, Group, RankKey, Rules

Step = Literal["promised", "lives", "set-aside", "ranking", "rest"]


class Round:
    """A list under its rules. An application is known by its number in the list, and `ranking` has those in order."""

    def __init__(self, applications: Sequence[Application], rules: Rules) -> None:
        self.applications = applications
        self.rules = rules
        self.claims = [rules.claim_of(each) for each in applications]
        self.keys = [rules.rank_key(each) for each in applications]
        self.ranking = sorted(range(len(applications)), key=self.keys.__getitem__)
        self.promised = [n for n in self.ranking if rules.forced.get(n, applications[n].must_fund)]
        self.competing = [n for n in self.ranking if self.may_compete(n, applications[n])]
        self.after_promises = Purse.full(rules)
        for n in self.promised:
            self.after_promises = self.after_promises.after(self.claims[n])

    def may_compete(self, n: int, application: Application) -> bool:
        return n not in self.rules.forced and not application.must_fund and self.rules.has_the_score(application)

    def opening(self, lives: Lives, share: float) -> Opening:
        """Where the lives step starts, with this share of all the money."""
        candidates = (n for n in self.competing if n in lives.entry_of)
        claims = {n: self.claims[n] for n in candidates if self.claims[n].cents <= self.rules.largest_award}
        return Opening(self.after_promises, self.promised, claims, self.money_for_lives(share))

    def money_for_lives(self, share: float) -> int:
        return math.floor(round(share * self.rules.money, 4))


class Award(NamedTuple):
    """`application` is as it is funded, which in the last step is for less than it asked."""

    step: Step
    application: Application
    set_aside: Group | None = None


class Turn(NamedTuple):
    """An award that was made in going down a ranking, with the purse just before it."""

    key: RankKey
    number: int
    before: Purse


class Descent(NamedTuple):
    """One trip down the ranking: for a set-aside, or with None for all the applications."""

    set_aside: Group | None
    turns: list[Turn]
    after: Purse

    def turns_before(self, key: RankKey) -> int:
        return bisect_left(self.turns, key, key=lambda turn: turn.key)

    def purse_at(self, key: RankKey) -> Purse:
        """What was left when the ranking reached this place."""
        count = self.turns_before(key)
        return self.turns[count].before if count < len(self.turns) else self.after

    def takes(self, claim: Claim, purse: Purse) -> bool:
        if self.set_aside and not (self.set_aside in claim.gives and purse.unmet[self.set_aside]):
            return False
        return purse.fits(claim)

    def last_with_room_for(self, claim: Claim) -> int | None:
        """The number of the last application to be funded while this claim would still have been taken."""
        count = bisect_left(self.turns, True, key=lambda turn: not self.takes(claim, turn.before))
        return self.turns[count - 1].number if count else None


@dataclass
class Choice:
    """`awards` has each funded application, by its number in the list."""

    share: float
    purse: Purse
    awards: dict[int, Award] = field(default_factory=dict)
    for_lives: LivesSet = field(default_factory=LivesSet)
    descents: list[Descent] = field(default_factory=list)

    def fractions(self, round_: Round) -> Mapping[int, float]:
        """The share of its request that each funded application gets."""
        return {n: x.application.requested / round_.applications[n].requested for n, x in self.awards.items()}

    @property
    def amounts(self) -> dict[int, int]:
        return {n: award.application.requested for n, award in self.awards.items()}


def choose(round_: Round, lives: Lives | None, share: float) -> Choice:
    """Without `lives`, the second step is skipped."""
    choice = Choice(share, round_.after_promises)
    for n in round_.promised:
        choice.awards[n] = Award("promised", round_.applications[n])
    if lives:
        _fund_for_lives(choice, round_, lives)
    for group in round_.rules.set_asides:
        _go_down_the_ranking(choice, round_, group)
    _go_down_the_ranking(choice, round_, None)
    _give_the_rest(choice, round_)
    return choice


def chosen_for_lives(opening: Opening, lives: Lives, keys: Sequence[RankKey]) -> LivesSet:
    """Of applications that the step cannot tell apart, those that rank higher are funded."""
    found = lives.best(opening)
    chosen = set(found.chosen)
    for twins in lives.twins(opening.claims) if chosen else ():
        count = len(chosen.intersection(twins))
        chosen.difference_update(twins)
        chosen.update(sorted(twins, key=keys.__getitem__)[:count])
    return found._replace(chosen=frozenset(chosen))


def _fund_for_lives(choice: Choice, round_: Round, lives: Lives) -> None:
    choice.for_lives = chosen_for_lives(round_.opening(lives, choice.share), lives, round_.keys)
    for n in sorted(choice.for_lives.chosen, key=round_.keys.__getitem__):
        choice.awards[n] = Award("lives", round_.applications[n])
        choice.purse = choice.purse.after(round_.claims[n])


def _go_down_the_ranking(choice: Choice, round_: Round, set_aside: Group | None) -> None:
    descent = Descent(set_aside, [], choice.purse)
    for n in round_.competing:
        if n not in choice.awards and descent.takes(round_.claims[n], choice.purse):
            descent.turns.append(Turn(round_.keys[n], n, choice.purse))
            choice.awards[n] = Award("set-aside" if set_aside else "ranking", round_.applications[n], set_aside)
            choice.purse = choice.purse.after(round_.claims[n])
    choice.descents.append(descent._replace(after=choice.purse))


def _give_the_rest(choice: Choice, round_: Round) -> None:
    for n in round_.competing:
        if n not in choice.awards and (smaller := _cut_to_fit(round_.applications[n], choice.purse)):
            choice.awards[n] = Award("rest", smaller)
            choice.purse = choice.purse.after(round_.rules.claim_of(smaller))
            return


def _cut_to_fit(application: Application, purse: Purse) -> Application | None:
    """With the most whole dollars that fit, if that is at least its minimum."""
    if application.minimum is None:
        return None
    least = max(math.ceil(application.minimum / 100), 1)

    def claim_at(whole_dollars: int) -> Claim:
        return purse.rules.claim_of(application.cut_to(100 * whole_dollars))

    award = purse.largest_fitting(claim_at, least, application.requested // 100)
    return None if award is None else application.cut_to(100 * award)
