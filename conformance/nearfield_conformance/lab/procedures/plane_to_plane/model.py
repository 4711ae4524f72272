"""Two scans of one source, and how well the first predicts the second."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from nearfield import scan
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ...uncertainty.budget import DB_PER_NEPER

# A line through the phases finds whole turns only if the band reaches this far: a phase error is
# then magnified at most about tenfold on the way to zero frequency.
_WIDE = 1.1


@dataclass(frozen=True)
class Pair:
    """Fields are [frequency][y][x]. `window` marks the far points that are compared."""

    frequency: NDArray[Any]
    steps: Sequence[float]
    near: NDArray[Any]
    far: NDArray[Any]
    window: NDArray[Any]
    stated: float
    distance: float
    """Where the planes agree best in phase, over all frequencies."""

    @classmethod
    def of(
        cls,
        frequency: NDArray[Any],
        steps: Sequence[float],
        near: NDArray[Any],
        far: NDArray[Any],
        stated: float,
        dynamic_range: float,
    ) -> "Pair":
        """Fit the distance. The window rests on the prediction, so that no dropout escapes it."""
        pair = cls(frequency, steps, near, far, np.ones(far.shape), stated, stated)
        sizes = np.abs(pair.predicted)
        peaks = sizes.max(axis=(1, 2), keepdims=True)
        pair = replace(pair, window=sizes >= peaks * 10 ** (-dynamic_range / 20))
        phase = np.unwrap(np.angle(pair.inner(pair.predicted, far)))
        if pair.wideband:
            phase -= 2 * np.pi * np.round(np.polyfit(pair.wavenumber, phase, 1)[1] / (2 * np.pi))
        return replace(pair, distance=stated - float(np.median(phase / pair.wavenumber)))

    @property
    def wideband(self) -> bool:
        """Whether the band is wide enough to tell a distance from a phase."""
        return bool(self.frequency[-1] >= _WIDE * self.frequency[0])

    @cached_property
    def predicted(self) -> NDArray[Any]:
        """The near plane at `distance`."""
        return self.carry(self.near, self.distance)

    @cached_property
    def wavenumber(self) -> NDArray[Any]:
        """The beam's mean phase constant along z, in rad/m."""
        step = 1e-3 * LIGHT_SPEED / self.frequency[-1]
        further = self.carry(self.near, self.distance + step)
        return np.asarray(-np.angle(self.inner(self.predicted, further)) / step)

    def carry(self, field: NDArray[Any], distance: float) -> NDArray[Any]:
        """One frequency at a time, since the padded spectrum of a large scan is large."""
        spacing = self.steps[::-1]
        planes = zip(self.frequency, field, strict=True)
        return np.array([scan.propagate(f, spacing, plane, distance) for f, plane in planes])

    def inner(self, first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
        """The inner product over the window, for each frequency."""
        return np.asarray((self.window * first.conj() * second).sum(axis=(1, 2)))

    def residual(self, predicted: NDArray[Any] | None = None) -> NDArray[Any]:
        """The far plane less the best multiple of its prediction."""
        predicted = self.predicted if predicted is None else predicted
        return np.asarray(self.far - self._gain(predicted)[:, None, None] * predicted)

    def compare(self, near: NDArray[Any]) -> NDArray[Any]:
        """Distance in m, level in dB and difference in shape in %, each for every frequency."""
        predicted = self.carry(near, self.distance)
        gain, left = self._gain(predicted), self.residual(predicted)
        shape = np.sqrt(self.inner(left, left).real / self.inner(self.far, self.far).real)
        distance = self.distance - np.angle(gain) / self.wavenumber
        return np.array([distance, DB_PER_NEPER * np.log(np.abs(gain)), 100 * shape])

    def slopes(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """For the near and the far plane, the c by which `compare` moves by Re(c @ change).

        Each is [3][frequency][1][point].
        """
        p, m, r = self.predicted, self.far, self.residual()
        pp, mm, rr, pm = (
            self.inner(*two)[:, None, None] for two in ((p, p), (m, m), (r, r), (p, m))
        )
        shape = np.sqrt(rr / mm).real.clip(1e-15)
        per_radian = -1 / self.wavenumber[:, None, None]
        by_far = [
            -1j * per_radian * p.conj() / pm,
            DB_PER_NEPER * p.conj() / pm,
            100 * (r / shape - shape * m).conj() / mm,
        ]
        by_prediction = [
            1j * per_radian * (m / pm).conj(),
            DB_PER_NEPER * ((m / pm).conj() - 2 * p.conj() / pp),
            -100 * pm / pp * r.conj() / (shape * mm),
        ]
        # Propagation is a convolution with an even kernel, so it is its own transpose.
        by_near = [self.carry(self.window * slope, self.distance) for slope in by_prediction]
        rows = 3, self.frequency.size, 1, -1
        return np.reshape(by_near, rows), np.reshape(self.window * np.array(by_far), rows)

    def trimmed(self) -> NDArray[Any]:
        """The near plane less a border of half a wavelength, to show what its edges contribute."""
        inside = np.zeros(self.near.shape)
        for plane, hertz in zip(inside, self.frequency, strict=True):
            y, x = (
                int(np.clip(round(LIGHT_SPEED / hertz / (2 * step)), 1, count // 8))
                for step, count in zip(self.steps[::-1], plane.shape, strict=True)
            )
            plane[y:-y, x:-x] = 1
        return np.asarray(self.near * inside)

    def _gain(self, predicted: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self.inner(predicted, self.far) / self.inner(predicted, predicted))
