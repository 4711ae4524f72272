"""What a procedure declares, and what it hands back. See docs/adding-a-procedure.md."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from nearfield_reports.certificate.record import Axis, Finding
from nearfield_reports.plots import Plot
from numpy.typing import ArrayLike, NDArray

from .budget import Entry
from .keys import Key

if TYPE_CHECKING:
    from .measurement import Measurement

# A measurement model: from the inputs' values by name, to one real value for each point.
Model = Callable[[Mapping[str, Any]], ArrayLike]


@dataclass(frozen=True)
class Input:
    """An input of the measurement model, real or complex, that a budget may name in `applies_to`.

    A budget line without `applies_to` acts on the results. If some inputs are marked
    `measurand`, it acts on those instead: use that where one result derives from the others.
    If the results rest `on_phase`, a budget that moves only this input's magnitude is refused.
    """

    value: ArrayLike
    unit: str
    measurand: bool = False
    on_phase: bool = False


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
    # The likely cause, shown only if a value lies beyond a limit.
    fault: str = ""
    # A power, so that a budget's decibels are 10 log10 rather than 20 log10.
    power: bool = False
    # The models work element by element, on scalars and on arrays of one value for each point.
    # The Monte Carlo check then passes all its trials at once, in place of the points.
    elementwise: bool = False
    # The number of Monte Carlo trials, if the models are too slow for the default.
    trials: int | None = None

    def decided(self, measured: Any, nominal: Any) -> NDArray[np.float64]:
        """The value that the limits bound. Without a nominal model, `nominal` is zero."""
        return np.asarray(100 * (measured / nominal - 1) if self.relative else measured - nominal)


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a procedure found.

    A `fault` among the findings fails the measurement, and a `doubt` withholds a pass.
    `uncertainty` holds budget lines that the data itself gives, such as a fit's scatter.
    """

    inputs: Mapping[str, Input]
    quantities: Sequence[Quantity]
    findings: Sequence[Finding] = ()
    plots: Sequence[Plot] = ()
    uncertainty: Sequence[Entry] = ()


@dataclass(frozen=True, kw_only=True)
class Example:
    """Simulated recordings and their budget, for the plan made of each key's example value.

    `settings` sets optional keys, or overrides an example value. `fault` holds words that the
    certificate must use for the planted fault, and is empty in the sound example.
    """

    item: str
    files: Mapping[str, bytes]
    uncertainty: Sequence[Mapping[str, Any]]
    settings: Mapping[str, Any] = field(default_factory=dict)
    corrections: Sequence[Mapping[str, Any]] = ()
    fault: str = ""


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """A way to measure. `operations` names the library operations that `run` calls.

    `paper` is the full reference for the equations that `method` cites.
    """

    title: str
    method: str
    paper: str = ""
    keys: Sequence[Key]
    operations: Sequence[str]
    run: Callable[["Measurement"], Outcome]
    example: Callable[[bool], Example]


def values_of(inputs: Mapping[str, Input]) -> dict[str, Any]:
    """The inputs as a model takes them, without any error."""
    return {name: np.asarray(item.value)[()] for name, item in inputs.items()}


def over(name: str, unit: str, values: ArrayLike) -> Axis:
    """An axis of numbers, such as frequency in Hz or position in m."""
    return Axis(name, unit, values=np.asarray(values, dtype=float).ravel().tolist())


def labelled(name: str, labels: Sequence[str]) -> Axis:
    """An axis of names, such as loops or field components. A single value has one label."""
    return Axis(name, labels=list(labels))
