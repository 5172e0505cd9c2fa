"""What is left at one moment of the round, and whether an award fits in it."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from decide.problems.grant_round._rules import Claim, Group, Limit, Rules


@dataclass(frozen=True)
class Purse:
    """`unmet` has what each set-aside still lacks. Enough of the money is held for that."""

    rules: Rules
    spent: int
    used: Mapping[Limit, int]
    unmet: Mapping[Group, int]

    @classmethod
    def full(cls, rules: Rules) -> "Purse":
        return cls(rules, 0, {}, dict(rules.set_asides))

    @property
    def held(self) -> int:
        return self._held(self.unmet)

    @property
    def held_for(self) -> dict[Group, int]:
        return {group: self.unmet[group] for group in self.rules.held_for(self.unmet)}

    def _held(self, unmet: Mapping[Group, int]) -> int:
        return sum(unmet[group] for group in self.rules.held_for(unmet))

    def _unmet_after(self, claim: Claim) -> dict[Group, int]:
        return {group: max(cents - claim.gives.get(group, 0), 0) for group, cents in self.unmet.items()}

    def room(self, limit: Limit) -> int:
        return self.rules.most_for(limit) - self.used.get(limit, 0)

    def excesses(self, claim: Claim) -> dict[Limit, float]:
        """By how much a claim would pass each limit. It keeps those for which this is 0 or less."""
        found: dict[Limit, float] = {limit: taken - self.room(limit) for limit, taken in claim.takes.items()}
        found[Limit("largest-award")] = claim.cents - self.rules.largest_award
        if self.unmet and (held := self._held(self._unmet_after(claim))):
            found[Limit("set-asides")] = self.spent + claim.cents + held - self.rules.money
        return found

    def passed_by(self, claim: Claim) -> dict[Limit, float]:
        """The limits that a claim would pass, and by how much."""
        return {limit: excess for limit, excess in self.excesses(claim).items() if excess > 0}

    def fits(self, claim: Claim) -> bool:
        return max(self.excesses(claim).values()) <= 0

    def after(self, claim: Claim) -> "Purse":
        used = dict(self.used)
        for limit, taken in claim.takes.items():
            used[limit] = used.get(limit, 0) + taken
        return Purse(self.rules, self.spent + claim.cents, used, self._unmet_after(claim))

    def largest_fitting(self, claim_at: Callable[[int], Claim], low: int, high: int) -> int | None:
        """The largest whole figure from `low` to `high` whose claim fits. Claims must grow with the figure."""
        if low > high or max((at_low := self.excesses(claim_at(low))).values()) > 0:
            return None
        passed = self.passed_by(claim_at(high))
        if not passed:
            return high

        # Claims are nearly in proportion to the figure, so the first guess is nearly always right.
        slack = {limit: -at_low.get(limit, 0) for limit in passed}
        guess = low + int((high - low) * min(slack[limit] / (slack[limit] + passed[limit]) for limit in passed))
        if self.fits(claim_at(guess)) and not self.fits(claim_at(guess + 1)):
            return guess
        return low + bisect_left(range(low + 1, high), True, key=lambda figure: not self.fits(claim_at(figure)))
