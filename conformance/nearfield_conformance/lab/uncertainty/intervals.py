"""A quantity's coverage interval at every point: first order, or wider where trials show it so."""

from dataclasses import dataclass

import numpy as np
from nearfield_reports.certificate.record import MonteCarlo

from . import decision
from .monte_carlo import Check, Spread, Trials, meets_jcgm_101
from .propagation import Estimate, Propagation, Reals, coverage_factor


@dataclass
class Interval:
    """Values, and how far their interval reaches below and above each. Arrays are [point]."""

    value: Reals
    below: Reals
    above: Reals
    standard: Reals
    factor: Reals

    @classmethod
    def first_order(cls, estimate: Estimate, coverage: float) -> "Interval":
        factor = coverage_factor(estimate.dof, coverage)
        expanded = factor * estimate.standard
        return cls(estimate.value, expanded, expanded.copy(), estimate.standard.copy(), factor)

    @property
    def expanded(self) -> Reals:
        """U: the distance to the further end."""
        return np.maximum(self.below, self.above)

    def widen(self, spread: Spread, points: slice, is_size: bool) -> None:
        """Reach out to the trials' interval. It is never narrowed, since the trials are few."""
        value = self.value[points]
        self.below[points] = np.maximum(self.below[points], value - spread.low)
        self.above[points] = np.maximum(self.above[points], spread.high - value)
        if is_size:
            self.below[points] = np.minimum(self.below[points], value.clip(0))
        self.standard[points] = spread.rms
        np.divide(self.expanded, self.standard, out=self.factor, where=self.standard > 0)


class Intervals:
    """Of the measured and of the decided value. They start out as first order gives them."""

    def __init__(
        self,
        propagation: Propagation,
        estimates: tuple[Estimate, Estimate],
        coverage: float,
        limits: tuple[Reals, Reals],
    ) -> None:
        measured, decided = estimates
        self.measured = Interval.first_order(measured, coverage)
        self.decided = Interval.first_order(decided, coverage)
        self.conforming = decision.conformance_probability(
            decided.value, decided.standard, *limits, decided.dof
        )
        self.from_trials = False
        self.is_bounded = True
        self._coverage = coverage
        self._is_size = propagation.quantity.is_size
        self._check = Check(propagation, coverage, self.decided.expanded, limits)
        self._whole_axis: Trials | None = None
        self._by_point: dict[int, MonteCarlo] = {}

    def is_checked_at(self, point: int) -> bool:
        return point in self._by_point

    def check_at(self, point: int) -> MonteCarlo:
        """Run the trials for a deciding point. The first call looks at the whole axis too."""
        if point in self._by_point:
            return self._by_point[point]
        here = slice(point, point + 1)
        own = self._check.at_point(point)
        is_too_narrow = own is not None and not self._check.agrees(own)
        if self._whole_axis is None or (is_too_narrow and not self.from_trials):
            self._look_at_whole_axis(point, is_too_narrow)
        assert self._whole_axis
        if own and self.from_trials:
            self._widen(own, here)
        trials = own or self._whole_axis
        place = np.searchsorted(trials.points, point)
        self._by_point[point] = MonteCarlo(
            trials=trials.count,
            low=float(trials.decided.low[place]),
            high=float(trials.decided.high[place]),
            agrees=not self.from_trials,
            enough_trials=meets_jcgm_101(trials.count, self._coverage),
        )
        return self._by_point[point]

    def _look_at_whole_axis(self, point: int, is_too_narrow: bool) -> None:
        self._whole_axis, is_suspect = self._check.first_look(point)
        if is_suspect or is_too_narrow:
            self._whole_axis = self._check.everywhere()
            if is_too_narrow or not self._check.agrees(self._whole_axis):
                self.from_trials = True
                self._widen(self._whole_axis, slice(None))

    def _widen(self, trials: Trials, points: slice) -> None:
        self.is_bounded &= trials.is_bounded
        if self.is_bounded:
            self.measured.widen(trials.measured, points, self._is_size)
            self.decided.widen(trials.decided, points, self._is_size)
            self.conforming[points] = trials.conforming
