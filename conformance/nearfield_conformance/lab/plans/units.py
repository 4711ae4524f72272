"""Quantities as people type them: "160 mm", "1 MHZ", "0,5 %", "+-2 dB"."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

_NUMBER = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?)\s*(.*)", re.I | re.S)
_SYMBOLS = str.maketrans(
    {"\u03bc": "u", "\u03a9": "ohm", "\u03c9": "ohm", "\u00b0": "deg", "\u2212": "-"}
)
_PREFIXES = {"": 0, "p": -12, "n": -9, "u": -6, "m": -3, "c": -2, "k": 3, "g": 9}
_PREFIXED = ("Hz", "ohm", "V/m", "A/m", "m", "H", "F", "s", "V", "A", "W")
# Kept from pint, which treats them all as pure numbers and would turn a phase into a ratio.
_PURE = {
    "": ("", 1.0),
    "%": ("%", 1.0),
    "percent": ("%", 1.0),
    "ppm": ("%", 1e-4),
    "db": ("dB", 1.0),
    "deg": ("deg", 1.0),
    "degree": ("deg", 1.0),
    "degrees": ("deg", 1.0),
    "rad": ("deg", 180 / math.pi),
    "mrad": ("deg", 0.18 / math.pi),
}


@dataclass(frozen=True)
class Amount:
    """A number and its unit, as typed."""

    number: float
    unit: str

    def to(self, unit: str) -> float | None:
        """The number in `unit`, or None if this is another kind of quantity."""
        if self.unit == unit:
            return self.number
        typed = self.unit.lower()
        if unit.startswith("dB") and _bare(typed) in ("db", _bare(unit.lower())):
            return self.number
        if typed in _PURE:
            name, factor = _PURE[typed]
            return self.number * factor if name == unit else None
        if unit in ("", "%", "deg") or unit.startswith("dB") or typed.startswith("db"):
            return None
        known = _prefixed(self.unit)
        if known and unit in _PREFIXED:
            # Through the decimal form, so that "1.1 MHz" is exactly a file's 1100000.
            scaled = Decimal(repr(self.number)).scaleb(known[1])
            return float(scaled) if known[0] == unit else None
        return _through_pint(self.number, self.unit, unit)


def parse(typed: object) -> Amount:
    """Read a number with or without a unit. Raises ValueError with the reason."""
    if isinstance(typed, bool) or not isinstance(typed, str | int | float):
        raise ValueError("is not a number with a unit")
    text = unicodedata.normalize("NFKC", str(typed)).translate(_SYMBOLS).strip()
    match = _NUMBER.fullmatch(re.sub(r"^(\u00b1|\+/?-)\s*", "", text))
    if not match or re.match(r"[\d.,']", match[2]):
        raise ValueError("is not a number with a unit")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", match[1]):
        raise ValueError("has a comma that may mark decimals or thousands")
    number = float(match[1].replace(",", "."))
    if not abs(number) < 1e30:
        raise ValueError("is too large")
    return Amount(number, match[2])


def convert(typed: object, unit: str) -> float:
    """What was typed, in `unit`. Raises ValueError with the reason."""
    amount = parse(typed)
    number = amount.to(unit)
    if number is not None:
        return number
    if not unit:
        raise ValueError("must be a plain number")
    if not amount.unit:
        raise ValueError(f"needs a unit, such as {unit}")
    raise ValueError(f"is not in {unit} or a unit that converts to it")


def _bare(unit: str) -> str:
    return re.sub(r"[()\s]", "", unit)


def _prefixed(typed: str) -> tuple[str, int] | None:
    """The base unit and power of ten, in any letter case.

    On a bench "mhz" never means millihertz, nor "MM" megametres. Only ohms come in both sizes.
    """
    folded = typed.lower().replace("ohms", "ohm")
    for base in _PREFIXED:
        prefix = folded.removesuffix(base.lower())
        if prefix != folded and prefix in _PREFIXES:
            if prefix == "m" and base == "ohm" and typed.isupper():
                raise ValueError('may be milliohms or megohms: write "mohm" or "Mohm"')
            mega = prefix == "m" and (base == "Hz" or (base == "ohm" and typed[0] == "M"))
            return base, 6 if mega else _PREFIXES[prefix]
    return None


def _through_pint(number: float, typed: str, unit: str) -> float | None:
    # pint evaluates arithmetic, so it gets only names with small powers.
    factor = r"[A-Za-z]+(?:\^?-?\d)?"
    if not re.fullmatch(rf"{factor}(?:[ */.]{{1,3}}{factor}){{0,4}}", typed):
        return None
    import pint

    spelled = re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", typed).replace(".", "*")
    for spelling in (spelled, spelled.lower()):
        try:
            return float(_registry().Quantity(number, spelling).to(unit).magnitude)
        except (pint.PintError, ValueError, TypeError, AssertionError):
            continue
    return None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
