"""Whole pages. What takes time is filled in afterward, by a job."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

from decide.contract import Problem
from decide.core import InputError
from decide.problems.registry import bundled_case, bundled_cases
from decide.version import VERSION
from decide.workbench import _round
from decide.workbench._errors import explained
from decide.workbench._files import files_of
from decide.workbench._folder import Folder
from decide.workbench._forms import Forms
from decide.workbench._guard import LIMITS
from decide.workbench._render import render

_SHARED_STEPS = ("place", "share")
STEPS = {
    "place": "Place and deaths", "money": "Money and local figures", "programs": "Programs", "plan": "The plan",
    "share": "Memo and scenarios",
}  # fmt: skip


class Listed(NamedTuple):
    """`about` is the place and the question, or what is wrong with the file."""

    name: str
    about: str
    changed: str
    is_sound: bool
    step: str = "plan"


@cache
def _cases() -> dict[str, Problem]:
    """The main path and the state's come first."""
    found = {each.stem: bundled_case(each.stem) for each in bundled_cases()}
    return dict(sorted(found.items(), key=lambda pair: "payments" not in pair[1].settings))


def _steps_of(problem: Problem) -> dict[str, str]:
    if "applications" in problem.settings:
        return STEPS | {"programs": "Applications and programs"}
    return STEPS


def _step_to_open(problem: Problem) -> str:
    if problem.kind == _round.KIND:
        return "plan" if problem.settings["money"] or problem.settings["payments"] else "list"
    return "plan" if files_of(problem, "data") or problem.is_at_home else "place"


class Pages:
    def __init__(self, folder: Folder, base: str) -> None:
        self.folder, self.base = folder, base

    def _render(self, template: str, **values: object) -> str:
        common = {"base": self.base, "version": VERSION, "folder": self.folder.root, "limits": LIMITS}
        return render(f"{template}.html", **{**common, "page": template, "name": "", **values})

    def _listed(self) -> list[Listed]:
        found = []
        for name in self.folder.names():
            changed = datetime.fromtimestamp(self.folder.path_of(name).stat().st_mtime)
            when = f"{changed:%b} {changed.day}, {changed:%Y, %H:%M}"
            try:
                problem = self.folder.load(name)
                found.append(Listed(name, f"{problem.place}. {problem.summary}", when, True, _step_to_open(problem)))
            except InputError as error:
                found.append(Listed(name, explained(error)["full"], when, False))
        return found

    def home(self) -> str:
        return self._render("home", plans=self._listed(), cases=_cases())

    def step(self, name: str, step: str) -> str | None:
        """None if this plan has no such step."""
        problem = self.folder.load(name)
        is_a_round = problem.kind == _round.KIND
        steps = _round.STEPS if is_a_round else _steps_of(problem)
        if step not in steps:
            return None
        return self._render(
            f"round-{step}" if is_a_round and step not in _SHARED_STEPS else step,
            page=step,
            name=name,
            steps=steps,
            problem=problem,
            forms=Forms(problem),
            round=_round.RoundForms(problem) if is_a_round else None,
            plans=self._listed() if step == "share" else [],
        )

    def comparison(self, names: Sequence[str]) -> str:
        return self._render("compare", names=names)

    def trouble(self, message: str) -> str:
        return self._render("trouble", message=message)
