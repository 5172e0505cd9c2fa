"""The scale-up problem."""

from collections.abc import Iterable, Sequence

from decide.contract import Problem
from decide.core import Notice, Setting, read, say
from decide.data import PROVINCES
from decide.models.individual import spending
from decide.models.individual.parameters import MOST_PEOPLE, PARAMETERS, RULES, check_values
from decide.models.individual.services import PROGRAMS, SERVICES, unused_by
from decide.problems.common import RISK, mortality_caution
from decide.problems.scale_up._fitting import ScaleUpFitting, sized_by_deaths
from decide.problems.scale_up._limits import limits
from decide.programs import Program

_by_program = read.table_of(read.choice(*PROGRAMS), read.money)

# fmt: off
SETTINGS = (
    Setting("budget", "New money a year.", read.money, 300_000.0),
    *RULES,
    RISK,
    Setting("floors", "The least to spend on a programme.", _by_program, example={"treatment": 100_000}),
    Setting("caps", "The most to spend on a programme.", _by_program, example={"naloxone": 200_000}),
    Setting("proposal", "A split of your own, to compare.", _by_program,
            example={"naloxone": 100_000, "treatment": 200_000}),
    Setting("target_deaths_averted", "Deaths to avert a year; the least budget that does so is found.",
            read.number(0), example=10),
    Setting("runs", "Simulation runs for each point on a curve.", read.whole(2, 10_000), 25),
    Setting("simulated_people", "People in each run, if not people held between 2,000 and 10,000. Results are scaled.",
            read.whole(1, MOST_PEOPLE), example=9_000),
)
# fmt: on


class ScaleUp(Problem):
    kind = "scale-up"
    summary = "How much should go to naloxone, treatment, consumption sites and drug checking?"
    parameter_specs = PARAMETERS
    setting_specs = SETTINGS
    fitting = ScaleUpFitting()
    home = "Toronto"

    def programs(self) -> Sequence[Program]:
        return [each.program for each in SERVICES.values()]

    def check(self) -> None:
        check_values(self.values)
        limits(self.values, self.settings)

    def unused(self) -> Iterable[str]:
        yield from () if self.settings["proposal"] else unused_by(self.settings)
        if not self.fitted_to("overdose_deaths"):
            yield "opioid_share"
        if not (self.record and sized_by_deaths(self.record.fitted, self.record.used)):
            yield "deaths_per_person"

    def cautions(self) -> Iterable[Notice]:
        p = self.values
        yield from mortality_caution(float(spending.deaths([p])[0]) / p["people"], "Check people, and calibrate again.")
        if self.currency == "USD" and self.place in (*PROVINCES.values(), "Canada"):
            yield Notice(
                "foreign-costs",
                "The budget and all costs are in US dollars, at United States prices. Local costs should replace them.",
            )
        for now, ceiling in ((each.coverage, each.ceiling) for each in SERVICES.values()):
            if p[now] > p[ceiling]:
                yield Notice(
                    "above-ceiling",
                    f"The {say.lower_first(self.specs[now].label)} is given as {say.percent(p[now])}, above the "
                    f"{say.percent(p[ceiling])} taken as the most possible, so money can hardly raise it. Check both.",
                )
