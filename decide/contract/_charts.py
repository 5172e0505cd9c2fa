"""Descriptions of charts. They hold numbers and words only; `reports` draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

from decide.core import Array
from decide.core.say import Style


class Axis(NamedTuple):
    label: str
    style: Style = "number"
    log: bool = False


class Series(NamedTuple):
    """A line or a set of points. `low` and `high` add a band to a line, or whiskers to points."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    mark: Literal["line", "points"] = "line"
    low: Sequence[float] = ()
    high: Sequence[float] = ()


class Marker(NamedTuple):
    """A labeled point."""

    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Chart:
    """What every chart has.

    Attributes:
        title: What stands above it.
        alt: What it shows, in words, for readers who cannot see it.
        name: Its key in `decision.charts`. Titles may be reworded, but a name is kept for good.
        detail: Whether reports leave it out, so that it is only in `decision.charts`.
        remark: A sentence or two without which it may be misread. A meeting says them with its answer.
    """

    title: str
    alt: str
    name: str = field(kw_only=True)
    detail: bool = field(default=False, kw_only=True)
    remark: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class LineChart(Chart):
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    markers: tuple[Marker, ...] = ()


class PanelRow(NamedTuple):
    """Small charts that stand side by side on one vertical scale. Each of the `panels` is the series of one."""

    y: Axis
    panels: tuple[tuple[Series, ...], ...]


@dataclass(frozen=True)
class LinePanels(Chart):
    """Small line charts in rows, with a heading over each column. They share a legend, so each has the same series."""

    x: Axis
    headings: tuple[str, ...]
    rows: tuple[PanelRow, ...]


@dataclass(frozen=True)
class BarChart(Chart):
    """A bar for each label. `low` and `high` add the likely range of each value."""

    axis: Axis
    labels: Sequence[str]
    values: Sequence[float]
    low: Sequence[float] = ()
    high: Sequence[float] = ()


class Request(NamedTuple):
    """An application, or a program, as one bar of dollars.

    Attributes:
        label: What it is called. No two in one chart have the same label.
        requested: The dollars that it asks for over its whole term. A program asks for just what it gets.
        award: The dollars that it gets.
        verdict: One or two words, such as "Funded", "In part", "Not funded" or "Not scored".
        brief: Why, in at most 45 letters, to be written beside the bar.
        reason: Why, in whole sentences.
        about: Who applied, and for what.
        score: The reviewers' score, if there is one.
        forced_as: Its name in the settings `force_in` and `force_out`. It is empty if it cannot be forced.
        award_before: What it gets in the plan that this one is set against, if there is such a plan.
        is_estimated: Whether the model can estimate what it does.
    """

    label: str
    requested: float
    award: float
    verdict: str
    brief: str
    reason: str
    about: str = ""
    score: float | None = None
    forced_as: str = ""
    award_before: float | None = None
    is_estimated: bool = True

    @property
    def change(self) -> Literal["", "enters", "drops out", "gets more", "gets less"]:
        """How its award differs from the one before. Less than a dollar is no change."""
        if self.award_before is None or abs(self.award - self.award_before) < 1:
            return ""
        if not self.award_before:
            return "enters"
        if not self.award:
            return "drops out"
        return "gets more" if self.award > self.award_before else "gets less"


@dataclass(frozen=True)
class RankedBars(Chart):
    """Requests in rank order, as bars of dollars.

    Attributes:
        funding_line: How many of the requests stand above the line, or None if there is no line.
        line_label: What to write on the line, in at most about 90 letters.
        before: What to call the plan that this one is set against, such as "the pinned plan".
    """

    requests: tuple[Request, ...]
    funding_line: int | None = None
    line_label: str = "Funding line"
    before: str = ""

    def against(self, other: "RankedBars", called: str) -> Self:
        """Return this chart with each award set against the same request's in another plan.

        A request that only the other plan funds, such as a program that has now lost all its money, is added last.
        """
        awards_before = {request.label: request.award for request in other.requests}
        requests = [each._replace(award_before=awards_before.get(each.label, 0.0)) for each in self.requests]

        labels = {request.label for request in self.requests}
        for gone in other.requests:
            if gone.award and gone.label not in labels:
                reason = f"It was funded in {called}, and gets nothing in this one."
                unfunded = gone._replace(award=0.0, verdict="Not funded", brief="Not in this plan", reason=reason)
                requests.append(unfunded._replace(award_before=gone.award))
        return replace(self, requests=tuple(requests), before=called)


class Amounts(NamedTuple):
    """A figure for each of a chart's columns."""

    label: str
    values: Sequence[float]


@dataclass(frozen=True)
class StackedBars(Chart):
    """A column for each year or scenario, in which the `parts` stand on one another.

    Attributes:
        heading: What the columns are, such as "Year".
        columns: What each column is called.
        parts: At most six, with the largest first.
        beside: At most two figures that are marked at each column and are no part of it, such as the cash carried.
    """

    axis: Axis
    heading: str
    columns: Sequence[str]
    parts: tuple[Amounts, ...]
    beside: tuple[Amounts, ...] = ()


class Swing(NamedTuple):
    """What is said of one bar of a tornado.

    Attributes:
        low: The input's low end in words, such as "$20 a kit".
        high: Its high end in words.
        turns: For each point in its range at which the advice changes, the result there and a sentence that says how.
        is_searched: Whether such points were looked for. If not, having no `turns` says nothing.
    """

    low: str
    high: str
    turns: tuple[tuple[float, str], ...] = ()
    is_searched: bool = True


@dataclass(frozen=True)
class TornadoChart(Chart):
    """A result with each input at the low and the high end of its range, against `centre`.

    `swings` has an entry for each label, or none at all.
    """

    axis: Axis
    labels: Sequence[str]
    at_low: Sequence[float]
    at_high: Sequence[float]
    centre: float
    swings: tuple[Swing, ...] = ()


@dataclass(frozen=True)
class ContourChart(Chart):
    """`z[j][i]` is the value at `xs[i]`, `ys[j]`; NaN is left blank."""

    x: Axis
    y: Axis
    shade: Axis
    xs: Sequence[float]
    ys: Sequence[float]
    z: Sequence[Sequence[float]]
    markers: tuple[Marker, ...] = ()


class Area(NamedTuple):
    """`rings` outline it, in longitude and latitude. With no value it is hatched. A `label` is written on it."""

    rings: Sequence[Array]
    value: float | None
    label: str = ""


@dataclass(frozen=True)
class AreaMap(Chart):
    """Places shaded by a figure. `lacking` says why some have none."""

    shade: Axis
    areas: tuple[Area, ...]
    lacking: str


class MapPanel(NamedTuple):
    """`z[j][i]` is the choice at the i-th and j-th of evenly spaced shares from 0 to 1; NaN is left blank."""

    title: str
    z: Sequence[Sequence[float]]


@dataclass(frozen=True)
class PolicyMaps(Chart):
    """One map, or several small ones, of a choice between 0 and 1."""

    x: Axis
    y: Axis
    shade: Axis
    panels: tuple[MapPanel, ...]
    markers: tuple[Marker, ...] = ()


class Box(NamedTuple):
    """A state of a model. Its middle is `x` across and `y` up, both as shares of the picture."""

    label: str
    x: float
    y: float


class Arrow(NamedTuple):
    """A flow between two boxes. `bend` curves it to its right, and its label lies `along` that share of the way."""

    start: Box
    end: Box
    label: str = ""
    bend: float = 0.0
    along: float = 0.5


@dataclass(frozen=True)
class Diagram(Chart):
    """A model's states and the flows between them. `symbols` gives the parameter that each symbol stands for."""

    arrows: tuple[Arrow, ...]
    symbols: Mapping[str, str]
