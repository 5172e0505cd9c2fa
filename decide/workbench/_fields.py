"""A problem as the text in the forms' fields. `_edits` goes the other way, from text to a problem.

A field's name begins with its group:

    place                   The place.
    decision.NAME           A setting.
    calibration.NAME        An option of the fit.
    parameters.NAME.PART    A parameter's value, low, high or source.
    floors.NAME             A rule for one program. So are the others in `BY_PROGRAM`.
    allowed.NAME            Whether a program may be funded.
    program.NAME            "yes" for a program that the planner added or changed. Emptying it removes what they gave.
    new-program.FIELD       One field of a program to add.
    force.NAME              "in" or "out" for an application.
    entry.SETTING.KEY       One entry of a grant round's table, such as one set-aside.
    column.HEADING, sheet   How to read a grant round's list.
"""

from collections.abc import Iterator
from typing import Any, TypeAlias

from decide.calibration import unfitted
from decide.contract import FILE_SETTINGS, Problem
from decide.core import ParameterSpec
from decide.files import storable, toml_item
from decide.workbench import _round

BY_PROGRAM = ("floors", "caps", "proposal", "settlement_codes")
BY_ENTRY = ("set_aside", "caps", "confirmed")
WITH_FIELDS_OF_THEIR_OWN = (
    *BY_PROGRAM,
    *BY_ENTRY,
    *FILE_SETTINGS,
    "exclude",
    "allow_sites",
    "programs",
    "force_in",
    "force_out",
)
"""The settings that have no field `decision.NAME`."""
_CALENDAR_YEARS = ("plan_year", "price_year", "through")
_LEAST_PERCENTAGE = 1e-3
"""A probability whose default is below this is written as a plain number."""

_NamesAndTexts: TypeAlias = Iterator[tuple[str, str]]


def written(value: object, setting: str = "") -> str:
    """A value as a field shows it. A few settings have a form of their own."""
    value = storable(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:.12g}" if setting in _CALENDAR_YEARS else f"{value:,.12g}"
    if isinstance(value, list) and setting == "payments":
        return "\n".join(map(written, value))
    if isinstance(value, list | dict):
        return str(toml_item(tidied(value)).as_string()) if value else ""
    return str(value)


def figure(spec: ParameterSpec, value: float | None) -> str:
    """A parameter's value as a field shows it."""
    is_a_share = spec.kind == "probability" and spec.default >= _LEAST_PERCENTAGE
    if is_a_share and value is not None:
        return _percentage(value)
    return written(value)


def short_figure(spec: ParameterSpec, value: float) -> str:
    """The same, to four significant digits."""
    return figure(spec, float(f"{value:.4g}"))


def _percentage(share: float) -> str:
    return f"{100 * share:z.10g}%"


def is_whole(count: float) -> bool:
    """Whether a count is a whole number, apart from the error in reading text such as 1.1k."""
    return abs(count - round(count)) < 1e-6


def tidied(value: Any) -> Any:
    """The value with each whole number in it as an int, so that it is written without a decimal point."""
    if isinstance(value, dict):
        return {key: tidied(item) for key, item in value.items()}
    if isinstance(value, list):
        return [tidied(item) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def fields_of(problem: Problem) -> dict[str, str]:
    """The text of each field that is not empty. A fitted value is not the planner's own, so its field is empty."""
    problem = unfitted(problem)
    fields = [
        ("place", problem.place),
        *_parameter_fields(problem),
        *_setting_fields(problem),
        *_rule_fields(problem),
        *_round_fields(problem),
        *_program_fields(problem),
        *_force_fields(problem),
    ]
    return {name: text for name, text in fields if text}


def _parameter_fields(problem: Problem) -> _NamesAndTexts:
    for name in problem.given.parameters:
        spec = problem.specs[name]
        parameter = problem.parameters[name]
        yield f"parameters.{name}.value", figure(spec, parameter.value)
        yield f"parameters.{name}.low", figure(spec, parameter.low)
        yield f"parameters.{name}.high", figure(spec, parameter.high)
        yield f"parameters.{name}.source", parameter.source


def _setting_fields(problem: Problem) -> _NamesAndTexts:
    """A setting at its default has an empty field, except that a checkbox is always on or off."""
    for name, value in problem.settings.items():
        if name in WITH_FIELDS_OF_THEIR_OWN:
            continue
        is_given = problem.given.decision.get(name) is not None
        if is_given or isinstance(value, bool):
            yield f"decision.{name}", written(value, name)
    for name in problem.given.calibration:
        if name != "data":
            yield f"calibration.{name}", written(problem.calibration[name], name)


def _rule_fields(problem: Problem) -> _NamesAndTexts:
    for rule in problem.rules_by_program:
        if rule in problem.settings:
            for program, value in problem.by_program(rule).items():
                yield f"{rule}.{program}", written(value)


def _round_fields(problem: Problem) -> _NamesAndTexts:
    if problem.kind != _round.KIND:
        return
    yield from _round.reading_fields(problem).items()
    for setting in BY_ENTRY:
        entries = problem.settings[setting] or {}
        for key, value in entries.items():
            is_a_share = isinstance(value, float) and 0 < value <= 1
            yield f"entry.{setting}.{key}", _percentage(value) if is_a_share else written(value)


def _program_fields(problem: Problem) -> _NamesAndTexts:
    settings = problem.settings
    barred = set(problem.by_program("exclude")) if "exclude" in settings else set()
    if not settings.get("allow_sites", True):
        barred.add("sites")
    for program in problem.programs():
        yield f"allowed.{program.name}", written(program.name not in barred)
    for name in settings.get("programs") or ():
        yield f"program.{name}", "yes"


def _force_fields(problem: Problem) -> _NamesAndTexts:
    for name, way in forced(problem).items():
        yield f"force.{name}", way


def money_field(problem: Problem) -> str:
    """The name of the field that holds the plan's new money."""
    return "decision.payments" if problem.settings.get("payments") else "decision.budget"


def forced(problem: Problem) -> dict[str, str]:
    """Whether each forced application is forced "in" or "out", by its name."""
    forced_in = dict.fromkeys(problem.settings.get("force_in", ()), "in")
    forced_out = dict.fromkeys(problem.settings.get("force_out", ()), "out")
    return forced_in | forced_out
