"""The figures in Coronado et al., recomputed."""

from collections.abc import Iterator

from decide.problems.figures import ERROR, FED, UNREPRODUCED, Figure, erratum
from decide.problems.needle_exchange import _thresholds as thresholds
from decide.problems.needle_exchange._model import rates_of
from decide.problems.registry import bundled_case

_GROUPS = ("at risk", "sharing", "in the exchange", "in treatment")
_RATES = ("treatment", "dropout", "referral", "uptake", "natural_death", "drug_death")


def figures() -> Iterator[Figure]:
    r = rates_of(bundled_case("needle-exchange-baltimore").values)
    elastic = {name.removesuffix("_rate"): row for name, row in thresholds.elasticities(r._replace(b3=0.0)).items()}
    for name, figure in zip(_RATES, ("-0.12", "0.29", "-0.12", "-0.32", "-0.15", "-0.58"), strict=True):
        yield Figure(f"Elasticity of R0 to {name.replace('_', ' ')}", figure, elastic[name][0])
    for name, figure in zip(_RATES, ("0.34", "-0.13", "0.36", "0.14", "-0.18"), strict=False):
        yield Figure(f"Elasticity of the treated share to {name.replace('_', ' ')}", figure, elastic[name][4])
    yield erratum("Elasticity of the treated share to drug death", "0.69", elastic["drug_death"][4], "-0.691", "Sign")
    yield erratum("Elasticity of the clients' share to referral", "0.18", elastic["referral"][3], "-0.176", "Sign")
    yield erratum("Elasticity of the clients' share to dropout", "-8.65", elastic["dropout"][3], "-0.568")
    note = "Its formula lacks a bracket"
    yield erratum("Uptake at which R0 is 1", "7.68", float(thresholds.q_star(r)), "0.385777", note)

    state = thresholds.equilibria(r._replace(b3=0.0))[0].state
    yield Figure("No relapse: at risk", "1,931.04", state[0])
    pairs = (("6,755.86", "6,749.79"), ("2,999.42", "2,289.10"), ("3,991.40", "3,049.93"))
    for group, (figure, correct), ours in zip(_GROUPS[1:], pairs, state[1:], strict=True):
        yield Figure(f"No relapse: {group}", figure, ours, UNREPRODUCED, correct=correct)
    first = thresholds.equilibria(r._replace(b1=0.0168, b3=0.023145))[0].state
    note = "It solves the equations under neither of its tables"
    yield Figure("Case 1: sharing", "4,016.27", first[1], UNREPRODUCED, note)
    stable, unstable, _ = thresholds.equilibria(r._replace(q=0.01187, b1=0.00505996, b3=0.110154))
    note = "With an uptake of 0.01187, inferred from the result"
    for group, figure, ours in zip(_GROUPS, ("28,584.9", "5,071.85", "1,091.82"), stable.state, strict=False):
        yield Figure(f"Case 2, stable: {group}", figure, ours, FED, note)
    yield erratum("Case 2, stable: in treatment", "513.813", stable.state[3], "313.81", "A misprinted digit")
    for group, figure, ours in zip(_GROUPS, ("58,618", "99.02", "21.32", "34.38"), unstable.state, strict=True):
        yield Figure(f"Case 2, unstable: {group}", figure, ours, FED, note)
    note = "Its appendix has this value, which gives its elasticities"
    for label, figure, ours in (
        ("Natural death rate, Table 4", "0.0187", r.mu),
        ("Uptake, Table 7", "0.0169", r.q),
        ("Dropout, Table 7", "0.00483", r.p2),
    ):
        yield Figure(label, figure, float(ours), ERROR, note)
    alpha = thresholds.ineffectiveness(thresholds.p2_star(r), r.p3)
    note = "Read off a smooth curve; there is no threshold"
    yield Figure("Critical ineffectiveness", "0.7", alpha, UNREPRODUCED, note)
