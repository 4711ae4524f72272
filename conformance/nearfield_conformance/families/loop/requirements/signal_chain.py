"""The paper's set-up: TEM cell, 4:1 baluns, hybrid and diode detectors."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import drawn
from nearfield_conformance.declare.comparison import Comparison, apart, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import Part, frozen_cases

from ...free_space import ETA
from ..cases import ALL_MODES, PAPER, TINY, Hard, any_loop, ordinary_loop, recipe
from ..experiments import standard
from ..operations import sensor as op

_SOURCE = "Kanda, section III"
_DIODE = "The exponential diode, averaged over a period"


def _imbalance(draw: Draw) -> Arguments:
    return {"amplitude_imbalance": draw.uniform(-3, 3), "phase_imbalance": draw.uniform(-0.5, 0.5)}


def _lossless_balun(draw: Draw) -> Arguments:
    reactive = {
        "series_impedance": 1j * draw.uniform(-100, 100),
        "shunt_admittance": 1j * draw.uniform(-0.01, 0.01),
    }
    return op.BALUN_MATRIX.sample(draw, **reactive)


standard(134, op.TEM_CELL_FIELD, 8, ("the logarithm of no power", {"power": 0.0}))
frozen_cases(
    "LOOP-158",
    op.TEM_CELL_FIELD,
    recipe(op.TEM_CELL_FIELD, 3),
    statement=f"A TEM cell's H, in numbers {ETA:.0f} times below E, is right to its own size",
    part=Part("H", lambda fields: fields[1]),
)


@requirement(
    "LOOP-190",
    "1 W in a 50 ohm TEM cell gives 47.1405 V/m and 0.125130 A/m r.m.s. across 0.15 m",
    operation=op.TEM_CELL_FIELD,
    evidence="closed-form",
    source="E = sqrt(P Z)/d between parallel plates",
    limit=NUMERICAL,
)
def tem_cell(subject: Subject) -> Iterator[Comparison]:
    peak = subject(op.TEM_CELL_FIELD, power=1, line_impedance=50, septum_distance=0.15)
    field = math.sqrt(50) / 0.15
    yield from map(close, peak / math.sqrt(2), (field, field / ETA))


_IDEAL = {"series_impedance": 0, "shunt_admittance": 0, "line_impedance": 50.0}
standard(
    137,
    op.BALUN_MATRIX,
    14,
    ("the impedance ratio taken as the turns ratio", _IDEAL | {"impedance_ratio": 4.0}),
    ("a division by zero in a plain connection", _IDEAL | {"impedance_ratio": 1.0}),
    ("a division by a missing shunt", {"shunt_admittance": 0, "series_impedance": 30j}),
)


@requirement(
    "LOOP-192",
    "A balun of pure reactances loses no power and is reciprocal",
    operation=op.BALUN_MATRIX,
    evidence="property",
    source="Conservation of energy",
    limit=NUMERICAL,
    cases=drawn(_lossless_balun, 8),
)
def lossless_balun(subject: Subject, **balun: Any) -> Comparison:
    matrix = subject(op.BALUN_MATRIX, **balun)
    return close([matrix @ matrix.conj(), matrix], [np.eye(2), matrix.T])


standard(
    140,
    op.HYBRID_MATRIX,
    8,
    ("the ports in another order", {"amplitude_imbalance": 0.0, "phase_imbalance": 0.0}),
    ("a small imbalance dropped", {"amplitude_imbalance": 1e-3, "phase_imbalance": -1e-4}),
    ("small-angle formulas", {"amplitude_imbalance": -20.0, "phase_imbalance": math.pi / 2}),
)


@requirement(
    "LOOP-193",
    "The hybrid loses no power and is reciprocal, whatever its imbalance",
    operation=op.HYBRID_MATRIX,
    evidence="property",
    source="Conservation of energy",
    limit=NUMERICAL,
    cases=drawn(op.HYBRID_MATRIX.sample, 8),
)
def lossless_hybrid(subject: Subject, **imbalance: float) -> Comparison:
    matrix = subject(op.HYBRID_MATRIX, **imbalance)
    return close([matrix @ matrix.conj(), matrix], [np.eye(4), matrix.T])


standard(
    143,
    op.HYBRID_LEAKAGE,
    10,
    ("the logarithm of no leakage", {"transmission": [[0.7, 0.7], [0.7, -0.7]]}),
    ("the phase of a leak dropped", {"transmission": [[0.7, 0.7 + 0.01j], [0.7j, -0.69j]]}),
    ("a division by a dead input", {"transmission": [[0, 0.5], [0.6, 0]]}),
    bad=({"transmission": [[1, 1], [1, 1]]}, {"transmission": [[1, -1], [1, -1]]}),
)


@requirement(
    "LOOP-194",
    "An imbalance of A nepers and d radians leaks tanh((A + jd)/2) of each channel into the other",
    operation=op.HYBRID_LEAKAGE,
    evidence="closed-form",
    source=_SOURCE,
    limit=NUMERICAL,
    cases=drawn(_imbalance, 8),
)
def leakage(subject: Subject, amplitude_imbalance: float, phase_imbalance: float) -> Comparison:
    nepers = amplitude_imbalance * math.log(10) / 20 + 1j * phase_imbalance
    paths = 0.6j * np.array([[1, np.exp(nepers)], [1, -np.exp(nepers)]])
    got = subject(op.HYBRID_LEAKAGE, transmission=paths)
    return apart(got, [-np.tanh(nepers / 2)] * 2)


_FOUR_TO_ONE = [[[0.6, 0.8], [0.8, -0.6]]] * 2
_MATCHED = [[0, 0, 0.7, 0.7], [0, 0, 0.7, -0.7], [0.7, 0.7, 0, 0], [0.7, -0.7, 0, 0]]
standard(
    146,
    op.CHAIN_VOLTAGES,
    12,
    *any_loop(10),
    TINY,
    ALL_MODES,
    ("the hybrid's reflections left out", PAPER | {"baluns": _FOUR_TO_ONE}),
    ("a matched hybrid's zeros inverted", PAPER | {"baluns": _FOUR_TO_ONE, "hybrid": _MATCHED}),
    ("a balun with no Z or Y matrix", PAPER | {"baluns": [[[0, 1], [1, 0]]] * 2}),
)


def _real_chain(draw: Draw) -> Arguments:
    wave = {"theta": math.pi / 2, "phi": draw.uniform(-1, 1), "psi": 0.0}
    return ordinary_loop(draw) | {"wave": wave, "transmission": draw.phasors((2, 2), 0.35)}


@requirement(
    "LOOP-196",
    "The baluns' impedances load the loop, and a matched hybrid mixes the currents through them",
    operation=op.CHAIN_VOLTAGES,
    also=[op.UNEQUAL_LOAD_CURRENTS],
    evidence="closed-form",
    source=_SOURCE,
    limit=NUMERICAL,
    cases=drawn(_real_chain, 6),
)
def loaded_by_baluns(
    subject: Subject, wave: Arguments, transmission: Any, loads: Any, **loop: Any
) -> Comparison:
    # Each balun is a series impedance and an ideal 4:1 transformer, which makes 2 I of I.
    series = loads - 50
    baluns = [np.array([[z + 150, 200], [200, z - 150]]) / (z + 250) for z in series]
    hybrid = np.block([[np.zeros((2, 2)), transmission.T], [transmission, np.zeros((2, 2))]])
    shorted, loaded = (
        subject(op.UNEQUAL_LOAD_CURRENTS, **loop, **wave, loads=pair)
        for pair in ([0, 0], series + 200)
    )
    chain = {"baluns": baluns, "hybrid": hybrid, "line_impedance": 50}
    got = subject(op.CHAIN_VOLTAGES, **loop, **chain, short_circuit_currents=shorted)
    return close(got, transmission @ (100 * loaded), scale=100 * loaded)


def _diode_cases(name: str, weakest: float) -> tuple[Hard, ...]:
    diode = {"slope_voltage": 0.02, "resistance_ratio": 0.0}
    return (
        ("0/0 with no signal", {name: 0.0}),
        ("a solver with a loose absolute tolerance", diode | {name: weakest}),
        ("the square law used in the transition", diode | {name: 0.02}),
        ("the linear law used in the transition", diode | {name: 0.3}),
        ("I0 of 500 out of range", diode | {name: 10.0}),
        ("the DC load ignored", {name: 10.0, "resistance_ratio": 100.0}),
        ("the DC load ignored", {name: 0.01, "resistance_ratio": 1e-5}),
    )


standard(
    149,
    op.DIODE_VOLTAGE,
    16,
    *_diode_cases("amplitude", 1e-4),
    ("ln I0 taken after I0 is rounded near 1", {"amplitude": 1e-7}),
    (
        "an iteration stopped early on a weak, loaded detector",
        {"amplitude": 0.0042, "slope_voltage": 0.021, "resistance_ratio": 95.0},
    ),
)


@requirement(
    "LOOP-197",
    "A detector follows the square law for weak signals and the peak for strong ones",
    operation=op.DIODE_VOLTAGE,
    evidence="closed-form",
    source=_DIODE,
    limit=Limit(1e-4, "The next terms are x^2/16 at x = 0.02, and 1/(8 x^2) at x = 90."),
    cases=drawn(op.DIODE_VOLTAGE.sample, 5),
)
def diode_laws(subject: Subject, **diode: float) -> Iterator[Comparison]:
    slope, ratio = diode["slope_voltage"], diode["resistance_ratio"]
    weak = subject(op.DIODE_VOLTAGE, **diode | {"amplitude": 0.02 * slope})
    yield close(weak, slope * 0.02**2 / (4 * (1 + ratio)))
    strong = subject(op.DIODE_VOLTAGE, **diode | {"amplitude": 90 * slope, "resistance_ratio": 0})
    yield close(strong, slope * (90 - math.log(2 * math.pi * 90) / 2))


@requirement(
    "LOOP-198",
    "At the detector's output, the diode's mean current equals that of its DC load",
    operation=op.DIODE_VOLTAGE,
    evidence="property",
    source=_DIODE,
    limit=NUMERICAL,
    cases=drawn(op.DIODE_VOLTAGE.sample, 10),
)
def current_balance(subject: Subject, **diode: float) -> Comparison:
    x = diode["amplitude"] / diode["slope_voltage"]
    u = max(0.0, subject(op.DIODE_VOLTAGE, **diode) / diode["slope_voltage"])
    # Both currents as logarithms. 512 instants resolve the narrowest pulse, at x = 500.
    pulse = np.exp(x * (np.cos(np.arange(512) * math.pi / 256) - 1))
    return close(u + math.log1p(diode["resistance_ratio"] * u), x + math.log(pulse.mean()))


standard(152, op.DIODE_AMPLITUDE, 16, *_diode_cases("voltage", 1e-7))


@requirement(
    "LOOP-199",
    "A reading is turned back into the amplitude that caused it, from square law to linear",
    operation=op.DIODE_AMPLITUDE,
    also=[op.DIODE_VOLTAGE],
    evidence="property",
    source=_DIODE,
    limit=NUMERICAL,
    cases=drawn(op.DIODE_VOLTAGE.sample, 10),
)
def diode_round_trip(subject: Subject, amplitude: float, **diode: float) -> Comparison:
    reading = subject(op.DIODE_VOLTAGE, amplitude=amplitude, **diode)
    return close(subject(op.DIODE_AMPLITUDE, voltage=reading, **diode), amplitude)
