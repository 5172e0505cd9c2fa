"""The paper's experiments in numbers: scale-up curves, combinations of levers, and checks against the outside."""

from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from decide.core import Array, Run, Values
from decide.models.individual import spending
from decide.models.individual.expected import expected
from decide.models.individual.services import LEVERS, PROGRAMS, as_array, by_name
from decide.problems.scale_up._engine import FATAL, NONFATAL, simulate

LEVELS = np.arange(11) / 10
# Kits a year per 100,000 residents in the trial's two arms. Its 45 deaths a year per 100,000 are assumed.
_TRIAL_KITS_A_DEATH = (3_378 - 1_884) / 45


class Estimate(NamedTuple):
    mean: float
    error: float

    @classmethod
    def of(cls, by_run: Array) -> Self:
        return cls(float(by_run.mean()), float(by_run.std(ddof=1) / np.sqrt(len(by_run))))


class CurvePoint(NamedTuple):
    lever: str
    level: float
    fatal: Estimate
    nonfatal: Estimate
    averted: Estimate
    expected_fatal: float
    expected_nonfatal: float


class Combination(NamedTuple):
    levers: tuple[str, ...]
    averted_at_ceiling: float
    averted: float
    nonfatal_change: float


class FirstUnits(NamedTuple):
    """What the first kits and the first site do, at the central inputs."""

    kits_a_death: float
    averted_by_a_site: float
    trial_ratio: float
    """Deaths with as many more kits for each death as HEALing Communities handed out, against deaths without."""


def scaled_runs(scenarios: list[Values], simulated: int, runs: int, run: Run) -> Array:
    """`simulate`, scaled from the simulated people to the place's."""
    return simulate(scenarios, simulated, runs, run) * scenarios[0]["people"] / simulated


def curves(p: Values, simulated: int, runs: int, run: Run) -> list[CurvePoint]:
    points = [(lever, level) for lever in LEVERS for level in LEVELS.tolist()]
    scenarios = [p, *({**p, LEVERS[lever]: level} for lever, level in points)]
    counts, exact = scaled_runs(scenarios, simulated, runs, run)[..., 0], expected(scenarios)
    found = []
    for n, (lever, level) in enumerate(points, 1):
        outcomes = (counts[n, :, FATAL], counts[n, :, NONFATAL], counts[0, :, FATAL] - counts[n, :, FATAL])
        fatal, nonfatal, averted = map(Estimate.of, outcomes)
        averted = averted._replace(mean=min(averted.mean, exact.fatal[0]))
        found.append(CurvePoint(lever, level, fatal, nonfatal, averted, exact.fatal[n], exact.nonfatal[n]))
    return found


def combined(p: Values) -> list[Combination]:
    groups = [group for size in range(len(PROGRAMS)) for group in combinations(PROGRAMS, size + 1)]
    groups += [("fentanyl",), (*PROGRAMS, "fentanyl")]
    base = expected([p])
    at_full, at_ceiling = (
        expected({**p, **{LEVERS[lever]: levels.get(lever, 0.0) for lever in group}} for group in groups)
        for levels in (dict.fromkeys(PROGRAMS, 1.0), by_name(spending.coverage_range(p)[1]))
    )
    changes = (base.fatal - at_ceiling.fatal, base.fatal - at_full.fatal, at_full.nonfatal - base.nonfatal)
    return list(map(Combination, groups, *changes))


def first_units(p: Values) -> FirstUnits:
    kits = 0.01 * p["people"]
    plans = (None, {"naloxone": kits * p["naloxone_cost"]}, {"sites": p["site_cost"]})
    base, with_kits, with_site = spending.deaths([spending.funded(p, as_array(each)) for each in plans])
    trial = as_array({"naloxone": _TRIAL_KITS_A_DEATH * base * p["naloxone_cost"]})
    ratio = spending.deaths([spending.funded(p, trial)])[0] / base if base else np.nan
    return FirstUnits(kits / (base - with_kits) if base > with_kits else np.nan, base - with_site, ratio)
