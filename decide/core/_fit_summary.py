"""A recorded fit in a planner's words: its values, data against model, and whether it still holds."""

import math
from statistics import median
from typing import TYPE_CHECKING

import numpy as np

from decide.core import _wording as say
from decide.core._batches import batch
from decide.core._charts import Axis, LineChart, Series
from decide.core._decision import Findings, Notice
from decide.core._fitting import Comparison, FitRecord
from decide.core._observations import Observation
from decide.core._tables import Column, Table

if TYPE_CHECKING:
    from decide.core._problem import Problem

_STALE_BEYOND = 0.01


def summarise(problem: "Problem", record: FitRecord) -> Findings:
    labels, specs = problem._fitting.measures, problem._specs
    used = [each.observation for each in record.comparisons if each.used]
    first, last = min(each.start.year for each in used), max(each.end.year for each in used)
    measures = list(dict.fromkeys(each.observation.measure for each in record.comparisons))
    results: dict[str, float | None] = {}
    rows = []
    for name in record.fitted:
        low, high = np.quantile(record.draws[name], [0.05, 0.95]) if name in record.draws else (None, None)
        value, unit = problem.parameters[name].value, specs[name].unit
        results |= {name: value, f"{name}_low": low, f"{name}_high": high}
        rows.append((name, specs[name].label, value, low, high, unit, name not in record.undetermined))
    adjusted = (
        say.listing(f"the {say.lower_first(specs[name].label)}" for name in record.fitted)
        if len(record.fitted) <= 2
        else f"{len(record.fitted)} inputs"
    )
    scores, holdout = _holdout(record)
    verdict = (
        f"; on the data held back its typical error is {say.percent(scores['forecast_error'], 2)}, against "
        f"{say.percent(scores['naive_error'], 2)} for repeating the last year"
        if scores
        else ""
    )
    columns = (
        Column("parameter", "Name", "text"),
        Column("label", "Meaning", "text"),
        Column("value", "Value"),
        Column("low", "Low"),
        Column("high", "High"),
        Column("unit", "Unit", "text"),
        Column("determined", "Set by the data", "text"),
    )
    return Findings(
        question="How well the model fits",
        recommendation=(
            f"The model was fitted to {say.plural(len(used), 'figure')} for {problem.place} "
            f"({first if first == last else f'{first} to {last}'}) by adjusting {adjusted}{verdict}."
        ),
        results={**results, "objective": record.objective, **scores, **record.forecast, **record.search},
        tables=(
            Table.of("fitted", "Fitted values", columns, rows, "Low and high bound a 90% interval."),
            _comparison_table(record),
            *holdout,
        ),
        method=_forecast_words(record),
        charts=tuple(
            _chart(labels[measure], [c for c in record.comparisons if c.observation.measure == measure])
            for measure in measures
            if sum(c.observation.measure == measure for c in record.comparisons) > 1
        ),
        warnings=record.warnings + _staleness(problem, record),
    )


def _forecast_words(record: FitRecord) -> tuple[str, ...]:
    if not (forecast := record.forecast):
        return ()
    middle, low, high = (say.about(forecast[f"forecast_deaths{end}"]) for end in ("", "_low", "_high"))
    return (
        f"With no new spending, expect about {middle} deaths in {forecast['forecast_year']:.0f}, counted as the data "
        f"count them. Nine times in ten, chance and year-to-year drift would leave the count between {low} and {high}. "
        "This forecast follows the counts and their trend. The plan starts from the fitted model, so its figure "
        "differs.",
    )


def _holdout(record: FitRecord) -> tuple[dict[str, float], list[Table]]:
    """The model's forecasts of later figures, beside "the same as the last year fitted to"."""

    def season(each: Observation) -> tuple[str, int, int]:
        return each.measure, each.start.month, round(12 * each.years)

    end = max(each.observation.end for each in record.comparisons if each.used)
    latest = {season(seen): seen.value for seen, _, used in record.comparisons if used}
    rows = [
        (seen.measure, seen.period, seen.value, model, naive, abs(model / seen.value - 1), abs(naive / seen.value - 1))
        for seen, model, _ in record.comparisons
        if seen.start > end and seen.value and (naive := latest.get(season(seen))) is not None
    ]
    if not rows:
        return {}, []
    columns = (
        Column("measure", "Measure", "text"),
        Column("period", "Period", "text"),
        Column("observed", "Data", "count"),
        Column("model", "Model", "count"),
        Column("naive", "Same as last year", "count"),
        Column("model_error", "Model's error", "percent"),
        Column("naive_error", "Its error", "percent"),
    )
    scores = {"forecast_error": median(row[5] for row in rows), "naive_error": median(row[6] for row in rows)}
    return scores, [Table.of("holdout", "Forecasts of the data held back", columns, rows)]


def _comparison_table(record: FitRecord) -> Table:
    columns = (
        Column("measure", "Measure", "text"),
        Column("period", "Period", "text"),
        Column("status", "Status", "text"),
        Column("observed", "Data", "count"),
        Column("low", "Low", "count"),
        Column("high", "High", "count"),
        Column("model", "Model", "count"),
        Column("used", "Fitted to", "text"),
    )
    # The model's value is left out beside a suppressed count, so that it is not read as that count.
    rows = (
        (o.measure, o.period, o.status, o.value, o.low, o.high, None if o.value is None else model, used)
        for o, model, used in record.comparisons
    )
    return Table.of("fit", "Data against the model", columns, rows)


def _chart(label: str, comparisons: list[Comparison]) -> LineChart:
    # Months and years cannot share an axis, so the commonest length of period is drawn.
    lengths = [round(each.observation.years, 1) for each in comparisons]
    usual = max(sorted(set(lengths)), key=lengths.count)
    drawn = [each for each, length in zip(comparisons, lengths, strict=True) if length == usual]
    when = [each.observation.opens for each in drawn]
    series = [Series("Model", when, [each.model for each in drawn])]
    for name, used in (("Data, fitted to", True), ("Data, not fitted to", False)):
        seen = [each.observation for each in drawn if each.used == used]
        if seen:
            y, low, high = (
                [math.nan if (x := getattr(o, key)) is None else x for o in seen] for key in ("value", "low", "high")
            )
            series.append(Series(name, [each.opens for each in seen], y, "points", low, high))
    return LineChart(
        f"{label}: data against the model"
        + " (a bar is a suppressed count)" * any(c.observation.value is None for c in drawn),
        f"{label}, observed and modelled, from {drawn[0].observation.period} to "
        f"{drawn[-1].observation.period}. The table of data against the model has the figures.",
        Axis("Year", "plain"),
        Axis(label, "percent" if drawn[0].observation.measure.endswith("_share") else "count"),
        tuple(series),
    )


def _staleness(problem: "Problem", record: FitRecord) -> tuple[Notice, ...]:
    used = [each for each in record.comparisons if each.used]
    values = problem._values
    if edited := [name for name in record.draws if not record.drew(name, problem.parameters[name])]:
        message = (
            f"Since this problem was calibrated, {say.listing(edited)} or the range given has changed, so the fitted "
            "values and their ranges no longer hold. Calibrate it again."
        )
        return (Notice("stale-calibration", message),)
    stated = {**values, **problem.settings}
    if record.after and all(stated.get(name, x) == x for name, x in record.after.items()):
        return ()
    now = problem._fitting.predictor(problem.settings, [each.observation for each in used])(batch(values))[0]
    if np.allclose(now, [each.model for each in used], rtol=_STALE_BEYOND):
        return ()
    message = (
        "Values have changed since this problem was calibrated, so the model no longer gives the fitted "
        "figures. Calibrate it again."
    )
    return (Notice("stale-calibration", message),)
