"""What `decide awards` says beyond its tables."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from decide.api import Decision, is_a_problem
from decide.applications import RETURNED_LIST
from decide.cli._terminal import tell
from decide.contract import COPIES, UNNAMED
from decide.core import READING_OPTIONS, InputError


@contextmanager
def list_first(data: Sequence[Path]) -> Iterator[None]:
    """This command's reading options are for the list, so they cannot mend a file of deaths."""
    try:
        yield
    except InputError as error:
        is_about_data = error.file is not None and any(Path(error.file).resolve() == x.resolve() for x in data)
        if not (is_about_data and error.options.keys() & {each.name for each in READING_OPTIONS}):
            raise
        remedy = (
            "The options of this command are for the list. So use them with decide data on this file, save what it "
            "prints as a CSV file, and give that here."
        )
        raise InputError(f"{error.args[0]} {remedy}", file=error.file, where=error.where) from None


def tell_what_comes_next(decision: Decision, file: Path, out: Path) -> None:
    returned = out / RETURNED_LIST
    tell(f"Wrote {out / 'report.pdf'}, report.docx, report.html, appendix.pdf and tables.xlsx")
    if (out / COPIES).exists():
        tell(f"A copy of your files is in {out / COPIES}. If they are confidential, do not share that folder.")
    if any(each.code == "unconfirmed" for each in decision.warnings):
        again = (
            "name it as the list in your problem file" if is_a_problem(file) else "give it to this command as the list"
        )
        tell(f"To get a resolution, fill in the yellow column Activity in {returned}, save it, and {again}.")
        tell("Or add --set accept_suggestions=true to take every suggestion as it is.")
    if decision.place == UNNAMED:
        tell('To put your place\'s name on the memo, add --place "NAME".')
