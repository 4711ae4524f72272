"""Requirements on the field of a circular filament."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ...free_space import MU_0
from ..cases import direction
from ..domains import radii_from_wire, short
from ..experiments import POLYGON, TRANSVERSE
from ..operations import LOOP_FIELD, MUTUAL_INDUCTANCE


def _at(radius: float, *point: float) -> Arguments:
    """A case whose point is given in radii."""
    return {"radius": radius, "point": short(radius * np.array(point))}


def _around(draw: Draw, rho: float, z: float) -> Arguments:
    phi = draw.uniform(0, 2 * math.pi)
    return _at(draw.log_uniform(1e-4, 10), rho * math.cos(phi), rho * math.sin(phi), z)


def _ordinary(draw: Draw) -> Arguments:
    case = _around(draw, draw.uniform(0.05, 3), draw.uniform(-3, 3))
    draw.assume(radii_from_wire(case) > 0.1)
    return case


def _near_wire(draw: Draw, gap: float) -> Arguments:
    angle = draw.uniform(0, 2 * math.pi)
    return _around(draw, 1 + gap * math.cos(angle), gap * math.sin(angle))


def _near_axis(draw: Draw, rho: float) -> Arguments:
    return _around(draw, rho, draw.log_uniform(0.05, 5) * draw.choice((1, -1)))


def _far(draw: Draw, radii: float) -> Arguments:
    return _at(draw.log_uniform(1e-4, 10), *radii * direction(draw))


def _ordinary_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_at(0.3, 0, 0, 0), "a division by rho at the centre")
    yield Case(_at(0.3, 0, 0, -1.5), "a division by rho on the axis")
    yield Case(_at(1, 0.5, 0, 0), "B returned for H")
    yield Case(_at(1, 0, -2, 0), "the sign of H_z outside the loop")
    yield Case(_at(2, -1, 0, 0.5), "a point on the loop's own cylinder")
    yield from (draw.case(_ordinary) for _ in range(50))


def _near_wire_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_at(1, 1 + 1e-8, 0, 0), "k^2 rounds to 1 or above, which gives NaN")
    yield Case(_at(1, 1 - 1e-8, 0, 0), "k^2 rounds to 1 or above, which gives NaN")
    yield Case(_at(1, 1, 0, 1e-8), "1 - k^2 rounds to 0, which gives NaN")
    yield Case(_at(1e-4, 0, 1, -1.1e-9), "0 returned within a fixed distance of the wire")
    yield from (_near_wire(draw, gap) for gap in np.geomspace(2e-9, 0.1, 45))


def _near_axis_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_at(1, 1e-9, 0, 1), "the terms in K and E cancel, or the point is moved to the axis")
    yield from (_near_axis(draw, rho) for rho in np.geomspace(1e-9, 0.05, 35))


def _far_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_at(1, 1e6, 0, 0), "the terms in K and E cancel")
    yield Case(_at(10, 0, 0, -1e6), "the axis far away")
    yield from (_far(draw, radii) for radii in np.geomspace(4, 1e6, 40))


def _anywhere(draw: Draw) -> Arguments:
    near, far = draw.log_uniform(2e-9, 0.1), draw.log_uniform(4, 1e6)
    axial = _near_axis(draw, draw.log_uniform(1e-9, 0.05))
    return draw.choice([_ordinary(draw), _near_wire(draw, near), _far(draw, far), axial])


frozen_cases(
    "MULTIPOLE-020",
    LOOP_FIELD,
    _ordinary_cases,
    physical=POLYGON,
    statement="A loop's field matches the reference from 0.1 to 4 radii from the wire",
)
frozen_cases(
    "MULTIPOLE-021",
    LOOP_FIELD,
    _near_wire_cases,
    statement="A loop's field matches the reference near the wire, from 1e-9 to 0.1 radii",
)
frozen_cases(
    "MULTIPOLE-022",
    LOOP_FIELD,
    _near_axis_cases,
    part=TRANSVERSE,
    physical=POLYGON,
    statement="A loop's small transverse field matches the reference near the axis, to 1e-9 radii",
)
frozen_cases(
    "MULTIPOLE-023",
    LOOP_FIELD,
    _far_cases,
    physical=POLYGON,
    statement="A loop's field matches the reference far away, from 4 to 1e6 radii",
)
fresh_cases("MULTIPOLE-024", LOOP_FIELD, _anywhere, count=16)
refusals("MULTIPOLE-025", LOOP_FIELD, [_at(1, 1, 0, 0), _at(1, 0, 1, 1e-11), _at(1, 0, 0, 1e7)])


@requirement(
    "MULTIPOLE-026",
    "On the axis, a loop's field is a^2 / (2 (a^2 + z^2)^(3/2)) along z",
    operation=LOOP_FIELD,
    evidence="closed-form",
    source="The Biot-Savart law",
    limit=NUMERICAL,
    physical=POLYGON,
    cases=drawn(lambda draw: _at(draw.log_uniform(1e-4, 10), 0, 0, draw.uniform(-5, 5)), 10),
)
def on_axis(subject: Subject, radius: float, point: Any) -> Comparison:
    expected = [0, 0, radius**2 / (2 * math.hypot(radius, point[2]) ** 3)]
    return close(subject(LOOP_FIELD, radius=radius, point=point), expected)


@requirement(
    "MULTIPOLE-027",
    "A loop's field circulates 1 A around its wire",
    operation=LOOP_FIELD,
    evidence="closed-form",
    source="Ampere's law",
    limit=Limit(1e-8, "The 16-point rule errs by under 1e-12 on these circles."),
    physical=POLYGON,
    cases=listed([{"radius": 0.225, "gap": 0.1}, {"radius": 3.0, "gap": 0.2}]),
)
def ampere(subject: Subject, radius: float, gap: float) -> Comparison:
    total = 0.0
    for angle in np.arange(16) * math.pi / 8:
        cos, sin = math.cos(angle), math.sin(angle)
        field = subject(
            LOOP_FIELD, radius=radius, point=radius * np.array([1 + gap * cos, 0, gap * sin])
        )
        total += (field[0] * sin - field[2] * cos) * gap * radius * math.pi / 8
    return close(total, 1.0)


@requirement(
    "MULTIPOLE-028",
    "The flux of a loop's field through a coaxial disc is the mutual inductance",
    operation=LOOP_FIELD,
    also=[MUTUAL_INDUCTANCE],
    evidence="property",
    source="Sartori, eq. 4",
    limit=Limit(2e-8, "Two answers of 1e-8 each. The 8-point Gauss rule errs by under 1e-12."),
    physical=POLYGON,
    cases=drawn(lambda draw: {"radius": draw.log_uniform(1e-3, 10), "z": draw.uniform(-2, 2)}, 4),
)
def flux_of_field(subject: Subject, radius: float, z: float) -> Comparison:
    nodes, weights = np.polynomial.legendre.leggauss(8)
    disc, height = 0.5 * radius, z * radius
    axial = [
        subject(LOOP_FIELD, radius=radius, point=[rho, 0, height])[2]
        for rho in disc * np.sqrt((nodes + 1) / 2)
    ]
    expected = subject(MUTUAL_INDUCTANCE, radius_1=radius, radius_2=disc, distance=height)
    return close(MU_0 * math.pi * disc**2 * weights @ axial / 2, expected)
