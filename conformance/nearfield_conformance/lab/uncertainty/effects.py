"""How one error of a budget changes a value, or the chain through which it was read."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from nearfield.instruments.amounts import Amount

from ..plans.chain import Chain
from . import analyser
from .budget import DB_PER_NEPER, Entry
from .quantities import Input


class Signal(NamedTuple):
    """A value as the instrument read it, and the corrections still to be made to it."""

    value: Any
    chain: Chain = Chain()


# From a signal and an error in the entry's own unit, to the signal with that error.
Effect = Callable[[Signal, Any], Signal]
# The same for a bare value.
_Change = Callable[[Any, Any], Any]


def size_in(entry: Entry, unit: str) -> float | None:
    """One of the entry's units, in `unit`."""
    try:
        return Amount(1.0, entry.standard.unit).to(unit)
    except ValueError as error:
        entry.refuse("size", str(error))


def is_additive(entry: Entry, item: Input) -> bool:
    """Whether the entry's size is in the input's own unit, or in that of the instrument."""
    return any(size_in(entry, unit) is not None for unit in (item.unit, _instrument_unit(item)))


def on_value(entry: Entry, item: Input, part: str | None = None) -> Effect | None:
    """An error of an input or a result, or None if the entry's unit does not fit it."""
    is_phasor = np.iscomplexobj(item.value)
    change = _change(entry, _instrument_unit(item), is_phasor, part, item.is_power)
    if change:
        return lambda signal, error: Signal(change(signal.value, error), signal.chain)
    in_field = _change(entry, item.unit, is_phasor, part, item.is_power)
    if in_field is None:
        return None

    def behind_the_probe(signal: Signal, error: Any) -> Signal:
        field = in_field(signal.chain.corrected(signal.value, item.unit), error)
        return Signal(signal.chain.raw(field, item.unit), signal.chain)

    return behind_the_probe


def on_correction(entry: Entry, index: int, target: str, part: str | None) -> Effect | None:
    """An error of the `target` "transmission", "s11" or "s22" in a correction's file."""
    change = _change(entry, "", True, part, False)
    is_plain_number = size_in(entry, "") is not None
    if change is None or is_plain_number == (target == "transmission"):
        return None

    def effect(signal: Signal, error: Any) -> Signal:
        old = signal.chain.parts[index]
        if target == "transmission":
            new = old._replace(through=old.through * change(1 + 0j, error) ** old.passes)
        else:
            new = old._replace(**{target: change(getattr(old, target), error * old.de_embedded)})
        return Signal(signal.value, signal.chain.with_part(index, new))

    return effect


def on_analyser(residual: analyser.Residual, label: int, part: str) -> Effect:
    """The real or the imaginary part of one of an analyser's residual errors."""
    direction = 1j if part == "imaginary" else 1

    def effect(signal: Signal, error: Any) -> Signal:
        assert signal.chain.ports
        step = direction * analyser.added(residual, label, signal.chain.ports, signal.value)
        return Signal(signal.value + step * error, signal.chain)

    return effect


def percent_basis(entry: Entry, item: Input) -> str:
    """What the entry's percentage is of, in words. It is empty for a size in another unit."""
    if size_in(entry, "%") is None:
        return ""
    if item.unit == "%":
        return "in percentage points"
    if entry.of:
        return f"of the {entry.of}"
    if item.is_power:
        return "of the power"
    is_wave = item.unit.startswith("dB") or item.chain.ports or np.iscomplexobj(item.value)
    return "of the amplitude" if is_wave else "of the value"


def _instrument_unit(item: Input) -> str:
    if not item.chain.makes_a_field:
        return item.unit
    return "dBuV" if item.unit.startswith("dB") else "V"


def _change(
    entry: Entry, unit: str, is_phasor: bool, part: str | None, is_power: bool
) -> _Change | None:
    """How an error in the entry's unit changes a value in `unit`, or None if it cannot."""
    if (same := size_in(entry, unit)) is not None:
        step = same * (1j if part == "imaginary" else 1)
        return lambda value, error: value + step * error
    if unit == "deg":
        return None  # a phase has no natural zero, so a share of it means nothing
    exponent = 2 if is_power else 1  # of the amplitude, in the value
    decibels = DB_PER_NEPER / exponent
    if (percent := size_in(entry, "%")) is not None:
        stated_exponent = {"power": 2, "amplitude": 1, None: exponent}[entry.of]
        share = percent / 100 * exponent / stated_exponent
        if unit.startswith("dB"):
            return lambda value, error: value + decibels * share * error
        return lambda value, error: value * (1 + share * error)
    if size_in(entry, "dB") is not None:
        return lambda value, error: value * np.exp(error / decibels)
    if is_phasor and (degrees := size_in(entry, "deg")) is not None:
        return lambda value, error: value * np.exp(1j * np.radians(degrees * error))
    return None
