"""The jobs that take in a file for a plan. Each checks the file, and yields an event that has the server keep it."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path

import decide
from decide.contract import Given, Problem
from decide.core import InputError, Run, Source, say, snake_case
from decide.data import (
    Dataset,
    Sheet,
    counts_file,
    fuller_name,
    holds_people,
    is_a_workbook,
    lists_people,
    refuse_without_a_scale,
    sheets_of,
)
from decide.problems.registry import problem_from
from decide.reports import logo_of
from decide.workbench._deaths import label_of, read_deaths
from decide.workbench._files import NewData, labels_of, with_data, with_files
from decide.workbench._folder import UPLOADS, file_name
from decide.workbench._preview import question
from decide.workbench._worker import Event, Watch


def take_data(watch: Watch, given: Given, new: NewData, should_ask: bool = False) -> Iterator[Event]:
    """Read a data file for the plan's place, or ask how to read it. With `should_ask`, ask even if it can be read."""
    problem = problem_from(given)
    run = watch.run()
    labels = labels_of(problem)
    was_opened = False
    try:
        has_people = holds_people(new.source, run)
        was_opened = True
        ready = _ready_to_keep(problem, new, has_people, run)
    except InputError as error:
        is_about_columns = not was_opened or any(option not in ("place", "population") for option in error.options)
        yield {"ask": question(new.source, error, labels, run, is_open=is_about_columns)}
        return

    if should_ask:
        yield {"ask": question(new.source, None, labels, run, is_open=True)}
    else:
        yield {"data": ready}


def _ready_to_keep(problem: Problem, new: NewData, has_people: bool, run: Run) -> NewData:
    """The file with what was learned by reading it. If it may tell of individuals, its counts take its place."""
    upload = new.source
    data = read_deaths(problem, [upload], problem.place, run)
    _refuse_other_measures(data, labels_of(problem), upload)
    if not new.is_added:  # Otherwise another of the plan's files may have the population.
        refuse_without_a_scale(data)
    new = new._replace(
        read_for=problem.place,
        place=_place_as_spelled(problem, data),
        opioid_share=data.opioid_share._asdict() if data.opioid_share else None,
    )
    if has_people or _has_other_sheets(upload, run):
        counts = counts_file(data, upload.path.name)
        new = new._replace(source=Source(Path(f"{upload.path.stem} counts.csv"), content=counts))
    if not problem.fitting:
        with_data(problem, new).check_files(run)
    return new


def _refuse_other_measures(data: Dataset, usable: Mapping[str, str], upload: Source) -> None:
    """Refuse a file that counts nothing which the plan can use."""
    measures = {figure.measure for figure in data.observations}
    if measures & usable.keys():
        return
    wanted = say.some(map(say.lower_first, usable.values()), 3, "or")
    labels = [label_of(measure, {}).lower() for measure in sorted(measures)]
    raise InputError(f"this file counts {say.some(labels, 4)}, and the plan needs {wanted}.", file=upload.path)


def _place_as_spelled(problem: Problem, data: Dataset) -> str | None:
    """The name that a plan for one place should take from its data, if the data name just one."""
    places = {figure.place for figure in data.observations}
    if len(places) != 1 or not problem.fitting:
        return None
    return fuller_name(problem.place, places.pop()) or None


def _has_other_sheets(upload: Source, run: Run) -> bool:
    """A list of cases often stands behind a workbook's summary, and cannot always be recognized."""
    content = upload.content or b""
    return is_a_workbook(content) and _several_are_filled(sheets_of(content, run))


def _several_are_filled(sheets: Sequence[Sheet]) -> bool:
    filled = [sheet for sheet in sheets if sheet.rows]
    return len(filled) > 1


def fetch_data(watch: Watch, given: Given, path: Path, is_added: bool) -> Iterator[Event]:
    """Download CDC's counts for the plan's place to `path`, and take them in like an upload."""
    decide.fetch(problem_from(given).place, path, **watch._asdict())
    yield from take_data(watch, given, NewData(Source(path), is_added))


def download_path(root: Path, place: str) -> Path:
    slug = snake_case(place).replace("_", "-")
    return root / UPLOADS / file_name(f"cdc-{slug}-{date.today()}.csv")


def take_logo(watch: Watch, given: Given, upload: Source) -> Iterator[Event]:
    """A logo is kept only as a small picture."""
    logo = logo_of(upload.path, upload.content)
    picture = Source(Path(f"{upload.path.stem}.png"), content=base64.b64decode(logo["png"]))
    yield {"file": ("logo", picture)}


def take_regions(watch: Watch, given: Given, upload: Source) -> Iterator[Event]:
    """A state's table of local figures is kept only if it can be used, and if it cannot tell of individuals."""
    assert upload.content is not None
    sheets = sheets_of(upload.content, watch.run())
    if _several_are_filled(sheets):
        raise InputError("this workbook has several sheets. Save the counties' sheet alone.", file=upload.path)
    if any(map(lists_people, sheets)):
        raise InputError("this file has a row for each death. Give a row for each county.", file=upload.path)
    with_files(problem_from(given), "regions", [upload]).check_files(watch.run())
    yield {"file": ("regions", upload)}
