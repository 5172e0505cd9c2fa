"""The individual model, simulated one person at a time from event to event.

Every random number is a hash of the person's key and of what the number is for, so a person meets the same
luck in every scenario and on any number of workers. Overdoses and initiations are proposed at a ceiling rate
that no lever changes, and each proposal is then accepted or not. Prison matters only when a person overdoses,
so their prison history is worked out only then.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, Run, Values, stacked
from decide.models.individual.model import DAYS, EARLY_RELEASE_DAYS, RELEASE_DAYS, SITE_CLASS_SHARES, YOUNGEST, records
from decide.solvers.compiled import compiled

NONFATAL, FATAL, PEOPLE_AT_END = range(3)
TALLIES = (
    "count", "treatment", "site", "naloxone", "checked", "fentanyl", "daily", "released", "just_released", "age",
    "earlier_0", "earlier_1", "earlier_2", "earlier_3",
)  # fmt: skip
_TALLY_COUNT, _AGE, _EARLIER = len(TALLIES), TALLIES.index("age"), TALLIES.index("earlier_0")
_PEOPLE_A_TASK = 100_000
_NEVER = 1_000_000

# Where each purpose's numbers begin in a person's stream. A day's event has 16 slots.
_TRAITS, _PRISON, _OVERDOSE, _INITIATION = 0, 100, 10_000, 20_000


def simulate(scenarios: Sequence[Values], people: int, runs: int, run: Run) -> Array:
    """Tallies as [scenario, run, NONFATAL | FATAL | PEOPLE_AT_END, tally], for `people` simulated people."""
    runs_a_task = max(1, _PEOPLE_A_TASK // people)
    tasks = [
        (scenario, first_run, min(first_run + runs_a_task, runs), first, min(first + _PEOPLE_A_TASK, people))
        for scenario in range(len(scenarios))
        for first_run in range(0, runs, runs_a_task)
        for first in range(0, people, _PEOPLE_A_TASK)
    ]
    found = np.zeros((len(scenarios), runs, 3, _TALLY_COUNT))
    parts = run.map(partial(_task, records(stacked(scenarios)), run.seed), tasks, "Simulating every person")
    for task, part in zip(tasks, parts, strict=True):
        found[task[0], task[1] : task[2]] += part
    return found


def _task(scenarios: NDArray[Any], seed: int, task: tuple[int, int, int, int, int]) -> Array:
    return _runs(scenarios, seed, *task)


@compiled
def _hash(key: np.uint64, slot: int) -> np.uint64:
    """Number `slot` of the SplitMix64 sequence that starts at `key` (Steele, Lea and Flood's generator)."""
    z = key + np.uint64(slot + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@compiled
def _uniform(key: np.uint64, slot: int) -> float:
    return float((np.int64(_hash(key, slot) >> np.uint64(12)) + 0.5) * 2.0**-52)


@compiled
def _hazard(chance_a_day: float) -> float:
    return float(-np.log1p(-min(chance_a_day, 1.0)))


@compiled
def _wait(key: np.uint64, slot: int, hazard: float) -> int:
    """The days that pass before the day of an event; _NEVER if that is beyond any year."""
    u = _uniform(key, slot)
    if 1 - u > hazard * (DAYS + RELEASE_DAYS):  # -log(u) is at least 1 - u, so this often saves the logarithm.
        return _NEVER
    return int(min(-np.log(u) / hazard, _NEVER))


@compiled
def _gamma2(key: np.uint64, slot: int, mean: float) -> float:
    return float(-np.log(_uniform(key, slot) * _uniform(key, slot + 1)) * mean / 2)


@compiled
def _days_since_release(p: Any, key: np.uint64, joined: int, today: int, entry: float, release: float) -> int:
    """0 in prison, 1 on the first day out, _NEVER if not released. The first people start three weeks early."""
    day, freed, slot = joined if joined else -RELEASE_DAYS, -_NEVER, _PRISON
    inside = joined == 0 and _uniform(key, slot) < p.imprisonment / (p.imprisonment + p.release)
    while True:
        slot += 1
        day += _wait(key, slot, release if inside else entry) + 1
        if day > today:
            return 0 if inside else min(today - freed + 1, _NEVER)
        if inside:
            freed = day
        inside = not inside


@compiled
def _runs(
    scenarios: NDArray[Any], seed: int, scenario: int, first_run: int, last_run: int, first: int, last: int
) -> Array:
    p = scenarios[scenario]
    found = np.zeros((last_run - first_run, 3, _TALLY_COUNT))
    most_risk = p.overdose_per_use
    ratios = (p.fentanyl_overdose_ratio, p.site_overdose_ratio, p.checking_overdose_ratio)
    for ratio in (*ratios, p.recent_start_overdose_ratio):
        most_risk *= max(ratio, 1.0)
    most_risk = min(most_risk, 1.0)
    most_starts = p.initiation * max(p.treatment_initiation_ratio, 1.0) * max(p.recent_start_initiation_ratio, 1.0)
    daily_hazard, occasional_hazard = _hazard(most_risk), _hazard(most_risk * p.occasional_use_probability)
    exit_hazard, start_hazard = _hazard(p.exit), _hazard(most_starts)
    entry_hazard, release_hazard = _hazard(p.imprisonment), _hazard(p.release)
    length_matters = p.recent_start_overdose_ratio != 1 or p.recent_start_initiation_ratio != 1
    # People waiting to be simulated. A person starts at most one other a day, which bounds the stack.
    keys, joined_on = np.empty(DAYS * DAYS, dtype=np.uint64), np.empty(DAYS * DAYS, dtype=np.int64)

    for run in range(first_run, last_run):
        tally, run_key = found[run - first_run], _hash(_hash(np.uint64(seed), 0), run)
        for founder in range(first, last):
            keys[0], joined_on[0], waiting = _hash(run_key, founder), 0, 1
            while waiting:
                waiting -= 1
                key, joined = keys[waiting], joined_on[waiting]
                daily = _uniform(key, _TRAITS) < p.daily_share
                earlier = int(joined == 0 and _uniform(key, _TRAITS + 1) < p.earlier_overdose_share)
                on_site = 0.0
                if _uniform(key, _TRAITS + 2) < p.site_coverage:
                    u = _uniform(key, _TRAITS + 3)
                    on_site = p.site_use[int(u >= SITE_CLASS_SHARES[0]) + int(u >= 1 - SITE_CLASS_SHARES[2])]
                recent_until = float(_NEVER)
                if length_matters and joined == 0:
                    recent_until = (p.recent_start_years - _gamma2(key, _TRAITS + 4, p.mean_years_of_use)) * DAYS
                last_day = joined + _wait(key, _TRAITS + 8, exit_hazard)

                day, slot = joined - 1, _OVERDOSE
                while True:
                    slot += 16
                    day += 1 + _wait(key, slot, daily_hazard if daily else occasional_hazard)
                    if day > last_day or day >= DAYS:
                        break
                    fentanyl = _uniform(key, slot + 1) < p.fentanyl_share
                    at_site = _uniform(key, slot + 2) < on_site
                    checked = _uniform(key, slot + 3) < p.checking_coverage
                    risk = p.overdose_per_use * (p.fentanyl_overdose_ratio if fentanyl else 1.0)
                    at_site_ratio = p.site_overdose_ratio if at_site else 1.0
                    risk *= at_site_ratio * (p.checking_overdose_ratio if checked else 1.0)
                    risk *= p.recent_start_overdose_ratio if day < recent_until else 1.0
                    if _uniform(key, slot + 4) * most_risk >= risk:
                        continue
                    out_for = _days_since_release(p, key, joined, day, entry_hazard, release_hazard)
                    if out_for == 0:
                        continue
                    treated = _uniform(key, slot + 5) < p.treatment_coverage
                    rescued = _uniform(key, slot + 6) < p.naloxone_coverage
                    lethal = p.fatal_per_overdose * (p.fentanyl_fatality_ratio if fentanyl else 1.0)
                    treated_ratio = p.treatment_fatality_ratio if treated else 1.0
                    lethal *= treated_ratio * (p.naloxone_fatality_ratio if rescued else 1.0)
                    lethal *= p.earlier_overdose_fatality_ratio if earlier else 1.0
                    if out_for <= RELEASE_DAYS:
                        early = out_for <= EARLY_RELEASE_DAYS
                        lethal *= p.release_fatality_ratio if early else p.late_release_fatality_ratio
                    outcome = FATAL if not at_site and _uniform(key, slot + 7) < lethal else NONFATAL
                    released, just_released = out_for < _NEVER, out_for <= EARLY_RELEASE_DAYS
                    facts = (True, treated, at_site, rescued, checked, fentanyl, daily, released, just_released)
                    for index in range(len(facts)):
                        tally[outcome, index] += facts[index]
                    age = YOUNGEST + _gamma2(key, _TRAITS + 6, p.mean_age_at_first_use - YOUNGEST)
                    used_for = _gamma2(key, _TRAITS + 4, p.mean_years_of_use) if joined == 0 else 0.0
                    tally[outcome, _AGE] += age + used_for + (day - joined) / DAYS
                    tally[outcome, _EARLIER + min(earlier, 3)] += 1
                    earlier += 1
                    if outcome == FATAL:
                        last_day = day
                tally[PEOPLE_AT_END, 0] += last_day >= DAYS

                day, slot = joined - 1, _INITIATION
                while True:
                    slot += 16
                    day += 1 + _wait(key, slot, start_hazard)
                    if day >= min(last_day, DAYS):
                        break
                    chance = p.initiation * (p.recent_start_initiation_ratio if day < recent_until else 1.0)
                    chance *= p.treatment_initiation_ratio if _uniform(key, slot + 1) < p.treatment_coverage else 1.0
                    if _uniform(key, slot + 2) * most_starts < chance:
                        keys[waiting], joined_on[waiting] = _hash(key, slot + 3), day + 1
                        waiting += 1
    return found
