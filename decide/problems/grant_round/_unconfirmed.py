"""Which unconfirmed activities could change who is funded.

An activity counts in three ways: in the lives step, in a set-aside or a cap, and as the grade that breaks a tie in
score. The test errs toward asking, because one suggestion in three is wrong, and a wrong one moves money.
"""

from decide.problems.grant_round._choice import Choice, Round
from decide.problems.grant_round._lives import Lives
from decide.problems.grant_round._rules import Claim


def could_change_the_awards(round_: Round, choice: Choice, lives: Lives | None) -> list[int]:
    """The numbers of the applications to confirm, in rank order."""
    rules = round_.rules
    whole = {n for n, award in choice.awards.items() if award.step != "rest"}
    contenders = {n for n in round_.competing if n in whole or _could_ever_fit(round_, n)}
    losers = contenders - whole
    has_caps = any(group.by != "area" for group in rules.caps)
    has_set_asides = any(group.by != "area" for group in rules.set_asides)
    contested_scores = {round_.applications[n].score for n in losers}
    contested_scores &= {round_.applications[n].score for n in contenders if n in choice.awards}
    counts_lives = lives is not None and choice.share > 0

    def matters(n: int) -> bool:
        application = round_.applications[n]
        if has_caps or has_set_asides:
            return True
        if not losers:
            return False
        if n in contenders and application.score in contested_scores:
            return True
        if not counts_lives or lives is None:
            return False
        is_perhaps_modeled = lives.is_modeled(application) or any(
            x in lives.row_of for x in application.activities.others
        )
        return n in losers or is_perhaps_modeled or application.activities.origin == "none"

    in_play = contenders | set(round_.promised)
    unconfirmed = (n for n in round_.ranking if round_.applications[n].activities.origin != "given")
    return [n for n in unconfirmed if n in in_play and matters(n)]


def _could_ever_fit(round_: Round, n: int) -> bool:
    """Whether it, or its minimum, would fit in the money if it came first, whatever its activity."""
    application = round_.applications[n]
    least = min(application.minimum or application.requested, application.requested)
    claim: Claim = (
        round_.claims[n] if least == application.requested else round_.rules.claim_of(application.cut_to(least))
    )
    excesses = round_.after_promises.excesses(claim)
    return all(excess <= 0 for limit, excess in excesses.items() if limit.kind not in ("cap", "set-asides"))
