"""The job that shows a plan's deaths as they were read, in a chart and in tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from decide.api import inside, public
from decide.baseline import out_of_date
from decide.calibration import lacks_population
from decide.contract import DEATHS, Axis, Column, Given, LineChart, Problem, Table, columns_of
from decide.core import Observation, Run, Source, say
from decide.data import Dataset, annual, by_series, lacks_a_scale, read_files, read_state, state_named
from decide.problems.registry import problem_from
from decide.problems.trend import past_series
from decide.reports import Screen
from decide.workbench._files import files_of, labels_of
from decide.workbench._solving import fitted
from decide.workbench._worker import Event, Watch

_MOST_YEARS = 15
_MOST_YEARS_ACROSS = 5
_MOST_MEASURES = 4
_MOST_FIGURES = 300
_AFTER_A_COUNT = {"provisional": " (provisional)", "partial": " (partial)"}
_IN_PLACE_OF_A_COUNT = {"missing": "Not reported", "partial": "Not complete"}


def read_deaths(problem: Problem, files: Sequence[Source], place: str, run: Run) -> Dataset:
    """The figures of one place if the problem is fitted to them, and otherwise those of each county."""
    if problem.fitting:
        return read_files(files, run, place)
    if state := state_named(place):
        return read_state(files, run, state)
    return read_files(files, run)


def label_of(measure: str, labels: Mapping[str, str]) -> str:
    return DEATHS.get(measure) or labels.get(measure) or measure.replace("_", " ").capitalize()


def deaths(watch: Watch, given: Given, screen: Screen) -> Iterator[Event]:
    """Show the deaths with their caveats, and then the model's fit to them."""
    problem = problem_from(given)
    place = problem.calibration["place"] or problem.place
    data = read_deaths(problem, files_of(problem, "data"), place, watch.run())
    last_year = max(figure.end.year for figure in data.observations)
    notices = [*data.warnings, *out_of_date(last_year, problem.settings.get("plan_year"))]

    labels = labels_of(problem)
    years = _in_years(data)
    measures = _measures_by_importance(data, labels)
    main_label = label_of(measures[0], labels)
    main_years = [figure for figure in years if figure.measure == measures[0]]
    places = {figure.place for figure in data.observations}
    if len(places) > 1:
        charts = []
        summary = _by_place(main_years, main_label)
    else:
        charts = _charts(main_years, main_label)
        summary = _by_year(years, measures[:_MOST_MEASURES], labels)
    yield {"show": screen.deaths(notices, charts, summary, _every_figure(data, labels))}
    if lacks_a_scale(data) and problem.fitting and lacks_population(problem, watch.run()):
        yield {"lacks_population": True}

    with_a_fit = yield from fitted(watch, given)
    if fit := public(with_a_fit).fit:
        yield {"show": screen.fit(inside(fit).findings, problem.currency, notices)}


def _measures_by_importance(data: Dataset, usable: Mapping[str, str]) -> list[str]:
    """Those that the plan can use come first, and counts of deaths before other counts."""
    measures = {figure.measure for figure in data.observations}
    return sorted(measures, key=lambda measure: (measure not in usable, measure not in DEATHS, measure))


def _in_years(data: Dataset) -> list[Observation]:
    """The totals of whole years, or of shorter periods if there is no whole year."""
    totals: list[Observation] = []
    for series in by_series(data.observations):
        totals += _yearly_totals(series)
    whole_years = [figure for figure in totals if figure.years > 0.9]
    return whole_years or totals


def _yearly_totals(series: Sequence[Observation]) -> Sequence[Observation]:
    """Where 12-month totals overlap, the newest one stands for the calendar year that has not ended."""
    years = annual(series)
    newest = series[-1]
    if round(newest.years, 1) != 1:
        return years
    *earlier_years, last_year = years
    is_unfinished = last_year.value is None and last_year.end > newest.end
    return [*earlier_years, newest] if is_unfinished else years


def _count_in_words(figure: Observation) -> str:
    if figure.value is not None:
        return say.number(figure.value, 4) + _AFTER_A_COUNT.get(figure.status, "")
    if figure.high is not None:
        return f"{figure.low or 0:,g} to {figure.high:,g}"
    return _IN_PLACE_OF_A_COUNT.get(figure.status, "Suppressed")


def _by_year(years: Sequence[Observation], measures: Sequence[str], labels: Mapping[str, str]) -> Table:
    """A row for each year, and a column for each measure."""
    counts: dict[str, dict[str, str]] = defaultdict(dict)
    for figure in sorted(years, key=lambda figure: figure.end):
        if figure.measure in measures:
            label = label_of(figure.measure, labels)
            counts[figure.period][label] = _count_in_words(figure)
    latest = {period: counts[period] for period in list(counts)[-_MOST_YEARS:]}

    place = years[0].place
    title = f"{place}, by year" if place else "By year"
    headings = [label_of(measure, labels) for measure in measures]
    note = f"The latest {_MOST_YEARS} are shown." if len(counts) > _MOST_YEARS else ""
    return _two_way_table(title, "Year", headings, latest, note)


def _by_place(years: Sequence[Observation], label: str) -> Table:
    """A row for each place, and a column for each of the latest years of one measure."""
    counts: dict[str, dict[str, str]] = defaultdict(dict)
    for figure in years:
        counts[figure.place][figure.period] = _count_in_words(figure)
    dated_periods = sorted({(figure.end, figure.period) for figure in years})
    headings = [period for _, period in dated_periods[-_MOST_YEARS_ACROSS:]]
    title = f"{label} in {say.plural(len(counts), 'place')}"
    return _two_way_table(title, "Place", headings, counts, "A range stands for a count that is suppressed.")


def _two_way_table(
    title: str, corner: str, headings: Sequence[str], counts: Mapping[str, Mapping[str, str]], note: str
) -> Table:
    """`counts` holds each cell by its row's name and then its heading. `corner` heads the rows' names."""
    columns = [Column("row", corner, "text")]
    columns += [Column(heading, heading, "number") for heading in headings]
    rows = [(name, *map(cells.get, headings)) for name, cells in counts.items()]
    return Table.of("deaths", title, tuple(columns), rows, note)


def _charts(years: Sequence[Observation], label: str) -> list[LineChart]:
    """A chart of one measure, or none if there are fewer than two years to draw."""
    series = past_series(years, 1.0)
    if not series or len(series[0].x) < 2:
        return []
    alt = f"{label} by year. The table beside this chart has the figures."
    chart = LineChart(f"{label}, by year", alt, Axis("Year", "plain"), Axis(label, "count"), tuple(series), name="past")
    return [chart]


def _every_figure(data: Dataset, labels: Mapping[str, str]) -> Table:
    newest_first = sorted(data.observations, key=lambda figure: figure.end, reverse=True)
    rows = [
        (figure.place, figure.period, label_of(figure.measure, labels), _count_in_words(figure))
        for figure in newest_first[:_MOST_FIGURES]
    ]
    columns = (*columns_of("text", place="Place", period="Period", measure="What is counted"), Column("count", "Count"))
    note = f"These are the newest of {len(newest_first):,}." if len(newest_first) > _MOST_FIGURES else ""
    return Table.of("figures", "The figures in the file", columns, rows, note)
