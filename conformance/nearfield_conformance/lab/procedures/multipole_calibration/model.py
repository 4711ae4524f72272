"""The multipole loops and their two known sources. Equation numbers are those of Sartori's paper.

Loops 1 to 4 lie on a sphere, from the top down. A fifth, the standard loop, lies on its equator
and may be open. The sources are coils at the centre: one for the dipole, and an opposed pair for
the quadrupole. A_10 and A_20 are the dipole and the quadrupole term of a source's field.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from nearfield import multipole
from numpy.typing import NDArray

from ...uncertainty.first_order import SMALL, first_order
from ...uncertainty.quantities import Input, values_of

# The inputs' values by name.
Values = Mapping[str, Any]

# Places along an axis of sources, and along an axis of orders, which holds A_10 and then A_20.
DIPOLE, QUADRUPOLE = 0, 1
_ORDERS = [1, 2]

SENSOR_LOOPS = 4
ALL_LOOPS = 5  # with the standard loop

# The sense of the current in the middle, upper and lower coil: of the dipole, and the quadrupole.
WINDINGS = np.array([[1, 0, 0], [0, 1, -1]])
# Those coils' heights, as shares of the quadrupole's spacing.
_COIL_PLACES = np.array([0, 0.5, -0.5])


class Design(NamedTuple):
    """The inputs that describe the loops and the sources, in SI units.

    The last three are departures from the design: of each loop's radius and height, and of the
    sources from the centre.
    """

    sphere_radius: float
    wire_radius: float
    conductivity: float
    probe_resistance: float
    probe_inductance: float
    source_radius: float
    source_spacing: float
    loop_radii: Any
    loop_heights: Any
    source_height: float

    @classmethod
    def of(cls, values: Values) -> "Design":
        """Take each field from the input of its name."""
        return cls(**{name: values[name] for name in cls._fields})


@dataclass(frozen=True)
class Bench:
    """All five loops, of which the first `closed_loops` carry current, and the sources' coils.

    `load` is the impedance of each loop's wire and current probe, [frequency][loop].
    """

    frequency: NDArray[Any]
    radii: NDArray[Any]
    heights: NDArray[Any]
    wire_radius: float
    load: NDArray[Any]
    closed_loops: int
    coil_radius: float
    coil_heights: NDArray[Any]
    coil_turns: int

    @classmethod
    def of(
        cls, design: Design, frequency: NDArray[Any], closed_loops: int, coil_turns: int
    ) -> "Bench":
        """The bench that is built to `design`."""
        ideal_radii, ideal_heights = multipole.loop_positions(design.sphere_radius)
        radii = ideal_radii + design.loop_radii
        wire_impedance = multipole.wire_impedance(
            frequency[:, None], radii, design.wire_radius, design.conductivity
        )
        probe_reactance = 2j * np.pi * frequency[:, None] * design.probe_inductance
        return cls(
            frequency=frequency,
            radii=radii,
            heights=ideal_heights + design.loop_heights,
            wire_radius=design.wire_radius,
            load=wire_impedance + design.probe_resistance + probe_reactance,
            closed_loops=closed_loops,
            coil_radius=design.source_radius,
            coil_heights=design.source_height + design.source_spacing * _COIL_PLACES,
            coil_turns=coil_turns,
        )

    def moments(self) -> NDArray[Any]:
        """A_10 and A_20 of 1 A in each source, [source][order]."""
        coils = multipole.loop_moment(_ORDERS, self.coil_radius, self.coil_heights[:, None])
        return np.asarray(self.coil_turns * WINDINGS @ coils)

    def calibration(self) -> NDArray[Any]:
        """Z^A of eq. 6, [frequency][order][loop]."""
        # K of eq. 1. The standard loop's flux has no weight, but its current acts on the others.
        weights = np.zeros((len(_ORDERS), self.closed_loops))
        weights[:, :SENSOR_LOOPS] = multipole.set_projection(
            _ORDERS, self.radii[:SENSOR_LOOPS], self.heights[:SENSOR_LOOPS]
        )
        closed = slice(self.closed_loops)
        return multipole.set_calibration(
            self.frequency,
            self.radii[closed],
            self.heights[closed],
            self.wire_radius,
            self.load[:, closed],
            weights,
        )

    def currents(self) -> NDArray[Any]:
        """[...][frequency][source][loop] for 1 A in the source, with every order of its field.

        The leading axes are any that `load` or `coil_heights` have, for trying several at once.
        """
        closed = slice(self.closed_loops)
        radii, heights = self.radii[closed], self.heights[closed]
        distances = heights - self.coil_heights[..., None]  # [...][coil][loop]
        mutual_inductances = multipole.mutual_inductance(self.coil_radius, radii, distances)
        flux = self.coil_turns * WINDINGS @ mutual_inductances  # [...][source][loop]
        return multipole.currents(
            self.frequency[:, None],
            radii,
            heights,
            self.wire_radius,
            load=self.load[..., None, closed],
            flux=flux[..., None, :, :],
        )


class Calibration:
    """The measurement models: the computed calibration (eq. 6) and the measured one (eq. 11).

    The input `currents` is [frequency][source][loop], per ampere in the source, and `probe_gain`
    is [loop]. Inside this class A_20 is divided by the stated radius of the sphere, so that both
    orders are in A m^2 and can be compared.
    """

    def __init__(
        self,
        frequency: NDArray[Any],
        closed_loops: int,
        coil_turns: int,
        inputs: Mapping[str, Input],
    ) -> None:
        self._frequency = frequency
        self._closed_loops = closed_loops
        self._coil_turns = coil_turns
        stated = Design.of(values_of(inputs))
        self._sphere_radius = stated.sphere_radius
        # Eq. 11 is decided at one frequency: the nearest to the band's geometric centre.
        from_centre = np.abs(np.log(frequency**2 / frequency[0] / frequency[-1]))
        self._centre = int(np.argmin(from_centre))
        self.centre_frequency = frequency[self._centre]

        # The bench is too slow to compute in every Monte Carlo trial, so it is linearised.
        steps = {name: SMALL * scale for name, scale in _scales(stated).items()}
        self._computed_rows = {
            DIPOLE: first_order(self._exact_dipole_row, inputs, steps),
            QUADRUPOLE: first_order(self._exact_quadrupole_row, inputs, steps),
        }
        self._source_moments = first_order(self._exact_moments, inputs, steps)
        self._computed_currents = first_order(self._exact_centre_currents, inputs, steps)

    def bench(self, values: Values) -> Bench:
        """The bench with these values of the inputs, over the whole band."""
        return Bench.of(Design.of(values), self._frequency, self._closed_loops, self._coil_turns)

    def measured_dipole(self, values: Values) -> Any:
        """The dipole source's A_10 in A m^2 by eq. 6: the part in phase with its current."""
        return self._identified(values, source=DIPOLE, order=DIPOLE).real

    def nominal_dipole(self, values: Values) -> Any:
        """The same from the coil's dimensions."""
        return self._source_moments(values)[DIPOLE, DIPOLE]

    def measured_quadrupole(self, values: Values) -> Any:
        """The quadrupole source's A_20 in A m^3 by eq. 6: the part in phase with its current."""
        moment = self._identified(values, source=QUADRUPOLE, order=QUADRUPOLE).real
        return moment * self._sphere_radius

    def nominal_quadrupole(self, values: Values) -> Any:
        """The same from the coils' dimensions."""
        return self._source_moments(values)[QUADRUPOLE, QUADRUPOLE] * self._sphere_radius

    def false_quadrupole(self, values: Values) -> Any:
        """The A_20 that eq. 6 wrongly finds in the dipole source, in percent of its A_10."""
        return self._crosstalk(values, source=DIPOLE, other_order=QUADRUPOLE)

    def false_dipole(self, values: Values) -> Any:
        """The A_10 that eq. 6 wrongly finds in the quadrupole source, in percent of its A_20."""
        return self._crosstalk(values, source=QUADRUPOLE, other_order=DIPOLE)

    def measured_terms(self, values: Values) -> Any:
        """The size of each term of eq. 11, [order][loop], from the measured currents."""
        currents, probe_gain = values["currents"], values["probe_gain"]
        return self._terms(values, currents[self._centre] * probe_gain)

    def nominal_terms(self, values: Values) -> Any:
        """The same from the computed currents.

        Eq. 6 would not serve as the nominal. Two sources leave the calibration of four loops open,
        and eqs. 6 and 11 settle it differently, so their terms disagree even for perfect loops.
        """
        return self._terms(values, self._computed_currents(values))

    def _identified(self, values: Values, source: int, order: int) -> Any:
        """Eq. 6: the complex moment of this order, from the currents that this source drives."""
        currents, probe_gain = values["currents"], values["probe_gain"]
        row = self._computed_rows[order](values)  # [frequency][loop]
        return (row * currents[:, source]) @ probe_gain

    def _crosstalk(self, values: Values, source: int, other_order: int) -> Any:
        moments = self._source_moments(values)
        # A source that is off centre truly has some moment of the other order.
        false_moment = self._identified(values, source, other_order) - moments[source, other_order]
        return 100 * np.abs(false_moment) / moments[source, source]

    def _terms(self, values: Values, currents: NDArray[Any]) -> Any:
        """`currents` are [source][loop]."""
        moments = self._source_moments(values)
        terms = multipole.measured_calibration(
            dipole_currents=currents[DIPOLE, :SENSOR_LOOPS],
            quadrupole_currents=currents[QUADRUPOLE, :SENSOR_LOOPS],
            dipole=moments[DIPOLE, DIPOLE],
            quadrupole=moments[QUADRUPOLE, QUADRUPOLE],
        )
        return np.abs(terms)

    def _exact_dipole_row(self, values: Values) -> Any:
        return self.bench(values).calibration()[:, DIPOLE]

    def _exact_quadrupole_row(self, values: Values) -> Any:
        return self.bench(values).calibration()[:, QUADRUPOLE] / self._sphere_radius

    def _exact_moments(self, values: Values) -> Any:
        return self._bench_at_centre(values).moments() * np.array([1, 1 / self._sphere_radius])

    def _exact_centre_currents(self, values: Values) -> Any:
        (currents,) = self._bench_at_centre(values).currents()
        return currents

    def _bench_at_centre(self, values: Values) -> Bench:
        frequency = np.array([self.centre_frequency])
        return Bench.of(Design.of(values), frequency, self._closed_loops, self._coil_turns)


def _scales(stated: Design) -> dict[str, float]:
    """A large change of each input of the design. The step for its slope is a share of this."""
    scales = dict.fromkeys(Design._fields, stated.sphere_radius)
    scales["wire_radius"] = stated.wire_radius
    scales["conductivity"] = 1e7  # S/m
    scales["probe_resistance"] = 1.0  # ohm
    scales["probe_inductance"] = 1e-6  # H
    return scales
