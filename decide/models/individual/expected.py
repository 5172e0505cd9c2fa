"""The exact means of the model in `model`, with no simulation.

People affect each other only by starting new people, so expected numbers obey a linear recursion. It runs day
by day over length of use, earlier overdose, prison phase, and the eight classes of frequency and site use.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from decide.core import Array, Batch, Values, stacked
from decide.models.individual.model import DAYS, EARLY_RELEASE_DAYS, RELEASE_DAYS, SITE_CLASS_SHARES, Records, records
from decide.solvers.compiled import compiled

# Phases 0 to 20 are the days since release.
_FREE, _PRISON, _PHASES = RELEASE_DAYS, RELEASE_DAYS + 1, RELEASE_DAYS + 2
_ESTABLISHED, _RECENT, _NEW = range(3)


class Expected(NamedTuple):
    """By scenario, over the year."""

    fatal: Array
    nonfatal: Array
    people_at_end: Array


def expected(scenarios: Batch | Iterable[Values]) -> Expected:
    p = scenarios if isinstance(scenarios, Mapping) else stacked(scenarios)
    return Expected(*(_all(records(p)).T * p["people"]))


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
def _risks(p: Any, groups: int, uses: Array, on_site: Array) -> tuple[Array, Array]:
    """The chance in a day of a fatal and of a nonfatal overdose, by group, class, history and phase."""
    fatal, nonfatal = np.zeros((groups, len(uses), 2, _PHASES)), np.zeros((groups, len(uses), 2, _PHASES))
    stages = (
        (0, EARLY_RELEASE_DAYS, p.release_fatality_ratio),
        (EARLY_RELEASE_DAYS, RELEASE_DAYS, p.late_release_fatality_ratio),
        (_FREE, _PRISON, 1.0),
    )
    for group, earlier, fentanyl, checked in np.ndindex(groups, 2, 2, 2):
        weight = _chance(fentanyl, p.fentanyl_share) * _chance(checked, p.checking_coverage)
        risk = p.overdose_per_use * (p.fentanyl_overdose_ratio if fentanyl else 1.0)
        risk *= (p.checking_overdose_ratio if checked else 1.0) * (p.recent_start_overdose_ratio if group else 1.0)
        away, at_site = weight * min(risk, 1.0), weight * min(risk * p.site_overdose_ratio, 1.0)
        lethal = p.fatal_per_overdose * (p.fentanyl_fatality_ratio if fentanyl else 1.0)
        lethal *= p.earlier_overdose_fatality_ratio if earlier else 1.0
        for first, last, ratio in stages:
            dies = 0.0
            for treated, rescued in np.ndindex(2, 2):
                aid = (p.treatment_fatality_ratio if treated else 1.0) * (p.naloxone_fatality_ratio if rescued else 1.0)
                chance = _chance(treated, p.treatment_coverage) * _chance(rescued, p.naloxone_coverage)
                dies += chance * min(lethal * ratio * aid, 1.0)
            for kind in range(len(uses)):
                outside = uses[kind] * (1 - on_site[kind]) * away
                for phase in range(first, last):
                    fatal[group, kind, earlier, phase] += outside * dies
                    nonfatal[group, kind, earlier, phase] += outside * (1 - dies) + uses[kind] * on_site[kind] * at_site
    return fatal.ravel(), nonfatal.ravel()


@compiled
def _share_under(years: float, mean: float) -> float:
    """The distribution function of a gamma variable of shape 2."""
    x = 2 * max(years, 0.0) / mean
    return float(1 - np.exp(-x) * (1 + x))


@compiled
def _one(p: Any) -> tuple[float, float, float]:
    groups = 1 if p.recent_start_overdose_ratio == 1 and p.recent_start_initiation_ratio == 1 else 3
    # Only the classes that hold anyone: two with no site, and at most eight.
    mix, uses, on_site, classes = np.zeros(8), np.zeros(8), np.zeros(8), 0
    for daily, site in np.ndindex(2, 4):
        share = p.site_coverage * SITE_CLASS_SHARES[site] if site < 3 else 1 - p.site_coverage
        if (share := share * _chance(daily, p.daily_share)) > 0:
            mix[classes], on_site[classes] = share, p.site_use[site]
            uses[classes] = 1.0 if daily else p.occasional_use_probability
            classes += 1
    dies, survives = _risks(p, groups, uses[:classes], on_site[:classes])
    phases = np.zeros(_PHASES)
    phases[_PRISON] = p.imprisonment / (p.imprisonment + p.release)
    for phase in range(RELEASE_DAYS):
        phases[phase] = phases[_PRISON] * p.release * (1 - p.imprisonment) ** phase
    phases[_FREE] = 1 - phases.sum()
    recent = _share_under(p.recent_start_years, p.mean_years_of_use) if groups > 1 else 0.0
    start = np.zeros((groups, classes, 2, _PHASES))
    for group, kind, earlier, phase in np.ndindex(min(groups, _NEW), classes, 2, _PHASES):
        share = _chance(group, recent) * _chance(earlier, p.earlier_overdose_share)
        start[group, kind, earlier, phase] = share * phases[phase] * mix[kind]

    now, group_size = start.ravel(), classes * 2 * _PHASES
    starts = p.initiation * (1 - p.treatment_coverage * (1 - p.treatment_initiation_ratio))
    stays, enters, leaves = 1 - p.exit, p.imprisonment, p.release
    fatal = nonfatal = 0.0
    for day in range(DAYS):
        started = 0.0
        for row in range(groups * classes):
            a = 2 * row * _PHASES  # No earlier overdose; then, from b, an earlier one.
            b = a + _PHASES
            held_first, held_again = now[a + _PRISON] * stays, now[b + _PRISON] * stays
            # Each phase hands its people to the next, so the day's arrivals are carried along the loop.
            arriving_first, arriving_again = held_first * leaves, held_again * leaves
            out_first = out_again = 0.0
            for phase in range(_PRISON):
                i, j = np.uint64(a + phase), np.uint64(b + phase)
                died_first, died_again, survived = now[i] * dies[i], now[j] * dies[j], now[i] * survives[i]
                fatal += died_first + died_again
                nonfatal += survived + now[j] * survives[j]
                first, again = (now[i] - died_first - survived) * stays, (now[j] - died_again + survived) * stays
                out_first, out_again = out_first + first, out_again + again
                now[i], now[j] = arriving_first, arriving_again
                arriving_first, arriving_again = first * (1 - enters), again * (1 - enters)
            now[a + _FREE] += arriving_first
            now[b + _FREE] += arriving_again
            now[a + _PRISON] = held_first * (1 - leaves) + out_first * enters
            now[b + _PRISON] = held_again * (1 - leaves) + out_again * enters
            present = held_first + held_again + out_first + out_again
            started += present * starts * (p.recent_start_initiation_ratio if row >= classes else 1.0)
        for kind in range(classes):
            now[(groups - 1) * group_size + 2 * kind * _PHASES + _FREE] += started * mix[kind]
        if recent > 0:
            # Everyone still recent has met the same risks, so the same share of each cell becomes established.
            still = _share_under(p.recent_start_years - (day + 1) / DAYS, p.mean_years_of_use)
            for cell in range(group_size):
                moved = now[_RECENT * group_size + cell] * (1 - still / recent)
                now[_ESTABLISHED * group_size + cell] += moved
                now[_RECENT * group_size + cell] -= moved
            recent = still
    return fatal, nonfatal, now.sum()
