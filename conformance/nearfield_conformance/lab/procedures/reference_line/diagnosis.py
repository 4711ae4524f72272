"""Which fault of the probes, the scanner or the line explains a scan over the reference line."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...plans.measurement import Measurement
from ..suspects import Suspect, fitted, gain_words, likely_cause, scanned, size
from .model import GridError, Line, LineInputs, Volume, X, Y, Z

_PROBE_NAMES = {X: "Hx", Y: "Hy", Z: "Hz"}
# A shift is tried in this many sizes, and every fault at no more than this many points.
_TRIAL_SIZES = 81
_MOST_POINTS = 2000
# Readings are sound if they differ from the prediction by less than this share.
_SOUND = 0.05
# With two free waves, a standing wave can mimic a level error. So it is a suspect only if it leaves
# less than this share of the misfit that the best other suspect leaves.
_STANDING_WAVE_LEAD = 0.5


def diagnose(
    measurement: Measurement,
    line: Line,
    volume: Volume,
    response: NDArray[Any],
    grid_error: GridError,
) -> str:
    """The likely cause of a result beyond its limits, for probes with this `response`."""
    faults = _Faults(line, volume, response)
    grid_is_coarse = (
        grid_error.e_db > measurement["e_tolerance"] / 2
        or grid_error.power_percent > measurement["power_tolerance"] / 2
    )
    if grid_is_coarse and faults.misfit < _SOUND * size(faults.readings):
        return "The readings are sound, but on a grid too coarse for the curl. Use smaller steps."

    suspects = [
        faults.level_error(),
        faults.fed_from_wrong_end(),
        faults.opposite_phase(),
        faults.height_error(),
        faults.line_off_centre(),
        # The line has no H_y, so the gain of that probe does not show.
        faults.one_probe(X),
        faults.one_probe(Z),
    ]
    for first, second in combinations((X, Y, Z), 2):
        suspects.append(faults.cables_exchanged(first, second))
    standing_wave = faults.standing_wave()
    if standing_wave.misfit < _STANDING_WAVE_LEAD * min(suspect.misfit for suspect in suspects):
        suspects.append(standing_wave)
    advice = "look for noise and cable flexing, which the curl magnifies, and for metal nearby"
    return likely_cause(faults.misfit, suspects, advice)


class _Faults:
    """Each method predicts the raw readings [point][probe] under one fault, and compares them."""

    def __init__(self, line: Line, volume: Volume, response: NDArray[Any]) -> None:
        self._line = line
        self._response = response
        points = volume.points.reshape(-1, 3)
        thinned = slice(None, None, 1 + len(points) // _MOST_POINTS)
        self._points = points[thinned]
        self.readings = volume.readings.reshape(-1, 3)[thinned]
        self._forward = self._predict(line.stated)
        self._backward = self._predict(line.stated, turn=180.0)
        self.misfit = size(self._error_of(self._forward))
        # Shifts of up to half the gap between the wire and the lowest plane keep the two apart.
        clearance = volume.z[0] - line.stated.line_height - line.stated.wire_radius
        self._shifts = np.linspace(-0.5, 0.5, _TRIAL_SIZES) * clearance

    def level_error(self) -> Suspect:
        gain = abs(np.vdot(self._forward, self.readings)) / size(self._forward) ** 2
        decibels = 20 * np.log10(gain + 1e-12)  # finite even if the probes read nothing
        return Suspect(
            f"a level error of {decibels:+.1f} dB in all probes: check line_power and the receiver",
            size(self._error_of(gain * self._forward)),
        )

    def fed_from_wrong_end(self) -> Suspect:
        return Suspect("the line fed from the wrong end", size(self._error_of(self._backward)))

    def opposite_phase(self) -> Suspect:
        misfit = size(self._error_of(self._forward.conj()))
        return Suspect("a phase saved with the opposite sign", misfit)

    def height_error(self) -> Suspect:
        trials = [self._line.stated._replace(probe_z=shift) for shift in self._shifts]
        return scanned(
            self._shifts,
            [self._error_of(self._predict(inputs)) for inputs in trials],
            lambda shift: f"a height error: the probes are about {shift * 1e3:+.1f} mm from z",
        )

    def line_off_centre(self) -> Suspect:
        trials = [self._line.stated._replace(probe_x=shift) for shift in self._shifts]
        return scanned(
            self._shifts,
            [self._error_of(self._predict(inputs)) for inputs in trials],
            lambda shift: f"the line off centre, at about x = {-shift * 1e3:+.1f} mm",
        )

    def one_probe(self, probe: int) -> Suspect:
        """A complex gain in one probe, with the phase that the other two give as the reference.

        On a TEM line E follows H, so new pickup of E looks just like a change of gain.
        """
        is_suspect = np.arange(3) == probe
        common_phase = np.angle(np.vdot(np.where(is_suspect, 0, self._forward), self.readings))
        predicted = self._forward * np.exp(1j * common_phase)
        suspect_part = np.where(is_suspect, predicted, 0)
        sound_part = np.where(is_suspect, 0, predicted)
        return fitted(
            self.readings - sound_part,
            [suspect_part, 1j * suspect_part],
            lambda real, imaginary: (
                f"the {_PROBE_NAMES[probe]} probe, its shield or its cable, off by "
                f"{gain_words(real + 1j * imaginary)}"
            ),
        )

    def cables_exchanged(self, first: int, second: int) -> Suspect:
        order = np.arange(3)
        order[[first, second]] = second, first
        text = (
            f"the cables of the {_PROBE_NAMES[first]} and {_PROBE_NAMES[second]} probes exchanged"
        )
        return Suspect(text, size(self._error_of(self._forward[:, order])))

    def standing_wave(self) -> Suspect:
        """A forward and a backward wave, each of any complex amplitude."""

        def describe(
            forward_real: float, forward_imag: float, backward_real: float, backward_imag: float
        ) -> str:
            forward = np.hypot(forward_real, forward_imag)
            backward = np.hypot(backward_real, backward_imag)
            return f"a standing wave: the line's load reflects about {backward / forward:.0%}"

        waves = [self._forward, 1j * self._forward, self._backward, 1j * self._backward]
        return fitted(self.readings, waves, describe)

    def _predict(self, inputs: LineInputs, turn: float = 0.0) -> NDArray[Any]:
        return np.asarray(self._line.fields(inputs, self._points, turn).terms() @ self._response.T)

    def _error_of(self, predicted: NDArray[Any]) -> NDArray[Any]:
        """Without the phase that all probes share, which no result depends on."""
        common_phase = np.angle(np.vdot(predicted, self.readings))
        return np.asarray(self.readings - predicted * np.exp(1j * common_phase))
