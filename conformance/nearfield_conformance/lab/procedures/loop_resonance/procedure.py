"""The plan's keys, and the steps from a sweep to the loop's resonant frequency."""

from functools import partial

import numpy as np
from nearfield import loop
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.numbers import scale
from nearfield_reports.plots import Plot, Series

from ...plans.keys import FILE, TEXT, Key, choice, quantity, span, tolerance
from ...plans.measurement import CorrectedTrace, Measurement
from ...uncertainty.budget import Entry
from ...uncertainty.quantities import Input, Model, Quantity, labelled, values_of
from ..budget_lines import method_bound
from ..citations import KANDA
from ..declaration import Outcome, Procedure
from ..small_loop import (
    OPERATIONS,
    copper_resistance,
    inner_inductance,
    self_capacitance,
    thick_wire_errors,
)
from .diagnosis import choose, likely_fault
from .example import example
from .model.line_shape import scatter
from .model.reading import (
    Reading,
    measured_resonance,
    stated_place,
    stated_resonance,
    tuned_loop_resonance,
)
from .model.search import Resonance

# The noise is estimated from third differences, and this many points give two of them.
_LEAST_POINTS = 5
# The gap's width, which the plan does not state, moves the self-capacitance by up to this share.
_GAP_SHARE = 0.5

KEYS = (
    Key("recording", FILE, "A sweep across the resonance.", "tuned-loop.s1p"),
    Key(
        "tolerance",
        tolerance("Hz"),
        'The largest deviation: in percent of the nominal frequency, or such as "50 kHz".',
        "2 %",
    ),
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

    share = measurement["tolerance"].percent_of(nominal) / 100
    reading = Reading(feature, trace)
    curve = reading.curve
    resonance, finding = choose(curve, (nominal * (1 - share), nominal * (1 + share)))
    faults = [finding] if finding and finding.kind == "fault" else []
    doubts = [finding] if finding and finding.kind == "doubt" else []
    if resonance is None:
        plots = [_plot(reading, None)]
        return Outcome(inputs=inputs, quantities=[], findings=faults, unproven=doubts, plots=plots)

    frequency, half_step = stated_place(curve, resonance)
    window = resonance.line.window
    inputs["resonance"] = Input(frequency, "Hz")
    inputs[reading.input_name] = Input(
        trace.values[window], trace.unit, chain=trace.chain.at(window)
    )
    resonant_frequency = Quantity(
        name="resonance",
        title="Resonant frequency",
        unit="Hz",
        axis=labelled("Feature", [feature]),
        measure=partial(measured_resonance, reading=reading, found=resonance),
        nominal=nominal_model,
        relative=measurement["tolerance"].relative,
        **measurement.within("tolerance"),
        fault=likely_fault(frequency, nominal, measurement["tuning_capacitance"]),
    )
    return Outcome(
        inputs=inputs,
        quantities=[resonant_frequency],
        unproven=doubts,
        plots=[_plot(reading, frequency)],
        uncertainty=[*_search_lines(resonance, half_step), *_theory_lines(measurement, nominal)],
    )


def _read_trace(measurement: Measurement) -> CorrectedTrace:
    feature = measurement["feature"]
    usual_trace = measurement.usual_trace("recording", "S21" if feature == "peak" else "S11")
    needs_phase = feature == "zero-reactance"
    impedance = measurement.impedance_in_place_of("recording", usual_trace, converted=False)
    name = measurement["trace"] or impedance or usual_trace
    trace = measurement.trace("recording", name, phase=needs_phase)
    if np.unique(trace.frequency).size < _LEAST_POINTS:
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
        "formula_error": Input(0.0, ""),  # of eq. 26, as a share of the inductance
    }


def _plot(reading: Reading, resonance: float | None) -> Plot:
    """The sweep, with a mark at the resonance if one was found."""
    frequency, (label, values) = reading.trace.frequency, reading.plotted()
    prefix = scale(frequency[-1], "Hz")
    series = [Series(reading.trace.name, (frequency / prefix.factor).tolist(), values.tolist())]
    if resonance is not None:
        height = float(np.interp(resonance, frequency, values))
        series.append(Series("Resonance", [resonance / prefix.factor], [height], "points"))
    return Plot("The sweep", f"Frequency ({prefix.unit})", label, series)


def _search_lines(resonance: Resonance, half_step: float) -> list[Entry]:
    """What the sweep leaves open: between its samples, by its noise, and by a lopsided line."""
    standard, dof = scatter(resonance.line, resonance.weights)
    noise = Entry(
        source="scatter about the line shape",
        standard=_amount(standard, "Hz"),
        applies_to="resonance",
        type="A",
        dof=dof,
        stated="fit to the sweep",
    )
    lines = [method_bound("sweep step", _amount(half_step, "Hz"), "resonance"), noise]
    if resonance.skew:
        lines.append(method_bound("lopsided line", _amount(resonance.skew, "Hz"), "resonance"))
    return lines


def _theory_lines(measurement: Measurement, nominal: float) -> list[Entry]:
    """The errors of a nominal frequency that is computed from the loop's radii."""
    if measurement["tuning_capacitance"] is None:
        return []
    radii = measurement["loop_radius"], measurement["wire_radius"]
    frequency = np.array(nominal)
    inner = inner_inductance(frequency, radii[0], copper_resistance(frequency, *radii))
    low, high = thick_wire_errors(*radii)
    share = float(max(-low, high + inner / loop.inductance(*radii)))
    stated = f"half-width {100 * share:.2g} % of the inductance"
    formula = method_bound(
        "skin and thickness of the wire", Amount(share, ""), "formula_error", stated
    )
    capacitance = _GAP_SHARE * self_capacitance(*radii)
    return [
        formula,
        method_bound("self-capacitance", _amount(capacitance, "F"), "self_capacitance"),
    ]


def _amount(value: float, unit: str) -> Amount:
    # A plan's "mHz" is read as megahertz, so nothing is stated below hertz.
    prefix = scale(max(value, 1.0) if unit == "Hz" else value, unit)
    return Amount(float(value / prefix.factor), prefix.unit.replace("\N{MICRO SIGN}", "u"))


PROCEDURE = Procedure(
    title="Loop resonance",
    method="The resonance is the dip, the peak or the zero of reactance of a resonator's line "
    "shape, fitted to a sweep. It is compared with a stated frequency, or with 1/(2 pi sqrt(LC)) "
    "for the inductance of Kanda's eq. 26 and the tuning capacitor plus the loop's "
    "self-capacitance.",
    paper=KANDA,
    keys=KEYS,
    operations=OPERATIONS,
    run=run,
    example=example,
)
