"""The doubly loaded loop in a plane wave: the wave's coefficients and the load currents."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import (
    Part,
    fresh_cases,
    frozen_cases,
    near_misses,
    refusals,
)

from ..cases import (
    ALL_LOOPS,
    EDGE_ON,
    OBLIQUE,
    RESONANT,
    SIZES,
    THIN_LOOPS,
    Cases,
    loop_at,
    loop_of,
    pick,
    receptions,
    sampled,
    well_posed,
)
from ..closed_forms import electrical_size, field_along_wire, halves
from ..operations.antenna import LOAD_CURRENTS, MODE_ADMITTANCE, WAVE_COEFFICIENT

_BESIDE_THE_PLANE = [{"theta": math.pi / 2 - tilt, "psi": math.pi / 2} for tilt in (1e-5, 1e-6)]


def _waves(draw: Draw) -> Cases:
    yield Case({"n": 2, "kb": 1.3, "theta": 0.7, "phi": 0.4, "psi": 0.9}, "eq. 14 read as f_n")
    for n, theta in product((-2, -1, 0, 1, 2), (0.0, 1e-9, 1e-4, math.pi)):
        yield Case({"n": n, "kb": 0.8, **OBLIQUE, "theta": theta}, "n J_n(z)/z on or near the axis")
    for n, theta in product((-3, 0, 1, 2), (-0.9, 2.3, 4.0, 7.5)):
        case = {"n": n, "kb": 2.5, **OBLIQUE, "theta": theta}
        yield Case(case, "the sign of sin theta or cos theta lost")
    for n in (-200, -121, 40, 75, 170, 200):
        case = {"n": n, "kb": 10.0, **OBLIQUE, "theta": 1.4}
        yield Case(case, "Bessel functions by forward recurrence")
    yield Case({"n": 3, "kb": 1.0, "theta": 100.0, "phi": -400.0, "psi": 50.0}, "clipped angles")
    for n, kb in product((0, 1, -1, 2), SIZES):
        yield from sampled(WAVE_COEFFICIENT, draw, 1, n=n, kb=kb)
    for n in range(-12, 13):
        yield from sampled(WAVE_COEFFICIENT, draw, 1, n=n, kb=(1, 10))
    for psi, phi in product((0.0, math.pi / 2), (0.0, math.pi)):
        yield {"n": 1, "kb": 0.3, "theta": 0.5, "phi": phi, "psi": psi}
    yield from sampled(WAVE_COEFFICIENT, draw, 30, n=(-40, 40))


def _fresh_wave(draw: Draw) -> Arguments:
    return WAVE_COEFFICIENT.sample(draw, n=(-20, 20), kb=(1e-3, 10))


def _wave_coefficients() -> Iterator[Case]:
    wave = {"n": 1, "kb": 0.9, **OBLIQUE}
    yield from neighbours(WAVE_COEFFICIENT, wave)
    for angles in _BESIDE_THE_PLANE:
        yield Case(wave | angles, "cos theta taken from sin theta, or snapped to 0")
    yield Case(wave | {"psi": 1e-5}, "psi snapped to a right angle")


frozen_cases("LOOP-022", WAVE_COEFFICIENT, _waves)
fresh_cases("LOOP-023", WAVE_COEFFICIENT, _fresh_wave, count=12)
refusals("LOOP-024", WAVE_COEFFICIENT)
near_misses("LOOP-307", WAVE_COEFFICIENT, _wave_coefficients)


@requirement(
    "LOOP-061",
    "f_n is the Fourier integral of the wave's field along the wire",
    operation=WAVE_COEFFICIENT,
    evidence="closed-form",
    source="Kanda, eqs. 11 and 12",
    limit=Limit(1e-8, "Of the wave's 1 V/m. The rule of 64 points is exact to 1e-20 here."),
    cases=drawn(lambda draw: WAVE_COEFFICIENT.sample(draw, n=(-12, 12), kb=(0.01, 10)), 30),
)
def fourier_integral(subject: Subject, n: int, kb: float, **wave: float) -> Comparison:
    azimuth = np.arange(64) * math.pi / 32
    expected = np.mean(field_along_wire(kb, azimuth, **wave) * np.exp(1j * n * azimuth))
    return close(subject(WAVE_COEFFICIENT, n=n, kb=kb, **wave), expected, scale=1.0)


def _load_currents(draw: Draw) -> Cases:
    yield from receptions(draw)
    for kb in SIZES:
        yield from sampled(LOAD_CURRENTS, draw, 3, kb=kb, max_mode=(1, 12))
    yield from sampled(LOAD_CURRENTS, draw, 40, kb=RESONANT, load=(10, 1e4))


def _weak_differences(draw: Draw) -> Cases:
    # At least 1e-5 of the half sum, so that rounding the two currents leaves it 11 digits.
    for kb, load in product((0.005, 0.02, 0.1), (0, 1, 10j)):
        yield from sampled(LOAD_CURRENTS, draw, 1, kb=kb, load=load, **OBLIQUE)


def _received(kb: float = 0.9, load: complex = 200, **changes: float) -> Arguments:
    return {**loop_at(kb, 0.0125), "load": load, **OBLIQUE, "max_mode": 5, **changes}


def _nearby_load_currents() -> Iterator[Case]:
    yield from neighbours(LOAD_CURRENTS, _received(load=200 - 50j))
    for angles in _BESIDE_THE_PLANE:
        yield Case(_received() | angles, "cos theta taken from sin theta, or snapped to 0")
    yield Case(_received(psi=1e-5), "psi snapped to a right angle")
    for theta in (0, 1e-7, 5e-3):
        yield Case(_received(1e-6, 0, theta=theta), "kb sin theta floored, or snapped to 0")
    yield Case(_received(1e-6, 5e-7) | EDGE_ON, "a small load taken for a short")
    yield Case(_received(theta=100, phi=-400, psi=50), "large angles taken for degrees")
    yield Case(_received(0.09, -76.096j, max_mode=3), "a short series for D_n, in a tuned loop")


frozen_cases("LOOP-025", LOAD_CURRENTS, _load_currents)
frozen_cases(
    "LOOP-026",
    LOAD_CURRENTS,
    _weak_differences,
    statement="The half difference, which measures E, keeps its own digits where a small load "
    "lets the half sum dwarf it",
    part=Part("half difference", lambda currents: halves(currents)[1]),
)
fresh_cases("LOOP-027", LOAD_CURRENTS, lambda draw: LOAD_CURRENTS.sample(draw, kb=(1e-3, 10)))
refusals("LOOP-028", LOAD_CURRENTS)
near_misses("LOOP-308", LOAD_CURRENTS, _nearby_load_currents)


def _sensors(draw: Draw) -> Iterator[Arguments]:
    behind = {"theta": math.pi / 2, "phi": math.pi, "psi": math.pi}
    for loop, frequency in product(ALL_LOOPS, (9e3, 1.5e5, 2e6, 1e7, 3e7, 1e8, 2e8, 4e8)):
        kb = electrical_size({"frequency": frequency, **loop})
        # On a thick wire the gaps' own capacitance soon shunts the loads.
        if kb < (1.5 if loop in THIN_LOOPS else 0.11):
            for load, wave in ((0, OBLIQUE), (50, EDGE_ON), (200, behind), (100 + 50j, OBLIQUE)):
                yield {"frequency": frequency, **loop, "load": load, **wave, "max_mode": 19}


frozen_cases(
    "LOOP-097",
    LOAD_CURRENTS,
    _sensors,
    statement="The load currents of ordinary sensors are right from 9 kHz to beyond the series "
    "resonance",
    physical=Limit(
        0.05,
        "3 % as for the inductance, and 2 % for the gaps' capacitance, which shunts loads of up "
        "to 200 ohm and depends on how a gap is modelled.",
    ),
)


def _scaled_loop(draw: Draw) -> Arguments:
    case = LOAD_CURRENTS.sample(draw, loop_radius=(0.01, 0.1), max_mode=(1, 8), **well_posed(draw))
    # A power of two leaves kb and a/b the same to the last bit.
    return {**case, "factor": 2.0 ** draw.choice((-6, -3, 2, 6))}


def _typical_size(subject: Subject, case: Arguments) -> float:
    """The size of the currents in a wave with no symmetry. The case's own may be zero."""
    return norm(subject(LOAD_CURRENTS, **{**case, **OBLIQUE}))


@requirement(
    "LOOP-065",
    "A loop scaled with the wavelength carries currents in proportion to its size",
    operation=LOAD_CURRENTS,
    evidence="property",
    source="Kanda, eqs. 15 and 42 to 45",
    limit=NUMERICAL,
    cases=drawn(_scaled_loop, 15),
)
def scaling(subject: Subject, factor: float, **case: Any) -> Comparison:
    scaled = {
        "frequency": case["frequency"] / factor,
        "loop_radius": case["loop_radius"] * factor,
        "wire_radius": case["wire_radius"] * factor,
    }
    got = subject(LOAD_CURRENTS, **{**case, **scaled}) / factor
    expected = subject(LOAD_CURRENTS, **case)
    return close(got, expected, scale=norm(expected) + _typical_size(subject, case))


@requirement(
    "LOOP-066",
    "Turning the wave half a turn swaps the load currents, mirroring it in the loop's plane or "
    "in the gaps' line keeps them, and they are linear in its polarisation",
    operation=LOAD_CURRENTS,
    evidence="property",
    source="Kanda, eqs. 12 and 42 to 45",
    limit=NUMERICAL,
    cases=drawn(lambda draw: LOAD_CURRENTS.sample(draw, max_mode=(1, 8), **well_posed(draw)), 15),
)
def symmetry(subject: Subject, **case: Any) -> Iterator[Comparison]:
    def currents(**changed: float) -> Any:
        return subject(LOAD_CURRENTS, **{**case, **changed})

    theta, phi, psi = case["theta"], case["phi"], case["psi"]
    expected = currents()
    scale = norm(expected) + _typical_size(subject, case)
    yield close(currents(phi=phi + math.pi)[::-1], expected, scale=scale)
    yield close(currents(theta=math.pi - theta, psi=-psi), expected, scale=scale)
    yield close(currents(phi=-phi, psi=-psi), expected, scale=scale)
    combined = math.cos(psi) * currents(psi=0.0) + math.sin(psi) * currents(psi=math.pi / 2)
    yield close(combined, expected, scale=scale)


def _small_sensor(draw: Draw) -> Arguments:
    return LOAD_CURRENTS.sample(
        draw,
        loop_radius=(0.02, 1),
        a_over_b=(1e-3, 0.03),
        kb=(0.006, 0.02),
        load=draw.log_uniform(50, 1000),
        max_mode=(1, 8),
        theta=(0, math.pi),
    )


@requirement(
    "LOOP-067",
    "On a small loop the half sum follows the magnetic field through the loop, and the half "
    "difference the electric field across the gaps, from whichever side the wave comes",
    operation=LOAD_CURRENTS,
    evidence="property",
    source="Kanda, eqs. 44 and 45",
    limit=Limit(
        2e-3,
        "Of the largest response. Higher modes and the wave's phase across the loop add about "
        "3 (kb)^2, and kb is at most 0.02.",
    ),
    physical=Limit(
        0.01, "A mesh is not quite the same from every side, and solvers print few digits."
    ),
    cases=drawn(_small_sensor, 15),
)
def fields_are_separated(subject: Subject, **case: Any) -> Iterator[Comparison]:
    theta, phi, psi = case["theta"], case["phi"], case["psi"]
    h_z = math.sin(theta) * math.cos(psi)
    e_y = math.cos(psi) * math.cos(phi) + math.sin(psi) * math.cos(theta) * math.sin(phi)
    largest = halves(subject(LOAD_CURRENTS, **{**case, **EDGE_ON}))
    got = halves(subject(LOAD_CURRENTS, **case))
    for half, full, share in zip(got, largest, (h_z, e_y), strict=True):
        yield close(half, full * share, scale=full)


@requirement(
    "LOOP-070",
    "The load currents are eqs. 44 and 45 of the subject's own modes and wave coefficients",
    operation=LOAD_CURRENTS,
    also=[MODE_ADMITTANCE, WAVE_COEFFICIENT],
    evidence="property",
    source="Kanda, eqs. 42 to 45",
    limit=NUMERICAL,
    cases=drawn(lambda draw: LOAD_CURRENTS.sample(draw, max_mode=(1, 4), **well_posed(draw)), 10),
)
def currents_follow_from_modes(subject: Subject, **case: Any) -> Comparison:
    kb, wave = electrical_size(case), pick(case, "theta", "phi", "psi")
    drives, totals, sizes = [0j, 0j], [0j, 0j], [0.0, 0.0]
    for n in range(case["max_mode"] + 1):
        y = subject(MODE_ADMITTANCE, n=n, **loop_of(case))
        f = sum(subject(WAVE_COEFFICIENT, n=m, kb=kb, **wave) for m in (n, -n)) / 2
        drives[n % 2] += 2 * math.pi * case["loop_radius"] * y * f
        totals[n % 2] += y
        # |f_n| is at most 1, and at most kb for an even mode.
        sizes[n % 2] += 2 * math.pi * case["loop_radius"] * abs(y) * (1 if n % 2 else min(kb, 1))
    even, odd = (1 / (1 + 2 * case["load"] * total) for total in totals)
    expected = [drives[0] * even + sign * drives[1] * odd for sign in (1, -1)]
    scale = sizes[0] * abs(even) + sizes[1] * abs(odd)
    return close(subject(LOAD_CURRENTS, **case), expected, scale=scale)
