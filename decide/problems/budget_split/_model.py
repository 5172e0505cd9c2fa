"""The prescription-opioid model of Ansari, Enayati, Akhavan-Tabatabaei and Kapp (2024).

Of a cohort of N, S were never exposed, I have access to pills, and R have died of overdose. Each year a share
a of the budget goes to prevention and the rest to mitigation.

    w      = pd*tau + (1 - pd)*pm
    new    ~ Binomial(S, (1 - exp(-eta*(pd*I/N + 1 - pd))) * (1 - kP*g(a)))
    deaths ~ Binomial(I, w*(1 - exp(-mu)) * (1 - kM*g(1 - a)))
    cost   = cI*w*I + cO*D

eta access_rate, pd diversion_share, tau and pm the chances of disorder, mu fatal_overdose_rate, kP and kM the
impacts, g the impact's shape. D is the year's expected deaths, or R when each death is charged every year.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from decide.core import AnyValues, Array, Numeric, Values


def disorder_share(p: AnyValues) -> Any:
    """w: the share of people with access who have opioid use disorder."""
    diverted = p["diversion_share"]
    return diverted * p["addiction_if_diverted"] + (1 - diverted) * p["addiction_if_prescribed"]


def death_chance(p: AnyValues) -> Any:
    """The chance that a person with access dies of overdose in a year, with no mitigation."""
    return disorder_share(p) * -np.expm1(-p["fatal_overdose_rate"])


def access_pressure(p: AnyValues, access_share: Numeric) -> Any:
    """The yearly rate at which a person never exposed gains access, with no prevention."""
    return p["access_rate"] * (p["diversion_share"] * access_share + 1 - p["diversion_share"])


@dataclass(frozen=True)
class Model:
    """`shares` are the splits on offer, most prevention first so that ties go to it."""

    p: Values
    cohort: int
    shares: tuple[float, ...]
    impact_shape: str
    death_cost: str

    @classmethod
    def of(cls, p: Values, settings: Mapping[str, Any]) -> "Model":
        shares = tuple(sorted(set(settings["prevention_shares"]), reverse=True))
        return cls(p, settings["cohort"], shares, settings["impact_shape"], settings["death_cost"])

    def changed(self, **values: float) -> "Model":
        return replace(self, p={**self.p, **values})

    def even(self) -> "Model":
        return replace(self, shares=(0.5,))

    def idle(self) -> "Model":
        """With nothing spent."""
        return self.even().changed(prevention_impact=0.0, mitigation_impact=0.0)

    def remaining(self, share: Numeric) -> tuple[Array, Array]:
        """The parts of the flow into access, and of deaths, that a split leaves."""
        power = 0.5 if self.impact_shape == "sqrt" else 1.0
        return (
            np.asarray(1 - self.p["prevention_impact"] * np.power(share, power)),
            np.asarray(1 - self.p["mitigation_impact"] * np.power(1 - share, power)),
        )

    def arrays(self) -> tuple[Array, Array, Array, float, float]:
        """Chances of access by split and I, of death by split, the costs of an I and an R, and the discount."""
        p = self.p
        access_left, deaths_left = self.remaining(np.array(self.shares))
        gains = -np.expm1(-access_pressure(p, np.arange(self.cohort + 1.0) / self.cohort))
        dies = death_chance(p) * deaths_left
        once = self.death_cost == "once"
        cost_with_access = p["cost_per_disorder"] * disorder_share(p) + once * p["cost_per_death"] * dies
        cost_when_dead = 0.0 if once else p["cost_per_death"]
        return np.outer(access_left, gains), dies, cost_with_access, cost_when_dead, p["discount_factor"]

    def state(self, susceptible: float, access: float) -> tuple[int, int]:
        """The nearest (S, I) to two shares. The dead are rounded first, so that rounding kills nobody."""
        alive = min(round(self.cohort * (susceptible + access)), self.cohort)
        with_access = min(round(self.cohort * access), alive)
        return alive - with_access, with_access

    @property
    def start(self) -> tuple[int, int]:
        return self.state(self.p["susceptible_share"], self.p["access_share"])


def simulate(model: Model, start: tuple[float, float], policy: Callable[[float, float], float], years: int) -> Array:
    """The paper's simulation: expected shares in monthly Euler steps, with the split chosen once a year.

    Returns a row a year: the split, S, I and R as shares at its end, and its cost of disorder and of overdose
    per person.
    """
    p, (susceptible, access) = model.p, start
    dead, w = max(0.0, 1 - susceptible - access), disorder_share(p)
    rows = []
    for _ in range(years):
        share, dead_before = policy(susceptible, access), dead
        access_left, deaths_left = map(float, model.remaining(share))
        for _ in range(12):
            new = susceptible * min(1.0, float(access_pressure(p, access)) * access_left / 12)
            deaths = access * min(1.0, w * p["fatal_overdose_rate"] * deaths_left / 12)
            susceptible, access, dead = susceptible - new, access + new - deaths, dead + deaths
        charged = dead - dead_before if model.death_cost == "once" else dead
        costs = p["cost_per_disorder"] * w * access, p["cost_per_death"] * charged
        rows.append((share, susceptible, access, dead, *costs))
    return np.array(rows)
