"""Each application's reason, from the step that settled it."""

from decide.applications import dollars
from decide.core import say
from decide.problems.grant_round._around import Gain
from decide.problems.grant_round._choice import Award
from decide.problems.grant_round._rules import Limit
from decide.problems.grant_round._wording import Wording

_FEWEST_DEATHS_SHOWN = 0.1


def reason_for(n: int, words: Wording) -> str:
    if award := words.found.choice.awards.get(n):
        return _why_funded(n, award, words)
    if n in words.found.round.rules.forced:
        return "Forced out, whatever its rank."
    sentences = (_why_not_by_rank(n, words), _tie(n, words), _why_not_for_lives(n, words))
    return " ".join(filter(None, (*sentences, _why_no_part(n, words), _how_to_win(n, words))))


def _ranked(n: int, words: Wording) -> str:
    return f"Ranked {say.ordinal(words.rank_of[n])}"


def _why_funded(n: int, award: Award, words: Wording) -> str:
    match award.step:
        case "promised":
            return "Forced in, whatever its rank." if n in words.found.round.rules.forced else "Already promised."
        case "lives":
            return f"Funded for lives: {_gain_in_words(words.found.gains[n])}."
        case "set-aside":
            assert award.set_aside
            return f"{_ranked(n, words)}, and funded from the set-aside for {words.group(award.set_aside)}."
        case "ranking":
            return f"{_ranked(n, words)}, and it fit the money."
        case "rest":
            amount = words.money(award.application.requested)
            return f"{_ranked(n, words)}. Its whole request did not fit, so it gets {amount}, which meets its minimum."


def _gain_in_words(gain: Gain) -> str:
    """The model cannot tell one very small gain from another."""
    if gain.life_years < 1:
        return "it gains under a year of life, but its cost is low enough for that"
    years = say.about(gain.life_years)
    gained = f"{years} {'year' if years == '1' else 'years'} of life gained"
    if gain.deaths < _FEWEST_DEATHS_SHOWN:
        return f"about {gained}, with under {_FEWEST_DEATHS_SHOWN} of a death averted"
    deaths = say.number(gain.deaths, 1) if gain.deaths < 1 else say.about(gain.deaths)
    return f"about {deaths} {'death' if deaths == '1' else 'deaths'} averted, and {gained}"


def _why_not_by_rank(n: int, words: Wording) -> str:
    round_ = words.found.round
    application = words.applications[n]
    if not round_.rules.has_the_score(application):
        least = f"{round_.rules.least_score:g}"
        if application.score is None:
            return f"It has no score, and a score of at least {least} is required."
        return f"Its score is below the {least} that is required."
    purse = words.found.choice.descents[-1].purse_at(round_.keys[n])
    passed = purse.passed_by(round_.claims[n])
    return f"{_ranked(n, words)}, but {_obstacle(passed, words)}."


def _obstacle(passed: dict[Limit, float], words: Wording) -> str:
    """The committee's own rules are named before the money, since more money would not get around them."""
    rules = words.found.round.rules
    for limit, excess in passed.items():
        match limit.kind:
            case "largest-award":
                return (
                    f"it asks for {words.money(excess)} more than the largest award, {words.money(rules.largest_award)}"
                )
            case "cap":
                return f"it would pass the cap on {words.group(limit.of)} by {words.money(excess)}"
            case "recipient-dollars":
                return f"it would pass the most for one recipient by {words.money(excess)}"
            case "recipient-awards":
                return f"its recipient already has {say.plural(rules.most_for(limit), 'award')}, the most allowed"

    in_all = Limit("cash", len(rules.received) - 1)
    tightest = max(passed, key=lambda limit: (passed[limit], limit == in_all))
    over = words.money(passed[tightest])
    if tightest.kind == "set-asides":
        return f"it asks for {over} more than was left, apart from the money set aside"
    if tightest == in_all:
        return f"it asks for {over} more than was left"
    return f"by the end of {words.year_in_words(tightest.of)} it needs {over} more than was left of the money received"


def tied_with(n: int, words: Wording) -> int | None:
    """The award with the same standing that came just before this application, and took the money that it needed."""
    round_ = words.found.round
    if n in words.found.twins:
        return words.found.twins[n]
    if not round_.may_compete(n, words.applications[n]):
        return None
    for descent in reversed(words.found.choice.descents):
        rival = descent.last_with_room_for(round_.claims[n])
        if rival is None:
            continue
        score = words.applications[n].score
        has_the_same_score = score is not None and score == words.applications[rival].score
        if has_the_same_score or round_.keys[n].is_level_with(round_.keys[rival]):
            return rival
    return None


def is_a_dead_heat(n: int, rival: int, words: Wording) -> bool:
    """Whether only the order of their names parted them."""
    keys = words.found.round.keys
    return keys[n].is_level_with(keys[rival]) and keys[n].requested == keys[rival].requested


def _tie(n: int, words: Wording) -> str:
    if (rival := tied_with(n, words)) is None:
        return ""
    name = f'"{words.applications[rival].label}"'
    if is_a_dead_heat(n, rival, words):
        return f"It is tied with {name} in score, evidence and request, so the choice between them is the board's."
    if n in words.found.twins:
        return f"For lives it is tied with {name}, which ranks higher."
    if words.found.round.keys[n].is_level_with(words.found.round.keys[rival]):
        return f"It is tied with {name}, which asks for less."
    return f"It is tied in score with {name}, whose evidence is stronger."


def _why_not_for_lives(n: int, words: Wording) -> str:
    found = words.found
    if n not in found.gains or n in found.twins or found.lives is None:
        return ""
    life_years = found.gains[n].life_years
    cost = dollars(words.applications[n].requested)
    if life_years * found.lives.price_limit <= cost:
        limit = words.problem.money(found.lives.price_limit)
        return f"It was not chosen for lives, as each year of life would cost over {limit}."
    if not found.round.after_promises.fits(found.round.claims[n]):
        return ""
    allowed = found.round.money_for_lives(found.choice.share)
    if words.applications[n].requested > allowed:
        return f"It also asks for more than the {words.money(allowed)} that may go for lives."
    return "It was not chosen for lives, as it did not fit beside the awards that together gain most."


def _why_no_part(n: int, words: Wording) -> str:
    """For an application that would have taken less."""
    application = words.applications[n]
    if not words.found.round.may_compete(n, application) or application.minimum is None:
        return ""
    for other, award in words.found.choice.awards.items():
        if award.step == "rest" and words.rank_of[other] < words.rank_of[n]:
            return f'The one part award went to "{award.application.label}", which ranks higher.'
    return "A part award comes only after all whole ones, and by then its minimum did not fit."


def _how_to_win(n: int, words: Wording) -> str:
    winning = words.found.winning[n]
    ways = []
    if winning.score is not None:
        ways.append(f"a score of {winning.score:g}")
    if winning.request is not None:
        per = " a year" if words.applications[n].is_yearly else ""
        ways.append(f"a request of {words.money(100 * winning.request)}{per}")
    if winning.is_put_off:
        return ""
    if winning.is_beyond_the_limit:
        return "The list is too long to work out the request at which it would have won."
    if not ways:
        return "We found no score or request at which it would have won."
    return f"It would have won with {', or '.join(ways)}."
