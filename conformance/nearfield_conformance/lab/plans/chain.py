"""What lies between the item and the instrument, kept so that an error can enter where it arises.

The instrument's errors arise in what it read, before any correction. So a pad that is taken out of
a reading magnifies them, and an amplifier shrinks them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

# What a probe's factor makes of a voltage, by the units of the reading and of the factor.
FIELD_UNITS = {
    ("dBuV", "dB/m"): "dBuV/m",
    ("dBuV", "dBS/m"): "dBuA/m",
    ("dBuV", "dBS"): "dBuA",
    ("V", "dB/m"): "V/m",
    ("V", "dBS/m"): "A/m",
    ("V", "dBS"): "A",
}


class Part(NamedTuple):
    """One correction, as it acts on a reading. The defaults leave the reading as it is.

    The signal `passes` it once, or twice for a reflection, and `through` is the factor of all its
    passes. `s11` and `s22` are its own reflections, which count only where it is `de_embedded`.
    """

    through: Any = 1.0
    passes: Any = 0
    s11: Any = 0.0
    s22: Any = 0.0
    de_embedded: Any = False

    def take_out(self, values: Any, unit: str) -> Any:
        """From the instrument's side of the part to the item's."""
        if not np.any(self.de_embedded):
            return _scaled(values, 1 / self.through, unit)
        excess = values - self.s11
        return excess / (self.through + self.s22 * excess)

    def put_in(self, values: Any, unit: str) -> Any:
        """From the item's side to the instrument's: G = S11 + S21 S12 g/(1 - S22 g)."""
        if not np.any(self.de_embedded):
            return _scaled(values, self.through, unit)
        return self.s11 + self.through * values / (1 - self.s22 * values)


class Ports(NamedTuple):
    """How a network analyser took a reading. A trace not named as S21 is taken for that.

    `at_source` and `at_load` are the reflections that the analyser's two ports see. They are NaN
    where the recording lacks them. For a reflection, `at_load` is S21 S12.
    """

    source: Any = 1
    receiver: Any = 2
    at_source: Any = np.nan
    at_load: Any = np.nan


@dataclass(frozen=True)
class Chain:
    """The way of a reading to the instrument. Every array broadcasts against the reading's values.

    `parts` has one entry for each correction of the plan, from the instrument towards the item.
    `ports` is None for a recording that is not the instrument's reading of the item. If a probe's
    factor `makes_a_field` of the reading, the instrument read a voltage.
    """

    parts: tuple[Part, ...] = ()
    ports: Ports | None = None
    makes_a_field: bool = False

    def corrected(self, raw: Any, unit: str) -> Any:
        """From what the instrument read to the value at the item."""
        for part in self.parts:
            raw = part.take_out(raw, unit)
        return raw

    def raw(self, corrected: Any, unit: str) -> Any:
        """From the value at the item to what the instrument read."""
        for part in reversed(self.parts):
            corrected = part.put_in(corrected, unit)
        return corrected

    def with_part(self, index: int, part: Part) -> "Chain":
        return replace(self, parts=(*self.parts[:index], part, *self.parts[index + 1 :]))

    def map(self, rearrange: Callable[[Any], Any]) -> "Chain":
        """Index or reshape every array, as was done to the values."""
        return _combine([self], lambda arrays: rearrange(arrays[0]))

    def at(self, frequencies: Any) -> "Chain":
        """At an index or a mask of the frequencies. What is the same at all stays as it is."""
        return self.map(lambda array: array[frequencies] if array.ndim else array)

    @staticmethod
    def stack(chains: Sequence["Chain"], axis: int = 0) -> "Chain":
        """The chain of readings that were stacked along a new axis."""
        return _combine(chains, lambda arrays: np.stack(arrays, axis))


def _combine(chains: Sequence[Chain], join: Callable[[list[Any]], Any]) -> Chain:
    """Join the like arrays of several chains, once all have the same shape."""
    groups = [[*chain.parts, *([chain.ports] if chain.ports else [])] for chain in chains]
    shape = np.broadcast_shapes(*(np.shape(a) for group in groups for item in group for a in item))

    def joined(items: Sequence[Any]) -> list[Any]:
        fields = zip(*items, strict=True)
        return [join([np.broadcast_to(array, shape) for array in field]) for field in fields]

    parts = zip(*(chain.parts for chain in chains), strict=True)
    ports = Ports(*joined([chain.ports for chain in chains])) if chains[0].ports else None
    return Chain(tuple(Part(*joined(like)) for like in parts), ports, chains[0].makes_a_field)


def _scaled(values: Any, factor: Any, unit: str) -> Any:
    """The values of a signal whose amplitude is multiplied by `factor`."""
    if unit.startswith("dB"):
        return values + 20 * np.log10(np.abs(factor))
    if unit == "W":
        return values * np.abs(factor) ** 2
    return values * (factor if np.iscomplexobj(values) else np.abs(factor))
