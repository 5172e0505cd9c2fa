"""The portfolio problem."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

from decide.contract import Problem
from decide.core import AnyValues, InputError, Notice, ParameterSpec, Run, say, suggest
from decide.models.cohort.declaration import (
    ceiling_cautions,
    check_figures,
    check_payments,
    own_figures,
    with_programs_merged,
)
from decide.models.cohort.parameters import COUNTS, MOST_KITS_A_PERSON, PARAMETERS
from decide.models.cohort.programs import program_named, programs_under
from decide.models.cohort.today import MOST_TREATED, from_counts
from decide.problems.common import mortality_caution, outranked_by_counts
from decide.problems.portfolio._applications import Application, Applications, read_applications
from decide.problems.portfolio._fitting import PortfolioFitting
from decide.problems.portfolio._parameters import SETTINGS, USUAL_BUDGET, USUAL_YEARS
from decide.programs import Program


class Portfolio(Problem):
    kind = "portfolio"
    summary = "Which programs and applications should be funded, year by year?"
    parameter_specs = PARAMETERS
    setting_specs = SETTINGS
    leading_inputs = (
        "people", "kits_per_year", "people_in_treatment", "jail_releases", "nonfatal_overdoses", "naloxone_cost",
        "funder_share", "treatment_cost", "witnessed_share", "opioid_share",
    )  # fmt: skip
    stand_ins = COUNTS
    fitting = PortfolioFitting()
    home = "an example county"
    death_risk = "deaths"

    @classmethod
    def own_parameters(cls, settings: Mapping[str, Any]) -> Iterable[ParameterSpec]:
        return own_figures(settings)

    def programs(self) -> Sequence[Program]:
        return list(programs_under(self.settings).values())

    def replace(self, **changes: object) -> Self:
        return super().replace(**with_programs_merged(changes, self.given.decision.get("programs")))

    @property
    def counts(self) -> list[str]:
        """Those that the planner gave."""
        return [name for name in COUNTS if name in self.given.parameters]

    @property
    def payments(self) -> list[float]:
        """The new money in each of the plan's years, without the balance."""
        settings, stated = self.settings, self.settings["payments"]
        if stated:
            return [*stated, *[0.0] * ((settings["years"] or 0) - len(stated))]
        budget = settings["budget"] if settings["budget"] is not None else 0.0 if settings["balance"] else USUAL_BUDGET
        return [budget] * (settings["years"] or USUAL_YEARS)

    def years_counted(self) -> float:
        return len(self.payments)

    def program_named(self, words: str) -> str:
        return program_named(words, [each.name for each in self.programs()])

    @property
    def ruled_out(self) -> set[str]:
        return {*self.by_program("exclude"), *(() if self.settings["allow_sites"] else ("sites",))}

    def sizes(self) -> Sequence[str]:
        return ("deaths",)

    def derived(self, p: AnyValues) -> dict[str, Any]:
        return from_counts(p, self.counts)

    def check(self) -> None:
        p, settings = self.values, self.settings
        for setting in ("exclude", "floors", "caps", "proposal"):
            self.by_program(setting)
        check_payments(settings)
        if settings["applications_only"] and not settings["applications"]:
            raise InputError("no table of applications is named. Give one.", where="decision.applications_only")
        people = p["people"] if "people" in self.counts else p["deaths"] / p["deaths_per_person"]
        is_sized = "people" in self.counts or "deaths" in self.given.parameters
        if "people_in_treatment" in self.counts and is_sized and p["people_in_treatment"] > MOST_TREATED * people:
            origin = "" if "people" in self.counts else " that the deaths suggest"
            raise InputError(
                f"{p['people_in_treatment']:,.0f} in treatment is more than {say.percent(MOST_TREATED)} of the "
                f"{people:,.0f} people at risk{origin}, who include them. Correct it, or give a larger people.",
                where="parameters.people_in_treatment",
            )
        check_figures(p, self.programs())

    def check_files(self, run: Run) -> None:
        self.beside("solve").check_files(self, run)

    def applications(self, run: Run) -> Applications:
        known = [each.name for each in self.programs()]
        files = self.given.found(self.settings["applications"])
        calendar = (len(self.payments), self.first_year)
        key = repr(("applications", files, known, calendar))
        return run.once(key, lambda: read_applications(files, known, run, *calendar))

    def forced(self, listed: Sequence[Application]) -> dict[str, bool]:
        """Whether to fund each application that is forced in or out, by its name."""
        names, found = {each.name.casefold(): each.name for each in listed}, dict[str, bool]()
        for setting, is_in in (("force_in", True), ("force_out", False)):
            for words in self.settings[setting]:
                if (name := names.get(words.casefold())) is None:
                    remedy = suggest(words, names.values()) if names else "Give a table of applications."
                    raise InputError(f'there is no application "{words}". {remedy}', where=f"decision.{setting}")
                if found.setdefault(name, is_in) != is_in:
                    raise InputError(f'"{name}" is also forced in. Choose one.', where=f"decision.{setting}")
        return found

    def rows_of(self, setting: str, run: Run) -> list[Sequence[object]]:
        own = self.settings["programs"] or ()
        labels = {each.name: each.name if each.name in own else each.label for each in self.programs()}
        return [
            (x.name, labels[x.program] if x.program else x.described, x.amount, x.serves, x.years, x.must_fund, x.code)
            for x in (self.applications(run).listed if setting == "applications" else ())
        ]

    def rows_hold_all_of(self, setting: str, run: Run) -> bool:
        found = self.applications(run)
        is_guessed = any(each.code == "unconfirmed" for each in found.notices)
        return not (is_guessed or any(each.uneven for each in found.listed))

    def notices_of(self, setting: str, run: Run) -> list[Notice]:
        return self.applications(run).notices if setting == "applications" else []

    def unused(self) -> Iterable[str]:
        yield from (other if count in self.counts else count for count, other in COUNTS.items())
        yield "delivery"  # Each program has its own, which takes this one's value and range.
        if not self.fitted_to("overdose_deaths"):
            yield "opioid_share"
        idle = self.ruled_out - self.by_program("proposal").keys()
        yield from (spec.name for each in self.programs() if each.name in idle for spec in each.figures)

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
        yield from outranked_by_counts(COUNTS, self.given.parameters)
        yield from ceiling_cautions(p, self.programs())
