"""Sites against referral, in money.

Each whole number of new sites leaves the rest of the budget for referral, which raises y toward its ceiling
with diminishing returns. More referral never adds deaths, so trying every number of sites finds the optimum.

A plan fixes the money. In a draw where sites cost more than expected, that money runs them for fewer hours.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from decide.core import AnyValues, Array, Batch, InputError, Values, batch
from decide.problems.prevention_site import _model
from decide.problems.prevention_site._parameters import MOST_SITES
from decide.solvers.returns import SATURATION, level


class Plan(NamedTuple):
    """Spending is a year's."""

    sites: int
    site_spend: float
    referral_spend: float
    unspent: float

    @property
    def spent(self) -> float:
        return self.site_spend + self.referral_spend


class Effects(NamedTuple):
    """As [plan, set of inputs]. Outcomes are over the horizon, against no new spending."""

    x: Array
    y: Array
    deaths_averted: Array
    treatment_entries: Array


def sites_to_meet_demand(p: Values, existing: int) -> int:
    """New sites past this number would stand empty."""
    seats = p["use_probability"] * p["willingness"] * p["people"] / p["seat_occupancy"]
    return max(0, math.ceil(seats / p["seats_per_site"] - 1e-9) - existing)


def referral_scale(p: AnyValues, x: Array) -> Array:
    """The scale of the referral curve at which the year's first extra entry costs `referral_cost`."""
    y = p["treatment_from_site"]
    nudge = 1e-4 * np.maximum(p["referral_ceiling"] - y, 0)
    before, after = (_model.outcomes(p, x, each, 1).treatment_entries for each in (y, y + nudge))
    entries_at_first_price = p["people"] * np.maximum(after - before, 0) * 1e4
    return np.where(x > 0, p["referral_cost"] * entries_at_first_price, 0.0)


def _visits(p: AnyValues, settings: Mapping[str, Any], site_spend: Array) -> Array:
    return _model.visit_probability(p, (settings["existing_sites"] + site_spend / p["site_cost"]) * p["seats_per_site"])


def plans(p: Values, settings: Mapping[str, Any], budget: float) -> list[Plan]:
    """With 0, 1, 2, ... new sites, and the rest on referral as far as it is of use."""
    most = min(math.floor(budget / p["site_cost"] + 1e-9), sites_to_meet_demand(p, settings["existing_sites"]))
    if settings["max_sites"] is not None:
        most = min(most, settings["max_sites"])
    if most > MOST_SITES:
        raise InputError(
            f"this would buy {most:,} sites, and the limit is {MOST_SITES:,}. Check that site_cost "
            f"({p['site_cost']:,g}) is in the same units, or set max_sites.",
            where="decision.budget",
        )
    site_spend = np.minimum(np.arange(most + 1.0) * p["site_cost"], budget)
    referral = np.minimum(budget - site_spend, SATURATION * referral_scale(p, _visits(p, settings, site_spend)))
    rows = np.column_stack([site_spend, referral, budget - site_spend - referral])
    return [Plan(count, *row) for count, row in enumerate(rows.tolist())]


def effects(settings: Mapping[str, Any], chosen: Sequence[Plan], p: Batch) -> Effects:
    site_spend = np.array([[plan.site_spend] for plan in chosen])
    referral = np.array([[plan.referral_spend] for plan in chosen])
    # Plans with the same sites share their x and their scale.
    distinct, index = np.unique(site_spend, return_inverse=True)
    x = _visits(p, settings, distinct[:, None])
    x, scale = x[index.ravel()], referral_scale(p, x)[index.ravel()]
    y = level(referral, p["treatment_from_site"], p["referral_ceiling"], scale)
    years = settings["horizon_years"]
    now, then = _model.present(p, settings["existing_sites"], years), _model.outcomes(p, x, y, years)
    return Effects(
        x, y, p["people"] * (now.deaths - then.deaths), p["people"] * (then.treatment_entries - now.treatment_entries)
    )


def shortlist(p: Values, settings: Mapping[str, Any], budget: float, size: int) -> list[Plan]:
    """The plans nearest the one that is best at the central inputs. Where there are many, they are spread out."""
    every = plans(p, settings, budget)
    best = int(effects(settings, every, batch(p)).deaths_averted.round(9).argmax())
    steps = np.unique(np.geomspace(1, max(size, len(every) // 4), size).round().astype(int))
    return [every[n] for n in sorted({best, *(best + steps), *(best - steps)}) if 0 <= n < len(every)]
