"""A simulated loop in a TEM cell, with more modes and a less ideal chain than the model has."""

from typing import Any

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from .. import simulation
from ..budget_lines import bounded, scatter
from ..declaration import Example
from .model import PHI, THETA

FREQUENCY = np.linspace(5e6, 120e6, 116)
_LOOP = 0.0501, 0.002
_SEPTUM = 0.3295
_MODES = 40


def transmission(
    series: float = 0.0, shunt: Any = 0.0, arm: Any = 1.0, turn: float = 0.0
) -> NDArray[Any]:
    """From the cell's input, as [position][frequency][sum, difference].

    The faults are `series` ohms and `shunt` siemens at the second gap, a factor in the second arm,
    and a `turn` in degrees from the H position.
    """
    omega = 2 * np.pi * FREQUENCY[:, None]
    theta = np.add(THETA, np.radians([0.2, 0.4]))[:, None]
    phi = np.add(PHI, np.radians([0.3 + turn, 0.2]))[:, None]
    shorted = loop.load_currents(FREQUENCY, *_LOOP, 0, theta, phi, 0, _MODES)
    second = np.array([0, 1])
    baluns = loop.balun_matrix(
        4,
        np.array([2.0, 3.0]) + 8e-9j * omega + series * second,
        1e-4 + 1j * omega * np.array([0.15e-12, 0.2e-12]) + np.reshape(shunt, (-1, 1)) * second,
        50,
    )
    cables = np.ones((FREQUENCY.size, 4), complex) * 10 ** (-0.2 / 20)
    cables[:, 1] *= arm
    hybrid = loop.hybrid_matrix(0.06, np.radians(0.5) * FREQUENCY / FREQUENCY[-1])
    hybrid = hybrid * cables[:, None] * cables[..., None]
    volts = loop.chain_voltages(FREQUENCY, *_LOOP, shorted, baluns, hybrid, 50, _MODES)
    # A standing wave in the cell raises E where it lowers H.
    echo = 0.015 * np.exp(-12e-9j * omega) * np.array([-1, 1])[:, None, None]
    return np.asarray(volts * (1 + echo) * np.exp(-9e-9j * omega) / _SEPTUM)


def recordings(paths: NDArray[Any], seed: int = 5) -> dict[str, bytes]:
    """The two three-port sweeps: the cell on port 1, the sum on 2 and the difference on 3."""
    s = simulation.noise(seed, 1e-6, (2, FREQUENCY.size, 3, 3)) + 0.02 * np.eye(3)
    s[..., 1:, 0] += paths
    s[..., 0, 1:] += paths
    return {
        f"{field}-only.s3p": simulation.touchstone(
            f"A doubly loaded loop in a TEM cell, {field.upper()} position", FREQUENCY, sweep
        )
        for field, sweep in zip("he", s, strict=True)
    }


def example(faulty: bool) -> Example:
    """The faulty loop has a cracked joint of 60 ohm at one gap."""
    return Example(
        item="Doubly loaded loop, 100 mm, with 4:1 baluns and a hybrid",
        files=recordings(transmission(series=60.0 * faulty)),
        settings={
            "chain_loss": "0.6 dB",
            "gap_capacitance": "0.3 pF",
            "critical_load_tolerance": "20 %",
        },
        uncertainty=[
            {"source": "analyser, transmission", "expanded": "0.1 dB", "k": 2},
            scatter("analyser noise", 1e-6, "readings"),
            {"source": "mismatch", "vswr": [1.1, 1.05]},
            bounded("field uniformity, H", "0.3 dB", "h_field"),
            bounded("field uniformity, E", "0.3 dB", "e_field"),
            bounded("septum distance", "2 mm", "septum_distance"),
            bounded("alignment in the cell", "0.5 deg", "alignment"),
            bounded("loop radius", "0.3 mm", "loop_radius"),
            bounded("balun impedance", "3 %", "load"),
            bounded("gap capacitance", "0.3 pF", "gap_capacitance"),
            bounded("balun and hybrid loss", "0.15 dB", "chain_loss"),
        ],
        fault="bad joint" if faulty else "",
    )
