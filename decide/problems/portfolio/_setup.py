"""What a planner gives for a portfolio problem, and what follows from it before any solving."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from decide.core import InputError, Notice, Run, say, suggest
from decide.models.cohort.declaration import check_payments
from decide.models.cohort.programs import program_named
from decide.problems.cohort_place import CohortPlace
from decide.problems.portfolio._parameters import SETTINGS, USUAL_BUDGET, USUAL_YEARS

if TYPE_CHECKING:
    from decide.problems.portfolio._applications import Application, Applications


class PortfolioSetup(CohortPlace):
    kind = "portfolio"
    summary = "Which programs and applications should be funded, year by year?"
    setting_specs = SETTINGS
    leading_inputs = (
        "people",
        "kits_per_year",
        "people_in_treatment",
        "jail_releases",
        "nonfatal_overdoses",
        "naloxone_cost",
        "funder_share",
        "treatment_cost",
        "witnessed_share",
        "opioid_share",
    )
    home = "an example county"

    @property
    def payments(self) -> list[float]:
        """The new money in each of the plan's years, without the balance."""
        settings = self.settings
        stated = list(settings["payments"] or ())
        if stated:
            years = settings["years"] or len(stated)
            return stated + [0.0] * (years - len(stated))

        budget = settings["budget"]
        if budget is None:
            budget = 0.0 if settings["balance"] else USUAL_BUDGET
        return [budget] * (settings["years"] or USUAL_YEARS)

    def sum_of_money(self, amount: float) -> str:
        """An application may ask for cents, and is funded to the cent."""
        return say.sum_of_money(amount, self.currency)

    def years_counted(self) -> float:
        return len(self.payments)

    @property
    def program_names(self) -> list[str]:
        return [program.name for program in self.programs()]

    def program_named(self, words: str) -> str:
        return program_named(words, self.program_names)

    @property
    def ruled_out(self) -> set[str]:
        """The names of the programs that may get nothing."""
        names = set(self.by_program("exclude"))
        if not self.settings["allow_sites"]:
            names.add("sites")
        return names

    def sizes(self) -> Sequence[str]:
        return ("deaths",)

    def check(self) -> None:
        settings = self.settings
        for setting in ("exclude", "floors", "caps", "proposal"):
            self.by_program(setting)
        check_payments(settings)
        if settings["applications_only"] and not settings["applications"]:
            raise InputError("no table of applications is named. Give one.", where="decision.applications_only")
        super().check()

    def applications(self, run: Run) -> "Applications":
        """Return the applications. Their files are read once in a run."""
        from decide.problems.portfolio._applications import read_applications

        files = self.given.found(self.settings["applications"])
        known = self.program_names
        years = len(self.payments)
        key = repr(("applications", files, known, years, self.first_year))
        return run.once(key, lambda: read_applications(files, known, run, years, self.first_year))

    def forced(self, listed: Sequence["Application"]) -> dict[str, bool]:
        """Return whether to fund each application that is forced in or out, by its name."""
        forced = dict.fromkeys(self._applications_named("force_in", listed), True)
        for name in self._applications_named("force_out", listed):
            if forced.get(name):
                raise InputError(f'"{name}" is also forced in. Choose one.', where="decision.force_out")
            forced[name] = False
        return forced

    def _applications_named(self, setting: str, listed: Sequence["Application"]) -> Iterator[str]:
        names = {application.name.casefold(): application.name for application in listed}
        for words in self.settings[setting]:
            if words.casefold() not in names:
                remedy = suggest(words, names.values()) if names else "Give a table of applications."
                raise InputError(f'there is no application "{words}". {remedy}', where=f"decision.{setting}")
            yield names[words.casefold()]

    def rows_of(self, setting: str, run: Run) -> list[Sequence[object]]:
        if setting != "applications":
            return []
        # A program that the planner has changed goes by its name, because its label may be theirs too.
        changed = self.settings["programs"] or ()
        called = {each.name: each.name if each.name in changed else each.label for each in self.programs()}

        rows: list[Sequence[object]] = []
        for each in self.applications(run).listed:
            program = called[each.program] if each.program else each.described
            rows.append((each.name, program, each.amount, each.serves, each.years, each.must_fund, each.code))
        return rows

    def rows_hold_all_of(self, setting: str, run: Run) -> bool:
        found = self.applications(run)
        is_guessed = any(notice.code == "unconfirmed" for notice in found.notices)
        is_uneven = any(application.uneven for application in found.listed)
        return not (is_guessed or is_uneven)

    def notices_of(self, setting: str, run: Run) -> list[Notice]:
        return self.applications(run).notices if setting == "applications" else []

    def idle_programs(self) -> set[str]:
        return self.ruled_out - self.by_program("proposal").keys()
