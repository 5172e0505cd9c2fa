"""Tables for those who ask what comes next: the ladder of programs, and what the unfunded ones would need."""

from collections.abc import Iterator

from decide.contract import Column, Table, columns_of
from decide.models.cohort.effects import Prices
from decide.models.cohort.outcomes import OBJECTIVES
from decide.problems.portfolio._break_even import BASIS, CHECKED, ESTIMATE
from decide.problems.portfolio.solve import Solution
from decide.problems.tables import PROGRAM
from decide.programs.benefits import uncounted

_UNCOUNTED = Column("not_counted", "Main benefit, if not counted", "text")


def ladder(found: Solution, objective: str) -> Iterator[Table]:
    """Yield the table, if the ladder has any rungs."""
    if not found.ladder:
        return
    columns = (
        Column("order", "Order", "whole"),
        PROGRAM,
        Column("budget", "Enters at a yearly budget of", "money"),
        Column("marginal_cost", f"Each further {OBJECTIVES[objective].unit} then costs", "large-money"),
        _UNCOUNTED,
    )
    rows = []
    for order, rung in enumerate(found.ladder, 1):
        program = found.model.programs[rung.program]
        rows.append((order, program.name, rung.budget, 1 / rung.gain, uncounted(program, objective, found.center.p)))
    note = (
        "For the same spending every year at the usual prices, with no applications, floors or caps. It is good to "
        "about 2%."
    )
    yield Table.of("ladder", "The order in which programs enter as the budget grows", columns, rows, note)


def break_even(found: Solution, objective: str) -> Iterator[Table]:
    """Yield the table, if the plan is the best one and leaves some program unfunded.

    It is not shown if it has only estimates, as in a quick solve or when only applications can be funded.
    """
    around = found.margins
    if found.is_own or not around or not around.last:
        return

    prices = found.center.prices.in_set(0)
    rows = []
    for k, name in enumerate(found.rules.programs):
        if found.plan.cost[k].any() or name in found.rules.ruled_out:
            continue
        checked = found.entering_costs.get(k)
        price, cost, multiple = checked or _estimate(prices, k, worth=around.returns[k] / around.last.gain)
        basis = CHECKED if checked else ESTIMATE
        left_out = uncounted(found.model.programs[k], objective, found.center.p)
        rows.append((name, prices.total[k], price, prices.own[k], cost, multiple, left_out, basis))

    columns = (
        PROGRAM,
        *columns_of("money", price="Price of a unit", break_even_price="Break-even price"),
        *columns_of("money", cost="Its own cost", break_even_cost="Break-even cost"),
        Column("effect_multiple", "Or if a unit did this many times as much", "number"),
        _UNCOUNTED,
        BASIS,
    )
    note = (
        "A price is the program's own cost plus your share of the treatment that it causes. With no cost shown, that "
        "treatment alone costs too much. A program enters at a checked cost. At an estimate it would do as much as "
        "the plan's last money, but your rules may still keep it out."
    )
    if rows:
        title = "What each unfunded program would need"
        yield Table.of("break_even", title, columns, rows, note, detail=not found.entering_costs)


def _estimate(prices: Prices, program: int, worth: float) -> tuple[float, float | None, float | None]:
    """Return the price, the own cost and the multiple at which a program would match the plan's last money.

    `worth` is what money on the program now gains, as a share of what that last money gains.
    """
    matching = max(worth, 0) * prices.total
    cost = prices.own_cost_at(matching)[program]
    return matching[program], cost if cost > 0 else None, 1 / worth if worth > 0 else None
