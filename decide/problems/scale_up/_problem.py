"""The scale-up problem."""

from collections.abc import Iterable

from decide.core import _wording as say
from decide.core._decision import Findings, Notice
from decide.core._errors import InputError
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._types import Values
from decide.data._places import PROVINCES
from decide.problems._common import mortality_caution
from decide.problems.scale_up import _money
from decide.problems.scale_up._fitting import ScaleUpFitting, sized_by_deaths
from decide.problems.scale_up._parameters import BEHAVIOUR, COSTS, EFFECTS, PLACE, SETTINGS

_FASTEST_GROWTH = 3.0


def check_values(p: Values) -> None:
    if p["mean_age_at_first_use"] > p["mean_age"]:
        message = f"{p['mean_age_at_first_use']:g} is above mean_age ({p['mean_age']:g}). Correct one of them."
        raise InputError(message, where="parameters.mean_age_at_first_use")
    growth = p["initiation_rate"] * max(p["treatment_initiation_ratio"], 1) * max(p["recent_start_initiation_ratio"], 1)
    if growth > _FASTEST_GROWTH:
        message = (
            f"with its ratios this has a person start {growth:g} others a year. Lower it to {_FASTEST_GROWTH:g} in all."
        )
        raise InputError(message, where="parameters.initiation_rate")


class ScaleUp(Problem):
    """The split of a budget among naloxone, treatment, consumption sites and drug checking."""

    kind = "scale-up"
    _summary = "How much should go to naloxone, treatment, consumption sites and drug checking?"
    _parameter_specs = PLACE + EFFECTS + COSTS + BEHAVIOUR
    _setting_specs = SETTINGS
    _fitting = ScaleUpFitting()
    _programmes = _money.BOARD_NAMES
    _home = "Toronto"

    def _check(self) -> None:
        check_values(self._values)
        _money.limits(self._values, self.settings)

    def _unused(self) -> Iterable[str]:
        used = [each.observation for each in self._record.comparisons if each.used] if self._record else []
        yield from () if self.settings["proposal"] else _money.unused_by(self.settings)
        if not self._fitted_to("overdose_deaths"):
            yield "opioid_share"
        if not (self._record and sized_by_deaths(self._record.fitted, used)):
            yield "deaths_per_person"

    def _cautions(self) -> tuple[Notice, ...]:
        p = self._values
        notices = mortality_caution(float(_money.deaths([p])[0]) / p["people"], "Check people, and calibrate again.")
        if self.settings["currency"] == "USD" and self.place in (*PROVINCES.values(), "Canada"):
            message = (
                "The budget and all costs are in US dollars, at United States prices. Local costs should replace them."
            )
            notices += (Notice("foreign-costs", message),)
        for now, ceiling in zip(_money.COVERAGES, _money.CEILINGS, strict=True):
            if p[now] > p[ceiling]:
                message = (
                    f"The {say.lower_first(self._specs[now].label)} is given as {say.percent(p[now])}, above the "
                    f"{say.percent(p[ceiling])} taken as the most possible, so money can hardly raise it. Check both."
                )
                notices += (Notice("above-ceiling", message),)
        return notices

    def _solve(self, run: Run) -> Findings:
        from decide.problems.scale_up._findings import findings

        return findings(self, run)
