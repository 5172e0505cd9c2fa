"""Whole pages. What takes time is filled in afterward, by a job."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

from decide.contract import Problem
from decide.core import InputError
from decide.problems.registry import KINDS, bundled_case, bundled_cases
from decide.version import VERSION
from decide.workbench import _meeting, _round
from decide.workbench._errors import explained
from decide.workbench._files import files_of
from decide.workbench._folder import Folder
from decide.workbench._forms import Forms
from decide.workbench._guard import LIMITS
from decide.workbench._render import render
from decide.workbench._round_forms import RoundForms

STEPS = {
    "place": "Place and deaths",
    "money": "Money and local figures",
    "programs": "Programs",
    "plan": "The plan",
    "share": "Memo and scenarios",
}
_SHARED_STEPS = ("place", "share")
"""The steps for which a grant round has no template of its own."""


class Listed(NamedTuple):
    """A plan in the list of plans."""

    name: str
    about: str
    """The place and the question, or what is wrong with the file."""
    changed: str
    is_sound: bool
    step: str = "plan"
    """The step at which it opens."""
    has_a_meeting: bool = False


@cache
def _cases() -> dict[str, Problem]:
    """The examples by name. Those that divide a schedule of payments come first, since most planners want one."""
    cases = {path.stem: bundled_case(path.stem) for path in bundled_cases()}
    with_payments = {name: case for name, case in cases.items() if "payments" in case.settings}
    return with_payments | cases


def _steps_of(problem: Problem) -> dict[str, str]:
    if problem.kind == _round.KIND:
        return _round.STEPS
    if "applications" in problem.settings:
        return STEPS | {"programs": "Applications and programs"}
    return STEPS


def _step_to_open(problem: Problem) -> str:
    """The plan itself if there is enough to solve it, and otherwise the first step."""
    if problem.kind == _round.KIND:
        has_money = problem.settings["money"] or problem.settings["payments"]
        return "plan" if has_money else "list"
    has_deaths = files_of(problem, "data") or problem.is_at_home
    return "plan" if has_deaths else "place"


class Pages:
    """Renders the pages of a folder. `base` is the path with which every address begins."""

    def __init__(self, folder: Folder, base: str) -> None:
        self.folder = folder
        self.base = base

    def _render(self, template: str, page: str = "", name: str = "", **values: object) -> str:
        return render(
            f"{template}.html",
            base=self.base,
            version=VERSION,
            folder=self.folder.root,
            limits=LIMITS,
            page=page or template,
            name=name,
            **values,
        )

    def _plans(self) -> list[Listed]:
        return [self._listed(name) for name in self.folder.names()]

    def _listed(self, name: str) -> Listed:
        modified = datetime.fromtimestamp(self.folder.path_of(name).stat().st_mtime)
        changed = f"{modified:%b} {modified.day}, {modified:%Y, %H:%M}"
        try:
            problem = self.folder.load(name)
            step = _step_to_open(problem)
        except InputError as error:
            return Listed(name, explained(error)["full"], changed, is_sound=False)
        about = f"{problem.place}. {problem.summary}"
        has_a_meeting = _meeting.has_a_view(problem)
        return Listed(name, about, changed, is_sound=True, step=step, has_a_meeting=has_a_meeting)

    def home(self) -> str:
        questions = [kind for kind in KINDS if kind.plain_question]
        return self._render("home", plans=self._plans(), cases=_cases(), questions=questions)

    def step(self, name: str, step: str) -> str | None:
        """The page of one step of a plan, or None if the plan has no such step."""
        problem = self.folder.load(name)
        steps = _steps_of(problem)
        if step not in steps:
            return None
        is_a_round = problem.kind == _round.KIND
        has_its_own_template = is_a_round and step not in _SHARED_STEPS
        return self._render(
            f"round-{step}" if has_its_own_template else step,
            page=step,
            name=name,
            steps=steps,
            has_a_meeting=_meeting.has_a_view(problem),
            problem=problem,
            forms=Forms(problem),
            round=RoundForms(problem) if is_a_round else None,
            plans=self._plans() if step == "share" else [],
        )

    def meeting(self, name: str) -> str:
        problem = self.folder.load(name)
        return self._render("meeting", name=name, problem=problem, forms=Forms(problem), **_meeting.opening(problem))

    def comparison(self, names: Sequence[str]) -> str:
        return self._render("compare", names=names)

    def trouble(self, message: str) -> str:
        return self._render("trouble", message=message)
