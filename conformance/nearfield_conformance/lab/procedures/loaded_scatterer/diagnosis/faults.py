"""Which fault of the diodes, the observer or the recording explains a loaded wire's readings.

The known field predicts the observer's field in each state. That prediction is made again under
each fault in turn, and compared with the readings.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ...suspects import Suspect, size
from .prediction import Prediction, centred, gain

# Sound simulated benches depart from their prediction by up to this share of it.
SOUND_MISFIT = 0.03
# With so few readings a wrong fault may fit most of a misfit. So one is named only if it leaves at
# most this share of the differences, twice what a sound bench does, beside the noise.
NAMED_MISFIT = 0.06
# Readings have a prediction's shape if they depart from it by at most this share of their size.
SAME_SHAPE = 1 / 3
# A stray reading repeats another if it lies this many times nearer to that than to its own place.
_REPEATED = 5
# A curved drift is fitted only to more states than this, so that most of them still test the fit.
_FEWEST_FOR_A_CURVE = 8
_TRIAL_ON_RESISTANCES = np.geomspace(5, 2000, 40)  # ohm
_TRIAL_OFF_RESISTANCES = np.geomspace(100, 1e5, 30)  # ohm
_TRIAL_OFF_CAPACITANCES = np.geomspace(1e-14, 2e-12, 90)  # F
_TRIAL_INDUCTANCES = np.linspace(0, 1e-8, 40)  # H
_TRIAL_CONTACTS = np.geomspace(20, 2000, 12)  # ohm
_TRIAL_CAPACITANCE_FACTORS = (0.3, 1.5, 2, 3, 4.5, 7)
# As shares of the observer's distance.
_TRIAL_SHIFTS_ALONG = np.linspace(-0.2, 0.2, 41)
_TRIAL_SHIFTS_AWAY = np.linspace(-0.4, 0.6, 11)


@dataclass(frozen=True)
class Explanation(Suspect):
    """A suspect, and for a flaw of the recording the fields [state] of sound hardware with it."""

    kind: Literal["hardware", "switching", "dead", "drift", "stray", "repeat"] = "hardware"
    fields: Any = None


class Suspects:
    """Fits each fault to the `observed` fields [state], whose mean is taken out.

    The phase of the observer's cable is free in every fit. So is its level, within `slack_db`,
    or a sound bench's level error would hide every small fault.
    """

    def __init__(self, prediction: Prediction, observed: NDArray[Any], slack_db: float) -> None:
        self._prediction = prediction
        self._observed = observed
        self._slack = 10 ** (slack_db / 20)

    def misfit(self, fields: NDArray[Any]) -> float:
        """What these predicted fields leave unexplained, in V/m."""
        return size(self._observed - self._factor(fields, self._observed) * fields)

    def level_or_dead(self) -> Explanation:
        """A level error keeps the prediction's shape. Without that, nothing may be switching."""
        sound, observed = self._prediction.sound, self._observed
        factor = gain(sound, observed)
        misfit = size(observed - factor * sound)
        if misfit > SAME_SHAPE * size(observed):
            text = "diodes that do not switch, or an observer that receives nothing"
            return Explanation(text, size(observed), "dead")
        advice = "check observer_factor, the corrections, the source and the distance"
        return Explanation(
            f"a level error of {20 * np.log10(abs(factor)):+.1f} dB: {advice}", misfit
        )

    def all(self) -> list[Explanation]:
        """Every known fault, at the size that fits best."""
        prediction = self._prediction
        state_count, diode_count = prediction.loads.shape
        switching = [
            Explanation(text, self.misfit(prediction.with_states(states)), "switching")
            for text, states in _switching_faults(prediction.wire.states).items()
        ]
        return [
            self.level_or_dead(),
            *switching,
            *self._other_diodes(),
            *(self._odd_diode(diode) for diode in range(diode_count)),
            self._observer_elsewhere(),
            self._drift(),
            *(self.stray_reading(state) for state in range(state_count)),
        ]

    def stray_reading(self, state: int) -> Explanation:
        """This state was recorded wrongly, and all others as predicted."""
        observed = self._observed
        misfit, fields, (added,) = self._with_added(np.eye(len(observed))[:, [state]])
        # A free reading also takes up the model's error, and must not beat a stuck diode by that.
        misfit = max(misfit, SOUND_MISFIT * size(self._prediction.sound))
        distances = np.abs(observed - observed[state])
        distances[state] = np.inf
        if _REPEATED * distances.min() < abs(added):
            text = f"state {state} recorded as a repeat of state {np.argmin(distances)}"
            return Explanation(text, misfit, "repeat", fields)
        return Explanation(f"a stray reading in state {state}", misfit, "stray", fields)

    def _drift(self) -> Explanation:
        """The direct field is far stronger than the differences, so a little drift is much."""
        time = np.linspace(-1, 1, len(self._observed))
        # A warm-up is curved.
        powers = [1, 2] if len(time) > _FEWEST_FOR_A_CURVE else [1]
        misfit, fields, _ = self._with_added(time[:, None] ** powers)
        return Explanation(
            "a steady drift from the first state to the last", misfit, "drift", fields
        )

    def _with_added(self, signatures: NDArray[Any]) -> tuple[float, NDArray[Any], NDArray[Any]]:
        """Fit complex multiples of `signatures` [state][n] on top of the sound prediction.

        Gives the misfit, the fitted fields at the predicted level, and the multiples.
        """
        sound, observed = self._prediction.sound, self._observed
        signatures = signatures - signatures.mean(axis=0)
        fit = np.linalg.pinv(signatures)
        factor = self._factor(*(x - signatures @ (fit @ x) for x in (sound, observed)))
        multiples = fit @ (observed - factor * sound)
        added = centred(signatures @ multiples)
        fields = factor / abs(factor) * sound + added
        return size(observed - factor * sound - added), fields, multiples

    def _other_diodes(self) -> list[Explanation]:
        trials: dict[str, tuple[NDArray[Any], Callable[[float], str]]] = {
            "on_resistance": (
                _TRIAL_ON_RESISTANCES,
                lambda ohms: f"too little bias current: the diodes conduct with {ohms:.0f} ohm",
            ),
            "off_resistance": (
                _TRIAL_OFF_RESISTANCES,
                lambda ohms: f"diodes whose off_resistance is about {ohms / 1e3:.2g} kohm",
            ),
            "off_capacitance": (
                _TRIAL_OFF_CAPACITANCES,
                lambda farads: f"diodes whose off_capacitance is about {farads * 1e12:.2g} pF",
            ),
            "lead_inductance": (
                _TRIAL_INDUCTANCES,
                lambda henries: f"diodes whose lead_inductance is about {henries * 1e9:.2g} nH",
            ),
        }
        return [
            min(
                (
                    Explanation(
                        describe(value), self.misfit(self._prediction.with_diodes(**{name: value}))
                    )
                    for value in values
                ),
                key=lambda explanation: explanation.misfit,
            )
            for name, (values, describe) in trials.items()
        ]

    def _odd_diode(self, diode: int) -> Explanation:
        """One with a poor contact, or with another capacitance."""
        prediction = self._prediction
        is_this_diode = np.arange(prediction.loads.shape[1]) == diode
        farads = prediction.wire.stated.off_capacitance
        trials = [
            *(prediction.with_loads(prediction.loads + r * is_this_diode) for r in _TRIAL_CONTACTS),
            *(
                prediction.with_diodes(off_capacitance=farads * np.where(is_this_diode, factor, 1))
                for factor in _TRIAL_CAPACITANCE_FACTORS
            ),
        ]
        text = f"diode {diode + 1} unlike the others: check its type, its bias and its joints"
        return Explanation(text, min(map(self.misfit, trials)))

    def _observer_elsewhere(self) -> Explanation:
        stated = self._prediction.wire.stated
        shifts = np.outer(_TRIAL_SHIFTS_ALONG, [0, 0, 1])
        # Another distance that changes only the level is among the causes of a level error.
        if self.level_or_dead().misfit > NAMED_MISFIT * size(self._observed):
            shifts = np.vstack([shifts, np.outer(_TRIAL_SHIFTS_AWAY, [0, 1, 0])])
        places = stated.observer + stated.observer_distance * shifts
        misfit = min(map(self.misfit, self._prediction.with_observers(places)))
        return Explanation("an observer that is not where the plan says", misfit)

    def _factor(self, fields: NDArray[Any], observed: NDArray[Any]) -> complex:
        best = gain(fields, observed)
        return complex(
            np.clip(abs(best), 1 / self._slack, self._slack) * np.exp(1j * np.angle(best))
        )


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
    faults["the diodes counted from the wrong end, or the known field's axis reversed"] = states[
        :, ::-1
    ]
    faults["on and off exchanged"] = ~states
    return faults
