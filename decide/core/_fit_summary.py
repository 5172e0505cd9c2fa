"""A recorded fit in a planner's words: its values, data against model, and whether it still holds."""

import math
from typing import TYPE_CHECKING

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, LineChart, Series
from decide.core._decision import Findings, Notice
from decide.core._fitting import Comparison, FitRecord
from decide.core._tables import Column, Table

if TYPE_CHECKING:
    from decide.core._problem import Problem

_STALE_BEYOND = 0.01


def summarise(problem: "Problem", record: FitRecord) -> Findings:
    labels = problem._fitting.measures
    used = [each.observation for each in record.comparisons if each.used]
    first, last = min(each.start.year for each in used), max(each.end.year for each in used)
    fitted = [(name, problem._specs[name].label, problem.parameters[name]) for name in record.fitted]
    measures = list(dict.fromkeys(each.observation.measure for each in record.comparisons))
    return Findings(
        question="How well the model fits",
        recommendation=(
            f"The model was fitted to {say.plural(len(used), 'figure')} for {problem.place} "
            f"({first if first == last else f'{first} to {last}'}) by adjusting "
            + (
                say.listing(f"the {say.lower_first(label)}" for _, label, _ in fitted)
                if len(fitted) <= 3
                else f"{len(fitted)} inputs"
            )
            + "."
        ),
        results={**{name: parameter.value for name, _, parameter in fitted}, "objective": record.objective},
        tables=(
            Table.of(
                "fitted",
                "Fitted values",
                (
                    Column("parameter", "Name", "text"),
                    Column("label", "Meaning", "text"),
                    Column("value", "Value"),
                    Column("unit", "Unit", "text"),
                ),
                ((name, label, parameter.value, parameter.unit) for name, label, parameter in fitted),
            ),
            _comparison_table(record),
        ),
        charts=tuple(
            _chart(labels[measure], [c for c in record.comparisons if c.observation.measure == measure])
            for measure in measures
        ),
        warnings=record.warnings + _staleness(problem, record),
    )


def _comparison_table(record: FitRecord) -> Table:
    columns = (
        Column("measure", "Measure", "text"),
        Column("period", "Period", "text"),
        Column("status", "Status", "text"),
        Column("observed", "Data", "count"),
        Column("model", "Model", "count"),
        Column("used", "Fitted to", "text"),
    )
    rows = ((o.measure, o.period, o.status, o.value, model, used) for o, model, used in record.comparisons)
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
        if any(each.value is not None for each in seen):
            heights = [math.nan if each.value is None else each.value for each in seen]
            series.append(Series(name, [each.opens for each in seen], heights, "points"))
    return LineChart(
        f"{label}: data against the model",
        f"{label}, observed and modelled, from {drawn[0].observation.period} to "
        f"{drawn[-1].observation.period}. The table of data against the model has the figures.",
        Axis("Year", "plain"),
        Axis(label, "count"),
        tuple(series),
    )


def _staleness(problem: "Problem", record: FitRecord) -> tuple[Notice, ...]:
    used = [each for each in record.comparisons if each.used]
    now = problem._fitting.predict(problem._values, problem.settings, [each.observation for each in used])
    if np.allclose(now, [each.model for each in used], rtol=_STALE_BEYOND):
        return ()
    message = (
        "Values have changed since this problem was calibrated, so the model no longer gives the fitted "
        "figures. Calibrate it again."
    )
    return (Notice("stale-calibration", message),)
