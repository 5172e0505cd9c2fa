"""The monthly chain, compiled, with the exact gradient of an objective by one backward (adjoint) pass.

U use opioids, H survived an attended overdose in about the last year, L dropped out of medication this month, R left
jail this month, T are in treatment, J in jail and M in remission. "Out" is U, H, L and R. Rates are a year's, and the
names in capitals are the levers that programs move:

    out -> T          start + STARTS_OUT + a * STARTS_OVERDOSED
    out -> H          a * (1 - STARTS_OVERDOSED)
    out -> M          remit
    out, T -> J       jail
    H -> U            1
    T -> L            drop_out * DROPPING_OUT
    T -> M            finish
    M -> U            relapse * RELAPSING
    overdose death    r * rho * naloxone, times DEATHS_OUT if out, DEATHS_RELEASED if R, and DEATHS_TREATED if T
    other death       other, or other_treated in T and M

r is the rate of overdose death in U, rho is a state's risk against U, and a = r * rho * attended is its rate of
attended overdoses. `naloxone` is the share of deaths that kits do not prevent with KITS more a person, against that
share today.

In a month, a state with the total rate k sends the share (rate / k) * (1 - exp(-k / 12)) along each row. So if q is its
people times (1 - exp(-k / 12)) / k, which is the years that they spend there that month, each flow is q times its rate.
The rest of L and R go to U. Those who live through J go to T with the chance on_release + STARTS_RELEASED, or else to
R.

The compiled functions work on a block of runs at once, as `lanes` explains, and n is always a run's lane. A loop over
n becomes vector instructions if it calls no exponential and any loop inside it has a fixed length. A short one takes
its own length from an array, because with the constant `LANES` the compiler would write it out lane by lane instead.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from decide.core import Array
from decide.models.cohort.lanes import LANES, blocks_for, by_run, in_lanes, records_in_lanes, with_lanes
from decide.models.cohort.layout import (
    DEATHS_OUT,
    DEATHS_RELEASED,
    DEATHS_TREATED,
    DROPPING_OUT,
    FIRST_ADDING,
    KITS,
    LEVER_COUNT,
    RATES,
    RELAPSING,
    STARTS_OUT,
    STARTS_OVERDOSED,
    STARTS_RELEASED,
    STATE_COUNT,
    WORTH,
    H,
    J,
    L,
    M,
    R,
    T,
    U,
)
from decide.solvers.compiled import compiled_exactly

Ints: TypeAlias = NDArray[np.intp]
Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any

_MONTH = np.dtype(
    [
        ("people", float, STATE_COUNT),  # At the month's start.
        ("levers", float, LEVER_COUNT),
        ("naloxone", float),
        ("linked", float),  # The chance that an attended overdose leads to treatment.
        ("on_release", float),  # The chance of leaving jail on medication.
        ("dying", float, STATE_COUNT),  # The rate of overdose death.
        ("total", float, STATE_COUNT),  # k.
        ("stay", float, STATE_COUNT),  # q for one person.
        ("deaths", float),
        ("other_deaths", float),
    ]
)
"""What the forward pass works out for one month, and the backward pass reads."""

_SLOPES = np.dtype(
    [
        ("later", float, STATE_COUNT),  # What one more person in each state at the month's end adds to the objective.
        ("now", float, STATE_COUNT),  # The same at the month's start.
        ("by_lever", float, LEVER_COUNT),  # The slope in each lever, or in its logarithm if it multiplies.
    ]
)
"""What the backward pass carries from each month to the one before."""

_MONTH_IN_LANES = with_lanes(_MONTH)
_SLOPES_IN_LANES = with_lanes(_SLOPES)
_RATES_IN_LANES = with_lanes(RATES)
_WORTH_IN_LANES = with_lanes(WORTH)
_FASTEST_FOR_THE_SERIES = 3.0
"""Up to this rate, the series in `_stay` is as exact as the exponential."""


class _Effects(NamedTuple):
    """What the programs do. Which program pulls on which lever is the same in every run."""

    programs: Ints
    levers: Ints
    strengths: Array
    """As [block, effect, lane]."""
    pace: Array
    """As [block, program, lane]."""


class Paths(NamedTuple):
    """What happens in each run of the chain."""

    deaths: Array
    """Overdose deaths, as [run, year]."""
    other_deaths: Array
    in_treatment: Array
    """The mean number in treatment, as [run, year]."""
    months_lived: Array
    """The discounted months spent in each state, as [run, state]."""
    last_counts: Array
    gradient: Array
    """The objective's slope in each aim, as [run, program, year]. It is empty if no objective was given."""


def run_chain(*, rates: Records, pulls: Records, pace: Array, aims: Array, years: int, worth: Records) -> Paths:
    """Run the chain once for each of `aims`, taking the sets of inputs in turn.

    Args:
        rates: A `RATES` record for each set.
        pulls: `PULL` records, as [set, effect].
        pace: The share of the way to its aim that a program's added coverage moves each month, as [set, program].
        aims: The added coverage that is aimed at, as [run, program, year]. After its last year the aim is 0.
        years: How long to run.
        worth: A `WORTH` record for each set, or an empty array if no gradient is wanted.
    """
    runs = len(aims)
    blocks = blocks_for(runs)
    wants_a_gradient = len(worth) > 0
    effects = _Effects(
        programs=pulls["program"][0].copy(),
        levers=pulls["lever"][0].copy(),
        strengths=in_lanes(pulls["strength"], runs),
        pace=in_lanes(pace, runs),
    )
    paths = Paths(
        deaths=np.zeros((blocks, years, LANES)),
        other_deaths=np.zeros((blocks, years, LANES)),
        in_treatment=np.zeros((blocks, years, LANES)),
        months_lived=np.zeros((blocks, STATE_COUNT, LANES)),
        last_counts=np.zeros((blocks, STATE_COUNT, LANES)),
        gradient=np.zeros((blocks if wants_a_gradient else 0, *aims.shape[1:], LANES)),
    )
    laned_rates = records_in_lanes(rates, runs, _RATES_IN_LANES)
    laned_worth = records_in_lanes(worth, runs if wants_a_gradient else 0, _WORTH_IN_LANES)
    _run_all(laned_rates, effects, in_lanes(aims, runs), laned_worth, paths)
    return Paths(*(by_run(path, runs) for path in paths))


@compiled_exactly
def _run_all(rates: Records, effects: _Effects, aims: Array, worth: Records, paths: Paths) -> None:
    blocks, programs, _, _ = aims.shape
    month_count = 12 * paths.deaths.shape[1]
    months = np.empty(month_count + 1, _MONTH_IN_LANES)  # The last holds only the people at the end.
    coverage = np.empty((month_count, programs, LANES))
    slopes = np.empty(1, _SLOPES_IN_LANES)

    for block in range(blocks):
        _take_hold(aims[block], effects.pace[block], coverage)
        _set_levers(effects, block, coverage, months)
        _run_forward(rates[block], months)
        _add_up(rates[block], months, paths, block)
        if len(worth):
            _run_backward(rates[block], worth[block], effects, block, months, coverage, slopes, paths.gradient[block])


# ---- The forward pass


@compiled_exactly
def _take_hold(aims: Array, pace: Array, coverage: Array) -> None:
    """Fill in each program's added coverage z, as [month, program, lane]."""
    programs, planned_years, lanes = aims.shape
    so_far = np.zeros((programs, lanes))
    for t in range(len(coverage)):
        year = t // 12
        for program in range(programs):
            for n in range(lanes):
                aim = aims[program, year, n] if year < planned_years else 0.0
                so_far[program, n] += pace[program, n] * (aim - so_far[program, n])
                coverage[t, program, n] = so_far[program, n]


@compiled_exactly
def _set_levers(effects: _Effects, block: int, coverage: Array, months: Records) -> None:
    strengths = effects.strengths[block]
    lanes = coverage.shape[-1]
    for t in range(len(coverage)):
        levers = months[t].levers
        for lever in range(LEVER_COUNT):
            for n in range(lanes):
                levers[lever, n] = 1.0 if lever < FIRST_ADDING else 0.0

        for effect in range(len(strengths)):
            program = effects.programs[effect]
            lever = effects.levers[effect]
            for n in range(lanes):
                change = coverage[t, program, n] * strengths[effect, n]
                if lever < FIRST_ADDING:
                    change *= levers[lever, n]
                levers[lever, n] += change


@compiled_exactly
def _run_forward(p: Record, months: Records) -> None:
    for state in range(STATE_COUNT):
        for n in range(LANES):
            months[0].people[state, n] = p.counts[state, n]
    unsaved_today = _unsaved_today(p)
    for t in range(len(months) - 1):
        _set_naloxone(p, months[t], unsaved_today)
        _set_rates(p, months[t])
        _set_stays(months[t])
        _move_people(p, months[t], months[t + 1])


@compiled_exactly
def _unsaved_today(p: Record) -> Array:
    """Return the share of deaths that today's kits do not prevent."""
    unsaved = np.empty(LANES)
    for n in range(LANES):
        unsaved[n] = 1 + p.rescue[n] * np.expm1(-p.kits[n] * p.kit_years[n])
    return unsaved


@compiled_exactly
def _set_naloxone(p: Record, month: Record, unsaved_today: Array) -> None:
    for n in range(LANES):
        kit_at_hand = 1 - np.exp(-(p.kits[n] + month.levers[KITS, n]) * p.kit_years[n])
        month.naloxone[n] = (1 - p.rescue[n] * kit_at_hand) / unsaved_today[n]


@compiled_exactly
def _set_rates(p: Record, month: Record) -> None:
    """Work out the month's rates and chances from its levers."""
    levers = month.levers
    for n in range(LANES):
        month.linked[n] = min(levers[STARTS_OVERDOSED, n], 1.0)
        month.on_release[n] = min(p.on_release[n] + levers[STARTS_RELEASED, n], 1.0)

        starting = p.start[n] + levers[STARTS_OUT, n]
        for state in range(T):
            dying = p.dying[state, n] * month.naloxone[n] * levers[DEATHS_OUT, n]
            if state == R:
                dying *= levers[DEATHS_RELEASED, n]
            overdosing = p.dying[state, n] * p.attended[n]
            back_to_using = 1.0 if state == H else 0.0
            month.dying[state, n] = dying
            month.total[state, n] = starting + overdosing + p.remit[n] + p.jail[n] + p.other[n] + dying + back_to_using

        month.dying[T, n] = p.dying[T, n] * month.naloxone[n] * levers[DEATHS_TREATED, n]
        month.total[T, n] = (
            p.drop_out[n] * levers[DROPPING_OUT, n] + p.finish[n] + p.jail[n] + p.other_treated[n] + month.dying[T, n]
        )
        month.total[M, n] = p.relapse[n] * levers[RELAPSING, n] + p.other_treated[n]


@compiled_exactly
def _set_stays(month: Record) -> None:
    """Work out (1 - exp(-rate / 12)) / rate in each state. Nearly all rates are small enough for its series."""
    for state in range(STATE_COUNT):
        if state == J:
            continue
        too_fast = 0
        for n in range(LANES):
            month.stay[state, n] = _stay(month.total[state, n])
            too_fast += month.total[state, n] > _FASTEST_FOR_THE_SERIES
        if not too_fast:
            continue

        for n in range(LANES):
            rate = month.total[state, n]
            if rate > _FASTEST_FOR_THE_SERIES:
                month.stay[state, n] = -np.expm1(-rate / 12) / rate


@compiled_exactly
def _stay(rate: float) -> float:
    """Return the series for (1 - exp(-rate / 12)) / rate."""
    x = rate * (1 / 12)
    tail = 1 / 720 - x * (1 / 5040 - x * (1 / 40320 - x * (1 / 362880 - x * (1 / 3628800))))
    return (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x * tail))))) * (1 / 12)


@compiled_exactly
def _move_people(p: Record, month: Record, following: Record) -> None:
    """Work out the month's deaths, and the people with whom the following month starts."""
    people = month.people
    after = following.people
    for n in range(LANES):
        q_out = 0.0
        overdosed = 0.0
        died_out = 0.0
        to_using = p.arrivals[n]
        for state in range(T):
            q = people[state, n] * month.stay[state, n]
            q_out += q
            overdosed += q * p.dying[state, n] * p.attended[n]
            died_out += q * month.dying[state, n]
            if state == H:
                to_using += q
            else:
                to_using += people[state, n] - q * month.total[state, n]

        q_treated = people[T, n] * month.stay[T, n]
        q_remitted = people[M, n] * month.stay[M, n]
        freed = people[J, n] * p.jail_survival[n]
        started = (
            q_out * (p.start[n] + month.levers[STARTS_OUT, n])
            + overdosed * month.linked[n]
            + freed * month.on_release[n]
        )

        after[U, n] = to_using + q_remitted * p.relapse[n] * month.levers[RELAPSING, n]
        after[H, n] = people[H, n] * (1 - month.stay[H, n] * month.total[H, n]) + overdosed * (1 - month.linked[n])
        after[L, n] = q_treated * p.drop_out[n] * month.levers[DROPPING_OUT, n]
        after[R, n] = freed * (1 - month.on_release[n])
        after[T, n] = people[T, n] - q_treated * month.total[T, n] + started
        after[J, n] = (q_out + q_treated) * p.jail[n]
        after[M, n] = people[M, n] - q_remitted * month.total[M, n] + q_out * p.remit[n] + q_treated * p.finish[n]

        month.deaths[n] = died_out + q_treated * month.dying[T, n]
        month.other_deaths[n] = (
            q_out * p.other[n] + (q_treated + q_remitted) * p.other_treated[n] + people[J, n] - freed
        )


@compiled_exactly
def _add_up(p: Record, months: Records, paths: Paths, block: int) -> None:
    lanes = paths.deaths.shape[-1]
    discount = np.ones(lanes)
    for t in range(len(months) - 1):
        month = months[t]
        year = t // 12
        for n in range(lanes):
            paths.deaths[block, year, n] += month.deaths[n]
            paths.other_deaths[block, year, n] += month.other_deaths[n]
            paths.in_treatment[block, year, n] += month.people[T, n] * (1 / 12)
        for state in range(STATE_COUNT):
            for n in range(lanes):
                paths.months_lived[block, state, n] += discount[n] * month.people[state, n]
        for n in range(lanes):
            discount[n] *= p.monthly_discount[n]

    for state in range(STATE_COUNT):
        for n in range(lanes):
            paths.last_counts[block, state, n] = months[-1].people[state, n]


# ---- The backward pass


@compiled_exactly
def _run_backward(
    p: Record,
    worth: Record,
    effects: _Effects,
    block: int,
    months: Records,
    coverage: Array,
    scratch: Records,
    gradient: Array,
) -> None:
    """Add up the objective's slope in each aim, as [program, year, lane]."""
    lanes = coverage.shape[-1]
    slopes = scratch[0]
    strengths = effects.strengths[block]
    pace = effects.pace[block]
    unsaved_today = _unsaved_today(p)
    by_coverage = np.zeros(pace.shape)
    discount = np.empty(lanes)
    for n in range(lanes):
        discount[n] = p.monthly_discount[n] ** len(coverage)
        for state in range(STATE_COUNT):
            slopes.later[state, n] = worth.end[state, n]

    for t in range(len(coverage) - 1, -1, -1):
        _step_back(p, months[t], worth, unsaved_today, slopes)
        for n in range(lanes):
            discount[n] /= p.monthly_discount[n]
        for state in range(STATE_COUNT):
            for n in range(lanes):
                slopes.later[state, n] = slopes.now[state, n] + discount[n] * worth.month[state, n]

        for effect in range(len(strengths)):
            program = effects.programs[effect]
            lever = effects.levers[effect]
            for n in range(lanes):
                slope = slopes.by_lever[lever, n] * strengths[effect, n]
                if lever < FIRST_ADDING:
                    slope /= max(1 + coverage[t, program, n] * strengths[effect, n], 1e-12)
                by_coverage[program, n] += slope
        _pass_to_aims(by_coverage, pace, t // 12, gradient)


@compiled_exactly
def _step_back(p: Record, month: Record, worth: Record, unsaved_today: Array, slopes: Record) -> None:
    """Work out `slopes.now` and `slopes.by_lever` from `slopes.later`.

    For each state, `rows` is the sum over its rows of the rate times the worth of where the row leads.
    """
    later = slopes.later
    by_lever = slopes.by_lever
    for n in range(LANES):
        death = worth.death[n]
        for lever in range(LEVER_COUNT):
            by_lever[lever, n] = 0.0

        rows_of_all_out = (
            (p.start[n] + month.levers[STARTS_OUT, n]) * later[T, n]
            + p.remit[n] * later[M, n]
            + p.jail[n] * later[J, n]
        )
        gain_if_linked = later[T, n] - later[H, n]
        after_overdose = later[H, n] + month.linked[n] * gain_if_linked
        for state in range(T):
            overdosing = p.dying[state, n] * p.attended[n]
            rows = rows_of_all_out + overdosing * after_overdose + month.dying[state, n] * death
            if state == H:
                rows += later[U, n]
            unmoved = later[H, n] if state == H else later[U, n]
            q, by_rate = _value_state(month, slopes, n, state, rows, unmoved)

            by_log_death = (by_rate + q * death) * month.dying[state, n]
            by_lever[DEATHS_OUT, n] += by_log_death
            if state == R:
                by_lever[DEATHS_RELEASED, n] = by_log_death
            by_lever[STARTS_OUT, n] += by_rate + q * later[T, n]
            if month.linked[n] < 1:
                by_lever[STARTS_OVERDOSED, n] += q * overdosing * gain_if_linked

        dropping_out = p.drop_out[n] * month.levers[DROPPING_OUT, n]
        rows = (
            dropping_out * later[L, n] + p.finish[n] * later[M, n] + p.jail[n] * later[J, n] + month.dying[T, n] * death
        )
        q, by_rate = _value_state(month, slopes, n, T, rows, later[T, n])
        by_lever[DEATHS_TREATED, n] = (by_rate + q * death) * month.dying[T, n]
        by_lever[DROPPING_OUT, n] = (by_rate + q * later[L, n]) * dropping_out

        gain_if_treated = later[T, n] - later[R, n]
        slopes.now[J, n] = p.jail_survival[n] * (later[R, n] + month.on_release[n] * gain_if_treated)
        if month.on_release[n] < 1:
            by_lever[STARTS_RELEASED, n] = month.people[J, n] * p.jail_survival[n] * gain_if_treated

        relapsing = p.relapse[n] * month.levers[RELAPSING, n]
        q, by_rate = _value_state(month, slopes, n, M, relapsing * later[U, n], later[M, n])
        by_lever[RELAPSING, n] = (by_rate + q * later[U, n]) * relapsing

        # Naloxone multiplies every rate of overdose death.
        by_log_naloxone = by_lever[DEATHS_OUT, n] + by_lever[DEATHS_TREATED, n]
        unsaved = month.naloxone[n] * unsaved_today[n]
        by_lever[KITS, n] = -by_log_naloxone * p.kit_years[n] * (unsaved - 1 + p.rescue[n]) / max(unsaved, 1e-300)


@compiled_exactly
def _value_state(month: Record, slopes: Record, n: int, state: int, rows: float, unmoved: float) -> tuple[float, float]:
    """Set `slopes.now` for one state, in which a person who takes none of its rows is worth `unmoved`.

    Returns:
        The state's q, and the objective's slope in its total rate. The slope in one row's rate is that slope, plus q
        times the worth of where the row leads.
    """
    total = month.total[state, n]
    stay = month.stay[state, n]
    gain_by_moving = rows - total * unmoved
    slopes.now[state, n] = unmoved + stay * gain_by_moving

    q = month.people[state, n] * stay
    stay_by_total = ((1 - total * stay) * (1 / 12) - stay) / total
    return q, month.people[state, n] * gain_by_moving * stay_by_total - q * unmoved


@compiled_exactly
def _pass_to_aims(by_coverage: Array, pace: Array, year: int, gradient: Array) -> None:
    """Run a month of `_take_hold` backward: its coverage comes partly of the year's aim, and partly of last month's."""
    programs, planned_years, lanes = gradient.shape
    for program in range(programs):
        for n in range(lanes):
            if year < planned_years:
                gradient[program, year, n] += by_coverage[program, n] * pace[program, n]
            by_coverage[program, n] *= 1 - pace[program, n]
