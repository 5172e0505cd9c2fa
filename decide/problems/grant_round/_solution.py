"""What is known of a round once it is decided, in numbers and with no words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from decide.applications import ApplicationList
from decide.problems.grant_round._budgets import AtBudget
from decide.problems.grant_round._choice import Choice
from decide.problems.grant_round._gains import Gain
from decide.problems.grant_round._gaps import Gap
from decide.problems.grant_round._lives import Lives
from decide.problems.grant_round._plans import Plan
from decide.problems.grant_round._round import Round
from decide.problems.grant_round._winning import Winning
from decide.uncertainty import Appraisal, Inputs


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A round's awards and what surrounds them. An application is known by its number in the list."""

    listed: ApplicationList
    round: Round
    inputs: Inputs | None
    lives: Lives | None
    """This and `inputs` are None if the place's deaths are not known."""
    choice: Choice
    plan: Plan
    """This and `choice` are the awards to describe, which are either the recommended ones or the planner's own."""
    is_own: bool = False
    recommended: Plan
    """What the five steps award."""
    by_ranking: Plan
    """What the committee's own ranking would have awarded."""
    is_proven: bool
    """Whether the set that the five steps fund for lives is known to be the best."""

    # These explain the five steps, so they are empty for a planner's own awards.
    to_confirm: Sequence[int] = ()
    """The applications whose unconfirmed activity could change the awards."""
    gains: Mapping[int, Gain] = field(default_factory=dict)
    winning: Mapping[int, Winning] = field(default_factory=dict)
    twins: Mapping[int, int] = field(default_factory=dict)
    """For a loser that would do just what an award made for lives does, that award."""

    is_quick: bool = True
    """A quick solution has none of what follows."""
    unforced: Plan | None = None
    """What the five steps would award with nothing forced in or out, if something is and that plan can be made."""
    trade_off: Sequence[Plan] = ()
    better: Plan | None = None
    """A plan with a smaller share for lives that happens to gain more than the recommended one."""
    by_budget: Sequence[AtBudget] = ()
    """What the five steps award with less money and with more. It is empty if lives are not estimated."""
    gaps: Sequence[Gap] = ()
    optimality_gap: float | None = None
    """How much more another set for lives could gain than the recommended one, as a share."""
    appraisal: Appraisal | None = None
