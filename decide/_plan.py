"""`plan`: from a download to a report in one step."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from decide.calibration._engine import calibrate
from decide.core._decision import Decision
from decide.core._errors import InputError, located
from decide.core._output import write_files
from decide.core._problem import Problem
from decide.core._problem_file import Statement
from decide.core._problem_writer import refuse_if_edited, statement_bytes
from decide.core._run import Run
from decide.core._sources import Source
from decide.data._data import Data
from decide.data._files import read_files
from decide.data._places import NATION, Place, identity, state_named
from decide.problems._registry import problem_class, read_problem
from decide.problems._templates import template
from decide.reports._files import paper_size, report_files

_LEAST_BUDGET = 1000
_RUNS = 10  # The simulation only draws the curves and checks the plan, so fewer runs than the paper's will do.


def make_plan(
    sources: Sequence[Source],
    place: str | None,
    through: int | None,
    changes: Mapping[str, object],
    out: Path | None,
    paper: str,
    force: bool,
    run: Run,
) -> Decision:
    paper, data = paper_size(paper), None
    if len(sources) == 1 and sources[0].path.suffix.lower() == ".toml":
        problem = _again(read_problem(sources[0].path), place, through)
    else:
        problem, data = _built(sources, place, through, changes)
    try:
        problem = problem.replace(**changes)
    except InputError as error:
        if (name := (error.where or "").rpartition(".")[2]) in changes:
            error.file, error.where = None, name
        raise
    if 0 < (budget := problem.settings.get("budget") or 0) < _LEAST_BUDGET:
        message = f"{problem._money(budget)} a year is too little to plan for. Write it in full, or as {budget:g}M."
        raise InputError(message, where="budget")
    source, saved = problem._statement.path, None if out is None else _name_for(problem, out)
    if saved:
        refuse_if_edited(saved, problem._files, force)

    if problem._sources:
        with located(problem._statement.path):
            problem = calibrate(problem, run, data=data)
    decision = problem._decision(run)
    if saved:
        run.tell("Writing the report")
        contents = {**report_files([decision], paper), "decision.json": f"{decision.to_json()}\n".encode()}
        files = {saved.with_name(name): content for name, content in contents.items()}
        write_files({**files, saved: statement_bytes(problem._statement, saved)}, problem._files)
        run.tell(f"Wrote {saved.with_name('report.pdf')}, report.html and tables.xlsx")
        own = source or saved
        run.tell(f'To use local figures, put them in {own} and run: decide plan "{own}" --out "{out}"')
    return decision


def _name_for(problem: Problem, out: Path) -> Path:
    """The planner's own file is an input, so the new fit takes another name."""
    source = problem._statement.path
    return out / (f"{source.stem}-fitted.toml" if source else "problem.toml")


def _again(problem: Problem, place: str | None, through: int | None) -> Problem:
    if place is not None:
        problem = problem.replace(place=place)
    if through is None:
        return problem
    if "through" in problem.settings:
        return problem.replace(through=through)
    return problem._restated(calibration={**problem._statement.calibration, "through": through})


def _built(
    sources: Sequence[Source], place: str | None, through: int | None, changes: Mapping[str, object]
) -> tuple[Problem, Data | None]:
    if "budget" not in changes:
        raise InputError("a budget is needed. Give the new money for a year, as in --budget 1500000.")
    is_nation = place is not None and identity(Place(place, "")) == identity(Place(NATION, ""))
    data = read_files(sources, None if is_nation else place)
    names = sorted({each.place for each in data._observations})
    if is_nation and names in ([""], [NATION]):
        data, names = read_files(sources, place), [NATION]
    if place is None and (len(names) > 1 or not names[0]):
        has = f"cover {len(names):,} places, such as {names[0]}" if names[0] else "name no place"
        raise InputError(f"the data {has}. Say which place to plan for with --place.", file=sources[0].path)
    stated = [source.stated(source.path.absolute()) for source in sources]
    last_year = {} if through is None else {"through": through}
    if len(names) == 1:
        kind, name = problem_class("scale-up"), names[0]
        decision: dict[str, object] = {"runs": _RUNS}
        calibration: dict[str, object] = {"data": stated, **last_year}
    else:
        if "people" in changes:
            message = "a state has a figure for each county. Put them in a table, and give it with --set regions=FILE."
            raise InputError(message, where="people")
        state = state_named(place or "")
        kind, name = problem_class("regional"), state.name if state else NATION
        decision, calibration = {"data": stated, **last_year}, {}
    text = template(kind, name, sources[0].path.name)
    statement = Statement(kind=kind.kind, place=name, decision=decision, calibration=calibration, text=text)
    return kind._from_statement(statement), data if calibration else None
