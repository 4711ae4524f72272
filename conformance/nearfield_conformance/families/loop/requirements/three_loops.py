"""Three orthogonal loops in a plane wave, a standing wave and the near field of dipoles.

Each loop is driven by the true tangential field round it, with its higher modes. The readings are
held against the exact field at the centre.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import drawn, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement

from ...free_space import wavenumber
from ..cases import (
    ALL_MODES,
    KINDS,
    PAPER,
    RECOVERY,
    SIX_LOADS,
    SMALLEST,
    TINY,
    ZERO,
    any_loads,
    any_loop,
    any_wave,
    in_standing_wave,
    loop_at,
    ordinary_sensor,
)
from ..closed_forms import (
    LOOP_AXES,
    dipole,
    direction,
    electrical_size,
    in_volts,
    plane_wave,
    standing_wave,
    strongest,
)
from ..domains import any_direction
from ..experiments import (
    THREE_LOOPS_SOURCE,
    h_is_right,
    read_dipole,
    read_field,
    read_standing_wave,
    standard,
    tangential,
)
from ..operations import sensor as op

_SIZE = (
    "A loop averages the field over its size. In a wave that costs 3 (kb)^2/8 of E at most, and "
    "with mode 2 up to 0.49 (kb)^2 of H."
)
_WAVE = Limit(0.6, f"In units of (kb)^2. {_SIZE}")
_NEAR = Limit(
    1,
    f"In units of 4 (b/r)^2 + 0.6 (kb)^2 of the strongest field at that distance. {_SIZE} Near a "
    "source it costs 1.5 (b/r)^2 of a magnetic dipole's H, and through mode 2 up to 3.6 (b/r)^2 of "
    "an electric dipole's.",
)


def _bound(radii: float, kb: float) -> float:
    return 4 / radii**2 + 0.6 * kb**2


def _near_source(draw: Draw) -> Arguments:
    source = {"radii": draw.log_uniform(3, 100), "towards": any_direction(draw)}
    return ordinary_sensor(draw) | source | {"moment": draw.phasors((3,))}


def _near_dipole(
    subject: Subject, kind: str, radii: float, towards: Any, moment: Any, **loop: Any
) -> Iterator[Comparison]:
    distance = radii * loop["loop_radius"]
    got, true = read_dipole(subject, kind, distance * towards, moment, loop)
    for which, size in enumerate(strongest(kind, loop["frequency"], distance, moment)):
        yield close(got[which], true[which], scale=size * _bound(radii, electrical_size(loop)))


_NEAR_CASE = PAPER | {"position": [0.241, 0.0, 0.01], "max_mode": 12}
standard(
    107,
    op.DIPOLE_CURRENTS,
    8,
    *any_loop(10),
    *any_loads(3)[:2],
    ALL_MODES,
    ("too few points round a loop near the source", _NEAR_CASE | {"magnetic_moment": ZERO}),
    ("the field taken as uniform over the loop", _NEAR_CASE | {"electric_moment": ZERO}),
    ("0/0 for a source on a loop's axis", PAPER | {"position": [0.0, 0.0, -0.5]}),
    ("near-field terms dropped far away", PAPER | {"position": [90.0, -90.0, 90.0]}),
    (TINY[0], SMALLEST | {"loads": [[400, 300]] * 3, "position": [3e-4, 2e-4, -1e-4]}),
    bad=tuple(PAPER | {"position": [x, 0.0, 0.0]} for x in (0.0, 0.16, 200.0)),
)


@requirement(
    "LOOP-171",
    "A dipole drives each loop by its exact tangential field",
    operation=op.DIPOLE_CURRENTS,
    also=[op.SAMPLED_CURRENTS],
    evidence="closed-form",
    source="Kanda, eq. 11, with the fields of Hertz's dipoles",
    limit=NUMERICAL,
    cases=drawn(lambda draw: _near_source(draw) | {"radii": draw.log_uniform(5, 100)}, 3),
)
def dipole_drive(
    subject: Subject, radii: float, towards: Any, moment: Any, loads: Any, **loop: Any
) -> Comparison:
    k, position = wavenumber(loop["frequency"]), radii * loop["loop_radius"] * towards
    source = {"electric_moment": moment, "magnetic_moment": moment[::-1] / k}

    def field(points: Any) -> Any:
        return np.array([dipole(k, at - position, *source.values())[0] for at in points])

    samples = [tangential(field, loop["loop_radius"], normal) for normal in range(3)]
    expected = [
        subject(op.SAMPLED_CURRENTS, **loop, loads=pair, tangential_field=round_loop)
        for pair, round_loop in zip(loads, samples, strict=True)
    ]
    got = subject(op.DIPOLE_CURRENTS, **loop, **source, loads=loads, position=position)
    return close(got, expected)


standard(116, op.FIELD_VECTORS, 8, *RECOVERY, *any_loads(3))
h_is_right("LOOP-157", op.FIELD_VECTORS)


@requirement(
    "LOOP-170",
    "The loops normal to x, y and z give H_x, H_y and H_z, and E_z, E_x and E_y",
    operation=op.FIELD_VECTORS,
    also=[op.RECOVERED_FIELDS],
    evidence="property",
    source=THREE_LOOPS_SOURCE,
    limit=NUMERICAL,
    cases=drawn(lambda draw: ordinary_sensor(draw) | {"currents": draw.phasors((3, 2), 1e-3)}, 3),
)
def loop_by_loop(subject: Subject, loads: Any, currents: Any, **loop: Any) -> Comparison:
    loop["calibration"] = "plane-wave"
    expected = np.zeros((2, 3), dtype=complex)
    for _, across, normal in LOOP_AXES:
        own = {"loads": loads[normal], "currents": currents[normal]}
        expected[0, across], expected[1, normal] = subject(op.RECOVERED_FIELDS, **loop, **own)
    got = subject(op.FIELD_VECTORS, **loop, loads=loads, currents=currents)
    return close(in_volts(got), in_volts(expected))


@requirement(
    "LOOP-172",
    "Three loops read both vectors of any plane wave to second order in kb",
    operation=op.FIELD_VECTORS,
    also=[op.SAMPLED_CURRENTS],
    evidence="simulated",
    source=THREE_LOOPS_SOURCE,
    limit=_WAVE,
    cases=drawn(lambda draw: ordinary_sensor(draw) | {"wave": any_wave(draw)}, 5),
)
def travelling_wave(subject: Subject, wave: Arguments, **loop: Any) -> Iterator[Comparison]:
    k = wavenumber(loop["frequency"])
    got = read_field(subject, lambda at: plane_wave(k, **wave, points=at)[0], loop)
    for read, true in zip(got, plane_wave(k, **wave, points=ZERO), strict=True):
        yield close(read, true, scale=true * electrical_size(loop) ** 2)


@requirement(
    "LOOP-173",
    "Three loops read both vectors of a standing wave, nodes included, to second order in kb",
    operation=op.FIELD_VECTORS,
    also=[op.SAMPLED_CURRENTS],
    evidence="simulated",
    source=THREE_LOOPS_SOURCE,
    limit=Limit(_WAVE.value, f"In units of (kb)^2 of the field at an antinode. {_SIZE}"),
    cases=drawn(in_standing_wave, 5),
)
def standing(subject: Subject, wave: Arguments, shift: float, **loop: Any) -> Iterator[Comparison]:
    got = in_volts(read_standing_wave(subject, wave, shift, loop))
    for read, true in zip(got, in_volts(standing_wave(1, wave, shift, ZERO)), strict=True):
        yield close(read, true, scale=2 * electrical_size(loop) ** 2)


@requirement(
    "LOOP-175",
    "From 3 loop radii out, an electric dipole's fields are read within 4 (b/r)^2 + 0.6 (kb)^2",
    operation=op.FIELD_VECTORS,
    also=[op.DIPOLE_CURRENTS],
    evidence="simulated",
    source=THREE_LOOPS_SOURCE,
    limit=_NEAR,
    cases=drawn(_near_source, 6),
)
def electric_dipole(subject: Subject, **case: Any) -> Iterator[Comparison]:
    return _near_dipole(subject, "electric", **case)


@requirement(
    "LOOP-176",
    "From 3 loop radii out, a magnetic dipole's fields are read within 4 (b/r)^2 + 0.6 (kb)^2",
    operation=op.FIELD_VECTORS,
    also=[op.DIPOLE_CURRENTS],
    evidence="simulated",
    source=THREE_LOOPS_SOURCE,
    limit=_NEAR,
    cases=drawn(_near_source, 6),
)
def magnetic_dipole(subject: Subject, **case: Any) -> Iterator[Comparison]:
    return _near_dipole(subject, "magnetic", **case)


@requirement(
    "LOOP-177",
    "The error in both fields grows fourfold each time that a dipole's distance is halved",
    operation=op.FIELD_VECTORS,
    also=[op.DIPOLE_CURRENTS],
    evidence="simulated",
    source=THREE_LOOPS_SOURCE,
    limit=Limit(0.05, "On the order. At 15 radii the next term, (b/r)^4, moves it by about 0.01."),
    cases=listed({"kind": kind} for kind in KINDS),
)
def second_order(subject: Subject, kind: str) -> Comparison:
    errors = []
    for distance in (2.4, 4.8):
        position, loop = distance * direction(1.0, 0.6), loop_at(1e-3, 0.0125) | SIX_LOADS
        got, true = read_dipole(subject, kind, position, np.array([1, -2, 0.5]), loop)
        errors.append([norm(got[which] - true[which]) / norm(true[which]) for which in (0, 1)])
    return apart(np.log2(np.divide(errors[0], errors[1])), [2, 2])


@requirement(
    "LOOP-178",
    "On a magnetic dipole's axis the sensor reads the mean H over the loop, at any distance",
    operation=op.FIELD_VECTORS,
    also=[op.DIPOLE_CURRENTS],
    evidence="closed-form",
    source="Faraday's law, with the dipole's vector potential",
    limit=NUMERICAL,
    cases=drawn(lambda draw: ordinary_sensor(draw) | {"radii": draw.log_uniform(1.51, 30)}, 4),
)
def coaxial_source(subject: Subject, radii: float, **loop: Any) -> Comparison:
    b, k, axis = loop["loop_radius"], wavenumber(loop["frequency"]), np.eye(3)[2]
    got, _ = read_dipole(subject, "magnetic", radii * b * axis, axis, loop)
    slant = b * math.hypot(1, radii)
    mean = (1 + 1j * k * slant) * np.exp(-1j * k * slant) / (2 * math.pi * slant**3)
    return close(got[1], mean * axis)
