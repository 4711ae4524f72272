"""A number with its unit, in a plan, an option or a file: "160 mm", "1 MHZ", "0,5 %", "+-2 dB"."""

import math
import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from .units import Unit, parse_unit

_NUMBER = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?)\s*(.*)", re.I | re.S)
_SYMBOLS = str.maketrans(
    {"\u03bc": "u", "\u03a9": "ohm", "\u03c9": "ohm", "\u00b0": "deg", "\u2212": "-"}
)
# After a number these can only be units. In a column's heading, "cs" or "ppm" may be a name.
_PREFIXES = {"": 1.0, "p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "c": 1e-2, "k": 1e3, "g": 1e9}
_PREFIXED = ("Hz", "ohm", "V/m", "A/m", "m", "H", "F", "s", "V", "A", "W")
_SHARES_AND_ANGLES = {
    "percent": Unit("%"),
    "ppm": Unit("%", 1e-4),
    "mrad": Unit("deg", 0.18 / math.pi),
}


class AmbiguousError(ValueError):
    """The text can be read in two ways."""


@dataclass(frozen=True)
class Amount:
    """A number and its unit, as typed."""

    number: float
    unit: str

    def to(self, unit: str) -> float | None:
        """The number in `unit`, or None if this is another kind of quantity."""
        if self.unit == unit:
            return self.number
        if not self.unit or not unit:
            return None
        if unit.startswith("dB") and _bare(self.unit) in ("db", _bare(unit)):
            return self.number
        known = _known_unit(self.unit)
        if known and known.name == unit:
            # Through the decimal form, so that "1.1 MHz" is exactly a file's 1100000.
            return float(Fraction(str(self.number)) * Fraction(str(known.scale)))
        if _is_pure(unit) or _is_pure(known.name if known else self.unit):
            return None
        if known and unit in _PREFIXED:
            return None
        return _through_pint(self.number, self.unit, unit)


def parse_amount(typed: object) -> Amount:
    """Read a number with or without a unit. Raises ValueError with the reason."""
    if isinstance(typed, bool) or not isinstance(typed, str | int | float):
        raise ValueError("is not a number with a unit")
    text = str(typed).replace("\u00ba", "\u00b0")
    text = unicodedata.normalize("NFKC", text).translate(_SYMBOLS).strip()
    match = _NUMBER.fullmatch(re.sub(r"^(\u00b1|\+/?-)\s*", "", text))
    if not match or re.match(r"[\d.,']", match[2]):
        raise ValueError("is not a number with a unit")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", match[1]):
        readings = f"write {float(match[1].replace(',', '.')):g} or {match[1].replace(',', '')}"
        raise AmbiguousError(f"has a comma that may mark decimals or thousands: {readings}")
    number = float(match[1].replace(",", "."))
    if not abs(number) < 1e30:
        raise ValueError("is too large")
    return Amount(number, match[2])


def convert(typed: object, unit: str) -> float:
    """What was typed, in `unit`. Raises ValueError with the reason."""
    amount = parse_amount(typed)
    number = amount.to(unit)
    if number is not None:
        return number
    if not unit:
        raise ValueError("must be a plain number")
    if not amount.unit:
        raise ValueError(f"needs a unit, such as {unit}")
    raise ValueError(f"is not in {unit} or a unit that converts to it")


def amount_in_file(text: str, unit: str) -> float | None:
    """The value of an instrument's own text, or None. A comma there marks decimals."""
    try:
        return convert(text.replace(",", "."), unit)
    except ValueError:
        return None


def _bare(unit: str) -> str:
    return re.sub(r"[()\s]", "", unit.lower())


def _is_pure(unit: str) -> bool:
    """pint takes all of these for plain numbers, and would turn a phase into a ratio."""
    return unit in ("", "%", "deg") or unit.lower().startswith("db")


def _known_unit(typed: str) -> Unit | None:
    """In any letter case. On a bench "mhz" never means millihertz, nor "MM" megametres."""
    if re.search(r"\s/|/\s|\sper\s", typed):
        return None  # a quotient that is spelt out is left to pint, where "M" is mega
    folded = typed.lower().replace("ohms", "ohm")
    if known := parse_unit(typed) or _SHARES_AND_ANGLES.get(folded):
        return known
    if folded == "mohm":  # only ohms come in both sizes
        if typed.isupper():
            raise AmbiguousError('may be milliohms or megohms: write "mohm" or "Mohm"')
        return Unit("ohm", 1e6 if typed.startswith("M") else 1e-3)
    for base in _PREFIXED:
        prefix = folded.removesuffix(base.lower())
        if prefix != folded and prefix in _PREFIXES:
            return Unit(base, _PREFIXES[prefix])
    return None


def _through_pint(number: float, typed: str, unit: str) -> float | None:
    # pint evaluates arithmetic, so it gets only names with small powers.
    factor = r"[A-Za-z]+(?:\^?-?\d)?"
    if not re.fullmatch(rf"{factor}(?:[ */.]{{1,3}}{factor}){{0,4}}", typed):
        return None
    if re.match(r"M(V ?(/|per|PER) ?A|RAD|HERTZ)", typed):
        raise AmbiguousError(f"may start with milli or mega: give it in {unit}")
    if re.match(r"(GRAD|grad) ?/", typed):
        raise AmbiguousError(f"may be in gigaradians or in gradians: give it in {unit}")
    import pint

    spelled = re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", typed).replace(".", "*")
    for spelling in (spelled, spelled.lower()):
        try:
            quantity = _registry().Quantity(number, spelling)
            converted = float(quantity.to(unit).magnitude)
        except (pint.PintError, ValueError, TypeError, KeyError, AssertionError):
            continue
        # pint counts a radian as 1, but a hertz is one turn a second.
        is_angular = unit == "Hz" and "radian" in str(quantity.to_root_units().units)
        return converted / math.tau if is_angular else converted
    return None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
