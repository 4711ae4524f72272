"""Which fault of the probes, the scanner or the line explains a scan over the reference line."""

from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ..planes import best_or_alike, complete_suspects
from ..suspects import Suspect, fitted, gain_words, likely_cause, scanned, size
from .model import Line, LineInputs, Volume, X, Y, Z

_PROBE_NAMES = {X: "Hx", Y: "Hy", Z: "Hz"}
# A shift is tried in this many sizes, and every fault at no more than this many points.
_TRIAL_SIZES = 81
_MOST_POINTS = 2000
# The probes sense no line if they read less than this share of its field, and if no fault explains
# even half of what they read.
_FAINT = 0.1
# One probe is dead below this gain, 30 dB down.
_DEAD = 0.03
# A probe whose level is this close, in dB, may as well be the sound one of the two.
_SAME_LEVEL = 0.5
# Beyond this many degrees, a probe is as good as reversed.
_REVERSED = 170
# From a y axis that stands still, to a line in a dielectric.
_WAVENUMBER_RATIOS = (0, 3)
# With two free waves, a standing wave can mimic a level error. So it is a suspect only if it leaves
# less than this share of the misfit that the best other suspect leaves.
_STANDING_WAVE_LEAD = 0.5


def diagnose(line: Line, volume: Volume, response: NDArray[Any]) -> str:
    """The likely cause of a result beyond its limits, for probes with this `response`."""
    faults = _Faults(line, volume, response)
    signal, left_by_all = size(faults.readings), faults.left_by_all()
    if signal < _FAINT * faults.misfit and left_by_all >= signal / 2:
        return "The probes read next to nothing of the line. Check its feed, and the receiver."

    suspects = [
        faults.level_error(),
        best_or_alike([faults.fed_from_wrong_end(), faults.y_backwards(), faults.opposite_phase()]),
        faults.height_error(),
        faults.line_off_centre(),
        # The line has no H_y, so the gain of that probe does not show.
        faults.one_probe(X),
        faults.one_probe(Z),
    ]
    for first, second in combinations((X, Y, Z), 2):
        suspects.append(faults.cables_exchanged(first, second))
    # On a short scan, a wave of another length looks like a standing one.
    standing_wave = best_or_alike([faults.standing_wave(), faults.other_wavelength()])
    if standing_wave.misfit < _STANDING_WAVE_LEAD * min(suspect.misfit for suspect in suspects):
        suspects.append(standing_wave)
    advice = "look for noise and cable flexing, which the curl magnifies, and for metal nearby"
    suspects = complete_suspects(faults.misfit, suspects, left_by_all, signal)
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
        self._shifts = np.linspace(-0.5, 0.5, _TRIAL_SIZES) * max(clearance, 0)

    def level_error(self) -> Suspect:
        gain = abs(np.vdot(self._forward, self.readings)) / size(self._forward) ** 2
        decibels = 20 * np.log10(gain + 1e-12)  # finite even if the probes read nothing
        return Suspect(
            f"a level error of {decibels:+.1f} dB in all probes: check line_power, line_height "
            "and the receiver",
            size(self._error_of(gain * self._forward)),
        )

    def fed_from_wrong_end(self) -> Suspect:
        return Suspect("the line fed from the wrong end", size(self._error_of(self._backward)))

    def y_backwards(self) -> Suspect:
        """Unlike a wave from the other end, this keeps the sign of the probes' pickup of E."""
        mirrored = self._line.fields(self._line.stated, self._points * [1, -1, 1])
        misfit = size(self._error_of(mirrored.terms() @ self._response.T))
        return Suspect("a y axis that runs backwards", misfit)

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

        def describe(real: float, imaginary: float) -> str:
            gain, name = complex(real, imaginary), _PROBE_NAMES[probe]
            if abs(gain) < _DEAD:
                return f"the {name} probe or its cable, which gives next to no signal"
            if abs(20 * np.log10(abs(gain))) < _SAME_LEVEL:
                return self._phase_between_probes
            return f"the {name} probe, its shield or its cable, off by {gain_words(gain)}"

        return fitted(self.readings - sound_part, [suspect_part, 1j * suspect_part], describe)

    @cached_property
    def _phase_between_probes(self) -> str:
        """The same words for either probe, since the readings cannot tell which of them is off."""
        x_part, _, z_part = (self._forward.conj() * self.readings).sum(axis=0)
        degrees = round(abs(np.angle(x_part * z_part.conjugate(), deg=True)))
        text = f"a phase of {degrees} degrees between the Hx probe and the Hz probe"
        return f"{text}, or an x axis that runs backwards" if degrees > _REVERSED else text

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

    def other_wavelength(self) -> Suspect:
        """The phase turns along y at another rate than the plan's frequency gives."""
        y = self._points[:, Y, None]
        wavenumber = 2 * np.pi * self._line.frequency / LIGHT_SPEED

        def error(ratio: float) -> NDArray[Any]:
            return self._error_of(self._forward * np.exp(-1j * (ratio - 1) * wavenumber * y))

        from scipy.optimize import minimize_scalar

        best = minimize_scalar(lambda ratio: size(error(ratio)), bounds=_WAVENUMBER_RATIOS)
        text = (
            f"a phase that turns along y at {abs(best.x):.2f} times the line's rate: check "
            "frequency and the y axis"
        )
        return Suspect(text, float(best.fun))

    def left_by_all(self) -> float:
        """The misfit if each probe may read any mix of both waves, moved, tilted and drifting."""
        line, points = self._line, self._points
        step = np.abs(self._shifts).max() / _TRIAL_SIZES
        moved = [line.stated._replace(probe_x=step), line.stated._replace(probe_z=step)]
        waves = [line.fields(inputs, points).h for inputs in (line.stated, *moved)]
        waves += [waves[0] * place[:, None] for place in points.T]
        waves.append(line.fields(line.stated, points, 180.0).h)
        basis = np.hstack([wave[:, [X, Z]] for wave in waves])
        return size(self.readings - basis @ np.linalg.lstsq(basis, self.readings, rcond=None)[0])

    def _predict(self, inputs: LineInputs, turn: float = 0.0) -> NDArray[Any]:
        return np.asarray(self._line.fields(inputs, self._points, turn).terms() @ self._response.T)

    def _error_of(self, predicted: NDArray[Any]) -> NDArray[Any]:
        """Without the phase that all probes share, which no result depends on."""
        common_phase = np.angle(np.vdot(predicted, self.readings))
        return np.asarray(self.readings - predicted * np.exp(1j * common_phase))
