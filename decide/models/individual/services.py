"""The catalog's programs as services: each raises one of the model's coverages toward a ceiling.

An array by service follows the order of SERVICES. `by_name` and `as_array` lead from such an array and back to one.
"""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from decide.core import AnyValues, Array
from decide.models.individual.model import DAYS, uses_a_day
from decide.programs import Program, catalog, kit_year_cost


class Service(NamedTuple):
    """`coverage`, `ceiling` and `cost` are the names of parameters."""

    program: Program
    coverage: str
    ceiling: str
    cost: str
    unit: str
    cost_of_all: Callable[[AnyValues], Any]
    """What covering everyone for a year would cost at the first unit's price."""
    delivery: Literal["placed", "scattered", "whole"] = "placed"
    """A placed unit goes to someone uncovered, at a rising cost. A scattered one goes to anyone, so it may land where
    another is. Whole ones are placed, and cannot be bought in part."""


def _cost_of_all_sites(p: AnyValues) -> Any:
    return uses_a_day(p) * p["site_use_share"] / p["site_uses_per_day"] * p["site_cost"]


# fmt: off
SERVICES = {each.program.name: each for each in (
    Service(catalog.NALOXONE, "naloxone_coverage", "naloxone_ceiling", "naloxone_cost", "kits",
            lambda p: p["people"] * kit_year_cost(p), "scattered"),
    Service(catalog.TREATMENT, "treatment_coverage", "treatment_ceiling", "treatment_cost",
            "person-years of treatment", lambda p: p["people"] * p["treatment_cost"]),
    Service(catalog.SITES, "site_coverage", "site_ceiling", "site_cost", "sites", _cost_of_all_sites, "whole"),
    Service(catalog.CHECKING, "checking_coverage", "checking_ceiling", "checking_cost", "uses checked",
            lambda p: uses_a_day(p) * DAYS * p["checking_cost"]),
)}
# fmt: on
PROGRAMS = tuple(SERVICES)
LABELS = {name: each.program.label for name, each in SERVICES.items()}
LEVERS = {name: each.coverage for name, each in SERVICES.items()} | {"fentanyl": "fentanyl_share"}
COVERAGES = tuple(each.coverage for each in SERVICES.values())
SITES = PROGRAMS.index("sites")
"""The position, in an array by service, of the one that comes whole."""


def by_name(figures: Array) -> dict[str, float]:
    return dict(zip(PROGRAMS, figures.tolist(), strict=True))


def as_array(amounts: Mapping[str, float] | None, otherwise: float = 0.0) -> Array:
    return np.array([(amounts or {}).get(name, otherwise) for name in PROGRAMS], dtype=float)


def ruled_out(settings: Mapping[str, Any]) -> set[str]:
    return {*settings["exclude"], *(() if settings["allow_sites"] else ("sites",))}


def unused_by(settings: Mapping[str, Any]) -> list[str]:
    """Parameters that only price or bound a program that is ruled out."""
    programs = (SERVICES[name].program for name in ruled_out(settings))
    return [spec.name for each in programs for spec in each.costs + each.limits]


def divisible(settings: Mapping[str, Any]) -> list[str]:
    """The services that are allowed and can take any sum."""
    return [name for name, each in SERVICES.items() if each.delivery != "whole" and name not in ruled_out(settings)]
