"""Removals that can be undone. They are remembered for as long as the workbench runs."""

import secrets
from collections import OrderedDict
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from decide.calibration import unfitted
from decide.contract import Given, Problem
from decide.core import InputError
from decide.workbench._folder import Folder

_MOST_KEPT = 100
_TABLES = ("parameters", "decision", "calibration", "stated_for")


class Removals:
    """Makes removals in a folder. Each gives a token with which `undo` puts back what it took."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._ways_back: OrderedDict[str, Callable[[], None]] = OrderedDict()

    def of_a_part(self, name: str, remove: Callable[[], object]) -> str:
        """Call `remove`, which takes something out of this plan, and note everything that went with it."""
        with self._folder.lock:
            before = self._folder.load(name)
            remove()
            return self.of_a_change(name, before, self._folder.load(name))

    def of_a_change(self, name: str, before: Problem, after: Problem) -> str:
        """Note a change that has been made to this plan."""
        with self._folder.lock:
            way_back = partial(self._put_back_a_part, name, unfitted(before).given, unfitted(after).given)
            return self._remembered(way_back)

    def of_a_plan(self, name: str) -> tuple[str, Path]:
        """Remove a whole plan. Returns the token, and the path that its file now has."""
        with self._folder.lock:
            renamed = self._folder.remove(name)
            return self._remembered(partial(self._folder.put_back, renamed, name)), renamed

    def undo(self, token: str) -> None:
        """Raises InputError if the removal is not remembered, or if undoing it would overwrite later work."""
        with self._folder.lock:
            if token not in self._ways_back:
                raise InputError("this can no longer be undone here. Any file that was removed is still in the folder.")
            self._ways_back[token]()
            del self._ways_back[token]

    def _remembered(self, way_back: Callable[[], None]) -> str:
        token = secrets.token_hex(8)
        self._ways_back[token] = way_back
        while len(self._ways_back) > _MOST_KEPT:
            self._ways_back.popitem(last=False)
        return token

    def _put_back_a_part(self, name: str, before: Given, after: Given) -> None:
        problem = unfitted(self._folder.load(name))
        tables = {}
        for table in _TABLES:
            now = getattr(problem.given, table)
            tables[table] = _restored(now, before=getattr(before, table), after=getattr(after, table))
        place = _restored({"place": problem.given.place}, {"place": before.place}, {"place": after.place})
        self._folder.save(problem.restated(**tables, **place))


def _restored(
    now: Mapping[str, object], before: Mapping[str, object], after: Mapping[str, object]
) -> dict[str, object]:
    """A table with the entries that a removal changed put back. Entries that were changed for other reasons stay."""
    restored = dict(now)
    for key in {**before, **after}:
        if before.get(key) == after.get(key):
            continue
        if now.get(key) != after.get(key):
            changed = key.replace("_", " ")
            raise InputError(f'this cannot be undone, because that would overwrite a later change to "{changed}".')
        if key in before:
            restored[key] = before[key]
        else:
            del restored[key]
    return restored
