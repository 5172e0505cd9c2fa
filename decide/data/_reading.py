"""What a reader returns for one file."""

from dataclasses import dataclass, field

from decide.core import Notice, Observation
from decide.data._caveats import Caveat


@dataclass
class Reading:
    """`counted` says in words what each measure counts. `about` holds warnings that concern one place only."""

    observations: list[Observation] = field(default_factory=list)
    counted: dict[str, str] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    about: dict[str, Notice] = field(default_factory=dict)
    underreported: set[Observation] = field(default_factory=set)
    caveats: list[Caveat] = field(default_factory=list)

    def warn(self, code: str, message: str) -> None:
        if Notice(code, message) not in self.notices:
            self.notices.append(Notice(code, message))
