"""Holding the budget-split model against a year's deaths and people."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from decide.core._fitting import Fitting
from decide.core._observations import Observation
from decide.core._problem import Problem
from decide.core._types import Array, Values
from decide.problems.budget_split import _model


class SplitFitting(Fitting):
    steady = True
    measures: ClassVar = {
        "prescription_opioid_deaths": "Prescription opioid deaths",
        "opioid_deaths": "Opioid deaths",
        "overdose_deaths": "Overdose deaths, all drugs",
        "prescription_opioid_use_disorder": "People with prescription opioid use disorder",
    }

    def fitted_by_default(self, problem: Problem, observations: Sequence[Observation]) -> tuple[str, ...]:
        names = (
            "fatal_overdose_rate" if o.measure.endswith("deaths") else "addiction_if_diverted" for o in observations
        )
        return tuple(dict.fromkeys(names))

    def predict(self, values: Values, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Array:
        with_access = values["population"] * values["access_share"]
        deaths = with_access * _model.death_chance(values)
        a_year = {"overdose_deaths": deaths / values["opioid_share"]}
        return np.array(
            [
                a_year.get(o.measure, deaths) * o.years
                if o.measure.endswith("deaths")
                else with_access * _model.disorder_share(values)
                for o in observations
            ]
        )
