"""Thresholds, equilibria and elasticities, in closed form. Symbols are those of `_model`.

At an endemic equilibrium z = S/N is a positive root of

    F(z) = b1*b3*(1+Q)*z^2 + (b1*M + b3*((1+Q)*m - b1))*z + m*(M - b1).

F is linear in Q, say F0(z) + Q*F1(z), and F1 is positive. So z is an equilibrium just when Q = -F0(z)/F1(z),
and none is left once Q passes the largest value of that ratio. At z = 0 the ratio gives R0 = 1; if it rises
from there, the bifurcation is backward.
"""

import math
from typing import NamedTuple

import numpy as np

from decide.core import Array, Numeric
from decide.problems.needle_exchange._model import NAMES, Rates, jacobian


class Equilibrium(NamedTuple):
    state: Array
    growth: float
    """The largest real part of an eigenvalue, a month. Negative means stable."""


def q_star(r: Rates) -> Array:
    """R0 is below 1 when uptake is above this."""
    return np.asarray(np.maximum(r.b1 - r.c, 0.0) * (r.m + r.p2 + r.p3) / (r.m + r.p3))


def p2_star(r: Rates) -> float | None:
    """R0 is below 1 when dropout is below this. None if any dropout will do, or none."""
    if not r.c < r.b1 <= r.q + r.c:
        return None
    return float((r.m + r.p3) * (r.q + r.c - r.b1) / (r.b1 - r.c))


def ineffectiveness(p2: float | None, p3: Numeric) -> float | None:
    """alpha: the share of people leaving the exchange alive who go back to sharing."""
    return None if p2 is None or p2 + p3 == 0 else float(p2 / (p2 + p3))


def _polynomials(r: Rates) -> tuple[tuple[Numeric, ...], tuple[Numeric, ...]]:
    """The coefficients of F0 and F1, highest power first."""
    k = r.m + r.p3
    return (
        (r.b1 * r.b3, r.b1 * r.c + r.b3 * (r.m - r.b1), r.m * (r.c - r.b1)),
        (r.b1 * r.b3, r.b1 * k + r.b3 * r.m, r.m * k),
    )


def _positive_roots(a: Numeric, b: Numeric, c: Numeric) -> Array:
    """Both roots of a*z^2 + b*z + c, free of cancellation; NaN for one that is not real and positive."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        half = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
        roots = np.array(np.broadcast_arrays(half / a, c / half))
    return np.where((roots > 0) & (roots < 1), roots, np.nan)


def uptake_at(r: Rates, z: Numeric) -> Array:
    """The uptake at which a share z of people share needles in equilibrium."""
    f0, f1 = ((a * z + b) * z + c for a, b, c in _polynomials(r))
    return np.asarray(-f0 / f1 * (r.m + r.p2 + r.p3))


def q_elimination(r: Rates) -> Array:
    """No endemic equilibrium is left when uptake is above this."""
    (a0, b0, c0), (a1, b1, c1) = _polynomials(r)
    turning = _positive_roots(a0 * b1 - a1 * b0, 2 * (a0 * c1 - a1 * c0), b0 * c1 - b1 * c0)
    return np.asarray(np.fmax(q_star(r), np.fmax(uptake_at(r, turning[0]), uptake_at(r, turning[1]))))


def backward_relapse(r: Rates) -> float | None:
    """The relapse rate above which the bifurcation at q_star is backward. None if there is no crossing."""
    at = r._replace(q=float(q_star(r)))
    treated = at.p3 * at.Q + at.p1
    return float(at.M**2 / treated) if r.b1 >= r.c and treated > 0 else None


def _endemic_polynomial(r: Rates) -> list[Numeric]:
    return [f0 + r.Q * f1 for f0, f1 in zip(*_polynomials(r), strict=True)]


def shares(r: Rates, z: float) -> Array:
    """A/N, S/N, E/N and T/N at the equilibrium where S/N = z."""
    return np.array([r.m / (r.m + r.b1 * z), z, r.Q * z, z * (r.p1 + r.p3 * r.Q) / (r.m + r.b3 * z)])


def endemic_shares(r: Rates) -> list[float]:
    """S/N at each endemic equilibrium, largest first."""
    return sorted({float(z) for z in _positive_roots(*_endemic_polynomial(r)) if not math.isnan(z)})[::-1]


def equilibria(r: Rates) -> list[Equilibrium]:
    """Each endemic equilibrium, largest first, and last the one with no injecting."""
    found = []
    for z in (*endemic_shares(r), 0.0):
        split = shares(r, z)
        state = split * r.recruitment / (r.m - r.delta * split[0])
        found.append(Equilibrium(state, float(np.linalg.eigvals(jacobian(r, state)).real.max())))
    return found


def elasticities(r: Rates) -> dict[str, list[float]]:
    """By parameter, d log(value) / d log(parameter) for R0 and the four largest endemic shares.

    Derivatives are taken by a complex step, which is exact to rounding. One Newton step from the real root
    carries the root's own derivative. A value that is zero or does not exist has NaN.
    """
    z, step = next(iter(endemic_shares(r)), None), 1e-30
    found = {}
    for name, symbol in NAMES.items():
        moved = r._replace(**{symbol: getattr(r, symbol) * complex(1, step)})
        values = np.full(5, np.nan, dtype=complex)
        values[0] = moved.r0
        with np.errstate(divide="ignore", invalid="ignore"):
            if z is not None:
                a, b, c = np.array(_endemic_polynomial(moved))
                values[1:] = shares(moved, z - ((a * z + b) * z + c) / (2 * a * z + b))
            found[name] = (values.imag / step / values.real).tolist()
    return found
