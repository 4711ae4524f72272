"""Whether a recording is a measurement of the loop, and not noise, the table or another file."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.chain import Chain
from nearfield_conformance.lab.plans.corrections import SAME_FREQUENCY, frequency_range
from nearfield_conformance.lab.plans.measurement import Measurement

from .faults import NOISE_FLOOR, Deviation, suspects

# No loop follows a table to this many dB at every point, and no instrument is so quiet.
_SAME_SHAPE_DB = 1e-3
# A table that was turned into readings may be off by the rounding of 6.02 dB to 6.
_SAME_LEVEL_DB = 0.05
# A reading this many dB above the nominal one is more than a usual preamplifier could explain.
_TOO_STRONG_DB = 40
# A median is taken over this many neighbours on either side: enough for one, and still local.
_NEIGHBOURS = 5
# Scatter is judged over this share of the sweep on either side as well, which is steadier.
_STEADY_SHARE = 0.1
_FEWEST_FOR_SCATTER = 7
# Smoothing hides noise from neighbours, so it is also sought between points this share apart.
_SMOOTHED_SHARE = 1 / 30
# A reading that scatters by this many dB is within 16 dB of the noise. In a sweep that has such
# readings, only those that scatter by less than the second figure are trusted to show a fault.
_NOISY_DB, _QUIET_DB = 1.0, 0.3
# A noise floor still scatters by this many dB after 3000 averages, and by this factor more than the
# readings that stand further above it.
_AVERAGED_FLOOR_DB, _FLOOR_GROWTH = 0.08, 1.3
# A smoothed floor has little scatter, but wanders by more than this many dB, as no loop does.
_WANDERING_DB = 0.5
# Noise seldom moves one reading, or its neighbours' median, by these multiples of its scatter.
_REACH_OF_ONE, _REACH_OF_MEDIAN = 4, 1.5
# A suspect that leaves the first share of another's misfit is clearly better. One that leaves up to
# the second is as good.
_CLEARLY_BETTER, _AS_GOOD = 0.5, 1.3


def against_the_table(
    measurement: Measurement, file: str, deviation: Deviation, chain: Chain
) -> list[Finding]:
    """Whether the recording, with or without its corrections, is only the nominal table."""
    as_saved = -chain.raw(-deviation.decibels, "dB")
    if deviation.frequency.size < 3 or not any(
        np.ptp(decibels) < _SAME_SHAPE_DB and abs(decibels[0]) < _SAME_LEVEL_DB
        for decibels in (deviation.decibels, as_saved)
    ):
        return []
    rows = measurement.sweep("nominal").traces[0].frequency
    nearest = np.abs(deviation.frequency[:, None] / rows[rows > 0] - 1).min(axis=1)
    fact = f"{file} follows the nominal table to {_SAME_SHAPE_DB} dB, as no measurement does."
    advice = "Check that it is the instrument's recording, and that the table was not made from it."
    # A simulation without noise may follow the table too. A copy also has its frequencies.
    is_copy = nearest.max() < SAME_FREQUENCY and not measurement.simulated
    return [Finding.of("doubt" if is_copy else "warning", fact, advice)]


def missing_evidence(file: str, deviation: Deviation) -> list[Finding]:
    """A doubt if the readings show neither that the loop conforms nor that it does not."""
    decibels, tolerance = deviation.decibels, deviation.tolerance
    if np.median(decibels) < -_TOO_STRONG_DB:
        fact = f"{file} is {-np.median(decibels):.0f} dB stronger than a loop can give."
        advice = "Check that it is the sweep from the dipole to the probe, and check its unit."
        return [Finding.of("doubt", fact, advice)]

    excess = np.abs(decibels) - tolerance
    typical = _running_median(decibels, _NEIGHBOURS)
    between_neighbours = _scatter(decibels, lag=1)
    lag = max(1, int(_SMOOTHED_SHARE * decibels.size))
    further_apart = _scatter(decibels, lag)
    # Smoothed noise grows as the root of the lag, and the bend of a true curve as its square.
    is_smoothed = further_apart < lag * between_neighbours
    scatter = np.maximum(between_neighbours, is_smoothed * further_apart)
    # Noise adds to a reading, so one that is too weak all the same shows that signal is missing.
    if np.any(typical - tolerance > _REACH_OF_MEDIAN * scatter):
        return []
    is_noisy = scatter > _NOISY_DB
    is_clear = scatter < _QUIET_DB if is_noisy.any() else ~is_noisy
    if _is_noise_floor(deviation, between_neighbours):
        unclear = excess > 0
    elif np.any(is_clear & (excess > _REACH_OF_ONE * scatter)):
        return []
    else:
        unclear = is_noisy | ((excess > 0) & np.all(np.abs(typical) <= tolerance))
    if not unclear.any():
        return []
    fact = (
        f"The readings of {file} cannot be told from noise well enough for a decision, at "
        f"{frequency_range(deviation.frequency[unclear])}."
    )
    advice = (
        "Raise the source's level, or narrow the bandwidth. Compare a sweep with the source off."
    )
    return [Finding.of("doubt", fact, advice)]


def _is_noise_floor(deviation: Deviation, scatter: NDArray[Any]) -> bool:
    """Whether readings that are too strong level off as an averaged or smoothed noise floor does.

    An open slit resistor has nearly that shape. So the floor must fit clearly better than any
    fault, or else as well, on readings that are as rough as a floor.
    """
    too_strong = deviation.decibels < -deviation.tolerance
    if not too_strong.any():
        return False
    misfits = {suspect.text: suspect.misfit for suspect in suspects(deviation)}
    floor = misfits.pop(NOISE_FLOOR)
    best_fault = min(misfits.values())
    unexplained = np.sqrt(np.mean(deviation.decibels**2))
    if floor > _AS_GOOD * best_fault or floor > _CLEARLY_BETTER * unexplained:
        return False
    is_strongest = deviation.nominal <= np.quantile(deviation.nominal, _STEADY_SHARE)
    least = max(_AVERAGED_FLOOR_DB, _FLOOR_GROWTH * np.median(scatter[is_strongest]))
    is_rough = np.median(scatter[too_strong]) > least or floor > _WANDERING_DB
    return bool(is_rough or floor < _CLEARLY_BETTER * best_fault)


def _scatter(decibels: NDArray[Any], lag: int) -> NDArray[Any]:
    """The standard deviation of the noise around each point. Too short a sweep shows none."""
    if decibels.size < _FEWEST_FOR_SCATTER:
        return np.zeros(decibels.size)
    differences = decibels[2 * lag :] - 2 * decibels[lag:-lag] + decibels[: -2 * lag]
    # A second difference has six times the variance, and its median size is 0.6745 sigma.
    sizes = np.abs(differences) / (0.6745 * np.sqrt(6))
    reaches = _NEIGHBOURS, max(_NEIGHBOURS, int(_STEADY_SHARE * sizes.size))
    return np.pad(np.maximum(*(_running_median(sizes, n) for n in reaches)), lag, mode="edge")


def _running_median(values: NDArray[Any], reach: int) -> NDArray[Any]:
    """Near either end it is that of the first or the last full set of neighbours."""
    from scipy.ndimage import median_filter

    reach = min(reach, values.size // 4)
    medians = median_filter(values, size=2 * reach + 1)
    return np.pad(medians[reach : values.size - reach], reach, mode="edge")
