"""The prevention-site problem."""

from collections.abc import Iterable
from typing import ClassVar

from decide.core._decision import Findings, Notice
from decide.core._errors import InfeasibleError, InputError
from decide.core._problem import Problem
from decide.core._resolution import Programme
from decide.core._run import Run
from decide.problems._common import mortality_caution
from decide.problems.prevention_site import _model, _money_findings, _split_findings
from decide.problems.prevention_site._fitting import SiteFitting
from decide.problems.prevention_site._parameters import CHAIN, COSTS, SETTINGS

_ROWS = {
    "not using": ("use_probability", "treatment_entry"),
    "using": ("nonfatal_per_use", "treatment_entry", "fatal_per_use"),
    "at a site": ("nonfatal_per_use", "treatment_from_site"),
    "at a site with full referral": ("nonfatal_per_use", "referral_ceiling"),
}


class PreventionSite(Problem):
    """Sites against referral to treatment: in money if `budget` is set, or else the paper's own split."""

    kind = "prevention-site"
    _summary = "How many overdose prevention sites, and how much on referral to treatment?"
    _parameter_specs = CHAIN + COSTS
    _setting_specs = SETTINGS
    _fitting = SiteFitting()
    _programmes: ClassVar = {
        "sites": Programme("Overdose prevention sites", ""),
        "referral": Programme("Referral to treatment", "E"),
    }
    _home = "Philadelphia"

    def _check(self) -> None:
        p, in_money = self._values, self.settings["budget"] is not None
        for state, names in _ROWS.items():
            total = sum(p[name] for name in names)
            if total > 1 and (in_money or "referral_ceiling" not in names):
                terms = " + ".join(f"{name} ({p[name]:g})" for name in names)
                raise InputError(
                    f'the chances of leaving the state "{state}" add up to more than 1: {terms} = '
                    f"{total:.10g}. Lower one of them.",
                    where=f"parameters.{max(names, key=p.__getitem__)}",
                )
        if in_money and p["referral_ceiling"] < p["treatment_from_site"]:
            raise InputError(
                f"{p['referral_ceiling']:g} is below today's treatment_from_site "
                f"({p['treatment_from_site']:g}). Raise it to at least that.",
                where="parameters.referral_ceiling",
            )
        if not in_money and (least := p["nonfatal_per_use"] / p["use_probability"]) > self.settings["cost_ratio"]:
            raise InfeasibleError(
                f"no point on the line keeps every chance between 0 and 1. Raise it above {least:.4g}.",
                where="decision.cost_ratio",
            )

    def _unused(self) -> Iterable[str]:
        if self.settings["budget"] is None:
            return ["opioid_share", "willingness", "treatment_from_site", *(spec.name for spec in COSTS)]
        return () if self._fitted_to("overdose_deaths") else ["opioid_share"]

    def _cautions(self) -> tuple[Notice, ...]:
        mortality = float(_model.present(self._values, self.settings["existing_sites"], 1).deaths)
        notices = mortality_caution(mortality, "Check people, and calibrate fatal_per_use to local deaths.")
        for name in ("treatment_entry", "relapse"):
            if (value := self._values[name]) > 0.005:
                message = (
                    f"{name} is {value:g} per half hour, which means within days. For a yearly figure write "
                    f'{name} = {{ value = {value:g}, unit = "per year" }}.'
                )
                notices += (Notice("implausible", message),)
        return notices

    def _solve(self, run: Run) -> Findings:
        return (
            _split_findings.findings(self, run)
            if self.settings["budget"] is None
            else _money_findings.findings(self, run)
        )
