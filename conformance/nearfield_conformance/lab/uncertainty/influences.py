"""Tie each line of a budget to the inputs or results that it acts on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from nearfield.instruments.amounts import Amount
from numpy.typing import NDArray

from ..plans.keys import fold, suggestion
from .budget import DB_PER_NEPER, Entry
from .quantities import Input, Quantity

# From a value and an error in the entry's own unit, to the value with that error.
Effect = Callable[[Any, Any], Any]


@dataclass(frozen=True)
class Influence:
    """One real random error. An entry for both parts of a complex input gives two."""

    name: str
    entry: Entry
    on_inputs: dict[str, Effect]
    on_results: dict[str, Effect]
    part: str | None = None


def bind(
    entries: Sequence[Entry], inputs: Mapping[str, Input], quantities: Sequence[Quantity]
) -> list[Influence]:
    """The influences of a budget. An entry that acts on nothing is refused, never dropped."""
    influences = []
    for entry in entries:
        chosen, results = _targets(entry, inputs, quantities)
        additive = any(
            np.iscomplexobj(item.value) and _size(entry, item.unit) is not None
            for item in chosen.values()
        )
        if entry.part and not additive:
            entry.refuse("part", "needs a complex input, and a size in that input's own unit")
        parts = ["real", "imaginary"] if additive and not entry.part else [entry.part]
        for part in parts:
            on_inputs = {
                name: effect
                for name, item in chosen.items()
                if (effect := _effect(entry, item.unit, np.iscomplexobj(item.value), part))
            }
            on_results = {
                result.name: effect
                for result in results
                if (effect := _effect(entry, result.unit, power=result.power))
            }
            if not on_inputs and not on_results:
                units = {n: i.unit for n, i in chosen.items()} | {r.name: r.unit for r in results}
                listed = ", ".join(f"{name} ({unit or 'no unit'})" for name, unit in units.items())
                remedy = f"Change the unit, or set applies_to to one of: {', '.join(inputs)}"
                if not entry.standard.unit:
                    remedy = remedy.replace("Change the unit", "Add one, such as %")
                    entry.refuse("size", f"has no unit, so it does not fit {listed}. {remedy}")
                entry.refuse("size", f"has a unit that does not fit {listed}. {remedy}")
            name = f"{entry.source} ({part} part)" if len(parts) > 1 else entry.source
            influences.append(Influence(name, entry, on_inputs, on_results, part))
    _check_phase(influences, inputs)
    return influences


def _check_phase(influences: Sequence[Influence], inputs: Mapping[str, Input]) -> None:
    """Percent on a reflection near 1 leaves a reactance all but exact, so U would be false."""
    stated = [influence for influence in influences if influence.entry.table]
    if any(influence.on_results for influence in stated):
        return
    for name in (name for name, item in inputs.items() if item.on_phase):
        acting = [influence for influence in stated if name in influence.on_inputs]
        if acting and not any(i.part or _size(i.entry, "deg") for i in acting):
            problem = f"moves only the magnitude of {name}, but the result rests on its phase"
            remedy = "Add a line in degrees, or give a plain number, which acts on both parts"
            acting[0].entry.refuse("size", f"{problem}. {remedy}")


def correlation_matrix(influences: Sequence[Influence]) -> NDArray[np.float64]:
    """Correlation coefficients. Between whole complex inputs they tie like parts only."""
    matrix = np.eye(len(influences))
    for row, first in enumerate(influences):
        for column, second in enumerate(influences):
            split = [i.part == "imaginary" and not i.entry.part for i in (first, second)]
            if split[0] == split[1] and second.entry.source in first.entry.correlation:
                matrix[row, column] = first.entry.correlation[second.entry.source]
    return matrix


def ensembles(influences: Sequence[Influence]) -> list[tuple[list[int], float]]:
    """Groups that are independent of each other, each with its least degrees of freedom."""
    linked = correlation_matrix(influences) != 0
    groups: list[list[int]] = []
    for index in range(len(influences)):
        joined = [group for group in groups if linked[index, group].any()]
        groups = [group for group in groups if group not in joined]
        groups.append([*(member for group in joined for member in group), index])
    return [(group, min(influences[i].entry.dof for i in group)) for group in groups]


def _targets(
    entry: Entry, inputs: Mapping[str, Input], quantities: Sequence[Quantity]
) -> tuple[dict[str, Input], Sequence[Quantity]]:
    if entry.applies_to is None:
        measurands = {name: item for name, item in inputs.items() if item.measurand}
        return measurands, () if measurands else quantities
    wanted = fold(entry.applies_to)
    chosen = {name: item for name, item in inputs.items() if fold(name) == wanted}
    results = [] if chosen else [result for result in quantities if fold(result.name) == wanted]
    if not chosen and not results:
        names = list(dict.fromkeys([*inputs, *(result.name for result in quantities)]))
        hint = suggestion(wanted, names)
        entry.refuse("applies_to", f"is unknown{hint}. It may be: {', '.join(names)}")
    return chosen, results


def _size(entry: Entry, unit: str) -> float | None:
    """One of the entry's units, in `unit`."""
    try:
        return Amount(1.0, entry.standard.unit).to(unit)
    except ValueError as error:
        entry.refuse("size", str(error))


def _effect(
    entry: Entry, unit: str, phasor: bool = False, part: str | None = None, power: bool = False
) -> Effect | None:
    """How an error in the entry's unit changes a value in `unit`, or None if it cannot."""
    decibels = DB_PER_NEPER / 2 if power else DB_PER_NEPER
    if (same := _size(entry, unit)) is not None:
        step = same * (1j if part == "imaginary" else 1)
        return lambda value, error: value + step * error
    if unit == "deg":
        return None  # a phase has no natural zero, so a share of it means nothing
    if (percent := _size(entry, "%")) is not None:
        if unit.startswith("dB"):
            return lambda value, error: value + decibels * percent / 100 * error
        return lambda value, error: value * (1 + percent / 100 * error)
    if _size(entry, "dB") is not None:
        return lambda value, error: value * np.exp(error / decibels)
    if phasor and (degrees := _size(entry, "deg")) is not None:
        return lambda value, error: value * np.exp(1j * np.radians(degrees * error))
    return None
