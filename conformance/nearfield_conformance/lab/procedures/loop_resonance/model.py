"""Where a sweep resonates, and where the tuned loop should. Arrays are [frequency]."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from nearfield import loop
from nearfield.instruments import Trace
from numpy.typing import NDArray

# A dip must rise again on both sides by this many times the noise. Among a million samples, noise
# alone spans about ten. A change of sign must reach half as far on each side of zero.
_PROMINENCE = 12
# A dip must also be this deep, in dB, so that rounding in a flat, quiet trace is no dip.
_LEAST_DEPTH = 0.05
# A sample within this many times the noise of the lowest one may be the true minimum.
_AS_LOW_WITHIN = 3
# Magnitudes are raised to this (-200 dB), so that a perfect null has a finite level.
_LEAST_MAGNITUDE = 1e-10
# The standard deviation of a normal distribution, over the median of its absolute values.
_SIGMA_PER_MEDIAN = 1.4826
# A third difference weights four samples by 1, -3, 3 and -1, whose squares sum to 20.
_THIRD_DIFFERENCE_GAIN = np.sqrt(20)


class Curve(NamedTuple):
    """The real curve in which the resonance is sought."""

    frequency: NDArray[Any]
    values: NDArray[Any]
    label: str


class Resonance(NamedTuple):
    """A resonant frequency, and how far from it the true one may lie, both in Hz."""

    frequency: float
    half_width: float


def measured_resonance(values: Mapping[str, Any]) -> Any:
    """The search is not smooth, so its result enters the model as an input of its own."""
    return values["resonance"]


def stated_resonance(values: Mapping[str, Any]) -> Any:
    """The nominal frequency in Hz, where the plan states it."""
    return values["nominal"]


def tuned_loop_resonance(values: Mapping[str, Any]) -> Any:
    """The nominal frequency 1/(2 pi sqrt(LC)) in Hz, with L from Kanda's eq. 26."""
    capacitance = values["tuning_capacitance"] + values["self_capacitance"]
    inductance = loop.inductance(values["loop_radius"], values["wire_radius"])
    return 1 / (2 * np.pi * np.sqrt(inductance * capacitance))


def curve_showing(feature: str, trace: Trace) -> Curve:
    """The imaginary part for a zero of reactance, and the level in dB for a dip or a peak."""
    if feature == "zero-reactance":
        # Im S11 has the reactance's sign, and stays finite at a parallel resonance.
        return Curve(trace.frequency, trace.values.imag, f"Imaginary part of {trace.name}")
    if trace.unit.startswith("dB"):
        return Curve(trace.frequency, trace.values, f"{trace.name} ({trace.unit})")
    level = 20 * np.log10(np.maximum(np.abs(trace.values), _LEAST_MAGNITUDE))
    return Curve(trace.frequency, level, f"{trace.name} (dB)")


def find_resonance(feature: str, curve: Curve, nominal: float) -> Resonance | None:
    """Where the curve shows the feature, or None if it does not stand out from the noise."""
    if feature == "zero-reactance":
        return _nearest_zero_crossing(curve.frequency, curve.values, nominal)
    if feature == "peak":
        return _deepest_dip(curve.frequency, -curve.values)
    return _deepest_dip(curve.frequency, curve.values)


def _deepest_dip(frequency: NDArray[Any], level: NDArray[Any]) -> Resonance | None:
    """The lowest sample, if the level rises again on both sides of it."""
    noise = _noise_deviation(level)
    lowest = int(np.argmin(level))
    left_rim = level[: lowest + 1].max()
    right_rim = level[lowest:].max()
    depth = min(left_rim, right_rim) - level[lowest]
    if depth <= max(_PROMINENCE * noise, _LEAST_DEPTH):
        return None

    candidates = frequency[level <= level[lowest] + _AS_LOW_WITHIN * noise]
    furthest_candidate = np.abs(candidates - frequency[lowest]).max()
    step_to_neighbour = np.diff(frequency[lowest - 1 : lowest + 2]).max()
    half_width = furthest_candidate + step_to_neighbour / 2
    return Resonance(float(frequency[lowest]), float(half_width))


def _nearest_zero_crossing(
    frequency: NDArray[Any], values: NDArray[Any], nominal: float
) -> Resonance | None:
    """The change of sign nearest to `nominal`, between samples that are clear of the noise."""
    clear_of_noise = np.abs(values) > _PROMINENCE / 2 * _noise_deviation(values)
    frequency, values = frequency[clear_of_noise], values[clear_of_noise]
    before_each_change = np.flatnonzero(values[:-1] * values[1:] < 0)
    if before_each_change.size == 0:
        return None

    distance_from_nominal = np.abs(frequency[before_each_change] - nominal)
    before = before_each_change[np.argmin(distance_from_nominal)]
    after = before + 1
    step = frequency[after] - frequency[before]
    share_of_step = values[before] / (values[before] - values[after])  # on a straight line
    return Resonance(float(frequency[before] + share_of_step * step), half_width=float(step / 2))


def _noise_deviation(values: NDArray[Any]) -> float:
    """The noise's standard deviation, from third differences, which a smooth curve hardly has."""
    median_difference = np.median(np.abs(np.diff(values, n=3)))
    return float(_SIGMA_PER_MEDIAN * median_difference / _THIRD_DIFFERENCE_GAIN)
