"""Several decisions against the first of them: what differs in their inputs, their money and their outcomes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from decide.contract import Chart, Column, Decision, Table, allocation_rows, columns_of, is_noise
from decide.core import Array, Notice, say
from decide.decisions._comparison_charts import comparison_charts
from decide.decisions._differing_inputs import differing_inputs
from decide.uncertainty import chance_to_beat

_SCENARIO = Column("scenario", "Scenario", "text")
_SAME_COST_WITHIN = 0.01
"""A difference in cost up to this share is called "about the same"."""


class SideBySide(NamedTuple):
    """Scenarios compared. Each table has a row for each scenario and item."""

    decisions: Mapping[str, Decision]
    """Each scenario's decision by its name. The others are measured against the first."""
    summary: str
    scenarios: Table
    inputs: Table
    spending: Table
    outcomes: Table
    figures: Mapping[str, Column]
    """The label and style of each outcome, by its name."""
    warnings: tuple[Notice, ...]

    @property
    def first(self) -> Decision:
        return next(iter(self.decisions.values()))

    @property
    def tables(self) -> tuple[Table, ...]:
        return (self.scenarios, self.inputs, self.spending, self.outcomes)

    @property
    def charts(self) -> tuple[Chart, ...]:
        return tuple(comparison_charts(self.outcomes, self.figures, self.spending, self.first.problem.currency))

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "scenarios": list(self.decisions),
            "summary": self.summary,
            "tables": {table.name: table.records() for table in self.tables},
            "warnings": [notice._asdict() for notice in self.warnings],
        }


class _Funding(NamedTuple):
    """A funded program's label, and its money over all the years."""

    label: str
    total: int


class _Scenario(NamedTuple):
    name: str
    decision: Decision
    funding: Mapping[str, _Funding]

    @property
    def cost(self) -> int:
        return sum(program.total for program in self.funding.values())


class _Estimate(NamedTuple):
    """A mean, and the ends of its likely range if it has one."""

    mean: float
    low: float | None = None
    high: float | None = None

    @property
    def has_both_signs(self) -> bool:
        return self.low is not None and self.high is not None and self.low < 0 < self.high


class _Outcome(NamedTuple):
    """One outcome of one scenario. It has a `difference` if the first scenario is another one with that outcome."""

    scenario: _Scenario
    figure: Column
    value: _Estimate
    difference: _Estimate | None = None
    chance_better: float | None = None


def side_by_side(decisions: Mapping[str, Decision]) -> SideBySide:
    """Compare decisions, given by the names of their scenarios, with the first of them."""
    scenarios = [_Scenario(name, decision, _funding(decision)) for name, decision in decisions.items()]
    first = scenarios[0]
    outcomes: list[_Outcome] = []
    for scenario in scenarios:
        outcomes += _outcomes(scenario, first)

    return SideBySide(
        decisions=decisions,
        summary=_summary(outcomes, first),
        scenarios=_scenarios_table(scenarios),
        inputs=differing_inputs(decisions),
        spending=_spending_table(scenarios),
        outcomes=_outcomes_table(outcomes),
        figures={outcome.figure.name: outcome.figure for outcome in outcomes},
        warnings=tuple(_warnings(scenarios)),
    )


def _funding(decision: Decision) -> dict[str, _Funding]:
    problem = decision.problem
    labels = {program.name: program.label for program in problem.programs()}
    totals: dict[str, float] = defaultdict(float)
    for row in allocation_rows(decision.findings):
        name = str(row["programme"])
        if row.get("total"):
            totals[name] += float(row["total"] or 0)
        else:
            totals[name] += float(row["spend"] or 0) * problem.years_counted()
        if "label" in row:
            labels[name] = str(row["label"])

    funded = [name for name, total in totals.items() if total >= 0.5]
    return {name: _Funding(labels.get(name, "Not scored"), round(totals[name])) for name in funded}


def _outcomes(scenario: _Scenario, first: _Scenario) -> Iterator[_Outcome]:
    draws_of_first = {figure.name: draws for figure, draws in first.decision.findings.by_draw.items()}
    for figure, draws in scenario.decision.findings.by_draw.items():
        value = _estimate(draws)
        base = draws_of_first.get(figure.name)
        if scenario is first or base is None:
            yield _Outcome(scenario, figure, value)
        elif _share_their_draws(first.decision, scenario.decision):
            yield _Outcome(scenario, figure, value, _estimate(draws - base), _chance_better(draws, base))
        else:
            yield _Outcome(scenario, figure, value, _Estimate(float(draws.mean() - base.mean())))


def _estimate(draws: Array) -> _Estimate:
    """Return the mean and a range that holds nine in ten of the draws. The range is stretched to hold the mean."""
    mean = float(draws.mean())
    low, high = np.quantile(draws, [0.05, 0.95])
    return _Estimate(mean, low=min(low, mean), high=max(high, mean))


def _chance_better(draws: Array, base: Array) -> float | None:
    if len(draws) == 1 or np.allclose(draws, base, rtol=1e-6):
        return None
    return chance_to_beat(draws, base)


def _share_their_draws(first: Decision, other: Decision) -> bool:
    """Each input has its own stream of draws, so problems of one kind and seed share those of their common inputs."""
    if first.problem.kind != other.problem.kind or first.provenance["seed"] != other.provenance["seed"]:
        return False
    every_outcome = [*first.findings.by_draw.values(), *other.findings.by_draw.values()]
    return len({len(draws) for draws in every_outcome}) <= 1


def _scenarios_table(scenarios: Sequence[_Scenario]) -> Table:
    rows = []
    for scenario in scenarios:
        problem = scenario.decision.problem
        advice = scenario.decision.findings.recommendation
        rows.append((scenario.name, problem.place, problem.kind, advice, problem.years_counted(), scenario.cost))

    columns = (
        _SCENARIO,
        *columns_of("text", place="Place", kind="Kind", recommendation="Recommendation"),
        Column("years", "Years", "plain"),
        Column("spend", "Cost in all", "money"),
    )
    return Table.of("scenarios", "The scenarios", columns, rows)


def _spending_table(scenarios: Sequence[_Scenario]) -> Table:
    labels: dict[str, str] = {}
    for scenario in scenarios:
        labels |= {program: funding.label for program, funding in scenario.funding.items()}

    rows = []
    for program, label in labels.items():
        for scenario in scenarios:
            funding = scenario.funding.get(program)
            rows.append((scenario.name, program, label, funding.total if funding else 0))

    columns = (_SCENARIO, *columns_of("text", programme="Name", label="Program"), Column("spend", "In all", "money"))
    return Table.of("spending", "The money by program, over all the years", columns, rows)


def _outcomes_table(outcomes: Sequence[_Outcome]) -> Table:
    rows = []
    for outcome in outcomes:
        names = (outcome.scenario.name, outcome.figure.name, outcome.figure.label)
        difference = outcome.difference or (None, None, None)
        rows.append((*names, *outcome.value, *difference, outcome.chance_better))

    columns = (
        _SCENARIO,
        *columns_of("text", outcome="Name", label="Outcome"),
        *columns_of("count", value="On average", low="Low", high="High"),
        *columns_of("count", difference="Against the first", difference_low="Low", difference_high="High"),
        Column("chance_better", "Chance that it does better", "chance"),
    )
    note = (
        "A likely range holds nine in ten of the draws. Each difference is taken with the same inputs in both "
        "scenarios, so it is surer than either figure alone. Figures are rounded."
    )
    return Table.of("outcomes", "The outcomes, on the same draws", columns, rows, note)


def _summary(outcomes: Sequence[_Outcome], first: _Scenario) -> str:
    """Return a sentence for each later scenario, on the first outcome that it shares and on its difference in cost."""
    sentences: dict[str, str] = {}
    for outcome in outcomes:
        name = outcome.scenario.name
        if name in sentences or outcome.difference is None or not np.isfinite(outcome.difference.mean):
            continue
        gain = _gain_in_words(outcome, outcome.difference, first)
        cost = _cost_in_words(outcome.scenario, first)
        sentences[name] = f'"{name}" gives {gain} "{first.name}", {cost}.'
        if outcome.difference.has_both_signs and not is_noise(outcome.difference.mean, outcome.value.mean):
            sentences[name] += f" {_either_way(outcome.figure, outcome.difference, first)}"
    return " ".join(sentences.values()) or "These scenarios have no outcome in common."


def _gain_in_words(outcome: _Outcome, difference: _Estimate, first: _Scenario) -> str:
    what = say.lower_first(outcome.figure.label)
    if is_noise(difference.mean, outcome.value.mean):
        return f"about the same {what} as"
    return f"about {_more_or_less(difference.mean, outcome.figure, first)} {what} than"


def _either_way(figure: Column, difference: _Estimate, first: _Scenario) -> str:
    worst = _more_or_less(difference.low or 0, figure, first)
    best = _more_or_less(difference.high or 0, figure, first)
    return f"That is not sure: the difference is likely from {worst} to {best}."


def _more_or_less(gain: float, figure: Column, first: _Scenario) -> str:
    if figure.style == "count":
        size = say.about(abs(gain))
        direction = "more" if gain > 0 else "fewer"
    else:
        size = first.decision.problem.money(abs(gain))
        direction = "more" if gain > 0 else "less"
    return f"{size} {direction}"


def _cost_in_words(scenario: _Scenario, first: _Scenario) -> str:
    extra = scenario.cost - first.cost
    if abs(extra) <= _SAME_COST_WITHIN * first.cost:
        return "for about the same money"
    direction = "more" if extra > 0 else "less"
    return f"for {first.decision.problem.sum_of_money(abs(extra))} {direction}"


def _warnings(scenarios: Sequence[_Scenario]) -> Iterator[Notice]:
    first, *others = scenarios
    for other in others:
        yield from _ways_unlike(other, first)

    for scenario in scenarios:
        name = scenario.name
        decision = scenario.decision
        if not decision.findings.is_advice:
            yield Notice("no-advice", f'"{name}" only illustrates the model. {decision.findings.recommendation}')
        if decision.problem.sources and not decision.problem.record:
            message = f'"{name}" names data but has not been fitted to them, so they play no part. Calibrate it first.'
            yield Notice("not-calibrated", message)


def _ways_unlike(other: _Scenario, first: _Scenario) -> Iterator[Notice]:
    """Yield a warning for each thing that makes it unfair to compare a scenario with the first."""
    problem = other.decision.problem
    base = first.decision.problem

    if not _share_their_draws(first.decision, other.decision):
        message = (
            f'"{other.name}" has another model, seed or number of draws than "{first.name}", so their difference has '
            "no range."
        )
        yield Notice("unlike-scenarios", message)
    if problem.years_counted() != base.years_counted():
        years = say.plural(problem.years_counted(), "year")
        base_years = say.plural(base.years_counted(), "year")
        yield Notice("unlike-scenarios", f'"{other.name}" counts {years} and "{first.name}" {base_years}.')
    if problem.kind == base.kind and _beliefs(other.decision) != _beliefs(first.decision):
        message = (
            f'"{other.name}" rests on other deaths or other inputs than "{first.name}", so their difference does not '
            "show which plan is better."
        )
        yield Notice("unlike-inputs", message)
    if problem.place != base.place:
        yield Notice("unlike-scenarios", f'"{other.name}" is for {problem.place}, and "{first.name}" for {base.place}.')


def _beliefs(decision: Decision) -> list[float | None]:
    """Return what a scenario takes to be true, leaving out the programs that a planner has added."""
    problem = decision.problem
    return [problem.values.get(spec.name) for spec in problem.parameter_specs]
