"""Simulated measurements that the requirements and the figures share."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from nearfield_conformance.declare import Arguments, Draw, Subject, norm

from ...free_space import ETA
from ..shared import loop_at
from . import operations as op
from ._fields import dipole, direction, plane_wave, ring, wavenumber

# Enough that a plane wave's harmonics do not alias at kb = 1 and up to eight modes.
SAMPLES = 32
SUM_AND_DIFFERENCE = np.array([[0.5, 0.5], [0.5, -0.5]])


def ordinary_loop(draw: Draw, kb: tuple[float, float] = (1e-3, 0.99), loops: int = 0) -> Arguments:
    """A loop with unequal, mostly resistive loads, which damp every resonance."""
    shape = (loops, 2) if loops else (2,)
    loop = loop_at(draw.log_uniform(*kb), draw.log_uniform(1e-3, 0.125), draw.log_uniform(0.01, 1))
    return loop | {
        "loads": draw.reals(shape, 50, 500) + 1j * draw.reals(shape, -50, 50),
        "max_mode": draw.integer(2, 8),
    }


def any_wave(draw: Draw) -> Arguments:
    """The three angles of a plane wave."""
    return {name: draw.uniform(0, 2 * math.pi) for name in ("theta", "phi", "psi")}


def any_direction(draw: Draw) -> Any:
    """A unit vector."""
    return direction(draw.uniform(0, math.pi), draw.uniform(0, 2 * math.pi))


def tangential(field: Callable[[Any], Any], radius: float, normal: int = 2) -> Any:
    """E_phi round one loop, of a field that is given as a function of points [M][3]."""
    points, tangents = ring(radius, SAMPLES, normal)
    return (field(points) * tangents).sum(axis=-1)


def read_field(subject: Subject, field: Callable[[Any], Any], loop: Arguments) -> Any:
    """[E, H] as three loops read them in the true field round each."""
    currents = [
        subject(
            op.SAMPLED_CURRENTS,
            **loop | {"loads": loop["loads"][normal]},
            tangential_field=tangential(field, loop["loop_radius"], normal),
        )
        for normal in range(3)
    ]
    return subject(op.FIELD_VECTORS, **loop, currents=currents, calibration="uniform")


def read_dipole(
    subject: Subject, kind: str, position: Any, moment: Any, loop: Arguments
) -> tuple[Any, Any]:
    """[E, H] as three loops read them near an "electric" or "magnetic" dipole, and the truth."""
    electric, magnetic = _moments(kind, moment)
    source = {"position": position, "electric_moment": electric, "magnetic_moment": magnetic}
    currents = subject(op.DIPOLE_CURRENTS, **loop, **source)
    true = np.array(dipole(wavenumber(loop["frequency"]), -position, electric, magnetic))
    if not np.isfinite(currents).all():  # a figure's call was declined
        return true * math.nan, true
    return subject(op.FIELD_VECTORS, **loop, currents=currents, calibration="uniform"), true


def strongest(kind: str, frequency: float, distance: float, moment: Any) -> list[float]:
    """The largest |E| and |H| that the dipole gives anywhere at this distance."""
    fields = [
        dipole(wavenumber(frequency), distance * axis, *_moments(kind, [0, 0, norm(moment)]))
        for axis in np.eye(3)[1:]
    ]
    return [max(norm(pair[which]) for pair in fields) for which in (0, 1)]


def standing_wave(k: float, wave: Arguments, shift: float, points: Any) -> tuple[Any, Any]:
    """E and H of a 1 V/m wave and its total reflection. E = 2 cos(shift) V/m at the origin."""
    e, h = plane_wave(k, **wave, points=points)
    e, h = e * np.exp(1j * shift), h * np.exp(1j * shift)
    return e + e.conj(), h - h.conj()


def in_volts(fields: Any) -> Any:
    """[E, eta H] from [E, H], so that one norm weighs both."""
    return np.array([fields[0], ETA * fields[1]])


def _moments(kind: str, moment: Any) -> tuple[Any, Any]:
    return (moment, np.zeros(3)) if kind == "electric" else (np.zeros(3), moment)
