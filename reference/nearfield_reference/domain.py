"""Read arguments as mpmath numbers, and refuse those outside the domain."""

from collections.abc import Callable
from numbers import Number
from typing import Any

from mpmath import inf, isfinite, isnan, mpc, mpf, mpmathify, nstr

# Ratios of rounded inputs may overshoot a bound, and conditioning is probed at the bounds too.
_OVERSHOOT = 1e-8


class DomainError(ValueError):
    """An argument lies outside its operation's domain."""


def demand(condition: object, name: str, rule: str, value: object) -> None:
    """Refuse `value` unless `condition` holds."""
    if not condition:
        shown = nstr(value, 12) if isinstance(value, mpf | mpc) else f"{value!r:.80}"
        raise DomainError(f"{name} must {rule}; got {shown}")


def between(name: str, rule: str, value: mpf, low: float, high: float) -> None:
    """Refuse a real value outside [low, high]."""
    inside = low - abs(low) * _OVERSHOOT <= value <= high + abs(high) * _OVERSHOOT
    demand(inside, name, rule, value)


def as_complex(name: str, value: Any) -> mpc:
    """A finite complex number."""
    number = _number(name, value)
    demand(isfinite(number), name, "be finite", number)
    return mpc(number)


def as_real(name: str, value: Any, low: float = -inf, high: float = inf) -> mpf:
    """A finite real number in [low, high]."""
    number = _number(name, value)
    demand(isinstance(number, mpf) and isfinite(number), name, "be real and finite", number)
    between(name, f"be from {float(low):g} to {float(high):g}", number, low, high)
    return number


def as_positive(name: str, value: Any) -> mpf:
    """A finite real number above zero."""
    number = as_real(name, value)
    demand(number > 0, name, "be positive", number)
    return number


def as_integer(name: str, value: Any, low: int, high: int) -> int:
    """A whole number in [low, high]."""
    number = as_real(name, value, low, high)
    demand(number == int(number), name, "be an integer", number)
    return int(number)


def as_load(name: str, value: Any, open_allowed: bool = False) -> mpc:
    """A passive impedance. With `open_allowed`, inf is an open circuit."""
    number = mpc(_number(name, value)) if open_allowed else as_complex(name, value)
    demand(not isnan(number) and number.real >= 0, name, "be passive", number)
    return number


def as_array(
    name: str, value: Any, shape: tuple[int | None, ...], element: Callable[[str, Any], Any]
) -> Any:
    """Nested lists of `shape` (None is any length but zero), each entry read by `element`."""
    if not shape:
        return element(name, value)
    demand(_is_sequence(value) and len(value), name, "be an array with entries", value)
    demand(shape[0] in (None, len(value)), name, f"have {shape[0]} entries", len(value))
    rows = [as_array(name, row, shape[1:], element) for row in value]
    outlines = {_outline(row) for row in rows}
    demand(len(outlines) == 1, name, "be rectangular", sorted(outlines))
    return rows


def as_phasors(name: str, value: Any, *shape: int | None) -> Any:
    """An array of finite complex numbers."""
    return as_array(name, value, shape, as_complex)


def as_choice(name: str, value: Any, *options: str) -> str:
    """One of the named options."""
    *others, last = map(repr, options)
    known = isinstance(value, str) and value in options
    demand(known, name, f"be {', '.join(others)} or {last}", value)
    return str(value)


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _outline(rows: Any) -> tuple[int, ...]:
    return (len(rows), *_outline(rows[0])) if isinstance(rows, list) else ()


def _number(name: str, value: Any) -> Any:
    demand(isinstance(value, Number) and not isinstance(value, bool), name, "be a number", value)
    return mpmathify(value)
