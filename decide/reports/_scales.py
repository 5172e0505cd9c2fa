"""An axis for a picture on a screen: round numbers to mark on it, and where any value falls along it."""

import math
from collections.abc import Iterable
from typing import Any

from decide.core import say
from decide.core.say import Style

_MOST_STEPS = 5
_ROUND_STEPS = (1, 2, 5, 10)
_SUFFIXES = ((1e9, "B"), (1e6, "M"), (1e3, "K"))
_NOISE = 1e-9


def short_figure(value: float, style: Style, currency: str) -> str:
    """Return a figure for where there is little room, such as $1.25M. Only money is shortened."""
    if not style.endswith("money"):
        return say.cell(value, style, currency)
    rounded = float(f"{abs(value):.3g}")
    digits = f"{rounded:,.0f}"
    for size, suffix in _SUFFIXES:
        if rounded >= size:
            digits = f"{say.number(rounded / size)}{suffix}"
            break
    sign = "-" if value < 0 and digits != "0" else ""
    return f"{sign}${digits}" if currency == "USD" else f"{sign}{digits} {currency}"


class Scale:
    """The shortest stretch between round numbers that holds all the `values`."""

    def __init__(self, values: Iterable[float]) -> None:
        known = [value for value in values if math.isfinite(value)] or [0.0]
        least = min(known)
        most = max(known)
        is_one_value = most - least <= _NOISE * max(1.0, abs(most))
        if is_one_value:
            least = least - 1 if least >= 1 else least
            most += 1

        self.step = 1.0 if is_one_value else _round_step((most - least) / _MOST_STEPS)
        self.first = math.floor(least / self.step + _NOISE)
        self.last = math.ceil(most / self.step - _NOISE)

    def at(self, value: float) -> float:
        """Return how far along the axis a value lies, from 0 to 1."""
        return round((value / self.step - self.first) / (self.last - self.first), 5)

    def ticks(self, style: Style, currency: str) -> list[dict[str, Any]]:
        """Return each round number's place and its words."""
        ticks = []
        for multiple in range(self.first, self.last + 1):
            value = multiple * self.step
            is_a_bare_number = style in ("whole", "count", "about", "number")
            words = say.number(value, 6) if is_a_bare_number else short_figure(value, style, currency)
            ticks.append({"at": self.at(value), "words": words})
        return ticks


def _round_step(least: float) -> float:
    """Return the smallest step of 1, 2 or 5 times a power of ten that is at least this long."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * step for step in _ROUND_STEPS if power * step >= least * (1 - _NOISE))
