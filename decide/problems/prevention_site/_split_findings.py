"""The paper's own decision: the least chance of death on the line cost_ratio * x + y = 1."""

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, ContourChart, LineChart, Marker, Series
from decide.core._decision import Findings, Headline, Notice, Scope
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._tables import Column, Table
from decide.core._types import AnyValues, Array, Batch, Numeric, Values
from decide.problems._common import DELIVERY_LIMIT
from decide.problems.prevention_site import _model, _notes
from decide.solvers._search import zoom_minimum
from decide.uncertainty._appraisal import Rival, Stakes, appraised, interval
from decide.uncertainty._inputs import Inputs

_COLUMNS = (
    Column("x", "Site access, x"),
    Column("y", "Referral, y"),
    Column("p_fatal", "Chance of death", "percent"),
    Column("p_recovery", "Chance of entering recovery", "percent"),
)
_X_AXIS = Axis("Site access, x (chance of a visit each half hour)")


def _death(p: AnyValues, x: Numeric, y: Numeric, years: float) -> Array:
    return _model.distribution(p, x, y, years)[..., _model.DEAD]


def _rows(p: Values, x: Array, y: Array, years: float) -> Array:
    return np.stack(np.broadcast_arrays(x, y, _death(p, x, y, years), _model.first_recovery(p, x, y, years)), axis=-1)


def findings(problem: Problem, run: Run) -> Findings:
    p, ratio, years = problem._values, problem.settings["cost_ratio"], problem.settings["horizon_years"]
    ends = (p["nonfatal_per_use"] / ratio, min(p["use_probability"], 1 / ratio))

    def on_line(x: Numeric) -> Array:
        return np.asarray(np.maximum(1 - ratio * x, 0.0))

    (x,), p_fatal = zoom_minimum(lambda x: _death(p, x, on_line(x), years), [ends], points=201)
    y = float(on_line(x))
    along = np.linspace(*ends, 21)
    line = Table.of("line", "Along the budget line", _COLUMNS, _rows(p, along, on_line(along), years))
    # Nearly all the change comes at small x and y, so the plane is spaced by ratios.
    xs = np.geomspace(1e-3, 1, 31) * p["use_probability"]
    ys = np.geomspace(1e-5, 1, 31) * (1 - p["nonfatal_per_use"])
    plane = _rows(p, np.append(0, xs)[None, :], np.append(0, ys)[:, None], years)
    span = say.span_of_years(years)
    untreated = float(_death(p, 0, 0, years))
    # The chance of death soars at both ends of the line, so the chart's points crowd there.
    fine = ends[0] + (ends[1] - ends[0]) * np.sin(np.linspace(0, np.pi / 2, 161)) ** 2
    inputs = Inputs(problem, run)
    found = Findings(
        question="The published split between site access and referral",
        recommendation=(
            f"On the paper's budget line, put {say.percent(ratio * x, 2)} into site access and "
            f"{say.percent(y, 2)} into referral, which brings "
            f"the chance of death in {span} to {say.percent(p_fatal)}."
        ),
        results={
            "x": x,
            "y": y,
            **interval("p_fatal", _death(inputs.draws, x, y, years), p_fatal),
            "p_recovery": float(_model.first_recovery(p, x, y, years)),
            "p_fatal_without_sites": untreated,
            "baseline_deaths": p["people"] * untreated,
        },
        tables=(
            line,
            Table.of("plane", "Over the (x, y) plane", _COLUMNS, plane.reshape(-1, 4), detail=True),
        ),
        charts=(
            LineChart(
                "Chance of death along the budget line",
                f"The chance of death is high at both ends of the line, and lowest at x = {say.number(x)}.",
                _X_AXIS,
                Axis(f"Chance of death in {span}", "percent", log=p_fatal > 0),
                (Series("Budget line", fine.tolist(), _death(p, fine, on_line(fine), years).tolist()),),
                (Marker("Lowest", x, p_fatal),),
            ),
            *(
                ContourChart(
                    f"{_COLUMNS[index].label} in {span}",
                    f"{_COLUMNS[index].label} {direction} as site access and referral rise together.",
                    _X_AXIS._replace(log=True),
                    Axis("Referral, y (chance a visit)", log=True),
                    Axis(_COLUMNS[index].label, "percent"),
                    xs.tolist(),
                    ys.tolist(),
                    plane[1:, 1:, index].tolist(),
                )
                for index, direction in ((2, "falls"), (3, "rises"))
            ),
        ),
        warnings=(
            Notice(
                "not-advice",
                "This reproduces the paper's exercise and is not advice in money: its line allows far more "
                "referral than any site has achieved. Give a budget to get a plan.",
            ),
        ),
        headlines=(
            Headline(say.percent(ratio * x, 2), "to site access"),
            Headline(say.percent(y, 2), "to referral"),
            Headline(say.percent(p_fatal, 2), f"die in {span}, against {say.percent(untreated)} with no site"),
        ),
        would_change=(f"The cost of site access against referral, which is set at {ratio:g} to 1.",),
        method=(_notes.METHOD, "As in the paper, access is not capped by people's willingness to come."),
        scope=Scope("People who use opioids", "The chance of overdose death", span.capitalize()),
        not_modelled=_notes.NOT_MODELLED,
        limits=(*_notes.LIMITS, DELIVERY_LIMIT),
    )
    choices = np.append(x, along)[:, None]

    def saved(sets: Batch, at: Array = choices) -> Array:
        return sets["people"] * (_death(sets, 0, 0, years) - _death(sets, at, on_line(at), years))

    menu = saved(inputs.draws)
    stakes = Stakes(
        figure=Column("deaths_averted", "Deaths averted", "count"),
        payoff=menu[0],
        rivals=(Rival("present", "No site", 0 * menu[0]), Rival("even", "The middle of the line", menu[11])),
        menu=menu,
        result=lambda sets: saved(sets, choices[0]),
        advice=lambda sets: [
            f"about {ratio * choices[n, 0]:.0%} on access" for n in 1 + saved(sets)[1:].argmax(axis=0)
        ],
    )
    return appraised(found, inputs, stakes)
