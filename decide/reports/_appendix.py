"""The appendix: every table and chart, the methods, the inputs, and what is needed to check or reproduce them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from decide.contract import Decision, Table, columns_of
from decide.core import say
from decide.reports._blocks import Block, chart, download, heading, readable, section, table, text
from decide.reports._memo import ROOMS, Memo
from decide.reports._references import references

_MOST_NAMED = 12
_COMPARISONS = ("alternatives", "comparison")
_UNCERTAINTY = ("sensitivity", "turning_points", "information")
_OPEN = "Not determined by the data, and resting on assumed ranges"


def origins(decision: Decision) -> Iterator[str]:
    """Which inputs are local, fitted, assumed or borrowed."""
    problem = decision.problem
    groups = {name: list[str]() for name in ("Local", "Fitted to data", _OPEN, "Assumed", "Borrowed")}
    for name, each in problem.in_use().items():
        here = name in problem.given.parameters
        group = {"local": "Local", "assumed": "Assumed", "calibrated": "Fitted to data" if here else "Borrowed"}
        title = _OPEN if problem.is_undetermined(name) else group.get(each.origin, "Borrowed")
        groups[title].append(say.lower_first(problem.specs[name].label))
    if not groups[_OPEN]:
        del groups[_OPEN]
    for title, labels in groups.items():
        more = [f"and {len(labels) - _MOST_NAMED} more"] * (len(labels) > _MOST_NAMED)
        lead = "Borrowed from published studies" if title == "Borrowed" else title
        yield f"{lead} ({len(labels)}): {'; '.join(labels[:_MOST_NAMED] + more)}." if labels else f"{lead}: none."


def in_words(fit: Table, labels: Mapping[str, str]) -> Table:
    """A fit's table with its measures named in words, and without columns that are empty."""
    filled = [n for n in range(len(fit.columns)) if any(row[n] not in (None, "") for row in fit.rows)]
    kept = [n for n in filled if fit.columns[n].name != "parameter"]
    labels = {**labels, "observed": "given"}  # The status says only that the file has a figure, not how it was got.
    rows = tuple(tuple(labels.get(str(row[n]), row[n]) for n in kept) for row in fit.rows)
    return replace(fit, columns=tuple(fit.columns[n] for n in kept), rows=rows)


def _pairs(name: str, title: str, rows: Mapping[str, str]) -> Table:
    return Table.of(name, title, columns_of("text", item="Item", value="In this report"), rows.items())


def appendix(memo: Memo) -> Iterator[Block]:
    decision, found, currency = memo.decision, memo.found, memo.currency
    tables = {each.name: each for each in found.tables if each.rows and not each.detail}
    for own in found.own_memo.sections if found.own_memo else ():
        for part in own.parts:
            if isinstance(part, Table):
                tables.pop(part.name, None)
    if "resolution" in tables and len(tables["resolution"].rows) <= max(memo.room, ROOMS[1]):
        del tables["resolution"]

    def shown(names: Iterable[str]) -> list[Block]:
        return [table(readable(tables[x], decision.problem), currency, tables[x]) for x in names if x in tables]

    yield text(decision.problem.place, "kicker")
    yield heading(f"Appendix: {say.lower_first(found.question)}", 1)
    if not found.is_advice:
        yield text("This appendix only illustrates the model. It is not a plan to vote on.", "warning")
    yield heading("How this was worked out")
    yield from map(text, found.method)
    yield from section("Limits", found.limits)
    yield from section("What was not modeled", found.not_modelled if found.own_memo or not found.is_advice else ())
    yield from section("Further cautions", dict.fromkeys(notice.message for notice in memo.other_cautions))
    yield from memo.left_to_the_appendix
    for title, blocks in (
        ("The plan in detail", shown(name for name in tables if name not in (*_COMPARISONS, *_UNCERTAINTY))),
        ("Other plans in detail", shown(_COMPARISONS)),
        ("Charts", [chart(each, currency) for each in found.charts[len(memo.charts) :]]),
        ("How sure this is", [*map(text, found.measure_next), *shown(_UNCERTAINTY)]),
        ("How well the model fits this place", list(_fit(decision)) if memo.has_an_estimate else []),
    ):
        yield from [heading(title), *blocks] if blocks else ()
    if decision.problem.in_use():
        yield from section("Where the inputs come from", origins(decision))
    yield from _records(decision)
    yield from section("All references", references(decision, in_full=True), "references")


def _fit(decision: Decision) -> Iterator[Block]:
    problem, basis = decision.problem, decision.findings.basis
    if not (fit := decision.fit) and decision.findings.own_memo:
        yield text(basis)
        return
    if not fit:
        yield text(
            f"The model starts from the data themselves. {basis}" if basis else "It was not fitted to local data."
        )
        return
    yield from map(text, (fit.recommendation, *fit.method))
    yield from (chart(each, problem.currency) for each in fit.charts)
    yield from (table(in_words(each, problem.measures()), problem.currency, each) for each in fit.tables)


def _records(decision: Decision) -> Iterator[Block]:
    if hidden := [each for each in decision.findings.tables if each.detail]:
        titles = "; ".join(say.lower_first(each.title) for each in hidden)
        yield text(f"The workbook tables.xlsx has all these tables with exact values, and also: {titles}.")
        yield {"type": "downloads", "entries": [*map(download, hidden)]}
    if (inputs := decision.inputs) and inputs.rows:
        yield table(_readable(inputs), decision.problem.currency, inputs)
        checklist = _pairs("cheers", "Checklist for an economic evaluation (CHEERS 2022)", _cheers(decision))
        yield table(checklist, decision.problem.currency)
    facts = {name.replace("_sha256", " hash"): value for name, value in decision.provenance.items()}
    yield table(_pairs("provenance", "To reproduce this report", facts), decision.problem.currency)


def _readable(inputs: Table) -> Table:
    """In few enough columns for a page."""
    rows = []
    for row in inputs.records():
        value, low, high = (say.cell(row[key], "number") for key in ("value", "low", "high"))
        figure = f"{value} {row['unit']}".strip() + ("" if row["low"] is None else f"; from {low} to {high}")
        rows.append((f"{row['label']} ({row['parameter']})", figure, row["origin"], row["source"]))
    columns = columns_of("text", Input="Input", Value="Value", Origin="Origin", Source="Source")
    return Table.of(inputs.name, inputs.title, columns, rows)


def _cheers(decision: Decision) -> dict[str, str]:
    found, problem = decision.findings, decision.problem
    tables = {each.name: each for each in found.tables}
    rivals = [str(row[0]) for row in tables["comparison"].rows[1:]] if "comparison" in tables else ["No new spending"]
    costs = [each for each in problem.in_use().values() if each.kind == "money"]
    years = sorted({str(each.price_year or "not stated") for each in costs})
    return {
        "Population": found.scope.population,
        "Setting": decision.problem.place,
        "Comparators": "; ".join(rivals),
        "Perspective": found.scope.perspective,
        "Horizon": found.scope.horizon,
        "Discounting": found.scope.discounting,
        "Outcomes": found.scope.outcome,
        "Costs and price year": (
            f"{decision.problem.currency}, with no adjustment for inflation. Price years: {'; '.join(years)}"
            if costs
            else "None used"
        ),
        "Model": 'See "How this was worked out". The code is open source',
        "Assumptions": 'See "Where the inputs come from" and the table of inputs',
        "Uncertainty": "Many plausible sets of inputs, with 90% intervals and the value of knowing more"
        if found.measure_next
        else "Not assessed, since no input has a range",
        "Limitations": 'See "Limits", and in the memo "What was not scored"',
    }
