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
