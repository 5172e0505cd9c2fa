"""The commented problem file and the data template that `decide new` writes."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from decide.contract import CALIBRATION_SETTINGS, FILE_SETTINGS, Problem
from decide.core import ParameterSpec, Setting, read_settings
from decide.files._csv import csv_file
from decide.files._output import write_files
from decide.files._problem_file import FILE_FORMAT
from decide.files._problem_writer import refuse_if_edited, sealed, storable, toml_item

_HOW_TO = """\
# A line that starts with # is not read. To set a value, remove the # and type your figure.
# A parameter can also carry its unit, range and source:
#   name = { value = 0.5, unit = "per year", low = 0.1, high = 0.7, source = "Our 2024 survey" }"""


def write_templates(kind: type[Problem], path: Path, place: str, force: bool) -> list[Path]:
    """Write the problem file and, unless they have been filled in, the tables that go with it. Returns their paths."""
    refuse_if_edited(path, (), force)
    data = path.with_name(f"{path.stem}-data.csv")
    tables = {
        name: (path.with_name(f"{path.stem}-{name}.csv"), rows) for name, rows in kind.tables_to_fill(place).items()
    }
    named = {name: file.name for name, (file, _) in tables.items()}
    contents = {path: sealed(template(kind, place, data.name if kind.needs_data else None, named))}
    contents |= {file: csv_file(rows) for file, rows in tables.values() if not file.exists() or _is_blank(file)}
    is_blank = not data.exists() or re.fullmatch(rb'year,measure,note,value\n(,\w+,"[^"]*",\n)*', data.read_bytes())
    if is_blank and kind.measures() and kind.needs_data:
        rows = ("year,measure,note,value", *(f',{name},"{label}",' for name, label in kind.measures().items()))
        contents[data] = "".join(f"{row}\n" for row in rows).encode()
    write_files(contents)
    return list(contents)


def _is_blank(table: Path) -> bool:
    """Whether it has only a place's name and code in each row, as we wrote it."""
    return re.fullmatch(rb'\xef\xbb\xbf[\w ,-]+\n("[^"]+",\d{5},+\n)*', table.read_bytes()) is not None


def template(kind: type[Problem], place: str, data: str | None, stated: Mapping[str, object]) -> str:
    """A problem file with these settings, which lists every other setting and every parameter as a comment."""
    return "\n".join(_problem_lines(kind, place, data, stated))


def _toml(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(toml_item(value).as_string())


def _comment(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="# ", subsequent_indent="#   ")


def _parameter(spec: ParameterSpec, home: str) -> str:
    unit = f", {spec.unit}" if spec.per not in ("", "use", "visit") else ""
    span = f", from {spec.span[0]:,.10g} to {spec.span[1]:,.10g}" if spec.span else ""
    source = f": {spec.source}" if spec.source else ""
    whose = f"describes {home}, and " * bool(spec.local and home)
    about = _comment(f"{spec.label} ({spec.kind}{unit}). The default {whose}is {spec.origin}{span}{source}.")
    return f"{about}\n# {spec.name} = {_toml(spec.default)}\n"


def _setting(setting: Setting, stated: Mapping[str, object]) -> str:
    if setting.name in stated:
        return f"{_comment(setting.help)}\n{setting.name} = {_toml(stated[setting.name])}\n"
    value = setting.example if setting.default is None else setting.default
    return f"{_comment(setting.help)}\n# {setting.name} = {_toml(value)}\n"


def _problem_lines(kind: type[Problem], place: str, data: str | None, stated: Mapping[str, object]) -> Iterator[str]:
    settings = read_settings(kind.all_settings(), stated, "decision")
    specs = kind.specs_under(settings).values()
    stated = {
        name: x if isinstance(x, str) and name in FILE_SETTINGS else storable(settings[name])
        for name, x in stated.items()
    }
    yield f"{_comment(kind.summary)}\n{_HOW_TO}\n"
    yield f'format = {FILE_FORMAT}\nkind = "{kind.kind}"\nplace = {_toml(place)}\n'
    leading, others = kind.by_importance(specs)
    yield (
        "[parameters]\n# ---- A local figure matters most for these ten. The money and the rules are under "
        "[decision], below.\n"
    )
    yield from (_parameter(spec, kind.home) for spec in leading)
    yield "# ---- Replace these too where you have local figures.\n"
    yield from (_parameter(spec, kind.home) for spec in others)
    yield "[decision]"
    yield from (_setting(each, stated) for each in kind.all_settings())
    if kind.measures():
        named = f"data = [{_toml(data)}]" if data else '# data = ["deaths.csv"]'
        yield f"[calibration]\n{_comment(CALIBRATION_SETTINGS[0].help)}\n{named}\n"
        yield from (_setting(each, {}) for each in CALIBRATION_SETTINGS[1:])
