"""How much noise a recording holds: by the plan's budget, and by its own roughness."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..plans.keys import fold
from ..plans.measurement import Measurement
from ..uncertainty.budget import read_budget
from ..uncertainty.influences import bind
from ..uncertainty.propagation import Propagation
from ..uncertainty.quantities import Input, Quantity, over

# Fifth differences of this many samples are enough to tell noise from a smooth curve.
_FEWEST_SAMPLES = 12
# The median size of normal noise, over the standard deviation of each part.
_MEDIAN_IF_REAL, _MEDIAN_IF_COMPLEX = 0.6745, 1.1774


def stated_noise(measurement: Measurement, name: str, readings: Input) -> NDArray[Any]:
    """The standard deviation that the budget's noise lines give each part of each complex reading.

    `readings` is the procedure's measurand, and `name` its name. The corrections are allowed for.
    """
    entries = [
        entry
        for entry in read_budget(
            measurement.tables("uncertainty"), measurement.tables("correction")
        )
        if entry.noise and entry.correction is None and fold(entry.applies_to or name) == fold(name)
    ]
    inputs = {name: readings}
    influences = bind(entries, inputs, [])
    axis = over("Sample", "", np.arange(np.size(readings.value)))

    def variance(part: Callable[[Any], Any]) -> NDArray[Any]:
        quantity = Quantity(
            name="", title="", unit="", axis=axis, measure=lambda x: part(x[name]), elementwise=True
        )
        return Propagation(quantity, inputs, influences).linear()[0].standard ** 2

    mean_variance = (variance(np.real) + variance(np.imag)) / 2
    return np.asarray(np.sqrt(mean_variance).reshape(np.shape(readings.value)))


def sweep_noise(values: NDArray[Any]) -> NDArray[Any]:
    """The same from the roughness along the first axis, or zero where no noise can be made out.

    Differences of any order show white noise alike, while a smooth curve fades from the higher
    ones, and a step or a spike spreads over more of them.
    """
    if len(values) < _FEWEST_SAMPLES:
        return np.zeros(values.shape[1:])
    median = _MEDIAN_IF_COMPLEX if np.iscomplexobj(values) else _MEDIAN_IF_REAL
    by_second, by_fifth = (
        np.median(np.abs(np.diff(values, order, axis=0)), axis=0)
        / (median * math.sqrt(math.comb(2 * order, order)))
        for order in (2, 5)
    )
    return np.where((by_second / 2 < by_fifth) & (by_fifth < 2 * by_second), by_fifth, 0.0)
