"""The paper's test line: its impedance, its TEM field, and its field with risers."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ...free_space import ETA, wavenumber
from .. import closed_forms
from ..cases import PAPER_FIELD, PAPER_LINE, across_the_line
from ..closed_forms import Array
from ..experiments import FIELDS, MAXWELL, both_fields, obeys_maxwell
from ..operations import LINE_FIELD, LINE_IMPEDANCE, RISER_LINE_FIELD

_WITH_RISERS = PAPER_LINE | {"length": 0.1}


def _wires(draw: Draw) -> Iterator[Case | Arguments]:
    for ratio in (1.001, 1.01, 1.3686, 2.0, 10.0, 100.0, 1e3, 1e4):
        for radius in (1e-6, 0.1):
            case = LINE_IMPEDANCE.sample(draw, wire_radius=radius, height_in_radii=ratio)
            yield Case(case, "the thin-wire form ln(2h/a)")
    for _ in range(15):
        yield LINE_IMPEDANCE.sample(draw, height_in_radii=(1.001, 1e4))


frozen_cases("SCAN-065", LINE_IMPEDANCE, _wires)
fresh_cases("SCAN-066", LINE_IMPEDANCE, count=10)
refusals("SCAN-067", LINE_IMPEDANCE)


@requirement(
    "SCAN-068",
    "A thin wire's impedance is eta (ln(2h/a) - (a/2h)^2)/(2 pi)",
    operation=LINE_IMPEDANCE,
    evidence="closed-form",
    source="Hirayama, section 3",
    limit=NUMERICAL,
    physical=Limit(0.02, "A model of finite length adds end effects of the order of h/length."),
    cases=drawn(lambda draw: LINE_IMPEDANCE.sample(draw, height_in_radii=(100, 1e4)), 10),
)
def thin_wire(subject: Subject, wire_radius: float, height: float) -> Comparison:
    ratio = 2 * height / wire_radius  # the next term, 1.5/ratio^4, is under 2e-10 of the sum
    got = subject(LINE_IMPEDANCE, wire_radius=wire_radius, height=height)
    return close(got, ETA * (np.log(ratio) - ratio**-2) / (2 * np.pi))


def _tem_fields(draw: Draw) -> Iterator[Case | Arguments]:
    for field in FIELDS:
        for points, exposes in (
            (across_the_line(0.02, 5), "the filament on the wire's axis instead of below it"),
            ([[0, 0.01, 0], [0.002, 0, 0]], "the ground's surface refused"),
            ([[0, 0, 0.0003], [0.00106, 0, 0.001437]], "points beside or under the wire refused"),
            ([[0, 0, 0.0025]], "a far-field form next to the wire"),
            ([[0.1, -0.03, 0.2]], "a line dipole's field instead of the exact one"),
            ([[30, 0, 40]], "wire and image cancelling in single precision"),
            ([[0.003, 20, 0.01]], "a rounded speed of light"),
        ):
            yield Case(PAPER_LINE | {"points": points, "field": field}, exposes)
        for frequency, radius, ratio in ((9e3, 0.1, 1.001), (100e9, 1e-6, 1e4), (9e3, 1e-6, 1.001)):
            given = {"frequency": frequency, "wire_radius": radius, "height_in_radii": ratio}
            yield Case(LINE_FIELD.sample(draw, field=field, **given), "a corner of the domain")
    for _ in range(20):
        yield draw.case(LINE_FIELD.sample)


def _not_in_air(line: Arguments, *more: list[float]) -> list[Arguments]:
    points = ([0, 0, 1.437e-3], [0, 0, 2.4e-3], [0.01, 0, -1e-3], *more)
    return [line | {"points": [point], "field": "magnetic"} for point in points]


frozen_cases("SCAN-069", LINE_FIELD, _tem_fields)
fresh_cases("SCAN-070", LINE_FIELD, count=10)
refusals("SCAN-071", LINE_FIELD, _not_in_air(PAPER_LINE))


def _line(draw: Draw) -> Arguments:
    return {"frequency": 1e8, **LINE_IMPEDANCE.sample(draw, height_in_radii=(1.1, 100))}


@requirement(
    "SCAN-072",
    "The flux of the line's field through its cross-section is Z0 |I|^2/2",
    operation=LINE_FIELD,
    evidence="closed-form",
    source=LINE_FIELD.source,
    limit=NUMERICAL,
    cases=drawn(_line, 10),
)
def carried_power(subject: Subject, frequency: float, **wire: Any) -> Comparison:
    surface = closed_forms.cross_section(**wire)
    e, h = both_fields(subject, LINE_FIELD, frequency=frequency, points=surface.points, **wire)
    return close(
        surface.flux(closed_forms.poynting(e, h)), complex(closed_forms.line_power(**wire))
    )


@requirement(
    "SCAN-073",
    "E meets the wire's surface and the ground at right angles",
    operation=LINE_FIELD,
    evidence="property",
    source=LINE_FIELD.source,
    limit=Limit(
        1e-8, "Points 1e-10 radii off the wire see a tangential field of about that share."
    ),
    cases=drawn(_line, 10),
)
def boundary(subject: Subject, **line: Any) -> Iterator[Comparison]:
    angles = np.arange(1.0, 7.0)
    normals = np.stack([np.sin(angles), 0 * angles, np.cos(angles)], axis=-1)
    on_wire = np.array([0, 0, line["height"]]) + normals * line["wire_radius"] * (1 + 1e-10)
    on_ground = normals * [3 * line["height"], 0, 0]
    for points, normal in ((on_wire, normals), (on_ground, [0, 0, 1])):
        e = subject(LINE_FIELD, points=points, field="electric", **line)
        yield close(np.cross(normal, e), 0 * e, scale=e)


def _riser_fields(draw: Draw) -> Iterator[Case | Arguments]:
    for field in FIELDS:
        for point, exposes in (
            ([0.004, 0, 0.01255], "the risers left out"),
            ([0.003, -0.05, 0.001], "the first riser's current reversed or undelayed"),
            ([0.003, 0.05, 0.001], "the second riser's current reversed or undelayed"),
            ([0, 0.05, 0.01255], "0/0 straight above a riser"),
            ([0, -0.05, 0.01255], "0/0 straight above a riser"),
            ([1e-7, -0.05, 0.01255], "cancellation nearly above a riser"),
            ([0, 0.07, 0.000981], "cancellation straight ahead of the line"),
            ([0, -0.07, 0.000981], "points in line with the wire refused"),
            ([0.01, 0.02, 0], "the image's sign"),
            ([0, 0.01, 0.0025], "a coarse quadrature next to the wire"),
            ([0.3, 0.4, 0.5], "the TEM field in place of radiation"),
        ):
            yield Case(_WITH_RISERS | {"points": [point], "field": field}, exposes)
        for given in (
            {
                "frequency": 9e3,
                "wire_radius": 0.1,
                "height_in_radii": 1.001,
                "length_in_heights": 2.0,
            },
            {
                "frequency": 100e9,
                "wire_radius": 1e-6,
                "height_in_radii": 1e4,
                "length_in_heights": 2.0,
            },
        ):
            yield Case(
                RISER_LINE_FIELD.sample(draw, field=field, **given), "a corner of the domain"
            )
        long = {"length": 10.0, "points": [[0.004, 1, 0.01]], "field": field}
        yield Case(PAPER_LINE | long, "a fixed number of nodes on a long line")
    for _ in range(12):
        yield draw.case(RISER_LINE_FIELD.sample)


frozen_cases("SCAN-074", RISER_LINE_FIELD, _riser_fields)
fresh_cases("SCAN-075", RISER_LINE_FIELD)
refusals(
    "SCAN-076", RISER_LINE_FIELD, _not_in_air(_WITH_RISERS, [0, 0.05, 1e-4], [0, -0.0505, 1e-4])
)


@requirement(
    "SCAN-077",
    "Over the middle of a long line, the field by vector potential is the TEM field",
    operation=RISER_LINE_FIELD,
    evidence="closed-form",
    source=LINE_FIELD.source,
    limit=Limit(
        2e-3,
        "The ends radiate about r^2 k/length of the TEM field at a distance r from the line, "
        "times 2 to 4 by angle: under 2e-3 for 16 mm, 63 rad/m and 40 m.",
    ),
    physical=Limit(0.1, "A real line's bends and load reflect a few percent of the wave."),
    cases=listed({"field": field} for field in FIELDS),
)
def long_line(subject: Subject, field: str) -> Comparison:
    points = across_the_line(0.01, 3)
    got = subject(RISER_LINE_FIELD, length=40.0, points=points, field=field, **PAPER_LINE)
    return close(got, PAPER_FIELD.e(points) if field == "electric" else PAPER_FIELD.h(points))


@requirement(
    "SCAN-078",
    "The E and H of the line with risers are each other's curls",
    operation=RISER_LINE_FIELD,
    evidence="property",
    source="Hirayama, eq. 1",
    limit=MAXWELL,
    cases=listed({"centre": np.array([0.004, y, 0.012])} for y in (-0.055, 0.01, 0.047)),
)
def risers_obey_maxwell(subject: Subject, centre: Array) -> Iterator[Comparison]:
    return obeys_maxwell(subject, RISER_LINE_FIELD, centre, 1e-5, **_WITH_RISERS)


@requirement(
    "SCAN-079",
    "A short line with risers radiates eta k^4 (2 h length)^2/(12 pi) into the half space, "
    "half of it as a loop and half as a monopole",
    operation=RISER_LINE_FIELD,
    evidence="closed-form",
    source=LINE_FIELD.source,
    limit=Limit(
        0.01,
        "With its risers the line is longer than `length` by a share 2h/length = 0.004, and the "
        "monopole's moment grows by at most that. Other corrections go as (k length)^2 = 1e-3.",
    ),
)
def radiated_power(subject: Subject) -> Comparison:
    line = {"frequency": 3e6, "wire_radius": 1e-5, "height": 1e-3, "length": 0.5}
    # The image makes the flux even in z, so points below the ground are taken above it.
    whole = closed_forms.sphere(50.0)
    mirror = np.where(whole.points[:, 2:] < 0, [1, 1, -1], 1)
    half = closed_forms.Surface(whole.points * mirror, whole.areas * mirror / 2)
    e, h = both_fields(subject, RISER_LINE_FIELD, points=half.points, **line)
    k, area = wavenumber(line["frequency"]), 2 * line["height"] * line["length"]
    return close(half.flux(closed_forms.poynting(e, h)).real, ETA * k**4 * area**2 / (12 * np.pi))
