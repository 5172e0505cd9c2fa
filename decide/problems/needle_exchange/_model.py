"""The needle-exchange model of Coronado et al. Rates are per month.

A are at risk of injecting, S share needles, E are in the exchange, T are in treatment; N is their sum.

    A' = Lambda - b1*A*S/N - mu*A
    S' = b1*A*S/N + b3*T*S/N + p2*E - (q + p1 + m)*S
    E' = q*S - (m + p2 + p3)*E
    T' = p1*S + p3*E - m*T - b3*T*S/N

Lambda recruitment, b1 initiation, b3 relapse, p1 treatment, p2 dropout, p3 referral, q uptake, mu natural
and delta drug deaths. Throughout, m = mu + delta, c = p1 + m, Q = q/(m + p2 + p3), M = c + Q*(m + p3).
"""

from typing import NamedTuple

import numpy as np

from decide.core import AnyValues, Array, Numeric

GROUPS = ("at_risk", "sharing", "in_exchange", "in_treatment")
FLOWS = (
    "sharing_months", "drug_deaths", "exchange_entries", "exchange_dropouts", "referrals", "treatment_entries",
)  # fmt: skip


class Rates(NamedTuple):
    """The levers may be arrays, to work out many programs at once; for `trajectory`, any of these may."""

    recruitment: float
    b1: float
    b3: float
    p1: float
    mu: float
    delta: float
    q: Numeric
    p2: Numeric
    p3: Numeric

    @property
    def m(self) -> float:
        return self.mu + self.delta

    @property
    def c(self) -> float:
        return self.p1 + self.m

    @property
    def Q(self) -> Numeric:
        """People in the exchange for each one who shares, once flows have settled."""
        return self.q / (self.m + self.p2 + self.p3)

    @property
    def M(self) -> Numeric:
        """The rate of leaving needle sharing for good, net of those who drop back."""
        return self.c + self.Q * (self.m + self.p3)

    @property
    def r0(self) -> Numeric:
        return self.b1 / self.M


NAMES = {
    "initiation_rate": "b1", "relapse_rate": "b3", "treatment_rate": "p1", "dropout_rate": "p2", "referral_rate": "p3",
    "uptake_rate": "q", "natural_death_rate": "mu", "drug_death_rate": "delta",
}  # fmt: skip


def rates_of(p: AnyValues) -> Rates:
    return Rates(p["recruitment"] * p["population_scale"], **{symbol: p[name] for name, symbol in NAMES.items()})


def start_of(p: AnyValues) -> Array:
    return np.array([p["population_scale"] * p[f"start_{group}"] for group in GROUPS])


def derivatives(r: Rates, state: Array) -> tuple[Array, ...]:
    """The change a month in the four groups, followed by the FLOWS."""
    A, S, E, T = state[:4]
    contact, m = S / (A + S + E + T), r.m
    started, relapsed = r.b1 * A * contact, r.b3 * T * contact
    joined, dropped, referred, treated = r.q * S, r.p2 * E, r.p3 * E, r.p1 * S
    change = (
        r.recruitment - started - r.mu * A,
        started + relapsed + dropped - joined - treated - m * S,
        joined - dropped - referred - m * E,
        treated + referred - relapsed - m * T,
    )
    return (*change, S, r.delta * (S + E + T), joined, dropped, referred, treated + referred)


def jacobian(r: Rates, state: Array) -> Array:
    A, S, _, T = state
    N = state.sum()
    at_risk, sharing, exchange, treatment = np.eye(4)
    contact = (sharing - S / N) / N
    started = r.b1 * (A * contact + S / N * at_risk)
    relapsed = r.b3 * (T * contact + S / N * treatment)
    return np.array(
        [
            -started - r.mu * at_risk,
            started + relapsed + r.p2 * exchange - (r.q + r.c) * sharing,
            r.q * sharing - (r.m + r.p2 + r.p3) * exchange,
            r.p1 * sharing + r.p3 * exchange - r.m * treatment - relapsed,
        ]
    )


def trajectory(r: Rates, start: Array, months: Array, coarseness: float = 1.0) -> Array:
    """The groups and the running totals of FLOWS at increasing `months`: (10, *levers' shape, months).

    The error is under 1e-6, and grows as the fourth power of `coarseness`.
    """
    shape = np.broadcast(*r, start[0]).shape
    state = np.zeros((10, *shape))
    np.moveaxis(state, 0, -1)[..., :4] = np.moveaxis(start, 0, -1)
    # Growth compounds its errors, so it sets a shorter step than movement in and out of the exchange does.
    steps_a_month = np.max(np.maximum(10 * (r.b1 + r.b3 + r.c), 4 * (r.q + r.p2 + r.p3))) / coarseness
    path = []
    for gap in np.diff(months, prepend=0.0):
        steps = int(gap * steps_a_month) + 1
        h = gap / steps
        for _ in range(steps):  # The classical Runge-Kutta method.
            k1 = np.array(derivatives(r, state))
            k2 = np.array(derivatives(r, state[:4] + h / 2 * k1[:4]))
            k3 = np.array(derivatives(r, state[:4] + h / 2 * k2[:4]))
            k4 = np.array(derivatives(r, state[:4] + h * k3[:4]))
            state = state + h / 6 * (k1 + 2 * (k2 + k3) + k4)
        path.append(state)
    return np.stack(path, axis=-1)
