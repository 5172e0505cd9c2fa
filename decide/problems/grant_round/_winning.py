"""For an application that lost: the score, and the request, at which it would have won.

A `figure` is a request in whole dollars as the list gives it, which may be for a year and not for the whole term.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from decide.applications import MONTHS_IN_A_YEAR, Application, dollars, in_cents
from decide.core import Run
from decide.problems.grant_round._choice import Descent, Turn
from decide.problems.grant_round._rules import Claim, RankKey
from decide.problems.grant_round._what_if import WhatIf

_CUTS_TRIED = (0.75, 0.5, 0.25)
"""The shares of its request at which a modeled application is offered to the lives step again."""
_MOST_SEARCHING = 25_000
"""A limit on the losers for which the lives step is searched again, times the modeled applications in each search."""
_MOST_SEARCHED_AT_ONCE = 2
"""If more modeled applications than this lose, a quick run searches the lives step again for none of them."""


class Winning(NamedTuple):
    """What a loser needed in order to win. A figure that was not found is None."""

    score: float | None = None
    request: int | None = None
    """In dollars as the list gives it, which may be a year's."""
    total: float | None = None
    """The same request in dollars over the whole term."""
    too_little: int | None = None
    """In cents, the most that it could have had, if that is under its own minimum. It then has no `request`."""
    is_put_off: bool = False
    """Whether the search was left for a full solution."""
    is_beyond_the_limit: bool = False
    """Whether no request was sought, because too many others need the same long search."""


def winning_figures(what_if: WhatIf, top_score: float | None, run: Run) -> dict[int, Winning]:
    """Returns what each loser needed, by its number and in rank order.

    Args:
        what_if: The round as it was decided.
        top_score: The most that the list's scale of scores allows, if that is known.
        run: Losers that need a long search are worked out side by side. A quick run may put searches off.
    """
    losers = [number for number in what_if.round.ranking if number not in what_if.choice.awards]
    scores = _WinningScores(what_if, top_score)
    beyond_the_limit = _losers_beyond_the_limit(what_if)
    not_to_search = _losers_not_to_search(what_if) if run.is_quick else set()

    def winning_of(number: int) -> Winning:
        if number in what_if.round.rules.forced:
            return Winning()
        application = what_if.round.applications[number]
        is_slow = what_if.needs_a_long_search(number)
        is_barred = not what_if.round.rules.has_the_score(application)
        if is_barred and number in not_to_search:
            return Winning(is_put_off=True)

        score = scores.lowest_for(number)
        if is_barred:
            return Winning(score=score)
        if is_slow and score is not None:
            return Winning(score=score)
        if number in beyond_the_limit:
            return Winning(is_beyond_the_limit=True)
        if score is None and number in not_to_search:
            return Winning(is_put_off=True)

        request = _winning_request(what_if, number, tries_for_lives=score is None)
        if request is None:
            return Winning(score=score)
        cents = _with_request(application, request).requested
        if _is_under_its_minimum(application, request):
            return Winning(score=score, too_little=cents)
        return Winning(score=score, request=request, total=dollars(cents))

    slow = [] if run.is_quick else [number for number in losers if what_if.needs_a_long_search(number)]
    slow_figures = run.map(winning_of, slow, "Finding what each application needed to win")
    worked_out = dict(zip(slow, slow_figures, strict=True))

    figures = {}
    for number in run.counted("", losers):
        figures[number] = worked_out[number] if number in worked_out else winning_of(number)
    return figures


def _losers_not_to_search(what_if: WhatIf) -> set[int]:
    """Returns the losers for which a quick run has no time to search the lives step again."""
    modeled = set()
    for number in what_if.round.ranking:
        is_settled = number in what_if.choice.awards or number in what_if.round.rules.forced
        if what_if.may_change_lives(number) and not is_settled:
            modeled.add(number)
    has_time = what_if.choice.for_lives.is_proven and len(modeled) <= _MOST_SEARCHED_AT_ONCE
    return set() if has_time else modeled


def _losers_beyond_the_limit(what_if: WhatIf) -> set[int]:
    """Returns the losers that rank too low to get a long search.

    Without a limit, the time would grow as the square of the list.
    """
    if what_if.lives is None:
        return set()
    losers = [number for number in what_if.round.competing if number not in what_if.choice.awards]
    slow = [number for number in losers if what_if.needs_a_long_search(number)]
    most = _MOST_SEARCHING // max(len(what_if.lives.numbers), 1)
    return set(slow[most:])


class _WinningScores:
    """Finds the lowest winning score, in the steps in which the list is scored and no higher than its scale goes."""

    def __init__(self, what_if: WhatIf, top_score: float | None) -> None:
        self.what_if = what_if
        self.round = what_if.round
        self.top_score = math.inf if top_score is None else top_score
        self.scores = [application.score for application in self.round.applications if application.score is not None]
        self.steps_in_a_point = _steps_in_a_point(self.scores, self.top_score)

    def lowest_for(self, number: int) -> float | None:
        if not self.scores:
            return None
        for score in sorted(self._worth_trying(number)):
            if score > self.top_score:
                break
            if self._wins_with(number, score):
                return score
        return None

    def _wins_with(self, number: int, score: float) -> bool:
        application = self.round.applications[number]
        changed = replace(application, score=score)
        was_barred = not self.round.rules.has_the_score(application)
        if was_barred and self.what_if.may_change_lives(number):
            return self.what_if.wins_with_lives_run_again(number, changed)
        if self.what_if.passes_its_twin(number, changed):
            return True
        return self.what_if.wins_at_its_turn(number, changed, self.round.claims[number])

    def _worth_trying(self, number: int) -> set[float]:
        """Returns the least score if it lacks that, and the score that passes each award which stood in its way."""
        application = self.round.applications[number]
        rules = self.round.rules
        least_score = -math.inf if rules.least_score is None else rules.least_score
        scores = set()
        if not rules.has_the_score(application):
            scores.add(least_score)

        claim = self.round.claims[number]
        rivals = [descent.last_with_room_for(claim) for descent in self.what_if.choice.descents]
        rivals.append(self.what_if.twins.get(number))
        for rival in rivals:
            if rival is not None:
                scores.add(max(self._to_rank_above(application, rival), least_score))
        return scores

    def _to_rank_above(self, application: Application, rival: int) -> float:
        """Returns the lowest score at which the application ranks above its rival."""
        rivals_score = self.round.applications[rival].score
        if rivals_score is None:
            rivals_score = min(self.scores)

        steps = math.ceil(round(rivals_score * self.steps_in_a_point, 6))
        drawn_level = replace(application, score=steps / self.steps_in_a_point)
        if self.round.rules.rank_key(drawn_level) > self.round.keys[rival]:
            steps += 1
        return steps / self.steps_in_a_point


def _steps_in_a_point(scores: Sequence[float], top_score: float) -> int:
    """Returns how finely a list is scored: in whole points, in tenths or in hundredths."""
    if top_score > 1 and all(score.is_integer() for score in scores):
        return 1
    if top_score > 10:
        return 10
    return 100


def _with_request(application: Application, figure: int) -> Application:
    """Returns the application as if this figure stood in the list as its request."""
    if not application.is_yearly:
        return application.asking(in_cents(figure))
    recurring = round(in_cents(figure) * application.months / MONTHS_IN_A_YEAR)
    return application.asking(recurring + application.one_time)


def _is_under_its_minimum(application: Application, figure: int) -> bool:
    return _with_request(application, figure).requested < (application.minimum or 0)


def _as_listed(application: Application, cents: int) -> float:
    """Returns the dollars that would stand in the list for this application, if it asked for these cents in all."""
    if not application.is_yearly:
        return dollars(cents)
    return dollars(cents - application.one_time) * MONTHS_IN_A_YEAR / application.months


def _least_figure(application: Application) -> int:
    """A total must cover its one-time cost, whereas a yearly amount comes on top of it."""
    if application.is_yearly:
        return 1
    return max(math.ceil(dollars(application.one_time)), 1)


def _winning_request(what_if: WhatIf, number: int, tries_for_lives: bool) -> int | None:
    """Returns the largest figure that was found to win.

    With `tries_for_lives`, a modeled application is also offered to the lives step at a few smaller requests.
    """
    at_its_turn = _request_at_its_turn(what_if, number)
    if not what_if.may_change_lives(number):
        return at_its_turn

    is_proven = what_if.choice.for_lives.is_proven
    if tries_for_lives and (is_proven or at_its_turn is None):
        for_lives = _request_for_lives(what_if, number, above=at_its_turn or 0)
        if for_lives is not None:
            return for_lives
    if at_its_turn is None or is_proven:
        return at_its_turn

    changed = _with_request(what_if.round.applications[number], at_its_turn)
    return at_its_turn if what_if.wins_with_lives_run_again(number, changed) else None


def _request_for_lives(what_if: WhatIf, number: int, above: int) -> int | None:
    """Returns the first cut that wins with the lives step run again, of those above the given figure."""
    application = what_if.round.applications[number]
    asked = _as_listed(application, application.requested)
    for share in _CUTS_TRIED:
        figure = math.floor(share * asked)
        if figure < _least_figure(application) or figure <= above:
            continue
        if _is_under_its_minimum(application, figure):
            continue
        if what_if.wins_with_lives_run_again(number, _with_request(application, figure)):
            return figure
    return None


def _request_at_its_turn(what_if: WhatIf, number: int) -> int | None:
    """Returns the largest figure that some trip down the ranking would have funded."""
    round_ = what_if.round
    application = round_.applications[number]
    key = round_.keys[number]
    least = _least_figure(application)

    @cache
    def claim_at(figure: int) -> Claim:
        return round_.rules.claim_of(_with_request(application, figure))

    def figure_just_below(cents: int) -> int:
        return math.ceil(_as_listed(application, cents)) - 1

    most = figure_just_below(application.requested)
    figures = []
    for descent in what_if.choice.descents:
        if descent.set_aside and descent.set_aside not in round_.claims[number].gives:
            continue
        figures.append(descent.purse_at(key).largest_fitting(claim_at, least, most))

        # Among equals the smaller request ranks first, so asking for less can also bring its turn forward.
        if turn := _equal_just_before(descent, key):
            below_theirs = figure_just_below(round_.applications[turn.number].requested)
            figures.append(turn.before.largest_fitting(claim_at, least, min(most, below_theirs)))

    fitting = [figure for figure in figures if figure]
    for figure in sorted(fitting, reverse=True):
        if what_if.wins_at_its_turn(number, _with_request(application, figure), claim_at(figure)):
            return figure
    return None


def _equal_just_before(descent: Descent, key: RankKey) -> Turn | None:
    """Returns the last award before this place, if it has the same score and grade."""
    earlier = descent.turns_before(key)
    if earlier == 0:
        return None
    turn = descent.turns[earlier - 1]
    return turn if turn.key.is_level_with(key) else None
