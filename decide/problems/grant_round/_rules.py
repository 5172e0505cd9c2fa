"""The round's money and rules, in cents, and what each application would take of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from decide.applications import Application, Line, in_cents, lines_of
from decide.core import InputError, located, suggest
from decide.problems.grant_round._listed import Names
from decide.problems.grant_round._settings import LEAST_SUM
from decide.programs.activities import GRADES, PURPOSES, Activity, plain_name


class Group(NamedTuple):
    """The dollars that a set-aside or a cap is about."""

    by: Literal["purpose", "activity", "area"]
    name: str

    def cents_in(self, application: Application, lines: Sequence[Line]) -> int:
        if self.by == "area":
            return application.requested if plain_name(application.area) == plain_name(self.name) else 0
        if self.by == "purpose":
            return sum(line.cents for line in lines if line.purpose == self.name)
        return sum(line.cents for line in lines if line.activity == self.name)


class Limit(NamedTuple):
    """One thing that awards use up. `of` is the year for cash, the Group for a cap, and otherwise the recipient."""

    kind: Literal["cash", "cap", "recipient-dollars", "recipient-awards", "largest-award", "set-asides"]
    of: Any = None


class Claim(NamedTuple):
    """What an award `takes` of each limit, and `gives` toward each set-aside."""

    cents: int
    takes: Mapping[Limit, int]
    gives: Mapping[Group, int]


class RankKey(NamedTuple):
    """The smaller key ranks first. So the score is negated, and the grade is its place from the best."""

    negated_score: float
    grade: int
    requested: int
    label: str

    def is_level_with(self, other: "RankKey") -> bool:
        """In score and in grade."""
        return (self.negated_score, self.grade) == (other.negated_score, other.grade)


@dataclass(frozen=True, kw_only=True)
class Rules:
    """`received` is the money that comes in each year, with what is in hand in the first."""

    received: tuple[int, ...]
    limits: Mapping[Limit, int]
    set_asides: Mapping[Group, int]
    caps: tuple[Group, ...]
    per_recipient: Limit | None
    largest_award: float
    least_score: float | None
    forced: Mapping[int, bool]
    """Whether to fund each application that is forced in or out, by its number in the list."""
    activities: Mapping[str, Activity]
    areas_overlap: bool = False
    """Whether the same dollars must meet an area's set-aside and another, since there is too little to hold both."""

    @property
    def money(self) -> int:
        return sum(self.received)

    def most_for(self, limit: Limit) -> int:
        return self.limits[limit if limit in self.limits else Limit(limit.kind)]

    def claim_of(self, application: Application) -> Claim:
        """A year's limit on cash covers that year and all before it, since money is carried over but never borrowed."""
        lines = lines_of(application)
        by_year = [0] * len(self.received)
        for line in lines:
            by_year[line.year] += line.cents
        takes = {Limit("cash", year): cents for year, cents in enumerate(accumulate(by_year)) if cents}
        for group in self.caps:
            if cents := group.cents_in(application, lines):
                takes[Limit("cap", group)] = cents
        if self.per_recipient:
            kind = self.per_recipient.kind
            recipient = plain_name(application.recipient) or application.recipient
            takes[Limit(kind, recipient)] = 1 if kind == "recipient-awards" else application.requested
        gives = {group: cents for group in self.set_asides if (cents := group.cents_in(application, lines))}
        return Claim(application.requested, takes, gives)

    def grade_of(self, application: Application) -> str | None:
        """That of its largest activity. Of several that are as large, the best grade counts."""
        largest = application.activities.main.weight
        names = (share.activity for share in application.activities.shares if share.weight == largest)
        return min((self.activities[name].grade for name in names if name), key=GRADES.index, default=None)

    def held_for(self, unmet: Mapping[Group, int]) -> list[Group]:
        """The set-asides whose unmet sums must be held. One for an activity is a part of one for its purpose."""
        held = [group for group, cents in unmet.items() if cents]
        for purpose in [group for group in held if group.by == "purpose"]:
            parts = [x for x in held if x.by == "activity" and self.activities[x.name].purpose == purpose.name]
            covered = parts if unmet[purpose] >= sum(unmet[part] for part in parts) else [purpose]
            held = [group for group in held if group not in covered]
        if not self.areas_overlap:
            return held
        areas = [group for group in held if group.by == "area"]
        others = [group for group in held if group.by != "area"]
        return max(areas, others, key=lambda groups: sum(unmet[group] for group in groups))

    def rank_key(self, application: Application) -> RankKey:
        """By score, then by grade, then the smaller request. One with no activity ranks as untested."""
        score = -math.inf if application.score is None else application.score
        grade = GRADES.index(self.grade_of(application) or "untested")
        return RankKey(-score, grade, application.requested, application.label.casefold())

    def has_the_score(self, application: Application) -> bool:
        if self.least_score is None:
            return True
        return application.score is not None and application.score >= self.least_score


def rules_of(
    settings: Mapping[str, Any], applications: Sequence[Application], activities: Mapping[str, Activity]
) -> Rules:
    received = _received(settings, max(each.years_reached for each in applications))
    limits = {Limit("cash", year): cents for year, cents in enumerate(accumulate(received))}

    areas = sorted({each.area for each in applications if each.area})

    def by_group(setting: str) -> dict[Group, int]:
        found = {}
        with located(where=f"decision.{setting}"):
            for name, value in (settings[setting] or {}).items():
                cents = round(value * sum(received)) if value <= 1 else in_cents(value)
                found[_group(name, activities, areas)] = cents
        return found

    caps = by_group("caps")
    limits |= {Limit("cap", group): cents for group, cents in caps.items()}

    per_recipient = None
    if most := settings["most_per_recipient"]:
        per_recipient = Limit("recipient-awards" if most < LEAST_SUM else "recipient-dollars")
        limits[per_recipient] = round(most) if most < LEAST_SUM else in_cents(most)

    if settings["least_score"] is not None and all(each.score is None for each in applications):
        raise InputError("the list has no scores. Add them, or leave this rule out.", where="decision.least_score")
    largest_award = settings["largest_award"]
    rules = Rules(
        received=received,
        limits=limits,
        set_asides={group: cents for group, cents in by_group("set_aside").items() if cents},
        caps=tuple(caps),
        per_recipient=per_recipient,
        largest_award=math.inf if largest_award is None else in_cents(largest_award),
        least_score=settings["least_score"],
        forced=_forced(settings, applications),
        activities=activities,
    )
    held_apart = sum(rules.set_asides[group] for group in rules.held_for(rules.set_asides))
    return replace(rules, areas_overlap=held_apart > rules.money)


def _received(settings: Mapping[str, Any], years: int) -> tuple[int, ...]:
    if settings["money"] is None and not settings["payments"]:
        message = "the round has no money. Give the sum in hand, or each year's payment."
        raise InputError(message, where="decision.money", options={"money": "500k"})
    received = [in_cents(payment) for payment in settings["payments"] or ()]
    received += [0] * (years - len(received))
    received[0] += in_cents(settings["money"] or 0)
    return tuple(received)


def _group(words: str, activities: Mapping[str, Activity], areas: Sequence[str]) -> Group:
    """An area from which nobody applied is written as area.NAME, so that it cannot be a slip in another name."""
    name = plain_name(words)
    for purpose, label in PURPOSES.items():
        if name in (purpose, plain_name(label)):
            return Group("purpose", purpose)
    for each in activities.values():
        if name in (each.name, plain_name(each.label)):
            return Group("activity", each.name)
    area = words.removeprefix("area.")
    known = next((each for each in areas if plain_name(each) == plain_name(area)), None)
    if known or area != words:
        return Group("area", known or area)
    raise InputError(f'"{words}" is no purpose, activity or area. {suggest(name, [*PURPOSES, *areas, *activities])}')


def _forced(settings: Mapping[str, Any], applications: Sequence[Application]) -> dict[int, bool]:
    names = Names(applications)
    forced: dict[int, bool] = {}
    for setting, is_in in (("force_in", True), ("force_out", False)):
        for words in settings[setting]:
            with located(where=f"decision.{setting}"):
                n = names.number_of(words)
                if forced.setdefault(n, is_in) != is_in:
                    raise InputError(f'"{applications[n].label}" is also forced in. Choose one.')
    return forced
