"""The plan's keys, and the steps from a sweep to the loop's resonant frequency."""

import numpy as np
from nearfield.instruments import Trace
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.numbers import prefixed, scale
from nearfield_reports.plots import Plot, Series

from ...plans.keys import FILE, TEXT, Key, choice, quantity, span
from ...plans.measurement import Measurement
from ...uncertainty.budget import Entry
from ...uncertainty.quantities import Input, Model, Quantity, labelled, values_of
from ..citations import KANDA
from ..declaration import Outcome, Procedure
from ..small_loop import OPERATIONS, self_capacitance
from .diagnosis import likely_fault, missing_resonance
from .example import example
from .model import (
    Curve,
    Resonance,
    curve_showing,
    find_resonance,
    measured_resonance,
    stated_resonance,
    tuned_loop_resonance,
)

# The noise is estimated from third differences, and this many points give two of them.
_LEAST_POINTS = 5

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
    Key(
        "loop_radius", quantity("m"), "From the centre to the wire's axis.", "160 mm", optional=True
    ),
    Key("wire_radius", quantity("m"), "Half the wire's diameter.", "2 mm", optional=True),
    Key(
        "band", span("Hz"), "Where to look, if not everywhere.", ["12 MHz", "15 MHz"], optional=True
    ),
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
    trace = _read_trace(measurement)
    nominal_model, inputs = _nominal_model_and_inputs(measurement)
    nominal = float(np.asarray(nominal_model(values_of(inputs))))

    curve = curve_showing(feature, trace)
    resonance = find_resonance(feature, curve, nominal)
    plot = _plot(trace.name, curve, resonance)
    if resonance is None:
        finding = missing_resonance(trace.frequency, nominal, measurement["tolerance"])
        return Outcome(inputs=inputs, quantities=[], findings=[finding], plots=[plot])

    inputs["resonance"] = Input(resonance.frequency, "Hz")
    resonant_frequency = Quantity(
        name="resonance",
        title="Resonant frequency",
        unit="Hz",
        axis=labelled("Feature", [feature]),
        measure=measured_resonance,
        nominal=nominal_model,
        relative=True,
        **measurement.within("tolerance"),
        fault=likely_fault(resonance.frequency, nominal, measurement["tuning_capacitance"]),
        elementwise=True,
    )
    return Outcome(
        inputs=inputs,
        quantities=[resonant_frequency],
        plots=[plot],
        uncertainty=[_search_budget_line(resonance)],
    )


def _read_trace(measurement: Measurement) -> Trace:
    feature = measurement["feature"]
    usual_trace = measurement.usual_trace("recording", "S21" if feature == "peak" else "S11")
    needs_phase = feature == "zero-reactance"
    trace = measurement.trace("recording", measurement["trace"] or usual_trace, phase=needs_phase)
    if trace.frequency.size < _LEAST_POINTS:
        reason = f"needs at least {_LEAST_POINTS} points across the resonance"
        measurement.refuse("recording", reason)
    return trace


def _nominal_model_and_inputs(measurement: Measurement) -> tuple[Model, dict[str, Input]]:
    """The plan states either the nominal frequency, or the capacitor and the loop's radii."""
    states_frequency = measurement["nominal"] is not None
    states_capacitor = measurement["tuning_capacitance"] is not None
    if states_frequency == states_capacitor:
        measurement.refuse("nominal", "or tuning_capacitance must be given, but not both")
    if states_frequency:
        return stated_resonance, {"nominal": Input(measurement["nominal"], "Hz")}

    for key in ("loop_radius", "wire_radius"):
        if measurement[key] is None:
            measurement.refuse(key, "is missing, and tuning_capacitance needs it")
    loop_radius, wire_radius = measurement["loop_radius"], measurement["wire_radius"]
    return tuned_loop_resonance, {
        "tuning_capacitance": Input(measurement["tuning_capacitance"], "F"),
        "loop_radius": Input(loop_radius, "m"),
        "wire_radius": Input(wire_radius, "m"),
        "self_capacitance": Input(self_capacitance(loop_radius, wire_radius), "F"),
    }


def _plot(trace_name: str, curve: Curve, resonance: Resonance | None) -> Plot:
    """The curve, with a mark at the resonance if one was found."""
    prefix = scale(curve.frequency[-1], "Hz")
    series = [Series(trace_name, (curve.frequency / prefix.factor).tolist(), curve.values.tolist())]
    if resonance is not None:
        height = float(np.interp(resonance.frequency, curve.frequency, curve.values))
        series.append(
            Series("Resonance", [resonance.frequency / prefix.factor], [height], "points")
        )
    return Plot("The sweep", f"Frequency ({prefix.unit})", curve.label, series)


def _search_budget_line(resonance: Resonance) -> Entry:
    """The true resonance may lie anywhere within the half-width, so the line is rectangular."""
    prefix = scale(resonance.half_width, "Hz")
    ascii_unit = prefix.unit.replace("\N{MICRO SIGN}", "u")
    return Entry(
        source="sweep step and noise",
        standard=Amount(resonance.half_width / np.sqrt(3) / prefix.factor, ascii_unit),
        applies_to="resonance",
        distribution="rectangular",
        stated=f"half-width {prefixed(resonance.half_width, 'Hz', 2)}",
    )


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
