"""The plan's keys, and the steps of the procedure."""

from typing import Any

import numpy as np
from nearfield.instruments import Trace

from ...plans.keys import FILE, TEXT, Key, quantity, several, span
from ...plans.measurement import Measurement
from ...uncertainty.quantities import Input, Quantity, over
from ..declaration import Outcome, Procedure
from .diagnosis import likely_fault
from .example import example
from .model import OPEN_CIRCUIT_DB, factor_model, nominal_model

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
                measure=factor_model(suffix),
                nominal=nominal_model(suffix),
                lower=-measurement["tolerance"],
                upper=measurement["tolerance"],
                fault=likely_fault(trace.frequency, deviation, measurement["tolerance"]),
                elementwise=True,
            )
        )
    return Outcome(inputs=inputs, quantities=quantities)


def _loss(measurement: Measurement, trace: Trace) -> Any:
    """The open-circuit source voltage over the probe's voltage, in dB."""
    source = measurement["open_circuit_level"]
    if trace.name.upper() in ("S11", "S22"):
        measurement.refuse("recording", f"gives {trace.name}, a reflection. Save the transmission")
    level = trace.values if trace.unit.startswith("dB") else 20 * np.log10(np.abs(trace.values))
    if trace.unit in ("", "dB"):
        if source is not None:
            measurement.refuse("open_circuit_level", f"does not apply to {trace.name}, a ratio")
        return OPEN_CIRCUIT_DB - level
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
