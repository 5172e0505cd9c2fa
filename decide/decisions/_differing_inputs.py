"""The inputs in which scenarios differ, with their values in words."""

from collections.abc import Mapping
from typing import NamedTuple

from decide.contract import FILE_SETTINGS, MEMO_SETTINGS, Decision, Problem, Table, columns_of
from decide.core import Parameter, say

_SETTINGS_NOT_COMPARED = (*MEMO_SETTINGS, *FILE_SETTINGS, "programs")
_SETTINGS_IN_MONEY = (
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
_WORKBOOK = "the workbook"
_APPLICATION = "application "
_TERM = "term of "
_DATA_FILE = "data_sha256 "
"""In a decision's provenance, this comes before the name of each data file."""
_YEARS_ARE_BELOW = 10_000
"""A smaller whole number may be a year, so it is written without a comma."""


class _Input(NamedTuple):
    label: str
    value: str


def differing_inputs(decisions: Mapping[str, Decision]) -> Table:
    """Return the table `inputs`, which has a row for each scenario and each input that is not the same in all."""
    inputs_by_scenario = {name: _inputs_of(decision) for name, decision in decisions.items()}
    labels: dict[str, str] = {}
    for inputs in inputs_by_scenario.values():
        labels |= {key: stated.label for key, stated in inputs.items()}
    given: set[str] = set()
    for decision in decisions.values():
        given.update(decision.problem.given.parameters, decision.problem.given.decision)

    rows: list[tuple[str, ...]] = []
    for key, label in labels.items():
        # Any edit changes a workbook's hash, so that is shown only if nothing else differs.
        if key == _WORKBOOK and rows:
            continue
        values = {name: inputs[key].value if key in inputs else "" for name, inputs in inputs_by_scenario.items()}
        is_the_planners = key in given or key == _WORKBOOK or key.startswith(_APPLICATION)
        if _differ(set(values.values()), counts_if_absent=is_the_planners):
            rows += [(name, key, label, value or "none") for name, value in values.items()]

    lists_are_told_apart = any(key.startswith((_APPLICATION, _TERM)) for _, key, *_ in rows)
    files = _files_that_differ(decisions, with_lists=not lists_are_told_apart)
    if any(files.values()):
        rows += [(name, "files", "Files whose contents differ", value or "none") for name, value in files.items()]

    columns = columns_of("text", scenario="Scenario", input="Name", label="Input", value="Value")
    return Table.of("inputs", "The inputs that differ", columns, rows)


def _differ(values: set[str], *, counts_if_absent: bool) -> bool:
    """A default that some scenario does not use, such as the cost of a program that is ruled out, is no difference."""
    if not counts_if_absent:
        values = values - {""}
    return len(values) > 1


def _inputs_of(decision: Decision) -> dict[str, _Input]:
    problem = decision.problem
    inputs = {"place": _Input("Place", problem.place), "kind": _Input("Kind of decision", problem.kind)}
    inputs |= _settings(problem)
    for name, parameter in problem.in_use().items():
        inputs[name] = _Input(problem.specs[name].label, _parameter_in_words(parameter))
    return inputs | _applications(decision) | _workbook(decision)


def _settings(problem: Problem) -> dict[str, _Input]:
    inputs = {}
    for name, value in problem.settings.items():
        if name not in _SETTINGS_NOT_COMPARED:
            label = name.replace("_", " ").capitalize()
            currency = problem.currency if name in _SETTINGS_IN_MONEY else None
            inputs[name] = _Input(label, _in_words(value, currency))
    return inputs


def _parameter_in_words(parameter: Parameter) -> str:
    if parameter.origin == "calibrated":
        return say.number(parameter.value, 3)
    value = say.number(parameter.value, 6)
    if parameter.low is None or parameter.high is None:
        return value
    low = say.number(parameter.low, 4)
    high = say.number(parameter.high, 4)
    return f"{value} ({low} to {high})"


def _applications(decision: Decision) -> dict[str, _Input]:
    table = next((table for table in decision.tables if table.name == "applications"), None)
    if table is None:
        return {}

    currency = decision.problem.currency
    inputs = {}
    for row in table.records():
        name = row.get("application", row["name"])
        if "requested" in row:
            activity = row["activity"] or "no known activity"
            asked = f"{_in_words(row['requested'], currency)} for {activity}"
        else:
            asked = f"{_in_words(row['amount'], currency)} a year"
        inputs[f"{_APPLICATION}{name}"] = _Input(f"Application: {name}", asked)
        for term, words in decision.findings.application_terms.get(str(name), {}).items():
            inputs[f"{_TERM}{name}: {term}"] = _Input(f"Application: {name} ({term})", words or "none")
    return inputs


def _digests(provenance: Mapping[str, str]) -> dict[str, str]:
    """Return the hash of each file that was read, by its name."""
    return {key.removeprefix(_DATA_FILE): digest for key, digest in provenance.items() if key.startswith(_DATA_FILE)}


def _name_of_workbook(decision: Decision) -> str:
    given = decision.problem.given
    return given.path.name if given.cells and given.path else ""


def _workbook(decision: Decision) -> dict[str, _Input]:
    digest = _digests(decision.provenance).get(_name_of_workbook(decision))
    return {_WORKBOOK: _Input("The workbook's tables", f"version {digest[:6]}")} if digest else {}


def _files_of(decision: Decision, *, with_lists: bool) -> dict[str, str]:
    """Return the hash of each file other than the workbook, by its name."""
    left_out = {_name_of_workbook(decision)}
    if decision.findings.application_terms and not with_lists:
        left_out.update(_digests(decision.findings.provenance))
    return {name: digest for name, digest in _digests(decision.provenance).items() if name not in left_out}


def _files_that_differ(decisions: Mapping[str, Decision], *, with_lists: bool) -> dict[str, str]:
    """Name each scenario's files whose contents not all of them read. Those that share a name are numbered."""
    files = {scenario: _files_of(decision, with_lists=with_lists) for scenario, decision in decisions.items()}
    read_by_all = set.intersection(*(set(own.values()) for own in files.values()))

    def in_words(name: str, digest: str) -> str:
        versions = list(dict.fromkeys(own[name] for own in files.values() if name in own))
        if len(versions) == 1:
            return name
        return f"{name} ({say.ordinal(versions.index(digest) + 1)} version)"

    named = {}
    for scenario, own in files.items():
        named[scenario] = "; ".join(in_words(name, digest) for name, digest in own.items() if digest not in read_by_all)
    return named


def _in_words(value: object, currency: str | None) -> str:
    """Return a setting's value as text. With a `currency`, its numbers are money."""
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {_in_words(entry, currency)}" for key, entry in value.items())
    if isinstance(value, tuple):
        return "; ".join(_in_words(entry, currency) for entry in value)
    if value is None or isinstance(value, bool):
        return say.cell(value, "text")
    if not isinstance(value, int | float):
        return str(value)
    if currency:
        return say.money(value, currency)
    if isinstance(value, int) and value < _YEARS_ARE_BELOW:
        return str(value)
    return say.number(value, 6)
