"""The scale-up problem."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from decide.contract import NATIONAL_TREND, NONFATAL_PARAMETERS, Findings, OwnPlan, Problem, unused_nonfatal_parameters
from decide.core import AnyValues, InputError, Notice, Run, Setting, read, say
from decide.models.individual import spending
from decide.models.individual.parameters import (
    COUNTS,
    MOST_PEOPLE,
    PARAMETERS,
    RULES,
    check_values,
    coverage_from_counts,
)
from decide.models.individual.services import PROGRAMS, SERVICES, unused_by
from decide.problems.common import PLAN_YEAR, RISK, few_kits_caution, mortality_caution, outranked_by_counts
from decide.problems.people import was_sized_by_deaths
from decide.problems.scale_up._diagram import DIAGRAM
from decide.problems.scale_up._fitting import ScaleUpFitting
from decide.problems.scale_up._limits import limits
from decide.programs import Program, kits

_by_program = read.table_of(read.choice(*PROGRAMS), read.money)

SETTINGS = (
    Setting("budget", "New money a year.", read.money, 300_000.0),
    *RULES,
    RISK,
    PLAN_YEAR,
    NATIONAL_TREND,
    Setting("floors", "The least to spend on a program.", _by_program, example={"treatment": 100_000}),
    Setting("caps", "The most to spend on a program.", _by_program, example={"naloxone": 200_000}),
    Setting(
        "proposal", "A split of your own, to compare.", _by_program, example={"naloxone": 100_000, "treatment": 200_000}
    ),
    Setting(
        "target_deaths_averted",
        "Deaths to avert a year; the least budget that does so is found.",
        read.number(0),
        example=10,
    ),
    Setting("runs", "Simulation runs for each point on a curve.", read.whole(2, 10_000), 25),
    Setting(
        "simulated_people",
        "People in each run, if not people held between 2,000 and 10,000. Results are scaled.",
        read.whole(1, MOST_PEOPLE),
        example=9_000,
    ),
)
_TODAY_IN_WORDS = {
    "kits_per_year": "how many naloxone kits go out",
    "people_in_treatment": "how many people are in treatment",
}
_NEEDED_TO_COUNT_KITS = ("naloxone_kit_months", "kit_reach", "naloxone_ceiling")


class ScaleUp(Problem):
    kind = "scale-up"
    summary = "How much should go to naloxone, treatment, consumption sites and drug checking?"
    plain_question = "How should we divide a year's money among naloxone, treatment and drug checking?"
    parameter_specs = (*PARAMETERS, *NONFATAL_PARAMETERS)
    setting_specs = SETTINGS
    papers = ("Gallant",)
    diagram = DIAGRAM
    leading_inputs = (
        "people",
        "kits_per_year",
        "people_in_treatment",
        "naloxone_cost",
        "treatment_cost",
        "checking_cost",
        "naloxone_ceiling",
        "opioid_share",
        "site_coverage",
        "site_cost",
    )
    # The simulation only draws the curves and checks the plan, so fewer runs than the paper's will do.
    starting_settings: ClassVar = {"runs": 10}
    stand_ins = COUNTS
    fitting = ScaleUpFitting()
    home = "Toronto"
    home_year = 2019
    death_risk = "fatal_per_overdose"

    def programs(self) -> Sequence[Program]:
        return [each.program for each in SERVICES.values()]

    def derived(self, p: AnyValues) -> dict[str, Any]:
        return coverage_from_counts(p, self.given.parameters)

    def usual_counts(self) -> dict[str, float]:
        if self.is_borrowed("people"):
            return {}
        p = self.values
        return {
            "kits_per_year": p["people"] * float(kits.kits_a_person_today(p)),
            "people_in_treatment": p["people"] * p["treatment_coverage"],
        }

    def check(self) -> None:
        check_values(self.values)
        self._check_people_in_treatment()
        limits(self.values, self.settings)

    def _check_people_in_treatment(self) -> None:
        treated = self.values["people_in_treatment"]
        people = self.values["people"]
        both_are_given = {"people", "people_in_treatment"} <= self.given.parameters.keys()
        if not both_are_given or treated <= people:
            return

        at_risk = f"the {people:,.0f} people at risk"
        if self.parameters["people"].origin == "calibrated":
            at_risk += " that the deaths suggest"
        raise InputError(
            f"{treated:,.0f} is more than {at_risk}, who include those in treatment. Correct it, or give people.",
            where="parameters.people_in_treatment",
        )

    def unused(self) -> Iterable[str]:
        given = self.given.parameters
        for count, coverage in COUNTS.items():
            yield coverage if count in given else count
        # A proposal may fund a program that is ruled out, which then needs its price.
        if not self.settings["proposal"]:
            needed = _NEEDED_TO_COUNT_KITS if "kits_per_year" in given else ()
            yield from (name for name in unused_by(self.settings) if name not in needed)
        if not self.fitted_to("overdose_deaths"):
            yield "opioid_share"
        if not was_sized_by_deaths(self):
            yield "deaths_per_person"
        yield from unused_nonfatal_parameters(self)

    def to_find_out(self) -> Iterable[str]:
        if self.record is None:
            return
        if was_sized_by_deaths(self):
            yield "how many people use opioids"
        for count, words in _TODAY_IN_WORDS.items():
            if self.given.parameters.keys().isdisjoint({count, COUNTS[count]}):
                yield words

    def cautions(self) -> Iterable[Notice]:
        p = self.values
        mortality = float(spending.deaths([p])[0]) / p["people"]
        yield from mortality_caution(mortality, "Local deaths and a count of the people at risk are needed.")
        if {"kits_per_year", "people"} <= self.given.parameters.keys():
            yield from few_kits_caution(p["kits_per_year"], p["people"])
        yield from outranked_by_counts(COUNTS, self.given.parameters)
        yield from self._above_ceilings()

    def _above_ceilings(self) -> Iterable[Notice]:
        for service in SERVICES.values():
            today = self.values[service.coverage]
            ceiling = self.values[service.ceiling]
            if today > ceiling:
                label = say.lower_first(self.specs[service.coverage].label)
                yield Notice(
                    "above-ceiling",
                    f"The {label} is given as {say.percent(today)}, above the {say.percent(ceiling)} taken as the "
                    "most possible, so money can hardly raise it. Check both.",
                )

    def solve(self, run: Run) -> Any:
        from decide.problems.scale_up.solve import solve

        return solve(self, run)

    def evaluate(self, plan: OwnPlan, run: Run) -> Any:
        from decide.problems.scale_up.solve import solve

        return solve(self, run, plan.amounts(self.program_named))

    def present(self, solution: Any) -> Findings:
        from decide.problems.scale_up.present import present

        return present(self, solution)
