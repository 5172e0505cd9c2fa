"""The population of the place that is fitted: where it comes from, whether it is needed, and whether it is sound."""

from collections.abc import Iterator, Mapping, Sequence

from decide.calibration._places import with_omitted_counties
from decide.calibration._selection import Selection
from decide.contract import DEATHS, Problem
from decide.core import InputError, Notice, Observation, Run, located, say
from decide.data import Dataset, Place, lacks_a_scale, place_of, read_apart, state_of

# Assumed limits on a year's overdose deaths, as shares of the residents. Both are well beyond any of CDC's counts.
_MOST_DYING = 0.005
_MOST_DYING_BY_CHANCE = 0.05
_CHANCE_EXCESS = 10  # In a very small place, chance may add this many deaths, up to the second limit.
_FEWEST_DYING = 1e-5  # Assumed. Below one death in 100,000 residents, the population is queried.


def with_population(problem: Problem, selection: Selection, data: Dataset, wanted: str | None, run: Run) -> Selection:
    """The selection, with a population from the files if the kind needs one and its own figures have none.

    Args:
        problem: The problem, as it was before any fit.
        selection: The figures to fit to.
        data: All that the problem's files hold for the place.
        wanted: The place that was looked for in them.
        run: The run, which parses each file only once.

    Raises:
        InputError: If a population is too small for the deaths, wherever it was given.
    """
    deaths = [figure for figure in selection.shown if figure.measure.endswith("_deaths")]
    if "population" in problem.specs and problem.is_local("population"):
        with located(where="parameters.population"):
            _refuse_too_small(dict.fromkeys(deaths, problem.values["population"]))
        return selection

    population = _stated_with_a_file(problem)
    if population is None and not any(figure.population for figure in selection.used):
        population = _in_any_file(problem, data, wanted, run)
    if population is None:
        people_by_figure = {figure: figure.population for figure in deaths}
    else:
        people_by_figure = dict.fromkeys(deaths, population)
    with located(say.listing(str(source.path) for source in problem.sources)):
        _refuse_too_small(people_by_figure)

    if population is None or not problem.needs_population:
        return selection
    return _peopled(selection, population)


def with_a_scale(problem: Problem, data: Dataset, wanted: str | None, run: Run) -> Dataset:
    """The data of a county that an export leaves out, with its population if the problem has that anywhere."""
    deaths = tuple(figure for figure in data.observations if figure.measure.endswith("_deaths"))
    if not deaths or not lacks_a_scale(data._replace(observations=deaths)):
        return data
    population = _in_any_file(problem, data, wanted, run)
    if population is None and "population" in problem.specs and problem.is_local("population"):
        population = problem.values["population"]
    return data._replace(observations=tuple(figure._replace(population=population) for figure in data.observations))


def is_missing(problem: Problem, selection: Selection) -> bool:
    """Whether a fit would hold the place's counts against the population of the kind's home."""
    if not (problem.needs_population and problem.is_borrowed("population")):
        return False
    are_all_shares = all(figure.measure.endswith("_share") for figure in selection.used)
    return not are_all_shares and not any(figure.population for figure in selection.used)


def too_large(problem: Problem, selection: Selection) -> Iterator[Notice]:
    """Query a population in which the deaths would be far rarer than anywhere, as 500M typed for 500k makes them."""
    estimate = selection.estimate
    if not (problem.needs_population and estimate and estimate.level.measure in DEATHS):
        return
    population = max(figure.population or 0 for figure in selection.used)
    if problem.is_local("population"):
        population = problem.values["population"]
    if estimate.level.deaths + _CHANCE_EXCESS < _FEWEST_DYING * population:
        yield Notice(
            "unusual-count",
            f"A population of {population:,.0f} is very large for about {say.about(estimate.level.deaths)} deaths a "
            "year. Check that both are of the same place.",
        )


def request_for(problem: Problem) -> InputError:
    """The error that asks for the population."""
    message = f"{problem.kind} needs the population of {_called(problem)}, and the data have none. Give it."
    return InputError(message, options={"population": "N"})


def _called(problem: Problem) -> str:
    return problem.place if problem.given.place else "the place"


def _stated_with_a_file(problem: Problem) -> float | None:
    stated = [source.options["population"] for source in problem.sources if "population" in source.options]
    return float(stated[0]) if stated else None


def _in_any_file(problem: Problem, data: Dataset, wanted: str | None, run: Run) -> float | None:
    """The population in the first file that gives it for the whole place, beside any measure or on its own."""
    counties = {place for place in map(place_of, data.observations) if state_of(place)}
    for file in read_apart(problem.sources, run, wanted):
        own = with_omitted_counties(file, wanted)
        by_place = _latest_by_place(own.observations, problem.calibration["through"])
        of_the_whole = [people for place, people in by_place.items() if not state_of(place)]
        if of_the_whole:
            return of_the_whole[0]
        if by_place and len(by_place) >= len(counties):
            return sum(by_place.values())
    return None


def _latest_by_place(figures: Sequence[Observation], through: int | None) -> dict[Place, float]:
    """Each place's latest population. One from after the year `through` is used only if there is no other."""
    by_place: dict[Place, float] = {}
    for figure in sorted(figures, key=lambda figure: figure.end):
        people = figure.value if figure.measure == "population" else figure.population
        is_too_late = through is not None and figure.end.year > through and place_of(figure) in by_place
        if people and not is_too_late:
            by_place[place_of(figure)] = people
    return by_place


def _peopled(selection: Selection, population: float) -> Selection:
    def peopled(figure: Observation) -> Observation:
        return figure._replace(population=population)

    return selection._replace(
        shown=list(map(peopled, selection.shown)),
        used=list(map(peopled, selection.used)),
        estimated=peopled(selection.estimated) if selection.estimated else None,
    )


def _refuse_too_small(people_by_figure: Mapping[Observation, float | None]) -> None:
    """Raise InputError for the latest count of deaths that is too many for the population that goes with it."""
    for figure in sorted(people_by_figure, key=lambda figure: figure.end, reverse=True):
        population = people_by_figure[figure]
        if not population:
            continue
        count = figure.value or figure.low or 0.0
        person_years = population * max(figure.years, 1)
        most = min(_MOST_DYING * person_years + _CHANCE_EXCESS, _MOST_DYING_BY_CHANCE * person_years)
        if count > most:
            at_least = "at least " if figure.value is None else ""
            raise InputError(
                f"a population of {population:,.10g} is too small for the deaths, which are {at_least}{count:,.0f} in "
                f"{figure.period}. Write it in full, or with its scale, as in 229k or 11.9M."
            )
