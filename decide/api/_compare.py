"""`compare`: scenarios side by side."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any

from decide import contract
from decide.api._charts import Charts
from decide.api._display import comparison_html
from decide.api._objects import Face, data_frames, in_full, problem_of
from decide.api._reports import Reported, files_read_by, to_report
from decide.core import AnyPath, InputError, Listener, Notice, Run
from decide.decisions import SideBySide, side_by_side
from decide.files import refuse_unwritable, write_files
from decide.reports import COMPARISON_FILES, comparison_files, paper_size, with_edits_kept

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MOST_SCENARIOS = 6


@dataclass(frozen=True, repr=False)
class Comparison(Face[SideBySide]):
    """Scenarios side by side. Get one from `compare`.

    Attributes:
        scenarios: Their names, in order.
        summary: How they differ, in words.
        warnings: Each has a `code` and a `message`.

    Example:
        >>> problem = decide.PreventionSite(decision={"budget": 2_000_000})
        >>> list(decide.compare([problem, problem.replace(budget=4_000_000)]).tables)
        ['scenarios', 'inputs', 'spending', 'outcomes']
    """

    _inside: SideBySide
    scenarios: tuple[str, ...]
    summary: str
    warnings: tuple[Notice, ...]

    @property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The tables `scenarios`, `inputs`, `spending` and `outcomes`, each as a new DataFrame."""
        return data_frames(self._inside.tables)

    @property
    def charts(self) -> Mapping[str, "Figure"]:
        """The chart `spending`, and one for each outcome, such as `deaths_averted`. Each is a new matplotlib figure."""
        return Charts(self._inside.charts, self._inside.first.problem.currency)

    def to_dict(self) -> dict[str, Any]:
        """Return the summary, the tables and the warnings in plain lists and dictionaries."""
        return self._inside.to_dict()

    def to_json(self) -> str:
        """Return the same as strict JSON."""
        return json.dumps(self.to_dict(), allow_nan=False)

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(self.scenarios)}>"

    def _repr_html_(self) -> str:
        return comparison_html(self._inside)


def compare(
    scenarios: Iterable[Reported] | Mapping[str, Reported],
    out: AnyPath | None = None,
    *,
    paper: str = "letter",
    seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
    cancel: Event | None = None,
) -> Comparison:
    """Set scenarios side by side: the inputs that differ, the money by program, and the outcomes on the same draws.

    Args:
        scenarios: From two to six decisions, problems or paths of problems, in a list or in a dictionary that names
            them. Each is measured against the first.
        out: A folder in which to write the comparison. Without it, nothing is written.
        paper: "letter" or "a4".
        seed: The seed of the random draws. The same inputs and seed give the same numbers.
        workers: How many cores to use. All are used unless you say, and the number never changes a result.
        cluster: The address of a Dask cluster that is to do the work.
        progress: A function that is called with a `Progress` at each step.
        cancel: An event that stops the work, with `CancelledError`, once it is set.

    Returns:
        The comparison.

    Raises:
        InputError: There are too few or too many scenarios, their currencies differ, or one cannot be used.
        InfeasibleError: No plan can meet all the rules of one of them.

    Example:
        >>> problem = decide.PreventionSite(decision={"budget": 2_000_000})
        >>> decide.compare({"As proposed": problem, "Doubled": problem.replace(budget=4_000_000)})
        <Comparison of As proposed, Doubled>
    """
    paper = paper_size(paper)
    listed = to_report(scenarios.values() if isinstance(scenarios, Mapping) else scenarios)
    problems = [problem_of(each) for each in listed]
    _refuse_incomparable(problems)
    names = [str(name) for name in scenarios] if isinstance(scenarios, Mapping) else _names(problems)
    inputs = files_read_by(listed)
    if out is not None:
        refuse_unwritable([Path(out, name) for name in COMPARISON_FILES], inputs)

    with Run(seed, workers, progress, cancel).on(cluster) as run:
        solved = [in_full(each, run) for each in listed]
        found = side_by_side(dict(zip(names, solved, strict=True)))
        if out is not None:
            contents = comparison_files(found, paper, run)
            files = {Path(out, name): content for name, content in contents.items()}
            write_files(with_edits_kept(files, run), inputs)
    return Comparison(found, tuple(found.decisions), found.summary, found.warnings)


def _refuse_incomparable(problems: Sequence[contract.Problem]) -> None:
    if not 2 <= len(problems) <= _MOST_SCENARIOS:
        raise InputError(f"from 2 to {_MOST_SCENARIOS} scenarios can be compared, not {len(problems)}.")
    currency = problems[0].currency
    for each in problems:
        if each.currency != currency:
            message = f"this is in {each.currency} and the first scenario in {currency}. Give both in one currency."
            raise InputError(message, file=each.given.path)


def _names(problems: Sequence[contract.Problem]) -> list[str]:
    """Names from their files or folders, if that tells them apart, and otherwise numbers."""
    paths = [each.given.path.absolute() for each in problems if each.given.path]
    stems = [path.stem for path in paths]
    folders = [path.parent.name for path in paths]
    file_names = [path.name for path in paths]
    for names in (stems, folders, file_names):
        if len(set(names)) == len(problems) and all(names):
            return names
    return [f"Scenario {number}" for number in range(1, len(problems) + 1)]
