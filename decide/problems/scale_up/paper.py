"""The figures in Gallant and Lukeman (2024), recomputed on the Toronto case."""

from collections.abc import Iterator

from decide.core import Run
from decide.models.individual.expected import expected
from decide.models.individual.services import LEVERS
from decide.problems.figures import FED, MATCHED, UNREPRODUCED, Figure, Standing
from decide.problems.registry import bundled_case
from decide.problems.scale_up._engine import FATAL, NONFATAL, TALLIES, simulate

# The lever's level, the deaths averted and the change in nonfatal overdoses, each with its standing.
_SCALE_UPS: dict[str, tuple[int, str, Standing, str, Standing]] = {
    "naloxone": (1, "290", MATCHED, "388", MATCHED),
    "fentanyl": (0, "248", MATCHED, "-2,257", MATCHED),
    "treatment": (1, "173", MATCHED, "171", UNREPRODUCED),
    "sites": (1, "124", FED, "820", FED),
    "checking": (1, "100", FED, "-1,185", FED),
}
_BREAKDOWN: tuple[tuple[int, str, str, str, Standing], ...] = (
    (NONFATAL, "treatment", "in treatment", "34.0", MATCHED),
    (FATAL, "treatment", "in treatment", "12.9", FED),
    (NONFATAL, "site", "at a site", "14.4", FED),
    (NONFATAL, "fentanyl", "with fentanyl", "81.1", FED),
    (FATAL, "fentanyl", "with fentanyl", "92.0", FED),
    (NONFATAL, "daily", "in daily use", "91.7", FED),
    (FATAL, "naloxone", "with naloxone", "0.253", FED),
    (NONFATAL, "naloxone", "with naloxone", "17.7", UNREPRODUCED),
    (NONFATAL, "just_released", "within two weeks of release", "2.0", UNREPRODUCED),
    (FATAL, "earlier_0", "with no earlier overdose", "46.1", UNREPRODUCED),
)


def figures() -> Iterator[Figure]:
    p = bundled_case("scale-up-toronto").values
    fatal, nonfatal, people = expected([p, *({**p, LEVERS[lever]: row[0]} for lever, row in _SCALE_UPS.items())])
    for label, figure, ours in (
        ("deaths", "295.4", fatal),
        ("nonfatal overdoses", "3,690.6", nonfatal),
        ("people at year end", "9,124", people),
    ):
        yield Figure(f"Baseline {label}", figure, ours[0], FED, "Calibrated to this", within=0.02)
    for n, (lever, (level, deaths, standing, change, its_standing)) in enumerate(_SCALE_UPS.items(), 1):
        name = f"{lever.capitalize()} at {level:.0%}"
        yield Figure(f"{name}: deaths averted", deaths, fatal[0] - fatal[n], standing, within=0.1)
        yield Figure(f"{name}: change in nonfatal", change, nonfatal[n] - nonfatal[0], its_standing, within=0.1)
    tallies = simulate([p], 9_000, 600, Run())[0].sum(axis=0)
    for outcome, tally, words, figure, standing in _BREAKDOWN:
        share = float(f"{100 * tallies[outcome, TALLIES.index(tally)] / tallies[outcome, 0]:.3g}")
        what = "deaths" if outcome == FATAL else "nonfatal overdoses"
        yield Figure(f"% of {what} {words}", figure, share, standing, within=0.1)
