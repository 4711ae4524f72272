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

from nearfield_conformance.families.free_space import LIGHT_SPEED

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
# What the quasi-static model leaves out changes a current by at most (kr)^2 times the sum of two
# shares. One is for the wave's travel time. The other, times N b/r, is for the electric field of a
# coil of N turns and radius b, and its sign depends on where the probes sit. The sum bounds what
# nec2c finds for single turns, with b/r from 0.09 to 0.42.
_TRAVEL_SHARE = 0.25
_ELECTRIC_SHARE = 3.5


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

    def identified_moments(self) -> NDArray[Any]:
        """The same as eq. 1 finds them, which takes a large source's orders 5 and up for these."""
        return np.asarray(self._flux() @ self._projection().T)

    def full_wave_error(self) -> NDArray[Any]:
        """A bound on the relative error of the computed currents, [frequency]."""
        sphere_radius = self.radii[-1]  # the standard loop's, on the equator
        kr = 2 * np.pi * self.frequency * sphere_radius / LIGHT_SPEED
        coil_size = self.coil_turns * self.coil_radius / sphere_radius
        return np.asarray(kr**2 * (_TRAVEL_SHARE + _ELECTRIC_SHARE * coil_size))

    def calibration(self) -> NDArray[Any]:
        """Z^A of eq. 6, [frequency][order][loop]."""
        closed = slice(self.closed_loops)
        return multipole.set_calibration(
            self.frequency,
            self.radii[closed],
            self.heights[closed],
            self.wire_radius,
            self.load[:, closed],
            self._projection(),
        )

    def currents(self) -> NDArray[Any]:
        """[...][frequency][source][loop] for 1 A in the source, with every order of its field.

        The leading axes are any that `load` or `coil_heights` have, for trying several at once.
        """
        closed = slice(self.closed_loops)
        return multipole.currents(
            self.frequency[:, None],
            self.radii[closed],
            self.heights[closed],
            self.wire_radius,
            load=self.load[..., None, closed],
            flux=self._flux()[..., None, :, :],
        )

    def _projection(self) -> NDArray[Any]:
        """K of eq. 1. The standard loop's flux has no weight, but its current acts on the rest."""
        weights = np.zeros((len(_ORDERS), self.closed_loops))
        weights[:, :SENSOR_LOOPS] = multipole.set_projection(
            _ORDERS, self.radii[:SENSOR_LOOPS], self.heights[:SENSOR_LOOPS]
        )
        return weights

    def _flux(self) -> NDArray[Any]:
        """In webers for 1 A in the source, [...][source][loop]."""
        closed = slice(self.closed_loops)
        distances = self.heights[closed] - self.coil_heights[..., None]  # [...][coil][loop]
        inductances = multipole.mutual_inductance(self.coil_radius, self.radii[closed], distances)
        return np.asarray(self.coil_turns * WINDINGS @ inductances)


class Calibration:
    """The measurement models: the computed calibration (eq. 6) and the measured one (eq. 11).

    The input `currents` is [frequency][source][loop], per ampere in the source, and `probe_gain`
    is [loop]. `full_wave` counts multiples of the bound on the quasi-static model's error. Inside
    this class A_20 is divided by the stated radius of the sphere, so that both orders are in A m^2
    and can be compared.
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
        self._per_order = np.array([1, 1 / stated.sphere_radius])
        self._full_wave_error = self.bench(values_of(inputs)).full_wave_error()[:, None]
        # The frequency nearest to the band's geometric centre.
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
        self._computed_terms = first_order(self._exact_terms, inputs, steps)
        self._higher_orders = first_order(self._exact_higher_orders, inputs, steps)

    def bench(self, values: Values) -> Bench:
        """The bench with these values of the inputs, over the whole band."""
        return Bench.of(Design.of(values), self._frequency, self._closed_loops, self._coil_turns)

    def measured_dipole(self, values: Values) -> Any:
        """The dipole source's A_10 in A m^2 by eq. 6: the part in phase with its current."""
        return self._own_moment(values, DIPOLE)

    def nominal_dipole(self, values: Values) -> Any:
        """The same from the coil's dimensions."""
        return self._source_moments(values)[DIPOLE, DIPOLE]

    def measured_quadrupole(self, values: Values) -> Any:
        """The quadrupole source's A_20 in A m^3 by eq. 6: the part in phase with its current."""
        return self._own_moment(values, QUADRUPOLE) * self._sphere_radius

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
        """The size of each term of eq. 11 from the measured currents, [order][loop][frequency]."""
        return np.abs(self._measured_terms(values, slice(None)))

    def nominal_terms(self, values: Values) -> Any:
        """The same from the computed currents.

        Eq. 6 would not serve as the nominal. Two sources leave the calibration of four loops open,
        and eqs. 6 and 11 settle it differently, so their terms disagree even for perfect loops.
        """
        return np.abs(self._computed_terms(values))

    def measured_centre_terms(self, values: Values) -> Any:
        """`measured_terms` at the `centre_frequency` alone."""
        centre = slice(self._centre, self._centre + 1)
        return np.abs(self._measured_terms(values, centre)[..., 0])

    def nominal_centre_terms(self, values: Values) -> Any:
        """The same from the computed currents."""
        return np.abs(self._computed_terms(values)[..., self._centre])

    def quadrature(self, values: Values, delay: float) -> Any:
        """The part of each measured term at right angles to the computed one, in percent of it.

        A `delay` of all currents, in s, advances every term of their inverse. It is taken out.
        """
        ratio = self._measured_terms(values, slice(None)) / self._computed_terms(values)
        return 100 * (ratio * np.exp(-2j * np.pi * self._frequency * delay)).imag

    def _currents(self, values: Values, frequencies: slice, source: int) -> NDArray[Any]:
        """[frequency][loop]"""
        full_wave = 1 + values["full_wave"] * self._full_wave_error[frequencies]
        readings = values["currents"][frequencies, source]
        return np.asarray(readings * values["probe_gain"] * full_wave)

    def _identified(self, values: Values, source: int, order: int) -> Any:
        """Eq. 6: the complex moment of this order, from the currents that this source drives."""
        row = self._computed_rows[order](values)  # [frequency][loop]
        return np.einsum("fl,fl->f", row, self._currents(values, slice(None), source))

    def _own_moment(self, values: Values, source: int) -> Any:
        moment = self._identified(values, source, order=source).real
        return moment / self._higher_orders(values)[source]

    def _crosstalk(self, values: Values, source: int, other_order: int) -> Any:
        moments = self._source_moments(values)
        # A source that is off centre truly has some moment of the other order.
        false_moment = self._identified(values, source, other_order) - moments[source, other_order]
        return 100 * np.abs(false_moment) / moments[source, source]

    def _measured_terms(self, values: Values, frequencies: slice) -> NDArray[Any]:
        return _terms(
            self._currents(values, frequencies, DIPOLE),
            self._currents(values, frequencies, QUADRUPOLE),
            self._source_moments(values),
        )

    def _exact_dipole_row(self, values: Values) -> Any:
        return self.bench(values).calibration()[:, DIPOLE]

    def _exact_quadrupole_row(self, values: Values) -> Any:
        return self.bench(values).calibration()[:, QUADRUPOLE] / self._sphere_radius

    def _exact_moments(self, values: Values) -> Any:
        return self._bench_at_centre(values).moments() * self._per_order

    def _exact_higher_orders(self, values: Values) -> Any:
        """The factor by which they change each source's own moment, even in perfect loops."""
        bench = self._bench_at_centre(values)
        return np.diag(bench.identified_moments()) / np.diag(bench.moments())

    def _exact_terms(self, values: Values) -> Any:
        currents = self.bench(values).currents()
        return _terms(currents[:, DIPOLE], currents[:, QUADRUPOLE], self._exact_moments(values))

    def _bench_at_centre(self, values: Values) -> Bench:
        frequency = np.array([self.centre_frequency])
        return Bench.of(Design.of(values), frequency, self._closed_loops, self._coil_turns)


def _terms(dipole: NDArray[Any], quadrupole: NDArray[Any], moments: NDArray[Any]) -> NDArray[Any]:
    """Eq. 11, [order][loop][frequency], from each source's currents [frequency][loop]."""
    terms = multipole.measured_calibration(
        dipole_currents=dipole[:, :SENSOR_LOOPS],
        quadrupole_currents=quadrupole[:, :SENSOR_LOOPS],
        dipole=moments[DIPOLE, DIPOLE],
        quadrupole=moments[QUADRUPOLE, QUADRUPOLE],
    )
    return np.moveaxis(terms, 0, -1)


def _scales(stated: Design) -> dict[str, float]:
    """A large change of each input of the design. The step for its slope is a share of this."""
    scales = dict.fromkeys(Design._fields, stated.sphere_radius)
    scales["wire_radius"] = stated.wire_radius
    scales["conductivity"] = 1e7  # S/m
    scales["probe_resistance"] = 1.0  # ohm
    scales["probe_inductance"] = 1e-6  # H
    return scales
