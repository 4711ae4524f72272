"""A simulated loop in a TEM cell, with more modes and a less ideal chain than the model has."""

from typing import Any

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from .. import simulation
from ..budget_lines import bounded
from ..declaration import Example
from .model.responses import PHI, THETA

FREQUENCY = np.linspace(5e6, 120e6, 116)
# The bench as it was built, in metres. The plan states round figures.
_LOOP_RADIUS = 0.0501
_WIRE_RADIUS = 0.002
_SEPTUM_DISTANCE = 0.3295
_MAX_MODE = 40
_LINE_IMPEDANCE = 50


def transmission(
    series: float = 0.0, shunt: Any = 0.0, arm: Any = 1.0, turn: float = 0.0
) -> NDArray[Any]:
    """From the cell's input, as [position][frequency][sum, difference].

    The faults are `series` ohms and `shunt` siemens at the second gap, a factor `arm` in the
    hybrid's second arm, and a `turn` in degrees from the H position.
    """
    omega = 2 * np.pi * FREQUENCY[:, None]
    # The loop is mounted a few tenths of a degree off in each position.
    theta = np.add(THETA, np.radians([0.2, 0.4]))[:, None]
    phi = np.add(PHI, np.radians([0.3 + turn, 0.2]))[:, None]
    shorted = loop.load_currents(
        FREQUENCY, _LOOP_RADIUS, _WIRE_RADIUS, 0, theta, phi, psi=0, max_mode=_MAX_MODE
    )
    volts = loop.chain_voltages(
        FREQUENCY,
        _LOOP_RADIUS,
        _WIRE_RADIUS,
        shorted,
        _baluns(omega, series, shunt),
        _hybrid_with_cables(arm),
        _LINE_IMPEDANCE,
        _MAX_MODE,
    )
    # An echo of 1.5 %, 12 ns late, makes a standing wave, which raises E where it lowers H.
    sign_by_position = np.array([-1, 1])[:, None, None]
    echo = 0.015 * np.exp(-12e-9j * omega) * sign_by_position
    feed_delay = np.exp(-9e-9j * omega)
    return np.asarray(volts * (1 + echo) * feed_delay / _SEPTUM_DISTANCE)


def _baluns(omega: NDArray[Any], series: float, shunt: Any) -> NDArray[Any]:
    """Two 4:1 baluns that differ a little, with the faults added to the second."""
    second_only = np.array([0, 1])
    resistance = np.array([2.0, 3.0])
    inductance = 8e-9
    conductance = 1e-4
    capacitance = np.array([0.15e-12, 0.2e-12])
    impedance = resistance + 1j * inductance * omega
    admittance = conductance + 1j * omega * capacitance
    return loop.balun_matrix(
        impedance_ratio=4,
        series_impedance=impedance + series * second_only,
        shunt_admittance=admittance + np.reshape(shunt, (-1, 1)) * second_only,
        line_impedance=_LINE_IMPEDANCE,
    )


def _hybrid_with_cables(arm: Any) -> NDArray[Any]:
    """S-parameters [frequency][4][4] of a hybrid with a cable of 0.2 dB on each port."""
    cables = np.ones((FREQUENCY.size, 4), complex) * 10 ** (-0.2 / 20)
    cables[:, 1] *= arm
    hybrid = loop.hybrid_matrix(
        amplitude_imbalance=0.06, phase_imbalance=np.radians(0.5) * FREQUENCY / FREQUENCY[-1]
    )
    return np.asarray(hybrid * cables[:, None] * cables[..., None])


def recordings(paths: NDArray[Any], seed: int = 5) -> dict[str, bytes]:
    """The two three-port sweeps: the cell on port 1, the sum on 2 and the difference on 3.

    `paths` is as `transmission` gives it.
    """
    reflections = 0.02 * np.eye(3)
    sweeps = simulation.noise(seed, 1e-6, (2, FREQUENCY.size, 3, 3)) + reflections
    sweeps[..., 1:, 0] += paths  # S21 and S31
    sweeps[..., 0, 1:] += paths  # S12 and S13
    return {
        f"{field}-only.s3p": simulation.touchstone(
            f"A doubly loaded loop in a TEM cell, {field.upper()} position", FREQUENCY, sweep
        )
        for field, sweep in zip(("h", "e"), sweeps, strict=True)
    }


def example(faulty: bool) -> Example:
    """The faulty loop has a cracked joint of 60 ohm at one gap."""
    return Example(
        item="Doubly loaded loop, 100 mm, with 4:1 baluns and a hybrid",
        files=recordings(transmission(series=60.0 if faulty else 0.0)),
        settings={
            "chain_loss": "0.6 dB",
            "gap_capacitance": "0.3 pF",
            "critical_load_tolerance": "20 %",
        },
        uncertainty=[
            {
                "source": "analyser",
                "analyser": {"transmission_tracking": "0.1 dB", "noise_floor": "-117 dB"},
            },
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
