"""Exact fields in free space: plane and evanescent waves, and dipoles."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Subject, requirement
from nearfield_conformance.declare.standard import Part, fresh_cases, frozen_cases, refusals

from ...free_space import ETA, wavenumber
from .. import closed_forms
from ..closed_forms import Array
from ..domains import short
from ..experiments import FIELDS, MAXWELL, both_fields, obeys_maxwell
from ..operations import DIPOLE_FIELD, PLANE_WAVE


def _waves(draw: Draw) -> Iterator[Case | Arguments]:
    for field in FIELDS:
        for sine, exposes in (
            (0.0, "the azimuth lost at normal incidence"),
            (1e-6, "nearly normal incidence taken for normal"),
            (0.999, "nearly grazing incidence taken for grazing"),
            (1.0, "division by kz at grazing incidence"),
            (1.001, "the growing root of kz"),
            (30.0, "the growing root of kz"),
            (1e3, "a corner of the domain"),
        ):
            yield Case(PLANE_WAVE.sample(draw, sine=sine, field=field), exposes)
        for frequency in (9e3, 100e9):
            yield Case(
                PLANE_WAVE.sample(draw, frequency=frequency, field=field), "a corner of the domain"
            )
        for amplitudes, azimuth in product(([1, 0], [0, 1]), (0.0, np.pi / 2)):
            case = PLANE_WAVE.sample(draw, amplitudes=amplitudes, azimuth=azimuth, field=field)
            yield Case(case, "TE and TM confused")
        far = PLANE_WAVE.sample(draw, frequency=1e9, sine=0.6, points=[[30, -20, 50]], field=field)
        yield Case(far, "a rounded speed of light")
        yield Case(far | {"sine": 2.0, "points": [[0, 0, 2]]}, "a weak tail rounded to zero")
    for _ in range(20):
        yield draw.case(PLANE_WAVE.sample)


frozen_cases("SCAN-054", PLANE_WAVE, _waves)
fresh_cases("SCAN-055", PLANE_WAVE, count=10)
refusals(
    "SCAN-056", PLANE_WAVE, [PLANE_WAVE.sample(Draw.seeded("below")) | {"points": [[0, 0, -0.1]]}]
)


@requirement(
    "SCAN-057",
    "A wave carries cos(theta) |E|^2/(2 eta) across z. An evanescent one carries none: its TE "
    "part stores magnetic energy and its TM part electric",
    operation=PLANE_WAVE,
    evidence="closed-form",
    source="Hirayama, eq. 6",
    limit=NUMERICAL,
    cases=drawn(
        lambda draw: PLANE_WAVE.sample(
            draw, points=[[0, 0, 0]], sine=draw.choice(((0, 0.99), (1.01, 5)))
        )
    ),
)
def power_across_z(subject: Subject, **case: Any) -> Comparison:
    te, tm = np.abs(case["amplitudes"]) ** 2 / (2 * ETA)
    root = np.sqrt(abs(1 - case["sine"] ** 2))
    expected = root * (te + tm) if case["sine"] < 1 else 1j * root * (te - tm)
    s = closed_forms.poynting(*both_fields(subject, PLANE_WAVE, **case))
    return close(s[0, 2], complex(expected), scale=(te + tm) * (1 + case["sine"] ** 2))


@requirement(
    "SCAN-058",
    "The E and H of plane and evanescent waves are each other's curls",
    operation=PLANE_WAVE,
    evidence="property",
    source="Hirayama, eq. 1",
    limit=MAXWELL,
    cases=drawn(lambda draw: PLANE_WAVE.sample(draw, frequency=3e9, N=1), 10),
)
def wave_obeys_maxwell(subject: Subject, points: Array, **case: Any) -> Iterator[Comparison]:
    return obeys_maxwell(subject, PLANE_WAVE, points[0] + 1e-3, 1e-5, **case)


def _dipole(frequency: float, point: Any, field: str, **moments: Any) -> Arguments:
    none = {"electric_moment": np.zeros(3), "magnetic_moment": np.zeros(3)}
    return {"frequency": frequency, "points": [point], "field": field} | none | moments


def _dipoles(draw: Draw) -> Iterator[Case | Arguments]:
    for field, kind in product(FIELDS, ("electric_moment", "magnetic_moment")):
        for frequency, r in (
            (9e3, 2e-6),
            (9e3, 900),
            (3e9, 0.01),
            (3e9, 5),
            (100e9, 2e-6),
            (100e9, 2),
        ):
            point = short(np.array([2, -3, 6]) / 7 * r)
            case = _dipole(frequency, point, field, **{kind: draw.phasors((3,))})
            yield Case(case, "a near-field or far-field form outside its range")
        for special in ([0, 0, 0.02], [0, 0, -3.0], [0.02, 0, 0], [1e-8, 0, 0.02]):
            exposes = "spherical coordinates on the axis or the equator"
            yield Case(_dipole(3e9, special, field, **{kind: [0, 0, 1]}), exposes)
    for _ in range(20):
        yield draw.case(DIPOLE_FIELD.sample)


def _radiation_up_close(draw: Draw) -> Iterator[Case]:
    for kr in (0.3, 0.1, 0.03, 0.01):
        point = short(np.array([2, -3, 6]) / 7 * kr / wavenumber(1e8))
        case = _dipole(1e8, point, "electric", electric_moment=draw.reals((3,)))
        yield Case(case, "the quasi-static field, which radiates nothing")


frozen_cases("SCAN-059", DIPOLE_FIELD, _dipoles)
fresh_cases("SCAN-060", DIPOLE_FIELD, count=10)
refusals("SCAN-061", DIPOLE_FIELD, [_dipole(3e9, [0, 0, 0], "electric", electric_moment=[0, 0, 1])])
frozen_cases(
    "SCAN-062",
    DIPOLE_FIELD,
    _radiation_up_close,
    statement="Near a current element, the part of E in phase with it is right in its own size",
    part=Part("real part", np.real),
)


@requirement(
    "SCAN-063",
    "The flux out of any sphere is eta k^2 (|p|^2 + k^2 |m|^2)/(12 pi)",
    operation=DIPOLE_FIELD,
    evidence="closed-form",
    source="Hirayama, eq. 6",
    limit=NUMERICAL,
    cases=drawn(
        lambda draw: {"kr": draw.log_uniform(0.1, 100), "moments": draw.phasors((2, 3))}, 10
    ),
)
def radiated_power(subject: Subject, kr: float, moments: Array) -> Comparison:
    k = wavenumber(1e9)
    surface = closed_forms.sphere(kr / k)
    e, h = both_fields(
        subject,
        DIPOLE_FIELD,
        frequency=1e9,
        electric_moment=moments[0],
        magnetic_moment=moments[1] / k,
        points=surface.points,
    )
    return close(
        surface.flux(closed_forms.poynting(e, h)).real, closed_forms.dipole_power(k, moments)
    )


@requirement(
    "SCAN-064",
    "The E and H of a pair of dipoles are each other's curls",
    operation=DIPOLE_FIELD,
    evidence="property",
    source="Hirayama, eq. 1",
    limit=MAXWELL,
    cases=listed({"centre": np.array([2, -3, 6]) / 7 * r} for r in (0.008, 0.03, 0.1)),
)
def dipoles_obey_maxwell(subject: Subject, centre: Array) -> Iterator[Comparison]:
    moments = {"electric_moment": [1, 2j, -1.5], "magnetic_moment": [0.02j, 0.01, 0.015]}
    return obeys_maxwell(
        subject, DIPOLE_FIELD, centre, norm(centre) / 1e3, frequency=3e9, **moments
    )
