"""One calibration, from a problem and its data to a calibrated problem."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from decide.baseline import forecast_results
from decide.calibration._diagnostics import conversion_notices, diagnose
from decide.calibration._draws import joint_draws, nuisance_ranges
from decide.calibration._information import undetermined
from decide.calibration._nonfatal import like_years, nonfatal_notices
from decide.calibration._places import with_omitted_counties
from decide.calibration._population import is_missing, request_for, too_large, with_a_scale, with_population
from decide.calibration._search import search
from decide.calibration._selection import Selection, select, usable_figures
from decide.calibration._space import Space, fitted_names
from decide.calibration._target import Target
from decide.calibration._trend import fit_to_the_trend, name_for_the_trend
from decide.calibration._undo import FITTED_TO, NOT_GIVEN, unfitted
from decide.contract import NATIONAL_TREND, Comparison, FitRecord, Fitting, Problem, ends_of
from decide.core import Array, InputError, Run, batch, located, say
from decide.data import (
    Dataset,
    Place,
    fuller_name,
    hash_as_read,
    lacks_a_scale,
    read_files,
    refuse_other_place,
    refuse_without_a_scale,
    state_named,
    state_of,
)
from decide.files import storable, with_place_defaults_shown
from decide.version import VERSION

# Warnings about how a file was read that say nothing about a fit to it.
_ONLY_ABOUT_READING = ("rolling-totals", "overlapping-drugs", "absent-rows", "each-row")


class _Observed(NamedTuple):
    """A problem under the name that its data give it, those data, their place, the figures chosen, and how to fit."""

    problem: Problem
    data: Dataset
    place: str
    selection: Selection
    fitting: Fitting


def calibrated(problem: Problem, run: Run, journal: Path | None = None) -> Problem:
    """The problem fitted to the data that its [calibration] table names.

    Args:
        problem: The problem. An earlier fit of it is undone first.
        run: The seed, the workers and where to report progress.
        journal: A file in which the search keeps its steps, so that it can resume if it is interrupted.

    Returns:
        A problem with the fitted values and their ranges as its parameters, and with a `record` of the fit.

    Raises:
        InputError: If the kind needs no calibrating, the data or the options cannot be used, or the
            population is needed and is not known.
        SolverError: If the model fails wherever it is tried.
    """
    with problem.given.locating():
        problem, data, place, selection, fitting = _observed(problem, run)
        refuse_without_a_scale(data)
        if is_missing(unfitted(problem), selection):
            raise request_for(problem)
        basis = basis_of(problem, [hash_as_read(source, run) for source in problem.sources])

        about_data = [warning for warning in data.warnings if warning.code not in _ONLY_ABOUT_READING]
        selection = selection._replace(notices=[*problem.given.stand_ins(), *about_data, *selection.notices])
        fitted = fit(problem, selection, run, journal=journal, files=data.hashes, fitting=fitting)

    assert fitted.record is not None
    record = replace(fitted.record, place=place, state=_state_of(data), basis=basis)
    placed = _with_place_defaults_recorded(fitted.restated(record=record))
    return with_place_defaults_shown(placed)


def lacks_population(problem: Problem, run: Run) -> bool:
    """Whether `calibrated` would stop to ask for the place's population."""
    with problem.given.locating():
        observed = _observed(problem, run)
    return lacks_a_scale(observed.data) or is_missing(unfitted(observed.problem), observed.selection)


def _observed(problem: Problem, run: Run) -> _Observed:
    """Read the problem's data, and choose the figures to fit to."""
    original = unfitted(problem)
    fitting = _fitting_of(original)
    wanted = problem.place_wanted
    as_read = read_files(problem.sources, run, wanted, as_one_place=True)
    data = with_omitted_counties(as_read, wanted)
    data = with_a_scale(original, data, wanted, run)
    through = problem.calibration["through"]

    with located(say.listing(str(source.path) for source in problem.sources)):
        place = _place_of(data, wanted)
        fitting = fitting.suited_to(original, usable_figures(data, through))
        trend_for = problem.place if original.follows_the_nation and fitting.follows_the_nation else None
        selection = select(fitting, data, through, trend_for)
    selection = with_population(original, selection, data, wanted, run)
    selection = selection._replace(notices=[*selection.notices, *too_large(original, selection)])

    if place and not problem.calibration["place"]:
        place = fuller_name(problem.place, place)  # The data's spelling may be better, since a code reads badly.
        problem = problem.restated(place=place)
    refuse_other_place(problem.place, place)
    return _Observed(problem, data, place, selection, fitting)


def _state_of(data: Dataset) -> str:
    """The name of the one state in which the data's counties lie, or "" if there is none."""
    places = {Place(figure.place, figure.place_code) for figure in data.observations}
    states = {state_of(place) for place in places}
    state = states.pop() if len(states) == 1 else None
    return state.name if state else ""


def _with_place_defaults_recorded(fitted: Problem) -> Problem:
    """The data may be the first to show the place's state. Its defaults are then in force, and change no fit."""
    assert fitted.record is not None
    after = dict(fitted.record.after)
    for name, spec in fitted.place_defaults.items():
        if name not in fitted.given.parameters:
            after[name] = spec.default
    return fitted.restated(record=replace(fitted.record, after=after))


def _fitting_of(problem: Problem) -> Fitting:
    """What the kind offers to calibration. Raises InputError if it offers nothing, or if no data are named."""
    if problem.fitting is None:
        message = "this kind reads its own data when it is solved, so it needs no calibrating. Solve it."
        raise InputError(message, where="kind")
    if not problem.sources:
        message = 'no data are named. Give a file of them, as in data = "FILE".'
        raise InputError(message, where="calibration.data", options={"data": "FILE"})
    return problem.fitting


def _place_of(data: Dataset, wanted: str | None) -> str:
    """The name of the place that the data describe. Raises InputError if they cover several and none was chosen."""
    places = sorted({figure.place for figure in data.observations})
    if len(places) <= 1:
        return places[0] if places else ""
    if not wanted:
        message = f"the data cover {len(places):,} places, such as {places[0]}. Say which one to fit to."
        raise InputError(message, options={"place": "NAME"})
    state = state_named(wanted)
    return state.name if state else places[0]


def basis_of(problem: Problem, hashes: Iterable[str]) -> str:
    """A short hash of what a fit rests on. Calibrated problems store it, so its recipe must not change.

    Args:
        problem: The hash changes with any of its options for reading or fitting the data.
        hashes: The hash of each of its data files, in their order.
    """
    reading_options = [source.options for source in problem.sources]
    files = list(zip(hashes, reading_options, strict=True))
    text = json.dumps({**problem.calibration, "data": files}, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def fit(
    problem: Problem,
    selection: Selection,
    run: Run,
    journal: Path | None,
    files: Mapping[str, str],
    fitting: Fitting | None = None,
) -> Problem:
    """The problem fitted to observations that are already chosen, in its usual way unless `fitting` gives another.

    `files` has each data file's hash, by its name.
    """
    fitting = fitting or problem.fitting
    assert fitting is not None
    options = problem.calibration
    used = selection.used

    original = unfitted(problem)
    taken = fitting.taken_from_data(original, used)
    taken |= _later_plan_year(original, taken, selection)
    taken |= like_years(original, used, selection.estimate)
    start = original.replace(**taken)

    names = fitted_names(start, fitting.fitted_by_default(start, used))
    by_trend = name_for_the_trend(start, fitting, selection)
    searched = [name for name in names if name != by_trend] or names
    space = Space(start, searched, options["bounds"] or {}, fitting.told_apart(start, used))
    target = Target(start, fitting, space, selection)
    found = search(target, run, journal, _fingerprint(start, target, run.seed))

    sampled = target.for_draws(found.point)
    unfitted_ranges = nuisance_ranges(start, sampled, found.point)
    draws = joint_draws(sampled, found.point, unfitted_ranges, options["draws"], run)

    best = target.sets(found.point[None])
    trend = fit_to_the_trend(start, by_trend, selection, best, draws, run) if by_trend else None
    if trend:
        names = tuple(dict.fromkeys([*names, trend.name]))
        best[trend.name] = np.array([trend.value])
        draws[trend.name] = trend.draws
    changed = [*names, *fitting.implied(best, names)]
    source = f"{FITTED_TO} {say.listing(files)}"
    fitted = start.replace(**{name: _as_parameter(best[name][0], draws[name], source) for name in changed})

    left_open = undetermined(start, target, found.point)
    open_names = list(left_open.parameters)
    if trend and not trend.is_determined and trend.name not in open_names:
        open_names.append(trend.name)
    warnings = (
        *selection.notices,
        *conversion_notices(fitted, fitting, used),
        *nonfatal_notices(fitted, used, selection.estimate),
        *fitting.cautions(used),
        *diagnose(start, target, found, left_open),
        *(trend.notices if trend else ()),
        *fitted.cautions(),
    )
    level = selection.estimate.level if selection.estimate else None
    record = FitRecord(
        fitted=names,
        objective=found.objective,
        comparisons=_comparisons(fitted, fitting, selection),
        files=dict(files),
        warnings=warnings,
        undetermined=tuple(open_names),
        search=found.effort._asdict(),
        forecast=forecast_results(level) if level else {},
        level=level,
        before=_as_given(original, [*taken, *changed]),
        after=_figures_after(fitted, drawn=draws) | _switches_among(taken),
        draws={name: _stored_draws(values) for name, values in draws.items()},
    )
    # A figure that the fit replaced comes back when the fit is undone, so its place is remembered.
    return fitted.restated(record=record, stated_for=original.given.stated_for)


def _later_plan_year(problem: Problem, taken: Mapping[str, object], selection: Selection) -> dict[str, object]:
    """Deaths that were brought forward by the nation's change are for a plan that begins after that change."""
    level = selection.estimate.level if selection.estimate else None
    is_stated = problem.given.decision.get("plan_year") is not None
    if "plan_year" in taken and not is_stated and level and level.national_years:
        return {"plan_year": float(level.year)}
    return {}


def _fingerprint(problem: Problem, target: Target, seed: int) -> str:
    """A hash of all that a search depends on. Journals store it, so its recipe must not change."""
    space = target.space
    # The national trend reaches a search only through the figures that it is fitted to.
    settings = {name: value for name, value in problem.settings.items() if name != NATIONAL_TREND.name}
    inputs = (VERSION, seed, problem.values, settings, target.used, space.names, space.priors)
    described = (inputs, *space.low, *space.high, target.noise, target.objective_name)
    return hashlib.sha256(repr(described).encode()).hexdigest()


def _as_parameter(value: float, draws: Array, source: str) -> dict[str, object]:
    """A fitted value as an entry in a problem file, with the middle 95% of its draws as its range."""
    value = _to_digits(value, 10)
    low, high = np.quantile(draws, [0.025, 0.975])
    return {
        "value": value,
        "low": min(_to_digits(low, 4), value),
        "high": max(_to_digits(high, 4), value),
        "origin": "calibrated",
        "source": source,
    }


def _comparisons(fitted: Problem, fitting: Fitting, selection: Selection) -> tuple[Comparison, ...]:
    """Each figure that is shown, beside the model's value for it and any smoothed one."""
    predict = fitting.predictor(fitted.settings, selection.shown)
    predicted = predict(batch(fitted.values))[0]
    estimate = selection.estimate
    estimated = selection.estimated

    comparisons = []
    for figure, value in zip(selection.shown, predicted, strict=True):
        is_used = figure in selection.used
        smoothed = None
        if estimate and figure.measure == estimate.level.measure:
            smoothed = _to_digits(estimate.expected_in(figure), 9)
            if estimated:  # A model of one year is fitted to the estimate, which rests on every count up to its own.
                is_used = figure.end <= estimated.end
        comparisons.append(Comparison(figure, _to_digits(value, 9), is_used, smoothed))
    return tuple(comparisons)


def _as_given(problem: Problem, names: Sequence[str]) -> dict[str, object]:
    """What the planner gave for each of these parameters and settings, so that the fit can be undone."""
    given = {**problem.given.parameters, **problem.given.decision}
    return {name: storable(given.get(name, NOT_GIVEN)) for name in names}


def _figures_after(fitted: Problem, drawn: Iterable[str]) -> dict[str, float]:
    """The numbers as the fit leaves them, so that a later edit can be noticed. The budget plays no part in a fit."""
    figures = dict(fitted.values)
    for name, value in fitted.settings.items():
        if type(value) in (int, float) and name != "budget":
            figures[name] = value
    if NATIONAL_TREND.name in fitted.settings:
        figures[NATIONAL_TREND.name] = float(fitted.follows_the_nation)
    ranges = ends_of({name: fitted.parameters[name] for name in drawn})
    return {**figures, **ranges}


def _switches_among(taken: Mapping[str, object]) -> dict[str, float]:
    """The settings that the fit turned on or off, as numbers, so that they too can be undone."""
    return {name: float(value) for name, value in taken.items() if isinstance(value, bool)}


def _stored_draws(values: Array) -> tuple[float, ...]:
    return tuple(_to_digits(value, 6) for value in values)


def _to_digits(value: float, digits: int) -> float:
    """The value rounded to so many significant digits."""
    return float(f"{value:.{digits}g}")
