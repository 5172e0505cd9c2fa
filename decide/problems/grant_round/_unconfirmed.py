"""Which unconfirmed activities could change who is funded.

An activity counts in three ways: in the lives step, in a set-aside or a cap, and as the grade that breaks a tie in
score. The test errs toward asking, because one suggestion in three is wrong, and a wrong one moves money.
"""

from decide.problems.grant_round._choice import Choice, Round
from decide.problems.grant_round._rules import Claim


def could_change_the_awards(round_: Round, choice: Choice) -> list[int]:
    """The numbers of the applications to confirm, in rank order."""
    applications = round_.applications
    whole = {n for n, award in choice.awards.items() if award.step != "rest"}
    contenders = {n for n in round_.competing if n in whole or _could_ever_fit(round_, n)}
    losers = contenders - whole

    has_rules_by_activity = any(group.by != "area" for group in (*round_.rules.caps, *round_.rules.set_asides))
    if has_rules_by_activity or (losers and choice.share > 0):
        in_doubt = contenders | set(round_.promised)
    else:
        winning_scores = {applications[n].score for n in contenders if n in choice.awards}
        contested_scores = winning_scores & {applications[n].score for n in losers}
        in_doubt = {n for n in contenders if applications[n].score in contested_scores}
    return [n for n in round_.ranking if n in in_doubt and applications[n].activities.origin != "given"]


def _could_ever_fit(round_: Round, n: int) -> bool:
    """Whether it, or its minimum, would fit in the money if it came first, whatever its activity."""
    application = round_.applications[n]
    least = min(application.minimum or application.requested, application.requested)
    claim: Claim = (
        round_.claims[n] if least == application.requested else round_.rules.claim_of(application.cut_to(least))
    )
    passed = round_.after_promises.passed_by(claim)
    return all(limit.kind in ("cap", "set-asides") for limit in passed)
