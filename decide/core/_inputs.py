"""An account of a problem's inputs: the table of them, the warnings they earn, and their fingerprint."""

import hashlib
import json
from pathlib import Path
from typing import TYPE_CHECKING

from decide.core import _wording as say
from decide.core._decision import Notice
from decide.core._parameters import Parameter
from decide.core._sources import Source
from decide.core._tables import Column, Table
from decide.core._version import VERSION

if TYPE_CHECKING:
    from decide.core._problem import Problem


def parameters_in_use(problem: "Problem") -> dict[str, Parameter]:
    unused = set(problem._unused())
    return {name: parameter for name, parameter in problem.parameters.items() if name not in unused}


def _unit(parameter: Parameter) -> str:
    if parameter.kind != "money":
        return parameter.unit
    prices = f"{parameter.price_year} prices" if parameter.price_year else "price year not stated"
    return " ".join(part for part in (parameter.currency, parameter.unit, f"({prices})") if part)


def inputs_table(problem: "Problem") -> Table:
    columns = (
        Column("parameter", "Name", "text"),
        Column("label", "Meaning", "text"),
        Column("value", "Value"),
        Column("low", "Low"),
        Column("high", "High"),
        Column("unit", "Unit", "text"),
        Column("origin", "Origin", "text"),
        Column("source", "Source", "text"),
    )
    specs = problem._specs
    rows = (
        (name, specs[name].label, each.value, each.low, each.high, _unit(each), each.origin, each.source)
        for name, each in parameters_in_use(problem).items()
    )
    return Table.of("parameters", "Every input and its source", columns, rows, detail=True)


def _some_of(labels: list[str]) -> str:
    return "; ".join([*map(say.lower_first, labels[:4]), *([f"and {len(labels) - 4} more"] if labels[4:] else [])])


def input_notices(problem: "Problem") -> tuple[Notice, ...]:
    """The kind's own cautions, then which inputs describe another place and which are assumed."""
    in_use, specs = parameters_in_use(problem), problem._specs
    notices = list(problem._cautions())
    if not problem._is_at_home:
        borrowed = [name for name in in_use if specs[name].local and name not in problem._statement.parameters]
        if borrowed:
            message = (
                f"These inputs describe {problem._home}, not {problem.place}: "
                f"{_some_of([specs[name].label for name in borrowed])}. "
                "Give local figures, or calibrate, before acting on this."
            )
            notices.append(Notice("borrowed-input", message))
    if assumed := [specs[name].label for name, each in in_use.items() if each.origin == "assumed"]:
        message = f"Some inputs are assumed, not measured: {_some_of(assumed)}. Local figures should replace them."
        notices.append(Notice("assumed-input", message))
    return tuple(notices)


def _portable(value: object) -> object:
    """A setting with each file named without its folder."""
    if isinstance(value, tuple):
        return [each.stated(Path(each.path.name)) if isinstance(each, Source) else each for each in value]
    return value


def provenance(problem: "Problem") -> dict[str, str]:
    """What identifies a result: the version, the settings, and hashes of the inputs and data."""
    stated = {name: _portable(value) for name, value in problem.settings.items() if value not in (None, (), {})}
    ranges = {name: (each.value, each.low, each.high) for name, each in problem.parameters.items()}
    inputs = json.dumps([problem.kind, ranges, stated, problem._record and problem._record.draws], sort_keys=True)
    files = problem._record.files if problem._record else {}
    return {
        "version": VERSION,
        "settings": "; ".join(f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in stated.items()),
        "inputs_sha256": hashlib.sha256(inputs.encode()).hexdigest(),
        **{f"data_sha256 {name}": digest for name, digest in files.items()},
    }
