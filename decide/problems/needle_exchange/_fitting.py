"""Holding the needle-exchange model against counts of people and events over time."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from decide.contract import Fitting, Predictor, Setup, clock_of
from decide.core import Array, Batch, Observation
from decide.problems.needle_exchange import _model

_STOCKS = {f"people_{group}": index for index, group in enumerate(_model.GROUPS)}
_FLOWS = {name: 4 + index for index, name in enumerate(_model.FLOWS)}
_DEATHS = ("overdose_deaths", "opioid_deaths")
_RATE_BEHIND = {
    "exchange_entries": "uptake_rate",
    "exchange_dropouts": "dropout_rate",
    "referrals": "referral_rate",
    "treatment_entries": "treatment_rate",
}
_RATE_BEHIND_TREND = {
    "people_sharing": "initiation_rate",
    "people_in_exchange": "uptake_rate",
    "people_in_treatment": "treatment_rate",
}


class ExchangeFitting(Fitting):
    measures: ClassVar = {
        "people_at_risk": "People who use drugs but do not inject",
        "people_sharing": "People who share needles",
        "people_in_exchange": "Clients of the exchange",
        "people_in_treatment": "People in treatment",
        "exchange_entries": "Enrollments in the exchange",
        "exchange_dropouts": "Dropouts from the exchange",
        "referrals": "Entries to treatment from the exchange",
        "treatment_entries": "All entries to treatment",
        "overdose_deaths": "Overdose deaths, all drugs",
        "opioid_deaths": "Opioid deaths",
    }

    def fitted_by_default(self, problem: Setup, observations: Sequence[Observation]) -> tuple[str, ...]:
        seen = [each.measure for each in observations]
        names = [f"start_{measure.removeprefix('people_')}" for measure in _STOCKS if measure in seen]
        names += [rate for measure, rate in _RATE_BEHIND.items() if measure in seen]
        names += [rate for measure, rate in _RATE_BEHIND_TREND.items() if seen.count(measure) > 1]
        if deaths := max(seen.count(measure) for measure in _DEATHS):
            # With no local count of people, deaths say how large the place is, not how deadly its drugs are.
            counted = names or problem.is_local("start_sharing")
            names.append("drug_death_rate" if counted else "population_scale")
            names += ["initiation_rate"] if deaths > 2 else []
        return tuple(dict.fromkeys(names))

    def rivals(self, measures: Collection[str]) -> Sequence[Sequence[str]]:
        return [_DEATHS]

    def taken_from_data(self, problem: Setup, observations: Sequence[Observation]) -> dict[str, object]:
        return clock_of(problem, observations)

    def predictor(self, settings: Mapping[str, Any], observations: Sequence[Observation]) -> Predictor:
        times = np.array([(o.opens, (o.opens + o.closes) / 2, o.closes) for o in observations])
        elapsed = np.maximum(times - (settings["start_year"] or times.min()), 0)
        months, at = np.unique(12 * elapsed, return_inverse=True)

        def predict(p: Batch) -> Array:
            path = _model.trajectory(_model.rates_of(p), _model.start_of(p), months, 3)
            predicted = []
            for seen, (opens, middle, closes) in zip(observations, at.reshape(-1, 3), strict=True):
                if seen.measure in _STOCKS:
                    predicted.append(path[_STOCKS[seen.measure], :, middle])
                    continue
                total = path[_FLOWS["drug_deaths" if seen.measure in _DEATHS else seen.measure]]
                # The paper's drug deaths are of all drugs.
                share = p["opioid_share"] if seen.measure == "opioid_deaths" else 1.0
                predicted.append(share * (total[:, closes] - total[:, opens]))
            return np.column_stack(predicted)

        return predict
