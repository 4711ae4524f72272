"""A simulated loaded wire in a dipole's exact field, on a finer mesh than the procedure's.

The bench departs a little from the plan's values, as a real one would.
"""

from typing import Any

import numpy as np
from nearfield import scan, scatterer
from numpy.typing import NDArray

from .. import simulation
from ..budget_lines import bounded, scatter
from ..declaration import Example
from .model import OBSERVED_COMPONENT, Geometry

_DIODES = 12
_PLAN_FREQUENCY = 2.45e9  # Hz
FREQUENCY = np.array([2.4e9, _PLAN_FREQUENCY, 2.5e9])
# [state][diode]: all diodes on, and then each alone.
STATES = np.vstack([np.ones(_DIODES, bool), np.eye(_DIODES, dtype=bool)])

_LENGTH = 0.36  # m
_SOURCE = np.array([0.25, 0.0, 0.04])  # x, y and z in m
_OBSERVER = np.array([0.0, 0.3005, 0.0004])  # x, y and z in m
_OBSERVER_FACTOR = 251.0  # V/m
_CABLE_DELAY = 7e-9  # s
_POSITION_SPREAD = 5e-5  # m, the standard deviation from diode to diode
_CAPACITANCE_SPREAD = 0.01  # the same, as a share of the capacitance
_PORT_REFLECTION = 0.1  # S11 and S22
_ANALYSER_NOISE = 1e-6  # on each part of an S-parameter: a floor of -117 dB
_PROBE_NOISE = 2e-3  # on each part of the known field, as a share of it


def example(faulty: bool) -> Example:
    """In the faulty wire the bias line of diode 5 is broken, so that it never conducts."""
    states = STATES.copy()
    if faulty:
        diode_5 = 4  # counted from zero
        states[:, diode_5] = False
    return Example(
        item="Loaded wire, 360 mm, with 12 PIN diodes",
        files=recordings(transmission(states)),
        settings={"observer_factor": "250 V/m", "lead_inductance": "0.4 nH"},
        uncertainty=[
            bounded("observer's antenna factor", "0.4 dB", "observer_factor"),
            {
                "source": "analyser",
                "analyser": {"transmission_tracking": "0.05 dB", "noise_floor": "-117 dB"},
            },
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


def transmission(
    states: NDArray[np.bool_] = STATES, on_resistance: float = 1.6, displacement: Any = 0.0
) -> NDArray[Any]:
    """S21 from the source to the observer, [frequency][state], with diodes that differ a little.

    `displacement` [diode] moves the diodes along the wire, in metres.
    """
    spread = simulation.noise(seed=10, standard=1.0, shape=_DIODES)
    position_errors = _POSITION_SPREAD * spread.real
    capacitance_errors = _CAPACITANCE_SPREAD * spread.imag
    evenly_spaced = _LENGTH * (np.arange(1, _DIODES + 1) / (_DIODES + 1) - 0.5)
    geometry = Geometry(
        frequency=FREQUENCY,
        length=_LENGTH,
        wire_radius=2.5e-4,
        unknowns=700,
        port_position=evenly_spaced + position_errors + displacement,
        gap_width=2e-3,
    )
    loads = scatterer.diode_impedance(  # [frequency][state][diode]
        FREQUENCY[:, np.newaxis, np.newaxis],
        series_resistance=on_resistance,
        lead_inductance=0.42e-9,
        junction_resistance=np.where(states, 0.0, 9.5e3),
        junction_capacitance=5e-14 * (1 + capacitance_errors),
    )
    along_wire = _source_field(FREQUENCY, _points_on_wire(181))
    scattered = scatterer.scattered_field(
        *geometry, _OBSERVER, OBSERVED_COMPONENT, loads, along_wire
    )
    direct = _source_field(FREQUENCY, _OBSERVER[np.newaxis])
    cable = np.exp(-2j * np.pi * FREQUENCY[:, np.newaxis] * _CABLE_DELAY)
    return np.asarray((scattered + direct) * cable / _OBSERVER_FACTOR)


def recordings(s21: NDArray[Any], seed: int = 11) -> dict[str, bytes]:
    """A two-port sweep for each state of `s21` [frequency][state], and the known field."""
    _, state_count = s21.shape
    s = np.empty((state_count, FREQUENCY.size, 2, 2), complex)  # [state][frequency][row][column]
    s[..., 0, 0] = s[..., 1, 1] = _PORT_REFLECTION
    s[..., 1, 0] = s[..., 0, 1] = s21.T
    s += simulation.noise(seed, _ANALYSER_NOISE, s.shape)
    files = {
        f"state-{number:02}.s2p": simulation.touchstone(f"State {number}", FREQUENCY, sweep)
        for number, sweep in enumerate(s)
    }
    files["known-field.csv"] = _reference_probe_scan(seed + 100)
    return files


def _reference_probe_scan(seed: int) -> bytes:
    """The field that a reference probe finds in the wire's place, every 10 mm."""
    points = _points_on_wire(37)
    noise = simulation.noise(seed, _PROBE_NOISE, len(points))
    field = _source_field(_PLAN_FREQUENCY, points) * (1 + noise)
    x_mm, y_mm, z_mm = 1e3 * points.T
    columns = {
        "x [mm]": x_mm,
        "y [mm]": y_mm,
        "z [mm]": z_mm,
        "frequency [GHz]": np.full(len(points), _PLAN_FREQUENCY / 1e9),
        "Ez real [V/m]": field.real,
        "Ez imag [V/m]": field.imag,
    }
    return simulation.csv("The field without the wire", columns)


def _source_field(frequency: Any, points: NDArray[Any]) -> NDArray[Any]:
    """E_z in V/m at `points` [point][3], of a short dipole that is parallel to the wire."""
    field = scan.dipole_field(
        frequency,
        electric_moment=[0, 0, 1e-3],  # A m
        magnetic_moment=[0, 0, 0],
        points=points - _SOURCE,
        field="electric",
    )
    _, _, e_z = np.moveaxis(field, -1, 0)
    return np.asarray(e_z)


def _points_on_wire(count: int) -> NDArray[Any]:
    """Equally spaced from end to end, [point][3]."""
    return np.outer(np.linspace(-0.5, 0.5, count), [0, 0, _LENGTH])
