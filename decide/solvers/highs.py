"""A linear or mixed-integer problem solved by HiGHS, within limits, and so that it can be stopped.

cvxpy's own call can be neither interrupted nor asked whether an answer at a limit is feasible, so this takes its
standard form and runs HiGHS directly. A problem that is already in matrices can do without cvxpy, which is slow to load
and takes longer to reduce a small problem than HiGHS takes to solve it.
"""

import heapq
import threading
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, InfeasibleError, Run, SolverError

MOST_NODES = 2_000
"""The limit on a mixed-integer search. It is counted in work, so that every machine stops at the same answer."""
MOST_SECONDS = 300.0
"""A last resort, for a solve that is stuck where no nodes are counted."""
CVXPY = threading.Lock()
"""cvxpy keeps global state while it reduces a problem, so only one thread may have it do so."""

_MOST_PLAIN_NODES = 150
"""So many linear programs take about as long as HiGHS's own search takes to begin."""
_ROUNDING = 1e-9

R = TypeVar("R")


class LimitError(SolverError):
    """A limit was reached before any usable answer."""


class Ending(NamedTuple):
    """The true optimum is within the share `gap` of the answer. `at_limit` says that the search was cut short."""

    gap: float
    at_limit: bool


class Linear(NamedTuple):
    """The problem of making cost @ x least, with rows @ x <= limits and lower <= x <= upper."""

    cost: Array
    rows: Any
    """A matrix, dense or sparse."""
    limits: Array
    lower: Array
    upper: Array
    whole: NDArray[np.bool_]
    """Whether each variable must be a whole number."""
    equalities: int = 0
    """So many of the first rows must equal their limits."""


def solve(problem: Any, run: Run, **options: object) -> Ending:
    """Solve a linear or mixed-integer problem, and leave the answer in its variables.

    Args:
        problem: A cvxpy problem.
        run: Lets the search be canceled.
        options: HiGHS's own options, by name.

    Raises:
        InfeasibleError: If no answer meets the constraints.
        LimitError: If a limit is reached before there is any answer.
        SolverError: If HiGHS refuses an option, or fails.
    """
    with CVXPY:
        form, chain, inverse = problem.get_problem_data("HIGHS")
    highs = _finished(_linear_of(form), run, options)

    ending = _ending(highs, problem.is_mixed_integer())
    found = {
        "solution": highs.getSolution(),
        "info": highs.getInfo(),
        "model_status": "kOptimal",  # An answer at a limit is to be unpacked like any other.
        "run_time": highs.getRunTime(),
    }
    problem.unpack_results(found, chain, inverse)
    return ending


def solve_linear(problem: Linear, run: Run, **options: object) -> tuple[Array, Ending]:
    """Return the best x, and how the search ended. The other arguments and the errors are those of `solve`."""
    highs = _finished(problem, run, options)
    ending = _ending(highs, is_mixed_integer=bool(problem.whole.any()))
    return np.array(highs.getSolution().col_value), ending


def solve_small(problem: Linear, run: Run, **options: object) -> tuple[Array, Ending]:
    """Do as `solve_linear` does, for a problem with dense rows that a little branching is likely to settle.

    HiGHS prepares for a hard search, which on a small problem takes many times as long as the search itself. So plain
    branch and bound is tried first. Its answer is exact, and `options` apply only if it finds none.
    """
    if problem.whole.any():
        x = _in_its_own_thread(lambda: _by_plain_branching(problem, run), run)
        if x is not None:
            return x, Ending(0.0, at_limit=False)
    return solve_linear(problem, run, **options)


class _Node(NamedTuple):
    """A range for each whole variable. No answer within it costs less than `bound`."""

    bound: float
    order: int
    """Among equal bounds, the newest node is taken first."""
    lower: Array
    upper: Array


def _by_plain_branching(problem: Linear, run: Run) -> Array | None:
    """Return the best x, or None if there is none or it is not soon proven. The most hopeful node is always next."""
    highs = _with_options({"output_flag": False, "presolve": "off", "primal_feasibility_tolerance": _ROUNDING})
    highs.passModel(_model_of(problem._replace(whole=np.zeros_like(problem.whole))))
    whole = np.flatnonzero(problem.whole).astype(np.int32)
    upper = np.where(_is_of_no_use(problem), problem.lower, problem.upper)

    waiting = [_Node(-np.inf, 0, problem.lower[whole], upper[whole])]
    best = None
    to_beat = np.inf
    for count in range(1, _MOST_PLAIN_NODES + 1):
        run.tell()
        if not waiting or waiting[0].bound >= to_beat:
            return best

        node = heapq.heappop(waiting)
        highs.changeColsBounds(len(whole), whole, node.lower, node.upper)
        highs.run()
        status = highs.getModelStatus().name
        if status not in ("kOptimal", "kInfeasible"):
            return None
        cost = highs.getObjectiveValue()
        if status == "kInfeasible" or cost >= to_beat:
            continue

        x = np.array(highs.getSolution().col_value)
        from_whole = np.abs(x - x.round())[whole]
        if from_whole.max() <= _ROUNDING:
            best = x
            to_beat = cost - _ROUNDING * abs(cost)
            continue

        is_split = np.arange(len(whole)) == from_whole.argmax()
        rounded_up = np.where(is_split, np.ceil(x[whole]), node.lower)
        rounded_down = np.where(is_split, np.floor(x[whole]), node.upper)
        heapq.heappush(waiting, _Node(cost, -2 * count, rounded_up, node.upper))
        heapq.heappush(waiting, _Node(cost, -2 * count - 1, node.lower, rounded_down))
    return None


def _is_of_no_use(problem: Linear) -> NDArray[np.bool_]:
    """Return whether raising each variable neither saves anything nor eases a limit. A tie must not raise it."""
    rows = problem.rows
    eases_a_limit = (rows < 0).any(axis=0) | rows[: problem.equalities].any(axis=0)
    return np.asarray((problem.cost >= 0) & ~eases_a_limit & np.isfinite(problem.lower))


def _finished(problem: Linear, run: Run, options: Mapping[str, object]) -> Any:
    """Return HiGHS after it has worked on the problem."""
    highs = _with_options({"output_flag": False, "mip_max_nodes": MOST_NODES, "time_limit": MOST_SECONDS, **options})
    highs.passModel(_model_of(problem))
    _run_until_done_or_stopped(highs, run)
    return highs


def _with_options(options: Mapping[str, object]) -> Any:
    import highspy

    highs: Any = highspy.Highs()
    for name, value in options.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise SolverError(f"HiGHS refused the option {name} = {value}")
    return highs


def _linear_of(form: Mapping[str, Any]) -> Linear:
    """Return the problem that is in cvxpy's standard form."""
    columns = np.arange(len(form["c"]))
    is_boolean = np.isin(columns, form["bool_vars_idx"])

    # Bounds that are None become NaN, which fmax and fmin pass over.
    lower = np.array(form["lower_bounds"], dtype=float)
    upper = np.array(form["upper_bounds"], dtype=float)
    return Linear(
        cost=form["c"],
        rows=form["A"],
        limits=form["b"],
        lower=np.fmax(np.where(is_boolean, 0, -np.inf), lower),
        upper=np.fmin(np.where(is_boolean, 1, np.inf), upper),
        whole=is_boolean | np.isin(columns, form["int_vars_idx"]),
        equalities=form["dims"].zero,
    )


def _model_of(problem: Linear) -> Any:
    import highspy
    from scipy import sparse

    matrix = sparse.csc_array(problem.rows)
    model: Any = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = problem.cost
    model.a_matrix_.start_ = matrix.indptr
    model.a_matrix_.index_ = matrix.indices
    model.a_matrix_.value_ = matrix.data

    is_equality = np.arange(len(problem.limits)) < problem.equalities
    model.row_lower_ = np.where(is_equality, problem.limits, -np.inf)
    model.row_upper_ = problem.limits
    model.col_lower_ = problem.lower
    model.col_upper_ = problem.upper

    if problem.whole.any():
        kinds = highspy.HighsVarType
        model.integrality_ = [kinds.kInteger if is_whole else kinds.kContinuous for is_whole in problem.whole]
    return model


def _run_until_done_or_stopped(highs: Any, run: Run) -> None:
    for moment in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        moment.subscribe(lambda event: event.interrupt(run.is_stopping))

    _in_its_own_thread(highs.run, run)
    run.tell()


def _in_its_own_thread(work: Callable[[], R], run: Run) -> R:
    import highspy

    def work_and_tidy() -> R:
        try:
            return work()
        finally:
            highspy.Highs.resetGlobalScheduler(False)  # Otherwise this thread can hang on Windows as it ends.

    return run.in_thread(work_and_tidy)


def _ending(highs: Any, is_mixed_integer: bool) -> Ending:
    """Return how the search ended. Raises unless it has an answer that can be used."""
    import highspy

    status = highs.getModelStatus().name
    info = highs.getInfo()
    at_limit = status.endswith("Limit")
    has_an_answer = is_mixed_integer and info.primal_solution_status == highspy.kSolutionStatusFeasible

    if status == "kInfeasible":
        raise InfeasibleError("no answer meets all the rules.")
    if at_limit and not has_an_answer:
        raise LimitError("HiGHS reached its limit before it found any answer. Try fewer regions or rules")
    if not at_limit and status != "kOptimal":
        raise SolverError(f"HiGHS ended with the status {status}")

    if not is_mixed_integer:
        return Ending(0.0, at_limit)
    gap = np.inf if np.isnan(info.mip_gap) else float(info.mip_gap)
    return Ending(gap, at_limit)
