"""The period of each row of a table, from whichever columns of time it has."""

import re
from collections.abc import Collection
from datetime import date, timedelta
from functools import cache
from itertools import pairwise

from decide.core import InputError, Status
from decide.data._layout import COLUMN_OPTION, HOW_TO_STATE, Layout
from decide.data._periods import Period, day_first, is_period, month_number, months_from, parse_period, qualified


class Clock:
    """Reads periods for one table."""

    def __init__(self, layout: Layout, rows: Collection[list[str]], stated_order: str | None) -> None:
        roles = layout.roles
        if "start" in roles and "end" in roles:
            used = ["start", "end"]
        elif "year" in roles and ("month" in roles or "quarter" in roles):
            used = ["year", "month" if "month" in roles else "quarter"]
        else:
            used = [str(role) for role in ("date", "start", "end", "month", "quarter", "year") if role in roles][:1]
        self.roles = [] if layout.across == "periods" else ["year"] if layout.across == "parts" else used
        self.years_across = layout.across == "years"
        self.columns = [roles[role][0] for role in self.roles]

        for role, column in zip(self.roles, self.columns, strict=True):
            headings = [layout.header[n] for n in roles[role]]
            if any(row[n] != row[column] for n in roles[role][1:] for row in rows):
                both = f'"{headings[0]}" and "{headings[1]}" both hold the {role}.'
                raise InputError(f"{both} Give one the role ignore {HOW_TO_STATE}.", options=COLUMN_OPTION)
            if role == "year" and re.search(r"fiscal|\bs?fy\b", headings[0], re.I):
                raise InputError(
                    f'"{headings[0]}" does not say when the year starts. Give start and end columns of dates.'
                )
        cells = {row[n] for n in self.columns for row in rows} | set(layout.values.values() if not self.roles else ())
        labels = {qualified(cell)[0] for cell in cells if cell}
        self.day_is_first = day_first(labels, stated_order)
        heading = layout.header[self.columns[0]].lower() if self.columns else ""
        self.ends = "end" in self.roles or "ending" in heading
        periods = (parse_period(label, self.day_is_first) for label in labels if is_period(label))
        days = {each.start for each in periods if each.start == each.end}
        self.step = _step(sorted(days), heading) if len(self.roles) < 2 else "day"
        self.read = cache(self._read)

    def period(self, row: list[str], heading: str = "") -> tuple[Period, Status]:
        """`heading` is the column's own period, or its month or quarter."""
        if self.years_across:
            return self.read(heading, row[self.columns[0]])
        return self.read(*(row[n] for n in self.columns), *([heading] if heading else []))

    def _read(self, *cells: str) -> tuple[Period, Status]:
        labels, marks = zip(*map(qualified, cells), strict=True)
        status: Status = "partial" if "partial" in marks else "provisional" if "provisional" in marks else "observed"
        first = parse_period(labels[0], self.day_is_first)
        if self.roles == ["start", "end"]:
            last = parse_period(labels[1], self.day_is_first)
            if last.end < first.start:
                raise InputError(f"the period ends ({last.end}) before it starts ({first.start}). Correct a date.")
            return Period(first.start, last.end), status
        if len(labels) == 2 and labels[1]:
            return self._part_of(first.start.year, labels[1]), status
        return self._widened(first.start) if first.start == first.end else first, status

    def _part_of(self, year: int, label: str) -> Period:
        number = re.fullmatch(r"(q(?:tr|uarter)? ?)?(\d\d?)(?:[.,]0+)?", label.lower())
        if number and (number[1] or "quarter" in self.roles):
            return parse_period(f"{year} Q{int(number[2])}")
        if month := month_number(label) or (number and int(number[2])):
            return parse_period(f"{year}-{month:02}")
        period = parse_period(label, self.day_is_first)
        return months_from(period.start.year, period.start.month, 1) if period.start == period.end else period

    def _widened(self, day: date) -> Period:
        if self.step == "day":
            return Period(day, day)
        if self.step == "week":
            return Period(day - timedelta(6), day) if self.ends else Period(day, day + timedelta(6))
        length = {"month": 1, "quarter": 3, "year": 12}[self.step]
        if day.day > 27:  # Dated by its last day.
            year, month = divmod(12 * day.year + day.month - length, 12)
            return months_from(year, month + 1, length)
        return months_from(day.year, day.month, length)


def _step(days: list[date], heading: str) -> str:
    """What a lone date stands for: what its heading says, or else what the spacing of the dates shows."""
    if named := next((step for step in ("week", "month", "quarter", "year") if step in heading), None):
        return named
    gaps = {(b - a).days for a, b in pairwise(days)}
    if days and (len({day.day for day in days}) == 1 or all((day + timedelta(1)).day == 1 for day in days)):
        months = {day.month for day in days}
        if len(days) > 1 and len(months) == 1:
            return "year"
        if len(days) > 2 and len({month % 3 for month in months}) == 1:
            return "quarter"
        if len(days) > 1:
            return "month"
    return "week" if gaps and all(gap % 7 == 0 for gap in gaps) else "day"
