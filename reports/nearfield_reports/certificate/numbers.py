"""Numbers as a certificate prints them (JCGM 100, 7.2.6)."""

import math
import re
from dataclasses import dataclass

_PREFIXES = {-12: "p", -9: "n", -6: "\u00b5", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_PREFIXED = ("Hz", "H", "F", "m", "s", "V", "A", "W", "ohm", "S", "V/m", "A/m", "W/m^2", "T")
_RAISED = str.maketrans("-123", "\u207b\u00b9\u00b2\u00b3")


@dataclass(frozen=True)
class Scale:
    """A unit with a prefix. Divide a number by `factor` to express it in `unit`."""

    factor: float
    unit: str


def scale(size: float, unit: str) -> Scale:
    """The prefix that suits numbers of this size."""
    if unit not in _PREFIXED or not 0 < abs(size) < math.inf:
        return Scale(1.0, typeset(unit))
    power = min(9, max(-12, 3 * math.floor(math.log10(abs(size)) / 3 + 1e-9)))
    return Scale(10.0**power, _PREFIXES[power] + typeset(unit))


def typeset(unit: str) -> str:
    """A unit with its powers raised. The record and the terminal keep the caret."""
    return re.sub(r"\^(-?[123])", lambda power: power[1].translate(_RAISED), unit)


def plain(text: str) -> str:
    """Text with this module's symbols spelt in ASCII, which any console can show."""
    lowered = {raised: sign for sign, raised in _RAISED.items()}
    text = re.sub(
        "\u207b?[\u00b9\u00b2\u00b3]", lambda power: f"^{power[0].translate(lowered)}", text
    )
    return text.replace("\u00b1", "+-").replace("\u00b5", "u")


def prefixed(value: float, unit: str, digits: int = 6) -> str:
    """Such as "13.994 MHz"."""
    chosen = scale(value, unit)
    return f"{float(f'{value / chosen.factor:.{digits}g}'):.12g} {chosen.unit}".strip()


def two_figures(uncertainty: float) -> str:
    """An uncertainty to two significant figures."""
    return rounded(uncertainty, uncertainty) if uncertainty else "0"


def rounded(value: float, uncertainty: float | None) -> str:
    """A value to the last digit of its two-figure uncertainty, or to five figures without one."""
    if not uncertainty:
        return f"{value + 0.0:.5g}"
    decimals = 1 - int(f"{uncertainty:.1e}".partition("e")[2])
    if decimals > 9:
        figures = math.floor(math.log10(abs(value))) + decimals if value else 0
        return f"{round(value, decimals) + 0.0:.{min(16, max(figures, 0))}e}"
    return f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}"


def with_interval(value: float, low: float, high: float, unit: str) -> tuple[str, str]:
    """Such as "0.02 %" and "0.00 to 0.21 %", to two figures of the distance to the further end."""
    reach = max(value - low, high - value)
    chosen = scale(max(abs(value), reach), unit)
    middle, start, end = (
        rounded(number / chosen.factor, reach / chosen.factor) for number in (value, low, high)
    )
    return f"{middle} {chosen.unit}".strip(), f"{start} to {end} {chosen.unit}".strip()


def with_uncertainty(value: float, expanded: float | None, unit: str) -> str:
    """Such as "(897.2 +- 9.0) nH", with the plus-minus sign."""
    chosen = scale(max(abs(value), expanded or 0.0), unit)
    if expanded is None:
        value = round(value, 4) if unit in ("%", "dB", "deg") else value  # not "1.6e-07 %"
        return f"{rounded(value / chosen.factor, None)} {chosen.unit}".strip()
    value, expanded = value / chosen.factor, expanded / chosen.factor
    return f"({rounded(value, expanded)} \u00b1 {two_figures(expanded)}) {chosen.unit}".strip()
