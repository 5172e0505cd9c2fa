"""Ten simulated years under the policy, against no spending and an even split."""

from dataclasses import replace

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, LineChart, Series
from decide.core._tables import Column, Table
from decide.core._types import Array
from decide.problems.budget_split._exact import Policy
from decide.problems.budget_split._model import Model, simulate

YEARS = 10
PAPER_START = (0.783, 0.216)
PAPER_FIRST_YEAR, PAPER_MEANS = (31, 5, 10, 17, -6, -2), (62, 13, 29, 49, -6, 12)  # Its Table 2, in per cent.
# The paper's two extreme starts are not legible in our copy, so these are assumed.
_OTHER_STARTS = {"paper": PAPER_START, "mostly susceptible": (0.949, 0.05), "mostly exposed": (0.1, 0.899)}
_LABELS = {"policy": "This policy", "none": "No spending", "even": "Even split"}
_SAVINGS = tuple(
    Column(f"{cost}_saving_vs_{other}", f"{cost.capitalize()}, against {words}", "percent")
    for other, words in (("none", "none"), ("even", "even"))
    for cost in ("disorder", "overdose", "total")
)
Paths = dict[str, Array]


def compare(model: Model, start: tuple[float, float], policy: Policy | float) -> Paths:
    """A number for `policy` holds that split in every year."""
    choose = policy.share_near if isinstance(policy, Policy) else lambda *_: policy
    return {
        "policy": simulate(model, start, choose, YEARS),
        "none": simulate(model.idle(), start, lambda *_: 0.0, YEARS),
        "even": simulate(model, start, lambda *_: 0.5, YEARS),
    }


def savings(paths: Paths) -> Array:
    """A row a year: the share saved in disorder, overdose and total cost, against none and then against even."""
    costs = {name: np.column_stack([path[:, 4:], path[:, 4:].sum(axis=1)]) for name, path in paths.items()}
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.hstack([1 - costs["policy"] / costs[other] for other in ("none", "even")])


def from_each_start(policy: Policy) -> dict[str, Paths]:
    p = policy.model.p
    starts = {"today": (p["susceptible_share"], p["access_share"]), **_OTHER_STARTS}
    return {name: compare(policy.model, start, policy) for name, start in starts.items()}


def tables(runs: dict[str, Paths], population: float) -> tuple[Table, ...]:
    start, year = Column("start", "Start", "text"), Column("year", "Year", "whole")
    share = Column("prevention_share", "To prevention", "percent")
    by_year = {
        name: [(n + 1, paths["policy"][n, 0], *row) for n, row in enumerate(savings(paths))]
        for name, paths in runs.items()
    }
    stocks = (Column(f"{name}_share", name, "percent") for name in ("susceptible", "access", "dead"))
    costs = (Column(f"{name}_cost", name, "money") for name in ("disorder", "overdose", "total"))
    return (
        Table.of(
            "ten_years",
            "Costs saved in each of the next ten years",
            (year, share, *_SAVINGS),
            by_year["today"],
            "Against no spending and against an even split. A negative saving is an extra cost.",
        ),
        Table.of(
            "starts",
            "Average yearly savings from other starting points",
            (start, *_SAVINGS),
            ((name, *savings(paths).mean(axis=0)) for name, paths in runs.items()),
            "Never exposed at the start: 78.3% in the paper's state, 94.9% and 10% in the two extremes.",
        ),
        Table.of(
            "savings",
            "Savings by year from every start",
            (start, year, share, *_SAVINGS),
            ((name, *row) for name, rows in by_year.items() for row in rows),
            detail=True,
        ),
        Table.of(
            "trajectories",
            "Shares and costs by year",
            (start, Column("scenario", "Scenario", "text"), year, share, *stocks, *costs),
            (
                (name, scenario, n + 1, *row[:4], *(population * row[4:]), population * row[4:].sum())
                for name, paths in runs.items()
                for scenario, path in paths.items()
                for n, row in enumerate(path)
            ),
            detail=True,
        ),
    )


def as_the_paper(model: Model) -> Array:
    """Savings from the paper's start, with 90% held on prevention and each death charged every year."""
    return savings(compare(replace(model, death_cost="every-year", impact_shape="linear"), PAPER_START, 0.9))


def paper_table(model: Model) -> Table:
    ours = as_the_paper(model)
    rows = (
        ("Year 1, ours", *ours[0]),
        ("Year 1, paper", *np.array(PAPER_FIRST_YEAR) / 100),
        ("Ten-year mean, ours", *ours.mean(axis=0)),
        ("Ten-year mean, paper", *np.array(PAPER_MEANS) / 100),
    )
    note = (
        "Ours hold 90% on prevention and charge each death every year. The paper's later years rest on a yearly "
        "update of its rates that could not be rebuilt, so its means are not reproduced."
    )
    return Table.of(
        "paper_savings", "Savings beside the paper's", (Column("figure", "Figure", "text"), *_SAVINGS), rows, note
    )


def charts(paths: Paths, population: float, currency: str) -> tuple[LineChart, ...]:
    def chart(title: str, costs: slice) -> LineChart:
        totals = {name: population * path[:, costs].sum(axis=1) for name, path in paths.items()}
        ends = (f"{_LABELS[name].lower()} {say.large_money(total[-1], currency)}" for name, total in totals.items())
        return LineChart(
            title,
            f"{title} over ten years. In the last year: {say.listing(ends)}.",
            Axis("Year", "whole"),
            Axis("Cost a year", "large-money"),
            tuple(Series(_LABELS[name], range(1, YEARS + 1), total.tolist()) for name, total in totals.items()),
        )

    return chart("Cost of disorder and deaths together", slice(4, 6)), chart("Cost of deaths alone", slice(5, 6))


def deaths(path: Array, model: Model) -> float:
    """Deaths in the population over the ten years."""
    p = model.p
    return float(p["population"] * (path[-1, 3] - max(0.0, 1 - p["susceptible_share"] - p["access_share"])))
