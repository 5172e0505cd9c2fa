"""Refusing a round whose promises or set-asides the money cannot cover."""

from decide.applications import as_money
from decide.core import InfeasibleError, say
from decide.problems.grant_round._choice import Round
from decide.problems.grant_round._rules import Limit


def check_commitments(round_: Round, currency: str, first_year: int | None) -> None:
    rules = round_.rules
    purse = round_.after_promises

    def money(cents: int) -> str:
        return as_money(cents, currency)

    names = say.some((f'"{round_.applications[n].label}"' for n in round_.promised), 4)
    if purse.spent > rules.money:
        raise InfeasibleError(
            f"the awards that are already promised come to {money(purse.spent)}, but there is only "
            f"{money(rules.money)}. They are {names}. Promise less, or add money.",
            where="decision",
        )
    for year in range(len(rules.received)):
        cash = Limit("cash", year)
        if purse.room(cash) < 0:
            when = f"year {year + 1}" if first_year is None else f"year {year + 1} ({first_year + year})"
            raise InfeasibleError(
                f"by the end of {when}, the awards that are already promised need {money(purse.used[cash])}, but only "
                f"{money(rules.most_for(cash))} will have come in. They are {names}. Promise less, or add money.",
                where="decision",
            )
    if purse.spent + purse.held > rules.money:
        each = say.listing(f"{money(cents)} for {group.name}" for group, cents in purse.held_for.items())
        needs = f"the set-asides need {money(purse.held)} ({each})"
        if purse.spent:
            total = money(purse.spent + purse.held)
            needs += f" beyond the {money(purse.spent)} that is already promised. That makes {total}"
        message = f"{needs}, but there is only {money(rules.money)}. Set aside less, or add money."
        raise InfeasibleError(message, where="decision.set_aside")
