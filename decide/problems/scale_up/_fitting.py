"""Holding the scale-up model against a year's overdoses and people. The exact means are fitted, so no seed is."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from decide.core._fitting import Fitting
from decide.core._observations import Observation
from decide.core._problem import Problem
from decide.core._types import Array, Values


def sized_by_deaths(fitted: Sequence[str], observations: Sequence[Observation]) -> bool:
    """Whether `people` is fitted with no count of people to go on."""
    return "people" in fitted and not any(each.measure == "people_at_risk" for each in observations)


class ScaleUpFitting(Fitting):
    steady = True
    measures: ClassVar = {
        "opioid_deaths": "Opioid deaths",
        "overdose_deaths": "Overdose deaths, all drugs",
        "nonfatal_overdoses": "Nonfatal overdoses",
        "people_at_risk": "People who use unregulated opioids",
        "people_at_year_end": "The same people at the end of the year",
    }

    def fitted_by_default(self, problem: Problem, observations: Sequence[Observation]) -> tuple[str, ...]:
        seen = {each.measure for each in observations}
        names = ["overdose_per_use", "fatal_per_overdose"]
        if "people_at_risk" in seen:
            names.append("people")
        if "people_at_year_end" in seen:
            names.append("initiation_rate")
        return tuple(names)

    def predict(self, values: Values, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Array:
        from decide.problems.scale_up._expected import expected

        fatal, nonfatal, at_end = (float(each[0]) for each in expected([values]))
        flows = {
            "opioid_deaths": fatal,
            "overdose_deaths": fatal / values["opioid_share"],
            "nonfatal_overdoses": nonfatal,
        }
        stocks = {"people_at_risk": values["people"], "people_at_year_end": at_end}
        return np.array([flows[o.measure] * o.years if o.measure in flows else stocks[o.measure] for o in observations])
