"""From units of each program in each year to deaths averted and years of life gained, for many sets of inputs.

A year's units u aim at the added coverage k*tanh(delivery*u/(k*G)), where k is the room below the ceiling and G the
size of the program's group today. A unit's price is its cost plus the funder's share of the treatment that it causes.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, Batch, size_of
from decide.models.cohort import chain
from decide.models.cohort.parameters import LATER_YEARS
from decide.models.cohort.today import H, J, L, M, R, T, Today, U, leaving, today
from decide.programs import Program
from decide.programs.county import EFFECTS, SITE_CLIENTS, figure_name

_LEVERS = {
    ("death_ratio", "using"): chain.USING, ("death_ratio", "release"): chain.RELEASE,
    ("death_ratio", "treated"): chain.TREATED, ("leave_ratio", "treated"): chain.LEAVE,
    ("relapse_ratio", "remission"): chain.RELAPSE, ("starts", "using"): chain.STARTS_USING,
    ("starts", "overdose"): chain.STARTS_OVERDOSE, ("starts", "release"): chain.STARTS_RELEASE,
}  # fmt: skip
_NO_WORTH = np.zeros((0, 3, 7))


class Outcomes(NamedTuple):
    """Against no new spending, by set. The first three are also by year, through the plan's and those that follow."""

    averted: Array
    others_averted: Array
    more_in_treatment: Array
    life_years: Array
    qalys: Array

    @property
    def deaths(self) -> Array:
        """Averted in the plan's years and later."""
        return np.asarray(self.averted.sum(axis=-1))

    @property
    def in_the_plan(self) -> Array:
        return np.asarray(self.averted[:, :-LATER_YEARS].sum(axis=-1))

    def of(self, objective: str) -> Array:
        return np.asarray(getattr(self, objective))


class Model:
    """Arrays are by set, then by program, then by year. `counts` names the counts that the planner gave."""

    def __init__(self, p: Batch, programs: Sequence[Program], counts: Collection[str], years: int) -> None:
        self.p, self.programs, self.years, self.size = p, programs, years, size_of(p)
        self.today = now = today(p, counts)
        n = now.counts
        self.groups = {
            "people": p["people"], "using": n[:T].sum(axis=0), "treated": n[T], "remission": n[M],
            "release": 12 * n[J], "overdose": now.overdoses,
        }  # fmt: skip
        self.coverage, ceiling = self._figures("coverage", 0), self._figures("ceiling", 0)
        most = np.array([np.inf if each.name == "naloxone" else 1 for each in programs])
        self.room = np.maximum(
            np.minimum((ceiling - self.coverage) * self._figures("room", 1), most - self.coverage), 0
        )
        self.group_size = np.column_stack([self.groups[each.group] for each in programs])
        self.delivery = self._figures("delivery", 1)
        self.per_unit = self.delivery / np.maximum(self.room * self.group_size, 1e-12)
        self.cost = self._figures("cost", p["site_cost"] / SITE_CLIENTS)
        years_treated = self._figures("starts", 0) / p["leave_rate"][:, None] + np.maximum(
            1 - self._figures("leave_ratio", 1), 0
        )
        self.price = self.cost + (p["funder_share"] * p["treatment_cost"])[:, None] * years_treated
        self._pace = -np.expm1(-1 / self._figures("months", p["kit_months"]))
        self._acts, self._strength = self._effects()
        self._rates = _rates(p, now)
        self.left = _years_left(p, self._rates)
        self._worth = self._worth_by_objective()
        self._idle = self._run(np.zeros((self.size, len(programs), years)))[:2]
        self.baseline = self._idle[0][:, chain.DEATHS, 0]

    def _figures(self, field: str, otherwise: Array | float) -> Array:
        missing = np.broadcast_to(otherwise, self.size)
        names = [figure_name(each.name, field) for each in self.programs]
        held = ({spec.name for spec in each.figures} for each in self.programs)
        return np.column_stack(
            [self.p[name] if name in own else missing for name, own in zip(names, held, strict=True)]
        )

    def _effects(self) -> tuple[chain.Ints, Array]:
        acts, strength = [], []
        for k, program in enumerate(self.programs):
            own = {spec.name for spec in program.effects}
            for effect in (each for each in EFFECTS if figure_name(program.name, each) in own):
                size = self.p[figure_name(program.name, effect)]
                if effect == "kits":
                    size = size * self.group_size[:, k] / self.p["people"]
                elif effect != "starts":
                    size = (size - 1) / np.maximum(1 + self.coverage[:, k] * (size - 1), 1e-12)
                acts.append((k, _LEVERS.get((effect, program.group), chain.KITS)))
                strength.append(size)
        return np.array(acts, dtype=np.intp), np.ascontiguousarray(np.transpose(strength))

    def share_of_deaths(self, state: int) -> Array:
        """Of today's overdose deaths, the share in one of the states that have any."""
        c = self._rates
        dying = c["counts"][:, :J] * leaving(_today_rows(c)[1])[:, :J] * c["dying"]
        return np.asarray(dying[:, state] / dying.sum(axis=1))

    def aims(self, units: Array) -> Array:
        return np.asarray(self.room[..., None] * np.tanh(self.per_unit[..., None] * units))

    def _worth_by_objective(self) -> dict[str, Array]:
        worth = {name: np.zeros((self.size, 3, 7)) for name in ("deaths", *self.left)}
        worth["deaths"][:, 2] = -1
        at_the_end = (1 + self.p["discount"]) ** -(self.years + LATER_YEARS)
        for name, weights in _weights(self.p).items():
            worth[name][:, 0] = weights / 12
            worth[name][:, 1] = self.left[name] * at_the_end[:, None]
        return worth

    def _run(self, aims: Array, objective: str = "") -> tuple[Array, Array, Array]:
        """With one set of inputs, there may be any number of aims."""
        which, worth = np.arange(len(aims)) % self.size, self._worth[objective] if objective else _NO_WORTH
        inputs = (self._pace, self._acts, self._strength)
        return chain.run_chain(self._rates, which, np.ascontiguousarray(aims), *inputs, self.years + LATER_YEARS, worth)

    def _outcomes(self, totals: Array, states: Array) -> Outcomes:
        change, moved = totals - self._idle[0], states - self._idle[1]
        life_years, qalys = ((moved * self._worth[each][:, :2]).sum(axis=(1, 2)) for each in ("life_years", "qalys"))
        return Outcomes(
            -change[:, chain.DEATHS], -change[:, chain.OTHER_DEATHS], change[:, chain.IN_TREATMENT], life_years, qalys
        )

    def outcomes(self, aims: Array) -> Outcomes:
        return self._outcomes(*self._run(aims)[:2])

    def averted_in_the_plan(self, aims: Array) -> Array:
        """The same as `outcomes(aims).in_the_plan`, without the work of the years that follow."""
        which, inputs = np.arange(len(aims)) % self.size, (self._pace, self._acts, self._strength)
        totals = chain.run_chain(self._rates, which, np.ascontiguousarray(aims), *inputs, self.years, _NO_WORTH)[0]
        return np.asarray((self._idle[0][:, chain.DEATHS, : self.years] - totals[:, chain.DEATHS]).sum(axis=1))

    def with_gradient(self, aims: Array, objective: str) -> tuple[Array, Array]:
        """The objective in each set, and its slope in each of the aims."""
        totals, states, gradient = self._run(aims, objective)
        return self._outcomes(totals, states).of(objective), gradient


def _weights(p: Batch) -> dict[str, Array]:
    """What a year in each state counts for, as [set, state]."""
    by_state = {T: p["utility_treated"], M: p["utility_remission"]}
    quality = np.column_stack([by_state.get(state, p["utility_using"]) for state in range(7)])
    return {"life_years": np.ones_like(quality), "qalys": quality}


def _rates(p: Batch, now: Today) -> NDArray[Any]:
    risks = [1 + 0 * now.death_rate, *(p[f"{state}_ratio"] for state in ("survived", "left", "released", "treated"))]
    fields = {
        "arrivals": now.arrivals,
        "start": now.start_rate,
        "attended": now.overdoses_per_death,
        "remit": p["remit_rate"],
        "jail": now.jail_rate,
        "other": p["other_death_rate"],
        "other_treated": p["other_death_rate"] * p["other_death_ratio"],
        "drop_out": p["leave_rate"] * (1 - p["remit_share"]),
        "finish": p["leave_rate"] * p["remit_share"],
        "relapse": p["relapse_rate"],
        "on_release": now.release_start_share,
        "jail_survival": np.exp(-p["other_death_rate"] / 12),
        "kits": p["kits_per_person"],
        "kit_years": p["kit_months"] / 12,
        "rescue": np.minimum(p["witnessed_share"] * (1 - p["naloxone_fatality_ratio"]), 1 - 1e-9),
        "monthly_discount": (1 + p["discount"]) ** (-1 / 12),
        "dying": np.column_stack(risks) * now.death_rate[:, None],
        "counts": now.counts.T,
    }
    rates = np.zeros(size_of(p), dtype=chain.RATES)
    for name, values in fields.items():
        rates[name] = values
    return rates


def _today_rows(c: NDArray[Any]) -> tuple[Array, Array]:
    """The rates between states as [set, from, to], and each state's total rate with its deaths."""
    rows, dying = np.zeros((len(c), 7, 7)), np.zeros((len(c), 7))
    rows[:, :T, T], rows[:, :T, M], rows[:, :J, J] = (c[name][:, None] for name in ("start", "remit", "jail"))
    rows[:, :T, H], rows[:, H, U] = c["dying"][:, :T] * c["attended"][:, None], 1
    rows[:, T, L], rows[:, T, M], rows[:, M, U] = c["drop_out"], c["finish"], c["relapse"]
    dying[:], dying[:, [T, M]] = c["other"][:, None], c["other_treated"][:, None]
    dying[:, :J] += c["dying"]
    total = rows.sum(axis=2) + dying
    return rows, total


def _years_left(p: Batch, c: NDArray[Any]) -> dict[str, Array]:
    """The discounted years, and QALYs, that a person in each state has left with today's services: (I - vP)^-1 w."""
    rows, total = _today_rows(c)
    month, rest = rows * leaving(total)[..., None], np.exp(-total / 12)
    month[:, range(7), [U, H, U, U, T, R, M]] += rest
    month[:, J, T] = rest[:, J] * c["on_release"]
    month[:, J, R] -= month[:, J, T]
    weights = _weights(p)
    left = np.linalg.solve(
        np.eye(7) - c["monthly_discount"][:, None, None] * month, np.stack([*weights.values()], axis=-1) / 12
    )
    return {name: left[..., n] for n, name in enumerate(weights)}
