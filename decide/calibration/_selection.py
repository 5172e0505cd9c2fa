"""Which observations a fit uses, and which it only shows."""

from collections.abc import Sequence

from decide.core import _wording as say
from decide.core._errors import InputError, suggest
from decide.core._fitting import Fitting
from decide.core._observations import Observation


def select(
    fitting: Fitting, observations: Sequence[Observation], through: int | None
) -> tuple[list[Observation], list[Observation]]:
    """The observations that the model can be held against, in order, and those of them to fit."""
    known = [each for each in observations if each.value is not None]
    for measure in {each.measure for each in known} - set(fitting.measures):
        raise InputError(f'this model has no measure "{measure}". {suggest(measure, fitting.measures)}')
    comparable = sorted((each for each in known if each.status != "partial"), key=lambda o: (o.measure, o.start, o.end))
    if not comparable:
        raise InputError(f"there are no figures to fit to. Give {say.listing(fitting.measures, 'or')}.")
    used = [each for each in comparable if through is None or each.end.year <= through]
    if not used:
        first = min(each.end.year for each in comparable)
        raise InputError(f"the data begin in {first}, so nothing is left through {through}. Give a later year.")
    if fitting.steady:
        latest = {each.measure: each.closes for each in sorted(used, key=lambda o: o.end)}
        used = [each for each in used if each.closes > latest[each.measure] - 1 + 1e-9]
    return comparable, used
