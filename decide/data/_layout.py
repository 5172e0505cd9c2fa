"""Working out what the columns of a health department's own table hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from decide.core import InputError, say, snake_case, suggest
from decide.data._measures import is_standard, mentions_deaths, worded_measure
from decide.data._periods import is_period, month_number, qualified
from decide.data._sheets import Sheet

# Tried in order on a heading in snake case, between underscores. The first that fits gives the role.
_ROLES = (
    ("ignore", r".*(as_of|loaded|updated|refresh\w*|extract\w*|published|notes?|comments?|source|footnotes?).*"),
    ("low", r"low|lower(_bound|_limit)?"),
    ("high", r"high|upper(_bound|_limit)?"),
    ("rate", r"(.*_)?(rates?|percent\w*|pct|per|ci|se|change|rank|ratio|average|avg|mean|cumulative|rolling)(_.*)?"),
    ("status", r"(data_)?status"),
    ("unit", r"units?|statistic|value_type|data_type"),
    ("place_code", r"(.*_)?(fips|geoid|geo_id|pruid)(_.*)?|(place|county|state|area|region)_(code|id)"),
    ("population", r"(?!.*(death|overdose))(.*_)?(population|pop|residents)(_\d+|_estimate|_total)?"),
    ("start", r"(.*_)?(start|from|begin|beginning)(_date)?"),
    ("end", r"(.*_)?(end|ending|ended|to|through)(_date)?"),
    ("date", r"(.*_)?(date|period|time|week|day|year_month|month_year|year_quarter)(_of_death)?"),
    ("year", r"(.*_)?(year|yr|ann[eé]e|a[nñ]o)(_of_death)?"),
    ("month", r"(.*_)?(month|mo|mois|mes)(_of_death|_name|_number)?"),
    ("quarter", r"(.*_)?(quarter|qtr)"),
    (
        "measure",
        r"(measure|indicator|metric|outcome|drug|substance|cause|category|variable|type)(_(name|type|class|category|group|legend|involved|of_death))*",
    ),
    ("state", r"(residence_)?(state|province|st)(_?name|_abbr\w*|_of_residence)?"),
    (
        "place",
        r"(.*_)?(place|county|parish|borough|locality|municipality|city|town|jurisdiction|geography|location|area)(_?name|_of_residence|_of_death)?",
    ),
    ("region", r"(.*_)?(region|district)(_name)?|name"),
    ("value", r"(data_)?values?|counts?|number|n|total|cases|estimate|frequency"),
)
TIME_ROLES = ("year", "month", "quarter", "date", "start", "end")
_STATED_ROLES = (*dict.fromkeys(role for role, _ in _ROLES if role != "rate"), "sum")
HOW_TO_STATE = 'with the option columns = { HEADING = "ROLE" }'
COLUMN_OPTION = {"columns": {"HEADING": "ROLE"}}


@dataclass
class Layout:
    """`values` maps each column of counts to what its heading gives: a period, a place or a measure."""

    header: list[str]
    roles: dict[str, list[int]] = field(default_factory=dict)
    values: dict[int, str] = field(default_factory=dict)
    across: str = "measures"
    stated_measures: dict[int, str] = field(default_factory=dict)

    def column(self, role: str) -> int | None:
        return self.roles[role][0] if role in self.roles else None

    @property
    def has_time(self) -> bool:
        return self.across == "periods" or any(
            role in self.roles for role in ("year", "date", "month", "quarter", "start", "end")
        )


def _role(heading: str) -> str:
    name = snake_case(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).replace("%", " percent ").replace("#", " number "))
    if not name:
        return "other"
    if is_standard(name):
        return "value"
    role = next((role for role, pattern in _ROLES if re.fullmatch(pattern, name)), None)
    return role or ("value" if mentions_deaths(heading) or worded_measure(heading, True) else "other")


def period_in(heading: str) -> str | None:
    """The period in a heading such as "2019", "Jan 2020" or "Deaths 2019"."""
    is_dated = re.search(r"\d\d", heading) and not re.fullmatch(r"\d{5}", heading)
    if is_dated and _role(heading) not in ("rate", "population", "ignore", "low", "high"):
        for label in (heading, *re.findall(r"(?<![\d-])(?:19|20)\d\d(?![\d-])\*?", heading)[:1]):
            if is_period(qualified(label)[0]) and not re.search(r"\bfy|fiscal|total.*\d{4}.*\d{4}", heading, re.I):
                return label
    return None


def layout_of(header: list[str], below: list[list[str]], stated: Mapping[str, str]) -> Layout:
    layout, by_key = Layout(header), {snake_case(heading): role for heading, role in stated.items()}
    periods, parts = {}, {}
    for n, heading in enumerate(header):
        role = by_key.get(snake_case(heading))
        if role is not None and role not in _STATED_ROLES:
            layout.stated_measures[n], role = role, "value"
        if role is None and (label := period_in(heading)):
            periods[n] = label
        elif role is None and (month_number(heading) or re.fullmatch("[Qq][1-4]", heading)):
            parts[n] = heading
        else:
            layout.roles.setdefault(role or _role(heading), []).append(n)
    if len(parts) > 1 and "year" in layout.roles:
        layout.values, layout.across = parts, "parts"
    elif len(periods) > 1 and {"month", "quarter"} & set(layout.roles) and not {"year", "date"} & set(layout.roles):
        layout.values, layout.across = periods, "years"
    elif periods and not layout.has_time and not any(re.fullmatch(r"\d{1,3}", cell) for cell in header):
        layout.values, layout.across = periods, "periods"
    else:
        named = layout.roles.get("value", [])
        numeric = [n for n in named if len(named) == 1 or _holds_counts(below, n) or snake_case(header[n]) in by_key]
        explicit = [n for n in numeric if snake_case(header[n]) in by_key]
        layout.values = {n: header[n] for n in explicit or numeric}
        if words := [n for n in layout.roles.get("value", ()) if n not in numeric]:
            layout.roles.setdefault("other", []).extend(words)
    for role in ("region", "state"):
        if "place" not in layout.roles and role in layout.roles:
            layout.roles["place"] = layout.roles.pop(role)
    others = [n for n in layout.roles.get("other", ()) if _holds_words(below, n)]
    if layout.across == "periods" and len(others) == 1 and not {"place", "measure"} & set(layout.roles):
        labels = [row[others[0]] for row in below if len(row) > others[0]]
        layout.roles["measure" if any(worded_measure(each, True) for each in labels) else "place"] = others
        layout.roles["other"].remove(others[0])
    return layout


def _cells(below: list[list[str]], column: int) -> list[str]:
    return [row[column] for row in below if len(row) > column and row[column] and sum(map(bool, row)) > 1]


def _holds_words(below: list[list[str]], column: int) -> bool:
    return bool(_cells(below, column)) and not _holds_counts(below, column)


def _holds_counts(below: list[list[str]], column: int) -> bool:
    cells = _cells(below, column)
    return not cells or any(re.match(r"(?i)[-<\u2264*=\"']|\d|supp|n/?a$|missing|#", cell) for cell in cells)


def _completed(header: list[str], above: list[list[str]]) -> list[str]:
    """Headings with no time of their own take it from a row of years over them, or from a title that names one."""
    if not above or any(_role(cell) in TIME_ROLES or period_in(cell) for cell in header):
        return header
    over = [cell if is_period(qualified(cell)[0]) else "" for cell in above[-1]]
    if sum(map(bool, over)) > 1:
        years = [next(filter(None, over[: n + 1][::-1]), "") for n in range(len(header))]
        return [f"{cell} {year}" if cell and year else cell for cell, year in zip(header, years, strict=False)]
    years_named = re.findall(r"\b(?:19|20)\d\d\b\*?", " ".join(above[0]))
    if len(years_named) == 1 and not any(month_number(word) for word in " ".join(above[0]).split()):
        return [f"{cell} {years_named[0]}" if _role(cell) == "value" else cell for cell in header]
    return header


def find_layout(sheet: Sheet, stated: Mapping[str, str], measure: str | None) -> tuple[int, Layout]:
    """The row of headings, and what they mean."""
    nearest: tuple[int, Layout] | None = None
    for top, header in enumerate(sheet.rows[:60]):
        if sum(map(bool, header)) < 2 or not {snake_case(h) for h in stated} <= set(map(snake_case, header)):
            continue
        below = sheet.rows[top + 1 : top + 200]
        is_figures = any(re.fullmatch(r"[\d.,]+", cell) for cell in header)
        layout = layout_of(header if is_figures else _completed(header, sheet.rows[:top]), below, stated)
        # A title that was split at its commas can look like headings, but no row of figures follows it.
        followed = any(len(row) > 1 for row in below[:3])
        is_title = (
            any(len(cell) > 60 for cell in header)
            or _is_above_headings(below)
            or (bool(below) and _is_heading(below[0], layout))
        )
        is_table = layout.has_time and (followed or not below) and not is_title
        if is_table and not (nearest and layout.across == "periods"):
            if layout.values or _places_across(layout, below, measure):
                return top, layout
            nearest = nearest or (top, layout)
    widest = max(range(min(60, len(sheet.rows))), key=lambda n: sum(map(bool, sheet.rows[n])), default=0)
    headings = [cell for cell in sheet.rows[nearest[0] if nearest else widest] if cell] if sheet.rows else []
    for heading in stated:
        if snake_case(heading) not in map(snake_case, headings):
            raise InputError(f'there is no column "{heading}". {suggest(heading, headings)}')
    lacking = "counts (role value, or a measure's name)" if nearest else "years or dates (role year or date)"
    shown = say.listing(f'"{heading[:40]}"' for heading in headings[:12])
    raise InputError(
        f"no column of {lacking} was found among {shown or 'no headings'}. If there is one, say which {HOW_TO_STATE}.",
        where=sheet.where(nearest[0] if nearest else widest) if sheet.rows else None,
        options=COLUMN_OPTION,
    )


def _is_above_headings(below: list[list[str]]) -> bool:
    """Whether the next row is one of headings for counts, and holds no figure."""
    cells = [cell for row in below[:1] for cell in row if cell]
    roles = set(map(_role, cells))
    return "value" in roles and bool(roles & {"place", "region", "state"}) and not any(map(str.isdigit, cells))


def _is_heading(row: list[str], above: Layout) -> bool:
    """Whether a row is a better row of headings than the one above it."""
    if sum(map(bool, row)) < sum(map(bool, above.header)) or row == above.header:
        return False
    words = [_role(cell) for cell in row if cell and not re.search(r"\d", cell)]
    return any(role in TIME_ROLES for role in words) or (
        "place" in words and sum(map(bool, map(period_in, row))) > 1 and not above.roles.keys() & {"place"}
    )


def _places_across(layout: Layout, below: list[list[str]], measure: str | None) -> bool:
    """With the measure stated, unknown columns of counts are its values: one column, or one for each place."""
    unknown = [
        n for n in layout.roles.get("other", ()) if layout.header[n] and _cells(below, n) and _holds_counts(below, n)
    ]
    if not (measure and unknown) or (len(unknown) > 1 and "place" in layout.roles):
        return False
    layout.values, layout.across = {n: layout.header[n] for n in unknown}, "places" if len(unknown) > 1 else "measures"
    layout.roles["other"] = [n for n in layout.roles["other"] if n not in unknown]
    return True
