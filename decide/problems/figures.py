"""A published figure beside ours. Each kind with a paper lists its own in a module `paper`."""

from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

Standing: TypeAlias = Literal["matched", "matched, not independent", "error in the paper", "not reproduced"]
MATCHED: Standing = "matched"
FED: Standing = "matched, not independent"
ERROR: Standing = "error in the paper"
UNREPRODUCED: Standing = "not reproduced"


class Figure(NamedTuple):
    """`published` is as printed. A match is to its last digit, or to `within` of it if that is wider."""

    label: str
    published: str
    ours: float | None
    standing: Standing = MATCHED
    note: str = ""
    within: float = 0.0
    correct: str | None = None

    @property
    def fails(self) -> bool:
        expected = self.published if self.standing in (MATCHED, FED) else self.correct
        if expected is None:
            return False
        exact = Decimal(expected.replace(",", ""))
        allowed = max(0.5001 * 10.0 ** int(exact.as_tuple().exponent), self.within * abs(float(exact)))
        return self.ours is None or not bool(abs(self.ours - float(exact)) <= allowed)


def erratum(label: str, published: str, ours: float, correct: str, note: str = "") -> Figure:
    """An error in the paper. Ours must match the `correct` value, which was worked out beforehand."""
    return Figure(label, published, ours, ERROR, note, correct=correct)
