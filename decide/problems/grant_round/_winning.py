"""For an application that lost: the score, and the request, at which it would have won.

An application that lost took nothing. So with another score or request, the round runs just as it did until that
application's new turn, and the record of the round shows whether it would fit then. A modeled one can also change the
lives step. If that step's set is proven best, it either takes the application or stays as it was.
If not, it is run again.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from decide.applications import Application, dollars
from decide.core import Run
from decide.problems.grant_round._choice import Choice, Round, chosen_for_lives
from decide.problems.grant_round._lives import Lives
from decide.problems.grant_round._rules import Claim

_CUTS_TRIED = (0.75, 0.5, 0.25)
"""The shares of its request at which a modeled application is offered to the lives step again."""
_MOST_SEARCHING = 25_000
"""A limit on the losers for which the lives step is searched again, times the modeled applications in each search."""


class Winning(NamedTuple):
    """`request` is in dollars as the list gives it, which may be a year's. `total` is that over the whole term."""

    score: float | None = None
    request: int | None = None
    total: float | None = None
    is_put_off: bool = False
    """Whether the search for a request was left for a full solution."""
    is_beyond_the_limit: bool = False
    """Whether no request was sought, because too many others need the same long search."""


def with_request(application: Application, figure: int) -> Application:
    """As if this many dollars stood in the list as its request."""
    if application.is_yearly:
        return application.asking(round(100 * figure * application.months / 12) + application.one_time)
    return application.asking(100 * figure)


def _request_as_listed(application: Application, cents: int) -> float:
    if application.is_yearly:
        return dollars(cents - application.one_time) * 12 / application.months
    return dollars(cents)


class WinningFigures:
    """`top_score` is the most that the list's scale allows, if that is known."""

    def __init__(self, round_: Round, choice: Choice, lives: Lives | None, top_score: float | None) -> None:
        self.round = round_
        self.choice = choice
        self.lives = lives if choice.share > 0 else None
        self.top_score = math.inf if top_score is None else top_score
        self.scores = [each.score for each in round_.applications if each.score is not None]
        are_whole = all(score.is_integer() for score in self.scores)
        self.digits = 0 if are_whole and self.top_score > 1 else 1 if self.top_score > 10 else 2
        self.twins = self._funded_twins()
        self.beyond_the_limit = self._losers_beyond_the_limit()

    def _funded_twins(self) -> dict[int, int]:
        """For each loser that the lives step could not tell from some that it funded, the lowest in rank of those."""
        if self.lives is None:
            return {}
        found: dict[int, int] = {}
        for twins in self.lives.twins(self.round.opening(self.lives, self.choice.share).claims):
            if funded := self.choice.for_lives.chosen.intersection(twins):
                last = max(funded, key=self.round.keys.__getitem__)
                found |= {n: last for n in twins if n not in self.choice.awards}
        return found

    def _losers_beyond_the_limit(self) -> set[int]:
        """Those that rank highest come first. Without a limit, the time would grow as the square of the list."""
        if self.lives is None:
            return set()
        slow = [n for n in self.round.competing if n not in self.choice.awards and self._is_slow(n)]
        most = _MOST_SEARCHING // max(len(self.lives.numbers), 1)
        return set(slow[most:])

    def of_each(self, losers: Sequence[int], run: Run) -> dict[int, Winning]:
        """Those that need a long search run again are worked out side by side, or in a quick run put off."""
        slow = [] if run.is_quick else [n for n in losers if self._is_slow(n)]
        figures = run.map(self._of, slow, "Finding what each application needed to win")
        found = dict(zip(slow, figures, strict=True))
        return {n: found[n] if n in found else self._of(n, run.is_quick) for n in run.counted("", losers)}

    def _is_slow(self, n: int) -> bool:
        return self._may_change_lives(n) and not self.choice.for_lives.is_proven

    def _of(self, n: int, is_quick: bool = False) -> Winning:
        if n in self.round.rules.forced:
            return Winning()
        application = self.round.applications[n]
        score = self._score(n, application) if self.scores else None
        if not self.round.rules.has_the_score(application) or (self._is_slow(n) and score is not None):
            return Winning(score)
        if n in self.beyond_the_limit:
            return Winning(is_beyond_the_limit=True)
        if self._is_slow(n) and is_quick:
            return Winning(is_put_off=True)
        request = self._request(n, application, tries_for_lives=score is None)
        if request is None:
            return Winning(score)
        return Winning(score, request, dollars(with_request(application, request).requested))

    def _may_change_lives(self, n: int) -> bool:
        return self.lives is not None and n in self.lives.entry_of

    def _wins_at_its_turn(self, n: int, changed: Application, claim: Claim) -> bool:
        key = self.round.rules.rank_key(changed)
        takes_it = (descent.takes(claim, descent.purse_at(key)) for descent in self.choice.descents)
        return self.round.may_compete(n, changed) and any(takes_it)

    def _wins_with_lives_run_again(self, n: int, changed: Application) -> bool:
        assert self.lives is not None
        rules = self.round.rules
        claim = rules.claim_of(changed)
        opening = self.round.opening(self.lives, self.choice.share)
        if claim.cents <= rules.largest_award:
            opening = opening._replace(claims={**opening.claims, n: claim})
        keys = list(self.round.keys)
        keys[n] = rules.rank_key(changed)
        chosen = chosen_for_lives(opening, self.lives.with_changed(n, changed), keys).chosen
        return n in chosen or (chosen == self.choice.for_lives.chosen and self._wins_at_its_turn(n, changed, claim))

    def _score(self, n: int, application: Application) -> float | None:
        enters_the_lives_step = self._may_change_lives(n) and not self.round.rules.has_the_score(application)
        for score in sorted(set(self._scores_to_try(n, application))):
            changed = replace(application, score=score)
            if score > self.top_score:
                break
            if enters_the_lives_step:
                wins = self._wins_with_lives_run_again(n, changed)
            else:
                passes_its_twin = (
                    n in self.twins and self.round.rules.rank_key(changed) < self.round.keys[self.twins[n]]
                )
                wins = passes_its_twin or self._wins_at_its_turn(n, changed, self.round.claims[n])
            if wins:
                return score
        return None

    def _scores_to_try(self, n: int, application: Application) -> Iterator[float]:
        least = self.round.rules.least_score
        if least is not None and not self.round.rules.has_the_score(application):
            yield least
        rivals = [descent.last_with_room_for(self.round.claims[n]) for descent in self.choice.descents]
        for rival in (*rivals, self.twins.get(n)):
            if rival is not None:
                yield max(self._to_rank_above(application, rival), -math.inf if least is None else least)

    def _to_rank_above(self, application: Application, rival: int) -> float:
        """The lowest score that does so, in the steps in which this list is scored."""
        theirs = self.round.applications[rival].score
        steps = 10**self.digits
        level = math.ceil(round((min(self.scores) if theirs is None else theirs) * steps, 6))
        if self.round.rules.rank_key(replace(application, score=level / steps)) > self.round.keys[rival]:
            level += 1
        return float(level / steps)

    def _request(self, n: int, application: Application, tries_for_lives: bool) -> int | None:
        asked = _request_as_listed(application, application.requested)
        least = 1 if application.is_yearly else max(math.ceil(dollars(application.one_time)), 1)
        at_its_turn = self._request_at_its_turn(n, application, least, math.ceil(asked) - 1)
        if not self._may_change_lives(n):
            return at_its_turn

        is_proven = self.choice.for_lives.is_proven
        if tries_for_lives and (is_proven or at_its_turn is None):
            for figure in (math.floor(share * asked) for share in _CUTS_TRIED):
                is_worth_trying = figure >= least and figure > (at_its_turn or 0)
                if is_worth_trying and self._wins_with_lives_run_again(n, with_request(application, figure)):
                    return figure
        if at_its_turn is None or is_proven:
            return at_its_turn
        return at_its_turn if self._wins_with_lives_run_again(n, with_request(application, at_its_turn)) else None

    def _request_at_its_turn(self, n: int, application: Application, least: int, most: int) -> int | None:
        @cache
        def claim_at(figure: int) -> Claim:
            return self.round.rules.claim_of(with_request(application, figure))

        key = self.round.keys[n]
        figures = []
        for descent in self.choice.descents:
            if descent.set_aside and descent.set_aside not in self.round.claims[n].gives:
                continue
            figures.append(descent.purse_at(key).largest_fitting(claim_at, least, most))
            # Among equals the smaller request ranks first, so asking for less can also bring its turn forward.
            earlier = descent.turns_before(key)
            if earlier and (last := descent.turns[earlier - 1]).key.is_level_with(key):
                theirs = _request_as_listed(application, self.round.applications[last.number].requested)
                figures.append(last.before.largest_fitting(claim_at, least, min(most, math.ceil(theirs) - 1)))
        for figure in sorted(filter(None, figures), reverse=True):
            if self._wins_at_its_turn(n, with_request(application, figure), claim_at(figure)):
                return figure
        return None
