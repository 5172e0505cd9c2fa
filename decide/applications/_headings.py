"""What each column of a list holds, from its heading as people write it."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from decide.core import InputError, say, snake_case, suggest

IGNORE = "ignore"
MEANINGS = {
    "recipient": "who applied",
    "name": "the project's name",
    "description": "its description",
    "area": "the area that it serves",
    "total": "the request for the whole term",
    "yearly": "the request for each year",
    "amount": "the request",
    "years": "the term in years",
    "months": "the term in months",
    "start": "the start of the term",
    "end": "the end of the term",
    "date": "the date of a payment",
    "one_time": "the one-time cost",
    "activity": "the activity",
    "category": "a category, from which the activity may follow",
    "serves": "the units promised a year",
    "delivered": "the units delivered last year",
    "score": "the score",
    "reviewer": "one reviewer's score",
    "minimum": "the least award accepted",
    "must_fund": "whether it is already promised",
    "code": "the settlement code",
    IGNORE: "nothing to use",
}
"""Each meaning that a column can have, in words. There are also year_1, year_2 and so on, for one year's request."""
OUR_HEADINGS = ("Suggested activity", "Other suggestions")
"""The columns of suggestions in a list that we hand back. They are never read."""
REQUESTS = ("total", "yearly", "amount")
_OTHER_WORDS = {
    "program": "category", "programme": "category", "annual": "yearly", "request": "amount", "applicant": "recipient",
    "unused": IGNORE, "none": IGNORE,
}  # fmt: skip

_OF_A_PROJECT = r"((project|program|programme|proposal|grant|application|award|contract|funding|budget)_)?"
_WHO = (
    r"(sub_?)?(recipient|grantee|awardee)s?|applicants?|organi[sz]ations?|org|agency|vendor|payee|entity|provider|"
    r"contractor|requesting_(agency|organization|department)|request[eo]r|department"
)
_GOVERNMENT = r"municipality|town|city|city_town|town_city|county|locality|jurisdiction|local_government|subdivision"
_A_YEAR = r"(_(a|per|each)_year|_annually)?"
_REVIEWER = r"reviewer|rater|scorer|evaluator|judge|panelist|(committee_)?member"
_OF_A_SCORE = "total|final|overall|average|avg|mean|review|reviewers?|reviewers_s|committee|panel|weighted|combined"
_OUT_OF = r"(_((out_of|of|max|0|1)_\d+|\d\d+))?"
# The first pattern that fits a whole heading gives its meaning.
_PATTERNS = (
    ("recipient", rf"(name_of_)?((lead|grant|funded|award|applicant)_)?({_WHO})(_({_WHO}))?(_name)?"),
    ("name", r"(name_of_)?(project|proposal|application|initiative)|(project|program|proposal|application|grant)_"
             r"(name|title)|name_of_program|title|name"),
    ("description", rf"(brief_|short_)?{_OF_A_PROJECT}(description|summary|abstract|purpose|narrative|overview|details)"
                    r"(_of_\w+)?|(proposed_|intended_)?use_of_funds|scope(_of_work)?|memo"),
    ("area", rf"(service_|geographic_)?(area|region|district|ward|neighborhood)s?(_served)?|({_GOVERNMENT})(_served)?|"
             r"counties(_served)?|location"),
    ("activity", r"activity|activities"),
    ("category", rf"(primary_|abatement_|remediation_|settlement_)?{_OF_A_PROJECT}"
                 r"(categor(y|ies)|strateg(y|ies)|type|(focus|priority)_areas?)|program(me)?s?|(approved|allowable)_uses?|"
                 r"activity_(type|as_written)|(option_a|schedule_[ab]|exhibit_e)(_\w+)?"),
    ("one_time", r"(one_?time|start_?up|capital)(_(costs?|amount|request|funds|funding|expenses?|part))*"),
    ("minimum", r"(min|minimum|least|lowest|smallest)(_(acceptable|viable|total|annual|yearly|award|amount|request|"
                rf"funding|grant|needed|accepted))*{_A_YEAR}"),
    ("years", rf"(number_of_|no_of_|of_)?{_OF_A_PROJECT}(years|yrs|term|duration|length|period)"
              r"(_in)?(_(years|yrs|requested|of_funding))?"),
    ("months", rf"(number_of_)?{_OF_A_PROJECT}((term|duration|length|period)(_in)?_)?months"),
    ("start", rf"{_OF_A_PROJECT}(term_|period_)?(starts?|begins?|effective)(_date)?"),
    ("end", rf"{_OF_A_PROJECT}(term_|period_)?(ends?|expires|expiration)(_date)?"),
    ("date", r"((payment|check|invoice|transaction|posting)_)?date(_paid)?|(fiscal_)?year|fy"),
    ("delivered", r"((units|people|clients|kits)_)?(delivered(_last_year)?|served_last_year)|last_year_s_units"),
    ("serves", r"((proposed|promised|projected|estimated|annual|number_of)_)?(serves|served|units|clients|kits|"
               rf"participants|(people|clients|individuals|number)_(to_be_)?served)(_(proposed|promised))?{_A_YEAR}"),
    ("score", rf"(({_OF_A_SCORE})_)*(scores?|rating|points)(_(total|average|avg|mean))?{_OUT_OF}|average|avg"),
    ("reviewer", rf"({_REVIEWER})_?\w{{1,2}}(_(score|rating|total|points))?{_OUT_OF}|(score|rating|r)_?\d|"
                 rf"score_({_REVIEWER})_\w+|({_REVIEWER})_\w+_score"),
    ("must_fund", "must_(fund|be_funded)|required|(already_)?(committed|promised)|mandatory"),
    ("code", "(settlement_)?code"),
)  # fmt: skip
_MONEY_WORDS = "amount|amt|request|requested|ask|award|awarded|budget|cost|funding|funds|dollars|allocation|allocated|"
_MONEY_WORDS += "total|spent|expenditures?|expended|payment|paid|approved"
_BESIDE_MONEY = "annual|annually|yearly|per|a|each|year|yr|years|all|whole|term|overall|project|program|grant|contract|"
_BESIDE_MONEY += "application|proposed|recommended|final|of|for|in|us|usd|dollar|settlement|opioid|fund|value"
_A_REQUEST = re.compile(rf"(({_BESIDE_MONEY})_)*({_MONEY_WORDS})(_({_MONEY_WORDS}|{_BESIDE_MONEY}))*")
_OF_ONE_YEAR = re.compile(
    r"(?:^|_)(?:(?:year|yr|y)_?(?P<count>\d\d?)|(?:s?fy|cy|year)?_?(?P<year>20\d\d)(?:_\d\d|_20\d\d)?|s?fy_?(?P<short>\d\d))"
    r"(?:_|$)"
)
_A_TERM = re.compile(r"(?:\b(?:over|for) )?\b(\d\d?)[ -](?:year|yr)s?\b", re.I)
_SCALED = re.compile(r"thousands|millions|000s|\(\$? ?(000|k|m|mm)\)|\$ ?(000|k|m)\b", re.I)
_LOW_IS_GOOD = re.compile(r"\b1 ?(=|is) ?(best|top|highest)|low(er|est) is (better|best)", re.I)
# A form's export has whole questions as headings. These find one for a meaning that no other column has.
_LOOSELY = {
    "recipient": r"organi[sz]ation|applicant|agency|recipient|grantee",
    "amount": r"amount|how_much|request|award",
    "description": r"descri|summar",
}
_NEVER_LOOSELY = r"contact|mail|address|phone|type|date|match|other|prior|previous|last|number|id$|score"


class Column(NamedTuple):
    """With `is_stated`, the planner gave its meaning."""

    heading: str
    meaning: str
    is_stated: bool = False

    @property
    def year_number(self) -> int | None:
        """For a column of one year's request, which year of the term that is, from 1."""
        return int(self.meaning.removeprefix("year_")) if self.meaning.startswith("year_") else None

    @property
    def calendar_year(self) -> int | None:
        found = _OF_ONE_YEAR.search(snake_case(self.heading))
        if not found or found["count"]:
            return None
        return int(found["year"] or f"20{found['short']}")

    @property
    def years_named(self) -> int | None:
        """The term that a heading such as "3-year request" gives."""
        found = _A_TERM.search(self.heading)
        return int(found[1]) if found else None

    @property
    def holds_a_request(self) -> bool:
        return self.meaning in REQUESTS or self.year_number is not None

    @property
    def in_words(self) -> str:
        return f"the request for year {self.year_number}" if self.year_number else MEANINGS[self.meaning]


def stated_meaning(words: str) -> str:
    meaning = _OTHER_WORDS.get(snake_case(words), snake_case(words))
    if year := re.fullmatch(r"year_?([1-9]\d?)", meaning):
        return f"year_{year[1]}"
    if meaning not in MEANINGS:
        raise InputError(f'a column cannot hold "{words}". {suggest(meaning, [*MEANINGS, "year_1"])}')
    return meaning


def _request_meaning(heading: str) -> str:
    if re.search(r"annual|yearly|(^|_)(per|a|each)_(year|yr)(_|$)", heading):
        return "yearly"
    if re.search(r"total|all_years|whole|overall", heading):
        return "total"
    return "amount"


def _meaning(heading: str) -> str:
    for meaning, pattern in _PATTERNS:
        if re.fullmatch(pattern, heading):
            return meaning
    return _request_meaning(heading) if _A_REQUEST.fullmatch(heading) else IGNORE


def _meaning_as_written(heading: str) -> str:
    """A term is passed over. So is a remark in parentheses, if the heading means nothing with it."""
    heading = _A_TERM.sub("", heading)
    meaning = _meaning(snake_case(heading))
    if meaning != IGNORE or re.search(_NEVER_LOOSELY, snake_case(heading.partition("(")[2])):
        return meaning
    bare = _meaning(snake_case(re.sub(r"\(.*\)", "", heading)))
    return _request_meaning(snake_case(heading)) if bare in REQUESTS else bare


def columns_under(headings: Sequence[str], stated: Mapping[str, str]) -> list[Column]:
    """`stated` has the planner's own meanings, by heading in snake case."""
    columns = []
    for heading in headings:
        if snake_case(heading) in stated:
            columns.append(Column(heading, stated[snake_case(heading)], is_stated=True))
        else:
            columns.append(Column(heading, _meaning_as_written(heading)))
    columns = _with_year_columns(columns)
    columns = _with_loose_matches(columns)
    columns = _yielding_to_the_planner(columns)
    return _with_one_of_each_name(columns)


def _with_year_columns(columns: list[Column]) -> list[Column]:
    """Headings that differ only in their year are one request. Others, such as last year's award, are its rivals."""
    years: dict[int, int] = {}
    wordings = set()
    for n, column in enumerate(columns):
        heading = snake_case(column.heading)
        found = _OF_ONE_YEAR.search(heading)
        if found and column.meaning == IGNORE and not column.is_stated:
            rest = _OF_ONE_YEAR.sub("_", heading).strip("_")
            if not rest or _A_REQUEST.fullmatch(rest):
                years[n] = column.calendar_year or int(found["count"])
                wordings.add(rest)
    is_one_request = len(set(years.values())) == len(years) > 1 and len(wordings) == 1
    changed = list(columns)
    for n, year in years.items():
        meaning = f"year_{year - min(years.values()) + 1}" if is_one_request else "amount"
        changed[n] = columns[n]._replace(meaning=meaning)
    return changed


def _with_loose_matches(columns: list[Column]) -> list[Column]:
    changed = list(columns)
    for meaning in _LOOSELY:
        if any(x.holds_a_request if meaning == "amount" else x.meaning == meaning for x in columns):
            continue
        for n, column in enumerate(changed):
            heading = snake_case(column.heading)
            is_free = column.meaning == IGNORE and not column.is_stated
            if is_free and _loose_meaning(heading) == meaning:
                changed[n] = column._replace(meaning=_request_meaning(heading) if meaning == "amount" else meaning)
    return changed


def _loose_meaning(heading: str) -> str | None:
    if re.search(_NEVER_LOOSELY, heading):
        return None
    return next((x for x in ("description", "amount", "recipient") if re.search(_LOOSELY[x], heading)), None)


def _family(column: Column) -> str:
    """Columns of one family compete to hold the same thing."""
    if column.holds_a_request:
        return "amount"
    return {"reviewer": "score", "months": "years"}.get(column.meaning, column.meaning)


def _yielding_to_the_planner(columns: list[Column]) -> list[Column]:
    taken = {_family(column) for column in columns if column.is_stated and column.meaning not in _MANY}
    return [
        column._replace(meaning=IGNORE) if not column.is_stated and _family(column) in taken else column
        for column in columns
    ]


_MANY = ("description", "category", "reviewer")
"""The meanings that several columns may share."""


def _with_one_of_each_name(columns: list[Column]) -> list[Column]:
    """Settles which column names the recipient, which the project, and which the area."""
    changed = list(columns)

    def holding(meaning: str) -> list[int]:
        return [n for n, column in enumerate(changed) if column.meaning == meaning]

    bare_names = [n for n in holding("name") if snake_case(changed[n].heading) == "name"]
    governments = [n for n in holding("area") if re.fullmatch(_GOVERNMENT, snake_case(changed[n].heading))]
    stand_ins = []
    if bare_names and len(holding("name")) > 1:
        stand_ins = bare_names
    elif not bare_names:
        stand_ins = governments
    if stand_ins and not holding("recipient") and not changed[stand_ins[0]].is_stated:
        changed[stand_ins[0]] = changed[stand_ins[0]]._replace(meaning="recipient")

    for meaning in ("recipient", "name", "area"):
        by_preference = sorted(holding(meaning), key=lambda n: snake_case(changed[n].heading) != meaning)
        for n in by_preference[1:]:
            if not changed[n].is_stated:
                changed[n] = changed[n]._replace(meaning=IGNORE)
    return changed


def check_columns(columns: Sequence[Column]) -> None:
    """Raise InputError unless there is one way to read who asks and for how much."""
    meanings = [column.meaning for column in columns]
    headings = "; ".join(f'"{column.heading}"' for column in columns if column.heading)
    if not any(column.holds_a_request for column in columns):
        message = f"no column seems to hold the amount requested. The columns are {headings}. Say which one does."
        raise InputError(message, options={"columns": {"HEADING": "total"}})
    if "recipient" not in meanings and "name" not in meanings:
        message = f"no column seems to say who applied. The columns are {headings}. Say which one does."
        raise InputError(message, options={"columns": {"HEADING": "recipient"}})
    for column in columns:
        if (column.holds_a_request or column.meaning in ("one_time", "minimum")) and _SCALED.search(column.heading):
            raise InputError(f'the column "{column.heading}" is not in dollars. Write it in dollars, and head it so.')
        if column.meaning in ("score", "reviewer") and _LOW_IS_GOOD.search(column.heading):
            message = f'in the column "{column.heading}" a low score is good. Give scores in which a high one is.'
            raise InputError(message)
    _refuse_rivals([column for column in columns if column.meaning in REQUESTS], "the request")
    for meaning in dict.fromkeys(meanings):
        if meaning not in (*_MANY, *REQUESTS, IGNORE):
            rivals = [column for column in columns if column.meaning == meaning]
            _refuse_rivals(rivals, rivals[0].in_words)


def _refuse_rivals(rivals: Sequence[Column], what: str) -> None:
    if len(rivals) < 2:
        return
    headings = say.listing(f'"{column.heading}"' for column in rivals)
    message = f"the columns {headings} could {'both' if len(rivals) == 2 else 'each'} be {what}."
    if len({snake_case(column.heading) for column in rivals}) < len(rivals):
        raise InputError(f"{message} Give each its own heading.")
    choices = tuple({column.heading: column.meaning} for column in rivals)
    raise InputError(f"{message} Say which one is.", options={"columns": choices})
