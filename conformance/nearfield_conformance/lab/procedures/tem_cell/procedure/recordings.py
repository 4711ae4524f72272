"""From an analyser's or two diodes' readings to the RF voltage at the loop's outputs.

`traces` are [position][output]. Each reader adds what it rests on to `inputs`.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import loop
from nearfield.instruments import Trace
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.first_order import Calculation
from nearfield_conformance.lab.uncertainty.quantities import Input

RECORDINGS = ("h_recording", "e_recording")


def analyser(
    measurement: Measurement, traces: list[list[Trace]], inputs: dict[str, Input], _: list[Finding]
) -> Calculation:
    """Peak volts at each output for 1 W in the cell, from the transmission."""
    for key in ("power", "diode_slope", "diode_loading", "diode_floor"):
        if measurement[key] is not None:
            measurement.refuse(key, 'belongs with detector = "diode"')
    ohms, sizes = measurement["line_impedance"], []
    for key, pair in zip(RECORDINGS, traces, strict=True):
        if pair[0].unit not in ("", "dB"):
            remedy = 'Save the transmission, or set detector = "diode" for DC volts'
            measurement.refuse(key, f"is in {pair[0].unit}. {remedy}")
        own = measurement.sweep(key).reference_impedance
        if own and not np.allclose(own, ohms):
            measurement.refuse(key, f"is at {own[0]:g} ohm, but line_impedance is {ohms:g} ohm")
        sizes.append([10 ** (t.values / 20) if t.unit else np.abs(t.values) for t in pair])
    inputs["readings"] = Input(np.array(sizes), "")
    return lambda x: x["readings"] * np.sqrt(2 * ohms)


def diodes(
    measurement: Measurement,
    traces: list[list[Trace]],
    inputs: dict[str, Input],
    findings: list[Finding],
) -> Calculation:
    """The same from DC volts, anywhere between the diodes' square law and their linear range."""
    for key, value in (("diode_slope", "27 mV"), ("diode_floor", "2 uV")):
        if measurement[key] is None:
            measurement.refuse(key, f'is missing. Diodes need it. For example: {key} = "{value}"')
    slope, floor = measurement["diode_slope"], measurement["diode_floor"]
    if not 0.02 <= slope <= 0.1:
        measurement.refuse("diode_slope", "must be from 20 to 100 mV")
    rows = []
    for key, pair in zip(RECORDINGS, traces, strict=True):
        for index, trace in enumerate(pair):
            if trace.unit != "V" or trace.has_phase or np.abs(trace.values).max() > 10:
                measurement.refuse(key, f"must hold {trace.name} as DC volts, up to 10 V")
            saved = measurement.sweep(key, index % len(measurement[key])).trace(trace.name)
            if not np.isin(trace.values, saved.values).all():
                remedy = 'Use chain_loss, or give the correction applies_to = "power"'
                measurement.refuse(key, f"holds DC volts, which no correction fits. {remedy}")
        rows.append([trace.values for trace in pair])
    dc: NDArray[Any] = np.array(rows)
    # A detector's polarity shows in the strong readings, not in those that are all noise.
    dc = dc * np.sign(dc.sum(axis=(0, 2), keepdims=True))
    if (dc[[0, 1], [0, 1]] < floor).any():
        text = "A wanted response is below diode_floor, and was taken as that. Raise the power."
        findings.append(Finding("doubt", text))
    elif (dc < floor).any():
        text = "Cross-responses below diode_floor were taken as that, so they are upper bounds."
        findings.append(Finding("note", text))
    dc = dc.clip(floor)
    loading = measurement["diode_loading"] or 0.0
    amplitude = loop.diode_amplitude(dc, slope, loading)
    # The local power law: 1/2 for small signals, and 1 for large ones.
    law = np.log(loop.diode_amplitude(dc * 0.999, slope, loading) / amplitude) / np.log(0.999)
    inputs["readings"], inputs["diode_slope"] = Input(dc, "V"), Input(slope, "V")
    inputs["power"] = Input(0.0, "dB")
    per_watt = amplitude / np.sqrt([[_power(measurement, key, traces[0][0])] for key in RECORDINGS])

    def volts(x: Mapping[str, Any]) -> Any:
        change = (x["readings"] / dc).clip(0) ** law * (x["diode_slope"] / slope) ** (1 - law)
        return per_watt * change * 10 ** (-x["power"] / 20)

    return volts


def _power(measurement: Measurement, key: str, like: Trace) -> NDArray[Any]:
    if "power" not in (trace.name.casefold() for trace in measurement.sweep(key).traces):
        if measurement["power"] is None:
            measurement.refuse("power", f'is missing, and {key} has no column "power". Give one')
        return np.full(like.frequency.size, measurement["power"])
    if measurement["power"] is not None:
        measurement.refuse("power", f"is also a column of {key}. Leave the key out")
    trace = measurement.trace(key, "power")
    watts = 1e-3 * 10 ** (trace.values / 10) if trace.unit == "dBm" else trace.values
    if trace.unit not in ("dBm", "W") or trace.has_phase or watts.min() <= 0:
        measurement.refuse(key, "must hold its power in dBm, or in watts above zero")
    return watts
