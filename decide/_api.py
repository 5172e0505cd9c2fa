"""The public functions."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from decide.core._decision import Decision
from decide.core._errors import InputError, located
from decide.core._output import write_files
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._sources import Source, sources
from decide.core._types import AnyPath
from decide.problems._registry import read_problem

if TYPE_CHECKING:
    from decide.data._data import Data

DataFile: TypeAlias = AnyPath | Mapping[str, Any]
DataFiles: TypeAlias = DataFile | Iterable[DataFile]


def load(path: AnyPath) -> Problem:
    """Read a problem file."""
    return read_problem(Path(path))


def _problem(source: Problem | AnyPath) -> Problem:
    return source if isinstance(source, Problem) else load(source)


def solve(
    problem: Problem | AnyPath, *, seed: int = 0, workers: int | None = None, cluster: str | None = None
) -> Decision:
    """Find the best plan for a problem or a problem file."""
    return _problem(problem).solve(seed=seed, workers=workers, cluster=cluster)


def _sources(data: DataFiles) -> tuple[Source, ...]:
    return sources(data if isinstance(data, str | PathLike | Mapping) else list(data))


def read_data(data: DataFiles, *, place: str | None = None, annual: bool = False) -> "Data":
    """Read one data file or several, recognising each by its content.

    A file is a path, or a dictionary with `file` and reading options. `place` is a name, abbreviation or code.
    `annual` rolls months and quarters into calendar years.
    """
    from decide.data._files import read_files

    return read_files(_sources(data), None if place is None else str(place), annual)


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
    progress: Callable[[str], object] | None = None,
) -> Problem:
    """Fit a problem to data, and return the calibrated problem. Its `fit` describes the result.

    `data` replaces the files that the problem's [calibration] table names, along with that table's `through`.
    `place` picks a place in the data and becomes the problem's place. `through` is the last year to fit to.
    `options` adds to the [calibration] table. With a `journal` file, an interrupted search resumes from it.
    `progress` is called with a line of text at each step.
    """
    from decide.calibration import _engine

    problem = _problem(problem)
    table = dict(problem._statement.calibration)
    if data is not None:
        table.pop("through", None)
        table["data"] = [source.stated(source.path.absolute()) for source in _sources(data)]
    if through is not None:
        table["through"] = through
    if place is not None:
        table.pop("place", None)
        problem = problem.replace(place=str(place))
    problem = problem._restated(calibration=table | dict(options or {}))
    with Run(seed, workers, progress).on(cluster) as run, located(problem._statement.path):
        return _engine.calibrate(problem, run, None if journal is None else Path(journal))


def plan(
    data: DataFiles,
    *,
    place: str | None = None,
    budget: float | str | None = None,
    through: int | None = None,
    changes: Mapping[str, object] | None = None,
    out: AnyPath | None = None,
    paper: str = "letter",
    force: bool = False,
    seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Callable[[str], object] | None = None,
) -> Decision:
    """From a download to a decision: scale-up for one place, or regional for a state in a file of counties.

    `changes` gives local figures and settings by name. `data` may instead be a problem file, to calibrate and solve
    it again. With `out`, the report, the tables and the problem file that was built are written to that folder.
    """
    from decide._plan import make_plan

    with Run(seed, workers, progress).on(cluster) as run:
        stated = {**(changes or {}), **({} if budget is None else {"budget": budget})}
        folder = None if out is None else Path(out)
        return make_plan(
            _sources(data), None if place is None else str(place), through, stated, folder, paper, force, run
        )


def report(
    decisions: Decision | Problem | AnyPath | Iterable[Decision | Problem | AnyPath],
    out: AnyPath,
    *,
    paper: str = "letter",
) -> dict[str, Path]:
    """Write report.html, report.pdf and tables.xlsx into the folder `out`, for one decision or several.

    Problems and problem files are solved first. `paper` is "letter" or "a4".
    Returns the paths, under "html", "pdf" and "xlsx".
    """
    from decide.reports._files import paper_size, report_files

    paper = paper_size(paper)
    sources = [decisions] if isinstance(decisions, Decision | Problem | str | PathLike) else decisions
    solved = [each if isinstance(each, Decision) else solve(each) for each in sources]
    if not solved:
        raise InputError("there is nothing to report. Give at least one decision, problem or problem file.")
    contents = {Path(out) / name: content for name, content in report_files(solved, paper).items()}
    write_files(contents, [file for decision in solved for file in decision.problem._files])
    return {path.suffix[1:]: path for path in contents}
