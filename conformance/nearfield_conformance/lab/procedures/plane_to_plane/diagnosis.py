"""Which fault of a scanner explains the difference between its two planes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ..suspects import Suspect, fitted, gain_words, likely_cause, size
from .model import Pair


def diagnose(pair: Pair) -> str:
    """Each suspect is tried alone, on the prediction at the stated distance."""
    if abs(pair.distance + pair.stated) < 0.2 * pair.stated:
        return "The wave runs backwards: near and far exchanged, or a phase of the opposite sign."
    # Each frequency counts alike.
    weight = pair.window / np.sqrt(pair.inner(pair.far, pair.far).real)[:, None, None]
    stated = pair.carry(pair.near, pair.stated)
    error = weight * (pair.far - stated)

    def left(field: NDArray[Any]) -> float:
        return size(weight * (pair.far - field))

    def fit(signatures: list[Any], text: str, factor: float) -> Suspect:
        return fitted(
            error,
            [weight * signature for signature in signatures],
            lambda *sizes: text.format(*(factor * value for value in sizes)),
        )

    offset = pair.distance - pair.stated
    gain = complex(np.vdot(weight * stated, weight * pair.far)) / size(weight * stated) ** 2
    wavenumber = 2 * np.pi * pair.frequency[:, None, None] / LIGHT_SPEED
    path = offset * float(np.mean(pair.wavenumber / wavenumber.ravel()))
    slope_y, slope_x = (_slope(stated, pair.steps[1 - axis], axis + 1) for axis in (0, 1))
    rows, columns = np.indices(stated.shape[1:])
    x, y = (
        (index - index.mean()) * step
        for index, step in zip((columns, rows), pair.steps, strict=True)
    )
    ramp = 1j * pair.wavenumber[:, None, None] * stated
    suspects = [
        Suspect(
            f"a position error along z: the planes lie {pair.distance * 1e3:.1f} mm apart, "
            f"not the stated {pair.stated * 1e3:.1f} mm",
            left(pair.predicted),
        ),
        Suspect(
            f"a cable whose electrical length changed by {path * 1e3:+.1f} mm between the scans",
            left(stated * np.exp(-1j * wavenumber * path)),
        ),
        Suspect(f"a drift of {gain_words(gain)} between the scans", left(gain * stated)),
        fit(
            [-slope_x, -slope_y],
            "a z axis that is not square: the far scan is shifted by {:+.1f} mm along x and "
            "{:+.1f} mm along y",
            1e3,
        ),
        fit(
            [ramp * x, ramp * y],
            "planes that are not parallel, by {:+.1f} degrees along x and {:+.1f} along y",
            -180 / np.pi,
        ),
        *(
            fitted(
                error,
                [weight * slope * (-1) ** line],
                lambda half, axis=axis: (
                    f"backlash along {axis}: alternate lines lie {abs(2e3 * half):.1f} mm apart"
                ),
            )
            for axis, slope, line in (("x", slope_x, rows), ("y", slope_y, columns))
        ),
    ]
    advice = "look for reflections, noise, a source that is not steady, or too small a scan"
    return likely_cause(size(error), suspects, advice)


def _slope(field: NDArray[Any], step: float, axis: int) -> NDArray[Any]:
    """By the spectrum, since differences fall short at half a wavelength's step."""
    along = np.moveaxis(field, axis, -1)
    factor = 2j * np.pi * np.fft.fftfreq(along.shape[-1], step)
    return np.moveaxis(np.fft.ifft(factor * np.fft.fft(along)), -1, axis)
