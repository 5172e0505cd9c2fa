"""The Tennessee model of Lenhart, Phillips and Strickland, in shares of people aged 12 and over. Rates are yearly.

S do not use opioids, P have a prescription, A have a disorder of prescription opioids, H use heroin or fentanyl,
and R are in stable recovery. Deaths re-enter S, so S = 1 - P - A - H - R.

    P' = alpha*S - (eps + gamma + th2*H + mu)*P
    A' = gamma*P + bA*S*A + bP*S*P + sigma*R*A/(A+H) - (zeta + th3*H + mu + muA)*A
    H' = (th1*S + th2*P + th3*A)*H + sigma*R*H/(A+H) - (nu + mu + muH)*H
    R' = zeta*A + nu*H - (sigma + mu)*R

alpha and muA follow straight-line trends, alpha's with one bend; neither falls below a twentieth of its start.

Spending a year, per resident, buys coverage with diminishing returns, of the people in need at that moment.
Safer prescribing cuts alpha and gamma, treatment adds to zeta and nu, relapse prevention cuts sigma, and rescue
and treatment both cut muA and muH.
The integrator is the classical Runge-Kutta method, with steps short beside the fastest rate.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, Batch, size_of
from decide.problems.strategy_mix._parameters import EFFECTS, RATES, STARTS, STRATEGIES, TRENDS
from decide.programs import kit_year_cost
from decide.solvers.compiled import compiled

# The four classes, then running totals of entries to P, A and H and of deaths in A and H.
P, A, H, R, NEW_P, NEW_A, NEW_H, DEATHS_A, DEATHS_H = range(9)
PRESCRIBING, TREATMENT, RELAPSE, RESCUE = map(STRATEGIES.index, ("prescribing", "treatment", "relapse", "rescue"))
_Four: TypeAlias = tuple[float, float, float, float]
_NAMES = [spec.name for spec in (*RATES, *TRENDS, *EFFECTS)]
_RECORD = np.dtype([(name, float) for name in (*_NAMES, "kit_year_cost")])
_STEP_TIMES_RATE, _FASTEST_RATE = 0.09, 10_000


def start_of(p: Batch) -> Array:
    return np.column_stack([p[spec.name] for spec in STARTS])


def run(
    p: Batch, trends: bool, state: Array, times: Array, spend: Array | None = None, coarseness: float = 1.0
) -> Array:
    """The nine quantities at each of `times`, as [set, time, quantity], from `state` at the first of them.

    `spend` is a year's for the whole place on each strategy: four numbers, or four for each set. The error is
    under 1e-6, and grows as the fourth power of `coarseness`.
    """
    records = np.zeros(size_of(p), dtype=_RECORD)
    for name in _NAMES:
        records[name] = p[name] if trends or "_trend" not in name else 0.0
    records["kit_year_cost"] = kit_year_cost(p)
    each_resident = np.zeros((len(records), 4)) + (0.0 if spend is None else spend) / p["population"][:, None]
    reach = _STEP_TIMES_RATE * coarseness
    return _integrate(records, np.ascontiguousarray(state), np.asarray(times, dtype=float), each_resident, reach)


@compiled
def _bought(spend: float, room: float, cost_of_all: float) -> float:
    """The coverage added by spending, where covering everyone at the first unit's price would cost `cost_of_all`."""
    if spend <= 0 or room <= 0:
        return 0.0
    return float(-room * np.expm1(-spend / max(room * cost_of_all, 1e-300)))


@compiled
def _change(p: Any, t: float, y: _Four, x: _Four) -> tuple[_Four, tuple[float, float, float, float, float]]:
    """The slopes of the classes and of the running totals. x has the cut in prescribing, then spending."""
    prescribed, pills, heroin, recovered = y
    free, in_need = 1 - prescribed - pills - heroin - recovered, pills + heroin
    alpha = p.prescribing_rate + p.prescribing_trend * min(t, p.bend_years)
    alpha = max(alpha + p.prescribing_trend_late * max(t - p.bend_years, 0.0), p.prescribing_rate / 20)
    pill_death = max(p.pill_death_rate + p.pill_death_trend * t, p.pill_death_rate / 20)

    treated = _bought(x[TREATMENT], p.treatment_ceiling, in_need * p.treatment_cost)
    recovering = p.treatment_success * treated
    supported = _bought(x[RELAPSE], p.relapse_prevention_ceiling, recovered * p.relapse_prevention_cost)
    sigma = p.relapse_rate * (1 - supported * p.relapse_prevention_effect)
    room, saves = p.naloxone_ceiling - p.naloxone_coverage, 1 - p.naloxone_fatality_ratio
    rescued = _bought(x[RESCUE], room, in_need * p.kit_year_cost / room) if room > 0 else 0.0
    unsaved = 1 - rescued * saves / (1 - p.naloxone_coverage * saves) if rescued > 0 else 1.0
    unsaved *= 1 - treated * (1 - p.treatment_fatality_ratio)

    relapsing = sigma * recovered / in_need if in_need > 0 else 0.0
    started, dependent = (
        (1 - x[PRESCRIBING]) * alpha * free,
        (1 - x[PRESCRIBING]) * p.prescribed_addiction_rate * prescribed,
    )
    on_contact = (p.illicit_addiction_rate * pills + p.diverted_addiction_rate * prescribed) * free
    to_pills = dependent + on_contact + relapsing * pills
    from_prescribed = p.heroin_from_prescribed * prescribed * heroin
    from_pills = p.heroin_from_addicted * pills * heroin
    to_heroin = p.heroin_from_susceptible * free * heroin + from_prescribed + from_pills + relapsing * heroin
    pills_recover = (p.pill_recovery_rate + recovering) * pills
    heroin_recovers = (p.heroin_recovery_rate + recovering) * heroin
    pill_deaths = unsaved * pill_death * pills
    heroin_deaths = unsaved * p.heroin_death_rate * heroin
    mu = p.natural_death_rate
    slopes = (
        started - dependent - from_prescribed - (p.prescription_end_rate + mu) * prescribed,
        to_pills - pills_recover - from_pills - pill_deaths - mu * pills,
        to_heroin - heroin_recovers - heroin_deaths - mu * heroin,
        pills_recover + heroin_recovers - relapsing * in_need - mu * recovered,
    )
    return slopes, (started, to_pills, to_heroin, pill_deaths, heroin_deaths)


@compiled
def _moved(y: _Four, slopes: _Four, h: float) -> _Four:
    return y[0] + h * slopes[0], y[1] + h * slopes[1], y[2] + h * slopes[2], y[3] + h * slopes[3]


@compiled
def _integrate(records: NDArray[Any], state: Array, times: Array, spend: Array, reach: float) -> Array:
    path = np.zeros((len(records), len(times), 9))
    for n in range(len(records)):
        p, y, totals = records[n], (state[n, 0], state[n, 1], state[n, 2], state[n, 3]), np.zeros(5)
        cut = _bought(spend[n, PRESCRIBING], p.prescribing_ceiling, p.prescribing_cost / 0.05)
        x, t = (cut, spend[n, TREATMENT], spend[n, RELAPSE], spend[n, RESCUE]), times[0]
        for index in range(len(times)):
            while t < times[index]:
                # A stretch ends at the next time asked for, at the trend's bend, and after at most a year.
                end = min(times[index], t + 1, p.bend_years if t < p.bend_years else np.inf)
                turnover = p.relapse_rate + p.pill_recovery_rate + p.heroin_recovery_rate + p.heroin_from_susceptible
                # Growth compounds its errors, and the classes that drive it may swell within the stretch.
                growth = p.heroin_from_addicted * (y[1] + y[2] + y[3] + p.prescribed_addiction_rate * y[0])
                fastest = 1.5 * (p.prescription_end_rate + p.prescribing_rate + turnover) + 3 * growth + 0.5
                if not 0 < fastest < _FASTEST_RATE:
                    y, fastest = (np.nan, np.nan, np.nan, np.nan), 1.0
                steps = int((end - t) * fastest / reach) + 1
                h = (end - t) / steps
                for step in range(steps):
                    now = t + step * h
                    k1, f1 = _change(p, now, y, x)
                    k2, f2 = _change(p, now + h / 2, _moved(y, k1, h / 2), x)
                    k3, f3 = _change(p, now + h / 2, _moved(y, k2, h / 2), x)
                    k4, f4 = _change(p, now + h, _moved(y, k3, h), x)
                    y = _moved(_moved(_moved(_moved(y, k1, h / 6), k2, h / 3), k3, h / 3), k4, h / 6)
                    for k in range(5):
                        totals[k] += h / 6 * (f1[k] + 2 * f2[k] + 2 * f3[k] + f4[k])
                t = end
            for k in range(4):
                path[n, index, k] = y[k]
            for k in range(5):
                path[n, index, 4 + k] = totals[k]
    return path
