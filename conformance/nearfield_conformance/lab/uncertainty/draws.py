"""Random errors with the distributions and the correlations that a budget states."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .budget import DIVISORS, Entry
from .influences import Influence, correlation_matrix, ensembles

Reals = NDArray[np.float64]

_NOISE_AT_ONCE = 200_000  # samples, so that a large scan does not fill the memory


def draw(influences: Sequence[Influence], trials: int, random: np.random.Generator) -> Reals:
    """Errors as [influence][trial], each in its entry's unit.

    Correlation ties the normal scores behind the distributions. Finite degrees of freedom turn
    a normal distribution into Student's (JCGM 101, 6.4.9).
    """
    matrix = correlation_matrix(influences)
    errors = random.standard_normal((len(influences), trials))
    for group, dof in ensembles(influences):
        sizes, directions = np.linalg.eigh(matrix[np.ix_(group, group)])
        root = (directions * np.sqrt(sizes.clip(0))) @ directions.T
        scores = root @ errors[group]
        widening = _widening(dof, trials, random)
        for index, score in zip(group, scores, strict=True):
            errors[index] = _from_scores(influences[index].entry, score, widening)
    return errors


def noise_trials(
    entry: Entry, shape: tuple[int, ...], trials: int, random: np.random.Generator
) -> Iterator[Reals]:
    """Independent errors for every sample, trial by trial, drawn in blocks of bounded size."""
    block = max(1, _NOISE_AT_ONCE // math.prod(shape))
    for start in range(0, trials, block):
        size = (min(block, trials - start), *shape)
        scores = random.standard_normal(size)
        yield from _from_scores(entry, scores, _widening(entry.dof, size, random))


def _widening(dof: float, size: int | tuple[int, ...], random: np.random.Generator) -> Any:
    """The factor that turns a normal score into Student's."""
    return np.sqrt(dof / random.chisquare(dof, size)) if math.isfinite(dof) else 1.0


def _from_scores(entry: Entry, scores: Reals, widening: Any) -> Reals:
    """Errors with the entry's distribution and size, from standard normal scores."""
    from scipy.special import ndtr

    if entry.distribution == "normal":
        unit = scores * widening if math.isfinite(entry.dof) else scores
    else:
        unit = DIVISORS[entry.distribution] * _BOUNDED[entry.distribution](2 * ndtr(scores) - 1)
    return np.asarray(entry.standard.number * unit)


# From a uniform number in [-1, 1] to each bounded distribution on [-1, 1].
_BOUNDED: dict[str, Any] = {
    "rectangular": lambda even: even,
    "triangular": lambda even: np.sign(even) * (1 - np.sqrt(1 - np.abs(even))),
    "u-shaped": lambda even: np.sin(np.pi / 2 * even),
}
