"""The figures in King, Terdiman and Radunskaya (2023), recomputed."""

from collections.abc import Iterator

import numpy as np

from decide.core import Run
from decide.problems.figures import UNREPRODUCED, Figure, erratum
from decide.problems.prevention_site import _model as model
from decide.problems.registry import bundled_case


def figures() -> Iterator[Figure]:
    problem = bundled_case("prevention-site-published")
    p, best = problem.values, problem.present(problem.solve(Run())).results
    y = p["treatment_from_site"]
    yield Figure("Best x on 20x + y = 1", "0.03", best["x"])
    yield Figure("Best y on 20x + y = 1", "0.4", best["y"])
    unrounded = {**p, "fatal_per_use": 1.3e-3 / 3}
    states = ("not using", "using", "nonfatal overdose", "at a site", "in recovery", "dead")
    printed = ("0.066", "0.005", "0.00001", "0.00004", "0.035", "0.894")
    for state, figure, ours in zip(states, printed, model.distribution(unrounded, 30 / 55_000, y, 5), strict=True):
        yield Figure(f"After five years: {state}", figure, ours)
    from_recovery = model.distribution(unrounded, 30 / 55_000, y, 5, model.RECOVERY)[model.DEAD]
    yield Figure("After five years, from recovery: dead", "0.770", from_recovery)
    without, within = 25_000 * model.distribution({**p, "fatal_per_use": 4e-5}, np.array([0, 300 / 25_000]), y, 1)
    yield Figure("San Francisco: deaths averted by 300 seats", "176", (without - within)[model.DEAD], within=0.01)
    note = "88 more than with no site"
    yield Figure(
        "San Francisco: in recovery after a year", "668", within[model.RECOVERY], UNREPRODUCED, note, correct="2,740"
    )
    entry = model.transitions(p, 0, y)[model.AT_SITE, model.OVERDOSE]
    yield erratum(
        "Site to nonfatal overdose, in the matrix", "0.013", entry, "0.001331", "Its own table has this value"
    )
    note = "Its chance of death a use is about twenty times too high"
    deaths = best["baseline_deaths"] or 0.0
    yield erratum("Philadelphia: deaths a year, against those observed", "1,200", deaths, "22,852", note)
    for referral, figure, correct in ((0, "0.18", "0.1161"), (0.1, "0.5", "0.9379")):
        ours = float(model.first_recovery(p, 0.005, referral, 1))
        yield erratum(f"First entry to recovery at y = {referral}", figure, ours, correct, "Ours is the exact chance")
    chances = model.distribution({**p, "fatal_per_use": 1.673e-5}, np.array([0, 30 / 55_000]), y, 1)[:, model.DEAD]
    averted = 55_000 * (chances[0] - chances[1])
    note = "From the different model of Wares et al. 2021; ours is fitted to 1,150 deaths"
    yield Figure("Philadelphia: deaths averted by 30 seats", "6", averted, UNREPRODUCED, note, correct="7.55")
