"""The public functions. Each long one calls `progress` with a Progress at every step, and stops if `cancel` is set."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any, TypeAlias

from decide.api._compare import Comparison, make_comparison
from decide.api._forecast import Forecast, make_forecast
from decide.api._objects import Data, Decision, Problem, in_full, inside, public, public_decision
from decide.api._solving import opened
from decide.core import AnyPath, InputError, Listener, Run, Source, sources
from decide.data import fetch_file, read_files
from decide.files import refuse_unwritable, write_files
from decide.reports import REPORT_FILES, paper_size, report_files, with_edits_kept

DataFile: TypeAlias = AnyPath | Mapping[str, Any]
DataFiles: TypeAlias = DataFile | Iterable[DataFile]
Reported: TypeAlias = Decision | Problem | AnyPath
_KEYS = {
    "report.html": "html", "report.pdf": "pdf", "tables.xlsx": "xlsx", "report.docx": "docx",
    "appendix.pdf": "appendix", "county-sheets.pdf": "county_sheets",
}  # fmt: skip


def load(path: AnyPath) -> Problem:
    """Read a problem file or an input workbook."""
    return public(opened(Path(path)))


def _problem(source: Problem | AnyPath) -> Problem:
    return source if isinstance(source, Problem) else load(source)


def solve(
    problem: Problem | AnyPath,
    *,
    seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
    cancel: Event | None = None,
    quick: bool = False,
) -> Decision:
    """Find the best plan for a problem or a problem file. `quick` is as in `Problem.solve`."""
    newer: dict[str, Any] = {"quick": True} if quick else {}  # A planner's own subclass may not take it.
    return _problem(problem).solve(
        seed=seed, workers=workers, cluster=cluster, progress=progress, cancel=cancel, **newer
    )


def _sources(data: DataFiles) -> tuple[Source, ...]:
    return sources(data if isinstance(data, str | PathLike | Mapping) else list(data))


def read_data(
    data: DataFiles,
    *,
    place: str | None = None,
    annual: bool = False,
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> Data:
    """Read one data file or several, recognizing each by its content.

    A file is a path, or a dictionary with `file` and reading options. `place` is a name, abbreviation or code.
    `annual` rolls months and quarters into calendar years.
    """
    run = Run(progress=progress, cancel=cancel)
    found = read_files(_sources(data), run, None if place is None else str(place), annual, exact=True)
    return Data(found, found.warnings, found.counted)


def fetch(
    place: str, out: AnyPath, *, force: bool = False, progress: Listener | None = None, cancel: Event | None = None
) -> Path:
    """Download CDC's provisional overdose deaths for a county or a state, and save them as the data file `out`.

    An earlier download is replaced. Any other file is replaced only with `force`.
    """
    fetch_file(str(place), Path(out), force, Run(progress=progress, cancel=cancel))
    return Path(out)


def forecast(
    data: DataFiles,
    *,
    place: str | None = None,
    through: int | None = None,
    years: int = 1,
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> Forecast:
    """The deaths to expect with no new spending in each place in the data, or in `place`, for `years` after its data.

    `through` is the last year of data to use.
    """
    run = Run(progress=progress, cancel=cancel)
    return make_forecast(_sources(data), None if place is None else str(place), through, years, run)


def calibrate(
    problem: Problem | AnyPath,
    data: DataFiles | None = None,
    *,
    place: str | None = None,
    through: int | None = None,
    options: Mapping[str, object] | None = None,
    journal: AnyPath | None = None,
    seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> Problem:
    """Fit a problem to data, and return the calibrated problem. Its `fit` describes the result.

    `data` replaces the files that the problem's [calibration] table names, along with that table's `through`.
    `place` picks a place in the data and becomes the problem's place. `through` is the last year to fit to.
    `options` adds to the [calibration] table. With a `journal` file, an interrupted search resumes from it.
    """
    from decide.calibration import calibrated

    problem = _problem(problem)
    asked = inside(problem)
    if data is not None:
        table = {name: x for name, x in asked.given.calibration.items() if name != "through"}
        asked = asked.restated(calibration=table | {"data": [each.absolute() for each in _sources(data)]})
    asked = asked.focused(place, through)
    asked = asked.restated(calibration={**asked.given.calibration, **(options or {})})
    with Run(seed, workers, progress, cancel).on(cluster) as run:
        return public(calibrated(asked, run, None if journal is None else Path(journal)), type(problem))


def plan(
    data: DataFiles = (),
    *,
    place: str | None = None,
    fetch: bool = False,
    budget: float | str | None = None,
    years: int | None = None,
    payments: Iterable[float | str] | str | None = None,
    applications: DataFile | None = None,
    through: int | None = None,
    changes: Mapping[str, object] | None = None,
    out: AnyPath | None = None,
    paper: str = "letter",
    force: bool = False,
    seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> Decision:
    """From a download to a decision: scale-up for one place, or regional for a state in a file of counties.

    With `years`, `payments` or `applications`, the place or each of its counties is a portfolio.

    `changes` gives local figures and settings by name. `data` may instead be a problem file or an input workbook, to
    calibrate and solve it again. With `out`, the report, the tables and the problem file that was built are written to
    that folder. With `fetch`, CDC's provisional counts for `place` are saved there first, and used along with any
    `data`.
    """
    from decide.api._plan import make_plan, problem_to_plan, with_download

    paper = paper_size(paper)
    money: dict[str, object] = {"budget": budget, "years": years, "payments": payments}
    if applications is not None:
        money["applications"] = [each.absolute() for each in _sources(applications)]
    stated = _with_arguments(changes, money)
    with Run(seed, workers, progress, cancel).on(cluster) as run:
        named, folder = None if place is None else str(place), None if out is None else Path(out)
        files = with_download(_sources(data), named, folder, stated, run) if fetch else _sources(data)
        decision = make_plan(problem_to_plan(files, named, through, stated, run), folder, paper, force, run)
    return public_decision(decision, public(decision.problem))


def awards(
    applications: DataFile,
    *,
    money: float | str | None = None,
    payments: Iterable[float | str] | str | None = None,
    deaths: float | str | None = None,
    data: DataFiles = (),
    place: str | None = None,
    fetch: bool = False,
    columns: Mapping[str, str] | None = None,
    amounts: str | None = None,
    changes: Mapping[str, object] | None = None,
    out: AnyPath | None = None,
    paper: str = "letter",
    force: bool = False,
    seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> Decision:
    """Decide a grant round: which of the applications in a list to fund.

    Args:
        applications: The list, as a CSV file or a workbook. A grant round's problem file will also do.
        money: The sum in hand, such as 500000 or "500k".
        payments: Further money for each year. It is carried over, and never borrowed.
        deaths: The place's opioid deaths in a year. With neither this nor data, no lives are estimated.
        data: Files of the place's deaths by year, in place of `deaths`.
        place: The place's name, which also picks it out of the data.
        fetch: Whether to download CDC's provisional counts for `place`. They are saved in `out`.
        columns: What a column of the list holds, by its heading, such as {"Ask": "total"}.
        amounts: Whether each request is a "total" for its whole term, or "yearly".
        changes: Other settings and local figures by name, such as {"lives_share": 0.5}.
        out: A folder for the memo, the tables, the problem file, and the list to confirm. Without it, none is made.
        paper: "letter" or "a4".
        force: Whether to replace a problem file in `out` that has been edited.
        seed: The seed of the draws.
        workers: The cores to use. It never changes a result.
        cluster: The address of a Dask cluster to use.
        progress: A function to call with each step.
        cancel: An event that stops the work once it is set.

    Returns:
        The decision. Its table `applications` has each award and its reason.

    Raises:
        InputError: The list or a value cannot be used, or could be read in two ways.
        InfeasibleError: The money cannot cover what is promised or set aside.
    """
    from decide.api._awards import round_to_decide
    from decide.api._plan import downloaded, make_plan

    paper = paper_size(paper)
    listed = _one_list(applications, columns)
    named = {"money": money, "payments": payments, "deaths": deaths, "amounts": amounts}
    stated = _with_arguments(changes, named)
    name = None if place is None else str(place)
    folder = None if out is None else Path(out)
    with Run(seed, workers, progress, cancel).on(cluster) as run:
        files = list(_sources(data))
        if fetch:
            if "deaths" in stated:
                raise InputError("there are both a count of deaths and a download. Give one.", where="deaths")
            round_to_decide(listed, (), name, stated, run).check_files(run)
            files.append(downloaded(name, folder, run))
        decision = make_plan(round_to_decide(listed, files, name, stated, run), folder, paper, force, run)
    return public_decision(decision, public(decision.problem))


def _with_arguments(changes: Mapping[str, object] | None, arguments: Mapping[str, object]) -> dict[str, object]:
    """An argument that was given outranks a change of the same name."""
    given = {name: value for name, value in arguments.items() if value is not None}
    return {**(changes or {}), **given}


def _one_list(applications: DataFile, columns: Mapping[str, str] | None) -> Source:
    files = _sources(applications)
    if len(files) != 1:
        raise InputError("a round has one list. Put the applications together in one file.", where="applications")
    if not columns:
        return files[0]
    options = {**files[0].options, "columns": {**files[0].options.get("columns", {}), **columns}}
    return sources({"file": files[0].path, **options})[0]


def _reported(decisions: Reported | Iterable[Reported]) -> list[Decision | Problem]:
    listed = [decisions] if isinstance(decisions, Decision | Problem | str | PathLike) else list(decisions)
    if not listed:
        raise InputError("there is nothing to report. Give at least one decision, problem or problem file.")
    return [each if isinstance(each, Decision) else _problem(each) for each in listed]


def report_bytes(
    decisions: Reported | Iterable[Reported],
    *,
    paper: str = "letter",
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> dict[str, bytes]:
    """The content of each file that `report` would write, by its name. Nothing is written."""
    paper, run = paper_size(paper), Run(progress=progress, cancel=cancel)
    solved = [in_full(x, run) for x in _reported(decisions)]
    return report_files(solved, paper, run)


def report(
    decisions: Reported | Iterable[Reported],
    out: AnyPath,
    *,
    paper: str = "letter",
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> dict[str, Path]:
    """Write the memo, its appendix and the tables into the folder `out`, for one decision or several.

    Problems and problem files are solved first. `paper` is "letter" or "a4".
    Returns the paths, under "html", "pdf", "docx", "appendix" and "xlsx", and "county_sheets" if those are asked for.
    """
    listed = _reported(decisions)
    inputs = [file for x in listed for file in inside(x.problem if isinstance(x, Decision) else x).files]
    refuse_unwritable((Path(out) / name for name in REPORT_FILES), inputs)
    contents = report_bytes(listed, paper=paper, progress=progress, cancel=cancel)
    files = {Path(out) / name: content for name, content in contents.items()}
    write_files(with_edits_kept(files, Run(progress=progress)), inputs)
    return {_KEYS[name]: Path(out) / name for name in contents}


def compare(
    scenarios: Iterable[Reported] | Mapping[str, Reported],
    out: AnyPath | None = None,
    *,
    paper: str = "letter",
    seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> Comparison:
    """Set scenarios side by side: the inputs that differ, the money by program, and the outcomes on the same draws.

    Each is a problem, a problem file, an input workbook or a decision, and is measured against the first. A dictionary
    names them. With `out`, the comparison is written to that folder.
    """
    paper, given = paper_size(paper), [scenarios] if isinstance(scenarios, str | PathLike) else scenarios
    listed = _reported(given.values() if isinstance(given, Mapping) else given)
    with Run(seed, workers, progress, cancel).on(cluster) as run:
        names = [str(name) for name in given] if isinstance(given, Mapping) else None
        return make_comparison(listed, names, None if out is None else Path(out), paper, run)
