"""A diode detector from its square law to its linear range.

With x the peak amplitude and u the DC output, both over the slope voltage n k T / q, the mean
current of an exponential diode equals that of its load when ln I0(x) = u + ln(1 + ratio u).
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _domain
from .._domain import Reals

# I0(x) - 1 as a polynomial in (x/2)^2, good to rounding for x up to 2.
_SERIES = [1 / math.factorial(m) ** 2 for m in range(12, 0, -1)] + [0.0]


def diode_voltage(
    amplitude: ArrayLike, slope_voltage: ArrayLike, resistance_ratio: ArrayLike
) -> Reals:
    """The DC output in volts for a sine wave of peak `amplitude`, 0 to 10 V.

    `slope_voltage` is n k T / q in volts. `resistance_ratio` is the diode's video resistance over
    that of its DC load, and 0 for an ideal voltmeter.
    """
    x, slope, ratio = _detector("amplitude", amplitude, slope_voltage, resistance_ratio)
    target = _log_i0(x)

    def step(u: Reals) -> Reals:
        return (u + np.log1p(ratio * u) - target) / (1 + ratio / (1 + ratio * u))

    return slope * _newton(step, target / (1 + ratio))


def diode_amplitude(
    voltage: ArrayLike, slope_voltage: ArrayLike, resistance_ratio: ArrayLike
) -> Reals:
    """The peak amplitude in volts for which `diode_voltage` is `voltage`, 0 to 10 V."""
    from scipy.special import i0e, i1e

    u, slope, ratio = _detector("voltage", voltage, slope_voltage, resistance_ratio)
    target = u + np.log1p(ratio * u)

    def step(x: Reals) -> Reals:
        return (_log_i0(x) - target) * i0e(x) / np.where(x > 0, i1e(x), 1)

    return slope * _newton(step, np.sqrt(target * (target + 4)))


def _detector(
    name: str, value: ArrayLike, slope_voltage: ArrayLike, resistance_ratio: ArrayLike
) -> tuple[Reals, Reals, Reals]:
    volts = _domain.real(name, value, 0, 10, "V")
    slope = _domain.real("slope_voltage", slope_voltage, 0.02, 0.1, "V")
    ratio = _domain.real("resistance_ratio", resistance_ratio, 0, 100)
    shapes = {name: volts.shape, "slope_voltage": slope.shape, "resistance_ratio": ratio.shape}
    _domain.common_shape(**shapes)
    return volts / slope, slope, ratio


def _log_i0(x: Reals) -> Reals:
    from scipy.special import i0e

    return np.where(x < 2, np.log1p(np.polyval(_SERIES, x * x / 4)), x + np.log(i0e(x)))


def _newton(step: Callable[[Reals], Reals], value: Reals) -> Reals:
    """Both equations are monotonic and curve one way, so this takes at most about eight steps."""
    for _ in range(30):
        change = step(value)
        value = value - change
        if (np.abs(change) <= 1e-9 * value).all():
            break
    return value
