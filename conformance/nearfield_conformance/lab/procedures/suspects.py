"""Name a fault: fit each suspect's signature to the readings, and see which explains them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..uncertainty.quantities import Input, Quantity, values_of

# A suspect is named only if it leaves at most this share of the misfit: a quarter of its power.
_LEFT_OVER = 0.5
# Another is named with it if it leaves at most this much more. The flaws of a sound bench are not
# random, so a smaller lead proves nothing.
_RIVAL = 1.3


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
    """The suspects that explain `misfit`, or else `advice`."""
    ranked = sorted(suspects, key=lambda suspect: suspect.misfit)
    if not ranked or not ranked[0].misfit <= _LEFT_OVER * misfit:
        return f"No single known fault explains the readings: {advice}."
    bound = min(_RIVAL * ranked[0].misfit, _LEFT_OVER * misfit) + 1e-6 * misfit
    named = list(dict.fromkeys(suspect.text for suspect in ranked if suspect.misfit <= bound))
    doubt = " They cannot tell them apart." if len(named) > 1 else ""
    return f"The readings point to {'; or to '.join(named[:3])}.{doubt}"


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
