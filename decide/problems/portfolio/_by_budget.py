"""What more or less money would buy, as a table and as a chart."""

from decide.contract import Axis, Column, LineChart, Marker, Series, Table, columns_of
from decide.core import say
from decide.problems.portfolio._budgets import todays_budget
from decide.problems.portfolio._setup import PortfolioSetup
from decide.problems.portfolio.solve import Solution
from decide.problems.tables import AVERTED
from decide.uncertainty import interval

_UNSPENT_WORTH_TELLING = 0.1
"""As a share of all the money."""


def table(problem: PortfolioSetup, found: Solution) -> Table | None:
    """Return the table, or None if no budget was tried or none keeps the rules."""
    if not found.by_budget:
        return None
    ends = columns_of("count", deaths_averted_low="Low", deaths_averted_high="High")
    columns = (Column("budget", "New money a year", "money"), AVERTED, *ends)
    rows = [(point.budget, *interval(AVERTED.name, found.averted_by(point.plan)).values()) for point in found.by_budget]

    sentences = [f"Deaths are those of {say.span_of_years(found.model.years)}, under the same rules at every budget."]
    if len(set(problem.payments)) > 1:
        sentences.append("The payments are uneven, so a budget is their average, and all of them change in proportion.")
    if problem.settings["balance"]:
        balance = say.money(problem.settings["balance"], problem.currency)
        sentences.append(f"Every plan also has the {balance} that is in hand.")
    if found.by_budget[0].budget > 0:
        sentences.append("A budget at which the rules cannot be kept is left out.")
    sentences.append("Low and high are the ends of the likely range.")
    return Table.of("by_budget", "The best plan at each budget", columns, rows, " ".join(sentences))


def chart(problem: PortfolioSetup, found: Solution, figures: Table) -> LineChart:
    """Return the chart of that table, which must have two rows or more."""
    budgets = figures.column("budget")
    averted = figures.column("deaths_averted")
    low = figures.column("deaths_averted_low")
    high = figures.column("deaths_averted_high")
    today = _marker(problem, found)
    period = say.span_of_years(found.model.years)

    def at(budget: float, deaths: float) -> str:
        return f"{say.about(deaths)} with {say.large_money(budget, problem.currency)}"

    ends = []
    smallest = next(row for row, budget in enumerate(budgets) if budget > 0)
    for row in sorted({smallest, len(budgets) - 1}):
        ends.append(at(budgets[row], averted[row]))
    alt = (
        f"{today.label} averts about {say.about(today.y)} deaths in {period}, with "
        f"{say.large_money(today.x, problem.currency)} of new money a year. The best plan would avert about "
        f"{say.listing(ends)} a year."
    )

    unspent = _about_unspent_money(problem, found)

    across = "New money a year" if len(set(problem.payments)) == 1 else "New money a year, on average"
    if low != high:
        across += " (the band is the likely range)"
    return LineChart(
        title="What more or less money would buy",
        alt=f"{alt} {unspent}".strip(),
        x=Axis(across, "large-money"),
        y=Axis(f"Deaths averted in {period}", "count"),
        series=(Series("The best plan for the money", budgets, averted, "line", low, high),),
        markers=(today,),
        name="by_budget",
        detail=not any(averted),
        remark=unspent,
    )


def _about_unspent_money(problem: PortfolioSetup, found: Solution) -> str:
    """Say so if the line levels off because money goes unspent, lest that be read as money that does no good."""
    largest = found.by_budget[-1]
    first_as_large = next(point for point in found.by_budget if point.plan.spent >= largest.plan.spent - 1)
    if first_as_large is not largest:
        budget = say.large_money(first_as_large.budget, problem.currency)
        where = f"Past {budget} a year the line" if first_as_large.budget else "The line"
        sentence = f"{where} is flat because the further money stays unspent."
    else:
        money = largest.budget * found.model.years + problem.settings["balance"]
        unspent = money - largest.plan.spent
        if unspent < _UNSPENT_WORTH_TELLING * money:
            return ""
        budget = say.large_money(largest.budget, problem.currency)
        sentence = f"With {budget} a year, {say.large_money(unspent, problem.currency)} in all would stay unspent."
    if found.rules.applications_only:
        sentence += " Only the applications on the list can be funded."
    return sentence


def _marker(problem: PortfolioSetup, found: Solution) -> Marker:
    """A planner's own plan stands at the new money that it needs, so that it is beside the best plan of equal cost."""
    averted = float(found.averted_by(found.plan).mean())
    label = "Your plan" if found.is_own else "This plan"
    if found.plan is found.best:
        return Marker(label, todays_budget(problem), averted)
    beyond_the_balance = max(found.plan.spent - problem.settings["balance"], 0.0)
    return Marker(label, beyond_the_balance / found.model.years, averted)
