"""The paper's set-up: TEM cell, 4:1 baluns, hybrid and diode detectors."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare import (
    NUMERICAL,
    Arguments,
    Comparison,
    Draw,
    Limit,
    Subject,
    apart,
    close,
    drawn,
    listed,
    published,
    requirement,
)

from ...free_space import ETA
from . import operations as op
from ._bench import ordinary_loop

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


@requirement(
    "LOOP-191",
    "A 4:1 balun shows a 50 ohm termination to the gap as 200 ohm",
    operation=op.BALUN_MATRIX,
    evidence="published",
    source=_SOURCE,
    limit=NUMERICAL,
)
def four_to_one(subject: Subject) -> Comparison:
    ideal = {"series_impedance": 0, "shunt_admittance": 0, "line_impedance": 50}
    reflection = subject(op.BALUN_MATRIX, impedance_ratio=4, **ideal)[0, 0]
    return published(
        close(50 * abs(1 + reflection) / max(abs(1 - reflection), 1e-30), 200.0),
        quantity="Load that a 4:1 balun and 50 ohm present",
        printed="200 ohm",
        agrees=(199.5, 200.5),
        unit="ohm",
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


@requirement(
    "LOOP-195",
    "A 0/180 degree hybrid separates sum and difference, and a 90 degree one mixes them equally",
    operation=op.HYBRID_LEAKAGE,
    also=[op.HYBRID_MATRIX],
    evidence="published",
    source="Kanda, sections III and IV",
    limit=NUMERICAL,
    cases=listed([{"quadrature": False}, {"quadrature": True}]),
)
def which_hybrid(subject: Subject, quadrature: bool) -> Comparison:
    phase = math.pi / 2 if quadrature else 0.0
    matrix = subject(op.HYBRID_MATRIX, amplitude_imbalance=0, phase_imbalance=phase)
    leak = np.abs(subject(op.HYBRID_LEAKAGE, transmission=matrix[2:, :2])).max()
    name = "90 degree hybrid of section IV" if quadrature else "0/180 degree hybrid of section III"
    return published(
        apart(float(leak), float(quadrature)),
        quantity=f"Unwanted over wanted response of the {name}",
        printed="gives the sum and difference: 0",
        agrees=(0, 0.01),
        reading="The text names a 0/180 degree hybrid and the conclusion a 90 degree one. Only the "
        "first separates E from H, unless a further quarter-period delay is added to one input.",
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
