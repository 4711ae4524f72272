"""Find what may be a resonance in a sweep, and keep apart what is proven to be one."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .circle import Circle, is_bare_cable, resonator_circle
from .line_shape import SLIGHT_LEAD, TELLING_LEAD, Line, Reals, fit_line, lead, scatter

# A dip or peak stands out if it is this many times the spread of its like over the sweep. Among a
# million samples, normal noise reaches five. A change of sign must reach as far on each side.
STANDS_OUT = 6
# It must also be this share of the level, so that rounding in a flat, quiet trace is none.
LEAST_CONTRAST = 1e-3
# So many of the strongest dips or peaks are fitted, and half as many more within the tolerance.
_MOST_GUESSES = 6
# So many zeros of reactance are examined, the nearest to the nominal frequency.
_MOST_ZEROS = 8
# A zero of reactance belongs to a resonance within this many half-widths of its centre.
_ZERO_REACH = 3
# However lopsided a line is, its larger extreme lies within one half-width. This allows for slope.
_EXTREME_REACH = 1.2
# A line's wings begin this many half-widths from its centre.
_WINGS = 2
# A bell without wings is no resonance if it leads by this much. Smoothing alone gives less.
_BUMP_LEAD = 10
# A line with fewer samples than this in its width must itself lead: its wings are all its proof.
_FEW_SAMPLES = 8
# A line's depth must be this many times the spread of the rest. The highest peak of a noise floor
# has about five.
_ALONE = 10
# A 75 ohm cable moves a 50 ohm reflection by at most this. A deeper dip is hardly a ripple, so that
# a slight lead will do.
_DEEPEST_RIPPLE = 0.4
# Its echo moves a transmission by at most this ratio of amplitudes.
_HIGHEST_RIPPLE = 1.5
# A cable's loss grows with frequency, so one trough may depart from the ripple's model by this
# share of its height. Without wings, a smaller difference proves nothing.
_RIPPLE_ERROR = 0.01
# The standard deviation of a normal distribution, over the median of its absolute values.
_SIGMA_PER_MEDIAN = 1.4826
# A third difference weights four samples by 1, -3, 3 and -1, whose squares sum to 20.
_THIRD_DIFFERENCE_GAIN = np.sqrt(20)


class Curve(NamedTuple):
    """A sweep as the search takes it. Arrays are [frequency]."""

    frequency: Reals
    values: Reals  # the power for a dip or a peak, and the imaginary part for a zero
    sign: int  # -1 for a dip, +1 for a peak, 0 for a zero
    phasor: NDArray[Any] | None  # the S-parameter, if it has phase
    needs_circle: bool = False  # the values alone would show a cable as a resonator


class Hint(NamedTuple):
    """Something that stands out but is not proven: where it lies in Hz, and its strength."""

    frequency: float
    half_width: float
    strength: float


@dataclass(frozen=True)
class Resonance:
    """A proven resonance. `frequency` is that of its dip, peak or zero, in Hz."""

    frequency: float
    strength: float  # only to compare it with others in the same sweep
    centre: float  # of the resonator, as far as it differs from `frequency` beyond the noise
    half_width: float
    line: Line
    weights: Reals  # how `frequency` moves with the line's samples
    skew: float = 0.0  # how far a lopsided line moves its dip or peak from the centre


class Search(NamedTuple):
    proven: list[Resonance]
    unclear: list[Hint]


def search(curve: Curve, allowed: tuple[float, float]) -> Search:
    """Look everywhere, and with extra care among the `allowed` frequencies."""
    return _extremes(curve, allowed) if curve.sign else _zeros(curve, allowed)


def resonates_otherwise(curve: Curve, allowed: tuple[float, float]) -> bool:
    """Whether a resonance lies among the `allowed` frequencies, but lacks the feature."""
    low, high = allowed
    if curve.phasor is not None:
        circle = resonator_circle(curve.frequency, curve.phasor, (low + high) / 2)
        if circle and low <= circle.centre <= high:
            return True
    others = [curve._replace(sign=-curve.sign) if curve.sign else _level_of(curve)]
    if curve.sign > 0:  # the dip of an impedance is a resonator's line only upside down
        others.append(curve._replace(values=1 / curve.values))
    proven = (found for other in others for found in _extremes(other, allowed).proven)
    return any(low <= found.frequency <= high for found in proven)


def _extremes(curve: Curve, allowed: tuple[float, float]) -> Search:
    proven: list[Resonance] = []
    unclear: list[Hint] = []
    for guess, stands_out in _guesses(curve, allowed):
        if any(_is_part_of(guess, known) for known in proven):
            continue
        line = fit_line(curve.frequency, curve.values, guess.frequency, guess.half_width)
        if not (line.is_clear and _is_alone(line, curve)):
            if stands_out or _may_be_one(line, curve):
                unclear.append(guess)
            continue
        place = _extreme_of(line, curve.sign)
        if place is None:
            continue
        fitted = Hint(place[0], line.half_width, _depth(line))
        if any(_is_part_of(fitted, known) for known in proven):
            continue
        ripple = line.misfit_of_ripple()
        centre = _proven_centre(curve, line, fitted, ripple)
        if centre is not None:
            proven.append(
                Resonance(
                    place[0],
                    fitted.strength,
                    centre,
                    line.half_width,
                    line,
                    place[1],
                    abs(centre - place[0]),
                )
            )
        elif lead(line.misfit, ripple) > -TELLING_LEAD or stands_out:
            unclear.append(fitted)
    return Search(
        proven, [h for h in unclear if not any(_is_part_of(h, known) for known in proven)]
    )


def _may_be_one(line: Line, curve: Curve) -> bool:
    """Whether a line that is not clear is still too much for the sweep to have plainly none."""
    if not (line.is_faint and _is_alone(line, curve, STANDS_OUT) and _extreme_of(line, curve.sign)):
        return False
    return lead(line.misfit, line.misfit_of_ripple()) > -TELLING_LEAD


def _proven_centre(curve: Curve, line: Line, fitted: Hint, ripple: Reals) -> float | None:
    """The resonator's centre, if the line's shape or else its circle shows that there is one."""
    has_shape = (
        not curve.needs_circle and _is_no_ripple(line, ripple, curve.sign) and _is_no_bump(line)
    )
    # Without both its wings, a lopsided line and a sloping baseline look alike.
    if curve.phasor is not None and not (has_shape and line.reaches(_WINGS)):
        circle = resonator_circle(curve.frequency, curve.phasor, fitted.frequency)
        if circle and abs(circle.centre - fitted.frequency) < _EXTREME_REACH * circle.half_width:
            return circle.centre
    return _beyond_noise(fitted.frequency, line) if has_shape else None


def _is_no_ripple(line: Line, ripple: Reals, sign: int) -> bool:
    """Whether the line is told from a cable's ripple, which leaves the misfit `ripple`."""
    over_ripple = lead(line.misfit, ripple)
    if sign < 0 and _DEEPEST_RIPPLE < _depth(line) <= 1:
        return over_ripple > SLIGHT_LEAD
    is_high = sign > 0 and line.values.max() > _HIGHEST_RIPPLE**2 * line.values.min()
    is_unlike = np.std(ripple) > _RIPPLE_ERROR * line.height
    return bool(over_ripple > TELLING_LEAD and (is_high or is_unlike or line.reaches(_WINGS)))


def _is_no_bump(line: Line) -> bool:
    least = TELLING_LEAD if line.samples_across < _FEW_SAMPLES else -_BUMP_LEAD
    return line.lead_over_bump() > least


def _is_alone(line: Line, curve: Curve, times: float = _ALONE) -> bool:
    """Whether the whole sweep, without the line, is quiet at the line's own scale.

    Among the many peaks of smoothed noise, one may have a resonator's shape by chance.
    """
    model = line.at(curve.frequency.clip(line.frequency[0], line.frequency[-1]))
    rest = np.sqrt(curve.values) - np.sqrt(model.clip(0))
    run = int(np.clip(line.samples_across, 1, rest.size // 3))
    return _depth(line) > times * _spread(_contrast(rest, run))


def _contrast(values: Reals, run: int) -> Reals:
    """The mean of each run of samples, less that of the runs on both sides. A slope gives zero."""
    total = np.concatenate([[0], np.cumsum(values)])
    mean = (total[run:] - total[:-run]) / run
    return np.asarray(mean[run:-run] - (mean[: -2 * run] + mean[2 * run :]) / 2)


def _spread(values: Reals) -> float:
    """The standard deviation about zero, unmoved by a few large values."""
    return float(_SIGMA_PER_MEDIAN * np.median(np.abs(values)))


def _is_part_of(hint: Hint, known: Resonance) -> bool:
    """Whether it is that resonance seen at another scale, and not a narrow line on its flank."""
    distance = abs(hint.frequency - known.frequency)
    is_near = distance < 2 * max(hint.half_width, known.half_width)
    return is_near and (hint.strength < 2 * known.strength or distance < known.half_width)


def _depth(line: Line) -> float:
    """In the amplitude, as the strength of a guess is."""
    return float(np.ptp(np.sqrt(line.at(line.frequency).clip(0))))


def _guesses(curve: Curve, allowed: tuple[float, float]) -> list[tuple[Hint, bool]]:
    """The runs of 1, 2, 4, ... samples with the most contrast, and whether each stands out."""
    frequency, amplitude = curve.frequency, np.sqrt(curve.values)
    rows = []
    third = frequency.size // 3
    for run in sorted({*2 ** np.arange(int(np.log2(third)) + 1), third}):
        contrast = _contrast(curve.sign * amplitude, run)
        first = run + np.arange(contrast.size)
        middle = (frequency[first] + frequency[first + run - 1]) / 2
        half_width = (frequency[first + run] - frequency[first - 1]) * run / (run + 1) / 2
        least = max(STANDS_OUT * _spread(contrast), LEAST_CONTRAST * np.median(amplitude))
        rows.append([middle, half_width, contrast, contrast * np.sqrt(run), contrast > least])
    middle, half_width, contrast, score, stands_out = np.concatenate(rows, axis=1)

    guesses = []
    free = (contrast > 0) & (half_width > 0)
    inside = (allowed[0] - half_width <= middle) & (middle <= allowed[1] + half_width)
    pools = [free] * _MOST_GUESSES + [inside] * (_MOST_GUESSES // 2) + [inside & (stands_out > 0)]
    for pool in pools:
        if (pool & free).any():
            best = np.argmax(np.where(pool & free, score, 0))
            guess = Hint(float(middle[best]), float(half_width[best]), float(contrast[best]))
            guesses.append((guess, bool(stands_out[best])))
            is_near = np.abs(middle - guess.frequency) < 2 * np.maximum(
                half_width, guess.half_width
            )
            free &= ~(is_near & (half_width > guess.half_width / 5))
    return guesses


def _extreme_of(line: Line, sign: int) -> tuple[float, Reals] | None:
    """Where the line has its dip or peak, with the weights of its samples. None if it has none."""
    step = 1e-3 * min(line.half_width, np.ptp(line.frequency))
    reach = _EXTREME_REACH * line.half_width
    place = _root(line, [(step, sign), (-step, -sign)], line.centre, reach, falling=True)
    is_even = sign * line.coefficients[2] > abs(line.coefficients[3])
    if place is None and is_even and line.reaches(_WINGS):
        return line.centre, line.response[-1]  # the baseline is so steep that the level never turns
    return place


def _root(
    line: Line, stencil: list[tuple[float, int]], near: float, reach: float, falling: bool
) -> tuple[float, Reals] | None:
    """Where a sum of the curve, shifted and weighted by `stencil`, falls or rises through zero."""
    grid = np.linspace(
        max(near - reach, line.frequency[0]), min(near + reach, line.frequency[-1]), 801
    )
    values = sum(weight * line.at(grid + shift) for shift, weight in stencil)
    changes = np.flatnonzero(np.diff(np.asarray(values > 0, int)) == (-1 if falling else 1))
    if changes.size == 0:
        return None
    before = changes[np.argmin(np.abs(grid[changes] - near))]
    slope = np.diff(values)[before] / (grid[1] - grid[0])
    root = grid[before] - np.asarray(values)[before] / slope
    moves = sum(weight * line.slopes(np.array([root + shift]))[0] for shift, weight in stencil)
    return float(root), -(moves @ line.response) / slope


def _beyond_noise(extreme: float, line: Line) -> float:
    """The line's centre, drawn towards its extreme by what two standard deviations explain."""
    noise = 2 * scatter(line, line.response[-1])[0]
    offset = line.centre - extreme
    return float(extreme + np.sign(offset) * np.sqrt(max(offset**2 - noise**2, 0)))


def _zeros(curve: Curve, allowed: tuple[float, float]) -> Search:
    assert curve.phasor is not None
    found = Search([], [])
    if is_bare_cable(curve.frequency, curve.phasor):
        return found
    noise = _spread(np.diff(curve.values, 3)) / _THIRD_DIFFERENCE_GAIN
    is_clear = np.abs(curve.values) > STANDS_OUT * noise
    frequency, values = curve.frequency[is_clear], curve.values[is_clear]
    changes = np.flatnonzero(values[:-1] * values[1:] < 0)
    changes = changes[np.argsort(np.abs(frequency[changes] - np.mean(allowed)))][:_MOST_ZEROS]
    # Behind a cable the circle is bent, but the level still shows the resonance.
    dips = _extremes(_level_of(curve), allowed).proven if changes.size else []
    for before in changes:
        gap = frequency[before + 1] - frequency[before]
        zero = frequency[before] + gap * values[before] / (values[before] - values[before + 1])
        circle = resonator_circle(curve.frequency, curve.phasor, zero)
        owners = [
            *([circle] if circle else []),
            *(Circle(dip.centre, dip.half_width) for dip in dips),
        ]
        place = None
        for centre, width in owners:
            if abs(zero - centre) < _ZERO_REACH * width:
                line = fit_line(curve.frequency, curve.values, centre, width, _ZERO_REACH)
                place = _root(line, [(0, 1)], zero, max(gap, width), falling=values[before] > 0)
                if place:
                    pace = 1 / (1 + ((zero - centre) / width) ** 2)
                    found.proven.append(Resonance(place[0], pace, centre, width, line, place[1]))
                    break
        if place is None:
            found.unclear.append(Hint(float(zero), float(gap), 1.0))
    return found


def _level_of(curve: Curve) -> Curve:
    """The dips of a reflection whose zeros are sought."""
    assert curve.phasor is not None
    return Curve(curve.frequency, np.abs(curve.phasor) ** 2, -1, None)
