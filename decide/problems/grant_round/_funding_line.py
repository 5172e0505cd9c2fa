"""Where the funding line is drawn, in the table of applications and in their chart."""

from decide.problems.grant_round._wording import Wording


def funding_line(words: Wording) -> int | None:
    """Returns how many applications rank above the first that the money cannot cover.

    That is all of them if the money does not run out. A planner's own awards have no line.
    """
    if words.solution.is_own:
        return None
    ranking = words.round.ranking
    for place, number in enumerate(ranking):
        if _was_short_of_money(number, words):
            return place
    return len(ranking)


def _was_short_of_money(number: int, words: Wording) -> bool:
    choice = words.solution.choice
    if choice.is_funded_in_full(number) or not words.round.may_compete(number, words.applications[number]):
        return False
    passed = choice.limits_passed_at_turn(number, words.round)
    return any(limit.is_of_money for limit in passed)
