"""Where a sweep resonates."""

from typing import Any

import numpy as np
from nearfield.instruments import Trace

# A dip must rise again on both sides by this many times the noise. Among a million samples, noise
# alone spans about ten.
_PROMINENCE = 12
# And by this much, in dB, so that rounding in a flat, quiet trace is no dip.
_LEAST_DEPTH = 0.05


def curve_of(trace: Trace, feature: str) -> tuple[Any, str]:
    if feature == "zero-reactance":
        # Im S11 has the reactance's sign, and stays finite at a parallel resonance.
        return trace.values.imag, f"Imaginary part of {trace.name}"
    if trace.unit.startswith("dB"):
        return trace.values, f"{trace.name} ({trace.unit})"
    return 20 * np.log10(np.maximum(np.abs(trace.values), 1e-10)), f"{trace.name} (dB)"


def _noise(curve: Any) -> float:
    """The standard deviation, from third differences, which a smooth curve hardly has."""
    return float(1.4826 * np.median(np.abs(np.diff(curve, 3))) / np.sqrt(20))


def dip(frequency: Any, curve: Any) -> tuple[float, float] | None:
    """The lowest sample, and how far from it the true minimum may lie."""
    lowest, noise = int(np.argmin(curve)), _noise(curve)
    depth = min(curve[: lowest + 1].max(), curve[lowest:].max()) - curve[lowest]
    if depth <= max(_PROMINENCE * noise, _LEAST_DEPTH):
        return None
    as_low = frequency[curve <= curve[lowest] + 3 * noise]
    step = np.diff(frequency[lowest - 1 : lowest + 2]).max()
    return float(frequency[lowest]), float(np.abs(as_low - frequency[lowest]).max() + step / 2)


def crossing(frequency: Any, curve: Any, expected: float) -> tuple[float, float] | None:
    """The change of sign nearest to `expected`, between samples that are clear of the noise."""
    clear = np.abs(curve) > _PROMINENCE / 2 * _noise(curve)
    frequency, curve = frequency[clear], curve[clear]
    changes = np.flatnonzero(curve[:-1] * curve[1:] < 0)
    if changes.size == 0:
        return None
    before = changes[np.argmin(np.abs(frequency[changes] - expected))]
    gap = frequency[before + 1] - frequency[before]
    share = curve[before] / (curve[before] - curve[before + 1])
    return float(frequency[before] + share * gap), float(gap / 2)
