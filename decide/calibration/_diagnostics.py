"""What is wrong or unknown about a fit, in a planner's words."""

from collections.abc import Iterator, Sequence

import numpy as np

from decide.calibration._likelihood import Likelihood
from decide.calibration._search import Found
from decide.calibration._target import Target
from decide.contract import Problem
from decide.core import Array, Notice, Observation, say, year_of

_LOOSEST = 0.5  # A standard error in logs: the data alone leave a factor of about 2.7 open each way.
_VAGUE = 1e-2  # The precision in logs given to every parameter, so that the information can be inverted.


def _information(problem: Problem, target: Target, point: Array, seen: Sequence[Observation], noise: float) -> Array:
    """Fisher's information about the logs of the parameters, from these observations alone and with no prior."""
    space = target.space
    steps = np.where(point > 0.5, -1e-5, 1e-5)
    sets = target.sets(point + np.vstack([0 * point, np.diag(steps)]))
    predicted = target.fitting.predictor(problem.settings, seen)(sets)
    # A figure that is not in the data is supposed to come out as the model expects.
    supposed = [o if o in target.used else o._replace(value=x) for o, x in zip(seen, predicted[0], strict=True)]
    residuals = Likelihood(supposed, noise).residuals(predicted)
    sizes = np.maximum(np.abs(space.values(point)), 1e-3 * space.width)
    log_widths = np.abs(np.where(space.logged, space.width, space.width / sizes))
    slopes = np.nan_to_num((residuals[1:] - residuals[0]) / (steps * log_widths)[:, None])
    return np.asarray(slopes @ slopes.T)


def _errors(information: Array) -> Array:
    return np.asarray(np.abs(np.diag(np.linalg.inv(information + _VAGUE * np.eye(len(information))))) ** 0.5)


def undetermined(problem: Problem, target: Target, point: Array, noise: float) -> tuple[list[str], list[str]]:
    """The parameters that the data leave open, and up to two further measures that would do most to settle them."""
    information = _information(problem, target, point, target.used, noise)
    loose = _errors(information) > _LOOSEST
    if not loose.any():
        return [], []
    fitting, last = target.fitting, max(each.end.year for each in target.used)
    years = [last] if fitting.steady else range(min(each.start.year for each in target.used), last + 1)
    held = {each.measure for each in target.used}
    same = {measure for group in fitting.rivals(held) if held & set(group) for measure in group}
    extra = {
        measure: _information(problem, target, point, [year_of(y, measure, 1.0) for y in years], noise)
        for measure in fitting.measures
        if measure not in held | same and not measure.endswith("_share")
    }
    wanted: list[str] = []

    def volume(matrix: Array) -> float:
        """How many directions are left open, counted smoothly."""
        return float((1 / (1 + _LOOSEST**2 * np.maximum(np.linalg.eigvalsh(matrix), 0))).sum())

    while extra and len(wanted) < 2:
        best = min(extra, key=lambda measure: round(volume(information + extra[measure]), 1))
        if volume(information) - volume(information + extra[best]) < 0.5:
            break
        wanted.append(best)
        information = information + extra.pop(best)
    return [name for name, is_loose in zip(target.space.names, loose, strict=True) if is_loose], wanted


def _named(problem: Problem, names: Sequence[str]) -> str:
    if len(names) > 4:
        return f"{len(names)} inputs ({', '.join(names)})"
    return say.listing(f"the {say.lower_first(problem.specs[name].label)} ({name})" for name in names)


def diagnose(problem: Problem, target: Target, found: Found, loose: list[str], wanted: list[str]) -> Iterator[Notice]:
    labels = problem.measures()
    if on_bound := [name for name, x in zip(target.space.names, found.point, strict=True) if min(x, 1 - x) < 1e-3]:
        yield Notice(
            "at-bound",
            f"The fit pushed {_named(problem, on_bound)} to the limit allowed, so the limit set the value, not the "
            "data. Check the data and the other inputs, or widen the bounds.",
        )
    if loose:
        extra = say.listing(f"{say.lower_first(labels[measure])} ({measure})" for measure in wanted)
        yield Notice(
            "not-identified",
            f"These data do not determine {_named(problem, loose)}: very different values fit about as well, so "
            "they rest on assumed ranges and bounds. "
            + (f"Counts of {extra} would help most." if wanted else "Only more or larger counts would settle them."),
        )
    if target.fits_poorly(found.point):
        predicted = target.predict(target.sets(found.point[None]))
        worst = int(np.abs(target.likelihood.residuals(predicted)).argmax())
        seen = target.used[worst]
        what = say.lower_first(labels[seen.measure])
        figures = (seen.low or 0, seen.high or 0) if seen.value is None else (seen.value,)
        yield Notice(
            "poor-fit",
            f"The model misses these data by more than chance explains. The worst is {what} in {seen.period}: "
            f"{say.count(predicted[0, worst])} against {' to '.join(map(say.count, figures))}.",
        )
    if not found.converged:
        yield Notice("not-converged", "The fit was still improving when it stopped. Fit fewer parameters.")
    if 4 * (failed := found.counts["failed_trials"]) > (trials := found.counts["trials"]):
        yield Notice("failed-trials", f"The model failed at {failed} of {trials} trial values. Narrow the bounds.")
