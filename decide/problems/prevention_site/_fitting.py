"""Holding the chain against a place's yearly counts."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from decide.core._fitting import Fitting
from decide.core._observations import Observation
from decide.core._problem import Problem
from decide.core._types import Array, Values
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

    def predict(self, values: Values, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Array:
        year = _model.present(values, settings["existing_sites"], 1)
        flows = {
            "opioid_deaths": year.deaths,
            "overdose_deaths": year.deaths / values["opioid_share"],
            "nonfatal_overdoses": year.nonfatal_overdoses,
            "treatment_entries": year.treatment_entries,
        }
        each_person = [flows[o.measure] * o.years if o.measure in flows else 1.0 for o in observations]
        return np.array([values["people"] * amount for amount in each_person], dtype=float)
