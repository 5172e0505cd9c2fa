"""Each application's reason, from the step that settled it."""

from typing import assert_never

from decide.applications import dollars, in_cents
from decide.core import say
from decide.problems.grant_round._choice import Award
from decide.problems.grant_round._gains import Gain
from decide.problems.grant_round._rules import SET_ASIDES, Limit
from decide.problems.grant_round._settings import LEAST_SUM
from decide.problems.grant_round._ties import tie_of
from decide.problems.grant_round._wording import FEWEST_DEATHS_SHOWN, Wording
from decide.programs.benefits import but_uncounted

_TIES = {
    "dead-heat": "It is tied with {rival} in score, evidence and request, so the choice between them is the board's.",
    "twin": "For lives it is tied with {rival}, which ranks higher.",
    "request": "It is tied with {rival}, which asks for less.",
    "evidence": "It is tied in score with {rival}, whose evidence is stronger.",
}


def reason_for(number: int, words: Wording) -> str:
    """Says why an application is funded, or why it is not and how it could have won."""
    if number in words.figures.awards:
        return _why_funded(number, words.figures.awards[number], words)
    if words.solution.is_own:
        return "Not in your plan."
    if number in words.rules.forced:
        return "Forced out, whatever its rank."

    parts = (_why_not_by_rank, _about_a_tie, _why_not_for_lives, _why_no_part_award, _too_little, _how_to_win)
    sentences = [part(number, words) for part in parts]
    return " ".join(sentence for sentence in sentences if sentence)


def _ranked(number: int, words: Wording) -> str:
    return f"Ranked {say.ordinal(words.rank_of[number])}"


def _why_funded(number: int, award: Award, words: Wording) -> str:
    ranked = _ranked(number, words)
    match award.step:
        case "promised":
            return "Forced in, whatever its rank." if number in words.rules.forced else "Already promised."
        case "lives":
            return f"Funded for lives: {_gain_in_words(words.solution.gains[number])}."
        case "set-aside":
            assert award.set_aside
            return f"{ranked}, and funded from the set-aside for {words.group(award.set_aside)}."
        case "ranking":
            return f"{ranked}, and it fit the money."
        case "rest":
            amount = words.money(award.cents)
            return f"{ranked}. Its whole request did not fit, so it gets {amount}, which meets its minimum."
        case "own":
            is_in_part = award.cents < words.applications[number].requested
            return "In your plan, for a part of its request." if is_in_part else "In your plan."
        case _:
            assert_never(award.step)


def _gain_in_words(gain: Gain) -> str:
    """Gives no figure for a very small gain, since the model cannot tell one from another."""
    if gain.life_years < 1:
        return "it gains under a year of life, but its cost is low enough for that"
    gained = f"{_counted(say.about(gain.life_years), 'year')} of life gained"
    if gain.deaths < FEWEST_DEATHS_SHOWN:
        return f"about {gained}, with under {FEWEST_DEATHS_SHOWN} of a death averted"
    deaths = say.number(gain.deaths, 1) if gain.deaths < 1 else say.about(gain.deaths)
    return f"about {_counted(deaths, 'death')} averted, and {gained}"


def _counted(figure: str, noun: str) -> str:
    return f"1 {noun}" if figure == "1" else f"{figure} {noun}s"


def _why_not_by_rank(number: int, words: Wording) -> str:
    application = words.applications[number]
    if words.rules.has_the_score(application):
        limit, excess = words.solution.choice.obstacle_to(number, words.round)
        in_the_way = _money_in_the_way if limit.is_of_money else _rule_in_the_way
        obstacle = in_the_way(limit, excess, words)
        if words.lost_unscored(number):
            return f"It has no score, so it ranks below all that have one, and {obstacle}."
        return f"{_ranked(number, words)}, but {obstacle}."

    least = f"{words.rules.least_score:g}"
    if application.score is None:
        return f"It has no score, and a score of at least {least} is required."
    return f"Its score is below the {least} that is required."


def _rule_in_the_way(limit: Limit, excess: float, words: Wording) -> str:
    rules = words.rules
    match limit.kind:
        case "largest-award":
            return f"it asks for {words.money(excess)} more than the largest award, {words.money(rules.largest_award)}"
        case "cap":
            return f"it would pass the cap on {words.group(limit.of)} by {words.money(excess)}"
        case "recipient-dollars":
            return f"it would pass the most for one recipient by {words.money(excess)}"
        case "recipient-awards":
            return f"its recipient already has {say.plural(rules.most_for(limit), 'award')}, the most allowed"
    raise ValueError(f"{limit.kind} is not one of the committee's rules")


def _money_in_the_way(limit: Limit, excess: float, words: Wording) -> str:
    lacking = words.money(excess)
    if limit == SET_ASIDES:
        return f"it asks for {lacking} more than was left at its turn, apart from the money set aside"
    if limit == words.rules.cash_in_all:
        return f"it asks for {lacking} more than was left at its turn"
    year = words.year_in_words(limit.of)
    return f"by the end of {year} it needs {lacking} more than was left of the money received"


def _about_a_tie(number: int, words: Wording) -> str:
    tie = tie_of(number, words.solution)
    if tie is None:
        return ""
    return _TIES[tie.kind].format(rival=words.quoted(tie.rival))


def _why_not_for_lives(number: int, words: Wording) -> str:
    solution = words.solution
    if solution.lives is None or number not in solution.gains or number in solution.twins:
        return ""

    requested = words.applications[number].requested
    price_limit = solution.lives.price_limit
    worth = solution.gains[number].life_years * price_limit
    but = but_uncounted(solution.lives.programs_of(number), "life_years", solution.lives.center.p)
    if worth <= dollars(requested):
        limit = words.problem.money(price_limit)
        return f"It was not chosen for lives, as each year of life would cost over {limit}{but}."

    could_ever_fit = words.round.after_promises.fits(words.round.claims[number])
    if not could_ever_fit:
        return ""
    allowed = words.round.money_for_lives(solution.choice.share)
    if requested > allowed:
        return f"It also asks for more than the {words.money(allowed)} that may go for lives."
    return f"It was not chosen for lives, as it did not fit beside the awards that together gain most{but}."


def _why_no_part_award(number: int, words: Wording) -> str:
    application = words.applications[number]
    if application.minimum is None or not words.round.may_compete(number, application):
        return ""
    for other, award in words.figures.awards.items():
        if award.step == "rest" and words.rank_of[other] < words.rank_of[number]:
            return f"The one part award went to {words.quoted(other)}, which ranks higher."
    if dollars(application.minimum) < LEAST_SUM:
        least_part = words.problem.money(LEAST_SUM)
        return f"A part award comes only after all whole ones, and by then not even {least_part} of it fit."
    return "A part award comes only after all whole ones, and by then its minimum did not fit."


def _too_little(number: int, words: Wording) -> str:
    """Says so if the only requests that would have won are less than the applicant would accept."""
    application = words.applications[number]
    most = words.solution.winning[number].too_little
    if most is None or application.minimum is None:
        return ""

    limit, excess = words.solution.choice.obstacle_to(number, words.round)
    is_all_that_was_left = limit.is_of_money and abs(application.requested - excess - most) < in_cents(1)
    under = f"which is under its minimum of {words.money(application.minimum)}"
    if is_all_that_was_left:
        return f"Only {words.money(most)} was left for it, {under}."
    return f"Only {words.money(most)} could have gone to it, {under}."


def _how_to_win(number: int, words: Wording) -> str:
    winning = words.solution.winning[number]
    if winning.is_put_off:
        return ""
    if winning.is_beyond_the_limit:
        return "The list is too long to work out the request at which it would have won."

    ways = []
    if winning.score is not None:
        ways.append(f"a score of {winning.score:g}")
    if winning.request is not None:
        request = words.money(in_cents(winning.request))
        if words.applications[number].is_yearly:
            request += " a year"
        ways.append(f"a request of {request}")
    if ways:
        return f"It would have won with {', or '.join(ways)}."
    if winning.too_little is not None:
        return ""
    if words.applications[number].minimum:
        return "We found no score, and no request that meets its minimum, at which it would have won."
    return "We found no score or request at which it would have won."
