"""The planner's rules as amounts by region, with a plain account of any that cannot all hold."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from decide.core import _wording as say
from decide.core._errors import InfeasibleError, InputError
from decide.core._types import Array
from decide.data._places import Place
from decide.solvers._many_budgets import Rules

# Each rule's setting, with the value that switches it off.
OFF = {
    "floor_per_region": 0.0,
    "floor_per_resident": 0.0,
    "cap_per_region": None,
    "cap_per_resident": None,
    "minimum_grant": 0.0,
    "vulnerable_share": 0.0,
}


def in_force(settings: Mapping[str, Any]) -> list[str]:
    return [name for name, off in OFF.items() if settings[name] != off]


def rules_of(
    settings: Mapping[str, Any],
    places: list[Place],
    population: Array,
    vulnerability: Array,
    site_cost: Array,
    useful_sites: Array,
) -> Rules:
    budget, size = math.floor(settings["budget"]), len(places)
    for name in ("floor_per_resident", "cap_per_resident"):
        if name in in_force(settings) and np.isnan(population).any():
            first = places[int(np.isnan(population).argmax())].name
            message = f"this needs every region's population, and {first} has none. Give it in the regions table."
            raise InputError(message, where=f"decision.{name}")
    people = np.nan_to_num(population)
    floors = np.ceil(np.maximum(settings["floor_per_region"], settings["floor_per_resident"] * people) - 1e-9) + 0.0
    caps = np.full(
        size, np.inf if settings["cap_per_region"] is None else math.floor(settings["cap_per_region"]), dtype=float
    )
    if settings["cap_per_resident"] is not None:
        caps = np.minimum(caps, np.floor(settings["cap_per_resident"] * people + 1e-9))
    favoured = np.zeros(size, dtype=bool)
    favoured[np.argsort(-vulnerability, kind="stable")[: math.ceil(size / 4)]] = True
    sites = np.minimum(useful_sites, np.floor(np.minimum(caps, budget) / site_cost))
    least_share = math.ceil(settings["vulnerable_share"] * budget - 1e-6)
    rules = Rules(budget, floors, caps, site_cost, sites, math.ceil(settings["minimum_grant"]), favoured, least_share)
    _refuse_conflicts(rules, settings, places)
    return rules


def _refuse_conflicts(rules: Rules, settings: Mapping[str, Any], places: list[Place]) -> None:
    def money(amount: float) -> str:
        return say.money(amount, settings["currency"])

    def named(*starts: str) -> str:
        return say.listing(name for name in in_force(settings) if name.startswith(starts))

    least = np.where(rules.floors > 0, np.maximum(rules.floors, rules.least_grant), 0)
    most = np.where(rules.caps >= rules.least_grant, rules.caps, 0)
    worst, budget = int((least - most).argmax()), money(rules.budget)
    floors, caps, share = named("floor", "minimum"), named("cap", "minimum"), money(rules.favoured_least)
    conflicts = (
        (
            least[worst] > most[worst],
            f"{places[worst].name} must get {money(least[worst])} under {floors}, but at most "
            f"{money(min(rules.caps[worst], rules.budget))} under {named('cap')}",
        ),
        (
            least.sum() > rules.budget,
            f"the regions must get {money(least.sum())} under {floors}, but the budget is {budget}",
        ),
        (rules.least_grant > rules.budget, f"minimum_grant is {money(rules.least_grant)}, but the budget is {budget}"),
        (
            most.sum() < rules.budget,
            f"the regions can take only {money(min(most.sum(), rules.budget))} under {caps}, but the budget is "
            f"{budget}",
        ),
        (
            most[rules.favoured].sum() < rules.favoured_least,
            f"vulnerable_share needs {share}, but those regions can take only "
            f"{money(min(most[rules.favoured].sum(), rules.budget))} under {caps}",
        ),
        (
            least[~rules.favoured].sum() + rules.favoured_least > rules.budget,
            f"vulnerable_share needs {share} and the other regions {money(least[~rules.favoured].sum())} under "
            f"{floors}, but the budget is {budget}",
        ),
    )
    for holds, account in conflicts:
        if holds:
            raise InfeasibleError(f"{account}. Ease one of them.", where="decision")
