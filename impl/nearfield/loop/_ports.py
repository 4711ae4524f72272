"""The loop seen from its two gaps, split into its even (sum) and odd (difference) modes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _domain
from .._domain import Complexes, Integers, Reals
from ._arguments import electrical_size, geometry, highest_mode
from ._modes import mode_admittance
from ._reception import wave_coefficient

Pair = tuple[Complexes, Complexes]

_LARGEST_LOAD = 1e9


@dataclass(frozen=True)
class Ports:
    """A loop's mode admittances on the last axis, zero beyond its highest mode."""

    radius: Reals
    kb: Reals
    modes: Integers
    admittances: Complexes

    @property
    def shape(self) -> tuple[int, ...]:
        """The leading axes."""
        return self.admittances.shape[:-1]

    def channel_admittances(self) -> Pair:
        """The sums of Y_n over even and over odd n."""
        return _by_parity(self.admittances)

    def short_circuit(self, cosine_terms: Complexes) -> Pair:
        """Half sum and half difference of the shorted gaps' currents, from (f_n + f_-n)/2."""
        return _by_parity(2 * np.pi * self.radius[..., None] * self.admittances * cosine_terms)

    def plane_wave(self, theta: ArrayLike, phi: ArrayLike, psi: ArrayLike) -> Pair:
        """`short_circuit` under a plane wave of 1 V/m."""
        wave = [np.expand_dims(value, -1) for value in (self.kb, theta, phi, psi)]
        both = wave_coefficient(self.modes, *wave) + wave_coefficient(-self.modes, *wave)
        return self.short_circuit(both / 2)

    def uniform_field(self) -> Pair:
        """`short_circuit` under uniform eta H_z and E_y of 1 V/m (Kanda, eqs. 46 and 47)."""
        half_turn = np.pi * self.radius
        magnetic = -1j * half_turn * self.kb * self.admittances[..., 0]
        return magnetic, half_turn * self.admittances[..., 1]

    def loaded(self, shorted: Pair, loads: Complexes) -> Complexes:
        """[I(0), I(pi)] on the last axis: Kanda's eq. 38 solved for two different loads."""
        even, odd = self.channel_admittances()
        first, second = loads[..., 0], loads[..., 1]
        determinant = self.determinant(loads)
        at_zero = shorted[0] * (1 + 2 * odd * second) + shorted[1] * (1 + 2 * even * second)
        at_pi = shorted[0] * (1 + 2 * odd * first) - shorted[1] * (1 + 2 * even * first)
        return stacked(at_zero / determinant, at_pi / determinant)

    def determinant(self, loads: Complexes) -> Complexes:
        """det(1 + Y Z) of the two gaps."""
        even, odd = self.channel_admittances()
        first, second = loads[..., 0], loads[..., 1]
        return 1 + (first + second) * (even + odd) + 4 * first * second * even * odd

    def of_each_loop(self) -> "Ports":
        """The same loop with one more leading axis, to broadcast over three loops."""
        admittances = self.admittances[..., None, :]
        return Ports(self.radius[..., None], self.kb[..., None], self.modes, admittances)


def ports_of(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    max_mode: ArrayLike,
    largest_kb: float = 10.0,
) -> Ports:
    """Check a loop's arguments and find its modes."""
    radius, thickness = geometry(loop_radius, wire_radius)
    kb, highest = electrical_size(frequency, radius, largest_kb), highest_mode(max_mode)
    _domain.common_shape(frequency=kb.shape, wire_radius=thickness.shape, max_mode=highest.shape)
    modes = np.arange(highest.max(initial=1) + 1)
    loop = [np.expand_dims(value, -1) for value in (frequency, loop_radius, wire_radius)]
    each = mode_admittance(modes, *loop)
    return Ports(radius, kb, modes, np.where(modes <= highest[..., None], each, 0))


def gap_loads(loads: ArrayLike, shape: tuple[int, ...] = (2,)) -> Complexes:
    """Passive loads of at most 1 gigaohm."""
    values = _domain.passive("loads", loads, shape)
    _domain.within("loads", "be at most 1e9 ohm in size", np.abs(values), 0, _LARGEST_LOAD)
    return values


def stacked(*entries: ArrayLike, axis: int = -1) -> Complexes:
    """The entries, broadcast together, along a new axis."""
    return np.stack(np.broadcast_arrays(*entries), axis=axis, dtype=np.complex128)


def _by_parity(terms: Complexes) -> Pair:
    return terms[..., 0::2].sum(axis=-1), terms[..., 1::2].sum(axis=-1)
