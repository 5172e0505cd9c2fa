"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import decide
from decide.core._errors import InputError, refuse_unknown

if TYPE_CHECKING:
    from decide.core._problem import Problem

ProblemFile = Annotated[Path, typer.Argument(metavar="FILE", help="A problem file.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
Force = Annotated[bool, typer.Option("--force", help="Replace a problem file even if it has been edited.")]
Seed = Annotated[int, typer.Option(metavar="N", help="Seed for anything random.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Cores to use (default: all). Results are the same.")]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")]
Paper = Annotated[str, typer.Option(metavar="letter|a4", help="The PDF's paper size.")]
Place = Annotated[str | None, typer.Option(metavar="P", help="The place, by name or code.")]
Through = Annotated[int | None, typer.Option(metavar="YEAR", help="Fit up to this year; hold later data back.")]
Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter or setting. May be repeated."),
]


class _Entries(dict[str, object]):
    """From --set TABLE.KEY=VALUE: entries to add to a table, where a whole table would replace it."""


def _applied(problem: "Problem", name: str, value: object) -> object:

    present = {**problem._statement.parameters, **problem._statement.decision}.get(name)
    return {**present, **value} if isinstance(value, _Entries) and isinstance(present, dict) else value


Measure = Annotated[str | None, typer.Option(metavar="NAME", help="What the data count, or the measure to keep.")]
Columns = Annotated[
    list[str] | None, typer.Option("--column", metavar="HEADING=ROLE", help="What a column holds. May be repeated.")
]
Where = Annotated[
    list[str] | None, typer.Option(metavar="HEADING=VALUE", help="Keep only these rows. May be repeated.")
]
SheetName = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
DecimalMark = Annotated[str | None, typer.Option(metavar="point|comma", help="The data's decimal mark.")]
DateOrder = Annotated[str | None, typer.Option(metavar="day-first|month-first", help="The order of the data's dates.")]


def data_files(
    files: list[Path],
    measure: str | None,
    columns: list[str] | None,
    where: list[str] | None,
    sheet: str | None,
    decimal: str | None,
    date_order: str | None,
) -> list[dict[str, object]]:
    """Each file with the reading options, as the API takes them."""

    def pairs(option: str, given: list[str] | None) -> dict[str, str]:
        if bad := next((pair for pair in given or () if "=" not in pair), None):
            raise InputError("write a heading, an equals sign and a value.", where=f"{option} {bad}")
        return {pair.rpartition("=")[0]: pair.rpartition("=")[2] for pair in given or ()}

    options = {"measure": measure, "sheet": sheet, "decimal": decimal, "date_order": date_order}
    tables = {"columns": pairs("--column", columns), "where": pairs("--where", where)}
    if not files and any([*options.values(), *tables.values()]):
        raise InputError(
            "options for reading data need --data. For the problem's own files, put them in its data list."
        )
    return [{"file": file, **options, **tables} for file in files]


def parse_changes(pairs: list[str] | None) -> dict[str, object]:
    import tomllib

    changes: dict[str, object] = {}
    for pair in pairs or ():
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise InputError("write NAME=VALUE, as in --set horizon_years=5.", where=f"--set {pair}")
        name = name.removeprefix("parameters.").removeprefix("decision.")
        try:
            # Bare words and numbers stay text: each setting's own reader knows what to make of them.
            parsed = tomllib.loads(f"v = {value}")["v"] if value[0] in "{[\"'" else value
        except tomllib.TOMLDecodeError:
            parsed = value
        if name in ("data", "regions") and isinstance(parsed, str):  # A path typed here is from the current folder.
            parsed = str(Path(parsed).absolute())
        name, _, key = name.partition(".")
        earlier = changes.get(name)
        changes[name] = _Entries({**(earlier if isinstance(earlier, dict) else {}), key: parsed}) if key else parsed
    return changes


def load_problems(files: list[Path], pairs: list[str] | None) -> list["Problem"]:
    """Each file with the changes that apply to it. A change must apply to at least one."""
    changes, problems = parse_changes(pairs), [decide.load(file) for file in files]
    known = [{*problem.parameters, *problem.settings, "place"} for problem in problems]
    refuse_unknown(changes, sorted(set().union(*known)), "parameter or setting", "--set ")
    try:
        return [
            problem.replace(
                **{name: _applied(problem, name, value) for name, value in changes.items() if name in names}
            )
            for problem, names in zip(problems, known, strict=True)
        ]
    except InputError as error:
        if (name := (error.where or "").partition(".")[2]) in changes:
            error.file, error.where = None, f"--set {name}"
        raise
