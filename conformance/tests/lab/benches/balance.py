"""Simulated baluns and splitters: circuits solved by nodal analysis.

A device is its S-parameters, [frequency][3][3], with the common port first and then the two arms.
"""

from dataclasses import replace

import numpy as np

from .bench import Bench, noise, touchstone, two_port

FREQUENCY = np.linspace(2e6, 100e6, 50)
BUDGET = [
    {"source": "magnitude", "expanded": "0.06 dB", "k": 2},
    {"source": "phase", "expanded": "0.4 deg", "k": 2},
]


def _scattering(admittance, ohms):
    """From the admittance matrix of the three ports' nodes."""
    return 2 * np.linalg.inv(np.eye(3) + ohms * admittance) - np.eye(3)


def transformer(
    frequency=FREQUENCY, ohms=50, henries=40e-6, turns=1.0, stray=(1e-12, 1.1e-12), in_phase=False
):
    """A primary and two secondaries on one core. The second has `turns` times the first's turns."""
    s = 2j * np.pi * frequency[:, None, None]
    ratio = np.array([1, 0.5**0.5, (1 if in_phase else -1) * turns * 0.5**0.5])
    windings = s * henries * np.outer(ratio, ratio) + (0.4 + s * 8e-9) * np.eye(3)
    return _scattering(np.linalg.inv(windings) + s * np.diag([1e-12, *stray]), ohms)


def guanella(frequency=FREQUENCY, choke=200e-6):
    """A 1:1 current balun: a pair of wires on a core, whose common mode meets `choke` henries."""
    s = 2j * np.pi * frequency[:, None, None]
    windings = s * choke * np.ones((2, 2)) + (0.2 + s * 10e-9) * np.eye(2)
    # One wire runs from the common port to the first arm, and one from ground to the second.
    incidence = np.array([[1, -1, 0], [0, 0, -1]])
    return _scattering(incidence.T @ np.linalg.inv(windings) @ incidence, 50)


def resistive(frequency=FREQUENCY):
    """Three resistors of about 50 ohm in a triangle, with a little stray capacitance."""
    between = 1 / np.array([[np.inf, 50.2, 49.9], [50.2, np.inf, 50], [49.9, 50, np.inf]])
    stray = 2j * np.pi * frequency[:, None, None] * np.diag([0.3e-12, 0.4e-12, 0.5e-12])
    return _scattering(np.diag(between.sum(axis=1)) - between + stray, 50)


def behind(device, first=1.0, second=1.0, common=1.0):
    """The device with a matched two-port of this transmission on each port."""
    paths = np.stack(np.broadcast_arrays(common, first, second, device[:, 0, 0])[:3], axis=1)
    return device * paths[:, :, None] * paths[:, None, :]


def cable(metres, frequency=FREQUENCY):
    """The transmission of coax with a velocity of 0.7 c, and 0.15 dB/m at 100 MHz."""
    per_metre = 0.017 * np.sqrt(frequency / 1e8) + 2j * np.pi * frequency / 2.0985e8
    return np.exp(-metres * per_metre)


def bench(device, frequency=FREQUENCY, floor=1e-4, ohms=50, files=1, smooth=1, **keys):
    """The device as one three-port sweep or as two two-port sweeps, with noise of `floor`."""
    added = noise(np.random.default_rng(1), floor, (smooth + len(device) - 1, 3, 3))
    s = device + np.lib.stride_tricks.sliding_window_view(added, smooth, axis=0).mean(axis=-1)
    if files == 1:
        saved = {"device.s3p": touchstone(frequency, s, ohms)}
    else:
        saved = {
            f"arm-{arm}.s2p": touchstone(frequency, s[:, [0, arm]][:, :, [0, arm]], ohms)
            for arm in (1, 2)
        }
    plan = {
        "procedure": "balance",
        "recording": list(saved),
        "band": [f"{frequency[0]} Hz", f"{frequency[-1]} Hz"],
        "amplitude_tolerance": "0.5 dB",
        "phase_tolerance": "3 deg",
        "uncertainty": BUDGET,
    }
    return Bench(keys=plan, files=saved).with_keys(**keys)


def drawn(random, corrected):
    """A balun in one three-port sweep. With `corrected`, a 10 dB pad follows each arm."""
    frequency = np.linspace(5e6, 100e6, 5)
    # From near-perfect, where the leakage is smaller than its uncertainty, to barely good enough.
    off = 10 ** random.uniform(-3.5, -1.7) * random.standard_normal(2)
    device = behind(transformer(frequency, turns=1 + off[0]), second=np.exp(1j * off[1]))
    first, second = device[:, 1, 0], device[:, 2, 0]
    leakage = 100 * np.abs((first + second) / (first - second))
    truth = {
        "amplitude_imbalance": 20 * np.log10(np.abs(first / second)),
        "phase_difference": np.angle(-first / second, deg=True),
        "leakage": leakage,
        "insertion_loss": -10 * np.log10(np.abs(first) ** 2 + np.abs(second) ** 2),
    }

    def any_phase(decibels):
        return 10 ** (decibels / 20) * np.exp(2j * np.pi * random.random())

    def gain(decibels, degrees):
        return 10 ** (random.normal(0, decibels) / 20) * np.exp(
            1j * random.normal(0, np.radians(degrees))
        )

    pad = 10 ** (-10 / 20) if corrected else 1.0
    real_pads = [pad * gain(0.02, 0.1) if corrected else 1.0 for _ in range(2)]
    s = behind(device, real_pads[0] * gain(0.01, 0.1), real_pads[1] * gain(0.01, 0.1))
    source_match = any_phase(-36)
    for arm in (1, 2):
        tracking = 1 + 0.00346 * complex(*random.uniform(-1, 1, 2))
        mismatch = (1 - source_match * s[:, 0, 0]) * (1 - any_phase(-40) * s[:, arm, arm])
        s[:, arm, 0] = s[:, arm, 0] * tracking / mismatch + any_phase(-70)
    s += noise(random, 10 ** (-66 / 20) / np.sqrt(2), s.shape)

    data_sheet = {
        "transmission_tracking": "0.03 dB",
        "source_match": "36 dB",
        "load_match": "40 dB",
        "crosstalk": "-70 dB",
        "noise_floor": "-66 dB",
    }
    budget = [{"source": "analyser", "analyser": data_sheet}]
    budget += [
        {"source": f"{arm} connector, {size}", "standard": size, "applies_to": arm}
        for arm in ("first_arm", "second_arm")
        for size in ("0.01 dB", "0.1 deg")
    ]
    made = bench(s, frequency, floor=0, uncertainty=budget, max_leakage="5 %")
    if corrected:
        corrections = [
            {
                "kind": "attenuator",
                "file": "pad.s2p",
                "applies_to": trace,
                "uncertainty": [
                    {"source": f"pad on {trace}, {size}", "standard": size}
                    for size in ("0.02 dB", "0.1 deg")
                ],
            }
            for trace in ("S21", "S31")
        ]
        made = made.with_files({"pad.s2p": two_port(frequency, pad)})
        made = made.with_keys(correction=corrections)
    return replace(made, truth=truth)
