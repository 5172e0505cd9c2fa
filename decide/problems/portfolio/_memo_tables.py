"""The portfolio as a memo shows it: the money by program and year, each application, and the other plans."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from decide.contract import CAUTIOUS_PLAN, Column, Table, against_the_plan, columns_of
from decide.core import Array, say
from decide.problems.portfolio._planner import Plan
from decide.problems.portfolio._tables import about_the_balance, cells_of, first_units, labels_of, paid_in, years_of
from decide.problems.portfolio._verdicts import Verdict
from decide.problems.portfolio.solve import Solution
from decide.problems.tables import PLAN, PROGRAM, RIVALS
from decide.programs import GROUPS, Program

_MOST_YEARS_ACROSS = 5
_MOST_PROGRAMS_ACROSS = 3
_MOST_PROGRAMS_DOWN = 10


class _Line(NamedTuple):
    """One line of the table of money."""

    label: str
    by_year: Array
    adds_up: bool = True

    @property
    def cells(self) -> list[float | None]:
        """Its figure for each year, and then for all of them."""
        return [*self.by_year, self.by_year.sum() if self.adds_up else None]


def money(found: Solution, balance: float, verdicts: Sequence[Verdict]) -> Iterator[Table]:
    """Yield the tables that show where the money goes."""
    yield _by_year(found, balance)
    if found.has_open_spending and found.plan.scored_money:
        yield _bought(found)
    if verdicts:
        yield _applications(verdicts)


def _by_year(found: Solution, balance: float) -> Table:
    """Years run across the page if they fit, and otherwise down it."""
    has_a_calendar = found.rules.first_year > 1
    years = [str(year) if has_a_calendar else f"Year {year}" for year in years_of(found)]
    periods = [*years, "All years"]

    if len(years) <= _MOST_YEARS_ACROSS:
        lines = _lines(found, balance, _MOST_PROGRAMS_DOWN)
        corner = "Program"
        headings = periods
        rows: list[Sequence[object]] = [(line.label, *line.cells) for line in lines]
    else:
        lines = _lines(found, balance, _MOST_PROGRAMS_ACROSS)
        corner = "Year"
        headings = [line.label for line in lines]
        rows = list(zip(periods, *(line.cells for line in lines), strict=True))

    columns = (Column("item", corner, "text"), *(Column(heading, heading, "exact-money") for heading in headings))
    return Table.of("money", "The money by program and year", columns, rows, about_the_balance(found, balance))


def _lines(found: Solution, balance: float, most_programs: int) -> list[_Line]:
    spent = found.plan.by_year
    carried = found.rules.carried(spent)
    lines = _largest_programs(found, most_programs)
    if len(lines) != 1:
        lines.append(_Line("Total spent", spent))
    lines.append(_Line("Money received", paid_in(found, balance)))
    if carried.lapsed.sum() >= 0.005:
        lines.append(_Line("Lost, as not spent in time", carried.lapsed))
    lines.append(_Line("Left at the year's end", carried.kept, adds_up=False))
    return lines


def _largest_programs(found: Solution, most: int) -> list[_Line]:
    """Return a line for each funded program, with the smallest ones together if there are more than `most`."""
    cost = found.plan.cost
    labels = labels_of(found)
    rows = found.plan.largest_first()
    lines = [_Line(labels[row], cost[row]) for row in rows]
    if len(lines) <= most:
        return lines
    named = most - 1
    return [*lines[:named], _Line("Other programs", cost[rows[named:]].sum(axis=0))]


def _bought(found: Solution) -> Table:
    columns = (PROGRAM, *columns_of("text", buys="What it buys in the first year", evidence="Evidence"))
    programs = found.model.programs
    units = first_units(found)
    rows = []
    for row in found.plan.largest_first():
        if row < len(programs):
            program = programs[row]
            rows.append((program.label, _units_in_words(program, units[row]), program.evidence))
    return Table.of("bought", "What the money buys", columns, rows)


def _units_in_words(program: Program, units: float) -> str:
    if not units:
        return "Nothing until later"
    if program.goods:
        return f"{say.about(units)} {program.goods}"
    return f"Service for {say.about(units)} {GROUPS[program.group]}"


def _applications(verdicts: Sequence[Verdict]) -> Table:
    columns = (
        Column("name", "Application", "text"),
        Column("amount", "A year", "exact-money"),
        *columns_of("text", verdict="Verdict", reason="Why", evidence="Evidence for the program"),
    )
    funded_first = sorted(verdicts, key=lambda verdict: not verdict["funded"])
    return Table.of("verdicts", "The applications", columns, cells_of(funded_first, columns))


def options(found: Solution, plans: Mapping[str, Plan]) -> Table:
    """Return the table of `plans`, the first of which is the plan that is shown.

    A plan that spends nearly as an earlier one does has no row. If the earlier one is the first, the note names it.
    """
    columns = (
        PLAN,
        Column("spend", "Cost in all", "exact-money"),
        Column("deaths_averted", f"Deaths averted in {say.span_of_years(found.model.years)}", "about"),
        Column("versus", "Against the plan", "text"),
        Column("life_years", "Years of life gained", "about"),
    )
    own_averted = found.averted_by(found.plan).mean()
    own_pattern = _pattern(found.plan, found.plan.spent)

    seen = set()
    rows: dict[str, Sequence[object]] = {}
    nearly_the_same = []
    for name, plan in plans.items():
        pattern = _pattern(plan, found.plan.spent)
        if pattern not in seen:
            averted = found.averted_by(plan).mean()
            versus = against_the_plan(averted, own_averted) if rows else ""
            rows[name] = (name, plan.spent, averted, versus, plan.outcomes.life_years.mean())
            seen.add(pattern)
        elif pattern == own_pattern:
            nearly_the_same.append(say.lower_first(name))

    notes = []
    if nearly_the_same:
        notes.append(f"Other aims that lead to nearly the same plan: {'; '.join(nearly_the_same)}.")
    if RIVALS["cautious"] in rows:
        notes.append(CAUTIOUS_PLAN)
    return Table.of("options", "What each would cost or save in lives", columns, rows.values(), " ".join(notes).strip())


def _pattern(plan: Plan, whole: float) -> tuple[float, ...]:
    """Return each of its amounts, to the nearest hundredth of `whole`."""
    return tuple((plan.cost / (whole or 1)).round(2).ravel())
