"""The budget-split problem."""

import math
from collections.abc import Iterable
from typing import ClassVar

from decide.core._decision import Findings, Notice
from decide.core._errors import InputError
from decide.core._problem import Problem
from decide.core._resolution import Programme
from decide.core._run import Run
from decide.problems._common import mortality_caution
from decide.problems.budget_split._fitting import SplitFitting
from decide.problems.budget_split._parameters import PARAMETERS, SETTINGS

_HIGHEST_DISCOUNT = 0.9999


class BudgetSplit(Problem):
    """The share of a budget to give to prevention rather than mitigation, in every state of the epidemic."""

    kind = "budget-split"
    _summary = "Prevention or mitigation, given the state of the prescription-opioid epidemic?"
    _parameter_specs = PARAMETERS
    _setting_specs = SETTINGS
    _fitting = SplitFitting()
    _programmes: ClassVar = {"prevention": Programme("Prevention", "G"), "mitigation": Programme("Mitigation", "A")}
    _home = "United States"

    def _check(self) -> None:
        p = self._values
        if p["discount_factor"] > _HIGHEST_DISCOUNT:
            raise InputError(
                f"{p['discount_factor']:.10g} is too high: at 1 or more, costs over an endless future have no "
                f"finite sum. Give at most {_HIGHEST_DISCOUNT}; 0.97 discounts by about 3% a year.",
                where="parameters.discount_factor",
            )
        if (total := p["susceptible_share"] + p["access_share"]) > 1 + 1e-9:
            raise InputError(
                f"susceptible_share ({p['susceptible_share']:g}) and access_share ({p['access_share']:g}) add up "
                f"to {total:.10g}. They are shares of one population, so lower one until they sum to 1.",
                where="parameters.access_share",
            )

    def _unused(self) -> Iterable[str]:
        return () if self._fitted_to("overdose_deaths") else ["opioid_share"]

    def _cautions(self) -> tuple[Notice, ...]:
        p = self._values
        notices = mortality_caution(-math.expm1(-p["fatal_overdose_rate"]), "Check population and access_share.")
        if (dead := 1 - p["susceptible_share"] - p["access_share"]) > 0.005:
            message = (
                f"susceptible_share and access_share leave {dead:.1%} of the population, whom the model takes to "
                "have died of overdose. For a living population they should sum to 1."
            )
            notices += (Notice("implausible", message),)
        return notices

    def _solve(self, run: Run) -> Findings:
        from decide.problems.budget_split._findings import findings

        return findings(self, run)
