"""One loop: its currents under unequal loads and any field, and E and H recovered from them."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import drawn
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import Part, frozen_cases

from ...free_space import ETA, wavenumber
from ..cases import (
    ALL_MODES,
    PAPER,
    RECOVERY,
    TINY,
    Hard,
    any_loads,
    any_loop,
    any_wave,
    loop_at,
    ordinary_loop,
    recipe,
)
from ..closed_forms import SUM_AND_DIFFERENCE, electrical_size, in_volts, logarithm, plane_wave
from ..experiments import SAMPLES, h_is_right, standard, tangential
from ..operations import sensor as op
from ..operations.antenna import LOAD_CURRENTS

_LUMPED = Limit(
    1e-4,
    "At a/b = 1e-3 and kb up to 1e-3, L and C differ from the mode values by under 1e-5.",
)
_PHYSICAL_SYMMETRY = Limit(1e-3, "A symmetric mesh keeps a symmetry to its printed digits.")
_AZIMUTHS = 2 * math.pi * np.arange(SAMPLES) / SAMPLES
_HUGE_LOAD = {"loads": [200, 2e9]}


def _loop_in_wave(draw: Draw) -> Arguments:
    return ordinary_loop(draw) | {"wave": any_wave(draw)}


def _loop_in_uniform_field(draw: Draw) -> Arguments:
    return ordinary_loop(draw) | {"e": draw.phasor(), "eta_h": draw.phasor()}


def _small_loop(draw: Draw) -> Arguments:
    loop = ordinary_loop(draw, kb=(1e-4, 1e-3))
    return loop | {"wire_radius": loop["loop_radius"] / 1000, "max_mode": 1}


def _wave_scale(loop: Arguments) -> float:
    """Eq. 50 in amperes at about 150 ohm: a scale for waves that happen to drive nothing."""
    return float(electrical_size(loop) * loop["loop_radius"] / 100)


def _lumped_responses(loop: Arguments) -> Any:
    """The circuit: an inductor for the circulating current and a capacitor for the dipole's."""
    b, k = loop["loop_radius"], wavenumber(loop["frequency"])
    inductor, capacitor = 1j * k * ETA * b * logarithm(loop), ETA * logarithm(loop) / (2j * k * b)
    total, excess = sum(loop["loads"]), loop["loads"][0] - loop["loads"][1]
    impedances = [[inductor + total, excess], [excess, capacitor + total]]
    return np.linalg.solve(impedances, np.diag([-1j * k * math.pi * b * b, math.pi * b]))


def _uniform_currents(subject: Subject, e: complex, eta_h: complex, loop: Arguments) -> Any:
    samples = e * np.cos(_AZIMUTHS) - 0.5j * electrical_size(loop) * eta_h
    return subject(op.SAMPLED_CURRENTS, **loop, tangential_field=samples)


standard(
    101,
    op.UNEQUAL_LOAD_CURRENTS,
    16,
    *any_loop(10),
    *any_loads(),
    TINY,
    ALL_MODES,
    ("0/0 for a wave along the axis", PAPER | {"theta": 0.0}),
    ("0/0 for a wave against the axis", PAPER | {"theta": math.pi}),
    bad=(_HUGE_LOAD,),
)


@requirement(
    "LOOP-159",
    "With equal loads, the currents are those of the paper's sensor",
    operation=op.UNEQUAL_LOAD_CURRENTS,
    also=[LOAD_CURRENTS],
    evidence="property",
    source="Kanda, eqs. 42 and 43",
    limit=NUMERICAL,
    physical=_PHYSICAL_SYMMETRY,
    cases=drawn(_loop_in_wave, 6),
)
def equal_loads(subject: Subject, wave: Arguments, loads: Any, **loop: Any) -> Comparison:
    got = subject(op.UNEQUAL_LOAD_CURRENTS, **loop, **wave, loads=[loads[0], loads[0]])
    expected = subject(LOAD_CURRENTS, **loop, **wave, load=loads[0])
    return close(got, expected, scale=_wave_scale(loop))


@requirement(
    "LOOP-160",
    "Swapping the loads and turning the wave half a turn swaps the currents",
    operation=op.UNEQUAL_LOAD_CURRENTS,
    evidence="property",
    source="The loop's symmetry",
    limit=NUMERICAL,
    physical=_PHYSICAL_SYMMETRY,
    cases=drawn(_loop_in_wave, 6),
)
def half_turn(subject: Subject, wave: Arguments, loads: Any, **loop: Any) -> Comparison:
    turned = wave | {"phi": wave["phi"] + math.pi}
    got = subject(op.UNEQUAL_LOAD_CURRENTS, **loop, **turned, loads=loads[::-1])
    expected = subject(op.UNEQUAL_LOAD_CURRENTS, **loop, **wave, loads=loads)[::-1]
    return close(got, expected, scale=_wave_scale(loop))


standard(
    104,
    op.SAMPLED_CURRENTS,
    12,
    *any_loop(10, M=49),
    *any_loads(),
    TINY,
    (ALL_MODES[0], ALL_MODES[1] | {"M": 401}),
    ("the first sample assumed to be repeated at the end", PAPER | {"M": 3, "max_mode": 1}),
    ("an even count of samples assumed", {"M": 17, "max_mode": 8}),
    bad=({"tangential_field": np.ones(8), "max_mode": 4},),
)


@requirement(
    "LOOP-161",
    "Samples of a plane wave drive the currents that its Bessel coefficients do",
    operation=op.SAMPLED_CURRENTS,
    also=[op.UNEQUAL_LOAD_CURRENTS],
    evidence="property",
    source="Kanda, eqs. 11 to 14",
    limit=NUMERICAL,
    cases=drawn(_loop_in_wave, 6),
)
def sampled_wave(subject: Subject, wave: Arguments, **loop: Any) -> Comparison:
    k = wavenumber(loop["frequency"])
    samples = tangential(lambda at: plane_wave(k, **wave, points=at)[0], loop["loop_radius"])
    got = subject(op.SAMPLED_CURRENTS, **loop, tangential_field=samples)
    return close(got, subject(op.UNEQUAL_LOAD_CURRENTS, **loop, **wave), scale=_wave_scale(loop))


@requirement(
    "LOOP-162",
    "A field that is odd about the line of the gaps, such as E_x, drives no load current",
    operation=op.SAMPLED_CURRENTS,
    evidence="property",
    source="Kanda, eq. 39",
    limit=NUMERICAL,
    cases=drawn(lambda draw: ordinary_loop(draw) | {"field": draw.phasors((SAMPLES,))}, 6),
)
def odd_field(subject: Subject, field: Any, **loop: Any) -> Comparison:
    odd = field - np.roll(field[::-1], 1)
    got = subject(op.SAMPLED_CURRENTS, **loop, tangential_field=odd)
    return close(got, np.zeros(2), scale=_wave_scale(loop))


standard(110, op.CHANNEL_RESPONSES, 12, *any_loop(10), *any_loads(), TINY, ALL_MODES)

_NEARLY_EQUAL: list[Hard] = [
    (
        "a cross-response below 1e-3 dropped",
        loop_at(kb, 0.0125) | {"loads": [200, 200.2 + reactance]},
    )
    for kb in (1e-3, 0.3)
    for reactance in (0, -0.3j)
]
frozen_cases(
    "LOOP-155",
    op.CHANNEL_RESPONSES,
    recipe(op.CHANNEL_RESPONSES, 0, *_NEARLY_EQUAL),
    statement="The cross-responses of nearly equal loads are right to their own size",
    part=Part("cross-responses", lambda responses: responses[[0, 1], [1, 0]]),
)


@requirement(
    "LOOP-163",
    "A small loop's four responses are those of its inductance and capacitance with both loads",
    operation=op.CHANNEL_RESPONSES,
    evidence="closed-form",
    source="Kanda, eqs. 26, 36 and 44 to 47",
    limit=_LUMPED,
    cases=drawn(_small_loop, 6),
)
def lumped_responses(subject: Subject, **loop: Any) -> Iterator[Comparison]:
    got, expected = subject(op.CHANNEL_RESPONSES, **loop), _lumped_responses(loop)
    for field in (0, 1):
        yield close(got[:, field], expected[:, field])


@requirement(
    "LOOP-164",
    "With equal loads, the sum ignores a uniform E and the difference ignores a uniform H",
    operation=op.CHANNEL_RESPONSES,
    evidence="property",
    source="Kanda, eqs. 44 and 45",
    limit=NUMERICAL,
    physical=_PHYSICAL_SYMMETRY,
    cases=drawn(ordinary_loop, 6),
)
def no_cross_response(subject: Subject, loads: Any, **loop: Any) -> Comparison:
    got = subject(op.CHANNEL_RESPONSES, **loop, loads=[loads[0], loads[0]])
    return close(got, np.diag(np.diag(got)))


@requirement(
    "LOOP-165",
    "The channels' responses are the currents that uniform fields drive",
    operation=op.CHANNEL_RESPONSES,
    also=[op.SAMPLED_CURRENTS],
    evidence="property",
    source="Kanda, eqs. 44 to 47",
    limit=NUMERICAL,
    cases=drawn(_loop_in_uniform_field, 6),
)
def uniform_responses(subject: Subject, e: complex, eta_h: complex, **loop: Any) -> Comparison:
    got = subject(op.CHANNEL_RESPONSES, **loop) @ [eta_h, e]
    return close(got, SUM_AND_DIFFERENCE @ _uniform_currents(subject, e, eta_h, loop))


standard(113, op.RECOVERED_FIELDS, 12, *RECOVERY, *any_loads(), bad=(_HUGE_LOAD,))
h_is_right("LOOP-156", op.RECOVERED_FIELDS)


@requirement(
    "LOOP-166",
    "Uniform E and H of any ratio and phase are recovered, whatever the two loads",
    operation=op.RECOVERED_FIELDS,
    also=[op.SAMPLED_CURRENTS],
    evidence="property",
    source="Kanda, section II-3",
    limit=NUMERICAL,
    cases=drawn(_loop_in_uniform_field, 8),
)
def uniform_round_trip(subject: Subject, e: complex, eta_h: complex, **loop: Any) -> Comparison:
    currents = _uniform_currents(subject, e, eta_h, loop)
    got = subject(op.RECOVERED_FIELDS, **loop, currents=currents, calibration="uniform")
    return close(in_volts(got), [e, eta_h])


@requirement(
    "LOOP-167",
    "The plane-wave calibration reads a TEM cell's wave exactly, in either direction, up to kb = 1",
    operation=op.RECOVERED_FIELDS,
    also=[op.UNEQUAL_LOAD_CURRENTS],
    evidence="property",
    source="Kanda, section III",
    limit=NUMERICAL,
    cases=drawn(lambda draw: ordinary_loop(draw, kb=(0.03, 0.99)), 4),
)
def tem_round_trip(subject: Subject, **loop: Any) -> Iterator[Comparison]:
    for angle, eta_h in ((math.pi, 1), (0.0, -1)):
        currents = subject(
            op.UNEQUAL_LOAD_CURRENTS, **loop, theta=math.pi / 2, phi=angle, psi=angle
        )
        got = subject(op.RECOVERED_FIELDS, **loop, currents=currents, calibration="plane-wave")
        yield close(in_volts(got), [1, eta_h])


@requirement(
    "LOOP-168",
    "A small loop's fields are recovered from the currents of its equivalent circuit",
    operation=op.RECOVERED_FIELDS,
    evidence="closed-form",
    source="Faraday's law; Kanda, eqs. 26, 36, 46 and 47",
    limit=_LUMPED,
    cases=drawn(lambda draw: _small_loop(draw) | {"e": draw.phasor(), "eta_h": draw.phasor()}, 6),
)
def lumped_recovery(subject: Subject, e: complex, eta_h: complex, **loop: Any) -> Comparison:
    currents = 2 * SUM_AND_DIFFERENCE @ _lumped_responses(loop) @ [eta_h, e]
    got = subject(op.RECOVERED_FIELDS, **loop, currents=currents, calibration="uniform")
    return close(in_volts(got), [e, eta_h])


@requirement(
    "LOOP-169",
    "Even with equal loads, mode 2 reads a wave with no H_z as an eta H_z of up to "
    "(kb)^2 N_1/(8 N_2) of its E",
    operation=op.RECOVERED_FIELDS,
    also=[op.UNEQUAL_LOAD_CURRENTS],
    evidence="closed-form",
    source="Kanda, eqs. 14, 15, 24 and 33, kept to mode 2",
    limit=Limit(2e-3, "The next term is of relative size (kb)^2, at most 9e-4 here."),
    cases=drawn(lambda draw: {"kb": draw.log_uniform(0.003, 0.03)}, 4),
)
def second_mode(subject: Subject, kb: float) -> Comparison:
    loop = loop_at(kb, 1e-3) | {"loads": [200, 200], "max_mode": 4}
    worst = {"theta": math.pi / 4, "phi": math.pi / 4, "psi": math.pi / 2}
    currents = subject(op.UNEQUAL_LOAD_CURRENTS, **loop, **worst)
    got = subject(op.RECOVERED_FIELDS, **loop, currents=currents, calibration="uniform")
    logarithm = math.log(8000)
    return close(ETA * abs(got[1]), kb**2 / 8 * (logarithm - 2) / (logarithm - 8 / 3))
