"""Whether a signal came through the device, and which fault explains an imbalance.

Arrays are [frequency].
"""

from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from ...plans.measurement import Measurement
from ...uncertainty.budget import DB_PER_NEPER
from ..suspects import Suspect, fitted, likely_cause, scanned, size
from .model import COAX_VELOCITY, SUM_PORT, Port

# A working splitter passes -3 dB to each arm. An arm that is this many dB down is not connected.
_DEAD_ARM_DB = 40
# The insertion losses below are in dB, beyond the 3 dB of the split. A resistive splitter loses 3,
# and no passive device in its own band loses twice that.
_USUAL_LOSS = 6
# This allows for a pad of 10 dB as well. What is weaker may be crosstalk or a port's reflection.
_MOST_LOSS = 15
# A passive device has no gain, and a calibrated analyser does not err by this much.
_MOST_GAIN = 1
# A phase error that stays within this many degrees of 180 or of 90 is another kind of device's.
_OTHER_DEVICE_WITHIN = 30
# Sound devices are out of balance by about 0.05 dB or 0.3 degrees in ways that no suspect models.
# A closer fit than that, in nepers and radians, is no lead.
_SOUND_IMBALANCE = 0.005
_PARTING_LEVELS = "levels that part with frequency, as from unequal stray capacitance or loss"


def dead_arms(measurement: Measurement, first_arm: Any, second_arm: Any) -> list[Finding]:
    """A fault if an arm carries no signal. A loss that the plan allows is none."""
    allowed = (measurement["max_insertion_loss"] or 0) + _USUAL_LOSS
    least = 10 ** (-max(_DEAD_ARM_DB, allowed) / 20)
    first_is_dead, second_is_dead = (np.median(abs(arm)) < least for arm in (first_arm, second_arm))
    if first_is_dead and second_is_dead:
        fact = "Neither arm carries a signal."
    elif first_is_dead or second_is_dead:
        fact = f"The {'first' if first_is_dead else 'second'} arm carries no signal."
    else:
        return []
    return [Finding.of("fault", fact, "Look for an open or a short, or check `traces`.")]


def level_findings(
    measurement: Measurement, frequency: NDArray[Any], loss_db: NDArray[Any]
) -> list[Finding]:
    """Whether the insertion loss is that of a working device, where the plan does not limit it."""
    findings = []
    if measurement["max_gain"] is None and loss_db.min() < -_MOST_GAIN:
        fact = (
            f"The arms together carry {-loss_db.min():.1f} dB more than was put in, at "
            f"{prefixed(frequency[loss_db.argmin()], 'Hz')}. No passive device does that."
        )
        advice = (
            "Check the calibration and the corrections, and that these are not recordings of a "
            "through or of reflections. For an active device, set max_gain."
        )
        findings.append(Finding.of("doubt", fact, advice))
    if measurement["max_insertion_loss"] is None and loss_db.max() > _USUAL_LOSS:
        where = prefixed(frequency[loss_db.argmax()], "Hz")
        fact = f"The insertion loss reaches {loss_db.max():.1f} dB, at {where}."
        advice = (
            "Look for a break at the common port, or a pad without a correction. If the device "
            "is meant to lose so much, set max_insertion_loss."
        )
        if loss_db.max() > _MOST_LOSS:
            fact += " So weak a signal may be crosstalk, whose balance says nothing of the device."
        findings.append(
            Finding.of("doubt" if loss_db.max() > _MOST_LOSS else "warning", fact, advice)
        )
    return findings


def likely_fault(
    port: Port, frequency: NDArray[Any], imbalance_db: NDArray[Any], error_degrees: NDArray[Any]
) -> str:
    """The cause to name if the arms are out of balance."""
    if np.all(np.abs(error_degrees) > 180 - _OTHER_DEVICE_WITHIN):
        if port == SUM_PORT:
            return "The arms are in antiphase, as those of a balun or a difference port are."
        return "The arms are in phase, as those of a 0 degree splitter or a sum port are."
    if np.all(np.abs(np.abs(error_degrees) - 90) < _OTHER_DEVICE_WITHIN):
        return "The arms are in quadrature, as those of a 90 degree hybrid are."

    # The logarithm of the arms' ratio, which is zero in perfect balance.
    error = imbalance_db / DB_PER_NEPER + 1j * np.unwrap(np.radians(error_degrees))
    share = frequency / frequency[-1]
    suspects = [
        fitted(error, [np.ones_like(share)], _weaker_arm),
        fitted(error, [1j * share], lambda radians: _later_arm(radians / frequency[-1])),
        _weak_choke(frequency, error),
        # These only describe the error. They keep a like shape from being named as one above.
        fitted(error, [1j * np.ones_like(share)], lambda _: "a steady phase error in the device"),
        *(fitted(error, [share**power], lambda _: _PARTING_LEVELS) for power in (0.5, 1, 2)),
    ]
    sound = _SOUND_IMBALANCE * np.sqrt(error.size)
    suspects = [Suspect(suspect.text, np.hypot(suspect.misfit, sound)) for suspect in suspects]
    advice = "exchange the two cables to see whether the error follows them, and check the band"
    return likely_cause(size(error), suspects, advice)


def _weaker_arm(nepers: float) -> str:
    return (
        f"a steady loss, as of a pad, a poor connector or a damaged winding: the "
        f"{'second' if nepers > 0 else 'first'} arm is {abs(nepers) * DB_PER_NEPER:.2g} dB weaker"
    )


def _later_arm(radians_per_hertz: float) -> str:
    """A small capacitance delays a signal just as a cable does."""
    length = prefixed(abs(radians_per_hertz) / (2 * np.pi) * COAX_VELOCITY, "m", 2)
    return (
        "a delay, as from unequal cables or stray capacitance: the "
        f"{'second' if radians_per_hertz > 0 else 'first'} arm is longer by about {length} of coax"
    )


def _weak_choke(frequency: NDArray[Any], error: NDArray[Any]) -> Suspect:
    """An inductance across one arm's load makes a high-pass filter of that arm."""
    corners = frequency[0] * np.geomspace(1e-2, 1e2, 200)
    one_arm = np.log(1 + corners[:, None] / (1j * frequency))
    return scanned(
        np.tile(corners, 2),
        np.concatenate([one_arm, -one_arm]) - error,
        lambda _: "too little choking inductance for the low end of the band",
    )
