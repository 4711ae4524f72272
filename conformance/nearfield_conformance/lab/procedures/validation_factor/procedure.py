"""The plan's keys, and the steps from each position's sweep to its validation factor."""

from typing import Any

from nearfield.instruments import Trace
from numpy.typing import NDArray

from ...plans.keys import FILE, TEXT, Key, quantity, several, span
from ...plans.measurement import Measurement
from ...uncertainty.quantities import Input, Quantity, over, values_of
from ..declaration import Outcome, Procedure
from .diagnosis import likely_fault
from .example import example
from .model import RECEIVER_OFFSETS_DB, Position, loss_from_analyser, loss_from_receiver

_RATIO_UNITS = ("", "dB")
_CURRENT_UNITS = ("dBuA", "A")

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
    Key(
        "probe",
        quantity("ohm"),
        "The probe's sensitivity: 1 V/A is 1 ohm.",
        "1 ohm",
        default="1 ohm",
    ),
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
    """One result for each recording, which is one position of the dipole."""
    files = measurement["recording"]
    if len({file.casefold() for file in files}) < len(files):
        measurement.refuse("recording", "lists one file twice. Give each position its own")
    has_several_positions = len(files) > 1
    tolerance = measurement["tolerance"]

    inputs = {"probe": Input(measurement["probe"], "ohm"), "nominal": Input(0.0, "dB")}
    quantities = []
    for index, file in enumerate(files):
        trace_name = measurement["trace"] or measurement.usual_trace("recording", "S21", index)
        trace = measurement.trace("recording", trace_name, index, reflection=False)
        tabulated = _read_nominal_table(measurement, trace.frequency)

        suffix = f"_{index + 1}" if has_several_positions else ""
        position = Position(loss_name=f"loss{suffix}", table_name=f"table{suffix}")
        inputs[position.loss_name] = Input(_loss(measurement, trace), "dB", chain=trace.chain)
        inputs[position.table_name] = Input(tabulated, "dB")

        deviation = position.validation_factor(values_of(inputs)) - tabulated
        title = f"Validation factor of {file}" if has_several_positions else "Validation factor"
        quantities.append(
            Quantity(
                name=f"validation_factor{suffix}",
                title=title,
                unit="dB(ohm)",
                axis=over("Frequency", "Hz", trace.frequency),
                measure=position.validation_factor,
                nominal=position.nominal_factor,
                **measurement.within("tolerance"),
                fault=likely_fault(trace.frequency, deviation, tolerance),
                elementwise=True,
            )
        )
    return Outcome(inputs=inputs, quantities=quantities)


def _read_nominal_table(measurement: Measurement, frequency: NDArray[Any]) -> NDArray[Any]:
    """The nominal factor in dB(ohm) at each frequency."""
    table = measurement.table("nominal", frequency)
    if table.unit not in ("dB", "dBohm"):
        measurement.refuse("nominal", f"is in {table.unit or 'no unit'}. Give it in dB(ohm)")
    return table.values


def _loss(measurement: Measurement, trace: Trace) -> Any:
    """The source's open-circuit voltage over the probe's voltage, in dB."""
    open_circuit_level = measurement["open_circuit_level"]
    if trace.unit in _RATIO_UNITS:
        if open_circuit_level is not None:
            measurement.refuse("open_circuit_level", f"does not apply to {trace.name}, a ratio")
        return loss_from_analyser(trace)

    if trace.unit not in RECEIVER_OFFSETS_DB:
        measurement.refuse("recording", f"is in {trace.unit}. Save S21, dBuV or dBm")
    if open_circuit_level is None:
        reason = f"is missing, and readings in {trace.unit} need it"
        measurement.refuse("open_circuit_level", reason)
    if trace.unit in _CURRENT_UNITS and measurement["probe"] != 1:
        measurement.refuse("probe", "does not apply to readings that are already a current")
    return loss_from_receiver(trace, open_circuit_level)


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
