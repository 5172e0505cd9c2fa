"""Finding the kinds, and the cases that come with the package."""

import pkgutil
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from decide.core import _readers as read
from decide.core._errors import located
from decide.core._problem import Problem
from decide.core._problem_file import read_statement
from decide.problems._figures import Figure

_HERE = Path(__file__).parent


def kinds() -> list[str]:
    return sorted(each.name.replace("_", "-") for each in pkgutil.iter_modules([str(_HERE)]) if each.ispkg)


def problem_class(kind: str) -> type[Problem]:
    with located(where="kind"):
        folder = read.choice(*kinds())(kind).replace("-", "_")
    module = import_module(f"decide.problems.{folder}")
    found: type[Problem] = getattr(module, module.__all__[0])
    return found


def read_problem(path: Path) -> Problem:
    statement = read_statement(path)
    with located(path):
        return problem_class(statement.kind)._from_statement(statement)


def bundled_cases() -> list[Path]:
    """The bundled problem files: inside the package in a wheel, beside it in a checkout."""
    packaged = _HERE.parent / "_cases"
    return sorted(((packaged if packaged.is_dir() else _HERE.parents[1]) / "problems").glob("*.toml"))


def bundled_case(name: str) -> Problem:
    return read_problem(next(path for path in bundled_cases() if path.stem == name))


def published_figures() -> dict[str, list[Figure]]:
    """For each kind that has a paper, its figures beside ours."""
    modules = {kind: f"decide.problems.{kind.replace('-', '_')}._paper" for kind in kinds()}
    return {kind: list(import_module(name).figures()) for kind, name in modules.items() if find_spec(name)}
