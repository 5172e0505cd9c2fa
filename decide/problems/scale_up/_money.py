"""From money to coverage, and from coverage to deaths.

Spending x takes a programme's coverage from c0 toward its ceiling: c = c0 + (ceiling - c0)*(1 - exp(-x/K)).
K is what reaching the ceiling would cost at the first unit's price. Deaths are close to a product of one factor
a programme, each linear in its coverage; the allocator works on that product, and plans are then scored on
the model's exact means.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from decide.core import _wording as say
from decide.core._errors import InfeasibleError
from decide.core._resolution import Programme
from decide.core._run import Run
from decide.core._types import AnyValues, Array, Batch, Values
from decide.problems._common import kit_year_cost
from decide.problems.scale_up._model import DAYS, LEVERS, uses_a_day
from decide.problems.scale_up._parameters import PROGRAMMES
from decide.solvers._allocation import Limits, Response
from decide.solvers._returns import level

COVERAGES = tuple(LEVERS[name] for name in PROGRAMMES)
CEILINGS = tuple(name.replace("coverage", "ceiling") for name in COVERAGES)
SITES = PROGRAMMES.index("sites")
LABELS = {"naloxone": "Naloxone", "treatment": "Treatment", "sites": "Consumption sites", "checking": "Drug checking"}
BOARD_NAMES = {name: Programme(LABELS[name], code) for name, code in zip(PROGRAMMES, ("A", "B", "", ""), strict=True)}
UNITS = ("kits", "person-years of treatment", "sites", "uses checked")


def _by_programme(*figures: Any) -> Array:
    return np.stack(np.broadcast_arrays(*figures), axis=-1)


def coverage_range(p: AnyValues) -> tuple[Array, Array]:
    """Today's coverage and its ceiling. Here and below, the last axis is by programme."""
    now = _by_programme(*(p[name] for name in COVERAGES))
    return now, np.maximum(now, _by_programme(*(p[name] for name in CEILINGS)))


def scales(p: AnyValues) -> Array:
    """K for each programme; 0 where it is at its ceiling already."""
    now, ceiling = coverage_range(p)
    everyone = _by_programme(
        p["people"] * kit_year_cost(p),
        p["people"] * p["treatment_cost"],
        uses_a_day(p) * p["site_use_share"] / p["site_uses_per_day"] * p["site_cost"],
        uses_a_day(p) * DAYS * p["checking_cost"],
    )
    room = ceiling - now
    # A kit helps only at a witnessed overdose, and only if no other is there: at 1 - exp(-kits/people) of them.
    room[..., 0] = room[..., 0] > 0
    return np.asarray(room * everyone)


def coverage(p: AnyValues, spend: Array) -> Array:
    return level(spend, *coverage_range(p), scales(p))


def covered(p: AnyValues, levels: Array) -> dict[str, Any]:
    return {**p, **dict(zip(COVERAGES, levels.T, strict=True))}


def funded(p: AnyValues, spend: Array) -> dict[str, Any]:
    return covered(p, coverage(p, spend))


def units(p: Values, spend: Array) -> Array:
    """What the spending buys a year, in UNITS. Later places in treatment and checks cost more than the first."""
    added = coverage(p, spend) - coverage_range(p)[0]
    return np.array(
        [
            spend[0] / p["naloxone_cost"],
            added[1] * p["people"],
            round(spend[SITES] / p["site_cost"]),
            added[3] * uses_a_day(p) * DAYS,
        ]
    )


def bought(p: Values, spend: Array) -> list[str]:
    """The same in words."""
    return [
        say.plural(amount, "site") if unit == "sites" else f"{say.about(amount)} {unit}"
        for amount, unit in zip(units(p, spend), UNITS, strict=True)
    ]


def deaths(scenarios: Batch | Sequence[Values]) -> Array:
    from decide.problems.scale_up._expected import expected

    return expected(scenarios).fatal


def averted(spend: Array, sets: Batch) -> Array:
    return deaths(sets) - deaths(funded(sets, spend))


def _deaths_at_ceilings(sets: Batch) -> Array:
    now, ceiling = coverage_range(sets)
    alone = (covered(sets, np.where(only, ceiling, now)) for only in np.eye(len(PROGRAMMES), dtype=bool))
    return np.array([deaths(each) for each in (sets, *alone)])


def response(sets: Batch, run: Run) -> Response:
    """Each programme's reach is the share of deaths that it averts alone, at its ceiling."""
    found, scale = run.over_sets(_deaths_at_ceilings, sets).T, scales(sets)
    reach = np.clip(1 - found[:, 1:] / np.maximum(found[:, :1], 1e-300), 0, 1) * (scale > 0) * (found[:, :1] > 0)
    return Response(found[:, 0], np.where(reach > 1e-9, reach, 0), np.where(scale > 0, scale, scale.max() or 1.0))


def in_words(spend: Array, site_cost: float) -> str:
    """The gist of a plan."""
    sites, largest = round(spend[SITES] / site_cost), int(np.delete(spend, SITES).argmax())
    leading = LABELS[str(np.delete(PROGRAMMES, SITES)[largest])].lower()
    if not spend.any():
        return "to spend nothing"
    return f"{say.plural(sites, 'site')}, and most of the rest on {leading}" if sites else f"to spend most on {leading}"


def ruled_out(settings: Mapping[str, Any]) -> set[str]:
    return {*settings["exclude"], *(() if settings["allow_sites"] else ("sites",))}


def unused_by(settings: Mapping[str, Any]) -> list[str]:
    """Parameters that only price or bound a programme that is ruled out."""
    pricing = {"naloxone": ("naloxone_kit_months",), "sites": ("site_uses_per_day",)}
    names = (f"{each.removesuffix('s')}_{end}" for each in ruled_out(settings) for end in ("cost", "ceiling"))
    return [*names, *(name for each in ruled_out(settings) for name in pricing.get(each, ()))]


def limits(p: Values, settings: Mapping[str, Any]) -> Limits:
    """The planner's floors and caps, with those on sites rounded inward to whole sites."""
    floors, caps, site = settings["floors"] or {}, settings["caps"] or {}, p["site_cost"]
    low = np.array([floors.get(name, 0.0) for name in PROGRAMMES])
    high = np.array([0.0 if name in ruled_out(settings) else caps.get(name, np.inf) for name in PROGRAMMES])
    low[SITES], high[SITES] = math.ceil(low[SITES] / site - 1e-9) * site, np.floor(high[SITES] / site + 1e-9) * site

    def money(amount: float) -> str:
        return say.money(amount, settings["currency"])

    whole = " in whole sites" if low[SITES] != floors.get("sites", 0) else ""
    for name, least, most in zip(PROGRAMMES, low, high, strict=True):
        if least > most:
            rule = "exclude" if name in settings["exclude"] else "allow_sites = false"
            conflict = f"{rule} rules it out" if name in ruled_out(settings) else f"its cap is {money(caps[name])}"
            message = (
                f"{name} must get {money(least)}{whole * (name == 'sites')}, but {conflict}. Change one of the two."
            )
            raise InfeasibleError(message, where="decision.floors")
    if low.sum() > settings["budget"] * (1 + 1e-12):
        raise InfeasibleError(
            f"the floors add up to {money(low.sum())}{whole}, but the budget is {money(settings['budget'])}. "
            "Lower a floor or raise the budget.",
            where="decision.floors",
        )
    return Limits(low, high, SITES, site)
