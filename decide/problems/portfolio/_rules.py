"""What may be chosen, and the planner's rules as linear limits on it.

A choice x has an entry for each program's open spending in each year (or one for all years, if spending is level), and
then a 0 or 1 for each application. Open spending is what goes to no application. It is counted in `unit`s of money.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from decide.applications import dollars, lines_of, purchases_of
from decide.core import Array, InfeasibleError, say
from decide.models.cohort.purchases import Purchases
from decide.problems.portfolio._applications import Application
from decide.solvers.concave import Region


class Rules(NamedTuple):
    """`money` is what comes in each year, with the balance in the first. `useful` is the most that each program can
    use."""

    programs: Sequence[str]
    money: Array
    useful: Array
    currency: str
    first_year: int = 1
    applications: Sequence[Application] = ()
    applications_only: bool = False
    ruled_out: frozenset[str] = frozenset()
    floors: Mapping[str, float] = {}
    caps: Mapping[str, float] = {}
    largest_share: float = 1.0
    largest_cut: float = 1.0
    spend_within: int | None = None
    level: bool = False
    inflation: float = 0.0
    forced: Mapping[str, bool] = {}
    """Whether to fund the applications of these names, whatever their worth or their own `must_fund`."""

    def must_fund(self, application: Application) -> bool:
        return self.forced.get(application.name, application.must_fund)

    def may_fund(self, application: Application) -> bool:
        is_open = application.program is not None and application.program not in self.ruled_out
        return self.forced.get(application.name, application.must_fund or is_open)

    @property
    def years_carried(self) -> int:
        """How many years past its own a payment may be held."""
        return len(self.money) if self.spend_within is None else max(self.spend_within - 1, 0)

    def windows(self) -> Iterator[tuple[int, int, float]]:
        """Runs of years, as the first and the last, with the money that can be spent in them."""
        carried = self.years_carried
        for last in range(len(self.money)):
            for first in (0, *range(carried + 1, last + 1)):
                yield first, last, float(self.money[max(first - carried, 0) : last + 1].sum())


class Choices:
    """`cost` is [program, year, entry of x], with one more program for what cannot be scored.

    `purchases` has what each entry buys, with its dollars at today's prices.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules, names, years = rules, rules.programs, len(rules.money)
        self.open = [
            k for k, name in enumerate(names) if name not in {"sites", *rules.ruled_out} and not rules.applications_only
        ]
        spans = np.ones((1, years)) if rules.level else np.eye(years)
        self.first_application = len(self.open) * len(spans)
        size = self.first_application + len(rules.applications)
        self.unit = max(min(float(rules.money.mean()), float(rules.useful[self.open].sum()) or np.inf), 1.0)
        self.cost = np.zeros((len(names) + 1, years, size))
        for place, k in enumerate(self.open):
            self.cost[k, :, place * len(spans) : (place + 1) * len(spans)] = self.unit * spans.T
        row_of = {name: k for k, name in enumerate(names)}
        applications = [each.in_full(years) for each in rules.applications]
        for entry, each in enumerate(applications, self.first_application):
            for line in lines_of(each):
                if line.year < years:
                    self.cost[row_of.get(line.activity or "", -1), line.year, entry] += dollars(line.cents)
        self.whole = np.arange(size) >= self.first_application
        self.prices = (1 + rules.inflation) ** np.arange(years)
        open_spending = Purchases.nothing(len(names), years, self.first_application)
        open_spending.priced[:] = self.cost[:-1, :, : self.first_application]
        bought = Purchases.joined(open_spending, purchases_of(applications, row_of, (len(names), years)))
        self.purchases = bought._replace(priced=bought.priced / self.prices[:, None])
        self.cash_rows = np.array(
            [self.cost[:, first : last + 1].sum(axis=(0, 1)) for first, last, _ in rules.windows()]
        )
        self.cash_limits = np.array([money for *_, money in rules.windows()])

    def region(self) -> Region:
        """Raises InfeasibleError if the commitments plainly cannot be met."""
        rules = self.rules
        if conflict := next(self._conflicts(), None):
            raise InfeasibleError(conflict, where="decision")
        rows, limits = zip((self.cash_rows, self.cash_limits), *self._limits(), strict=True)
        # A floor is kept, however little it buys.
        most = np.maximum(rules.useful * self.prices.max(), [rules.floors.get(name, 0) for name in rules.programs])
        upper = np.repeat(
            np.minimum(most[self.open], rules.money.sum()) / self.unit, self.first_application // max(len(self.open), 1)
        )
        allowed = [*map(rules.may_fund, rules.applications)]
        lower = np.append(0 * upper, [*map(rules.must_fund, rules.applications)])
        return Region(
            np.vstack(rows) / self.unit,
            np.concatenate(limits) / self.unit,
            lower,
            np.append(upper, allowed),
            self.whole,
        )

    def _limits(self) -> Iterator[tuple[Array, Array]]:
        rules, none = self.rules, np.zeros(len(self.rules.money))
        # A cut is no choice in a year that has no money, and an application that ends early is no cut.
        has_money = np.array(
            [min(x for _, last, x in rules.windows() if last == year) > 0 for year in range(len(none))]
        )
        for k, name in enumerate(rules.programs):
            if rules.floors.get(name):
                yield -self.cost[k], none - rules.floors[name]
            if name in rules.caps:
                yield self.cost[k], none + rules.caps[name]
            if rules.largest_share < 1 and self.cost[k].any():
                yield self.cost[k] - rules.largest_share * self.cost.sum(axis=0), none
            if k in self.open and rules.largest_cut < 1 and not rules.level:
                steady = self.cost[k] * (~self.whole | self.cost[k].all(axis=0))
                yield ((1 - rules.largest_cut) * steady[:-1] - steady[1:])[has_money[1:]], none[1:][has_money[1:]]
        # Of applications that are alike, the earlier is funded first, so that the search need not try both.
        earlier: dict[Application, int] = {}
        for entry, each in enumerate(rules.applications, self.first_application):
            if each.name in rules.forced:
                continue
            if (alike := each.substance) in earlier:
                yield self.unit * np.subtract(*np.eye(len(self.whole))[[entry, earlier[alike]]])[None], np.zeros(1)
            earlier[alike] = entry

    def _conflicts(self) -> Iterator[str]:
        rules, money = self.rules, partial(say.money, currency=self.rules.currency)
        must = self.cost[..., self.whole] @ np.array([*map(rules.must_fund, rules.applications)], dtype=float)
        least = np.maximum(must, np.array([*(rules.floors.get(name, 0) for name in rules.programs), 0])[:, None])
        for name, needs in zip(rules.programs, least, strict=False):
            if needs.max() > (cap := 0 if name in rules.ruled_out else rules.caps.get(name, np.inf)):
                conflict = "it is ruled out" if name in rules.ruled_out else f"its cap is {money(cap)}"
                named = [f'"{x.name}"' for x in rules.applications if x.program == name and rules.must_fund(x)]
                why = f" to fund {say.some(named, 3)}" if named and needs.max() > rules.floors.get(name, 0) else ""
                yield f"{name} must get {money(needs.max())} in a year{why}, but {conflict}. Change one of the two."
        what = say.listing(
            ["the applications that must be funded"] * bool(must.any()) + ["the floors"] * bool((least > must).any())
        )
        for first, last, available in rules.windows():
            if (needed := least[:, first : last + 1].sum()) > available * (1 + 1e-12):
                year = f"year {last + 1}" + f" ({rules.first_year + last})" * (rules.first_year > 1)
                since = f" from year {first + 1}" * (first > 0)
                yield (
                    f"the money runs short in {year}: by then {what} need {money(needed)}{since}, but only "
                    f"{money(available)} can be spent. Commit to less, or add a balance."
                )
        if rules.largest_share * self.cost.any(axis=(1, 2)).sum() < 1 - 1e-9 and rules.largest_share < 1:
            yield (
                f"too few programs are allowed for each to get at most {say.percent(rules.largest_share)}. Raise "
                "largest_share."
            )

    def in_whole_money(self, x: Array, region: Region) -> Array:
        """Rounded down to whole currency units, with what that leaves given to each year's largest entry."""
        x = np.where(self.whole, x.round(), np.floor(x * self.unit + 0.05) / self.unit)
        crumb = len(x) + 1e-5 * self.unit
        x[(x * self.unit < 1e-5 * self.unit) & ~self.whole] = 0
        first_years = self.cost.any(axis=0).argmax(axis=0)
        for entry in np.lexsort((-x[: self.first_application], first_years[: self.first_application])):
            rising = region.rows[:, entry] > 0
            slack = self.unit * ((region.limits - region.rows @ x)[rising] / region.rows[rising, entry]).min()
            if x[entry] > 0 and abs(slack) <= crumb:
                x[entry] = max(x[entry] + np.floor(slack + 1e-4) / self.unit, 0)
        return x


def carried(rules: Rules, spent: Array) -> tuple[Array, Array]:
    """The money in hand at each year's end, and that lost to `spend_within`. The oldest is spent first."""
    held, kept, lost = np.zeros(0), [], []
    for paid, used in zip(rules.money, spent, strict=True):
        held = np.diff(np.maximum(np.cumsum([*held, paid]) - used, 0), prepend=0)
        expired = max(len(held) - rules.years_carried, 0)
        lost.append(held[:expired].sum())
        kept.append((held := held[expired:]).sum())
    return np.array(kept), np.array(lost)
