"""Requirements on the fields and fluxes of loops and multipoles."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...declare import (
    NUMERICAL,
    Arguments,
    Case,
    Comparison,
    Draw,
    Limit,
    Part,
    Subject,
    close,
    drawn,
    fresh_cases,
    frozen_cases,
    listed,
    refusals,
    requirement,
)
from ..free_space import MU_0
from .geometry import direction, radii_from_wire, short
from .operations import LOOP_FIELD, LOOP_MOMENT, MULTIPOLE_FIELD, MULTIPOLE_FLUX, MUTUAL_INDUCTANCE
from .records import POLYGON, magnetostatic_record

_TRANSVERSE = Part("transverse field", lambda field: field[:2])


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
    part=_TRANSVERSE,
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


magnetostatic_record("MULTIPOLE-029", LOOP_FIELD, "magpylib and geoana")


def _multipole_field_cases(draw: Draw) -> Iterator[Case | Arguments]:
    for order in (1, 2, 3, 20):
        yield Case({"order": order, "point": [0, 0, -0.3]}, "a division by sin(theta) on the axis")
        yield Case({"order": order, "point": [0.2, -0.1, 0]}, "the equator")
    for order in range(1, 21):
        for r in (draw.log_uniform(1.1e-4, 1), draw.log_uniform(1, 9e3)):
            yield {"order": order, "point": short(r * direction(draw))}


def _multipole_axis_cases(draw: Draw) -> Iterator[Case]:
    for rho in np.geomspace(1e-9, 1e-2, 15):
        point = short([rho, -2 * rho, draw.choice((0.5, -0.5))])
        yield Case(
            {"order": draw.integer(1, 20), "point": point}, "sin(theta) taken from cos(theta)"
        )


frozen_cases("MULTIPOLE-030", MULTIPOLE_FIELD, _multipole_field_cases)
frozen_cases(
    "MULTIPOLE-031",
    MULTIPOLE_FIELD,
    _multipole_axis_cases,
    part=_TRANSVERSE,
    statement="A multipole's small transverse field matches the reference near the axis",
)
fresh_cases("MULTIPOLE-032", MULTIPOLE_FIELD)
refusals("MULTIPOLE-033", MULTIPOLE_FIELD, [{"order": 1, "point": [0, 0, 0]}])
magnetostatic_record("MULTIPOLE-034", MULTIPOLE_FIELD, "magpylib")


def _coaxial_cases(draw: Draw) -> Iterator[Case | Arguments]:
    for order in (1, 3, 19):
        yield Case({"order": order, "radius": 0.2, "height": 0}, "a loop on the equator")
    for order in (1, 2, 20):
        yield Case({"order": order, "radius": 1e-4, "height": -1e4}, "1 - x^2 taken from x")
        yield Case({"order": order, "radius": 10, "height": 1e-3}, "a small height dropped")
    for order in range(1, 21):
        yield MULTIPOLE_FLUX.sample(draw, order=order)
        radius = draw.log_uniform(1e-4, 1)
        yield {
            "order": order,
            "radius": radius,
            "height": float(short(radius * draw.log_uniform(3, 1e4))),
        }


frozen_cases("MULTIPOLE-035", MULTIPOLE_FLUX, _coaxial_cases)
fresh_cases("MULTIPOLE-036", MULTIPOLE_FLUX)
refusals("MULTIPOLE-037", MULTIPOLE_FLUX)
magnetostatic_record("MULTIPOLE-038", MULTIPOLE_FLUX, "magpylib")

frozen_cases("MULTIPOLE-039", LOOP_MOMENT, _coaxial_cases)
fresh_cases("MULTIPOLE-040", LOOP_MOMENT)
refusals("MULTIPOLE-041", LOOP_MOMENT)


def _source_loop(draw: Draw) -> Arguments:
    return {"radius": draw.uniform(0.03, 0.1), "height": draw.uniform(-0.1, 0.1)}


@requirement(
    "MULTIPOLE-042",
    "A loop at height h has A_10 = pi b^2, A_20 = 2 h A_10 and A_30 = 3 (h^2 - b^2/4) A_10",
    operation=LOOP_MOMENT,
    evidence="closed-form",
    source="Sartori, section II",
    limit=NUMERICAL,
    cases=drawn(_source_loop, 8),
)
def low_moments(subject: Subject, radius: float, height: float) -> Iterator[Comparison]:
    area, r = math.pi * radius**2, math.hypot(radius, height)
    for order, factor in enumerate([1, 2 * height, 3 * (height**2 - radius**2 / 4)], 1):
        got = subject(LOOP_MOMENT, order=order, radius=radius, height=height)
        yield close(got, factor * area, scale=order * area * r ** (order - 1))


@requirement(
    "MULTIPOLE-043",
    "A source loop's multipoles add up to its field and to its flux",
    operation=LOOP_MOMENT,
    also=[MULTIPOLE_FIELD, MULTIPOLE_FLUX, LOOP_FIELD, MUTUAL_INDUCTANCE],
    evidence="property",
    source="Sartori, section II",
    limit=Limit(3e-8, "Three answers of 1e-8 each. The orders above 14 add under 1e-10."),
    cases=drawn(_source_loop, 3),
)
def expansion(subject: Subject, radius: float, height: float) -> Iterator[Comparison]:
    moments = {n: subject(LOOP_MOMENT, order=n, radius=radius, height=height) for n in range(1, 15)}
    field = sum(
        a * subject(MULTIPOLE_FIELD, order=n, point=[0.6, -0.5, 0.7]) for n, a in moments.items()
    )
    yield close(field, subject(LOOP_FIELD, radius=radius, point=[0.6, -0.5, 0.7 - height]))
    flux = sum(
        a * subject(MULTIPOLE_FLUX, order=n, radius=0.8, height=0.6) for n, a in moments.items()
    )
    yield close(
        flux, subject(MUTUAL_INDUCTANCE, radius_1=radius, radius_2=0.8, distance=0.6 - height)
    )
