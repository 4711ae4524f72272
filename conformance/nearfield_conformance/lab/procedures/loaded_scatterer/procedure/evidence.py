"""Whether a loaded wire's readings show its hardware, or noise, drift or the method's error."""

from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import ETA, LIGHT_SPEED

from ....uncertainty.budget import DB_PER_NEPER
from ...suspects import likely_cause, size
from ..diagnosis.faults import NAMED_MISFIT, SAME_SHAPE, SOUND_MISFIT, Explanation, Suspects
from ..diagnosis.prediction import Prediction, centred, gain
from ..model import FieldRecovery

# The differences between the states must be this many times their noise. The recovery magnifies
# noise, so with less no field is better than to 1 dB.
_CLEAR = 10
# Noise explains a misfit of up to this many times its own r.m.s. size.
_WITHIN_NOISE = 2
# Two states whose predictions differ by less than this share of the r.m.s. difference may read the
# same, as mirror images do.
_ALIKE = 0.02
# Two readings of one state lie within this many times the noise, 998 times in 1000.
_SAME_STATE = 5
# The wire plainly does nothing if its differences are below this share of the predicted ones.
_DEAD = 0.2
# The model's gap has a uniform field. Another shape changes its capacitance by up to this many
# times eps0 times its width: nec2c, with one segment in the gap, differs by 0.11.
_GAP_CAPACITANCE = 0.15
# A deviation is laid to the method only if this share of it, at most, is left without that.
_LEFT_TO_HARDWARE = 0.75
# The guarded rule fails a value well within its limit. This share of the tolerance is at risk.
_GUARDED_SHARE = 0.5
# The recovered field is smooth, so a deviation this many times its neighbours' is the reference's.
_SPIKE = 3


class Tolerance(NamedTuple):
    """The plan's two tolerances. The methods give the share of them that is used, [point]."""

    level_db: float
    phase_degrees: float

    def used_by(self, ratio: NDArray[Any]) -> NDArray[Any]:
        """By a recovered field over the known one."""
        level = DB_PER_NEPER * np.log(np.abs(ratio))
        phase = np.angle(ratio * ratio.sum().conjugate(), deg=True)
        return np.asarray(np.maximum(abs(level) / self.level_db, abs(phase) / self.phase_degrees))

    def used_by_noise(self, recovery: FieldRecovery, noise: float) -> NDArray[Any]:
        """By two standard deviations of `noise` in V/m on the observer's fields."""
        tighter = min(self.level_db / DB_PER_NEPER, np.radians(self.phase_degrees))
        return np.asarray(2 * recovery.noise_over_known(noise) / tighter)


class Evidence:
    """Weighs the `observer_fields` [state] against the prediction.

    They are in V/m, as is the `noise` on each part of each, which is zero if it is not known.
    """

    def __init__(
        self,
        prediction: Prediction,
        recovery: FieldRecovery,
        *,
        observer_fields: NDArray[Any],
        noise: float,
        tolerance: Tolerance,
        is_guarded: bool,
    ) -> None:
        self._prediction = prediction
        self._recovery = recovery
        self._observed = centred(observer_fields)
        self._tolerance = tolerance
        self._noise_on_each = noise
        self._suspects = Suspects(prediction, self._observed, tolerance.level_db / 2)
        # These three are roots of sums of squares over the states.
        self._signal = size(prediction.sound)
        self._noise = noise * np.sqrt(2 * (len(observer_fields) - 1))
        self._misfit = self._suspects.misfit(prediction.sound)
        self._used = tolerance.used_by(recovery.recovered_over_known(self._observed))
        self._safe_share = _GUARDED_SHARE if is_guarded else 1.0
        self._may_fail = bool(self._used.max() > self._safe_share)

    def cause(self) -> str:
        """The opinion to give if the recovered field is beyond a tolerance."""
        advice = "check the plan's dimensions, and look for drift and reflections from the room"
        differences = max(self._signal, size(self._observed))
        most = NAMED_MISFIT * differences + _WITHIN_NOISE * self._noise
        is_explained = any(explanation.misfit <= most for explanation in self._explanations)
        return likely_cause(self._misfit, self._explanations if is_explained else [], advice)

    def findings(self) -> list[Finding]:
        """What counts against the hardware or the recording, even within the tolerances."""
        findings = [self._noise_note()]
        share = size(self._observed) / self._signal
        is_dead = share < _DEAD and self._suspects.level_or_dead().kind == "dead"
        if is_dead and self._signal > _CLEAR * self._noise:
            fact = f"The states differ by only {100 * share:.2g} % of what the known field gives."
            findings.append(Finding("fault", fact))
        if self._leader and self._leader.kind == "switching" and self._used.max() <= 1:
            fact = "The readings do not follow the plan's states, though the field is recovered."
            findings.append(Finding.of("doubt", fact, self.cause()))
        copies = self._same_readings(within=0.0)
        if copies and not self._is_sound_without(copies):
            findings.append(_recorded_twice(copies))
        return findings

    def unproven(self) -> list[Finding]:
        """The first reason, if any, why the hardware can neither pass nor fail."""
        if self._signal < _CLEAR * self._noise:
            return [self._too_noisy("The differences between the states are lost in the noise.")]
        # A state that was recorded twice differs only by noise. A sound pair may too, by chance.
        copies = self._same_readings(within=_SAME_STATE * self._noise_on_each * self._may_fail)
        if copies and self._is_sound_without(copies):
            return [_recorded_twice(copies)]
        reason = self._flawed_recording()
        if not reason and self._may_fail:
            reason = self._stray_reference() or self._method_error() or self._noise_in_doubt()
        return [reason] if reason else []

    @cached_property
    def _explanations(self) -> list[Explanation]:
        return self._suspects.all()

    @cached_property
    def _leader(self) -> Explanation | None:
        """The fault that `cause` names. None is sought in a bench that is as predicted."""
        is_as_predicted = self._misfit < SOUND_MISFIT * self._signal + _WITHIN_NOISE * self._noise
        if is_as_predicted and not self._may_fail:
            return None
        best = min(self._explanations, key=lambda explanation: explanation.misfit)
        return best if best.text in self.cause() else None

    def _same_readings(self, within: float) -> list[int]:
        """Two states whose fields lie `within` so many V/m, though they should differ."""
        sound, observed = self._prediction.sound, self._observed
        least = _ALIKE * self._signal / np.sqrt(len(sound)) + 2 * within
        for first, second in combinations(range(len(sound)), 2):
            is_same = abs(observed[first] - observed[second]) <= within
            if is_same and abs(sound[first] - sound[second]) > least:
                return [first, second]
        return []

    def _is_sound_without(self, states: list[int]) -> bool:
        """Without one of these. Two diodes that never conduct read alike too, but both wrongly."""
        return any(self._left_by(self._suspects.stray_reading(s).fields) <= 1 for s in states)

    def _left_by(self, fields: NDArray[Any]) -> float:
        """The share of the tolerance that the readings use, if sound hardware gives `fields`."""
        turn = np.exp(-1j * np.angle(gain(fields, self._observed)))
        error = self._recovery.recovered_over_known(self._observed * turn - fields)
        # `fields` may carry the cable's phase, which the known field lacks.
        cable = np.exp(1j * np.angle(gain(self._prediction.sound, fields)))
        return float(self._tolerance.used_by(1 + error / cable).max())

    def _flawed_recording(self) -> Finding | None:
        leader = self._leader
        if not leader or leader.fields is None or not (self._may_fail or leader.kind == "repeat"):
            return None
        # The other states still show the hardware beside one stray reading, but not under drift.
        if leader.kind != "drift" and self._left_by(leader.fields) > 1:
            return None
        fact = "The readings depart from their prediction as a flaw of the recording would."
        return Finding.of("doubt", fact, f"{self.cause()} Record the states again.")

    def _stray_reference(self) -> Finding | None:
        used, worst = self._used, int(np.argmax(self._used))
        is_finer_than_spline = used.size >= 2 * self._recovery.knots
        if not is_finer_than_spline or worst in (0, used.size - 1):
            return None
        is_alone = np.delete(used, worst).max() <= self._safe_share
        if not is_alone or used[worst] < _SPIKE * max(used[worst - 1], used[worst + 1]):
            return None
        fact = "One point of the known field jumps away from its neighbours, and alone deviates."
        return Finding.of("doubt", fact, "Scan the known field again.")

    def _method_error(self) -> Finding | None:
        prediction = self._prediction
        stated = prediction.wire.stated
        epsilon_0 = 1 / (ETA * LIGHT_SPEED)
        shifts = np.linspace(-1, 1, 13) * _GAP_CAPACITANCE * epsilon_0 * stated.gap_width
        trials = [
            prediction.with_diodes(off_capacitance=farads)
            for farads in (stated.off_capacitance + shifts).clip(0)
        ]
        left = min(map(self._left_by, (prediction.sound, min(trials, key=self._suspects.misfit))))
        if left > min(self._safe_share, _LEFT_TO_HARDWARE * self._used.max()):
            return None
        spline = self._tolerance.used_by(self._recovery.spline_error)
        if spline.max() > self._used.max() / 2:
            fact = (
                "The spline cannot follow the known field: even with perfect hardware it would err "
                f"by {100 * spline.max():.0f} % of the tolerance."
            )
            advice = "Use more knots or more diodes, or a smoother field that is better known."
            return Finding.of("doubt", fact, advice)
        fact = "The deviation lies within what the model of the diodes' gaps leaves open."
        return Finding.of("doubt", fact, "Use fewer knots, or measure off_capacitance in place.")

    def _noise_in_doubt(self) -> Finding | None:
        if self._misfit < _WITHIN_NOISE * self._noise:
            return self._too_noisy("The noise on the readings could give the deviation by itself.")
        best = min(explanation.misfit for explanation in self._explanations)
        is_unexplained = best > SAME_SHAPE * self._misfit
        if self._noise or not is_unexplained or self._misfit > SAME_SHAPE * self._signal:
            return None
        fact = "No known fault explains the deviation, and nothing shows that it is not noise."
        advice = 'Add a budget line for "readings" with noise = true, or record a fine sweep.'
        return Finding.of("doubt", fact, advice)

    def _too_noisy(self, fact: str) -> Finding:
        return Finding.of("doubt", fact, "Raise the source's power, average, or use fewer knots.")

    def _noise_note(self) -> Finding:
        def above(other: float) -> str:
            return f"{DB_PER_NEPER * np.log(np.divide(size(self._observed), other)):.0f} dB"

        sound = self._prediction.sound
        unexplained = size(self._observed - gain(sound, self._observed) * sound)
        text = (
            f"The differences between the states stand {above(unexplained)} above what the known "
            "field's shape leaves unexplained, which holds any noise and drift"
        )
        if self._noise:
            return Finding("note", f"{text}, and {above(self._noise)} above the noise alone.")
        return Finding("warning", f"{text}. The budget has no line for the readings' noise.")


def _recorded_twice(states: list[int]) -> Finding:
    first, second = states
    fact = f"States {first} and {second} have the same reading, though they must differ."
    return Finding.of("doubt", fact, "Record each state anew.")
