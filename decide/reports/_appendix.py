"""The appendix: every table and chart, the methods, the inputs, and what is needed to check or reproduce them."""

from collections.abc import Iterable, Iterator, Mapping
from enum import Enum

from decide.contract import Decision, Diagram, Problem, Table, columns_of
from decide.core import say
from decide.reports._blocks import Block, chart, heading, list_section, text, under_heading
from decide.reports._memo import Memo
from decide.reports._references import references
from decide.reports._table_blocks import download, table_block
from decide.reports._tables import readable, readable_fit

_MOST_INPUTS_NAMED = 12
_TABLES_OF_OTHER_PLANS = ("alternatives", "comparison")
_TABLES_OF_UNCERTAINTY = ("sensitivity", "turning_points", "information")


class _Origin(Enum):
    """The groups in which the inputs are listed, in order."""

    LOCAL = "Local"
    FITTED = "Fitted to data"
    UNDETERMINED = "Not determined by the data, and resting on assumed ranges"
    ASSUMED = "Assumed"
    BORROWED = "Borrowed from published studies"


def appendix(memo: Memo) -> Iterator[Block]:
    """Yield the appendix to a memo, which has everything that the memo leaves out."""
    findings = memo.findings
    yield text(memo.problem.place, "kicker")
    yield heading(f"Appendix: {say.lower_first(findings.question)}", level=1)
    if not findings.is_advice:
        yield text("This appendix only illustrates the model. It is not a plan to vote on.", "warning")

    yield heading("How this was worked out")
    yield from map(text, findings.method)
    yield from _model_as_a_picture(memo)
    yield from list_section("Limits", findings.limits)
    yield from list_section("What was not modeled", memo.not_modeled_for_appendix())
    yield from list_section("Further cautions", dict.fromkeys(notice.message for notice in memo.cautions.others))

    for moved in memo.left_to_the_appendix():
        yield moved | {"is_only_on_paper": True}
    yield from _tables_and_charts(memo)
    if memo.has_an_estimate:
        yield from under_heading("How well the model fits this place", _fit(memo))
    if memo.problem.in_use():
        yield from list_section("Where the inputs come from", _inputs_by_origin(memo.problem))

    yield from _records(memo.decision)
    yield from list_section("All references", references(memo.decision, in_full=True), "references")


def _model_as_a_picture(memo: Memo) -> Iterator[Block]:
    diagram = memo.problem.diagram
    if diagram:
        yield text(diagram.alt)
        yield chart(diagram, memo.currency)
        yield table_block(memo.tables["symbols"], memo.currency)


def _tables_and_charts(memo: Memo) -> Iterator[Block]:
    tables = _tables_to_show(memo)

    def blocks_for(names: Iterable[str]) -> Iterator[Block]:
        for name in names:
            if name in tables:
                yield table_block(readable(tables[name], memo.problem), memo.currency, exact=tables[name])

    of_the_plan = [name for name in tables if name not in (*_TABLES_OF_OTHER_PLANS, *_TABLES_OF_UNCERTAINTY)]
    yield from under_heading("The plan in detail", blocks_for(of_the_plan))
    yield from under_heading("Other plans in detail", blocks_for(_TABLES_OF_OTHER_PLANS))

    not_in_memo = [each for each in memo.findings.charts if not any(each is shown for shown in memo.charts_shown)]
    later_charts = [each for each in not_in_memo if not (each.detail or isinstance(each, Diagram))]
    yield from under_heading("Charts", (chart(later, memo.currency) for later in later_charts))

    what_to_measure = map(text, memo.findings.measure_next)
    yield from under_heading("How sure this is", [*what_to_measure, *blocks_for(_TABLES_OF_UNCERTAINTY)])


def _tables_to_show(memo: Memo) -> dict[str, Table]:
    in_the_memo = memo.tables_not_to_repeat()
    tables = {}
    for table in memo.findings.tables:
        is_listed_in_resolution = table.name == "resolution"
        if table.rows and not (table.detail or table.name in in_the_memo or is_listed_in_resolution):
            tables[table.name] = table
    return tables


def _fit(memo: Memo) -> Iterator[Block]:
    fit = memo.decision.fit
    if fit is None:
        yield text(memo.basis_without_a_fit())
        return

    yield text(fit.recommendation)
    yield from map(text, fit.method)
    for fit_chart in fit.charts:
        yield chart(fit_chart, memo.currency)
    for table in fit.tables:
        yield table_block(readable_fit(table, memo.problem.measures()), memo.currency, exact=table)


def _inputs_by_origin(problem: Problem) -> Iterator[str]:
    """Yield a sentence for each origin, which counts and names the inputs that have it."""
    labels_by_origin: dict[_Origin, list[str]] = {origin: [] for origin in _Origin}
    for name, parameter in problem.in_use().items():
        origin = _origin_of(problem, name, parameter.origin)
        labels_by_origin[origin].append(say.lower_first(problem.specs[name].label))

    for origin, labels in labels_by_origin.items():
        if labels:
            named = labels[:_MOST_INPUTS_NAMED]
            if len(labels) > len(named):
                named.append(f"and {len(labels) - len(named)} more")
            yield f"{origin.value} ({len(labels)}): {'; '.join(named)}."
        elif origin is not _Origin.UNDETERMINED:
            yield f"{origin.value}: none."


def _origin_of(problem: Problem, name: str, stated_origin: str) -> _Origin:
    if problem.is_undetermined(name):
        return _Origin.UNDETERMINED
    if stated_origin == "local":
        return _Origin.LOCAL
    if stated_origin == "assumed":
        return _Origin.ASSUMED
    if stated_origin == "calibrated" and name in problem.given.parameters:
        return _Origin.FITTED
    # What is left was published, or is a default that a study fitted to some other place.
    return _Origin.BORROWED


def _records(decision: Decision) -> Iterator[Block]:
    """Yield what is needed to check the report: the tables not shown, every input, a checklist and the hashes."""
    currency = decision.problem.currency
    not_shown = [table for table in decision.findings.tables if table.detail]
    if not_shown:
        titles = "; ".join(say.lower_first(table.title) for table in not_shown)
        yield text(f"The workbook tables.xlsx has all these tables with exact values, and also: {titles}.")
        yield {"type": "downloads", "entries": [download(table) for table in not_shown]}

    if decision.inputs and decision.inputs.rows:
        yield table_block(_inputs_for_a_page(decision.inputs), currency, exact=decision.inputs)
        checklist = _two_columns("cheers", "Checklist for an economic evaluation (CHEERS 2022)", _checklist(decision))
        yield table_block(checklist, currency)

    facts = {name.replace("_sha256", " hash"): value for name, value in decision.provenance.items()}
    yield table_block(_two_columns("provenance", "To reproduce this report", facts), currency)


def _two_columns(name: str, title: str, rows: Mapping[str, str]) -> Table:
    return Table.of(name, title, columns_of("text", item="Item", value="In this report"), rows.items())


def _inputs_for_a_page(inputs: Table) -> Table:
    """Return the table of inputs in few enough columns for a page."""
    rows = []
    for row in inputs.records():
        value = f"{say.cell(row['value'], 'number')} {row['unit']}".strip()
        if row["low"] is not None:
            low = say.cell(row["low"], "number")
            high = say.cell(row["high"], "number")
            value += f"; from {low} to {high}"
        name = f"{row['label']} ({row['parameter']})"
        rows.append((name, value, row["origin"], row["source"]))

    columns = columns_of("text", Input="Input", Value="Value", Origin="Origin", Source="Source")
    return Table.of(inputs.name, inputs.title, columns, rows)


def _checklist(decision: Decision) -> dict[str, str]:
    """Return the items of CHEERS 2022, each with how this report meets it."""
    scope = decision.findings.scope
    if decision.findings.measure_next:
        uncertainty = "Many plausible sets of inputs, with 90% intervals and the value of knowing more"
    else:
        uncertainty = "Not assessed, since no input has a range"

    return {
        "Population": scope.population,
        "Setting": decision.problem.place,
        "Comparators": _comparators(decision),
        "Perspective": scope.perspective,
        "Horizon": scope.horizon,
        "Discounting": scope.discounting,
        "Outcomes": scope.outcome,
        "Costs and price year": _price_years(decision.problem),
        "Model": 'See "How this was worked out". The code is open source',
        "Assumptions": 'See "Where the inputs come from" and the table of inputs',
        "Uncertainty": uncertainty,
        "Limitations": 'See "Limits", and in the memo "What was not scored"',
    }


def _comparators(decision: Decision) -> str:
    for table in decision.findings.tables:
        if table.name == "comparison":
            _the_plan, *rivals = table.records()
            return "; ".join(str(rival["plan"]) for rival in rivals)
    return "No new spending"


def _price_years(problem: Problem) -> str:
    costs = [parameter for parameter in problem.in_use().values() if parameter.kind == "money"]
    if not costs:
        return "None used"
    years = sorted({str(cost.price_year or "not stated") for cost in costs})
    return f"{problem.currency}, with no adjustment for inflation. Price years: {'; '.join(years)}"
