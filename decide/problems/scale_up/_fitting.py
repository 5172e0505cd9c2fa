"""Holding the scale-up model against a year's overdoses and people. The exact means are fitted, so no seed is."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from decide.contract import DEATHS, Anchors, Fitting, Predictor, Setup, steady_predictions
from decide.core import Array, Batch, Observation


def sized_by_deaths(fitted: Sequence[str], observations: Sequence[Observation]) -> bool:
    """Whether `people` is fitted with no count of people to go on."""
    seen = {each.measure for each in observations}
    return "people" in fitted and bool(seen & DEATHS.keys()) and not seen & {"people_at_risk", "people_at_year_end"}


class ScaleUpFitting(Fitting):
    steady = True
    measures: ClassVar = {
        **DEATHS,
        "nonfatal_overdoses": "Nonfatal overdoses",
        "people_at_risk": "People who use unregulated opioids",
        "people_at_year_end": "The same people at the end of the year",
    }

    def fitted_by_default(self, problem: Setup, observations: Sequence[Observation]) -> tuple[str, ...]:
        seen = {each.measure for each in observations}
        names = ["overdose_per_use", "fatal_per_overdose"]
        # A count of people that the problem states is kept, unless it was stated for somewhere else.
        stated = problem.is_local("people") or ("people" in problem.given.parameters and problem.is_at_home)
        if "people_at_risk" in seen or (not stated and seen & DEATHS.keys()):
            names.append("people")
        if "people_at_year_end" in seen and (stated or "people_at_risk" in seen):
            names.append("initiation_rate")
        return tuple(names)

    def predictor(self, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Predictor:
        from decide.models.individual.expected import expected

        def predict(p: Batch) -> Array:
            fatal, nonfatal, at_end = expected(p)
            flows = {"opioid_deaths": fatal, "nonfatal_overdoses": nonfatal}
            stocks = {"people_at_risk": p["people"], "people_at_year_end": at_end}
            return steady_predictions(observations, p, flows, stocks)

        return predict

    def anchors(self, fitted: Sequence[str], observations: Sequence[Observation]) -> Anchors | None:
        """With no count of people, deaths per person at risk is what turns deaths into people."""
        if not (sized_by_deaths(fitted, observations) and {"overdose_per_use", "fatal_per_overdose"} & set(fitted)):
            return None
        index, seen = next((n, each) for n, each in enumerate(observations) if each.measure in DEATHS)

        def error(p: Batch, predicted: Array) -> Array:
            deaths = predicted[:, index] / seen.years * (p["opioid_share"] if seen.measure == "overdose_deaths" else 1)
            return np.asarray(np.log(deaths / p["people"] / p["deaths_per_person"])[:, None])

        return error
