"""How the figures of a program in the cohort model become parameters.

Every such program is described in the same terms. It serves a group, and a year's unit of it has a cost. Units add to
today's coverage of the group, up to a ceiling, and take some months to do so. Each effect is on a person who is
covered.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from decide.core import ParameterSpec, say, snake_case
from decide.programs._program import Program
from decide.programs.effects import EFFECTS

_MOST_GOODS_A_PERSON = 10
_LARGEST_EFFECT = 20


class Figure(NamedTuple):
    """A value, its plausible range and its source. With no source, it is assumed."""

    value: float
    span: tuple[float, float] | None = None
    source: str = ""
    former: tuple[tuple[float, tuple[float, float] | None], ...] = ()
    """Its value and range before each correction, as in `ParameterSpec`."""


DELIVERED = Figure(0.85, (0.5, 0.98))
"""The share of what is paid for that is delivered."""


class _Field(NamedTuple):
    """The label of a field's parameter, with {} for the program, and how else it differs from a plain ratio."""

    label: str
    traits: Mapping[str, Any]


_FIELDS = {
    "cost": _Field("Cost for each person served by {}", {"kind": "money", "positive": True}),
    "coverage": _Field("Share covered today by {}", {"kind": "probability"}),
    "ceiling": _Field("Highest coverage by {}", {"valid": (0, 1)}),
    "room": _Field("Room for {} to grow, against what we expect", {"valid": (0, 10)}),
    "months": _Field("Months for {} to take hold", {"kind": "count", "valid": (0.1, 120), "counted_in": "months"}),
    "delivery": _Field("Share of the money for {} that is delivered", {"kind": "probability", "like": "delivery"}),
}
"""The figures that are not effects."""


def figure_name(program: str, field: str) -> str:
    """Return the name of the parameter that holds one of a program's figures."""
    return f"{snake_case(program)}_{field}"


def field_of(program: Program, spec: ParameterSpec) -> str:
    """Return the field that a parameter of this program holds, such as "cost" for `outreach_cost`."""
    return spec.name.removeprefix(figure_name(program.name, ""))


def with_figures(program: Program, figures: Mapping[str, Figure]) -> Program:
    """Return the program with a parameter for each of these figures, and for its room and delivery.

    Args:
        program: Its name and words.
        figures: Each figure by its field, which is "cost", "coverage", "ceiling", "months" or an effect.

    Raises:
        ValueError: A field is none of those.
    """
    # Unless the ceiling has a range of its own, the room below the ceiling is what is unsure.
    room = Figure(1) if figures["ceiling"].span else Figure(1, (0.6, 1.25))
    figures = {**figures, "room": room, "delivery": DELIVERED}

    costs = list(program.costs)
    effects = []
    limits = []
    for field, figure in figures.items():
        spec = _parameter(program, field, figure)
        if field == "cost":
            costs.append(spec)
        elif field in EFFECTS:
            effects.append(spec)
        else:
            limits.append(spec)
    return program._replace(costs=tuple(costs), effects=tuple(effects), limits=tuple(limits))


def _parameter(program: Program, field: str, figure: Figure) -> ParameterSpec:
    described = _described(field)
    spec = ParameterSpec(
        name=figure_name(program.name, field),
        label=described.label.format(say.lower_first(program.label)),
        kind="ratio",
        default=figure.value,
        origin="derived" if figure.source else "assumed",
        source=figure.source or "A judgment",
        span=figure.span,
        former=figure.former,
    )
    if field == "ceiling" and program.goods:  # A person can be served only once, but can hold several kits.
        label = f"Most extra {program.goods} that can be placed for each person at risk"
        return replace(spec, label=label, valid=(0, _MOST_GOODS_A_PERSON), counted_in=program.goods)
    return replace(spec, **described.traits)


def _described(field: str) -> _Field:
    if field in _FIELDS:
        return _FIELDS[field]
    if field not in EFFECTS:
        raise ValueError(f'"{field}" is not an effect. Declare it in decide.programs.effects.')
    effect = EFFECTS[field]
    traits = {"valid": (0, _LARGEST_EFFECT), "in_odds": effect.is_ratio, "counted_in": effect.counted_in}
    return _Field(effect.label, traits)
