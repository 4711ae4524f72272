"""The thin wire's moment method: Galerkin's, with piecewise sinusoids and the reduced kernel.

N unknowns cut the wire into N + 1 segments of length d. Basis function n is
sin(k (d - |z - z_n|)) / sin(kd) on the two segments beside node n. Lengths in this module count
segments from the wire's lower end, so segment s runs from node s to node s + 1.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import _domain
from .._constants import ETA_0, LIGHT_SPEED
from .._domain import Complexes, DomainError, Integers, Reals
from . import _toeplitz

MOST_UNKNOWNS = 20_000

# Up to this kL, a wire's small resistance comes from its far field, where nothing cancels.
_SHORT = 2.0


@cache
def gauss_rule(points: int) -> tuple[Reals, Reals]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (nodes + 1) / 2, weights / 2


def single_integer(parameter: str, value: ArrayLike, low: int, high: int) -> int:
    """An integer that fixes the length of an axis, and so cannot broadcast."""
    values = _domain.integer(parameter, value, low, high)
    if values.ndim:
        raise DomainError(parameter, "be a single integer", f"shape {values.shape}")
    return int(values)


def on_wire(parameter: str, position: ArrayLike, length: Reals) -> Reals:
    """Positions [K] in metres from the centre, none beyond the wire's ends."""
    z = _domain.real(parameter, position, shape=(None,))
    _domain.require(z.shape[-1] > 0, parameter, "hold at least one position", 0)
    _domain.common_shape(length=length.shape, **{parameter: z.shape[:-1]})
    inside = np.abs(z) <= length[..., None] * (0.5 + 1e-9)
    _domain.require(inside, parameter, "lie on the wire, within length/2 of its centre", z)
    return z


@dataclass(frozen=True)
class Wire:
    """A meshed wire, or an array of them. The three arrays have one shape."""

    length: Reals
    phase: Reals  # kd
    radius: Reals  # a/d
    unknowns: int

    @classmethod
    def meshed(
        cls, frequency: ArrayLike, length: ArrayLike, wire_radius: ArrayLike, unknowns: ArrayLike
    ) -> "Wire":
        """Check a wire's arguments against the range in which the model holds."""
        f = _domain.real("frequency", frequency, 1, 1e15, "Hz")
        span = _domain.positive("length", length)
        a = _domain.positive("wire_radius", wire_radius)
        count = single_integer("unknowns", unknowns, 1, MOST_UNKNOWNS)
        if _domain.common_shape(frequency=f.shape, length=span.shape, wire_radius=a.shape):
            f, span, a = np.broadcast_arrays(f, span, a)
        with np.errstate(over="ignore"):
            step, per_metre = span / (count + 1), f / LIGHT_SPEED
            thickness, fineness = np.asarray(a * per_metre), np.asarray(step * per_metre)
        _domain.within("wire_radius", "be from 1e-7 to 0.02 wavelengths", thickness, 1e-7, 0.02)
        rule = "give segments, length/(unknowns + 1), of 0.001 to 0.25 wavelengths"
        _domain.within("unknowns", rule, fineness, 1e-3, 0.25)
        rule = "give segments, length/(unknowns + 1), at least 2 wire radii long"
        _domain.within("unknowns", rule, np.asarray(step / a), 2, np.inf)
        return cls(span, np.asarray(2 * np.pi * fineness), np.asarray(a / step), count)

    @property
    def step(self) -> Reals:
        """The segment length d in metres."""
        return np.asarray(self.length / (self.unknowns + 1))

    def expanded(self) -> "Wire":
        """The same wires with one more axis, to broadcast against a list of ports or fields."""
        length, phase, radius = (x[..., None] for x in (self.length, self.phase, self.radius))
        return Wire(length, phase, radius, self.unknowns)

    def impedance_row(self) -> Complexes:
        """Z_1n [N] in ohms.

        A sinusoid's field is three spherical waves from its nodes, so Z is a second difference of
        the potential of one basis function, taken at the nodes.
        """
        kd, a = self.phase[..., None], self.radius[..., None]
        t, weights = gauss_rule(12)
        r = np.sqrt((np.arange(1, self.unknowns + 1)[:, None] + t) ** 2 + a[..., None] ** 2)
        green = np.exp(-1j * (kd[..., None] * r)) / r
        shapes = np.stack([np.sin(kd * t), np.sin(kd * (1 - t))], axis=-1) * weights[:, None]
        moments = green @ shapes

        # On the segment that touches the node, u = a sinh(t) removes the peak of 1/r.
        t, weights = gauss_rule(64)
        reach = np.arcsinh(1 / a)
        u = a * np.sinh(reach * t)
        wave = np.exp(-1j * (kd * a * np.cosh(reach * t))) * (reach * weights)
        rising = np.sum(wave * np.sin(kd * u), axis=-1, keepdims=True)
        falling = np.sum(wave * np.sin(kd * (1 - u)), axis=-1, keepdims=True)

        beside = np.concatenate([rising, moments[..., :-1, 0]], axis=-1) + moments[..., 1]
        potential = np.concatenate([beside[..., :1], 2 * falling, beside], axis=-1)
        difference = np.diff(potential, 2) + 4 * np.sin(kd / 2) ** 2 * potential[..., 1:-1]
        row = np.asarray(1j * ETA_0 / (4 * np.pi * np.sin(kd) ** 2) * difference)
        short = self.phase * self.unknowns <= _SHORT
        if short.any():
            row.real[short] = _resistance_row(kd[short], a[short], self.unknowns)
        return row

    def solve(self, voltages: Complexes) -> Complexes:
        """The currents [N] at the nodes that these tested fields [N] drive."""
        return _toeplitz.solver(self.impedance_row())(voltages)

    def test_wave(self, cosine: Reals) -> Complexes:
        """Each basis function's integral [N] against exp(+jkz cosine), in metres."""
        kd, c = self.phase[..., None], cosine[..., None]
        nodes = np.arange(self.unknowns) - (self.unknowns - 1) / 2
        area = self.step[..., None] * _pattern(kd, c)
        return np.asarray(area * np.exp(1j * (kd * c * nodes)))

    def test_samples(self, field: Complexes) -> Complexes:
        """Each basis function's integral [N], in volts, against the spline through field [S]."""
        from scipy.interpolate import CubicSpline

        segments, intervals = self.unknowns + 1, field.shape[-1] - 1
        # Nodes and knots on one integer grid: between neighbours the integrand is smooth.
        nodes, knots = np.arange(segments + 1) * intervals, np.arange(intervals + 1) * segments
        edges = np.union1d(nodes, knots)
        t, weights = gauss_rule(8)
        widths = np.diff(edges)[:, None]
        values = CubicSpline(knots, field, axis=-1)(edges[:-1, None] + widths * t)
        values = values * (widths * weights / intervals)
        kd = self.phase[..., None, None]
        along = (edges[:-1, None] % intervals + widths * t) / intervals
        starts = np.searchsorted(edges, nodes[:-1])
        rising, falling = (
            np.add.reduceat(np.einsum("...i,...i", values, np.sin(kd * x)), starts, axis=-1)
            for x in (along, 1 - along)
        )
        scale = np.asarray(self.step / np.sin(self.phase))[..., None]
        return np.asarray(scale * (rising[..., :-1] + falling[..., 1:]))

    def test_gaps(self, position: Reals, gap_width: Reals) -> Reals:
        """Each basis function's mean [M][N] over each gap."""
        centre, half = self._in_segments(position, gap_width)
        rising, falling = self._gap_means(centre, half, np.arange(self.unknowns + 1))
        return rising[..., :-1] + falling[..., 1:]

    def sample(self, current: Complexes, position: Reals, gap_width: Reals) -> Complexes:
        """The mean [K] over each gap of the current with these values [N] at the nodes."""
        centre, half = self._in_segments(position, gap_width)
        first = np.clip(np.floor(centre - half), 0, self.unknowns).astype(np.int64)
        segment = first + np.arange(int(np.ceil(2 * half.max(initial=0))) + 1)
        rising, falling = self._gap_means(centre, half, segment)
        ends = np.zeros((*current.shape[:-1], 1))
        padded = np.concatenate([ends, current, ends], axis=-1)
        wires = np.arange(ends.size).reshape(*ends.shape, 1) * padded.shape[-1]
        lower, upper = (
            padded.ravel()[wires + np.minimum(node, self.unknowns + 1)]
            for node in (segment, segment + 1)
        )
        return np.asarray(np.sum(falling * lower + rising * upper, axis=-1))

    def _in_segments(self, position: Reals, gap_width: Reals) -> tuple[Reals, Reals]:
        segments = self.unknowns + 1
        centre = np.clip((position / self.length[..., None] + 0.5) * segments, 0, segments)
        half = np.asarray(gap_width / (2 * self.step))
        # A gap narrower than the rounding of its position is a point.
        return centre[..., None], np.where(half < 1e-15 * segments, 0, half)[..., None, None]

    def _gap_means(self, centre: Reals, half: Reals, segment: Integers) -> tuple[Reals, Reals]:
        """What the rising and the falling sinusoid of each segment add to a gap's mean."""
        low = np.clip(segment - centre, -half, half)
        high = np.clip(segment + 1 - centre, -half, half)
        holds_point = segment == np.minimum(np.floor(centre), self.unknowns)
        share = np.where(half > 0, (high - low) / np.where(half > 0, 2 * half, 1), holds_point)
        kd = self.phase[..., None, None]
        weight = share * np.sinc(kd * (high - low) / (2 * np.pi)) / np.sin(kd)
        middle = centre - segment + (low + high) / 2
        return weight * np.sin(kd * middle), weight * np.sin(kd * (1 - middle))


def _pattern(kd: Reals, cosine: Reals) -> Reals:
    """A basis function's integral against exp(+jkz cosine), in segments."""
    turns = kd / (2 * np.pi)
    return kd / np.sin(kd) * np.sinc(turns * (1 + cosine)) * np.sinc(turns * (1 - cosine))


def _resistance_row(kd: Reals, radius: Reals, unknowns: int) -> Reals:
    """Re Z_1n as an integral over the directions of radiation."""
    from scipy.special import j0

    cosine, weights = gauss_rule(12)
    sine = np.sqrt(1 - cosine**2)
    power = weights * (kd * sine * _pattern(kd, cosine)) ** 2 * j0(kd * radius * sine)
    phases = kd[..., None] * cosine * np.arange(unknowns)[:, None]
    return np.asarray(ETA_0 / (4 * np.pi) * np.sum(power[..., None, :] * np.cos(phases), axis=-1))
