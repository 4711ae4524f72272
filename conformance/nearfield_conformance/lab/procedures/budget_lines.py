"""Short ways to write the lines of a budget."""

from typing import Any

from nearfield.instruments.amounts import Amount

from ..uncertainty.budget import DIVISORS, Entry


def bounded(source: str, half_width: str, applies_to: str, noise: bool = False) -> dict[str, Any]:
    """An example's line with a rectangular distribution."""
    line = {"source": source, "distribution": "rectangular", "half_width": half_width}
    return {**line, "applies_to": applies_to, **({"noise": True} if noise else {})}


def scatter(source: str, standard: str | float, applies_to: str) -> dict[str, Any]:
    """An example's line that is normal, and independent from sample to sample."""
    return {"source": source, "standard": standard, "applies_to": applies_to, "noise": True}


def method_error(source: str, applies_to: str, stated: str) -> Entry:
    """A procedure's own line, for an input that counts multiples of an estimated error."""
    return Entry(source, Amount(1.0, ""), applies_to, stated=stated)


def method_bound(source: str, half_width: Amount, applies_to: str, stated: str = "") -> Entry:
    """A procedure's own line, for an error that is known only by a bound."""
    standard = Amount(float(half_width.number / DIVISORS["rectangular"]), half_width.unit)
    stated = stated or f"half-width {half_width.number:.3g} {half_width.unit}"
    return Entry(source, standard, applies_to, "rectangular", stated=stated)
