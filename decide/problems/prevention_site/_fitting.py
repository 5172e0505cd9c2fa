"""Holding the chain against a place's yearly counts."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from decide.core._fitting import Fitting, Predictor, steady_predictions
from decide.core._observations import Observation
from decide.core._problem import Problem
from decide.core._types import Array, Batch
from decide.problems.prevention_site import _model

_INFORMS = {
    "opioid_deaths": "fatal_per_use",
    "overdose_deaths": "fatal_per_use",
    "nonfatal_overdoses": "nonfatal_per_use",
    "treatment_entries": "treatment_entry",
    "people_at_risk": "people",
}


class SiteFitting(Fitting):
    steady = True
    measures: ClassVar = {
        "opioid_deaths": "Opioid deaths",
        "overdose_deaths": "Overdose deaths, all drugs",
        "nonfatal_overdoses": "Nonfatal overdoses",
        "treatment_entries": "Entries to treatment",
        "people_at_risk": "People who use opioids",
    }

    def fitted_by_default(self, problem: Problem, observations: Sequence[Observation]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_INFORMS[each.measure] for each in observations))

    def predictor(self, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Predictor:
        def predict(p: Batch) -> Array:
            year = _model.present(p, settings["existing_sites"], 1)
            flows = {
                "opioid_deaths": p["people"] * year.deaths,
                "overdose_deaths": p["people"] * year.deaths / p["opioid_share"],
                "nonfatal_overdoses": p["people"] * year.nonfatal_overdoses,
                "treatment_entries": p["people"] * year.treatment_entries,
            }
            return steady_predictions(observations, flows, {"people_at_risk": p["people"]})

        return predict
