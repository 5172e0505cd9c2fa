"""The portfolio's main tables."""

from collections.abc import Iterable, Mapping, Sequence

from decide.contract import Column, Table, columns_of
from decide.core import Array, say
from decide.models.cohort.layout import STATES
from decide.models.cohort.outcomes import LATER_YEARS, OBJECTIVES
from decide.problems.portfolio._choices import NOT_SCORED
from decide.problems.portfolio._planner import Plan
from decide.problems.portfolio.solve import Solution
from decide.problems.tables import AVERTED, PLAN, PROGRAM, with_deaths_that_add_up
from decide.programs import GROUPS

FIGURES = {name: Column(objective.result, objective.label, "count") for name, objective in OBJECTIVES.items()}
"""The column for each objective."""
_YEAR = Column("year", "Year", "plain")


def cells_of(records: Iterable[Mapping[str, object]], columns: Sequence[Column]) -> list[list[object]]:
    """Return the rows of a table with these columns, from records that hold each cell under its column's name."""
    rows = []
    for record in records:
        rows.append([record[column.name] for column in columns])
    return rows


def years_of(found: Solution, more: int = 0) -> list[int]:
    """Return the plan's years as they are shown, and so many `more`."""
    first = found.rules.first_year
    return list(range(first, first + found.model.years + more))


def labels_of(found: Solution) -> list[str]:
    """Return a label for each row of a plan's money."""
    return [*(program.label for program in found.model.programs), "Applications that are not scored"]


def first_units(found: Solution) -> Array:
    """Return what the first year's money buys of each program, at the central prices."""
    bought = found.plan.outlay.bought
    at_the_usual_price = bought.priced[:, 0, 0] / found.center.price[0]
    units: Array = at_the_usual_price + bought.promised[:, 0, 0] + bought.delivered[:, 0, 0]
    return units


def paid_in(found: Solution, balance: float) -> Array:
    """Return each year's new money, without the balance."""
    paid = found.rules.money.copy()
    paid[0] -= balance
    return paid


def about_the_balance(found: Solution, balance: float) -> str:
    """Return a sentence for a table's note, or nothing if there is no balance."""
    if not balance:
        return ""
    return f"The plan starts with {say.exact_money(balance, found.rules.currency)} in hand."


def _shown_rows(found: Solution) -> dict[int, str]:
    """Return the name of each row of the plan's money that is shown. One that is closed is shown only if it has any."""
    closed = {NOT_SCORED, *found.rules.ruled_out}
    names = [*found.rules.programs, NOT_SCORED]
    return {row: name for row, name in enumerate(names) if found.plan.cost[row].any() or name not in closed}


def allocation(found: Solution) -> Table:
    columns = (
        PROGRAM,
        Column("spend", "First year", "exact-money"),
        Column("units", "Buys", "count"),
        Column("unit", "Of", "text"),
        Column("total", "All years", "exact-money"),
        Column("evidence", "Evidence", "text"),
    )
    units = first_units(found)
    rows: list[Sequence[object]] = []
    for row, name in _shown_rows(found).items():
        money = found.plan.cost[row]
        if name == NOT_SCORED:
            rows.append((name, money[0], None, "", money.sum(), ""))
        else:
            program = found.model.programs[row]
            unit = program.goods or GROUPS[program.group]
            rows.append((name, money[0], units[row], unit, money.sum(), program.evidence))

    note = (
        "It includes the funded applications. What is bought is for the first year, before any shortfall in delivery."
    )
    return Table.of("allocation", "The plan", columns, rows, note)


def spending(found: Solution) -> Table:
    """Return the schedule in a form to read, with a column for each funded program."""
    labels = labels_of(found)
    funded = {row: name for row, name in _shown_rows(found).items() if found.plan.cost[row].any()}
    columns = [Column(name, labels[row], "exact-money") for row, name in funded.items()]
    rows = zip(years_of(found), *found.plan.cost[list(funded)], strict=True)
    return Table.of("spending", "Spending by year", (_YEAR, *columns), rows)


def schedule(found: Solution) -> Table:
    columns = (_YEAR, PROGRAM, Column("spend", "Spend", "exact-money"))
    shown = _shown_rows(found)
    rows = []
    for year, money in zip(years_of(found), found.plan.cost.T, strict=True):
        rows += [(year, name, money[row]) for row, name in shown.items()]
    return Table.of("schedule", "Spending by year and program", columns, rows, detail=True)


def cash(found: Solution, balance: float) -> Table:
    columns = (
        _YEAR,
        *columns_of("exact-money", paid="Paid in", spent="Spent", carried="Carried over", lapsed="Lapsed"),
    )
    spent = found.plan.by_year
    carried = found.rules.carried(spent)
    rows = zip(years_of(found), paid_in(found, balance), spent, carried.kept, carried.lapsed, strict=True)

    note = about_the_balance(found, balance)
    if not found.is_own:
        note += " No year borrows from a later one."
    return Table.of("cash", "Money in, spent and carried", columns, rows, note.strip())


def by_year(found: Solution) -> Table:
    columns = (_YEAR, *columns_of("count", baseline_deaths="With no new spending", deaths="With the plan"), AVERTED)
    expected = found.yearly_deaths
    averted_by_year = found.averted_each_year()[:, : found.model.years].mean(axis=0)
    rows = []
    for year, averted in zip(years_of(found), averted_by_year, strict=True):
        rows.append((year, expected, expected - averted, averted))
    return with_deaths_that_add_up(Table.of("by_year", "Opioid deaths by year", columns, rows))


def alternatives(found: Solution, plans: Mapping[str, Plan]) -> Table:
    columns = (
        PLAN,
        Column("spend", "Spent in all", "exact-money"),
        Column("leading", "Most goes to", "text"),
        AVERTED,
        Column("deaths_averted_later", "And later", "count"),
        FIGURES["life_years"],
        FIGURES["qalys"],
    )
    rows = []
    for name, plan in plans.items():
        averted = found.averted_by(plan).mean()
        later = plan.outcomes.later.mean()
        life_years = plan.outcomes.life_years.mean()
        qalys = plan.outcomes.qalys.mean()
        rows.append((name, plan.spent, _leading(found, plan), averted, later, life_years, qalys))
    note = f"Later is the {LATER_YEARS} years after the plan."
    return Table.of("alternatives", "Plans compared", columns, rows, note)


def _leading(found: Solution, plan: Plan) -> str:
    totals = plan.totals
    if not totals.any():
        return ""
    label = labels_of(found)[totals.argmax()]
    return f"{label} ({totals.max() / totals.sum():.0%})"


def outside_check(found: Solution) -> Table:
    columns = (
        Column("figure", "Figure", "text"),
        *columns_of("number", ours="This model", ours_mean="On average", outside="Published"),
        Column("source", "Source", "text"),
    )
    rows = []
    for check, over_the_draws in found.checks:
        label = f"Against us: {check.label}" if check.stands == "against us" else check.label
        published = float(check.published.replace(",", ""))
        rows.append((label, check.ours[0], over_the_draws.ours.mean(), published, check.source))
    note = (
        "These findings shaped the model's defaults, so they are not independent tests. The first figure is at the "
        "central inputs, and the second is over all the draws."
    )
    return Table.of("outside_check", "Beside published findings", columns, rows, note)


def today(found: Solution) -> Table:
    columns = (Column("state", "Group", "text"), Column("people", "People", "count"))
    rows = zip(STATES, found.center.today.counts[:, 0], strict=True)
    return Table.of("today", "People in each group today, at the central inputs", columns, rows, detail=True)
