"""Finding the kinds, and the cases that come with the package."""

import pkgutil
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from decide.contract import Given, Problem
from decide.core import located, read
from decide.files import read_given
from decide.problems.figures import Figure

_HERE = Path(__file__).parent


def kinds() -> list[str]:
    return sorted(each.name.replace("_", "-") for each in pkgutil.iter_modules([str(_HERE)]) if each.ispkg)


def problem_class(kind: str) -> type[Problem]:
    with located(where="kind"):
        folder = read.choice(*kinds())(kind).replace("-", "_")
    declared = import_module(f"decide.problems.{folder}.declare")
    classes = (each for each in vars(declared).values() if isinstance(each, type) and issubclass(each, Problem))
    return next(each for each in classes if each.__module__ == declared.__name__)


def problem_from(given: Given) -> Problem:
    with given.locating():
        return problem_class(given.kind)(given)


def bundled_cases() -> list[Path]:
    """The bundled problem files: inside the package in a wheel, beside it in a checkout."""
    packaged = _HERE.parent / "_cases"
    return sorted(((packaged if packaged.is_dir() else _HERE.parents[1]) / "problems").glob("*.toml"))


def bundled_case(name: str) -> Problem:
    return problem_from(read_given(next(path for path in bundled_cases() if path.stem == name)))


def published_figures() -> dict[str, list[Figure]]:
    """For each kind that has a paper, its figures beside ours."""
    modules = {kind: f"decide.problems.{kind.replace('-', '_')}.paper" for kind in kinds()}
    return {kind: list(import_module(name).figures()) for kind, name in modules.items() if find_spec(name)}
