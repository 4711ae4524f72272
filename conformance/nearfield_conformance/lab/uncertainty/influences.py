"""Tie each line of a budget to the inputs or results that it acts on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..plans.keys import fold
from . import analyser, effects
from .budget import Entry
from .effects import Effect
from .quantities import Input, Quantity

_BOTH_PARTS = ("real", "imaginary")


@dataclass(frozen=True)
class Influence:
    """One real random error. An entry for both parts of a complex input gives two.

    `basis` says, by the name of an input or a result, what a percentage is of there.
    """

    name: str
    entry: Entry
    on_inputs: dict[str, Effect]
    on_results: dict[str, Effect] = field(default_factory=dict)
    part: str | None = None
    basis: dict[str, str] = field(default_factory=dict)


def bind(
    entries: Sequence[Entry], inputs: Mapping[str, Input], quantities: Sequence[Quantity]
) -> list[Influence]:
    """The influences of a budget. A line that acts on nothing is refused, never dropped."""
    influences = []
    for entry in entries:
        if entry.correction is not None:
            influences += _on_correction(entry, entry.correction, inputs)
        elif entry.residual:
            influences += _on_analyser(entry, entry.residual, entry.targets(inputs, quantities)[0])
        else:
            influences += _on_values(entry, inputs, quantities)
    # A data sheet lists terms for reflection and for transmission, so not every one need act.
    for entry in entries:
        if entry.residual and not any(i.entry.table is entry.table for i in influences):
            problem = "has no term that acts on an analyser's reading in this measurement"
            entry.refuse("analyser", f"{problem}. Give the terms of its traces, or another size")
    _check_phase(influences, inputs)
    return influences


def _on_values(
    entry: Entry, inputs: Mapping[str, Input], quantities: Sequence[Quantity]
) -> list[Influence]:
    chosen, results = entry.targets(inputs, quantities)
    of_results = {result.name: Input(0.0, result.unit, power=result.power) for result in results}
    targets = chosen | of_results
    basis = {name: effects.percent_basis(entry, item) for name, item in targets.items()}
    is_complex_sum = any(
        np.iscomplexobj(item.value) and effects.is_additive(entry, item) for item in chosen.values()
    )
    influences = []
    for name, part in _parts(entry, is_complex_sum).items():
        found = {
            target: effect
            for target, item in targets.items()
            if (effect := effects.on_value(entry, item, part))
        }
        if not found:
            listed = ", ".join(f"{n} ({item.unit or 'no unit'})" for n, item in targets.items())
            other = f"or set applies_to to one of: {', '.join(inputs)}"
            if not entry.standard.unit:
                problem = f"has no unit, so it does not fit {listed}"
                entry.refuse("size", f"{problem}. Add one, such as %, {other}")
            entry.refuse("size", f"has a unit that does not fit {listed}. Change the unit, {other}")
        on_inputs, on_results = (found, {}) if chosen else ({}, found)
        influences.append(Influence(name, entry, on_inputs, on_results, part, basis))
    return influences


def _on_correction(entry: Entry, index: int, inputs: Mapping[str, Input]) -> list[Influence]:
    target = fold(entry.applies_to or "transmission")
    if target not in ("transmission", "s11", "s22"):
        entry.refuse("applies_to", 'must be "transmission", "s11" or "s22" in a correction\'s line')
    parts = {name: item.chain.parts[index] for name, item in inputs.items() if item.chain.parts}
    corrected = [name for name, part in parts.items() if np.any(part.passes)]
    if not corrected:
        problem = "is of a correction that reaches the results only through a fit"
        entry.refuse("source", f"{problem}. Put it on one of: {', '.join(inputs)}")
    if target != "transmission" and not any(np.any(part.de_embedded) for part in parts.values()):
        entry.refuse("applies_to", "counts only where a two-port is taken out of a reflection")
    basis = dict.fromkeys(corrected, effects.percent_basis(entry, Input(1j, "")))
    influences = []
    for name, part in _parts(entry, is_complex_sum=target != "transmission").items():
        effect = effects.on_correction(entry, index, target, part)
        if effect is None:
            units = "in dB, % or degrees" if target == "transmission" else "a plain number"
            entry.refuse("size", f"must be {units} for a correction's {target}")
        influences.append(Influence(name, entry, dict.fromkeys(corrected, effect), {}, part, basis))
    return influences


def _on_analyser(
    entry: Entry, residual: analyser.Residual, chosen: Mapping[str, Input]
) -> list[Influence]:
    """One influence for each part of each independent error. A magnitude has only one part."""
    reached: dict[tuple[tuple[int, str], str], dict[str, Effect]] = {}
    for name, item in chosen.items():
        if item.chain.ports is None or item.unit != "":
            continue
        for path in analyser.paths(residual, name, item.chain.ports):
            label, _ = path
            for part in _BOTH_PARTS if np.iscomplexobj(item.value) else ("real",):
                effect = effects.on_analyser(residual, label, part)
                reached.setdefault((path, part), {})[name] = effect
    return [
        Influence(entry.source, entry, on_inputs, part=part)
        for (_, part), on_inputs in reached.items()
    ]


def _parts(entry: Entry, is_complex_sum: bool) -> dict[str, str | None]:
    """The parts that an entry acts on, by the name of each one's influence."""
    if entry.part and not is_complex_sum:
        entry.refuse("part", "needs a complex input, and a size in that input's own unit")
    if is_complex_sum and not entry.part:
        return {f"{entry.source} ({part} part)": part for part in _BOTH_PARTS}
    return {entry.source: entry.part}


def _check_phase(influences: Sequence[Influence], inputs: Mapping[str, Input]) -> None:
    """Percent on a reflection near 1 leaves a reactance all but exact, so U would be false."""
    stated = [i for i in influences if i.entry.table and i.entry.correction is None]
    if any(influence.on_results for influence in stated):
        return
    for name in (name for name, item in inputs.items() if item.on_phase):
        acting = [influence for influence in stated if name in influence.on_inputs]
        if acting and not any(i.part or effects.size_in(i.entry, "deg") for i in acting):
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
