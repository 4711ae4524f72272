"""The current around the loop, driven at a gap or by a plane wave."""

import math
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ..cases import (
    GAPS,
    OBLIQUE,
    RESONANT,
    SIZES,
    Cases,
    loop_at,
    loop_of,
    pick,
    receptions,
    sampled,
    well_posed,
)
from ..closed_forms import electrical_size, field_along_wire
from ..operations.antenna import CURRENT, DRIVEN_CURRENT, LOAD_CURRENTS, MODE_ADMITTANCE

_DENSE = np.arange(64) * math.pi / 32


def _received(draw: Draw) -> Arguments:
    # Waves from this eighth of the sphere always drive some current.
    angles = dict.fromkeys(("theta", "phi", "psi"), (0.2, 1.3))
    return LOAD_CURRENTS.sample(draw, max_mode=(1, 3), **well_posed(draw), **angles)


def _samples(max_mode: int) -> Any:
    """As many equally spaced azimuths, with 0 and pi among them, as fix a current's harmonics."""
    return np.arange(2 * max_mode + 2) * math.pi / (max_mode + 1)


def _harmonics(values: Any, azimuth: Any, max_mode: int) -> Any:
    """The coefficients of exp(-jn azimuth), from n = -max_mode to max_mode."""
    return np.exp(1j * np.outer(np.arange(-max_mode, max_mode + 1), azimuth)) @ values / len(values)


def _emf(case: Arguments) -> Any:
    """The harmonics of the wave's field along the wire, times the circumference."""
    field = field_along_wire(electrical_size(case), _DENSE, **pick(case, "theta", "phi", "psi"))
    return 2 * math.pi * case["loop_radius"] * _harmonics(field, _DENSE, case["max_mode"])


def _driven_currents(draw: Draw) -> Cases:
    for case in GAPS:
        yield Case({**case.inputs, "azimuth": 0.3}, case.exposes)
    for azimuth in (0.0, math.pi, -2.0, 40.0):
        yield from sampled(DRIVEN_CURRENT, draw, 1, kb=RESONANT, azimuth=azimuth)
    for kb in SIZES:
        yield from sampled(DRIVEN_CURRENT, draw, 1, kb=kb)
    yield from sampled(DRIVEN_CURRENT, draw, 12, kb=RESONANT)


frozen_cases("LOOP-035", DRIVEN_CURRENT, _driven_currents)
fresh_cases(
    "LOOP-036", DRIVEN_CURRENT, lambda draw: DRIVEN_CURRENT.sample(draw, kb=RESONANT), count=4
)
refusals("LOOP-037", DRIVEN_CURRENT)


@requirement(
    "LOOP-076",
    "The current that a wave drives through a shorted gap is the wave's field, weighted around "
    "the loop by the current that one volt in that gap drives",
    operation=DRIVEN_CURRENT,
    also=[LOAD_CURRENTS],
    evidence="property",
    source="Kanda, eq. 15; reciprocity",
    limit=NUMERICAL,
    cases=drawn(lambda draw: {**_received(draw), "load": 0j}, 8),
)
def reciprocity(subject: Subject, **case: Any) -> Comparison:
    last = case["max_mode"]
    azimuth = _samples(last)
    driven = {**loop_of(case), "gap_width": 0.0, "max_mode": last}
    currents = np.array([subject(DRIVEN_CURRENT, **driven, azimuth=place) for place in azimuth])
    emf = _emf(case)
    expected = emf @ _harmonics(currents, azimuth, last)[::-1]
    scale = np.abs(emf).sum() * np.abs(currents).max()
    return close(subject(LOAD_CURRENTS, **case)[0], expected, scale=scale)


def _currents(draw: Draw) -> Cases:
    for case in receptions(draw):
        yield Case({**case.inputs, "azimuth": draw.uniform(0.3, 2.8)}, case.exposes)
    for azimuth in (0.0, math.pi / 2, math.pi, -1.0, 4.0, 40.0):
        place = {**loop_at(1.3, 0.01), "load": 200, **OBLIQUE, "max_mode": 6, "azimuth": azimuth}
        yield Case(place, "a current taken to be even in the azimuth")
    for kb in SIZES:
        yield from sampled(CURRENT, draw, 2, kb=kb, max_mode=(1, 12), load=(1, 1e4))


def _fresh_current(draw: Draw) -> Arguments:
    return CURRENT.sample(draw, kb=RESONANT, max_mode=(1, 12), load=(1, 1e4))


frozen_cases("LOOP-038", CURRENT, _currents)
fresh_cases("LOOP-039", CURRENT, _fresh_current, count=4)
refusals("LOOP-040", CURRENT)


@requirement(
    "LOOP-075",
    "The complex power that the current takes from the wave is that in the two loads plus that "
    "which its modes radiate and store",
    operation=CURRENT,
    also=[MODE_ADMITTANCE],
    evidence="property",
    source="Kanda, eqs. 15 and 38 to 41",
    limit=Limit(1e-7, "Of the sum of the terms' sizes, each of which holds three answers."),
    cases=drawn(_received, 8),
)
def power_balance(subject: Subject, **case: Any) -> Comparison:
    last = case["max_mode"]
    azimuth = _samples(last)
    currents = np.array([subject(CURRENT, **case, azimuth=place) for place in azimuth])
    harmonics = _harmonics(currents, azimuth, last)
    modes = np.array([subject(MODE_ADMITTANCE, n=n, **loop_of(case)) for n in range(last + 1)])
    n = np.abs(np.arange(-last, last + 1))
    in_modes = np.abs(harmonics) ** 2 * np.where(n, 2, 1) / modes[n]
    in_loads = case["load"] * np.abs(currents[[0, last + 1]]) ** 2
    taken, spent = _emf(case) * harmonics.conj(), np.concatenate([in_modes, in_loads])
    return close(spent.sum(), taken.sum(), scale=np.abs(taken).sum() + np.abs(spent).sum())
