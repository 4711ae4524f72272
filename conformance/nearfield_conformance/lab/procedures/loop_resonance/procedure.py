"""The plan's keys, and the steps of the procedure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import loop
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.numbers import prefixed, scale
from nearfield_reports.plots import Plot, Series

from ...plans.keys import FILE, TEXT, Key, choice, quantity, span
from ...plans.measurement import Measurement
from ...uncertainty.budget import Entry
from ...uncertainty.quantities import Input, Quantity, labelled, values_of
from ..citations import KANDA
from ..declaration import Outcome, Procedure
from ..small_loop import OPERATIONS, self_capacitance
from .diagnosis import absence, likely_fault
from .example import example
from .model import crossing, curve_of, dip

KEYS = (
    Key("recording", FILE, "A sweep across the resonance.", "tuned-loop.s1p"),
    Key("tolerance", quantity("%"), "The largest deviation from the nominal frequency.", "2 %"),
    Key("nominal", quantity("Hz"), "Where it should resonate.", "13.56 MHz", optional=True),
    Key(
        "tuning_capacitance",
        quantity("F"),
        "In place of `nominal`: the capacitor across the gap, with the two radii below.",
        "150 pF",
        optional=True,
    ),
    Key("loop_radius", quantity("m"), "From the centre to the wire's axis.", "160 mm", None, True),
    Key("wire_radius", quantity("m"), "Half the wire's diameter.", "2 mm", optional=True),
    Key("band", span("Hz"), "Where to look, if not everywhere.", ["12 MHz", "15 MHz"], None, True),
    Key(
        "feature",
        choice("dip", "peak", "zero-reactance"),
        "A dip in reflection, a peak in transmission, or the reactance's change of sign.",
        "dip",
        default="dip",
    ),
    Key("trace", TEXT, "The trace to use, if not S11 (S21 for a peak).", "S22", optional=True),
)


def run(measurement: Measurement) -> Outcome:
    """Find the resonance, with the uncertainty that the sweep's step and noise leave."""
    feature = measurement["feature"]
    usual = measurement.usual_trace("recording", "S21" if feature == "peak" else "S11")
    name = measurement["trace"] or usual
    trace = measurement.trace("recording", name, phase=feature == "zero-reactance")
    frequency = trace.frequency
    if frequency.size < 5:
        measurement.refuse("recording", "needs at least 5 points across the resonance")
    inputs, nominal = _nominal(measurement)
    expected = float(nominal(values_of(inputs)))
    curve, label = curve_of(trace, feature)
    if feature == "zero-reactance":
        found = crossing(frequency, curve, expected)
    else:
        found = dip(frequency, -curve if feature == "peak" else curve)
    hertz = scale(frequency[-1], "Hz")
    series = [Series(trace.name, (frequency / hertz.factor).tolist(), curve.tolist())]
    plot = Plot("The sweep", f"Frequency ({hertz.unit})", label, series)
    if found is None:
        width = expected * measurement["tolerance"] / 100
        return Outcome(
            inputs=inputs,
            quantities=[],
            findings=[absence(frequency, expected - width, expected + width)],
            plots=[plot],
        )
    resonance, half_width = found
    level = float(np.interp(resonance, frequency, curve))
    series.append(Series("Resonance", [resonance / hertz.factor], [level], "points"))
    result = Quantity(
        name="resonance",
        title="Resonant frequency",
        unit="Hz",
        axis=labelled("Feature", [feature]),
        measure=lambda x: x["resonance"],
        nominal=nominal,
        relative=True,
        lower=-measurement["tolerance"],
        upper=measurement["tolerance"],
        fault=likely_fault(resonance, expected, measurement["tuning_capacitance"]),
        elementwise=True,
    )
    kilohertz = scale(half_width, "Hz")
    size = Amount(half_width / np.sqrt(3) / kilohertz.factor, kilohertz.unit.replace("\u00b5", "u"))
    stated = f"half-width {prefixed(half_width, 'Hz', 2)}"
    return Outcome(
        inputs=inputs | {"resonance": Input(resonance, "Hz")},
        quantities=[result],
        plots=[plot],
        uncertainty=[
            Entry("sweep step and noise", size, "resonance", "rectangular", stated=stated)
        ],
    )


def _nominal(measurement: Measurement) -> tuple[dict[str, Input], Any]:
    if (measurement["nominal"] is None) == (measurement["tuning_capacitance"] is None):
        measurement.refuse("nominal", "or tuning_capacitance must be given, but not both")
    if measurement["nominal"]:
        return {"nominal": Input(measurement["nominal"], "Hz")}, lambda x: x["nominal"]
    inputs = {"tuning_capacitance": Input(measurement["tuning_capacitance"], "F")}
    for key in ("loop_radius", "wire_radius"):
        if measurement[key] is None:
            measurement.refuse(key, "is missing, and tuning_capacitance needs it")
        inputs[key] = Input(measurement[key], "m")
    own = self_capacitance(measurement["loop_radius"], measurement["wire_radius"])

    def nominal(x: Mapping[str, Any]) -> Any:
        capacitance = x["tuning_capacitance"] + x["self_capacitance"]
        inductance = loop.inductance(x["loop_radius"], x["wire_radius"])
        return 1 / (2 * np.pi * np.sqrt(inductance * capacitance))

    return inputs | {"self_capacitance": Input(own, "F")}, nominal


PROCEDURE = Procedure(
    title="Loop resonance",
    method="The resonance is the deepest dip, the highest peak or the zero of reactance in a "
    "sweep. It is compared with a stated frequency, or with 1/(2 pi sqrt(LC)) for the inductance "
    "of Kanda's eq. 26 and the tuning capacitor plus the loop's self-capacitance.",
    paper=KANDA,
    keys=KEYS,
    operations=OPERATIONS,
    run=run,
    example=example,
)
