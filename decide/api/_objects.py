"""The public faces of a problem and a decision. Each wraps the package's own object, whose names may change."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar, cast

from decide import contract
from decide.api._charts import Charts
from decide.api._display import decision_html, problem_html
from decide.api._own_plan import own_plan
from decide.api._solving import decided, save
from decide.contract import Given, Table
from decide.core import AnyPath, Listener, Named, Notice, Parameter, Run, located, read
from decide.decisions import fit_of
from decide.problems.registry import problem_from

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


T = TypeVar("T")


class Face(Generic[T]):
    """A public object, which keeps the package's own object out of sight."""

    _inside: T


def inside(face: Face[T]) -> T:
    """The package's own object behind a public one."""
    return face._inside


def data_frames(tables: Iterable[Table]) -> dict[str, "pd.DataFrame"]:
    """Each table as a new DataFrame, by its name."""
    return {table.name: _data_frame(table) for table in tables}


def _data_frame(table: Table) -> "pd.DataFrame":
    """A column of numbers is numeric even if every cell is empty, so that it can be sorted and added."""
    import pandas as pd

    frame = pd.DataFrame(list(table.rows), columns=table.names)
    empty = {}
    for index, column in enumerate(table.columns):
        if column.style != "text" and all(row[index] is None for row in table.rows):
            empty[column.name] = "float64"
    return frame.astype(empty) if empty else frame


class Problem(Face[contract.Problem]):
    """A decision problem: its parameters, what may be chosen, the rules, and a model of what each plan is worth.

    Build one of the kinds, such as `ScaleUp`, or read one with `load`. A problem cannot be changed, but `replace`
    makes another.

    Args:
        parameters: Facts about the place, by name, as in the [parameters] table of a problem file. Each is a number,
            or a dictionary with `value` and any of `unit`, `low`, `high` and `source`. The rest keep their defaults.
        decision: The money, the rules and the other settings, by name, as in the [decision] table. A setting that
            names a table of data also takes a DataFrame.
        place: The place's name.

    Raises:
        InputError: A name is unknown, a value is out of its range, or two values conflict.

    Example:
        >>> problem = decide.ScaleUp({"people": 6_000}, {"budget": "1.5M"}, place="Rivertown")
        >>> problem
        <ScaleUp: Rivertown>
        >>> problem.settings["budget"]
        1500000.0
    """

    kind: ClassVar[str]

    def __init__(
        self, parameters: Named | None = None, decision: Named | None = None, *, place: str | None = None
    ) -> None:
        kind = _kind_of(type(self))
        with located(where="parameters"):
            stated = read.table(parameters or {})
        with located(where="decision"):
            asked = read.table(decision or {})
        given = Given(kind=kind, place=place, parameters=stated, decision=asked)
        self.__dict__["_inside"] = problem_from(given)

    @property
    def place(self) -> str:
        """The place's name."""
        return self._inside.place

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        """Every parameter by name, each with its `value`, `kind`, `unit`, `low`, `high`, `origin` and `source`."""
        return MappingProxyType(self._inside.parameters)

    @property
    def settings(self) -> Mapping[str, Any]:
        """Every setting of the [decision] table, with the defaults filled in."""
        return MappingProxyType(self._inside.settings)

    @property
    def fit(self) -> "Decision | None":
        """The calibration's fitted values, tables, charts and warnings. It is None if there has been none."""
        fit = fit_of(self._inside)
        return public_decision(fit, self) if fit else None

    def replace(self, **changes: object) -> Self:
        """Make a copy with other values.

        Args:
            **changes: New values for any parameters or settings, or another `place`.

        Returns:
            The new problem. This one stays as it is.

        Raises:
            InputError: A name is unknown, or a value cannot be used.

        Example:
            >>> problem = decide.ScaleUp(decision={"budget": 1_000_000})
            >>> problem.replace(budget=2_000_000).settings["budget"]
            2000000.0
            >>> problem.settings["budget"]
            1000000.0
        """
        changed = self._inside.replace(**changes)
        return cast(Self, public(changed, type(self)))

    def solve(
        self,
        *,
        seed: int = 0,
        workers: int | None = None,
        cluster: str | None = None,
        progress: Listener | None = None,
        cancel: Event | None = None,
        quick: bool = False,
    ) -> "Decision":
        """Find the best plan.

        Args:
            seed: The seed of the random draws. The same inputs and seed give the same numbers.
            workers: How many cores to use. All are used unless you say, and the number never changes a result.
            cluster: The address of a Dask cluster that is to do the work.
            progress: A function that is called with a `Progress` at each step.
            cancel: An event that stops the work, with `CancelledError`, once it is set.
            quick: Whether a portfolio or a grant round should skip the other plans and the analysis of what would
                change the answer. The plan is the same. Other kinds ignore this.

        Returns:
            The decision.

        Raises:
            InputError: A file that the problem names cannot be used.
            InfeasibleError: No plan can meet all the rules.
            SolverError: The answer could not be verified.

        Example:
            >>> decision = decide.ScaleUp(decision={"budget": 1_000_000, "runs": 2}).solve()
            >>> round(decision.tables["allocation"]["spend"].sum())
            1000000
        """
        with Run(seed, workers, progress, cancel).on(cluster) as run:
            run.is_quick = bool(quick)
            return self._shown(decided(self._inside, run))

    def evaluate(
        self,
        plan: "Mapping[Any, Any] | Sequence[Named] | pd.DataFrame | pd.Series[Any]",
        *,
        seed: int = 0,
        workers: int | None = None,
        cluster: str | None = None,
        progress: Listener | None = None,
        cancel: Event | None = None,
    ) -> "Decision":
        """Work out what a plan of your own is worth.

        A plan that breaks a rule, such as the budget or a cap, is scored as it stands. It gets the warning
        `breaks-rule`, and no resolution to vote on.

        Args:
            plan: The money for each name in the table `allocation`. What is not named gets nothing. That table
                itself will do too. A portfolio also takes a table like `schedule`. A grant round instead takes the
                award for each application.
            seed: The seed of the random draws. The same inputs and seed give the same numbers.
            workers: How many cores to use. All are used unless you say, and the number never changes a result.
            cluster: The address of a Dask cluster that is to do the work.
            progress: A function that is called with a `Progress` at each step.
            cancel: An event that stops the work, with `CancelledError`, once it is set.

        Returns:
            A decision for that plan, whose results have the same names as those of `solve`. With the same seed, the
            two are worked out on the same draws, so they can be compared.

        Raises:
            InputError: The plan names something that the problem does not have, or an amount is not a sum of money.

        Example:
            >>> problem = decide.PreventionSite(decision={"budget": 5_000_000})
            >>> mine = problem.evaluate({"sites": 1_800_000, "referral": 200_000})
            >>> mine.results["deaths_averted"] < problem.solve().results["deaths_averted"]
            True
        """
        stated = own_plan(plan)
        with Run(seed, workers, progress, cancel).on(cluster) as run:
            return self._shown(decided(self._inside, run, stated))

    def _shown(self, solved: contract.Decision) -> "Decision":
        """A workbook's problem is calibrated on the way, so the decision may be of another problem than this."""
        if solved.problem is self._inside:
            return public_decision(solved, self)
        return public_decision(solved, public(solved.problem, type(self)))

    def save(self, path: AnyPath, *, force: bool = False) -> None:
        """Write the problem to a file that `load` can read. The comments of the file that it came from are kept.

        A DataFrame that the problem reads is written as a CSV file in the folder saved-data, beside the problem. One
        that has a row for each death or call is never written.

        Args:
            path: Where to write. A name that ends in .xlsx gives a workbook, and any other a problem file.
            force: Whether to replace a file that someone has edited. An input is never replaced.

        Raises:
            InputError: The file may not be replaced or cannot be written, or a workbook was asked to hold a fit.

        Example:
            >>> problem = decide.NeedleExchange(place="Rivertown")
            >>> problem.save("rivertown.toml")
            >>> decide.load("rivertown.toml") == problem
            True
        """
        save(self._inside, Path(path), force)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a problem cannot be changed; use problem.replace({name}=...)")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._inside == other._inside

    def __hash__(self) -> int:
        return hash(self._inside)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.place}>"

    def _repr_html_(self) -> str:
        return problem_html(self._inside)


def _kind_of(face: type[Problem]) -> str:
    """The kind of the public class that this one is or descends from. A planner's subclass cannot change it."""
    for each in face.__mro__:
        if Problem in each.__bases__ and "kind" in vars(each):
            return str(vars(each)["kind"])
    raise TypeError("build one of the kinds, such as decide.ScaleUp")


def public(problem: contract.Problem, face: type[Problem] | None = None) -> Problem:
    """The problem in the class `face`, or else in its kind's public class."""
    if face is None:
        face = next(each for each in Problem.__subclasses__() if each.kind == problem.kind)
    shown = object.__new__(face)
    shown.__dict__["_inside"] = problem
    return shown


@dataclass(frozen=True, repr=False)
class Decision(Face[contract.Decision]):
    """A plan, with what is known of it. Get one from `solve`, `Problem.evaluate`, `plan` or `awards`.

    Attributes:
        problem: The problem that was solved.
        kind: Its kind, such as "scale-up".
        place: Its place.
        recommendation: The advice, in one sentence.
        warnings: Each has a `code`, which programs can rely on, and a `message` for people.
        provenance: The version, the seed, the settings, and hashes of the inputs and data.

    Example:
        >>> decision = decide.ScaleUp(decision={"budget": 1_000_000, "runs": 2}).solve()
        >>> results = decision.results
        >>> results["deaths_averted_low"] < results["deaths_averted"] < results["deaths_averted_high"]
        True
        >>> list(decision.tables["allocation"]["programme"])
        ['naloxone', 'treatment', 'sites', 'checking']
        >>> decision.charts["frontier"].savefig("frontier.png")
    """

    _inside: contract.Decision
    problem: Problem
    kind: str
    place: str
    recommendation: str
    warnings: tuple[Notice, ...]
    provenance: Mapping[str, str]

    @property
    def results(self) -> Mapping[str, float | None]:
        """Numbers by name. None means that the figure does not exist for this problem."""
        return MappingProxyType(self._inside.results)

    @property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """Every policy table by name, as a new DataFrame."""
        return data_frames(self._inside.tables)

    @property
    def charts(self) -> Mapping[str, "Figure"]:
        """Every chart by name. Each is drawn when you ask for it, as a new matplotlib figure."""
        return Charts(self._inside.findings.charts, self._inside.problem.currency)

    def to_dict(self) -> dict[str, Any]:
        """Return the recommendation, results, tables and warnings in plain lists and dictionaries."""
        return self._inside.to_dict()

    def to_json(self) -> str:
        """Return the same as strict JSON, in the form that the commands print."""
        return self._inside.to_json()

    def __repr__(self) -> str:
        return f"<Decision {self.kind}, {self.place}: {self.recommendation}>"

    def _repr_html_(self) -> str:
        return decision_html(self._inside, self.charts)


def public_decision(solved: contract.Decision, problem: Problem) -> Decision:
    return Decision(
        solved,
        problem=problem,
        kind=problem.kind,
        place=problem.place,
        recommendation=solved.findings.recommendation,
        warnings=solved.findings.warnings,
        provenance=solved.provenance,
    )


def problem_of(source: Decision | Problem) -> contract.Problem:
    """The package's own problem behind a public problem or decision."""
    return inside(source.problem if isinstance(source, Decision) else source)


def in_full(source: Decision | Problem, run: Run) -> contract.Decision:
    """A quick decision lacks much of what a board must be told, so it is solved again, with its own seed."""
    if isinstance(source, Problem):
        return decided(inside(source), run)
    solved = inside(source)
    if not solved.is_quick:
        return solved
    seed = int(solved.provenance["seed"])
    return decided(solved.problem, run.with_seed(seed))
