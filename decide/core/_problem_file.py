"""Reading a problem file into a Statement: what the file says, before a kind gives it meaning."""

import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from decide.core import _readers as read
from decide.core._errors import InputError, located, refuse_unknown
from decide.core._fit_record import read_record
from decide.core._fitting import FitRecord
from decide.core._sources import sources
from decide.core._text import MEGABYTE, decode, read_bytes

FILE_FORMAT = 1
SIZE_LIMIT = 1 * MEGABYTE
TABLES = ("parameters", "decision", "calibration")


_FILE_KEYS = (("calibration", "data"), ("decision", "data"), ("decision", "regions"))


@dataclass(frozen=True, kw_only=True)
class Statement:
    """`text` is the file as read, kept so that its comments survive when it is written again."""

    kind: str
    place: object = None
    parameters: Mapping[str, object] = field(default_factory=dict)
    decision: Mapping[str, object] = field(default_factory=dict)
    calibration: Mapping[str, object] = field(default_factory=dict)
    record: FitRecord | None = None
    path: Path | None = None
    folder: Path = field(default_factory=Path.cwd)
    text: str = ""

    def beside_its_data(self, path: Path) -> "Statement":
        """The statement for a copy at `path`, with copies of its data files in the same folder."""
        return replace(self.with_paths(lambda file: Path(file.name)), folder=path.absolute().parent)

    def files(self) -> tuple[Path, ...]:
        """Every data file that the statement names."""
        stated = (getattr(self, table).get(key) for table, key in _FILE_KEYS)
        return tuple(self.folder / each.path for raw in stated if raw for each in sources(raw))

    def with_paths(self, rename: Callable[[Path], Path]) -> "Statement":
        """With each data file's path, taken from this statement's folder, written another way."""
        tables: dict[str, Any] = {"decision": dict(self.decision), "calibration": dict(self.calibration)}
        for table, key in _FILE_KEYS:
            if raw := tables[table].get(key):
                tables[table][key] = [each.stated(rename(self.folder / each.path)) for each in sources(raw)]
        return replace(self, **tables)


def read_statement(path: Path) -> Statement:
    with located(path):
        text = decode(read_bytes(path, SIZE_LIMIT))
        content = _parse(text)
        refuse_unknown(
            [key for key, value in content.items() if isinstance(value, dict) and "value" not in value],
            (*TABLES, "calibrated", "format", "kind", "place"),
            "table",
        )
        _check_format(content.get("format", FILE_FORMAT))
        try:
            refuse_unknown(content, ("format", "kind", "place", *TABLES, "calibrated"), "key")
        except InputError as error:
            if "Did you mean" in str(error):
                raise
            remedy = "Put parameters under a [parameters] line, and settings under [decision]."
            raise InputError(f"this does not belong at the top. {remedy}", where=error.where) from None
        if "kind" not in content:
            raise InputError('the file does not say its kind. Start from one that "decide new" writes.')
        tables = {}
        for name in TABLES:
            with located(where=name):
                tables[name] = read.table(content.get(name, {}))
        with located(where="kind"):
            kind = read.text(content["kind"])
        return Statement(
            kind=kind,
            place=content.get("place"),
            parameters=tables["parameters"],
            decision=tables["decision"],
            calibration=tables["calibration"],
            record=read_record(content["calibrated"]) if "calibrated" in content else None,
            path=path,
            folder=path.absolute().parent,
            text=text,
        )


def _check_format(raw: object) -> None:
    with located(where="format"):
        if (stated := read.whole(1)(raw)) > FILE_FORMAT:
            raise InputError(
                f"format {stated} is newer than this version reads ({FILE_FORMAT}). Upgrade opioid-decide."
            )


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (RecursionError, ValueError) as error:
        reason, _, position = str(error).partition(" (at ")
        match = re.match(r"line (\d+)", position)
        number = int(match[1]) if match else text.rstrip().count("\n") + 1
        line = text.split("\n")[number - 1].strip()
        message = f"cannot read {read.shown(line)} as TOML. {_remedy(line, reason)}"
        raise InputError(message, where=f"line {number}") from None


def _remedy(line: str, reason: str) -> str:
    if re.search("[\u2018\u2019\u201c\u201d]", line):
        return 'It has curly quotes; type straight ones (") in a plain text editor.'
    if re.search("[\u00a0\u200b\u2212\u2013]", line):
        return "It has a special space or dash, as pasted text often does. Type the line again."
    if "\\" in line:
        return "Write a path with forward slashes, or put it in single quotes."
    if re.search("overwrite|twice|Duplicate", reason):
        return "That name is given twice. Keep one."
    if re.search(r"=\s*(\$|-?\.\d|[-\d.]+(,\d|\s*[%kKmM]))", line):
        return "Write a number with digits and a decimal point only, as in 1500000 or 0.05."
    return f'{reason}. A line should read name = 0.05 or name = "text".'
