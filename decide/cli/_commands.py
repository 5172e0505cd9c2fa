"""The commands, each a thin layer over the Python API. Heavy imports wait until a command runs."""

from pathlib import Path
from typing import Annotated, Any

import typer

import decide
from decide.cli._options import (
    Changes,
    Cluster,
    Columns,
    DateOrder,
    DecimalMark,
    Force,
    Json,
    Measure,
    Paper,
    Place,
    ProblemFile,
    Seed,
    SheetName,
    Through,
    Where,
    Workers,
    data_files,
    load_problems,
    parse_changes,
)
from decide.core._output import write_files
from decide.core._version import VERSION

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(asked: bool) -> None:
    if asked:
        print(f"opioid-decide {VERSION}")
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Decide how to spend money against overdose."""


@app.command()
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path("demo"),
    seed: Seed = 0,
    workers: Workers = None,
    force: Force = False,
) -> None:
    """Solve every bundled case and write its report."""
    from decide.cli._demo import run_demo

    run_demo(out, seed, workers, force)


def _figure(what: str) -> Any:
    return typer.Option(metavar="N", help=f"{what}, if you know it.")


@app.command()
def plan(
    files: Annotated[list[Path], typer.Argument(metavar="DATA...", help="A download, or a problem file to run again.")],
    place: Place = None,
    budget: Annotated[
        str | None, typer.Option(metavar="N", help="New money a year: 1500000, 1,500,000 or 1.5M.")
    ] = None,
    through: Through = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path("plan"),
    people: Annotated[str | None, _figure("People who use unregulated opioids")] = None,
    naloxone_coverage: Annotated[str | None, _figure("Share of overdoses with naloxone at hand")] = None,
    treatment_coverage: Annotated[str | None, _figure("Share of people in treatment")] = None,
    site_coverage: Annotated[str | None, _figure("Share of people who use a consumption site")] = None,
    checking_coverage: Annotated[str | None, _figure("Share of uses checked")] = None,
    allow_sites: Annotated[bool, typer.Option("--allow-sites", help="Let the plan fund consumption sites.")] = False,
    changes: Changes = None,
    paper: Paper = "letter",
    as_json: Json = False,
    force: Force = False,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    measure: Measure = None,
    columns: Columns = None,
    where: Where = None,
    sheet: SheetName = None,
    decimal: DecimalMark = None,
    date_order: DateOrder = None,
) -> None:
    """From a download of deaths to a report for a board."""
    from decide.cli._terminal import show_plan, tell

    local = {
        "people": people,
        "naloxone_coverage": naloxone_coverage,
        "treatment_coverage": treatment_coverage,
        "site_coverage": site_coverage,
        "checking_coverage": checking_coverage,
        "allow_sites": allow_sites or None,
    }
    decision = decide.plan(
        data_files(files, measure, columns, where, sheet, decimal, date_order),
        place=place,
        budget=budget,
        through=through,
        changes=parse_changes(changes) | {name: value for name, value in local.items() if value is not None},
        out=out,
        paper=paper,
        force=force,
        seed=seed,
        workers=workers,
        cluster=cluster,
        progress=tell,
    )
    show_plan(decision, as_json)


@app.command()
def validate(
    as_json: Json = False,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the table as Markdown.")] = False,
) -> None:
    """Recompute each published figure, and show it beside ours."""
    from decide.cli._validate import run_validate

    raise typer.Exit(run_validate(as_json, markdown))


@app.command()
def new(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="The kind of decision, such as prevention-site.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The problem file to write.")],
    place: Annotated[str, typer.Option(metavar="P", help="The name of your place.")] = "Your place",
    force: Force = False,
) -> None:
    """Start a problem file and a data template for your own place."""
    from decide.cli._terminal import tell, wrote
    from decide.problems._registry import problem_class
    from decide.problems._templates import write_templates

    wrote(write_templates(chosen := problem_class(kind), file, place, force))
    step = f'calibrate "{file}" --out calibrated.toml' if chosen._fitting.measures else f'solve "{file}"'
    tell(f"Put in your own figures, then run: decide {step}")


@app.command()
def solve(
    file: ProblemFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the tables here as CSV, xlsx and JSON.")
    ] = None,
    changes: Changes = None,
    as_json: Json = False,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
) -> None:
    """Print the recommendation and policy tables."""
    from decide.cli._terminal import show, tell
    from decide.reports._files import table_files

    decision = load_problems([file], changes)[0].solve(seed=seed, workers=workers, cluster=cluster)
    if out is not None:
        write_files({out / name: content for name, content in table_files(decision).items()}, decision.problem._files)
    show(decision, as_json)
    if out is not None:
        tell(f"Wrote the tables to {out}")


@app.command()
def calibrate(
    file: ProblemFile,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The calibrated problem file to write.")],
    data: Annotated[
        list[Path] | None, typer.Option("--data", metavar="DATA", help="A data file. May be repeated.")
    ] = None,
    place: Place = None,
    through: Through = None,
    changes: Changes = None,
    as_json: Json = False,
    force: Force = False,
    free: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Fit this parameter too.")] = None,
    fix: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Do not fit this parameter.")] = None,
    bound: Annotated[list[str] | None, typer.Option(metavar="NAME=LOW,HIGH", help="Limit a fitted value.")] = None,
    objective: Annotated[str | None, typer.Option(metavar="NAME", help="What to minimise.")] = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
    measure: Measure = None,
    columns: Columns = None,
    where: Where = None,
    sheet: SheetName = None,
    decimal: DecimalMark = None,
    date_order: DateOrder = None,
) -> None:
    """Fit a problem to local data and write the calibrated problem."""
    from decide.cli._calibrating import fit_options, journal_beside
    from decide.cli._terminal import show, tell, wrote
    from decide.core._problem_writer import refuse_if_edited

    problem = load_problems([file], changes)[0]
    refuse_if_edited(out, [*problem._files, *(data or ())], force)
    files = data_files(data or [], measure, columns, where, sheet, decimal, date_order)
    options = fit_options(problem, free or [], fix or [], bound or [], objective)
    with journal_beside(out) as journal:
        fitted = decide.calibrate(
            problem,
            files or None,
            place=place,
            through=through,
            options=options,
            journal=journal,
            seed=seed,
            workers=workers,
            cluster=cluster,
            progress=tell,
        )
        fitted.save(out, force=force)
    assert fitted.fit is not None
    show(fitted.fit, as_json)
    wrote([out])


@app.command()
def data(
    files: Annotated[list[Path], typer.Argument(metavar="DATA...", help="One data file or several.")],
    place: Place = None,
    annual: Annotated[bool, typer.Option("--annual", help="Roll months and quarters into years.")] = False,
    as_json: Json = False,
    measure: Measure = None,
    columns: Columns = None,
    where: Where = None,
    sheet: SheetName = None,
    decimal: DecimalMark = None,
    date_order: DateOrder = None,
) -> None:
    """Show how data files are read, as tidy CSV."""
    from decide.cli._terminal import show_data

    sources = data_files(files, measure, columns, where, sheet, decimal, date_order)
    show_data(decide.read_data(sources, place=place, annual=annual), as_json)


@app.command()
def report(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One problem file or several.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    paper: Paper = "letter",
    changes: Changes = None,
    seed: Seed = 0,
    workers: Workers = None,
    cluster: Cluster = None,
) -> None:
    """Write report.html, report.pdf and tables.xlsx."""
    from decide.cli._terminal import warn, wrote
    from decide.reports._files import paper_size

    paper_size(paper)
    decisions = [
        problem.solve(seed=seed, workers=workers, cluster=cluster) for problem in load_problems(files, changes)
    ]
    paths = decide.report(decisions, out, paper=paper)
    for decision in decisions:
        print(f"{decision.place}: {decision.recommendation}", flush=True)
        warn(decision.warnings)
    wrote(paths.values())
