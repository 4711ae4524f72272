"""Carry a budget through a measurement model: to first order (JCGM 100), and by Monte Carlo.

The models call the numpy library, so their sensitivities come from central differences. A whole
sweep is combined in arrays. The budget that is printed is combined by GTC.
"""

import math
from collections import UserDict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .budget import DIVISORS, Entry
from .influences import Influence, correlation_matrix, ensembles
from .quantities import Input, Model, Quantity, values_of

Reals = NDArray[np.float64]

# The probability within two standard deviations, so that k is 2 for infinite degrees of freedom.
TWO_SIGMA = math.erf(math.sqrt(2))
# Of a standard uncertainty. Curvature then errs by 1e-6, and rounding by 1e-13 of value over u.
_STEP = 1e-3
# Up to this many noisy samples are moved one by one. More are moved in this many random patterns,
# which is exact where a point rests on one sample, and else good to 1/sqrt(2 * 256) = 4 %.
_PATTERNS = 256
_TRIALS_AT_ONCE = 100_000
_TRIALS_ONE_BY_ONE = 1_000
_NOISE_AT_ONCE = 200_000  # samples, so that a large scan does not fill the memory


@dataclass(frozen=True)
class Estimate:
    """Values with their first-order uncertainty. `contributions` is [influence][point]."""

    value: Reals
    contributions: Reals
    standard: Reals
    dof: Reals


class _Watched(UserDict[str, Any]):
    """Inputs that note which of them a model reads."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> Any:
        self.read.add(name)
        return super().__getitem__(name)


class Propagation:
    """One quantity under those influences that reach it."""

    def __init__(
        self, quantity: Quantity, inputs: Mapping[str, Input], influences: Sequence[Influence]
    ) -> None:
        self.quantity = quantity
        self._values = values_of(inputs)
        self.measured, self._measure_reads = self._first_run(quantity.measure)
        self.nominal, self._nominal_reads = self._first_run(quantity.nominal or (lambda _: 0.0))
        reads = self._measure_reads | self._nominal_reads
        self.influences = [i for i in influences if self._reaches(i, reads)]

    def has_budget(self, measured: Estimate) -> bool:
        """Whether one of the laboratory's own lines moves the measured value beyond rounding."""
        floor = 1e-11 * np.abs(measured.value).max()
        return any(
            np.abs(part).max() > floor
            # A share of a value that is exactly zero, as of a dead short, is still a budget.
            or (floor == 0 and self.quantity.name in i.on_results and i.entry.standard.number)
            for i, part in zip(self.influences, measured.contributions, strict=True)
            if i.entry.table
        )

    def linear(self) -> tuple[Estimate, Estimate]:
        """The measured value and the decided value, at every point."""
        slopes = np.zeros((len(self.influences), 2, self.measured.size))
        for index, influence in enumerate(self.influences):
            noisy = self._is_noise(influence)
            slopes[index] = self._noise(influence) if noisy else self._slope(influence, 1.0)
        decided = self.quantity.decided(self.measured, self.nominal)
        return self._combine(self.measured, slopes[:, 0]), self._combine(decided, slopes[:, 1])

    def combine_with_gtc(self, contributions: Reals) -> tuple[float, float]:
        """The standard uncertainty and effective degrees of freedom of one point."""
        import GTC

        matrix = correlation_matrix(self.influences)
        total = GTC.constant(0.0)
        for group, dof in ensembles(self.influences):
            if len(group) == 1:
                errors = [GTC.ureal(0.0, 1.0, dof)]
            else:
                errors = GTC.multiple_ureal([0.0] * len(group), [1.0] * len(group), dof)
            for place, (index, error) in enumerate(zip(group, errors, strict=True)):
                for other, second in zip(group[:place], errors, strict=False):
                    GTC.set_correlation(float(np.clip(matrix[index, other], -1, 1)), error, second)
                total = total + float(contributions[index]) * error
        return float(GTC.uncertainty(total)), float(GTC.dof(total))

    def monte_carlo(self, point: int) -> Reals:
        """Draws of the decided value at one point (JCGM 101)."""
        random = np.random.default_rng(0)
        at_once = self.quantity.elementwise or not any(i.on_inputs for i in self.influences)
        trials = self.quantity.trials or (_TRIALS_AT_ONCE if at_once else _TRIALS_ONE_BY_ONE)
        errors = draw(self.influences, trials, random)
        if at_once:
            values = {
                name: np.ravel(value)[point] if np.size(value) == self.measured.size else value
                for name, value in self._values.items()
            }
            base = self.measured[point], self.nominal[point]
            pairs = list(zip(self.influences, errors, strict=True))
            return np.asarray(self._run(values, base, pairs)[1])
        draws = np.empty(trials)
        rows = [
            _noise_trials(i.entry, self._shape(i), trials, random) if self._is_noise(i) else row
            for i, row in zip(self.influences, errors, strict=True)
        ]
        for trial, column in enumerate(zip(*rows, strict=True)):
            pairs = list(zip(self.influences, column, strict=True))
            draws[trial] = self._run(self._values, (self.measured, self.nominal), pairs)[1][point]
        return draws

    def _first_run(self, model: Model) -> tuple[Reals, set[str]]:
        values = _Watched(self._values)
        found = np.asarray(model(values), dtype=float).ravel()
        return np.broadcast_to(found, len(self.quantity.axis)), values.read

    def _reaches(self, influence: Influence, reads: set[str]) -> bool:
        return self.quantity.name in influence.on_results or bool(reads & set(influence.on_inputs))

    def _run(
        self,
        values: Mapping[str, Any],
        base: tuple[Any, Any],
        errors: Sequence[tuple[Influence, Any]],
    ) -> Reals:
        """The measured and the decided value under these errors. `base` is them without any."""
        changed: dict[str, Any] = {}
        for influence, error in errors:
            for name, effect in influence.on_inputs.items():
                changed[name] = effect(changed.get(name, values[name]), error)
        measured, nominal = base
        if self._measure_reads & set(changed):
            measured = np.ravel(self.quantity.measure({**values, **changed}))
        if self.quantity.nominal and self._nominal_reads & set(changed):
            nominal = np.ravel(self.quantity.nominal({**values, **changed}))
        for influence, error in errors:
            if on_result := influence.on_results.get(self.quantity.name):
                measured = on_result(measured, error)
        decided = self.quantity.decided(measured, nominal)
        return np.array(np.broadcast_arrays(measured, decided), dtype=float)

    def _slope(self, influence: Influence, pattern: Any) -> Reals:
        step = _STEP * influence.entry.standard.number * pattern
        base = self.measured, self.nominal
        up, down = (self._run(self._values, base, [(influence, s)]) for s in (step, -step))
        slope: Reals = (up - down) / (2 * _STEP)
        return slope

    def _is_noise(self, influence: Influence) -> bool:
        """Noise needs care only where a point rests on several samples."""
        return influence.entry.noise and bool(influence.on_inputs) and not self.quantity.elementwise

    def _shape(self, influence: Influence) -> tuple[int, ...]:
        return np.broadcast_shapes(*(np.shape(self._values[name]) for name in influence.on_inputs))

    def _noise(self, influence: Influence) -> Reals:
        shape = self._shape(influence)
        size, random = math.prod(shape), np.random.default_rng(0)
        variance = np.zeros((2, self.measured.size))
        if size <= _PATTERNS:
            for pattern in np.eye(size):
                variance += self._slope(influence, pattern.reshape(shape)) ** 2
            return np.sqrt(variance)
        # One-sided differences halve the work. Their curvature is far below the patterns' 4 %.
        base = self.measured, self.nominal
        still = self._run(self._values, base, [])
        for _ in range(_PATTERNS):
            step = (
                _STEP * influence.entry.standard.number * (2 * random.integers(2, size=shape) - 1)
            )
            variance += ((self._run(self._values, base, [(influence, step)]) - still) / _STEP) ** 2
        return np.sqrt(variance / _PATTERNS)

    def _combine(self, value: Reals, contributions: Reals) -> Estimate:
        """JCGM 100, eq. 16, and the Welch-Satterthwaite formula G.2b over independent groups."""
        matrix = correlation_matrix(self.influences)
        variance, spread = np.zeros(value.size), np.zeros(value.size)
        for group, dof in ensembles(self.influences):
            part = contributions[group]
            share = np.einsum("ip,ij,jp->p", part, matrix[np.ix_(group, group)], part).clip(0)
            variance += share
            spread += share**2 / dof
        dofs = np.divide(variance**2, spread, out=np.full(value.size, np.inf), where=spread > 0)
        return Estimate(value, contributions, np.sqrt(variance), dofs)


def coverage_factor(dof: Any, probability: float) -> Reals:
    """Student's t for a two-sided interval (JCGM 100, G.3)."""
    from scipy.special import stdtrit

    return np.asarray(stdtrit(dof, (1 + probability) / 2)).round(12)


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


def _noise_trials(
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
