"""An appraisal, added to a kind's findings as results, tables, a chart and sentences."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from decide.contract import OWN_PLAN, RECOMMENDED, Column, Findings, Table
from decide.uncertainty._advice import Advice, Emphasis
from decide.uncertainty._appraisal import Appraisal, chance_to_beat
from decide.uncertainty._sentences import Sentences
from decide.uncertainty._tables import (
    comparison_table,
    information_table,
    sensitivity_table,
    turning_table,
)
from decide.uncertainty._tornado import tornado

_TABLES_BEFORE_THE_COMPARISON = ("allocation", "alternatives")
_NOTHING_IS_UNCERTAIN = "No input here has a range, so no uncertainty is shown. That does not make the result certain."


def appraised(
    findings: Findings,
    appraisal: Appraisal,
    figure: Column,
    labels: Mapping[str, str],
    advice: Callable[[Any], str],
    plan_label: str = RECOMMENDED,
    emphasis: Emphasis | None = None,
) -> Findings:
    """The findings, with everything that is said about uncertainty added.

    Args:
        findings: What the kind says of its plan.
        appraisal: What `appraise` found.
        figure: The name, label and style of the figure that the payoffs are in.
        labels: What to call each rival plan, by its key in the payoffs.
        advice: Puts one of the payoffs' choices into words that can follow "the best plan is".
        plan_label: What tables call the plan. It is `OWN_PLAN` for one that the planner gave.
        emphasis: For a kind whose advice says where the money goes, how much a choice gives each program, such as
            {"naloxone": 1} for "to spend most on naloxone". With it, a turn that would read backward is explained.
    """
    inputs = appraisal.inputs
    findings = replace(
        findings,
        results={**findings.results, **_results(appraisal)},
        by_draw={**findings.by_draw, figure: appraisal.payoffs.plan},
    )
    if not inputs.factors:
        return replace(findings, limits=(_NOTHING_IS_UNCERTAIN, *findings.limits))

    is_own = plan_label == OWN_PLAN
    wording = Advice(inputs, advice, emphasis)
    sentences = Sentences(appraisal, figure, wording, is_own)
    tables = list(findings.tables)
    tables.insert(_place_for_comparison(tables), comparison_table(appraisal.payoffs, figure, labels, plan_label))
    charts = list(findings.charts)
    if appraisal.swings:
        tables.append(sensitivity_table(appraisal, figure, plan_label))
        charts.append(tornado(appraisal, figure, sentences))
    if appraisal.turns:
        tables.append(turning_table(appraisal, wording, is_own))
    tables.append(information_table(appraisal, figure, is_own))

    return replace(
        findings,
        tables=tuple(tables),
        charts=tuple(charts),
        would_change=(*sentences.would_change(), *findings.would_change),
        deciding=tuple(appraisal.deciding_inputs()),
        measure_next=tuple(sentences.measure_next()),
        method=(*findings.method, sentences.method()),
    )


def _results(appraisal: Appraisal) -> dict[str, float]:
    payoffs = appraisal.payoffs
    results = {}
    for key, rival in payoffs.rivals.items():
        results[f"chance_beats_{key}"] = chance_to_beat(payoffs.plan, rival)
    results["expected_regret"] = appraisal.regret
    results["value_of_information"] = appraisal.worth_of_everything
    return results


def _place_for_comparison(tables: list[Table]) -> int:
    for place, table in enumerate(tables):
        if table.name not in _TABLES_BEFORE_THE_COMPARISON:
            return place
    return 0
