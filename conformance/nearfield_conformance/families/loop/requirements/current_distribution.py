"""The current around the loop, driven at a gap or by a plane wave."""

import math
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.operation import Operation
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ..cases import (
    KB_STEPS,
    OBLIQUE,
    RESONANT_KB,
    Cases,
    hard_gaps,
    hard_receptions,
    loop_at,
    loop_of,
    random_case,
    random_cases,
    wave_of,
    well_conditioned,
)
from ..closed_forms import electrical_size, equal_angles, field_along_wire
from ..operations.antenna import CURRENT, DRIVEN_CURRENT, LOAD_CURRENTS, MODE_ADMITTANCE


def _loaded_loop_in_wave(draw: Draw) -> Arguments:
    # Waves from this eighth of the sphere always drive some current.
    angles = {"theta": (0.2, 1.3), "phi": (0.2, 1.3), "psi": (0.2, 1.3)}
    return LOAD_CURRENTS.sample(draw, max_mode=(1, 3), **well_conditioned(draw), **angles)


def _currents_around_loop(subject: Subject, operation: Operation, case: Arguments) -> Any:
    """The current at equal steps: enough to fix its harmonics, and with both gaps among them."""
    azimuths = equal_angles(2 * case["max_mode"] + 2)
    return np.array([subject(operation, **case, azimuth=azimuth) for azimuth in azimuths])


def _harmonics(samples: Any, max_mode: int) -> Any:
    """The coefficients of exp(-jn azimuth) for n = -max_mode to max_mode, from equal steps."""
    n = np.arange(-max_mode, max_mode + 1)
    azimuths = equal_angles(len(samples))
    return np.exp(1j * np.outer(n, azimuths)) @ samples / len(samples)


def _induced_voltages(case: Arguments) -> Any:
    """2 pi b f_n for n = -max_mode to max_mode: the voltage that drives each mode (eq. 15)."""
    field = field_along_wire(electrical_size(case), equal_angles(64), **wave_of(case))
    return 2 * math.pi * case["loop_radius"] * _harmonics(field, case["max_mode"])


# loop.driven_current


def _driven_current_cases(draw: Draw) -> Cases:
    for case in hard_gaps():
        yield Case({**case.inputs, "azimuth": 0.3}, case.exposes)
    for azimuth in (0.0, math.pi, -2.0, 40.0):
        yield random_case(DRIVEN_CURRENT, draw, kb=RESONANT_KB, azimuth=azimuth)
    for kb in KB_STEPS:
        yield random_case(DRIVEN_CURRENT, draw, kb=kb)
    yield from random_cases(DRIVEN_CURRENT, draw, count=12, kb=RESONANT_KB)


frozen_cases("LOOP-035", DRIVEN_CURRENT, _driven_current_cases)
fresh_cases(
    "LOOP-036", DRIVEN_CURRENT, lambda draw: DRIVEN_CURRENT.sample(draw, kb=RESONANT_KB), count=4
)
refusals("LOOP-037", DRIVEN_CURRENT)


@requirement(
    "LOOP-076",
    "Reception and transmission are reciprocal. The current that a wave drives through a shorted "
    "gap is the integral around the loop of the wave's field times the current that one volt in "
    "that gap drives",
    operation=DRIVEN_CURRENT,
    also=[LOAD_CURRENTS],
    evidence="property",
    source="Kanda, eq. 15; reciprocity",
    limit=NUMERICAL,
    cases=drawn(lambda draw: {**_loaded_loop_in_wave(draw), "load": 0j}, count=8),
)
def reciprocity(subject: Subject, **case: Any) -> Comparison:
    max_mode = case["max_mode"]
    ideal_gap = {**loop_of(case), "gap_width": 0.0, "max_mode": max_mode}
    driven_currents = _currents_around_loop(subject, DRIVEN_CURRENT, ideal_gap)
    voltages = _induced_voltages(case)
    # The integral of a product pairs harmonic n of one factor with harmonic -n of the other.
    expected = voltages @ _harmonics(driven_currents, max_mode)[::-1]
    at_first_gap, _ = subject(LOAD_CURRENTS, **case)
    largest_possible = np.abs(voltages).sum() * np.abs(driven_currents).max()
    return close(at_first_gap, expected, scale=largest_possible)


# loop.current


def _current_cases(draw: Draw) -> Cases:
    for case in hard_receptions():
        yield Case({**case.inputs, "azimuth": draw.uniform(0.3, 2.8)}, case.exposes)
    general = {**loop_at(kb=1.3, a_over_b=0.01), "load": 200, **OBLIQUE, "max_mode": 6}
    for azimuth in (0.0, math.pi / 2, math.pi, -1.0, 4.0, 40.0):
        yield Case({**general, "azimuth": azimuth}, "a current taken to be even in the azimuth")
    for kb in KB_STEPS:
        yield from random_cases(CURRENT, draw, count=2, kb=kb, max_mode=(1, 12), load=(1, 1e4))


def _fresh_current(draw: Draw) -> Arguments:
    return CURRENT.sample(draw, kb=RESONANT_KB, max_mode=(1, 12), load=(1, 1e4))


frozen_cases("LOOP-038", CURRENT, _current_cases)
fresh_cases("LOOP-039", CURRENT, _fresh_current, count=4)
refusals("LOOP-040", CURRENT)


@requirement(
    "LOOP-075",
    "The complex power that the current takes from the wave equals the power in the two loads "
    "plus the power that its modes radiate and store",
    operation=CURRENT,
    also=[MODE_ADMITTANCE],
    evidence="property",
    source="Kanda, eqs. 15 and 38 to 41",
    limit=Limit(
        1e-7,
        "The error is relative to the sum of the sizes of all the powers. Each power combines "
        "three of the subject's answers.",
    ),
    cases=drawn(_loaded_loop_in_wave, count=8),
)
def power_balance(subject: Subject, **case: Any) -> Comparison:
    """Each power is V conj(I) or Z |I|^2. The factor 1/2 of peak phasors is common to all."""
    max_mode = case["max_mode"]
    currents = _currents_around_loop(subject, CURRENT, case)
    mode_currents = _harmonics(currents, max_mode)
    load_currents = currents[[0, len(currents) // 2]]
    admittances = np.array(
        [subject(MODE_ADMITTANCE, n=n, **loop_of(case)) for n in range(max_mode + 1)]
    )
    # Y_n stands for modes n and -n together, so each of them alone has the impedance 2/Y_n.
    orders = np.abs(np.arange(-max_mode, max_mode + 1))
    in_modes = np.abs(mode_currents) ** 2 * np.where(orders == 0, 1, 2) / admittances[orders]
    in_loads = case["load"] * np.abs(load_currents) ** 2
    spent = np.concatenate([in_modes, in_loads])
    taken = _induced_voltages(case) * mode_currents.conj()
    return close(spent.sum(), taken.sum(), scale=np.abs(taken).sum() + np.abs(spent).sum())
