"""What the observer should read in each state, if the wire lies in the known field."""

from typing import Any

import numpy as np
from nearfield import scatterer
from numpy.typing import NDArray

from ..model import OBSERVED_COMPONENT, LoadedWire

# The library takes the incident field at equal steps from end to end. This many are used.
_FIELD_SAMPLES = 201


class Prediction:
    """The observer's fields [state] in V/m, less their mean, which holds the direct field.

    `sound` is the prediction for the wire as the plan states it, whose diodes have the `loads`.
    """

    def __init__(
        self, wire: LoadedWire, positions: NDArray[Any], known_field: NDArray[Any]
    ) -> None:
        from scipy.interpolate import CubicSpline

        self.wire = wire
        geometry = wire.geometry(wire.stated)
        equal_steps = np.linspace(-0.5, 0.5, _FIELD_SAMPLES) * wire.stated.length
        incident_field = CubicSpline(positions, known_field)(equal_steps)
        # i_sc, Y_M and b of Abou-Khousa and Zoughi's eq. 4. No fault of the diodes changes them.
        self._short_circuit_current = scatterer.induced_current(*geometry, incident_field)
        self._port_admittance = scatterer.port_admittance(*geometry)
        self._coupling = scatterer.coupling(*geometry, wire.stated.observer, OBSERVED_COMPONENT)
        self.loads = wire.loads(wire.stated, wire.states)
        self.sound = self.with_loads(self.loads)

    def with_loads(self, loads: NDArray[Any]) -> NDArray[Any]:
        """If the diodes have these impedances, [state][diode]."""
        return self._fields(self._coupling, loads)

    def with_observers(self, places: NDArray[Any]) -> list[NDArray[Any]]:
        """If the observer is at each of these places, [place][x, y, z]."""
        geometry = self.wire.geometry(self.wire.stated)
        couplings = scatterer.coupling(*geometry, places, OBSERVED_COMPONENT)
        return [self._fields(coupling, self.loads) for coupling in couplings]

    def with_states(self, states: NDArray[np.bool_]) -> NDArray[Any]:
        """If the diodes switch in another way."""
        return self.with_loads(self.wire.loads(self.wire.stated, states))

    def with_diodes(self, **values: Any) -> NDArray[Any]:
        """If the diodes have other values, named as in `WireInputs`."""
        inputs = self.wire.stated._replace(**values)
        return self.with_loads(self.wire.loads(inputs, self.wire.states))

    def _fields(self, coupling: NDArray[Any], loads: NDArray[Any]) -> NDArray[Any]:
        state_matrix = scatterer.state_matrix(self._port_admittance, coupling, loads)
        # Eq. 4 gives each later state's difference from state 0.
        return centred(np.append(0, state_matrix @ self._short_circuit_current))


def centred(fields: NDArray[Any]) -> NDArray[Any]:
    """Only the differences between the states count."""
    return np.asarray(fields - fields.mean())


def gain(fields: NDArray[Any], observed: NDArray[Any]) -> complex:
    """The factor that takes `fields` nearest to `observed`. It is zero if they are all zero."""
    power = np.vdot(fields, fields).real
    return complex(np.vdot(fields, observed) / power) if power else 0j
