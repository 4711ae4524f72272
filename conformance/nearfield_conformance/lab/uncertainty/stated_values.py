"""Repeated readings in a budget must agree with the value that is in use."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding

from .budget import DB_PER_NEPER, Entry
from .effects import size_in
from .quantities import Input, Quantity, values_of

# Readings contradict a value if their mean is off by more than both of these: a multiple of what
# one reading and the other lines allow, and the share that rounding to two or three figures hides.
_STANDARD_DEVIATIONS = 3
_ROUNDING = 0.01
# In these units and in dB, readings may also be of an error, or of a level on the way.
_RELATIVE_UNITS = ("", "%", "deg")
# Without a tolerance, readings within this many dB of zero are taken for a level's errors.
_SMALL_LEVEL = 1.0


class Agreement(NamedTuple):
    """The contradictions, and budget lines for the smaller offsets that stay uncorrected."""

    contradictions: list[Finding]
    offsets: list[Entry]


def check_readings(
    entries: Sequence[Entry],
    inputs: Mapping[str, Input],
    quantities: Sequence[Quantity],
    settings: Mapping[str, Any],
) -> Agreement:
    """Compare each line's readings with its input, or with the results that it acts on."""
    found = Agreement([], [])
    for entry in entries:
        if not entry.readings or entry.correction is not None:
            continue
        found.contradictions.extend(_check_levels_and_phases(entry, inputs, quantities))
        for name, item in _compared(entry, inputs, quantities, settings).items():
            if (factor := size_in(entry, item.unit)) is None:
                continue
            readings = factor * np.array(entry.readings)
            mean = float(readings.mean())
            in_use = float(np.clip(mean, np.min(item.value), np.max(item.value)))
            offset = abs(mean - in_use)
            allowed = math.hypot(readings.std(ddof=1), _others(entry, entries, item.unit, in_use))
            rounding = _ROUNDING * (DB_PER_NEPER if item.unit.startswith("dB") else abs(in_use))
            if offset > max(_STANDARD_DEVIATIONS * allowed, rounding):
                found.contradictions.append(_contradiction(entry, name, mean, in_use, item.unit))
            elif offset > factor * entry.standard.number and offset > 1e-9 * abs(mean):
                found.offsets.append(_offset_line(entry, name, offset / factor))
    return found


def _check_levels_and_phases(
    entry: Entry, inputs: Mapping[str, Input], quantities: Sequence[Quantity]
) -> list[Finding]:
    """Readings in dB or degrees contradict the recordings only if no meaning fits them.

    They may be of a result, of its deviation within the tolerance, or of a recorded level.
    """
    unit = next((unit for unit in ("dB", "deg") if size_in(entry, unit)), None)
    if unit is None:
        return []
    chosen, results = entry.targets(inputs, quantities)
    # An input that is the error of a result bears that result's name.
    names = {*chosen, *(result.name for result in results)}
    results = [q for q in quantities if q.name in names]
    values = values_of(inputs)
    ranges: dict[str, Any] = {}
    for result in (q for q in results if size_in(entry, q.unit)):
        ranges[result.name] = result.measure(values)
        if result.upper is not None:
            ranges[f"{result.name}, as a deviation"] = np.multiply.outer([-1, 1], result.upper)
    if unit == "dB":
        for name, item in (inputs if ranges else chosen).items():
            if item.chain.ports and item.unit == "":
                sides = np.array([values[name], item.chain.raw(values[name], "")])
                ranges[name] = DB_PER_NEPER * np.log(np.abs(sides))
                ranges[f"{name}, as a loss"] = -ranges[name]
        if ranges and all(result.upper is None for result in results):
            ranges["an error"] = [-_SMALL_LEVEL, _SMALL_LEVEL]
    if not ranges:
        return []
    readings = (size_in(entry, unit) or 1.0) * np.array(entry.readings)
    mean = float(readings.mean())
    rounding = _ROUNDING * (DB_PER_NEPER if unit == "dB" else math.degrees(1))
    slack = max(_STANDARD_DEVIATIONS * readings.std(ddof=1), rounding)
    candidates = mean + 360 * np.array([-1, 0, 1] if unit == "deg" else [0])
    for found in ranges.values():
        if np.any((np.min(found) - slack <= candidates) & (candidates <= np.max(found) + slack)):
            return []
    name, found = next(iter(ranges.items()))
    return [_contradiction(entry, name, mean, np.clip(mean, np.min(found), np.max(found)), unit)]


def _compared(
    entry: Entry,
    inputs: Mapping[str, Input],
    quantities: Sequence[Quantity],
    settings: Mapping[str, Any],
) -> dict[str, Input]:
    """The real values by name that the line's readings are readings of."""
    chosen, results = entry.targets(inputs, quantities)
    values = values_of(inputs)
    targets = chosen | {r.name: Input(r.measure(values), r.unit) for r in results}
    compared = {}
    for name, item in targets.items():
        is_stated = name in chosen and isinstance(settings.get(name), float)
        is_relative = item.unit in _RELATIVE_UNITS or item.unit.startswith("dB")
        is_an_error = not np.any(item.value)
        is_reading = item.chain.ports is not None or np.iscomplexobj(item.value)
        if is_stated or not (is_relative or is_an_error or is_reading):
            compared[name] = item
    return compared


def _others(entry: Entry, entries: Sequence[Entry], unit: str, value: float) -> float:
    """The standard uncertainty that the other lines give the same target, in `unit`."""
    variance = 0.0
    for other in entries:
        if other is not entry and other.applies_to == entry.applies_to:
            share = size_in(other, "%") or 0.0
            variance += (other.standard.number * (size_in(other, unit) or share * value / 100)) ** 2
    return math.sqrt(variance)


def _contradiction(entry: Entry, name: str, mean: float, in_use: float, unit: str) -> Finding:
    return Finding.of(
        "doubt",
        f'The readings of "{entry.source}" average {prefixed(mean, unit, 5)}, but {name} is '
        f"{prefixed(in_use, unit, 5)}. The results depend on which is right.",
        "Check that both are of this item. Give readings of anything else as standard and dof.",
    )


def _offset_line(entry: Entry, name: str, offset: float) -> Entry:
    """A known offset that is not corrected counts in full (compare JCGM 100, F.2.4.5)."""
    return Entry(
        source=f"{entry.source}, offset of the mean from {name}",
        standard=Amount(offset, entry.standard.unit),
        applies_to=name,
        stated="not corrected",
    )
