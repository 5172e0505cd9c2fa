"""From money to coverage, and from coverage to deaths.

Spending x takes a program's coverage from c0 toward its ceiling: c = c0 + (ceiling - c0)*(1 - exp(-x/K)).
K is what reaching the ceiling would cost at the first unit's price. Deaths are close to a product of one factor
a program, each linear in its coverage; the allocator works on that product, and plans are then scored on
the model's exact means.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from decide.core import AnyValues, Array, Batch, Run, Values
from decide.models.individual.services import COVERAGES, PROGRAMS, SERVICES, Service
from decide.solvers.allocation import Response
from decide.solvers.returns import level


def _by_service(figure: Callable[[Service], Any]) -> Array:
    return np.stack(np.broadcast_arrays(*map(figure, SERVICES.values())), axis=-1)


def coverage_range(p: AnyValues) -> tuple[Array, Array]:
    """Today's coverage and its ceiling. Here and below, the last axis is by service."""
    now = _by_service(lambda each: p[each.coverage])
    return now, np.maximum(now, _by_service(lambda each: p[each.ceiling]))


def scales(p: AnyValues) -> Array:
    """K for each service; 0 where it is at its ceiling already."""
    now, ceiling = coverage_range(p)
    # A kit helps only at a witnessed overdose, and only if no other is there: at 1 - exp(-kits/people) of them.
    room = np.where(_by_service(lambda each: each.delivery == "scattered"), ceiling > now, ceiling - now)
    return np.asarray(room * _by_service(lambda each: each.cost_of_all(p)))


def coverage(p: AnyValues, spend: Array) -> Array:
    return level(spend, *coverage_range(p), scales(p))


def covered(p: AnyValues, levels: Array) -> dict[str, Any]:
    return {**p, **dict(zip(COVERAGES, levels.T, strict=True))}


def funded(p: AnyValues, spend: Array) -> dict[str, Any]:
    return covered(p, coverage(p, spend))


def units(p: Values, spend: Array) -> Array:
    """What the spending buys a year, in each service's unit. Later placed units cost more than the first."""
    placed = (coverage(p, spend) - coverage_range(p)[0]) * _by_service(lambda each: each.cost_of_all(p))
    delivery = _by_service(lambda each: each.delivery)
    bought = np.where(delivery == "placed", placed, spend) / _by_service(lambda each: p[each.cost])
    return np.where(delivery == "whole", bought.round(), bought)


def deaths(scenarios: Batch | Sequence[Values]) -> Array:
    from decide.models.individual.expected import expected

    return expected(scenarios).fatal


def averted(spend: Array, sets: Batch) -> Array:
    return deaths(sets) - deaths(funded(sets, spend))


def _deaths_at_ceilings(sets: Batch) -> Array:
    now, ceiling = coverage_range(sets)
    alone = (covered(sets, np.where(only, ceiling, now)) for only in np.eye(len(PROGRAMS), dtype=bool))
    return np.array([deaths(each) for each in (sets, *alone)])


def response(sets: Batch, run: Run) -> Response:
    """Each program's reach is the share of deaths that it averts alone, at its ceiling."""
    found, scale = run.over_sets(_deaths_at_ceilings, sets).T, scales(sets)
    reach = np.clip(1 - found[:, 1:] / np.maximum(found[:, :1], 1e-300), 0, 1) * (scale > 0) * (found[:, :1] > 0)
    return Response(found[:, 0], np.where(reach > 1e-9, reach, 0), np.where(scale > 0, scale, scale.max() or 1.0))
