"""The loaded wire and its observer, as the plan describes them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import DomainError, scatterer
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ...plans.measurement import Measurement
from ...uncertainty.first_order import SMALL
from ...uncertainty.quantities import Input

_UNITS = {
    "observer_distance": "m",
    "observer_position": "m",
    "length": "m",
    "wire_radius": "m",
    "gap_width": "m",
    "on_resistance": "ohm",
    "off_resistance": "ohm",
    "off_capacitance": "F",
    "lead_inductance": "H",
}
# A diode that is off is little more than its gap's capacitance, which the mesh must resolve.
_SEGMENTS_PER_GAP = 3
_SEGMENTS_PER_WAVELENGTH = 40
_MOST_UNKNOWNS = 1000


class Scatterer:
    """`states` [state][diode] says which diodes conduct. Each `x` holds the inputs' values."""

    def __init__(self, measurement: Measurement, states: NDArray[np.bool_]) -> None:
        self._measurement, self.states = measurement, states
        count, length = measurement["diodes"], measurement["length"]
        even = length * (np.arange(1, count + 1) / (count + 1) - 0.5)
        self.diode_positions = np.array(measurement["diode_positions"] or even)
        if self.diode_positions.size != count:
            measurement.refuse("diode_positions", f"must list {count} places, one for each diode")
        gap = measurement["gap_width"]
        if np.diff([-length / 2, *self.diode_positions, length / 2]).min() <= 2 * gap:
            key = "diode_positions" if measurement["diode_positions"] else "gap_width"
            measurement.refuse(
                key, "must keep the diodes in order, and two gaps from each other and the ends"
            )
        most = min(count, len(states) - 1)
        self._knots = measurement["knots"] or count
        if self._knots > most:
            reason = f"leaves {self._knots} knots, but these diodes and states fix at most {most}"
            measurement.refuse("knots" if measurement["knots"] else "states", reason)
        self.wavelength = LIGHT_SPEED / measurement["frequency"]
        step = min(self.wavelength / _SEGMENTS_PER_WAVELENGTH, gap / _SEGMENTS_PER_GAP)
        # The thin-wire model needs segments of over two radii.
        step = max(step, 2.1 * measurement["wire_radius"], self.wavelength / 900)
        self._unknowns = min(math.floor(length / step), _MOST_UNKNOWNS) - 1

    def inputs(self) -> dict[str, Input]:
        """What a budget may move."""
        plain = {key: Input(self._measurement[key], unit) for key, unit in _UNITS.items()}
        return {**plain, "diode_positions": Input(self.diode_positions, "m")}

    def steps(self) -> dict[str, float]:
        """The step that gives each input's slope."""
        sizes = {"m": self._measurement["wire_radius"], "ohm": 1e3, "F": 1e-12, "H": 1e-8}
        steps = {name: SMALL * sizes[item.unit] for name, item in self.inputs().items()}
        # A gap's edges must move by whole segments, or the slope is that of the mesh's ripple.
        segment = self._measurement["length"] / (self._unknowns + 1)
        return steps | {"diode_positions": segment, "gap_width": 2 * segment, "length": 2 * segment}

    def loads(self, x: Mapping[str, Any], states: NDArray[np.bool_]) -> NDArray[Any]:
        """Each diode's impedance in each state."""
        return scatterer.diode_impedance(
            self._measurement["frequency"],
            x["on_resistance"],
            x["lead_inductance"],
            np.where(states, 0.0, x["off_resistance"]),
            x["off_capacitance"],
        )

    def geometry(
        self, x: Mapping[str, Any], mesh: float = 1.0
    ) -> tuple[Any, Any, Any, int, Any, Any]:
        """The library's arguments from `frequency` to `gap_width`, with a share of the mesh."""
        wire = self._measurement["frequency"], x["length"], x["wire_radius"]
        return *wire, round(mesh * self._unknowns), x["diode_positions"], x["gap_width"]

    def observer(self, x: Mapping[str, Any]) -> tuple[Any, str]:
        """The library's `observer` and `component`."""
        return [0.0, x["observer_distance"], x["observer_position"]], "z"

    def recovery(self, x: Mapping[str, Any], z: NDArray[Any], mesh: float = 1.0) -> NDArray[Any]:
        """The weights [state][point] that turn the observer's fields into the incident field."""
        loads, each = self.loads(x, self.states), np.eye(len(self.states))
        arguments = *self.geometry(x, mesh), *self.observer(x), loads, each, self._knots, 0.0, z
        try:
            weights = scatterer.fit_field(*arguments)
        except DomainError as error:
            if error.parameter == "load_impedance":
                self._measurement.refuse("states", f"cannot give the field: {error}")
            raise
        # The path's phase is common to all points. Without it, the weights vary slowly with it.
        return np.asarray(weights * np.exp(-2j * np.pi * x["observer_distance"] / self.wavelength))
