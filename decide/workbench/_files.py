"""The files that a plan names: its deaths, a state's local figures, and a logo."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from decide.calibration import unfitted, year_to_plan
from decide.contract import DEATHS, Problem
from decide.core import InputError, Named, Source
from decide.data import is_same
from decide.workbench._folder import Folder

EVERY_FILE = "all"
"""In place of a mark, this stands for all the files of a setting."""


class NewData(NamedTuple):
    """A data file for a plan. It replaces all the plan's data, unless `is_added` or `instead` says otherwise."""

    source: Source
    is_added: bool = False
    """Whether it joins the plan's other data files."""
    instead: str = ""
    """The mark of the one file that it replaces."""
    read_for: str = ""
    """The plan's place at the time that the file was read."""
    place: str | None = None
    """That place as the file spells it."""
    opioid_share: Named | None = None
    """The share of overdose deaths that involve opioids, if the file gives one."""


def files_of(problem: Problem, setting: str) -> tuple[Source, ...]:
    """The files that a setting names. A problem that is fitted has its `data` under `[calibration]`."""
    if setting == "data" and problem.fitting:
        return problem.sources
    return problem.given.found(problem.settings.get(setting))


def mark_of(source: Source) -> str:
    """A short hash by which a page refers to a file, so that an old page never acts on a different file."""
    return hashlib.sha256(repr(source).encode()).hexdigest()[:12]


def marked(problem: Problem, setting: str, mark: str) -> Source:
    """The setting's file that has this mark."""
    for source in files_of(problem, setting):
        if mark_of(source) == mark:
            return source
    raise InputError("the plan no longer has that file. Load the page again.")


def other_files(problem: Problem, setting: str, mark: str) -> list[Source]:
    """The setting's files, without the one that has this mark."""
    files = list(files_of(problem, setting))
    files.remove(marked(problem, setting, mark))
    return files


def with_files(problem: Problem, setting: str, files: Sequence[Source]) -> Problem:
    """The problem with just these files in a setting. A fit is dropped when its data change."""
    named = list(files) or None
    if setting == "data" and problem.fitting:
        problem = unfitted(problem)
        return problem.restated(calibration={**problem.given.calibration, "data": named})
    return problem.replace(**{setting: named})


def with_data(problem: Problem, new: NewData) -> Problem:
    if problem.place != new.read_for:
        raise InputError("the place was changed while this file was being read. Give the file again.")
    files = list(files_of(problem, "data"))
    are_all_new = not files or not (new.instead or new.is_added)
    if new.instead:
        replaced = marked(problem, "data", new.instead)
        files[files.index(replaced)] = new.source
    elif new.is_added:
        files.append(new.source)
    else:
        files = [new.source]
        problem = _without_what_the_data_said(problem)

    problem = with_files(problem, "data", files).focused(new.place, None)
    if are_all_new:
        problem = _with_a_plan_year(problem)
    if new.opioid_share and _takes_opioid_share_from_data(problem):
        problem = problem.replace(opioid_share={**new.opioid_share, "origin": "derived"})
    return problem


def _with_a_plan_year(problem: Problem) -> Problem:
    """An example is set in a past year. With the planner's own data, it becomes a plan for the coming one."""
    stated = problem.settings.get("plan_year")
    if stated and stated < date.today().year:
        problem = problem.replace(plan_year=None)
    return problem.replace(**year_to_plan(problem, is_papers_case=False))


def _takes_opioid_share_from_data(problem: Problem) -> bool:
    """Whether the problem has such a share, and the planner has not given their own."""
    share = problem.parameters.get("opioid_share")
    if share is None:
        return False
    return "opioid_share" not in problem.given.parameters or share.origin == "derived"


def _without_what_the_data_said(problem: Problem) -> Problem:
    """When all the data go, so do the fit, their last year, their name for the place, and their opioid share."""
    problem = unfitted(problem)
    given = problem.given
    parameters = dict(given.parameters)
    if _takes_opioid_share_from_data(problem):
        parameters.pop("opioid_share", None)
    calibration = {name: raw for name, raw in given.calibration.items() if name not in ("through", "place")}
    decision = {name: raw for name, raw in given.decision.items() if name != "through"}
    return problem.restated(parameters=parameters, calibration=calibration, decision=decision)


def without_another_places_population(before: Problem, after: Problem) -> Problem:
    """The problem after an edit. A population that was typed for a data file goes when the place changes."""
    files = files_of(after, "data")
    if is_same(before.place, after.place) or not any("population" in source.options for source in files):
        return after
    kept = []
    for source in files:
        options = {name: value for name, value in source.options.items() if name != "population"}
        kept.append(replace(source, options=options))
    return with_files(after, "data", kept)


def remove_file(folder: Folder, name: str, setting: str, mark: str) -> None:
    """The plan stops naming the file, which stays in the folder."""
    with folder.lock:
        problem = folder.load(name)
        remaining = [] if mark == EVERY_FILE else other_files(problem, setting, mark)
        if setting == "data" and not remaining:
            problem = _without_what_the_data_said(problem)
            if "start_year" in problem.settings and problem.settings["start_year"] is None:
                problem = problem.replace(plan_year=None)  # Only data could set the model's clock.
        folder.save(with_files(problem, setting, remaining))


def labels_of(problem: Problem) -> dict[str, str]:
    """The label of each measure that this plan can use."""
    return dict(problem.measures()) or dict(DEATHS)
