"""The memo for a board: the action, the money, the other plans, and a draft resolution."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date

from decide.contract import (
    CAUTIOUS_PLAN,
    UNNAMED,
    Chart,
    Column,
    Decision,
    Section,
    Table,
    against_the_plan,
    columns_of,
)
from decide.core import say
from decide.reports._blocks import BREAK, NEW_PAGE, Block, chart, heading, headlines, readable, section, table, text
from decide.reports._cautions import GRAVE, ONLY_AN_ESTIMATE, for_a_board, gravest
from decide.reports._logo import logo_of
from decide.reports._references import references

ROOMS = (14, 8, 4, 2)
"""The most rows that a long table may have. Each is tried in turn, until the memo fits its pages."""
_BLANK = "_" * 20
_CUT = ("verdicts", "by_region", "bought")
_LEAST_FOR_MORE_CHARTS, _MOST_POINTS = 4, 4


def date_of(decision: Decision) -> str:
    return str(decision.problem.settings["date"] or date.today())


def masthead(decision: Decision, title: str, place: str) -> Iterator[Block]:
    settings = decision.problem.settings
    if logos := decision.problem.given.found(settings["logo"]):
        yield {"type": "logo", **logo_of(logos[0].path)}
    yield text(place, "kicker")
    yield heading(title, 1)
    lines = {
        "Prepared for": settings["prepared_for"],
        "Prepared by": settings["prepared_by"],
        "Date": say.long_date(date_of(decision)),
    }
    yield {"type": "parties", "entries": [{"label": label, "text": words} for label, words in lines.items() if words]}


class Memo:
    def __init__(self, decision: Decision, room: int = ROOMS[0], is_spread: bool = False) -> None:
        """With `is_spread`, the other plans begin a page of their own."""
        self.decision, self.room, self.is_spread = decision, room, is_spread
        self.problem, self.found, self.currency = decision.problem, decision.findings, decision.problem.currency
        self.tables = {each.name: each for each in self.found.tables}
        self.urgent, self.other_cautions = gravest(decision)
        self.charts = (
            self.found.charts[: 1 + self.found.memo_charts * (room >= _LEAST_FOR_MORE_CHARTS)] * self.found.is_advice
        )

    @property
    def is_brief(self) -> bool:
        """For a kind's own memo, whose tables are never cut: whether the appendix takes its later charts and advice."""
        return self.room < ROOMS[0]

    @property
    def left_to_the_appendix(self) -> list[Block]:
        """What a brief memo leaves to its appendix."""
        if not (self.found.own_memo and self.is_brief):
            return []
        parts = (part for each in self.found.own_memo.sections for part in each.parts)
        charts = [chart(part, self.currency) for part in parts if isinstance(part, Chart)]
        return [*section("What would change this advice", self.found.would_change), *charts]

    def blocks(self) -> Iterator[Block]:
        yield from self._first_page()
        if own := self.found.own_memo:
            yield BREAK | {"is_firm": True}
            yield from self.sections(own.sections)
            if not self.is_brief:
                yield from section("What would change this advice", self.found.would_change[:_MOST_POINTS])
            if own.items:
                yield from self._resolution(own.items, self.tables["resolution"], own.total)
        elif self.found.is_advice:
            yield BREAK | {"is_firm": self.is_spread}
            yield from self.money()
            yield from self._slider()
            yield from [NEW_PAGE] * self.is_spread
            yield from self.other_plans()
            if items := self.tables.get("resolution"):
                yield from self._resolution(self._items(items), items, sum(items.column("total")))
        yield from section("References", references(self.decision, in_full=False), "references")
        yield text("The appendix has the methods, every input, and all the references.", "note")

    def _first_page(self) -> Iterator[Block]:
        found = self.found
        yield from masthead(self.decision, found.question, self.problem.place)
        yield text(found.recommendation, "lead")
        yield from [headlines(found.headlines)] * bool(found.headlines)
        yield from [text(" ".join(found.remarks))] * bool(found.remarks)
        yield from (chart(each, self.currency, lead=True) for each in self.charts[:1])
        yield from (text(for_a_board(notice), "warning") for notice in self.urgent)
        yield from [text(found.left_out, "aside")] * bool(found.left_out)
        notes = [
            *([ONLY_AN_ESTIMATE] if self.has_an_estimate else []),
            self.basis(),
            *(each.message for each in found.warnings if each.code == "opioid-share"),
        ]
        if found.measure_next and found.is_advice:
            notes.append("A likely range holds nine in ten of the outcomes that the inputs allow.")
        if left := sum(notice.code in GRAVE for notice in set(self.other_cautions)):
            notes.append(f"The appendix has {say.plural(left, 'further caution')}.")
        yield text(" ".join(notes), "note")

    @property
    def has_an_estimate(self) -> bool:
        return bool(self.found.by_draw) or not self.found.own_memo

    def basis(self) -> str:
        if (record := self.problem.record) is None:
            return self.found.basis or "It was not fitted to local data."
        lacking = "" if any(each.measure.endswith("_deaths") for each in record.used) else " that count no deaths"
        return f"It rests on data for {record.years}{lacking}, and on inputs that are partly assumed."

    def table(self, shown: Table) -> Block:
        if shown.name in _CUT and len(shown.rows) > self.room + 1 and not self.found.own_memo:
            note = f"{shown.note} The appendix has the other {len(shown.rows) - self.room:,}.".strip()
            shown = replace(shown, rows=shown.rows[: self.room], note=note)
        is_dense = self.found.own_memo is not None
        return table(readable(shown, self.problem), self.currency, is_dense=is_dense) | {"is_in_memo": True}

    def sections(self, sections: Iterable[Section]) -> Iterator[Block]:
        for each in sections:
            yield heading(each.title)
            for part in each.parts:
                if isinstance(part, str):
                    yield text(part)
                elif isinstance(part, Table):
                    yield self.table(part)
                elif not self.is_brief:
                    yield chart(part, self.currency, is_in_memo=True)

    def money(self) -> Iterator[Block]:
        tables = self.found.money_tables
        if not tables and (plan := self.tables.get("allocation")):
            funded = tuple(self._as_voted(row) for row in plan.records() if row["spend"])
            years = self.problem.years_counted()
            note = f"The amounts are the same in each of the {years:g} years. " * (years > 1) + plan.note
            tables = (
                replace(plan, name="money", title="The money by program", rows=funded, note=note.strip()),
            ) * bool(funded)
        if tables:
            yield heading("Where the money goes")
            yield from map(self.table, tables)
        yield from (chart(each, self.currency, is_in_memo=True) for each in self.charts[1:])

    def _as_voted(self, row: Mapping[str, say.Cell]) -> tuple[say.Cell, ...]:
        """A row of the allocation with the resolution's amount, which is rounded so that the total comes out even."""
        voted = (
            {x["programme"]: x["amount"] for x in self.tables["resolution"].records()}
            if "resolution" in self.tables
            else {}
        )
        labels = {each.name: each.label for each in self.problem.programs()}
        return tuple({**row, "spend": voted.get(labels.get(str(row["programme"])), row["spend"])}.values())

    def _slider(self) -> Iterator[Block]:
        """Each solved budget's row, already written out, so that the script does no arithmetic."""
        if (frontier := self.tables.get("frontier")) is None:
            return
        budgets = frontier.column("budget")
        money = [n for n, c in enumerate(frontier.columns) if n and c.style == "money"]
        money = [n for n in money if any(row[n] for row in frontier.rows)]
        largest = max((float(row[n] or 0) for row in frontier.rows for n in money), default=1.0)
        stops = [
            {
                "budget": cells[0],
                "outcome": cells[-3],
                "range": "" if cells[-2] == cells[-1] else f"(likely {cells[-2]} to {cells[-1]})",
                "amounts": [cells[n] for n in money],
                "shares": [round(100 * float(row[n] or 0) / largest, 1) for n in money],
            }
            for row, cells in zip(frontier.rows, frontier.written(self.currency), strict=True)
        ]
        budget = self.problem.settings["budget"] or sum(self.tables["allocation"].column("spend"))
        yield {
            "type": "slider",
            "labels": [frontier.columns[n].label for n in money],
            "stops": stops,
            "start": min(range(len(budgets)), key=lambda n: abs(budgets[n] - budget)),
            "span": say.span_of_years(self.problem.years_counted()),
        }

    def other_plans(self) -> Iterator[Block]:
        found = self.found
        if options := found.options or self._options():
            yield heading("Other reasonable plans")
            is_rounded = max(options.column(next(x.name for x in options.columns if x.style == "about"))) >= 1000
            yield self.table(replace(options, note=f"{options.note}{' Figures are rounded.' * is_rounded}".strip()))
        yield from section("What would change this advice", found.would_change[:_MOST_POINTS])
        unscored = [f"The model cannot score {say.some(found.not_scored, self.room)}."] * bool(found.not_scored)
        yield from section("What was not scored", [*unscored, *found.not_modelled])
        yield text("A program that gets no money here has not been shown to fail.", "note")
        yield from section("What to measure", found.measure_next[: min(self.room, _MOST_POINTS)])

    def _options(self) -> Table | None:
        if (comparison := self.tables.get("comparison")) is None:
            return None
        (_, figure, *_), own = comparison.columns, comparison.column("mean")[0]
        label = figure.label.removesuffix(", on average")
        is_in_lives = label.startswith("Deaths")
        columns = (comparison.columns[0], Column("mean", label, "about"), Column("versus", "Against the plan", "text"))
        rows = (
            (row[0], mean, against_the_plan(mean, own, "lives saved" * is_in_lives) * bool(n))
            for n, (row, mean) in enumerate(zip(comparison.rows, comparison.column("mean"), strict=True))
        )
        title = "What each would cost or save in lives" if is_in_lives else "What each would achieve"
        note = CAUTIOUS_PLAN * any(row[0] == "Cautious plan" for row in comparison.rows)
        return Table.of("options", title, columns, rows, note)

    def _resolution(self, shown: Table, exact: Table, amount: float) -> Iterator[Block]:
        place = _BLANK if self.problem.place == UNNAMED else self.problem.place
        total = say.exact_money(amount, self.currency)
        body = self.problem.settings["prepared_for"] or f"the governing body of {place}"
        yield NEW_PAGE
        yield heading("Draft resolution")
        yield text(f"Whereas {place} has funds to spend against opioid overdose; and")
        yield text("Whereas staff have compared ways to spend them, and recommend the plan in this memo;")
        yield text(f"Now, therefore, be it resolved by {body}, that:")
        clauses = (
            f"Spending of {total} is authorized for the items below, in the amounts and for the periods shown.",
            *self.found.terms,
            "Staff shall report at least once a year on what was spent and what it achieved.",
        )
        yield {"type": "clauses", "entries": list(clauses)}
        yield table(shown, self.currency, exact, editable=("settlement_code", "period")) | {"is_in_memo": True}
        blanks = (
            f"{words} {_BLANK}".replace(" ", "\N{NO-BREAK SPACE}") for words in ("Adopted on", "Chair:", "Clerk:")
        )
        yield text("  ".join(blanks), "signatures")

    def _items(self, items: Table) -> Table:
        """Too many for a page are put together by their code."""
        year, records = self.problem.first_year, items.records()
        is_dated = year and year >= int(date_of(self.decision)[:4]) and "period" not in self.problem.given.decision
        since = f" from {year}" if is_dated else ""
        rows = [
            (x["programme"], x["settlement_code"], f"{x['period']}{since}", x["amount"], x["total"]) for x in records
        ]
        if len(rows) > max(self.room, ROOMS[1]):
            totals = defaultdict(list)
            for row, total in zip(rows, items.column("total"), strict=True):
                totals[row[1]].append(total)
            rows = [
                (f"{say.plural(len(own), 'item')} in the appendix", code, "As listed there", None, sum(own))
                for code, own in totals.items()
            ]
        columns = columns_of("text", item="Item", settlement_code="Settlement code", period="Period")
        columns += columns_of("money", amount="A year" + ", on average" * bool(self.found.items), total="Total")
        last = [("Total", "", "", "", sum(items.column("total")))] * (len(rows) > 1)
        return Table.of(items.name, items.title, columns, [*rows, *last], items.note)
