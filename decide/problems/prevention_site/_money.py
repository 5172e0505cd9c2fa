"""Sites against referral, in money.

Each whole number of new sites leaves the rest of the budget for referral, which raises y toward its ceiling
with diminishing returns. More referral never adds deaths, so trying every number of sites finds the optimum.

A plan fixes the money. In a draw where sites cost more than expected, that money runs them for fewer hours.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from decide.core import AnyValues, Array, Batch, InputError, Values, batch, crumbs
from decide.problems.prevention_site import _model
from decide.problems.prevention_site._demand import sites_to_meet_demand
from decide.problems.prevention_site._parameters import MOST_SITES
from decide.solvers.returns import SATURATION, level

DECIMALS = 9
"""Plans whose deaths averted agree to this many decimals are tied, and the one with fewer sites wins."""

_ROUNDING = 1e-9  # In sites.
_NUDGES = 1e4  # The slope of the referral curve is measured over one part in this many of its height.


class Plan(NamedTuple):
    """A year's spending. Only a planner's own plan can have a part of a site."""

    sites: float
    site_spend: float
    referral_spend: float
    unspent: float

    @property
    def spent(self) -> float:
        return self.site_spend + self.referral_spend


class Effects(NamedTuple):
    """What plans do, each as [plan, set of inputs]. Outcomes are over the horizon, against no new spending."""

    x: Array
    y: Array
    deaths_averted: Array
    treatment_entries: Array

    def of_plan(self, row: int) -> "Effects":
        """The effects of one of the plans, by set of inputs."""
        return Effects(*(by_plan[row] for by_plan in self))


def referral_scale(p: AnyValues, x: Array) -> Array:
    """The scale of the referral curve at which the year's first extra entry costs `referral_cost`."""
    y = p["treatment_from_site"]
    nudge = 1 / _NUDGES * np.maximum(p["referral_ceiling"] - y, 0)
    before = _model.outcomes(p, x, y, years=1).treatment_entries
    after = _model.outcomes(p, x, y + nudge, years=1).treatment_entries
    entries_at_first_price = p["people"] * np.maximum(after - before, 0) * _NUDGES
    return np.where(x > 0, p["referral_cost"] * entries_at_first_price, 0.0)


def spare_referral(p: Values, x: Array, spend: float) -> float:
    """The part of this spending on referral that comes after y has gone 95% of the way to its ceiling."""
    nearly_all = -math.log(1 - 0.95) * referral_scale(p, x).item()
    return max(0.0, spend - nearly_all)


def _visits(p: AnyValues, settings: Mapping[str, Any], site_spend: Array) -> Array:
    """The chance x of a visit, with the sites that are open and those that this money runs."""
    sites = settings["existing_sites"] + site_spend / p["site_cost"]
    return _model.visit_probability(p, sites * p["seats_per_site"])


def plans(p: Values, settings: Mapping[str, Any], budget: float) -> list[Plan]:
    """The plans with 0, 1, 2, ... new sites, and the rest on referral as far as it is of use."""
    site_counts = np.arange(_most_sites(p, settings, budget) + 1.0)
    site_spend = np.minimum(site_counts * p["site_cost"], budget)
    useful_referral = SATURATION * referral_scale(p, _visits(p, settings, site_spend))
    referral_spend = np.minimum(budget - site_spend, useful_referral)
    referral_spend[crumbs(referral_spend, budget)] = 0
    unspent = budget - site_spend - referral_spend

    amounts = np.column_stack([site_spend, referral_spend, unspent])
    return [Plan(sites, *row) for sites, row in enumerate(amounts.tolist())]


def _most_sites(p: Values, settings: Mapping[str, Any], budget: float) -> int:
    """The most new sites that are affordable, of use and allowed. Raises InputError if that is absurdly many."""
    affordable = math.floor(budget / p["site_cost"] + _ROUNDING)
    most = min(affordable, sites_to_meet_demand(p, settings["existing_sites"]))
    if settings["max_sites"] is not None:
        most = min(most, settings["max_sites"])
    if most > MOST_SITES:
        raise InputError(
            f"this would buy {most:,} sites, and the limit is {MOST_SITES:,}. Check that site_cost "
            f"({p['site_cost']:,g}) is in the same units, or set max_sites.",
            where="decision.budget",
        )
    return most


def plan_of(p: Values, budget: float, site_spend: float, referral_spend: float) -> Plan:
    """The plan with these amounts, whether or not they keep to the rules."""
    sites = site_spend / p["site_cost"]
    if math.isclose(sites, round(sites), rel_tol=1e-6):
        sites = round(sites)
    unspent = max(0.0, budget - site_spend - referral_spend)
    return Plan(sites, site_spend, referral_spend, unspent)


def effects(settings: Mapping[str, Any], chosen: Sequence[Plan], p: Batch) -> Effects:
    site_spend = np.array([plan.site_spend for plan in chosen])
    referral_spend = np.array([plan.referral_spend for plan in chosen])

    # Plans with the same sites share their x and their scale.
    distinct_spend, row_of_plan = np.unique(site_spend, return_inverse=True)
    distinct_x = _visits(p, settings, distinct_spend[:, None])
    x = distinct_x[row_of_plan]
    scale = referral_scale(p, distinct_x)[row_of_plan]
    y = level(referral_spend[:, None], p["treatment_from_site"], p["referral_ceiling"], scale)

    years = settings["horizon_years"]
    without_plan = _model.present(p, settings["existing_sites"], years)
    with_plan = _model.outcomes(p, x, y, years)
    return Effects(
        x=x,
        y=y,
        deaths_averted=p["people"] * (without_plan.deaths - with_plan.deaths),
        treatment_entries=p["people"] * (with_plan.treatment_entries - without_plan.treatment_entries),
    )


def shortlist(p: Values, settings: Mapping[str, Any], budget: float, size: int) -> list[Plan]:
    """The plan that is best at the central inputs, and up to `size` on each side of it, at widening distances."""
    every = plans(p, settings, budget)
    averted = effects(settings, every, batch(p)).deaths_averted
    best = int(averted.round(DECIMALS).argmax())

    furthest = max(size, len(every) // 4)
    distances = np.geomspace(1, furthest, size).round().astype(int)
    nearby = {best, *(best + distances), *(best - distances)}
    return [plan for plan in every if plan.sites in nearby]
