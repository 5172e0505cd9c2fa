"""Scenarios side by side, as a page to read."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from decide.contract import Column, Table, columns_of
from decide.core import say
from decide.decisions import SideBySide
from decide.reports._blocks import Block, chart, heading, item_list, text
from decide.reports._cautions import ALWAYS, ONLY_AN_ESTIMATE, cautions_of, for_a_board
from decide.reports._masthead import masthead, places_of
from decide.reports._table_blocks import table_block
from decide.reports._tables import column_named


def comparison_page(compared: SideBySide) -> Iterator[Block]:
    """Yield the whole page, with its masthead."""
    decisions = compared.decisions
    title = f"{len(decisions)} scenarios side by side"
    yield from masthead(compared.first, title=title, place=places_of(decisions.values()))
    yield from comparison_body(compared)


def comparison_body(compared: SideBySide) -> Iterator[Block]:
    """Yield the summary, the cautions, the charts, the advice in each scenario, and what differs between them."""
    yield text(compared.summary, "lead")
    for notice in compared.warnings:
        yield text(notice.message, "warning")
    for doubt in _doubts(compared):
        yield text(doubt, "warning")

    currency = compared.first.problem.currency
    for described in compared.charts:
        if not described.detail:
            yield chart(described, currency, is_in_memo=True)

    yield heading("What each scenario recommends")
    yield item_list(f"{name}: {decision.findings.recommendation}" for name, decision in compared.decisions.items())

    yield heading("What differs")
    if not compared.inputs.rows:
        yield text("The inputs are the same.")
    for table in readable_tables(compared):
        yield table_block(table, currency, is_in_memo=True)
    yield text(f"{compared.outcomes.note} {ONLY_AN_ESTIMATE}", "note")


def readable_tables(compared: SideBySide) -> list[Table]:
    """Return the inputs that differ and the money, with a column for each scenario, and a table for each outcome."""
    tables = []
    if compared.inputs.rows:
        tables.append(_with_scenarios_across(compared, compared.inputs, key="input", value="value"))
    if compared.spending.rows:
        money = _with_scenarios_across(compared, compared.spending, key="programme", value="spend")
        tables.append(_with_total(money))
    for figure in compared.figures.values():
        tables.append(_outcome_table(compared, figure))
    return tables


def _with_scenarios_across(compared: SideBySide, table: Table, *, key: str, value: str) -> Table:
    """Return a table with a row for each name in the column `key`, and its `value` in a column for each scenario."""
    rows: dict[say.Cell, list[say.Cell]] = {}
    for record in table.records():
        row = rows.setdefault(record[key], [record["label"]])
        row.append(record[value])

    style = column_named(table, value).style
    scenarios = [Column(f"scenario {name}", name, style) for name in compared.decisions]
    return Table.of(table.name, table.title, [column_named(table, "label"), *scenarios], rows.values())


def _with_total(money: Table) -> Table:
    totals = [sum(money.column(name)) for name in money.names if name != "label"]
    return replace(money, rows=(*money.rows, ("Total", *totals)))


def _outcome_table(compared: SideBySide, figure: Column) -> Table:
    def written(value: say.Cell) -> str:
        return say.cell(value, _rounded_style(figure), compared.first.problem.currency)

    def with_range(mean: say.Cell, low: say.Cell, high: say.Cell) -> str:
        if mean is None:
            return ""
        if written(low) == written(high):
            return written(mean)
        return f"{written(mean)} (likely {written(low)} to {written(high)})"

    rows = []
    for row in _rows_of(compared, figure):
        value = with_range(row["value"], row["low"], row["high"])
        difference = with_range(row["difference"], row["difference_low"], row["difference_high"])
        rows.append((row["scenario"], value, difference, row["chance_better"]))

    columns = (
        *columns_of("text", scenario="Scenario", value=figure.label, difference="Against the first"),
        column_named(compared.outcomes, "chance_better"),
    )
    return Table.of(f"outcomes_{figure.name}", figure.label, columns, rows)


def _rows_of(compared: SideBySide, figure: Column) -> list[dict[str, say.Cell]]:
    return [row for row in compared.outcomes.records() if row["outcome"] == figure.name]


def _rounded_style(figure: Column) -> say.Style:
    return "about" if figure.style == "count" else figure.style


def _doubts(compared: SideBySide) -> Iterator[str]:
    """Yield each of the gravest warnings once. One that only some scenarios have says which they are."""
    scenarios_by_doubt = defaultdict(list)
    for name, decision in compared.decisions.items():
        doubts = [for_a_board(notice) for notice in cautions_of(decision).urgent if notice.code in ALWAYS]
        for doubt in dict.fromkeys(doubts):
            scenarios_by_doubt[doubt].append(f'"{name}"')

    for doubt, names in scenarios_by_doubt.items():
        if len(names) == len(compared.decisions):
            yield doubt
        else:
            yield f"In {say.listing(names)}: {doubt}"
