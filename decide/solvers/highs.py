"""A cvxpy problem solved by HiGHS, within limits, and so that it can be stopped.

cvxpy's own call can be neither interrupted nor asked whether an answer at a limit is feasible, so this takes its
standard form and runs HiGHS directly.
"""

import threading
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from decide.core import InfeasibleError, Run, SolverError

MOST_NODES = 2_000
"""The limit on a mixed-integer search. It is counted in work, so that every machine stops at the same answer."""
MOST_SECONDS = 300.0
"""A last resort, for a solve that is stuck where no nodes are counted."""
CVXPY = threading.Lock()
"""cvxpy keeps global state while it reduces a problem, so only one thread may have it do so."""


class LimitError(SolverError):
    """A limit was reached before any usable answer."""


class Ending(NamedTuple):
    """The true optimum is within the share `gap` of the answer. `at_limit` says that the search was cut short."""

    gap: float
    at_limit: bool


def solve(problem: Any, run: Run, **options: object) -> Ending:
    """Leaves the answer in the problem's variables. Raises InfeasibleError, or LimitError if there is none yet."""
    import highspy

    with CVXPY:
        form, chain, inverse = problem.get_problem_data("HIGHS")
    highs = _loaded(form, {"mip_max_nodes": MOST_NODES, "time_limit": MOST_SECONDS, **options})
    for moment in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        moment.subscribe(lambda event: event.interrupt(run.is_stopping))

    def work() -> None:
        highs.run()
        highspy.Highs.resetGlobalScheduler(False)  # Otherwise this thread can hang on Windows as it ends.

    run.in_thread(work)
    run.tell()
    status, info, is_mixed = highs.getModelStatus().name, highs.getInfo(), problem.is_mixed_integer()
    if status == "kInfeasible":
        raise InfeasibleError("no answer meets all the rules.")
    at_limit = status.endswith("Limit")
    if at_limit and not (is_mixed and info.primal_solution_status == highspy.kSolutionStatusFeasible):
        raise LimitError("HiGHS reached its limit before it found any answer. Try fewer regions or rules")
    if status != "kOptimal" and not at_limit:
        raise SolverError(f"HiGHS ended with the status {status}")
    found = {"solution": highs.getSolution(), "info": info, "model_status": "kOptimal", "run_time": highs.getRunTime()}
    problem.unpack_results(found, chain, inverse)
    return Ending(float(np.nan_to_num(info.mip_gap, nan=np.inf, posinf=np.inf)) if is_mixed else 0.0, at_limit)


def _loaded(form: Mapping[str, Any], options: Mapping[str, object]) -> Any:
    """cvxpy's standard form: minimize c x, where A x equals b in the first rows and is at most b in the others."""
    import highspy

    model: Any = highspy.HighsLp()
    matrix = form["A"].tocsc()
    model.num_row_, model.num_col_ = rows, columns = matrix.shape
    model.col_cost_ = form["c"]
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    model.row_lower_ = np.where(np.arange(rows) < form["dims"].zero, form["b"], -np.inf)
    model.row_upper_ = form["b"]
    is_boolean = np.isin(np.arange(columns), form["bool_vars_idx"])
    model.col_lower_ = np.fmax(np.where(is_boolean, 0, -np.inf), np.array(form["lower_bounds"], dtype=float))
    model.col_upper_ = np.fmin(np.where(is_boolean, 1, np.inf), np.array(form["upper_bounds"], dtype=float))
    if whole := {*form["int_vars_idx"], *form["bool_vars_idx"]}:
        model.integrality_ = [highspy.HighsVarType(int(n in whole)) for n in range(columns)]
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise SolverError(f"HiGHS refused the option {name} = {value}")
    highs.passModel(model)
    return highs
