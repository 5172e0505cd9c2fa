"""From a problem to its decision."""

from dataclasses import replace

from decide.contract import Decision, Problem
from decide.core import Run, located
from decide.decisions._fit_summary import summarize
from decide.decisions._inputs import input_notices, inputs_table, provenance
from decide.decisions._resolution import resolution


def decision_for(problem: Problem, run: Run) -> Decision:
    with located(problem.given.path):
        findings = problem.present(problem.solve(run))
    fit = summarize(problem, problem.record) if problem.record else None
    warnings = (*findings.warnings, *(fit.warnings if fit else ()), *input_notices(problem))
    findings = replace(
        findings,
        results={**findings.results, **(problem.record.forecast if problem.record else {})},
        tables=(*resolution(problem, findings), *findings.tables),
        warnings=tuple(dict.fromkeys(warnings)),
    )
    origin = {**provenance(problem), **findings.provenance, "seed": str(run.seed)}
    return Decision(problem, findings, origin, inputs_table(problem), fit)


def fit_of(problem: Problem) -> Decision | None:
    """The problem's calibration, described as a decision is."""
    return Decision(problem, summarize(problem, problem.record), provenance(problem)) if problem.record else None
