"""A health department's own table, long or wide. Our own layout is one such table."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache, partial
from typing import Any, cast, get_args

from decide.core import InputError, Observation, Status, located, read
from decide.data._layout import COLUMN_OPTION, HOW_TO_STATE
from decide.data._numbers import MISSING, Count, decimal_mark, hidden_range, parse_count
from decide.data._places import Place, fips, state_named
from decide.data._reading import Reading
from decide.data._sheets import Sheet
from decide.data._sums import total
from decide.data._table_measures import measure_of
from decide.data._table_periods import Clock
from decide.data._table_rows import NOT_A_COUNT, Rows

_DATES = "Give each figure its start and end dates, in columns of those names."
_MISLEADING = {
    r"in thousands|\(000s\)": "means that the figures are scaled. Write them out in full.",
    r"rolling|moving (total|sum|average)|12.months?.ending|trailing": f"means that the figures overlap. {_DATES}",
    r"\bytd\b|cumulative": f"means that the figures overlap. {_DATES}",
    r"fiscal year|\bs?fy\b|of each year": f"means that the years are not calendar years. {_DATES}",
}
_STATUS_WORDS = {
    "final": "observed", "preliminary": "provisional", "incomplete": "partial", "year to date": "partial",
    "ytd": "partial",
}  # fmt: skip


def read_general(sheet: Sheet, options: Mapping[str, Any]) -> Reading:
    return _Table(sheet, options).read()


class _Table(Rows):
    def __init__(self, sheet: Sheet, options: Mapping[str, Any]) -> None:
        super().__init__(sheet, options)
        self.negative: list[str] = []
        others = (n for role in ("low", "high", "population") for n in self.layout.roles.get(role, ()))
        numbers = [*self.layout.values, *others]
        counts = {row[n] for row in self.rows.values() for n in numbers}
        rates = {row[n] for row in self.rows.values() for n in self.layout.roles.get("rate", ())}
        self.mark = decimal_mark(counts | rates, sheet.delimiter, options.get("decimal"))
        self.clock = Clock(self.layout, self.rows.values(), options.get("date_order"))
        lines = map(str.lower, self.titles + self.notes)
        rules = (line for line in lines if re.search(r"suppress|withh|^\*|not shown", line))
        parts = (part for line in rules for part in re.split(r"\. ", line))
        sentences = [part for part in parts if re.search(r"suppress|withh|^\*|not shown", part)]
        self.hidden = next(filter(None, map(hidden_range, sentences)), (0.0, None))
        self.dash_is_hidden = any(re.match(r"[-\u2013\u2014]+ ", part) for part in sentences)
        self.noted = self._noted_years()
        self.shows_zero = "0" in counts
        self.count, self.measure = cache(self._count), cache(partial(measure_of, self))
        self._refuse_misleading_titles()

    def _refuse_misleading_titles(self) -> None:
        """Titles and headings that show the figures not to be plain counts for the periods given."""
        headings = [self.layout.header[n] for n in self.layout.values if n not in self.layout.stated_measures]
        bare = not any(re.search(r"(?i)death|count|number", heading) for heading in headings)
        for line in (*self.titles[:2], *headings):
            for pattern, fault in _MISLEADING.items():
                if (match := re.search(pattern, line, re.I)) and self.clock.roles != ["start", "end"]:
                    raise InputError(f'"{match[0]}" in "{line[:60]}" {fault}', where=self.sheet.where(self.top))
            is_rate = line in self.titles and bare and NOT_A_COUNT.search(line) and "rate" not in self.layout.roles
            is_counted = {"unit", "measure"} & set(self.layout.roles) or re.search(r"(?i)number|count", line)
            if is_rate and not is_counted:
                raise InputError(f'"{line[:60]}" gives rates. Get the table of counts.', where=self.sheet.where(0))

    def _noted_years(self) -> dict[int, Status]:
        """Years that a title or a note calls provisional or incomplete."""
        noted: dict[int, Status] = {}
        for sentence in (part for line in self.titles + self.notes for part in re.split(r"[.;] ", line)):
            partial = re.search(
                r"(?i)partial|incomplete|to date|through (?!dec)[a-z]{3}|first (half|quarter|\w+ months)", sentence
            )
            years = re.findall(r"\b(?:19|20)\d\d\b", sentence)
            if years and (partial or re.search("(?i)provisional|preliminary", sentence)):
                noted[int(years[-1])] = "partial" if partial else "provisional"
        return noted

    def _count(self, cell: str) -> Count:
        is_hidden = self.dash_is_hidden and cell and not cell.strip("-\u2013\u2014")
        count = parse_count("*" if is_hidden else cell, self.mark, self.hidden)
        # A table that prints its zeros is not hiding one.
        return count._replace(low=1.0) if count.low == 0 and count.high and self.shows_zero else count

    def _place(self, row: list[str], heading: str) -> Place:
        code = fips(self.cell(row, "place_code"))
        name = heading if self.layout.across == "places" else self.cell(row, "place") or code
        if (state := state_named(self.cell(row, "state"))) and name and "," not in name and state_named(name) != state:
            name = f"{name}, {state.abbreviation}"
            code = state.code + code.zfill(3) if 0 < len(self.cell(row, "place_code")) <= 3 else code
        return Place(name, code)

    def _observation(self, index: int, row: list[str], column: int, heading: str) -> Observation:
        count = self.count(row[column])
        if count.value is not None and count.value < 0:
            self.negative.append(f"{row[column]} in {self.sheet.where(index)}")
            count = MISSING
        period, marked = self.clock.period(row, heading if self.layout.across in ("periods", "parts", "years") else "")
        low, high, population = (self.count(self.cell(row, role)).value for role in ("low", "high", "population"))
        if low is not None or high is not None:
            ends = [end for end in (0, low, count.value, high) if end is not None]
            if ends != sorted(ends):
                raise InputError("the value, low and high are out of order. Correct one of them.")
            count = Count(count.value, low, high, "suppressed" if count.value is None else count.status)
        if re.search("(?i)provisional|preliminary", heading) and marked == "observed":
            marked = "provisional"
        if (noted := self.noted.get(period.end.year)) and marked != "partial":
            marked = noted if (period.end - period.start).days > 360 else "provisional"
        status = marked if count.status == "observed" else count.status
        if word := self.cell(row, "status").lower():
            status = cast(Status, read.choice(*get_args(Status))(_STATUS_WORDS.get(word, word)))
            if count.value is None and status in ("observed", "provisional"):
                status = count.status
            elif count.value is not None and status in ("suppressed", "missing"):
                raise InputError(f'the status "{status}" does not go with a value. Remove one of them.')
        measure = self.measure(column, self.cell(row, "measure"))
        described = "; ".join(filter(None, [*self.titles[:1], self.cell(row, "measure") or heading]))
        self.reading.counted.setdefault(measure, described)
        place = self._place(row, heading)
        return Observation(*place, *period, measure, count.value, count.low, count.high, status, population)

    def read(self) -> Reading:
        found: dict[tuple[object, ...], list[tuple[int, int, Observation]]] = defaultdict(list)
        for index, row in self.sheet.counted("Reading the figures", self.rows.items()):
            for column, heading in self.layout.values.items():
                with located(where=self.sheet.where(index)):
                    seen = self._observation(index, row, column, heading)
                key = seen.place.casefold(), seen.place_code, seen.start, seen.end, seen.measure
                found[key].append((index, column, seen))
        self.reading.observations = [self._one(same) for same in found.values()]
        if self.negative:
            which = f"{len(self.negative)} such are taken as missing (first: {self.negative[0]})"
            self.reading.warn("not-a-count", f"A negative number is not a count, so {which}.")
        if any("*" in row[n] for row in self.rows.values() for n in self.clock.columns):
            message = "Periods marked * are taken as provisional. Check whether they are complete."
            self.reading.warn("marked-period", message)
        return self.reading

    def _one(self, same: list[tuple[int, int, Observation]]) -> Observation:
        """The one figure for a place, period and measure that several cells give."""
        (index, column, seen), layout = same[0], self.layout
        if "sum" in layout.roles and len({each[1] for each in same}) == 1:
            return total([each[2] for each in same])._replace(population=None)
        for other_index, other_column, other in same[1:]:
            unused = {*layout.values, *layout.roles.get("ignore", ()), *layout.roles.get("rate", ())}
            differing = (n for n in range(len(layout.header)) if self.rows[index][n] != self.rows[other_index][n])
            split = [n for n in differing if n not in unused]
            if other == seen and not split:
                continue
            what = f"{seen.measure} for {seen.place + ', ' if seen.place else ''}{seen.period}"
            options = {}
            if other_column != column:
                options = COLUMN_OPTION
                remedy = (
                    f'"{layout.header[column]}" and "{layout.header[other_column]}" both give {what}. Give one '
                    f"another measure, or the role ignore, {HOW_TO_STATE}."
                )
            elif split:
                name, part = layout.header[split[0]], self.rows[index][split[0]]
                options = {"where": {name: part}, "columns": {name: "sum"}}
                remedy = (
                    f'{what} is split by "{name}". Keep one part with the option where = {{ "{name}" = "{part}" }}, '
                    f'or add them with columns = {{ "{name}" = "sum" }}.'
                )
            else:
                remedy = f"{what} differs from {self.sheet.where(index)}. Keep one of the two."
            raise InputError(remedy, where=self.sheet.where(other_index), options=options)
        return seen
