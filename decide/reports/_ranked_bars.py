"""Requests in rank order, each with its name, a bar of dollars, its award and a reason.

A page cannot give a long list a readable line each. Such a list is drawn as a strip of thin columns that shows every
request, and under it are named those that a board will ask about: any that changed, and those nearest the funding line.

Everything is placed by hand, in points from the top left corner.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from decide.contract import RankedBars, Request
from decide.core import say
from decide.reports._axes import BLUE, INK, PAGE_WIDTH, SOFT, is_narrow, whole_figure
from decide.reports._lettering import lines_of, width_of

_MOST_NAMED = 20
_NAMED_OF_A_LONG_LIST = 8

_TYPE = 8.0
_LINE = 9.6
_BAR = 8.5
_ROW_GAP = 3.4
_GUTTER = 6.0
_STRIP = 46.0
_LAYOUT_MARGINS = 6.0  # What matplotlib leaves around the axes, on both sides together.

# From the back to the front. A request is an outline, so the bars read in gray.
_PAINTS: dict[str, dict[str, Any]] = {
    "changed": {"facecolor": "#fdf1d6", "linewidth": 0},
    "Asked for": {"facecolor": "white", "edgecolor": SOFT, "linewidth": 0.7},
    "asked, in the strip": {"facecolor": "#c9ced4", "linewidth": 0},
    "Taken away": {"facecolor": "white", "edgecolor": "#b34700", "linewidth": 0.7, "hatch": "//////"},
    "Awarded": {"facecolor": BLUE, "linewidth": 0},
    "rule": {"facecolor": INK, "linewidth": 0},
}
_SIGNS = {"enters": "▲", "gets more": "▲", "drops out": "▼", "gets less": "▼"}


class _Span(NamedTuple):
    left: float
    width: float

    @property
    def right(self) -> float:
        return self.left + self.width


def draw_ranked_bars(axes: Axes, chart: RankedBars, currency: str) -> None:
    """Draw the requests from the top down, and make the figure as tall as they need."""
    figure = whole_figure(axes)
    if not is_narrow(axes):
        figure.set_figwidth(PAGE_WIDTH)
    sheet = _Sheet(axes, chart, currency, width=72 * figure.get_figwidth() - _LAYOUT_MARGINS)
    sheet.draw()

    figure.set_figheight((sheet.y + _LAYOUT_MARGINS) / 72)
    axes.set(xlim=(0, sheet.width), ylim=(sheet.y, 0))
    axes.set_axis_off()


def places_to_name(chart: RankedBars) -> list[int]:
    """Return the places in the ranking, from 0, of the requests that get a line of their own."""
    places = range(len(chart.requests))
    if len(places) <= _MOST_NAMED:
        return list(places)

    line = (chart.funding_line or 0) - 0.5
    nearest_first = sorted(places, key=lambda place: abs(place - line))
    changed = [place for place in nearest_first if chart.requests[place].change]
    return sorted({*nearest_first[:_NAMED_OF_A_LONG_LIST], *changed[:_NAMED_OF_A_LONG_LIST]})


class _Sheet:
    """The chart as it is written down the page. `y` is how far down it has come."""

    def __init__(self, axes: Axes, chart: RankedBars, currency: str, *, width: float) -> None:
        self.axes = axes
        self.chart = chart
        self.currency = currency
        self.width = width
        self.y = 0.0
        self.boxes: dict[str, list[list[tuple[float, float]]]] = defaultdict(list)

        self.is_narrow = is_narrow(axes)
        self.named = places_to_name(chart)
        self.is_long = len(self.named) < len(chart.requests)
        self._set_columns([chart.requests[place] for place in self.named])

    def _set_columns(self, named: Sequence[Request]) -> None:
        """Give the words the width that they need, up to a limit, and the bars the rest."""
        self.largest = max(map(_extent, named), default=0) or 1
        amounts = max((width_of(self._amount(request), _TYPE) for request in named), default=0) + _GUTTER
        if self.is_narrow:
            self.names = self.reasons = _Span(0, self.width)
            self.bars = _Span(0, self.width - amounts)
            self.amounts_end = self.width
            return

        longest_name = max((width_of(self._name(place), _TYPE) for place in self.named), default=0)
        reasons = [width_of(_reason(request), _TYPE, is_bold=bool(request.change)) for request in named]
        reasons_width = min(max(reasons, default=0) + 1, 0.35 * self.width)
        self.names = _Span(0, min(longest_name + 1, 0.33 * self.width))
        self.reasons = _Span(self.width - reasons_width, reasons_width)
        self.amounts_end = self.reasons.left - 1.5 * _GUTTER
        bars_left = self.names.right + _GUTTER
        self.bars = _Span(bars_left, self.amounts_end - amounts - bars_left)

    def draw(self) -> None:
        if self.is_long:
            self._strip()
        self._key()

        line = self.chart.funding_line
        places = range(len(self.chart.requests))
        if line is None:
            self._rows(places)
        else:
            self._rows(places[:line])
            self._funding_line()
            self._rows(places[line:])

        for layer, (paint, look) in enumerate(_PAINTS.items()):
            if self.boxes[paint]:
                boxes = PolyCollection(self.boxes[paint], zorder=layer / 10, clip_on=False, in_layout=False, **look)
                self.axes.add_collection(boxes, autolim=False)

    def _strip(self) -> None:
        """Draw every request as a thin column, from the first on the left."""
        requests = self.chart.requests
        funded = sum(request.award > 0 for request in requests)
        caption = f"All {len(requests):,} in rank order, from the left. Dark columns are the {funded:,} awards."
        self._paragraph(caption, color=SOFT)

        step = self.width / len(requests)
        points_per_dollar = _STRIP / (max(map(_extent, requests)) or 1)
        floor = self.y + _ROW_GAP + _STRIP
        for place, request in enumerate(requests):
            for paint, dollars in (("asked, in the strip", request.requested), ("Awarded", request.award)):
                height = dollars * points_per_dollar
                self._box(paint, _Span(place * step, 0.8 * step), floor - height, height)

        self.y = floor + 2
        if self.chart.funding_line is not None:
            across = self.chart.funding_line * step
            self._box("rule", _Span(across - 0.9, 1.2), floor - _STRIP - 2, _STRIP + _LINE + 4)
            side = "left" if across < self.width / 2 else "right"
            has_room = width_of(self.chart.line_label, _TYPE, is_bold=True) <= self.width / 2 - 4
            label = [self.chart.line_label if has_room else "Funding line"]
            self._write(label, across + (4 if side == "left" else -4), self.y, ha=side, fontweight="bold")
        self.y += _LINE + 2 * _ROW_GAP

    def _key(self) -> None:
        requests = self.chart.requests
        paints = ["Awarded"]
        if any(request.requested > request.award for request in requests):
            paints.append("Asked for")
        if any(_is_cut(request) for request in requests):
            paints.append("Taken away")

        left = self.bars.left
        for paint in paints:
            self._box(paint, _Span(left, 14), self.y + 1, _BAR - 1)
            self._write([paint], left + 18, self.y, color=SOFT)
            left += 30 + width_of(paint, _TYPE)
        self.y += _LINE + _ROW_GAP

        if self.chart.before:
            has_changes = any(request.change for request in requests)
            words = "▲ and ▼ mark what differs from" if has_changes else "No award differs from"
            self._paragraph(f"{words} {self.chart.before}.", color=SOFT)
            self.y += _ROW_GAP

    def _rows(self, places: range) -> None:
        for is_named, run in groupby(places, key=self.named.__contains__):
            if is_named:
                for place in run:
                    self._row(place)
            else:
                self._summary(list(run))

    def _row(self, place: int) -> None:
        request = self.chart.requests[place]
        name = lines_of(self._name(place), self.names.width, _TYPE, most=2)
        reason = lines_of(_reason(request), self.reasons.width, _TYPE, most=2, is_bold=bool(request.change))

        top = self.y + _ROW_GAP / 2
        if self.is_narrow:
            name_top = top
            bar_top = top + _LINE * len(name) + 1
            reason_top = bar_top + _LINE + 1
            bottom = reason_top + _LINE * len(reason) + _ROW_GAP
        else:
            bottom = top + _LINE * max(len(name), len(reason))
            middle = (top + bottom) / 2
            name_top = middle - _LINE * len(name) / 2
            bar_top = middle - _LINE / 2
            reason_top = middle - _LINE * len(reason) / 2

        self._write(name, self.names.left, name_top)
        self._bar(request, bar_top + (_LINE - _BAR) / 2)
        self._write([self._amount(request)], self.amounts_end, bar_top, ha="right")
        if request.change:
            self._write(reason, self.reasons.left, reason_top, fontweight="bold")
            self._box("changed", _Span(-2, self.width + 4), top - 1.5, bottom - top + 3)
        else:
            self._write(reason, self.reasons.left, reason_top, color=SOFT)
        self.y = bottom + _ROW_GAP / 2

    def _bar(self, request: Request, top: float) -> None:
        lengths = {"Asked for": request.requested, "Awarded": request.award}
        if _is_cut(request):
            lengths["Taken away"] = request.award_before or 0
        for paint, dollars in lengths.items():
            self._box(paint, _Span(self.bars.left, self.bars.width * dollars / self.largest), top, _BAR)

    def _summary(self, places: Sequence[int]) -> None:
        """Write one line for a run of requests that are not named."""
        requests = [self.chart.requests[place] for place in places]
        awards = [request.award for request in requests if request.award]
        ranks = f"{places[0] + 1:,} to {places[-1] + 1:,}" if len(places) > 1 else f"{places[0] + 1:,}"

        words = f"{ranks}: no awards"
        if awards:
            words = f"{ranks}: {say.plural(len(awards), 'award')}, {say.money(sum(awards), self.currency)} in all"
        if changes := sum(bool(request.change) for request in requests):
            words += f", and {say.plural(changes, 'change')}"

        self.y += _ROW_GAP / 2
        self._paragraph(words, color=SOFT, fontstyle="italic")
        self.y += _ROW_GAP / 2

    def _funding_line(self) -> None:
        label = lines_of(self.chart.line_label, 0.9 * self.width, _TYPE, most=2, is_bold=True)
        label_width = max(width_of(line, _TYPE, is_bold=True) for line in label)
        self._write(label, 0, self.y + 1, fontweight="bold")
        rule = _Span(label_width + _GUTTER, self.width - label_width - _GUTTER)
        self._box("rule", rule, self.y + _LINE * len(label) / 2, 1.4)
        self.y += _LINE * len(label) + 2

    def _name(self, place: int) -> str:
        label = self.chart.requests[place].label
        return f"{place + 1:,}. {label}" if self.is_long else label

    def _amount(self, request: Request) -> str:
        award = say.money(request.award, self.currency)
        asked = say.money(request.requested, self.currency)
        is_short = request.award < request.requested and award != asked
        return f"{award} of {asked}" if is_short else award

    def _paragraph(self, words: str, **look: Any) -> None:
        lines = lines_of(words, self.width, _TYPE, most=3)
        self._write(lines, 0, self.y, **look)
        self.y += _LINE * len(lines)

    def _write(self, lines: Sequence[str], x: float, top: float, *, color: str = INK, **look: Any) -> None:
        for number, line in enumerate(lines):
            baseline = top + _LINE * number + 0.95 * _TYPE
            self.axes.text(x, baseline, line, fontsize=_TYPE, color=color, in_layout=False, **look)

    def _box(self, paint: str, span: _Span, top: float, height: float) -> None:
        if span.width > 0 and height > 0:
            bottom = top + height
            self.boxes[paint].append([(span.left, top), (span.right, top), (span.right, bottom), (span.left, bottom)])


def _extent(request: Request) -> float:
    return max(request.requested, request.award, request.award_before or 0)


def _is_cut(request: Request) -> bool:
    return request.change in ("drops out", "gets less")


def _reason(request: Request) -> str:
    if not request.change:
        return request.brief
    return f"{_SIGNS[request.change]} {request.change.capitalize()}. {request.brief}"
