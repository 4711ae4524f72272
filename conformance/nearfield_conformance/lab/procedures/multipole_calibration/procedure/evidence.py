"""Where in the band the loops' currents can be judged, and which loops plainly read nothing."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from ....plans.corrections import frequency_range
from ....plans.measurement import Measurement
from ....uncertainty.quantities import Input
from ...noise import stated_noise, sweep_noise
from ..diagnosis import DEAD
from ..model import DIPOLE, SENSOR_LOOPS, Bench

# The quasi-static model's error may take this share of the tolerance. With more, sound loops could
# not pass. A false moment gets under half of that error, so its limit counts twice.
_MODEL_SHARE = 0.5
# Beyond an error of this size the loops near a resonance, and its bound no longer holds.
_LARGEST_MODEL_ERROR = 0.2
# Noise may take this share of the tolerance. With more, one of many points would fail by chance.
_NOISE_SHARE = 1 / 3
# A delay is told from a steady phase in a band that spans this ratio of frequencies, if it leaves
# no more than this share of the common phase. Below the same share of the tolerance it is ignored.
_WIDE_BAND = 2
_DELAY_SHARE = 1 / 3
# A change of this share over the band outlasts a rounding to 0.01 dB and 0.1 degrees.
_VISIBLE_CHANGE = 0.005
# Among this many frequencies, one is stray if it is so many times further from its neighbours than
# they are from each other. Passive loops have no such feature, but an ambient signal has.
_FEWEST_FOR_STRAY, _STRAY = 12, 5


def undecided(
    measurement: Measurement, bench: Bench, currents: Input
) -> tuple[NDArray[np.bool_], list[Finding]]:
    """The frequencies at which sound loops could not be told from faulty ones, and the reasons."""
    tolerance = min(measurement["tolerance"], 2 * measurement["max_crosstalk"]) / 100
    allowed_error = min(_MODEL_SHARE * tolerance, _LARGEST_MODEL_ERROR)
    measured, computed = np.asarray(currents.value), bench.currents()
    noise = np.maximum(
        stated_noise(measurement, "currents", currents), sweep_noise(measured - computed)
    )
    noise_share = (noise / np.abs(computed))[..., :SENSOR_LOOPS].max(axis=(1, 2))
    reasons: list[tuple[Any, str, str]] = [
        (
            bench.full_wave_error() > allowed_error,
            f"the quasi-static model may err by more than {100 * allowed_error:.3g} % there",
            "Narrow the band, or use smaller coils with fewer turns.",
        ),
        (
            noise_share > _NOISE_SHARE * measurement["tolerance"] / 100,
            "the noise on a current is over a third of the tolerance there",
            "Raise the source's current, or narrow the receiver's bandwidth.",
        ),
        (
            np.abs(measured[..., :SENSOR_LOOPS]).max(axis=2).min(axis=1) == 0,
            "every current of a source is recorded as zero there",
            "Sweep again.",
        ),
        (
            _frozen(measured, computed),
            "a current has one value throughout, though its losses must change it",
            "Sweep again.",
        ),
        (
            _stray(measured / computed, measurement["tolerance"] / 100),
            "a reading leaps away from those on both sides, as an ambient signal makes it",
            "Sweep again, or at other frequencies.",
        ),
    ]
    findings = [
        Finding.of("doubt", f"Nothing is decided {_place(bench, where)}: {reason}.", advice)
        for where, reason, advice in reasons
        if where.any()
    ]
    return np.any([where for where, _, _ in reasons], axis=0), findings


def _frozen(measured: NDArray[Any], computed: NDArray[Any]) -> NDArray[np.bool_]:
    """Only a lossless loop's current is the same at all frequencies, and that has no phase."""
    must_vary = np.abs(computed[-1] / computed[0] - 1) > _VISIBLE_CHANGE
    has_losses = np.abs(measured[0].imag) > _VISIBLE_CHANGE * np.abs(measured[0])
    frozen = np.all(measured == measured[0], axis=0) & must_vary & has_losses
    return np.full(len(measured), frozen[:, :SENSOR_LOOPS].any())


def _stray(ratios: NDArray[Any], tolerance: float) -> NDArray[np.bool_]:
    """`ratios` are the measured currents over the computed ones."""
    if len(ratios) < _FEWEST_FOR_STRAY:
        return np.zeros(len(ratios), bool)
    # At an end of the band, the next two take the neighbours' place.
    padded = np.concatenate([ratios[2:3], ratios, ratios[-3:-2]])[..., :SENSOR_LOOPS]
    before, here, after = padded[:-2], padded[1:-1], padded[2:]
    leap = np.abs(here - (before + after) / 2)
    is_stray = (leap > _NOISE_SHARE * tolerance) & (leap > _STRAY * np.abs(after - before))
    return np.asarray(is_stray.any(axis=(1, 2)))


def dead_loops(bench: Bench, measured: NDArray[Any]) -> list[Finding]:
    """A fault that neither the model's error nor the budget can excuse."""
    is_dead = np.all(np.abs(measured / bench.currents())[:, DIPOLE] < DEAD, axis=0)
    if not is_dead.any():
        return []
    names = ", ".join(f"I{index + 1}" for index in np.flatnonzero(is_dead))
    fact = f"With the dipole source, under {100 * DEAD:g} % of the computed current is read in"
    return [Finding("fault", f"{fact} {names}, at every frequency.")]


def common_delay(
    measurement: Measurement, bench: Bench, measured: NDArray[Any]
) -> tuple[float, list[Finding]]:
    """The delay in s that all currents share, if any. It is a cable's, and no fault of a loop."""
    omega = 2 * np.pi * bench.frequency
    lag = -np.unwrap(np.angle(np.sum(measured * bench.currents().conj(), axis=(1, 2))))
    delay = float(omega @ lag / (omega @ omega))
    is_a_delay = np.abs(lag - omega * delay).max() < _DELAY_SHARE * np.abs(lag).max()
    matters = abs(omega[-1] * delay) > _DELAY_SHARE * measurement["tolerance"] / 100
    if not (omega[-1] >= _WIDE_BAND * omega[0] and is_a_delay and matters):
        return 0.0, []
    fact = (
        f"All currents share a delay of about {prefixed(delay, 's', 2)}. It is taken out of the "
        "calibration's quadrature, but not out of the moments."
    )
    return delay, [Finding.of("warning", fact, "Give the cables' two-port sweep as a correction.")]


def _place(bench: Bench, where: NDArray[np.bool_]) -> str:
    count = f"{where.sum()} of the band's {where.size} frequencies"
    return f"at {count} ({frequency_range(bench.frequency[where])})"
