"""Scale-up plans as tables and charts."""

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, LineChart, Series
from decide.core._tables import Column, Table
from decide.core._types import Values
from decide.problems._frontier import AVERTED, frontier_tables
from decide.problems.scale_up import _money
from decide.problems.scale_up._parameters import PROGRAMMES
from decide.problems.scale_up._planner import Plan

_SPEND = tuple(Column(name, name.capitalize(), "money") for name in PROGRAMMES)


def allocation(p: Values, plan: Plan) -> Table:
    columns = (
        Column("programme", "Programme", "text"),
        Column("spend", "A year", "money"),
        Column("units", "Buys", "count"),
        Column("unit", "Unit", "text"),
        Column("unit_cost", "Average cost", "money"),
        Column("coverage_before", "Coverage today", "percent"),
        Column("coverage_after", "With the plan", "percent"),
    )
    before, after = _money.coverage_range(p)[0], _money.coverage(p, plan.spend)
    units = _money.units(p, plan.spend)
    each = (spend / count if count else None for spend, count in zip(plan.spend, units, strict=True))
    rows = zip(PROGRAMMES, plan.spend, units, _money.UNITS, each, before, after, strict=True)
    note = (
        "Coverage is of overdoses for naloxone, of people for treatment and sites, and of uses for checking. Each "
        "further person is harder to reach, so treatment and checks cost more than list price on average, and each "
        "further kit or site adds less."
    )
    return Table.of("allocation", "The plan", columns, rows, note)


def by_budget(plans: list[Plan]) -> tuple[Table, Table]:
    spends, averted = np.array([plan.spend for plan in plans]), np.array([plan.averted for plan in plans])
    return frontier_tables([plan.budget for plan in plans], _SPEND, spends, averted)


def alternatives(plans: dict[str, Plan]) -> Table:
    columns = (Column("plan", "Plan", "text"), Column("spend", "Spent", "money"), *_SPEND, AVERTED)
    rows = ((name, plan.spend.sum(), *plan.spend, plan.deaths_averted) for name, plan in plans.items())
    return Table.of("alternatives", "Plans compared", columns, rows, "Deaths averted a year, against today's coverage.")


def spending_chart(plans: list[Plan], currency: str) -> LineChart:
    used = [k for k in range(len(PROGRAMMES)) if any(plan.spend[k] for plan in plans)] or [0]
    ends = (f"{PROGRAMMES[k]} {say.large_money(plans[-1].spend[k], currency)}" for k in used)
    return LineChart(
        "Where the money goes at each budget",
        f"Spending on each programme as the budget grows. At the largest: {say.listing(ends)}.",
        Axis("Budget a year", "large-money"),
        Axis(f"Spent on {PROGRAMMES[used[0]] if len(used) == 1 else 'the programme'}", "large-money"),
        tuple(
            Series(_money.LABELS[PROGRAMMES[k]], [plan.budget for plan in plans], [plan.spend[k] for plan in plans])
            for k in used
        ),
    )
