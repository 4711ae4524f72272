"""The multipole loops and their two known sources, as the plan describes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from nearfield import multipole
from numpy.typing import NDArray

from ...plans.measurement import Measurement
from ...uncertainty.quantities import Input

_UNITS = {
    "sphere_radius": "m",
    "wire_radius": "m",
    "conductivity": "S/m",
    "probe_resistance": "ohm",
    "probe_inductance": "H",
    "source_radius": "m",
    "source_spacing": "m",
}
# The sense of the current in the middle, upper and lower coil: of the dipole, and the quadrupole.
WINDINGS = np.array([[1, 0, 0], [0, 1, -1]])


@dataclass(frozen=True)
class Bench:
    """All five loops, of which the first `closed` carry current. `load` is [frequency][loop]."""

    frequency: NDArray[Any]
    radii: NDArray[Any]
    heights: NDArray[Any]
    wire_radius: float
    load: NDArray[Any]
    closed: int
    coil_radius: float
    coil_heights: NDArray[Any]
    turns: int

    @staticmethod
    def inputs(measurement: Measurement) -> dict[str, Input]:
        """What a budget may move. The last three are departures from the design."""
        return {
            **{key: Input(measurement[key], unit) for key, unit in _UNITS.items()},
            "loop_radii": Input(np.zeros(5), "m"),
            "loop_heights": Input(np.zeros(5), "m"),
            "source_height": Input(0.0, "m"),
        }

    @classmethod
    def of(cls, measurement: Measurement, frequency: NDArray[Any], x: Mapping[str, Any]) -> "Bench":
        """The bench with these values of the inputs."""
        radii, heights = multipole.loop_positions(x["sphere_radius"])
        radii, hertz = radii + x["loop_radii"], frequency[:, None]
        wire = multipole.wire_impedance(hertz, radii, x["wire_radius"], x["conductivity"])
        return cls(
            frequency=frequency,
            radii=radii,
            heights=heights + x["loop_heights"],
            wire_radius=x["wire_radius"],
            load=wire + x["probe_resistance"] + 2j * np.pi * hertz * x["probe_inductance"],
            closed=5 if measurement["standard_loop"] else 4,
            coil_radius=x["source_radius"],
            coil_heights=x["source_height"] + x["source_spacing"] * np.array([0, 0.5, -0.5]),
            turns=measurement["source_turns"],
        )

    def moments(self) -> NDArray[Any]:
        """A_10 and A_20 of 1 A in each source, [source][order]."""
        coils = multipole.loop_moment([1, 2], self.coil_radius, self.coil_heights[:, None])
        return np.asarray(self.turns * WINDINGS @ coils)

    def calibration(self) -> NDArray[Any]:
        """Z^A of Sartori's eq. 6, [frequency][order][loop]."""
        weights = np.zeros((2, self.closed))
        weights[:, :4] = multipole.set_projection([1, 2], self.radii[:4], self.heights[:4])
        load = self.load[:, : self.closed]
        return multipole.set_calibration(self.frequency, *self._loops(), load, weights)

    def currents(self) -> NDArray[Any]:
        """[...][frequency][source][loop], with every order of the coils' fields."""
        radii, heights, wire = self._loops()
        distances = heights - self.coil_heights[..., None]
        coils = multipole.mutual_inductance(self.coil_radius, radii, distances)
        flux = (self.turns * WINDINGS @ coils)[..., None, :, :]
        load = self.load[..., None, : self.closed]
        return multipole.currents(self.frequency[:, None], radii, heights, wire, load, flux)

    def _loops(self) -> tuple[NDArray[Any], NDArray[Any], float]:
        return self.radii[: self.closed], self.heights[: self.closed], self.wire_radius
