"""A page for each region: its grant, what to spend it on, and what that rests on."""

from collections.abc import Iterator

import numpy as np

from decide.contract import Column, Handout, Headline, Table, plan_label
from decide.core import say
from decide.law import missing_code, settlement_code
from decide.problems.regional._setup import RegionalSetup
from decide.problems.regional._tables import FORMULAS, count_of
from decide.problems.regional.solve import Solution
from decide.problems.sentences import IF_RENEWED, IN_FULL_EFFECT, action, while_building_up
from decide.problems.tables import PLAN, PROGRAM, SPEND, largest_first

_YEARS_SHOWN = 6

# The words that follow each local figure.
_LABELS = {
    "people": "people at risk",
    "people_in_treatment": "people in treatment",
    "kits_per_year": "naloxone kits a year",
    "jail_releases": "releases from jail a year",
    "nonfatal_overdoses": "nonfatal overdoses a year",
    "naloxone_coverage": "covered by naloxone",
    "treatment_coverage": "in treatment",
    "site_coverage": "using a consumption site",
    "checking_coverage": "of uses checked",
    "cost_index": "times the usual prices",
}


def handouts(problem: RegionalSetup, found: Solution) -> Iterator[Handout]:
    """Yield each region's page."""
    for region, place in enumerate(found.regions.places):
        page = _Page(problem, found, region)
        yield Handout(
            place=place.name,
            title=f"Its part of the plan for {problem.place}",
            lead=page.lead(),
            headlines=tuple(page.headlines()),
            tables=(*page.spending(), *page.past_deaths(), page.other_grants()),
            remarks=tuple(page.remarks()),
        )


class _Page:
    """The parts of one region's page."""

    def __init__(self, problem: RegionalSetup, found: Solution, region: int) -> None:
        self.problem = problem
        self.found = found
        self.regions = found.regions
        self.region = region
        self.years = problem.years_counted()
        self.spend = found.plan.spend[region]
        self.grant = self.spend.sum()
        self.deaths = found.deaths[region]

    def lead(self) -> str:
        if not self.grant:
            return self._why_no_grant()

        gets = f"It gets {say.money(self.grant, self.problem.currency)} a year"
        if self.years > 1:
            gets += f" for {self.years} years"
        if self.deaths < 1:
            too_few = "Less than one opioid death a year is expected here, which is too few to say what that will avert"
            return f"{gets}. {too_few}."

        expected = self.years * self.deaths
        averted = np.minimum(self.found.plan.averted[:, self.region], expected)
        when = while_building_up(self.years) if self.problem.is_over_years else IN_FULL_EFFECT
        return action(gets, averted, expected, "opioid deaths expected", when)

    def _why_no_grant(self) -> str:
        no_grant = "The plan gives it no grant"
        if self.found.own:
            return f"{no_grant}."
        if not self.deaths:
            return f"{no_grant}, because the data have no count of its deaths."
        return f"{no_grant}, because by the state's own rules and objective the money does more elsewhere."

    def headlines(self) -> Iterator[Headline]:
        in_all = self.problem.sum_of_money(self.grant * self.years)
        yield Headline(in_all, "in all" if self.years > 1 else "for the year")

        residents = self.regions.known_population[self.region]
        if residents > 0:
            per_resident = say.money(self.grant / residents, self.problem.currency)
            yield Headline(per_resident, "a year for each resident")

        share = self.grant / self.found.rules.budget
        yield Headline(say.percent(share, 2), "of the state's budget")

    def spending(self) -> Iterator[Table]:
        labels = {program.name: program.label for program in self.problem.programs()}
        by_name = dict(zip(labels, self.spend, strict=True))
        rows = []
        for name, amount in largest_first(by_name).items():
            code = settlement_code(self.problem, name) or missing_code(self.problem)
            rows.append((labels[name], code, amount))
        if rows:
            columns = (PROGRAM, Column("code", "Settlement code", "text"), SPEND)
            yield Table.of("spending", "How the plan would spend it", columns, rows)

    def past_deaths(self) -> Iterator[Table]:
        figures = self.regions.figures[self.region][-_YEARS_SHOWN:]
        if not figures:
            return

        title = "Its overdose deaths, from all drugs" if self.regions.counts_all_drugs else "Its opioid deaths"
        note = ""
        if any(figure.value is None for figure in figures):
            note = "A suppressed count is too small to publish. It is treated as a range, never as zero."
        columns = [Column(figure.period, figure.period, "count") for figure in figures]
        counts = [count_of(figure) for figure in figures]
        yield Table.of("deaths", title, columns, [counts], note)

    def other_grants(self) -> Table:
        rows = [(plan_label(self.found.is_own), self.grant)]
        for name, plan in self.found.formulas.items():
            rows.append((FORMULAS[name], plan.spend[self.region].sum()))
        return Table.of("formulas", "Its grant under other plans", (PLAN, SPEND), rows)

    def remarks(self) -> Iterator[str]:
        has_a_figure = self.grant and self.deaths >= 1
        if has_a_figure and not self.problem.is_over_years:
            yield IF_RENEWED
        yield self._basis()

    def _basis(self) -> str:
        figures = list(self._local_figures())
        if figures:
            sentences = [f"This rests on its deaths and on these local figures: {say.listing(figures)}."]
        else:
            sentences = ["This rests on its deaths alone."]
        if self.regions.is_guessed[self.region]:
            sentences.append("Its population was not in the data, and is assumed.")
        if not figures:
            sentences.append(
                "Its own counts of people at risk, people in treatment and naloxone kits could change both the grant "
                "and the best way to spend it."
            )
        return " ".join(sentences)

    def _local_figures(self) -> Iterator[str]:
        for name in self.problem.local_inputs:
            value = self.regions.local[name][self.region]
            if np.isnan(value):
                continue
            shown = say.percent(value) if name.endswith("coverage") else say.number(value)
            yield f"{shown} {_LABELS[name]}"
