"""The planner's rules as linear limits on a choice x. `_choices` says what the entries of x are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, InfeasibleError, crumbs, say
from decide.problems.portfolio._applications import Application
from decide.problems.portfolio._choices import Choices
from decide.problems.portfolio._rules import Rules
from decide.solvers.concave import Region

_NOISE = 1e-5
"""An entry of open spending that is smaller than this is the solver's noise."""


class _Limit(NamedTuple):
    """rows @ x <= most, in money."""

    rows: Array
    most: Array


def region_of(choices: Choices, are_twins_in_turn: bool = True) -> Region:
    """Return the choices that keep every rule. Raises InfeasibleError if the commitments plainly cannot be met.

    With `are_twins_in_turn`, the earlier of two applications that are alike is funded first.
    """
    rules = choices.rules
    conflict = next(_conflicts(choices), None)
    if conflict:
        raise InfeasibleError(conflict, where="decision")

    limits = [_Limit(choices.cash_rows, choices.cash_limits), *_limits_on_programs(choices)]
    if are_twins_in_turn:
        limits += _in_turn(choices)
    if rules.pace:
        limits.append(_Limit(*rules.pace.limits(choices.purchases)))
    most_open = _most_open_spending(choices)
    required = [rules.must_fund(application) for application in rules.applications]
    allowed = [rules.may_fund(application) for application in rules.applications]
    return Region(
        rows=np.vstack([limit.rows for limit in limits]) / choices.unit,
        limits=np.concatenate([limit.most for limit in limits]) / choices.unit,
        lower=np.append(np.zeros_like(most_open), required),
        upper=np.append(most_open, allowed),
        whole=choices.whole,
    )


def _floors(rules: Rules) -> list[float]:
    return [rules.floors.get(name, 0) for name in rules.programs]


def _most_open_spending(choices: Choices) -> Array:
    """No program gets more than it can use, except that a floor is kept however little it buys."""
    rules = choices.rules
    usable = np.maximum(rules.useful * choices.prices.max(), _floors(rules))
    affordable = np.minimum(usable[choices.open], rules.money.sum())
    return np.repeat(affordable / choices.unit, choices.entries_per_program)


def _limits_on_programs(choices: Choices) -> Iterator[_Limit]:
    rules = choices.rules
    nothing = np.zeros(rules.years)
    all_spending = choices.cost.sum(axis=0)
    may_be_cut = rules.years_with_money()[1:]  # In a year that has no money, a cut is no choice.

    for program, name in enumerate(rules.programs):
        spending = choices.cost[program]
        if rules.floors.get(name):
            yield _Limit(-spending, nothing - rules.floors[name])
        if name in rules.caps:
            yield _Limit(spending, nothing + rules.caps[name])
        if rules.largest_share < 1 and spending.any():
            yield _Limit(spending - rules.largest_share * all_spending, nothing)
        if program in choices.open and rules.largest_cut < 1 and not rules.level:
            steady = steady_costs(choices, program)
            beyond_the_cut = (1 - rules.largest_cut) * steady[:-1] - steady[1:]
            yield _Limit(beyond_the_cut[may_be_cut], nothing[1:][may_be_cut])


def steady_costs(choices: Choices, program: int) -> Array:
    """Return the costs to which `largest_cut` applies, as [year, entry]. An application that ends early is no cut."""
    spending = choices.cost[program]
    runs_throughout = spending.all(axis=0)
    return np.asarray(spending * (~choices.whole | runs_throughout))


def _in_turn(choices: Choices) -> Iterator[_Limit]:
    """Of applications that are alike, the earlier is funded first, so that the search need not try both."""
    rules = choices.rules
    latest: dict[Application, int] = {}
    for entry, application in enumerate(rules.applications, choices.first_application):
        if application.name in rules.forced:
            continue
        substance = application.substance
        if substance in latest:
            row = np.zeros((1, len(choices.whole)))
            row[0, entry] = choices.unit
            row[0, latest[substance]] = -choices.unit
            yield _Limit(row, np.zeros(1))
        latest[substance] = entry


# ---- Rules that no plan can keep


def why_no_plan(choices: Choices) -> str:
    """Return what to say when the search finds no plan, though no two rules plainly conflict."""
    in_force = list(_rules_in_force(choices))
    if not in_force:
        return "no plan can be paid for with this money."
    if len(in_force) == 1:
        return f"no plan with this money keeps the rule that {in_force[0]}. Ease it."
    return f"no plan with this money keeps all of these rules: {'; '.join(in_force)}. Ease one of them."


def _rules_in_force(choices: Choices) -> Iterator[str]:
    rules = choices.rules
    if any(map(rules.must_fund, rules.applications)):
        yield "what is committed or forced in must be funded"
    if any(rules.floors.values()):
        yield "a program with a floor must get at least that"
    if rules.caps:
        yield "a program with a cap may get no more than that"
    if rules.largest_share < 1:
        yield f"no program may get over {say.percent(rules.largest_share)} of a year's spending"
    if choices.open and rules.years > 1:
        if rules.level:
            yield "spending must be level from year to year"
        elif rules.largest_cut < 1:
            yield f"no program may be cut by over {say.percent(rules.largest_cut)} a year"
    if rules.years_carried < rules.years - 1:
        yield f"each payment must be spent within {say.span_of_years(rules.years_carried + 1)}"
    if rules.pace:
        yield "no program may grow steeply"


def _conflicts(choices: Choices) -> Iterator[str]:
    rules = choices.rules
    required = np.array([rules.must_fund(application) for application in rules.applications], dtype=float)
    committed = choices.application_costs @ required
    floors = np.array([*_floors(rules), 0])
    least = np.maximum(committed, floors[:, None])

    for program, name in enumerate(rules.programs):
        yield from _over_its_cap(rules, name, least[program].max())
    yield from _short_of_money(rules, committed, least)

    fundable = choices.cost.any(axis=(1, 2)).sum()
    if rules.largest_share < 1 and rules.largest_share * fundable < 1 - 1e-9:
        share = say.percent(rules.largest_share)
        yield f"too few programs are allowed for each to get at most {share}. Raise largest_share."


def _over_its_cap(rules: Rules, name: str, needed: float) -> Iterator[str]:
    if name in rules.ruled_out and needed > 0:
        obstacle = "it is ruled out"
    elif needed > rules.caps.get(name, np.inf):
        obstacle = f"its cap is {say.money(rules.caps[name], rules.currency)}"
    else:
        return

    need = f"{name} must get {say.money(needed, rules.currency)} in a year"
    for_this_program = [each for each in rules.applications if each.program == name]
    required = [f'"{each.name}"' for each in for_this_program if rules.must_fund(each)]
    if required and needed > rules.floors.get(name, 0):
        need += f" to fund {say.some(required, 3)}"
    yield f"{need}, but {obstacle}. Change one of the two."


def _short_of_money(rules: Rules, committed: Array, least: Array) -> Iterator[str]:
    """`committed` is the money for required applications, and `least` has the floors too. Both are [row, year]."""
    causes = []
    if committed.any():
        causes.append("the applications that must be funded")
    if (least > committed).any():
        causes.append("the floors")

    for window in rules.windows():
        needed = least[:, window.years].sum()
        if needed > window.money * (1 + 1e-12):
            since = f" from year {window.first + 1}" if window.first else ""
            yield (
                f"the money runs short in {rules.year_in_words(window.last)}: by then {say.listing(causes)} need "
                f"{say.money(needed, rules.currency)}{since}, but only {say.money(window.money, rules.currency)} can "
                "be spent. Commit to less, or add a balance."
            )


# ---- Room within the limits


def room_to_grow(region: Region, x: Array, entry: int) -> float:
    """Return how far one entry of x can rise before some limit stops it."""
    rising = region.rows[:, entry] > 0
    slack = region.limits - region.rows @ x
    return float((slack[rising] / region.rows[rising, entry]).min())


def rounding_allowance(choices: Choices) -> float:
    """Return the most money that `in_whole_money` moves in rounding."""
    return len(choices.whole) + _NOISE * choices.unit


def _without_crumbs(choices: Choices, region: Region, x: Array) -> Array:
    """Return x without the crumbs of open spending that no rule needs. The largest entry takes their money."""
    is_open = ~choices.whole
    is_crumb = is_open & crumbs(x * choices.unit, choices.unit)
    if not is_crumb.any():
        return x

    # Rounding down has left x a little beyond some limits. No limit may be passed by more than it is now.
    tolerant = region._replace(limits=np.maximum(region.limits, region.rows @ x))
    by_year = choices.cost.sum(axis=0)
    for entry in np.flatnonzero(is_crumb)[::-1]:  # Later years come first, as `largest_cut` holds them to earlier ones.
        dropped = _without_its_crumbs_so_far(choices, x, entry, is_crumb)
        if not tolerant.holds(dropped):
            continue
        freed = x - dropped
        x = dropped
        for source in np.flatnonzero(freed):
            in_the_same_years = (by_year == by_year[:, [source]]).all(axis=0)
            takers = np.where(is_open & ~is_crumb & in_the_same_years, x, 0)
            moved = x.copy()
            moved[takers.argmax()] += freed[source]
            if takers.any() and tolerant.holds(moved):
                x = moved
    return x


def _without_its_crumbs_so_far(choices: Choices, x: Array, entry: int, is_crumb: NDArray[np.bool_]) -> Array:
    """Return x without the crumbs that this entry's program has in its year and in those before."""
    first = entry - entry % choices.entries_per_program
    so_far = slice(first, entry + 1)
    dropped = x.copy()
    dropped[so_far] = np.where(is_crumb[so_far], 0, x[so_far])
    return dropped


def in_whole_money(choices: Choices, region: Region, x: Array) -> Array:
    """Return x rounded down to whole currency units, with what that leaves given to each year's largest entry."""
    unit = choices.unit
    x = np.where(choices.whole, x.round(), np.floor(x * unit + 0.05) / unit)
    x[(x < _NOISE) & ~choices.whole] = 0
    x = _without_crumbs(choices, region, x)

    is_open = ~choices.whole
    first_years = choices.cost.any(axis=0).argmax(axis=0)
    by_year_and_then_largest = np.lexsort((-x[is_open], first_years[is_open]))
    for entry in by_year_and_then_largest:
        slack = unit * room_to_grow(region, x, entry)
        if x[entry] > 0 and abs(slack) <= rounding_allowance(choices):
            x[entry] = max(x[entry] + np.floor(slack + 1e-4) / unit, 0)
    return x
