"""Show a resonance by its circle in the complex plane, where its power shows too little.

A loop with its capacitor, fed directly, is so damped by the analyser that its level hardly changes.
It runs along a circle (a + b x)/(1 + c x) with x = f/f0 - f0/f. A cable runs along a circle too,
whatever its impedance and its end, but with x = exp(-j omega delay). The pace tells them apart.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .line_shape import SLIGHT_LEAD, TELLING_LEAD, is_sampled, lead, leads_clearly

# The circle's r.m.s. misfit may be this share of the arc's length.
_MOST_MISFIT = 0.03
# Half of its turn lies within a half-width to each side, and four fifths within this many.
_LEAST_REACH = 3
_LEAST_SAMPLES = 7
# A half-width below this share of a turn of the best cable is none of that cable's own. A cable of
# twice or half the analyser's impedance has 0.08.
_SHARPER_THAN_CABLE = 0.03
# A directly fed loop has its feature at its centre, to this share of the half-width.
_CENTRED = 0.03
# The reactive reflection of a connector and a calibrated port together: 30 dB.
_MOST_REACTIVE_MISMATCH = 0.03


class Circle(NamedTuple):
    """The resonance's centre and half-width, in Hz."""

    centre: float
    half_width: float


def resonator_circle(frequency: NDArray[Any], values: NDArray[Any], near: float) -> Circle | None:
    """The resonance around the frequency `near`, from the widest stretch that shows one."""
    distance = np.abs(np.log(frequency / near))
    widest = reach = min(np.log(2), distance.max())
    while np.sum(inside := distance <= reach) >= min(_LEAST_SAMPLES, frequency.size):
        circle = _circle(frequency[inside], values[inside], near)
        if circle and (reach == widest or reach * near > _LEAST_REACH * circle.half_width):
            return circle
        reach /= 2
        if np.ptp(frequency[inside]) == 0:
            break
    return None


def is_bare_cable(frequency: NDArray[Any], values: NDArray[Any]) -> bool:
    """Whether the phase turns evenly through a whole turn or more, to within twice its noise."""
    phase = np.unwrap(np.angle(values))
    uneven = phase - np.polynomial.Polynomial.fit(frequency, phase, 1)(frequency)
    noise = np.std(np.diff(uneven)) / np.sqrt(2)
    return bool(np.ptp(phase) > 2 * np.pi and np.std(uneven) < 2 * noise)


def _circle(frequency: NDArray[Any], values: NDArray[Any], near: float) -> Circle | None:
    misfit, pole = _fit(frequency / near - near / frequency, values)
    bare = values - values.mean()
    arc = 2 * np.abs(bare).max()
    if not np.std(misfit) < _MOST_MISFIT * arc or not leads_clearly(misfit, bare):
        return None
    centre = near * (pole.real + np.hypot(pole.real, 2)) / 2
    half_width = abs(pole.imag) * near / (1 + (near / centre) ** 2)
    if not (is_sampled(frequency, centre, half_width) and frequency[0] < centre < frequency[-1]):
        return None

    # A cable that resonates here is at least a quarter wave long, so it turns once within 2 f.
    turns = np.geomspace(2 * near, min(np.ptp(frequency) / 2, near), 16)
    echoes = np.exp(-2j * np.pi * (frequency - near) / turns[:, None])
    cables = [_fit(echo - 1, values) for echo in echoes]
    best = int(np.argmin([np.linalg.norm(left) for left, _ in cables]))
    over_cable = lead(misfit, cables[best][0])
    is_proven = over_cable > TELLING_LEAD or half_width < _SHARPER_THAN_CABLE * turns[best]
    if not is_proven and over_cable > -SLIGHT_LEAD and abs(centre - near) < _CENTRED * half_width:
        # A short arc suits a cable too, but perhaps only behind a reactance that no connector has.
        plain = [
            _plain_cable(e, -1 / (1 + p), values) for e, (_, p) in zip(echoes, cables, strict=True)
        ]
        is_proven = (
            lead(misfit, min(plain, key=lambda left: np.vdot(left, left).real)) > TELLING_LEAD
        )
    return Circle(float(centre), float(half_width)) if is_proven else None


def _plain_cable(echo: NDArray[Any], mismatch: complex, values: NDArray[Any]) -> NDArray[Any]:
    """The misfit of (a + b echo)/(1 + mismatch echo), once the mismatch is made all but real."""
    reactive = np.clip(mismatch.imag, -_MOST_REACTIVE_MISMATCH, _MOST_REACTIVE_MISMATCH)
    terms = (
        np.column_stack([np.ones_like(echo), echo])
        / (1 + complex(mismatch.real, reactive) * echo)[:, None]
    )
    return np.asarray(values - terms @ np.linalg.lstsq(terms, values)[0])


def _fit(x: NDArray[Any], values: NDArray[Any]) -> tuple[NDArray[Any], complex]:
    """The misfit of (a + b x)/(1 + c x), and its pole in x. Each round is linear in a, b and c."""
    fitted, below = values, np.ones_like(values)
    for _ in range(4):
        terms = np.column_stack([np.ones_like(x), x, -x * fitted]) / below[:, None]
        a, b, c = np.linalg.lstsq(terms, values - fitted + fitted / below)[0]
        below = 1 + c * x
        fitted = (a + b * x) / below
        if not np.isfinite(fitted).all():
            return values, complex(np.inf)
    return values - fitted, complex(-1 / c)
