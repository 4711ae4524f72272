"""The noise that the scan shows, and the results that it leaves undecided."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.lab.uncertainty.quantities import Input, Quantity, values_of

from ..model import Volume, Y

# Along y, the readings are a forward and a backward wave, whatever the faults of probes and line.
_WAVES = 2
# Noise moves a result by up to this many times its r.m.s. effect. If that exceeds the tolerance,
# one of many points would fail by chance.
_REACH = 3
# So many trials give that r.m.s. to 5 %.
_TRIALS = 200


def scan_noise(volume: Volume) -> NDArray[Any]:
    """The r.m.s. noise on a reading, [probe]: what the strongest patterns along y leave."""
    rows = np.moveaxis(volume.readings, Y, -1).reshape(-1, volume.y.size)
    patterns = np.linalg.svd(rows, full_matrices=False).Vh
    left = (rows @ patterns[_WAVES:].conj().T).reshape(volume.x.size * volume.z.size, 3, -1)
    # By the median, so that a few bad samples do not pass for noise.
    return np.asarray(np.median(np.abs(left), axis=(0, 2)) / np.sqrt(np.log(2)))


def lost_in_noise(
    quantities: Sequence[Quantity],
    inputs: Mapping[str, Input],
    sound: NDArray[Any],
    noise: NDArray[Any],
) -> list[Quantity]:
    """Those that `noise` could fail by itself, unless they miss their limit by more than it gives.

    `sound` is what a faultless scanner would read on the cut. The curl magnifies noise so far that
    its effect is not linear, so it is tried out on those readings.
    """
    values = values_of(inputs)
    real, imaginary = np.random.default_rng(0).normal(size=(2, _TRIALS, *sound.shape))
    trials = sound + noise * (real + 1j * imaginary) / np.sqrt(2)

    def is_lost(quantity: Quantity, tolerance: Any) -> bool:
        nominal = quantity.nominal(values) if quantity.nominal else 0.0

        def deviation(readings: Any) -> NDArray[Any]:
            return quantity.decided(quantity.measure({**values, "readings": readings}), nominal)

        effects = np.array([deviation(trial) for trial in trials]) - deviation(sound)
        reach = _REACH * np.sqrt(np.mean(effects**2, axis=0))
        excess = np.abs(deviation(values["readings"])) - tolerance
        return bool((reach > tolerance).any() and (excess <= reach).all())

    return [q for q in quantities if q.upper is not None and is_lost(q, q.upper)]


def noise_findings(lost: Sequence[Quantity]) -> list[Finding]:
    """A doubt that names the results which are lost in the noise, if there are any."""
    if not lost:
        return []
    fact = (
        "The noise in the scan takes over a third of the tolerance, so it could fail a sound "
        f"scanner. Reported, but not decided: {'; '.join(quantity.title for quantity in lost)}."
    )
    advice = (
        "Raise the line's power, narrow the receiver's bandwidth or reduce dynamic_range. The curl "
        "magnifies noise less with larger steps, or at a higher frequency."
    )
    return [Finding.of("doubt", fact, advice)]
