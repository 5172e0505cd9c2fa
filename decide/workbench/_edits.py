"""The problem that new text in the forms' fields makes. `_fields` lists the names of the fields.

An empty field stands for the default. In the changes to a problem's settings, that is None.
"""

import tomllib
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import TypeAlias

from decide.calibration import unfitted
from decide.contract import CALIBRATION_SETTINGS, Problem
from decide.core import InputError, located, read, refuse_unknown, snake_case
from decide.data import is_county
from decide.files import storable
from decide.workbench import _round
from decide.workbench._fields import BY_ENTRY, BY_PROGRAM, WITH_FIELDS_OF_THEIR_OWN, fields_of, forced, is_whole, tidied

_Texts: TypeAlias = Mapping[str, str]
_Groups: TypeAlias = Mapping[str, _Texts]
"""The new text by each field's group, and then by the rest of its name. That is "" for `place` and `sheet`."""
_Changes: TypeAlias = dict[str, object]

_GROUPS_OF_THE_FIT = ("place", "parameters", "calibration")
_GROUPS = (
    *_GROUPS_OF_THE_FIT,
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
_PARTS_OF_A_PARAMETER = ("value", "low", "high", "source")
_OPTIONS_OF_THE_FIT = tuple(setting.name for setting in CALIBRATION_SETTINGS if setting.name != "data")
_COUNTED_THINGS = (
    "people",
    "population",
    "people_in_treatment",
    "kits_per_year",
    "jail_releases",
    "nonfatal_overdoses",
    "seats_per_site",
    "start_at_risk",
    "start_sharing",
    "start_in_exchange",
    "start_in_treatment",
)
"""The parameters for which a form takes only whole numbers. Deaths are not among them, since they may be an average."""
_WORDS_OF_A_PROGRAM = ("label", "group", "evidence", "code")


def edited(problem: Problem, texts: _Texts) -> Problem:
    """The problem with this text in these fields. A fit that the change would outdate is dropped.

    Raises:
        InputError: If a field is unknown, or its text cannot be used.
    """
    groups = _grouped(texts)
    if any(group in groups for group in _GROUPS_OF_THE_FIT):
        problem = _with_new_facts(unfitted(problem), groups)

    removed_programs = [name for name, text in groups["program"].items() if not text]
    changes = _settings(problem, groups["decision"])
    changes |= _rules(problem, groups, removed_programs)
    changes |= _exclusions(problem, groups["allowed"], removed_programs)
    if groups["program"] or groups["new-program"]:
        changes |= _own_programs(problem, groups["new-program"], removed_programs)
    changes |= _forcing(problem, groups["force"])
    changes |= _entries(problem, groups["entry"])
    if groups["column"] or groups["sheet"]:
        problem = _round.with_reading(problem, groups["column"], sheet=groups["sheet"].get(""))
    return _with_settings(problem, changes)


def _grouped(texts: _Texts) -> _Groups:
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for field, text in texts.items():
        group, _, name = field.partition(".")
        groups[group][name] = text.strip()
    refuse_unknown(groups, _GROUPS, "field")
    return groups


def _with_settings(problem: Problem, changes: _Changes) -> Problem:
    """The file gets each value as it was understood, so that 1.5M is a number in it."""
    if not changes:
        return problem
    understood = problem.replace(**changes).settings
    to_store = dict(changes)
    for name, typed in changes.items():
        if typed is not None and name != "programs":
            to_store[name] = tidied(storable(understood[name]))
    return problem.replace(**to_store)


def _parsed(text: str) -> object:
    """A list or a table may be typed as in a problem file. Other text is left for the setting to read."""
    if text.startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"v = {text}")["v"]
    return text or None


def _without_blanks(table: Mapping[str, object]) -> dict[str, object] | None:
    return {key: value for key, value in table.items() if value != ""} or None


def _with_new_facts(problem: Problem, groups: _Groups) -> Problem:
    """Change what a fit rests on: the parameters, the options of the fit, and the place."""
    parameters = _parameters(problem, groups["parameters"])
    options = {name: _parsed(text) for name, text in groups["calibration"].items()}
    refuse_unknown(options, _OPTIONS_OF_THE_FIT, "setting")
    if "" in groups["place"]:
        problem = _with_place(problem, groups["place"][""])

    calibration = {**problem.given.calibration, **options}
    with located(where="calibration"):
        understood = problem.restated(calibration=dict(calibration)).calibration
    for name, typed in options.items():
        if typed is not None:
            calibration[name] = storable(understood[name])
    return problem.restated(parameters=parameters, calibration=calibration)


def _with_place(problem: Problem, place: str) -> Problem:
    if not place:
        raise InputError("the plan needs a place. Name one.", where="place")
    if not problem.fitting and is_county(place):
        message = "this plan divides money among counties. For one county, start a new plan on the first page."
        raise InputError(message, where="place")
    return problem.focused(place, None)


def _parameters(problem: Problem, texts: _Texts) -> dict[str, object]:
    """Every parameter that the planner gives, after the edits. A part that was not edited keeps its text."""
    parameters = dict(problem.given.parameters)
    old_texts = fields_of(problem)
    edited_names = dict.fromkeys(field.partition(".")[0] for field in texts)
    for name in edited_names:
        refuse_unknown([name], problem.specs, "parameter")
        stated = {}
        for part in _PARTS_OF_A_PARAMETER:
            old_text = old_texts.get(f"parameters.{name}.{part}", "")
            if text := texts.get(f"{name}.{part}", old_text):
                stated[part] = text
        has_a_new_value = stated.get("value") != old_texts.get(f"parameters.{name}.value")
        if has_a_new_value and not problem.is_local(name) and f"{name}.source" not in texts:
            stated.pop("source", None)  # An example's source must not vouch for the planner's figure.
        with located(where=f"parameters.{name}"):
            parameters[name] = _parameter(problem, name, stated)
            _refuse_fractions(problem, name, stated, old_texts)
    return {name: raw for name, raw in parameters.items() if raw is not None}


def _refuse_fractions(problem: Problem, name: str, stated: _Texts, old_texts: _Texts) -> None:
    """Refuse a part of a kit or a person in what was just typed. A fraction that the file already holds may stay."""
    spec = problem.specs[name]
    if name not in _COUNTED_THINGS or spec.kind != "count":
        return
    for part, text in stated.items():
        if part == "source" or text == old_texts.get(f"parameters.{name}.{part}"):
            continue
        count = spec.read(text, problem.currency, None).value
        if not is_whole(count):
            raise InputError(f"{text} is not a whole number. Give the count itself, not a share or a rate.")


def _parameter(problem: Problem, name: str, stated: _Texts) -> object:
    """A parameter as a problem file holds it, or None for the default. It keeps the price year that it had."""
    if not stated:
        return None
    if "value" not in stated:
        raise InputError("there is no figure here. Give your best one, or empty the other fields too.")
    parameter = problem.specs[name].read(stated, problem.currency, None)
    table = {part: tidied(getattr(parameter, part)) for part in stated}
    before = problem.given.parameters.get(name)
    if isinstance(before, Mapping) and "price_year" in before:
        table["price_year"] = before["price_year"]
    return table if len(table) > 1 else table["value"]


def _settings(problem: Problem, texts: _Texts) -> _Changes:
    plain_settings = problem.settings.keys() - set(WITH_FIELDS_OF_THEIR_OWN)
    refuse_unknown(texts, plain_settings, "setting")
    return {name: _parsed(text) for name, text in texts.items()}


def _rules(problem: Problem, groups: _Groups, removed_programs: list[str]) -> _Changes:
    """The floors, caps and other rules by program that change. A program that is removed takes its rules with it."""
    blanks = dict.fromkeys(removed_programs, "")
    changes: _Changes = {}
    for rule in BY_PROGRAM:
        may_lose_a_program = removed_programs and problem.settings.get(rule)
        if groups[rule] or may_lose_a_program:
            refuse_unknown([rule], problem.settings, "setting")
            changes[rule] = _without_blanks({**problem.by_program(rule), **groups[rule], **blanks})
    return changes


def _exclusions(problem: Problem, texts: _Texts, removed_programs: list[str]) -> _Changes:
    """Which programs may not be funded. Where a kind has the setting `allow_sites`, that decides about sites."""
    if "exclude" not in problem.settings or not (texts or removed_programs):
        return {}
    switched = {name: read.flag(text) for name, text in texts.items()}
    switched |= dict.fromkeys(removed_programs, True)

    changes: _Changes = {}
    if "sites" in switched and "allow_sites" in problem.settings:
        changes["allow_sites"] = switched["sites"] or None
        switched["sites"] = True
    allowed = dict.fromkeys(problem.by_program("exclude"), False) | switched
    changes["exclude"] = [name for name, is_allowed in allowed.items() if not is_allowed] or None
    return changes


def _own_programs(problem: Problem, new_program: _Texts, removed_programs: list[str]) -> _Changes:
    """The planner's own programs, without those that are removed and with the one that is added."""
    refuse_unknown(["programs"], problem.settings, "setting")
    before = problem.settings["programs"] or {}
    programs = {name: table for name, table in before.items() if name not in removed_programs}
    filled = {field: text for field, text in new_program.items() if text}
    if filled:
        name = _name_for_a_new_program(problem, filled.get("label", ""))
        programs[name] = {field: _field_of_a_program(field, text) for field, text in filled.items()}
    return {"programs": storable(programs) or None}


def _name_for_a_new_program(problem: Problem, label: str) -> str:
    name = snake_case(label).replace("_", "-")
    if not name:
        raise InputError("the program needs a name. Give it one.", where="programs")
    for other in problem.programs():
        if other.name == name or other.label.casefold() == label.casefold():
            raise InputError("there is already a program of that name. Choose another.", where="programs")
    return name


def _field_of_a_program(field: str, text: str) -> object:
    if field in _WORDS_OF_A_PROGRAM:
        return text
    with located(where="programs"):
        if field.endswith("_ratio") and "%" in text:
            raise InputError(f"{text} could be what remains or what is saved. Give a ratio: 0.8 is a fifth lower.")
        advice = read.AS_MONEY if field == "cost" else read.AS_A_NUMBER
        return tidied(read.number(advice=advice)(text))


def _forcing(problem: Problem, texts: _Texts) -> _Changes:
    if not texts:
        return {}
    ways = {**forced(problem), **texts}
    forced_in = [name for name, way in ways.items() if way == "in"]
    forced_out = [name for name, way in ways.items() if way == "out"]
    return {"force_in": forced_in or None, "force_out": forced_out or None}


def _entries(problem: Problem, texts: _Texts) -> _Changes:
    """The tables of a grant round in which an entry changes."""
    known = problem.settings.keys() & set(BY_ENTRY)
    tables: dict[str, dict[str, object]] = {}
    for field, text in texts.items():
        setting, _, key = field.partition(".")
        refuse_unknown([setting], known, "setting")
        if setting not in tables:
            tables[setting] = dict(problem.settings[setting] or {})
        tables[setting][key] = text
    return {setting: _without_blanks(table) for setting, table in tables.items()}
