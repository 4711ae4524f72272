"""Check the first-order interval by Monte Carlo trials, and replace it where it is too narrow."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .propagation import Propagation, Reals

# The first-order interval stands if neither end of the Monte Carlo interval lies further out than
# this share of U, about what stating U to one figure would hide (JCGM 101, 8.2).
_AGREEMENT = 0.1
# JCGM 101, 7.2.2, asks for this many trials over 1 - p. The most keeps them within the memory.
_TRIALS_IN_THE_TAILS = 10_000
_MOST_TRIALS = 1_000_000
# A first look takes this many trials, at no more than this many points of a sweep. If it raises a
# suspicion, every point gets the further trials, which place an interval's end to 2 % of U.
_FIRST_TRIALS = 600
_FIRST_POINTS = 100
_FURTHER_TRIALS = 4000
# A very long sweep or a large scan gets fewer of each, to keep its time and memory in bounds.
_MOST_DRAWS = 8_000_000
_FEWEST_FIRST_TRIALS, _FEWEST_FURTHER_TRIALS = 200, 1000
# Of one end of a normal 95 % interval, as a share of U, times the root of the number of trials.
_STANDARD_ERROR = 1.4
_DRAWS_AT_ONCE = 200_000  # so that a long sweep does not fill the memory


class Spread(NamedTuple):
    """What the trials give at each point. `rms` is their deviation from the value."""

    low: Reals
    high: Reals
    rms: Reals


@dataclass(frozen=True)
class Trials:
    """The spread of the measured and of the decided value, and the share within the limits."""

    count: int
    points: Any  # their places on the axis
    measured: Spread
    decided: Spread
    conforming: Reals

    @property
    def is_bounded(self) -> bool:
        """False if so many trials left the model's domain that an interval has no end."""
        return bool(np.isfinite([*self.measured[:2], *self.decided[:2]]).all())


def meets_jcgm_101(trials: int, coverage: float) -> bool:
    """Whether these are as many trials as JCGM 101, 7.2.2, asks for."""
    return trials >= _TRIALS_IN_THE_TAILS / (1 - coverage)


class Check:
    """The trials of one quantity. The arrays are [point], and `expanded` is the first-order U."""

    def __init__(
        self,
        propagation: Propagation,
        coverage: float,
        expanded: Reals,
        limits: tuple[Reals, Reals],
    ) -> None:
        self._propagation = propagation
        self._coverage = coverage
        self._expanded = expanded
        self._limits = limits
        self._all = np.arange(expanded.size)

    def at_point(self, point: int) -> Trials | None:
        """As many trials as JCGM 101 asks for, or None if the model is too slow for that."""
        if not self._propagation.takes_trials_at_once:
            return None
        enough = math.ceil(_TRIALS_IN_THE_TAILS / (1 - self._coverage))
        return self._run(np.array([point]), min(enough, _MOST_TRIALS))

    def first_look(self, deciding_point: int) -> tuple[Trials, bool]:
        """A few trials over the whole axis, and whether they call for more."""
        points = self._all
        if points.size > _FIRST_POINTS:
            # First order fails soonest where U is largest beside the value.
            with np.errstate(divide="ignore", invalid="ignore"):
                share = np.nan_to_num(self._expanded / np.abs(self._propagation.decided))
            evenly = np.linspace(0, points.size - 1, _FIRST_POINTS).round().astype(int)
            telling = [deciding_point, np.argmax(share), np.argmax(self._expanded)]
            points = np.unique([*evenly, *telling])
        count = _FIRST_TRIALS
        if not self._propagation.takes_trials_at_once:
            count = self._affordable(_FEWEST_FIRST_TRIALS, _FIRST_TRIALS)
        trials = self._run(points, count)
        return trials, not self.agrees(trials, _STANDARD_ERROR / math.sqrt(count))

    def everywhere(self) -> Trials:
        """The further trials, at every point."""
        return self._run(self._all, self._affordable(_FEWEST_FURTHER_TRIALS, _FURTHER_TRIALS))

    def agrees(self, trials: Trials, allowance: float = 0.0) -> bool:
        """Whether the first-order interval holds that of the trials."""
        value, expanded = self._propagation.decided[trials.points], self._expanded[trials.points]
        reach = expanded * (1 + _AGREEMENT + allowance) + 1e-12 * np.abs(value)
        low, high, _ = trials.decided
        if self._propagation.quantity.is_size and np.any((low == 0) & (value > expanded)):
            return False  # whether a size may be zero is no matter of rounding
        return bool(np.all((value - reach <= low) & (high <= value + reach)))

    def _affordable(self, fewest: int, most: int) -> int:
        return min(max(_MOST_DRAWS // self._propagation.samples, fewest), most)

    def _run(self, points: Any, count: int) -> Trials:
        propagation = self._propagation
        blocks = min(points.size, math.ceil(points.size * count / _DRAWS_AT_ONCE))
        parts = []
        draws = propagation.monte_carlo(np.array_split(points, blocks), count)
        for block, (measured, decided) in draws:
            lower, upper = (limit[block, None] for limit in self._limits)
            parts.append(
                [
                    *self._spread(measured, propagation.measured[block]),
                    *self._spread(decided, propagation.decided[block]),
                    np.mean((lower <= decided) & (decided <= upper), axis=1),
                ]
            )
        rows = np.concatenate(parts, axis=1)
        return Trials(count, points, Spread(*rows[:3]), Spread(*rows[3:6]), rows[6])

    def _spread(self, draws: Reals, value: Reals) -> Spread:
        """The probabilistically symmetric interval (JCGM 101, 7.7) of `draws` [point][trial].

        A trial that left the model's domain counts as lying beyond both ends.
        """
        count = draws.shape[1]
        is_lost = ~np.isfinite(draws)
        lost = is_lost.sum(axis=1)
        ordered = np.sort(np.where(is_lost, np.inf, draws), axis=1)
        in_each_tail = round((1 - self._coverage) / 2 * (count - 1))
        rows = np.arange(len(draws))
        low = np.where(lost > in_each_tail, -np.inf, ordered[rows, (in_each_tail - lost).clip(0)])
        high = ordered[:, count - 1 - in_each_tail]
        deviations = np.where(is_lost, 0.0, draws - value[:, None])
        rms = np.sqrt(np.mean(deviations**2, axis=1))
        if self._propagation.quantity.is_size:
            # Errors only raise a size that is near zero, so no trial comes near a true zero. But
            # the mean square grows by that of the errors, which shows what they alone could give.
            errors_alone = np.sqrt((rms**2 + 2 * value * deviations.mean(axis=1)).clip(0))
            low = np.where(value <= self._normal_factor() * errors_alone, 0.0, low)
        return Spread(low, high, rms)

    def _normal_factor(self) -> float:
        from scipy.special import ndtri

        return float(ndtri((1 + self._coverage) / 2))
