"""The forms of a memo: the usual one, the same with a meeting's charts, and one whose sections a kind writes itself."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from decide.contract import Chart, Decision, OwnMemo, RankedBars, Section, Table
from decide.core import say
from decide.reports._blocks import (
    NEW_PAGE,
    Block,
    chart,
    end_of_first_page,
    heading,
    list_section,
    text,
    under_heading,
)
from decide.reports._columns import Topic, set_closely
from decide.reports._draft_resolution import draft_resolution, items_to_authorize
from decide.reports._fitting import fullest_that_fits, in_order_of_moving, worth_trying
from decide.reports._memo import LEAST_ROOM, MOST_PAGES, MOST_ROOM, NOT_FITTED, ROOMS, Memo
from decide.reports._memo_tables import money_by_program, options_from, with_note_on_rounding
from decide.reports._slider import budget_slider
from decide.reports._table_blocks import table_block
from decide.reports._tables import readable, without_columns

_TABLES_THAT_MAY_BE_CUT = ("by_region", "bought")
_MOST_POINTS = 4
_WHERE_MONEY_GOES = "Where the money goes"
_NO_ROOM = "What the memo had no room for"
_TABLE_THAT_A_CHART_RESTATES = "trade"


def memo_for(decision: Decision, room: int = MOST_ROOM) -> Memo:
    """Return a decision's memo in the form that its findings call for. `room` is the most rows of a long table."""
    own = decision.findings.own_memo
    if own is not None:
        return _KindsOwnMemo(decision, own, room)

    usual = _UsualMemo(decision, room)
    if any(isinstance(each, RankedBars) for each in usual.charts):
        return _IllustratedMemo(decision, room)
    return usual


class _UsualMemo(Memo):
    """Where the money goes, the other plans, and a draft resolution. Long tables are cut to fit the pages.

    The applications and the resolution are never cut, so a long list of them runs on.

    With `is_spread`, the money and the other plans each begin a page.
    """

    table_by_year = "by_year"

    def __init__(self, decision: Decision, room: int, *, is_spread: bool = False) -> None:
        super().__init__(decision, room)
        self.is_spread = is_spread

    @property
    def has_an_estimate(self) -> bool:
        return True

    def body(self) -> Iterator[Block]:
        if not self.findings.is_advice:
            yield from self.paper_terms()
            return
        yield from self._before_the_resolution()

        if "resolution" in self.tables:
            items = items_to_authorize(self.decision, self.tables["resolution"])
            total = sum(self.tables["resolution"].column("total"))
            resolution = draft_resolution(self.decision, items=items, exact=self.tables["resolution"], total=total)
            yield from self._closing(resolution)
        yield from self.paper_terms()

    def _before_the_resolution(self) -> Iterator[Block]:
        yield end_of_first_page(is_firm=self.is_spread)

        yield from under_heading(_WHERE_MONEY_GOES, map(self.table_block, self._money_tables()))
        for later_chart in self.charts[1:]:
            yield chart(later_chart, self.currency, is_in_memo=True)
        if "frontier" in self.tables:
            yield budget_slider(self.problem, self.tables)

        if self.is_spread:
            yield NEW_PAGE
        yield from self._other_plans()

    def _money_tables(self) -> tuple[Table, ...]:
        if self.findings.money_tables or "allocation" not in self.tables:
            return self.findings.money_tables
        by_program = money_by_program(self.problem, self.tables)
        return (by_program,) if by_program.rows else ()

    def _other_plans(self) -> Iterator[Block]:
        yield from self._options()
        yield from self._would_change()
        yield from self._not_scored()
        yield from self._to_measure()

    def _options(self) -> Topic:
        options = self.findings.options
        if options is None and "comparison" in self.tables:
            options = options_from(self.tables["comparison"])
        if not options:
            return []
        return [heading("Other reasonable plans"), self.table_block(with_note_on_rounding(options))]

    def _would_change(self) -> Topic:
        return list_section(self.would_change_heading, self.findings.would_change[:_MOST_POINTS])

    def _not_scored(self) -> Topic:
        not_scored = list(self.findings.not_modelled)
        if self.findings.not_scored:
            not_scored.insert(0, f"The model cannot score {say.some(self.findings.not_scored, self.room)}.")
        note = text("A program that gets no money here has not been shown to fail.", "note")
        return [*list_section("What was not scored", not_scored), note]

    def _to_measure(self) -> Topic:
        return list_section("What to measure", self.findings.measure_next[: min(self.room, _MOST_POINTS)])

    def table_block(self, table: Table, *, is_in_memo: bool = True) -> Block:
        rows_over = len(table.rows) - self.room
        if table.name in _TABLES_THAT_MAY_BE_CUT and rows_over > 1:
            note = f"{table.note} The appendix has the other {rows_over:,}.".strip()
            table = replace(table, rows=table.rows[: self.room], note=note)
        return table_block(readable(table, self.problem), self.currency, is_in_memo=is_in_memo)

    def versions(self) -> list[Memo]:
        return [_UsualMemo(self.decision, room) for room in ROOMS]

    def fitted_to_pages(self, count_pages: Callable[[Memo], int]) -> Memo:
        """Keep as much of the long tables as the pages can hold, with a page for each topic if that takes no more."""
        for memo in self.versions():
            pages = count_pages(memo)
            if pages <= MOST_PAGES:
                break

        if self.findings.money_tables and pages == MOST_PAGES:
            spread = _UsualMemo(self.decision, memo.room, is_spread=True)
            if count_pages(spread) == MOST_PAGES:
                return spread
        return memo

    def tables_not_to_repeat(self) -> list[str]:
        return []

    def not_modeled_for_appendix(self) -> tuple[str, ...]:
        return () if self.findings.is_advice else self.findings.not_modelled

    def left_to_the_appendix(self) -> list[Block]:
        return []

    def basis_without_a_fit(self) -> str:
        if not self.findings.basis:
            return NOT_FITTED
        return f"The model starts from the data themselves. {self.findings.basis}"

    def tables_for_overview(self) -> list[Table]:
        if not self.findings.is_advice:
            return []
        tables = list(self.findings.money_tables)
        if self.findings.options:
            tables.append(with_note_on_rounding(self.findings.options))
        if "resolution" in self.tables:
            tables.append(without_columns(self.tables["resolution"], ["code"]))
        return tables

    def money_on_screen(self) -> list[Block]:
        tables = self._money_tables() if self.findings.is_advice else ()
        if not tables:
            return []
        # The workbench shows each verdict beside its application.
        shown = [self.table_block(table) for table in tables if table.name != "verdicts"]
        return [heading(_WHERE_MONEY_GOES), *shown]

    def more_on_screen(self) -> Iterator[Block]:
        yield from self._other_plans()
        yield from self.paper_terms()


class _IllustratedMemo(_UsualMemo):
    """The usual memo, with the charts that answer a board's questions. Its list of applications is never cut.

    Args:
        decision: What the memo is about.
        room: The most rows that another long table may have.
        moved: The charts that are left to the appendix. With None, the memo is for a screen and is not set closely.
        is_tight: Whether the resolution follows on without a page of its own.
    """

    def __init__(
        self, decision: Decision, room: int, moved: Sequence[Chart] | None = None, *, is_tight: bool = False
    ) -> None:
        super().__init__(decision, room)
        self.is_tight = is_tight
        self.is_on_paper = moved is not None
        self.moved: Sequence[Chart] = moved or ()

    @property
    def charts(self) -> tuple[Chart, ...]:
        return self.findings.charts[: 1 + self.findings.memo_charts]

    def _before_the_resolution(self) -> Iterator[Block]:
        kept = [each for each in self.charts[1:] if not _is_among(each, self.moved)]
        blocks = {each.name: chart(each, self.currency, is_in_memo=True) for each in kept}
        awards = [blocks.pop("awards")] if "awards" in blocks else []
        tornado = [blocks.pop("sensitivity")] if "sensitivity" in blocks else []

        topics = [
            under_heading(_WHERE_MONEY_GOES, [*awards, *map(self.table_block, self._money_tables())]),
            *([block] for block in blocks.values()),
            self._options(),
            under_heading("How sure this is", tornado),
            self._would_change(),
            self._not_scored(),
            self._to_measure(),
        ]
        yield end_of_first_page(is_firm=True)
        yield from set_closely(topics) if self.is_on_paper else chain.from_iterable(topics)

    def versions(self) -> list[Memo]:
        """First the lists are shortened and the resolution follows on. Then the charts move, one at a time."""
        charts = in_order_of_moving(self.charts[1:])
        versions: list[Memo] = [_IllustratedMemo(self.decision, MOST_ROOM, moved=())]
        for count in range(len(charts) + 1):
            versions.append(_IllustratedMemo(self.decision, LEAST_ROOM, moved=charts[:count], is_tight=True))
        return versions

    def fitted_to_pages(self, count_pages: Callable[[Memo], int]) -> Memo:
        versions = worth_trying(self.versions(), applications=_count_applications(self.findings.money_tables))
        return fullest_that_fits(versions, count_pages)

    def in_a_browser(self) -> Memo:
        return _IllustratedMemo(self.decision, MOST_ROOM)

    def left_to_the_appendix(self) -> list[Block]:
        return under_heading(_NO_ROOM, (chart(each, self.currency) for each in self.moved))


class _KindsOwnMemo(Memo):
    """The sections that a kind wrote, and its draft resolution. No table is ever cut.

    Args:
        decision: What the memo is about.
        own: What the kind wrote.
        room: It has no effect on the sections.
        moved: The parts that are left to the appendix. With None, the memo is for a screen and is not set closely.
        is_tight: Whether the resolution follows on without a page of its own.
    """

    table_by_year = "cash"

    def __init__(
        self,
        decision: Decision,
        own: OwnMemo,
        room: int,
        moved: Sequence[Table | Chart] | None = None,
        *,
        is_tight: bool = False,
    ) -> None:
        super().__init__(decision, room)
        self.is_tight = is_tight
        self.own = own
        self.is_on_paper = moved is not None
        self.moved = moved or ()

    @property
    def has_an_estimate(self) -> bool:
        return bool(self.findings.by_draw)

    @property
    def charts_shown(self) -> tuple[Chart, ...]:
        return (*self.charts, *(part for part in self._parts() if isinstance(part, Chart)))

    def body(self) -> Iterator[Block]:
        topics = [self._topic(section) for section in self.own.sections]
        topics.append(list_section(self.would_change_heading, self.findings.would_change[:_MOST_POINTS]))

        yield end_of_first_page(is_firm=True)
        yield from set_closely(topics) if self.is_on_paper else chain.from_iterable(topics)
        if self.own.items:
            exact = self.tables["resolution"]
            resolution = draft_resolution(self.decision, items=self.own.items, exact=exact, total=self.own.total)
            yield from self._closing(resolution)

    def _topic(self, section: Section) -> Topic:
        kept = [part for part in section.parts if not _is_among(part, self.moved)]
        blocks = [self._block(part) for part in kept]
        for block in blocks:
            if block["type"] == "chart" and block["title"] == section.title:
                block["has_caption"] = False
        return under_heading(section.title, blocks)

    def _block(self, part: str | Table | Chart, *, is_in_memo: bool = True) -> Block:
        if isinstance(part, str):
            return text(part)
        if isinstance(part, Table):
            return self.table_block(part, is_in_memo=is_in_memo)
        return chart(part, self.currency, is_in_memo=is_in_memo)

    def _parts(self) -> Iterator[str | Table | Chart]:
        for section in self.own.sections:
            yield from section.parts

    def table_block(self, table: Table, *, is_in_memo: bool = True) -> Block:
        return table_block(readable(table, self.problem), self.currency, is_dense=True, is_in_memo=is_in_memo)

    def versions(self) -> list[Memo]:
        """First a table that a chart restates is moved, then the resolution follows on, and then the charts move."""
        parts = list(self._parts())
        restated = [part for part in parts if isinstance(part, Table) and part.name == _TABLE_THAT_A_CHART_RESTATES]
        charts = in_order_of_moving(part for part in parts if isinstance(part, Chart))

        version = partial(_KindsOwnMemo, self.decision, self.own, self.room)
        versions: list[Memo] = [version(moved=())]
        if restated:
            versions.append(version(moved=restated))
        for count in range(len(charts) + 1):
            versions.append(version(moved=[*restated, *charts[:count]], is_tight=True))
        return versions

    def fitted_to_pages(self, count_pages: Callable[[Memo], int]) -> Memo:
        versions = worth_trying(self.versions(), applications=_count_applications(self.tables_for_overview()))
        return fullest_that_fits(versions, count_pages)

    def in_a_browser(self) -> Memo:
        return _KindsOwnMemo(self.decision, self.own, self.room)

    def tables_not_to_repeat(self) -> list[str]:
        return [part.name for part in self._parts() if isinstance(part, Table)]

    def not_modeled_for_appendix(self) -> tuple[str, ...]:
        return self.findings.not_modelled

    def left_to_the_appendix(self) -> list[Block]:
        return under_heading(_NO_ROOM, (self._block(part, is_in_memo=False) for part in self.moved))

    def basis_without_a_fit(self) -> str:
        return self.findings.basis

    def tables_for_overview(self) -> list[Table]:
        return [part for part in (*self._parts(), self.own.items) if isinstance(part, Table)]

    def money_on_screen(self) -> list[Block]:
        """Return nothing, because the money is the first section, and the workbench shows that in its own way."""
        return []

    def more_on_screen(self) -> Iterator[Block]:
        return chain.from_iterable(map(self._topic, self.own.sections[1:]))


def _count_applications(tables: Iterable[Table]) -> int:
    return sum(len(table.rows) for table in tables if table.name == "verdicts")


def _is_among(part: object, parts: Iterable[object]) -> bool:
    """Charts can hold arrays, which `in` cannot compare."""
    return any(part is each for each in parts)
