"""The commented problem file and the data template that `decide new` writes."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

from decide.contract import CALIBRATION_SETTINGS, Problem
from decide.core import ParameterSpec, Setting
from decide.files._output import write_files
from decide.files._problem_file import FILE_FORMAT
from decide.files._problem_writer import refuse_if_edited, sealed, toml_item

_HOW_TO = """\
# A line that starts with # is not read. To set a value, remove the # and type your figure.
# A parameter can also carry its unit, range and source:
#   name = { value = 0.5, unit = "per year", low = 0.1, high = 0.7, source = "Our 2024 survey" }"""


def write_templates(kind: type[Problem], path: Path, place: str, force: bool) -> list[Path]:
    """Write the problem file and, unless one has been filled in, the data template. Returns their paths."""
    refuse_if_edited(path, (), force)
    data = path.with_name(f"{path.stem}-data.csv")
    contents = {path: sealed(template(kind, place, data.name))}
    is_blank = not data.exists() or re.fullmatch(rb'year,measure,note,value\n(,\w+,"[^"]*",\n)*', data.read_bytes())
    if is_blank and kind.measures():
        rows = ("year,measure,note,value", *(f',{name},"{label}",' for name, label in kind.measures().items()))
        contents[data] = "".join(f"{row}\n" for row in rows).encode()
    write_files(contents)
    return list(contents)


def template(kind: type[Problem], place: str, data: str) -> str:
    """A problem file that lists every setting and parameter as a comment."""
    return "\n".join(_problem_lines(kind, place, data))


def _toml(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(toml_item(value).as_string())


def _comment(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="# ", subsequent_indent="#   ")


def _parameter(spec: ParameterSpec) -> str:
    unit = f", {spec.unit}" if spec.per not in ("", "use", "visit") else ""
    span = f", from {spec.span[0]:,.10g} to {spec.span[1]:,.10g}" if spec.span else ""
    source = f": {spec.source}" if spec.source else ""
    about = _comment(f"{spec.label} ({spec.kind}{unit}). The default is {spec.origin}{span}{source}.")
    return f"{about}\n# {spec.name} = {_toml(spec.default)}\n"


def _setting(setting: Setting) -> str:
    value = setting.example if setting.default is None else setting.default
    return f"{_comment(setting.help)}\n# {setting.name} = {_toml(value)}\n"


def _problem_lines(kind: type[Problem], place: str, data: str) -> Iterator[str]:
    yield f"{_comment(kind.summary)}\n{_HOW_TO}\n"
    yield f'format = {FILE_FORMAT}\nkind = "{kind.kind}"\nplace = {_toml(place)}\n'
    yield "[decision]"
    yield from map(_setting, kind.all_settings())
    yield "[parameters]"
    if kind.home:
        remedy = "Replace them, or fit them with decide calibrate."
        yield f"# ---- The defaults in this group describe {kind.home}. {remedy}\n"
    yield from (_parameter(spec) for spec in kind.parameter_specs if spec.local)
    yield "# ---- Replace these where you have local figures.\n"
    yield from (_parameter(spec) for spec in kind.parameter_specs if not spec.local)
    if kind.measures():
        yield f"[calibration]\n{_comment(CALIBRATION_SETTINGS[0].help)}\ndata = [{_toml(data)}]\n"
        yield from map(_setting, CALIBRATION_SETTINGS[1:])
