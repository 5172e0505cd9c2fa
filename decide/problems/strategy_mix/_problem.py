"""The strategy-mix problem."""

import math
from collections.abc import Iterable
from typing import ClassVar

from decide.core._decision import Findings, Notice
from decide.core._errors import InputError
from decide.core._problem import Problem
from decide.core._resolution import Programme
from decide.core._run import Run
from decide.problems._common import mortality_caution
from decide.problems.strategy_mix._fitting import MixFitting
from decide.problems.strategy_mix._parameters import EFFECTS, PLACE, RATES, SETTINGS, STARTS, TRENDS


class StrategyMix(Problem):
    """The split of a state's budget among safer prescribing, treatment, relapse prevention and overdose rescue."""

    kind = "strategy-mix"
    _summary = "Which mix of safer prescribing, treatment, relapse prevention and overdose rescue?"
    _parameter_specs = PLACE + STARTS + RATES + TRENDS + EFFECTS
    _setting_specs = SETTINGS
    _fitting = MixFitting()
    _programmes: ClassVar = {
        "prescribing": Programme("Safer prescribing", "G"),
        "treatment": Programme("Treatment", "B"),
        "relapse": Programme("Relapse prevention", "E"),
        "rescue": Programme("Overdose rescue with naloxone", "A"),
    }
    _home = "Tennessee"

    def _check(self) -> None:
        if (total := sum(self._values[spec.name] for spec in STARTS)) > 1:
            message = f"the four start_ shares add up to {total:g}. They are shares of one population, so lower them."
            raise InputError(message, where="parameters.start_prescribed")
        start, plan = self.settings["start_year"], self.settings["plan_year"]
        if not start <= plan <= start + 50:
            message = f"{plan:g} must be from 0 to 50 years after start_year ({start:g}). Set both."
            raise InputError(message, where="decision.plan_year")

    def _unused(self) -> Iterable[str]:
        if not self._fitted_to("overdose_deaths"):
            yield "opioid_share"
        if not self.settings["trends"]:
            yield from (spec.name for spec in TRENDS)

    def _cautions(self) -> tuple[Notice, ...]:
        worst = max(self._values["pill_death_rate"], self._values["heroin_death_rate"])
        return mortality_caution(-math.expm1(-worst), "Check population and the two rates of overdose death.")

    def _solve(self, run: Run) -> Findings:
        from decide.problems.strategy_mix._findings import findings

        return findings(self, run)
