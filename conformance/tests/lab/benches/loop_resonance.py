"""Tuned loops on a network analyser, solved as coupled meshes or by nec2c, and what is no loop."""

from functools import cache

import numpy as np

from . import nec
from .bench import Bench, noise, table, touchstone, two_port
from .loop_inductance import (
    COPPER,
    DATA_SHEET,
    outer_inductance,
    read_with_errors,
    reflection,
)

NOMINAL = 13.56e6
INDUCTANCE = outer_inductance(0.16, 0.002)
FEED = 60e-9  # H, of each coupling loop
TIME_BASE = {"source": "time base", "half_width": "10 ppm", "distribution": "rectangular"}


def sweep(span=0.15, points=601):
    return NOMINAL * np.linspace(1 - span, 1 + span, points)


def tuned(frequency, q=200, at=NOMINAL):
    """The impedance around a loop that resonates `at` with this unloaded Q."""
    reactance = 2 * np.pi * at * INDUCTANCE
    return reactance * (np.sqrt(frequency / at) / q + 1j * (frequency / at - at / frequency))


def coupled(frequency, q=200, coupling=1.0, at=NOMINAL, mesh=None, direct=0.0, ohms=50):
    """The S matrix of two small coupling loops near the tuned one, [point][row][column].

    `coupling` is 1 where port 1 is matched. Port 2 is coupled loosely. `direct` is the mutual
    inductance between the two, as a share of that between port 2 and the tuned loop.
    """
    omega = 2 * np.pi * frequency
    first = np.sqrt(coupling * ohms * INDUCTANCE / (2 * np.pi * at * q))
    second = first / 30
    inductances = [[FEED, direct * second, first], [direct * second, FEED, second]]
    z = 1j * omega[:, None, None] * np.array([*inductances, [first, second, 0]])
    z += np.diag([ohms + 0.2, ohms + 0.2, 0])
    z[:, 2, 2] = tuned(frequency, q, at) if mesh is None else mesh
    return np.eye(2) - 2 * ohms * np.linalg.inv(z)[:, :2, :2]


def fed(frequency, *arguments, **options):
    return coupled(frequency, *arguments, **options)[:, 0, 0]


@cache
def nec_loop(capacitance):
    """A copper loop of 160 mm by 2 mm with a series capacitor, fed opposite to it."""
    frequency = sweep(0.15, 41)
    cards = ["GA 1 24 0.16 0 360 0.002", "GE 0", f"LD 5 1 0 0 {COPPER}"]
    cards += [f"LD 0 1 13 13 0.2 0 {capacitance}", "EX 0 1 1 0 1 0"]
    cards += [f"FR 0 41 0 0 {frequency[0] / 1e6:.6f} {np.diff(frequency)[0] / 1e6:.6f}", "XQ"]
    return frequency, reflection(nec.impedances(nec.run(cards))[:, 0])


def behind_cable(frequency, s11, metres, ohms=50, db_per_metre=0.05):
    """The reflection at the start of a cable. Its loss is stated at the nominal frequency."""
    loss = db_per_metre / 8.686 * np.sqrt(frequency / NOMINAL)
    step = reflection(ohms)
    far = (s11 - step) / (1 - step * s11)
    near = far * np.exp(-2 * metres * (loss + 2j * np.pi * frequency / 2e8))
    return (near + step) / (1 + step * near)


def smoothed(values, window):
    """A running mean with these weights, which narrows at the ends as an analyser's does."""
    return np.convolve(values, window, "same") / np.convolve(np.ones(len(values)), window, "same")


def recorded(
    frequency, values, feature="dip", *, trace_noise=3e-4, window=(1,), seed=0, phase=True
):
    """The bench on which the analyser saw these values: as S21 for a peak, and else as S11."""
    values = values + noise(np.random.default_rng(seed), trace_noise, frequency.size)
    values = smoothed(values, window)
    if not phase:
        level = f"{'S21' if feature == 'peak' else 'S11'} [dB]"
        columns = {"frequency [Hz]": frequency, level: 20 * np.log10(np.abs(values))}
        files = {"loop.csv": table(columns)}
    elif feature == "peak":
        files = {"loop.s2p": two_port(frequency, values, -0.99, -0.98)}
    else:
        files = {"loop.s1p": touchstone(frequency, values)}
    keys = {
        "procedure": "loop-resonance",
        "recording": next(iter(files)),
        "nominal": f"{NOMINAL} Hz",
        "tolerance": "2 %",
        "feature": feature,
        "uncertainty": [TIME_BASE],
    }
    return Bench(keys=keys, files=files)


def drawn(random, corrected):
    """A loosely coupled loop against a stated frequency, so that only the measurement errs.

    The truth is the dip of the errorless reflection, from a sweep with steps of 2 ppm.
    """
    frequency = sweep(0.04, 401)
    loop = {"q": 60, "coupling": 0.02, "at": NOMINAL * random.uniform(0.995, 1.005)}
    fine = loop["at"] * np.linspace(0.9995, 1.0005, 501)
    dip = fine[np.argmin(np.abs(fed(fine, **loop)))]
    s11 = fed(frequency * (1 + random.uniform(-1e-5, 1e-5)), **loop)
    files, keys = read_with_errors(random, frequency, s11, corrected)
    keys["uncertainty"] = [TIME_BASE, {"source": "analyser", "analyser": DATA_SHEET}]
    truth = {"resonance": 100 * (dip / NOMINAL - 1)}
    return Bench(keys=recorded(frequency, s11).keys | keys, files=files, truth=truth)
