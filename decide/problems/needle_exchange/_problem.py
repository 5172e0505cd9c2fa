"""The needle-exchange problem."""

import math
from collections.abc import Iterable
from typing import ClassVar

from decide.core._decision import Findings, Notice
from decide.core._errors import InputError
from decide.core._problem import Problem
from decide.core._resolution import Programme
from decide.core._run import Run
from decide.problems._common import mortality_caution
from decide.problems.needle_exchange import _findings, _model
from decide.problems.needle_exchange._fitting import ExchangeFitting
from decide.problems.needle_exchange._parameters import COSTS, MODEL, SETTINGS


class NeedleExchange(Problem):
    """The uptake, retention and referral that end needle sharing, and what they cost."""

    kind = "needle-exchange"
    _summary = "What uptake and retention would end needle sharing, and at what cost?"
    _parameter_specs = MODEL + COSTS
    _setting_specs = SETTINGS
    _fitting = ExchangeFitting()
    _programmes: ClassVar = {
        "outreach": Programme("Outreach for the exchange", "H"),
        "retention": Programme("Keeping clients in the exchange", "H"),
        "referral": Programme("Referral to treatment", "E"),
        "service": Programme("Serving more clients", "H"),
    }
    _home = "Baltimore"

    def _check(self) -> None:
        if _model.start_of(self._values)[1:3].sum() == 0:
            raise InputError(
                "nobody injects at the start, so there is nothing to decide. Give start_sharing or "
                "start_in_exchange a count above 0.",
                where="parameters.start_sharing",
            )
        start, plan = self.settings["start_year"], self.settings["plan_year"]
        if plan is not None and (start is None or plan < start):
            message = f"{plan:g} needs a start_year that is no later. Give one, or leave plan_year out."
            raise InputError(message, where="decision.plan_year")

    def _unused(self) -> Iterable[str]:
        unscaled = ["population_scale"] if self._values["population_scale"] == 1 else []
        return unscaled if self._fitted_to("opioid_deaths") else ["opioid_share", *unscaled]

    def _cautions(self) -> tuple[Notice, ...]:
        mortality = -math.expm1(-12 * self._values["drug_death_rate"])
        return mortality_caution(mortality, "Check that drug_death_rate is a rate per month.")

    def _solve(self, run: Run) -> Findings:
        return _findings.findings(self, run)
