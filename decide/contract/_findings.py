"""What a kind says of its solution."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from decide.contract._charts import Chart
from decide.contract._tables import Column, Table
from decide.core import Array, Notice, say
from decide.core.say import Cell


class Headline(NamedTuple):
    """A large figure at the top of a memo, such as "42", with the words under it."""

    figure: str
    label: str


class Scope(NamedTuple):
    """What an economic evaluation must state about itself."""

    population: str
    outcome: str
    horizon: str
    discounting: str = "None"
    perspective: str = "The funder's: only the new programs' costs are counted"


class Term(NamedTuple):
    """A quantity that a reader of the model's paper looks for.

    Attributes:
        symbol: What the paper calls it, such as "R0".
        value: Its value here, or None if there is none.
        meaning: What it is and what follows from it, in whole sentences.
    """

    symbol: str
    value: float | None
    meaning: str

    @property
    def in_words(self) -> str:
        if self.value is None:
            return f"{self.symbol}: none here. {self.meaning}"
        return f"{self.symbol} = {say.number(self.value)}. {self.meaning}"


class Item(NamedTuple):
    """One line of a resolution: its `total` is spread over `years`.

    With no `recipient`, the money is not awarded. It is reserved, and staff are directed to seek proposals.
    """

    label: str
    code: str
    total: float
    years: float
    recipient: str = ""


class Handout(NamedTuple):
    """One page for one of the places that share in a plan."""

    place: str
    title: str
    lead: str
    headlines: tuple[Headline, ...]
    tables: tuple[Table, ...]
    remarks: tuple[str, ...]


class Section(NamedTuple):
    """A part of a memo: a heading, and then paragraphs, tables and charts in order."""

    title: str
    parts: tuple[str | Table | Chart, ...]


class OwnMemo(NamedTuple):
    """What a kind puts after the first page in place of the usual parts. None of it is ever cut to fit.

    `items` is the table in the draft resolution, and `total` its sum. With no `items`, there is no resolution.
    """

    sections: tuple[Section, ...]
    items: Table | None = None
    total: float = 0.0


_UNSTATED = Scope("Not stated", "Not stated", "Not stated")


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What a kind returns. The first chart is for a memo's first page, and any of the next `memo_charts` follow it.

    The `recommendation` is one sentence of at most 30 words. Whatever else a board must know of the plan is in
    `remarks`, and `left_out` says what was not an option and which costs are not counted. Both go on the first page.
    """

    question: str
    recommendation: str
    results: Mapping[str, float | None]
    tables: tuple[Table, ...]
    charts: tuple[Chart, ...] = ()
    memo_charts: int = 0
    warnings: tuple[Notice, ...] = ()
    headlines: tuple[Headline, ...] = ()
    is_advice: bool = True
    is_quick: bool = False
    remarks: tuple[str, ...] = ()
    left_out: str = ""
    illustration: str = ""
    """For a paper's own exercise, a clause of at most 17 words on what it shows. It leads an implausible result."""
    items: tuple[Item, ...] = ()
    """What to vote on, if that is not the table `allocation` in every year."""
    recipients: str = ""
    """Who gets the money in the table `allocation`, if the plan decides that. Otherwise the resolution reserves it."""
    also_funded: tuple[str, ...] = ()
    """Words for what gets money that the names in the table `allocation` may not show, such as each award's name."""
    money_tables: tuple[Table, ...] = ()
    """How the memo shows where the money goes, if that is not the table `allocation`."""
    options: Table | None = None
    """How the memo compares other plans, if that is not the table `comparison`."""
    own_memo: OwnMemo | None = None
    needs_the_model: bool = True
    """Whether the advice falls if the model cannot be trusted for this place."""
    not_scored: tuple[str, ...] = ()
    """What was asked for, and could not be weighed by the model."""
    terms: tuple[str, ...] = ()
    """Further clauses of the resolution."""
    by_draw: Mapping[Column, Array] = field(default_factory=dict)
    """The plan's main outcomes in each draw, so that scenarios can be compared on the same draws."""
    handouts: tuple[Handout, ...] = ()
    would_change: tuple[str, ...] = ()
    paper_terms: tuple[Term, ...] = ()
    """The results under the paper's own symbols. The memo states them even if it gives no advice."""
    expected_deaths: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """The deaths a year with no new spending in each year counted, from the problem's `first_year` on, by measure.

    A kind whose deaths change from year to year gives them, and its advice falls if they stray from the data. One of
    `opioid_deaths` and `overdose_deaths` is enough, since `opioid_share` gives the other.
    """
    scope: Scope = _UNSTATED
    basis: str = ""
    """The local data behind the result, if it is not in a record of a fit."""
    deciding: tuple[str, ...] = ()
    """The inputs whose true values could change the plan, with the likeliest first."""
    measure_next: tuple[str, ...] = ()
    method: tuple[str, ...] = ()
    not_modelled: tuple[str, ...] = ()
    limits: tuple[str, ...] = ()
    provenance: Mapping[str, str] = field(default_factory=dict)
    application_terms: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """What each application states besides its request, in words, so that a comparison can say how lists differ."""


def allocation_rows(findings: Findings) -> list[dict[str, Cell]]:
    """The rows of the table `allocation`, or none if the findings have no such table."""
    for table in findings.tables:
        if table.name == "allocation":
            return table.records()
    return []


def money_by_program(findings: Findings) -> dict[str, float]:
    """Each program's money in the table `allocation`. That is its `total` if the table has one, or else its `spend`."""
    money: dict[str, float] = defaultdict(float)
    for row in allocation_rows(findings):
        money[str(row["programme"])] += float(row.get("total", row["spend"]) or 0)
    return dict(money)


def funded_programs(findings: Findings) -> set[str]:
    """The names of the programs that get any money."""
    return {name for name, amount in money_by_program(findings).items() if amount}
