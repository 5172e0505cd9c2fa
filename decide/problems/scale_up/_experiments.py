"""The paper's experiments: scale-up curves, combinations of levers, and who overdoses."""

from itertools import combinations

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, LineChart, Series
from decide.core._run import Run
from decide.core._tables import Column, Table
from decide.core._types import Array, Values
from decide.problems.scale_up import _money
from decide.problems.scale_up._engine import FATAL, NONFATAL, TALLIES, simulate
from decide.problems.scale_up._expected import expected
from decide.problems.scale_up._model import LEVERS
from decide.problems.scale_up._parameters import PROGRAMMES

LEVELS = np.arange(11) / 10
_LABELS = {**_money.LABELS, "fentanyl": "Fentanyl in the supply"}
_WHO = {
    "treatment": "In treatment",
    "site": "At a consumption site",
    "naloxone": "With naloxone at hand",
    "checked": "After a drug check",
    "fentanyl": "With fentanyl",
    "daily": "In someone who uses daily",
    "released": "After a release from prison in the past year",
    "just_released": "Within two weeks of release",
    "earlier_0": "With no earlier overdose",
    "earlier_1": "With one earlier",
    "earlier_2": "With two earlier",
    "earlier_3": "With three or more earlier",
}


def scaled_runs(scenarios: list[Values], simulated: int, runs: int, run: Run) -> Array:
    """`simulate`, scaled from the simulated people to the place's."""
    return simulate(scenarios, simulated, runs, run) * scenarios[0]["people"] / simulated


def mean_and_error(by_run: Array) -> tuple[float, float]:
    return float(by_run.mean()), float(by_run.std(ddof=1) / np.sqrt(len(by_run)))


def curves(p: Values, simulated: int, runs: int, run: Run) -> Table:
    points = [(lever, level) for lever in LEVERS for level in LEVELS.tolist()]
    scenarios = [p, *({**p, LEVERS[lever]: level} for lever, level in points)]
    counts, exact = scaled_runs(scenarios, simulated, runs, run)[..., 0], expected(scenarios)
    rows = (
        (
            *point,
            *mean_and_error(counts[n, :, FATAL]),
            *mean_and_error(counts[n, :, NONFATAL]),
            *mean_and_error(counts[0, :, FATAL] - counts[n, :, FATAL]),
            exact.fatal[n],
            exact.nonfatal[n],
        )
        for n, point in enumerate(points, 1)
    )
    outcomes = ("fatal_overdoses", "nonfatal_overdoses", "deaths_averted")
    names = [*(f"{name}{end}" for name in outcomes for end in ("", "_se")), "expected_fatal", "expected_nonfatal"]
    columns = (
        Column("lever", "Lever", "text"),
        Column("level", "Level", "percent"),
        *(Column(n, n, "count") for n in names),
    )
    return Table.of("curves", "Scale-up curves", columns, rows, detail=True)


def curve_charts(table: Table) -> tuple[LineChart, ...]:
    def chart(outcome: str, title: str) -> LineChart:
        means, errors = (np.reshape(table.column(name), (len(LEVERS), -1)) for name in (outcome, f"{outcome}_se"))
        ends = (
            f"{_LABELS[lever].lower()} {say.count(row[0])} to {say.count(row[-1])}"
            for lever, row in zip(LEVERS, means, strict=True)
        )
        return LineChart(
            f"{title} as each lever moves alone",
            f"{title} a year from a level of none to all: {say.listing(ends)}.",
            Axis("Coverage, or share of uses with fentanyl (bands: two standard errors)", "percent"),
            Axis(f"{title} a year", "count"),
            tuple(
                Series(
                    _LABELS[lever],
                    LEVELS.tolist(),
                    mean.tolist(),
                    "line",
                    (mean - 2 * error).tolist(),
                    (mean + 2 * error).tolist(),
                )
                for lever, mean, error in zip(LEVERS, means, errors, strict=True)
            ),
        )

    return chart("fatal_overdoses", "Deaths"), chart("nonfatal_overdoses", "Nonfatal overdoses")


def combination_table(p: Values) -> Table:
    groups = [group for size in range(1, 5) for group in combinations(PROGRAMMES, size)]
    groups += [("fentanyl",), (*PROGRAMMES, "fentanyl")]
    full = dict.fromkeys(PROGRAMMES, 1.0) | {"fentanyl": 0.0}
    reachable = dict(zip(PROGRAMMES, _money.coverage_range(p)[1], strict=True)) | {"fentanyl": 0.0}
    base = expected([p])
    at_full, at_ceiling = (
        expected({**p, **{LEVERS[lever]: levels[lever] for lever in group}} for group in groups)
        for levels in (full, reachable)
    )
    columns = (
        Column("levers", "Scaled up", "text"),
        Column("deaths_averted_at_ceiling", "Deaths averted at the ceilings", "count"),
        Column("deaths_averted", "Deaths averted at 100%", "count"),
        Column("nonfatal_change", "Change in nonfatal at 100%", "count"),
    )
    names = (" + ".join(group).replace("fentanyl", "no fentanyl") for group in groups)
    rows = zip(
        names, base.fatal - at_ceiling.fatal, base.fatal - at_full.fatal, at_full.nonfatal - base.nonfatal, strict=True
    )
    note = (
        "Whatever the cost. Effects do not add, because a death is averted only once. Nonfatal overdoses can rise "
        "because more people survive. No budget buys a supply without fentanyl."
    )
    return Table.of("combinations", "Programmes at full scale, alone and together", columns, rows, note)


def breakdown(baseline: Array) -> Table:
    """`baseline` holds the tallies of each run."""
    totals = baseline.sum(axis=0)[[NONFATAL, FATAL]]
    shares = dict(zip(TALLIES, (totals / np.where(totals[:, :1] > 0, totals[:, :1], np.nan)).T, strict=True))
    columns = (
        Column("group", "Overdoses that happen", "text"),
        Column("nonfatal_share", "Of nonfatal", "percent"),
        Column("fatal_share", "Of fatal", "percent"),
    )
    ages = " and ".join(say.count(age) for age in shares["age"] if age > 0)
    note = f"Simulated at today's coverage, not observed. Average age, nonfatal and fatal: {ages or 'none'}."
    return Table.of("breakdown", "Who overdoses", columns, ((label, *shares[key]) for key, label in _WHO.items()), note)


def outside_check(p: Values) -> Table:
    """Our figures for the first kits and the first site, beside published ones."""
    kits = 0.01 * p["people"]
    spends = (np.zeros(4), np.array([kits * p["naloxone_cost"], 0, 0, 0]), np.array([0, 0, p["site_cost"], 0]))
    base, with_kits, with_site = _money.deaths([_money.funded(p, spend) for spend in spends])
    kits_a_death = kits / (base - with_kits) if base > with_kits else np.nan
    figures = (
        (
            "Cost of naloxone for each death averted",
            kits_a_death * p["naloxone_cost"],
            27_312,
            "Zang et al. 2022 (USD)",
        ),
        ("Kits for each death averted", kits_a_death, 227, "Coffin and Sullivan 2013"),
        ("Kits for each death averted", kits_a_death, 19_074 / 298, "Irvine et al. 2018"),
        ("Deaths averted by one site", base - with_site, 5.9, "Irwin et al. 2017"),
    )
    columns = (
        Column("figure", "Figure", "text"),
        Column("ours", "Here", "count"),
        Column("outside", "Published", "count"),
        Column("ratio", "Ratio"),
        Column("source", "Source", "text"),
    )
    note = (
        "Ours are for the first kits and the first site, at the central inputs. Both scale with deaths per person at "
        "risk. A kit does more where naloxone is taken to be stronger or more overdoses are witnessed; a site does "
        "less where too few people live within reach to fill it."
    )
    rows = ((name, ours, theirs, float(f"{ours / theirs:.2g}"), source) for name, ours, theirs, source in figures)
    return Table.of("outside_check", "Beside published estimates", columns, rows, note)
