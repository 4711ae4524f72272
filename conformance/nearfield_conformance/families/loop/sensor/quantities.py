"""Ellipses, wave impedance, energy and power flow, on fields whose answers are known."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare import (
    NUMERICAL,
    Arguments,
    Comparison,
    Draw,
    Subject,
    close,
    drawn,
    listed,
    norm,
    requirement,
)

from ...free_space import ETA, LIGHT_SPEED
from . import operations as op
from ._bench import any_direction
from ._fields import dipole, direction

_HERTZ = "The fields of Hertz's dipoles"
_AXIS, _NONE = np.eye(3)[2], np.zeros(3)


def _round_dipole(draw: Draw) -> Arguments:
    return {
        "kr": draw.log_uniform(0.03, 100),
        "theta": draw.uniform(0.2, 2.9),
        "phi": draw.uniform(0, 6.28),
    }


def _fields(kr: float, outward: Any, electric: Any = _AXIS, magnetic: Any = _NONE) -> Arguments:
    """E and H one metre from the source."""
    return dict(zip("eh", dipole(kr, outward, electric, magnetic), strict=True))


def _ellipse(draw: Draw) -> Arguments:
    major = any_direction(draw)
    minor = np.cross(major, any_direction(draw)) * draw.uniform(0, 0.9)
    return {"major": major, "minor": minor, "peak": draw.uniform(-1.5, 1.5)}


@requirement(
    "LOOP-184",
    "The axes of a field that is built from its ellipse are found again, with its sense",
    operation=op.POLARISATION_ELLIPSE,
    evidence="closed-form",
    source="F(t) = major cos(wt - peak) + minor sin(wt - peak)",
    limit=NUMERICAL,
    cases=drawn(_ellipse, 10),
)
def built_ellipse(subject: Subject, major: Any, minor: Any, peak: float) -> Comparison:
    field = (major - 1j * minor) * np.exp(-1j * peak)
    return close(subject(op.POLARISATION_ELLIPSE, field=field), [major, minor])


@requirement(
    "LOOP-185",
    "Where the axes are not unique, they are still at right angles and trace the same ellipse",
    operation=op.POLARISATION_ELLIPSE,
    evidence="property",
    source="Circular fields, and fields that peak at wt = pi/2",
    limit=NUMERICAL,
    cases=listed({"field": field} for field in ([1, 1j, 0], [3j, 5, 4j], [0, 2j, 0], [1, 0, -2j])),
)
def degenerate_ellipse(subject: Subject, field: Any) -> Iterator[Comparison]:
    major, minor = subject(op.POLARISATION_ELLIPSE, field=field)
    traced, size = major - 1j * minor, norm(field) ** 2
    yield close(np.outer(traced, traced.conj()), np.outer(field, np.conj(field)))
    yield close(traced @ traced, abs(np.dot(field, field)), scale=size)


@requirement(
    "LOOP-186",
    "A dipole's wave impedance is high and capacitive if electric, and its dual if magnetic",
    operation=op.WAVE_IMPEDANCE,
    evidence="closed-form",
    source=_HERTZ,
    limit=NUMERICAL,
    cases=drawn(_round_dipole, 8),
)
def dipole_impedance(subject: Subject, kr: float, theta: float, phi: float) -> Iterator[Comparison]:
    outward = direction(theta, phi)
    ratio = (kr**2 - 1j / kr) / (1 + kr**2)
    for moments, expected in (((_AXIS, _NONE), ETA * ratio), ((_NONE, _AXIS), ETA / ratio)):
        fields = _fields(kr, outward, *moments)
        yield close(subject(op.WAVE_IMPEDANCE, **fields, direction=3 * outward), expected)


@requirement(
    "LOOP-187",
    "An electric dipole's two energy densities differ near it and become equal far away",
    operation=op.ENERGY_DENSITIES,
    evidence="closed-form",
    source=_HERTZ,
    limit=NUMERICAL,
    cases=drawn(_round_dipole, 8),
)
def dipole_energy(subject: Subject, kr: float, theta: float, phi: float) -> Iterator[Comparison]:
    got = subject(op.ENERGY_DENSITIES, **_fields(kr, direction(theta, phi)))
    far, v = ETA / LIGHT_SPEED * (kr / (8 * math.pi)) ** 2, kr**-2
    across, along = math.sin(theta) ** 2, math.cos(theta) ** 2
    yield close(got[0], far * (across * (1 - v + v * v) + 4 * along * (v + v * v)))
    yield close(got[1], far * across * (1 + v))


@requirement(
    "LOOP-188",
    "A dipole's mean power flow is its far-field value at every distance",
    operation=op.MEAN_POYNTING,
    evidence="closed-form",
    source=_HERTZ,
    limit=NUMERICAL,
    cases=drawn(_round_dipole, 8),
)
def dipole_flow(subject: Subject, kr: float, theta: float, phi: float) -> Comparison:
    outward = direction(theta, phi)
    expected = ETA / 2 * (kr * math.sin(theta) / (4 * math.pi)) ** 2 * outward
    return close(subject(op.MEAN_POYNTING, **_fields(kr, outward)), expected)


@requirement(
    "LOOP-189",
    "The time-dependent Poynting vector repeats every half period, and averages to the mean one",
    operation=op.INSTANT_POYNTING,
    also=[op.MEAN_POYNTING],
    evidence="property",
    source="Poynting's theorem for phasors",
    limit=NUMERICAL,
    cases=drawn(op.INSTANT_POYNTING.sample, 8),
)
def time_average(subject: Subject, phase: float, e: Any, h: Any) -> Iterator[Comparison]:
    now, later, again = (
        subject(op.INSTANT_POYNTING, e=e, h=h, phase=phase + quarters * math.pi / 2)
        for quarters in range(3)
    )
    size = norm(e) * norm(h)
    yield close(again, now, scale=size)
    yield close((now + later) / 2, subject(op.MEAN_POYNTING, e=e, h=h), scale=size)
