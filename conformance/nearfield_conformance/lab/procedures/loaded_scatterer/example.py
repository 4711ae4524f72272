"""A simulated loaded wire in a dipole's exact field, on a finer mesh than the procedure's."""

from typing import Any

import numpy as np
from nearfield import scan, scatterer
from numpy.typing import NDArray

from .. import simulation
from ..budget_lines import bounded, scatter
from ..declaration import Example

FREQUENCY = np.array([2.4e9, 2.45e9, 2.5e9])
STATES = np.vstack([np.ones(12, bool), np.eye(12, dtype=bool)])
_LENGTH = 0.36
_SOURCE = np.array([0.25, 0.0, 0.04])
_OBSERVER = np.array([0.0, 0.3005, 0.0004])
_OBSERVER_FACTOR = 251.0  # V/m


def incident(frequency: Any, points: NDArray[Any]) -> NDArray[Any]:
    """E_z in V/m of a short dipole that is parallel to the wire."""
    return scan.dipole_field(frequency, [0, 0, 1e-3], [0, 0, 0], points - _SOURCE, "electric")[
        ..., 2
    ]


def _on_wire(count: int) -> NDArray[Any]:
    return np.outer(np.linspace(-0.5, 0.5, count), [0, 0, _LENGTH])


def transmission(
    states: NDArray[np.bool_] = STATES, on_resistance: float = 1.6, moved: Any = 0.0
) -> NDArray[Any]:
    """From the source to the observer, [frequency][state], with diodes that differ a little."""
    spread = simulation.noise(10, 1.0, 12)
    ports = _LENGTH * (np.arange(1, 13) / 13 - 0.5) + 5e-5 * spread.real + moved
    loads = scatterer.diode_impedance(
        FREQUENCY[:, None, None],
        on_resistance,
        0.42e-9,
        np.where(states, 0.0, 9.5e3),
        5e-14 * (1 + 0.01 * spread.imag),
    )
    wire = FREQUENCY, _LENGTH, 2.5e-4, 700, ports, 2e-3
    field = incident(FREQUENCY, _on_wire(181))
    total = scatterer.scattered_field(*wire, _OBSERVER, "z", loads, field)
    total += incident(FREQUENCY, _OBSERVER[None])
    return np.asarray(total * np.exp(-2j * np.pi * FREQUENCY[:, None] * 7e-9) / _OBSERVER_FACTOR)


def recordings(s21: NDArray[Any], seed: int = 11) -> dict[str, bytes]:
    """A two-port sweep for each state, and the field that a reference probe found."""
    s = simulation.noise(seed, 1e-6, (s21.shape[1], FREQUENCY.size, 2, 2)) + 0.1 * np.eye(2)
    s += s21.T[..., None, None] * (1 - np.eye(2))
    files = {
        f"state-{number:02}.s2p": simulation.touchstone(f"State {number}", FREQUENCY, sweep)
        for number, sweep in enumerate(s)
    }
    points = _on_wire(37)
    known = incident(FREQUENCY[1], points) * (1 + simulation.noise(seed + 100, 2e-3, 37))
    columns = {f"{axis} [mm]": 1e3 * points[:, index] for index, axis in enumerate("xyz")}
    columns["frequency [GHz]"] = np.full(37, FREQUENCY[1] / 1e9)
    columns |= {"Ez real [V/m]": known.real, "Ez imag [V/m]": known.imag}
    return {**files, "known-field.csv": simulation.csv("The field without the wire", columns)}


def example(faulty: bool) -> Example:
    """In the faulty wire the bias line of diode 5 is broken, so that it never conducts."""
    states = STATES & ~(faulty & (np.arange(12) == 4))
    return Example(
        item="Loaded wire, 360 mm, with 12 PIN diodes",
        files=recordings(transmission(states)),
        settings={"observer_factor": "250 V/m", "lead_inductance": "0.4 nH"},
        uncertainty=[
            bounded("observer's antenna factor", "0.4 dB", "observer_factor"),
            scatter("analyser noise", 1e-6, "readings"),
            bounded("reference probe's factor", "0.3 dB", "known_field"),
            scatter("reference probe, level", "0.02 dB", "known_field"),
            scatter("reference probe, phase", "0.12 deg", "known_field"),
            bounded("observer's distance", "1 mm", "observer_distance"),
            bounded("observer's position", "1 mm", "observer_position"),
            bounded("diode capacitance", "4 %", "off_capacitance"),
            bounded("diode inductance", "0.05 nH", "lead_inductance"),
            bounded("each diode's position", "0.1 mm", "diode_positions", noise=True),
        ],
        fault="diode 5 stuck off" if faulty else "",
    )
