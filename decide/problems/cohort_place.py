"""What the kinds that plan one place on the cohort model declare alike."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

from decide import law
from decide.contract import Problem
from decide.core import AnyValues, InputError, Notice, ParameterSpec, batch, say
from decide.models.cohort.declaration import ceiling_cautions, check_figures, own_figures, with_programs_merged
from decide.models.cohort.fitting import CohortFitting
from decide.models.cohort.layout import J
from decide.models.cohort.parameters import COUNTS, MOST_KITS_A_PERSON, PARAMETERS
from decide.models.cohort.programs import programs_under
from decide.models.cohort.today import MOST_TREATED, from_counts, today
from decide.problems.common import few_kits_caution, mortality_caution, outranked_by_counts
from decide.problems.set_aside import replaced_figures
from decide.programs import Program


class CohortPlace(Problem):
    """A problem about one place, with the cohort model's parameters, programs and checks."""

    parameter_specs = PARAMETERS
    stand_ins = COUNTS
    fitting = CohortFitting()
    death_risk = "deaths"

    @classmethod
    def own_parameters(cls, settings: Mapping[str, Any]) -> Iterable[ParameterSpec]:
        return own_figures(settings)

    @classmethod
    def defaults_in(cls, place_names: Sequence[str], settings: Mapping[str, Any]) -> dict[str, ParameterSpec]:
        where = law.jurisdiction_of(place_names, settings["currency"])
        return law.defaults_in(where, cls.specs_under(settings))

    def programs(self) -> Sequence[Program]:
        return list(programs_under(self.settings).values())

    def replace(self, **changes: object) -> Self:
        return super().replace(**with_programs_merged(changes, self.given.decision.get("programs")))

    @property
    def counts(self) -> list[str]:
        """The names of the counts that the planner gave."""
        return [name for name in COUNTS if name in self.given.parameters]

    def derived(self, p: AnyValues) -> dict[str, Any]:
        return from_counts(p, self.counts)

    def usual_counts(self) -> dict[str, float]:
        if "deaths" not in self.given.parameters:
            return {}
        p = self.values
        steady = today(batch(p), self.counts)
        return {
            "people": p["people"],
            "people_in_treatment": p["people"] * p["treatment_coverage"],
            "kits_per_year": p["people"] * p["kits_per_person"],
            "jail_releases": 12 * float(steady.counts[J, 0]),  # A stay in jail lasts one month.
            "nonfatal_overdoses": float(steady.overdoses[0]),
        }

    def set_aside(self) -> Iterable[Notice]:
        return replaced_figures(self, rivals={})

    def check(self) -> None:
        if "people_in_treatment" in self.counts:
            self._check_people_in_treatment()
        check_figures(self.values, self.programs())

    def _check_people_in_treatment(self) -> None:
        p = self.values
        if "people" in self.counts:
            people = p["people"]
            origin = ""
        elif "deaths" in self.given.parameters:
            people = p["deaths"] / p["deaths_per_person"]
            origin = " that the deaths suggest"
        else:
            return  # Nothing says yet how large the place is.

        if p["people_in_treatment"] > MOST_TREATED * people:
            raise InputError(
                f"{p['people_in_treatment']:,.0f} in treatment is more than {say.percent(MOST_TREATED)} of the "
                f"{people:,.0f} people at risk{origin}, who include them. Correct it, or give a larger people.",
                where="parameters.people_in_treatment",
            )

    def idle_programs(self) -> set[str]:
        """Return the names of the programs whose figures play no part."""
        return set()

    def unused(self) -> Iterable[str]:
        for count, rate in COUNTS.items():
            yield rate if count in self.counts else count
        yield "delivery"  # Each program has its own, which takes this one's value and range.
        if not self.fitted_to("overdose_deaths"):
            yield "opioid_share"

        idle = self.idle_programs()
        for program in self.programs():
            if program.name in idle:
                yield from (spec.name for spec in program.figures)

    def cautions(self) -> Iterable[Notice]:
        p = self.values
        yield from mortality_caution(p["deaths"] / p["people"], "Check the deaths and the count of people at risk.")
        if p["kits_per_person"] > MOST_KITS_A_PERSON:
            yield Notice(
                "unusual-count",
                f"Today's naloxone comes to {say.number(p['kits_per_person'], 2)} kits a year for each of the "
                f"{say.about(p['people'])} people at risk, so more would add little. Check both figures, and count "
                "only the kits that reach this place's people at risk.",
            )
        knows_its_size = "deaths" in self.given.parameters or "people" in self.counts
        if knows_its_size and "kits_per_year" in self.counts:
            yield from few_kits_caution(p["kits_per_year"], p["people"])
        yield from outranked_by_counts(COUNTS, self.given.parameters)
        yield from ceiling_cautions(p, self.programs())


def local_cost_request(problem: Problem, funded: Collection[str]) -> Iterator[Notice]:
    """Ask for the jail's own cost if its medication is among the `funded` programs, unless the planner gave one."""
    if "jail-medication" not in funded:
        return
    changed = (problem.settings["programs"] or {}).get("jail-medication", ())
    if "jail_medication_cost" in problem.given.parameters or "cost" in changed:
        return

    cost = problem.parameters["jail_medication_cost"]
    assert cost.low and cost.high
    yield Notice(
        "local-cost",
        f"Ask the jail what medication costs for one stay. It could be {problem.money(cost.low)} to "
        f"{problem.money(cost.high)}, and at the high end other programs may do more.",
    )
