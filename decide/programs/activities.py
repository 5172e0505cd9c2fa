"""The activities that counties fund, each with the strength of its evidence, and states' categories for them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from decide.core import InputError, located, read, refuse_unknown, snake_case

GRADES = ("supported", "promising", "mixed", "untested", "overhead", "no-effect", "harmful")
"""From the best to the worst."""
PURPOSES = {
    "harm-reduction": "Harm reduction",
    "treatment": "Treatment",
    "recovery": "Recovery",
    "prevention": "Prevention",
    "justice": "Justice",
    "support": "Planning and support",
}
OTHER = "other"
"""What a planner writes to say that an application is none of the activities."""


@dataclass(frozen=True)
class Activity:
    """The `grade` holds only for the `outcome`. With a `program`, the cohort model can estimate what it does."""

    name: str
    label: str
    purpose: str
    grade: str
    outcome: str = "not stated"
    source: str = "Not stated"
    code: str = ""
    program: str | None = None
    names: tuple[str, ...] = ()
    phrases: tuple[str, ...] = ()
    graded_by: str = "model-assigned"


class Category(NamedTuple):
    """One heading in a state's list. With no `activities`, it covers every activity of its purpose."""

    code: str = ""
    names: tuple[str, ...] = ()
    purpose: str | None = None
    activities: tuple[str, ...] = ()


class CategoryList(NamedTuple):
    source: str
    entries: tuple[Category, ...]
    prefix: str = ""
    heading: str = ""


def plain_name(words: object) -> str:
    """Lowercase words joined by hyphens, as activities and purposes are named."""
    return snake_case(words).replace("_", "-")


def _bundled(name: str) -> dict[str, Any]:
    return tomllib.loads(files("decide.programs").joinpath(name).read_text(encoding="utf-8"))


def _with_tuples(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in fields.items()}


@cache
def our_activities() -> Mapping[str, Activity]:
    """Every bundled activity, by its name."""
    return {name: Activity(name, **_with_tuples(fields)) for name, fields in _bundled("activities.toml").items()}


@cache
def category_lists() -> Mapping[str, CategoryList]:
    """Each state's or settlement's list of categories, by its name."""
    lists = {}
    for name, fields in _bundled("categories.toml").items():
        entries = tuple(Category(**_with_tuples(entry)) for entry in fields.pop("entries"))
        lists[name] = CategoryList(entries=entries, **fields)
    return lists


_FIELD_READERS: Mapping[str, read.Reader[object]] = {
    "label": read.words,
    "purpose": read.choice(*PURPOSES),
    "grade": read.choice(*GRADES),
    "outcome": read.words,
    "source": read.words,
    "code": read.words,
    "program": plain_name,
    "names": read.phrases,
    "phrases": read.phrases,
}


def read_activities(raw: object) -> Mapping[str, Mapping[str, Any]]:
    """The setting `activities`: the planner's own, and their changes to ours. A key may be NAME.FIELD."""
    stated: dict[str, dict[str, object]] = {}
    for key, value in read.table(raw).items():
        name, _, field = key.partition(".")
        fields = {field: value} if field else read.table(value)
        stated.setdefault(plain_name(name), {}).update(fields)
    return read.FrozenTable({name: _checked(name, fields) for name, fields in stated.items()})


def _checked(name: str, fields: Mapping[str, object]) -> dict[str, object]:
    place = f"decision.activities.{name}"
    refuse_unknown(fields, _FIELD_READERS, "field of an activity", f"{place}.")
    if name == OTHER or name in PURPOSES:
        raise InputError("this name already has another meaning. Choose another.", where=place)
    if name not in our_activities() and "purpose" not in fields:
        message = "this is not one of our activities. Check its spelling, or give it a purpose to add it as your own."
        raise InputError(message, where=place)
    checked = {}
    for field, value in fields.items():
        with located(where=f"{place}.{field}"):
            checked[field] = _FIELD_READERS[field](value)
    return checked


def activities_with(changes: Mapping[str, Mapping[str, Any]] | None) -> dict[str, Activity]:
    """Our activities as the setting `activities` changes them, followed by the planner's own."""
    activities = dict(our_activities())
    for name, fields in (changes or {}).items():
        label = name.replace("-", " ").capitalize()
        before = activities.get(name) or Activity(name, label, "", "untested", graded_by="local")
        if "grade" in fields:
            before = replace(before, graded_by="local", source="Not stated")
        after = replace(before, **fields)
        activities[name] = replace(after, phrases=tuple(dict.fromkeys(before.phrases + after.phrases)))
    return activities
