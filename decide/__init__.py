"""Decide how to spend money against overdose.

    problem = decide.load("my-city.toml")
    decision = decide.solve(decide.calibrate(problem, "deaths.csv"))
    decide.report(decision, "for-the-board")

The names in `__all__` are the whole public interface. Everything in the subpackages is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from decide.core._errors import DecideError, InfeasibleError, InputError, SolverError
from decide.core._version import VERSION as __version__  # noqa: F401

if TYPE_CHECKING:
    from decide._api import calibrate, load, plan, read_data, report, solve
    from decide.core._decision import Decision
    from decide.core._problem import Problem
    from decide.data._data import Data
    from decide.problems.budget_split import BudgetSplit
    from decide.problems.needle_exchange import NeedleExchange
    from decide.problems.prevention_site import PreventionSite
    from decide.problems.regional import Regional
    from decide.problems.scale_up import ScaleUp
    from decide.problems.strategy_mix import StrategyMix

__all__ = [
    "BudgetSplit",
    "Data",
    "DecideError",
    "Decision",
    "InfeasibleError",
    "InputError",
    "NeedleExchange",
    "PreventionSite",
    "Problem",
    "Regional",
    "ScaleUp",
    "SolverError",
    "StrategyMix",
    "calibrate",
    "load",
    "plan",
    "read_data",
    "report",
    "solve",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `decide --help` need not wait for NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'decide' has no attribute {name!r}")
    if name.islower():
        module = "_api"
    elif name in ("Data", "Decision", "Problem"):
        module = f"{'data' if name == 'Data' else 'core'}._{name.lower()}"
    else:
        module = "problems." + "".join(f"_{c.lower()}" if c.isupper() else c for c in name).lstrip("_")
    return getattr(import_module(f"decide.{module}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
