"""What a planner is told about a WONDER export: what it counted, and the warnings that it calls for."""

from decide.data.publishers.wonder.causes import counted_instead
from decide.data.publishers.wonder.layout import Layout
from decide.data.publishers.wonder.query import Query
from decide.data.values.absence import Coverage
from decide.data.values.caveats import ABSENT_ROWS, OCCURRENCE, OVERLAPPING_DRUGS, undercounts
from decide.data.values.counties import current_code
from decide.data.values.places import is_county_code
from decide.data.values.reading import Reading

_SMALLEST_SHOWN = 10


def explain(reading: Reading, query: Query | None, layout: Layout) -> None:
    """Add the words and warnings to a reading that has its figures. `query` is None if the footer is lost."""
    measures = dict.fromkeys(figure.measure for figure in reading.observations)
    description = query.described() if query else "CDC WONDER, with its footer cut off"
    reading.counted = dict.fromkeys(measures, description)

    for words in filter(None, map(counted_instead, measures)):
        message = f"This export counts {words}. It is never used as overdose deaths."
        reading.warn("wrong-query", f"{message} See docs/data.md for the query to run.")
    if layout.multiple and len(measures) > 1:
        reading.warn(*OVERLAPPING_DRUGS)
    if layout.by_occurrence or (query and query.by_occurrence):
        reading.warn(*OCCURRENCE)

    if query:
        _explain_query(reading, query)
        reading.coverage = _coverage(reading, query, layout)
    else:
        _explain_lost_footer(reading)


def _explain_lost_footer(reading: Reading) -> None:
    reading.warn("no-footer", "The export's footer is missing, so its limits are unknown and it may be cut off.")
    reading.warn(*ABSENT_ROWS)
    reading.omits_counties = all((figure.value or 0) >= _SMALLEST_SHOWN for figure in reading.observations)


def _explain_query(reading: Reading, query: Query) -> None:
    reading.is_vouched_for = True
    reading.caveats = list(undercounts(query.notes))

    _warn_of_lag(reading, query)
    if query.hides_rows:
        reading.warn(*ABSENT_ROWS)
        reading.omits_counties = not query.names_counties
    if query.subgroup:
        reading.warn("subgroup", f"The export covers only some deaths ({'; '.join(query.subgroup)}).")
    if query.narrows_intent:
        reading.warn("subgroup", "The export leaves out overdose deaths of some intents, such as suicide.")


def _coverage(reading: Reading, query: Query, layout: Layout) -> Coverage | None:
    """Return the counties that would have a row if they had 10 deaths, or None if that cannot be said of any."""
    listed = {figure.place_code for figure in reading.observations}
    is_by_county = layout.place is not None and all(map(is_county_code, listed))
    # Where rows are split by age or the like, each absent row may hold nine deaths.
    if not (query.hides_rows and is_by_county) or layout.is_split or query.is_by_kind_of_county:
        return None
    asked = query.place_codes
    if asked and query.by_occurrence != layout.by_occurrence:
        return None

    counties = {current_code(code) for code in asked if is_county_code(code)}
    states = {code for code in asked if code.isdigit() and not is_county_code(code)}
    if not (states or counties):
        # A state with no row at all may be outside the region that was asked for, or have been cut from the file.
        states = {code[:2] for code in listed}
    return Coverage(frozenset(states), frozenset(counties))


def _warn_of_lag(reading: Reading, query: Query) -> None:
    made_on = query.made_on
    ends = {figure.end for figure in reading.observations}
    too_recent = list(filter(query.is_still_reported, ends))
    if made_on is None or not too_recent:
        return

    message = (
        f"This export was made on {made_on:%B} {made_on.day}, {made_on.year}, and deaths take about six months to be "
        f"reported. Its figures from the period ending {min(too_recent):%B %Y} are too low, and are treated as partial."
    )
    if all(figure.years >= 1 for figure in reading.observations):
        message += " Group the export by month to use its earlier months."
    reading.warn("reporting-lag", message)
