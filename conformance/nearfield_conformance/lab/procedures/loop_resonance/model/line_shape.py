"""Fit a resonator's line to a real curve, and test it against what only looks like one.

Near one resonance, any S-parameter is (a + b x)/(1 + j x), where x is the detuning in half-widths.
Its power and its imaginary part are then both A + (B + C x)/(1 + x^2). The power is the same
behind any length of cable. Arrays are [frequency].
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

# A line is fitted this many half-widths to each side, which takes in the next trough of a ripple.
_REACH = 8
# It is fitted to at least this many samples on each side, so that its misfit shows the noise.
_LEAST_SIDE = 8
# A fit that still moves after so many windows has found no line, and its misfit shows that.
_MOST_WINDOWS = 4
# The centre, the width, B, C, and the baseline's level and slope.
_PARAMETERS = 6
# The line must rise this many times its r.m.s. misfit. A peak of noise rises three or four times.
_LEAST_HEIGHT = 6
# It must stand above twice its misfit at this many samples.
_LEAST_SAMPLES = 5
# Its lead over a bare baseline, in variances of independent samples: 20 standard deviations.
_CLEAR_LEAD = 400
# The best line in white noise has a lead of about 15, and seldom twice that.
_FAINT_LEAD = 40
# A fit takes up the slow part of smoothed noise, so that the misfit understates it. The lead must
# then be larger, by as many times as there are alike samples, up to this factor.
_SMOOTHED_FACTOR = 5
# The lead of one shape over another that tells them apart: five standard deviations.
TELLING_LEAD = 25
# Two standard deviations, which will do beside other evidence.
SLIGHT_LEAD = 4
# Two samples must lie within this many half-widths, where the line has 6 % of its height.
_SAMPLED_WITHIN = 4
# A cable's echo returns again weakened by up to this factor: 0.2 for 75 ohm on 50 ohm.
_MOST_ECHO = 0.2


@dataclass(frozen=True)
class Line:
    """A fitted line. `window` holds the indices of its samples, and the arrays are over those."""

    centre: float  # Hz
    half_width: float  # Hz
    window: NDArray[np.intp]
    frequency: Reals
    values: Reals
    coefficients: Reals

    def at(self, frequency: Any) -> Any:
        return _terms(frequency, self.centre, self.half_width) @ self.coefficients

    @property
    def misfit(self) -> Reals:
        return np.asarray(self.values - self.at(self.frequency))

    @property
    def height(self) -> float:
        """How far the line departs from a straight one."""
        return float(np.ptp(_left_over(self._baseline, self.at(self.frequency))))

    @property
    def is_clear(self) -> bool:
        """Whether it spans several samples, and stands clear of the noise."""
        noise = np.sqrt(np.sum(self.misfit**2) / max(self.window.size - _PARAMETERS, 1))
        line = _terms(self.frequency, self.centre, self.half_width)[:, 2:] @ self.coefficients[2:]
        bare = _left_over(self._baseline, self.values)
        return bool(
            self.height > _LEAST_HEIGHT * noise
            and np.sum(np.abs(line) > 2 * noise) >= _LEAST_SAMPLES
            and is_sampled(self.frequency, self.centre, self.half_width)
            and leads_clearly(self.misfit, bare)
        )

    @property
    def samples_across(self) -> int:
        """How many samples lie within its full width."""
        return int(np.sum(np.abs(self.frequency - self.centre) < self.half_width))

    @property
    def is_faint(self) -> bool:
        """Whether it is more than noise would give, though perhaps too little to prove."""
        return lead(self.misfit, _left_over(self._baseline, self.values)) > _FAINT_LEAD

    def reaches(self, half_widths: float) -> bool:
        """Whether its samples go this far to both sides."""
        room = min(self.centre - self.frequency[0], self.frequency[-1] - self.centre)
        return bool(room > half_widths * self.half_width)

    def misfit_of_ripple(self) -> Reals:
        """What a cable's ripple leaves. Its period is at most twice the frequency of any trough."""
        offset = self.frequency - self.centre
        longest = min(2 * self.centre, 8 * np.ptp(offset))
        periods = np.geomspace(min(2 * self.half_width, longest / 4), longest, 24)
        echoes = np.linspace(-_MOST_ECHO, _MOST_ECHO, 5)
        for _ in range(4):  # each further scan lies between the best one's neighbours
            turn = np.exp(2j * np.pi * offset / periods[:, None])
            best, misfit = self._best_of(np.concatenate([turn / (1 - e * turn) for e in echoes]))
            echo, period = echoes[best // periods.size], periods[best % periods.size]
            periods = period * (periods[1] / periods[0]) ** np.linspace(-1, 1, 7)
            echoes = np.linspace(-0.5, 0.5, 3) * np.ptp(echoes) / (echoes.size - 1) + echo
            echoes = echoes.clip(-_MOST_ECHO, _MOST_ECHO)
        return misfit

    def lead_over_bump(self) -> float:
        """Over a bell without a resonator's wings, as smoothing makes of a few bad samples."""
        x = (self.frequency - self.centre) / (self.half_width * np.geomspace(0.7, 2, 8)[:, None])
        return lead(self.misfit, self._best_of(np.exp(-(x**2)) * (1 + 1j * x))[1])

    @cached_property
    def response(self) -> Reals:
        """How the parameters of `slopes` move with the samples, [parameter][sample]."""
        slopes = self.slopes(self.frequency)
        scale = np.array([1, 1, 1, 1, 1, self.half_width])
        return np.asarray(scale[:, None] * np.linalg.pinv(slopes * scale, rcond=1e-12))

    def slopes(self, frequency: Any) -> Reals:
        """Of the curve, [frequency][parameter]. The last parameter is the centre, in Hz."""
        return _slopes(frequency, self.centre, self.half_width, self.coefficients)

    @property
    def _baseline(self) -> Reals:
        return _terms(self.frequency, self.centre, self.half_width)[:, :2]

    def _best_of(self, shapes: NDArray[Any]) -> tuple[int, Reals]:
        """Which of the shapes [shape][sample] fits best on a baseline, and what it leaves."""
        baseline = np.linalg.qr(self._baseline)[0]
        parts = np.stack([shapes.real, shapes.imag], axis=1)
        parts -= parts @ baseline @ baseline.T
        bare = _left_over(baseline, self.values)
        amounts = np.linalg.pinv(parts @ parts.transpose(0, 2, 1)) @ (parts @ bare)[..., None]
        misfits = bare - (amounts * parts).sum(axis=1)
        best = int(np.argmin(np.sum(misfits**2, axis=1)))
        return best, misfits[best]


def fit_line(
    frequency: Reals, values: Reals, centre: float, half_width: float, reach: float = _REACH
) -> Line:
    """The line nearest to a first guess. The window follows the fit until that settles."""
    for _ in range(_MOST_WINDOWS):
        near = np.abs(frequency - centre) <= reach * half_width
        near &= np.abs(np.log2(frequency / centre)) <= 1  # beyond an octave lie other modes
        middle = np.searchsorted(frequency, centre)
        near |= np.abs(np.arange(frequency.size) - middle) <= _LEAST_SIDE
        before = np.array([centre, half_width])
        centre, half_width, coefficients = _descend(frequency[near], values[near], *before)
        if np.abs(before - [centre, half_width]).max() < half_width / 4:
            break
    window = np.flatnonzero(near)
    return Line(centre, half_width, window, frequency[near], values[near], coefficients)


def is_sampled(frequency: Reals, centre: float, half_width: float) -> bool:
    """Whether the sweep's step is fine enough to show a line of this width."""
    return bool(np.sum(np.abs(frequency - centre) < _SAMPLED_WITHIN * half_width) >= 2)


def lead(misfit: NDArray[Any], rival: NDArray[Any]) -> float:
    """How much better a fit is than its rival, in variances of one independent sample."""
    own, other = np.sum(np.abs(misfit) ** 2), np.sum(np.abs(rival) ** 2)
    spare = max(misfit.size - _PARAMETERS, 0) / alike_samples(misfit if own < other else rival)
    return float((other - own) / max(min(own, other), np.finfo(float).tiny ** 0.5) * spare)


def leads_clearly(misfit: NDArray[Any], bare: NDArray[Any]) -> bool:
    """Whether a fit explains far more of the `bare` samples than it would of noise."""
    return lead(misfit, bare) > _CLEAR_LEAD * min(alike_samples(misfit), _SMOOTHED_FACTOR)


def alike_samples(misfit: NDArray[Any]) -> float:
    """How many neighbours count as one sample: the autocorrelation, summed to its first zero."""
    spectrum = np.abs(np.fft.fft(misfit, 2 * misfit.size)) ** 2
    correlation = np.fft.ifft(spectrum).real[: misfit.size]
    if not correlation[0] > 0:
        return 1.0
    end = np.argmax(np.append(correlation, 0) <= 0)
    return float(2 * correlation[:end].sum() / correlation[0] - 1)


def scatter(line: Line, weights: Reals) -> tuple[float, float]:
    """The standard uncertainty and degrees of freedom of `weights` times the line's samples."""
    misfit = line.misfit
    alike = alike_samples(misfit)
    # A fit takes up part of any correlated noise, so the misfit shows less than there is.
    dof = max(misfit.size / alike - _PARAMETERS, 2.0)
    even = np.sum(weights**2) * np.mean(misfit**2)
    local = np.sum((weights * misfit) ** 2)  # the noise of a power is largest on a peak
    return float(np.sqrt(max(even, local) * alike * (1 + _PARAMETERS / dof))), dof


def _descend(
    frequency: Reals, values: Reals, centre: float, half_width: float
) -> tuple[float, float, Reals]:
    """Gauss-Newton steps in the centre and width. The coefficients are solved for at each."""

    def solved(centre: float, half_width: float) -> tuple[float, Reals, Reals]:
        terms = _terms(frequency, centre, half_width)
        coefficients = np.asarray(np.linalg.lstsq(terms, values)[0], dtype=float)
        misfit = values - terms @ coefficients
        return float(misfit @ misfit), coefficients, misfit

    narrowest = np.ptp(frequency) / frequency.size / 20  # no sweep shows a narrower line
    cost, coefficients, misfit = solved(centre, half_width)
    for _ in range(25):
        slopes = _slopes(frequency, centre, half_width, coefficients)
        slopes[:, -1] *= half_width
        step = np.linalg.lstsq(slopes, misfit)[0][-2:]
        step /= max(1.0, np.abs(step).max())  # at most a factor e, and one half-width
        for widen, shift in (step, step / 4, step / 16):
            moved = float(np.clip(centre + shift * half_width, frequency[0], frequency[-1]))
            widened = float(np.clip(half_width * np.exp(widen), narrowest, 2 * centre))
            trial = solved(moved, widened)
            if trial[0] < cost:
                break
        else:
            break
        settled = cost - trial[0] < 0.01 * cost / values.size  # a hundredth of one variance
        centre, half_width, (cost, coefficients, misfit) = moved, widened, trial
        if settled:
            break
    return centre, half_width, coefficients


def _detuning(frequency: Any, centre: float, half_width: float) -> Any:
    return (frequency - centre**2 / frequency) / (2 * half_width)


def _terms(frequency: Any, centre: float, half_width: float) -> Reals:
    """The baseline's level and slope, and the line's even and odd part, [frequency][term]."""
    x = _detuning(frequency, centre, half_width)
    even = 1 / (1 + x**2)
    return np.column_stack([np.ones_like(x), np.log(frequency / centre), even, x * even])


def _slopes(frequency: Any, centre: float, half_width: float, coefficients: Reals) -> Reals:
    """In the four coefficients, the logarithm of the width, and the centre."""
    x = _detuning(frequency, centre, half_width)
    along_x = (coefficients[3] * (1 - x**2) - 2 * coefficients[2] * x) / (1 + x**2) ** 2
    along_centre = -along_x * centre / (frequency * half_width)
    return np.column_stack([_terms(frequency, centre, half_width), -along_x * x, along_centre])


def _left_over(terms: Reals, values: Reals) -> Reals:
    return np.asarray(values - terms @ np.linalg.lstsq(terms, values)[0])
