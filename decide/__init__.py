"""Decide how to spend money against overdose.

    problem = decide.load("my-city.toml")
    decision = decide.solve(decide.calibrate(problem, "deaths.csv"))
    decide.report(decision, "for-the-board")

The names in `__all__` are the whole public interface. Everything in the subpackages is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from decide.version import VERSION as __version__  # noqa: F401

if TYPE_CHECKING:
    from decide.api import (  # noqa: I001
        BudgetSplit, Comparison, Data, Decision, Forecast, GrantRound, NeedleExchange, Portfolio, PreventionSite,
        Problem, Regional, ScaleUp, StrategyMix, awards, calibrate, compare, fetch, forecast, load, plan, read_data,
        report, report_bytes, solve,
    )  # fmt: skip
    from decide.core import CancelledError
    from decide.core import DecideError
    from decide.core import InfeasibleError
    from decide.core import InputError
    from decide.core import Progress
    from decide.core import SolverError

__all__ = [
    "BudgetSplit", "CancelledError", "Comparison", "Data", "DecideError", "Decision", "Forecast", "GrantRound",
    "InfeasibleError", "InputError", "NeedleExchange", "Portfolio", "PreventionSite", "Problem", "Progress", "Regional",
    "ScaleUp", "SolverError", "StrategyMix", "awards", "calibrate", "compare", "fetch", "forecast", "load", "plan",
    "read_data", "report", "report_bytes", "solve",
]  # fmt: skip


def __getattr__(name: str) -> object:
    # Loaded on first use, so that the command's help need not wait for NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'decide' has no attribute {name!r}")
    return getattr(import_module("decide.core"), name, None) or getattr(import_module("decide.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
