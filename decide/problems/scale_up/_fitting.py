"""Holding the scale-up model against a year's overdoses and people. The exact means are fitted, so no seed is."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from decide.core._fitting import Fitting, Predictor, is_local, steady_predictions
from decide.core._observations import Observation
from decide.core._problem import Problem
from decide.core._types import Array, Batch

_DEATHS = {"opioid_deaths", "overdose_deaths"}


def sized_by_deaths(fitted: Sequence[str], observations: Sequence[Observation]) -> bool:
    """Whether `people` is fitted with no count of people to go on."""
    seen = {each.measure for each in observations}
    return "people" in fitted and bool(seen & _DEATHS) and not seen & {"people_at_risk", "people_at_year_end"}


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
        # A count of people that the problem states is kept, unless it was stated for somewhere else.
        stated = is_local(problem, "people") or ("people" in problem._statement.parameters and problem._is_at_home)
        if "people_at_risk" in seen or (not stated and seen & _DEATHS):
            names.append("people")
        if "people_at_year_end" in seen and (stated or "people_at_risk" in seen):
            names.append("initiation_rate")
        return tuple(names)

    def predictor(self, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Predictor:
        from decide.problems.scale_up._expected import expected

        def predict(p: Batch) -> Array:
            fatal, nonfatal, at_end = expected(p)
            flows = {
                "opioid_deaths": fatal,
                "overdose_deaths": fatal / p["opioid_share"],
                "nonfatal_overdoses": nonfatal,
            }
            return steady_predictions(
                observations, flows, {"people_at_risk": p["people"], "people_at_year_end": at_end}
            )

        return predict

    def anchors(
        self, fitted: Sequence[str], observations: Sequence[Observation]
    ) -> Callable[[Batch, Array], Array] | None:
        """With no count of people, deaths per person at risk is what turns deaths into people."""
        if not (sized_by_deaths(fitted, observations) and {"overdose_per_use", "fatal_per_overdose"} & set(fitted)):
            return None
        index, seen = next((n, each) for n, each in enumerate(observations) if each.measure in _DEATHS)

        def error(p: Batch, predicted: Array) -> Array:
            deaths = predicted[:, index] / seen.years * (p["opioid_share"] if seen.measure == "overdose_deaths" else 1)
            return np.asarray(np.log(deaths / p["people"] / p["deaths_per_person"])[:, None])

        return error
