"""The validation factor of a CISPR 16-1-4 large loop, against the laboratory's nominal table."""

from typing import Any

import numpy as np
from nearfield.instruments import Trace
from nearfield_reports.certificate.numbers import prefixed

from ...plans.keys import FILE, TEXT, Key, quantity, several, span
from ...plans.measurement import Measurement
from ...uncertainty.quantities import Input, Quantity, over
from .. import simulation
from ..declaration import Example, Outcome, Procedure

# A matched source's open-circuit voltage is twice what it delivers.
_OPEN_CIRCUIT_DB = 20 * np.log10(2)
_DBM_IN_DBUV = 10 * np.log10(50 * 1e-3) + 120  # at 50 ohm

KEYS = (
    Key(
        "recording",
        several(FILE),
        "A sweep from the balun-dipole to the current probe, or a list: one for each position.",
        ["position-1.csv", "position-2.csv"],
    ),
    Key(
        "nominal",
        FILE,
        "The nominal factor in dB(ohm) against frequency, from your own copy of the standard.",
        "nominal.csv",
    ),
    Key("edition", TEXT, "Where that table and the tolerance come from.", "None: a made-up table"),
    Key("tolerance", quantity("dB"), "The largest deviation, from the same source.", "1.5 dB"),
    Key("band", span("Hz"), "Every point in this band is decided.", ["9 kHz", "30 MHz"]),
    Key("probe", quantity("ohm"), "The probe's sensitivity: 1 V/A is 1 ohm.", "1 ohm", "1 ohm"),
    Key(
        "open_circuit_level",
        quantity("dBuV", signed=True),
        "For a receiver's readings: the generator's open-circuit voltage, 6.02 dB above its "
        "setting into 50 ohm.",
        "126 dBuV",
        optional=True,
    ),
    Key("trace", TEXT, "The trace to use, if not S21 or the only one.", "Trace 2", optional=True),
)


def run(measurement: Measurement) -> Outcome:
    """One result for each recording."""
    inputs = {"probe": Input(measurement["probe"], "ohm"), "nominal": Input(0.0, "dB")}
    quantities = []
    files = measurement["recording"]
    if len({file.casefold() for file in files}) < len(files):
        measurement.refuse("recording", "lists one file twice. Give each position its own")
    for index, file in enumerate(files):
        name = measurement["trace"] or measurement.usual_trace("recording", "S21", index)
        trace = measurement.trace("recording", name, index)
        table = measurement.table("nominal", trace.frequency)
        if table.unit not in ("dB", "dBohm"):
            measurement.refuse("nominal", f"is in {table.unit or 'no unit'}. Give it in dB(ohm)")
        loss, nominal = _loss(measurement, trace), table.values
        deviation = loss + 20 * np.log10(measurement["probe"]) - nominal
        suffix = f"_{index + 1}" if len(files) > 1 else ""
        inputs |= {f"loss{suffix}": Input(loss, "dB"), f"table{suffix}": Input(nominal, "dB")}
        quantities.append(
            Quantity(
                name=f"validation_factor{suffix}",
                title=f"Validation factor of {file}" if suffix else "Validation factor",
                unit="dB(ohm)",
                axis=over("Frequency", "Hz", trace.frequency),
                measure=_factor(suffix),
                nominal=_nominal(suffix),
                lower=-measurement["tolerance"],
                upper=measurement["tolerance"],
                fault=_likely_fault(trace.frequency, deviation, measurement["tolerance"]),
                elementwise=True,
            )
        )
    return Outcome(inputs=inputs, quantities=quantities)


def _factor(suffix: str) -> Any:
    return lambda x: x[f"loss{suffix}"] + 20 * np.log10(x["probe"])


def _nominal(suffix: str) -> Any:
    return lambda x: x[f"table{suffix}"] + x["nominal"]


def _loss(measurement: Measurement, trace: Trace) -> Any:
    """The open-circuit source voltage over the probe's voltage, in dB."""
    source = measurement["open_circuit_level"]
    if trace.name.upper() in ("S11", "S22"):
        measurement.refuse("recording", f"gives {trace.name}, a reflection. Save the transmission")
    level = trace.values if trace.unit.startswith("dB") else 20 * np.log10(np.abs(trace.values))
    if trace.unit in ("", "dB"):
        if source is not None:
            measurement.refuse("open_circuit_level", f"does not apply to {trace.name}, a ratio")
        return _OPEN_CIRCUIT_DB - level
    # A probe's factor among the corrections has already turned the voltage into a current.
    offsets = {"dBuV": 0.0, "dBuA": 0.0, "dBm": _DBM_IN_DBUV, "V": 120.0, "A": 120.0}
    if trace.unit not in offsets:
        measurement.refuse("recording", f"is in {trace.unit}. Save S21, dBuV or dBm")
    if source is None:
        measurement.refuse(
            "open_circuit_level", f"is missing, and readings in {trace.unit} need it"
        )
    if trace.unit in ("dBuA", "A") and measurement["probe"] != 1:
        measurement.refuse("probe", "does not apply to readings that are already a current")
    return source - level - offsets[trace.unit]


def _likely_fault(frequency: Any, deviation: Any, tolerance: float) -> str:
    typical = float(np.median(deviation))
    if np.ptp(deviation) < abs(typical) / 2:
        if abs(abs(typical) - _OPEN_CIRCUIT_DB) < 1:
            return (
                "The factor is 6 dB off throughout: the source's open-circuit voltage may have "
                "been confused with its voltage into 50 ohm."
            )
        return (
            f"The factor is {typical:+.1f} dB off throughout: look for an attenuator or a cable "
            "without a correction, or a probe whose sensitivity is not as stated."
        )
    outside = frequency[np.abs(deviation) > tolerance]
    if outside.size and outside[0] > 1e6 and outside[-1] == frequency[-1]:
        return (
            f"The response is wrong from {prefixed(outside[0], 'Hz', 2)} upwards: look for an "
            "open or wrong slit resistor."
        )
    if outside.size and outside[-1] < 1e6 and outside[0] == frequency[0]:
        return (
            f"The response is wrong below {prefixed(outside[-1], 'Hz', 2)}: look for a resistive "
            "joint in the inner conductor, a probe that is not closed, or the noise floor."
        )
    return (
        "The response is wrong in part of the band: look for a cable resonance, missing ferrites, "
        "metal near the loop, or a dipole off its centre."
    )


def example(faulty: bool) -> Example:
    """A made-up loop and table, not the standard's. The faulty loop rolls off too early."""

    def factor(frequency: Any, corner: float) -> Any:
        shape = (1 + 12e3 / (1j * frequency)) * (1 + 1j * frequency / corner)
        return 70 + 20 * np.log10(np.abs(shape))

    frequency, coarse = np.geomspace(9e3, 30e6, 161), np.geomspace(9e3, 30e6, 41)
    cable = 0.05 + 0.6 * np.sqrt(coarse / 30e6)
    files = {
        "nominal.csv": simulation.csv(
            "A made-up nominal table, not that of any standard",
            {"frequency [Hz]": coarse, "factor [dBohm]": factor(coarse, 5e6)},
        ),
        "cable.csv": simulation.csv("A cable", {"frequency [Hz]": coarse, "loss [dB]": cable}),
    }
    for position, offset in ((1, 0.2), (2, -0.3)):
        loss = factor(frequency, 3.2e6 if faulty else 5.1e6) + np.interp(frequency, coarse, cable)
        s21 = 2 * 10 ** (-(loss + offset) / 20) + simulation.noise(position, 5e-7, frequency.size)
        columns = {"frequency [Hz]": frequency, "S21 [dB]": 20 * np.log10(np.abs(s21))}
        files[f"position-{position}.csv"] = simulation.csv("Dipole to probe", columns)
    return Example(
        item="Large loop antenna, 2 m, loop X",
        files=files,
        corrections=[{"kind": "cable", "file": "cable.csv"}],
        uncertainty=[
            {"source": "network analyser", "expanded": "0.3 dB", "k": 2},
            {"source": "mismatch", "vswr": [1.5, 1.2]},
            {"source": "dipole position", "distribution": "rectangular", "half_width": "0.2 dB"},
            {"source": "current probe", "standard": "1 %", "applies_to": "probe"},
        ],
        fault="slit resistor" if faulty else "",
    )


PROCEDURE = Procedure(
    title="Validation factor of a large loop antenna",
    method="Following CISPR 16-1-4, a balun-dipole inside the loop is driven, and the validation "
    "factor is 20 log10 of the source's open-circuit voltage over the loop's current. With a "
    "matched analyser and a probe of 1 V/A it is 6.02 dB - S21. The laboratory supplies the "
    "nominal values and the tolerance.",
    keys=KEYS,
    operations=(),
    run=run,
    example=example,
)
