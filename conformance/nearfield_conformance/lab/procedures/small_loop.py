"""What the procedures for a single-turn loop share."""

from typing import Any

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from ...families.free_space import LIGHT_SPEED, MU_0

COPPER = 5.8e7  # S/m
OPERATIONS = ("loop.inductance", "loop.mode_admittance", "loop.admittance")
# An ideal gap's capacitance grows without end as modes are added. Twenty stand for a gap of about
# a twentieth of the circumference; a narrower one adds some tens of percent.
MODES = 20


def self_capacitance(loop_radius: float, wire_radius: float) -> float:
    """The capacitance across the gap that matches Kanda's series at low frequency, in F."""
    frequency = 0.05 * LIGHT_SPEED / (2 * np.pi * loop_radius)  # kb = 0.05
    susceptance = np.imag(loop.admittance(frequency, loop_radius, wire_radius, MODES))
    # At a hundredth of that frequency, mode 0 is a pure inductance to 1e-6.
    inductive = np.imag(loop.mode_admittance(0, frequency / 100, loop_radius, wire_radius)) / 100
    return float((susceptance - inductive) / (2 * np.pi * frequency))


def copper_resistance(frequency: NDArray[Any], loop_radius: float, wire_radius: float) -> Any:
    """In ohms: the larger of the direct-current value and the thin skin's."""
    direct = 2 * loop_radius / (COPPER * wire_radius**2)
    return np.maximum(direct, _skin(frequency) * loop_radius / wire_radius)


def _skin(frequency: NDArray[Any]) -> Any:
    """Copper's surface resistance in ohms."""
    return np.sqrt(np.pi * frequency * MU_0 / COPPER)


def copper_loop(frequency: NDArray[Any], loop_radius: float, wire_radius: float) -> NDArray[Any]:
    """The impedance of a copper loop with its skin effect, for the simulated examples."""
    surface = _skin(frequency) * (1 + 1j)
    ideal = 1 / loop.admittance(frequency, loop_radius, wire_radius, MODES)
    return np.asarray(ideal + surface * loop_radius / wire_radius)
