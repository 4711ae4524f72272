"""The Poynting vector at a point. Every requirement here calls `scan.poynting` alone."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Subject, requirement
from nearfield_conformance.declare.standard import (
    Part,
    fresh_cases,
    frozen_cases,
    near_misses,
    refusals,
)

from ...free_space import ETA
from .. import closed_forms
from ..closed_forms import Array
from ..domains import direction, short
from ..operations import POYNTING


def _whole_domain(draw: Draw) -> Iterator[Case | Arguments]:
    e, h = draw.phasors((3,)), draw.phasors((3,))
    for i, j in product(range(3), repeat=2):
        case = {"e": (3 + 1j) * np.eye(3)[i], "h": (1 - 2j) * np.eye(3)[j]}
        yield Case(case, "one product in the wrong place or with the wrong sign")
    for given_e, given_h, exposes in (
        (e.real, h.real, "a shortcut for real fields"),
        (e.real, 1j * h.imag, "the reactive part dropped, or the wrong field conjugated"),
        (1j * e.imag, h.real, "the reactive part dropped, or the wrong field conjugated"),
        (e, e, "E x conj(E) taken for zero"),
        (e, e.conj(), "the conjugate left out"),
        (e, e.conj() + 1e-6 * h, "nearly parallel fields taken for parallel"),
        ([1, 1j, 0], [-1j, 1, 0], "the conjugate left out, for circular polarisation"),
        (0 * e, h, "division by the size of E"),
        (e, 0 * h, "division by the size of H"),
    ):
        yield Case({"e": given_e, "h": given_h}, exposes)
    for size_e, size_h in product((1e-30, 1e-9, 1e9, 1e30), repeat=2):
        yield Case({"e": short(e * size_e), "h": short(h * size_h)}, "a floor or a ceiling on size")
    for _ in range(100):
        yield draw.case(POYNTING.sample)


def _nearly(phase: complex, exposes: str, draw: Draw) -> Iterator[Case]:
    for share in (1e-2, 1e-3, 1e-4, 1e-5) * 2:
        e, h = draw.reals((3,)), phase * (draw.reals((3,)) + 1j * share * draw.reals((3,)))
        yield Case({"e": 400 * e, "h": short(h)}, exposes)


def _mostly_along_y(draw: Draw) -> Iterator[Case]:
    for share in (1e-2, 1e-3, 1e-4, 1e-5) * 2:
        e, h = (short(draw.phasors((3,)) * [1, share, 1]) for _ in range(2))
        yield Case({"e": e, "h": h}, "the minor components dropped")


def _nearly_reactive(draw: Draw) -> Iterator[Case]:
    for share in (1e-5, 1e-6):
        h = 1j * np.array([0.3, 0.8, -0.5]) - share * np.array([1, -0.4, 0.7])
        yield Case({"e": [400, -100, 50], "h": h}, "a small active part taken for noise")


frozen_cases("SCAN-014", POYNTING, _whole_domain)
fresh_cases("SCAN-015", POYNTING, count=25)
refusals("SCAN-016", POYNTING)
frozen_cases(
    "SCAN-017",
    POYNTING,
    lambda draw: _nearly(1j, "a small active part lost", draw),
    statement="The active power in a reactive near field is right in its own size",
    part=Part("real part", np.real),
)
frozen_cases(
    "SCAN-018",
    POYNTING,
    lambda draw: _nearly(1, "a small reactive part lost", draw),
    statement="The reactive power in a travelling wave is right in its own size",
    part=Part("imaginary part", np.imag),
)
frozen_cases(
    "SCAN-019",
    POYNTING,
    _mostly_along_y,
    statement="The minor components beside a dominant S_y are right in their own size",
    part=Part("S_x and S_z", lambda s: s[::2]),
)
near_misses(
    "SCAN-302",
    POYNTING,
    lambda: neighbours(POYNTING, {"e": [400, -100j, 50 + 20j], "h": [0.3j, 0.8, -0.5 + 0.1j]}),
)
frozen_cases(
    "SCAN-303",
    POYNTING,
    _nearly_reactive,
    statement="An active power of a millionth of the reactive one is right in its own size",
    part=Part("active power", np.real),
)


@requirement(
    "SCAN-020",
    "A plane wave of any polarisation carries |E|^2/(2 eta) along its direction",
    operation=POYNTING,
    evidence="closed-form",
    source=POYNTING.source,
    limit=NUMERICAL,
    cases=drawn(lambda draw: {"heading": direction(draw), "polarisation": draw.phasors((3,))}, 10),
)
def plane_wave(subject: Subject, heading: Array, polarisation: Array) -> Comparison:
    e = np.cross(heading, polarisation)
    got = subject(POYNTING, e=e, h=np.cross(heading, e) / ETA)
    return close(got, heading * norm(e) ** 2 / (2 * ETA), scale=norm(polarisation) ** 2 / ETA)


@requirement(
    "SCAN-021",
    "A standing wave has S = j sin(2kz)/(4 eta) for 1 V/m at its peaks, and no active power",
    operation=POYNTING,
    evidence="closed-form",
    source=POYNTING.source,
    limit=NUMERICAL,
    cases=listed({"kz": kz} for kz in (0.3, 1.0, 2.0, 2.9)),
)
def standing_wave(subject: Subject, kz: float) -> Comparison:
    got = subject(POYNTING, e=[np.cos(kz), 0, 0], h=[0, -1j * np.sin(kz) / ETA, 0])
    return close(got, np.array([0, 0, 1j * np.sin(2 * kz) / (4 * ETA)]))


@requirement(
    "SCAN-022",
    "The real part of S is the mean over a period of the instantaneous E x H",
    operation=POYNTING,
    evidence="property",
    source=POYNTING.source,
    limit=NUMERICAL,
    cases=drawn(POYNTING.sample, 10),
)
def time_average(subject: Subject, e: Array, h: Array) -> Comparison:
    instants = np.exp(2j * np.pi * np.arange(5) / 5)[:, None]
    mean = np.cross((e * instants).real, (h * instants).real).mean(axis=0)
    return close(subject(POYNTING, e=e, h=h).real, mean, scale=norm(e) * norm(h))


@requirement(
    "SCAN-023",
    "S is linear in E and conjugate-linear in H, so a common phase leaves it alone",
    operation=POYNTING,
    evidence="property",
    source=POYNTING.source,
    limit=NUMERICAL,
    cases=drawn(lambda draw: POYNTING.sample(draw) | {"a": draw.phasor(), "b": draw.phasor()}, 10),
)
def scaling(subject: Subject, e: Array, h: Array, a: complex, b: complex) -> Comparison:
    expected = a * np.conj(b) * subject(POYNTING, e=e, h=h)
    return close(subject(POYNTING, e=a * e, h=b * h), expected, scale=norm(a * e) * norm(b * h))


@requirement(
    "SCAN-024",
    "Rotating both fields rotates S",
    operation=POYNTING,
    evidence="property",
    source="Hirayama, eqs. 7 to 9",
    limit=NUMERICAL,
    cases=drawn(lambda draw: POYNTING.sample(draw) | {"axis": direction(draw)}, 10),
)
def rotation(subject: Subject, e: Array, h: Array, axis: Array) -> Comparison:
    quarter_turn = np.outer(axis, axis) + np.cross(axis, np.eye(3))
    got = subject(POYNTING, e=quarter_turn @ e, h=quarter_turn @ h)
    return close(got, quarter_turn @ subject(POYNTING, e=e, h=h), scale=norm(e) * norm(h))


def _flux(subject: Subject, field: closed_forms.Field, surface: closed_forms.Surface) -> complex:
    fields = zip(field.e(surface.points), field.h(surface.points), strict=True)
    return surface.flux([subject(POYNTING, e=e, h=h) for e, h in fields])


@requirement(
    "SCAN-025",
    "The flux of S out of a sphere around a current element is P (1 - j/(kr)^3), where P is "
    "the power it radiates",
    operation=POYNTING,
    evidence="closed-form",
    source=POYNTING.source,
    limit=NUMERICAL,
    cases=listed({"kr": kr} for kr in (0.03, 0.3, 1.0, 30.0)),
)
def dipole_flux(subject: Subject, kr: float) -> Iterator[Comparison]:
    k, moment = 60.0, np.array([1, 2j, -1.5])
    flux = _flux(subject, closed_forms.hertzian_dipole(k, moment), closed_forms.sphere(kr / k))
    yield close(flux.real, closed_forms.dipole_power(k, moment))
    yield close(flux.imag, -closed_forms.dipole_power(k, moment) / kr**3)


@requirement(
    "SCAN-026",
    "The flux of S through the line's cross-section is Z0 |I|^2/2: 25 W for 1 A on 50 ohm",
    operation=POYNTING,
    evidence="closed-form",
    source="Hirayama, eq. 6 and section 3",
    limit=NUMERICAL,
    cases=listed({"wire_radius": 1.05e-3, "height": height} for height in (1.437e-3, 0.02)),
)
def line_flux(subject: Subject, **wire: Any) -> Comparison:
    flux = _flux(subject, closed_forms.tem_line(3e9, **wire), closed_forms.cross_section(**wire))
    return close(flux, complex(closed_forms.line_power(**wire)))
