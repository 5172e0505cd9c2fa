"""Each application's reason in a few words, to stand beside its bar. `_reasons` gives the same reason in full."""

from typing import assert_never

from decide.problems.grant_round._choice import Award
from decide.problems.grant_round._rules import Limit
from decide.problems.grant_round._wording import Wording

MOST_LETTERS = 45


def brief_for(number: int, words: Wording) -> str:
    """Says why an application is funded or not, from the step that settled it."""
    if number in words.figures.awards:
        return _why_funded(number, words.figures.awards[number], words)
    if words.solution.is_own:
        return "Not in your plan"
    if number in words.rules.forced:
        return "Forced out"

    application = words.applications[number]
    if not words.rules.has_the_score(application):
        if application.score is None:
            return "No score, and one is required"
        return f"Scored below the {words.rules.least_score:g} required"

    limit, excess = words.solution.choice.obstacle_to(number, words.round)
    if limit.is_of_money and words.lost_unscored(number):
        return "No score, so it ranked last and did not fit"
    if limit == words.rules.cash_in_all:
        return _what_was_left(application.requested - excess, words)
    return _in_the_way(limit, words.money(excess), words)


def _what_was_left(cents: float, words: Wording) -> str:
    if cents <= 0:
        return "Nothing was left at its turn"
    return _if_it_fits(f"Only {words.money(cents)} was left at its turn", "Too little was left at its turn")


def _if_it_fits(wording: str, otherwise: str) -> str:
    return wording if len(wording) <= MOST_LETTERS else otherwise


def _why_funded(number: int, award: Award, words: Wording) -> str:
    match award.step:
        case "promised":
            return "Forced in" if number in words.rules.forced else "Already promised"
        case "lives":
            return "Chosen for the lives it saves"
        case "set-aside":
            assert award.set_aside
            return _if_it_fits(f"From the {words.group(award.set_aside)} set-aside", "From a set-aside")
        case "ranking":
            return "Its turn came, and it fit the money"
        case "rest":
            return "Gets the part that still fit"
        case "own":
            return "In your plan"
        case _:
            assert_never(award.step)


def _in_the_way(limit: Limit, excess: str, words: Wording) -> str:
    match limit.kind:
        case "largest-award":
            return "Asks for more than the largest award allowed"
        case "cap":
            return _if_it_fits(f"Would pass the cap on {words.group(limit.of)}", "Would pass a cap on its kind of work")
        case "recipient-dollars":
            return "Would pass the most for one recipient"
        case "recipient-awards":
            return "Its recipient has the most awards allowed"
        case "set-asides":
            return _if_it_fits(f"{excess} short, apart from set-asides", "Did not fit beside the set-asides")
        case "cash":
            year = words.year_in_words(limit.of)
            return _if_it_fits(f"{excess} short by the end of {year}", f"Short of cash by the end of {year}")
        case _:
            assert_never(limit.kind)
