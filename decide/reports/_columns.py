"""Setting a memo that has many charts closely on paper: in smaller type, and in two columns where they can be.

The blocks stay in one list, in the order in which they are read. Each is marked `is_compact`, and one that stands in
a column has the number of its `topic`. It also has a `column`, "left" or "right", which is for Word. Typst can measure
the topics, so it divides them between columns and pages itself.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from operator import itemgetter
from typing import TypeAlias

from decide.contract import LineChart, StackedBars, TornadoChart
from decide.reports._blocks import Block

Topic: TypeAlias = list[Block]
"""Blocks that belong together, such as a heading, a paragraph and a chart. They are never split between columns."""

_COLUMN_INCHES = 3.25
_MOST_FIGURES_ACROSS = 4

# Rough sizes in a column, which serve only to make the two columns about as long as each other.
_LETTERS_ON_A_LINE = 50
_LINES_OF_A_HEADING = 2
_LINES_OF_A_PLOT = 14
_LINES_OF_A_SWING = 2.5


def set_closely(topics: Iterable[Topic]) -> Iterator[Block]:
    """Yield the topics' blocks. Topics that follow one another and are narrow enough share two columns."""
    for is_narrow, group in groupby(filter(None, topics), key=_fits_a_column):
        run = list(group)
        blocks = list(chain.from_iterable(run))
        if is_narrow and len(run) > 1 and any(block["type"] == "chart" for block in blocks):
            blocks = list(_in_two_columns(run))
        for block in blocks:
            yield block | {"is_compact": True}


def with_columns_joined(blocks: Iterable[Block]) -> Iterator[Block]:
    """Yield the blocks for a typesetter: those that stand side by side become one, which has their `topics`."""
    for is_in_columns, group in groupby(blocks, key=lambda block: "column" in block):
        run = list(group)
        if not is_in_columns:
            yield from run
            continue
        topics = [list(topic) for _, topic in groupby(run, key=itemgetter("topic"))]
        yield {"type": "columns", "is_compact": True, "topics": topics}


def _fits_a_column(topic: Topic) -> bool:
    for block in topic:
        if block["type"] == "chart" and not isinstance(block["undrawn"], LineChart | StackedBars | TornadoChart):
            return False
        if block["type"] == "table":
            columns = block["columns"]
            if len(columns) > _MOST_FIGURES_ACROSS or not all(column["numeric"] for column in columns[1:]):
                return False
    return True


def _in_two_columns(topics: Sequence[Topic]) -> Iterator[Block]:
    lengths = [sum(map(_lines_in, topic)) for topic in topics]

    def longer_column(on_the_left: int) -> float:
        return max(sum(lengths[:on_the_left]), sum(lengths[on_the_left:]))

    on_the_left = min(range(1, len(topics)), key=longer_column)
    for number, topic in enumerate(topics):
        for block in topic:
            placed = block | {"topic": number, "column": "left" if number < on_the_left else "right"}
            if block["type"] == "chart":
                placed["width"] = _COLUMN_INCHES
            yield placed


def _lines_in(block: Block) -> float:
    match block["type"]:
        case "heading":
            return _LINES_OF_A_HEADING
        case "table":
            return _LINES_OF_A_HEADING + 2 + len(block["rows"])
        case "chart":
            return _LINES_OF_A_HEADING + _lines_in_chart(block["undrawn"])
    paragraphs = block.get("entries") or [block["text"]]
    return sum(math.ceil(len(words) / _LETTERS_ON_A_LINE) + 0.5 for words in paragraphs)


def _lines_in_chart(chart: LineChart | StackedBars | TornadoChart) -> float:
    if isinstance(chart, TornadoChart):
        return _LINES_OF_A_SWING * (len(chart.labels) + 2)
    if isinstance(chart, StackedBars):
        return _LINES_OF_A_PLOT + len(chart.parts) / 2
    return _LINES_OF_A_PLOT
