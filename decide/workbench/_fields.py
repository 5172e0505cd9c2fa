"""A problem as the text in the forms' fields, and the problem that other text would make.

A field is named `place`, `decision.NAME`, `calibration.NAME` or `parameters.NAME.PART`. Those about one program are
`allowed.NAME`, `program.NAME` and a rule such as `floors.NAME`. `force.NAME` is about an application.
A grant round also has `entry.SETTING.KEY` for one entry of a table, and `column.HEADING` and `sheet` for its list.
"""

import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from decide.calibration import unfitted
from decide.contract import CALIBRATION_SETTINGS, FILE_SETTINGS, Problem
from decide.core import InputError, ParameterSpec, located, read, refuse_unknown, snake_case
from decide.data import is_county
from decide.files import storable, toml_item
from decide.workbench import _round

BY_PROGRAM = ("floors", "caps", "proposal", "settlement_codes")
_BY_ENTRY = ("set_aside", "caps", "confirmed")
WITH_FIELDS_OF_THEIR_OWN = (
    *BY_PROGRAM, *_BY_ENTRY, *FILE_SETTINGS, "exclude", "allow_sites", "programs", "force_in", "force_out",
)  # fmt: skip
PARTS = ("value", "low", "high", "source")
_OF_THE_FIT = ("place", "parameters", "calibration")


def written(value: object, name: str = "") -> str:
    value = storable(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:.12g}" if name in ("plan_year", "price_year", "through") else f"{value:,.12g}"
    if isinstance(value, list) and name == "payments":
        return "\n".join(map(written, value))
    if isinstance(value, list | dict):
        return str(toml_item(_tidy(value)).as_string()) if value else ""
    return "" if value is None else str(value)


def figure(spec: ParameterSpec, value: float | None) -> str:
    is_share = spec.kind == "probability" and value is not None and spec.default >= 1e-3
    return f"{100 * (value or 0):.10g}%" if is_share else written(value)


def fields_of(problem: Problem) -> dict[str, str]:
    """A field that is missing is empty. A fitted value is not the planner's own, so its field is empty too."""
    return {name: text for name, text in _fields(unfitted(problem)) if text}


def _fields(problem: Problem) -> Iterator[tuple[str, str]]:
    given, settings = problem.given, problem.settings
    yield "place", problem.place
    for name in given.parameters:
        own = problem.parameters[name]
        yield from ((f"parameters.{name}.{x}", figure(problem.specs[name], getattr(own, x))) for x in PARTS[:3])
        yield f"parameters.{name}.source", own.source
    for name, value in settings.items():
        if name not in WITH_FIELDS_OF_THEIR_OWN and (given.decision.get(name) is not None or isinstance(value, bool)):
            yield f"decision.{name}", written(value, name)
    for name in given.calibration.keys() - {"data"}:
        yield f"calibration.{name}", written(problem.calibration[name], name)
    for rule in (each for each in problem.rules_by_program if each in settings):
        yield from ((f"{rule}.{name}", written(x)) for name, x in problem.by_program(rule).items())
    if problem.kind == _round.KIND:
        yield from _round.reading_fields(problem).items()
        for setting in _BY_ENTRY:
            yield from ((f"entry.{setting}.{key}", _entry(x)) for key, x in (settings[setting] or {}).items())
    barred = problem.by_program("exclude") if "exclude" in settings else {}
    for name in (each.name for each in problem.programs()):
        is_allowed = name not in barred and (name != "sites" or settings.get("allow_sites", True))
        yield f"allowed.{name}", written(bool(is_allowed))
    yield from ((f"program.{name}", "yes") for name in settings.get("programs") or ())
    yield from ((f"force.{name}", way) for way in ("in", "out") for name in settings.get(f"force_{way}", ()))


def _entry(value: object) -> str:
    if isinstance(value, float) and 0 < value <= 1:
        return f"{100 * value:.10g}%"
    return written(value)


def edited(problem: Problem, texts: Mapping[str, str]) -> Problem:
    """Raises InputError if the text cannot be used. A fit that the change would outdate is dropped."""
    tables: dict[str, dict[str, str]] = defaultdict(dict)
    for field, text in texts.items():
        table, _, name = field.partition(".")
        tables[table][name] = text.strip()
    known = (
        *_OF_THE_FIT,
        *BY_PROGRAM,
        "decision",
        "allowed",
        "program",
        "new-program",
        "force",
        "entry",
        "column",
        "sheet",
    )
    refuse_unknown(tables, known, "field")
    if tables.keys() & set(_OF_THE_FIT):
        problem = _with_new_facts(unfitted(problem), tables)
    refuse_unknown(tables["decision"], problem.settings.keys() - set(WITH_FIELDS_OF_THEIR_OWN), "setting")
    changes = {name: _parsed(text) for name, text in tables["decision"].items()}
    changes |= _by_program(problem, tables) | _programs(problem, tables) | _forced(problem, tables["force"])
    changes |= _entries(problem, tables["entry"])
    if reading := _round.with_reading(problem, tables["column"], tables["sheet"]):
        problem = problem.replace(**reading)
    if not changes:
        return problem
    # The file gets each value as it was understood, so that 1.5M is a number in it.
    understood = problem.replace(**changes).settings
    as_read = {x: _tidy(storable(understood[x])) for x, raw in changes.items() if raw is not None and x != "programs"}
    return problem.replace(**changes | as_read)


def _parsed(text: str) -> object:
    if text.startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"v = {text}")["v"]
    return text or None


def _tidy(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tidy(each) for key, each in value.items()}
    if isinstance(value, list):
        return [*map(_tidy, value)]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _with_new_facts(problem: Problem, tables: Mapping[str, Mapping[str, str]]) -> Problem:
    parameters, now = dict(problem.given.parameters), fields_of(problem)
    for name in {each.partition(".")[0] for each in tables["parameters"]}:
        refuse_unknown([name], problem.specs, "parameter")
        parts = {x: tables["parameters"].get(f"{name}.{x}", now.get(f"parameters.{name}.{x}", "")) for x in PARTS}
        with located(where=f"parameters.{name}"):
            parameters[name] = _parameter(problem, name, parts)
    options = {name: _parsed(text) for name, text in tables["calibration"].items()}
    refuse_unknown(options, (each.name for each in CALIBRATION_SETTINGS[1:]), "setting")
    if "" in tables["place"]:
        if not tables["place"][""]:
            raise InputError("the plan needs a place. Name one.", where="place")
        if not problem.fitting and is_county(tables["place"][""]):
            message = "this plan divides money among counties. For one county, start a new plan on the first page."
            raise InputError(message, where="place")
        problem = problem.focused(tables["place"][""], None)
    with located(where="calibration"):
        understood = problem.restated(calibration={**problem.given.calibration, **options}).calibration
    options = {name: None if raw is None else storable(understood[name]) for name, raw in options.items()}
    return problem.restated(
        parameters={name: x for name, x in parameters.items() if x is not None},
        calibration={**problem.given.calibration, **options},
    )


def _parameter(problem: Problem, name: str, parts: Mapping[str, str]) -> object:
    """None for the default. The price year of a figure that was given before is kept."""
    if not parts["value"]:
        if any(parts.values()):
            raise InputError("there is no figure here. Give your best one, or empty the other fields too.")
        return None
    stated = {part: text for part, text in parts.items() if text}
    own = problem.specs[name].read(stated, problem.currency, None)
    table = {part: _tidy(getattr(own, part)) for part in stated}
    if isinstance(before := problem.given.parameters.get(name), Mapping) and "price_year" in before:
        table["price_year"] = before["price_year"]
    return table if len(table) > 1 else table["value"]


def _by_program(problem: Problem, tables: Mapping[str, Mapping[str, str]]) -> dict[str, object]:
    """The rules that change, which include those about a program that is removed."""
    removed = {name: "" for name, text in tables["program"].items() if not text}
    changes: dict[str, object] = {}
    for rule in BY_PROGRAM:
        if tables[rule] or (removed and problem.settings.get(rule)):
            refuse_unknown([rule], problem.settings, "setting")
            stated = problem.by_program(rule) | dict(tables[rule]) | removed
            changes[rule] = {name: x for name, x in stated.items() if x != ""} or None
    if "exclude" in problem.settings and (tables["allowed"] or removed):
        switched = {name: read.flag(text) for name, text in tables["allowed"].items()} | dict.fromkeys(removed, True)
        if "sites" in switched and "allow_sites" in problem.settings:
            changes["allow_sites"], switched["sites"] = switched["sites"] or None, True
        allowed = dict.fromkeys(problem.by_program("exclude"), False) | switched
        changes["exclude"] = [name for name, is_allowed in allowed.items() if not is_allowed] or None
    return changes


def _entries(problem: Problem, texts: Mapping[str, str]) -> dict[str, object]:
    tables: dict[str, dict[str, object]] = {}
    for field, text in texts.items():
        setting, _, key = field.partition(".")
        refuse_unknown([setting], problem.settings.keys() & set(_BY_ENTRY), "setting")
        table = tables.setdefault(setting, dict(problem.settings[setting] or {}))
        table[key] = text
    return {setting: {key: x for key, x in table.items() if x != ""} or None for setting, table in tables.items()}


def _programs(problem: Problem, tables: Mapping[str, Mapping[str, str]]) -> dict[str, object]:
    if not (tables["program"] or tables["new-program"]):
        return {}
    refuse_unknown(["programs"], problem.settings, "setting")
    own = {name: x for name, x in (problem.settings["programs"] or {}).items() if tables["program"].get(name, "yes")}
    if fields := {name: text for name, text in tables["new-program"].items() if text}:
        if not (name := snake_case(fields.get("label", "")).replace("_", "-")):
            raise InputError("the program needs a name. Give it one.", where="programs")
        if any(name == x.name or fields["label"].casefold() == x.label.casefold() for x in problem.programs()):
            raise InputError("there is already a program of that name. Choose another.", where="programs")
        own[name] = {field: _number_or_text(field, text) for field, text in fields.items()}
    return {"programs": storable(own) or None}


def _number_or_text(field: str, text: str) -> object:
    if field in ("label", "group", "evidence", "code"):
        return text
    with located(where="programs"):
        if field.endswith("_ratio") and "%" in text:
            raise InputError(f"{text} could be what remains or what is saved. Give a ratio: 0.8 is a fifth lower.")
        return _tidy(read.number()(text))


def _forced(problem: Problem, ways: Mapping[str, str]) -> dict[str, object]:
    if not ways:
        return {}
    stated = {name: way for way in ("in", "out") for name in problem.settings.get(f"force_{way}", ())} | dict(ways)
    return {f"force_{way}": [name for name in stated if stated[name] == way] or None for way in ("in", "out")}
