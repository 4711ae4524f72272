"""Find a dead or frozen stretch in a scan of any dimension, without a model of its field.

A field comes to rest gradually, at a null, on a crest or in its tail. A receiver that drops out or
holds its value, and a stage that stalls, stop the readings at once. So a stretch is a run of
readings that stand still right beside readings that move.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import ArrayLike, NDArray

# Readings stand still if their steps are this many times smaller than the step beside them. Even a
# null of the fourth order, or a beam that is sampled at its own width, slows down more gently.
_CONTRAST = 20
# A field that comes to rest shrinks its steps by more than this factor before it shrinks one by
# `_CONTRAST`.
_SLOWING = 3
# Runs of this many steps are tried. A short one needs more contrast, so that noise makes one in
# fewer than `_CHANCE` of all scans.
_RUN_STEPS = (2, 3, 4, 6, 9)
_CHANCE = 1e-5
# Beside the run the field must change by this share of itself. Drift alone gives less, but
# it never repeats a reading exactly.
_LEAST_CHANGE = 0.03
# Below this share of the peak, 80 dB down, a solver or a file may cut a field off.
_NEGLIGIBLE = 1e-4
# Rounding makes runs too, which end in a step of one last digit in each part. So a step counts only
# if it is this many digits.
_DIGITS = 3
# The coarsest rounding: a whole decibel of a reading, or this share of the peak in each part.
_COARSEST_LEVEL = 0.12
_COARSEST_PART = 0.02
# Numbers that differ by less than this share are the same but for floating point.
_SAME = 1e-9
# A reading is dead if it is below this share of the one beside the stretch.
_DEAD = 0.2
# Towards a null of even order, the field falls by at least this factor in its last step but one.
_FALLING = 1.3
# Rounding does not make two rows the same if they hold this many different levels.
_UNLIKE_READINGS = 12


class _Stretch(NamedTuple):
    """The index of a still reading, that of a moving one beside it, and what stands still."""

    still: tuple[int, ...]
    moving: tuple[int, ...]
    extent: str


def stretch_findings(
    title: str, values: ArrayLike, axes: Mapping[str, ArrayLike], components: Sequence[str] = ()
) -> list[Finding]:
    """One doubt if the scan has a dead or frozen stretch, and else nothing.

    `values` are linear, complex or with their sign, at one frequency. They have one dimension for
    each of `axes`, which gives its name and its positions in metres, in order. If `components` are
    named, they are one more dimension, the last. `title` opens the sentence: "The near scan".
    """
    field = np.asarray(values) if components else np.asarray(values)[..., None]
    digit = _last_digit(field)
    parts = {"": slice(None)}
    if len(components) > 1:
        parts |= {f" in {name}": slice(at, at + 1) for at, name in enumerate(components)}
    for name, part in parts.items():
        readings = field[..., part]
        found = next(_stretches(readings, digit[..., part], list(axes), not name), None)
        if found is None:
            continue
        dead = _size(readings[found.still]) < _DEAD * _size(readings[found.moving])
        place = ", ".join(
            f"{axis} = {round(1e3 * np.asarray(positions)[index], 6) + 0:.4g} mm"
            for (axis, positions), index in zip(axes.items(), found.still, strict=True)
        )
        fact = (
            f"{title} has a {'dead' if dead else 'frozen'} stretch{name}, at {place}: "
            f"{found.extent} {'next to nothing' if dead else 'the same'}, "
            "where the field must vary."
        )
        advice = "Look for a loose cable, a receiver that lost its lock or a stalled stage."
        return [Finding.of("doubt", fact, advice)]
    return []


def _stretches(
    field: NDArray[Any], digit: NDArray[Any], names: list[str], whole: bool
) -> Iterator[_Stretch]:
    """Look both ways along each axis. `whole` says that `field` has all the scan's components.

    At the scan's edge a null or a crest of one component cannot be told from a stretch, so only
    the whole field is judged there. Rows come first, since the runs that cross one stop there too.
    """
    indices = np.moveaxis(np.indices(field.shape[:-1]), 0, -1)
    for of_rows, (axis, name), sense in product((True, False), enumerate(names), (1, -1)):
        lines, digits, places = (
            np.moveaxis(array, axis, 0)[::sense] for array in (field, _size(digit), indices)
        )
        found = []
        if not of_rows:
            found += [(at, f"a run of points along {name} reads") for at in _runs(lines, digits)]
        else:
            for row_axis, row_name in enumerate(names[:axis] + names[axis + 1 :], 1):
                rows = np.moveaxis(lines, row_axis, -2)  # [layer][...][point of a row][component]
                row_digit = _size(np.moveaxis(digits, row_axis, -1))
                for search, extent in (
                    (_flat_rows, f"a whole row along {row_name} reads"),
                    (_repeated_rows, f"two successive rows along {row_name} read"),
                ):
                    for row in search(rows, row_digit, whole):
                        point = _size(rows[row[0] - 1, *row[1:]]).argmax()
                        found.append(((*row[:row_axis], point, *row[row_axis:]), extent))
        for (layer, *others), extent in found:
            still, moving = places[layer, *others], places[layer - 1, *others]
            yield _Stretch(tuple(still), tuple(moving), extent)


def _runs(lines: NDArray[Any], digit: NDArray[Any]) -> Iterator[tuple[int, ...]]:
    """The first point of a run along the first axis that follows an abrupt stop."""
    steps = _size(np.diff(lines, axis=0))
    for count in _RUN_STEPS:
        starts = np.arange(1, len(lines) - count)
        if not starts.size:
            return
        within = np.max([steps[starts + offset] for offset in range(count)], axis=0)
        last_step, step_before = steps[starts - 1], steps[(starts - 2).clip(0)]
        change = np.maximum(last_step, _size(lines[starts] - lines[(starts - count).clip(0)]))
        stopped = (
            (last_step > _least_motion(lines, count, within, digit[starts]))
            & (last_step * _SLOWING > step_before)
            & ((change > _LEAST_CHANGE * _size(lines[starts])) | (within == 0))
        )
        for start, *others in np.argwhere(stopped)[:1]:
            yield (starts[start], *others)


def _repeated_rows(
    rows: NDArray[Any], digit: NDArray[Any], at_edge: bool
) -> Iterator[tuple[int, ...]]:
    """A row that the next one repeats.

    The two beside a plane of symmetry are alike too, but there the field turns back afterwards.
    Only if it turns back exactly, without noise, can those two be exactly alike.
    """
    if len(rows) < 3:
        return
    count = rows.shape[-2]
    rows = rows.reshape(*digit.shape, -1)
    steps = np.diff(rows, axis=0)
    sizes = _size(steps)
    last_step, within = sizes[:-1], sizes[1:]
    step_before = np.concatenate([sizes[:1], sizes[:-2]])
    goes_on = np.full(within.shape, at_edge)
    goes_on[:-1] = (steps[:-2].conj() * steps[2:]).sum(axis=-1).real > 0
    not_mirrored = _size(steps[:-2] + steps[2:]) > _DIGITS * digit[1:-2]
    levels = np.sort(np.abs(rows[1:-2]), axis=-1)
    is_varied = (np.diff(levels) > _NEGLIGIBLE * levels[..., -1:]).sum(axis=-1) >= _UNLIKE_READINGS
    goes_on[:-1] |= not_mirrored & is_varied & (within[:-1] == 0)
    stopped = (
        (last_step > _least_motion(rows, count, within, digit[1:-1]))
        & (last_step * _SLOWING > step_before)
        & ((last_step > _LEAST_CHANGE * _size(rows[1:-1])) | (within == 0))
    )
    for before, *others in np.argwhere(stopped & goes_on)[:1]:
        yield (before + 1, *others)


def _flat_rows(rows: NDArray[Any], digit: NDArray[Any], at_edge: bool) -> Iterator[tuple[int, ...]]:
    """A row that is flat from end to end, though the one before it is not.

    A true null is flat too. The field changes its sign across that, or falls towards it.
    """
    count = rows.shape[-2]
    if count < 2:
        return
    spread = _size(_size(rows - rows.mean(axis=-2, keepdims=True)))
    varies = spread[:-1] > _LEAST_CHANGE * _size(_size(rows[:-1]))
    flat = spread[:-1] > _least_motion(rows, count - 1, spread[1:], digit[1:])
    for before, *others in np.argwhere(varies & flat):
        layer = before + 1
        from_row = (rows[:, *others] - rows[layer, *others]).reshape(len(rows), -1)
        if not _may_be_null(from_row[before::-1], from_row[layer + 1 :], at_edge):
            yield (layer, *others)


def _may_be_null(before: NDArray[Any], after: NDArray[Any], at_edge: bool) -> bool:
    """From the rows on either side of a flat one, less that one, and the nearest first."""

    def falls(side: NDArray[Any], factor: float) -> bool:
        return len(side) > 1 and bool(_size(side[1]) > factor * _size(side[0]))

    if falls(before, _SLOWING):
        return True
    if len(after):
        changes_sign = np.vdot(before[0], after[0]).real < 0
        return bool(changes_sign or (falls(before, _FALLING) and falls(after, _FALLING)))
    if not at_edge or len(before) < 2:
        return True
    # A straight line through the two rows before it comes at least half of the way.
    return bool(_size(2 * before[0] - before[1]) < _size(before[0]) / 2)


def _least_motion(field: NDArray[Any], steps: int, within: Any, digit: Any) -> Any:
    """The motion beside which so many `steps` of the size `within` count as standing still.

    Noise makes each part of a step smaller than 1/c of another with a chance of about 1/c. Rounding
    hides how far below its last digit a step is.
    """
    parts = 2 if np.any(np.imag(field)) else 1
    beyond_chance = (field.size / _CHANCE) ** (1 / (parts * steps))
    return np.maximum((_CONTRAST + beyond_chance) * within, max(_DIGITS, beyond_chance) * digit)


def _last_digit(field: NDArray[Any]) -> NDArray[Any]:
    """For each reading, how far it may have been rounded, in level and phase or in its parts.

    A last digit is no larger than the least difference between two of the saved numbers.
    """
    sizes = np.abs(field)
    peak = float(sizes.max(initial=0)) or 1.0
    live = field[sizes > _NEGLIGIBLE * peak]
    relative = max(
        _digit(np.diff(np.sort(numbers)), _COARSEST_LEVEL)
        for numbers in (np.log(np.abs(live)), np.angle(live))
    )
    # A correction turns the real and imaginary parts, but keeps the distances between readings.
    steps = np.concatenate([np.abs(np.diff(field, axis=at)) for at in range(field.ndim - 1)], None)
    absolute = max(
        _digit(differences / peak, _COARSEST_PART)
        for differences in (steps, np.diff(np.sort(sizes, axis=None)))
    )
    return np.asarray(np.maximum(relative * sizes, max(absolute, _NEGLIGIBLE) * peak))


def _digit(differences: NDArray[Any], coarsest: float) -> float:
    """The least of these differences, unless it is too large to come from rounding."""
    least = float(differences[differences > _SAME].min(initial=np.inf))
    return least if least <= coarsest else 0.0


def _size(vectors: NDArray[Any]) -> Any:
    """Along the last axis."""
    return np.linalg.norm(vectors, axis=-1)
