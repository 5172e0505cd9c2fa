"""The effects that a program can have in the cohort model, each with its words and its equation.

An effect acts on a target. That is a lever of the monthly chain (`LEVERS` in `models/cohort/layout.py`), an outcome
that adds up over a lifetime, or a count of infections (`LIFETIME_OUTCOMES` and `INFECTIONS` in
`models/cohort/outcomes.py`). Its equation gives a strength. In a month in which the program has added z to its coverage
of its group:

    a lever that multiplies     is multiplied by 1 + z * strength
    a lever that adds           gains z * strength
    an outcome                  gains z * strength / 12, discounted
    a count of infections       gains z * strength / 12, in the plan's years only

To add an effect, write its equation and its entry in this file. Problem files, workbooks, forms, checks, prices
and gradients follow from the entry.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from decide.core import Array, Batch

GROUPS = {
    "people": "people at risk",
    "using": "people out of treatment",
    "treated": "people in treatment",
    "remission": "people in remission",
    "release": "releases from jail",
    "overdose": "overdoses attended",
}
"""Whom a program can serve, with the words for each group."""


class Dose(NamedTuple):
    """What an effect's equation is given. Each array has one value for each set of inputs."""

    size: Array
    """The program's figure for this effect, which is for one person who is covered."""
    coverage: Array
    """The share of its group that the program covers today."""
    group_size: Array
    p: Batch
    """Every parameter of the problem."""


class Effect(NamedTuple):
    """One thing that a program can do to the people whom it covers."""

    label: str
    """The label of its parameter, with {} for the program."""
    title: str
    """The label of its field in a form."""
    hint: str
    """The help under that field."""
    heading: str
    """The heading of its column in a workbook. Saved workbooks depend on it, so it must never change."""
    acts_on: Mapping[str, str]
    """The target for each group that it can act on. Any other group is refused."""
    strength: Callable[[Dose], Array]
    """Its equation."""
    treatment_years: Callable[[Dose], Array] | None = None
    """The years of treatment that one unit causes, of which the funder pays a share."""
    is_ratio: bool = False
    """A ratio is drawn in log-odds while its range stays under 1."""
    is_chance_in: tuple[str, ...] = ()
    """The groups in which its size is a chance, and so cannot be above 1."""
    counted_in: str = ""
    """The words that follow its size in a sentence, as in `ParameterSpec`."""


def _as_stated(dose: Dose) -> Array:
    return dose.size


def _for_the_whole_group(dose: Dose) -> Array:
    return dose.size * dose.group_size


def _spread_over_everyone(dose: Dose) -> Array:
    """From an amount for each member of the group to an amount for each person at risk."""
    return dose.size * dose.group_size / dose.p["people"]


def _against_today(dose: Dose) -> Array:
    """For a ratio q and today's coverage c, a rate changes by the factor (1 + (c + z)(q - 1)) / (1 + c(q - 1))."""
    change = dose.size - 1
    return change / np.maximum(1 + dose.coverage * change, 1e-12)


def _years_from_starting(dose: Dose) -> Array:
    """Each start lasts 1 / leave_rate years."""
    return dose.size / dose.p["leave_rate"]


def _years_from_staying(dose: Dose) -> Array:
    return np.maximum(1 - dose.size, 0)


_RATIO_HINT = "Against without it: 0.8 is a fifth lower."
_INFECTIONS_HINT = "For each one served. They are reported, but do not change the plan."

EFFECTS = {
    "kits": Effect(
        label="Naloxone kits a year for each person served by {}",
        title="Naloxone kits",
        hint="A year, for each one served.",
        heading="Kits for each person",
        acts_on=dict.fromkeys(GROUPS, "kits"),
        counted_in="kits",
        strength=_spread_over_everyone,
    ),
    "starts": Effect(
        label="Share who start treatment through {}",
        title="Starts on medication",
        hint="For each one served, such as 0.2.",
        heading="Starts on medication",
        acts_on={"using": "starts_out", "release": "starts_released", "overdose": "starts_overdosed"},
        strength=_as_stated,
        treatment_years=_years_from_starting,
        is_chance_in=("release", "overdose"),
    ),
    "death_ratio": Effect(
        label="Risk of overdose death with {}, against without",
        title="Risk of overdose death",
        hint=_RATIO_HINT,
        heading="Risk of death, against without",
        acts_on={"using": "deaths_out", "release": "deaths_released", "treated": "deaths_treated"},
        strength=_against_today,
        is_ratio=True,
        counted_in="times as high",
    ),
    "leave_ratio": Effect(
        label="Rate of dropping out with {}, against without",
        title="Rate of dropping out",
        hint=_RATIO_HINT,
        heading="Dropping out, against without",
        acts_on={"treated": "dropping_out"},
        strength=_against_today,
        treatment_years=_years_from_staying,
        is_ratio=True,
        counted_in="times as high",
    ),
    "relapse_ratio": Effect(
        label="Rate of relapse with {}, against without",
        title="Rate of relapse",
        hint=_RATIO_HINT,
        heading="Relapse, against without",
        acts_on={"remission": "relapsing"},
        strength=_against_today,
        is_ratio=True,
        counted_in="times as high",
    ),
    "other_life_years": Effect(
        label="Years of life gained in other ways for each person served by {}",
        title="Other years of life",
        hint="For each one served, apart from overdoses and treatment, as from fewer infections.",
        heading="Other years of life",
        acts_on=dict.fromkeys(GROUPS, "life_years"),
        counted_in="years",
        strength=_for_the_whole_group,
    ),
    "other_qalys": Effect(
        label="Quality-adjusted years gained in other ways for each person served by {}",
        title="Other quality-adjusted years",
        hint="The same gain, with its effect on quality of life.",
        heading="Other quality-adjusted years",
        acts_on=dict.fromkeys(GROUPS, "qalys"),
        counted_in="years",
        strength=_for_the_whole_group,
    ),
    "hiv_averted": Effect(
        label="HIV infections averted for each person served by {}",
        title="HIV infections averted",
        hint=_INFECTIONS_HINT,
        heading="HIV infections averted",
        acts_on=dict.fromkeys(GROUPS, "hiv_averted"),
        counted_in="infections",
        strength=_for_the_whole_group,
    ),
    "hepatitis_c_averted": Effect(
        label="Hepatitis C infections averted for each person served by {}",
        title="Hepatitis C infections averted",
        hint=_INFECTIONS_HINT,
        heading="Hepatitis C infections averted",
        acts_on=dict.fromkeys(GROUPS, "hepatitis_c_averted"),
        counted_in="infections",
        strength=_for_the_whole_group,
    ),
}
"""Each effect under the name that a problem file uses for it."""
