"""Observations as they were read from data files."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from decide.core import Notice, Observation


class Dataset(NamedTuple):
    """`counted` says in words what each measure counts, and `hashes` has each file's SHA-256 by its name."""

    observations: tuple[Observation, ...]
    warnings: tuple[Notice, ...]
    counted: Mapping[str, str]
    hashes: Mapping[str, str]
    peers: tuple[Observation, ...] = ()
    """If one place was asked for, the deaths of the others of its kin in the files, such as its state's counties."""
    underreported: frozenset[Observation] = frozenset()
    """Figures that their publisher marks as too low."""

    def rows(self) -> Iterator[tuple[str | float | None, ...]]:
        """In our own layout, whose columns are the fields of an observation."""
        iso = cache(str)
        for o in self.observations:
            what = o.place or None, o.place_code or None, iso(o.start), iso(o.end), o.measure
            yield *what, _whole(o.value), _whole(o.low), _whole(o.high), o.status, _whole(o.population)


def _whole(value: float | None) -> float | None:
    return value if value is None or value % 1 else int(value)
