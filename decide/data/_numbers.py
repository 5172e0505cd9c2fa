"""Numbers as people write them. The decimal mark is settled once for a table, from all its numbers."""

import re
from collections.abc import Iterable

from decide.core._errors import InputError
from decide.core._readers import shown

_SPACERS = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'\u2019](?=\d{3}(?!\d))")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_FORMS = {
    mark: re.compile(
        rf"[-+]?([1-9]\d{{0,2}}([{group}]\d{{2,3}})*[{group}]\d{{3}}|\d*)([{mark}]\d*)?(e[-+]?\d\d?)?", re.I
    )
    for mark, group in ((".", ","), (",", "."))
}


def _bare(cell: str) -> str:
    """Without Excel's ways of forcing text, and with digits in one run."""
    return _SPACERS.sub("", cell.lstrip("'=").strip('"')).replace("\u2212", "-")


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The table's decimal mark. Raises if its numbers could be read in two ways."""
    proofs: dict[str, str] = {}
    doubts: dict[str, str] = {}
    for cell in cells:
        if "." not in cell and "," not in cell:
            continue
        bare = _bare(cell).rstrip("%* ")
        if match := _EITHER.fullmatch(bare):
            doubts.setdefault(match[1], cell)
        elif len(fitting := [mark for mark, form in _FORMS.items() if form.fullmatch(bare)]) == 1:
            proofs.setdefault(fitting[0], cell)
    if len(proofs) == 2:
        raise InputError(
            f"the numbers {proofs['.']} and {proofs[',']} use different decimal marks. Write them all one way."
        )
    if proofs:
        return next(iter(proofs))
    if "." not in doubts:
        return "."  # These are counts, and 1,234 of anything counted is over a thousand.
    if delimiter == ";" and "," not in doubts:
        return ","
    raise InputError(f"{doubts['.']} could be a decimal or a number over a thousand. Write numbers without separators.")


def parse_number(cell: str, mark: str) -> float:
    if cell.isascii() and cell.isdigit() and len(cell) < 16:
        return float(cell)
    bare = _bare(cell)
    if len(bare) < 40 and re.search(r"^[^e]*\d", bare, re.I) and _FORMS[mark].fullmatch(bare):
        return float(bare.replace("," if mark == "." else ".", "").replace(",", "."))
    raise InputError(f"{shown(cell)} is not a number. Correct it, or leave the cell empty if it is unknown.")
