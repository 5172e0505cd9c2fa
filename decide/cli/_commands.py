"""The commands, each a thin layer over the Python API. Heavy imports wait until a command runs."""

from pathlib import Path
from typing import Annotated, Any

import typer

import decide
from decide.cli import _options as option
from decide.version import VERSION

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_DEMO = Path("demo")


def _version(asked: bool) -> None:
    if asked:
        print(f"opioid-decide {VERSION}")
        raise typer.Exit


_VERSION = typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")


@app.callback()
def root(version: Annotated[bool, _VERSION] = False) -> None:
    """Decide how to spend money against overdose."""


@app.command()
def demo(
    cases: Annotated[
        list[str] | None, typer.Argument(metavar="CASE...", help="Only these, such as grant-round-knox.")
    ] = None,
    out: option.Folder = _DEMO,
    seed: option.Seed = 0,
    workers: option.Workers = None,
    force: option.Force = False,
) -> None:
    """Solve the bundled cases, and write each with its data and its memo."""
    from decide.cli._demo import run_demo

    run_demo(cases or [], out, seed, workers, force)


def _figure(what: str) -> Any:
    return typer.Option(metavar="N", help=f"{what}, if you know it.")


@app.command()
def awards(
    file: Annotated[Path, typer.Argument(metavar="LIST", help="Your list of applications, as CSV or a workbook.")],
    money: Annotated[str | None, typer.Option(metavar="SUM", help="The money in hand: 500000 or 500k.")] = None,
    payments: option.Payments = None,
    deaths: Annotated[str | None, typer.Option(metavar="N", help="The place's opioid deaths in a year.")] = None,
    data: option.DataFiles = None,
    place: option.Place = None,
    fetch: option.Fetch = False,
    columns: Annotated[
        list[str] | None,
        typer.Option("--column", metavar="HEADING=MEANING", help="What a column of the list holds. May be repeated."),
    ] = None,
    amounts: Annotated[
        str | None, typer.Option(metavar="total|yearly", help="Whether requests are for the whole term or a year.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet that has the list.")] = None,
    decimal: option.DecimalMark = None,
    date_order: option.DateOrder = None,
    out: option.Folder = Path("awards"),
    changes: option.Changes = None,
    paper: option.Paper = "letter",
    as_json: option.Json = False,
    force: option.Force = False,
    seed: option.Seed = 0,
    workers: option.Workers = None,
    cluster: option.Cluster = None,
) -> None:
    """From your list of applications to awards, a memo and a resolution."""
    from decide.cli._arguments import data_files, parse_changes
    from decide.cli._awards import list_first, tell_what_comes_next
    from decide.cli._terminal import show, show_step

    (listed,) = data_files(
        [file], None, columns, None, [sheet] if sheet else None, decimal, date_order, None, None, None
    )
    with list_first(data or []):
        decision = decide.awards(
            listed,
            money=money,
            payments=payments,
            deaths=deaths,
            data=data or (),
            place=place,
            fetch=fetch,
            amounts=amounts,
            changes=parse_changes(changes),
            out=out,
            paper=paper,
            force=force,
            seed=seed,
            workers=workers,
            cluster=cluster,
            progress=show_step,
        )
    show(decision, as_json, only=("columns", "verdicts", "gaps"))
    tell_what_comes_next(decision, file, out)


@app.command()
def plan(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="DATA...", help="Files of deaths, or a workbook or problem file.")
    ] = None,
    place: option.Place = None,
    fetch: option.Fetch = False,
    budget: Annotated[
        str | None, typer.Option(metavar="N", help="New money a year: 1500000, 1,500,000 or 1.5M.")
    ] = None,
    years: Annotated[int | None, typer.Option(metavar="N", help="Plan this many years, among ten programs.")] = None,
    payments: option.Payments = None,
    applications: Annotated[Path | None, typer.Option(metavar="FILE", help="A table of grant applications.")] = None,
    through: option.Through = None,
    out: option.Folder = Path("plan"),
    people: Annotated[str | None, _figure("People who use unregulated opioids")] = None,
    kits: Annotated[str | None, _figure("Naloxone kits handed out in a year")] = None,
    in_treatment: Annotated[str | None, _figure("People now on methadone or buprenorphine")] = None,
    naloxone_coverage: Annotated[str | None, _figure("Share of overdoses with naloxone at hand")] = None,
    treatment_coverage: Annotated[str | None, _figure("Share of people in treatment")] = None,
    site_coverage: Annotated[str | None, _figure("Share of people who use a consumption site")] = None,
    checking_coverage: Annotated[str | None, _figure("Share of uses checked")] = None,
    allow_sites: Annotated[bool, typer.Option("--allow-sites", help="Let the plan fund consumption sites.")] = False,
    county_sheets: option.CountySheets = False,
    changes: option.Changes = None,
    paper: option.Paper = "letter",
    as_json: option.Json = False,
    force: option.Force = False,
    seed: option.Seed = 0,
    workers: option.Workers = None,
    cluster: option.Cluster = None,
    measure: option.Measure = None,
    columns: option.Columns = None,
    where: option.Where = None,
    sheet: option.SheetName = None,
    decimal: option.DecimalMark = None,
    date_order: option.DateOrder = None,
    each_row: option.EachRow = None,
    period: option.DataPeriod = None,
    population: option.Population = None,
) -> None:
    """From your deaths and your money to a memo for a board."""
    from decide.api import is_a_problem
    from decide.cli._arguments import data_files, parse_changes
    from decide.cli._terminal import show, show_step, tell
    from decide.contract import COPIES

    local = {"people": people, "naloxone_coverage": naloxone_coverage, "treatment_coverage": treatment_coverage}
    local |= {"site_coverage": site_coverage, "checking_coverage": checking_coverage}
    local |= {"kits_per_year": kits, "people_in_treatment": in_treatment}
    sources = data_files(files or [], measure, columns, where, sheet, decimal, date_order, each_row, period, population)
    stated = parse_changes(changes) | {name: value for name, value in local.items() if value is not None}
    stated |= {name: True for name, is_on in (("allow_sites", allow_sites), ("county_sheets", county_sheets)) if is_on}
    asked: dict[str, Any] = {"place": place, "fetch": fetch, "budget": budget, "through": through, "changes": stated}
    asked |= {"years": years, "payments": payments, "applications": applications}
    running: dict[str, Any] = {"seed": seed, "workers": workers, "cluster": cluster, "progress": show_step}
    decision = decide.plan(sources, **asked, out=out, paper=paper, force=force, **running)
    own = files[0] if files and is_a_problem(files[0]) else out / "problem.xlsx"
    has_sheets = bool(decision.problem.settings.get("county_sheets"))
    others = f"report.docx, report.html, appendix.pdf{', county-sheets.pdf' * has_sheets} and tables.xlsx"
    tell(f"Wrote {out / 'report.pdf'}, {others}")
    if (out / COPIES).exists():
        tell(f"A copy of your data is in {out / COPIES}. If the data are confidential, do not share that folder.")
    tell(f'To use local figures, put them in {own} and run: decide plan "{own}" --out "{out}"')
    if decision.kind == "scale-up":
        tell("To plan several years, among more programs and your own applications, add --years 5.")
    elif decision.kind == "regional" and "deaths_averted_later" not in decision.results:
        tell("To plan several years, among more programs, add --years 5.")
    show(decision, as_json, only=("allocation", "by_programme", "verdicts", "ladder", "comparison"))


@app.command()
def serve(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the plans are kept.")] = Path(),
    port: Annotated[int | None, typer.Option(metavar="N", min=0, max=65535, help="With 0, any free port.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench in your browser."""
    from decide.cli._serve import run_workbench

    run_workbench(folder, port, opens_browser=not no_browser)


@app.command()
def validate(
    as_json: option.Json = False,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the table as Markdown.")] = False,
) -> None:
    """Recompute each published figure, and show it beside ours."""
    from decide.cli._validate import run_validate

    raise typer.Exit(run_validate(as_json, markdown))


@app.command()
def new(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="The kind of decision, such as prevention-site.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The workbook (.xlsx) or problem file (.toml).")],
    place: Annotated[str, typer.Option(metavar="P", help="The name of your place.")] = "Your place",
    force: option.Force = False,
) -> None:
    """Start a workbook or a problem file for your own place."""
    from decide.api import names_a_workbook
    from decide.cli._terminal import tell, wrote
    from decide.files import write_templates
    from decide.problems.common import PLAN_YEAR, usual_plan_year
    from decide.problems.registry import problem_class

    chosen = problem_class(kind)
    if names_a_workbook(file):
        # With the year stated, every command gives the same numbers for it.
        dated = {"plan_year": usual_plan_year()} if PLAN_YEAR in chosen.setting_specs else {}
        getattr(decide, chosen.__name__)(decision=dated, place=place).save(file, force=force)
        wrote([file])
        step = f'plan "{file}"'
    else:
        wrote(write_templates(chosen, file, place, force))
        step = f'calibrate "{file}" --out calibrated.toml' if chosen.fitting else f'solve "{file}"'
    if chosen.kind == "grant-round":
        step = f'awards "{file}"'
    tell(f"Put in your own figures, then run: decide {step}")


@app.command()
def solve(
    file: option.ProblemFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the tables here as CSV, xlsx and JSON.")
    ] = None,
    changes: option.Changes = None,
    as_json: option.Json = False,
    seed: option.Seed = 0,
    workers: option.Workers = None,
    cluster: option.Cluster = None,
) -> None:
    """Print the recommendation and policy tables."""
    from decide.api import inside
    from decide.cli._arguments import load_problems
    from decide.cli._terminal import show, tell, watcher
    from decide.files import refuse_unwritable, write_files
    from decide.reports import table_files

    (problem,) = load_problems([file], changes)
    refuse_unwritable([out / "tables.xlsx"] if out else [])
    decision = problem.solve(seed=seed, workers=workers, cluster=cluster, progress=watcher())
    if out is not None:
        write_files({out / name: x for name, x in table_files(inside(decision)).items()}, inside(problem).files)
    show(decision, as_json)
    if out is not None:
        tell(f"Wrote the tables to {out}")


@app.command()
def calibrate(
    file: option.ProblemFile,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The calibrated problem file to write.")],
    data: option.DataFiles = None,
    place: option.Place = None,
    through: option.Through = None,
    changes: option.Changes = None,
    as_json: option.Json = False,
    force: option.Force = False,
    free: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Fit this parameter too.")] = None,
    fix: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Do not fit this parameter.")] = None,
    bound: Annotated[list[str] | None, typer.Option(metavar="NAME=LOW,HIGH", help="Limit a fitted value.")] = None,
    objective: Annotated[str | None, typer.Option(metavar="NAME", help="What to minimize.")] = None,
    seed: option.Seed = 0,
    workers: option.Workers = None,
    cluster: option.Cluster = None,
    measure: option.Measure = None,
    columns: option.Columns = None,
    where: option.Where = None,
    sheet: option.SheetName = None,
    decimal: option.DecimalMark = None,
    date_order: option.DateOrder = None,
    each_row: option.EachRow = None,
    period: option.DataPeriod = None,
    population: option.Population = None,
) -> None:
    """Fit a problem to local data and write the calibrated problem."""
    from decide.api import inside, refuse_to_save
    from decide.cli._arguments import data_files, fit_options, load_problems
    from decide.cli._terminal import journal_beside, show, show_step, wrote

    problem = load_problems([file], changes)[0]
    refuse_to_save(out, [*inside(problem).files, *(data or ())], force, is_fitted=True)
    files = data_files(data or [], measure, columns, where, sheet, decimal, date_order, each_row, period, population)
    options = fit_options(problem, free or [], fix or [], bound or [], objective)
    with journal_beside(out) as journal:
        running: dict[str, Any] = {"seed": seed, "workers": workers, "cluster": cluster, "progress": show_step}
        fitted = decide.calibrate(
            problem, files or None, place=place, through=through, options=options, journal=journal, **running
        )
        fitted.save(out, force=force)
    assert fitted.fit is not None
    show(fitted.fit, as_json)
    wrote([out])


@app.command()
def data(
    files: Annotated[list[Path], typer.Argument(metavar="DATA...", help="One data file or several.")],
    place: option.Place = None,
    annual: Annotated[bool, typer.Option("--annual", help="Roll months and quarters into years.")] = False,
    as_json: option.Json = False,
    measure: option.Measure = None,
    columns: option.Columns = None,
    where: option.Where = None,
    sheet: option.SheetName = None,
    decimal: option.DecimalMark = None,
    date_order: option.DateOrder = None,
    each_row: option.EachRow = None,
    period: option.DataPeriod = None,
    population: option.Population = None,
) -> None:
    """Show how data files are read, as tidy CSV."""
    from decide.cli._arguments import data_files
    from decide.cli._terminal import show_data

    sources = data_files(files, measure, columns, where, sheet, decimal, date_order, each_row, period, population)
    show_data(decide.read_data(sources, place=place, annual=annual), as_json)


@app.command()
def fetch(
    place: Annotated[str, typer.Option(metavar="P", help="A county with its state, or a state.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The data file to write.")],
    force: Annotated[bool, typer.Option("--force", help="Replace a file that is not an earlier download.")] = False,
) -> None:
    """Download CDC's provisional overdose deaths for a county or a state."""
    from decide.cli._terminal import show_step, warn, wrote

    wrote([decide.fetch(place, out, force=force, progress=show_step)])
    warn(decide.read_data(out).warnings)


@app.command()
def forecast(
    files: Annotated[list[Path], typer.Argument(metavar="DATA...", help="One data file or several.")],
    place: option.Place = None,
    through: option.Through = None,
    years: Annotated[int, typer.Option(metavar="N", help="How many years to look ahead.")] = 1,
    as_json: option.Json = False,
    measure: option.Measure = None,
    columns: option.Columns = None,
    where: option.Where = None,
    sheet: option.SheetName = None,
    decimal: option.DecimalMark = None,
    date_order: option.DateOrder = None,
    each_row: option.EachRow = None,
    period: option.DataPeriod = None,
    population: option.Population = None,
) -> None:
    """Estimate each place's deaths in the years after its data."""
    from decide.cli._arguments import data_files
    from decide.cli._terminal import show_forecast, watcher

    sources = data_files(files, measure, columns, where, sheet, decimal, date_order, each_row, period, population)
    show_forecast(decide.forecast(sources, place=place, through=through, years=years, progress=watcher()), as_json)


@app.command()
def report(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One problem file or several.")],
    out: option.Folder,
    paper: option.Paper = "letter",
    county_sheets: option.CountySheets = False,
    changes: option.Changes = None,
    seed: option.Seed = 0,
    workers: option.Workers = None,
    cluster: option.Cluster = None,
) -> None:
    """Write the memo as PDF, Word and HTML, with its appendix and tables."""
    from decide.api import inside
    from decide.cli._arguments import load_problems
    from decide.cli._terminal import warn, watcher, wrote
    from decide.files import refuse_unwritable
    from decide.reports import REPORT_FILES, check_logo, paper_size

    paper_size(paper)
    refuse_unwritable(out / name for name in REPORT_FILES)
    problems = load_problems(files, [*(changes or ()), *["county_sheets=true"] * county_sheets])
    for each in problems:
        check_logo(inside(each))
    decisions = [each.solve(seed=seed, workers=workers, cluster=cluster, progress=watcher()) for each in problems]
    paths = decide.report(decisions, out, paper=paper, progress=watcher())
    for decision in decisions:
        print(f"{decision.place}: {decision.recommendation}", flush=True)
        warn(decision.warnings)
    wrote(paths.values())


@app.command()
def compare(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Workbooks or problem files, the base first.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the comparison to this folder.")] = None,
    paper: option.Paper = "letter",
    changes: option.Changes = None,
    as_json: option.Json = False,
    seed: option.Seed = 0,
    workers: option.Workers = None,
    cluster: option.Cluster = None,
) -> None:
    """Set scenarios side by side."""
    from decide.cli._arguments import load_problems
    from decide.cli._terminal import show_comparison, watcher, wrote
    from decide.reports import COMPARISON_FILES

    running: dict[str, Any] = {"seed": seed, "workers": workers, "cluster": cluster, "progress": watcher()}
    show_comparison(decide.compare(load_problems(files, changes), out, paper=paper, **running), as_json)
    wrote([out / name for name in COMPARISON_FILES] if out else [])
