"""Changing a plan in the folder: its fields, its applications, and a round's list."""

import hashlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from decide.contract import Problem
from decide.core import InputError, Run, Source, say
from decide.data import state_named
from decide.workbench import _applications, _round
from decide.workbench._edits import edited
from decide.workbench._fields import fields_of
from decide.workbench._files import files_of, other_files, without_another_places_population
from decide.workbench._folder import Folder, stamp_of

_AS_ONE_PLACE = (
    "This plan treats the state as one place, and needs its total deaths. To divide money among its counties, start a "
    "new plan on the first page."
)


class Edit(NamedTuple):
    """A field's text as the page last had it from the file, and as it is now."""

    was: str
    now: str


def all_fields(problem: Problem) -> dict[str, str]:
    """The text of each field, with the applications as one field unless their table cannot be read."""
    fields = fields_of(problem)
    if rows := _applications.readable_rows_of(problem):
        fields["applications"] = _applications.as_a_field(rows)
    return fields


def version_of(problem: Problem, fields: Mapping[str, str]) -> str:
    """A short hash that changes with anything that the planner gave, and not with a fit."""
    state = (sorted(fields.items()), stamp_of(problem))
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]


def change(folder: Folder, name: str, edits: Mapping[str, Edit]) -> dict[str, Any]:
    """Make edits to the plan's file as it is now, so that changes made elsewhere to other fields are kept.

    Returns:
        The reply to the page: the text of each field as it was `saved`, the other fields that `also` changed, the
        plan's version `before` the edits and its `version` after them, and a sentence to `say`. If any of the edited
        fields was itself changed elsewhere, nothing is written, and the reply has only their text, under `theirs`.
    """
    with folder.lock:
        problem = folder.load(name)
        old_fields = all_fields(problem)
        old_version = version_of(problem, old_fields)
        if theirs := _changed_elsewhere(old_fields, edits):
            return {"theirs": theirs}

        texts = {field: edit.now for field, edit in edits.items()}
        table = texts.pop("applications", None)
        changed = without_another_places_population(problem, edited(problem, texts))
        folder.save(changed if table is None else _with_typed_table(folder, changed, table))
        saved = folder.load(name)
        new_fields = all_fields(saved)

    is_now_a_state = "place" in edits and saved.fitting and state_named(saved.place)
    return {
        "saved": {field: new_fields.get(field, "") for field in edits},
        "also": _changed_along_with(edits, old_fields, new_fields),
        "before": old_version,
        "version": version_of(saved, new_fields),
        "say": _AS_ONE_PLACE if is_now_a_state else _notice_of_a_move(changed, saved),
    }


def _changed_along_with(edits: Mapping[str, Edit], old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, Edit]:
    changes = {}
    for field in {**old, **new}:
        change = Edit(was=old.get(field, ""), now=new.get(field, ""))
        if field not in edits and change.was != change.now:
            changes[field] = change
    return changes


def _changed_elsewhere(in_the_file: Mapping[str, str], edits: Mapping[str, Edit]) -> dict[str, str]:
    """The file's text for each edited field in which it is neither what the page had nor what the page wants."""
    theirs = {}
    for field, edit in edits.items():
        text = in_the_file.get(field, "")
        if text not in (edit.was, edit.now):
            theirs[field] = text
    return theirs


def _with_typed_table(folder: Folder, problem: Problem, table: str) -> Problem:
    if not _applications.are_editable(problem):
        raise InputError("the applications are now kept as a file. Load the page again.")
    old_rows = _applications.readable_rows_of(problem)
    rows = _applications.entered(problem, _applications.from_a_field(table))
    _applications.refuse_fractions(old_rows, rows)
    return _applications.with_rows(folder, problem, _applications.in_proportion(old_rows, rows))


def _notice_of_a_move(before: Problem, after: Problem) -> str:
    """A sentence if the applications have gone to another file, and otherwise nothing."""
    old_names = _names_of_tables(before)
    new_names = _names_of_tables(after)
    if not old_names or not new_names or old_names == new_names:
        return ""
    dropped = say.listing(old_names)
    return f"The applications are now in {new_names[0]}. The plan no longer reads {dropped}, which is unchanged."


def _names_of_tables(problem: Problem) -> list[str]:
    return [source.path.name for source in problem.settings.get("applications") or ()]


def add_applications(folder: Folder, name: str, upload: Source) -> str:
    """Add an upload's applications to a portfolio, and say what was done.

    They join the plan's table as rows. If rows cannot hold all that the upload says, the file itself is kept.
    """
    with folder.lock:
        problem = folder.load(name)
        upload_alone = problem.replace(applications=[upload])
        if _applications.are_editable(problem) and upload_alone.rows_hold_all_of("applications", Run()):
            return _add_as_rows(folder, problem, upload_alone)
        return _add_as_a_file(folder, problem, upload)


def _add_as_rows(folder: Folder, problem: Problem, upload_alone: Problem) -> str:
    """If the plan's own table cannot be read, it stays where it is, and only the new rows are used."""
    new_rows = _applications.rows_of(upload_alone)
    old_rows = _applications.readable_rows_of(problem)
    rows = _applications.entered(problem, _applications.joined(old_rows, new_rows))
    changed = _applications.with_rows(folder, problem, rows)
    folder.save(changed)

    done = f"Read {say.plural(len(new_rows), 'application')}"
    if replaced := len(old_rows) + len(new_rows) - len(rows):
        done += f", of which {replaced} took the place of one with the same name"
    sentences = [f"{done}.", *_warnings_on_reading(upload_alone)]
    if moved := _notice_of_a_move(problem, changed):
        sentences.append(moved)
    return " ".join(sentences)


def _add_as_a_file(folder: Folder, problem: Problem, upload: Source) -> str:
    changed = problem.replace(applications=[*files_of(problem, "applications"), upload])
    added = len(_applications.rows_of(changed)) - len(_applications.rows_of(problem))
    warnings = _warnings_on_reading(changed)
    folder.save(changed)
    return " ".join([f"Read {say.plural(added, 'application')}.", *warnings])


def _warnings_on_reading(problem: Problem) -> list[str]:
    return [notice.message for notice in problem.notices_of("applications", Run())]


def stop_using_applications(folder: Folder, name: str, mark: str) -> None:
    """Drop one file of applications from the plan, and release whatever was forced. The file stays in the folder."""
    with folder.lock:
        problem = folder.load(name)
        remaining = other_files(problem, "applications", mark)
        changed = _applications.with_rows(folder, problem, [])
        if remaining:
            applications_only = problem.given.decision.get("applications_only")
            changed = changed.replace(applications=remaining, applications_only=applications_only)
        folder.save(changed)


def replace_the_list(folder: Folder, name: str, upload: Source) -> None:
    """Give a round another list. Whether requests are totals or yearly is forgotten, since it may differ."""
    with folder.lock:
        problem = folder.load(name)
        folder.save(problem.replace(applications=[_round.checked_list(upload)], amounts=None))
