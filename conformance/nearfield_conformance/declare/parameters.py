"""The kinds of argument that an operation can take, each with its unit and its range."""

import math
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .draw import Draw, shortened

Arguments = dict[str, Any]
Range = tuple[float, float]
# An axis has a fixed length, or a named one such as "M" or "M+1".
Axes = tuple[int | str, ...]

# Cases keep this far inside a bound on a derived quantity, so that a subject which derives it
# with other constants still finds them inside.
_MARGIN = 1e-6


@dataclass(frozen=True)
class Per:
    """A range that applies to a derived quantity: `name` = value / `unit(arguments)`."""

    name: str
    unit: Callable[[Arguments], Any]


@dataclass(frozen=True)
class _Parameter:
    name: str
    meaning: str
    _: KW_ONLY
    shape: Axes = ()
    amplitude: bool = False  # a field, current or voltage, which RMS subjects get over sqrt(2)


@dataclass(frozen=True)
class Real(_Parameter):
    """A finite real in [low, high]. Cases come from `typical`, or else from the whole range."""

    unit: str
    low: float = -math.inf
    high: float = math.inf
    _: KW_ONLY
    per: Per | None = None
    typical: Range | None = None

    def quantity(self, arguments: Arguments) -> Any:
        """The value to which the range applies."""
        value = arguments[self.name]
        return value / self.per.unit(arguments) if self.per else value

    def value_at(self, quantity: Any, arguments: Arguments) -> Any:
        """The argument whose derived quantity is `quantity`, kept just inside the range."""
        if not self.per:
            return quantity
        inside = np.clip(
            quantity,
            self.low + _MARGIN * abs(self.low),
            self.high * (1 - _MARGIN * np.sign(self.high)),
        )
        short = shortened(inside * self.per.unit(arguments), 9)
        return short if short.ndim else float(short)

    def sample(self, draw: Draw, shape: tuple[int, ...], span: Range | None) -> Any:
        low, high = span or self.typical or (self.low, self.high)
        if math.isinf(high - low):
            raise ValueError(f"{self.name} has no bounds, so it needs a typical range")
        pick = draw.log_uniform if low > 0 and high > 10 * low else draw.uniform
        if math.prod(shape) > 8 and pick == draw.uniform:
            return draw.reals(shape, low, high)
        return _filled(shape, lambda: pick(low, high))

    def holds(self, arguments: Arguments) -> bool:
        quantity = self.quantity(arguments)
        least, most = (quantity.min(), quantity.max()) if self.shape else (quantity, quantity)
        slack = 1e-9  # for a derived quantity's rounding
        return bool(
            math.isfinite(least)
            and math.isfinite(most)
            and self.low - slack * abs(self.low) <= least
            and most <= self.high + slack * abs(self.high)
        )

    def rule(self) -> str:
        name = self.per.name if self.per else self.name
        if math.isfinite(self.high):
            return f"{name} from {self.low:g} to {self.high:g}"
        return f"{name} finite" + (f" and at least {self.low:g}" if math.isfinite(self.low) else "")

    def bad_values(self, arguments: Arguments) -> Iterator[Any]:
        unit = np.max(self.per.unit(arguments)) if self.per else 1.0
        yield from (math.nan, math.inf)
        if math.isfinite(self.high):
            yield float(unit * (self.high + 0.5 * (abs(self.high) or 1)))
        if math.isfinite(self.low):
            yield float(unit * (self.low - 0.5 * (abs(self.low) or 1)))
        if self.low > 0:
            yield from (0.0, float(-unit * self.low * 2))


@dataclass(frozen=True)
class Integer(_Parameter):
    """A whole number from low to high. Cases favour small ones, where most special cases lie."""

    low: int
    high: int
    _: KW_ONLY
    typical: tuple[int, int] | None = None
    unit: str = ""

    def sample(self, draw: Draw, shape: tuple[int, ...], span: Range | None) -> Any:
        low, high = map(int, span or self.typical or (self.low, self.high))
        return _filled(shape, lambda: small_integer(draw, low, high))

    def holds(self, arguments: Arguments) -> bool:
        value = arguments[self.name]
        least, most = (value.min(), value.max()) if self.shape else (value, value)
        return bool(self.low <= least and most <= self.high)

    def rule(self) -> str:
        return f"{self.name} an integer from {self.low} to {self.high}"

    def bad_values(self, arguments: Arguments) -> Iterator[Any]:
        yield from (self.low - 1, self.high + 1)


@dataclass(frozen=True)
class Complex(_Parameter):
    """A finite complex number, drawn with a size in `typical`.

    A `passive` one has no negative real part, and with `open_allowed` it may be inf.
    """

    unit: str
    _: KW_ONLY
    typical: Range = (1e-3, 1e3)
    passive: bool = False
    open_allowed: bool = False

    def sample(self, draw: Draw, shape: tuple[int, ...], span: Range | None) -> Any:
        low, high = span or self.typical
        values = np.asarray(
            draw.phasors(shape, draw.log_uniform(low, high)) if shape else draw.phasor(low, high)
        )
        if self.passive:
            kind = draw.reals(shape, 0, 1)
            values = np.select(
                [kind < 0.1, kind < 0.3, kind < 0.4, (kind < 0.55) & self.open_allowed],
                [0, abs(values.real), 0 + 1j * values.imag, math.inf],
                abs(values.real) + 1j * values.imag,
            )
        return values if shape else complex(values)

    def holds(self, arguments: Arguments) -> bool:
        value = arguments[self.name]
        valid = ~np.isnan(value) if self.open_allowed else np.isfinite(value)
        if self.passive:
            valid = valid & (value.real >= 0)
        return bool(valid.all())

    def rule(self) -> str:
        extent = "finite, or inf for an open circuit" if self.open_allowed else "finite"
        return f"{self.name} {'passive and ' if self.passive else ''}{extent}"

    def bad_values(self, arguments: Arguments) -> Iterator[Any]:
        yield from (complex(math.nan, 0), complex(math.inf, 0), complex(-50, 10))


@dataclass(frozen=True)
class Choice(_Parameter):
    """One of a few words."""

    options: tuple[str, ...]
    _: KW_ONLY
    unit: str = ""

    def sample(self, draw: Draw, shape: tuple[int, ...], span: Range | None) -> Any:
        return draw.choice(self.options)

    def holds(self, arguments: Arguments) -> bool:
        return arguments[self.name] in self.options

    def rule(self) -> str:
        return f"{self.name} one of " + ", ".join(f'"{option}"' for option in self.options)

    def bad_values(self, arguments: Arguments) -> Iterator[Any]:
        yield "unheard-of"


Parameter = Real | Integer | Complex | Choice


def small_integer(draw: Draw, low: int, high: int) -> int:
    """A whole number in [low, high]: half of the time within four of the one nearest zero."""
    if draw.choice((True, False)):
        nearest = min(high, max(low, 0))
        low, high = max(low, nearest - 4), min(high, nearest + 4)
    return draw.integer(low, high)


def _filled(shape: tuple[int, ...], pick: Callable[[], Any]) -> Any:
    return np.reshape([pick() for _ in range(math.prod(shape))], shape) if shape else pick()
