"""A measurement model's inputs, and the quantities that it gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Axis
from numpy.typing import ArrayLike, NDArray

from ..plans.chain import Chain

# A measurement model: from the inputs' values by name, to one real value for each point.
Model = Callable[[Mapping[str, Any]], ArrayLike]
_NO_CHAIN = Chain()


@dataclass(frozen=True)
class Input:
    """An input of the measurement model, real or complex, that a budget may name in `applies_to`.

    A budget line without `applies_to` acts on the results. If some inputs are marked
    `measurand`, it acts on those instead: use that where one result derives from the others.
    If the results rest `on_phase`, a budget that moves only this input's magnitude is refused.

    A value from a recording needs its `chain`, so that errors enter before the corrections.
    """

    value: ArrayLike
    unit: str
    measurand: bool = False
    on_phase: bool = False
    _: KW_ONLY
    chain: Chain = _NO_CHAIN
    power: bool = False  # for a power in a unit other than W, such as an error of it in dB

    @property
    def is_power(self) -> bool:
        """Whether decibels are 10 log10 of it, and a percentage is one of power."""
        return self.power or self.unit == "W"


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """A result, with one value for each point of `axis`.

    Without `nominal`, the limits bound the measured value. With it they bound the deviation:
    in percent if `relative`, and else the difference. Without limits it is reported only.
    """

    name: str
    title: str
    unit: str
    axis: Axis
    measure: Model
    nominal: Model | None = None
    relative: bool = False
    lower: ArrayLike | None = None
    upper: ArrayLike | None = None
    # Another result's name, whose budget lines act on this one too.
    part_of: str = ""
    # The limits in the plan's own words and unit.
    stated_limits: str = ""
    # The likely cause, shown as an opinion, and only if a value lies beyond a limit.
    fault: str = ""
    # A power, so that a budget's decibels are 10 log10 rather than 20 log10.
    power: bool = False
    # The models work element by element, on scalars and on arrays of one value for each point.
    # The Monte Carlo check then passes all its trials at once, along a further axis.
    elementwise: bool = False
    # The size of an error that would ideally be zero, such as a leakage. It is never negative.
    is_size: bool = False

    def decided(self, measured: Any, nominal: Any) -> NDArray[np.float64]:
        """The value that the limits bound. Without a nominal model, `nominal` is zero."""
        return np.asarray(100 * (measured / nominal - 1) if self.relative else measured - nominal)


def values_of(inputs: Mapping[str, Input]) -> dict[str, Any]:
    """The inputs as a model takes them, without any error."""
    return {name: np.asarray(item.value)[()] for name, item in inputs.items()}


def over(name: str, unit: str, values: ArrayLike) -> Axis:
    """An axis of numbers, such as frequency in Hz or position in m."""
    return Axis(name, unit, values=np.asarray(values, dtype=float).ravel().tolist())


def labelled(name: str, labels: Sequence[str]) -> Axis:
    """An axis of names, such as loops or field components. A single value has one label."""
    return Axis(name, labels=list(labels))
