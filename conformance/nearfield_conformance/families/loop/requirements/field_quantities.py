"""Ellipses, wave impedance, energy and power flow, on fields whose answers are known."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement

from ...free_space import ETA, LIGHT_SPEED
from ..cases import KINDS, SIX_LOADS, ZERO, Hard, in_standing_wave, loop_at
from ..closed_forms import dipole, direction, electrical_size
from ..domains import any_direction
from ..experiments import THREE_LOOPS_SOURCE, read_dipole, read_standing_wave, standard
from ..operations import sensor as op

_HERTZ = "The fields of Hertz's dipoles"
_AXIS = np.eye(3)[2]
_FIELD_PAIRS: tuple[Hard, ...] = (
    ("a division by a zero field", {"e": ZERO}),
    ("a fixed threshold for a weak field", {"e": (1e-12, 1e-11), "h": (1e-15, 1e-14)}),
    ("a strong field out of range", {"e": (1e6, 1e7), "h": (1e4, 1e5)}),
)


def _round_dipole(draw: Draw) -> Arguments:
    return {
        "kr": draw.log_uniform(0.03, 100),
        "theta": draw.uniform(0.2, 2.9),
        "phi": draw.uniform(0, 6.28),
    }


def _fields(kr: float, outward: Any, electric: Any = _AXIS, magnetic: Any = ZERO) -> Arguments:
    """E and H one metre from the source."""
    return dict(zip("eh", dipole(kr, outward, electric, magnetic), strict=True))


def _ellipse(draw: Draw) -> Arguments:
    major = any_direction(draw)
    minor = np.cross(major, any_direction(draw)) * draw.uniform(0, 0.9)
    return {"major": major, "minor": minor, "peak": draw.uniform(-1.5, 1.5)}


standard(
    119,
    op.POLARISATION_ELLIPSE,
    12,
    ("a division by the minor axis of a linear field", {"field": [3, -4, 12]}),
    ("atan for atan2, which swaps the axes", {"field": [0.1 + 2j, 1, 0.2j]}),
    ("the sense of rotation lost", {"field": [2, 1j, 0]}),
    ("the sense of rotation lost", {"field": [2, -1j, 0]}),
    ("a nearly circular field taken as circular", {"field": [1 + 1e-4j, 0, -1.0002j]}),
    ("a fixed threshold for a weak field", {"field": [1e-14 + 2e-14j, -3e-14j, 1e-14]}),
    ("a division by a zero field", {"field": ZERO}),
    ("a fourth power that underflows", {"field": [1e-100 + 2e-100j, -3e-100j, 1e-100]}),
)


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


standard(
    122,
    op.WAVE_IMPEDANCE,
    12,
    *_FIELD_PAIRS,
    ("H along the direction counted", {"h": [0.01, 0.02j, 1], "direction": [0.0, 0.0, 3.0]}),
    ("the sign of a backward wave", {"e": [1, 0, 0], "h": [0, 0.01, 0], "direction": [0, 0, -1]}),
    bad=({"direction": ZERO}, {"h": ZERO}, {"h": [0, 0, 1j], "direction": [0.0, 0.0, 2.0]}),
)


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
    for moments, expected in (((_AXIS, ZERO), ETA * ratio), ((ZERO, _AXIS), ETA / ratio)):
        fields = _fields(kr, outward, *moments)
        yield close(subject(op.WAVE_IMPEDANCE, **fields, direction=3 * outward), expected)


@requirement(
    "LOOP-179",
    "Beside a dipole the sensor finds its wave impedance, energies, ellipse and power flow",
    operation=op.WAVE_IMPEDANCE,
    also=[
        op.DIPOLE_CURRENTS,
        op.FIELD_VECTORS,
        op.ENERGY_DENSITIES,
        op.POLARISATION_ELLIPSE,
        op.MEAN_POYNTING,
        op.INSTANT_POYNTING,
    ],
    evidence="simulated",
    source=THREE_LOOPS_SOURCE,
    limit=Limit(
        0.02,
        "At 20 loop radii each field is within 4 (b/r)^2, which is 1 %, and these quantities are "
        "products or ratios of two.",
    ),
    cases=listed({"kind": kind, "kr": kr} for kind in KINDS for kr in (0.2, 1.0)),
)
def derived_quantities(subject: Subject, kind: str, kr: float) -> Iterator[Comparison]:
    outward = direction(1.1, 0.5)
    loop = loop_at(kr / 20, 0.0125) | SIX_LOADS
    got, true = read_dipole(subject, kind, -3.2 * outward, np.eye(3)[2], loop)
    read, exact = (dict(zip("eh", fields, strict=True)) for fields in (got, true))
    for operation, more in (
        (op.WAVE_IMPEDANCE, {"direction": outward}),
        (op.MEAN_POYNTING, {}),
        (op.INSTANT_POYNTING, {"phase": 0.6}),
    ):
        yield close(subject(operation, **read, **more), subject(operation, **exact, **more))
    yield from map(close, *(subject(op.ENERGY_DENSITIES, **fields) for fields in (read, exact)))
    elliptical = KINDS.index(kind)
    axes = [subject(op.POLARISATION_ELLIPSE, field=fields[elliptical]) for fields in (got, true)]
    yield close(axes[0] * np.sign(axes[0][0] @ axes[1][0]), axes[1])


standard(
    125,
    op.ENERGY_DENSITIES,
    12,
    *_FIELD_PAIRS,
    ("mu0 rounded, unseen beside the electric energy", {"e": (1e-3, 2e-3), "h": (1, 2)}),
    ("eps0 rounded, unseen beside the magnetic energy", {"h": ZERO}),
    ("F.F for |F|^2, which a circular field makes zero", {"e": [1, 1j, 0], "h": [0, 3e-3j, 3e-3]}),
)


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


standard(128, op.MEAN_POYNTING, 10, *_FIELD_PAIRS)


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


standard(
    131,
    op.INSTANT_POYNTING,
    10,
    *_FIELD_PAIRS,
    ("the mean returned at wt = 0", {"phase": 0.0}),
    ("a phase held within one period", {"phase": -100.0}),
)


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


@requirement(
    "LOOP-174",
    "In a standing wave the sensor finds energy that swings to and fro, and no mean flow",
    operation=op.INSTANT_POYNTING,
    also=[op.SAMPLED_CURRENTS, op.FIELD_VECTORS, op.MEAN_POYNTING, op.ENERGY_DENSITIES],
    evidence="simulated",
    source=THREE_LOOPS_SOURCE,
    limit=Limit(1.3, "In units of (kb)^2 of the peak: a product of two fields, each within 0.6."),
    cases=drawn(in_standing_wave, 3),
)
def standing_energy(
    subject: Subject, wave: Arguments, shift: float, **loop: Any
) -> Iterator[Comparison]:
    read = dict(zip("eh", read_standing_wave(subject, wave, shift, loop), strict=True))
    unit = electrical_size(loop) ** 2 / ETA
    yield close(subject(op.MEAN_POYNTING, **read), ZERO, scale=unit)
    swing = math.sin(2 * shift) / ETA * direction(wave["theta"], wave["phi"])
    yield close(subject(op.INSTANT_POYNTING, **read, phase=math.pi / 4), swing, scale=unit)
    shares = np.array([math.cos(shift) ** 2, math.sin(shift) ** 2])
    yield close(
        subject(op.ENERGY_DENSITIES, **read), shares / LIGHT_SPEED / ETA, scale=unit / LIGHT_SPEED
    )
