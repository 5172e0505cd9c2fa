"""The paper's sensitivity cases, and the values at which the advice flips.

These need many solutions, so they use a smaller cohort, whose cost per person is within about 0.5%.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from decide.core import Run
from decide.problems.budget_split._exact import Policy, optimal
from decide.problems.budget_split._model import Model

SMALL_COHORT = 200
A_TENTH = "Both impacts a tenth"
_HALF_UP_AND_DOWN = {
    "access_rate": "Access rate",
    "fatal_overdose_rate": "Fatal overdose rate",
    "addiction_if_diverted": "Disorder if diverted",
    "addiction_if_prescribed": "Disorder if prescribed",
    "diversion_share": "Diversion share",
}


class Flip(NamedTuple):
    """Moving `name` past `value` changes the advice to `share`."""

    name: str
    value: float
    share: float


def stand_in(best: Policy, run: Run) -> Model:
    """A small cohort that gives the same advice today; the full one where rounding the state would change it."""
    small = replace(best.model, cohort=min(best.model.cohort, SMALL_COHORT))
    return small if optimal(small, run).advice == best.advice else best.model


def other_costing(model: Model) -> Model:
    return replace(model, death_cost="every-year" if model.death_cost == "once" else "once")


def cases(model: Model, run: Run) -> dict[str, Policy]:
    p = model.p
    other_shape = "sqrt" if model.impact_shape == "linear" else "linear"
    models = {
        "As given": model,
        f"Death charged {other_costing(model).death_cost.replace('-', ' ')}": other_costing(model),
        "Square-root impact" if other_shape == "sqrt" else "Linear impact": replace(model, impact_shape=other_shape),
        A_TENTH: model.changed(**{n: p[n] / 10 for n in ("prevention_impact", "mitigation_impact")}),
    }
    for ratio in (48, 62, 10_000, 100_000):
        models[f"Cost ratio {ratio:,}"] = model.changed(cost_per_death=ratio * p["cost_per_disorder"])
    for name, label in _HALF_UP_AND_DOWN.items():
        for factor, words in ((0.5, "-50%"), (1.5, "+50%")):
            value = factor * p[name]
            models[f"{label} {words}"] = model.changed(**{name: value if name.endswith("rate") else min(value, 1)})
    return dict(
        zip(models, run.map(lambda each: optimal(each, run), models.values(), "Solving other cases"), strict=True)
    )


def flips(model: Model, run: Run) -> list[Flip]:
    """For each leading input, the nearest value on either side at which the advice changes, to about 0.5%."""
    p, advice = model.p, optimal(model, run).advice
    death, impacts = p["cost_per_death"], ("prevention_impact", "mitigation_impact")
    least_impact = min((p[name] for name in impacts if p[name] > 0), default=1.0) / 100
    ends = {
        **dict.fromkeys(impacts, (least_impact, 1.0)),
        "cost_per_death": (death / 100, death * 100),
        "discount_factor": (min(0.5, p["discount_factor"]), max(0.99, p["discount_factor"])),
    }

    def search(task: tuple[str, float]) -> Flip | None:
        name, end = task

        def share(value: float) -> float:
            return optimal(model.changed(**{name: value}), run).advice

        same = p[name] or least_impact
        for changed in np.geomspace(same, end, 4)[1:]:
            if (found := share(changed)) != advice:
                while abs(changed / same - 1) > 0.005:
                    middle = math.sqrt(same * changed)
                    if (there := share(middle)) == advice:
                        same = middle
                    else:
                        changed, found = middle, there
                return Flip(name, math.sqrt(same * changed), found)
            same = changed
        return None

    tasks = [(name, end) for name, both in ends.items() for end in both if end not in (0, p[name])]
    return [flip for flip in run.map(search, tasks, "Finding where the advice flips") if flip]
