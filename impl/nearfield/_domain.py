"""Turn arguments into arrays, or refuse them by parameter, rule and value."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Shape = tuple[int | None, ...]

# A ratio such as kb is computed from rounded inputs, so a bound gives way by this share.
_SLACK = 1e-8


class DomainError(ValueError):
    """An argument lies outside its operation's domain."""

    def __init__(self, parameter: str, rule: str, value: object) -> None:
        super().__init__(parameter, rule, value)
        self.parameter = parameter
        self.rule = rule
        self.value = value

    def __str__(self) -> str:
        return f"{self.parameter} must {self.rule}; got {self.value}"


def require(holds: ArrayLike, parameter: str, rule: str, value: ArrayLike) -> None:
    """Refuse the first element of `value` for which `holds` is false."""
    holds = np.asarray(holds)
    if not holds.all():
        holds, values = np.broadcast_arrays(holds, np.asarray(value))
        raise DomainError(parameter, rule, values.flat[np.argmin(holds)].item())


def within(parameter: str, rule: str, values: NDArray[Any], low: float, high: float) -> None:
    """Refuse values that are not finite or lie outside [low, high]."""
    if values.size == 0:
        return
    low, high = low - _SLACK * abs(low), high + _SLACK * abs(high)
    least, most = (float(values),) * 2 if values.ndim == 0 else (values.min(), values.max())
    if not (low <= least and most <= high and math.isfinite(least) and math.isfinite(most)):
        require(np.isfinite(values) & (values >= low) & (values <= high), parameter, rule, values)


def real(
    parameter: str,
    value: ArrayLike,
    low: float = -math.inf,
    high: float = math.inf,
    unit: str = "",
    shape: Shape = (),
) -> Reals:
    """Finite reals in [low, high] whose last axes are `shape` (None is any length)."""
    values = _numbers(parameter, value, "iuf", "be real", shape).astype(np.float64, copy=False)
    within(parameter, _range_rule(low, high, unit), values, low, high)
    return values


def positive(parameter: str, value: ArrayLike, shape: Shape = ()) -> Reals:
    """Finite reals above zero."""
    values = real(parameter, value, shape=shape)
    require(values > 0, parameter, "be positive", values)
    return values


def integer(parameter: str, value: ArrayLike, low: int, high: int, shape: Shape = ()) -> Integers:
    """Whole numbers in [low, high]."""
    rule = f"be an integer from {low} to {high}"
    values = _numbers(parameter, value, "iuf", rule, shape)
    require(
        (values >= low) & (values <= high) & (values == np.rint(values)), parameter, rule, values
    )
    return values.astype(np.int64, copy=False)


def phasor(parameter: str, value: ArrayLike, shape: Shape = ()) -> Complexes:
    """Finite complex numbers."""
    values = _numbers(parameter, value, "iufc", "be a number", shape)
    require(np.isfinite(values), parameter, "be finite", values)
    return values.astype(np.complex128, copy=False)


def passive(
    parameter: str, value: ArrayLike, shape: Shape = (), *, open_allowed: bool = False
) -> Complexes:
    """Impedances with no negative resistance. With `open_allowed`, inf is an open circuit."""
    values = _numbers(parameter, value, "iufc", "be a number", shape)
    if open_allowed:
        require(~np.isnan(values), parameter, "be a number or inf", values)
    else:
        require(np.isfinite(values), parameter, "be finite", values)
    require(values.real >= 0, parameter, "be passive (real part at least 0)", values)
    return values.astype(np.complex128, copy=False)


def choice(parameter: str, value: object, *options: str) -> str:
    """One of the named options."""
    if not isinstance(value, str) or value not in options:
        raise DomainError(parameter, "be one of " + ", ".join(map(repr, options)), repr(value))
    return value


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    """The shape to which the named shapes broadcast."""
    common: tuple[int, ...] = ()
    for parameter, shape in shapes.items():
        if shape and shape != common:
            try:
                common = np.broadcast_shapes(common, shape)
            except ValueError:
                rule = f"broadcast with the other arguments' shape {common}"
                raise DomainError(parameter, rule, f"shape {shape}") from None
    return common


def _numbers(parameter: str, value: ArrayLike, kinds: str, rule: str, shape: Shape) -> NDArray[Any]:
    try:
        values = np.asarray(value)
    except ValueError:
        raise DomainError(parameter, "be a rectangular array", "rows of unequal length") from None
    if values.dtype.kind not in kinds:
        raise DomainError(parameter, rule, f"{value!r:.80}")
    if shape:
        last = values.shape[-len(shape) :]
        if len(last) < len(shape) or any(
            want not in (None, have) for want, have in zip(shape, last, strict=True)
        ):
            wanted = "".join(f"[{length or 'any'}]" for length in shape)
            raise DomainError(parameter, f"end in the shape {wanted}", f"shape {values.shape}")
    return values


def _range_rule(low: float, high: float, unit: str) -> str:
    if high < math.inf:
        return f"be from {low:g} to {high:g} {unit}".rstrip()
    return f"be finite and at least {low:g} {unit}".rstrip() if low > -math.inf else "be finite"
