"""Whether recordings are what a live instrument gives: each taken anew, and never frozen."""

import math
from typing import Any, NamedTuple

import numpy as np
from nearfield.instruments import Scan, Sweep, Trace
from numpy.typing import NDArray

# Two savings of one recording agree this closely, relative to each value, in six figures or more.
_SAME_VALUE = 2e-6
# Fewer values than this may agree by chance, if they are coarsely rounded.
_FEWEST_FOR_CHANCE = 5
# With fewer values than this, the median of their sixth differences scatters too much to tell
# noise from a smooth curve, or shared noise from two of the same size.
_FEWEST_FOR_NOISE = 21
# Relative scatter below this range is a file's rounding. Above it, it is the signal's own change.
_LEAST_NOISE, _MOST_NOISE = 2e-5, 0.05
# Two recordings each have noise of their own, so their ratio is rougher than either. In a copy it
# is 1 or -1 to the rounding of 0.01 dB, and has at most this share of the noise.
_ROUNDING = 1e-3
_SHARED_NOISE = 0.3
# Two receivers may share their reference's noise, so a copy that was scaled is told from them only
# if its ratio is constant to this share of the noise.
_SCALED_COPY = 0.01
# A run of this many equal values is frozen, if as many samples on each side all move, and mostly
# by several of the file's last digits. Rounding gives such a run only where a trace hardly moves.
_FROZEN_RUN = 6
_LIVE_DIGITS = 3


class Recorded(NamedTuple):
    """The values of one trace or component, as amplitudes, and the file that holds them."""

    file: Sweep | Scan
    name: str
    values: NDArray[Any]


def is_copy(first: Recorded, second: Recorded, is_simulated: bool) -> bool:
    """Whether two traces or components that should each have been recorded are one recording."""
    if first.values.shape != second.values.shape:
        return False
    if first.name.casefold() == second.name.casefold() and _same_data(first.file, second.file):
        return True
    # A simulation without noise may give two channels the same values. An instrument never does.
    varies = np.unique(first.values).size >= _FEWEST_FOR_CHANCE
    if varies and not is_simulated and _same_values(first.values, second.values):
        return True
    return isinstance(first.file, Sweep) and _share_their_noise(first.values, second.values)


def frozen_stretch(trace: Trace, is_simulated: bool) -> slice | None:
    """The longest run of one value in a trace that otherwise keeps moving."""
    steps = np.abs(np.diff(trace.values))
    starts = np.flatnonzero(np.append(1, steps))
    lengths = np.diff(starts, append=trace.values.size)
    start, length = starts[np.argmax(lengths)], lengths.max()
    if length < _FROZEN_RUN:
        return None
    if length == trace.values.size:  # as only a level, or an ideal simulation, may be
        return slice(None) if trace.has_phase and not is_simulated else None
    beside = [*steps[:start][-_FROZEN_RUN:], *steps[start + length - 1 :][:_FROZEN_RUN]]
    # A file rounds the real and imaginary parts, or the level and the phase.
    last_digit = _last_digit(trace.values.real, trace.values[start].real)
    if trace.has_phase and trace.values.all():
        for part in (np.log(np.abs(trace.values)), np.angle(trace.values)):
            last_digit = max(last_digit, abs(trace.values[start]) * _last_digit(part, part[start]))
    is_live_beside = min(beside) > 0 and np.median(beside) > _LIVE_DIGITS * last_digit
    return slice(start, start + length) if is_live_beside else None


def _last_digit(numbers: NDArray[Any], near: float) -> float:
    """It is no larger than a gap between the numbers around one, nor than two gaps differ."""
    negligible = 1e-9 * np.abs(numbers).max()
    levels = np.sort(numbers)
    levels = levels[np.diff(levels, prepend=-np.inf) > negligible]
    gaps = np.diff(np.sort(levels[np.argsort(np.abs(levels - near))[: 2 * _FROZEN_RUN]]))
    sizes = np.concatenate([gaps, np.diff(np.sort(gaps))])
    return float(min(sizes[sizes > negligible], default=0.0))


def _same_data(first: Sweep | Scan, second: Sweep | Scan) -> bool:
    own, other = _all_values(first), _all_values(second)
    return len(own) == len(other) and all(map(_same_values, own, other))


def _all_values(file: Sweep | Scan) -> list[NDArray[Any]]:
    if isinstance(file, Sweep):
        return [trace.values for trace in file.traces]
    return [component.values for component in file.components]


def _same_values(first: NDArray[Any], second: NDArray[Any]) -> bool:
    return first.shape == second.shape and np.allclose(first, second, rtol=_SAME_VALUE, atol=0)


def _share_their_noise(first: NDArray[Any], second: NDArray[Any]) -> bool:
    """As a copy does, even if it was scaled or saved in another form."""
    noise = _relative_noise(first)
    if not noise or not second.all():
        return False
    if not (np.iscomplexobj(first) and np.iscomplexobj(second)):
        first, second = np.abs(first), np.abs(second)
    ratio = first / second
    if np.std(ratio / ratio[0]) < _SCALED_COPY * noise:
        return True
    is_one = np.abs(ratio * np.sign(ratio[0].real) - 1).max() < _ROUNDING
    return bool(is_one and _scatter(ratio, order=3) < _SHARED_NOISE * noise)


def _relative_noise(values: NDArray[Any]) -> float:
    """The noise on a trace's magnitude, as a share of it. It is zero if none can be made out."""
    values = values[values != 0]
    if values.size < _FEWEST_FOR_NOISE:
        return 0.0
    # Differences of any order show white noise alike, while a smooth curve fades from them.
    by_third, by_sixth = _scatter(values, order=3), _scatter(values, order=6)
    is_noise = by_sixth > by_third / 2 and _LEAST_NOISE < by_sixth < _MOST_NOISE
    return by_sixth if is_noise else 0.0


def _scatter(values: NDArray[Any], order: int) -> float:
    """The standard deviation of the white noise in ln |values| that would give such differences."""
    differences = np.diff(np.log(np.abs(values)), n=order)
    sigma_per_median = 1.4826  # of a normal distribution's absolute values
    gain = math.sqrt(math.comb(2 * order, order))
    return float(sigma_per_median * np.median(np.abs(differences)) / gain)
