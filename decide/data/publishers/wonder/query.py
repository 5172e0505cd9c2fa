"""The query that made a WONDER export, which only the export's footer tells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise

from decide.core import InputError
from decide.data.sheets.cells import as_line
from decide.data.values.icd import OVERDOSE_CODES, UNINTENTIONAL_CODES, icd_codes
from decide.data.values.periods import Period, is_period, parse_period, qualified, whole_years
from decide.data.values.places import NATION, Place, fips
from decide.data.values.sums import is_next

_REPORTING_LAG = timedelta(days=182)  # Assumed: about six months, in which most causes of death are settled.

# The names of parameters, by what they limit.
_PLACE_KEYS = re.compile(r"states?$|count(y|ies)$|regions?$|divisions?$")
_CAUSE_KEYS = re.compile(r"^(ucd|mcd) -|icd-10|drug/alcohol|injury")
_YEAR_KEYS = re.compile("^year")
_OTHER_KEYS = re.compile(r"^(title|group by|show |calculate|rate options|standard pop|year|mmwr)")

# The parts of a footer.
_PARAMETER = re.compile(r"(?P<key>[A-Z0-9][\w /'-]{2,50}):(?: (?P<value>.*)|$)")
_NO_LIMIT = re.compile(r"All( \w+| Causes of Death)?")
_QUERY_DATE = re.compile(r"Query Date: (?P<date>[A-Z][a-z]+\.? \d\d?,? +\d{4})")
_NAME_AND_CODE = re.compile(r"\s*([^;()]+?) \(([^()]+)\)[;,]?")
_COUNTY_CODE = re.compile(r"\(\d{5}\)")
_YEAR_OR_MONTH = re.compile(r"(?:[A-Z][a-z]{2}\.?,? )?\d{4}")
_SPAN_OF_YEARS = re.compile(r"(?P<first>\d{4})-(?P<last>\d{4})")
_DESCRIPTION_OF_A_CODE = re.compile(r"(?<=\d) \((?:[^()]|\([^()]*\))*\)")
_ACRONYM = re.compile("[um]cd|icd")
_LONG_DASH = re.compile("[\u2010-\u2015]")


@dataclass(frozen=True)
class Query:
    dataset: str
    parameters: dict[str, str]
    """The footer's "Query Parameters" by their names in lower case, without those that are set to All."""
    notes: str
    """The whole footer, as one line."""

    def _values(self, keys: re.Pattern[str]) -> list[str]:
        return [value for key, value in self.parameters.items() if keys.search(key)]

    @property
    def causes(self) -> dict[str, str]:
        """The parameters that limit the causes of death."""
        return {key: value for key, value in self.parameters.items() if _CAUSE_KEYS.search(key)}

    @property
    def subgroup(self) -> list[str]:
        """The limits to some people or deaths only, such as an age or a sex, in words."""
        limits = []
        for key, value in self.parameters.items():
            if not (_PLACE_KEYS.search(key) or _CAUSE_KEYS.search(key) or _OTHER_KEYS.search(key)):
                limits.append(f"{key}: {value}")
        return limits

    @property
    def narrows_intent(self) -> bool:
        """Whether overdoses of some intents, such as suicide, are left out."""
        return any(UNINTENTIONAL_CODES <= icd_codes(value) < OVERDOSE_CODES for value in self.causes.values())

    @property
    def by_occurrence(self) -> bool:
        """Whether the place is where the deaths happened, and not where the people lived."""
        return any("occurrence" in key and _PLACE_KEYS.search(key) for key in self.parameters)

    @property
    def hides_rows(self) -> bool:
        """Whether rows with few deaths or none may be absent."""
        shows_zeros = self.parameters.get("show zero values") == "True"
        shows_suppressed = self.parameters.get("show suppressed") == "True"
        return not (shows_zeros and shows_suppressed) or "results are too long" in self.notes

    @property
    def names_counties(self) -> bool:
        """Whether it is limited to some of a state's counties."""
        return self.is_by_kind_of_county or any(map(_COUNTY_CODE.search, self._values(_PLACE_KEYS)))

    @property
    def is_by_kind_of_county(self) -> bool:
        """Whether it is limited to counties that are more or less urban."""
        return any("urbanization" in key for key in self.parameters)

    @property
    def place_codes(self) -> set[str]:
        """The codes of the states, counties and larger regions that it is limited to."""
        stated = "; ".join(self._values(_PLACE_KEYS))
        return {fips(code) for _name, code in _NAME_AND_CODE.findall(stated)}

    @property
    def place(self) -> Place:
        """The place of an export that is not grouped by one."""
        stated = self._values(_PLACE_KEYS)
        places = []
        for value in stated:
            places += [Place(name, fips(code)) for name, code in _NAME_AND_CODE.findall(value)]
        if len(places) == 1:
            return places[0]
        names = [place.name for place in places] or stated
        return Place(" + ".join(names) or NATION, "")

    @cached_property
    def made_on(self) -> date | None:
        found = _QUERY_DATE.search(self.notes)
        if found is None or not is_period(found["date"]):
            return None
        return parse_period(found["date"]).start

    def is_still_reported(self, day: date) -> bool:
        """Return whether deaths on this day were still being reported when the export was made."""
        if "provisional" not in self.dataset.lower() or self.made_on is None:
            return False
        return day > self.made_on - _REPORTING_LAG

    @property
    def years_asked(self) -> str:
        """The footer's words for the years and months that were asked for."""
        return " ".join(self._values(_YEAR_KEYS))

    def periods(self) -> list[Period]:
        """Return the years and months that were asked for, in order."""
        labels = []
        for value in self._values(_YEAR_KEYS):
            labels += _YEAR_OR_MONTH.findall(value)
        return sorted(parse_period(qualified(label).label) for label in labels)

    def whole_period(self) -> Period:
        """Return the period of an export that is not grouped by time, or raise an InputError if it has gaps."""
        asked = self.periods()
        if not asked and (span := _SPAN_OF_YEARS.search(self.dataset)):
            return whole_years(int(span["first"]), int(span["last"]))
        if not asked or not all(is_next(earlier, later) for earlier, later in pairwise(asked)):
            raise InputError("the counts are not for one unbroken period. Run the query again, grouped by Year.")
        return Period(asked[0].start, asked[-1].end)

    def described(self) -> str:
        """Return what was counted, in words."""
        parts = [f"CDC WONDER, {self.dataset}"]
        for key, value in self.causes.items():
            name = _ACRONYM.sub(lambda acronym: acronym.group().upper(), key)
            parts.append(f"{name}: {without_descriptions(value)}")
        return "; ".join(parts + self.subgroup)


def without_descriptions(causes: str) -> str:
    """Return a list of causes without the description in parentheses that follows each code."""
    return _DESCRIPTION_OF_A_CODE.sub("", causes)


def read_query(footer: Sequence[list[str]]) -> Query | None:
    """Return the query in a footer's rows, or None if the footer is absent or cut off before the query ends."""
    # A spreadsheet may have split a line at its commas, and a word processor may have lengthened its dashes.
    lines = [_LONG_DASH.sub("-", as_line(row, ", ")) for row in footer]
    parameters = _parameters(lines)
    if "group by" not in parameters:
        return None

    dataset_line = next((line for line in lines if line.startswith("Dataset:")), "")
    limits = {key: value for key, value in parameters.items() if value and not _NO_LIMIT.fullmatch(value)}
    return Query(dataset=dataset_line.removeprefix("Dataset:").strip(), parameters=limits, notes=" ".join(lines))


def _parameters(lines: list[str]) -> dict[str, str]:
    """Return what lies between "Query Parameters" and the next rule. A long value runs on over several lines."""
    remaining = iter(lines)
    for line in remaining:
        if line.startswith("Query Parameters"):
            break

    parameters: dict[str, str] = {}
    key = ""
    for line in remaining:
        if line.lstrip("'").startswith("---"):
            break
        if parameter := _PARAMETER.match(line):
            key = parameter["key"].lower()
            parameters[key] = parameter["value"] or ""
        elif key:
            parameters[key] += f" {line}"
    return parameters
