"""Requirements on the fields, fluxes and moments of multipoles."""

import math
from collections.abc import Iterator

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ..cases import direction
from ..domains import short
from ..experiments import TRANSVERSE
from ..operations import LOOP_FIELD, LOOP_MOMENT, MULTIPOLE_FIELD, MULTIPOLE_FLUX, MUTUAL_INDUCTANCE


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
    part=TRANSVERSE,
    statement="A multipole's small transverse field matches the reference near the axis",
)
fresh_cases("MULTIPOLE-032", MULTIPOLE_FIELD)
refusals("MULTIPOLE-033", MULTIPOLE_FIELD, [{"order": 1, "point": [0, 0, 0]}])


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
