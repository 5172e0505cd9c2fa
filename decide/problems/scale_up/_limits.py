"""The planner's floors, caps and exclusions as limits on each program."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from decide.core import InfeasibleError, Values, say
from decide.models.individual.services import PROGRAMS, SITES, as_array, ruled_out
from decide.solvers.allocation import Limits


def limits(p: Values, settings: Mapping[str, Any]) -> Limits:
    """The planner's floors and caps, with those on sites rounded inward to whole sites."""
    caps, site = settings["caps"] or {}, p["site_cost"]
    low, high = as_array(settings["floors"]), as_array(caps | dict.fromkeys(ruled_out(settings), 0.0), np.inf)
    low[SITES] = math.ceil(low[SITES] / site - 1e-9) * site
    high[SITES] = np.floor(high[SITES] / site + 1e-9) * site
    money = partial(say.money, currency=settings["currency"])
    whole = " in whole sites" if low[SITES] != as_array(settings["floors"])[SITES] else ""
    for name, least, most in zip(PROGRAMS, low, high, strict=True):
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
