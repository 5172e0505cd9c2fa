"""The regional decision's tables and charts."""

from contextlib import suppress

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, BarChart, LineChart, Series
from decide.core._errors import InfeasibleError
from decide.core._tables import Column, Table
from decide.problems._frontier import AVERTED
from decide.problems.regional._case import Case
from decide.problems.regional._planner import GAP, Plan, Planner
from decide.problems.regional._rules import OFF, in_force
from decide.problems.scale_up._parameters import PROGRAMMES

_PLACE = (Column("place", "Region", "text"), Column("place_code", "Code", "text"))
_PROGRAMME, _SPEND = Column("programme", "Programme", "text"), Column("spend", "A year", "money")
_MOST_SHOWN = 260  # Texas has 254 counties.


def allocation(case: Case, plan: Plan) -> Table:
    rows = (
        (*place, name, int(amount))
        for place, spend in zip(case.regions.places, plan.spend, strict=True)
        for name, amount in zip(PROGRAMMES, spend, strict=True)
    )
    return Table.of("allocation", "Spending by region and programme", (*_PLACE, _PROGRAMME, _SPEND), rows, detail=True)


def by_programme(plan: Plan) -> Table:
    rows = zip(PROGRAMMES, plan.spend.sum(axis=0), (plan.spend > 0).sum(axis=0), strict=True)
    return Table.of(
        "by_programme", "The plan by programme", (_PROGRAMME, _SPEND, Column("regions", "Regions", "whole")), rows
    )


def by_region(case: Case, plan: Plan) -> Table:
    used = [k for k in range(len(PROGRAMMES)) if plan.spend[:, k].any()]
    columns = (
        *_PLACE,
        Column("deaths", f"Deaths, {case.regions.year}", "text"),
        _SPEND._replace(label="Grant"),
        *(Column(PROGRAMMES[k], PROGRAMMES[k].capitalize(), "money") for k in used),
        AVERTED,
    )
    counts = (
        "none given" if o is None else o.status if o.value is None else say.count(o.value) for o in case.regions.latest
    )
    rows = (
        (*place, count, spend.sum(), *spend[used], averted)
        for place, count, spend, averted in zip(
            case.regions.places, counts, plan.spend, plan.averted.mean(axis=0), strict=True
        )
    )
    note = "Where a count is suppressed, the grant rests on its range, its other years and the other regions' rates."
    return Table.of("by_region", "The plan by region", columns, rows, note, detail=len(plan.spend) > _MOST_SHOWN)


def alternatives(planner: Planner, plans: dict[str, Plan]) -> Table:
    columns = (
        Column("plan", "Plan", "text"),
        AVERTED,
        Column("vulnerable_share", "To the most vulnerable quarter", "chance"),
        Column("regions", "Regions funded", "whole"),
        Column("keeps_rules", "Keeps the rules", "text"),
    )
    rows = (
        (
            name,
            plan.total.mean(),
            totals[planner.rules.favoured].sum() / totals.sum(),
            (totals > 0).sum(),
            planner.rules.hold_for(totals),
        )
        for name, plan in plans.items()
        for totals in [plan.spend.sum(axis=1)]
    )
    return Table.of(
        "alternatives",
        "Plans compared",
        columns,
        rows,
        "Under a formula, each region spends its share on its own best mix.",
    )


def rule_costs(case: Case, planner: Planner, plan: Plan) -> list[Table]:
    """What the plan would avert without each rule in turn."""
    settings, rows = case.settings, []
    without = {name: planner.under(case.rules(settings | {name: OFF[name]}), GAP / 2)[0] for name in in_force(settings)}
    for name, off in (("exclude", ()), ("allow_sites", True)):
        if settings[name] != off and (name == "exclude" or "sites" not in settings["exclude"]):
            without["no sites" if off else name] = case.planner(settings | {name: off}).best()[0]
    for name, other in without.items():
        gain = float(other.total.mean() - plan.total.mean()) if planner.score(other) > planner.score(plan) else 0.0
        rows.append((name, plan.total.mean() + gain, gain))
    columns = (
        Column("rule", "Rule", "text"),
        AVERTED._replace(label="Deaths averted without it"),
        Column("cost_in_deaths", "Its cost in deaths", "count"),
    )
    note = f"Each is good to about {say.percent(GAP)} of the deaths averted."
    return [Table.of("rule_costs", "What each rule costs", columns, rows, note)] if rows else []


def equity_curve(case: Case, planner: Planner, plan: Plan) -> Table:
    """Deaths averted as the most vulnerable quarter of the regions is guaranteed more."""
    favoured = planner.rules.favoured
    free = (
        planner.under(case.rules(case.settings | {"vulnerable_share": 0.0}))[0]
        if planner.rules.favoured_least
        else plan
    )
    plans, natural = [free], free.spend[favoured].sum() / planner.rules.budget
    for share in natural + (1 - natural) * np.array([0.1, 0.25, 0.5]):
        with suppress(InfeasibleError):
            plans.append(planner.under(case.rules(case.settings | {"vulnerable_share": share}), 3 * GAP)[0])
    columns = (
        Column("vulnerable_share", "Share to the most vulnerable quarter", "chance"),
        AVERTED,
        Column("deaths_averted_vulnerable", "Of them, in those regions", "count"),
    )
    rows = (
        (
            each.spend[favoured].sum() / planner.rules.budget,
            each.total.mean(),
            each.averted[:, favoured].sum(axis=1).mean(),
        )
        for each in plans
    )
    given = not np.isnan(case.local["vulnerability"]).all()
    note = (
        "Vulnerability is from the regions table."
        if given
        else "No vulnerability was given, so the death rate stands for it."
    )
    return Table.of("equity", "Total benefit against equity", columns, rows, note)


def grants_chart(case: Case, plan: Plan, currency: str) -> BarChart:
    totals = plan.spend.sum(axis=1)
    top = np.argsort(-totals, kind="stable")[:9]
    labels, values = [case.regions.places[n].name for n in top], totals[top].tolist()
    if len(totals) > len(top):
        labels, values = (
            [*labels, f"The other {len(totals) - len(top):,} together"],
            [*values, totals.sum() - sum(values)],
        )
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
