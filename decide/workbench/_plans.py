"""Starting, copying and changing the plans in a folder."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from decide.contract import Given, Problem
from decide.core import InputError, Run, Source, read, say
from decide.data import counties_of, lists_people, sheets_of, state_named
from decide.files import csv_file, read_given
from decide.problems.common import usual_plan_year
from decide.problems.registry import bundled_case, bundled_cases, problem_from
from decide.workbench import _applications, _round
from decide.workbench._fields import edited, fields_of
from decide.workbench._files import files_of, marked
from decide.workbench._folder import Folder, file_name, stamp_of, with_sources
from decide.workbook import read_workbook

_NEW_FILE = "# A plan from the workbench. The commands open it too, and you may edit it here.\n"
_USUAL_YEARS = 5
_AS_ONE_PLACE = (
    "This plan treats the state as one place, and needs its total deaths. To divide money among its counties, start a "
    "new plan on the first page."
)


class Edit(NamedTuple):
    """A field's text as the page last had it from the file, and as it is now."""

    was: str
    now: str


def all_fields(problem: Problem) -> dict[str, str]:
    """With the applications as one field, unless their table cannot be read."""
    with suppress(InputError):
        if rows := _applications.rows_of(problem):
            return fields_of(problem) | {"applications": json.dumps(rows, ensure_ascii=False, separators=(",", ":"))}
    return fields_of(problem)


def version_of(problem: Problem, fields: Mapping[str, str]) -> str:
    """It changes with anything that the planner gave, and not with a fit."""
    return hashlib.sha256(repr((sorted(fields.items()), stamp_of(problem))).encode()).hexdigest()[:16]


def change(folder: Folder, name: str, edits: Mapping[str, Edit]) -> dict[str, Any]:
    """Edits go onto the file as it is now, so changes made elsewhere to other fields are kept.

    If one of these fields was itself changed elsewhere, nothing is written, and the reply has its text under `theirs`.
    """
    with folder.lock:
        problem = folder.load(name)
        before = all_fields(problem)
        version = version_of(problem, before)
        if theirs := {x: before.get(x, "") for x, edit in edits.items() if before.get(x, "") not in edit}:
            return {"theirs": theirs}
        texts = {field: edit.now for field, edit in edits.items()}
        table = texts.pop("applications", None)
        problem = edited(problem, texts)
        old = problem
        if table is not None:
            if not _applications.are_editable(problem):
                raise InputError("the applications are now kept as a file. Load the page again.")
            problem = _applications.with_rows(folder, problem, _applications.entered(problem, _rows(table)))
        folder.save(problem)
        after = all_fields(problem := folder.load(name))
    saved = {x: after.get(x, "") for x in edits}
    is_now_a_state = "place" in edits and problem.fitting and state_named(problem.place)
    told = _AS_ONE_PLACE if is_now_a_state else _moved(old, problem)
    return {"saved": saved, "before": version, "version": version_of(problem, after), "say": told}


def _moved(old: Problem, new: Problem) -> str:
    """A sentence, if the applications have gone to another file."""
    was, now = ([x.path.name for x in each.settings.get("applications") or ()] for each in (old, new))
    if not (was and now) or was == now:
        return ""
    return f"The applications are now in {now[0]}. The plan no longer reads {say.listing(was)}, which is unchanged."


def _rows(table: str) -> _applications.Rows:
    with suppress(ValueError, TypeError):
        rows = [[*map(read.text, row)] for row in json.loads(table or "[]")]
        if all(len(row) == len(_applications.HEADINGS) for row in rows):
            return rows
    raise InputError("the table of applications arrived damaged. Load the page again.")


def add_applications(folder: Folder, name: str, source: Source) -> str:
    """Returns what was done, in a sentence. The upload is kept only if its rows cannot hold all that it says."""
    with folder.lock:
        problem = folder.load(name)
        with_the_upload = problem.replace(applications=[source])
        if not (_applications.are_editable(problem) and with_the_upload.rows_hold_all_of("applications", Run())):
            return _add_as_a_file(folder, problem, source)
        new, old = _applications.rows_in(problem, source), []
        with suppress(InputError):  # A table that cannot be read stays where it is, and the new one is used.
            old = _applications.rows_of(problem)
        rows = _applications.entered(problem, _applications.joined(old, new))
        folder.save(changed := _applications.with_rows(folder, problem, rows))
    again = len(old) + len(new) - len(rows)
    replaced = f", of which {again} took the place of one with the same name" * bool(again)
    notices = with_the_upload.notices_of("applications", Run())
    done = f"Read {say.plural(len(new), 'application')}{replaced}."
    return " ".join([done, *(each.message for each in notices), _moved(problem, changed)]).rstrip()


def _add_as_a_file(folder: Folder, problem: Problem, source: Source) -> str:
    changed = problem.replace(applications=[*files_of(problem, "applications"), source])
    count = len(_applications.rows_of(changed)) - len(_applications.rows_of(problem))
    notices = changed.notices_of("applications", Run())
    folder.save(changed)
    return " ".join([f"Read {say.plural(count, 'application')}.", *(each.message for each in notices)])


def stop_using_applications(folder: Folder, name: str, mark: str) -> None:
    """The file stays in the folder. What was forced in or out is released with it."""
    with folder.lock:
        problem = folder.load(name)
        files = list(files_of(problem, "applications"))
        files.remove(marked(problem, "applications", mark))
        emptied = _applications.with_rows(folder, problem, [])
        is_only = problem.given.decision.get("applications_only")
        folder.save(emptied.replace(applications=files, applications_only=is_only) if files else emptied)


def start_a_round(folder: Folder, upload: Source) -> str:
    decision = {"applications": [_round.checked_list(upload)], "plan_year": usual_plan_year()}
    return _create(folder, upload.path.stem, Given(kind=_round.KIND, decision=decision, text=_NEW_FILE))


def replace_the_list(folder: Folder, name: str, upload: Source) -> None:
    """What was said of the old list's amounts may not hold for the new one."""
    with folder.lock:
        folder.save(folder.load(name).replace(applications=[_round.checked_list(upload)], amounts=None))


def start(folder: Folder, place: str, as_one_place: bool) -> str:
    """A state's money is divided among its counties, unless it is planned as one place."""
    if not (place := read.text(place)):
        raise InputError("the plan needs a place. Name a county with its state, a city, or a state.", where="place")
    state = None if as_one_place else state_named(place)
    is_divided = state is not None and len(counties_of(state)) > 1
    decision = {"years": _USUAL_YEARS, "plan_year": usual_plan_year()}
    if state and is_divided:
        given = Given(kind="regional", place=state.name, decision=decision, text=_NEW_FILE)
    else:
        given = Given(kind="portfolio", place=place, decision=decision, text=_NEW_FILE)
    return _create(folder, str(given.place), given)


def start_from_case(folder: Folder, case: str) -> str:
    given = bundled_case(read.choice(*(each.stem for each in bundled_cases()))(case)).given
    held = with_sources(given, lambda x: replace(x, content=(given.folder / x.path).read_bytes()))
    return _create(folder, case, held)


def copy(folder: Folder, name: str, new_name: str) -> str:
    if not read.text(new_name):
        raise InputError("the scenario needs a name. Give it one.")
    with folder.lock:
        if folder.unused(stem := file_name(new_name), ".toml").stem != stem:
            raise InputError(f'there is already a scenario "{stem}". Choose another name.')
        return _create(folder, stem, folder.load(name).given)


def take_in(folder: Folder, upload: Source) -> tuple[str, str]:
    """A problem file or an input workbook as a new plan. Returns its name, and a sentence on what was left out."""
    assert upload.content is not None
    path, lacking = folder.root / file_name(upload.path.name), []
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm")
    given = (read_workbook if is_workbook else read_given)(path, upload.content)

    def found(source: Source) -> Source | None:
        if is_workbook and source.path == Path(path.name):
            return _sheet_alone(replace(source, content=upload.content))
        if (own := folder.within(given, source)) and (folder.root / own.path).is_file():
            return own
        lacking.append(source.path.name)
        return None

    kept = with_sources(given, found)
    if not kept.decision.get("applications"):
        about_them = ("applications_only", "force_in", "force_out") if given.decision.get("applications") else ()
        kept = replace(kept, decision={name: x for name, x in kept.decision.items() if name not in about_them})
    problem_from(kept)  # So that an error names the upload, and its cell.
    told = (
        f"It names {say.listing(lacking)}, which the workbench's folder does not have. Add what you need in its step."
    )
    return _create(folder, path.stem, replace(kept, cells={})), told * bool(lacking)


def _sheet_alone(source: Source) -> Source:
    """As a CSV file, so that whatever else the planner has put in the workbook is not kept."""
    assert source.content is not None
    options = dict(source.options)
    name = str(options.pop("sheet", ""))
    sheets = [each for each in sheets_of(source.content, Run()) if each.name.strip().casefold() == name.casefold()]
    if not sheets:
        raise InputError("the workbook names itself as a file. Give its figures on their own sheets.", file=source.path)
    if lists_people(sheets[0]):
        raise InputError(f'the sheet "{name}" has a row for each death. Give counts there.', file=source.path)
    return Source(Path(f"{source.path.stem} {name}.csv"), options, csv_file(sheets[0].rows))


def _create(folder: Folder, words: str, given: Given) -> str:
    """Each plan has its own table of applications, so that editing one scenario never changes another."""
    with folder.lock:
        path = folder.unused(file_name(words), ".toml")
        problem = problem_from(replace(given, path=path, folder=folder.root))
        if (rows := _applications.rows_of(problem)) and _applications.are_editable(problem):
            problem = _applications.with_rows(folder, problem, rows)
        folder.save(problem)
    return path.stem
