"""`plan`: from a download to a report in one step."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path

from decide.api._solving import is_a_problem, opened, returned_files
from decide.calibration import calibrated
from decide.contract import Decision, Given, Problem
from decide.core import InputError, Run, Source, snake_case
from decide.data import (
    NATION,
    Dataset,
    Place,
    State,
    code_named,
    counties_of,
    fetch_file,
    fuller_name,
    holds_people,
    identity,
    is_county,
    read_files,
    read_state,
    state_named,
    state_of,
)
from decide.decisions import decision_for
from decide.files import moved_to, problem_bytes, refuse_if_edited, refuse_unwritable, template, write_files
from decide.models.cohort.parameters import COUNTS
from decide.problems.common import PLAN_YEAR, usual_plan_year
from decide.problems.registry import problem_class, problem_from
from decide.reports import REPORT_FILES, check_logo, report_files, with_edits_kept
from decide.workbook import refuse_if_workbook_edited, workbook_of

_LEAST_BUDGET, _WORKBOOK = 1000, "problem.xlsx"
_OVER_YEARS = {"years", "payments", "applications"}
_RUNS = 10  # The simulation only draws the curves and checks the plan, so fewer runs than the paper's will do.


def with_download(
    files: Sequence[Source], place: str | None, out: Path | None, changes: Mapping[str, object], run: Run
) -> list[Source]:
    """The files, and CDC's counts for the place."""
    if any(is_a_problem(each.path) for each in files):
        raise InputError(
            "a problem file names its own data. Fetch the counts to a file, and name that in it.", where="fetch"
        )
    if place is not None and out is not None:
        _refuse_without_money(changes)
    return [*files, downloaded(place, out, run)]


def downloaded(place: str | None, out: Path | None, run: Run) -> Source:
    """The download's name has its date, so an earlier plan keeps its own."""
    if place is None:
        raise InputError("a place is needed to fetch its deaths. Name a county or a state.", options={"place": "NAME"})
    if out is None:
        raise InputError("a download is saved with its plan. Name a folder for them.", options={"out": "DIR"})
    path = out / f"cdc-{snake_case(place).replace('_', '-')}-{date.today()}.csv"
    fetch_file(place, path, False, run)
    return Source(path)


def _refuse_without_money(changes: Mapping[str, object]) -> None:
    if not {"budget", *(("payments", "balance") if _OVER_YEARS & changes.keys() else ())} & changes.keys():
        raise InputError("a budget is needed. Give the new money for a year.", options={"budget": 1_500_000})


def problem_to_plan(
    files: Sequence[Source], place: str | None, through: int | None, changes: Mapping[str, object], run: Run
) -> Problem:
    """The problem in a problem file, or a new one for the place in these data."""
    if len(files) == 1 and is_a_problem(files[0].path):
        problem = opened(files[0].path).focused(place, through)
    else:
        problem = _built(files, place, changes, run).focused(None, through)
    is_replay = problem.calibration["through"] or problem.settings.get("through")
    if PLAN_YEAR in problem.setting_specs and not (problem.settings["plan_year"] or is_replay):
        changes = {"plan_year": usual_plan_year(), **changes}
    if problem.kind == "regional" and (counts := COUNTS.keys() & changes.keys()):
        message = "a state has a figure for each county. Give them in a table, as the setting regions."
        raise InputError(message, where=min(counts), options={"changes": {"regions": "FILE"}})
    with named_as_given(changes):
        problem = problem.replace(**changes)
    if 0 < sum(problem.settings.get("payments") or ()) < _LEAST_BUDGET:
        raise InputError("these are too little to plan for. Write each in full, or as 1.5M.", where="payments")
    if 0 < (budget := problem.settings.get("budget") or 0) < _LEAST_BUDGET:
        message = f"{problem.money(budget)} a year is too little to plan for. Write it in full, or as {budget:g}M."
        raise InputError(message, where="budget")
    return problem


@contextmanager
def named_as_given(changes: Mapping[str, object]) -> Iterator[None]:
    """An error in one of the changes is not in any file."""
    try:
        yield
    except InputError as error:
        if (name := (error.where or "").rpartition(".")[2]) in changes:
            error.file, error.where = None, name
        raise


def _built(files: Sequence[Source], place: str | None, changes: Mapping[str, object], run: Run) -> Problem:
    if not files:
        message = "no data file is named. Give one, or have CDC's provisional counts downloaded."
        raise InputError(message, options={"fetch": True})
    _refuse_without_money(changes)
    over_years = _OVER_YEARS & changes.keys()
    is_nation = place is not None and identity(Place(place, "")) == identity(Place(NATION, ""))
    found = read_files(files, run, None if is_nation else place)
    names = sorted({each.place for each in found.observations})
    if is_nation and names == [""]:
        names = [NATION]
    place = place or found.place or None
    if place is None and (len(names) > 1 or not names[0]):
        raise _which_place(names, files)
    data = {"data": [each.absolute() for each in files]}
    state = state_named(place or "")
    has_others = found.omits_counties and state and len(counties_of(state)) > 1 and is_county(names[0])
    if len(names) > 1 or has_others or (state and _has_counties(files, state, run)):
        if "applications" in changes:
            message = f"applications are for one place, and {place} has many counties in these data. Name one."
            raise InputError(message, where="applications", options={"place": "NAME"})
        given = Given(kind="regional", place=state.name if state else NATION, decision=data)
    elif over_years:
        given = Given(kind="portfolio", place=names[0], calibration=data)
    else:
        given = Given(kind="scale-up", place=names[0], decision={"runs": _RUNS}, calibration=data)
    given = with_opioid_share(given, found)
    # A state's parameters depend on whether it plans over years.
    stated = {name: changes[name] for name in over_years if given.kind == "regional"}
    with named_as_given(changes):
        text = template(problem_class(given.kind), str(given.place), files[0].path.name, stated)
    return problem_from(replace(given, text=text))


def _which_place(names: Sequence[str], files: Sequence[Source]) -> InputError:
    has = f"cover {len(names):,} places, such as {names[0]}" if names[0] else "name no place"
    return InputError(f"the data {has}. Say which place to plan for.", file=files[0].path, options={"place": "NAME"})


def one_place_in(files: Sequence[Source], place: str | None, run: Run) -> tuple[Dataset, str]:
    """The data for one place, and its name."""
    found = read_files(files, run, place)
    names = sorted({each.place for each in found.observations})
    if len(names) > 1 or not (names[0] or place):
        raise _which_place(names, files)
    return found, fuller_name(place or "", names[0]) or place or ""


def with_opioid_share(given: Given, found: Dataset) -> Given:
    """A download says what share of its deaths involve opioids."""
    if not found.opioid_share:
        return given
    share = {**found.opioid_share._asdict(), "origin": "derived"}
    return replace(given, parameters={"opioid_share": share, **given.parameters})


def _has_counties(files: Sequence[Source], state: State, run: Run) -> bool:
    """Whether the one row with a state's name stands among its counties, as their total or as one of them."""
    try:
        places = {Place(*each[:2]) for each in read_state(files, run, state).observations}
    except InputError:  # Another place's bad cell must not stop this one.
        return False
    counties = [x for x in places if state_of(x) == state or (not state_of(x) and code_named(x.name, state))]
    return len(counties) > 1 and 2 * len(counties) > len(places)


def make_plan(problem: Problem, out: Path | None, paper: str, force: bool, run: Run) -> Decision:
    """Calibrate and solve. With `out`, also write the report, the problem and a copy of its data there.

    A file with a row for each death or call is never copied.
    """
    # The planner's own file is an input, so the new fit takes another name.
    name = f"{problem.given.path.stem}-fitted.toml" if problem.given.path else "problem.toml"
    copies = {}
    if out:
        named = {file.resolve(): copy for file, copy in moved_to(problem.given, out / name).copies().items()}
        copies = {copy: file for file, copy in named.items() if not file.is_relative_to(out.resolve())}
        refuse_if_edited(out / name, problem.files, force)
        if not problem.given.path:
            refuse_if_workbook_edited(out / _WORKBOOK, problem.files, force)
        refuse_unwritable([*copies, *(out / each for each in (*REPORT_FILES, "decision.json"))], problem.files)
    with problem.given.locating():
        problem.check_files(run)
        check_logo(problem)
    decision = decision_for(calibrated(problem, run) if problem.sources else problem, run)
    if out:
        data = (*problem.sources, *problem.given.found(problem.settings.get("data")))
        private = {each.path.resolve() for each in data if holds_people(each, run)}
        copies = {copy: file for copy, file in copies.items() if file not in private}
        contents = report_files([decision], paper, run) | {name: problem_bytes(decision.problem.given, out / name)}
        if not problem.given.path:
            contents[_WORKBOOK] = workbook_of(problem, out / _WORKBOOK, run)
        contents["decision.json"] = f"{decision.to_json()}\n".encode()
        files = {out / each: content for each, content in contents.items()}
        files |= returned_files(problem, out, run)
        write_files(
            with_edits_kept(files, run) | {copy: file.read_bytes() for copy, file in copies.items()}, problem.files
        )
    return decision
