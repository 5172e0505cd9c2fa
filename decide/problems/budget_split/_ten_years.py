"""Ten simulated years under the policy, against no spending and an even split."""

from dataclasses import replace

import numpy as np

from decide.core import Array
from decide.problems.budget_split._exact import Policy
from decide.problems.budget_split._model import Model, simulate

YEARS = 10
PAPER_START = (0.783, 0.216)
PAPER_FIRST_YEAR, PAPER_MEANS = (31, 5, 10, 17, -6, -2), (62, 13, 29, 49, -6, 12)  # Its Table 2, in per cent.
# The paper's two extreme starts are not legible in our copy, so these are assumed.
_OTHER_STARTS = {"paper": PAPER_START, "mostly susceptible": (0.949, 0.05), "mostly exposed": (0.1, 0.899)}
Paths = dict[str, Array]


def compare(model: Model, start: tuple[float, float], policy: Policy | float) -> Paths:
    """A number for `policy` holds that split in every year."""
    choose = policy.share_near if isinstance(policy, Policy) else lambda *_: policy
    return {
        "policy": simulate(model, start, choose, YEARS),
        "none": simulate(model.idle(), start, lambda *_: 0.0, YEARS),
        "even": simulate(model, start, lambda *_: 0.5, YEARS),
    }


def savings(paths: Paths) -> Array:
    """A row a year: the share saved in disorder, overdose and total cost, against none and then against even."""
    costs = {name: np.column_stack([path[:, 4:], path[:, 4:].sum(axis=1)]) for name, path in paths.items()}
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.hstack([1 - costs["policy"] / costs[other] for other in ("none", "even")])


def from_each_start(policy: Policy) -> dict[str, Paths]:
    p = policy.model.p
    starts = {"today": (p["susceptible_share"], p["access_share"]), **_OTHER_STARTS}
    return {name: compare(policy.model, start, policy) for name, start in starts.items()}


def as_the_paper(model: Model) -> Array:
    """Savings from the paper's start, with 90% held on prevention and each death charged every year."""
    return savings(compare(replace(model, death_cost="every-year", impact_shape="linear"), PAPER_START, 0.9))


def deaths(path: Array, model: Model) -> float:
    """Deaths in the population over the ten years."""
    p = model.p
    return float(p["population"] * (path[-1, 3] - max(0.0, 1 - p["susceptible_share"] - p["access_share"])))
