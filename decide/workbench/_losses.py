"""Entries that one choice drops along the way. The planner is told which, and can have them back."""

from collections.abc import Iterator, Mapping
from typing import Any

from decide.contract import Problem
from decide.core import say
from decide.workbench import _plans
from decide.workbench._files import files_of
from decide.workbench._folder import Folder
from decide.workbench._removals import Removals

_BUDGET = "decision.budget"
_PAYMENTS = "decision.payments"


def change(folder: Folder, removals: Removals, name: str, edits: Mapping[str, _plans.Edit]) -> dict[str, Any]:
    """Make the edits. If they drop other entries, the reply's `dropped` has a sentence to `say` and a `token`."""
    with folder.lock:
        before = folder.load(name)
        reply = _plans.change(folder, name, edits)
        if "saved" not in reply:
            return reply

        after = folder.load(name)
        if lost := list(_lost(before, after, edits, reply["also"])):
            sentence = f"That change dropped {say.listing(lost)} from the plan."
            reply["dropped"] = {"say": sentence, "token": removals.of_a_change(name, before, after)}
    return reply


def _lost(
    before: Problem, after: Problem, edits: Mapping[str, _plans.Edit], also: Mapping[str, _plans.Edit]
) -> Iterator[str]:
    """Yield each entry in words. A field that the planner simply empties is no loss."""
    if _gives_way(edits, _PAYMENTS, to=_BUDGET):
        payments = [say.cell(payment, "exact-money", before.currency) for payment in before.settings["payments"]]
        yield f"your uneven payments ({'; '.join(payments)})"
    if _gives_way(edits, _BUDGET, to=_PAYMENTS):
        yield f"your {say.cell(before.settings['budget'], 'exact-money', before.currency)} a year"

    emptied = [field for field, edit in also.items() if not edit.now]
    if any(field.startswith("column.") for field in emptied):
        yield "what you said the columns hold"
    if _has_a_population(before) and not _has_a_population(after):
        yield f"the population that you gave for {before.place}"


def _gives_way(edits: Mapping[str, _plans.Edit], field: str, to: str) -> bool:
    if field not in edits or to not in edits:
        return False
    return bool(edits[field].was and not edits[field].now and edits[to].now)


def _has_a_population(problem: Problem) -> bool:
    return any("population" in source.options for source in files_of(problem, "data"))
