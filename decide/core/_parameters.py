"""Parameters (facts about a place) and settings (what the planner asks): declared, read and checked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, cast, get_args

from decide.core import read
from decide.core._errors import InputError, located, refuse_unknown
from decide.core._units import Quantity, convert

Origin: TypeAlias = Literal["published", "derived", "assumed", "local", "calibrated"]

ONLY_IF_GIVEN = "Used only if you give it"
"""How the source begins of a count whose default is only an example."""
_TABLE_KEYS = ("value", "unit", "low", "high", "origin", "source")
_MONEY_KEYS = (*_TABLE_KEYS, "currency", "price_year")
_read_origin = read.choice(*get_args(Origin))
_LARGEST = {"probability": 1.0, "rate": 1e3, "ratio": 1e6, "count": 1e10, "money": read.LARGEST_SUM}
_HOW_TO_WRITE = {"money": read.AS_MONEY, "count": "Write it in digits, as in 1,200."}


@dataclass(frozen=True)
class Parameter:
    """A value in its documented unit, with its plausible range and where it came from."""

    value: float
    kind: Quantity
    unit: str
    low: float | None
    high: float | None
    origin: Origin
    source: str
    currency: str | None = None
    price_year: int | None = None

    def __float__(self) -> float:
        return self.value


def _as_table(raw: object) -> dict[str, object]:
    """A parameter in any of its forms as the table that a problem file could hold."""
    if isinstance(raw, Parameter):
        fields = {key: getattr(raw, key) for key in _MONEY_KEYS}
        return {key: field for key, field in fields.items() if field not in (None, "")}
    if isinstance(raw, Mapping):
        return read.table(raw)
    return {"value": raw}


@dataclass(frozen=True)
class ParameterSpec:
    """What a kind declares about one parameter.

    Attributes:
        name: Its name in problem files.
        label: What it is, in a planner's words.
        kind: Whether it is a rate, a probability, a ratio, a count or money.
        default: Its value unless the planner gives one.
        origin: Whether the default is published, derived or assumed.
        source: Where the default comes from.
        per: Its unit of time, such as "year", or another unit, such as "visit".
        span: The plausible range of the default, from which draws are made.
        valid: The range outside which a value is refused, if that is not the usual one for its kind.
        positive: Whether zero is refused too.
        search: The range in which calibration may look.
        price_year: The year of the default's prices, if it is money.
        local: Whether the default describes one particular place.
        prior: A range that only calibration uses, for a default that has meaning only together with others.
        former: The default and the span before each correction, oldest first. A problem that was calibrated with one
            of them keeps it, and one that was calibrated before the parameter existed takes the oldest.
        like: A parameter whose value and range this one takes, unless it is given.
        in_odds: Whether a ratio is drawn in log-odds, as a probability is, while its range stays under 1.
        counted_in: The words that follow its value in a sentence, such as "kits". Without them, a ratio is a percent.
    """

    name: str
    label: str
    kind: Quantity
    default: float
    origin: Origin
    source: str
    per: str = ""
    span: tuple[float, float] | None = None
    valid: tuple[float, float] | None = None
    positive: bool = False
    search: tuple[float, float] | None = None
    price_year: int | None = None
    local: bool = False
    prior: tuple[float, float] | None = None
    former: tuple[tuple[float, tuple[float, float] | None], ...] = ()
    like: str = ""
    in_odds: bool = False
    counted_in: str = ""

    @property
    def unit(self) -> str:
        return f"per {self.per}" if self.per else ""

    @property
    def limits(self) -> tuple[float, float]:
        return self.valid or (0.0, _LARGEST[self.kind])

    def standard(self) -> Parameter:
        """The default, which is in US dollars if it is money."""
        low, high = self.span or (None, None)
        currency = "USD" if self.kind == "money" else None
        return Parameter(
            self.default, self.kind, self.unit, low, high, self.origin, self.source, currency, self.price_year
        )

    def read(self, raw: object, currency: str, price_year: int | None) -> Parameter:
        """Read a bare number or a table. Money that names no currency or price year takes the problem's."""
        given = _as_table(raw)
        self._check_keys(given)
        unit = read.text(given["unit"]) if "unit" in given else None
        value = self._amount(given["value"], unit)
        low = None
        high = None
        if "low" in given:
            low = self._amount(given["low"], unit)
            high = self._amount(given["high"], unit)
            if not low <= value <= high:
                raise InputError(
                    f"{read.shown(given['value'])} is not between low ({read.shown(given['low'])}) and "
                    f"high ({read.shown(given['high'])}). Mend one of the three."
                )

        origin = cast(Origin, _read_origin(given.get("origin", "local")))
        source = read.text(given.get("source", ""))
        parameter = Parameter(value, self.kind, self.unit, low, high, origin, source)
        if self.kind != "money":
            return parameter
        if "price_year" in given:
            price_year = read.year(given["price_year"])
        currency = read.currency(given.get("currency", currency))
        return replace(parameter, currency=currency, price_year=price_year)

    def _check_keys(self, given: Mapping[str, object]) -> None:
        keys = _MONEY_KEYS if self.kind == "money" else _TABLE_KEYS
        refuse_unknown(given, keys, "key in this parameter's table", f"parameters.{self.name}.")
        if "value" not in given:
            raise InputError(f"the table has no value. Write {{ value = {self.default:g} }}.")
        if ("low" in given) != ("high" in given):
            raise InputError("a range needs both low and high. Give both, or neither.")

    def _amount(self, raw: object, unit: str | None) -> float:
        advice = _HOW_TO_WRITE.get(self.kind, read.AS_A_NUMBER)
        in_range = read.number(*self.limits, positive=self.positive, advice=advice)
        try:
            if unit is None:
                return in_range(raw)
            # Limits hold in the documented unit, but what is wrong in any unit is refused as it was typed.
            least, _ = self.limits
            most = 1 if self.kind == "probability" else float("inf")
            value = read.number(min(least, 0), most, advice=advice)(raw)
        except InputError as error:
            raise InputError(f"{error} {self._meaning(unit)}") from None
        converted = convert(value, self.kind, unit, self.per)
        try:
            return in_range(converted)
        except InputError as error:
            raise InputError(f"converted from {read.shown(raw)} {unit}, {error} {self._meaning()}") from None

    def _meaning(self, unit: str | None = None) -> str:
        """What sort of number is wanted, for the end of an error message."""
        hint = {
            "probability": "a probability or share from 0 to 1; write 5% as 0.05",
            "rate": f"a rate {unit or self.unit}; 0.05 means about 5% in that time",
            "ratio": "a ratio; 1 means no difference",
            "count": f"a count {unit or self.unit}".strip(),
            "money": f"a sum of money {unit or self.unit}".strip(),
        }[self.kind]
        if self.source.startswith(ONLY_IF_GIVEN):
            return f"It is {hint}."
        default = f"{self.default:,.10g} {self.unit}".strip()
        return f"It is {hint}. The default is {default}."


@dataclass(frozen=True)
class Setting:
    """One line of a table of options such as [decision]. `example` is shown when there is no default.

    A `local` setting is a number that describes one particular place.
    """

    name: str
    help: str
    reader: Callable[[object], object]
    default: object = None
    example: object = None
    local: bool = False


def read_settings(declared: tuple[Setting, ...], given: Mapping[str, object], table: str) -> dict[str, Any]:
    """Every declared setting's value: read from `given` if it is there, or else its default."""
    refuse_unknown(given, (setting.name for setting in declared), "setting", f"{table}.")
    values = {}
    for setting in declared:
        raw = given.get(setting.name)
        with located(where=f"{table}.{setting.name}"):
            try:
                values[setting.name] = setting.default if raw is None else setting.reader(raw)
            except InputError as error:
                raise InputError(f"{error.args[0]} {setting.help}", where=error.where) from None
    return values
