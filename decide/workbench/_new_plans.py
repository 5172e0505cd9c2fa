"""Adding a plan to the folder: for a place or a question, from a list or an example, as a copy, or from an upload.

Each way returns the new plan's name.
"""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from decide.calibration import year_to_plan
from decide.contract import Given
from decide.core import InputError, Run, Source, read, say
from decide.data import counties_of, is_a_workbook, lists_people, sheets_of, state_named
from decide.files import csv_file, read_given
from decide.problems.common import usual_plan_year
from decide.problems.new_place import new_given
from decide.problems.registry import bundled_case, bundled_cases, problem_class, problem_from
from decide.workbench import _applications, _round
from decide.workbench._files import NewData, with_data
from decide.workbench._folder import Folder, file_name, with_sources
from decide.workbook import read_workbook

_NEW_FILE = "# A plan from the workbench. The commands open it too, and you may edit it here.\n"
_USUAL_YEARS = 5
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_ABOUT_APPLICATIONS = ("applications_only", "force_in", "force_out")


class TakenIn(NamedTuple):
    """The new plan's name, and a sentence on the files that were left out of it, if any were."""

    name: str
    notice: str


def start(folder: Folder, place: str, as_one_place: bool) -> str:
    given = plan_for(place, as_one_place)
    return _create(folder, str(given.place), given)


def start_with_data(folder: Folder, given: Given, data: NewData) -> str:
    """Save a plan that `plan_for` made, with the data that were read for it."""
    problem = with_data(problem_from(replace(given, folder=folder.root)), data)
    return _create(folder, problem.place, problem.given)


def plan_for(place: str, as_one_place: bool) -> Given:
    """A new plan for a place. A state's money is divided among its counties, unless it is planned as one place."""
    place = _needed(place)
    kind = "portfolio"
    state = None if as_one_place else state_named(place)
    if state and len(counties_of(state)) > 1:
        kind = "regional"
        place = state.name
    decision = {"years": _USUAL_YEARS, "plan_year": usual_plan_year()}
    return Given(kind=kind, place=place, decision=decision, text=_NEW_FILE)


def start_a_question(folder: Folder, place: str, kind: str) -> str:
    """Start a plan that asks one kind's question of a place. A state is planned as one place."""
    place = _needed(place)
    if not kind:
        raise InputError("the plan needs a question. Choose one.")
    given = new_given(problem_class(kind), place)
    decision = {**given.decision, **year_to_plan(problem_from(given), is_papers_case=False)}
    return _create(folder, f"{place} {given.kind}", replace(given, decision=decision, text=_NEW_FILE))


def _needed(place: str) -> str:
    place = read.text(place)
    if not place:
        raise InputError("the plan needs a place. Name a county with its state, a city, or a state.", where="place")
    return place


def start_a_round(folder: Folder, upload: Source) -> str:
    decision = {"applications": [_round.checked_list(upload)], "plan_year": usual_plan_year()}
    return _create(folder, upload.path.stem, Given(kind=_round.KIND, decision=decision, text=_NEW_FILE))


def start_from_case(folder: Folder, case: str) -> str:
    """Copy a bundled case into the folder, with the files that it names."""
    known_case = read.choice(*(path.stem for path in bundled_cases()))
    given = bundled_case(known_case(case)).given

    def in_memory(source: Source) -> Source:
        return replace(source, content=(given.folder / source.path).read_bytes())

    return _create(folder, case, with_sources(given, in_memory))


def copy(folder: Folder, name: str, new_name: str) -> str:
    if not read.text(new_name):
        raise InputError("the scenario needs a name. Give it one.")
    stem = file_name(new_name)
    with folder.lock:
        is_taken = folder.unused(stem, ".toml").stem != stem
        if is_taken:
            raise InputError(f'there is already a scenario "{stem}". Choose another name.')
        return _create(folder, stem, folder.load(name).given)


def take_in(folder: Folder, upload: Source) -> TakenIn:
    """Make a plan of a problem file or an input workbook. Files that it names outside the folder are left out."""
    assert upload.content is not None
    path = folder.root / file_name(upload.path.name)
    is_workbook = is_a_workbook(upload.content)
    if is_workbook and path.suffix.lower() not in _WORKBOOK_SUFFIXES:
        path = path.with_suffix(".xlsx")
    reader = read_workbook if is_workbook else read_given
    given = reader(path, upload.content)
    lacking = []

    def if_at_hand(source: Source) -> Source | None:
        if is_workbook and source.path == Path(path.name):
            return _sheet_alone(replace(source, content=upload.content))
        in_the_folder = folder.within(given, source)
        if in_the_folder and (folder.root / in_the_folder.path).is_file():
            return in_the_folder
        lacking.append(source.path.name)
        return None

    kept = with_sources(given, if_at_hand)
    if given.decision.get("applications") and not kept.decision.get("applications"):
        decision = {name: raw for name, raw in kept.decision.items() if name not in _ABOUT_APPLICATIONS}
        kept = replace(kept, decision=decision)
    problem_from(kept)  # It is checked before it is renamed, so that an error names the upload and its cell.
    name = _create(folder, path.stem, replace(kept, cells={}))

    if not lacking:
        return TakenIn(name, "")
    files = say.listing(lacking)
    notice = f"It names {files}, which the workbench's folder does not have. Add what you need in its step."
    return TakenIn(name, notice)


def _sheet_alone(source: Source) -> Source:
    """One sheet as a CSV file, so that whatever else the planner has put in the workbook is not kept."""
    assert source.content is not None
    options = dict(source.options)
    name = str(options.pop("sheet", ""))
    for sheet in sheets_of(source.content, Run()):
        if sheet.name.strip().casefold() != name.casefold():
            continue
        if lists_people(sheet):
            raise InputError(f'the sheet "{name}" has a row for each death. Give counts there.', file=source.path)
        return Source(Path(f"{source.path.stem} {name}.csv"), options, csv_file(sheet.rows))
    raise InputError("the workbook names itself as a file. Give its figures on their own sheets.", file=source.path)


def _create(folder: Folder, wanted_name: str, given: Given) -> str:
    """Save a new plan. It gets its own table of applications, so that editing one scenario never changes another."""
    with folder.lock:
        path = folder.unused(file_name(wanted_name), ".toml")
        problem = problem_from(replace(given, path=path, folder=folder.root))
        rows = _applications.rows_of(problem)
        if rows and _applications.are_editable(problem):
            problem = _applications.with_rows(folder, problem, rows)
        folder.save(problem)
    return path.stem
