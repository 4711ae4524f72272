"""A simulated large loop antenna with its balun-dipole.

nec2c gives the outside of the two shields as a three-port: the loop's two slits and the dipole's.
The inside of the loop is coax, solved here by nodal analysis. The geometry is the usual one, but
neither it nor the nominal table made from it is taken from a standard.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline

from . import nec
from .bench import Bench, noise, table, two_port

FREQUENCY = np.geomspace(9e3, 30e6, 101)
TABLE_FREQUENCY = np.geomspace(9e3, 30e6, 36)
BUDGET = [{"source": "analyser", "expanded": "0.3 dB", "k": 2}]
_SOLVED_MHZ = np.arange(1.0, 34, 4)


@cache
def _outside(diameter, turn):
    """The three-port's admittance times jw, which is smooth down to 0 Hz, against frequency."""
    corners = [(-0.75, -0.05), (0.75, -0.05), (0.75, 0.05), (-0.75, 0.05), (-0.75, -0.05)]
    points = [complex(*corner) * np.exp(1j * np.radians(turn)) for corner in corners]
    cards = [f"GA 1 36 {diameter / 2} -5 355 0.002"]
    for start, end, segments in zip(points, points[1:], (15, 1, 15, 1), strict=False):
        ends = f"{start.real:.6f} 0 {start.imag:.6f} {end.real:.6f} 0 {end.imag:.6f}"
        cards.append(f"GW 2 {segments} {ends} 0.002")
    cards.append("GE 0")
    ports = np.array([1, 19, 44])
    for megahertz in _SOLVED_MHZ:
        cards.append(f"FR 0 1 0 0 {megahertz} 0")
        for port in ports:
            cards += [f"EX 0 0 {port} 0 1 0", "XQ"]
    admittance = nec.currents(nec.run(cards))[:, ports - 1].reshape(-1, 3, 3)
    hertz = 1e6 * _SOLVED_MHZ
    return CubicSpline(hertz**2, admittance * 2j * np.pi * hertz[:, None, None])


def current(frequency=FREQUENCY, diameter=2.0, turn=0.0, slits=(50, 50), joint=0.0):
    """Amperes through the probe for 1 V of open-circuit source, behind 50 ohm.

    `slits` are the ohms from each end of the shield to the inner conductor, at either slit.
    `joint` is ohms in the inner conductor, at the probe.
    """
    s = 2j * np.pi * frequency
    series, shunt = 0.03 + s * 50 / 1.98e8, s / (50 * 1.98e8)  # per metre
    impedance, angle = np.sqrt(series / shunt), np.sqrt(series * shunt) * np.pi * diameter / 4
    cosh, sinh = np.cosh(angle), np.sinh(angle)
    quarter = np.moveaxis([[cosh, impedance * sinh], [sinh / impedance, cosh]], -1, 0)
    # The nodes: the inner conductor against the shield at both ends of the half with the probe,
    # the same for the other half, and the dipole's slit.
    nodal = np.zeros((frequency.size, 5, 5), complex)
    for first, ohms in ((0, joint), (2, 0.0)):
        (a, b), (_, d) = np.moveaxis(quarter @ np.array([[1, ohms], [0, 1]]) @ quarter, 0, -1)
        half = slice(first, first + 2)
        nodal[:, half, half] = np.moveaxis([[d / b, -1 / b], [-1 / b, a / b]], -1, 0)
    nodal += np.diag(1 / np.array([slits[0], slits[1], slits[1], slits[0], 50]))
    across = np.array([[1, 0, 0, -1, 0], [0, -1, 1, 0, 0], [0, 0, 0, 0, 1]])
    nodal += across.T @ (_outside(diameter, turn)(frequency**2) / s[:, None, None]) @ across
    volts = np.linalg.inv(nodal)[:, :, 4] / 50
    return (volts[:, 0] - volts[:, 1]) / (2 * impedance * sinh + joint * cosh)


def decibels(values):
    return 20 * np.log10(np.abs(values))


def bench(
    amperes,
    frequency=FREQUENCY,
    floor=2e-7,
    saved="s2p",
    smooth=1,
    diameter=2.0,
    **keys,
):
    """The loop's current through a probe of 1 V/A. `floor` is the noise on each part of S21.

    It is saved as "s2p", as "dB", or as a receiver's "dBuV". Those two may be smoothed in power.
    """
    s21 = 2 * amperes + noise(np.random.default_rng(2), floor, (smooth, frequency.size))
    level = 10 * np.log10(np.mean(np.abs(s21) ** 2, axis=0))
    if saved == "s2p":
        files = {"loop.s2p": two_port(frequency, s21[0], s11=-0.9, s22=0.1)}
    elif saved == "dB":
        files = {"loop.csv": table({"frequency [Hz]": frequency, "S21 [dB]": level})}
    else:
        files = {"loop.csv": table({"frequency [Hz]": frequency, "level [dBuV]": level + 120})}
        keys = {"open_circuit_level": "126.0206 dBuV", **keys}
    plan = {
        "procedure": "validation-factor",
        "recording": list(files),
        "nominal": "nominal.csv",
        "edition": "A simulated table",
        "tolerance": "2 dB",
        "band": [f"{frequency[0]} Hz", f"{frequency[-1]} Hz"],
        "uncertainty": BUDGET,
    }
    columns = {"frequency [Hz]": TABLE_FREQUENCY, "factor [dBohm]": nominal(diameter)}
    return Bench(keys=plan, files={**files, "nominal.csv": table(columns)}).with_keys(**keys)


def nominal(diameter=2.0):
    """The table of a sound loop, rounded as a printed one is."""
    return np.round(-decibels(current(TABLE_FREQUENCY, diameter)), 2)


def drawn(random, corrected):
    """A loop near the noise at 30 MHz. With `corrected`, a 10 dB pad follows the probe."""
    rows = slice(None, None, 5)
    frequency = TABLE_FREQUENCY[rows]
    amperes = current(frequency, turn=45.0) * 10 ** (random.uniform(-0.8, 0) / 20)
    true_nominal = nominal()[rows] + random.uniform(-0.05, 0.05)
    truth = -decibels(amperes) - true_nominal

    pad = 10 ** (-10 / 20) if corrected else 1.0
    real_pad = pad * 10 ** (random.normal(0, 0.05) / 20) if corrected else 1.0
    probe = 1 + random.normal(0, 0.01)
    position = 10 ** (random.uniform(-0.2, 0.2) / 20)
    tracking = 1 + 0.0116 * complex(*random.uniform(-1, 1, 2))
    s21 = 2 * amperes * position * probe * real_pad * tracking
    s21 += 10 ** (-124 / 20) * np.exp(2j * np.pi * random.random())
    s21 += noise(random, 10 ** (-120 / 20) / np.sqrt(2), frequency.size)

    data_sheet = {
        "transmission_tracking": "0.1 dB",
        "crosstalk": "-124 dB",
        "noise_floor": "-120 dB",
    }
    bounded = {"distribution": "rectangular"}
    budget = [
        {"source": "analyser", "analyser": data_sheet},
        {"source": "probe", "standard": "1 %", "applies_to": "probe"},
        {"source": "dipole position", "half_width": "0.2 dB", **bounded},
        {"source": "table", "half_width": "0.05 dB", "applies_to": "nominal", **bounded},
    ]
    made = bench(s21 / 2, frequency, floor=0, uncertainty=budget)
    if corrected:
        own = [{"source": "pad", "standard": "0.05 dB"}]
        made = made.with_files({"pad.s2p": two_port(frequency, pad)})
        made = made.with_keys(
            correction=[{"kind": "attenuator", "file": "pad.s2p", "uncertainty": own}]
        )
    return replace(made, truth={"validation_factor": truth})
