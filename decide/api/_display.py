"""What a notebook shows. It is plain HTML that takes the notebook's own fonts and colors."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from html import escape

from decide import contract
from decide.contract import Table, columns_of
from decide.core import Notice, Observation, Source, say
from decide.data import Dataset
from decide.decisions import SideBySide
from decide.reports import readable_tables

_MOST_ROWS = 12
# A decision shows the first of these tables that it has, and otherwise its first.
_MAIN_TABLES = ("applications", "allocation")


def problem_html(problem: contract.Problem) -> str:
    """The question, the settings that were given, and the inputs that were given or matter most."""
    in_use = problem.in_use()
    leading, _ = problem.by_importance(problem.specs[name] for name in in_use)
    own = [name for name, each in in_use.items() if each.origin in ("local", "calibrated")]
    rows = []
    for name in dict.fromkeys([*own, *(spec.name for spec in leading)]):
        each = problem.parameters[name]
        rows.append((name, problem.specs[name].label, each.value, each.unit, each.low, each.high, each.origin))
    columns = (
        *columns_of("text", name="Name", label="Meaning"),
        *columns_of("number", value="Value"),
        *columns_of("text", unit="Unit"),
        *columns_of("number", low="Low", high="High"),
        *columns_of("text", origin="Origin"),
    )
    inputs = Table.of("inputs", "The main inputs", columns, rows)

    parts = [_heading(f"{problem.place}: {problem.kind}"), _paragraph(problem.summary)]
    if problem.record:
        parts.append(_paragraph(f"It is calibrated to data for {problem.record.years}."))
    parts.append(_settings(problem))
    parts.append(_table(inputs, problem.currency))
    parts.append(_paragraph(f"All {len(problem.parameters)} inputs are in .parameters, and the settings in .settings."))
    return _whole(parts)


def _settings(problem: contract.Problem) -> str:
    rows = []
    for name, stated in problem.given.decision.items():
        if stated is not None:
            rows.append((name, _in_words(problem.settings[name])))
    columns = columns_of("text", name="Setting", value="Value")
    return _table(Table.of("settings", "The settings that were given", columns, rows))


def _in_words(value: object) -> str:
    if isinstance(value, Source):
        return value.path.name
    if isinstance(value, float):
        return say.number(value, 10)
    if isinstance(value, tuple | list):
        return "; ".join(_in_words(each) for each in value)
    if isinstance(value, Mapping):
        return "; ".join(f"{name}: {_in_words(each)}" for name, each in value.items())
    return str(value)


def decision_html(decision: contract.Decision, chart_names: Iterable[str]) -> str:
    """The recommendation, its headline figures, its main table and its warnings."""
    findings = decision.findings
    parts = [_heading(f"{decision.problem.place}: {findings.question}")]
    parts.append(f"<p><strong>{escape(findings.recommendation)}</strong></p>")
    parts.append(_list(f"<strong>{escape(each.figure)}</strong> {escape(each.label)}" for each in findings.headlines))

    shown = {table.name: table for table in (*findings.tables, *findings.money_tables) if not table.detail}
    main_tables = [shown[name] for name in _MAIN_TABLES if name in shown]
    candidates = [*findings.money_tables, *main_tables, *shown.values()]
    if candidates and findings.is_advice:
        parts.append(_table(candidates[0], decision.problem.currency))

    parts.append(_warnings(findings.warnings))
    parts.append(_names(".tables", (table.name for table in decision.tables)))
    parts.append(_names(".charts", chart_names))
    return _whole(parts)


def data_html(data: Dataset) -> str:
    """What was read of each measure, and the warnings."""
    by_measure: dict[str, list[Observation]] = defaultdict(list)
    for each in data.observations:
        by_measure[each.measure].append(each)
    rows = []
    for measure, observations in by_measure.items():
        places = sorted({each.place or each.place_code for each in observations})
        first = min(each.start for each in observations)
        last = max(each.end for each in observations)
        suppressed = sum(each.status == "suppressed" for each in observations)
        where = say.some(places, 2) or "Not named"
        counted = data.counted.get(measure, "")
        rows.append((measure, counted, where, str(first), str(last), len(observations), suppressed))
    columns = (
        *columns_of("text", measure="Measure", counted="What it counts", places="Places", first="From", last="To"),
        *columns_of("whole", figures="Figures", suppressed="Suppressed"),
    )
    summary = Table.of("measures", "What was read", columns, rows, "Every figure is in .observations.")
    return _whole([_table(summary), _warnings(data.warnings)])


def forecast_html(table: Table, warnings: Sequence[Notice]) -> str:
    return _whole([_table(table), _warnings(warnings)])


def comparison_html(comparison: SideBySide) -> str:
    """The summary, and the tables with a column for each scenario."""
    first = next(iter(comparison.decisions.values()))
    parts = [_paragraph(comparison.summary)]
    parts += [_table(table, first.problem.currency) for table in readable_tables(comparison)]
    parts.append(_warnings(comparison.warnings))
    parts.append(_names(".charts", [chart.name for chart in comparison.charts]))
    return _whole(parts)


def _whole(parts: Iterable[str]) -> str:
    # The classes stop a notebook from reading the text between two dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _heading(words: str) -> str:
    return f"<h4>{escape(words)}</h4>"


def _paragraph(words: str) -> str:
    return f"<p>{escape(words)}</p>"


def _list(items: Iterable[str]) -> str:
    """The items are HTML already."""
    listed = "".join(f"<li>{item}</li>" for item in items)
    return f"<ul>{listed}</ul>" if listed else ""


def _names(attribute: str, names: Iterable[str]) -> str:
    listed = ", ".join(f"<code>{escape(name)}</code>" for name in names)
    return f"<p>In {attribute}: {listed}</p>" if listed else ""


def _warnings(warnings: Sequence[Notice]) -> str:
    if not warnings:
        return ""
    items = _list(f"{escape(each.message)} <code>{escape(each.code)}</code>" for each in warnings)
    return f"<details open><summary>{say.plural(len(warnings), 'warning')}</summary>{items}</details>"


def _table(table: Table, currency: str = "USD") -> str:
    """The table's first rows, with text set to the left and numbers to the right."""
    if not table.rows:
        return ""
    sides = ["left" if column.style == "text" else "right" for column in table.columns]
    first_rows = replace(table, rows=table.rows[:_MOST_ROWS])
    head = _row("th", [column.label for column in table.columns], sides)
    body = "".join(_row("td", cells, sides) for cells in first_rows.written(currency))
    caption = f'<caption style="caption-side: top; text-align: left; font-weight: bold">{escape(table.title)}</caption>'
    html = f"<table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table>"
    if len(table.rows) > _MOST_ROWS:
        html += _paragraph(f"These are the first {_MOST_ROWS} of {len(table.rows):,} rows.")
    if table.note:
        html += _paragraph(table.note)
    return html


def _row(tag: str, cells: Sequence[str], sides: Sequence[str]) -> str:
    written = []
    for cell, side in zip(cells, sides, strict=True):
        written.append(f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>')
    return f"<tr>{''.join(written)}</tr>"
