"""Several decisions against the first of them: what differs in their inputs, their money and their outcomes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from decide.contract import FILE_SETTINGS, MEMO_SETTINGS, Column, Decision, Table, columns_of
from decide.core import Array, Notice, say
from decide.uncertainty import chance_to_beat

_WORKBOOK = "the workbook"
"""Any edit changes a workbook's hash, so that is shown only if nothing else differs."""
_SUMS = (
    "budget",
    "payments",
    "balance",
    "floors",
    "caps",
    "proposal",
    "minimum_grant",
    "money",
    "largest_award",
    "price_limit",
)
_SCENARIO = Column("scenario", "Scenario", "text")


class SideBySide(NamedTuple):
    """The tables have a row for each scenario and item. `figures` has the column of each outcome, by its name."""

    decisions: Mapping[str, Decision]
    summary: str
    tables: tuple[Table, ...]
    figures: Mapping[str, Column]
    warnings: tuple[Notice, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "scenarios": list(self.decisions),
            "summary": self.summary,
            "tables": {table.name: table.records() for table in self.tables},
            "warnings": [notice._asdict() for notice in self.warnings],
        }


def side_by_side(decisions: Mapping[str, Decision]) -> SideBySide:
    spending = {name: _spending(each) for name, each in decisions.items()}
    costs = {name: sum(total for _, total in own.values()) for name, own in spending.items()}
    columns = (_SCENARIO, *columns_of("text", place="Place", kind="Kind", recommendation="Recommendation"))
    columns += (Column("years", "Years", "plain"), Column("spend", "Cost in all", "money"))
    rows = (
        (name, x.problem.place, x.problem.kind, x.findings.recommendation, x.problem.years_counted(), costs[name])
        for name, x in decisions.items()
    )
    programs = {key: label for own in spending.values() for key, (label, _) in own.items()}
    money = (
        (name, key, label, own.get(key, ("", 0))[1])
        for key, label in programs.items()
        for name, own in spending.items()
    )
    money_columns = (
        _SCENARIO,
        *columns_of("text", programme="Name", label="Program"),
        Column("spend", "In all", "money"),
    )
    outcomes = _outcomes(decisions)
    tables = (
        Table.of("scenarios", "The scenarios", columns, rows),
        _inputs(decisions),
        Table.of("spending", "The money by program, over all the years", money_columns, money),
        outcomes,
    )
    figures = {column.name: column for each in decisions.values() for column in each.findings.by_draw}
    return SideBySide(
        decisions, _summary(decisions, costs, outcomes, figures), tables, figures, tuple(_warnings(decisions))
    )


def _spending(decision: Decision) -> dict[str, tuple[str, float]]:
    """Each funded program's label and its money over all the years."""
    problem, totals = decision.problem, defaultdict[str, float](float)
    labels = {each.name: each.label for each in problem.programs()}
    for row in (row for table in decision.tables if table.name == "allocation" for row in table.records()):
        totals[str(row["programme"])] += float(row.get("total") or float(row["spend"] or 0) * problem.years_counted())
        if "label" in row:
            labels[str(row["programme"])] = str(row["label"])
    return {name: (labels.get(name, "Not scored"), round(total)) for name, total in totals.items() if total >= 0.5}


def _stated(decision: Decision) -> dict[str, tuple[str, str]]:
    """Each input's label and its value in words. Files are told apart by their content."""
    problem = decision.problem
    found = {"place": ("Place", problem.place), "kind": ("Kind of decision", problem.kind)}
    for name, value in problem.settings.items():
        if name not in (*MEMO_SETTINGS, *FILE_SETTINGS, "programs"):
            found[name] = (name.replace("_", " ").capitalize(), _written(value, problem.currency * (name in _SUMS)))
    for name, each in problem.in_use().items():
        span = (
            f" ({say.number(each.low, 4)} to {say.number(each.high, 4)})"
            if each.low is not None and each.high is not None and each.origin != "calibrated"
            else ""
        )
        found[name] = (
            problem.specs[name].label,
            f"{say.number(each.value, 3 if each.origin == 'calibrated' else 6)}{span}",
        )
    for row in (row for table in decision.tables if table.name == "applications" for row in table.records()):
        name = str(row.get("application", row["name"]))
        if "requested" in row:
            asked = f"{_written(row['requested'], problem.currency)} for {row['activity'] or 'no known activity'}"
        else:
            asked = f"{_written(row['amount'], problem.currency)} a year"
        found[f"application {name}"] = (f"Application: {name}", asked)
    files = {key.partition(" ")[2]: x for key, x in decision.provenance.items() if key.startswith("data_sha256 ")}
    if problem.given.cells and problem.given.path and (own := files.pop(problem.given.path.name, None)):
        found[_WORKBOOK] = ("The workbook's tables", f"version {own[:6]}")
    found["files"] = ("The contents of the files", "; ".join(sorted(f"version {x[:6]}" for x in files.values())))
    return found


def _written(value: object, currency: str) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {_written(each, currency)}" for key, each in value.items())
    if isinstance(value, tuple):
        return "; ".join(_written(each, currency) for each in value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return say.cell(value if value is None or isinstance(value, bool) else str(value), "text")
    if currency:
        return say.money(value, currency)
    return str(value) if isinstance(value, int) and value < 10_000 else say.number(value, 6)


def _inputs(decisions: Mapping[str, Decision]) -> Table:
    """A default that some scenario does not use, such as the cost of a program that is ruled out, is left out."""
    stated = {name: _stated(each) for name, each in decisions.items()}
    labels = {key: label for own in stated.values() for key, (label, _) in own.items()}
    given = {
        key for each in decisions.values() for key in (*each.problem.given.parameters, *each.problem.given.decision)
    }
    rows: list[tuple[str, ...]] = []
    for key, label in labels.items():
        values = {name: own.get(key, ("", ""))[1] for name, own in stated.items()}
        is_only_unused = key not in given and " " not in key and len(set(values.values()) - {""}) == 1
        if len(set(values.values())) > 1 and not is_only_unused and not (key == _WORKBOOK and rows):
            rows += [(name, key, label, value or "none") for name, value in values.items()]
    columns = (_SCENARIO, *columns_of("text", input="Name", label="Input", value="Value"))
    return Table.of("inputs", "The inputs that differ", columns, rows)


def _on_the_same_draws(first: Decision, other: Decision) -> bool:
    """Each input has its own stream of draws, so problems of one kind and seed share those of their common inputs."""
    sizes = {len(draws) for each in (first, other) for draws in each.findings.by_draw.values()}
    is_alike = first.problem.kind == other.problem.kind and first.provenance["seed"] == other.provenance["seed"]
    return is_alike and len(sizes) <= 1


def _ends(draws: Array) -> tuple[float, ...]:
    low, high = np.quantile(draws, [0.05, 0.95])
    return float(draws.mean()), min(low, draws.mean()), max(high, draws.mean())


def _outcomes(decisions: Mapping[str, Decision]) -> Table:
    first, rows = next(iter(decisions.values())), []
    firsts = {column.name: draws for column, draws in first.findings.by_draw.items()}
    for name, each in decisions.items():
        for column, draws in each.findings.by_draw.items():
            versus: tuple[float | None, ...] = (None,) * 4
            if (base := firsts.get(column.name)) is not None and name != next(iter(decisions)):
                versus = (float(draws.mean() - base.mean()), None, None, None)
                if _on_the_same_draws(first, each):
                    is_moot = len(draws) == 1 or np.allclose(draws, base, rtol=1e-6)
                    versus = (*_ends(draws - base), None if is_moot else chance_to_beat(draws, base))
            rows.append((name, column.name, column.label, *_ends(draws), *versus))
    columns = (_SCENARIO, *columns_of("text", outcome="Name", label="Outcome"))
    columns += columns_of("count", value="On average", low="Low", high="High", difference="Against the first")
    columns += columns_of("count", difference_low="Low", difference_high="High")
    columns += columns_of("chance", chance_better="Chance that it does better")
    note = (
        "A likely range holds nine in ten of the draws. Each difference is taken with the same inputs in both "
        "scenarios, so it is surer than either figure alone. Figures are rounded."
    )
    return Table.of("outcomes", "The outcomes, on the same draws", columns, rows, note)


def _summary(
    decisions: Mapping[str, Decision], costs: Mapping[str, float], outcomes: Table, figures: Mapping[str, Column]
) -> str:
    """Each scenario's first outcome against the first scenario's, with any difference in cost in the same sentence."""
    (first, base), sentences = next(iter(decisions.items())), dict[str, str]()
    for row in (row for row in outcomes.records() if row["difference"] is not None):
        name, change, figure = str(row["scenario"]), float(row["difference"] or 0), figures[str(row["outcome"])]
        size = say.about(abs(change)) if figure.style == "count" else base.problem.money(abs(change))
        way = "more" if change > 0 else "fewer" if figure.style == "count" else "less"
        is_same = abs(change) <= 0.005 * abs(float(row["value"] or 0))
        what = say.lower_first(figure.label)
        gives = f"about the same {what} as" if is_same else f"about {size} {way} {what} than"
        extra = costs[name] - costs[first]
        cost = f"for {base.problem.money(abs(extra))} {'more' if extra > 0 else 'less'}"
        cost = cost if abs(extra) > 0.01 * costs[first] else "for about the same money"
        sentences.setdefault(name, f'"{name}" gives {gives} "{first}", {cost}.')
    return " ".join(sentences.values()) or "These scenarios have no outcome in common."


def _beliefs(decision: Decision) -> object:
    """What a scenario takes to be true, leaving out the programs that a planner has added."""
    problem = decision.problem
    return [problem.values.get(each.name) for each in problem.parameter_specs]


def _warnings(decisions: Mapping[str, Decision]) -> Iterator[Notice]:
    (first, base), *others = decisions.items()
    for name, each in others:
        if not _on_the_same_draws(base, each):
            message = (
                f'"{name}" has another model, seed or number of draws than "{first}", so their difference has no range.'
            )
            yield Notice("unlike-scenarios", message)
        if (own := each.problem.years_counted()) != base.problem.years_counted():
            spans = (say.plural(years, "year") for years in (own, base.problem.years_counted()))
            yield Notice("unlike-scenarios", f'"{name}" counts {next(spans)} and "{first}" {next(spans)}.')
        if each.problem.kind == base.problem.kind and _beliefs(each) != _beliefs(base):
            message = (
                f'"{name}" rests on other deaths or other inputs than "{first}", so their difference does not show '
                "which plan is better."
            )
            yield Notice("unlike-inputs", message)
        if each.problem.place != base.problem.place:
            yield Notice(
                "unlike-scenarios", f'"{name}" is for {each.problem.place}, and "{first}" for {base.problem.place}.'
            )
    for name, each in decisions.items():
        if not each.findings.is_advice:
            yield Notice("no-advice", f'"{name}" only illustrates the model. {each.findings.recommendation}')
        if each.problem.sources and not each.problem.record:
            message = f'"{name}" names data but has not been fitted to them, so they play no part. Calibrate it first.'
            yield Notice("not-calibrated", message)
