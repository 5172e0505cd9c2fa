"""Each application's fate, and the reason for it."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress

from decide.contract import Column, Table
from decide.core import say
from decide.problems.portfolio._break_even import BASIS, CHECKED, ESTIMATE, BreakEven
from decide.problems.portfolio._margins import Margins
from decide.problems.portfolio._region import region_of, room_to_grow
from decide.problems.portfolio._tables import FIGURES, cells_of
from decide.problems.portfolio.solve import Solution
from decide.problems.tables import PROGRAM
from decide.programs.benefits import but_uncounted
from decide.solvers.concave import Region

_NEARLY = 0.5
"""An application nearly fits if the money left covers at least this share of it."""
_LEAST_GAIN = 1e-6
"""The search may overlook an application that adds less than this share to the plan."""
_HALF_A_CENT = 0.005

Verdict = dict[str, object]
"""The cells of one application's row, by the names of their columns."""


def verdicts_of(found: Solution, objective: str) -> list[Verdict]:
    """Return a verdict on each application. Those on a planner's own plan say only whether it is funded."""
    evidence = {program.name: program.evidence for program in found.model.programs}
    region = None if found.is_own else region_of(found.choices, are_twins_in_turn=False)
    verdicts = []
    for number, application in enumerate(found.rules.applications):
        is_funded = bool(found.plan.outlay.funded[number])
        verdict: Verdict = {
            "name": application.name,
            "programme": application.program,
            "amount": application.amount,
            "funded": is_funded,
            "verdict": _in_a_word(is_funded, is_scored=application.program is not None),
            "evidence": evidence.get(application.program or ""),
        }
        if found.margins and region:
            verdict |= _Case(found, found.margins, region, number, objective).cells()
        else:
            verdict |= dict.fromkeys(("gain", "chance", "break_even_amount", "deaths_to_match", BASIS.name))
            verdict["reason"] = "Your plan's money pays for it." if is_funded else "Your plan's money goes elsewhere."
            verdict["brief"] = "In your plan" if is_funded else "Not in your plan"
        verdicts.append(verdict)
    return verdicts


def _in_a_word(is_funded: bool, is_scored: bool) -> str:
    if is_funded:
        return "Funded"
    return "Not funded" if is_scored else "Not scored"


def verdict_tables(verdicts: Sequence[Verdict], objective: str) -> Iterator[Table]:
    """Yield a table to read, and one with every figure."""
    if not verdicts:
        return
    short = (
        Column("name", "Application", "text"),
        PROGRAM,
        Column("amount", "A year", "exact-money"),
        Column("funded", "Funded", "text"),
        Column("verdict", "Verdict", "text"),
        FIGURES[objective]._replace(name="gain"),
        Column("chance", "Chance that it is among the best", "chance"),
        Column("reason", "Why", "text"),
    )
    full = (
        *short,
        Column("evidence", "Evidence", "text"),
        Column("break_even_amount", "Break-even amount", "money"),
        Column("deaths_to_match", "Deaths to match", "count"),
        BASIS,
    )
    note = (
        "The gain is what an application adds to the rest of the plan. The chance is the share of draws in which it "
        "is in the best set, if those gains are taken to add up."
    )
    yield Table.of("verdicts", "The applications", short, cells_of(verdicts, short), note)
    title = "The applications, with every figure"
    yield Table.of("applications", title, full, cells_of(verdicts, full), note, detail=True)


class _Case:
    """One application, beside the best plan."""

    def __init__(self, found: Solution, around: Margins, region: Region, number: int, objective: str) -> None:
        self.region = region
        self.choices = found.choices
        self.rules = found.rules
        self.plan = found.plan
        self.around = around
        self.number = number
        self.entry = found.choices.first_application + number
        self.application = found.rules.applications[number]
        self.is_funded = bool(found.plan.outlay.funded[number])
        self.is_forced = self.application.name in found.rules.forced
        self.is_scored = self.application.program is not None
        self.may_be_funded = found.rules.may_fund(self.application)
        self.break_even = found.break_evens.get(number, BreakEven())
        self.cost = found.choices.cost[..., self.entry].sum()
        paid_to = found.choices.cost[..., self.entry].sum(axis=1)
        self.but = but_uncounted(compress(found.model.programs, paid_to), objective, found.center.p)

    def cells(self) -> Verdict:
        brief, reason = self.why()
        amount, basis = self.break_even_amount()
        return {
            "gain": self.gain,
            "chance": self.chance,
            "reason": reason,
            "brief": brief,
            "break_even_amount": amount,
            BASIS.name: basis,
            "deaths_to_match": self.deaths_to_match,
        }

    @cached_property
    def gain(self) -> float | None:
        return float(self.around.gains[self.number].mean()) if self.is_scored else None

    @property
    def gains_something(self) -> bool:
        return self.gain is not None and self.gain > 0

    @property
    def chance(self) -> float | None:
        if not self.is_scored or self.is_forced or self.twin is not None:
            return None
        return float(self.around.best_sets[:, self.number].mean())

    def break_even_amount(self) -> tuple[float | None, str | None]:
        """Return a yearly amount at which it is funded, or else an estimate of one, and which of those it is."""
        if checked := self.amount_that_fits or self.break_even.amount:
            return checked, CHECKED
        last = self.around.last
        if self.is_funded or not self.gain or last is None:
            return None, None
        return self.application.amount * self.gain / (self.cost * last.gain), ESTIMATE

    @cached_property
    def amount_that_fits(self) -> int | None:
        """The money that the plan leaves for it, if that is nearly enough and it would gain something."""
        if self.choices.open or self.application.uneven or self.is_funded or not self.may_be_funded:
            return None
        least_gain = (self.plan.gap + _LEAST_GAIN) * abs(self.plan.score)
        if not self.gain or self.gain * _NEARLY <= least_gain:
            return None
        asked = self.application.amount
        fitting = math.floor(asked * room_to_grow(self.region, self.plan.x, self.entry) + 1e-6)
        return fitting if _NEARLY * asked <= fitting < asked else None

    @property
    def does_less(self) -> bool:
        """Whether it gains less for its money than the plan's last money does."""
        last = self.around.last
        return last is not None and (self.gain or 0) < 0.99 * self.cost * last.gain

    @cached_property
    def deaths_to_match(self) -> float | None:
        """The deaths that it would have to avert to do the same, if it cannot be scored."""
        if self.is_scored or not self.around.last:
            return None
        return float(self.cost * self.around.last.deaths)

    @cached_property
    def twin(self) -> str | None:
        """The name of an application that is the same as this one, but met the other fate for want of money."""
        if not self.is_scored or self.is_forced:
            return None
        substance = self.application.substance
        for other, is_funded in zip(self.rules.applications, self.plan.outlay.funded, strict=True):
            if is_funded != self.is_funded and other.name not in self.rules.forced and other.substance == substance:
                return other.name
        return None

    def why(self) -> tuple[str, str]:
        """Return the first reason that applies: in a few words for a chart, and in full."""
        is_committed = self.application.must_fund
        reasons = (
            (self._forced, "Forced in" if self.is_funded else "Forced out"),
            (self._not_scored, "Already committed, and not scored" if is_committed else "The model cannot score it"),
            (self._funded, "Already committed" if is_committed else "Part of the mix that does the most good"),
            (self._ruled_out, "Its program is ruled out"),
            (self._tied, "Tied with one that is funded"),
            (self._near_miss, self._short_of_money() or "Asks for more than the rules leave room for"),
            (self._too_large, "Asks for more than there is to spend"),
            (self._partly_funded, "Its program is funded, but with less"),
        )
        for reason, brief in reasons:
            if words := reason():
                return brief, words
        return self._short_of_money() or self._how_it_falls_short(), self._what_it_would_need()

    def _short_of_money(self) -> str | None:
        """The brief reason of any that would do some good, but that the money left cannot cover, by much or little.

        With open spending, the money left decides nothing, since a better application would take some of that.
        """
        if self.choices.open or not self.gains_something:
            return None
        cash_rows = self.choices.cash_rows
        needed = cash_rows @ self.plan.x + cash_rows[:, self.entry]
        if (needed <= self.choices.cash_limits + _HALF_A_CENT).all():
            return None
        if self.but:
            return "Too little is left; main benefit not counted"
        if self.does_less:
            return "Does less per dollar, and too little is left"
        if self.plan.spent + self.cost <= self.rules.money.sum():
            return "Too little is left in a year that it needs"
        return "Too little money is left for it"

    def _how_it_falls_short(self) -> str:
        if self.gains_something and not self.does_less:
            return "Would displace something as good"
        if self.but:
            return "Its main benefit is not counted here"
        return "The money does more elsewhere" if self.gains_something else "Gains nothing with these inputs"

    def _forced(self) -> str | None:
        if not self.is_forced:
            return None
        words = f"It is forced {'in' if self.is_funded else 'out'}, so the model had no say."
        return words if self.is_scored else f"{words} The model cannot score it."

    def _not_scored(self) -> str | None:
        if self.is_scored:
            return None
        words = "The model cannot score it, which says nothing of its worth"
        if self.application.must_fund:
            words += ", and it is already committed"
        if not self.deaths_to_match:
            return f"{words}."
        return f"{words}. It would be worth funding if it averted {say.about(self.deaths_to_match)} deaths in all."

    def _funded(self) -> str | None:
        if not self.is_funded:
            return None
        if self.application.must_fund:
            return "It is already committed."
        if self.twin:
            return f'It is tied with "{self.twin}", and is funded because it is listed first. The board may choose.'
        return "It is part of the mix that does the most good with this money."

    def _ruled_out(self) -> str | None:
        return "Its program is ruled out." if self.application.program in self.rules.ruled_out else None

    def _tied(self) -> str | None:
        if not self.twin:
            return None
        return f'It is tied with "{self.twin}". There is money for only one of them, and the choice is the board\'s.'

    def _near_miss(self) -> str | None:
        fitting = self.amount_that_fits
        if fitting is None:
            return None
        over = say.exact_money(self.application.amount - fitting, self.rules.currency)
        amount = say.exact_money(fitting, self.rules.currency)
        yearly = " a year" if self.rules.years > 1 else ""
        return f"It is {over}{yearly} over the money that is left. At {amount}{yearly} it is funded."

    def _too_large(self) -> str | None:
        is_too_large = (self.choices.cash_rows[:, self.entry] > self.choices.cash_limits).any()
        return "It asks for more than there is to spend." if is_too_large else None

    def _partly_funded(self) -> str | None:
        if self.application.serves is not None or not self.choices.open:
            return None
        if not self.plan.cost[self.rules.programs.index(self.application.program)].any():
            return None
        return (
            "The plan funds this program, but not by this much in each of these years. A smaller amount could be "
            "granted."
        )

    def _what_it_would_need(self) -> str:
        if not self.gains_something:
            return f"With these inputs it gains nothing{self.but}."
        terms = ", or ".join(self._terms_that_win())
        if self.does_less and terms:
            return f"It would be worth funding {terms}{self.but}."
        if self.does_less:
            return f"It does less for its cost than what is funded{self.but}."

        does_not_fit = "It does not fit in the money and rules without displacing something as good"
        if terms:
            return f"{does_not_fit}. It would be worth funding {terms}{self.but}."
        return f"{does_not_fit}{self.but}."

    def _terms_that_win(self) -> Iterator[str]:
        """Yield each change that would get it funded, in figures that are already rounded the safe way."""
        amount, multiple, serves = self.break_even
        if amount:
            yearly = say.sum_of_money(amount, self.rules.currency)
            if self.application.uneven:
                yield f"if all its costs were cut alike, to an average of {yearly} a year, still serving as many"
            else:
                yield f"at {yearly} a year, still serving {self.application.serves:,.10g}"

        if multiple and serves:
            usual = "what this program usually does for the money"
            yield f"if it did {say.number(multiple)} times {usual}, by serving {serves:,} a year"
        elif multiple:
            yield f"if it did {say.number(multiple)} times as much"
