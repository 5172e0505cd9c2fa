"""Holding the Tennessee model against people and deaths over time.

People "in a class during a period" are those in it at the period's start plus all who enter during it. A survey's
figure for several years is the average of those years'.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from decide.contract import DEATHS, Fitting, Predictor, Setup, clock_of, population_in
from decide.core import Array, Batch, Notice, Observation
from decide.problems.strategy_mix._parameters import RATES, STARTS

_PEOPLE = {
    "people_prescribed": "People with an opioid prescription",
    "prescription_opioid_use_disorder": "People with prescription opioid use disorder",
    "heroin_use": "People who use heroin or fentanyl",
}
_ONE_DRUG = ("synthetic_opioid_deaths", "heroin_deaths")


class MixFitting(Fitting):
    measures: ClassVar = {
        **_PEOPLE,
        "prescription_opioid_deaths": "Prescription opioid deaths",
        "heroin_or_fentanyl_deaths": "Heroin or fentanyl deaths",
        **DEATHS,
        "synthetic_opioid_deaths": "Synthetic opioid deaths",
        "heroin_deaths": "Heroin deaths",
        **{f"{name}_share": f"{label}, as a share" for name, label in _PEOPLE.items()},
    }

    def rivals(self, measures: Collection[str]) -> Sequence[Sequence[str]]:
        # Counts by drug overlap, so one drug stands in for the class only when nothing better is there.
        better = ("heroin_or_fentanyl_deaths",) if "heroin_or_fentanyl_deaths" in measures else tuple(DEATHS)
        return [tuple(DEATHS), (*better, *_ONE_DRUG), *((name, f"{name}_share") for name in _PEOPLE)]

    def fitted_by_default(self, problem: Setup, observations: Sequence[Observation]) -> tuple[str, ...]:
        names = [spec.name for spec in (*STARTS, *RATES) if not spec.name.endswith("death_rate")]
        has_deaths = any(each.measure.endswith("_deaths") for each in observations)
        names += ["pill_death_rate"] * has_deaths
        if problem.settings["trends"]:
            names += ["prescribing_trend", "prescribing_trend_late", *["pill_death_trend"] * has_deaths]
        return tuple(names)

    def taken_from_data(self, problem: Setup, observations: Sequence[Observation]) -> dict[str, object]:
        return clock_of(problem, observations) | population_in(problem, observations)

    def cautions(self, observations: Sequence[Observation]) -> Iterable[Notice]:
        for name in _ONE_DRUG:
            if any(each.measure == name for each in observations):
                undercount = "stand for all heroin and fentanyl deaths, which they undercount"
                yield Notice("stand-in", f"{self.measures[name]} {undercount}.")

    def predictor(self, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Predictor:
        from scipy.sparse import csr_array

        from decide.problems.strategy_mix import _model as model

        edges = [
            np.maximum(np.linspace(o.opens, o.closes, max(1, round(o.years)) + 1) - settings["start_year"], 0)
            for o in observations
        ]
        times = np.unique(np.concatenate([[0.0], *edges]))
        # Every measure is a weighted sum of the quantities at those times.
        weights = np.zeros((len(observations), len(times), 9))
        for row, seen, cuts in zip(weights, observations, edges, strict=True):
            at, name = np.searchsorted(times, cuts), seen.measure.removesuffix("_share")
            if name in _PEOPLE:
                stock = list(_PEOPLE).index(name)
                totals, each = [model.NEW_P + stock], 1 / (len(at) - 1)
                row[at[:-1], stock] = each
            else:
                pills, heroin = [model.DEATHS_A], [model.DEATHS_H]
                totals = pills + heroin if name in DEATHS else pills if name.startswith("prescription") else heroin
                each = 1.0
            row[at[-1], totals] += each
            row[at[0], totals] -= each
        flat = csr_array(weights.reshape(len(observations), -1))
        stated = np.array([1.0 if o.measure.endswith("_share") else o.population or np.nan for o in observations])
        all_drugs = np.array([each.measure == "overdose_deaths" for each in observations])

        def predict(p: Batch) -> Array:
            path = model.run(p, settings["trends"], model.start_of(p), times)
            people = np.where(np.isnan(stated), p["population"][:, None], stated)
            shares = np.ascontiguousarray((flat @ path.reshape(len(path), -1).T).T)
            return np.asarray(shares * people / np.where(all_drugs, p["opioid_share"][:, None], 1))

        return predict
