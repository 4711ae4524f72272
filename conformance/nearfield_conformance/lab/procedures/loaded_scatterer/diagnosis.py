"""Which fault of the diodes or the observer explains a loaded wire's readings.

The known field predicts the observer's field in each state. That prediction is made again under
each fault in turn, and the fault that comes nearest to the readings is named.
"""

from typing import Any

import numpy as np
from nearfield import scatterer
from numpy.typing import NDArray

from ..suspects import Suspect, likely_cause, scanned, size
from .model import OBSERVED_COMPONENT, FieldRecovery, LoadedWire, WireInputs

# The library takes the incident field at equal steps from end to end. This many are used.
_FIELD_SAMPLES = 201
# The hardware is sound if its misfit moves the field by less than this share of the spline's error.
_SOUND_SHARE = 0.5
_TRIAL_ON_RESISTANCES = np.geomspace(5, 2000, 60)  # ohm
_TRIAL_OFF_CAPACITANCES = np.geomspace(1e-14, 2e-12, 60)  # F


class _Prediction:
    """The observer's fields [state] in V/m, as observed and as the known field predicts them.

    As in the recovery, neither the direct field nor the phase of the observer's cable counts:
    the mean over the states is taken out, and a prediction is turned to the observed phase.
    """

    def __init__(
        self,
        wire: LoadedWire,
        observer_fields: NDArray[Any],
        positions: NDArray[Any],
        known_field: NDArray[Any],
    ) -> None:
        from scipy.interpolate import CubicSpline

        self._wire = wire
        self.observed = observer_fields - observer_fields.mean()
        geometry = wire.geometry(wire.stated)
        equal_steps = np.linspace(-0.5, 0.5, _FIELD_SAMPLES) * wire.stated.length
        incident_field = CubicSpline(positions, known_field)(equal_steps)
        # i_sc, Y_M and b of Abou-Khousa and Zoughi's eq. 4. No fault of the diodes changes them.
        self._short_circuit_current = scatterer.induced_current(*geometry, incident_field)
        self._port_admittance = scatterer.port_admittance(*geometry)
        self._coupling = scatterer.coupling(*geometry, wire.stated.observer, OBSERVED_COMPONENT)

    def predict(self, inputs: WireInputs, states: NDArray[np.bool_]) -> NDArray[Any]:
        """The fields if the diodes have the values in `inputs`, and switch as in `states`."""
        loads = self._wire.loads(inputs, states)
        state_matrix = scatterer.state_matrix(self._port_admittance, self._coupling, loads)
        # Eq. 4 gives each later state's difference from state 0.
        fields = np.append(0, state_matrix @ self._short_circuit_current)
        fields -= fields.mean()
        cable_phase = np.angle(np.vdot(fields, self.observed))
        return np.asarray(fields * np.exp(1j * cable_phase))

    def residual(self, inputs: WireInputs, states: NDArray[np.bool_]) -> NDArray[Any]:
        """What that prediction leaves unexplained."""
        return np.asarray(self.observed - self.predict(inputs, states))


def likely_fault(
    wire: LoadedWire,
    recovery: FieldRecovery,
    observer_fields: NDArray[Any],
    positions: NDArray[Any],
    known_field: NDArray[Any],
) -> str:
    """The cause to name if the recovered field is beyond a tolerance.

    `observer_fields` [state] is in V/m, as is `known_field` at `positions` along the whole wire.
    """
    prediction = _Prediction(wire, observer_fields, positions, known_field)
    if_sound = prediction.predict(wire.stated, wire.states)
    residual = prediction.observed - if_sound
    hardware_error = size(recovery.recovered_over_known(residual))
    if hardware_error < _SOUND_SHARE * _spline_error(recovery, if_sound):
        return (
            "The hardware is sound. The readings are as this field predicts, but it "
            "varies too quickly for the spline: use more knots, or more diodes."
        )

    suspects = [_level_error(prediction.observed, if_sound)]
    for text, states in _switching_faults(wire.states).items():
        suspects.append(Suspect(text, size(prediction.residual(wire.stated, states))))
    suspects += [_low_bias_current(wire, prediction), _other_capacitance(wire, prediction)]
    advice = "look for drift between the states, noise, and reflections from the room"
    return likely_cause(size(residual), suspects, advice)


def _spline_error(recovery: FieldRecovery, if_sound: NDArray[Any]) -> float:
    """The relative error that the recovery makes even with the fields of sound hardware."""
    ratio = recovery.recovered_over_known(if_sound)
    common_phase = np.angle(ratio.sum())
    return size(ratio - np.exp(1j * common_phase))


def _level_error(observed: NDArray[Any], if_sound: NDArray[Any]) -> Suspect:
    gain = float(np.vdot(if_sound, observed).real) / size(if_sound) ** 2  # least squares
    text = f"a level error of {20 * np.log10(gain):+.1f} dB: check observer_factor and the source"
    return Suspect(text, size(observed - gain * if_sound))


def _switching_faults(states: NDArray[np.bool_]) -> dict[str, NDArray[np.bool_]]:
    """Each fault of the switching in words, with the states [state][diode] that it would give."""
    _, diode_count = states.shape
    faults = {}
    for diode in range(diode_count):
        stuck = f"diode {diode + 1} stuck"
        is_this_diode = np.arange(diode_count) == diode
        faults[f"{stuck} on, as if shorted"] = states | is_this_diode
        faults[f"{stuck} off, as if its bias line is open"] = states & ~is_this_diode
    for first in range(diode_count - 1):
        second = first + 1
        order = np.arange(diode_count)
        order[[first, second]] = second, first
        text = f"the bias lines of diodes {first + 1} and {second + 1} exchanged"
        faults[text] = states[:, order]
    faults["the diodes counted from the wrong end"] = states[:, ::-1]
    faults["on and off exchanged"] = ~states
    return faults


def _low_bias_current(wire: LoadedWire, prediction: _Prediction) -> Suspect:
    residuals = [
        prediction.residual(wire.stated._replace(on_resistance=ohms), wire.states)
        for ohms in _TRIAL_ON_RESISTANCES
    ]
    return scanned(
        _TRIAL_ON_RESISTANCES,
        residuals,
        lambda ohms: f"too little bias current: the diodes conduct with {ohms:.0f} ohm",
    )


def _other_capacitance(wire: LoadedWire, prediction: _Prediction) -> Suspect:
    residuals = [
        prediction.residual(wire.stated._replace(off_capacitance=farads), wire.states)
        for farads in _TRIAL_OFF_CAPACITANCES
    ]
    return scanned(
        _TRIAL_OFF_CAPACITANCES,
        residuals,
        lambda farads: f"diodes whose off_capacitance is about {farads * 1e12:.2g} pF",
    )
