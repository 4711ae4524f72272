"""Name a fault: fit each suspect's signature to the readings, and see which explains them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..uncertainty.quantities import Input, Quantity, values_of

# A suspect is named only if it leaves at most this share of the misfit: a ninth of its power.
_LEFT_OVER = 1 / 3
# Every other must leave this many times as much. The flaws of a sound bench are not random, so a
# smaller lead proves nothing.
_LEAD = 2


@dataclass(frozen=True)
class Suspect:
    """A fault, in words that follow "The readings point to", and the misfit that it leaves."""

    text: str
    misfit: float


def size(values: Any) -> float:
    """The root of the sum of squares, over every axis."""
    return float(np.linalg.norm(np.ravel(values)))


def scanned(values: Any, errors: Any, describe: Callable[[Any], str]) -> Suspect:
    """The best of a fault's trial `values`, each with its `errors` along the first axis."""
    misfits = [size(error) for error in errors]
    best = int(np.argmin(misfits))
    return Suspect(describe(values[best]), misfits[best])


def fitted(error: Any, signatures: Sequence[Any], describe: Callable[..., str]) -> Suspect:
    """A fault that adds real multiples of `signatures`. `describe` takes those multiples."""
    basis = np.column_stack([_parts(signature) for signature in signatures])
    multiples = np.linalg.lstsq(basis, _parts(error), rcond=None)[0]
    return Suspect(describe(*multiples), size(_parts(error) - basis @ multiples))


def likely_cause(misfit: float, suspects: Sequence[Suspect], advice: str) -> str:
    """The one suspect that explains `misfit` clearly better than any other, or else `advice`."""
    ranked = sorted((s for s in suspects if np.isfinite(s.misfit)), key=lambda s: s.misfit)
    if not ranked or not ranked[0].misfit <= _LEFT_OVER * misfit:
        return f"No single known fault explains the readings: {advice}."
    best = ranked[0]
    rivals = [suspect.misfit for suspect in ranked if suspect.text != best.text]
    if rivals and rivals[0] <= _LEAD * best.misfit + 1e-6 * misfit:
        return f"Several faults would explain the readings alike, so none is named: {advice}."
    return f"The readings point to {best.text}."


def blame(
    quantities: Sequence[Quantity], inputs: Mapping[str, Input], diagnose: Callable[[], str]
) -> list[Quantity]:
    """Give the diagnosis to the first quantity beyond its limits, so that it is said once."""
    values = values_of(inputs)
    blamed = list(quantities)
    for index, quantity in enumerate(quantities):
        nominal = np.asarray(quantity.nominal(values)) if quantity.nominal else 0.0
        value = quantity.decided(np.asarray(quantity.measure(values)), nominal)
        low = quantity.lower is not None and np.any(value < np.asarray(quantity.lower))
        if low or (quantity.upper is not None and np.any(value > np.asarray(quantity.upper))):
            blamed[index] = replace(quantity, fault=diagnose())
            break
    return blamed


def gain_words(gain: complex) -> str:
    """Such as "-2.0 dB and +25 degrees"."""
    return (
        f"{20 * np.log10(abs(gain) + 1e-12):+.1f} dB and {np.degrees(np.angle(gain)):+.0f} degrees"
    )


def _parts(values: Any) -> NDArray[np.float64]:
    return np.concatenate([np.real(values).ravel(), np.imag(values).ravel()])
