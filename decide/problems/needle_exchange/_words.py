"""What the needle-exchange decision says of a plan."""

from collections.abc import Iterator, Mapping
from typing import Any

from decide.contract import Headline, Problem, breaks_rule
from decide.core import Notice, say
from decide.problems.needle_exchange import _thresholds as thresholds
from decide.problems.needle_exchange._costs import LEVERS, Spending
from decide.problems.needle_exchange._model import IN_EXCHANGE, SHARING, injecting
from decide.problems.needle_exchange._thresholds import meets, uptake_needed
from decide.problems.needle_exchange.solve import Solution

_GOALS = {"elimination": "end needle sharing in the long run", "r0": "stop needle sharing from spreading"}
_STEEP_GROWTH = 2
_FEW_CLIENTS = 10  # Assumed: any exchange could take on so many.
_MUCH_TO_SPARE = 0.2  # Of a year's money.
_CENTRAL = "at the central inputs"
_KEPT_RATES = {"dropout_rate": "dropping out", "referral_rate": "referral", "relapse_rate": "relapse"}


class Words:
    """The sentences about one solution."""

    def __init__(self, problem: Problem, found: Solution, results: Mapping[str, Any]) -> None:
        self.found = found
        self.results = results
        self.now = found.levers.now
        self.changes_nothing = found.plan == self.now

        is_the_papers_case = problem.is_at_home and not problem.record
        left_as_published = [name for name in _KEPT_RATES if problem.parameters[name].origin == "published"]
        self.borrowed_rates = [] if is_the_papers_case else [_KEPT_RATES[name] for name in left_as_published]
        self.assumes_no_spread = found.is_level and "initiation_multiple" in problem.in_use()
        self.has_own_size = "population_scale" not in problem.in_use()

        self.money = problem.money
        self.sum_of_money = problem.sum_of_money
        self.budget: float | None = problem.settings["budget"]
        self.target: str = problem.settings["target"]
        self.goal = _GOALS[self.target]
        self.span = say.span_of_years(problem.settings["horizon_years"])
        self.sharing_without = say.about(found.end_without_plan[SHARING])
        self.sharing_with = say.about(found.end_with_plan[SHARING])

    def recommendation(self) -> str:
        is_own = self.found.stated is not None
        if not self.changes_nothing:
            opening = "Your plan spends" if is_own else "Spend"
            return (
                f"{opening} {self.sum_of_money(self.found.spend)} a year on the needle exchange, so that about "
                f"{self.sharing_with} people share needles after {self.span}, not {self.sharing_without}."
            )

        is_enough = meets(self.now, self.target)
        if is_own:
            verdict = "is already enough to" if is_enough else "will not"
            return f"Your plan leaves today's program as it is, which {_CENTRAL} {verdict} {self.goal}."
        if is_enough:
            return f"Keep today's program, which {_CENTRAL} is already enough to {self.goal}."
        return f"At the central inputs, today's program will not {self.goal}, and {self._what_it_takes()}."

    def _what_it_takes(self) -> str:
        if self.found.least_cost is None:
            return "no mix within the stated limits can"
        return f"that takes {self.money(self.found.least_cost)} a year"

    def headlines(self) -> tuple[Headline, ...]:
        against_today = f"share needles after {self.span}, against {self.sharing_without} with no change"
        spend = Headline(self.sum_of_money(self.found.spend), "to spend a year")
        sharing = Headline(self.sharing_with, against_today)
        if self.found.is_level:  # The chance of meeting the target would only repeat what was assumed.
            clients = say.about(self.found.end_with_plan[IN_EXCHANGE])
            clients_without = say.about(self.found.end_without_plan[IN_EXCHANGE])
            return spend, sharing, Headline(clients, f"are clients of the exchange by then, against {clients_without}")
        chance = say.chance(self.found.chance_of_meeting)
        return spend, sharing, Headline(chance, f"chance that this money is enough to {self.goal}")

    def remarks(self) -> Iterator[str]:
        if shortfall := self._shortfall_for_service():
            yield f"This result needs another {self.money(shortfall)} a year to serve the clients whom your plan adds."
        if self.found.is_level:
            yield from self._how_sure()
        yield from self._about_later_years()
        yield from self._about_rates()
        yield from self._about_target()
        if choice := self.found.models_choice:
            yield (
                f"The model's choice spends {self.money(choice.cost)} a year, so that about "
                f"{say.about(choice.sharing)} people share needles after {self.span}."
            )

        if not self.found.is_level:
            yield from self._about_the_thresholds()
        yield from self._what_it_rests_on()

    def _how_sure(self) -> Iterator[str]:
        if not self.changes_nothing:
            on_average = float(self.found.appraisal.payoffs.plan.mean())  # As in the tables that compare plans.
            yield f"It averts {self._with_range(on_average, 'sharing_years_averted', 'years of needle sharing')}."
        if not self.has_own_size:
            today = self._with_range(self.results["sharing_today"], "sharing_today", "people share today")
            yield f"The deaths here suggest that {today}."

    def _with_range(self, figure: float, result: str, what: str) -> str:
        low = say.about(self.results[f"{result}_low"])
        high = say.about(self.results[f"{result}_high"])
        return f"about {say.about(figure)} {what} (likely range {low} to {high})"

    def _what_it_rests_on(self) -> Iterator[str]:
        if self.borrowed_rates:
            rates = "rate" if len(self.borrowed_rates) == 1 else "rates"
            yield f"The model uses Baltimore's {rates} of {say.listing(self.borrowed_rates)}, from 1998."
        if self.assumes_no_spread:
            yield "Deaths cannot show whether sharing is spreading or could be ended, so we took it to be level."

    def _about_the_thresholds(self) -> Iterator[str]:
        if not meets(self.now, self.target) and thresholds.no_retention_is_enough(self.now):
            yield (
                "At those inputs, better retention alone could not do it, because people start injecting faster than "
                "they join."
            )
        elif self.now.r0 < 1 and not meets(self.now, "elimination"):
            yield "At those inputs, sharing could not take hold anew, but relapse keeps established sharing going."

    def _shortfall_for_service(self) -> float:
        if self.found.stated is None:
            return 0.0
        needed = float(self.found.cost.service)
        shortfall = needed - float(self.found.spending.service)
        return shortfall if _is_more_than_rounding(shortfall, needed) else 0.0

    def _about_later_years(self) -> Iterator[str]:
        """Every year is costed for the people who inject today, so a plan that makes them fewer has money to spare."""
        found = self.found
        at_the_end = float(found.levers.spending_among(found.plan, injecting(found.end_with_plan)).total)
        if at_the_end < (1 - _MUCH_TO_SPARE) * float(found.cost.total):
            rounded = float(f"{at_the_end:.2g}")
            yield f"Fewer people will inject, so by the end the plan needs only about {self.money(rounded)} a year."

    def _about_rates(self) -> Iterator[str]:
        plan = self.found.plan
        moves = {
            "joining": (self.now.q, plan.q),
            "dropping out": (self.now.p2, plan.p2),
            "entering treatment": (self.now.p3, plan.p3),
        }
        changes = []
        for name, (today, with_plan) in moves.items():
            before = say.percent(float(today))
            after = say.percent(float(with_plan))
            if before != after:
                changes.append(f"{name} from {before} to {after}")
        if changes:
            yield f"The money moves the monthly rate of {say.listing(changes)}."

    def _about_target(self) -> Iterator[str]:
        is_met = meets(self.found.plan, self.target)
        is_cheapest_way = self.budget is None and self.found.stated is None
        chance = _a_chance(self.found.chance_of_meeting)
        if self.changes_nothing:
            if not is_met:
                today = say.percent(float(self.now.q))
                needed = say.percent(float(uptake_needed(self.now, self.target)))
                yield f"With no other change, the rate of joining would have to rise from {today} to {needed} a month."
        elif is_cheapest_way:
            yield f"That is the least that it takes {_CENTRAL} to {self.goal}, with {chance} of being enough."
        elif not self.found.heeds_the_target:
            return
        elif is_met:
            yield f"That is enough {_CENTRAL}, with {chance}, to {self.goal}."
        else:
            yield f"At the central inputs, that does not {self.goal}: {self._what_it_takes()}."

    def warnings(self) -> Iterator[Notice]:
        if self.found.stated:
            yield from self._broken_rules(self.found.stated)
            yield from self._idle_money(self.found.stated)
        yield from self._about_the_model()
        if self.found.is_level and not self.changes_nothing:
            yield from self._about_new_clients()

        if self.budget is not None:
            unspent = self.budget - self.found.spend - self._shortfall_for_service()
            if _is_more_than_rounding(unspent, self.budget):
                reason = "your plan is below the budget" if self.found.stated else "the program is at its limits"
                yield Notice("unspent", f"{self.sum_of_money(unspent)} a year is left unspent: {reason}.")

    def _about_the_model(self) -> Iterator[Notice]:
        stops_spread = float(thresholds.q_star(self.now))
        ends_sharing = float(thresholds.q_elimination(self.now))
        if say.number(ends_sharing) != say.number(stops_spread) and not self.found.is_level:
            yield Notice(
                "backward-bifurcation",
                "Because of relapse, stopping the spread of needle sharing does not end it once it is established. At "
                f"the central inputs, aim for {say.percent(ends_sharing)} joining each month, not the "
                f"{say.percent(stops_spread)} that stops the spread.",
            )

        injecting_at_start = max(float(injecting(self.found.levers.start)), 1e-9)
        growth = self.found.end_without_plan[SHARING] / injecting_at_start
        if growth > _STEEP_GROWTH:
            yield Notice(
                "extrapolation",
                f"With today's program, the model has needle sharing grow to {say.number(growth, 2)} times the "
                "number who inject at the start. If that is not the local trend, the gain and the cost are both "
                "overstated. Check the number of people at risk, and calibrate the model to local counts.",
            )

    def _about_new_clients(self) -> Iterator[Notice]:
        """A level place's exchange grows only through the plan, so all of its first year's growth is the plan's."""
        clients = self.found.paths["plan"][IN_EXCHANGE]
        today = clients[0]
        after_a_year = clients[self.found.months <= 12][-1]
        if after_a_year > max(_STEEP_GROWTH * today, _FEW_CLIENTS):
            yield Notice(
                "steep-growth",
                f"The plan takes the exchange from {say.about(today)} clients to {say.about(after_a_year)} within a "
                "year. Ask whether it can grow so fast, because slower growth would do less.",
            )

    def _broken_rules(self, stated: Spending) -> Iterator[Notice]:
        spend = self.found.spend
        if self.budget is not None and spend > max(self.budget * (1 + 1e-9), round(self.budget)):
            yield breaks_rule(
                f"Your plan spends {self.sum_of_money(spend)} a year, which is over the budget of "
                f"{self.sum_of_money(self.budget)}."
            )

        if self._shortfall_for_service():
            needed = float(self.found.cost.service)
            given = float(stated.service)
            yield breaks_rule(
                f"Serving the clients whom your plan adds costs {self.money(needed)} a year, and it gives "
                f"{self.money(given)} to service. The results assume that the difference is found."
            )

    def _idle_money(self, stated: Spending) -> Iterator[Notice]:
        for name, given, used in zip(Spending._fields, stated, self.found.cost, strict=True):
            idle = float(given - used)
            if _is_more_than_rounding(idle, float(given)):
                reason = "that rate can move no further" if name in LEVERS else "there are no more clients to serve"
                yield Notice("unspent", f"{self.money(idle)} a year of the money for {name} buys nothing: {reason}.")


def _a_chance(share: float) -> str:
    """Such as "a 60% chance", "an 80% chance" or "an over 95% chance"."""
    figure = say.chance(share)
    article = "an" if figure.startswith(("8", "over", "under")) else "a"
    return f"{article} {figure} chance"


def _is_more_than_rounding(amount: float, whole: float) -> bool:
    return amount > max(1, 1e-3 * whole)
