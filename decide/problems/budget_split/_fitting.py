"""Holding the budget-split model against a year's deaths and people."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar

from decide.core._decision import Notice
from decide.core._fitting import Fitting, Predictor, population_in, steady_predictions
from decide.core._observations import Observation
from decide.core._problem import Problem
from decide.core._types import Array, Batch
from decide.problems.budget_split import _model

_DISORDER = "prescription_opioid_use_disorder"


class SplitFitting(Fitting):
    steady = True
    measures: ClassVar = {
        "prescription_opioid_deaths": "Prescription opioid deaths",
        "opioid_deaths": "Opioid deaths",
        "overdose_deaths": "Overdose deaths, all drugs",
        _DISORDER: "People with prescription opioid use disorder",
        f"{_DISORDER}_share": "Share with prescription opioid use disorder",
    }

    def rivals(self, measures: Collection[str]) -> Sequence[Sequence[str]]:
        return [("prescription_opioid_deaths", "opioid_deaths", "overdose_deaths")]

    def fitted_by_default(self, problem: Problem, observations: Sequence[Observation]) -> tuple[str, ...]:
        names = ("fatal_overdose_rate" if each.measure.endswith("deaths") else "access_share" for each in observations)
        return tuple(dict.fromkeys(names))

    def taken_from_data(self, problem: Problem, observations: Sequence[Observation]) -> dict[str, object]:
        return population_in(problem, observations)

    def implied(self, values: Batch, fitted: Sequence[str]) -> dict[str, Array]:
        return {"susceptible_share": 1 - values["access_share"]} if "access_share" in fitted else {}

    def predictor(self, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Predictor:
        def predict(p: Batch) -> Array:
            deaths = p["population"] * p["access_share"] * _model.death_chance(p)
            disorder = p["access_share"] * _model.disorder_share(p)
            flows = {
                "prescription_opioid_deaths": deaths,
                "opioid_deaths": deaths,
                "overdose_deaths": deaths / p["opioid_share"],
            }
            return steady_predictions(
                observations, flows, {_DISORDER: p["population"] * disorder, f"{_DISORDER}_share": disorder}
            )

        return predict

    def cautions(self, observations: Sequence[Observation]) -> tuple[Notice, ...]:
        if not any(each.measure in ("opioid_deaths", "overdose_deaths") for each in observations):
            return ()
        message = "As in the paper, every opioid death is put down to pills. Most now involve illicit fentanyl."
        return (Notice("stand-in", message),)
