"""The figures of Lenhart, Phillips and Strickland's fit and draft, recomputed."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from decide.core import Run, batch
from decide.data import read_files
from decide.problems.figures import Figure
from decide.problems.registry import bundled_case
from decide.problems.strategy_mix import _model as model
from decide.problems.strategy_mix._fitting import MixFitting

_DEATHS = {"prescription_opioid": "350 362 374 383", "heroin_or_fentanyl": "145 213 314 461 673"}
_END = {
    "prescribed": "0.0676695", "with a disorder": "0.00433506", "using heroin": "0.00428007", "recovered": "0.00752542",
}  # fmt: skip


def figures() -> Iterator[Figure]:
    problem = bundled_case("strategy-mix-tennessee")
    data, p = read_files(problem.sources, Run()).observations, batch(problem.values)
    predicted = MixFitting().predictor(problem.settings, data)(p)[0]
    series = defaultdict(list)
    for seen, value in zip(data, predicted, strict=True):
        series[seen.measure, seen.years].append(np.array([value, seen.value]) / (seen.population or 1))
    objective = sum(math.dist(m, d) / math.hypot(*d) for m, d in (np.transpose(pairs) for pairs in series.values()))
    yield Figure("Their objective at their parameters", "0.32889", objective)
    for drug, printed in _DEATHS.items():
        years = [(seen.period, x) for seen, x in zip(data, predicted, strict=True) if seen.measure == f"{drug}_deaths"]
        for (year, ours), figure in zip(years, printed.split(), strict=True):
            yield Figure(f"Their fit: {drug.replace('_', ' ')} deaths, {year}", figure, ours)
    end = model.run(p, True, model.start_of(p), np.array([0, 6.0]))[0, -1]
    for (label, figure), ours in zip(_END.items(), end, strict=False):
        yield Figure(f"Their fit: share {label} after six years", figure, ours, within=1e-5)
    for label, figure, deaths, people in (
        ("other causes", "0.00868", 48_825, 5_651_993),
        ("pills", "0.00775", 679 * 0.546, 48_000),
        ("heroin", "0.0271", 374, 14_000),
    ):
        yield Figure(f"Draft: rate of death from {label}", figure, -math.log1p(-deaths / people))
