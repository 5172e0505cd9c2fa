"""The [calibrated] table of a problem file: a FitRecord as TOML, and back."""

import json
from datetime import date
from typing import Any, cast, get_args

from decide.core import _readers as read
from decide.core._decision import Notice
from decide.core._errors import InputError
from decide.core._fitting import Comparison, FitRecord
from decide.core._observations import Observation, Status

HEADER = "[calibrated]  # The record of the fit, written by decide calibrate. Do not edit it."
_FIGURES = ("value", "low", "high", "population")


def _toml(value: object) -> str:
    if isinstance(value, dict):
        pairs = (f"{key} = {_toml(item)}" for key, item in value.items() if item is not None)
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + "".join(f"    {_toml(item)},\n" for item in value) + "]"
    # JSON's strings, numbers, booleans and flat lists are valid TOML.
    return str(value) if isinstance(value, date) else json.dumps(value, ensure_ascii=False)


def write_record(record: FitRecord) -> str:
    fields = {
        "fitted": record.fitted,
        "objective": record.objective,
        "files": [{"name": name, "sha256": digest} for name, digest in record.files.items()],
        "warnings": [notice._asdict() for notice in record.warnings],
        "undetermined": record.undetermined,
        "search": dict(record.search),
        "forecast": dict(record.forecast),
        "before": dict(record.before),
        "after": dict(record.after),
        "observations": [
            {
                **{key: getattr(seen, key) for key in ("measure", "start", "end", "status", *_FIGURES)},
                "model": model,
                "used": used,
            }
            for seen, model, used in record.comparisons
        ],
        **{f"draws.{name}": values for name, values in record.draws.items()},
    }
    return HEADER + "\n" + "".join(f"{key} = {_toml(value)}\n" for key, value in fields.items())


def read_record(raw: Any) -> FitRecord:
    try:
        record = FitRecord(
            fitted=read.list_of(read.text)(raw["fitted"]),
            objective=read.number()(raw["objective"]),
            comparisons=tuple(map(_comparison, raw["observations"])),
            files={read.text(each["name"]): read.text(each["sha256"]) for each in raw["files"]},
            warnings=tuple(Notice(read.text(w["code"]), read.text(w["message"])) for w in raw["warnings"]),
            undetermined=read.list_of(read.text)(raw.get("undetermined", ())),
            search=read.table_of(read.text, read.whole())(raw.get("search", {})),
            forecast=read.table_of(read.text, read.number())(raw.get("forecast", {})),
            before=read.table(raw.get("before", {})),
            after=read.table_of(read.text, read.number())(raw.get("after", {})),
            draws=read.table_of(read.text, read.list_of(read.number()))(raw.get("draws", {})),
        )
        lengths = set(map(len, record.draws.values()))
        if any(each.used for each in record.comparisons) and len(lengths) < 2 and min(lengths, default=20) >= 20:
            return record
    except (AttributeError, KeyError, TypeError, ValueError):
        pass
    raise InputError("the record of the fit is damaged. Delete this table and calibrate again.", where="calibrated")


def _comparison(row: Any) -> Comparison:
    value, low, high, population = (read.number(0)(row[key]) if key in row else None for key in _FIGURES)
    start, end = (date.fromisoformat(str(row[key])) for key in ("start", "end"))
    status = cast(Status, read.choice(*get_args(Status))(row["status"]))
    seen = Observation("", "", start, end, read.text(row["measure"]), value, low, high, status, population)
    return Comparison(seen, read.number()(row["model"]), row["used"] is True)
