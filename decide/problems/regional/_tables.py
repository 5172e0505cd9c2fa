"""The regional decision's tables and charts."""

from collections.abc import Mapping
from itertools import compress

import numpy as np

from decide.contract import Axis, BarChart, Column, LineChart, Series, Table, columns_of
from decide.core import say
from decide.models.individual.services import PROGRAMS, by_name
from decide.problems.regional._planner import GAP, Plan
from decide.problems.regional._regions import Regions
from decide.problems.regional.solve import Solution
from decide.problems.tables import AVERTED, PLAN, PROGRAM, SPEND, frontier_tables
from decide.solvers.many_budgets import Rules

_PLACE = columns_of("text", place="Region", place_code="Code")
_SPENDS = {name: Column(name, name.capitalize(), "money") for name in PROGRAMS}
_MOST_SHOWN = 260  # Texas has 254 counties.


def allocation(regions: Regions, plan: Plan) -> Table:
    spends = zip(regions.places, map(by_name, plan.spend), strict=True)
    rows = ((*place, name, int(amount)) for place, spend in spends for name, amount in spend.items())
    return Table.of("allocation", "Spending by region and program", (*_PLACE, PROGRAM, SPEND), rows, detail=True)


def by_program(plan: Plan) -> Table:
    columns = (PROGRAM, SPEND, Column("regions", "Regions", "whole"))
    rows = zip(PROGRAMS, plan.spend.sum(axis=0), (plan.spend > 0).sum(axis=0), strict=True)
    return Table.of("by_programme", "The plan by program", columns, rows)


def by_region(regions: Regions, plan: Plan) -> Table:
    used = plan.spend.sum(axis=0) > 0
    deaths = Column("deaths", f"Deaths, {regions.year}", "text")
    columns = (*_PLACE, deaths, SPEND._replace(label="Grant"), *compress(_SPENDS.values(), used), AVERTED)
    counts = (
        "none given" if o is None else o.status if o.value is None else say.count(o.value) for o in regions.latest
    )
    figures = zip(regions.places, counts, plan.spend, plan.averted.mean(axis=0), strict=True)
    rows = ((*place, count, spend.sum(), *spend[used], averted) for place, count, spend, averted in figures)
    note = "Where a count is suppressed, the grant rests on its range, its other years and the other regions' rates."
    return Table.of("by_region", "The plan by region", columns, rows, note, detail=len(plan.spend) > _MOST_SHOWN)


def alternatives(rules: Rules, plans: dict[str, Plan]) -> Table:
    columns = (PLAN, AVERTED, *columns_of("share", vulnerable_share="To the most vulnerable quarter"))
    columns += columns_of("whole", regions="Regions funded") + columns_of("text", keeps_rules="Keeps the rules")
    rows = []
    for name, plan in plans.items():
        share = plan.grants[rules.favoured].sum() / plan.grants.sum()
        rows.append((name, plan.total.mean(), share, (plan.grants > 0).sum(), rules.hold_for(plan.grants)))
    note = "Under a formula, each region spends its share on its own best mix."
    return Table.of("alternatives", "Plans compared", columns, rows, note)


def rule_costs(found: Solution) -> list[Table]:
    averted, names = found.plan.total.mean(), {"allow_sites": "no sites"}
    rows = [(names.get(name, name), averted + gain, gain) for name, gain in found.rule_costs.items()]
    columns = (*columns_of("text", rule="Rule"), AVERTED._replace(label="Deaths averted without it"))
    columns += columns_of("count", cost_in_deaths="Its cost in deaths")
    note = f"A cost below {say.percent(GAP)} of the deaths averted cannot be told from none, and is shown as 0."
    return [Table.of("rule_costs", "What each rule costs", columns, rows, note)] if rows else []


def equity_curve(found: Solution) -> Table:
    columns = (*columns_of("share", vulnerable_share="Share to the most vulnerable quarter"), AVERTED)
    columns += columns_of("count", deaths_averted_vulnerable="Of them, in those regions")
    rows, favored = [], found.rules.favoured
    for each in found.equity:
        share = each.spend[favored].sum() / found.rules.budget
        rows.append((share, each.total.mean(), each.averted[:, favored].sum(axis=1).mean()))
    note = "Vulnerability is from the regions table."
    if np.isnan(found.regions.local["vulnerability"]).all():
        note = "No vulnerability was given, so the death rate stands for it."
    return Table.of("equity", "Total benefit against equity", columns, rows, note)


def frontier(plans: Mapping[float, Plan]) -> tuple[Table, ...]:
    spends = np.array([each.spend.sum(axis=0) for each in plans.values()])
    averted = np.array([each.total for each in plans.values()])
    return frontier_tables(list(plans), list(_SPENDS.values()), spends, averted) if plans else ()


def grants_chart(regions: Regions, plan: Plan, currency: str) -> BarChart:
    top = np.argsort(-plan.grants, kind="stable")[:9]
    labels, values = [regions.places[n].name for n in top], plan.grants[top].tolist()
    if others := len(plan.grants) - len(top):
        labels.append(f"The other {others:,} together")
        values.append(plan.grants.sum() - sum(values))
    alt = f"The largest grant is {say.large_money(values[0], currency)}, to {labels[0]}."
    return BarChart("The largest grants", alt, Axis("Grant a year", "large-money"), labels, values)


def equity_chart(curve: Table) -> LineChart:
    share, total, there = map(curve.column, curve.names)
    return LineChart(
        "Total benefit against equity",
        f"As the most vulnerable regions' share goes from {share[0]:.0%} to {share[-1]:.0%}, all deaths averted go "
        f"from {say.about(total[0])} to {say.about(total[-1])}.",
        Axis("Share of the budget to the most vulnerable quarter of regions", "percent"),
        Axis("Deaths averted a year", "count"),
        (Series("In all regions", share, total), Series("In those regions", share, there)),
    )
