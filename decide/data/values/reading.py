"""What a reader returns for one file."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from decide.core import InputError, Notice, Observation, say
from decide.data.values.absence import Coverage
from decide.data.values.caveats import Caveat
from decide.data.values.dataset import OpioidShare
from decide.data.values.numbers import MISSING, Count
from decide.data.values.periods import Period
from decide.data.values.places import Place

_LONGEST_QUOTATION = 80


@dataclass
class Reading:
    """The figures of all the places in one file, and what the reader learned about them on the way."""

    observations: list[Observation] = field(default_factory=list)
    counted: dict[str, str] = field(default_factory=dict)
    """What each measure counts, in words."""
    notices: list[Notice] = field(default_factory=list)
    """Warnings about the whole file."""
    about: dict[tuple[str, str], Notice] = field(default_factory=dict)
    """Warnings that concern one place only, by the place's name and the warning's code."""
    underreported: set[Observation] = field(default_factory=set)
    """Figures that their publisher marks as too low."""
    caveats: list[Caveat] = field(default_factory=list)
    """Warnings that concern some states or years only."""
    faults: dict[Place, InputError] = field(default_factory=dict)
    """The first bad cell of each place. It is raised only if that place is asked for."""
    ignored_options: list[str] = field(default_factory=list)
    """The reading options that were given, and that this file's layout cannot obey."""
    unread: list[str] = field(default_factory=list)
    """The columns and rows of figures that were passed over, in words."""
    rates: dict[str, str] = field(default_factory=dict)
    """The measures whose figures are rates, each with the file's words that say so."""
    notes_on_rates: list[str] = field(default_factory=list)
    """The file's notes that describe its rates, in case some figures turn out to be rates."""
    omits_counties: bool = False
    """Whether all of a state's counties were asked for, and those with few deaths have no row."""
    coverage: Coverage | None = None
    """The counties for which having no row means fewer than 10 deaths, if it is known to mean that for any."""
    has_estimates: bool = False
    """Whether the file may rightly hold fractions of a death."""
    is_vouched_for: bool = False
    """Whether the publisher lists the exact causes that were counted."""
    undated: str = ""
    """If nothing gives the figures' period, a sentence on where to find it. Their dates are then stand-ins."""
    place: str = ""
    """The place that the file was fetched for."""
    opioid_share: OpioidShare | None = None
    is_of_people: bool = False
    """Whether the figures were counted from a row for each death or call."""
    holds_people: bool = False
    """Whether any sheet of the file has such rows."""
    parts: dict[str, str] = field(default_factory=dict)
    """Towns and states that only some of those rows belong to, each with the heading of its column."""

    def warn(self, code: str, message: str) -> None:
        """Add a warning about the whole file, unless it is there already."""
        notice = Notice(code, message)
        if notice not in self.notices:
            self.notices.append(notice)

    def warn_about(self, place: str, code: str, message: str) -> None:
        """Add a warning that is given only if this place is asked for. Of those with one code, the first is kept."""
        self.about.setdefault((place, code), Notice(code, message))

    def fault(self, place: Place, error: InputError, where: str) -> None:
        """Hold an error against one place. An error that an option would mend is the whole table's, and is raised."""
        error.where = error.where or where
        if error.options:
            raise error
        self.faults.setdefault(place, InputError(error.args[0], where=error.where))

    def checked(self, count: Count, place: Place, where: Callable[[], str]) -> Count:
        """Return the count, or MISSING with a warning if it is negative, which is how some systems mark a gap.

        Args:
            count: What a cell says.
            place: The place that the cell is about.
            where: Says where the cell is. It is called only for the warning.
        """
        if count.value is None or count.value >= 0:
            return count
        message = f"A negative number is not a count, so it is taken as missing (first in {where()})."
        self.warn_about(place.name, "not-a-count", message)
        return MISSING

    def leave_columns(self, headings: Collection[str]) -> None:
        """Note that these columns of figures were not read."""
        if headings:
            noun = "columns" if len(headings) > 1 else "column"
            self.unread.append(f"the {noun} {say.some(map(quoted, headings), 6)}")

    def leave_other_causes(self, labels: Collection[str], most_named: int) -> None:
        """Note that the rows with these labels were not read, because they count something other than overdoses."""
        if labels:
            named = say.some(map(quoted, labels), most_named)
            self.unread.append(f"the rows for {named}, which do not count overdoses")


def quoted(words: str) -> str:
    """Return a file's words in quotation marks, cut short if they are long."""
    if len(words) > _LONGEST_QUOTATION:
        words = words[: _LONGEST_QUOTATION - len("...")] + "..."
    return f'"{words}"'


def observation(
    place: Place, period: Period, measure: str, count: Count, population: float | None = None
) -> Observation:
    """Return the observation that these parts make up."""
    name, code = place
    start, end = period
    value, low, high, status = count
    return Observation(name, code, start, end, measure, value, low, high, status, population)
