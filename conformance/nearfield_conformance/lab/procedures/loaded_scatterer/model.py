"""From the observer's reading in each state of the diodes, to the field along the wire.

The wire lies on the z axis with its centre at zero. A state says which diodes conduct, and a
point is a place on the wire where the field is decided. The recovered field is linear in the
observer's fields (Abou-Khousa and Zoughi, eqs. 3 to 5), so it is held as weights [state][point].
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np
from nearfield import DomainError, scatterer
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ...uncertainty.first_order import SMALL, first_order
from ...uncertainty.quantities import Input, values_of
from ..suspects import size

# The observer senses the component of E that is parallel to the wire.
OBSERVED_COMPONENT = "z"

# A diode that is off is little more than its gap's capacitance, which the mesh must resolve.
# The error from the wire's ends, too, falls only in proportion to the segments' length.
_SEGMENTS_PER_GAP = 6
_LEAST_SEGMENTS_PER_WAVELENGTH = 40
# The library's thin-wire model needs segments of over two radii, and of over 1/1000 wavelength.
_LEAST_RADII_PER_SEGMENT = 2.1
_MOST_SEGMENTS_PER_WAVELENGTH = 900
_MOST_SEGMENTS = 1000
# The result ripples as the segments' ends pass the gaps' edges, so one other mesh may agree by
# chance. The largest change among meshes with these shares of the segments is taken.
_COARSER_MESH_SHARES = (0.53, 0.71, 0.87)

# The scales of a diode's values. A small share of each is the step that gives its slope.
_RESISTANCE_SCALE = 1e3  # ohm
_CAPACITANCE_SCALE = 1e-12  # F
_INDUCTANCE_SCALE = 1e-8  # H


class WireInputs(NamedTuple):
    """The inputs that the weights rest on, in SI units. Each is named as its key in the plan."""

    observer_distance: Any
    observer_position: Any
    length: Any
    wire_radius: Any
    gap_width: Any
    on_resistance: Any
    off_resistance: Any
    off_capacitance: Any
    lead_inductance: Any
    diode_positions: Any  # [diode]

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        """Take them from the values of the inputs by name."""
        return cls(**{name: values[name] for name in cls._fields})

    @property
    def observer(self) -> list[Any]:
        """The observer's x, y and z."""
        return [0.0, self.observer_distance, self.observer_position]


class Geometry(NamedTuple):
    """The arguments with which each of the library's operations on a meshed wire begins."""

    frequency: Any
    length: Any
    wire_radius: Any
    unknowns: int
    port_position: Any
    gap_width: Any


@dataclass(frozen=True, kw_only=True)
class LoadedWire:
    """The wire as the plan states it. A budget moves only its `WireInputs`, never its mesh."""

    frequency: float
    states: NDArray[np.bool_]  # [state][diode], true where the diode conducts
    knots: int  # of the field's spline
    stated: WireInputs

    @property
    def wavelength(self) -> float:
        return LIGHT_SPEED / self.frequency

    @property
    def segments(self) -> int:
        """As many as the wave and the gaps need, as far as the thin-wire model allows."""
        wanted_length = min(
            self.wavelength / _LEAST_SEGMENTS_PER_WAVELENGTH,
            self.stated.gap_width / _SEGMENTS_PER_GAP,
        )
        shortest_length = max(
            _LEAST_RADII_PER_SEGMENT * self.stated.wire_radius,
            self.wavelength / _MOST_SEGMENTS_PER_WAVELENGTH,
        )
        segment_length = max(wanted_length, shortest_length)
        count: int = math.floor(self.stated.length / segment_length)
        return min(count, _MOST_SEGMENTS)

    def geometry(self, inputs: WireInputs, mesh_share: float = 1.0) -> Geometry:
        """The meshed wire. A `mesh_share` below 1 makes the mesh coarser."""
        unknowns = self.segments - 1  # one current where each two segments meet
        return Geometry(
            frequency=self.frequency,
            length=inputs.length,
            wire_radius=inputs.wire_radius,
            unknowns=round(mesh_share * unknowns),
            port_position=inputs.diode_positions,
            gap_width=inputs.gap_width,
        )

    def loads(self, inputs: WireInputs, states: NDArray[np.bool_]) -> NDArray[Any]:
        """The diodes' impedances in ohms, [state][diode]."""
        return scatterer.diode_impedance(
            self.frequency,
            series_resistance=inputs.on_resistance,
            lead_inductance=inputs.lead_inductance,
            junction_resistance=np.where(states, 0.0, inputs.off_resistance),
            junction_capacitance=inputs.off_capacitance,
        )

    def weights(self, inputs: WireInputs, points: NDArray[Any], mesh_share: float) -> NDArray[Any]:
        """The weights [state][point] that turn the observer's fields into the incident field."""
        # The fit is linear, so a state's weights are the fit to a field of 1 in that state alone.
        weights = scatterer.fit_field(
            *self.geometry(inputs, mesh_share),
            observer=inputs.observer,
            component=OBSERVED_COMPONENT,
            load_impedance=self.loads(inputs, self.states),
            field=np.eye(len(self.states)),
            knots=self.knots,
            regularisation=0.0,
            position=points,
        )
        # The phase of the path to the observer is common to all points, so it decides nothing.
        # With it taken out, the weights vary slowly with the observer's distance.
        return np.asarray(
            weights * np.exp(-2j * np.pi * inputs.observer_distance / self.wavelength)
        )

    def slope_steps(self) -> dict[str, float]:
        """For each input, the step of the finite difference that gives the weights' slope."""
        small_distance = SMALL * self.stated.wire_radius
        segment_length = self.stated.length / self.segments
        steps = WireInputs(
            observer_distance=small_distance,
            observer_position=small_distance,
            wire_radius=small_distance,
            on_resistance=SMALL * _RESISTANCE_SCALE,
            off_resistance=SMALL * _RESISTANCE_SCALE,
            off_capacitance=SMALL * _CAPACITANCE_SCALE,
            lead_inductance=SMALL * _INDUCTANCE_SCALE,
            # A gap's edges must move by whole segments, or the slope is that of the mesh's ripple.
            diode_positions=segment_length,
            gap_width=2 * segment_length,
            length=2 * segment_length,
        )
        return steps._asdict()


class FieldRecovery:
    """The recovered and the known field at the `points`, each as an array [point].

    The models take the values of the inputs by name. Beside the `WireInputs` these are `readings`
    [state] and a further `scatter` of them, `observer_factor`, `known_field` [point], and `mesh`
    and `spline`, which count multiples of those two's errors. `if_sound` holds the observer's
    fields that the known field predicts. `refuse` takes a key of the plan and a reason.
    """

    def __init__(
        self,
        wire: LoadedWire,
        points: NDArray[Any],
        inputs: Mapping[str, Input],
        if_sound: NDArray[Any],
        refuse: Callable[[str, str], NoReturn],
    ) -> None:
        self.knots = wire.knots
        self._wire = wire
        self._points = points
        self._refuse = refuse
        self._stated = values_of(inputs)
        # Solving the wire is too slow for each Monte Carlo trial, so the weights are linearised.
        self._weights = first_order(self._solve_weights, inputs, wire.slope_steps())
        self._known_field = self._stated["known_field"]
        # What the recovery makes of the known field even with perfect hardware, over that field.
        self.spline_error = self.recovered_over_known(if_sound)
        self._known_phase_degrees = np.degrees(np.unwrap(np.angle(self._known_field)))
        self._phase_error_radians = np.angle(self._aligned_field(self._stated) / self._known_field)

    def level(self, values: Mapping[str, Any]) -> Any:
        """The recovered field's level in dB(V/m)."""
        return 20 * np.log10(np.abs(self._field(values)))

    def known_level(self, values: Mapping[str, Any]) -> Any:
        """The known field's level in dB(V/m)."""
        return 20 * np.log10(np.abs(values["known_field"]))

    def phase(self, values: Mapping[str, Any]) -> Any:
        """The recovered field's phase in degrees, unwrapped as the known field's is.

        Only the change from the recorded error goes through `np.angle`, so it cannot wrap.
        """
        field = self._aligned_field(values)
        change = np.angle(field / self._known_field * np.exp(-1j * self._phase_error_radians))
        return self._known_phase_degrees + np.degrees(self._phase_error_radians + change)

    def known_phase(self, values: Mapping[str, Any]) -> Any:
        """The known field's phase in degrees, unwrapped along the wire."""
        change = np.angle(values["known_field"] / self._known_field, deg=True)
        return self._known_phase_degrees + change

    def mean_square_error_db(self) -> float:
        """The mean square error over the known field's mean square, as in the paper's Fig. 4."""
        error = self._aligned_field(self._stated) - self._known_field
        return float(20 * np.log10(size(error) / size(self._known_field)))

    def recovered_over_known(self, observer_fields: NDArray[Any]) -> NDArray[Any]:
        """The field that any `observer_fields` [state] in V/m would give, over the known one."""
        return np.asarray(observer_fields @ self._weights(self._stated) / self._known_field)

    def noise_over_known(self, noise: float) -> NDArray[Any]:
        """What `noise` in V/m on each of the observer's fields becomes, over the known field."""
        gain = np.linalg.norm(self._weights(self._stated), axis=0)
        return np.asarray(noise * gain / np.abs(self._known_field))

    def _field(self, values: Mapping[str, Any]) -> Any:
        """The recovered field in V/m."""
        observer_fields = values["observer_factor"] * (values["readings"] + values["scatter"])
        weights = self._weights(values)
        if values["mesh"]:  # other meshes are slow, and knots that are only tried need none
            weights = weights + values["mesh"] * self._mesh_error
        return observer_fields @ weights * self.spline_error ** values["spline"]

    def _aligned_field(self, values: Mapping[str, Any]) -> Any:
        """The recovered field, less the phase that the observer's cable adds to every point."""
        field = self._field(values)
        common_phase = np.angle(np.vdot(values["known_field"], field))
        return field * np.exp(-1j * common_phase)

    def _solve_weights(self, values: Mapping[str, Any], mesh_share: float = 1.0) -> NDArray[Any]:
        try:
            return self._wire.weights(WireInputs.from_values(values), self._points, mesh_share)
        except DomainError as error:
            if error.parameter == "load_impedance":
                self._refuse("states", f"cannot give the field: {error}")
            raise

    @cached_property
    def _mesh_error(self) -> NDArray[Any]:
        """The change of the weights, on a coarser mesh, that moves the recovered field most."""
        on_full_mesh = self._weights(self._stated)
        changes = [
            self._solve_weights(self._stated, mesh_share) - on_full_mesh
            for mesh_share in _COARSER_MESH_SHARES
        ]
        readings = self._stated["readings"]
        return np.asarray(max(changes, key=lambda change: size(readings @ change)))
