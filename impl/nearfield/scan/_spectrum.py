"""Plane-to-plane propagation by the angular spectrum."""

import numpy as np
from numpy.typing import ArrayLike

from .._domain import Complexes, DomainError, common_shape, integer, phasor, real
from ._arguments import read_spacing, read_wavenumber, require_samples


def propagate(
    frequency: ArrayLike,
    spacing: ArrayLike,
    samples: ArrayLike,
    distance: ArrayLike,
    padding: int = 4,
    max_gain: ArrayLike = 1.0,
) -> Complexes:
    """One Cartesian component of E or H, `samples`[X][Y], carried `distance` metres along z.

    The sources lie behind both planes; a negative distance goes back towards them. The scan is
    extended with zeros to `padding` times its size along each axis (1 takes it as periodic), and
    each plane wave of its discrete Fourier transform is multiplied by exp(-j kz distance).

    Evanescent waves decay forwards and grow backwards, noise with them. Their factor is cut off
    at `max_gain`: 0 drops them, 1 never amplifies, and more restores finer detail.
    """
    k, spacing = read_wavenumber(frequency), read_spacing(spacing, 2)
    samples = phasor("samples", samples, (None, None))
    distance = real("distance", distance, -1e3, 1e3, "m")
    factor, max_gain = integer("padding", padding, 1, 16), real("max_gain", max_gain, 0.0, 1e6)
    if factor.ndim:
        raise DomainError("padding", "be one integer", padding)
    require_samples("samples", samples.shape[-2:], 1)
    common_shape(
        frequency=k.shape,
        spacing=spacing.shape[:-1],
        samples=samples.shape[:-2],
        distance=distance.shape,
        max_gain=max_gain.shape,
    )
    x, y = samples.shape[-2:]
    size_x, size_y = int(factor) * x, int(factor) * y
    k, distance, max_gain = (value[..., None, None] for value in (k, distance, max_gain))

    # The factor is even in kx and ky, so a quarter of the spectrum gives it all.
    k_x = np.fft.rfftfreq(size_x)[:, None] * (2 * np.pi / spacing[..., 0, None, None])
    k_y = np.fft.rfftfreq(size_y) * (2 * np.pi / spacing[..., 1, None, None])
    kz_squared = k**2 - k_x**2 - k_y**2
    exponent = np.sqrt(np.abs(kz_squared)) * distance
    # exp(20) is past any max_gain, and far from overflow.
    evanescent = np.minimum(np.exp(np.minimum(-exponent, 20.0)), max_gain)
    quarter = np.where(kz_squared >= 0, np.exp(-1j * exponent), evanescent)
    fold_x, fold_y = (np.minimum(np.arange(n), n - np.arange(n)) for n in (size_x, size_y))

    spectrum = np.fft.fft2(samples, (size_x, size_y)) * quarter[..., fold_x[:, None], fold_y]
    return np.fft.ifft(np.fft.ifft(spectrum)[..., :y], axis=-2)[..., :x, :].copy()
