"""The paper's own split, put into tables, charts and words."""

import numpy as np

from decide.contract import Column, Findings, Headline, Problem, Table
from decide.core import Array, Notice, Values, say
from decide.problems.prevention_site import _matrices, _notes, _split_charts, _terms
from decide.problems.prevention_site._split import FULL_ACCESS, Points, Sections, Split
from decide.problems.tables import AVERTED
from decide.uncertainty import appraised, interval

_DEATH = Column("p_fatal", _split_charts.DEATH, "percent")
_RECOVERY = Column("p_recovery", _split_charts.RECOVERY, "percent")
_COLUMNS = (Column("x", "Site access x"), Column("y", "Referral y"), _DEATH, _RECOVERY)
_SEATS_IN_THE_PAPER = 30
_RIVALS = {"present": "No site", "even": "The middle of the line"}
_NOT_ADVICE = Notice(
    "not-advice",
    "This reproduces the paper's exercise and is not advice in money: its line allows far more referral than any site "
    "has achieved. Give a budget to get a plan.",
)


def present_split(problem: Problem, found: Split) -> Findings:
    x, y, p_fatal, p_recovery = map(float, found.best)
    ratio = problem.settings["cost_ratio"]
    without_sites = found.death_without_sites

    span = say.span_of_years(problem.settings["horizon_years"])
    on_access = say.percent(ratio * x, 2)
    on_referral = say.percent(y, 2)
    lowest = (
        f"On the line {_terms.line_in_symbols(problem)}, the chance of death is lowest at x = {say.number(x)} and "
        f"y = {say.number(y)}, where p_fatal = {say.number(p_fatal)}."
    )
    findings = Findings(
        question="The published split between site access and referral",
        recommendation=(
            f"On the paper's budget line, put {on_access} into site access and {on_referral} into referral, which "
            f"brings the chance of death in {span} to {say.percent(p_fatal)}."
        ),
        illustration=(
            f"In the paper's exercise, deaths are fewest with {on_access} in site access and {on_referral} in referral"
        ),
        results={
            "x": x,
            "y": y,
            **interval("p_fatal", found.drawn_death, p_fatal),
            "p_recovery": p_recovery,
            "p_fatal_without_sites": without_sites,
            "baseline_deaths": problem.values["people"] * without_sites,
        },
        tables=(
            Table.of("line", "Along the budget line", _COLUMNS, _rows(found.line), lowest),
            Table.of("plane", "Every pair of site access and referral", _COLUMNS, _rows(found.plane), detail=True),
            *_papers_matrices(problem.values),
            _sections_table(found.sections),
        ),
        charts=_split_charts.charts(found, span),
        paper_terms=_terms.of_split(problem, found),
        warnings=(_NOT_ADVICE,),
        headlines=(
            Headline(on_access, "to site access"),
            Headline(on_referral, "to referral"),
            Headline(say.percent(p_fatal, 2), f"die in {span}, against {say.percent(without_sites)} with no site"),
        ),
        left_out=_notes.LEFT_OUT,
        would_change=(f"Site access is taken to cost {ratio:g} times what referral does.",),
        method=(_notes.METHOD, "As in the paper, access is not capped by people's willingness to come."),
        scope=_notes.scope("The chance of overdose death", span),
        not_modelled=_notes.NOT_MODELED,
        limits=_notes.LIMITS,
    )
    return appraised(findings, found.appraisal, AVERTED, _RIVALS, lambda share: f"about {share:.0%} on access")


def _rows(points: Points) -> Array:
    return np.column_stack([values.ravel() for values in points])


def _sections_table(sections: Sections) -> Table:
    by_chart = (
        ("death_by_access", 5, sections.five_years_by_x),
        ("death_by_referral", 5, sections.five_years_by_y),
        ("recovery_by_referral", 1, sections.one_year_by_y),
    )
    rows = []
    for chart, years, points in by_chart:
        rows += [(chart, years, *row) for row in _rows(points)]
    columns = (Column("chart", "Chart", "text"), Column("years", "Years", "whole"), *_COLUMNS)
    return Table.of("cross_sections", "The cross-sections in the charts", columns, rows, detail=True)


def _papers_matrices(p: Values) -> tuple[Table, Table]:
    """The paper prints P with room for all who are willing, and its five-year power with one site."""
    y = p["treatment_from_site"]
    full_access = min(FULL_ACCESS, p["use_probability"])
    one_site = min(_SEATS_IN_THE_PAPER / p["people"], p["use_probability"])
    return (
        _matrices.one_step(p, full_access, y, "as in the paper's example with room for all who are willing"),
        _matrices.five_years(p, one_site, y, f"as in the paper's example of one site with {_SEATS_IN_THE_PAPER} seats"),
    )
