"""Plane-to-plane propagation by the angular spectrum, as a convolution."""

from typing import Any

from mpmath import cospi, exp, fdot, j, mpc, mpf, pi, sqrt

from ..constants import wavenumber
from ..domain import as_integer, as_phasors, as_real
from ..precision import guarded
from .arguments import as_frequency, as_spacing


@guarded(30)
def propagate(
    frequency: Any, spacing: Any, samples: Any, distance: Any, padding: Any, max_gain: Any
) -> list[list[mpc]]:
    """A field component carried `distance` away from its sources, in the samples' unit.

    The answer is the samples convolved with the response to one sample. That response is the sum
    of the plane waves which fit a period `padding` times the scan, each times exp(-j kz distance),
    or at most `max_gain` if it is evanescent.
    """
    k, (dx, dy) = wavenumber(as_frequency(frequency)), as_spacing(spacing, 2)
    samples = as_phasors("samples", samples, None, None)
    distance = as_real("distance", distance, -1e3, 1e3)
    padding, max_gain = as_integer("padding", padding, 1, 16), as_real("max_gain", max_gain, 0, 1e6)
    nx, ny = len(samples), len(samples[0])

    def transfer(kx: mpf, ky: mpf) -> mpc:
        if kx**2 + ky**2 <= k**2:
            return exp(-j * sqrt(k**2 - kx**2 - ky**2) * distance)
        return min(exp(-sqrt(kx**2 + ky**2 - k**2) * distance), max_gain)

    kxs, waves_x = _standing_waves(nx, padding * nx, dx)
    kys, waves_y = _standing_waves(ny, padding * ny, dy)
    spectrum = [[transfer(kx, ky) for kx in kxs] for ky in kys]
    summed_over_kx = [[fdot(wave, row) for row in spectrum] for wave in waves_x]
    response = [[fdot(wave, row) for wave in waves_y] for row in summed_over_kx]
    sources = [(m, n) for m in range(nx) for n in range(ny)]
    return [
        [
            fdot((response[abs(x - m)][abs(y - n)], samples[m][n]) for m, n in sources)
            for y in range(ny)
        ]
        for x in range(nx)
    ]


def _standing_waves(count: int, period: int, step: mpf) -> tuple[list[mpf], list[list[mpf]]]:
    """Wavenumbers from zero up, and the weight of each pair +k, -k at `count` separations."""
    orders = range(period // 2 + 1)
    # Zero and the Nyquist wavenumber are their own partners.
    shares = [mpf(1 if 2 * order % period == 0 else 2) / period for order in orders]
    weights = [[shares[p] * cospi(mpf(2 * p * n) / period) for p in orders] for n in range(count)]
    return [2 * pi * order / (period * step) for order in orders], weights
