"""The strategy-mix problem."""

import math
from collections.abc import Iterable, Sequence

from decide.contract import Problem
from decide.core import InputError, Notice
from decide.problems.common import mortality_caution
from decide.problems.strategy_mix._fitting import MixFitting
from decide.problems.strategy_mix._parameters import EFFECTS, PLACE, PROGRAMS, RATES, SETTINGS, STARTS, TRENDS
from decide.programs import Program


class StrategyMix(Problem):
    kind = "strategy-mix"
    summary = "Which mix of safer prescribing, treatment, relapse prevention and overdose rescue?"
    parameter_specs = PLACE + STARTS + RATES + TRENDS + EFFECTS
    setting_specs = SETTINGS
    fitting = MixFitting()
    home = "Tennessee"

    def programs(self) -> Sequence[Program]:
        return PROGRAMS

    def check(self) -> None:
        if (total := sum(self.values[spec.name] for spec in STARTS)) > 1:
            message = f"the four start_ shares add up to {total:g}. They are shares of one population, so lower them."
            raise InputError(message, where="parameters.start_prescribed")
        start, plan = self.settings["start_year"], self.settings["plan_year"]
        if not start <= plan <= start + 50:
            message = f"{plan:g} must be from 0 to 50 years after start_year ({start:g}). Set both."
            raise InputError(message, where="decision.plan_year")

    def unused(self) -> Iterable[str]:
        if not self.fitted_to("overdose_deaths"):
            yield "opioid_share"
        if not self.settings["trends"]:
            yield from (spec.name for spec in TRENDS)

    def cautions(self) -> Iterable[Notice]:
        worst = max(self.values["pill_death_rate"], self.values["heroin_death_rate"])
        yield from mortality_caution(-math.expm1(-worst), "Check population and the two rates of overdose death.")
