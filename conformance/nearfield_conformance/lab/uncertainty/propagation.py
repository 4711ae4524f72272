"""Carry a budget through a measurement model: to first order (JCGM 100), and by Monte Carlo.

The models call the numpy library, so their sensitivities come from central differences. A whole
sweep is combined in arrays. The budget that is printed is combined by GTC.
"""

import math
from collections import UserDict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .draws import draw, noise_trials
from .effects import Signal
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
# The search for trials outside the model's domain ends at this many, and the rest count as lost.
_MOST_LOST = 500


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


class _Points(NamedTuple):
    """The inputs and the results without any error, at some or all points of the axis."""

    values: Mapping[str, Any]
    signals: Mapping[str, Signal]
    measured: Any
    nominal: Any


class Propagation:
    """One quantity under those influences that reach it."""

    def __init__(
        self, quantity: Quantity, inputs: Mapping[str, Input], influences: Sequence[Influence]
    ) -> None:
        self.quantity = quantity
        self._values = values_of(inputs)
        self._units = {name: item.unit for name, item in inputs.items()}
        self._signals = {
            name: Signal(item.chain.raw(self._values[name], item.unit), item.chain)
            for name, item in inputs.items()
        }
        self.measured, self._measure_reads = self._first_run(quantity.measure)
        self.nominal, self._nominal_reads = self._first_run(quantity.nominal or (lambda _: 0.0))
        self._reads = self._measure_reads | self._nominal_reads
        self.influences = [i for i in influences if self._reaches(i)]
        self.decided = quantity.decided(self.measured, self.nominal)
        self._everywhere = _Points(self._values, self._signals, self.measured, self.nominal)

    @property
    def takes_trials_at_once(self) -> bool:
        """Whether Monte Carlo trials need no call of the models each."""
        return self.quantity.elementwise or not any(i.on_inputs for i in self.influences)

    @property
    def samples(self) -> int:
        """How many values one trial takes, which is a measure of its cost."""
        moved = {name for influence in self.influences for name in influence.on_inputs}
        return max([self.measured.size, *(np.size(self._values[name]) for name in moved)])

    def has_budget(self, measured: Estimate) -> bool:
        """Whether one of the laboratory's lines, not a correction's, moves the measured value."""
        # Rounding goes with the value, but in a logarithm or an angle it stays at zero too.
        is_offset = self.quantity.unit == "deg" or self.quantity.unit.startswith("dB")
        floor = 1e-11 * (np.abs(measured.value).max() + 100 * is_offset)
        for influence, part in zip(self.influences, measured.contributions, strict=True):
            entry = influence.entry
            if entry.table is None or entry.correction is not None or not entry.standard.number:
                continue
            # A share of a value that is exactly zero, as of a dead short, is still a budget.
            if np.abs(part).max() > floor or (influence.on_results and not measured.value.any()):
                return True
            if self.quantity.is_size:  # which has no slope at zero
                if measured.value.max() < 1e-9:  # an ideal simulation's, which errors only scale
                    return True
                moved, _ = self._run(self._everywhere, [(influence, entry.standard.number)])
                if np.abs(moved - measured.value).max() > floor:
                    return True
        return False

    def linear(self) -> tuple[Estimate, Estimate]:
        """The measured value and the decided value, at every point."""
        slopes = np.zeros((len(self.influences), 2, self.measured.size))
        for index, influence in enumerate(self.influences):
            noisy = self._is_noise(influence)
            slopes[index] = self._noise(influence) if noisy else self._slope(influence, 1.0)
        return self._combine(self.measured, slopes[:, 0]), self._combine(self.decided, slopes[:, 1])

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

    def monte_carlo(self, blocks: Sequence[Any], trials: int) -> Iterator[tuple[Any, Reals]]:
        """Each block of points, with its draws [measured, decided][point][trial].

        A trial that leaves the model's domain gives NaN.
        """
        random = np.random.default_rng(0)
        errors = draw(self.influences, trials, random)
        if self.takes_trials_at_once:
            for block in blocks:
                yield block, self._trials_at_once(self._at(block), errors)
            return
        rows = [
            noise_trials(i.entry, self._shape(i), trials, random) if self._is_noise(i) else row
            for i, row in zip(self.influences, errors, strict=True)
        ]
        wanted = np.concatenate(blocks)  # in ascending order
        draws = np.full((2, wanted.size, trials), np.nan)
        for trial, column in enumerate(zip(*rows, strict=True)):
            with suppress(ValueError):
                pairs = list(zip(self.influences, column, strict=True))
                draws[..., trial] = self._run(self._everywhere, pairs)[:, wanted]
        for block in blocks:
            yield block, draws[:, np.searchsorted(wanted, block)]

    def _at(self, block: Any) -> _Points:
        """These points as a column, to which the trials add a further axis."""

        def column(array: Any) -> Any:
            return np.ravel(array)[block, None] if np.size(array) == self.measured.size else array

        return _Points(
            values={name: column(value) for name, value in self._values.items()},
            signals={
                name: Signal(column(signal.value), signal.chain.map(column))
                for name, signal in self._signals.items()
            },
            measured=column(self.measured),
            nominal=column(self.nominal),
        )

    def _trials_at_once(self, points: _Points, errors: Reals) -> Reals:
        """The library refuses a whole array for one bad value, so that is sought by halving."""
        trials = errors.shape[1]
        draws = np.full((2, len(points.measured), trials), np.nan)
        pending, lost = [(0, trials)], 0
        while pending and lost <= _MOST_LOST:
            start, stop = pending.pop()
            try:
                pairs = list(zip(self.influences, errors[:, start:stop], strict=True))
                draws[..., start:stop] = self._run(points, pairs)
            except ValueError:
                if stop - start == 1:
                    lost += 1
                else:
                    middle = (start + stop) // 2
                    pending += [(start, middle), (middle, stop)]
        return draws

    def _first_run(self, model: Model) -> tuple[Reals, set[str]]:
        values = _Watched(self._values)
        found = np.asarray(model(values), dtype=float).ravel()
        return np.broadcast_to(found, len(self.quantity.axis)), values.read

    def _reaches(self, influence: Influence) -> bool:
        on_inputs = self._reads & set(influence.on_inputs)
        return self.quantity.name in influence.on_results or bool(on_inputs)

    def _run(self, points: _Points, errors: Sequence[tuple[Influence, Any]]) -> Reals:
        """The measured and the decided value under these errors."""
        signals: dict[str, Signal] = {}
        for influence, error in errors:
            for name, effect in influence.on_inputs.items():
                if name in self._reads:
                    signals[name] = effect(signals.get(name, points.signals[name]), error)
        changed = {
            name: chain.corrected(raw, self._units[name]) for name, (raw, chain) in signals.items()
        }
        values = {**points.values, **changed}
        measured, nominal = points.measured, points.nominal
        if self._measure_reads & set(changed):
            measured = self.quantity.measure(values)
        if self.quantity.nominal and self._nominal_reads & set(changed):
            nominal = self.quantity.nominal(values)
        if points is self._everywhere:
            measured, nominal = np.ravel(measured), np.ravel(nominal)
        for influence, error in errors:
            if on_result := influence.on_results.get(self.quantity.name):
                measured = on_result(Signal(measured), error).value
        decided = self.quantity.decided(measured, nominal)
        return np.array(np.broadcast_arrays(measured, decided, points.measured)[:2], dtype=float)

    def _slope(self, influence: Influence, pattern: Any) -> Reals:
        step = _STEP * influence.entry.standard.number * pattern
        up, down = (self._run(self._everywhere, [(influence, s)]) for s in (step, -step))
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
        still = self._run(self._everywhere, [])
        for _ in range(_PATTERNS):
            step = (
                _STEP * influence.entry.standard.number * (2 * random.integers(2, size=shape) - 1)
            )
            variance += ((self._run(self._everywhere, [(influence, step)]) - still) / _STEP) ** 2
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
