"""A loop's resonance from a sweep, against a stated frequency or its tuning capacitor."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import loop
from nearfield.instruments import Trace
from nearfield_reports.certificate.numbers import prefixed, scale
from nearfield_reports.certificate.record import Finding
from nearfield_reports.plots import Plot, Series

from ...plans.keys import FILE, TEXT, Key, choice, quantity, span
from ...plans.measurement import Measurement
from ...plans.units import Amount
from ...uncertainty.budget import Entry
from ...uncertainty.quantities import Input, Quantity, labelled, values_of
from .. import simulation
from ..budget_lines import bounded
from ..citations import KANDA
from ..declaration import Example, Outcome, Procedure
from ..small_loop import OPERATIONS, copper_loop, self_capacitance

# A dip must rise again on both sides by this many times the noise. Among a million samples, noise
# alone spans about ten.
_PROMINENCE = 12
# And by this much, in dB, so that rounding in a flat, quiet trace is no dip.
_LEAST_DEPTH = 0.05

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
    curve, label = _curve(trace, feature)
    if feature == "zero-reactance":
        found = _crossing(frequency, curve, expected)
    else:
        found = _dip(frequency, -curve if feature == "peak" else curve)
    hertz = scale(frequency[-1], "Hz")
    series = [Series(trace.name, (frequency / hertz.factor).tolist(), curve.tolist())]
    plot = Plot("The sweep", f"Frequency ({hertz.unit})", label, series)
    if found is None:
        width = expected * measurement["tolerance"] / 100
        return Outcome(
            inputs=inputs,
            quantities=[],
            findings=[_absence(frequency, expected - width, expected + width)],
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
        fault=_likely_fault(resonance, expected, measurement["tuning_capacitance"]),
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


def _curve(trace: Trace, feature: str) -> tuple[Any, str]:
    if feature == "zero-reactance":
        # Im S11 has the reactance's sign, and stays finite at a parallel resonance.
        return trace.values.imag, f"Imaginary part of {trace.name}"
    if trace.unit.startswith("dB"):
        return trace.values, f"{trace.name} ({trace.unit})"
    return 20 * np.log10(np.maximum(np.abs(trace.values), 1e-10)), f"{trace.name} (dB)"


def _noise(curve: Any) -> float:
    """The standard deviation, from third differences, which a smooth curve hardly has."""
    return float(1.4826 * np.median(np.abs(np.diff(curve, 3))) / np.sqrt(20))


def _dip(frequency: Any, curve: Any) -> tuple[float, float] | None:
    """The lowest sample, and how far from it the true minimum may lie."""
    lowest, noise = int(np.argmin(curve)), _noise(curve)
    depth = min(curve[: lowest + 1].max(), curve[lowest:].max()) - curve[lowest]
    if depth <= max(_PROMINENCE * noise, _LEAST_DEPTH):
        return None
    as_low = frequency[curve <= curve[lowest] + 3 * noise]
    step = np.diff(frequency[lowest - 1 : lowest + 2]).max()
    return float(frequency[lowest]), float(np.abs(as_low - frequency[lowest]).max() + step / 2)


def _crossing(frequency: Any, curve: Any, expected: float) -> tuple[float, float] | None:
    """The change of sign nearest to `expected`, between samples that are clear of the noise."""
    clear = np.abs(curve) > _PROMINENCE / 2 * _noise(curve)
    frequency, curve = frequency[clear], curve[clear]
    changes = np.flatnonzero(curve[:-1] * curve[1:] < 0)
    if changes.size == 0:
        return None
    before = changes[np.argmin(np.abs(frequency[changes] - expected))]
    gap = frequency[before + 1] - frequency[before]
    share = curve[before] / (curve[before] - curve[before + 1])
    return float(frequency[before] + share * gap), float(gap / 2)


def _absence(frequency: Any, low: float, high: float) -> Finding:
    text = "No resonance was found"
    if frequency[0] < low and high < frequency[-1]:
        causes = "look for an open joint, a failed capacitor or a lost coupling, or sweep wider"
        return Finding("fault", f"{text} where it should be: {causes}.")
    span = f"{prefixed(low, 'Hz', 4)} to {prefixed(high, 'Hz', 4)}"
    return Finding("doubt", f"{text}, but the sweep does not cover {span}. Sweep wider.")


def _likely_fault(resonance: float, expected: float, tuning: float | None) -> str:
    change = (expected / resonance) ** 2 - 1
    amount = prefixed(abs(change) * tuning, "F", 2) if tuning else f"{100 * abs(change):.2g} %"
    if resonance < expected:
        return (
            f"The loop is tuned low, as by {amount} of extra capacitance: look for a wrong "
            "capacitor, moisture or a dielectric near the gap, or long leads."
        )
    return (
        f"The loop is tuned high, as by {amount} too little capacitance: look for a wrong or "
        "cracked capacitor, or metal nearby."
    )


def example(faulty: bool) -> Example:
    """A tuned loop, fed through a small coupling loop. The faulty one has 165 pF for 150."""
    frequency = np.linspace(12.5e6, 14.5e6, 1001)
    omega = 2 * np.pi * frequency
    mesh = (
        copper_loop(frequency, 0.16, 0.002) + 0.1 + 1 / (1j * omega * (150e-12 + faulty * 15e-12))
    )
    impedance = 1j * omega * 100e-9 + (omega * 33e-9) ** 2 / mesh
    impedance += 0.5  # the coupling loop's own loss
    s11 = (impedance - 50) / (impedance + 50) + simulation.noise(2, 3e-4, frequency.size)
    return Example(
        item="Tuned copper loop, radius 160 mm",
        files={"tuned-loop.s1p": simulation.touchstone("A tuned loop", frequency, s11)},
        settings={"tuning_capacitance": "150 pF", "loop_radius": "160 mm", "wire_radius": "2 mm"},
        uncertainty=[
            {
                "source": "analyser's time base",
                "distribution": "rectangular",
                "half_width": "10 ppm",
            },
            {"source": "capacitor", "standard": "0.5 pF", "applies_to": "tuning_capacitance"},
            bounded("gap", "1 pF", "self_capacitance"),
            bounded("radius", "0.5 mm", "loop_radius"),
        ],
        fault="extra capacitance" if faulty else "",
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
