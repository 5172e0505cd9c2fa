"""A recorded fit in a planner's words: its values, data against model, and whether it still holds."""

from collections import defaultdict
from statistics import median

import numpy as np

from decide.contract import Axis, Comparison, Findings, FitRecord, LineChart, Problem, Series, Table, columns_of
from decide.core import Notice, Observation, batch, say

_STALE_BEYOND = 0.01


def summarize(problem: Problem, record: FitRecord) -> Findings:
    labels, specs = problem.measures(), problem.specs
    by_measure = defaultdict(list)
    for each in record.comparisons:
        by_measure[each.observation.measure].append(each)
    results: dict[str, float | None] = {}
    rows = []
    for name in record.fitted:
        low, high = np.quantile(record.draws[name], [0.05, 0.95]) if name in record.draws else (None, None)
        value, unit = problem.parameters[name].value, specs[name].unit
        results |= {name: value, f"{name}_low": low, f"{name}_high": high}
        rows.append((name, specs[name].label, value, low, high, unit, name not in record.undetermined))
    named = say.listing(f"the {say.lower_first(specs[name].label)}" for name in record.fitted)
    adjusted = named if len(record.fitted) <= 2 else f"{len(record.fitted)} inputs"
    scores, holdout = _holdout(record)
    verdict = ""
    if scores:
        own, naive = (say.percent(scores[name], 2) for name in ("forecast_error", "naive_error"))
        verdict = f"; on the data held back its typical error is {own}, against {naive} for repeating the last year"
    columns = columns_of("text", parameter="Name", label="Meaning")
    columns += columns_of("number", value="Value", low="Low", high="High")
    columns += columns_of("text", unit="Unit", determined="Set by the data")
    fitted = Table.of("fitted", "Fitted values", columns, rows, "Low and high bound a 90% interval.")
    return Findings(
        question="How well the model fits",
        recommendation=(
            f"The model was fitted to {say.plural(len(record.used), 'figure')} for {problem.place} "
            f"({record.years}) by adjusting {adjusted}{verdict}."
        ),
        results={**results, "objective": record.objective, **scores, **record.forecast, **record.search},
        tables=(fitted, _comparison_table(record), *holdout),
        method=_forecast_words(record),
        charts=tuple(_chart(labels[measure], group) for measure, group in by_measure.items() if len(group) > 1),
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

    end = max(each.end for each in record.used)
    latest = {season(seen): seen.value for seen, _, used in record.comparisons if used}
    rows = [
        (seen.measure, seen.period, seen.value, model, naive, abs(model / seen.value - 1), abs(naive / seen.value - 1))
        for seen, model, _ in record.comparisons
        if seen.start > end and seen.value and (naive := latest.get(season(seen))) is not None
    ]
    if not rows:
        return {}, []
    columns = columns_of("text", measure="Measure", period="Period")
    columns += columns_of("count", observed="Data", model="Model", naive="Same as last year")
    columns += columns_of("percent", model_error="Model's error", naive_error="Its error")
    scores = {"forecast_error": median(row[5] for row in rows), "naive_error": median(row[6] for row in rows)}
    return scores, [Table.of("holdout", "Forecasts of the data held back", columns, rows)]


def _comparison_table(record: FitRecord) -> Table:
    columns = columns_of("text", measure="Measure", period="Period", status="Status")
    columns += columns_of("count", observed="Data", low="Low", high="High", model="Model")
    columns += columns_of("text", used="Fitted to")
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
            y, low, high = np.array([(o.value, o.low, o.high) for o in seen], dtype=float).T.tolist()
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


def _staleness(problem: Problem, record: FitRecord) -> tuple[Notice, ...]:
    used = [each for each in record.comparisons if each.used]
    values = problem.values
    if edited := [name for name in record.draws if not record.drew(name, problem.parameters[name])]:
        message = (
            f"Since this problem was calibrated, {say.listing(edited)} or the range given has changed, so the fitted "
            "values and their ranges no longer hold. Calibrate it again."
        )
        return (Notice("stale-calibration", message),)
    stated = {**values, **problem.settings}
    if record.after and all(stated.get(name, x) == x for name, x in record.after.items()):
        return ()
    assert problem.fitting is not None
    now = problem.fitting.predictor(problem.settings, record.used)(batch(values))[0]
    if np.allclose(now, [each.model for each in used], rtol=_STALE_BEYOND):
        return ()
    message = "Values have changed since this problem was calibrated, so the model no longer gives the fitted figures."
    return (Notice("stale-calibration", f"{message} Calibrate it again."),)
