"""One calibration, from a problem and its data to a calibrated problem."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from decide.calibration._diagnostics import diagnose, undetermined, unsteady
from decide.calibration._draws import joint_draws, nuisance_ranges
from decide.calibration._forecast import forecast
from decide.calibration._search import search
from decide.calibration._selection import Selection, select
from decide.calibration._space import Space, fitted_names
from decide.calibration._target import Target
from decide.core import _wording as say
from decide.core._batches import batch
from decide.core._decision import Notice
from decide.core._errors import InputError, located
from decide.core._fitting import NOTHING_TO_FIT, Comparison, FitRecord, ends_of
from decide.core._problem import Problem
from decide.core._problem_writer import storable
from decide.core._run import Run
from decide.core._types import Array
from decide.core._version import VERSION
from decide.data._data import Data
from decide.data._files import read_files
from decide.data._places import state_named

# Warnings about how a file was read that say nothing about a fit to it.
_ONLY_ABOUT_READING = ("rolling-totals", "overlapping-drugs", "absent-rows")
_FITTED = "Fitted to"


def calibrate(problem: Problem, run: Run, journal: Path | None = None, data: Data | None = None) -> Problem:
    """The problem fitted to the data that its [calibration] table names, which may be passed already read."""
    options = problem._calibration
    if not problem._fitting.measures:
        raise InputError(NOTHING_TO_FIT, where="kind")
    if not problem._sources:
        raise InputError('no data are named. Use --data FILE, or write data = "FILE".', where="calibration.data")
    wanted = options["place"] or (problem.place if problem._statement.place else None)
    data = data or read_files(problem._sources, wanted)
    with located(say.listing(map(str, problem._data_files))):
        places = sorted({each.place for each in data._observations})
        if len(places) > 1 and not wanted:
            raise InputError(f"the data cover {len(places):,} places, such as {places[0]}. Choose one with --place.")
        selection = select(problem._fitting, data, options["through"])
    if not options["place"] and places[0]:  # The data's spelling, since a code or an abbreviation reads badly.
        state = state_named(wanted or "")
        problem = problem.replace(place=state.name if state and len(places) > 1 else places[0])
    source = f"{_FITTED} {say.listing(data._hashes)}"
    notices = [notice for notice in data.warnings if notice.code not in _ONLY_ABOUT_READING]
    fitted = fit(problem, selection._replace(notices=notices + selection.notices), run, journal, source, data._hashes)
    assert fitted._record is not None
    return fitted._restated(record=replace(fitted._record, forecast=forecast(selection, data._growth)))


def fit(
    problem: Problem,
    selection: Selection,
    run: Run,
    journal: Path | None = None,
    source: str = "",
    files: Mapping[str, str] | None = None,
) -> Problem:
    original, (shown, used, notices) = _as_before_any_fit(problem), selection
    options, fitting = original._calibration, original._fitting
    taken = fitting.taken_from_data(original, used)
    problem, noise = original.replace(**taken), options["extra_noise"]
    space = Space(problem, fitted_names(problem, options, used), options["bounds"] or {})
    target = Target(problem, space, used, options["objective"], noise)
    described = (VERSION, run.seed, problem._values, dict(problem.settings), used, space.names, space.priors)
    fingerprint = hashlib.sha256(repr((described, *space.low, *space.high, noise, options["objective"])).encode())
    found = search(target, run, journal, fingerprint.hexdigest())

    run.tell(f"Taking {options['draws']} joint draws of the parameters")
    sampled = target.for_draws(found.point, noise)
    draws = joint_draws(sampled, found.point, nuisance_ranges(problem, sampled, found.point), options["draws"], run)
    best = target.sets(found.point[None])
    changed = [*space.names, *fitting.implied(best, space.names)]
    fitted = problem.replace(**{name: _as_parameter(best[name][0], draws[name], source) for name in changed})

    loose, wanted = undetermined(problem, target, found.point, noise)
    model = fitting.predictor(fitted.settings, shown)(batch(fitted._values))[0]
    stated = {**original._statement.parameters, **original._statement.decision}
    numeric = {name: x for name, x in fitted.settings.items() if type(x) in (int, float) and name != "budget"}
    record = FitRecord(
        fitted=space.names,
        objective=found.objective,
        comparisons=tuple(Comparison(o, float(f"{x:.9g}"), o in used) for o, x in zip(shown, model, strict=True)),
        files=dict(files or {}),
        warnings=(
            *notices,
            *_conversion(fitted, selection),
            *(unsteady(selection) if fitting.steady else ()),
            *fitting.cautions(used),
            *diagnose(problem, target, found, loose, wanted),
            *fitted._cautions(),
        ),
        undetermined=tuple(loose),
        search=found.counts,
        before={name: storable(stated.get(name, "")) for name in (*taken, *changed)},
        after={**fitted._values, **numeric, **ends_of({name: fitted.parameters[name] for name in draws})},
        draws={name: tuple(float(f"{x:.6g}") for x in values) for name, values in draws.items()},
    )
    return fitted._restated(record=record)


def _as_before_any_fit(problem: Problem) -> Problem:
    """Undo an earlier fit, so that its results are not taken for priors. Later edits are kept."""
    if (record := problem._record) is None:
        return problem
    tables = {"parameters": dict(problem._statement.parameters), "decision": dict(problem._statement.decision)}
    now = {**problem._values, **problem.settings}
    for name, before in record.before.items():
        table = tables["parameters" if name in problem._specs else "decision"]
        held = problem.parameters.get(name)
        new_range = held is not None and not record.has_range(name, held)
        if name in now and now[name] == record.after.get(name) and not new_range:
            table.pop(name, None)
            table.update({} if before == "" else {name: before})
        elif held and held.origin == "calibrated":  # The planner typed over the fit's figures, so they are their own.
            ends = {"low": held.low, "high": held.high} if new_range else {}
            table[name] = {
                "value": held.value,
                **ends,
                **({} if held.source.startswith(_FITTED) else {"source": held.source}),
            }
    return problem._restated(record=None, **tables)


def _as_parameter(value: float, draws: Array, source: str) -> dict[str, object]:
    value = float(f"{value:.10g}")
    low, high = (float(f"{end:.4g}") for end in np.quantile(draws, [0.025, 0.975]))
    return {"value": value, "low": min(low, value), "high": max(high, value), "origin": "calibrated", "source": source}


def _conversion(problem: Problem, selection: Selection) -> list[Notice]:
    """Say so where all-drug deaths stood for opioid deaths, or the other way round."""
    converted = [each for each in selection.used if each.measure.endswith("_deaths")]
    share = problem.parameters["opioid_share"]
    if not converted or share.value == 1:
        return []
    predict = problem._fitting.predictor(problem.settings, converted)
    whole, part = predict(batch(problem._values, opioid_share=np.array([1, share.value])))
    if np.allclose(whole, part):
        return []
    span = (
        "" if share.low is None or share.high is None else f" ({say.percent(share.low)} to {say.percent(share.high)})"
    )
    if part.sum() > whole.sum():
        told = "The data count overdose deaths from all drugs. The results count only opioid deaths, taken as"
    else:
        told = "The model counts overdose deaths from all drugs. The data count only opioid deaths, taken as"
    return [Notice("opioid-share", f"{told} {say.percent(share.value)}{span} of them.")]
