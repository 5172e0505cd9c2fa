"""Maximum likelihood for counts: bounded least squares on Poisson deviance, in the logs of the parameters."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.special import kl_div

from decide.calibration._selection import select
from decide.core import _wording as say
from decide.core._decision import Notice
from decide.core._errors import InputError, SolverError, located, refuse_unknown
from decide.core._fitting import Comparison, FitRecord
from decide.core._observations import Observation
from decide.core._problem import Problem
from decide.core._types import Array
from decide.data._files import read_files


def fit(problem: Problem) -> Problem:
    """The problem with its parameters fitted to the data that its [calibration] table names."""
    options, files, fitting = problem._calibration, problem._data_files, problem._fitting
    if not files:
        raise InputError('no data are named. Use --data FILE, or write data = "FILE".', where="calibration.data")
    local = read_files(problem._sources, options["place"] or problem.place, in_years=True)._observations
    with located(say.listing(map(str, files))):
        comparable, used = select(fitting, local, options["through"])
    problem = problem._restated(record=None).replace(**fitting.settings_for(problem, used))
    names = options["fit"] or fitting.fitted_by_default(problem, used)
    searchable = {name: spec.search for name, spec in problem._specs.items() if spec.search}
    refuse_unknown(names, searchable, "parameter that can be fitted", "calibration.fit: ")
    low, high = np.log([searchable[name] for name in names]).T
    counts = np.array([each.value for each in used])

    def residuals(logs: Array) -> Array:
        values = {**problem._values, **dict(zip(names, np.exp(logs), strict=True))}
        expected = np.maximum(fitting.predict(values, problem.settings, used), 1e-12)
        return np.asarray(np.sign(expected - counts) * np.sqrt(2 * np.maximum(kl_div(counts, expected), 0)))

    start = np.clip(np.log([max(problem._values[name], 1e-300) for name in names]), low, high)
    result = least_squares(residuals, start, bounds=(low, high), diff_step=[1e-6] * len(names), max_nfev=2000)
    if not result.success:
        raise SolverError(f"the fit did not converge: {result.message}")
    source = f"Fitted to {say.listing(file.name for file in files)}"
    fitted = problem.replace(
        **{
            name: {"value": float(f"{value:.9g}"), "origin": "calibrated", "source": source}
            for name, value in zip(names, np.exp(result.x), strict=True)
        }
    )
    at_bound = [
        name for name, gap in zip(names, np.minimum(result.x - low, high - result.x), strict=True) if gap < 1e-3
    ]
    notices = _diagnose(names, at_bound, np.asarray(result.jac), 2 * result.cost, len(used)) + fitted._cautions()
    return fitted._restated(record=_record(fitted, names, 2 * result.cost, comparable, used, files, notices))


def _diagnose(
    names: Sequence[str], at_bound: list[str], jacobian: Array, deviance: float, points: int
) -> tuple[Notice, ...]:
    notices = []
    if at_bound:
        message = f"{say.listing(at_bound)} ended on a limit of the search. Check the data and the other inputs."
        notices.append(Notice("at-bound", message))
    if np.linalg.matrix_rank(jacobian, tol=0.3) < len(names):
        message = f"These data do not determine all of {say.listing(names)}. Fit fewer, or add other measures."
        notices.append(Notice("not-identified", message))
    if deviance > 10 * max(1, points - len(names)):
        notices.append(Notice("poor-fit", "The model misses these data by far more than chance would explain."))
    return tuple(notices)


def _record(
    problem: Problem,
    names: Sequence[str],
    objective: float,
    comparable: list[Observation],
    used: list[Observation],
    files: Sequence[Path],
    notices: tuple[Notice, ...],
) -> FitRecord:
    model = problem._fitting.predict(problem._values, problem.settings, comparable)
    return FitRecord(
        fitted=tuple(names),
        objective=float(objective),
        comparisons=tuple(
            Comparison(seen.anonymous(), float(value), seen in used)
            for seen, value in zip(comparable, model, strict=True)
        ),
        files={file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files},
        warnings=notices,
    )
