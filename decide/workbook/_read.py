"""From an input workbook to what a problem file would hold."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from decide.contract import Given, Problem
from decide.core import InputError, Run, located, read, snake_case
from decide.data import Sheet, sheets_of
from decide.files import MEGABYTE, read_bytes, refuse_unwritable
from decide.problems.registry import kinds, problem_class
from decide.workbook import _layout as layout
from decide.workbook._cells import Cell, Cells
from decide.workbook._layout import NAME, VALUE

_SIZE_LIMIT = 2 * MEGABYTE


def _sheets(path: Path, held: bytes | None = None) -> tuple[bytes, list[Sheet]]:
    content = read_bytes(path, _SIZE_LIMIT, held)
    return content, sheets_of(content, Run())


def is_workbook(path: Path, held: bytes | None = None) -> bool:
    """Whether this is an input workbook, and not a file of data."""
    try:
        return path.suffix.lower() in (".xlsx", ".xlsm") and any(
            layout.FORMAT_NAME in row or NAME in row for sheet in _sheets(path, held)[1] for row in sheet.rows[:40]
        )
    except InputError:
        return False


def refuse_if_workbook_edited(path: Path, inputs: Collection[Path], force: bool) -> None:
    """Raise unless an input workbook may be written at `path`."""
    refuse_unwritable([path], inputs)
    if force or not path.exists() or not path.stat().st_size:
        return
    sheets = _sheets(path)[1] if is_workbook(path) else []
    seal = layout.seal_of(sheets)
    if not any(seal in row for sheet in sheets for row in sheet.rows):
        message = "this file exists and may hold your edits. Choose another name, or allow it to be replaced."
        raise InputError(message, file=path, options={"force": True})


def read_workbook(path: Path, held: bytes | None = None) -> Given:
    with located(path):
        content = _sheets(path, held)[0]
        if not is_workbook(path, content):
            raise InputError('this is not an input workbook. Start from one that "decide new" writes.')
        return _Reader(path, Cells(content)).given()


@dataclass
class _Reader:
    path: Path
    book: Cells
    cells: dict[str, str] = field(default_factory=dict)
    tables: dict[str, dict[str, Any]] = field(default_factory=lambda: {"": {}, "decision": {}, "calibration": {}})

    def given(self) -> Given:
        self._settings()
        top, decision = self.tables[""], self.tables["decision"]
        with located(where=self.cells.get(layout.FORMAT_NAME, f'sheet "{layout.START}"')):
            if layout.FORMAT_NAME not in top:
                raise InputError(f"the workbook does not say its format. Put back the row {layout.FORMAT_NAME}.")
            if (stated := read.whole(1)(top[layout.FORMAT_NAME])) > layout.FORMAT:
                raise InputError(
                    f"format {stated} is newer than this version reads ({layout.FORMAT}). Upgrade opioid-decide."
                )
        with located(where=self.cells.get("kind", f'sheet "{layout.START}"')):
            kind = problem_class(read.choice(*kinds())(top.get("kind", "")))
        self._refuse_what_would_be_lost(kind)
        self._payments()
        self._programs()
        self._deaths(kind)
        for sheet, setting in layout.TABLE_SETTINGS.items():
            key, naming = ("Name", ()) if setting == "applications" else ("County", layout.PLACE_HEADINGS)
            if any(
                x.value is not None
                for row in self.book.records(sheet, key)
                for name, x in row.items()
                if name not in naming
            ):
                self._add_file(decision, setting, {"sheet": sheet})
        place = None if "place" not in top else str(top["place"])
        return Given(
            kind=kind.kind,
            place=place,
            parameters=dict(self._parameters()),
            decision=decision,
            calibration=self.tables["calibration"],
            path=self.path,
            folder=self.path.absolute().parent,
            cells=self.cells,
        )

    def _refuse_what_would_be_lost(self, kind: type[Problem]) -> None:
        book, settings = self.book, {each.name for each in kind.all_settings()}
        tables = {**layout.TABLE_SETTINGS, layout.OWN_PROGRAMS: "programs"}
        always = (layout.START, layout.DEATHS, layout.KNOWN, layout.MONEY, layout.PROGRAMS, layout.SETTINGS)
        if "applications" in kind.tables_to_fill(""):
            book.ignore(layout.ACTIVITIES)
        book.refuse_renamed([*always, *(sheet for sheet, setting in tables.items() if setting in settings)])
        rules = [*([layout.ALLOWED] if "exclude" in settings else []), *layout.rules_of(kind)]
        book.refuse_reworded(layout.PROGRAMS, layout.PROGRAM, rules, layout.ABOUT_A_PROGRAM)
        book.refuse_reworded(layout.KNOWN, NAME, layout.PARAMETER_KEYS, layout.ABOUT_AN_INPUT)
        book.refuse_reworded(layout.OWN_PROGRAMS, layout.PROGRAM, layout.PROGRAM_FIELDS, ())
        for _, row in self._named(layout.KNOWN):
            if (cell := row.get(layout.DEFAULT)) and isinstance(cell.value, int | float):  # Ours is written as text.
                message = f'this cell only shows our default. Empty it, and give your figure under "{VALUE}".'
                raise InputError(message, where=cell.where)
        listed, rows = self.tables[""].get(layout.LISTED_NAME), list(book.records(layout.PROGRAMS, layout.PROGRAM))
        if layout.ALLOWED in rules and isinstance(listed, int | float) and 0 < len(rows) < listed:
            raise InputError(
                f"{len(rows)} of the {listed:g} programs are left, but deleting a row does not rule a program out. Put "
                f'its name back, with No under "{layout.ALLOWED}".',
                where=f'sheet "{layout.PROGRAMS}"',
            )

    def _named(self, sheet: str) -> Iterator[tuple[str, dict[str, Cell]]]:
        for row in self.book.records(sheet, NAME):
            if VALUE not in row:
                raise InputError(
                    f'the heading "{VALUE}" is missing. Put it back above its column.', where=f'sheet "{sheet}"'
                )
            if row[NAME].value is not None:
                yield str(row[NAME].value), row
            elif row[VALUE].value is not None:
                message = f'this row has nothing under "{NAME}", so it is not known what this is. Put the name back.'
                raise InputError(message, where=row[VALUE].where)

    def _note(self, place: str, cell: Cell) -> None:
        if place in self.cells:
            raise InputError(f"this is also in {self.cells[place]}. Keep one of the two rows.", where=cell.where)
        self.cells[place] = cell.where

    def _settings(self) -> None:
        for name, row in (
            each for sheet in (layout.START, layout.MONEY, layout.SETTINGS) for each in self._named(sheet)
        ):
            table = (
                ""
                if name in ("kind", "place", layout.FORMAT_NAME, layout.SEAL_NAME, layout.LISTED_NAME)
                else "decision"
            )
            table, name = name.split(".", 1) if name.startswith("calibration.") else (table, name)
            self._note(f"{table}.{name}".lstrip("."), row[VALUE])
            if row[VALUE].value is not None:
                self.tables[table][name] = row[VALUE].read_as(name)

    def _payments(self) -> None:
        decision = self.tables["decision"]
        years = [name for name in decision if re.fullmatch(r"payments\.\d\d?", name)]
        amounts = []
        for name in (f"payments.{n}" for n in range(1, 1 + max((int(x.partition(".")[2]) for x in years), default=0))):
            with located(where=self.cells.get(f"decision.{name}", f'sheet "{layout.MONEY}"')):
                if name not in decision:
                    year = name.partition(".")[2]
                    raise InputError(f"year {year} is empty, but a later one is not. Write 0 if nothing is paid.")
                amounts.append(read.money(decision.pop(name)))
        if amounts:
            decision["payments"] = amounts

    def _parameters(self) -> Iterator[tuple[str, object]]:
        for name, row in self._named(layout.KNOWN):
            self._note(f"parameters.{name}", row[VALUE])
            filled = {key: row[x] for x, key in layout.PARAMETER_KEYS.items() if x in row and row[x].value is not None}
            if "value" not in filled and filled.keys() & {"low", "high"}:
                raise InputError("there is a range, but no figure. Give your best figure too.", where=row[VALUE].where)
            if "value" in filled:
                stated = {key: str(x.value) if key == "source" else x.read_as(key) for key, x in filled.items()}
                yield name, stated if len(stated) > 1 else stated["value"]

    def _programs(self) -> None:
        decision = self.tables["decision"]
        for row in self.book.records(layout.OWN_PROGRAMS, layout.PROGRAM):
            if row[layout.PROGRAM].value is None:
                raise InputError("this program has no name. Give it one.", where=row[layout.PROGRAM].where)
            name = snake_case(str(row[layout.PROGRAM].value)).replace("_", "-")
            self._note(f"programs.{name}", row[layout.PROGRAM])
            for heading, key in layout.PROGRAM_FIELDS.items():
                if heading in row and row[heading].value is not None:
                    self.cells[f"programs.{name}.{key}"] = row[heading].where
                    decision.setdefault("programs", {}).setdefault(name, {})[key] = row[heading].read_as(key)
        for row in self.book.records(layout.PROGRAMS, layout.PROGRAM):
            named = row.get(NAME, row[layout.PROGRAM]).value or row[layout.PROGRAM].value
            if named is None:
                raise InputError("this row names no program. Name one.", where=row[layout.PROGRAM].where)
            self._rules(snake_case(str(named)).replace("_", "-"), row)

    def _rules(self, name: str, row: Mapping[str, Cell]) -> None:
        decision = self.tables["decision"]
        if (allowed := row.get(layout.ALLOWED)) and allowed.value is not None:
            with located(where=allowed.where):
                is_allowed = read.flag(allowed.value)
            if name == "sites" and is_allowed:
                decision["allow_sites"] = True
            elif name != "sites" and not is_allowed:
                self.cells[f"decision.exclude.{name}"] = allowed.where
                decision.setdefault("exclude", []).append(name)
        for heading, setting in layout.BY_PROGRAM.items():
            if heading in row and (cell := row[heading]).value is not None:
                self._note(f"decision.{setting}.{name}", cell)
                with located(where=cell.where):
                    value = read.words(cell.value) if setting == "settlement_codes" else read.money(cell.value)
                decision.setdefault(setting, {})[name] = value

    def _deaths(self, kind: type[Problem]) -> None:
        """Only the columns that are filled in are read."""
        rows = list(self.book.records(layout.DEATHS, "Year"))
        measures = layout.measure_headings(dict(kind.measures()))
        filled = {heading for row in rows for heading, cell in row.items() if cell.value is not None}
        if filled - {"Year", *layout.PLACE_HEADINGS}:
            roles = {**layout.PLACE_HEADINGS, **layout.YEAR_HEADINGS, **measures}
            columns = {x: role if x in filled else "ignore" for x, role in roles.items() if x in rows[0]}
            table = self.tables["calibration" if kind.fitting else "decision"]
            self._add_file(table, "data", {"sheet": layout.DEATHS, "columns": columns})

    def _add_file(self, table: dict[str, Any], setting: str, options: Mapping[str, object]) -> None:
        """The workbook's own sheet comes before any other file."""
        others = table.get(setting, [])
        table[setting] = [{"file": self.path.name, **options}, *(others if isinstance(others, list) else [others])]
