"""Calibrating and solving a problem, and writing the folder that holds its plan."""

from pathlib import Path

from decide.api._solving import frames_as_files, lists_of_people, returned_files
from decide.calibration import calibrated
from decide.contract import Decision, Problem
from decide.core import Run
from decide.decisions import decision_for
from decide.files import moved_to, problem_bytes, refuse_if_edited, refuse_unwritable, write_files
from decide.reports import REPORT_FILES, Drafter, check_logo, drafter_for, report_files, with_edits_kept
from decide.workbook import refuse_if_workbook_edited, workbook_of

_WORKBOOK = "problem.xlsx"
_RESULTS = "decision.json"


def make_plan(problem: Problem, out: Path | None, paper: str, force: bool, run: Run) -> Decision:
    """Calibrate and solve. With `out`, also write the report, the problem and a copy of its data there.

    Whatever could stop the work is checked before the long part begins.
    """
    if not out:
        return _decided(problem, run)

    _refuse_to_write(problem, out, force)
    with drafter_for(run) as drafter:
        decision = _decided(problem, run)
        outputs = _outputs(problem, decision, out, paper, run, drafter)
    write_files(with_edits_kept(outputs, run) | _copies_of_data(problem, out, run), problem.files)
    return decision


def _decided(problem: Problem, run: Run) -> Decision:
    with problem.given.locating():
        problem.check_files(run)
        check_logo(problem)
    fitted = calibrated(problem, run) if problem.sources else problem
    return decision_for(fitted, run)


def _problem_file(problem: Problem, out: Path) -> Path:
    """The planner's own problem file is an input, so the new fit takes another name."""
    if problem.given.path:
        return out / f"{problem.given.path.stem}-fitted.toml"
    return out / "problem.toml"


def _refuse_to_write(problem: Problem, out: Path, force: bool) -> None:
    refuse_if_edited(_problem_file(problem, out), problem.files, force)
    if not problem.given.path:
        refuse_if_workbook_edited(out / _WORKBOOK, problem.files, force)
    outputs = [out / name for name in (*REPORT_FILES, _RESULTS)]
    refuse_unwritable([*_files_to_copy(problem, out), *outputs], problem.files)


def _outputs(
    problem: Problem, decision: Decision, out: Path, paper: str, run: Run, drafter: Drafter
) -> dict[Path, bytes]:
    with run.alongside() as begin:
        inputs = begin(lambda: _files_of_inputs(problem, decision, out, run))
        reports = report_files([decision], paper, run, drafter)
        files = {out / name: content for name, content in reports.items()} | inputs()
    files[out / _RESULTS] = f"{decision.to_json()}\n".encode()
    return files | returned_files(problem, out, run)


def _files_of_inputs(problem: Problem, decision: Decision, out: Path, run: Run) -> dict[Path, bytes]:
    """The fitted problem, and a workbook for local figures unless the planner has a file of their own."""
    problem_file = _problem_file(problem, out)
    files = {problem_file: problem_bytes(decision.problem.given, problem_file)}
    if not problem.given.path:
        files[out / _WORKBOOK] = workbook_of(problem, out / _WORKBOOK, run)
    return files


def _files_to_copy(problem: Problem, out: Path) -> dict[Path, Path]:
    """Each file that the problem names outside the plan's folder, by the place for its copy."""
    as_saved = moved_to(problem.given, _problem_file(problem, out))
    copy_by_file = {file.resolve(): copy for file, copy in as_saved.copies().items()}
    return {copy: file for file, copy in copy_by_file.items() if not file.is_relative_to(out.resolve())}


def _copies_of_data(problem: Problem, out: Path, run: Run) -> dict[Path, bytes]:
    """A table with a row for each death or call is never copied."""
    private = {each.path.resolve() for each in lists_of_people(problem, run)}
    copies = frames_as_files(problem, _problem_file(problem, out), run)
    for copy, file in _files_to_copy(problem, out).items():
        if file not in private:
            copies[copy] = file.read_bytes()
    return copies
