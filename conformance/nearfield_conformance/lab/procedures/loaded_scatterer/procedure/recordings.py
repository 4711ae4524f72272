"""Read the observer's readings and the known field."""

from typing import Any, NamedTuple

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ....plans.chain import Chain
from ....plans.channels import channels, frequency_index
from ....plans.measurement import Measurement
from ....uncertainty.quantities import Input
from ...noise import stated_noise, sweep_noise
from ...stretches import stretch_findings

# The known field's points may stray sideways by this share of their line's length.
_STRAIGHT_WITHIN = 0.01
# They may stop short of the wire's ends by this share of half its length, for rounding.
_ENDS_WITHIN = 1e-6
# A known field that scatters by this share of its size, about 1 dB, is no reference. Noise alone
# gives over 0.5.
_ROUGHEST = 0.1
# A sweep shows its noise only if a step changes the bench's size by under this many wavelengths.
_FINE_STEP = 0.05
# A sweep's noise is known to about 20 %, so it overrules the budget only if this many times larger.
_NOISIER = 2


class Noise(NamedTuple):
    """On each part of each reading: all that is known of, and what the budget lacks of that."""

    total: float
    unstated: float


class KnownField(NamedTuple):
    """E in V/m at ascending `positions` along the wire, and any reasons not to believe it."""

    positions: NDArray[Any]
    values: NDArray[Any]
    chain: Chain
    doubts: list[Finding]


def read_observer(measurement: Measurement, state_count: int) -> tuple[Input, Noise]:
    """The complex readings [state] at the plan's frequency, and their noise."""
    names = [f"state {number}" for number in range(state_count)]
    traces = channels(measurement, "recording", names, phase=True)
    index = frequency_index(measurement, "recording", traces[0].frequency)
    unit = traces[0].unit
    if unit not in ("", "V", "V/m"):
        measurement.refuse("recording", f"is in {unit}. Save a ratio, volts or V/m")
    if unit == "V/m" and measurement["observer_factor"]:
        measurement.refuse("observer_factor", "must be left out: the readings are in V/m already")
    if unit != "V/m" and not measurement["observer_factor"]:
        measurement.refuse("observer_factor", "is missing, and the readings are not in V/m")
    sweeps = np.column_stack([trace.values for trace in traces])  # [frequency][state]
    if (sweeps[index] == sweeps[index, 0]).all():
        measurement.refuse("recording", "is the same in every state. Record each state anew")
    chain = Chain.stack([trace.chain.at(index) for trace in traces])
    readings = Input(sweeps[index], unit, measurand=True, chain=chain)

    stated = np.sqrt(np.mean(stated_noise(measurement, "readings", readings) ** 2))
    bench_size = measurement["length"] + measurement["observer_distance"]
    is_fine = np.all(np.diff(traces[0].frequency) * bench_size < _FINE_STEP * LIGHT_SPEED)
    # In magnitude, since a cable may turn the phase quickly from point to point.
    differences = np.abs(sweeps - sweeps.mean(axis=1, keepdims=True))
    seen = np.median(sweep_noise(differences)) if is_fine else 0.0
    if seen > _NOISIER * stated:
        return readings, Noise(float(seen), float(np.sqrt(seen**2 - stated**2)))
    return readings, Noise(float(stated), 0.0)


def read_known_field(measurement: Measurement) -> KnownField:
    """The file may use x, y or z."""
    scan = measurement.scan("known_field", is_reading=False)
    component = scan.component(measurement["component"])
    if component.unit != "V/m" or not component.has_phase:
        measurement.refuse("known_field", f"must hold {component.name} in V/m, with phase")

    extents = np.ptp(scan.positions, axis=0)  # along x, y and z
    axis = int(np.argmax(extents))
    positions = scan.positions[:, axis]
    _, sideways, lengthwise = np.sort(extents)
    repeats_a_position = np.unique(positions).size < positions.size
    if sideways > _STRAIGHT_WITHIN * lengthwise or repeats_a_position:
        measurement.refuse("known_field", "must hold one straight line along x, y or z")

    half_length = measurement["length"] / 2
    must_reach = half_length * (1 - _ENDS_WITHIN)
    if positions.min() > -must_reach or positions.max() < must_reach:
        scanned = f"{positions.min() * 1e3:g} to {positions.max() * 1e3:g} mm"
        needed = f"{-half_length * 1e3:g} to {half_length * 1e3:g} mm"
        reason = f"runs from {scanned}, but the wire from {needed}"
        measurement.refuse("known_field", f"{reason}. Give the field along all of it")

    ascending = np.argsort(positions)
    index = frequency_index(measurement, "known_field", scan.frequencies)
    positions, values = positions[ascending], component.values[ascending, index]
    if not values.any():
        measurement.refuse("known_field", f"is zero throughout in {component.name}. Scan it again")
    doubts = stretch_findings("The known field", values, {"xyz"[axis]: positions})
    # A coarse scan of a true field may be rough in phase, or in size, but hardly in both.
    roughness = np.minimum(sweep_noise(values), sweep_noise(np.abs(values)))
    if roughness > _ROUGHEST * np.median(np.abs(values)):
        fact = "The known field is so rough from point to point that it is no reference."
        doubts.append(Finding.of("doubt", fact, "Check the reference probe, and scan again."))
    chain = measurement.scan_chain("known_field", component.name).at(index)
    return KnownField(positions, values, chain, doubts)
