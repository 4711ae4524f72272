"""Single-turn loops on a network analyser: from coupled rings and Bessel functions, or nec2c."""

from functools import cache

import numpy as np
from scipy.special import ellipe, ellipk, jve

from . import nec
from .bench import Bench, noise, touchstone, two_port

MU_0 = 4e-7 * np.pi
COPPER = 5.8e7  # S/m
FREQUENCY = np.linspace(2e6, 20e6, 37)
BUDGET = [
    {"source": "residuals", "standard": 3e-4, "applies_to": "s11"},
    {"source": "tape", "standard": "0.3 mm", "applies_to": "loop_radius"},
]


def outer_inductance(radius, wire, rings=48):
    """Of a perfect conductor, whose surface is cut into rings in parallel (Maxwell's formula)."""
    angle = 2 * np.pi * (np.arange(rings) + 0.5) / rings
    r, z = radius + wire * np.cos(angle), wire * np.sin(angle)
    m = 4 * np.outer(r, r) / (np.add.outer(r, r) ** 2 + np.subtract.outer(z, z) ** 2)
    # A strip's own inductance is that of two rings at this distance.
    np.fill_diagonal(m, 1 / (1 + (wire / rings / (2 * r)) ** 2))
    mutual = MU_0 * np.sqrt(np.outer(r, r) / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m))
    return 1 / np.linalg.inv(mutual).sum()


def coil(frequency, radius=0.16, wire=0.002, conductivity=COPPER):
    """The impedance of the turn, with the field inside its wire and without any capacitance."""
    omega = 2 * np.pi * frequency
    k = np.sqrt(-1j * omega * MU_0 * conductivity)
    inner = radius * k / (wire * conductivity) * jve(0, k * wire) / jve(1, k * wire)
    return inner + 1j * omega * outer_inductance(radius, wire)


def shunted(frequency, impedance, capacitance):
    return 1 / (1 / impedance + 2j * np.pi * frequency * capacitance)


def loop(frequency=FREQUENCY, radius=0.16, wire=0.002, conductivity=COPPER):
    """With 7 pF across the gap for each metre of radius, about what nec2c finds."""
    return shunted(frequency, coil(frequency, radius, wire, conductivity), 7e-12 * radius)


@cache
def nec_loop(radius, wire, low, high):
    """The frequencies and impedances of a copper loop of 36 segments."""
    frequency = np.linspace(low, high, 21)
    cards = [f"GA 1 36 {radius} 0 360 {wire}", "GE 0", f"LD 5 1 0 0 {COPPER}", "EX 0 1 1 0 1 0"]
    cards += [f"FR 0 21 0 0 {low / 1e6} {(high - low) / 20e6}", "XQ"]
    return frequency, nec.impedances(nec.run(cards))[:, 0]


def reflection(impedance, ohms=50):
    return (impedance - ohms) / (impedance + ohms)


def through(impedance, connection, first=50, second=50):
    """The S matrix of an element across or between two ports, from its chain matrix."""
    b, c = (impedance, 0) if connection == "series-through" else (0, 1 / impedance)
    total = second + b + c * first * second + first
    s = np.empty((impedance.size, 2, 2), complex)
    s[:, 0, 0] = (second + b - c * first * second - first) / total
    s[:, 1, 1] = (first + b - c * first * second - second) / total
    s[:, 0, 1] = s[:, 1, 0] = 2 * np.sqrt(first * second) / total
    return s


def with_port_impedances(frequency, s, ohms):
    """A Touchstone 2 file, in which each port has its own reference impedance."""
    notice, options, *rows = touchstone(frequency, s).splitlines()
    head = [notice, "[Version] 2.0", options, f"[Number of Ports] {len(ohms)}"]
    head += ["[Two-Port Data Order] 21_12"] * (len(ohms) == 2)
    head += [f"[Number of Frequencies] {len(frequency)}", f"[Reference] {' '.join(map(str, ohms))}"]
    return "\n".join([*head, "[Network Data]", *rows, "[End]", ""])


def recorded(s, frequency=FREQUENCY, radius=0.16, wire=0.002, *, trace_noise=5e-5, ohms=50):
    """The bench on which the analyser saw `s`, and whose plan states these radii."""
    s = s + noise(np.random.default_rng(0), trace_noise, np.shape(s) or frequency.size)
    name = f"loop.s{1 if s.ndim == 1 else s.shape[1]}p"
    keys = {
        "procedure": "loop-inductance",
        "recording": name,
        "loop_radius": f"{radius} m",
        "wire_radius": f"{wire} m",
        "band": [f"{frequency[0]} Hz", f"{frequency[-1]} Hz"],
        "tolerance": "3 %",
        "uncertainty": BUDGET,
    }
    return Bench(keys=keys, files={name: touchstone(frequency, s, ohms)})


# The data sheet of the analyser in the drawn benches.
DATA_SHEET = {
    "directivity": "60 dB",
    "source_match": "54 dB",
    "reflection_tracking": "0.01 dB",
    "noise_floor": "-84 dB",
}
PAD = {
    "kind": "attenuator",
    "file": "pad.s2p",
    "uncertainty": [
        {"source": "pad's loss", "standard": "0.01 dB"},
        {"source": "pad's phase", "standard": "0.05 deg"},
    ],
}


def read_with_errors(random, frequency, s11, corrected):
    """The files and keys of a reflection, through a pad of 6 dB if `corrected`, by DATA_SHEET."""
    files, keys = {}, {}
    if corrected:
        stated = 0.5 * np.exp(-2j * np.pi * frequency * 0.3e-9)
        error = 10 ** (random.normal(0, 0.01) / 20) * np.exp(
            1j * np.radians(random.normal(0, 0.05))
        )
        s11 = s11 * (stated * error) ** 2
        files["pad.s2p"], keys["correction"] = two_port(frequency, stated, 1e-9, 1e-9), [PAD]
    directivity, match = np.array([1e-3, 2e-3]) * np.exp(2j * np.pi * random.random(2))
    tracking = 1 + (10 ** (0.01 / 20) - 1) * complex(*random.uniform(-1, 1, 2))
    read = directivity + tracking * s11 / (1 - match * s11)
    read += noise(random, 10 ** (-84 / 20) / np.sqrt(2), frequency.size)
    return {"loop.s1p": touchstone(frequency, read), **files}, keys


def drawn(random, corrected):
    """A copper loop on leads, with its dimensions, the leads and the analyser all in error."""
    frequency = np.linspace(3e6, 27e6, 13)
    radius, wire = 0.16 + random.normal(0, 3e-4), 0.002 + random.uniform(-2e-5, 2e-5)
    omega = 2 * np.pi * frequency
    turn = coil(frequency, radius, wire)
    leads = 1j * omega * random.normal(10e-9, 1e-9)
    s11 = reflection(shunted(frequency, turn, random.uniform(0.6e-12, 1.8e-12)) + leads)
    files, keys = read_with_errors(random, frequency, s11, corrected)
    budget = [
        {"source": "analyser", "analyser": DATA_SHEET},
        {"source": "tape", "standard": "0.3 mm", "applies_to": "loop_radius"},
        {"source": "leads", "standard": "1 nH", "applies_to": "fixture_inductance"},
        {
            "source": "calliper",
            "half_width": "0.02 mm",
            "distribution": "rectangular",
            "applies_to": "wire_radius",
        },
    ]
    keys = (
        recorded(s11, frequency).keys | keys | {"fixture_inductance": "10 nH", "tolerance": "10 %"}
    )
    by_formula = MU_0 * radius * (np.log(8 * radius / wire) - 2)
    truth = {"inductance": 100 * (turn.imag / omega / by_formula - 1)}
    return Bench(keys=keys | {"uncertainty": budget}, files=files, truth=truth)
