"""Sites against referral, in money.

Each whole number of new sites leaves the rest of the budget for referral, which raises y toward its ceiling
with diminishing returns. More referral never adds deaths, so trying every number of sites finds the optimum.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from decide.core._errors import InputError
from decide.core._types import Array, Values
from decide.problems.prevention_site import _model
from decide.problems.prevention_site._parameters import MOST_SITES
from decide.solvers._returns import SATURATION, level


class Plan(NamedTuple):
    """Spending is a year's. Outcomes are over the horizon, against no new spending."""

    sites: int
    site_spend: float
    referral_spend: float
    unspent: float
    x: float
    y: float
    deaths_averted: float
    treatment_entries: float


def sites_to_meet_demand(p: Values, existing: int) -> int:
    """New sites past this number would stand empty."""
    seats = p["use_probability"] * p["willingness"] * p["people"] / p["seat_occupancy"]
    return max(0, math.ceil(seats / p["seats_per_site"] - 1e-9) - existing)


def referral_scale(p: Values, x: Array) -> Array:
    """The scale of the referral curve at which the year's first extra entry costs `referral_cost`."""
    y, room = p["treatment_from_site"], max(0.0, p["referral_ceiling"] - p["treatment_from_site"])
    nudge = 1e-4 * room
    before, after = (_model.outcomes(p, x, each, 1).treatment_entries for each in (y, y + nudge))
    entries_at_first_price = p["people"] * np.maximum(after - before, 0) * 1e4
    return np.where(x > 0, p["referral_cost"] * entries_at_first_price, 0.0)


def plans(p: Values, settings: Mapping[str, Any], budget: float) -> list[Plan]:
    """The best plan with 0, 1, 2, ... new sites."""
    existing, years = settings["existing_sites"], settings["horizon_years"]
    most = min(math.floor(budget / p["site_cost"] + 1e-9), sites_to_meet_demand(p, existing))
    if settings["max_sites"] is not None:
        most = min(most, settings["max_sites"])
    if most > MOST_SITES:
        raise InputError(
            f"this would buy {most:,} sites, and the limit is {MOST_SITES:,}. Check that site_cost "
            f"({p['site_cost']:,g}) is in the same units, or set max_sites.",
            where="decision.budget",
        )
    sites = np.arange(most + 1.0)
    site_spend = np.minimum(sites * p["site_cost"], budget)
    x = _model.visit_probability(p, (existing + sites) * p["seats_per_site"])
    scale = referral_scale(p, x)
    referral = np.minimum(budget - site_spend, SATURATION * scale)
    y = level(referral, p["treatment_from_site"], p["referral_ceiling"], scale)
    now, then = _model.present(p, existing, years), _model.outcomes(p, x, y, years)
    averted = p["people"] * (now.deaths - then.deaths)
    entries = p["people"] * (then.treatment_entries - now.treatment_entries)
    rows = np.column_stack([site_spend, referral, budget - site_spend - referral, x, y, averted, entries])
    return [Plan(count, *row) for count, row in enumerate(rows.tolist())]


def best(candidates: list[Plan]) -> Plan:
    """Of plans that avert the same deaths, the one with the fewest sites."""
    return max(candidates, key=lambda plan: round(plan.deaths_averted, 9))
