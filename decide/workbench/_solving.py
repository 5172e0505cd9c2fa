"""The jobs that fit, solve, compare and write. They run in the worker, and compute only through the public API."""

import base64
import hashlib
from collections import OrderedDict
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

import decide
from decide.api import inside, public
from decide.applications import RETURNED_LIST
from decide.calibration import basis_of, unfitted
from decide.contract import Given, Problem
from decide.core import InputError
from decide.data import is_same
from decide.files import problem_bytes, read_given
from decide.problems.registry import problem_from
from decide.reports import Screen, comparison_files
from decide.workbench._change import what_changed
from decide.workbench._edits import edited
from decide.workbench._fields import money_field
from decide.workbench._folder import Stamp, stamp_of, stamp_of_file
from decide.workbench._verdicts import verdicts
from decide.workbench._worker import Event, Watch
from decide.workbook import workbook_of

T = TypeVar("T")
INPUT_WORKBOOK = "inputs.xlsx"
_MOST_KEPT = 12
_BREATH = 0.25
"""The seconds for which the browser has the processor to itself, to draw a plan."""


class Results:
    """The results that were used most recently, by the token of their inputs and what sort of result they are."""

    def __init__(self) -> None:
        self._results: OrderedDict[tuple[str, str], Any] = OrderedDict()

    def get(self, token: str, sort: str) -> Any:
        return self._results.get((token, sort))

    def get_or_make(self, token: str, sort: str, make: Callable[[], T]) -> T:
        key = (token, sort)
        result: T = self._results.pop(key) if key in self._results else make()
        self._results[key] = result
        while len(self._results) > _MOST_KEPT:
            self._results.popitem(last=False)
        return result

    def forget(self, token: str, sort: str) -> None:
        self._results.pop((token, sort), None)


_memory = Results()


def token_of(problem: Problem) -> str:
    """A hash that changes with any input.

    Take it before any file is read, so that a result is never kept under the token of newer inputs.
    """
    inputs = (problem.given.path, problem.given.text, stamp_of(problem))
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


@lru_cache(maxsize=16)
def _hash_on_disk(path: Path, _stamp: Stamp) -> str:
    """The stamp is part of the cache's key, so that a file is read again when it changes."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _needs_a_fit(problem: Problem) -> bool:
    """Whether the problem has data to be fitted to, and no fit that still holds."""
    if not (problem.fitting and problem.sources):
        return False
    record = problem.record
    fit = public(problem).fit
    if not (record and fit):
        return True
    if _data_have_changed(problem, record.basis):
        return True
    is_of_another_place = not problem.calibration["place"] and record.place not in ("", problem.place)
    return is_of_another_place or any(warning.code == "stale-calibration" for warning in fit.warnings)


def _data_have_changed(problem: Problem, basis: str) -> bool:
    """A fit gets the benefit of the doubt if its data are gone, or if it does not say what it rests on."""
    paths = [source.path for source in problem.sources]
    if not basis or not all(path.is_file() for path in paths):
        return False
    hashes = [_hash_on_disk(path, stamp_of_file(path)) for path in paths]
    return basis != basis_of(problem, hashes)


def fitted(watch: Watch, given: Given) -> Generator[Event, None, Problem]:
    """Return the problem with a fit that holds. If it needs a new one, that is yielded for the server to save.

    The problem is then read back from the text to be saved, just as a command would read it.
    """
    problem = problem_from(given)
    if not _needs_a_fit(problem):
        return problem
    assert given.path
    calibrated = inside(decide.calibrate(public(problem), **watch._asdict()))
    calibrated = _with_place_as_typed(calibrated, problem.place)
    content = problem_bytes(calibrated.given, given.path, has_edits=True)
    yield {"fit": (given, content)}
    return problem_from(read_given(given.path, content))


def _with_place_as_typed(problem: Problem, typed: str) -> Problem:
    """Calibrating names the place as the data spell it, which would change the field under the planner's hands."""
    if problem.record and problem.place != typed and is_same(typed, problem.place):
        return problem.restated(place=typed, record=replace(problem.record, place=typed))
    return problem


def _solved(watch: Watch, problem: Problem, token: str, may_be_quick: bool = False) -> decide.Decision:
    """With `may_be_quick`, what surrounds the plan is skipped, unless the full result is at hand already."""
    is_quick = may_be_quick and _memory.get(token, "full") is None

    def solve() -> decide.Decision:
        return decide.solve(public(problem), quick=is_quick, **watch._asdict())

    return _memory.get_or_make(token, "quick" if is_quick else "full", solve)


def plan(watch: Watch, given: Given, screen: Screen, earlier: str, trial: str) -> Iterator[Event]:
    """Show the plan, and then what surrounds it.

    `earlier` is the token of the plan that the page now shows. `trial` is the text of a budget or of payments to try in
    place of the plan's own. It is never saved.
    """
    problem = yield from fitted(watch, given)
    before = _memory.get(earlier, "full") or _memory.get(earlier, "quick")
    token = token_of(problem) + trial
    if trial:
        problem = edited(problem, {money_field(problem): trial})
    first = _solved(watch, problem, token, may_be_quick=True)
    decision = inside(first)
    change = ""
    if before and earlier != token:
        change = what_changed(inside(before), decision)
    yield {"show": screen.plan(decision), "token": token, "change": change, "verdicts": verdicts(decision)}

    if decision.is_quick:
        watch.pause(_BREATH)
    else:  # Nothing was skipped, so there is no need to solve again.
        _memory.forget(token, "quick")
        _memory.get_or_make(token, "full", lambda: first)
    whole = inside(_solved(watch, problem, token))
    yield {"show": screen.around_the_plan(whole), "verdicts": verdicts(whole), "is_whole": True}


def deciding_inputs(watch: Watch, given: Given) -> Iterator[Event]:
    """Name the inputs that could change the plan. Where planners give a count in place of a rate, name the count."""
    problem = yield from fitted(watch, given)
    decision = inside(_solved(watch, problem, token_of(problem)))
    count_for = {rate: count for count, rate in problem.stand_ins.items()}
    yield {"deciding": [count_for.get(name, name) for name in decision.findings.deciding]}


def _download(prefix: str, files: Mapping[str, bytes], wanted: str) -> Event:
    if wanted not in files:
        raise InputError(f"this plan has no file {wanted}.")
    name = f"{prefix} {wanted}".strip()
    content = base64.b64encode(files[wanted]).decode()
    return {"download": {"name": name, "content": content}}


def report(watch: Watch, given: Given, wanted: str) -> Iterator[Event]:
    """Send one file to download: the input workbook, a round's list, or any file of the report."""
    assert given.path
    if wanted == INPUT_WORKBOOK:
        problem = unfitted(problem_from(given))
        files = {wanted: workbook_of(problem, given.path.with_name(wanted), watch.run())}
    elif wanted == RETURNED_LIST:
        files = problem_from(given).files_to_return(watch.run())
    else:
        problem = yield from fitted(watch, given)
        files = _files_of_the_report(watch, problem)
    yield _download(given.path.stem, files, wanted)


def memo_preview(watch: Watch, given: Given, screen: Screen) -> Iterator[Event]:
    """Show the pages that `report.pdf` would have."""
    problem = yield from fitted(watch, given)
    token = token_of(problem)
    decision = inside(_solved(watch, problem, token))
    sort = f"pages of {date.today()}"
    yield {"show": _memory.get_or_make(token, sort, lambda: screen.memo(decision, watch.run()))}


def _files_of_the_report(watch: Watch, problem: Problem) -> dict[str, bytes]:
    token = token_of(problem)
    decision = _solved(watch, problem, token)
    sort = f"files of {date.today()}"  # A memo has the day on which it is made.
    return _memory.get_or_make(token, sort, lambda: decide.report_bytes(decision, **watch._asdict()))


def comparison(watch: Watch, plans: Sequence[Given], screen: Screen, wanted: str) -> Iterator[Event]:
    """Show the plans side by side, or send that as the file `wanted`."""
    decisions = {}
    for given in plans:
        assert given.path
        problem = yield from fitted(watch, given)
        decisions[given.path.stem] = _solved(watch, problem, token_of(problem))
    compared = inside(decide.compare(decisions, **watch._asdict()))
    if wanted:
        files = comparison_files(compared, "letter", watch.run())
        yield _download("", files, wanted)
    else:
        yield {"show": screen.comparison(compared)}
