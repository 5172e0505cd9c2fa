"""The exact means of the model in `_model`, with no simulation.

People affect each other only by starting new people, so expected numbers obey a linear recursion. It runs day
by day over length of use, earlier overdose, prison phase, and the eight classes of frequency and site use.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from decide.core._types import Array, Values
from decide.problems.scale_up._model import DAYS, EARLY_RELEASE_DAYS, RELEASE_DAYS, SITE_CLASS_SHARES, Records, records
from decide.solvers._compiled import compiled

# Phases 0 to 20 are the days since release.
_FREE, _PRISON, _PHASES = RELEASE_DAYS, RELEASE_DAYS + 1, RELEASE_DAYS + 2
_ESTABLISHED, _RECENT, _NEW = range(3)
_CLASSES = 8
_CELLS = _PHASES * _CLASSES


class Expected(NamedTuple):
    """By scenario, over the year."""

    fatal: Array
    nonfatal: Array
    people_at_end: Array


def expected(scenarios: Iterable[Values]) -> Expected:
    scenarios = list(scenarios)
    return Expected(*(_all(records(scenarios)).T * np.array([p["people"] for p in scenarios])))


@compiled
def _all(scenarios: Records) -> Array:
    found = np.zeros((len(scenarios), 3))
    for index in range(len(scenarios)):
        found[index, 0], found[index, 1], found[index, 2] = _one(scenarios[index])
    return found


@compiled
def _chance(happens: int, probability: float) -> float:
    return probability if happens else 1 - probability


@compiled
def _risks(p: Any, groups: int) -> tuple[Array, Array]:
    """The chance in a day of a fatal and of a nonfatal overdose, by group, history, phase and class."""
    fatal, nonfatal = np.zeros((groups, 2, _PHASES, _CLASSES)), np.zeros((groups, 2, _PHASES, _CLASSES))
    for group, earlier, fentanyl, checked in np.ndindex(groups, 2, 2, 2):
        weight = _chance(fentanyl, p.fentanyl_share) * _chance(checked, p.checking_coverage)
        risk = p.overdose_per_use * (p.fentanyl_overdose_ratio if fentanyl else 1.0)
        risk *= (p.checking_overdose_ratio if checked else 1.0) * (p.recent_start_overdose_ratio if group else 1.0)
        away, at_site = weight * min(risk, 1.0), weight * min(risk * p.site_overdose_ratio, 1.0)
        lethal = p.fatal_per_overdose * (p.fentanyl_fatality_ratio if fentanyl else 1.0)
        lethal *= p.earlier_overdose_fatality_ratio if earlier else 1.0
        for phase in range(_PRISON):
            late = p.late_release_fatality_ratio if phase < RELEASE_DAYS else 1.0
            unaided = lethal * (p.release_fatality_ratio if phase < EARLY_RELEASE_DAYS else late)
            dies = 0.0
            for treated, rescued in np.ndindex(2, 2):
                aid = (p.treatment_fatality_ratio if treated else 1.0) * (p.naloxone_fatality_ratio if rescued else 1.0)
                chance = _chance(treated, p.treatment_coverage) * _chance(rescued, p.naloxone_coverage)
                dies += chance * min(unaided * aid, 1.0)
            for kind in range(_CLASSES):
                uses, on_site = 1.0 if kind < 4 else p.occasional_use_probability, p.site_use[kind % 4]
                fatal[group, earlier, phase, kind] += uses * (1 - on_site) * away * dies
                nonfatal[group, earlier, phase, kind] += uses * ((1 - on_site) * away * (1 - dies) + on_site * at_site)
    return fatal, nonfatal


@compiled
def _share_under(years: float, mean: float) -> float:
    """The distribution function of a gamma variable of shape 2."""
    x = 2 * max(years, 0.0) / mean
    return float(1 - np.exp(-x) * (1 + x))


@compiled
def _one(p: Any) -> tuple[float, float, float]:
    groups = 1 if p.recent_start_overdose_ratio == 1 and p.recent_start_initiation_ratio == 1 else 3
    fatal_risk, nonfatal_risk = _risks(p, groups)
    mix = np.zeros(_CLASSES)
    for kind in range(_CLASSES):
        site_class = p.site_coverage * SITE_CLASS_SHARES[kind % 4] if kind % 4 < 3 else 1 - p.site_coverage
        mix[kind] = _chance(kind < 4, p.daily_share) * site_class
    phases = np.zeros(_PHASES)
    phases[_PRISON] = p.imprisonment / (p.imprisonment + p.release)
    for phase in range(RELEASE_DAYS):
        phases[phase] = phases[_PRISON] * p.release * (1 - p.imprisonment) ** phase
    phases[_FREE] = 1 - phases.sum()
    recent = _share_under(p.recent_start_years, p.mean_years_of_use) if groups > 1 else 0.0
    now, then = np.zeros_like(fatal_risk), np.zeros_like(fatal_risk)
    for group, earlier, phase, kind in np.ndindex(min(groups, _NEW), 2, _PHASES, _CLASSES):
        share = _chance(group, recent) * _chance(earlier, p.earlier_overdose_share)
        now[group, earlier, phase, kind] = share * phases[phase] * mix[kind]

    starts = p.initiation * (1 - p.treatment_coverage * (1 - p.treatment_initiation_ratio))
    stays, enters, leaves = 1 - p.exit, p.imprisonment, p.release
    fatal = nonfatal = 0.0
    # Flat views and unsigned indices let the long loops use vector instructions.
    dies, survives, left = fatal_risk.ravel(), nonfatal_risk.ravel(), np.zeros(2 * _CELLS)
    for day in range(DAYS):
        started, today, tomorrow = 0.0, now.reshape(-1), then.reshape(-1)
        for group in range(groups):
            present = 0.0
            for cell in range(_CELLS):
                a, b = np.uint64(2 * group * _CELLS + cell), np.uint64((2 * group + 1) * _CELLS + cell)
                died_first, died_again, survived = today[a] * dies[a], today[b] * dies[b], today[a] * survives[a]
                fatal += died_first + died_again
                nonfatal += survived + today[b] * survives[b]
                first, again = (today[a] - died_first - survived) * stays, (today[b] - died_again + survived) * stays
                left[np.uint64(cell)], left[np.uint64(_CELLS + cell)] = first, again
                present += first + again
            started += present * starts * (p.recent_start_initiation_ratio if group else 1.0)
            for earlier in range(2):
                source, target = earlier * _CELLS, (2 * group + earlier) * _CELLS
                for cell in range(_FREE * _CLASSES):
                    tomorrow[np.uint64(target + _CLASSES + cell)] = left[np.uint64(source + cell)] * (1 - enters)
                for kind in range(_CLASSES):
                    outside = 0.0
                    for phase in range(_PRISON):
                        outside += left[np.uint64(source + phase * _CLASSES + kind)]
                    free, held = left[source + _FREE * _CLASSES + kind], left[source + _PRISON * _CLASSES + kind]
                    then[group, earlier, 0, kind] = held * leaves
                    then[group, earlier, _FREE, kind] += free * (1 - enters)
                    then[group, earlier, _PRISON, kind] = held * (1 - leaves) + outside * enters
        for kind in range(_CLASSES):
            then[groups - 1, 0, _FREE, kind] += started * mix[kind]
        if recent > 0:
            # Everyone still recent has met the same risks, so the same share of each cell becomes established.
            still = _share_under(p.recent_start_years - (day + 1) / DAYS, p.mean_years_of_use)
            for earlier, phase, kind in np.ndindex(2, _PHASES, _CLASSES):
                moved = then[_RECENT, earlier, phase, kind] * (1 - still / recent)
                then[_ESTABLISHED, earlier, phase, kind] += moved
                then[_RECENT, earlier, phase, kind] -= moved
            recent = still
        now, then = then, now
    return fatal, nonfatal, now.sum()
