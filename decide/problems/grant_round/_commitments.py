"""Refusing a round whose promises or set-asides the money cannot cover."""

from decide.applications import as_money
from decide.core import InfeasibleError, say
from decide.problems.grant_round._purse import Purse
from decide.problems.grant_round._round import Round
from decide.problems.grant_round._rules import Limit

_MOST_NAMED = 4


def check_commitments(round_: Round, currency: str, first_year: int | None) -> None:
    """Raises InfeasibleError if the money cannot cover the promises, in all or in some year, or the set-asides."""
    _check_promises_in_all(round_, currency)
    _check_promises_by_year(round_, currency, first_year)
    _check_set_asides(round_.after_promises, currency)


def keeps_commitments(round_: Round) -> bool:
    """Returns whether `check_commitments` would accept the round."""
    try:
        check_commitments(round_, currency="USD", first_year=None)
    except InfeasibleError:
        return False
    return True


def _about_the_promised(round_: Round) -> str:
    labels = [f'"{round_.applications[number].label}"' for number in round_.promised]
    return f"They are {say.some(labels, _MOST_NAMED)}. Promise less, or add money."


def _check_promises_in_all(round_: Round, currency: str) -> None:
    purse = round_.after_promises
    if purse.unspent >= 0:
        return
    promised = as_money(purse.spent, currency)
    available = as_money(round_.rules.money, currency)
    message = f"the awards that are already promised come to {promised}, but there is only {available}."
    raise InfeasibleError(f"{message} {_about_the_promised(round_)}", where="decision")


def _check_promises_by_year(round_: Round, currency: str, first_year: int | None) -> None:
    purse = round_.after_promises
    for year in range(round_.rules.years):
        cash = Limit("cash", year)
        if purse.room(cash) >= 0:
            continue

        when = f"year {year + 1}"
        if first_year is not None:
            when += f" ({first_year + year})"
        needed = as_money(purse.used[cash], currency)
        received = as_money(round_.rules.most_for(cash), currency)
        raise InfeasibleError(
            f"by the end of {when}, the awards that are already promised need {needed}, but only {received} will have "
            f"come in. {_about_the_promised(round_)}",
            where="decision",
        )


def _check_set_asides(purse: Purse, currency: str) -> None:
    if purse.covers_the_set_asides:
        return

    parts = [f"{as_money(cents, currency)} for {group.name}" for group, cents in purse.held_for.items()]
    needs = f"the set-asides need {as_money(purse.held, currency)} ({say.listing(parts)})"
    if purse.spent:
        promised = as_money(purse.spent, currency)
        total = as_money(purse.spent + purse.held, currency)
        needs += f" beyond the {promised} that is already promised. That makes {total}"

    available = as_money(purse.rules.money, currency)
    message = f"{needs}, but there is only {available}. Set aside less, or add money."
    raise InfeasibleError(message, where="decision.set_aside")
