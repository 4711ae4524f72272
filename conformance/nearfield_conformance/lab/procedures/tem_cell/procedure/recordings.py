"""Read the loop's two outputs in its two positions, as an analyser or two diodes recorded them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.chain import Chain
from nearfield_conformance.lab.plans.channels import channels
from nearfield_conformance.lab.plans.measurement import CorrectedTrace, Measurement
from nearfield_conformance.lab.plans.ports import as_ratio, is_reflection
from nearfield_conformance.lab.uncertainty.quantities import Input

from ..model.detectors import SUM, Analyser, Diodes, invert_diode

# The sum's and the difference's trace, under the key of each recording: H position first.
Recordings = dict[str, list[CorrectedTrace]]


def read_recordings(measurement: Measurement) -> tuple[NDArray[Any], Recordings]:
    """The frequencies, and the four traces that share them."""
    usual_names = ("sum", "difference") if measurement["detector"] == "diode" else ("S21", "S31")
    h_traces = channels(measurement, "h_recording", usual_names)
    e_traces = channels(measurement, "e_recording", usual_names)
    measurement.same_frequencies("e_recording", e_traces[SUM], h_traces[SUM])
    return h_traces[SUM].frequency, {"h_recording": h_traces, "e_recording": e_traces}


def read_analyser(measurement: Measurement, recordings: Recordings) -> Analyser:
    """The traces as transmission, which may be saved as a ratio or in dB."""
    for key in ("power", "diode_slope", "diode_loading", "diode_floor"):
        if measurement[key] is not None:
            measurement.refuse(key, 'belongs with detector = "diode"')
    line_impedance = measurement["line_impedance"]
    transmission = []
    for key, traces in recordings.items():
        unit = traces[SUM].unit
        if unit not in ("", "dB"):
            remedy = 'Save the transmission, or set detector = "diode" for DC volts'
            measurement.refuse(key, f"is in {unit}. {remedy}")
        for trace in traces:
            if is_reflection(trace.name):
                problem = f"gives {trace.name}, a reflection"
                measurement.refuse(key, f"{problem}. This needs a transmission, such as S21")
        for index in range(len(measurement[key])):
            sweep = measurement.sweep(key, index)
            for ohms in sweep.reference_impedance or ():
                if not np.isclose(ohms, line_impedance):
                    problem = f"is at {ohms:g} ohm in {sweep.path.name}"
                    measurement.refuse(
                        key, f"{problem}, but line_impedance is {line_impedance:g} ohm"
                    )
        transmission.append([as_ratio(trace) for trace in traces])
    has_phase = all(trace.has_phase for traces in recordings.values() for trace in traces)
    readings = np.array(transmission) if has_phase else np.abs(transmission)
    chains = [Chain.stack([trace.chain for trace in traces]) for traces in recordings.values()]
    return Analyser(readings, line_impedance, Chain.stack(chains))


def read_diodes(measurement: Measurement, recordings: Recordings) -> Diodes:
    """The traces as DC volts, raised to `diode_floor` where they are below it."""
    for key, value in (("diode_slope", "27 mV"), ("diode_floor", "2 uV")):
        if measurement[key] is None:
            measurement.refuse(key, f'is missing. Diodes need it. For example: {key} = "{value}"')
    slope_voltage, floor = measurement["diode_slope"], measurement["diode_floor"]
    if not 0.02 <= slope_voltage <= 0.1:
        measurement.refuse("diode_slope", "must be from 20 to 100 mV")

    recorded = np.array([_dc_volts(measurement, key, traces) for key, traces in recordings.items()])
    # Each diode may be of either polarity. The sum over both positions and all frequencies shows
    # which, since the strong readings outweigh those that are all noise.
    polarity = np.sign(recorded.sum(axis=(0, 2), keepdims=True))
    dc_volts = (recorded * polarity).clip(floor)

    loading = measurement["diode_loading"] or 0.0
    amplitude, exponent = invert_diode(dc_volts, slope_voltage, loading)
    power = _cell_power(measurement, list(recordings))
    return Diodes(dc_volts, floor, slope_voltage, amplitude, exponent, power)


def _dc_volts(
    measurement: Measurement, key: str, traces: list[CorrectedTrace]
) -> list[NDArray[Any]]:
    """One recording's values, which must be DC volts that no correction has changed."""
    for output, trace in enumerate(traces):
        if trace.unit != "V" or trace.has_phase or np.abs(trace.values).max() > 10:
            measurement.refuse(key, f"must hold {trace.name} as DC volts, up to 10 V")
        file_index = output if len(measurement[key]) > 1 else 0
        saved = measurement.sweep(key, file_index).trace(trace.name)
        if not np.isin(trace.values, saved.values).all():
            remedy = 'Use chain_loss, or give the correction applies_to = "power"'
            measurement.refuse(key, f"holds DC volts, which no correction fits. {remedy}")
    return [trace.values for trace in traces]


def _cell_power(measurement: Measurement, keys: list[str]) -> Input:
    """Watts from the plan, or else [position][1][frequency] from each recording's column."""
    for key in keys:
        has_column = "power" in (trace.name.casefold() for trace in measurement.sweep(key).traces)
        if not has_column and measurement["power"] is None:
            measurement.refuse("power", f'is missing, and {key} has no column "power". Give one')
        if has_column and measurement["power"] is not None:
            measurement.refuse("power", f"is also a column of {key}. Leave the key out")
    if measurement["power"] is not None:
        return Input(measurement["power"], "W")
    watts, chains = [], []
    for key in keys:
        trace = measurement.trace(key, "power", is_reading=False)
        values = 1e-3 * 10 ** (trace.values / 10) if trace.unit == "dBm" else trace.values
        if trace.unit not in ("dBm", "W") or trace.has_phase or values.min() <= 0:
            measurement.refuse(key, "must hold its power in dBm, or in watts above zero")
        watts.append([values])
        chains.append(trace.chain.map(lambda array: array.reshape(1, -1)))
    return Input(np.array(watts), "W", chain=Chain.stack(chains))
